"""Frames and tables fall on the multiples of `output.every`, between the steps."""

import numpy as np
import pytest

import rodfsi
from support.answers import SHAKEN, scene
from support.frames import read_frame, series
from support.program import changed
from support.scenes import PLANE, beam

TIMES = 0.013 * np.arange(77)


def test_they_leave_the_steps_as_they_are(run):
    case = changed(SHAKEN, {"time.end": 1, "output": {"every": 0.013, "shapes": 3}})
    result = run(case, frames=True)
    assert [t for t, _ in series(result.folder / "rods.pvd")] == pytest.approx(TIMES, abs=1e-14)
    assert (result.folder / "history.csv").read_bytes() == (run(case).folder / "history.csv").read_bytes()
    shapes = rodfsi.load(result.folder).shapes
    assert shapes["x"][1::6] == pytest.approx(np.sin(2 * np.pi * TIMES), abs=1e-3)


def test_the_flow_and_what_it_carries_are_those_of_that_time(run):
    sides = {"left": {"pressure": "5*t + 8*cos(6*t)", "parallel": True}, "right": {"pressure": "5*t", "parallel": True}}
    case = {"domain": {"box": {"min": [0, 0], "max": [1, 1]}, "boundaries": sides}, "fluid": {"viscosity": 1},
            "species": [{"name": "c", "diffusivity": 1, "initial": 0, "source": "cos(6*t)",
                         "boundaries": dict.fromkeys(sides, {"value": "sin(6*t)/6"})}],
            "tracers": [{"name": "dye", "points": [[0.5, 0.5]]}], "mesh": {"far": 0.2}, "time": {"end": 1}, "output": {"every": 0.013}}
    result = run(case, frames=True)
    for t, file in series(result.folder / "fluid.pvd")[1::5]:
        frame = read_frame(file)
        x, y = frame.points.T
        assert frame.fields["velocity"][:, 0] == pytest.approx(4 * y * (1 - y) * np.cos(6 * t), abs=1e-3)
        assert frame.fields["pressure"] == pytest.approx(5 * t + 8 * (1 - x) * np.cos(6 * t), abs=0.03)
        assert frame.fields["c"] == pytest.approx(np.sin(6 * t) / 6, abs=1e-3)
    tracers = rodfsi.load(result.folder).tracers
    assert tracers["t"] == pytest.approx(TIMES, abs=1e-14) and tracers["x"] == pytest.approx(0.5 + np.sin(6 * TIMES) / 6, abs=1e-3)


def test_a_tracer_that_circles_within_one_step(run):
    case = {"domain": {"unbounded": "plane"}, "fluid": {"viscosity": 1}, "tracers": [{"name": "dye", "points": [[2, 0]]}],
            "bodies": [{"name": "p", "position": [0, 0], "circle": {"radius": 1}, "support": "clamped", "slip": 1}],
            "time": {"end": 30, "max_step": 30}, "output": {"every": 2}}
    result = run(case, frames=True)
    tracers = rodfsi.load(result.folder).tracers
    assert result["dt"][1:].max() > 6
    assert tracers["x"] + 1j * tracers["y"] == pytest.approx(2 * np.exp(1j * tracers["t"] / 4), abs=0.03)


def test_the_frames_within_a_step_that_is_taken_in_parts(run):
    """A moment of 1/2 turns the rod at 3 radians in a unit of time, though such long parts lose a tenth of that."""
    spun = beam(start={}, end={"moment": 0.5}, stiffness={"axial": 1e6, "bending": 1e3})
    result = run(scene(spun, time={"end": 2, "step": 1}, every=0.1, shapes=3), frames=True)
    assert list(result["t"]) == [0, 1, 2]
    shapes = rodfsi.load(result.folder).shapes
    assert np.diff(np.radians(shapes["angle_degrees"][1::3])) == pytest.approx(np.full(20, 0.3), rel=0.15)


def test_a_frame_at_a_switch_shows_the_rod_before_it(run):
    bent = beam(spontaneous={"curvature": "if(t < 1, 2*s, -1)"}, stiffness={"axial": 1e6, "bending": 100})
    shapes = rodfsi.load(run(scene(bent, time={"end": 2}, every=1, shapes=5), frames=True).folder).shapes
    s = np.linspace(0, 1, 5)
    assert shapes["curvature"] == pytest.approx(np.concatenate([0 * s, 2 * s, 0 * s - 1]), abs=1e-4)
    assert shapes["bending_moment"] == pytest.approx(np.concatenate([-200 * s, 0 * s, 0 * s]), abs=1e-2)


def test_frames_around_a_switch_within_constant_steps_keep_to_the_shape(run):
    bent = beam(spontaneous={"curvature": "if(t < 1, 0, 0.1)"}, stiffness={"axial": 1e6, "bending": 1e4})
    shapes = rodfsi.load(run(scene(bent, time={"end": 2, "step": 0.25}, every=0.05, shapes=21), frames=True).folder).shapes
    turns = -np.radians(shapes["angle_degrees"][20::21])
    assert shapes["curvature"] == pytest.approx(np.repeat(turns, 21), abs=1e-3)


@pytest.mark.parametrize("taper, power", [(0.9, 4), (0.95, 3)])
def test_the_curvature_of_a_tapered_beam(run, taper, power):
    loaded = beam(stiffness={"axial": 1e6, "bending": f"(1 - {taper}*s)^{power}"}, end={"force": [0, -1e-4]})
    shapes = rodfsi.load(run(scene(loaded, time={"end": 1000}, every=1000, shapes=101), frames=True).folder).shapes
    s = np.linspace(0, 1, 101)
    known = 1e-4 * (1 - s) / (1 - taper * s)**power
    assert shapes["curvature"][-101:] == pytest.approx(known, abs=0.01 * known.max())


@pytest.mark.parametrize("width", [1, 0.4])
def test_the_curvature_at_the_tips_of_an_ellipse(run, width):
    ring = {"name": "r", "closed": True, "ellipse": {"center": [0, 0], "semi_axes": [2, width]}, "thickness": 0.02,
            "stiffness": {"axial": 5000, "bending": 1}}
    shapes = rodfsi.load(run({**PLANE, "rods": [ring], "output": {"shapes": 3}}, frames=True).folder).shapes
    assert shapes["curvature"][:3] == pytest.approx(-2 / width**2, rel=0.01)
