"""Signals that reach a whole group of processes, and pipes that close."""

import os
import signal
import subprocess

import pytest

from support.geometry import CHANNEL
from support.program import PROGRAM, write_case
from support.sweeps import DRAGGED, column, wait_until

SLOW_TO_READ = CHANNEL + "For k In {1:400000}\n  unused = k;\nEndFor\n"


def while_gmsh_reads(folder, *launcher):
    (folder / "a.geo").write_text(SLOW_TO_READ)
    case = write_case(folder / "a.yaml", {"domain": {"file": "a.geo"}, "fluid": {"viscosity": 1}, "time": {"end": 1}})
    process = subprocess.Popen([*launcher, PROGRAM, case, "-o", folder / "out"], start_new_session=True, text=True,
                               stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE)
    wait_until(lambda: subprocess.run(["pgrep", "-P", str(process.pid)], capture_output=True, check=False).stdout, "it has a child")
    return process


@pytest.mark.parametrize("stop", [signal.SIGTERM, signal.SIGHUP, signal.SIGINT])
def test_a_signal_to_the_group_is_an_interruption(tmp_path, stop):
    process = while_gmsh_reads(tmp_path)
    os.killpg(process.pid, stop)
    said = process.communicate()[1]
    assert process.returncode == 128 + stop and "Gmsh" not in said


def test_children_keep_nohup(tmp_path):
    process = while_gmsh_reads(tmp_path, "nohup")
    os.killpg(process.pid, signal.SIGHUP)
    said = process.communicate()[1]
    assert process.returncode == 0, said


def test_a_closed_pipe_does_not_end_a_sweep(tmp_path):
    reading, writing = os.pipe()
    os.close(reading)
    case = write_case(tmp_path / "a.yaml", {**DRAGGED, "parameters": {**DRAGGED["parameters"], "unused": 1}})
    command = [PROGRAM, "sweep", case, "--vary", "parameters.pull=1,2", "-o", tmp_path / "out"]
    assert subprocess.run(command, stdout=writing, stderr=writing, check=False).returncode == 0
    os.close(writing)
    assert column(tmp_path / "out", "status") == ["completed"] * 2
