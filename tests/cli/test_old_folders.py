"""A result folder that an earlier version wrote still opens and resumes."""

import shutil

import numpy as np
import pytest

from support.frames import read_frame, series
from support.program import ROOT, Result, rodfsi, simulate

STORED = ROOT / "tests" / "fixtures" / "format-1"


@pytest.fixture(params=["format-1", "format-2", "format-3", "manifest-1", "format-4"])
def folder(tmp_path, request):
    return shutil.copytree(STORED.with_name(request.param), tmp_path / "old")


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
    stored = (folder / "history.csv").read_bytes()
    extended = simulate(folder, folder / case, "--resume", "--set", "time.end=0.08", frames=True)
    assert "damaged" not in extended.stderr and not (folder / "previous-1").exists()
    assert (folder / "history.csv").read_bytes().startswith(stored)
    assert_whole(folder, 0.08)
    # The rod relaxes slowly, so it soon has the speed of an unbroken run, and bdf2 takes it there from the stored one.
    moves = np.diff(extended["a.end_y"])
    unbroken = np.diff(simulate(folder.with_name("new"), STORED.with_suffix(".yaml"), "--set", "time.end=0.08")["a.end_y"])
    assert moves[4] == pytest.approx((moves[3] + 2 * unbroken[4]) / 3, rel=0.01)
    assert moves[-1] == pytest.approx(unbroken[-1], rel=0.01)


def test_a_run_keeps_the_defaults_that_it_began_with(tmp_path):
    old = shutil.copytree(STORED.with_name("format-1-adaptive"), tmp_path / "old")
    extended = simulate(old, STORED.with_name("format-1-adaptive.yaml"), "--resume", "--set", "time.end=2")
    assert extended.stderr == "" and not (old / "previous-1").exists()
    assert extended.resolved["time"]["scheme"] == "bdf2"
    assert (extended.resolved["rods"][0]["elements"], extended.resolved["rods"][0]["spacing"]) == (100, "equal")
    # The load shortens the rod by P/800, which now lowers its drag.
    assert extended.summary["rods"]["a"]["displacement"][0] == pytest.approx(0.5 + 0.5 / (1 - 1 / 800), rel=1e-4)


@pytest.mark.parametrize("arguments", [["old"], [STORED.with_name("format-1-adaptive.yaml"), "--vary", "parameters.P=1,2", "-o", "old"]],
                         ids=["by its folder", "by its case"])
def test_a_sweep_keeps_its_finished_runs(tmp_path, arguments):
    stored = STORED.with_name("format-1-sweep")
    old = shutil.copytree(stored, tmp_path / "old")
    assert "1 completed" in rodfsi("sweep", old, "--gather").stdout
    for _ in range(2):
        done = rodfsi("sweep", *arguments, cwd=tmp_path)
        assert done.returncode == 0 and "2 completed" in done.stdout, done.stderr
    assert (old / "run-0001" / "history.csv").read_bytes() == (stored / "run-0001" / "history.csv").read_bytes()
    assert not list(old.glob("*/previous-1"))
    assert Result(old / "run-0002").summary["rods"]["a"]["mean_velocity"][0] == pytest.approx(1 / (1 - 2 / 800), rel=1e-4)


@pytest.mark.parametrize("version", [3, 4])
def test_seams_species_and_tracers_go_on(tmp_path, version):
    old = shutil.copytree(STORED.with_name(f"format-{version}-transport"), tmp_path / "old")
    extended = simulate(old, old / "case.yaml", "--resume", "--set", "time.end=0.5", "--set", "output.average=null")
    assert extended.stderr == "" and not (old / "previous-1").exists()
    assert extended["c.total"][-1] == pytest.approx(1.5 * np.exp(-0.5), rel=1e-3)
    assert extended["dye.mean_x"][-1] == pytest.approx(1.15, rel=1e-5)
    assert len((old / "tracers.csv").read_text().splitlines()) == 4


@pytest.mark.parametrize("name, column, known", [("polymer", "p.stress_xy", 1 - np.exp(-0.5)), ("slender", "dye.mean_x", 1)])
def test_a_polymer_and_tracers_without_a_mesh_go_on(tmp_path, name, column, known):
    old = shutil.copytree(STORED.with_name(f"format-3-{name}"), tmp_path / "old")
    extended = simulate(old, old / "case.yaml", "--resume", "--set", "time.end=0.5", "--set", "output.average=null")
    assert extended.stderr == "" and not (old / "previous-1").exists()
    assert extended[column][-1] == pytest.approx(known, rel=5e-3)


@pytest.mark.parametrize("version", [3, 4])
def test_variables_switches_and_tables_go_on(tmp_path, version):
    old = shutil.copytree(STORED.with_name(f"format-{version}-variables"), tmp_path / "old")
    extended = simulate(old, old / "case.yaml", "--resume", "--set", "time.end=1", "--set", "output.average=null")
    assert extended.stderr == "" and not (old / "previous-1").exists()
    assert [extended[column][-1] for column in ("a.start_x", "turns", "a.mean_c")] == pytest.approx([-0.2, 1, np.exp(-1)], rel=5e-3)
