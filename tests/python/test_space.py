"""The module with a case in three dimensions."""

import numpy as np
import pytest

import rodfsi
from support.space import CLAMPED, DRAG, FLUID, fibre, in_space, turn


def test_a_motor_is_steered_and_restored():
    rod = fibre(stiffness="rigid", start={**CLAMPED, "motor": {"speed": "speed", "axis": [1, 1, 0]}})
    simulation = rodfsi.Simulation({"parameters": {"speed": 1}, **in_space(DRAG, rod, time={"end": 3})})
    simulation.advance(1)
    saved = simulation.save()
    for speed in (2, -3):
        simulation.restore(saved)
        simulation.set_parameter("speed", speed)
        simulation.advance(1)
        assert simulation.centerline("rod", 3) == pytest.approx(np.outer([0, 0.5, 1], turn([1, 1, 0], 1 + speed)[:, 0]), abs=1e-6)


def test_the_flow_has_three_components():
    ball = {"name": "ball", "position": [0, 0, 0], "sphere": {"radius": 1}, "force": [0, 0, 6 * np.pi]}
    simulation = rodfsi.Simulation(in_space(FLUID, bodies=[ball]))
    simulation.step()
    flow = simulation.flow([[0, 0, 2]])
    assert [*flow.velocity[0], flow.pressure[0]] == pytest.approx([0, 0, 11 / 16, 3 / 8], abs=0.003)
    with pytest.raises(rodfsi.InputError, match="triples"):
        simulation.flow([[0, 2]])
