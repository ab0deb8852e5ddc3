"""A case's own columns and results."""

import csv
import json
import shutil

import numpy as np
import pytest

from support.answers import SHAKEN, dragged, scene
from support.frames import read_frame
from support.program import CASES, ROOT, Result, changed, fault, rodfsi, sets, simulate, write_case
from support.scenes import DRAG, beam
from support.sweeps import DRAGGED, column

KNOWN = {"mean(a.center_x^2)": 0.5, "rms(a.center_x)": 0.5**0.5, "integral(dissipation)": 8 * np.pi**2, "change(t)": 2,
         "lowest(a.center_x)": -1, "highest(a.velocity_x)": 2 * np.pi, "amplitude(b.center_x)": 1, "frequency(a.center_x)": 1,
         "lag(a.center_x, b.center_x)": 0.2, "lag(b.center_x, a.center_x)": 0.8, "last(a.center_x)": np.sin(0.6 * np.pi),
         "mean(abs(a.center_x))": 2 / np.pi, "mean(a.center_x > 0.5)": 1 / 3, "mean(a.power)": 2 * np.pi**2,
         "rms(a.end_x - mean(a.end_x))": 0.5**0.5}


def with_results(case, *formulas):
    return changed(case, {"output.results": {f"r{k}": formula for k, formula in enumerate(formulas)}})


def values(result):
    return list(result.summary["results"].values())


def test_each_reduction_has_its_known_value(run):
    result = run(with_results(SHAKEN, *KNOWN), *sets("time.tolerance=1e-6"))
    assert (result.summary["period"], result.summary["window"]) == (1, pytest.approx([3.3, 5.3]))
    assert dict(zip(KNOWN, values(result))) == pytest.approx(KNOWN, rel=2e-4)
    assert all("may be zero" in line for line in result.stderr.splitlines()) and "r7 = 1" in result.stdout


def test_extremes_and_crossings_are_found_between_the_rows(run):
    # No row is within 1% of the peak.
    result = run(with_results(changed(SHAKEN, {"time": {"end": 6, "step": 1 / 18}}), "lowest(cos(2*pi*t + 0.15))",
                              "highest(sin(2*pi*t))", "amplitude(a.center_x)/rms(a.center_x - mean(a.center_x))",
                              "frequency(b.velocity_x)"))
    assert np.sin(2 * np.pi * result["t"]).max() < 0.99
    assert values(result) == pytest.approx([-1, 1, 2**0.5, 1], rel=2e-4)


@pytest.mark.parametrize("width", [1e-3, 1e-2, 0.5])
def test_a_mean_takes_a_jump_as_a_jump(run, width):
    pulse = scene(dragged(f"if(t > 5.3 && t < 5.3 + {width}, 2, 0)"), time={"end": 10})
    result = run(with_results(pulse, "integral(2*a.velocity_x)", "highest(dissipation)", "lowest(a.velocity_x) + 1"))
    assert result.summary["mean_dissipation"] == pytest.approx(4 * width / 5, rel=1e-4)
    assert values(result) == pytest.approx([4 * width, 4, 1], rel=1e-4)


def test_own_columns_are_in_the_history_and_may_have_any_name(run):
    case = scene(dragged("2", "my rod"), time={"end": 1}, columns={"gone": 'column("my rod.center_x")', 'twice, "so"': "k*gone + t"},
                 results={"=a, b": 'last(column("my rod.end_x"))', "both": "highest(gone) + k"})
    result = run({"parameters": {"k": 2}, **case})
    assert result['twice, "so"'] == pytest.approx(5 * result["t"], abs=1e-8)
    assert result.summary["results"] == pytest.approx({"=a, b": 2.5, "both": 4})


@pytest.mark.parametrize("formula, reason", [("frequency(a.center_y)", "at rest"), ("frequency(a.center_x)", "whole cycle"),
                                             ("1/mean(0*t)", "not finite"), ("mean(sqrt(-t))", "not finite")])
def test_a_result_that_does_not_exist_is_null_with_a_reason(run, formula, reason):
    result = run(with_results(scene(dragged("1"), time={"end": 1}), formula, "2*r0"))
    assert values(result) == [None, None]
    assert reason in result.summary["reasons"]["r0"] and reason in result.stdout


@pytest.mark.parametrize("key, formula, told", [
    ("results", "mean(a.centre_x)", "a.center_x"), ("results", "a.center_x", "last(a.center_x)"), ("results", "meen(t)", "mean"),
    ("results", "lag(t)", "lag"), ("columns", "mean(t)", "output.results"), ("columns", "r", "not known yet")])
def test_a_wrong_formula_is_refused_before_the_run(run, key, formula, told):
    result = run(changed(SHAKEN, {f"output.{key}.r": formula}), expect=2)
    assert told in result.stderr and f"output.{key}.r" in result.stderr and ".yaml:" in result.stderr
    assert not result.folder.exists()


def test_a_steady_case_in_si_units_has_results(run):
    assert run(CASES / "chip.yaml").summary["results"]["drag_coefficient"] == pytest.approx(132.36, rel=2e-3)


@pytest.mark.parametrize("force, period", [("sin(3*t) + cos(2*t)", 2 * np.pi), ("if(mod(t, 0.7) < 0.2, 1, 0)", 0.7),
                                           ("tanh(5*t)*sin(4*pi*t)", 0.5), ("sin(t) + sin(sqrt(2)*t)", None), ("t", None)])
def test_the_window_is_whole_periods_of_the_forcing(run, force, period):
    summary = run(scene(dragged(force), time={"end": 14.3})).summary
    assert summary["period"] == pytest.approx(period, rel=1e-6)
    assert summary["window"] == pytest.approx([14.3 - (7.15 // period * period if period else 7.15), 14.3])


def test_a_transient_in_the_window_is_in_the_bar(run):
    slow = changed(SHAKEN, {"rods.0.spontaneous": {"curvature": 2}, "rods.0.stiffness.bending": 1e-3, "rods.0.elements": 8})
    result = run(slow, checked=True)
    assert "transient" in result.stderr and "transient" in result.summary["reasons"]["a.mean_velocity_y"]


def test_a_report_finds_new_results_without_a_run(run):
    result = run(SHAKEN)
    history = (result.folder / "history.csv").read_bytes()
    done = rodfsi("report", result.folder, *sets("output.results.swing=amplitude(a.end_x)"))
    assert done.returncode == 0 and "swing = " in done.stdout
    assert values(Result(result.folder)) == pytest.approx([1], rel=5e-3)
    assert (result.folder / "history.csv").read_bytes() == history
    assert rodfsi("report", result.folder, *sets("time.end=9")).returncode == 2


def test_an_old_folder_gives_results_of_the_columns_that_it_has(tmp_path):
    old = shutil.copytree(ROOT / "tests" / "fixtures" / "format-1-adaptive", tmp_path / "old")
    done = rodfsi("report", old, *sets("output.results.speed=mean(a.velocity_x)", "output.results.bend=highest(a.max_curvature)"))
    assert done.returncode == 0, done.stderr
    assert values(Result(old)) == [pytest.approx(0.5, rel=1e-3), None]
    assert "no column" in Result(old).summary["reasons"]["bend"]


def test_a_sweep_lists_results_and_takes_new_ones_without_running_again(tmp_path):
    def sweep(*formulas):
        file = write_case(tmp_path / "case.yaml", with_results(DRAGGED, *formulas))
        done = rodfsi("sweep", file, "--vary", "parameters.pull=1,3", "-o", tmp_path / "out")
        assert done.returncode == 0, done.stderr
        return (tmp_path / "out" / "run-0001" / "history.csv").stat().st_mtime_ns

    first = sweep("mean(rod.velocity_x)")
    assert sweep("mean(rod.velocity_x)", "last(dissipation)/pull", "frequency(rod.end_y)") == first
    for name in ("r0", "r1"):
        assert [float(cell) for cell in column(tmp_path / "out", name)] == pytest.approx([0.5, 1.5])
    assert column(tmp_path / "out", "r2") == ["", ""]


def test_a_resumed_run_has_the_results_and_the_shapes_of_its_whole_length(tmp_path):
    case = with_results(changed(SHAKEN, {"output.shapes": 3, "output.every": 1}), "amplitude(a.center_x)")
    simulate(tmp_path / "out", case, *sets("time.end=2"), frames=True)
    result = simulate(tmp_path / "out", case, "--resume", frames=True)
    assert values(result) == pytest.approx([1], rel=5e-3)
    times = np.loadtxt(result.folder / "shapes.csv", delimiter=",", skiprows=1, usecols=0)
    assert np.floor(times[::6] + 1e-9).tolist() == [0, 1, 2, 3, 4, 5]


def test_shapes_and_angles_follow_a_rod_that_curls_past_half_a_turn(run):
    curled = changed(dragged("0"), {"elements": 32, "spontaneous": {"curvature": 5}, "start": {"support": "clamped"}})
    result = run(scene(curled, time={"end": 5}, shapes=5))
    with open(result.folder / "shapes.csv", newline="") as file:
        last = list(csv.DictReader(file))[-5:]
    s = np.linspace(0, 1, 5)
    known = {"s": s, "x": np.sin(5 * s) / 5 - 0.5, "y": (np.cos(5 * s) - 1) / 5, "angle_degrees": -np.degrees(5 * s),
             "curvature": 5 + 0 * s}
    for name, value in known.items():
        assert [float(row[name]) for row in last] == pytest.approx(value, rel=1e-2, abs=1e-3), name
    last = [result["a." + name][-1] for name in ("end_angle_degrees", "length", "max_curvature")]
    assert last == pytest.approx([-np.degrees(5), 1, 5], rel=1e-2)


def test_a_row_of_probes_and_the_mean_flow_show_a_pulsing_channel(run):
    result = run({"domain": {"box": {"min": [0, 0], "max": [2, 1]},
                             "boundaries": {"left": {"velocity": ["4*y*(1 - y)*(1 + sin(2*pi*t))", 0]},
                                            "right": {"pressure": 0, "parallel": True}}},
                  "fluid": {"viscosity": 1}, "mesh": {"far": 0.2}, "time": {"end": 2.3, "step": 0.05},
                  "output": {"probes": [{"name": "p", "position": [1, 0.25], "repeat": {"count": 3, "offset": [0, 0.25]}}],
                             "results": {f"u{k}": f"mean(p_{k}.velocity_x)" for k in range(3)}}})
    assert values(result) == pytest.approx([0.75, 1, 0.75], rel=1e-3)
    mean = read_frame(result.folder / "mean_flow.vtu")
    y = mean.points[:, 1]
    assert mean.fields["velocity"][:, 0] == pytest.approx(4 * y * (1 - y), abs=5e-3)


def test_a_quick_study_gives_a_result_its_error_bar(tmp_path):
    file = write_case(tmp_path / "case.yaml", with_results(SHAKEN, "amplitude(a.center_x)", "frequency(a.center_y)"))
    done = rodfsi("converge", file, "--quick", "-o", tmp_path / "out", *sets("time.step=0.05"))
    assert done.returncode == 0, done.stderr
    found = json.loads((tmp_path / "out" / "converge.json").read_text())["results"]
    assert found["r0"]["error"] == pytest.approx(abs(found["r0"]["value"] - 1), rel=0.5)
    assert found["r1"]["value"] is None and "at rest" in done.stdout


def test_the_work_of_a_bent_start_is_counted(run):
    """A bent rod gives off its energy of B k^2 L / 2, at first at a rate without bound."""
    case = {"fluid": DRAG, "rods": [beam(initial_curvature=1)], "time": {"end": 1},
            "output": {"average": [0, 1], "results": {"work": "integral(dissipation)"}}}
    result = run(case)
    assert result.stderr == "" and result.summary["results"]["work"] == pytest.approx(0.5, rel=0.01)


def test_a_follower_force_below_flutter_leaves_a_rod_at_rest_without_a_warning(run):
    rod = beam(initial_curvature=0.1, end={"follower_force": 33})
    result = run({"fluid": DRAG, "rods": [rod], "time": {"end": 5}, "output": {"results": {"swing": "amplitude(rod.end_y)"}}})
    assert result.stderr == "" and result.summary["results"]["swing"] < 1e-9


def test_a_report_takes_any_window_and_gives_it_back(run):
    result = run(scene(dragged("2*t"), time={"end": 9, "until": "a.center_x > 4"}, results={"speed": "mean(a.velocity_x)"}))
    for window, speed in [("[0, 1]", 1), ("[0, 5]", 2), ("null", 3)]:
        done = rodfsi("report", result.folder, *sets(f"output.average={window}"))
        summary = Result(result.folder).summary
        assert done.returncode == 0, done.stderr
        assert summary["results"]["speed"] == pytest.approx(speed, rel=1e-3) and summary["window"][1] <= summary["time"]


@pytest.mark.parametrize("lopsided, changes, known", [(0.2, [], 1), (0.02, [], 1), (0.2, ["time.until=periodic"], 1), (0, [], 2)])
def test_the_frequency_of_a_cycle_that_rises_twice(run, lopsided, changes, known):
    result = run(fault("frequency-uneven-cycles"), *sets(f"parameters.k0={lopsided}", *changes))
    assert result.summary["results"]["f"] == pytest.approx(known, rel=1e-3)


@pytest.mark.parametrize("size, tone", [(0.05, 1.26), (0.1, 1.34), (0.1, 1.51)])
def test_a_weak_second_tone_leaves_the_frequency(run, size, tone):
    case = scene(dragged(f"cos(2*pi*t) + {size}*cos(2*pi*{tone}*t)"), time={"end": 40}, results={"f": "frequency(a.center_x)"})
    assert run(case).summary["results"]["f"] == pytest.approx(1, rel=0.005)
