"""Runs and sweeps against a real Slurm."""

import re
import shlex
import shutil

import pytest

from support.program import PROGRAM, Result, rodfsi, write_case
from support.slurm import local_cluster, name_is_loopback, slurm
from support.small_cases import FLOW
from support.sweeps import DRAGGED, column, speeds, wait_until

pytestmark = pytest.mark.skipif(not name_is_loopback(), reason="Slurm would listen beyond 127.0.0.1")


@pytest.fixture(scope="module", autouse=True)
def cluster():
    with local_cluster(array_size=3, job_count=40):
        yield


def submit(folder, vary, *more, expect=0):
    case = write_case(folder.parent / "case.yaml", DRAGGED)
    done = rodfsi("sweep", case, "-o", folder, "--vary", vary, "--slurm", *more)
    assert done.returncode == expect, done.stderr
    return done


def jobs_of(done):
    """The arrays, then the job that gathers."""
    arrays, gather = re.search(r"arrays? ([\d, ]+)\.\nJob (\d+)", done.stdout).groups()
    return [*arrays.split(", "), gather]


def wait_for_the_queue():
    wait_until(lambda: not slurm("squeue", "--noheader"), "the queue is empty")


def test_arrays_keep_to_the_size_limit_and_a_last_job_gathers(tmp_path):
    folder = tmp_path / "it's $(a) 100%j"
    jobs = jobs_of(submit(folder, "parameters.pull=2,4,6,8", "-j", "2", "--", "--hold", "--time=7", "--comment=a b"))
    assert len(jobs) == 3
    for job in jobs:
        shown = slurm("scontrol", "show", "job", job)
        assert "TimeLimit=00:07:00" in shown and "Comment=a b" in shown
    assert "ArrayTaskThrottle=2" in slurm("scontrol", "show", "job", jobs[0])
    assert f"scancel {jobs[0]} {jobs[1]}" in submit(folder, "parameters.pull=2", expect=2).stderr
    assert column(folder, "status") == ["pending"] * 4
    assert rodfsi("sweep", shutil.copytree(folder, tmp_path / "copy"), "--prepare").returncode == 0
    slurm("scontrol", "release", ",".join(jobs))
    wait_for_the_queue()
    assert speeds(folder) == [1, 2, 3, 4] and "run-0004" in (folder / "report.html").read_text()
    assert len(list(folder.glob("slurm/*.log"))) == 5

    assert "Submitted 1 run " in submit(folder, "parameters.pull=10,2,4,6,8").stdout
    wait_for_the_queue()
    assert speeds(folder) == [5, 1, 2, 3, 4]
    assert "5 completed" in submit(folder, "parameters.pull=10,2,4,6,8").stdout


def test_a_backslash_in_the_folders_name_and_a_quiet_sbatch(tmp_path):
    folder = tmp_path / "a\\b 100%j"
    submit(folder, "parameters.pull=2,4", "--", "--quiet")
    wait_for_the_queue()
    assert speeds(folder) == [1, 2] and len(list(folder.glob("slurm/*[0-9].log"))) == 3


def test_a_failed_task_is_in_the_table(tmp_path):
    submit(tmp_path / "out", "rods.rod.load.force=[sqrt(0.6 - t), 0],[4, 0]")
    wait_for_the_queue()
    assert column(tmp_path / "out", "status") == ["failed", "completed"]


def test_a_requeued_task_goes_on_from_its_checkpoint(tmp_path):
    folder, steps = tmp_path / "out", 20_000
    run = folder / "run-0001"
    array, _ = jobs_of(submit(folder, f"time.step={1 / steps}"))
    wait_until((run / "checkpoint.older").exists, "the task steps")
    slurm("scontrol", "requeue", f"{array}_0")
    wait_for_the_queue()
    assert "interrupted" in (folder / "slurm" / f"{array}_0.log").read_text()
    assert speeds(folder) == [0.5] and not (run / "previous-1").exists()
    assert len(set(Result(run)["t"])) == len(Result(run)["t"]) == steps + 1


@pytest.mark.parametrize("launch", ["srun {}", "srun --mpi=pmi2 {}", "salloc {}", "salloc srun {}", "sbatch --wait --wrap '{}'",
                                    "sbatch --wait --wrap 'srun {}'"])
def test_a_case_runs_under_every_launcher(tmp_path, monkeypatch, run, launch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "rodfsi").symlink_to(PROGRAM)
    write_case(tmp_path / "a.yaml", FLOW)
    slurm(*shlex.split(launch.format("./rodfsi a.yaml -o out")))
    assert list(Result(tmp_path / "out")["worm.end_y"]) == list(run(FLOW)["worm.end_y"])


def test_a_task_does_several_runs_and_goes_on_after_a_failed_one(tmp_path):
    done = submit(tmp_path / "out", "rods.rod.load.force=[sqrt(0.6 - t), 0],[4, 0],[6, 0]", "--runs-per-task", "2")
    wait_for_the_queue()
    assert "up to 2 runs" in done.stdout and len(list(tmp_path.glob("out/slurm/*_*.log"))) == 2
    assert column(tmp_path / "out", "status") == ["failed", "completed", "completed"]


def test_a_sweep_may_have_more_runs_than_the_cluster_takes_jobs(tmp_path):
    submit(tmp_path / "out", "parameters.pull=" + ",".join(str(2 * k) for k in range(1, 61)))
    wait_for_the_queue()
    assert speeds(tmp_path / "out") == list(range(1, 61))


@pytest.mark.parametrize("option, message", [("--partition=none", "invalid partition"), ("--array=1-2", "remove")])
def test_a_bad_option_queues_nothing(tmp_path, option, message):
    assert message in submit(tmp_path / "out", "parameters.pull=1", "--", option, expect=2).stderr
    assert not slurm("squeue", "--noheader")
