"""The mesh follows thin layers with flat cells. `./dev verify` takes each through four decades."""

import numpy as np
import pytest

from support.layers import LAYERS, gel_on_a_disc, gel_on_a_wall, manufactured_layer, reaction_on_a_post
from support.program import changed, fault, sets, simulate


def asking(known):
    case, formula, _ = known
    return changed(case, {"output.results": {"answer": formula}})


@pytest.mark.parametrize("layer", LAYERS, ids=lambda layer: layer.__name__)
def test_a_layer_of_a_thousandth(run, compare, layer):
    result = run(asking(layer(1e-3)))
    compare(layer.__name__, result.summary["results"]["answer"], layer(1e-3)[2], rel=0.01)
    assert result.stderr == ""


@pytest.mark.parametrize("permeability", [1e-4, 1e-8, 1e-12])
def test_a_gel_on_a_wall_takes_few_cells(run, permeability):
    result = run(fault("porous-wall-layer"), *sets(f"parameters.k={permeability}"))
    assert result.summary["results"] == pytest.approx({"Q": 1, "D": 1}, rel=0.005) and result["triangles"][0] < 5000


def test_a_disc_turns_in_a_gel(run):
    assert run(fault("porous-body-layer")).summary["results"]["ratio"] == pytest.approx(1, rel=0.005)


def test_the_flow_inside_a_layer(run):
    depths = np.array([0.3, 1, 3])
    probes = [{"name": f"p{k}", "position": [0.2, float(1e-4 * depth)]} for k, depth in enumerate(depths)]
    result = run(changed(manufactured_layer(1e-4)[0], {"output.probes": probes}))
    assert [result[f"p{k}.velocity_x"][0] for k in range(3)] == pytest.approx(-np.sin(0.4 * np.pi) * np.exp(-depths), abs=0.005)


def test_a_layer_that_thins_and_thickens_is_followed_in_time(run):
    """The flux is half of the speed outside the layer, and the layer's width less."""
    width = "(10^(-2 - 2*sin(pi*t)^2))"
    case = changed(gel_on_a_wall(1)[0], {"fluid": {"viscosity": 1, "body_force": [f"exp(-y/{width})/{width}^2", 0]},
                                         "domain.boundaries.top": None, "time": {"end": 1, "step": 0.05}})
    result = run(case)
    assert result["right.flux"][1:] == pytest.approx(0.5 - 10**(-2 - 2 * np.sin(np.pi * result["t"][1:])**2), rel=0.01)
    assert result["triangles"][-1] < 0.8 * result["triangles"].max()


def test_a_disc_keeps_its_layer_as_it_travels_through_a_gel(run):
    """The drag is pi (1/width^2 + 4 K1/(K0 width)) times the speed."""
    drag = np.pi * (1e4 + 4 * 100.5)
    result = run(changed(gel_on_a_disc(0.01)[0], {"bodies.0.force": [drag, 0], "time": {"end": 5}}))
    assert result["p.velocity_x"][1:] == pytest.approx(1, rel=0.005)


@pytest.mark.parametrize("layer", [gel_on_a_disc, reaction_on_a_post], ids=lambda layer: layer.__name__)
def test_threads_and_a_resume_change_no_bit(tmp_path, layer):
    case = changed(layer(3e-3)[0], {"time": {"end": 0.25, "step": 0.01}})
    whole = simulate(tmp_path / "whole", case)
    simulate(tmp_path / "parts", case, threads=2)
    (tmp_path / "parts" / "checkpoint").write_bytes(b"")
    parts = simulate(tmp_path / "parts", case, "--resume", threads=2)
    assert "falling back to the checkpoint before it" in parts.stderr
    assert (parts.folder / "history.csv").read_bytes() == (whole.folder / "history.csv").read_bytes()


def test_sizes_that_are_given_stand(run):
    lid = {"domain": {"box": {"min": [0, 0], "max": [1, 1]}, "boundaries": {"top": {"velocity": [1, 0]}}}, "fluid": {"viscosity": 1}}
    given = run({**lid, "mesh": {"far": 0.2}})
    assert given["triangles"][0] == run({**lid, "mesh": {"far": 0.2, "tolerance": "off"}})["triangles"][0]
    assert given["triangles"][0] < run({**lid, "mesh": {"far": 0.2, "tolerance": 1e-4}})["triangles"][0]


def test_what_is_infinite_at_a_corner_is_null_and_the_rest_keeps_its_bar(run):
    """The dissipation grows with the logarithm of the cells' size. The speed in the middle is -0.20519 (Shankar)."""
    case = {"domain": {"box": {"min": [0, 0], "max": [1, 1]}, "boundaries": {"top": {"velocity": [1, 0]}}}, "fluid": {"viscosity": 1},
            "output": {"probes": [{"name": "p", "position": [0.5, 0.5]}], "results": {"u": "p.velocity_x", "power": "dissipation"}}}
    summary = run(case, checked=True).summary
    assert summary["results"]["power"] is None and "does not converge" in summary["reasons"]["power"]
    assert summary["mean_dissipation"] is None
    assert summary["results"]["u"] == pytest.approx(-0.20519, abs=max(summary["errors"]["u"], 1e-5))
