"""Long runs in polymers, gels and gradients, and round filaments against their whole surfaces."""

import csv
import json

import numpy as np
import pytest

from support import whole_surface
from support.fluids import CYLINDER, FENE_P, FLAGELLUM, GIESEKUS, OLDROYD, SPACE, polymer, sphere, tube
from support.program import CASES, changed, rodfsi, sets, shipped
from support.transport import PERIODIC_X, PERIODIC_XY

# Claus and Phillips (2013), for 0.1 to 0.7.
DRAGS = [130.364, 126.626, 123.192, 120.593, 118.826, 117.776, 117.316]


@pytest.mark.parametrize("tenths", range(1, 8))
def test_oldroyd_b_past_a_cylinder(run, compare, tenths):
    result = run({**CYLINDER, "fluid": polymer(0.59, tenths / 10)})
    compare(f"Oldroyd-B past a cylinder at Wi = {tenths / 10}", result["post.force_x"][0], DRAGS[tenths - 1], 0.003)


def test_a_towed_cylinder_in_time_feels_what_a_held_one_does(run, compare):
    # One is steady on a mesh at rest. The other crosses the periodic side, through many meshes.
    box = {"box": {"min": [-3, -2], "max": [3, 2]}, "boundaries": PERIODIC_X}
    held = run({"domain": {**box, "boundaries": {**PERIODIC_X, "bottom": {"velocity": [-1, 0]}, "top": {"velocity": [-1, 0]}},
                           "obstacles": CYLINDER["domain"]["obstacles"]}, "fluid": polymer(0.5, 0.5)})
    towed = run({"domain": box, "fluid": polymer(0.5, 0.5), "bodies": [sphere(force=[-held["post.force_x"][0], 0])], "time": {"end": 5}})
    assert towed.summary["remeshes"] >= 3
    compare("a towed cylinder's speed in Oldroyd-B", towed["ball.velocity_x"][-1], 1, 0.005)


@pytest.mark.parametrize("solvent", [0.5, 0.05])
def test_a_small_oscillation_feels_the_complex_viscosity(run, compare, solvent):
    case = {"domain": {"box": {"min": [-3, -2], "max": [3, 2]}}, "fluid": {"viscosity": 1}, "bodies": [sphere(force=[1, 0])]}
    mobility = run(case)["ball.velocity_x"][0]
    result = run(changed(case, {"fluid": polymer(solvent, 0.3), "bodies.0.force": ["0.01*sin(2*pi*t)", 0], "time.end": 4}))
    late = result["t"] > 2.5
    phase = 2 * np.pi * result["t"][late]
    sine, cosine = np.linalg.lstsq(np.column_stack([np.sin(phase), np.cos(phase)]), result["ball.velocity_x"][late], rcond=None)[0]
    known = solvent + (1 - solvent) / (1 + 0.6j * np.pi)
    compare(f"the complex viscosity's error, solvent share {solvent}", abs(0.01 * mobility / (sine + 1j * cosine) / known - 1), 0,
            within=0.003)


@pytest.mark.parametrize("deborah, solvent, law",
                         [(1, 0.5, OLDROYD), (5, 0.5, OLDROYD), (5, 0.05, OLDROYD), (2, 0.2, GIESEKUS), (2, 0.2, FENE_P)])
def test_a_swimmer_goes_through_ten_beats(run, compare, deborah, solvent, law):
    result = run(changed(shipped("viscoelastic-swimmer"), {"fluid": polymer(solvent, deborah / 4, law), "parameters": {"period": 0.25}}))
    late = result["t"] > 1.25
    t = result["t"][late]
    stored = (result["energy"] + result["polymer_energy"])[late]
    spent = stored[-1] - stored[0] + np.trapz(result["dissipation"][late], t)
    compare(f"energy spent over the swimmer's work, {law['model']}, De = {deborah}, solvent share {solvent}",
            spent / result.integral("swimmer.power", t[0], t[-1]), 1, 0.02)


def test_the_viscoelastic_swimmer_by_default_is_that_of_a_much_finer_run(run, compare):
    case = changed(shipped("viscoelastic-swimmer"), {"time.end": 1})
    plain, fine = (run(changed(case, changes)).summary["results"] for changes in ({}, {"mesh.refinement": 1.7, "time.tolerance": 1e-4}))
    for name in ("speed", "power", "stored"):
        compare(f"the viscoelastic swimmer's {name}", plain[name], fine[name], 0.02)


def test_a_disc_that_turns_in_rings_of_viscosity(run, compare):
    # With mu = r^n the torque is 2 pi (2 + n) times the rate. The rings level off where the flow has died out.
    result = run({"domain": {"unbounded": "plane"}, "fluid": {"viscosity": "min(hypot(x, y), 50)"}, "bodies": [sphere(moment=1)]})
    compare("a disc's torque in rings of viscosity", 1 / result["ball.angular_velocity"][0], 6 * np.pi, 0.002)


def test_the_gradient_turns_its_swimmer_and_the_mirror_image_the_other_way(run, compare):
    case = shipped("gradient-swimmer")
    up, down = (run(changed(case, changes)).summary["results"] for changes in (
        {}, {"parameters.gradient": -0.5, "rods.0.spontaneous.curvature": "-6*sin(2*pi*(1.5*s - t))"}))
    compare("the turning in a gradient, mirrored", -down["turning_degrees"], up["turning_degrees"], 0.03)


def test_a_tube_tumbles_in_a_shear_with_the_period_of_its_whole_surface(run, compare):
    (_, _, turning), (_, _, aligned) = whole_surface.loads([(-0.5, 0.5, 0.035)], [whole_surface.turning, whole_surface.against_shear])
    aspect = np.sqrt((turning - aligned) / aligned)
    result = run(changed(tube(0.035), {"fluid.ambient": ["y", 0], "time.end": 45}))
    half = np.interp(180, -result["a.start_angle_degrees"], result["t"])
    compare("half a tube's orbit in a shear", half, np.pi * (aspect + 1 / aspect), 0.02)


@pytest.mark.parametrize("is_attached", [False, True], ids=["head", "body"])
def test_a_sphere_with_a_tail_moves_as_its_whole_surface_does(run, compare, is_attached):
    resistance = whole_surface.loads([(0, 1, 0.025), (-0.3, 0, 0.15)], [whole_surface.along, whole_surface.across, whole_surface.turning])
    case = tube(0.025, position=[0, 0], start={"shape": "head", "diameter": 0.3}, end={"shape": "round", "force": [1, 1]})
    if is_attached:
        case = changed(case, {"bodies": [sphere(position=[-0.15, 0], circle={"radius": 0.15})],
                              "rods.0.start": {"support": "clamped", "attached_to": "ball"}})
    result = run(changed(case, {"time.end": 1e-3}))
    known = np.linalg.solve(resistance, [1, 1, 1])
    tip = (result.point("a.end")[-1] - result.point("a.end")[-10]) / (result["t"][-1] - result["t"][-10])
    compare("a sphere with a tail, pulled along", tip[0], known[0], 0.015)
    compare("a sphere with a tail, pulled across", tip[1], known[1] + known[2], 0.03)


def test_a_round_flagellums_stroke(run, compare):
    result = run({**SPACE, "rods": [FLAGELLUM], "time": {"end": 3}})
    compare("a round flagellum's stroke", np.hypot(*result.summary["rods"]["a"]["mean_velocity"]), 0.0541, 0.02)


@pytest.mark.parametrize("name", ["sperm", "gel-swimmer"])
def test_a_shipped_swimmer_by_default_is_that_of_a_finer_run(run, compare, name):
    plain = run(CASES / f"{name}.yaml")
    finer = {"time.tolerance": 5e-5, "rods.0.elements": 2 * plain.resolved["rods"][0]["elements"]}
    fine = run(changed(shipped(name), finer if name == "sperm" else {**finer, "mesh.refinement": 1.5}))
    assert plain.stderr == ""
    for result in ("speed", "power"):
        compare(f"{name}, {result}", plain.summary["results"][result], fine.summary["results"][result], 0.01)


def test_a_clamp_takes_the_force_of_a_polymer_too(run, compare):
    # A body force drives a periodic cell, and the cilium's clamp is all that holds the fluid.
    rod = {"name": "a", "position": [1, 0.5], "angle_degrees": 90, "length": 1, "thickness": 0.05,
           "stiffness": {"axial": 1e4, "bending": 5}, "start": {"support": "clamped"}}
    result = run({"domain": {"box": {"min": [0, 0], "max": [2, 2]}, "boundaries": PERIODIC_XY}, "rods": [rod],
                  "fluid": {**polymer(0.3, 0.5), "body_force": [1, 0]}, "time": {"end": 2}})
    assert result["polymer_energy"][-1] > 0.02
    compare("a clamp's force in Oldroyd-B", result["a.start_force_x"][-1], 4 - 0.05, 0.003)


def test_a_ring_relaxes_in_a_polymer_and_keeps_its_area_and_the_balance(run, compare):
    ring = {"name": "a", "closed": True, "ellipse": {"center": [0, 0], "semi_axes": [1, 0.6]}, "thickness": 0.04,
            "stiffness": {"axial": 1e3, "bending": 1}, "spontaneous": {"curvature": "0.5*sin(2*pi*t)*sin(6*pi*s/5.1054)"}}
    result = run({"domain": {"box": {"min": [-2, -2], "max": [2, 2]}}, "rods": [ring], "fluid": polymer(0.3, 0.3), "time": {"end": 2}})
    compare("a ring's area in Oldroyd-B", result["a.area"][-1], 0.6 * np.pi, 0.002)
    late = result["t"] > 0.5
    t, stored = result["t"][late], (result["energy"] + result["polymer_energy"])[late]
    compare("energy spent over a ring's work in Oldroyd-B",
            (stored[-1] - stored[0] + np.trapz(result["dissipation"][late], t)) / result.integral("a.power", t[0], t[-1]), 1, 0.02)


def test_a_squirmer_crosses_a_step_in_viscosity_and_regains_its_speed(run, compare):
    result = run({"domain": {"unbounded": "plane"}, "fluid": {"viscosity": "2 + tanh(5*x)"}, "time": {"end": 48},
                  "bodies": [sphere(position=[-12, 0], slip="2*sin(theta)")], "mesh": {"refinement": 0.7}})
    speeds = abs(result["ball.velocity_x"][1:])
    assert result["ball.x"][-1] > 12 and speeds.min() < 0.95
    compare("a squirmer's speed beyond a step in viscosity", speeds[-1], 1, 0.005)


def test_converge_and_the_deborah_sweep(tmp_path):
    short = sets("time.end=0.5")
    assert rodfsi("converge", CASES / "viscoelastic-swimmer.yaml", "--quick", "-o", tmp_path / "bars", *short).returncode == 0
    assert "stored" in json.loads((tmp_path / "bars" / "converge.json").read_text())["results"]
    assert rodfsi("sweep", CASES / "deborah-sweep.yaml", "-j", "1", "-o", tmp_path / "sweep", *short).returncode == 0
    rows = list(csv.DictReader((tmp_path / "sweep" / "sweep.csv").read_text().splitlines()))
    assert len({row["stored"] for row in rows}) == len(rows) > 2
