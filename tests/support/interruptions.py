"""Stops runs at chosen moments, and compares result folders."""

import contextlib
import os
import random
import shutil
import signal
import subprocess
import tempfile
import time
from pathlib import Path
from typing import Callable, Iterator, Union

from support.program import PROGRAM, Case, Result, simulate, write_case

SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGKILL)


def contents(folder: Path) -> dict[str, bytes]:
    files = (path for path in folder.rglob("*") if path.is_file() and path.name not in (".lock", ".manifest"))
    return {str(path.relative_to(folder)): path.read_bytes() for path in files}


def assert_same_results(folder: Path, expected: Path) -> None:
    """Byte for byte, in every file that holds no wall time."""
    ours, theirs = contents(folder), contents(expected)
    for files in (ours, theirs):  # the first line holds the name of the case's file
        files["snapshots.jsonl"] = files["snapshots.jsonl"].partition(b"\n")[2]
    timed = {"summary.json", "report.html", "checkpoint", "checkpoint.older"}
    assert [name for name in sorted({*ours, *theirs}) if Path(name).name not in timed and ours.get(name) != theirs.get(name)] == []
    for key in ("status", "steps", "remeshes", "mean_dissipation", "rods", "warnings"):
        assert Result(folder).summary[key] == Result(expected).summary[key], key


def run_command(case: Path, folder: Path, *arguments: str) -> list[Union[str, Path]]:
    return [PROGRAM, case, "-o", folder, "--quiet", "--threads", "1", *arguments]


def has_written(folder: Path, history_bytes: int) -> Callable[[], bool]:
    def is_due() -> bool:
        try:
            return (folder / "history.csv").stat().st_size >= history_bytes
        except FileNotFoundError:  # not yet written, or just moved to the earlier runs
            return False

    return is_due


@contextlib.contextmanager
def started(command: list[Union[str, Path]], is_due: Callable[[], bool]) -> Iterator["subprocess.Popen[str]"]:
    """A process for which the condition has come true, unless it has ended first."""
    # A shell has what it runs in the background ignore SIGINT.
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True, start_new_session=True,
                          preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)) as process:
        try:
            while process.poll() is None and not is_due():
                time.sleep(0.001)
            yield process
        finally:
            process.kill()


def interrupt(command: list[Union[str, Path]], folder: Path, is_due: Callable[[], bool], stop: int, whole_group: bool = False) -> str:
    """Returns its messages. If it gets to its end before the signal, the folder is put back for another try, so no clock decides."""
    with tempfile.TemporaryDirectory() as scratch:
        before = shutil.copytree(folder, Path(scratch) / "before") if folder.exists() else None
        for _ in range(100):
            with started(command, is_due) as process:
                if process.poll() is None:
                    (os.killpg if whole_group else os.kill)(process.pid, stop)
                messages = process.communicate()[1]
            if process.returncode != 0:
                assert process.returncode in (-stop, 128 + stop), messages
                return messages
            shutil.rmtree(folder)
            if before:
                shutil.copytree(before, folder)
    raise AssertionError("the command never gets to the moment at which it is to be stopped")


def kill_and_resume(parent: Path, case: Case, kills: int, seed: int) -> Result:
    """Requires that a run which is stopped again and again ends like an unbroken one, and returns that."""
    file = write_case(parent / "killed.yaml", case)
    unbroken = simulate(parent / "unbroken", file, frames=True)
    size = (unbroken.folder / "history.csv").stat().st_size
    folder = parent / "killed"
    chance = random.Random(seed)
    for k in range(kills):
        stop = SIGNALS[(k + 2) % 3]
        # Moments count in bytes of history, so that they spread over the run on any machine.
        moment = int(0.8 * size * (k + chance.random()) / kills) if k > 0 else 0
        assert "damaged" not in interrupt(run_command(file, folder, "--resume"), folder, has_written(folder, moment), stop)
    assert "damaged" not in simulate(folder, file, "--resume", frames=True).stderr
    # A kill before the first checkpoint leaves a few rows, which the next start keeps like any earlier run.
    for shelf in folder.glob("previous-*"):
        assert not (shelf / "checkpoint").exists()
        shelf.rename(parent / shelf.name)
    assert_same_results(folder, unbroken.folder)
    return unbroken
