"""Rods with `stiffness: rigid`."""

import numpy as np
import pytest

from support.program import changed, rodfsi, write_case
from support.traces import WAVE_DISSIPATION, WAVE_SPEED, swimmer

WAVE = swimmer(spontaneous={"curvature": "6*sin(2*pi*(1.5*s - t))"})
STIFF = {"rods.0.stiffness": {"axial": 1e8, "bending": 1e4}}
BOX = {"domain": {"box": {"min": [-1.5, -1.5], "max": [2, 1.5]}}, "fluid": {"viscosity": 1}, "rods.0.thickness": 0.04}


def shapes_of(result):
    return np.genfromtxt(result.folder / "shapes.csv", delimiter=",", names=True)


def test_a_wave_swims_at_the_known_speed_and_power(run, compare):
    result = run(changed(WAVE, {"output": {"shapes": 25, "results": {"power": "mean(a.power)", "input": "mean(input_power)"}}}))
    compare("a prescribed wave's speed", np.hypot(*result.summary["rods"]["a"]["mean_velocity"]), WAVE_SPEED, 0.01)
    compare("its dissipation", result.summary["mean_dissipation"], WAVE_DISSIPATION, 0.01)
    assert list(result.summary["results"].values()) == pytest.approx([WAVE_DISSIPATION] * 2, rel=0.01) and result.stderr == ""
    for rows in np.split(shapes_of(result), 2):
        turn = 6 / (3 * np.pi) * (np.cos(3 * np.pi * rows["s"]) - 1)
        assert np.radians(rows["angle_degrees"] - rows["angle_degrees"][0]) == pytest.approx(turn, abs=2e-3)


def test_purcells_square_stroke(run, compare):
    first, second = (f"pi/3*max(-1, min(1, 8*abs(mod(t + {lead}, 1) - 0.5) - 2))" for lead in (0.125, 0.375))
    result = run(swimmer(thickness=1e-3, spontaneous={
        "curvature": f"500*({first}*(abs(s - 1/3) < 0.001) + {second}*(abs(s - 2/3) < 0.001))"}))
    compare("Purcell's square stroke", np.hypot(*result.summary["rods"]["a"]["mean_velocity"]), 0.063749, 0.01)


def test_a_clamped_rod_tells_its_forces(run):
    result = run(changed(swimmer(start={"support": "clamped"}, load={"force": [3, -2]}), {"output.shapes": 11}))
    rows = shapes_of(result)
    assert np.isnan(rows["bending_moment"][:11]).all()
    rest = 1 - rows["s"][11:]
    assert rows["axial_force"][11:] == pytest.approx(3 * rest, abs=1e-6) and rows["bending_moment"][11:] == pytest.approx(rest**2, abs=2e-3)
    assert [result["a.start_force_y"][-1], result["a.start_moment"][-1]] == pytest.approx([-2, -1])


@pytest.mark.parametrize("end, weight", [("start", 2), ("end", -2)])
def test_a_pinned_rod_swings_down_as_a_pendulum_and_rests_in_long_steps(run, end, weight):
    # The torque w cos(a) / 2 meets the drag 2 a' / 3.
    result = run(changed(swimmer(load={"force": [0, -2]}, **{end: {"support": "pinned"}}), {"time.end": 50}))
    assert np.radians(result["a.angle_degrees"]) == pytest.approx(-np.arcsin(np.tanh(0.75 * weight * result["t"])), abs=4e-3)
    assert result.summary["steps"] < 150


@pytest.mark.parametrize("changes", [
    {"rods.0.spontaneous.elongation": "0.2*sin(2*pi*(s - t))"},
    {"rods.0.start": {"support": "clamped", "motion": {"position": ["0.1*t", "0.2*sin(3*t)"], "angle_degrees": "30*sin(2*t)"}}},
    {"bodies": [{"name": "b", "position": [-0.2, 0], "circle": {"radius": 0.2}}],
     "rods.0.start": {"support": "clamped", "attached_to": "b"}},
    {"bodies": [{"name": "b", "position": [-0.2, 0], "circle": {"radius": 0.2}, "moment": 0.01}],
     "rods.0.start": {"support": "pinned", "attached_to": "b"}},
    {**BOX, "rods.0.start": {"shape": "head", "diameter": 0.15}, "time.end": 0.5},
    {"domain": {"unbounded": "plane"}, "fluid": {"slender_body": {"viscosity": 1}}, "time.end": 0.5},
    {"time": {"end": 0.5, "step": 0.002, "scheme": "semi-implicit"}}],
    ids=["elongation", "driven", "clamped to a body", "pinned to a body", "flow", "slender", "semi-implicit"])
def test_it_is_the_limit_of_a_stiff_rod(run, changes):
    case = changed(WAVE, {"time.end": 1, "rods.0.spontaneous.curvature": "4*sin(2*pi*(1.5*s - t))*min(4*t, 1)^2", **changes})
    if "rods.0.spontaneous.elongation" in changes:
        case["rods"][0]["spontaneous"]["elongation"] += "*min(4*t, 1)^2"
    rigid, stiff = run(case), run(changed(case, {**STIFF, **({"time.scheme": "bdf2"} if "time" in changes else {})}))
    assert rigid.point("a.end")[-1] == pytest.approx(stiff.point("a.end")[-1], abs=3e-3)
    assert rigid.summary["mean_dissipation"] == pytest.approx(stiff.summary["mean_dissipation"], rel=0.015)


def test_without_time_it_gives_its_drag(run):
    result = run(changed(swimmer(angle_degrees=90, load={"force": [1, 1]}), {"time": None}))
    assert result.summary["rods"]["a"]["mean_velocity"] == pytest.approx([0.5, 1])


@pytest.mark.parametrize("changes, words", [
    ({"rods.0.spontaneous.curvature": "sign(sin(7*t))"}, "infinite power"),
    ({"rods.0.spontaneous.curvature": "sliding"}, "cannot read the rod"),
    ({"rods.0.load.sliding": 1}, "only bends the rod"),
    ({"rods.0.load.follower": "tension"}, "no strain tells the tension"),
    ({"rods.0.initial_curvature": 1}, "from the start"),
    ({"rods.0.start.support": "pinned", "rods.0.end.support": "pinned"}, "only one can have"),
    ({"time": None}, "add a 'time' section"),
    ({"rods.0.stiffness": 5}, "rigid")])
def test_what_does_not_go_with_it_is_refused_by_name(tmp_path, changes, words):
    done = rodfsi("check", write_case(tmp_path / "a.yaml", changed(WAVE, changes)))
    assert done.returncode == 2 and words in done.stderr and "a.yaml:" in done.stderr, done.stderr
