"""Long runs in three dimensions."""

import numpy as np

from support.space import CLAMPED, DRAG, fibre, in_space, triple, turn


def test_ten_thousand_turns_leave_no_drift(run, compare):
    rod = fibre(elements=2, stiffness="rigid", start={**CLAMPED, "motor": {"speed": "2*pi", "axis": [1, 2, 3]}})
    tip = triple(run(in_space(DRAG, rod, time={"end": 10_000.25})), "rod.end")[-1]
    compare("the tip's error after 10,000 turns", np.linalg.norm(tip - turn([1, 2, 3], np.pi / 2)[:, 0]), 0, within=1e-6)
