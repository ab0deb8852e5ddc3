"""Thin layers and narrow features through four decades of their width, with the default settings."""

import numpy as np
import pytest

from support.layers import LAYERS, gel_on_a_disc
from support.program import changed, fault, shipped


@pytest.mark.parametrize("layer", LAYERS, ids=lambda layer: layer.__name__)
def test_a_layer_is_right_within_its_bar(run, note, layer):
    for width in np.geomspace(*LAYERS[layer], 5)[::-1]:
        case, formula, known = layer(float(f"{width:.0e}"))
        result = run(changed(case, {"output.results": {"answer": formula}}), checked=True)
        error, bar = abs(result.summary["results"]["answer"] / known - 1), result.summary["errors"]["answer"] / abs(known)
        note(f"{layer.__name__}, width {width:.0e}: error {error:.3%}, bar {bar:.3%}, {result['triangles'][-1]:.0f} triangles")
        assert error < 0.01 and error < 3 * bar and result.stderr == ""


def test_a_layer_that_no_mesh_can_follow_fails_with_its_place(run):
    assert "no mesh within the limits can follow a layer of the flow near x = " in run(gel_on_a_disc(1e-9)[0], expect=3).stderr


def test_a_disc_that_travels_through_a_gel_keeps_its_spin(run, compare):
    case, _, known = gel_on_a_disc(0.01)
    result = run(changed(case, {"bodies.0.force": [np.pi * (1e4 + 402), 0], "time": {"end": 5},
                                "output.results": {"spin": "mean(p.angular_velocity)"}}), checked=True)
    compare("a disc that travels through a gel: spin", result.summary["results"]["spin"], known, 0.01)


def test_a_squirmers_uptake_at_a_huge_peclet_number(run, compare):
    result = run(changed(shipped("feeding-swimmer"), {"parameters.peclet": 1e8}), checked=True)
    compare("a squirmer's uptake at Pe = 1e8", result.summary["results"]["uptake"], 8 * np.sqrt(1e8 / np.pi), 0.005)


def test_cilia_under_a_viscous_layer_raise_no_alarm(run):
    assert "mesh" not in run(fault("false-layer-alarm")).stderr
