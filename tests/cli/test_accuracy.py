"""Each result gets an error bar, and the run is refined until that is small."""

import json
import signal

import pytest
import yaml

import rodfsi as module
from support.answers import SHAKEN, dragged, scene
from support.interruptions import assert_same_results, interrupt, run_command
from support.program import Result, changed, fault, rodfsi, sets, simulate, write_case
from support.scenes import PLANE, disc
from support.sweeps import column

OAR = yaml.safe_load(fault("small-thrust").read_text())
SWING = changed(SHAKEN, {"output.results": {"swing": "amplitude(a.center_x)"}})


def companions(result):
    return sorted(path.name for path in (result.folder / ".rodfsi-companions").iterdir())


@pytest.mark.parametrize("name, result, known, changes", [
    ("small-thrust", "F", -0.00382, []), ("small-thrust", "F", -0.0607, ["parameters.Sp=1"]),
    ("small-speed-wrong-sign", "U", -4.838e-4, [])])
def test_a_small_mean_is_refined_until_it_is_right(run, name, result, known, changes):
    found = run(fault(name), *sets(*changes), checked=True)
    assert found.summary["results"][result] == pytest.approx(known, rel=0.01)
    assert found.summary["errors"][result] < 0.01 * abs(known)
    assert found.summary["warnings"] == []
    # The folder holds the last run, and nothing of the earlier ones.
    assert f"time.tolerance={found.resolved['time']['tolerance']}" in found.summary["refined"]
    assert len(found["t"]) == found.summary["steps"] + 1 and not list(found.folder.glob("previous-*"))
    assert run(found.folder / "case.yaml").summary["results"] == found.summary["results"]


def test_the_bar_shows_wherever_the_result_does(run):
    result = run(SWING, checked=True)
    value, bar = result.summary["results"]["swing"], result.summary["errors"]["swing"]
    assert abs(value - 1) < bar < 0.01
    assert f"swing = {value:.6g} +- {bar:.2g}\n" in result.stdout
    assert {"mean_dissipation", "a.mean_velocity_x", "b.mean_velocity_y"} < set(result.summary["errors"])
    assert module.load(result.folder).errors == result.summary["errors"]


def test_a_case_that_needs_no_refining_has_the_bits_of_an_unchecked_run(run):
    case = changed(OAR, {"parameters.Sp": 2})
    checked, plain = run(case, checked=True), run(case)
    assert companions(checked) == ["coarser"] and checked.summary["refined"] == []
    assert (checked.folder / "history.csv").read_bytes() == (plain.folder / "history.csv").read_bytes()
    assert plain.summary["errors"] == {} and "+-" not in plain.stdout


def test_a_second_core_changes_no_bit(tmp_path):
    file = write_case(tmp_path / "case.yaml", OAR)
    assert rodfsi(file, "-o", tmp_path / "two", "--threads", "2", "--set", "output.every=never").returncode == 0
    one = simulate(tmp_path / "one", file, checked=True)
    assert [Result(tmp_path / "two").summary[key] for key in ("results", "errors")] == [one.summary[key] for key in ("results", "errors")]


@pytest.mark.parametrize("changes, accuracy", [({}, 0.01), ({"time.step": 0.1}, False), ({"time.step": 0.1, "accuracy": 0.05}, 0.05),
                                               ({"accuracy": False}, False)])
def test_a_case_that_has_chosen_its_numerics_is_not_checked(tmp_path, changes, accuracy):
    done = rodfsi("check", write_case(tmp_path / "case.yaml", changed(SWING, changes)))
    assert yaml.safe_load(done.stdout)["accuracy"] == accuracy


@pytest.mark.parametrize("changes, accuracy", [({}, 1e-4), ({"time.step": 0.1}, 0.01)])
def test_it_meets_the_accuracy_that_is_asked_for(run, changes, accuracy):
    summary = run(changed(SWING, {**changes, "accuracy": accuracy}), checked=True).summary
    assert abs(summary["results"]["swing"] - 1) < summary["errors"]["swing"] < accuracy


def test_a_zero_by_symmetry_is_not_refined(run):
    case = {**PLANE, "fluid": {"viscosity": 1, "ambient": ["y", 0]}, "bodies": [disc()], "output": {"results": {"drift": "a.velocity_y"}}}
    summary = run(case, checked=True).summary
    assert summary["refined"] == [] and summary["warnings"] == [] and "drift" in summary["zeros"]
    assert abs(summary["results"]["drift"]) <= summary["errors"]["drift"] < 1e-3


def test_a_scallop_is_found_to_go_nowhere(run):
    rod = {"name": "r", "position": [0, 0], "length": 1, "thickness": 0.01, "stiffness": "rigid",
           "spontaneous": {"curvature": "(1 + s)*(1 + sin(2*pi*t + cos(2*pi*t)))"}}
    summary = run(scene(rod, time={"end": 4}, results={"U": "mean(r.velocity_y)"}), checked=True).summary
    assert "U" in summary["zeros"] and summary["warnings"] == []
    assert abs(summary["results"]["U"]) <= summary["errors"]["U"] < 1e-5


def test_a_result_that_no_run_can_tell_has_no_value(run):
    lorenz = {"a": {"initial": 1, "rate": "10*(b - a)"}, "b": {"initial": 1, "rate": "a*(28 - c) - b"},
              "c": {"initial": 20, "rate": "a*b - 8*c/3"}}
    case = {"fluid": {"friction": 1}, "variables": lorenz, "bodies": [disc()], "time": {"end": 50},
            "output": {"results": {f"r{k}": f"mean(sin(a + {k}))" for k in range(3)}, "average": [49.9, 50]}}
    result = run(case, checked=True)
    lost = [name for name, value in result.summary["results"].items() if value is None]
    assert lost and "budget" in result.stderr
    assert "not even its sign is sure" in result.summary["reasons"][lost[0]]


def test_the_bar_holds_how_much_a_result_depends_on_the_window(run):
    result = run(fault("step-out-window"), checked=True)
    values, errors = result.summary["results"], result.summary["errors"]
    assert 0.05 < abs(values["W"] - values["exact"]) < errors["W"] and errors["exact"] == 0
    assert "still holds a transient" in result.summary["reasons"]["W"]
    # A window that the case gives is a part of the question.
    assert run(fault("step-out-window"), *sets("output.average=[30, 60]"), checked=True).summary["errors"]["W"] < 0.01


def test_a_result_that_is_added_later_gets_its_bar(run):
    result = run(SWING, checked=True)
    done = rodfsi("report", result.folder, "--set", "output.results.size=rms(a.center_x)")
    summary = json.loads((result.folder / "summary.json").read_text())
    assert done.returncode == 0 and summary["errors"]["swing"] == result.summary["errors"]["swing"]
    assert abs(summary["results"]["size"] - 0.5**0.5) < summary["errors"]["size"] < 0.01


@pytest.mark.parametrize("stop", [signal.SIGKILL, signal.SIGTERM])
@pytest.mark.parametrize("moment", [".rodfsi-companions/coarser/history.csv", ".rodfsi-companions/rod/history.csv", "refined"])
def test_a_kill_during_the_check_resumes_to_the_same_bits(tmp_path, stop, moment):
    file, folder = write_case(tmp_path / "case.yaml", OAR), tmp_path / "killed"
    unbroken = simulate(tmp_path / "unbroken", file, checked=True)
    names = [".unrefined.yaml", "checkpoint"] if moment == "refined" else [moment]
    interrupt(run_command(file, folder, *sets("output.every=never")), folder, lambda: all((folder / name).exists() for name in names), stop)
    resumed = simulate(folder, file, "--resume", checked=True)
    assert_same_results(folder, unbroken.folder)
    assert resumed.summary["errors"] == unbroken.summary["errors"]


def test_a_refined_run_is_extended_with_its_settings(run):
    first = run(OAR, checked=True)
    refined = first.summary["refined"]
    longer = simulate(first.folder, OAR, "--resume", *sets("time.end=10"), checked=True)
    assert longer.summary["refined"] == refined and longer.summary["time"] == 10
    assert abs(longer.summary["results"]["F"] + 0.00382) < 0.01 * 0.00382 > longer.summary["errors"]["F"]


def test_a_sweep_has_the_bars_and_knows_its_refined_runs(tmp_path):
    command = ["sweep", write_case(tmp_path / "case.yaml", OAR), "--vary", "parameters.Sp=0.7,1", "-o", tmp_path / "out", "-j", "1"]
    assert rodfsi(*command).returncode == 0
    table = (tmp_path / "out" / "sweep.csv").read_text()
    for value, bar, known in zip(column(tmp_path / "out", "F"), column(tmp_path / "out", "F.error"), (-0.0147, -0.0607)):
        assert float(value) == pytest.approx(known, rel=0.01) and 0 < float(bar) < 0.01 * abs(known)
    assert rodfsi(*command).returncode == 0
    assert (tmp_path / "out" / "sweep.csv").read_text() == table


def test_an_optimization_settles_its_settings_once_and_checks_its_optimum(tmp_path):
    case = scene(dragged("2*pi*cos(2*pi*t) + 1e-4*(1 - (p - 0.3)^2)"), time={"end": 4}, results={"U": "mean(a.velocity_x)"})
    write_case(tmp_path / "case.yaml", {"parameters": {"p": 0.8}, **case})
    write_case(tmp_path / "best.yaml", {"case": "case.yaml", "maximize": "U", "vary": {"parameters.p": {"from": 0, "to": 1}}})
    done = rodfsi("optimize", tmp_path / "best.yaml", "-o", tmp_path / "out", "-j", "1")
    assert done.returncode == 0, done.stderr
    optimum = module.load(tmp_path / "out").optimum
    assert abs(optimum["results"]["U"] - 1e-4) < max(optimum["errors"]["U"], 1e-7) < 1e-6 and "+-" in done.stdout
    tolerances = {Result(folder).resolved["time"]["tolerance"] for folder in (tmp_path / "out").glob("run-*")}
    assert tolerances == {Result(tmp_path / "out" / "start").resolved["time"]["tolerance"]} != {5e-4}


def test_python_gets_checked_results(run, tmp_path):
    ours = module.run(OAR, tmp_path / "from-python", {"output.every": "never"})
    assert ours.results == run(OAR, checked=True).summary["results"] and ours.errors["F"] < 4e-5
    with pytest.raises(module.SimulationError, match="driven into each other"), pytest.warns(module.SimulationWarning):
        module.run(fault("rigid-beat-in-wall"), tmp_path / "failing")
