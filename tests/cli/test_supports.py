"""What rods exert on their supports, and the power that they put in."""

import numpy as np
import pytest

from support.program import changed, fault, sets, shipped
from support.scenes import DRAG, beam


def on_support(result, end, name="rod"):
    return [result[f"{name}.{end}_{part}"][-1] for part in ("force_x", "force_y", "moment")]


@pytest.mark.parametrize("angle", [0, 130])
def test_a_clamp_takes_the_load_of_a_cantilever_at_rest(run, angle):
    loaded = beam(angle_degrees=angle, position=[3, 1], end={"force": [0.7, -2], "moment": 0.4}, load={"force": [0.5, 1.5]})
    result = run({"fluid": DRAG, "rods": [loaded], "time": {"end": 20}})
    arm = {point: result.point("rod." + point)[-1] - [3, 1] for point in ("end", "center")}
    moment = np.cross(arm["end"], [0.7, -2]) + np.cross(arm["center"], [0.5, 1.5]) + 0.4
    assert on_support(result, "start") == pytest.approx([1.2, -0.5, moment], rel=1e-6)


def test_two_clamps_share_a_load(run):
    result = run(shipped("bending-test"), *sets("parameters.force=1e-4", "time.end=1"))
    assert on_support(result, "start", "fibre")[1:] == pytest.approx([-5e-5, -1e-4 / 8], rel=1e-4)
    assert on_support(result, "end", "fibre")[1:] == pytest.approx([-5e-5, 1e-4 / 8], rel=1e-4)


def test_a_driven_support_feels_the_drag_and_puts_in_the_power(run):
    towed = beam(start={"support": "clamped", "motion": {"position": ["3*t", 0]}})
    result = run({"fluid": DRAG, "rods": [towed], "time": {"end": 1}})
    assert on_support(result, "start") == pytest.approx([-1.5, 0, 0], abs=1e-5)
    assert result["rod.power"][-1] == pytest.approx(4.5, rel=1e-5)


def test_a_post_totals_the_fibre_that_it_carries_at_any_pressure(run, compare):
    plain, pressed = (run(fault("held-post"), *sets(f"parameters.p0={level}")) for level in (0, 1000))
    compare("a post with its fibre, drag", plain["post.total_force_x"][-1], 13.15, rel=0.01)
    assert plain["post.total_force_x"][-1] == pytest.approx(plain["dissipation"][-1], rel=1e-3)
    for name in ("post.total_force_x", "post.force_x", "f.start_force_x"):
        assert pressed[name][-1] == pytest.approx(plain[name][-1], rel=1e-4), name


@pytest.mark.parametrize("name", ["undulator", "microswimmer"])
def test_a_swimmer_puts_in_what_the_fluid_dissipates(run, name):
    case = changed(shipped(name), {"time": {"end": 2}, "output.results": {"ratio": "mean(swimmer.power)/mean(dissipation)"}})
    assert run(case).summary["results"]["ratio"] == pytest.approx(1, abs=5e-3)
