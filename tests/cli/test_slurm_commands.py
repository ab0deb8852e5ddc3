"""What a sweep says to Slurm, whose commands are scripts here. The long studies use a real one."""

import pytest

from support.program import rodfsi, write_case
from support.sweeps import DRAGGED, column


@pytest.fixture
def slurm(tmp_path, monkeypatch):
    """Defines commands, each of which first logs its call."""
    (tmp_path / "bin").mkdir()
    monkeypatch.setenv("PATH", str(tmp_path / "bin"))
    monkeypatch.chdir(tmp_path)

    def define(**scripts):
        for name, script in scripts.items():
            (tmp_path / "bin" / name).write_text(f'#!/bin/sh\nprintf "%s\\n" "{name} $*" >>{tmp_path}/calls\n{script}\n')
            (tmp_path / "bin" / name).chmod(0o755)

    define(sbatch="echo 7", squeue="", scontrol="", scancel="")
    write_case(tmp_path / "a.yaml", DRAGGED)
    return define


def submit(*options, expect=0):
    done = rodfsi("sweep", "a.yaml", "--vary", "parameters.pull=1,2", "-o", "out", "--slurm", "--", *options)
    assert done.returncode == expect, done.stderr
    return done.stdout + done.stderr


def calls(folder, name):
    return [line.split()[1:] for line in (folder / "calls").read_text().splitlines() if line.startswith(name)]


def test_all_commands_go_to_the_cluster_that_took_the_array(slurm, tmp_path):
    slurm(sbatch='echo "a plugin says 12"; echo "7;far"')
    assert "array 7 on cluster far" in submit("-M", "near,far")
    assert "--clusters=near" in calls(tmp_path, "scontrol")[0] and "--clusters=far" in calls(tmp_path, "sbatch")[1]
    slurm(squeue=f'case "$*" in *--clusters=far*) echo {tmp_path}/out/slurm/array-1.sh;; esac')
    assert "scancel --clusters=far 7" in submit(expect=2)

    slurm(squeue="", sbatch='case "$*" in *--dependency*) exit 1;; esac; echo "8;far"')
    submit("--clusters=far", expect=2)
    assert calls(tmp_path, "scancel") == [["--clusters=far", "8"]]


def test_a_queue_that_cannot_be_seen_is_not_taken_for_empty(slurm, tmp_path, monkeypatch):
    submit()
    slurm(squeue="exit 1")
    assert "squeue has failed" in submit(expect=2)
    monkeypatch.setenv("SQUEUE_PARTITION", "other")
    slurm(squeue=f'[ -n "$SQUEUE_PARTITION" ] || echo {tmp_path}/out/slurm/array-1.sh')
    assert "Slurm still has tasks" in submit(expect=2)
    assert len(calls(tmp_path, "sbatch")) == 2


def test_a_quiet_sbatch(slurm):
    slurm(sbatch='case " $* " in *" --quiet "* | *" -HQ "*) ;; *) echo 7;; esac')
    assert "array 7" in submit("--quiet")
    said = submit("-HQ", expect=2)
    assert "may be queued" in said and "nothing is queued" not in said


@pytest.mark.parametrize("number, done", [("0008", 8), ("0010", 10)])
def test_the_number_of_a_run_is_decimal(tmp_path, number, done):
    sweep = ["sweep", write_case(tmp_path / "a.yaml", DRAGGED), "--vary", "parameters.pull=1,2,3,4,5,6,7,8,9,10", "-o", tmp_path / "out"]
    assert rodfsi(*sweep, "--only", number, "-j", "09").returncode == 0
    assert rodfsi(*sweep, "--only", "0x8").returncode == 2
    rodfsi("sweep", tmp_path / "out", "--gather")
    assert column(tmp_path / "out", "status") == ["completed" if k == done else "pending" for k in range(1, 11)]
