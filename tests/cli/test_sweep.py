import json
import os
import signal
import subprocess
from pathlib import Path

import pytest

from support.program import CASES, PROGRAM, Result, changed, rodfsi, write_case
from support.sweeps import DRAGGED, column, speeds, table, wait_until

ENDLESS = ("--set", "time.end=1e7")
OUT = Path("out")


@pytest.fixture(autouse=True)
def in_own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_case(Path("case.yaml"), DRAGGED)


@pytest.fixture
def start():
    """Starts a sweep in its own process group, and leaves nothing running."""
    started = []

    def in_background(*arguments):
        started.append(subprocess.Popen([PROGRAM, "sweep", *arguments], stdout=subprocess.DEVNULL,
                                        stderr=subprocess.DEVNULL, start_new_session=True))
        return started[-1]

    yield in_background
    for process in started:
        if process.poll() is None:
            os.killpg(process.pid, signal.SIGKILL)
            process.wait()


def sweep(*arguments, expect=0):
    done = rodfsi("sweep", *arguments)
    assert done.returncode == expect, done.stderr
    return done


def pulls(values, *more):
    return ("case.yaml", "-o", "out", "--vary", f"parameters.pull={values}", *more)


def wait_for_checkpoints(*runs):
    wait_until(lambda: all((OUT / f"run-{run:04}" / "checkpoint.older").exists() for run in runs), "the runs step")


def workers_of(process):
    return [int(pid) for pid in subprocess.check_output(["pgrep", "--parent", str(process.pid)]).split()]


def test_a_sweep_file_runs_every_combination():
    Path("sub").mkdir()
    Path("sub/study.yaml").write_text("case: ../case.yaml\nvary:\n  parameters.pull: [1, 3]\n"
                                      "  parameters.drag: {from: 0.1, to: 10, count: 3, spacing: log}\n")
    done = sweep("sub/study.yaml")
    folder = Path("results/study")
    assert list(table(folder)[0]) == ["run", "parameters.pull", "parameters.drag", "status", "wall_seconds",
                                      "mean_dissipation", "rod.mean_velocity_x", "rod.mean_velocity_y"]
    assert column(folder, "run") == [f"run-000{k}" for k in range(1, 7)]
    assert column(folder, "parameters.drag") == ["0.1", "1", "10"] * 2
    assert speeds(folder) == [10, 1, 0.1, 30, 3, 0.3]
    assert [float(cell) for cell in column(folder, "mean_dissipation")] == pytest.approx([10, 1, 0.1, 90, 9, 0.9])
    assert "6 completed" in done.stdout and "run-0006" in (folder / "report.html").read_text()
    assert not list(folder.glob("*/*.pvd"))


def test_runs_share_no_temporary_folder():
    """Open MPI would make one, and a run that ends would remove it under a run that starts."""
    Path("no-folder").touch()
    done = rodfsi("sweep", *pulls("1,2"), env={**os.environ, "TMPDIR": str(Path("no-folder").resolve())})
    assert done.returncode == 0, done.stderr


def test_frames_are_written_when_the_case_asks():
    sweep(*pulls("1", "--set", "output.every=0.5"))
    assert (OUT / "run-0001" / "rods.pvd").exists()


def test_runs_keep_their_folders_and_are_not_redone():
    sweep(*pulls("2,4"))
    written = {file: file.stat().st_mtime_ns for file in OUT.glob("run-*/*")}
    sweep(*pulls("6,4.0"))
    assert column(OUT, "run") == ["run-0003", "run-0002"] and speeds(OUT) == [3, 2]
    sweep(*pulls("{from: 2, to: 6, count: 3}", "--vary", "parameters.drag=2,1"))
    assert column(OUT, "run") == [f"run-000{k}" for k in (1, 4, 2, 5, 3, 6)] and speeds(OUT) == [1, 2, 2, 4, 3, 6]
    assert written == {file: file.stat().st_mtime_ns for file in written}


def test_results_of_another_case_never_pass_as_current():
    sweep(*pulls("2,4"))
    write_case(Path("case.yaml"), changed(DRAGGED, {"parameters.drag": 4}))
    sweep(*pulls("2,4", "--gather"), expect=3)
    assert column(OUT, "status") == ["pending"] * 2 and column(OUT, "mean_dissipation") == [""] * 2
    assert "the case has changed for 2 runs" in sweep(*pulls("2,4")).stderr
    assert speeds(OUT) == [0.5, 1]
    assert Result(OUT / "run-0002/previous-1").summary["rods"]["rod"]["mean_velocity"][0] == pytest.approx(2)

    assert rodfsi("case.yaml", "-o", "out/run-0001").returncode == 0
    sweep("out", "--gather", expect=3)
    assert column(OUT, "status") == ["pending", "completed"]


def test_a_changed_geometry_file_is_a_changed_case():
    write_case(Path("case.yaml"), changed(DRAGGED, {"domain": {"file": "box.geo"}}))
    for size, unfinished in ((5, "1\n"), (5, ""), (6, "1\n")):
        corners = enumerate([(-size, -size), (size, -size), (size, size), (-size, size)], 1)
        lines = [f"Point({k}) = {{{x}, {y}, 0}};" for k, (x, y) in corners]
        lines += [f"Line({k}) = {{{k}, {k % 4 + 1}}};" for k in range(1, 5)]
        Path("box.geo").write_text("\n".join(lines) + "\nCurve Loop(1) = {1, 2, 3, 4};\nPlane Surface(1) = {1};\n")
        assert sweep(*pulls("1", "--prepare")).stdout == unfinished
        Path("box.geo").unlink()
        sweep("out")


def test_a_failed_run_does_not_stop_the_others():
    done = sweep("case.yaml", "-o", "out", "-j", "1", "--quiet", "--vary",
                 "rods.rod.load.force=[sqrt(0.6 - t), 0],[4, 0]", expect=3)
    failed, completed = table(OUT)
    assert (failed["status"], failed["rod.mean_velocity_x"]) == ("failed", "")
    assert (completed["status"], completed["rods.rod.load.force"]) == ("completed", "[4, 0]")
    assert "error: run-0001 (rods.rod.load.force = " in done.stderr and "not finite" in done.stderr


def test_a_run_that_cannot_write_is_exit_4():
    OUT.mkdir()
    (OUT / "run-0001").write_text("in the way")
    assert "cannot write" in sweep(*pulls("1,2"), expect=4).stderr
    assert column(OUT, "status") == ["failed", "completed"]


def test_a_killed_worker_is_a_failed_run(start):
    process = start("case.yaml", "-o", "out", "-j", "1", "--vary", "time.end=1e7,1")
    wait_for_checkpoints(1)
    os.kill(workers_of(process)[0], signal.SIGKILL)
    assert process.wait() == 3
    assert column(OUT, "status") == ["failed", "completed"]
    assert "signal 9" in Result(OUT / "run-0001").summary["message"]


@pytest.mark.parametrize("send, number", [(os.killpg, signal.SIGINT), (os.kill, signal.SIGTERM)])
def test_a_signal_stops_the_runs_and_the_next_sweep_resumes_them(start, send, number):
    arguments = pulls("1,2,3", "-j", "2", *ENDLESS)
    process = start(*arguments)
    wait_for_checkpoints(1, 2)
    workers = workers_of(process)
    assert "another rodfsi is running" in sweep(*arguments, expect=2).stderr
    send(process.pid, number)
    assert process.wait() == 128 + number
    assert len(workers) == 2 and not any(Path(f"/proc/{pid}").exists() for pid in workers)
    assert column(OUT, "status") == ["interrupted", "interrupted", "pending"]

    first = OUT / "run-0001"
    size = (first / "history.csv").stat().st_size
    start(*arguments)
    wait_until(lambda: (first / "history.csv").stat().st_size > size, "the run goes on")
    assert not (first / "previous-1").exists()


def test_the_runs_end_with_a_killed_sweep(start):
    process = start(*pulls("1", *ENDLESS))
    wait_for_checkpoints(1)
    process.kill()
    wait_until(lambda: Result(OUT / "run-0001").summary["status"] == "interrupted", "the run stops")


def test_single_runs_work_side_by_side_but_keep_a_sweep_out(start):
    arguments = pulls("1,2,3", *ENDLESS)
    first, _ = start(*arguments, "--only", "1"), start(*arguments, "--only", "2")
    wait_for_checkpoints(1, 2)
    for refused in (("out",), ("out", "--only", "2"), pulls("7", "--only", "4")):
        assert "another rodfsi is running" in sweep(*refused, expect=2).stderr
    first.kill()
    first.wait()
    sweep("out", "--gather", expect=3)
    assert column(OUT, "status") == ["interrupted", "running", "pending"]


def test_prepared_runs_use_the_case_as_it_was():
    assert sweep(*pulls("2,4", "--prepare")).stdout == "1\n2\n"
    Path("case.yaml").write_text("broken: [")
    sweep("out", "--only", "2")
    assert sweep("out", "--prepare").stdout == "1\n"
    assert "has no run 3" in sweep("out", "--only", "3", expect=2).stderr
    sweep("out", "--only", "1")
    sweep("out", "--gather")
    assert speeds(OUT) == [1, 2]


def test_a_damaged_plan_or_copy_of_the_case_is_refused():
    sweep(*pulls("2", "--prepare"))
    write_case(OUT / ".sweep/case.yaml", changed(DRAGGED, {"parameters.drag": 4}))
    assert "changed since the plan" in sweep("out", "--only", "1", expect=2).stderr
    sweep(*pulls("2"))
    assert speeds(OUT) == [1]
    (OUT / ".sweep/plan.json").write_text("{}")
    assert "is damaged" in sweep(*pulls("2"), expect=2).stderr


def test_users_text_stays_text():
    name = '=<b>&"x, y'
    sweep("case.yaml", "-o", "out", "--vary", "rods.0.name=plain," + json.dumps(name))
    plain, odd = table(OUT)
    assert odd["rods.0.name"] == "'" + name and odd["plain.mean_velocity_x"] == ""
    assert float(odd[f"'{name}.mean_velocity_x"]) == pytest.approx(0.5) == float(plain["plain.mean_velocity_x"])


@pytest.mark.parametrize("vary, message", [
    ("{parameters.drag: [1, -1]}", "(with parameters.drag = -1)"),
    ("{rods.rod.length: [1, -1]}", "s.yaml:2:29: 'length' of rod 'rod': -1 is out of range"),
    ("{time.ennd: [1]}", "s.yaml:2:20: unknown key 'ennd' in 'time'; did you mean 'end'?"),
    ("{time.end: {from: 1, to: 2, cont: 3}}", "did you mean 'count'?"),
    ("{time.end: {from: 0, to: 2, count: 3, spacing: log}}", "log spacing cannot reach or cross 0"),
    ("{time.end: 3}", "this is no list"),
    ("{time.end: []}", "the list is empty"),
    ("{time.end: [1, 1.0]}", "'1' comes twice"),
    ("{output.directory: [a]}", "names its runs' folders itself"),
    ("{a: &r {from: 1, to: 2, count: 400}, b: *r}", "160000 combinations, more than the limit of 100000"),
    ("", "nothing is varied"),
])
def test_mistakes_in_a_sweep_file_start_no_run(vary, message):
    Path("s.yaml").write_text(f"case: case.yaml\nvary: {vary}\n")
    assert message in sweep("s.yaml", expect=2).stderr
    assert not Path("results").exists()


@pytest.mark.parametrize("arguments, message", [
    (("case.yaml", "--vary", "time.end"), "write KEY=A,B,C"),
    (("case.yaml", "--vary", "time.end=1,-1"), "--vary 'time.end=1,-1': 'time.end': -1 is out of range"),
    (pulls("1", "--vary", "parameters.pull=2"), "varied twice"),
    (pulls("1", "--set", "parameters.pull=2"), "--set also gives this key"),
    (pulls("1", "--slurm", "--gather"), "excludes"),
    (pulls("1", "--", "--time=1"), "add --slurm"),
    ((".",), "holds no sweep"),
])
def test_mistakes_in_options(arguments, message):
    assert message in sweep(*arguments, expect=2).stderr
    assert os.listdir() == ["case.yaml"]


def test_other_files_are_not_replaced():
    OUT.mkdir()
    for name, message in (("sweep.csv", "your own"), ("summary.json", "a single run")):
        (OUT / name).write_text("mine")
        assert message in sweep(*pulls("1"), expect=2).stderr
        assert (OUT / name).read_text() == "mine"


def test_slurm_without_sbatch():
    done = rodfsi("sweep", *pulls("1", "--slurm"), env={**os.environ, "PATH": "/nonexistent"})
    assert done.returncode == 2 and "cannot start 'sbatch'" in done.stderr


def test_the_shipped_sweep_is_valid_and_is_not_taken_for_a_case():
    assert len(sweep(CASES / "power-index-sweep.yaml", "--prepare").stdout.split()) == 8
    done = rodfsi(CASES / "power-index-sweep.yaml")
    assert done.returncode == 2 and "run 'rodfsi sweep" in done.stderr
