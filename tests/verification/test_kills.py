"""Resuming repeats an unbroken run byte for byte, whatever the solver remembers between steps."""

import pytest

from support.interruptions import kill_and_resume
from support.program import changed
from support.small_cases import FLOW


def test_twenty_kills_of_an_adaptive_flow_with_remeshing_and_contact(tmp_path):
    sinking = {
        "fluid.element": "p2-p1",
        "rods.0.position": [0.5, 0.3],
        "rods.0.angle_degrees": -8,
        "rods.0.stiffness.bending": 0.5,
        "rods.0.load": {"force": [0, -40]},
        "contact": {"gap": 0.05},
        "time": {"end": 1.5, "tolerance": 1e-5},
        "output.every": 0.1,
    }
    unbroken = kill_and_resume(tmp_path, changed(FLOW, sinking), kills=20, seed=3)
    assert unbroken.summary["remeshes"] > 0
    assert "contact first acts" in unbroken.stderr


THINNING = {"model": "carreau-yasuda", "zero_shear": 1, "time_constant": 1, "power_index": 0.7}


@pytest.mark.parametrize(
    "changes",
    [
        {"time.scheme": "semi-implicit", "fluid.viscosity": THINNING},
        {"time.scheme": "pseudo-implicit", "solver.coupling": "reduced"},
        {"time.scheme": "explicit", "rods.0.stiffness": {"axial": 0.5, "bending": 1e-4}, "rods.0.integration": "full"},
    ],
    ids=lambda changes: changes["time.scheme"],
)
def test_kills_with_the_other_schemes(tmp_path, changes):
    kill_and_resume(tmp_path, changed(FLOW, {"time.end": 1, "output.every": 0.1, **changes}), kills=4, seed=4)
