"""Parameters that change during a run, and saved states."""

import copy
import json
import pickle
import random
import re
import warnings

import numpy as np
import pytest

import rodfsi
from support.program import ROOT, changed
from support.steered import SLED, SWIMMER, WAVE

pytestmark = pytest.mark.filterwarnings("error::rodfsi.SimulationWarning")

CHANNEL = {"parameters": {"p": 1}, "fluid": {"viscosity": 1}, "mesh": {"far": 0.3}, "time": {"end": 0.2},
           "domain": {"box": {"min": [0, 0], "max": [2, 1]},
                      "boundaries": {"left": {"pressure": 24, "parallel": True}, "right": {"pressure": 0, "parallel": True}}}}
DISC = {"parameters": {"p": 0}, "fluid": {"viscosity": 1}, "domain": {"unbounded": "plane"}, "time": {"end": 0.2},
        "bodies": [{"name": "b", "position": [0, 0.5], "circle": {"radius": 0.3}}]}
PERIODIC = changed(CHANNEL, {"parameters.p": 0, "domain.boundaries": {"left": "periodic", "right": "periodic"}})
STEERED = changed(SLED, {"parameters": {"p": 0}, "time.end": 0.2, "rods.0.load": None})

# Each has `p` in one key, the value that it jumps to, and a column that tells.
JUMPS = {
    "curvature": (changed(WAVE, {"parameters": {"p": 6}, "time.end": 0.2, "rods.0.spontaneous.curvature": "p*sin(9*s - 20*t)"}),
                  9, "a.end_y"),
    "hinge": (changed(STEERED, {"rods.0.spontaneous.curvature": "3 + 40*p*(abs(s - 0.31) < 0.005)", "rods.0.stiffness.axial": 1e6}),
              1, "a.end_angle_degrees"),
    "support": (changed(STEERED, {"rods.0.start": {"support": "clamped", "motion": {"angle_degrees": "p*sin(10*pi*t)^2"}}}),
                10, "a.end_y"),
    "trap": (changed(STEERED, {"rods.0.end.force": ["10*(1 + p - x)", 0]}), 1, "a.start_x"),
    "field": (changed(STEERED, {"magnetic_field": [1, "p"], "rods.0.magnetization": {"tangential": 1}}), 1, "a.angle_degrees"),
    "variable": (changed(STEERED, {"variables.v": {"initial": 0, "rate": "p - v"}, "rods.0.load.force": ["v", 0]}), 50, "a.start_x"),
    "switch": (changed(STEERED, {"variables.v": {"initial": 0, "set": [{"when": "p > 1", "to": 3}]}, "rods.0.load.force": ["v", 0]}),
               2, "a.start_x"),
    "round": (changed(STEERED, {"fluid": {"slender_body": {"viscosity": 1}}, "rods.0.load.force": [0, "p"]}), 2, "a.center_y"),
    "ambient in drag": (changed(STEERED, {"fluid.ambient": [0, "p*x"]}), 2, "a.end_y"),
    "pressure": (changed(CHANNEL, {"domain.boundaries.left.pressure": "24*p"}), 2, "right.flux"),
    "inflow": (changed(CHANNEL, {"parameters.p": 0, "domain.boundaries.left": {"velocity": ["p*y*(1 - y)", 0]}}), 6, "right.flux"),
    "viscosity": (changed(CHANNEL, {"fluid.viscosity": "p"}), 2, "right.flux"),
    "viscosity field": (changed(CHANNEL, {"fluid.viscosity": "1 + p*y"}), 2, "right.flux"),
    "body force": (changed(PERIODIC, {"fluid.body_force": ["p", 0]}), 12, "right.flux"),
    "polymer": (changed(PERIODIC, {"parameters.p": 1, "fluid.body_force": ["p", 0],
                                   "fluid.polymer": {"model": "oldroyd-b", "viscosity": 1, "relaxation_time": 0.2}}), 12, "right.flux"),
    "species": (changed(CHANNEL, {"species": [{"name": "c", "diffusivity": 0.1, "initial": 1, "source": "-p*c"}]}), 9, "c.total"),
    "tracers": (changed(CHANNEL, {"domain.boundaries.left.pressure": "24*p", "tracers": [{"name": "d", "points": [[0.2, 0.5]]}]}),
                3, "d.mean_x"),
    "slip": (changed(DISC, {"bodies.0.slip": "p*sin(theta)"}), 2, "b.x"),
    "ambient": (changed(DISC, {"fluid.ambient": ["p*y", 0]}), 2, "b.angle_degrees"),
}


def rows(simulation, steps):
    found = [dict(simulation)]
    while len(found) <= steps and not simulation.is_finished:
        simulation.step()
        found.append(dict(simulation))
    return found


@pytest.mark.parametrize("name", JUMPS)
def test_a_parameter_acts_as_a_jump_in_a_formula_does_and_a_state_repeats_it(run, name):
    case, value, column = JUMPS[name]
    jump = f"if(t > 0.1, {value}, {case['parameters']['p']})"
    written = json.loads(re.sub(r"\bp\b", jump, json.dumps(changed(case, {"parameters": None}))))
    simulation = rodfsi.Simulation(case)
    simulation.advance(0.1)
    simulation.set_parameter("p", value)
    states = [simulation.save()]
    whole = []
    while not simulation.is_finished:
        whole += rows(simulation, 1)[1:]
        states.append(simulation.save())
    assert simulation[column] == pytest.approx(run(written)[column][-1], rel=2e-3)

    other = rodfsi.Simulation(case)
    for step in (len(whole) // 2, 0, len(whole) - 1):
        other.restore(pickle.loads(pickle.dumps(states[step])))
        again = rows(other, 3)
        np.testing.assert_equal(again[step == 0:], whole[max(step - 1, 0):step + 3])


def test_parameters_that_are_defined_by_it_follow_until_they_are_set_themselves():
    simulation = rodfsi.Simulation(changed(SLED, {"parameters": {"root": 1, "push": "root^2"}, "time.end": "4*root",
                                                  "output.columns.twice": "2*push"}))
    for name, value in (("root", 2), ("push", -1), ("root", 3)):
        simulation.set_parameter(name, value)
        simulation.advance(1)
    assert simulation["a.start_x"] == pytest.approx(4 - 1 - 1) and simulation["twice"] == -2
    assert simulation.parameters == {"root": 3, "push": -1} and simulation.end_time == 4


@pytest.mark.parametrize("changes, words", [
    ({"rods.0.length": "p"}, "'length' of rod 'a'"),
    ({"rods.0.thickness": "0.01*p*(2 - s)"}, "'thickness' of rod 'a'"),
    ({"parameters.q": "2*p", "rods.0.stiffness.bending": "q"}, "'stiffness.bending' of rod 'a' .* through 'q'"),
    ({"fluid.drag.normal": "2*p"}, "'fluid.drag.normal'"),
    ({"domain.box": {"min": [-1, -1], "max": [2, "p"]}}, "'domain.box.max'"),
    ({"rods.0.stiffness": "rigid", "rods.0.spontaneous.curvature": "p"}, "cannot jump"),
    ({"rods.0.load": None, "rods.0.initial_curvature": "p"}, "no function of time reads it"),
    ({"time": None}, "has no 'time'")])
def test_what_cannot_change_is_refused_by_name(changes, words):
    simulation = rodfsi.Simulation(changed(SLED, {"parameters": {"p": 1}, "rods.0.load.force": ["p", 0], **changes}))
    with pytest.raises(rodfsi.InputError, match="parameter 'p' cannot change during a run: .*" + words):
        simulation.set_parameter("p", 2)
    assert simulation.parameters["p"] == 1


def test_a_support_may_change_its_speed_only_where_it_does_not_jump():
    simulation = rodfsi.Simulation({"parameters": {"p": 1}, "fluid": {"friction": 1}, "time": {"end": 2}, "bodies": [
        {"name": "b", "position": [0, 0], "circle": {"radius": 1}, "support": "clamped", "motion": {"position": ["p*t", 0]}}]})
    simulation.set_parameter("p", 2)
    simulation.advance(1)
    with pytest.raises(rodfsi.InputError, match="'p' cannot change now: 'motion.position' of body 'b' .* would jump"):
        simulation.set_parameter("p", 3)
    simulation.advance(1)
    assert simulation["b.x"] == pytest.approx(4)


@pytest.mark.parametrize("time", [{}, {"time.step": 0.01}], ids=["adaptive", "constant"])
def test_the_input_power_and_the_dissipation_add_up_to_the_work_of_a_jump(time):
    def work(rate):
        simulation = rodfsi.Simulation(changed(STEERED, {"rods.0.spontaneous.curvature": "p", **time,
                                                         "variables.work": {"initial": 0, "rate": rate}}))
        simulation.advance(0.1)
        simulation.set_parameter("p", 1)
        simulation.advance(0.1)
        return simulation["work"]

    assert work("input_power") == pytest.approx(0.5, rel=1e-3)
    assert work("dissipation") == pytest.approx(0.5, rel=0.01)


def test_a_value_that_the_case_would_refuse_stops_nothing_for_good():
    simulation = rodfsi.Simulation(changed(CHANNEL, {"parameters": {"a": 1, "b": 1}, "domain.boundaries": {
        "left": {"velocity": ["6*a*y*(1 - y)", 0]}, "right": {"velocity": ["6*b*y*(1 - y)", 0]}}}))
    for name, value, words in (("c", 1, "there is no parameter 'c'"), ("a", float("nan"), "it would be nan")):
        with pytest.raises(rodfsi.InputError, match=words):
            simulation.set_parameter(name, value)
    simulation.set_parameter("a", 2)
    with pytest.raises(rodfsi.InputError, match=r"do not add up .*\(with a = 2\)"):
        simulation.step()
    simulation.set_parameter("b", 2)
    simulation.step()
    assert simulation.flow([1, 0.5]).velocity[0] == pytest.approx(3, rel=1e-4)


@pytest.mark.parametrize("curvature, value, words", [("sin(2*pi*p*s)", 6, "would get 72 elements, and has 24"),
                                                     ("50*(abs(s - p) < 0.005)", 0.777, "short feature near s = 0.77")])
def test_it_warns_when_a_value_outgrows_the_elements(curvature, value, words):
    simulation = rodfsi.Simulation(changed(STEERED, {"parameters.p": 0.3, "rods.0.spontaneous.curvature": curvature}))
    simulation.set_parameter("p", value)
    with pytest.warns(rodfsi.SimulationWarning, match=words):
        simulation.step()


def test_a_hinge_that_crushes_itself_asks_for_axial_stiffness():
    simulation = rodfsi.Simulation(changed(STEERED, {"rods.0.stiffness": {"axial": 1e5, "bending": 500}, "contact": False,
                                                     "rods.0.spontaneous.curvature": "80*p*(abs(s - 0.3) < 0.0125)"}))
    simulation.advance(0.1)
    simulation.set_parameter("p", 1)
    with warnings.catch_warnings(), pytest.raises(rodfsi.SimulationError, match="raise its 'stiffness.axial'"):
        warnings.simplefilter("ignore")
        simulation.advance(0.1)


def test_a_run_is_not_steady_after_a_jump():
    simulation = rodfsi.Simulation(changed(SLED, {"rods.0.load": None, "rods.0.end.force": ["push + 2 - x", 0],
                                                  "time": {"end": 1000, "until": "steady"}}))
    while not simulation.is_finished:
        before = simulation.save()
        simulation.step()
    simulation.restore(before)
    simulation.set_parameter("push", 1)
    simulation.advance(900)
    assert simulation.is_finished and simulation["a.end_x"] == pytest.approx(3, rel=2e-3)


def test_any_state_of_a_steered_swimmer_is_repeated_through_new_meshes():
    chance = random.Random(1)
    actions = [(chance.uniform(2, 7), chance.choice([0.01, 0.05, 0.3])) for _ in range(6)]
    case = changed(SWIMMER, {"rods.0.load.moment": 40})

    def play(simulation, part):
        for amplitude, duration in part:
            simulation.set_parameter("amplitude", amplitude)
            simulation.advance(duration)
            yield simulation.save(), dict(simulation), simulation.flow([0.2, 0.3])

    simulation = rodfsi.Simulation(case)
    first = list(play(simulation, actions))
    assert len({row["triangles"] for _, row, _ in first}) > 1
    for k in (3, 0):
        simulation.restore(copy.deepcopy(first[k][0]))
        np.testing.assert_equal((dict(simulation), simulation.flow([0.2, 0.3])), first[k][1:])
        np.testing.assert_equal([rest for _, *rest in play(simulation, actions[k + 1:])], [rest for _, *rest in first[k + 1:]])


def test_a_state_goes_on_to_a_later_end_but_not_in_another_case():
    simulation = rodfsi.Simulation(WAVE)
    simulation.set_parameter("amplitude", 5)
    simulation.advance(1.3)
    saved = simulation.save()
    longer = rodfsi.Simulation(WAVE, {"time.end": 30})
    longer.restore(saved)
    assert longer.time == 1.3 and longer["a.center_x"] == pytest.approx(simulation["a.center_x"], rel=1e-4)
    with pytest.raises(rodfsi.InputError, match="differs in rods.a.length"):
        rodfsi.Simulation(WAVE, {"rods.a.length": 2}).restore(saved)
    for data in (b"", saved.data[:-1], saved.data[:200] + b"?" + saved.data[201:]):
        with pytest.raises(rodfsi.InputError, match="damaged"):
            simulation.restore(rodfsi.SavedState(0, data))
    simulation.step()


@pytest.mark.parametrize("version", [1, 2])
def test_a_stored_state_goes_on(version):
    folder = ROOT / "tests" / "fixtures" / f"state-{version}"
    simulation = rodfsi.Simulation(folder / "case.yaml")
    simulation.restore(pickle.loads((folder / "state.pickle").read_bytes()))
    assert simulation.time == 0.5 and simulation["a.start_x"] == pytest.approx(2 * 0.5)
    simulation.advance(1)
    assert simulation["a.start_x"] == pytest.approx(2 * 0.5 - 3)
