"""Species against known answers, and what must not change them."""

import json

import numpy as np
import pytest

from support.frames import read_frame, series
from support.interruptions import kill_and_resume
from support.program import changed, rodfsi, shipped, write_case
from support.transport import CHANNEL, PERIODIC_XY, STILL_BOX, STIRRED, graetz, with_species


def probes(*places):
    return {"output.probes": [{"name": f"p{k}", "position": place} for k, place in enumerate(places)]}


def test_a_wave_in_a_channel_decays_and_travels_as_its_eigenmode(run, compare):
    case = with_species(changed(CHANNEL, {"time.end": 16, **probes([0, 0.5], [2, 0.5])}), diffusivity=0.05, initial="cos(2*pi*x/8)")
    result = run(case)
    late = result["t"] > 6
    rate = np.polyfit(result["t"][late], np.log(result["c.variance"][late]), 1)[0] / -2
    phase = np.unwrap(np.arctan2(result["p1.c"], result["p0.c"]))
    compare("a wave in Poiseuille flow, decay", rate, 0.09101, 0.005)
    compare("a wave in Poiseuille flow, frequency", np.polyfit(result["t"][late], phase[late], 1)[0], 0.7884, 0.005)
    assert result.stderr == ""


@pytest.mark.parametrize("walls, sherwood", [(["top", "bottom"], 7.5407), (["bottom"], 4.8607)])
def test_absorbing_walls_have_the_sherwood_number_of_graetz(run, compare, walls, sherwood):
    result = run(graetz(walls))
    decay = np.log(result["p_0.c"][0] / result["p_1.c"][0]) / 6
    compare(f"Graetz with {len(walls)} walls, Sherwood number", 2 * decay / (0.02 * len(walls)), sherwood, 0.005)
    assert sum(result[f"c.flux.{side}"][0] for side in ("left", "right", *walls)) == pytest.approx(0, abs=1e-4)
    assert result.stderr == ""


@pytest.mark.parametrize("peclet, uptake", [(0.1, 1.9926), (1, 4.7747), (10, 14.361)])
def test_a_squirmer_feeds_at_the_known_rate(run, compare, peclet, uptake):
    result = run(changed(shipped("feeding-swimmer"), {"parameters.peclet": peclet}))
    compare(f"a squirmer's uptake at Pe = {peclet}", result.summary["results"]["uptake"], uptake, 0.005)
    assert result.stderr == ""


def test_a_gradient_across_the_path_does_not_change_the_uptake(run):
    assert run(changed(shipped("feeding-swimmer"),
                       {"species.0.initial": "1 + 0.1*y"})).summary["results"]["uptake"] == pytest.approx(14.361, rel=0.02)


def test_the_mesh_follows_a_thin_layer(run, compare):
    # The flow is a potential one, which maps the circle to a plate of length 4 in a uniform stream (Boussinesq).
    result = run(changed(shipped("feeding-swimmer"), {"parameters.peclet": 1000}))
    compare("a squirmer's uptake at Pe = 1000", result.summary["results"]["uptake"], 8 * np.sqrt(1000 / np.pi), 0.01)
    assert result.stderr == ""


def test_what_is_not_resolved_is_told(run):
    case = changed(shipped("feeding-swimmer"), {"parameters.peclet": 1e4, "mesh.follow_species": False})
    assert "remove 'mesh.follow_species'" in run(case).stderr


def test_diffusion_from_a_wall_follows_the_error_function(run, compare):
    result = run(with_species(changed(STILL_BOX, {"time.end": 1}), diffusivity=1e-3, boundaries={"bottom": {"value": 1}}))
    for t in (0.1, 1):
        compare(f"uptake from a wall at t = {t}", result.at("c.flux.bottom", t), -2 * np.sqrt(1e-3 / (np.pi * t)), 0.005)
    compare("the total from a wall", result["c.total"][-1], 4 * np.sqrt(1e-3 / np.pi), 0.005)


def test_a_flux_and_an_absorption_give_a_straight_profile(run):
    case = with_species(changed(STILL_BOX, probes([0.5, 0.3])), diffusivity=0.5,
                        boundaries={"left": {"flux": -3}, "right": {"absorption": 2}})
    result = run(case)
    assert result["p0.c"][0] == pytest.approx(3 / 2 + 1.5 * 3 / 0.5, rel=1e-5)
    assert result["c.flux.right"][0] == pytest.approx(3, rel=1e-5)


def test_a_patch_of_source_or_of_flux_has_its_true_size(run):
    case = with_species(changed(STILL_BOX, {"time.end": 1}), diffusivity=0.01, source="(x - 1)^2 + (y - 0.5)^2 < 0.01",
                        boundaries={"top": {"flux": "-(abs(x - 0.41) < 0.017)"}})
    result = run(case)
    assert result["c.flux.top"][-1] == pytest.approx(-0.034, rel=0.01)
    assert result["c.total"][-1] == pytest.approx(0.034 + 0.01 * np.pi, rel=0.01)


def test_a_speck_is_found_and_spreads_as_a_gaussian(run):
    case = with_species(changed(STILL_BOX, {"time.end": 1, **probes([0.77, 0.4])}), diffusivity=1e-5,
                        initial="exp(-((x - 0.77)^2 + (y - 0.4)^2)/2e-5)")
    result = run(case)
    assert result["c.total"] == pytest.approx(2e-5 * np.pi, rel=1e-3)
    assert result["p0.c"][-1] == pytest.approx(1 / 3, rel=0.01)


def test_a_short_pulse_is_not_stepped_over(run):
    result = run(with_species(changed(STILL_BOX, {"time.end": 10}), diffusivity=0.1, source="(t > 6.1)*(t < 6.11)*x"))
    assert result["c.total"][-1] == pytest.approx(0.02, rel=1e-3)


def test_reactions_follow_their_rate_laws(run):
    species = [{"name": "a", "diffusivity": 0.1, "initial": 2, "source": "-a*b"},
               {"name": "b", "diffusivity": 0, "initial": 1, "source": "-a*b"},
               {"name": "made", "diffusivity": 1, "source": "a*b"}]
    result = run(changed(CHANNEL, {"species": species, "time.end": 2}))
    assert result["b.total"][-1] / 8 == pytest.approx(1 / (2 * np.exp(2) - 1), rel=0.005)
    assert result["a.total"] + result["made.total"] == pytest.approx(16, rel=1e-6)


def test_a_front_runs_at_the_speed_of_its_exact_solution(run, compare):
    # Ablowitz and Zeppetella's wave of Fisher's equation.
    case = with_species(changed(STILL_BOX, {"domain.box.max": [8, 1], "time.end": 10}), diffusivity=0.01,
                        initial="1/(1 + exp((x - 3)/sqrt(0.06)))^2",
                        source="c*(1 - c)")
    total = run(case)["c.total"]
    compare("a reaction front's speed", (total[-1] - total[0]) / 10, 0.5 / np.sqrt(6), 0.005)


@pytest.mark.parametrize("sources, initials, last", [
    (["c*(1 - c)"], [1e-6], 1),
    (["c*(1 - c)"], ["(x - 1)^2 + (y - 0.5)^2 < 0.01"], 1),
    (["c*(1 - c)*(c - 0.3)"], [0.30001], 1),
    (["c*(1 - c)*(c - 0.3)"], [0.28], 0),
    (["-c", "c^2"], [1, 0], 0.5),
    (["-c - c^2", "c^2"], [1, 0], 1 - np.log(2)),
    (["-100*c", "-1e-5*d"], [1, 1], 0),
    ([0], ["x < 0.5"], 0.25),
])
def test_a_steady_state_is_the_one_that_the_start_leads_to(run, sources, initials, last):
    species = [{"name": name, "diffusivity": 0.1, "initial": initial, "source": source} for name, initial,
               source in zip("cd", initials, sources)]
    result = run(changed(STILL_BOX, {"species": species, "mesh.far": 0.25}))
    assert result[species[-1]["name"] + ".total"][0] / 2 == pytest.approx(last, rel=5e-3, abs=1e-5)


@pytest.mark.parametrize("names", [("c", "d"), ("d", "c")])
def test_a_decay_from_a_wall_is_the_same_in_either_order_of_the_species(run, names):
    species = {"c": {"source": "-4*c", "boundaries": {"left": {"value": 1}}}, "d": {"source": "4*c", "boundaries": {"left": {"value": 0}}}}
    result = run(changed(STILL_BOX, {"species": [{"name": name, "diffusivity": 1, **species[name]} for name in names]}))
    assert [result["c.flux.left"][0], result["d.flux.left"][0]] == pytest.approx(2 * np.tanh(4) * np.array([-1, 1]), rel=1e-3)


@pytest.mark.parametrize("case, words", [
    (with_species(STILL_BOX, diffusivity=1, source=1), "its total changes at the rate 2"),
    (with_species(changed(STILL_BOX, {"bodies": [{"name": "b", "position": [1, 0.5], "circle": {"radius": 0.2}, "force": [1, 0]}]}),
                  diffusivity=1),
     "add a 'time' section"),
    (changed(shipped("feeding-swimmer"), {"bodies.0.slip": "2*sin(theta) + 1"}), "because bodies turn"),
    (changed(shipped("feeding-swimmer"), {"fluid.ambient": [0, "0.2*x"]}), "add a 'time' section"),
    (changed(shipped("feeding-swimmer"), {"species.0.initial": "1 + 0.1*x"}), "changes along the flow"),
    (changed(STILL_BOX, {"mesh.far": 0.5, "species": [{"name": "c", "diffusivity": 1, "initial": 2, "source": "1 + c^2*d - 4*c"},
                                                      {"name": "d", "diffusivity": 1, "source": "3*c - c^2*d"}]}),
     "reaches no steady state"),
    (with_species(changed(STILL_BOX, {"time.end": 2}), diffusivity=1, initial=1, source="c^2"), "species 'c' changes too abruptly"),
])
def test_what_has_no_answer_fails_with_its_reason(run, case, words):
    result = run(case, expect=3)
    assert words in result.stderr
    assert "nan" not in (result.folder / "history.csv").read_text()


def test_a_stirred_vessel_keeps_its_total_and_its_range(run, note):
    case = changed(STIRRED, {"output.every": 0.25, "species": [{"name": "c", "diffusivity": 0.003, "initial": "x > 0.2"},
                                                               {"name": "even", "diffusivity": 0.003, "initial": 7}]})
    result = run(case, frames=True)
    assert result.summary["remeshes"] >= 3
    assert result["c.total"] == pytest.approx(result["c.total"][0], rel=1e-6)
    assert np.all(np.diff(result["c.variance"]) < 0)
    for _, path in series(result.folder / "fluid.pvd"):
        fields = read_frame(path).fields
        assert -0.02 <= fields["c"].min() and fields["c"].max() <= 1.02
        assert fields["even"] == pytest.approx(7, rel=1e-6)


def test_a_moving_mesh_does_not_carry_a_species_along(run):
    # The cell's mean flow is held at zero, and a small fast disc hardly stirs the blob, but it drags the mesh through it.
    case = {"domain": {"box": {"min": [0, 0], "max": [2, 2]}, "boundaries": PERIODIC_XY}, "fluid": {"viscosity": 1}, "time": {"end": 1},
            "bodies": [{"name": "b", "position": [0.5, 0.3], "circle": {"radius": 0.01}, "slip": "2*sin(theta)"}],
            "output": {"probes": [{"name": "p0", "position": [1, 1]}, {"name": "p1", "position": [1.2, 1]}]}}
    result = run(with_species(case, diffusivity=0.005, initial="exp(-((x - 1)^2 + (y - 1)^2)/0.02)"))
    assert result["b.x"][-1] > 1.4
    assert [result["p0.c"][-1], result["p1.c"][-1]] == pytest.approx([0.5, 0.5 * np.exp(-1)], rel=0.02)


def test_in_open_space_the_total_is_that_of_the_excess(run):
    case = {"domain": {"unbounded": "plane"}, "fluid": {"viscosity": 1}, "time": {"end": 1},
            "bodies": [{"name": "b", "position": [0, 0], "circle": {"radius": 1}, "slip": "sin(theta)"}]}
    result = run(with_species(case, diffusivity=0.3, initial=5, source="-c", boundaries={"b": {"flux": -1}}))
    assert result["c.total"][-1] == pytest.approx(2 * np.pi * (1 - np.exp(-1)), rel=0.005)
    assert np.isnan(result["c.variance"]).all()


def test_units_and_a_level_change_nothing(run):
    def uptake(length, time, unit, level):
        case = {"domain": {"box": {"min": [0, 0], "max": [3 * length, length]}, "boundaries": CHANNEL["domain"]["boundaries"],
                           "obstacles": [{"name": "post", "circle": {"center": [length, 0.43 * length], "radius": 0.2 * length}}]},
                "fluid": {"viscosity": 1, "body_force": [50 / length / time, 0]}, "time": {"end": time}}
        result = run(with_species(case, diffusivity=0.02 * length**2 / time, initial=level + unit, boundaries={"post": {"value": level}}))
        return result["c.flux.post"][-1] * time / (unit * length**2)
    plain = uptake(1, 1, 1, 0)
    assert [uptake(1e-5, 1e-2, 1e-9, 0), uptake(1, 1, -0.01, 300)] == pytest.approx([plain, plain], rel=2e-3)


def test_a_run_until_steady_waits_for_the_species(run):
    case = with_species(changed(STILL_BOX, {"time": {"end": 1000, "until": "steady"}}), diffusivity=0.1,
                        boundaries={"top": {"value": 1}, "bottom": {"value": 0}})
    result = run(case)
    assert result["t"][-1] < 100
    assert result["c.flux.bottom"][-1] == pytest.approx(0.2, rel=0.005)


def test_a_constant_step_that_is_too_long_is_told(run):
    case = with_species(changed(CHANNEL, {"time": {"end": 10, "step": 0.5}}), diffusivity=0.001, initial="cos(2*pi*x/4)")
    assert "changes too fast for 'time.step'" in run(case).stderr


def test_any_name_stays_text(run):
    name = "O₂ <a & \"b\">"
    result = run(changed(STILL_BOX, {"species": [{"name": name, "diffusivity": 1, "initial": 3}]}), frames=True)
    assert result[name + ".total"][0] == pytest.approx(6)
    assert read_frame(series(result.folder / "fluid.pvd")[0][1]).fields[name] == pytest.approx(3)


def test_kills_change_no_byte_of_species_or_tracers(tmp_path):
    case = with_species(STIRRED, diffusivity=0.02, initial="x > 0.2", source="-c^2", boundaries={"paddle": {"absorption": 1}})
    case = changed(case, {"tracers": [{"name": "dye", "line": {"from": [-0.9, 0.5], "to": [0.9, 0.5], "count": 30}}], "output.every": 0.2})
    assert kill_and_resume(tmp_path, case, kills=3, seed=3).summary["remeshes"] >= 3


def test_converge_covers_a_flux(tmp_path):
    case = write_case(tmp_path / "case.yaml", changed(shipped("feeding-swimmer"), {"output": None}))
    assert rodfsi("converge", case, "-o", tmp_path / "out").returncode == 0
    found = json.loads((tmp_path / "out" / "converge.json").read_text())["results"]["last(food.flux.cell)"]
    assert found["error"] < 0.01 * found["value"]
    assert abs(found["value"] - 1.4361) < 2 * found["error"] + 1e-4


ROD = {"name": "left", "position": [0.5, 0.5], "length": 1, "thickness": 0.05, "stiffness": {"axial": 100, "bending": 1}}


@pytest.mark.parametrize("changes, words", [
    ({"species.0.diffusivity": -1}, "'diffusivity' of species 'c': -1 is out of range; give a number >= 0"),
    ({"species.0.diffusivity": 0, "time": None}, "without diffusion there is no one steady state"),
    ({"species.0.diffusivity": 0, "species.0.boundaries.top": {"value": 1}}, "give a 'diffusivity' above 0"),
    ({"species.0.boundaries.tpo": {"value": 1}}, "did you mean 'top'?"),
    ({"species.0.boundaries.left": {"value": 1}}, "this side is periodic"),
    ({"species.0.boundaries.top": {"value": 1, "flux": 0}}, "exclude each other"),
    ({"species.0.boundaries.top": {"absorption": -1}}, "give a number >= 0"),
    ({"species.0.boundaries.top": 0}, "as in {value: 1}"),
    ({"species.0.boundaries.top": {"flux": "c/(1 + c)"}}, "cannot use a species"),
    ({"output.results.lost": "last(c.flux.top)"}, "add 'top: {flux: 0}'"),
    ({"species.0.source": "-d"}, "'d'"),
    ({"species.0.initial": "log(x - 4)"}, "not finite"),
    ({"species.0.name": "pressure"}, "choose another"),
    ({"output.probes": [{"name": "c", "position": [1, 0.5]}]}, "duplicate name 'c'"),
    ({"fluid": {"friction": 1}}, "give the fluid a 'viscosity'"),
    ({"rods": [ROD], "time": None}, "with rods there is no steady state"),
    ({"rods": [ROD], "species.0.boundaries.left": {"value": 1}}, "rename the body or the rod"),
    ({"rods": [{**ROD, "name": "r", "repeat": {"count": 2, "offset": [2, 0]}}],
      "species.0.boundaries": {"r": {"value": 1}, "r_1": {"value": 0}}}, "overlap"),
    ({"species": None, "mesh.follow_species": False}, "the case has no species"),
])
def test_bad_input_is_named_with_a_remedy(tmp_path, changes, words):
    case = changed(with_species(changed(CHANNEL, {"time.end": 1}), diffusivity=1), changes)
    done = rodfsi("check", write_case(tmp_path / "bad.yaml", case))
    assert done.returncode == 2
    assert words in done.stderr and "bad.yaml:" in done.stderr
