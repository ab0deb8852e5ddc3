"""Round bodies in a fluid of three dimensions. The values for tubes are from a solver that resolves the whole surface."""

import numpy as np
import pytest

from support.program import changed, fault, shipped
from support.space import CLAMPED, FLUID, in_space, triple, tube

WALL = {"unbounded": "half-space"}


def held_in(run, flow, rod, **keys):
    """The force and the moment about its start on a clamped rigid rod."""
    result = run(in_space({**FLUID, "ambient": flow}, changed(rod, {"start.support": "clamped"}), **keys))
    return triple(result, "rod.start_force")[-1], triple(result, "rod.start_moment")[-1]


@pytest.mark.parametrize("radius, along, across, turning, spinning", [(0.025, 2.2155, 3.277, 0.4177, 0.00789),
                                                                      (0.01, 1.6869, 2.6505, 0.3098, 0.001259)])
def test_a_straight_tube(run, radius, along, across, turning, spinning):
    rod = tube(radius, position=[-0.5, 0, 0])
    assert held_in(run, [1, 1, 1], rod)[0] == pytest.approx([along, across, across], rel=0.003)
    assert held_in(run, ["z - y", "x - z", "y - x"], rod)[1] == pytest.approx([spinning, turning, turning], rel=0.005)


@pytest.mark.parametrize("radius", [0.001, 0.005, 0.03])
def test_a_tube_that_sinks_broadside_does_not_turn(run, radius):
    result = run(in_space(FLUID, tube(radius, position=[0, 0.3, 0], load={"force": [0, -1, 0]}), domain=WALL, time={"end": 0.1}))
    assert np.abs(result["rod.angle_degrees"]).max() < 1e-8


def test_a_tube_above_a_wall(run):
    def speed(force):
        result = run(in_space(FLUID, tube(0.01, position=[0, 0.1, 0], load={"force": force}), domain=WALL))
        return triple(result, "rod.velocity")[-1] @ force

    assert [1 / speed(force) for force in np.eye(3).tolist()] == pytest.approx([2.391, 6.288, 4.361], rel=0.01)


def test_a_helix(run):
    helix = tube(0.01, position=None, length=None, centerline=["0.7*u", "0.06*cos(4*pi*u)", "0.06*sin(4*pi*u)"])
    assert held_in(run, [1, 0, 0], helix)[0][0] == pytest.approx(1.9152, rel=0.005)
    turned = run(in_space(FLUID, changed(helix, {"start": {"shape": "round", **CLAMPED, "motor": {
        "speed": 1, "axis": [1, 0, 0], "center": [0, 0, 0]}}})))
    assert turned["rod.start_force_x"][-1] == pytest.approx(0.02608, rel=0.02)
    assert turned["rod.motor_torque"][-1] == pytest.approx(0.014945, rel=0.01)


@pytest.mark.parametrize("dimensions", [2, 3])
def test_a_stroke(run, dimensions):
    rod = tube(0.01, position=[0, 0], spontaneous={"curvature": "6*sin(2*pi*(1.5*s - t))"})
    path = run(in_space(FLUID, rod, time={"end": 1}, dimensions=dimensions)).point("rod.center")
    assert np.linalg.norm(path[-1] - path[0]) == pytest.approx(0.0541, rel=0.02)


def test_the_bacterium(run):
    results = run(shipped("bacterium")).summary["results"]
    assert results["speed"] == pytest.approx(0.00472, rel=0.03)
    assert results["torque"] == pytest.approx(0.01073, rel=0.02)
    assert results["counter_rotation"] == pytest.approx(0.418, rel=0.02)


SPHEROID = {"name": "body", "position": [0, 0, 0], "ellipsoid": {"semi_axes": [2, 1, 1]}}


def test_oberbecks_spheroid(run):
    result = run(in_space({**FLUID, "ambient": [1, 1, 1]}, bodies=[{**SPHEROID, **CLAMPED}]))
    assert triple(result, "body.force")[-1] == pytest.approx([22.694, 25.992, 25.992], rel=1e-4)


def test_jefferys_orbit(run):
    """Its axis goes as a line element in the flow that has the spin, and 3/5 of the strain."""
    result = run(in_space({**FLUID, "ambient": ["y", 0, 0]}, bodies=[{**SPHEROID, "direction": [0, 1, 1]}], time={"end": 16}))
    phase = 0.4 * result["t"]
    known = np.column_stack([2 * np.sin(phase), np.cos(phase), np.ones_like(phase)])
    assert triple(result, "body.direction") == pytest.approx(known / np.linalg.norm(known, axis=1)[:, None], abs=0.003)


def test_a_sphere_above_a_wall(run):
    def motion(**loads):
        ball = {"name": "ball", "position": [0, 1.5431, 0], "sphere": {"radius": 1}, **loads}
        return run(in_space(FLUID, bodies=[ball], domain=WALL))

    pulled = motion(force=[0, 6 * np.pi, 6 * np.pi])
    assert 1 / triple(pulled, "ball.velocity")[-1, 1:] == pytest.approx([3.036, 1.5675], rel=0.01)
    rolled = motion(moment=[8 * np.pi, 0, 0])
    assert 1 / rolled["ball.angular_velocity_x"][-1] == pytest.approx(1.0998, rel=0.01)
    assert rolled["ball.velocity_z"][-1] / rolled["ball.angular_velocity_x"][-1] == pytest.approx(0.01246, rel=0.03)


def disc(height, **keys):
    return {"name": "disc", "position": [0, height, 0], "ellipsoid": {"semi_axes": [1, 0.05, 1]}, **keys}


def drag_of_thin_disc(height):
    """By Galerkin's method in Hankel space, for the two tractions on a disc of radius 1 that moves towards a wall."""
    k = np.linspace(1e-4, 400, 400_000)
    bessel = [np.sin(k) / k, np.sin(k) / k**2 - np.cos(k) / k]
    for order in range(1, 12):
        bessel.append(np.where(k > 0.4 * order, (2 * order + 1) / k * bessel[-1] - bessel[-2], 0))
    normal, radial = np.array(bessel[0:12:2]), np.array(bessel[1:12:2])
    x, image = k * height, np.exp(-2 * k * height)

    def block(left, kernel, right):
        return (left * kernel) @ right.T * (k[1] - k[0]) / (8 * np.pi)

    across = block(normal, 2 * x**2 * image, radial)
    mobility = np.block([[block(normal, 1 - (1 + 2 * x + 2 * x**2) * image, normal), across],
                         [across.T, block(radial, 1 - (1 - 2 * x + 2 * x**2) * image, radial)]])
    return np.linalg.inv(mobility)[0, 0]


@pytest.mark.parametrize("height", [0.21, 0.4, 1])
def test_a_disc_that_falls_flat_onto_a_wall(run, height):
    """It is slower than a thin disc at the height of its centre, and faster than one at that of its lowest point."""
    assert drag_of_thin_disc(100) == pytest.approx(16 * (1 + 3 / np.pi / 100), rel=0.005)
    speed = -run(in_space(FLUID, bodies=[disc(height, force=[0, -1, 0])], domain=WALL))["disc.velocity_y"][-1]
    assert 1 / drag_of_thin_disc(height - 0.05) < speed < 1 / drag_of_thin_disc(height)


BEAD = {"name": "bead", "position": [0, 0.15, 0], "sphere": {"radius": 0.065}, "force": [0, -1, 0]}
FALLS = {"force": [0, -1, 0]}


@pytest.mark.parametrize("keys, other", [
    ({"bodies": [disc(0.15, **FALLS)], "domain": WALL}, "the wall"),
    ({"bodies": [disc(0.3, **FALLS)], "domain": WALL, "time": {"end": 1e4}, "output": {"every": 1e4}}, "the wall"),
    ({"bodies": [disc(0, **CLAMPED), BEAD]}, "body 'bead'"),
    ({"bodies": [disc(0), disc(0.2, name="upper", **FALLS)]}, "body 'upper'")])
def test_a_film_that_an_ellipsoid_cannot_resolve_stops_the_run(run, keys, other):
    assert f"body 'disc' is so close to {other} that 'slender_body' cannot resolve" in run(in_space(FLUID, **keys), expect=3).stderr


def test_probes_and_tracers_around_a_turning_sphere(run):
    """The fluid turns about the same axis, at (a/r)^3 of its rate."""
    ball = {"name": "ball", "position": [0, 0, 0], "sphere": {"radius": 1}, "moment": [8 * np.pi, 0, 0]}
    result = run(in_space(FLUID, bodies=[ball], time={"end": 8}, tracers=[{"name": "dust", "points": [[0, 0, 2]]}],
                          output={"probes": [{"name": "near", "position": [0, 1.2, 0]}, {"name": "inside", "position": [0, 0, 0.5]}]}))
    assert triple(result, "near.velocity")[-1] == pytest.approx([0, 0, 1.2**-2], abs=0.003)
    assert np.isnan(result["inside.velocity_z"][-1])
    assert triple(result, "dust.mean")[-1] == pytest.approx([0, -2 * np.sin(1), 2 * np.cos(1)], abs=0.003)


def test_the_plane_of_a_flow_in_space_may_have_a_divergence(run):
    result = run(fault("false-divergence-alarm"))
    assert result.summary["warnings"] == []
    assert result["b.velocity_y"][-1] == pytest.approx(-0.5, rel=1e-6)
