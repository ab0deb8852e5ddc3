import pytest

from support.program import changed
from support.small_cases import DRAG


def test_a_force_that_grows_without_bound_ends_the_run_at_its_pole(run):
    runaway = {"rods.0.spontaneous": None, "rods.0.load": {"force": ["1e-3/(0.3 - t)^2", 0]}, "time.step": None}
    summary = run(changed(DRAG, runaway), expect=3).summary
    assert "the step has shrunk to" in summary["message"] and "'worm'" in summary["message"]
    assert summary["time"] == pytest.approx(0.3, abs=1e-3)
