"""No command deletes, cuts or replaces a file that rodfsi did not write, or that has been changed since."""

import json
import re
import shutil
import subprocess

import pytest

from support.geometry import CHANNEL
from support.interruptions import contents
from support.program import CASES, PROGRAM, ROOT, Result, changed, fault, rodfsi, sets, simulate, write_case
from support.small_cases import ROD
from support.sweeps import DRAGGED, column, wait_until

PULLED = changed(DRAGGED, {"tables.f.file": "f.csv", "rods.0.load.force": ["pull*f(t)", 0], "output.results.U": "mean(rod.velocity_x)"})
EVERYTHING = {
    "domain": {"file": "a.geo", "boundaries": {"inlet": "open", "outlet": "open"}},
    "fluid": {"viscosity": 1, "element": "p1-p1"},
    "mesh": {"near": 0.1, "far": 0.8},
    "rods": [changed(ROD, {"position": [1, -0.5], "spontaneous": None, "waveform.file": "beat.csv", "elements": 4})],
    "bodies": [{"name": "b", "position": [5, 0], "circle": {"radius": 0.3}}],
    "tracers": [{"name": "dye", "points": [[3, 0]]}],
    "time": {"end": 0.002, "step": 0.001},
    "output": {"every": 0.001, "shapes": 3, "results": {"x": "last(b.x)"}}}
GOAL = {"case": "small.yaml", "maximize": "U", "vary": {"parameters.pull": {"from": 1, "to": 2}}, "max_runs": 3}

RUN = ["whole.yaml", "-o", "out", "--threads", "1"]
SMALL = ["small.yaml", "-o", "out"]
SWEEP = ["sweep", "small.yaml", "--vary", "parameters.pull=1,2", "-o", "out"]
# What makes a folder, and what may follow it.
COMMANDS = {
    "run": (SMALL, SMALL),
    "overwrite": (RUN + ["--overwrite"], RUN + ["--overwrite"]),
    "resume": (RUN + ["--resume"], RUN + ["--resume", *sets("time.end=0.003")]),
    "report": (SMALL, ["report", "out", *sets("output.results.V=2*U")]),
    "sweep": (SWEEP, SWEEP + sets("time.end=2")),
    "gather": (SWEEP, ["report", "out", *sets("output.results.V=2*U")]),
    "slurm": (SWEEP + ["--slurm"], SWEEP + ["--slurm", *sets("time.end=2")]),
    "converge": (["converge", "small.yaml", "-o", "out"], ["converge", "small.yaml", "-o", "out", *sets("parameters.pull=2")]),
    "optimize": (["optimize", "goal.yaml", "-o", "out"], ["optimize", "goal.yaml", "-o", "out", *sets("time.end=2")]),
}


@pytest.fixture
def place(tmp_path, monkeypatch):
    for command in ("sbatch", "squeue", "scontrol"):
        (tmp_path / command).write_text("#!/bin/sh\necho 1\n")
        (tmp_path / command).chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path), prepend=":")
    (tmp_path / "a.geo").write_text(CHANNEL)
    (tmp_path / "f.csv").write_text("0,1\n9,1\n")
    shutil.copy(CASES / "measured-beat.csv", tmp_path / "beat.csv")
    for name, case in {"whole": EVERYTHING, "small": PULLED, "goal": GOAL}.items():
        write_case(tmp_path / f"{name}.yaml", case)
    return tmp_path


def one_of_each_kind(folder):
    names = {re.sub(r"\d+|^(base|time|rod)[^/]*/", "", name): name for name in sorted(contents(folder), reverse=True)}
    return [name for name in names.values() if not name.endswith("lock")]


def assert_kept(place, command, files):
    for name, text in files.items():
        (place / "out" / name).parent.mkdir(parents=True, exist_ok=True)
        (place / "out" / name).write_bytes(text)
    done = rodfsi(*command, "--quiet", cwd=place) if command[0] != "report" else rodfsi(*command, cwd=place)
    assert done.returncode in (0, 2, 3), done.stderr
    after = {str(path.relative_to(place / "out")): path.read_bytes() for path in (place / "out").rglob("*") if path.is_file()}
    for name, text in files.items():
        assert text in after.values(), f"{name} is lost: {done.stderr}"
        assert after.get(name) == text or "previous-" in done.stderr, f"{name} has moved without a word"
    return done.returncode


@pytest.mark.parametrize("name", ["run", "overwrite", "sweep", "slurm", "converge", "optimize"])
def test_a_file_under_any_name_that_a_command_writes_stays_whole(place, name):
    command = COMMANDS[name][0]
    assert rodfsi(*command, cwd=place).returncode in (0, 3)
    files = one_of_each_kind(place / "out")
    assert len(files) > 3
    for file in [*files, ".manifest"]:
        shutil.rmtree(place / "out")
        assert_kept(place, command, {file: b"run,t,mine\n1,2,3\n"})


@pytest.mark.parametrize("name", COMMANDS)
def test_a_file_that_was_changed_since_stays_whole(place, name):
    first, second = COMMANDS[name]
    assert rodfsi(*first, cwd=place).returncode in (0, 3)
    made = contents(shutil.copytree(place / "out", place / "made"))
    # A checkpoint with a byte more is only a damaged one.
    added = {file: b"mine" if "checkpoint" in file else made[file] + b"\n" for file in one_of_each_kind(place / "out")}
    # A command may stop at one that it reads, so each of those has its own turn.
    read = [file for file in added if re.search(r"case.yaml$|checkpoint$|history|summary|^\.[a-z]+/", file)]
    others = {file: text for file, text in added.items() if file not in read}
    statuses = []
    for files in [others, {file: file.encode() for file in others}, *({file: added[file]} for file in read)]:
        shutil.rmtree(place / "out")
        shutil.copytree(place / "made", place / "out")
        statuses.append(assert_kept(place, second, files))
    assert set(statuses) != {2}


def test_a_picture_replaces_only_an_unchanged_picture_of_ours(place):
    draw = ["check", "small.yaml", "--svg", "a.svg"]
    assert [rodfsi(*draw, *sets(f"rods.0.length={length}"), cwd=place).returncode for length in (1, 2)] == [0, 0]
    for text in ((place / "a.svg").read_text().replace("<svg", "<svg id='mine'"), "<svg/>"):
        (place / "a.svg").write_text(text)
        assert rodfsi(*draw, cwd=place).returncode == 2 and (place / "a.svg").read_text() == text


def test_an_input_with_the_name_of_a_result_stays_where_it_is(place):
    (place / "f.csv").rename(place / "shapes.csv")
    arguments = ["small.yaml", "-o", ".", *sets("tables.f.file=shapes.csv")]
    assert [rodfsi(*arguments, *more, cwd=place).returncode for more in ([], [], ["--overwrite"])] == [0, 0, 0]
    done = rodfsi(*arguments, *sets("output.shapes=3"), cwd=place)
    assert done.returncode == 2 and "your own" in done.stderr and (place / "shapes.csv").read_text() == "0,1\n9,1\n"


@pytest.mark.parametrize("name", ["tracers.csv", "shapes.csv"])
@pytest.mark.parametrize("save", [lambda text: text.replace(b"\n", b"\r\n"), lambda text: re.sub(rb"(\.\d{6})\d+", rb"\1", text)],
                         ids=["longer", "shorter"])
def test_a_resume_keeps_a_table_that_was_saved_again(tmp_path, name, save):
    case = fault("files/resume-resaved-tables")
    folder = simulate(tmp_path / "out", case, *sets("time.end=0.4"), frames=True).folder
    saved = save((folder / name).read_bytes())
    (folder / name).write_bytes(saved)
    done = simulate(folder, case, "--resume", *sets("time.end=0.8"), frames=True)
    assert "previous-1" in done.stderr and (folder / "previous-1" / name).read_bytes() == saved
    unbroken = simulate(tmp_path / "new", case, *sets("time.end=0.8"), frames=True).folder
    assert (folder / name).read_bytes() == (unbroken / name).read_bytes()


@pytest.mark.parametrize("is_old", [False, True], ids=["with a manifest", "without"])
def test_an_earlier_run_keeps_the_case_that_made_it(tmp_path, is_old):
    first = simulate(tmp_path / "m", fault("files/edited-case-mislabels-earlier-run"))
    speed, case = first.summary["results"]["U"], first.folder / "case.yaml"
    for hidden in first.folder.glob(".[mc]*") if is_old else []:
        hidden.unlink()
    edited = case.read_text().replace("a: 2", "a: 5")
    case.write_text(edited)
    assert rodfsi(case).returncode == 0
    earlier, later = Result(tmp_path / "m" / "previous-1"), Result(tmp_path / "m")
    assert (earlier.resolved["parameters"]["a"], earlier.summary["results"]["U"]) == (2, speed)
    assert later.resolved["parameters"]["a"] == 5 and edited.encode() in contents(later.folder).values()


def test_converge_works_from_one_copy_of_the_case_and_its_files(place):
    command = [PROGRAM, "converge", "small.yaml", "-o", "out", *sets("time.step=1e-3")]
    inputs = {file: file.read_bytes() for file in (place / "small.yaml", place / "f.csv")}
    is_edited_in_time = False
    while not is_edited_in_time:  # so that no clock decides
        shutil.rmtree(place / "out", ignore_errors=True)
        for file, content in inputs.items():
            file.write_bytes(content)
        with subprocess.Popen(command, cwd=place, stdout=subprocess.DEVNULL) as study:
            wait_until((place / "out" / "base").exists, "the first run starts")
            write_case(place / "small.yaml", changed(PULLED, {"parameters.pull": 3}))
            (place / "f.csv").write_text("0,5\n9,5\n")
            is_edited_in_time = not (place / "out" / "converge.json").exists()
    speeds = [json.loads(file.read_text())["results"]["U"] for file in (place / "out").glob("*/summary.json")]
    assert study.returncode == 0 and len(speeds) > 2 and speeds == pytest.approx([0.5] * len(speeds))


def test_added_results_survive_a_resume(place):
    simulate(place / "out", place / "small.yaml")
    assert rodfsi("report", place / "out", *sets("output.results.far=last(rod.start_x)")).returncode == 0
    for end in (1, 2, 3):
        resumed = simulate(place / "out", place / "small.yaml", "--resume", *sets(f"time.end={end}"))
        assert resumed.summary["results"]["far"] == pytest.approx(end / 2)


def test_added_results_survive_a_repeated_and_a_longer_sweep(place):
    assert rodfsi(*SWEEP, cwd=place).returncode == 0
    assert rodfsi("report", "out", *sets("output.results.V=2*U"), cwd=place).returncode == 0
    for values in ([1, 2], [1, 2, 3]):
        assert rodfsi(*SWEEP[:3], f"parameters.pull={str(values)[1:-1]}", "-o", "out", cwd=place).returncode == 0
        assert [float(cell) for cell in column(place / "out", "V")] == pytest.approx(values)


@pytest.mark.parametrize("name", ["format-1", "format-3", "manifest-1"])
@pytest.mark.parametrize("arguments", [[], ["--overwrite"], ["--resume"]])
def test_in_a_stored_folder_only_what_was_changed_is_kept(tmp_path, name, arguments):
    folder = shutil.copytree(ROOT / "tests" / "fixtures" / name, tmp_path / "old")
    case = shutil.copy(ROOT / "tests" / "fixtures" / "format-1.yaml", tmp_path)
    mine = {"history.csv": (folder / "history.csv").read_bytes().replace(b"\n", b"\r\n"), "report.html": b"<p>mine</p>"}
    for file, text in mine.items():
        (folder / file).write_bytes(text)
    done = rodfsi(case, "-o", folder, *arguments)
    assert done.returncode == 0 and set(mine.values()) <= set(contents(folder).values()), done.stderr
    assert arguments != ["--overwrite"] or set(contents(folder / "previous-1")) == set(mine)
