"""A mode that grows is followed from any start, and an unstable state is never steady."""

import numpy as np
import pytest

from support.program import changed, fault, sets
from support.scenes import DRAG, beam


def test_a_fibre_with_a_tiny_bend_buckles(run):
    results = run(fault("buckling-frozen")).summary["results"]
    assert results == pytest.approx({"span_min": 0.70, "k": 25}, rel=0.01)


@pytest.mark.parametrize("changes", [[], ["time.until=end"], ["time.step=0.002", "time.end=5"]])
def test_a_balanced_column_gets_a_nudge(run, changes):
    result = run(fault("balanced-column-steady"), *sets(*changes))
    assert [result.summary["results"]["x"], abs(result.summary["results"]["y"])] == pytest.approx([-0.343, 0.623], abs=1e-3)
    assert "gets a nudge of 1e-06" in result.stderr


@pytest.mark.parametrize("start", [1e-5, 1e-8, -1e-11])
def test_a_pinned_column_grows_at_its_rate_from_any_start(run, start):
    load = 2 * np.pi**2
    rate = np.pi**2 * (load - np.pi**2)
    end = np.log(1e-3 / abs(start)) / rate
    # Its ends are pushed together at once, by as much as that load needs.
    column = beam(stiffness={"axial": 1e6, "bending": 1}, start={"support": "pinned"}, end={"support": "pinned"},
                  spontaneous={"elongation": load / 1e6}, initial_curvature=f"{start}*sin(pi*s)")
    result = run({"fluid": DRAG, "rods": [column], "time": {"end": end}})
    height = result["rod.center_y"] - (result["rod.start_y"] + result["rod.end_y"]) / 2
    assert np.log(height[-1] / height[0]) == pytest.approx(rate * end, rel=0.005)
    assert result.stderr == ""


@pytest.mark.parametrize("force, flutters", [(34, False), (42, True)])
def test_a_straight_rod_flutters_above_its_threshold_only(run, force, flutters):
    """The threshold is 37.69."""
    result = run({"fluid": DRAG, "rods": [beam(end={"follower_force": force})], "time": {"end": 3, "until": "periodic"}})
    assert (result.summary["stopped_by"], "nudge" in result.stderr) == (("periodic", True) if flutters else ("steady", False))


def test_a_rod_that_only_the_flow_makes_unstable_is_not_steady(run):
    rod = {"name": "r", "position": [-0.5, 0], "length": 1, "thickness": 0.01, "stiffness": "rigid", "start": {"support": "pinned"}}
    result = run({"fluid": {**DRAG, "ambient": [-1, 0]}, "rods": [rod], "time": {"end": 100, "until": "steady"}})
    assert result.summary["stopped_by"] == "steady" and abs(result["r.angle_degrees"][-1]) == pytest.approx(180, abs=0.1)


@pytest.mark.parametrize("load", [2.3, -100])
def test_a_stable_column_is_left_alone(run, load):
    """It buckles at 2.467."""
    result = run(changed({"fluid": DRAG, "rods": [beam(end={"force": [-load, 0]})]}, {"time": {"end": 50, "until": "steady"}}))
    assert result.summary["stopped_by"] == "steady" and result.stderr == "" and not result["rod.end_y"].any()


def test_a_settling_fibre_takes_long_steps_to_its_end(run):
    result = run(fault("settling-fibre"))
    assert result.summary["steps"] < 200 and result["dt"][result["t"] > 1000].min() > 10
    assert abs(result["f.angle_degrees"][-1]) < 0.01


@pytest.mark.parametrize("load, axial, end, tip", [(2.5, 1e9, 20, 0.7544), (1.1, 1e8, 1e6, 0.5085), (1.02, 1e8, 1e5, 0.2487)])
@pytest.mark.parametrize("elements", [24, 48])
def test_a_stiff_column_finds_its_elastica(run, load, axial, end, tip, elements):
    """The load is in units of Euler's."""
    column = beam(stiffness={"axial": axial, "bending": 1}, elements=elements, end={"force": [-load * np.pi**2 / 4, 0]})
    result = run({"fluid": DRAG, "rods": [column], "time": {"end": end, "until": "steady"}})
    assert abs(result["rod.end_y"][-1]) == pytest.approx(tip, rel=2e-3)


def test_flutter_just_above_its_threshold_is_not_steady(run):
    result = run({"fluid": DRAG, "rods": [beam(end={"follower_force": 38.1})], "time": {"end": 2, "until": "steady"}})
    assert result.summary["stopped_by"] == "end" and np.abs(result["rod.end_y"]).max() > 1e-5


@pytest.mark.parametrize("rate, start, known", [("u - u^3", 0, 1), ("1e6*sin(u - 2)", 2, 2 + np.pi), ("-u", 0, 0), ("-sqrt(u)", 0, 0)])
def test_a_variable_leaves_an_unstable_balance(run, rate, start, known):
    case = {"fluid": DRAG, "rods": [beam()], "variables": {"u": {"initial": start, "rate": rate}}, "time": {"end": 1000, "until": "steady"}}
    result = run(case)
    assert result.summary["stopped_by"] == "steady" and result["u"][-1] == pytest.approx(known, rel=2e-3)
    assert ("nudge" in result.stderr) == (known != start)


@pytest.mark.parametrize("unit", [1, 1e-12])
@pytest.mark.parametrize("gain, tip", [(2.9, 0), (2 / 0.493457, 0.493457)])
def test_feedback_through_a_variable_bends_a_straight_rod(run, unit, gain, tip):
    """A tip force of 2 gives the elastica's deflection of 0.493457, and a small one a third of itself."""
    case = {"fluid": DRAG, "rods": [beam(end={"force": [0, f"u/{unit}"]})], "time": {"end": 2000, "until": "steady"},
            "variables": {"u": {"initial": 0, "rate": f"{gain * unit}*rod.end_y - u"}}}
    result = run(case)
    assert result.summary["stopped_by"] == "steady" and abs(result["rod.end_y"][-1]) == pytest.approx(tip, rel=5e-3)
