"""Thin layers and narrow features through four decades of their width, with the default settings."""

import numpy as np
import pytest

from support.layers import LAYERS, gel_on_a_disc
from support.program import changed, fault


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


def test_cilia_under_a_viscous_layer_raise_no_alarm(run):
    assert "mesh" not in run(fault("false-layer-alarm")).stderr
