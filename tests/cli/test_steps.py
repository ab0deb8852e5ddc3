"""Small net motions, hard starts, and what they cost in steps."""

import json

import numpy as np
import pytest

from support.program import CASES, changed, fault, rodfsi, sets, shipped, write_case
from support.scenes import BOX, DRAG, beam, rod


def speed(result):
    return next(iter(result.summary["rods"].values()))["mean_velocity"][0]


@pytest.mark.parametrize("bending, known, within", [(10, -0.001617, 0.01), (100, -0.000163, 0.05)])
def test_a_small_net_motion(run, compare, bending, known, within):
    result = run(fault("wagging-tail"), *sets(f"parameters.B={bending}"))
    compare(f"wagging tail, B = {bending}", speed(result), known, within)
    assert result.stderr == ""


@pytest.mark.parametrize("bending, changes", [(1e5, []), (100, ["time.scheme=semi-implicit", "time.step=0.01", "accuracy=0.01"])])
def test_a_net_motion_is_within_its_bar(run, bending, changes):
    result = run(fault("wagging-tail"), *sets(f"parameters.B={bending}", *changes), checked=True)
    bar = next(bar for name, bar in result.summary["errors"].items() if name.endswith(".mean_velocity_x"))
    # A stiff tail's speed falls as its stiffness rises, from -0.001617 at 10.
    assert speed(result) == pytest.approx(-0.01617 / bending, abs=bar + 0.005 * 0.01617 / bending)


def test_means_are_exact_between_the_steps(run):
    case = {"fluid": DRAG, "rods": [rod(load={"force": ["cos(2*pi*t)", 0]})], "time": {"end": 2},
            "output": {"average": [0.2345, 1.8765]}}
    result = run(case)
    turn = 2 * np.pi * np.array(case["output"]["average"])
    assert speed(result) == pytest.approx(2 * np.diff(np.sin(turn))[0] / np.diff(turn)[0], rel=1e-4)
    assert result.summary["mean_dissipation"] == pytest.approx(1 + np.diff(np.sin(2 * turn))[0] / np.diff(2 * turn)[0], rel=1e-3)


def test_the_default_scheme_is_of_high_order(run, note):
    case = {"fluid": DRAG, "rods": [rod(load={"force": ["cos(2*pi*t)", 0]})], "time": {"end": 10.25, "max_step": 1}}
    results = [run(case, *sets(f"time.tolerance={tolerance}")) for tolerance in (1e-4, 1e-8)]
    # The steps of order k grow with the (k + 1)th root of the tolerance.
    ratio = np.divide(*(np.sum(result["t"] > 1) for result in results[::-1]))
    note(f"bdf: {ratio:.2f} times the steps for 1e-4 of the tolerance")
    assert ratio < 1e4**(1 / 5)
    assert results[1].summary["rods"]["rod"]["displacement"][0] == pytest.approx(1 / np.pi, rel=1e-6)


def test_bdf_with_a_constant_step_is_refused(run):
    assert "bdf2" in run(fault("constant-step"), *sets("time.scheme=bdf"), expect=2).stderr


def test_a_constant_step_from_a_far_start(run, compare):
    constant, adaptive = run(fault("constant-step")), run(fault("constant-step"), *sets("time.step=null"))
    assert constant["t"] == pytest.approx(np.arange(51) / 100) and constant["dt"][1:] == pytest.approx(0.01)
    compare("constant step from a far start", speed(constant), speed(adaptive), 0.01)


@pytest.mark.parametrize("changes", [[], ["rods.p.elements=96", "rods.p.spacing=fitted"], ["time.step=0.01"],
                                     ["parameters.B=5e6", "rods.p.stiffness.axial=1e10"]])
def test_a_stiff_rod_snaps_into_its_shape(run, compare, changes):
    compare("stiff start", speed(run(fault("stiff-start"), *sets(*changes))), 0.0523, 0.01)


def test_a_stiff_rod_snaps_at_late_jumps(run):
    # Its shapes follow one another in the same order at any stiffness, and it has no inertia.
    hinges = "0.5/d*(sign(sin(2*pi*t + 0.1))*(abs(s - 1/3) < d/2) + sign(cos(2*pi*t + 0.1))*(abs(s - 2/3) < d/2))"
    stiff, soft = (run(fault("stiff-start"), *sets(f"rods.p.spontaneous.curvature={hinges}", "parameters.A=null", *changes))
                   for changes in ([], ["parameters.B=5", "rods.p.stiffness.axial=1e4"]))
    assert speed(stiff) == pytest.approx(speed(soft), rel=0.01)


def test_a_rod_at_rest_costs_no_steps(run):
    result = run(fault("at-rest"))
    assert result.summary["steps"] <= 60 and result.stderr == ""
    assert abs(result.point("a.end") - result.point("a.end")[0]).max() < 1e-12


def test_a_rod_of_2000_elements(run, compare):
    result = run({"fluid": DRAG, "rods": [beam(elements=2000, end={"force": [0, 5]})], "time": {"end": 5}})
    compare("elastica with 2000 elements", result["rod.end_y"][-1], 0.713792, 1e-5)


def test_sliding_along_a_wall_takes_tens_of_steps(run):
    ends = {"start": {"shape": "round"}, "end": {"shape": "round"}}
    flat = run({"domain": changed(BOX, {"box.max": [10, 3]}), "fluid": DRAG, "time": {"end": 5},
                "rods": [rod(position=[1, 0.2], angle_degrees=10, load={"force": [0.5, -1]}, **ends)]})
    # The wall's pressure on one face lengthens the rod, and so its drag.
    assert speed(flat) == pytest.approx(1 / (1 + 0.015 / 90)) and flat.summary["steps"] < 100
    curved = run({"domain": {"file": str(fault("slip-disk").with_suffix(".geo"))}, "fluid": DRAG, "time": {"end": 3},
                  "rods": [rod(position=[-0.5, -0.5], load={"follower": -1}, **ends)]})
    assert curved["min_gap"][-1] < 0.003 and curved.summary["steps"] < 100


def converge(folder, case, *options):
    done = rodfsi("converge", case, "-o", folder, "--quiet", "--threads", "1", *options)
    assert done.returncode == 0, done.stderr
    return done.stdout, json.loads((folder / "converge.json").read_text())["results"]


def test_converge_takes_rest_calmly(tmp_path):
    text, results = converge(tmp_path / "flap", fault("flap"), *sets("time.end=1"))
    assert "at most 0.2" in text and "at rest" in text and results["flap.mean_velocity_x"]["zero"]
    assert not results["flap.displacement_x"]["zero"]


def test_converge_takes_symmetry_calmly(tmp_path):
    turned = rod(position=[1, 1.5], start={"moment": 0.02}, end={"moment": 0.02})
    case = write_case(tmp_path / "case.yaml", {"domain": BOX, "fluid": {"viscosity": 1}, "rods": [turned],
                                               "time": {"end": 0.2, "step": 0.05}})
    text, results = converge(tmp_path / "study", case)
    assert "zero by symmetry" in text and results["rod.displacement_x"]["zero"] and not results["mean_dissipation"]["zero"]


@pytest.mark.parametrize("key", ["time.step", "mesh.near", "rods.a.load.force", "parameters.x1", "rods.other"])
def test_removing_an_absent_key_changes_nothing(key):
    done = rodfsi("check", fault("at-rest"), *sets(f"{key}=null"))
    assert (done.stdout, done.stderr) == (rodfsi("check", fault("at-rest")).stdout, "")


@pytest.mark.parametrize("value, words", [("data/beat 2.csv", "name of a file"), ("+".join(2000 * ["s*t"]), "fewer terms")],
                         ids=["file", "long"])
def test_data_in_place_of_a_formula_gets_advice(value, words):
    done = rodfsi("check", fault("at-rest"), *sets(f"rods.a.spontaneous.curvature={value}"))
    assert done.returncode == 2 and words in done.stderr


@pytest.mark.parametrize("step", [1, 0.5, 0.125])
def test_a_step_that_suppresses_buckling_gets_a_warning(run, step):
    case = {"fluid": {"drag": {"tangential": 1, "normal": 2}}, "time": {"end": 20},
            "rods": [beam(stiffness={"axial": 1e5, "bending": 1}, end={"force": [-10, 0.01]})]}
    held, free = run(case, *sets(f"time.step={step}")), run(case)
    assert free["rod.end_y"][-1] > 0.5 and free.stderr == ""
    assert held["rod.end_y"][-1] < 0.5 and "is unstable, as in buckling" in held.stderr


def test_converge_claims_no_error_after_a_level_has_failed(tmp_path):
    case = {"fluid": {"drag": {"tangential": 1, "normal": 2}}, "time": {"end": 0.01, "step": 0.005},
            "rods": [beam(elements=1500, end={"force": [0, 1]})]}
    done = rodfsi("converge", write_case(tmp_path / "case.yaml", case), "-o", tmp_path / "study", "--quiet")
    assert done.returncode == 3 and "elements" in done.stderr and "add up to 0%" not in done.stdout


def test_the_input_power_of_a_stiff_beat_has_no_spikes_where_the_steps_start_afresh(run):
    result = run(changed(shipped("undulator"), {"parameters.amplitude": 8, "time": {"end": 10}}))
    later = result["t"] > 1
    assert result["input_power"][later] == pytest.approx(result["swimmer.power"][later], abs=0.05)
    assert result.integral("input_power", 1, 10) == pytest.approx(result.integral("dissipation", 1, 10), rel=0.01)


@pytest.mark.parametrize("step, end, warns", [(0.01, 0.02, False), (0.2, 2, True)])
def test_only_a_step_that_is_long_for_the_period_is_warned_of(step, end, warns):
    done = rodfsi("check", CASES / "undulator.yaml", "--set", f"time={{end: {end}, step: {step}}}")
    assert done.returncode == 0 and ("steps to a period" in done.stderr) == warns
