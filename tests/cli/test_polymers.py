"""Viscoelastic fluids, in runs of a second or two."""

import numpy as np
import pytest

from support.fluids import COUETTE, FENE_P, GIESEKUS, OLDROYD, SLOT, polymer
from support.frames import read_frame, series
from support.program import changed, rodfsi, sets, simulate, write_case
from support.transport import PERIODIC_XY, STIRRED

STARTING = changed(SLOT, {"fluid": {**polymer(0.25, 1), "body_force": [0.8, 0]}, "mesh.far": 0.125, "time.end": 1})


def start_up(t, solvent):
    return 0.1 * (1 + (1 - solvent) / solvent * np.exp(-t / solvent))


@pytest.mark.parametrize("law, shear, normal", [(OLDROYD, 1, 2), (GIESEKUS, 0.685916, 1.104010), (FENE_P, 0.868830, 1.509731)],
                         ids=["oldroyd-b", "giesekus", "fene-p"])
def test_the_stresses_of_a_steady_shear(run, law, shear, normal):
    result = run({**COUETTE, "fluid": polymer(0.5, 1, law)})
    assert result["p.stress_xy"][0] == pytest.approx(0.5 * shear, rel=2e-6)
    assert result["p.stress_xx"][0] - result["p.stress_yy"][0] == pytest.approx(0.5 * normal, rel=2e-6)
    assert [result["dissipation"][0], result["input_power"][0]] == pytest.approx([0.5 + 0.5 * shear] * 2, rel=2e-6)


@pytest.mark.parametrize("solvent", [0.59, 0.05])
def test_a_channel_starts_from_rest(run, solvent):
    result = run(changed(STARTING, {"fluid": {**polymer(solvent, 1), "body_force": [0.8, 0]}, "mesh": None, "time.end": 3}))
    assert result["p.velocity_x"][1:] == pytest.approx(start_up(result["t"][1:], solvent), rel=0.003)
    assert result.stderr == "" and result.summary["steps"] < 150


def test_constant_steps_are_of_second_order(run):
    errors = [run(changed(STARTING, {"time.step": step, "fluid.body_force": [0.008, 0]}))["p.velocity_x"][-1] * 100 - start_up(1, 0.25)
              for step in (0.02, 0.01)]
    assert errors[0] / errors[1] == pytest.approx(4, abs=0.4)


def test_a_polymer_that_relaxes_at_once_is_newtonian_and_takes_few_steps(run):
    result = run(changed(STARTING, {"fluid.polymer.relaxation_time": 1e-9}))
    assert result["p.velocity_x"][-1] == pytest.approx(0.1, rel=1e-4) and result.summary["steps"] < 80


@pytest.mark.parametrize("inlet", [{"velocity": ["6*y*(1 - y)", 0]}, {"pressure": 24, "parallel": True}], ids=["velocity", "pressure"])
def test_a_polymer_enters_and_leaves_as_developed_flow(run, inlet):
    result = run({"domain": {"box": {"min": [0, 0], "max": [2, 1]},
                             "boundaries": {"left": inlet, "right": {"pressure": 0, "parallel": True}}},
                  "fluid": polymer(0.5, 0.3),
                  "output": {"probes": [{"name": "p", "position": [0.01, 0.2], "repeat": {"count": 2, "offset": [1.98, 0]}}]}})
    for probe, x in (("p_0", 0.01), ("p_1", 1.99)):
        ours = [result[f"{probe}.{name}"][0] for name in ("velocity_x", "stress_xy", "stress_xx")]
        assert ours == pytest.approx([0.96, 1.8, 3.888], rel=0.005)
        assert result[probe + ".pressure"][0] == pytest.approx(12 * (2 - x), abs=0.05)
    assert result["input_power"][0] == pytest.approx(result["dissipation"][0], rel=1e-3)


def test_units_and_a_turn_change_nothing(run):
    plain = run(changed(STARTING, {"fluid.body_force": [8, 0], "output.probes.0.position": [0.3, 0.2]}))
    small = run({"domain": {"box": {"min": [0, 0], "max": [1e-5, 5e-6]}, "boundaries": {"bottom": "periodic", "top": "periodic"}},
                 "fluid": {"viscosity": 0.25e-3, "polymer": {**OLDROYD, "viscosity": 0.75e-3, "relaxation_time": 0.01},
                           "body_force": [0, 8e4]},
                 "mesh": {"far": 0.125e-5}, "time": {"end": 0.01}, "output": {"probes": [{"name": "p", "position": [2e-6, 3e-6]}]}})
    assert small["polymer_energy"][-1] == pytest.approx(plain["polymer_energy"][-1] * 1e-11, rel=2e-3, abs=0)
    assert small["p.stress_yy"][-1] == pytest.approx(plain["p.stress_xx"][-1] * 0.1, rel=0.01)


def test_a_stirred_polymer_keeps_the_balance_and_resumes_exactly(run, tmp_path):
    case = changed(STIRRED, {"fluid": polymer(0.5, 0.2), "mesh.refinement": 0.5, "time": {"end": 0.48, "step": 0.01},
                             "species": [{"name": "c", "diffusivity": 0.1, "initial": "x"}], "output.every": 0.24})
    whole = run(case, frames=True)
    assert whole.summary["remeshes"] >= 1
    t, work = whole["t"][2:], whole["input_power"][2:]
    assert np.trapz(work - whole["dissipation"][2:], t) == pytest.approx(whole["polymer_energy"][-1] - whole["polymer_energy"][2],
                                                                         abs=0.01 * np.trapz(work, t))
    fields = read_frame(series(whole.folder / "fluid.pvd")[-1][1]).fields
    xx, yy, _, xy, _, _ = fields["polymer_stress"].T / 2.5
    assert ((xx + 1) * (yy + 1) > xy**2).all() and fields["polymer_stretch"].max() > 4 and "c" in fields

    parts = tmp_path / "parts"
    simulate(parts, case, *sets("time.end=0.4"), frames=True)
    resumed = simulate(parts, case, "--resume", frames=True)
    assert (resumed["polymer_energy"] == whole["polymer_energy"]).all()


def test_a_run_is_steady_only_once_the_polymer_is(run):
    result = run({**COUETTE, "fluid": polymer(0.5, 1), "time": {"end": 100, "until": "steady"}})
    assert result["t"][-1] < 50 and result["p.stress_xx"][-1] == pytest.approx(1, rel=2e-3)


def test_a_stretch_without_limit_is_not_passed_over_in_silence(run):
    mill = {"domain": {"box": {"min": [0, 0], "max": [1, 1]}, "boundaries": PERIODIC_XY}, "mesh": {"far": 0.25, "refinement": 0.5},
            "fluid": {"viscosity": 1, "polymer": {**OLDROYD, "viscosity": 1e-3, "relaxation_time": 1},
                      "body_force": ["40*sin(2*pi*x)*cos(2*pi*y)", "-40*cos(2*pi*x)*sin(2*pi*y)"]}, "time": {"end": 2}}
    summary = run(changed(mill, {"output.results": {"stored": "last(polymer_energy)"}}), checked=True).summary
    assert summary["errors"]["stored"] > 0.01 * (summary["results"]["stored"] or 0) and summary["reasons"]["stored"]


@pytest.mark.parametrize("changes, words", [
    ({"fluid.polymer.model": "giesekus"}, "add 'mobility'"),
    ({"fluid.polymer.extensibility": 50}, "only 'model: fene-p'"),
    ({"fluid.polymer.model": "fene-p", "fluid.polymer.extensibility": 2}, "extensibility"),
    ({"fluid.polymer.relaxation_time": 0}, "relaxation_time"),
    ({"fluid.element": "p1-p1"}, "p1-p1 does not go with a 'polymer'"),
    ({"time": None}, "add a 'time' section"),
    ({"fluid.viscosity": None, "fluid.friction": 1}, "friction and drag do not go with it"),
    ({"domain": {"unbounded": "plane"}, "fluid.ambient": ["y", 0]}, "must be the same everywhere")])
def test_what_does_not_go_with_a_polymer_is_refused_by_name(tmp_path, changes, words):
    done = rodfsi("check", write_case(tmp_path / "a.yaml", changed({**STIRRED, "fluid": polymer(0.5, 1)}, changes)))
    assert done.returncode == 2 and words in done.stderr and "a.yaml:" in done.stderr
