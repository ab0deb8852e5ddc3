"""Runs that end by themselves."""

import numpy as np
import pytest

from support.answers import SHAKEN, dragged, scene
from support.interruptions import kill_and_resume
from support.program import changed, fault, sets, shipped, simulate
from support.scenes import DRAG, beam, disc

UNDULATOR = changed(shipped("undulator"), {"parameters": {"amplitude": 6, "waves": 1.5}})


@pytest.mark.parametrize("steps", [{"tolerance": 1e-6}, {"step": 0.013}])
def test_a_condition_is_located_between_the_steps(run, steps):
    result = run(scene(dragged("2*t"), time={"end": 9, "until": "a.center_x > 2", **steps}, results={"arrival": "last(t)"}))
    assert result.summary["stopped_by"] == "condition" and result.stderr == ""
    assert result.summary["results"]["arrival"] == result["t"][-1] == pytest.approx(2**0.5, rel=1e-4)
    assert result["a.center_x"][-1] == pytest.approx(2, rel=1e-4)


def test_reaching_the_end_first_is_a_warning_and_a_resume_goes_on(tmp_path):
    case = scene(dragged("1"), time={"end": 1, "until": "a.center_x > 2"})
    early = simulate(tmp_path / "out", case)
    assert early.summary["stopped_by"] == "end" and "before the condition" in early.stderr
    assert simulate(tmp_path / "out", case, "--resume", *sets("time.end=5"))["t"][-1] == pytest.approx(2)


def test_a_rod_that_settles_is_steady(run):
    result = run({"fluid": DRAG, "rods": [beam(end={"force": [0, 1]})], "time": {"end": 1000, "until": "steady"}})
    assert result.summary["stopped_by"] == "steady" and result.summary["time"] < 500
    assert result["rod.end_y"][-1] == pytest.approx(0.301721, rel=1e-3)


def test_a_load_that_is_still_to_come_is_waited_for(run):
    result = run({"fluid": DRAG, "rods": [beam(end={"force": [0, "if(t < 30, 1, 2)"]})], "time": {"end": 100, "until": "steady"}})
    assert result["rod.end_y"][-1] == pytest.approx(0.493457, rel=1e-3)


def test_a_beat_is_not_steady(run):
    assert "before it was steady" in run(SHAKEN, *sets("time.until=steady")).stderr


def test_a_swimmer_is_periodic_and_its_means_are_over_the_last_period(run, compare):
    summary = run(UNDULATOR).summary
    assert summary["stopped_by"] == "periodic" and summary["time"] < 6
    assert summary["window"] == pytest.approx([summary["time"] - 1, summary["time"]])
    compare("a travelling wave in drag, speed", summary["results"]["speed"], 0.08876, rel=0.01)
    compare("a travelling wave in drag, dissipation", summary["mean_dissipation"], 0.13286, rel=0.01)


def test_a_swimmer_that_circles_is_periodic(run):
    result = run(changed(UNDULATOR, {"rods.0.spontaneous.curvature": "2 + 6*sin(2*pi*(1.5*s - t))"}))
    assert result.summary["stopped_by"] == "periodic"
    assert abs(result.at("swimmer.angle_degrees", result["t"][-1] - 1) - result["swimmer.angle_degrees"][-1]) > 1


def test_a_beat_that_sets_its_own_frequency_is_periodic(run):
    case = {"fluid": DRAG, "rods": [beam(end={"follower_force": 45}, initial_curvature=0.1)], "time": {"end": 2, "until": "periodic"},
            "output": {"results": {"beat": "frequency(rod.end_y)"}}}
    settled = run(case).summary
    long = run(changed(case, {"time": {"end": 1.5}}))
    late = long["t"] > 1
    t, y = long["t"][late], long["rod.end_y"][late]
    rises = [np.interp(0, y[k:k + 2], t[k:k + 2]) for k in np.flatnonzero((y[:-1] < 0) & (y[1:] >= 0))]
    assert settled["stopped_by"] == "periodic"
    assert [1 / settled["period"], settled["results"]["beat"]] == pytest.approx([1 / np.diff(rises).mean()] * 2, rel=3e-3)


def test_a_rod_that_reaches_an_open_side_ends_the_run_as_a_result(run):
    case = {"domain": {"box": {"min": [0, 0], "max": [2, 1]},
                       "boundaries": {"left": {"velocity": [1, 0]}, "right": "open", "top": "slip", "bottom": "slip"}},
            "fluid": {"viscosity": 1}, "time": {"end": 5, "until": "a.end_x >= 2"},
            "rods": [{"name": "a", "position": [0.5, 0.5], "length": 0.5, "thickness": 0.05, "stiffness": {"axial": 1e3, "bending": 1}}]}
    summary = run(case).summary
    assert (summary["stopped_by"], summary["time"]) == ("condition", pytest.approx(1, rel=0.02))
    run(changed(case, {"time.until": None}), expect=3)


@pytest.mark.parametrize("until", ["periodic", "swimmer.center_x < 0.2"])
def test_a_killed_run_stops_where_an_unbroken_one_does(tmp_path, until):
    case = changed(UNDULATOR, {"time.until": until, "time.tolerance": 1e-7, "output.shapes": 3})
    assert kill_and_resume(tmp_path, case, kills=3, seed=1).summary["stopped_by"] != "end"


SPUN = {"fluid": DRAG, "magnetic_field": ["cos(w*t)", "sin(w*t)"], "time": {"end": 8, "until": "periodic"},
        "rods": [beam(start={}, elements=2, stiffness={"axial": 1e5, "bending": 100}, magnetization={"tangential": 1})],
        "output": {"results": {"rate": "change(rod.angle_degrees)*pi/180/change(t)"}}}


def test_a_rod_that_turns_with_its_field_is_periodic(run):
    result = run({"parameters": {"w": 11.9}, **SPUN})
    assert result.summary["stopped_by"] == "periodic" and result.stderr == ""
    assert result.summary["results"]["rate"] == pytest.approx(11.9, rel=1e-3)


def test_a_rod_that_slips_in_its_field_is_not(run):
    """Adler's equation, with the critical rate 12. The rod wobbles by 0.4 radians, which is 3% of its turn in this window."""
    result = run({"parameters": {"w": 60}, **SPUN}, *sets("time.end=24"))
    assert "before it was periodic" in result.stderr and "use 'time.until" not in result.stderr
    assert result.summary["results"]["rate"] == pytest.approx(60 - (60**2 - 12**2)**0.5, rel=0.04)


def test_a_fibre_that_sinks_a_long_way_is_steady(run):
    fibre = beam(start={}, angle_degrees=30, stiffness={"axial": 1e4, "bending": 0.02}, load={"force": [0, "-1 - 4*s*(1 - s)"]})
    summary = run({"fluid": DRAG, "rods": [fibre], "time": {"end": 2000, "until": "steady"}}).summary
    assert summary["stopped_by"] == "steady" and summary["time"] < 100


def test_the_default_rule_may_be_spelt_out(run):
    result = run({"fluid": DRAG, "rods": [beam(end={"force": [0, 1]})], "time": {"end": 100, "until": "end"}})
    assert result.summary["stopped_by"] == "end" and not result.summary["warnings"]


@pytest.mark.parametrize("when", [46, 48, 50, 52])
def test_a_run_is_not_steady_just_after_a_jump(run, when):
    rod = beam(name="a", start={"support": "free"}, end={"force": [f"2 + (t > {when}) - x", 0]})
    result = run({"fluid": DRAG, "rods": [rod], "time": {"end": 200, "until": "steady"}})
    assert result.summary["stopped_by"] == "steady" and result["a.end_x"][-1] == pytest.approx(3, rel=2e-3)


def test_a_beat_whose_amplitude_still_adapts_is_not_periodic(run):
    summary = run(fault("periodic-too-soon")).summary
    assert summary["stopped_by"] == "periodic" and summary["results"]["swing"] == pytest.approx(30, rel=0.002)


def test_a_phase_difference_that_drifts_is_not_periodic(run):
    assert run(fault("false-periodic-sync"), *sets("time.end=15")).summary["stopped_by"] == "end"


def test_a_beat_that_phases_drive_takes_the_steps_of_a_formula(run):
    assert run(fault("phase-feedback-slow"), *sets("time.end=5")).summary["steps"] < 5 * 70


def test_a_slow_creep_after_a_fast_bend_is_not_steady(run):
    case = {"fluid": {"drag": {"tangential": 1, "normal": 2}}, "variables": {"creep": {"initial": 0, "rate": "(1 - creep)/1e6"}},
            "rods": [{"name": "r", "position": [0, 0], "length": 1, "thickness": 0.01, "stiffness": {"axial": 1e4, "bending": 1},
                      "start": {"support": "clamped"}, "spontaneous": {"curvature": "1 + 0.1*creep"}}],
            "time": {"end": 1e8, "until": "steady"}}
    result = run(case)
    assert result.summary["stopped_by"] == "steady" and result["r.max_curvature"][-1] == pytest.approx(1.1, rel=1e-3)


def trapped(force, **time):
    """Its velocity equals the force."""
    return {"fluid": {"friction": "1/(2*pi)"}, "bodies": [disc(force=force)], "time": time}


@pytest.mark.parametrize("rate", [1e-2, 1e-5])
def test_a_slow_creep_behind_a_fast_one_is_not_steady(run, rate):
    result = run(trapped(["1 - x", f"{rate}*(0.1 - y)"], end=30 / rate, until="steady"))
    assert result.summary["stopped_by"] == "steady" and result["a.y"][-1] == pytest.approx(0.1, abs=1e-3)


def test_a_slow_stride_in_a_trap_is_not_periodic_and_its_rest_is_in_the_bar(run):
    case = trapped(["10*cos(2*pi*t) - x", "0.02*(0.1 - y)"], end=1000, until="periodic")
    summary = run(changed(case, {"output.results": {"y": "mean(a.y)"}}), checked=True).summary
    assert summary["stopped_by"] == "periodic" and abs(summary["results"]["y"] - 0.1) < summary["errors"]["y"] < 0.02
