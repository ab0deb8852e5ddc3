"""Stepping, and reading the state."""

import importlib.resources
import math
import re
import subprocess
import sys
import warnings

import numpy as np
import pytest

import rodfsi
from support.program import changed, write_case
from support.steered import SLED, SWIMMER, WAVE


def python(script, *arguments):
    done = subprocess.run([sys.executable, "-c", f"import sys; sys.path = {sys.path!r}\n{script}", *arguments],
                          capture_output=True, text=True, timeout=300)
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.mark.parametrize("case", [WAVE, SWIMMER], ids=["drag", "flow"])
def test_steps_give_the_programs_numbers(run, case):
    case = changed(case, {"time.end": 0.3, "output.probes": [{"name": "p", "position": [1, 1.5]}] if case is SWIMMER else None})
    history = run(case).history
    simulation = rodfsi.Simulation(case)
    rows = [dict(simulation)]
    while not simulation.is_finished:
        simulation.step()
        simulation.save()
        rows.append(dict(simulation))
    assert simulation.columns == list(history)
    for name, values in history.items():
        np.testing.assert_array_equal([row[name] for row in rows], values, err_msg=name)
    if "p.pressure" in simulation:
        velocity, pressure = simulation.flow([[1, 1.5], simulation.centerline("a", 3)[1], [5, 5]])
        assert [*velocity[0], pressure[0]] == [history[f"p.{name}"][-1] for name in ("velocity_x", "velocity_y", "pressure")]
        assert np.isnan(velocity[1:]).all() and np.isnan(pressure[1:]).all()


@pytest.mark.parametrize("time", [{}, {"time.step": 0.07}], ids=["adaptive", "constant"])
def test_advance_lands_on_its_time(tmp_path, time):
    simulation = rodfsi.Simulation(write_case(tmp_path / "a.yaml", SLED), {"parameters.push": np.float64(2), "time.end": 1, **time})
    for k in range(1, 10):
        simulation.advance(0.1)
        assert simulation.time == k / 10
    assert simulation.centerline("a", 3) == pytest.approx(np.array([[1.8, 0], [2.3, 0], [2.8, 0]]), abs=1e-6)
    for duration in (0.2, -1, math.nan):
        with pytest.raises(rodfsi.InputError, match="cannot advance"):
            simulation.advance(duration)
    for _ in range(3):
        simulation.advance(0.1 / 3)
    assert simulation.is_finished and simulation.time == 1
    with pytest.raises(RuntimeError, match="has finished"):
        simulation.step()


def test_a_condition_ends_an_advance():
    simulation = rodfsi.Simulation(SLED, {"time.until": "a.start_x > 1"})
    simulation.set_parameter("push", 4)
    simulation.advance(3)
    assert simulation.is_finished and simulation.time == pytest.approx(0.25)


def test_the_flow_of_a_steady_case_takes_any_shape_of_points():
    simulation = rodfsi.Simulation({"fluid": {"viscosity": 1}, "domain": {"box": {"min": (0, 0), "max": np.array([2, 1])}, "boundaries": {
        "left": {"pressure": 16, "parallel": True}, "right": {"pressure": 0, "parallel": True}}}})
    with pytest.raises(RuntimeError, match="take a step first"):
        simulation.flow([1, 0.5])
    simulation.step()
    x, y = np.meshgrid([0.5, 1, 1.5], [0.1, 0.5])
    flow = simulation.flow(np.stack([x, y], axis=-1))
    assert flow.velocity[..., 0] == pytest.approx(4 * y * (1 - y), abs=1e-6) and flow.pressure == pytest.approx(16 - 8 * x, abs=1e-6)


def test_mistakes_are_exceptions_and_warnings_are_pythons():
    simulation = rodfsi.Simulation(SLED)
    for mistake, words in [(lambda: rodfsi.Simulation("none.yaml"), "none.yaml"),
                           (lambda: rodfsi.Simulation(SLED, {"time.edn": 1}), "did you mean 'end'"),
                           (lambda: rodfsi.Simulation(SLED, {"time.end": math.inf}), "finite numbers"),
                           (lambda: rodfsi.Simulation({**SLED, "fluid": object()}), "it holds a object"),
                           (lambda: simulation["a.centre_x"], "did you mean 'a.center_x'"),
                           (lambda: simulation.centerline("b"), "there is no rod 'b'"),
                           (lambda: simulation.flow([[0, 0]]), "solve no flow"),
                           (lambda: simulation.flow([0, 0, 0]), "give pairs"),
                           (lambda: rodfsi.Simulation(SLED, {"push": 1}), "'parameters.push'"),
                           (lambda: simulation.advance("1"), "give a number"),
                           (lambda: simulation.centerline("a", 2.5), "whole number"),
                           (lambda: simulation.restore(b"x"), "what save")]:
        with pytest.raises(rodfsi.InputError, match=words):
            mistake()
    assert math.isnan(simulation["dissipation"])
    with pytest.warns(rodfsi.SimulationWarning, match="nothing uses the parameter 'idle'") as told:
        rodfsi.Simulation(changed(SLED, {"parameters.idle": 1}))
    assert told[0].filename == __file__


def test_a_restore_undoes_a_failure():
    simulation = rodfsi.Simulation(SLED, {"rods.a.load.force": ["sqrt(push + 1 - t)", 0]})
    start = simulation.save()
    with pytest.raises(rodfsi.SimulationError, match="is not finite"):
        simulation.advance(2)
    with pytest.raises(RuntimeError, match="has failed"):
        simulation.step()
    simulation.restore(start)
    simulation.set_parameter("push", 3)
    simulation.advance(3)
    assert simulation["a.start_x"] == pytest.approx(2 / 3 * (8 - 1), rel=1e-3)


def test_a_warning_that_is_raised_leaves_it_sound():
    simulation = rodfsi.Simulation(changed(SLED, {"parameters.push": 1, "domain.box": {"min": [-1, -1], "max": [1.5, 1]}}))
    with warnings.catch_warnings(), pytest.raises(rodfsi.SimulationWarning, match="contact"):
        warnings.simplefilter("error")
        simulation.advance(1)
    simulation.advance(0.1)
    assert simulation["a.end_x"] == pytest.approx(1.5, abs=0.01)


def test_ctrl_c_stops_an_advance_that_can_then_go_on(tmp_path):
    printed = python("""
import os, signal, threading, rodfsi
signal.signal(signal.SIGINT, signal.default_int_handler)
simulation = rodfsi.Simulation(sys.argv[1], {"time.end": 1e4})
threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT)).start()
try:
    simulation.advance(1e4)
except KeyboardInterrupt:
    stopped = simulation.time
    simulation.advance(0.5)
    print(stopped, simulation.time - stopped)
""", write_case(tmp_path / "a.yaml", WAVE))
    stopped, further = map(float, printed.split())
    assert stopped < 1e4 and further == pytest.approx(0.5)


def test_processes_and_threads_repeat_one_simulation(tmp_path):
    script = tmp_path / "pool.py"
    script.write_text("""
import concurrent.futures, multiprocessing, sys, rodfsi

def go_on(saved):
    simulation = rodfsi.Simulation(sys.argv[1])
    simulation.restore(saved)
    simulation.advance(0.02)
    return simulation["a.end_y"]

if __name__ == "__main__":
    first = rodfsi.Simulation(sys.argv[1])
    first.set_parameter("amplitude", 5)
    first.advance(0.02)
    states = [first.save()] * 2
    first.advance(0.02)
    found = [first["a.end_y"], *concurrent.futures.ThreadPoolExecutor(2).map(go_on, states)]
    for method in ("fork", "spawn"):
        with multiprocessing.get_context(method).Pool(2) as pool:
            found += pool.map(go_on, states)
    print(len(found), len(set(found)))
""")
    assert python(f"import runpy; sys.argv[0] = {str(script)!r}; runpy.run_path(sys.argv[0], run_name='__main__')",
                  write_case(tmp_path / "a.yaml", SWIMMER)) == "7 1\n"


def test_everything_public_has_a_docstring_and_the_stub_is_whole():
    from rodfsi import _core
    for owner in (getattr(rodfsi, name) for name in rodfsi.__all__):
        members = [member for name, member in vars(owner).items() if not name.startswith("_")]
        assert owner.__doc__ and all(member.__doc__ for member in members), owner
    stub = (importlib.resources.files("rodfsi") / "_core.pyi").read_text()
    methods = {name for name in vars(_core.Simulation) if not name.startswith("_")}
    assert set(re.findall(r"def ([a-z]\w*)", stub)) == {*methods, _core.run.__name__}
