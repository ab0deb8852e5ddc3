"""A viscosity that is a formula, and a porous matrix."""

import numpy as np
import pytest

from support.fluids import COUETTE, SLOT, sphere
from support.program import changed, rodfsi, write_case
from support.transport import PERIODIC_XY

TOWED = {"domain": {"unbounded": "plane"}, "bodies": [sphere(force=[1, 0])]}


@pytest.mark.parametrize("viscosity, fluidity, within", [
    ("1 + 9*y", np.log(10) / 9, 2e-4), ("1/(1 - 0.99*exp(-((y - 0.37)/0.02)^2))", 1 - 0.99 * 0.02 * np.sqrt(np.pi), 1e-3),
    ("1/(1 + 30*exp(-((y - 0.37)/0.01)^2))", 1 + 0.3 * np.sqrt(np.pi), 5e-3), ("1 + 99*(y > 0.43)", 0.43 + 0.0057, 0.01)],
    ids=["smooth", "stiff film", "slippery film", "two layers"])
def test_layers_in_a_shear_add_their_fluidities(run, viscosity, fluidity, within):
    result = run(changed(COUETTE, {"fluid.viscosity": viscosity, "mesh": None, "domain.box.max": [0.5, 1]}))
    assert result["dissipation"][0] == pytest.approx(0.5 / fluidity, rel=within)
    assert result.stderr == ""


def test_a_viscosity_may_change_in_time(run):
    result = run(changed(SLOT, {"fluid": {"viscosity": "2 + sin(2*pi*t) + (t > 0.7)", "body_force": [8, 0]}, "mesh.far": 0.25,
                                "time.end": 1}))
    t = result["t"][1:]
    assert result["p.velocity_x"][1:] == pytest.approx(1 / (2 + np.sin(2 * np.pi * t) + (t > 0.7)), rel=1e-3) and 0.7 in t


def test_a_formula_of_the_shear_rate_is_the_built_in_law_and_converges_as_fast(run):
    law = {"model": "carreau-yasuda", "zero_shear": 2, "time_constant": 3, "power_index": 0.4}
    built_in, formula = (run({**SLOT, "fluid": {"viscosity": viscosity, "body_force": [8, 0]}})
                         for viscosity in (law, "2*(1 + (3*shear_rate)^2)^-0.3"))
    assert formula["right.flux"] == pytest.approx(built_in["right.flux"], rel=1e-8)
    assert formula["iterations"][0] <= built_in["iterations"][0] + 1


def test_a_yield_stress_fluid_whose_formula_is_0_by_0_at_rest(run):
    result = run({**COUETTE, "fluid": {"viscosity": "1 + 2*(1 - exp(-50*shear_rate))/shear_rate"}})
    assert result["dissipation"][0] == pytest.approx(3, rel=1e-6)


@pytest.mark.parametrize("viscosity, status, words", [
    ("y - 0.5", 2, ["is -0.", "y = 0."]), ("shear_rate^-0.5", 2, ["not finite", "add a small rate"]),
    ("1/(1 + 4*shear_rate^2)", 3, ["falls as the shear rate rises", "x = ", "shear_rate = "]),
    ("1 - 100*(hypot(x - 0.5, y - 0.5) < 0.03)", 3, ["is -99", "x = 0."])])
def test_a_viscosity_that_cannot_be_is_reported_with_its_place(run, viscosity, status, words):
    result = run({**COUETTE, "mesh": {}, "fluid": {"viscosity": viscosity}}, expect=status)
    assert all(word in result.stderr for word in ["fluid.viscosity", *words]), result.stderr


def test_a_parameter_named_shear_rate_keeps_its_meaning(run):
    result = run({**COUETTE, "parameters": {"shear_rate": 4}, "fluid": {"viscosity": "1/shear_rate"}})
    assert result["dissipation"][0] == pytest.approx(0.25) and "your parameter" in result.stderr


# K1/K0 is from Abramowitz and Stegun's tables.
@pytest.mark.parametrize("z, ratio", [(0.1, 4.059980), (1, 1.429625), (10, 1.048859)])
def test_a_cylinder_is_towed_through_a_gel(run, z, ratio):
    result = run({**TOWED, "fluid": {"viscosity": 1, "permeability": z**-2}})
    assert 1 / result["ball.velocity_x"][0] == pytest.approx(np.pi * z**2 + 4 * np.pi * z * ratio, rel=2e-3) and result.stderr == ""


def test_a_stream_through_a_gel_also_presses_on_an_obstacle(run):
    result = run({"domain": {"unbounded": "plane", "obstacles": [{"name": "post", "circle": {"center": [3, 4], "radius": 1}}]},
                  "fluid": {"viscosity": 1, "permeability": 1, "ambient": [0, 1]}})
    assert result["post.force_y"][0] == pytest.approx(21.107 + np.pi, rel=2e-3)


@pytest.mark.parametrize("pore", [0.2, 0.005])
def test_a_porous_channel_has_layers_on_its_walls(run, pore):
    result = run({**SLOT, "fluid": {"viscosity": 2, "permeability": pore**2, "body_force": [2 / pore**2, 0]}})
    assert 1 - result["right.flux"][0] == pytest.approx(2 * pore * np.tanh(0.5 / pore), rel=5e-3)


def test_a_gel_that_varies_holds_a_fluid_without_walls(run):
    result = run(changed(SLOT, {"domain.boundaries": PERIODIC_XY,
                                "fluid": {"viscosity": 1, "permeability": "1/(3 + 2*sin(2*pi*y))", "body_force": [0, 6]}}))
    assert result["top.flux"][0] == pytest.approx(1, rel=1e-4) and result.stderr == ""


@pytest.mark.parametrize("fluid, words", [
    ({"permeability": -1}, "permeability"), ({"permeability": 1e12}, "over the limit"),
    ({"permeability": 1, "viscosity": "1 + shear_rate"}, "in the pores"),
    ({"permeability": "2 + tanh(x)", "ambient": [1, 0]}, "'fluid.ambient' does not go with a 'permeability'"),
    ({"viscosity": "2 + tanh(x)", "ambient": ["y", 0]}, "must be the same everywhere")])
def test_what_does_not_go_together_is_refused_by_name(tmp_path, fluid, words):
    done = rodfsi("check", write_case(tmp_path / "a.yaml", {**TOWED, "fluid": {"viscosity": 1, **fluid}}))
    assert done.returncode == 2 and words in done.stderr
