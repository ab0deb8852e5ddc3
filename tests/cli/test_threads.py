"""Threads change no result, and the quick commands start nothing that they do not need."""

import os

import pytest

from support.interruptions import assert_same_results
from support.program import CASES, Result, changed, rodfsi, shipped, write_case

# Large enough for the loops to be shared out.
CARPET = changed(shipped("cilia-carpet"), {"parameters.count": 12, "time": {"end": 0.008, "step": 0.002}, "output.every": 0.002})
THINNING = changed(shipped("carreau-swimmer"), {"time.end": 0.03, "output.every": 0.01, "mesh.remesh": "every-step"})


@pytest.mark.parametrize("case", [CARPET, THINNING], ids=["carpet", "thinning"])
def test_the_number_of_threads_changes_no_byte(tmp_path, case):
    file = write_case(tmp_path / "case.yaml", case)
    for threads in ("1", "2", "64"):
        done = rodfsi(file, "-o", tmp_path / threads, "--quiet", "--threads", threads)
        assert (done.returncode, done.stderr) == (0, "")
    assert Result(tmp_path / "1")["triangles"][0] > 4000
    assert_same_results(tmp_path / "2", tmp_path / "1")
    assert_same_results(tmp_path / "64", tmp_path / "1")


def test_help_and_check_start_no_mpi(tmp_path):
    broken_mpi = {**os.environ, "OMPI_MCA_pml": "none-such"}
    assert rodfsi("--help", env=broken_mpi).returncode == 0
    assert rodfsi("check", CASES / "swimmer.yaml", env=broken_mpi).returncode == 0
    assert rodfsi(CASES / "swimmer.yaml", "-o", tmp_path / "out", env=broken_mpi).returncode != 0
