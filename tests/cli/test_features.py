"""Short features along a rod, and point loads, against beam theory."""

import json

import numpy as np
import pytest

from support.program import changed, fault, rodfsi, sets, shipped, simulate, write_case
from support.scenes import CHANNEL, DRAG, beam


def bent(**keys):
    return {"fluid": DRAG, "rods": [beam(**{"stiffness": {"axial": 1e5, "bending": 1}, **keys})], "time": {"end": 5}}


def tip_under_force(s):
    return s**2 * (3 - s) / 6


@pytest.mark.parametrize("width", [0.001, 0.004, 0.01, 0.025])
def test_a_narrow_load(run, compare, width):
    result = run(fault("narrow-load"), *sets(f"parameters.width={width}"))
    compare(f"load of width {width}", result["beam.end_y"][-1], 0.01 * tip_under_force(0.5), 0.001)
    assert result.stderr == ""


@pytest.mark.parametrize("s", [0.0317, 0.61803, 0.9991])
def test_a_narrow_smooth_load_anywhere(run, s):
    result = run(bent(load={"force": [0, f"0.01/(0.0002*sqrt(pi))*exp(-((s - {s})/0.0002)^2)"]}))
    assert result["rod.end_y"][-1] == pytest.approx(0.01 * tip_under_force(s), rel=0.002)


PEAKS = {"box": "(abs(s - 0.61803) < w/2)/w", "bell": "exp(-((s - 0.61803)/w)^2)/(w*sqrt(pi))"}


@pytest.mark.parametrize("peak", PEAKS.values(), ids=PEAKS)
@pytest.mark.parametrize("width", [1e-4, 3e-5, 1e-5, 1e-7])
def test_a_load_or_a_hinge_between_the_samples_is_followed_or_refused(tmp_path, peak, width):
    hinge = {"stiffness": {"axial": 1e5, "bending": f"1/(1 + {peak})"}, "end": {"force": [0, 0.01]}}
    for keys, known in (({"load": {"force": [0, f"0.01*{peak}"]}}, tip_under_force(0.61803)), (hinge, 1 / 3 + 0.38197**2)):
        file = write_case(tmp_path / "case.yaml", {**bent(**keys), "parameters": {"w": width}})
        check = rodfsi("check", file)
        if check.returncode != 0:
            assert width < 1e-4 and "has a peak near s = 0.6180" in check.stderr
        else:
            assert simulate(tmp_path / "run", file, "--overwrite")["rod.end_y"][-1] == pytest.approx(0.01 * known, rel=0.01)


@pytest.mark.parametrize("load", ["if(t > 4.9 && abs(s - 0.5) < 0.0005 && t < 4.91, 10, 0)",
                                  "10*(abs(s - 0.5) < 0.0005)*(abs(t - 4.905) < 0.005)"])
def test_a_load_that_is_narrow_and_brief(run, load):
    result = run({**bent(load={"force": [load, 0]}, start={}), "output": {"average": [0, 5]}})
    assert result.summary["rods"]["rod"]["displacement"][0] == pytest.approx(10 * 0.001 * 0.01 / 0.5, rel=1e-3)


@pytest.mark.parametrize("a", [0.001, 0.005, 0.025])
def test_a_short_soft_base(run, compare, a):
    known = 0.001 * ((1 - (1 - a)**3) / 0.03 + (1 - a)**3 / 3)
    compare(f"soft base of length {a}", run(fault("short-hinge"), *sets(f"parameters.a={a}"))["beam.end_y"][-1], known, 0.001)


def test_a_short_stretch_that_is_soft_or_grows(run):
    soft = run(bent(stiffness={"axial": "if(abs(s - 0.7) < 0.0005, 1, 1e4)", "bending": 1e-3}, end={"force": [0.1, 0]}))
    assert soft["rod.end_x"][-1] - 1 == pytest.approx(0.1 * (0.001 + 0.999e-4), rel=0.01)
    grown = run(bent(spontaneous={"elongation": "0.2*(abs(s - 0.7) < 0.0005)"}))
    assert grown["rod.end_x"][-1] - 1 == pytest.approx(2e-4, rel=0.01)


@pytest.mark.parametrize("changes, known", [([], 0.05198), (["parameters.d=0.002", "rods.p.thickness=0.001"], 0.05134)])
def test_purcells_swimmer(run, compare, changes, known):
    compare("Purcell's swimmer", run(fault("purcell"), *sets(*changes)).summary["rods"]["p"]["mean_velocity"][0], known, 0.001)


def test_the_shipped_cases_do_as_they_say(run):
    assert run(shipped("purcell")).summary["rods"]["swimmer"]["mean_velocity"][0] == pytest.approx(0.05198, rel=0.002)
    assert run(shipped("bending-test"))["fibre.center_y"][-1] == pytest.approx(-0.01 / 384, rel=1e-3)


def test_a_step_in_thickness_is_part_of_the_outline(run):
    body = beam(thickness="if(abs(s - 0.4321) < 0.0005, 0.05, 0.01)", start={}, load={"force": [1, 0]})
    result = run({"fluid": {"friction": 1}, "rods": [body], "time": {"end": 1}})
    assert result.summary["rods"]["rod"]["mean_velocity"][0] == pytest.approx(1 / (2 + 2 * 0.01 + 2 * 0.04), rel=0.005)


def test_a_hinge_and_a_step_in_a_flow(run):
    body = beam(position=[1.5, 0], angle_degrees=90, thickness="if(s < 0.5, 0.03, 0.015)", end={"force": [0.001, 0]},
                stiffness={"axial": 1e5, "bending": "if(abs(s - 0.3) < 0.001, 0.01, 1)"})
    result = run({"domain": CHANNEL, "fluid": {"viscosity": 0.01}, "rods": [body], "time": {"end": 5}})
    assert result["rod.end_x"][-1] - 1.5 == pytest.approx(0.001 * (1 / 3 + 99 * 0.002 * 0.49), rel=0.002)


def test_a_jump_that_travels(run):
    result = run({**bent(spontaneous={"curvature": "if(s < t/5, -0.01, 0)"}), "fluid": {"drag": {"tangential": 1e-3, "normal": 1e-3}},
                  "time": {"end": 1.5}})
    assert result["rod.end_y"][-1] == pytest.approx(0.01 * 0.3 * (1 - 0.15), rel=0.001)


@pytest.mark.parametrize("name, elements", [("narrow-load", 24), ("short-hinge", 30), ("purcell", 100)])
def test_the_users_elements_stay_equal_with_a_warning(name, elements):
    given = sets(f"rods.0.elements={elements}")
    done = rodfsi("check", fault(name), *given)
    assert "cannot resolve it" in done.stderr and f"with {elements} elements" in done.stdout
    assert rodfsi("check", fault(name), *given, *sets("rods.0.spacing=fitted")).stderr == ""


def test_a_jump_on_a_node_needs_no_warning():
    assert rodfsi("check", fault("short-hinge"), *sets("rods.0.elements=200")).stderr == ""


@pytest.mark.parametrize("s", [0.001, 0.37, 1])
def test_a_force_and_a_moment_at_a_point(run, s):
    assert run(bent(point_loads=[{"s": s, "force": [0, 0.01]}]))["rod.end_y"][-1] == pytest.approx(0.01 * tip_under_force(s), rel=1e-3)
    assert run(bent(point_loads=[{"s": s, "moment": 0.01}]))["rod.end_y"][-1] == pytest.approx(0.01 * s * (1 - s / 2), rel=1e-3)
    pulled = run(bent(point_loads=[{"s": s, "force": [100, 0]}]))
    assert pulled["rod.end_x"][-1] - 1 == pytest.approx(100 * s / 1e5, rel=0.01)


@pytest.mark.parametrize("load, words", [({"s": 1.2, "moment": 1}, "beyond the end"), ({"s": 0.5}, "has no load"),
                                         ({"force": [0, 1]}, "missing key 's'")])
def test_a_wrong_point_load_is_refused(run, load, words):
    message = run(bent(point_loads=[load]), expect=2).stderr
    assert words in message and "rod 'rod'" in message


def test_point_loads_repeat_resume_and_converge(tmp_path):
    case = bent(point_loads=[{"s": "0.3 + 0.4*i", "force": [0, "0.01*(t > 1)"]}], repeat={"count": 2, "offset": [0, 1]})
    simulate(tmp_path / "out", changed(case, {"time.end": 1.1}))
    longer = simulate(tmp_path / "out", case, "--resume")
    assert longer.stderr == ""
    assert [longer[f"rod_{k}.end_y"][-1] - k for k in (0, 1)] == pytest.approx(0.01 * tip_under_force(np.array([0.3, 0.7])), rel=1e-3)
    again = simulate(tmp_path / "again", tmp_path / "out" / "case.yaml")
    assert again["rod_1.end_y"][-1] == pytest.approx(longer["rod_1.end_y"][-1], rel=1e-9)
    assert rodfsi("converge", write_case(tmp_path / "case.yaml", case), "-o", tmp_path / "study").returncode == 0
    result = json.loads((tmp_path / "study" / "converge.json").read_text())["results"]["rod_1.displacement_y"]
    assert abs(result["rod"]["error"]) < 1e-4 * result["value"]
