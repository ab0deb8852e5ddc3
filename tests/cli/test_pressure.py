"""The pressure's level changes nothing, and sides that leave the flow free or parallel do as they say."""

import numpy as np
import pytest

from support.program import CASES, changed, fault, sets, shipped
from support.scenes import BOX, rod

NEWTONIAN = {"viscosity": 1}
WAVE = {"curvature": "10*sin(4*pi*(s - 2*t))"}
ELEMENTS = {"p2-p1": {}, "p1-p1": {"fluid.element": "p1-p1", "mesh": {"near": 0.02, "far": 0.4}}}


def moves(result, names):
    path = np.hstack([result.point(f"{name}.{point}") for name in names for point in ("start", "end", "center")])
    return path[-1] - path[0]


def pressed(level):
    return {**BOX, "boundaries": {side: {"pressure": level} for side in ("left", "right")}}


def test_a_uniform_pressure_moves_nothing(run):
    result = run(fault("ambient-pressure"), *sets("output.probes=[{name: p, position: [1, 1]}]"))
    assert abs(moves(result, "f")).max() < 1e-12 and result.summary["steps"] < 70 and result.stderr == ""
    assert result["p.pressure"][1:] == pytest.approx(400, rel=1e-12)


@pytest.mark.parametrize("element", ELEMENTS)
def test_the_level_does_no_work_even_where_it_is_solved_for(run, element):
    # The rod of constant thickness keeps the level in the solve, and is too stiff to yield to it.
    rods = [rod(name="a", spontaneous=WAVE, start={"shape": "round"}, end={"shape": "head", "diameter": 0.09}),
            rod(name="b", position=[1, 2.3], spontaneous=WAVE, end={"shape": "head", "diameter": 0.09, "rigid": False}),
            rod(name="c", position=[2, 0], angle_degrees=40, start={"support": "clamped"}, spontaneous={"curvature": "-20*t"}),
            rod(name="d", position=[0.3, 0.3], length=0.2, section="constant-thickness", start={"support": "clamped"},
                stiffness={"axial": 1e13, "bending": 1e9})]
    case = changed({"fluid": NEWTONIAN, "rods": rods, "time": {"end": 0.05, "step": 0.01}}, ELEMENTS[element])
    plain, high = (run({**case, "domain": pressed(level)}) for level in (0, 1e7))
    assert abs(moves(high, "abc") - moves(plain, "abc")).max() < 1e-3 * abs(moves(plain, "abc")).max()
    assert high["iterations"][1:].sum() <= 1.5 * plain["iterations"][1:].sum()


def test_the_swimmer_under_pressure(run):
    plain, high = (run(path, *sets("time.end=0.25")) for path in (CASES / "microswimmer.yaml", fault("pressed-swimmer")))
    assert moves(high, ["swimmer"]) == pytest.approx(moves(plain, ["swimmer"]), rel=1e-9)
    assert high.summary["steps"] == plain.summary["steps"]


@pytest.mark.parametrize("length", [4, 30])
def test_a_longer_channel_changes_nothing(run, compare, length):
    result = run(fault("long-channel-fibre"), *sets(f"parameters.X={length}"))
    assert np.hstack([result.point("f.start")[-1], result.point("f.end")[-1]]) == pytest.approx(
        [1.7453, -0.3908, 1.6755, 0.4828], abs=1e-3)
    compare(f"fibre in a channel of length {length}, energy", result["energy"][-1], 0.0422, 0.01)


def test_a_soft_fibre_passes_a_constriction(run):
    result = run(fault("constriction"))
    assert min(result["fibre.start_x"][-1], result["fibre.end_x"][-1]) > 3.4
    assert result["outlet.flux"][1:] == pytest.approx(1, rel=1e-4)


@pytest.mark.parametrize("element", ELEMENTS)
def test_a_rod_as_heavy_as_the_fluid_ignores_gravity(run, element):
    def case(g):
        body = rod(angle_degrees=30, spontaneous=WAVE, load={"force": [0, -0.03 * g]})
        return changed({"domain": BOX, "fluid": {**NEWTONIAN, "body_force": [0, -g]}, "rods": [body], "time": {"end": 0.1}},
                       ELEMENTS[element])
    plain, heavy = (moves(run(case(g)), ["rod"]) for g in (0, 1e6))
    assert abs(heavy - plain).max() < 1e-3 * abs(plain).max()


def test_buoyancy_is_the_weight_of_the_displaced_fluid(run, compare):
    """A clamped beam with a round head, against beam theory."""
    g, thickness, diameter = 0.01, 0.02, 0.2
    body = rod(thickness=thickness, stiffness={"axial": 1e5, "bending": 1}, start={"support": "clamped"},
               end={"shape": "head", "diameter": diameter})
    result = run({"domain": BOX, "fluid": {**NEWTONIAN, "body_force": [0, -g]}, "rods": [body], "time": {"end": 200}})
    lift = g * np.pi * diameter**2 / 4
    compare("lifted beam", moves(result, ["rod"])[3], g * thickness / 8 + lift / 3 + lift * diameter / 4, 0.002)


def test_gravity_shows_in_the_pressure_and_on_an_obstacle(run):
    domain = {**BOX, "obstacles": [{"name": "post", "circle": {"center": [1.5, 1.5], "radius": 0.3}}]}
    result = run({"domain": domain, "fluid": {**NEWTONIAN, "body_force": [0, -10]},
                  "output": {"probes": [{"name": "p", "position": [0.4, 0.5]}]}})
    assert result["post.force_y"][0] == pytest.approx(10 * np.pi * 0.09, rel=1e-4)
    assert result["p.pressure"][0] == pytest.approx(10, rel=1e-4)


def test_a_rod_of_constant_thickness_is_squeezed_with_a_warning(run, compare):
    case = {"fluid": NEWTONIAN, "rods": [rod(section="constant-thickness")], "time": {"end": 2}}
    squeezed = run({**case, "domain": pressed(30)})
    assert "squeezes" in squeezed.stderr and "constant-area" in squeezed.stderr
    compare("squeezed rod, length", squeezed["rod.end_x"][-1] - squeezed["rod.start_x"][-1], 1 - 30 * 0.03 / 90, within=1e-5)
    assert run({**case, "domain": pressed(0.3)}).stderr == ""


def test_the_first_instant_is_called_so_and_keeps_the_flux(run):
    result = run(fault("flap"))
    assert "first instant" in result.stdout and "no steady state" in result.stdout
    assert result["left.flux"][0] == pytest.approx(-1) and result["right.flux"][0] == pytest.approx(1, rel=1e-9)
    finer = run(fault("flap"), *sets("rods.flap.elements=200"))
    assert finer.summary["rods"]["flap"]["mean_velocity"] == pytest.approx(result.summary["rods"]["flap"]["mean_velocity"], abs=0.01)


@pytest.mark.parametrize("angle", [0, 0.6])
def test_parallel_sides_give_poiseuilles_flow(run, angle):
    turn = np.array([[np.cos(angle), -np.sin(angle)], [np.sin(angle), np.cos(angle)]])
    sides = {"points": [(turn @ p).tolist() for p in ([0, 0], [2, 0], [2, 1], [0, 1])], "sides": ["wall", "out", "wall", "in"]}
    ends = {"in": {"pressure": 124, "parallel": True}, "out": {"pressure": 100, "parallel": True}}
    result = run({"domain": {"polygon": sides, "boundaries": ends}, "fluid": NEWTONIAN,
                  "output": {"probes": [{"name": "p", "position": (turn @ [1.99, 0.8]).tolist()}]}})
    assert result["out.flux"][0] == pytest.approx(1, rel=1e-9)
    assert result.point("p.velocity")[0] == pytest.approx(turn @ [0.96, 0], abs=1e-9)
    assert result["p.pressure"][0] == pytest.approx(100.12)


def test_parallel_beside_a_slip_side_and_not_with_a_velocity(run):
    parallel = sets("domain.boundaries.left.parallel=true", "domain.boundaries.right.parallel=true")
    assert run(fault("pressure-channel"), *parallel, *sets("domain.boundaries.top=slip"))["right.flux"][0] == pytest.approx(4)
    wrong = sets("domain.boundaries.left={velocity: [1, 0], parallel: true}")
    assert "'pressure' only" in run(fault("pressure-channel"), *wrong, expect=2).stderr


def test_the_valve_holds_back_the_flow(run):
    assert run(changed(shipped("valve"), {"rods": None, "time": None, "output": None}))["right.flux"][0] == pytest.approx(1)
    assert 0.3 < run(shipped("valve"))["right.flux"][-1] < 0.9


@pytest.mark.parametrize("name, changes", [
    ("slip-disk", []), ("slip-disk-rod", ["rods.r.end.moment=0.1"]),
    ("pressure-channel", ["domain.boundaries.top=slip", "domain.boundaries.bottom=slip"])])
def test_a_net_force_on_a_free_fluid_is_refused(run, name, changes):
    assert "nothing holds the fluid in place" in run(fault(name), *sets(*changes), expect=2).stderr


def test_a_net_force_that_comes_late_stops_the_run(run):
    result = run(fault("slip-disk-rod"), *sets("rods.r.end.moment=0.1*(t > 0.495)"), expect=3)
    assert "nothing holds the fluid in place" in result.stderr and result["t"][-1] == pytest.approx(0.495)


def test_balanced_forces_in_a_slip_vessel(run, compare):
    # u = r³/4 - r⁵/8 - 5r/48 has no stress at r = 1 and no angular momentum.
    stirred = run(fault("slip-disk"), *sets("fluid.body_force=[-y*(3*(x^2 + y^2) - 2), x*(3*(x^2 + y^2) - 2)]"))
    compare("stirred slip vessel", stirred["p.velocity_y"][0], 0.5**3 / 4 - 0.5**5 / 8 - 5 * 0.5 / 48, 0.005)
    curled = run(fault("slip-disk-rod"))
    assert abs(curled["r.start_y"] - curled["r.end_y"]).max() < 1e-3 * abs(curled["r.end_y"][-1] - 0.3)


@pytest.mark.parametrize("element", ELEMENTS)
@pytest.mark.parametrize("weight, at_rest", [("if(y < 0.005, 10791, 9810)", True), ("9810*(1.1 - 10*y)", True),
                                             ("if(x < 0.02, 10791, 9810)", False)])
def test_level_layers_stir_only_linear_elements(run, element, weight, at_rest):
    result = run({"domain": {"box": {"min": [0, 0], "max": [0.04, 0.01]}},
                  "fluid": {"viscosity": 1e-3, "element": element, "body_force": [0, f"-{weight}"]}})
    assert ("cannot resolve 'fluid.body_force'" in result.stderr) == (at_rest and element == "p1-p1")
    assert element == "p1-p1" or (result["dissipation"][0] < 1e-12) == at_rest
