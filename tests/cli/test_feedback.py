"""Loads, strains and variables that read their rod."""

import numpy as np
import pytest

from support.frames import read_frame, series
from support.program import CASES, changed, rodfsi, sets, shipped, simulate, write_case
from support.traces import swimmer

BEAM = swimmer(stiffness={"axial": 1e4, "bending": 1}, start={"support": "clamped"})


def bent(run, **changes):
    return run(changed(BEAM, {f"rods.0.{key}": value for key, value in changes.items()} | {"time.end": 20}))


def test_the_motors_beat_as_known(run, compare):
    result = run(CASES / "motors.yaml")
    compare("the motors' frequency", result.summary["results"]["beat"], 0.5757, 0.02)
    compare("their tip's amplitude", result.summary["results"]["swing"], 0.0794, 0.02)
    assert result.stderr == "" and np.nanmean(result["iterations"]) < 2.5


def test_a_sliding_force_bends_as_a_moment_does_and_turns_no_free_rod(run):
    # EI theta'' = -f, with theta' = 0 at the free end.
    assert np.radians(bent(run, load={"sliding": 1})["a.end_angle_degrees"][-1]) == pytest.approx(0.5, rel=1e-4)
    held = bent(run, load={"sliding": "1 - 9*sliding"})
    assert np.radians(held["a.end_angle_degrees"][-1]) == pytest.approx((1 - 1 / np.cosh(3)) / 9, rel=1e-4)
    free = bent(run, load={"sliding": "1 - 9*sliding"}, start={})
    assert free.at("a.angle_degrees", 10) == pytest.approx(free["a.angle_degrees"][-1], abs=1e-4)


def test_strains_that_read_the_curvature_and_the_tension(run):
    result = bent(run, spontaneous={"curvature": "1 - 3*curvature", "elongation": "0.01*tension"}, end={"follower_force": 0})
    assert np.radians(result["a.end_angle_degrees"][-1]) == pytest.approx(-0.25, rel=1e-4)
    pulled = bent(run, spontaneous={"elongation": "0.01*tension", "curvature": "1e-4*tension"}, end={"force": [2, 0]})
    assert pulled["a.length"][-1] == pytest.approx(1.0202, rel=1e-5)


def test_an_inner_friction_slows_the_bending_and_takes_its_power(run):
    case = changed(BEAM, {"rods.0.spontaneous.curvature": "1 - 0.5*curvature_rate", "fluid.drag": {"tangential": 1e-4, "normal": 1e-4}})
    result = run(case)
    assert np.radians(result["a.end_angle_degrees"]) == pytest.approx(np.exp(-2 * result["t"]) - 1, abs=2e-3)


@pytest.mark.parametrize("stiffness", ["rigid", {"axial": 1e6, "bending": 1}])
def test_a_stiff_trap_holds_an_end(run, stiffness):
    result = run(swimmer(stiffness=stiffness, start={"force": ["-3*(x - 0.5)", "-1e4*y"]}))
    assert result["a.start_x"] == pytest.approx(0.5 * (1 - np.exp(-3 * result["t"])), abs=1e-3) and result.summary["steps"] < 150


def test_a_trap_holds_a_body(run):
    bead = {"name": "b", "position": [1, 0], "circle": {"radius": 1}, "force": ["-6*pi*x", "-6e4*y"]}
    result = run({"domain": {"unbounded": "plane"}, "fluid": {"slender_body": {"viscosity": 1}}, "bodies": [bead], "time": {"end": 2}})
    assert result["b.x"] == pytest.approx(np.exp(-result["t"]), abs=3e-3)


def test_a_paramagnetic_rod_turns_into_the_field_and_its_angle_never_jumps(run):
    # The torque -sin(2 a) meets the drag a' / 6.
    case = swimmer(angle_degrees=420, magnetization={"tangential": "2*cos(angle)"})
    result = run(changed(case, {"magnetic_field": [1, 0], "time.end": 0.3}))
    assert np.tan(np.radians(result["a.angle_degrees"])) == pytest.approx(np.sqrt(3) * np.exp(-12 * result["t"]), abs=5e-3)
    wound = run(changed(swimmer(load={"moment": "10 - angle"}), {"time.end": 3}))
    assert np.radians(wound["a.angle_degrees"][-1]) == pytest.approx(10, rel=1e-3)


def test_a_field_along_the_rod_is_in_the_history_the_shapes_and_the_frames(run):
    field = {"rods.0.variables.c": {"initial": "s", "rate": "-(1 + s)*c + velocity_x"}, "output": {"shapes": 5, "every": 2}}
    result = run(changed(swimmer(end={"force": [1, 0]}), field), frames=True)

    def known(s):
        return 1 / (1 + s) + (s - 1 / (1 + s)) * np.exp(-2 * (1 + s))
    rows = np.genfromtxt(result.folder / "shapes.csv", delimiter=",", names=True)[-5:]
    frame = read_frame(series(result.folder / "rods.pvd")[-1][1]).fields
    assert rows["c"] == pytest.approx(known(rows["s"]), rel=2e-3) and frame["c"] == pytest.approx(known(frame["s"]), rel=2e-3)
    assert result["a.mean_c"][-1] == pytest.approx(known((np.arange(1000) + 0.5) / 1000).mean(), rel=2e-3)


def test_each_place_of_a_rod_switches_at_its_own_time(run):
    variables = {"on": {"initial": 0, "set": [{"when": "x > 1.5", "to": 1}]}, "since": {"initial": 0, "rate": "on"}}
    result = run(changed(swimmer(end={"force": [1, 0]}, variables=variables, elements=4), {"output.shapes": 5}))
    rows = np.genfromtxt(result.folder / "shapes.csv", delimiter=",", names=True)[-5:]
    assert rows["since"] == pytest.approx(0.5 + rows["s"], abs=1e-4)


def test_a_parameter_wins_over_a_reading(run):
    result = run({"parameters": {"angle": 0.5}, **changed(BEAM, {"rods.0.spontaneous.curvature": "angle", "time.end": 20})})
    assert np.radians(result["a.end_angle_degrees"][-1]) == pytest.approx(-0.5, rel=1e-4)


def test_the_motors_in_other_units_turned_and_resumed(run, tmp_path):
    case = changed(shipped("motors"), {"time": {"end": 1.6, "step": 0.02}, "output": None})
    plain = run(case)
    rod = case["rods"][0]
    small = {"fluid.drag": {"tangential": "sperm_number^4/2*1e-6", "normal": "sperm_number^4*1e-6"}, "time": {"end": 0.016, "step": 2e-4},
             "parameters.zeta": 0.003, "rods.0.length": 1e-5, "rods.0.thickness": 1e-7, "rods.0.position": [3e-5, 1e-5],
             "rods.0.angle_degrees": 90, "rods.0.stiffness": {"axial": 1e-8, "bending": 1e-24}, "rods.0.initial_curvature": -1e4,
             "rods.0.load.sliding": f"1e-14*({rod['load']['sliding']})",
             **{f"rods.0.variables.{name}.rate": f"100*({rod['variables'][name]['rate']})" for name in ("plus", "minus")}}
    assert (3e-5 - run(changed(case, small))["flagellum.end_x"]) * 1e5 == pytest.approx(plain["flagellum.end_y"], abs=1e-5)
    simulate(tmp_path / "parts", case, *sets("time.end=0.8"))
    assert simulate(tmp_path / "parts", case, "--resume")["flagellum.mean_plus"] == pytest.approx(plain["flagellum.mean_plus"], rel=1e-9)


@pytest.mark.parametrize("changes, words", [
    ({"time": {"end": 1, "step": 0.1, "scheme": "semi-implicit"}}, "cannot solve for"),
    ({"time": None, "output": None}, "add a 'time' section"),
    ({"rods.0.variables.nexin": {"initial": 0, "rate": 1}}, "has this name already"),
    ({"rods.0.variables.curvature": {"initial": 0, "rate": 1}}, "have this name already"),
    ({"rods.0.load.sliding": "slidng"}, "did you mean 'sliding'"),
    ({"rods.0.load.sliding": "1/sliding_rate"}, "is not finite")])
def test_mistakes(tmp_path, changes, words):
    done = rodfsi("check", write_case(tmp_path / "a.yaml", changed(shipped("motors"), changes)))
    assert done.returncode == 2 and words in done.stderr and "a.yaml:" in done.stderr, done.stderr
