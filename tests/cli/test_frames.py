"""Frames and tables fall on the multiples of `output.every`, between the steps."""

import numpy as np
import pytest

import rodfsi
from support.answers import SHAKEN
from support.frames import read_frame, series
from support.program import changed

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
