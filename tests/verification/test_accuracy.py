"""What the defaults give, against converged values of a separate implementation and against much finer runs."""

import json

import numpy as np
import pytest

from support.program import changed, rodfsi, shipped, write_case
from support.scenes import BOX, CHANNEL, THINNING, power, rod, stroke

SWIMMER = changed(shipped("microswimmer"), {"time.end": 1})
PAPERS_ROD = changed(SWIMMER, {"rods.0.elements": 8, "rods.0.end.rigid": False, "rods.0.integration": "full"})


def test_the_swimmer_with_no_numerical_settings(run, compare):
    first = run(SWIMMER)
    compare("default swimmer, stroke of the first run", stroke(first), -0.01985, 0.003)
    compare("default swimmer, power of the first run", power(first), 40.25, 0.003)
    result = run(SWIMMER, checked=True)
    compare("default swimmer, stroke", stroke(result), -0.01985, 0.003)
    compare("default swimmer, power", power(result), 40.25, 0.003)


def test_the_papers_rod_converged_in_mesh_and_step(run, compare):
    result = run(changed(PAPERS_ROD, {"mesh.near": 0.02, "time.step": 0.00125}))
    compare("the paper's rod, converged, stroke", stroke(result), -0.02101, 0.01)
    compare("the paper's rod, converged, power", power(result), 39.97, 0.01)


@pytest.mark.parametrize("index, known", [(0.7, -0.04091), (1.15, -0.00862)])
def test_carreau_swimmers(run, compare, index, known):
    result = run(changed(PAPERS_ROD, {"fluid.viscosity": {**THINNING, "power_index": index}, "mesh.near": 0.025,
                                      "time.step": 0.005}))
    compare(f"P2-P1 swimmer, power index {index}, stroke", stroke(result), known, 0.02)


def test_the_cantilevers_steady_tip(run, compare):
    result = run(changed(shipped("cantilever"), {"fluid.element": None, "mesh": None, "time": {"end": 30}}))
    assert 12 in result["t"]
    compare("P2-P1 cantilever, steady tip x", result["beam.end_x"][-1], 0.496, within=0.003)
    compare("P2-P1 cantilever, steady tip y", result["beam.end_y"][-1], 2.014, within=0.003)


def test_the_roll_up_with_no_numerical_settings(run, note):
    result = run(changed(shipped("roll-up"), {"fluid.element": None, "mesh": None, "time": {"end": 120}}))
    note(f"roll-up, P2-P1 and bdf: {result.summary['steps']} steps")
    assert result.summary["steps"] < 500


WAVE = {"curvature": "12*sin(2*pi*(1.5*s - 3*t))"}
SHEAR = {"box": {"min": [0, 0], "max": [4, 2]},
         "boundaries": {side: {"velocity": ["0.3*y", 0]} for side in ("left", "right", "top")}}
NEWTONIAN = {"viscosity": 1}
UNLIKE_CASES = {
    "near a wall": (CHANNEL, NEWTONIAN, rod(position=[1, 0.15], spontaneous=WAVE, start={"shape": "round"}), 0.8),
    "clamped in shear": (SHEAR, NEWTONIAN, rod(position=[1.5, 0], angle_degrees=100, start={"support": "clamped"}), 5),
    "shear-thinning": (CHANNEL, {"viscosity": {**THINNING, "power_index": 0.5}},
                       rod(spontaneous=WAVE, end={"shape": "head", "diameter": 0.12}), 0.5),
    "settling in a closed box": (BOX, NEWTONIAN, rod(position=[0.8, 2], angle_degrees=25, load={"force": [0, -2]}), 5),
    "soft": (CHANNEL, NEWTONIAN, rod(stiffness={"axial": 10, "bending": 2e-4}, start={"force": [0, 1]}), 2),
    "stiff": (SHEAR, NEWTONIAN, rod(position=[2, 0], angle_degrees=90, stiffness={"axial": 1e6, "bending": 100},
                                    start={"support": "clamped"}, end={"shape": "round"}), 1),
    "slender": (CHANNEL, NEWTONIAN, rod(thickness=0.002, spontaneous=WAVE), 0.5),
    "inextensible": (CHANNEL, NEWTONIAN, rod(stiffness={"axial": 2.25e6, "bending": 0.0225}, spontaneous=WAVE), 0.5),
    "tumbling in shear": ({**SHEAR, "boundaries": {side: {"velocity": ["y - 1", 0]} for side in
                                                   ("left", "right", "top", "bottom")}}, NEWTONIAN,
                          rod(position=[2.45, 0.8], angle_degrees=150, reference_curvature=0.5), 5),
}


@pytest.mark.parametrize("name", UNLIKE_CASES)
def test_defaults_against_a_much_finer_run(run, note, name):
    domain, fluid, body, end = UNLIKE_CASES[name]
    case = {"domain": domain, "fluid": fluid, "rods": [body], "time": {"end": end}}
    default = run(case)
    chosen = default.resolved
    fine = run(changed(case, {"mesh.refinement": 2.5, "time.tolerance": float(chosen["time"]["tolerance"]) / 20,
                              "rods.0.elements": 3 * chosen["rods"][0]["elements"]}))
    errors = []
    for point in ("rod.start", "rod.end"):
        moved = np.linalg.norm(fine.point(point)[-1] - fine.point(point)[0])
        if moved > 0:
            errors.append(np.linalg.norm(default.point(point)[-1] - fine.point(point)[-1]) / moved)
    note(f"defaults, {name}: ends off by {100 * max(errors):.2f}% of their travel, in {default.summary['steps']} steps")
    assert max(errors) < 0.006


def test_converge_estimates_the_error_of_the_papers_settings(tmp_path, run, note):
    window = {"time.end": 1, "output.average": [0.5, 1]}
    case = write_case(tmp_path / "swimmer.yaml", changed(shipped("swimmer"), window))
    done = rodfsi("converge", case, "-o", tmp_path / "study", "--quiet")
    assert done.returncode == 0, done.stderr
    results = json.loads((tmp_path / "study" / "converge.json").read_text())["results"]
    converged = run(changed(PAPERS_ROD, {**window, "mesh.near": 0.02, "time.step": 0.00125})).summary
    known = {"swimmer.mean_velocity_x": converged["rods"]["swimmer"]["mean_velocity"][0], "mean_dissipation": 39.97}
    for name, limit in known.items():
        estimate = results[name]["mesh"]["error"] + results[name]["step"]["error"]
        true = results[name]["value"] - limit
        note(f"converge, {name}: mesh and step error {estimate:.4g}, true {true:.4g}")
        assert 0.5 < estimate / true < 2
    assert not results["swimmer.mean_velocity_x"]["rod"]["converges"]
    assert "does not converge" in done.stdout
