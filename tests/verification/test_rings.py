"""Vesicles in shear."""

import numpy as np
import pytest

from support.boundary_elements import ellipse
from support.program import changed, shipped


def axes_of(area):
    """Of the ellipse with the perimeter 2 pi and the area pi times this."""
    longer = np.linspace(area**0.5, 1.6, 400)
    perimeters = [np.linalg.norm(np.diff(ellipse(a, area / a, 2000)[:1001], axis=0), axis=1).sum() for a in longer]
    a = float(np.interp(np.pi, perimeters, longer))
    return [a, area / a]


@pytest.mark.parametrize("area, lean", [(0.9, 31), (0.8, 26), (0.7, 22)])
def test_a_vesicle_leans(run, compare, area, lean):
    result = run(changed(shipped("vesicle"), {"rods.0.ellipse.semi_axes": axes_of(area)}))
    compare(f"a vesicle of the area {area}", result.summary["results"]["lean_degrees"], lean, within=2)


def test_a_ring_keeps_its_area_over_ten_turns(run, compare):
    result = run(changed(shipped("vesicle"), {"time": {"end": 400, "until": "membrane.start_angle_degrees < 90 - 3600"}}))
    assert result.summary["stopped_by"] == "condition"
    compare("its area's largest change", abs(result["membrane.area"] / result["membrane.area"][0] - 1).max(), 0, within=1e-3)
