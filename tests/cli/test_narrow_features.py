"""No feature of a formula of place is missed, however narrow."""

import numpy as np
import pytest

from support.fluids import COUETTE
from support.program import changed, fault, sets
from support.scenes import PLANE, disc

WIDTHS = [0.05, 5e-3, 5e-4, 5e-6]


def results_of(result):
    assert result.stderr == ""
    return result.summary["results"]


@pytest.mark.parametrize("width", WIDTHS)
def test_a_slot_carries_its_flow_rate(run, width):
    assert results_of(run(fault("inlet-slot"), *sets(f"parameters.w={width}")))["Q"] == pytest.approx(1, rel=1e-4)


@pytest.mark.parametrize("width", [0.5, 0.05, 5e-4, 5e-5, 5e-6])
def test_a_slot_in_a_curved_wall_carries_its_flow_rate(run, width):
    speed = f"if(abs(atan2(y - 2, x - 2) - 1) < {width}, 1/{width}, 0)"
    post = {"name": "post", "circle": {"center": [2, 2], "radius": 1}, "velocity": [f"(x - 2)*{speed}", f"(y - 2)*{speed}"]}
    case = {"domain": {"box": {"min": [0, 0], "max": [4, 4]}, "boundaries": {"right": "open"}, "obstacles": [post]},
            "fluid": {"viscosity": 1}}
    assert run(case)["right.flux"][0] == pytest.approx(2, rel=1e-4)


def test_a_uniform_inlet_loses_nothing_at_its_corners(run):
    case = {"domain": {"box": {"min": [0, 0], "max": [4, 1]}, "boundaries": {"left": {"velocity": [1, 0]}, "right": "open"}}}
    assert run({**case, "fluid": {"viscosity": 1}})["right.flux"][0] == pytest.approx(1, rel=1e-8)


def test_slots_that_balance_are_taken_and_others_are_not(run):
    assert results_of(run(fault("balanced-slots"))) == pytest.approx({"Qin": -0.1, "Qout": 0.1}, rel=1e-4)
    leak = sets("domain.boundaries.left={velocity: ['if(abs(y - 0.37) < 1e-5, 1e3, 0)', 0]}")
    assert "net inflow 0.02" in run(fault("balanced-slots"), *leak, expect=2).stderr


def test_a_slot_that_travels_is_followed(run):
    slot = sets("domain.boundaries.bottom.velocity.1=if(abs(x - 0.5 - 3*t) < w/2, 1, 0)", "parameters.w=1e-3",
                "time={end: 1, step: 0.1}", "output=null")
    assert run(fault("inlet-slot"), *slot)["right.flux"][1:] == pytest.approx(1e-3, rel=1e-4)


@pytest.mark.parametrize("width", [0.05, 5e-3, 5e-4, 5e-6])
@pytest.mark.parametrize("place", [0.37, 1])
def test_a_spot_of_force_drives_its_flow(run, width, place):
    changes = [f"parameters.w={width}", f"parameters.x0={min(place, 1 - 4 * width)}"]
    assert results_of(run(fault("body-force-spot"), *sets(*changes)))["ratio"] == pytest.approx(1, rel=0.005)


@pytest.mark.parametrize("gravity", [10, 1e3, 1e5])
@pytest.mark.parametrize("weight", ["1 - 0.5*tanh((y - 0.5)/0.05)", "if(y < 0.43, 1.5, 0.5)"])
def test_level_layers_leave_a_slow_stirring_as_it_is(run, gravity, weight):
    results = results_of(run(fault("body-force-layers"), *sets(f"fluid.body_force.1=-g*({weight})", f"parameters.g={gravity}")))
    assert [results["u"], results["D"]] == pytest.approx([-0.001822, 0.000465], rel=0.005)


def test_a_gradient_around_a_post_is_all_pressure(run):
    """The force is the gradient of x^3 y^2, whose integral over the post's outline is that of the force over its area."""
    post = {"name": "post", "circle": {"center": [0, 0], "radius": 1}}
    case = {"domain": {"box": {"min": [-2, -2], "max": [2, 2]}, "obstacles": [post]},
            "fluid": {"viscosity": 1, "body_force": ["3*x^2*y^2", "2*x^3*y"]},
            "output": {"probes": [{"name": "p", "position": [1.3, 0.9]}]}}
    result = run(case)
    assert np.hypot(result["p.velocity_x"][0], result["p.velocity_y"][0]) < 1e-7
    assert result["post.force_x"][0] == pytest.approx(-np.pi / 8, rel=2e-3)


@pytest.mark.parametrize("width", [1e-2, 1e-3])
def test_a_slippery_film_is_found(run, width):
    film = {"fluid.viscosity": f"1/(1 + exp(-((y - 0.37)/{width})^2)/{width})", "mesh": None, "domain.box.max": [0.5, 1]}
    assert run(changed(COUETTE, film))["dissipation"][0] == pytest.approx(0.5 / (1 + np.sqrt(np.pi)), rel=0.01)


def test_what_no_mesh_can_follow_fails_with_its_place(run):
    result = run(changed(COUETTE, {"fluid": {"viscosity": 1, "body_force": ["sin(1e5*x)*sin(1e5*y)", 0]}}), expect=3)
    assert "no mesh within the limits can follow 'fluid.body_force' near x = " in result.stderr


@pytest.mark.parametrize("waves", [3, 60, 300])
def test_a_slip_of_short_waves(run, waves):
    assert results_of(run(fault("slip-short-wave"), *sets(f"parameters.n={waves}")))["ratio"] == pytest.approx(1, rel=0.01)


@pytest.mark.parametrize("width", [1, 0.1, 0.01, 1e-3, 1e-4])
def test_a_narrow_patch_of_slip_turns_a_disc(run, width):
    """A free disc turns against its mean slip."""
    result = run({**PLANE, "bodies": [disc(slip=f"if(abs(theta - 2) < {width}, pi/{width}, 0)")]})
    assert result["a.angular_velocity"][0] == pytest.approx(-1, rel=0.01)


def test_a_patch_of_slip_that_is_too_narrow_for_any_mesh_is_named(run):
    said = run({**PLANE, "bodies": [disc(slip="if(abs(theta - 2) < 1e-7, 1e7, 0)")]}, expect=3).stderr
    assert "no mesh within the limits can follow the 'slip' of" in said


@pytest.mark.parametrize("width", [0.02, 2e-3, 2e-4, 2e-6])
def test_a_drop_starts_with_its_mass(run, width):
    result = run(fault("species-spot"), *sets(f"parameters.w={width}", "time.end=1e-3"))
    assert result["c.total"] == pytest.approx(1, rel=1e-3)


@pytest.mark.parametrize("width", [1e-2, 1e-5])
def test_a_pore_lets_its_flux_in(run, width):
    species = {"name": "c", "diffusivity": 1,
               "boundaries": {"bottom": {"flux": f"-(abs(x - 0.37) < {width})/(2*{width})"}, "top": {"value": 0}}}
    case = {"domain": {"box": {"min": [0, 0], "max": [1, 1]}}, "fluid": {"viscosity": 1}, "species": [species]}
    assert abs(run(case)["c.flux.top"][0]) == pytest.approx(1, rel=0.01)


@pytest.mark.parametrize("time", [1e4, 1e6, 1e8])
def test_open_space_is_open_for_a_species(run, time):
    results = results_of(run(fault("species-horizon"), *sets(f"parameters.T={time}")))
    assert results["up"] == pytest.approx(results["exact"], rel=0.01)


@pytest.mark.parametrize("peclet", [1e-2, 1e-3])
def test_open_space_is_open_for_a_slow_swimmer(run, peclet):
    """Oseen's far field gives the uptake 2 pi/(ln(4/Pe) - Euler's constant), where Pe = speed * radius/diffusivity."""
    result = run({**PLANE, "bodies": [disc(slip="2*sin(theta)")],
                  "species": [{"name": "c", "diffusivity": 1 / peclet, "initial": 1, "boundaries": {"a": {"value": 0}}}]})
    assert result["c.flux.a"][0] * peclet == pytest.approx(2 * np.pi / (np.log(4 / peclet) - np.euler_gamma), rel=0.005)


def test_a_sink_in_a_still_plane_has_no_steady_state(run):
    result = run(fault("species-horizon"), *sets("time=null", "output=null", "parameters=null"), expect=3)
    assert "has spread to the edge of the computed region" in result.stderr


def test_a_reaction_of_half_order_reaches_its_steady_state(run):
    assert results_of(run(fault("species-half-order"))) == pytest.approx({"c1": 0.25, "tot": 2 / 3}, rel=0.005)


BOX = {"domain": {"box": {"min": [0, 0], "max": [1, 1]}}, "fluid": {"viscosity": 1}}


@pytest.mark.parametrize("order", [0, 0.5, 0.75])
def test_a_reaction_of_an_order_below_one_runs_out(run, order):
    species = {"name": "c", "diffusivity": 1, "initial": 1, "source": f"-(c > 0)*c^{order}"}
    result = run({**BOX, "species": [species], "time": {"end": 5}})
    assert result["c.total"] == pytest.approx(np.maximum(1 - (1 - order) * result["t"], 0)**(1 / (1 - order)), abs=2e-3)


@pytest.mark.parametrize("rate", [200, 2e4, 2e6])
@pytest.mark.parametrize("order", [0, 0.1, 0.5])
def test_a_reaction_of_an_order_below_one_leaves_a_dead_core(run, order, rate):
    species = {"name": "c", "diffusivity": 1, "source": f"-{rate}*(c > 0)*c^{order}", "boundaries": {"left": {"value": 1}}}
    result = run({**BOX, "species": [species]})
    assert result["c.flux.left"][0] == pytest.approx(-np.sqrt(2 * rate / (1 + order)), rel=0.01)


@pytest.mark.parametrize("source, total", [("-2*(c > 0)", 1 / 24), ("-100*sqrt(c)", 0.0011745)])
def test_a_flux_feeds_a_reaction_that_runs_out(run, source, total):
    """At half order the profile is (100/12)^2 (d - x)^4, whose slope is 1 for d^3 = 0.0036."""
    species = {"name": "c", "diffusivity": 1, "source": source, "boundaries": {"left": {"flux": -1}}}
    assert run({**BOX, "species": [species]})["c.total"][0] == pytest.approx(total, rel=0.01)


def test_two_species_that_run_out_meet_in_a_front(run):
    pair = [{"name": name, "diffusivity": 1, "source": "-1e6*sqrt(a*b)", "boundaries": {side: {"value": 1}}}
            for name, side in (("a", "left"), ("b", "right"))]
    assert run({**BOX, "species": pair})["a.flux.left"][0] == pytest.approx(-2, rel=1e-3)


def test_a_sheet_that_is_too_thin_for_any_mesh_is_named(run):
    species = {"name": "c", "diffusivity": 1, "source": "-1e5*c*(abs(x - 0.43) < 5e-6)", "boundaries": {"left": {"value": 1}}}
    assert "can follow the 'source' of species 'c' near x = 0.4" in run({**BOX, "species": [species]}, expect=3).stderr


def test_the_infinite_flux_where_two_values_meet_is_null(run):
    species = {"name": "c", "diffusivity": 1, "boundaries": {"left": {"value": 1}, "bottom": {"value": 0}}}
    result = run({**BOX, "species": [species], "output": {"results": {"flux": "c.flux.left", "total": "c.total"}}}, checked=True)
    assert result.summary["results"] == {"flux": None, "total": pytest.approx(0.5, rel=1e-3)}


@pytest.mark.parametrize("window", ["(t > 0.3)*(t < 0.31)", "(1 + tanh((t - 0.3)/1e-4))*(1 - tanh((t - 0.31)/1e-4))/4"])
def test_a_dose_that_is_narrow_and_brief(run, window):
    species = {"name": "c", "diffusivity": 1, "boundaries": {"left": {"flux": f"-(abs(y - 0.37) < 0.01)*{window}"}}}
    assert run({**BOX, "species": [species], "time": {"end": 1}})["c.total"][-1] == pytest.approx(2e-4, rel=0.01)


@pytest.mark.parametrize("width", [1e-2, 1e-3, 1e-5])
@pytest.mark.parametrize("level", [0, 1e5])
def test_a_narrow_peak_of_a_pressure(run, width, level):
    """By reciprocity the flux is the integral of the pressure times Poiseuille's profile."""
    sides = {"left": {"pressure": f"{level} + exp(-((y - 0.4)/{width})^2)/{width}", "parallel": True},
             "right": {"pressure": level, "parallel": True}}
    assert run(changed(BOX, {"domain.boundaries": sides}))["right.flux"][0] == pytest.approx(0.12 * np.sqrt(np.pi), rel=0.005)
