"""A result folder that an earlier version wrote still opens and resumes."""

import shutil

import numpy as np
import pytest

from support.frames import read_frame, series
from support.program import ROOT, Result, rodfsi, simulate

STORED = ROOT / "tests" / "fixtures" / "format-1"


@pytest.fixture
def folder(tmp_path):
    return shutil.copytree(STORED, tmp_path / "old")


def assert_whole(folder, end):
    result = Result(folder)
    assert result.summary["status"] == "completed"
    assert result["t"] == pytest.approx(np.arange(0, end + 1e-9, 0.01))
    fluid, rods = series(folder / "fluid.pvd"), series(folder / "rods.pvd")
    assert [t for t, _ in fluid] == [t for t, _ in rods] == pytest.approx(np.arange(0, end + 1e-9, 0.02))
    for (_, around), (_, inside) in zip(fluid, rods):
        assert read_frame(around).areas().sum() + read_frame(inside).areas().sum() == pytest.approx(2, rel=1e-4)


def test_it_opens_whole(folder):
    assert_whole(folder, 0.04)
    done = rodfsi("report", folder)
    assert done.returncode == 0, done.stderr
    assert (folder / "report.html").exists()


@pytest.mark.parametrize("case", [STORED.with_suffix(".yaml"), "case.yaml"], ids=["first case", "resolved case"])
def test_resume_extends_it(folder, case):
    extended = simulate(folder, folder / case, "--resume", "--set", "time.end=0.08", frames=True)
    assert "damaged" not in extended.stderr and not (folder / "previous-1").exists()
    assert (folder / "history.csv").read_bytes().startswith((STORED / "history.csv").read_bytes())
    assert_whole(folder, 0.08)
    # The rod relaxes slowly, so it keeps its speed across the joint.
    moves = np.diff(extended["a.end_y"])
    assert moves[4:] == pytest.approx(moves[3], rel=0.05)
