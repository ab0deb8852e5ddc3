"""What other machines bring: a scheduler's variables, inherited options, tight limits and network disks."""

import fcntl
import os
import re
import resource
import subprocess

import meshio
import numpy as np
import pytest

from support.frames import read_frame, series
from support.program import CASES, PROGRAM, Result, changed, rodfsi, write_case
from support.small_cases import DRAG, FLOW

THINNING = {"model": "carreau-yasuda", "zero_shear": 1, "infinite_shear": 0.01, "time_constant": 3, "power_index": 0.5}


def traced(tmp_path, case, *options):
    done = subprocess.run(["strace", "-y", "-o", "calls", *options, PROGRAM, write_case(tmp_path / "a.yaml", case), "-q", "-o", "out"],
                          cwd=tmp_path, capture_output=True, text=True, check=False)
    return done, (tmp_path / "calls").read_text()


def test_it_runs_among_the_variables_of_srun(run, monkeypatch):
    alone = run(FLOW)
    for name, value in {"JOBID": "1", "JOB_ID": "1", "NODELIST": "a", "STEP_ID": "0", "STEPID": "0", "NTASKS": "1"}.items():
        monkeypatch.setenv(f"SLURM_{name}", value)
    assert list(run(FLOW)["worm.end_y"]) == list(alone["worm.end_y"])


@pytest.mark.parametrize("options", ["-snes_type ksponly", "-snes_max_it 0 -snes_convergence_test skip", "-ksp_max_it 2",
                                     "-ksp_rtol 0.9 -snes_type ksponly", "-snes_atol 1e30", "-snes_stol 1e30"])
def test_inherited_petsc_options_are_recorded_and_give_no_wrong_number(run, monkeypatch, options):
    case = changed(FLOW, {"fluid.viscosity": THINNING})
    plain = run(case)
    monkeypatch.setenv("PETSC_OPTIONS", options)
    steered = run(case)
    assert plain.summary["petsc_options"] == []
    assert sorted(" ".join(steered.summary["petsc_options"]).split()) == sorted(options.split())
    assert "PETSC_OPTIONS" in steered.stderr and "PETSC_OPTIONS" in steered.summary["warnings"][0]
    assert steered["dissipation"][1:] == pytest.approx(plain["dissipation"][1:], rel=1e-3)


def test_the_home_folder_is_neither_obeyed_nor_written(tmp_path):
    home = tmp_path / "home"
    home.mkdir()
    for file in (home / ".petscrc", tmp_path / ".petscrc", tmp_path / "petscrc"):
        file.write_text("-snes_type ksponly\n")
    done = rodfsi(CASES / "wavy-channel.yaml", "--set", "time=null", "-o", "out", cwd=tmp_path, env={**os.environ, "HOME": str(home)})
    assert done.returncode == 0 and Result(tmp_path / "out").summary["petsc_options"] == []
    assert os.listdir(home) == [".petscrc"]


def test_under_any_limit_of_memory_it_ends_and_says_why(tmp_path):
    case = write_case(tmp_path / "a.yaml", changed(FLOW, {"time": None, "mesh": {"near": 0.02, "far": 0.02}}))
    statuses = []
    for megabytes in range(600, 4000, 60):
        def confine(limit=megabytes << 20):
            resource.setrlimit(resource.RLIMIT_AS, (limit, limit))
            resource.setrlimit(resource.RLIMIT_CPU, (30, 30))  # a hang spins
        done = rodfsi(case, "-q", "--overwrite", "-o", tmp_path / "out", preexec_fn=confine)
        statuses.append(done.returncode)
        if done.returncode == 0:
            break
        has_loaded = rodfsi("--version", preexec_fn=confine).returncode == 0  # or else a library fails before the program starts
        assert not has_loaded or (done.returncode == 3 and "ulimit -v" in done.stderr), (megabytes, done.returncode, done.stderr)
    assert 3 in statuses and statuses[-1] == 0


def test_a_lock_that_reaches_other_machines_guards_the_folder(tmp_path):
    (tmp_path / "out").mkdir()
    with open(tmp_path / "out" / ".lock", "w") as file:
        fcntl.lockf(file, fcntl.LOCK_EX)
        done = rodfsi(write_case(tmp_path / "a.yaml", DRAG), "-o", tmp_path / "out")
    assert done.returncode == 2 and "another rodfsi is running" in done.stderr


def test_a_disk_without_locks_is_told(tmp_path):
    done, _ = traced(tmp_path, DRAG, "-P", str(tmp_path / "out" / ".lock"), "-e", "inject=fcntl:error=ENOLCK")
    assert done.returncode == 0 and "this file system has no locks" in done.stderr


@pytest.mark.parametrize("name", ["history.csv", ".checkpoint.part", "snapshots.jsonl", ".case.yaml.part"])
def test_a_write_that_fails_only_as_the_file_closes_is_exit_4(tmp_path, name):
    done, _ = traced(tmp_path, DRAG, "-P", str(tmp_path / "out" / name), "-e", "inject=close:error=EDQUOT")
    assert done.returncode == 4 and name.removesuffix(".part") in done.stderr, done.stderr


def test_the_folder_goes_to_disk_after_each_new_checkpoint(tmp_path):
    _, calls = traced(tmp_path, DRAG, "-e", "trace=/rename,fsync")
    following = re.findall(r'"out/checkpoint"\) += 0\n(.*)', calls)
    assert following and all(re.match(r"fsync\(\d+<.*/out>\) += 0", call) for call in following)


@pytest.mark.parametrize("element", ["p2-p1", "p1-p1"])
def test_meshio_reads_the_frames(run, element):
    """Whether it can depends on the number of points, modulo 3."""
    changes = {"fluid.element": element, "mesh.remesh": "every-step", "output.every": 0.1, "time": {"end": 2, "step": 0.1}}
    folder = run(changed(FLOW, changes), frames=True).folder
    remainders = set()
    for _, path in series(folder / "fluid.pvd") + series(folder / "rods.pvd"):
        theirs, ours = meshio.read(path), read_frame(path)
        remainders.add(len(ours.points) % 3 if "fluid" in path.name else 0)
        assert np.array_equal(theirs.points[:, :2], ours.points) and np.array_equal(theirs.cells[0].data, ours.cells)
        assert all(np.array_equal(theirs.point_data[field].squeeze(), values) for field, values in ours.fields.items())
    assert remainders == {0, 1, 2}
