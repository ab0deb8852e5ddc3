"""Round filaments and spheres in a fluid of three dimensions."""

import numpy as np
import pytest

from support.fluids import FLAGELLUM, SPACE, sphere, tube
from support.frames import read_frame, series
from support.program import changed, rodfsi, sets, shipped, simulate, write_case

SWIMMER = {**SPACE, "rods": [FLAGELLUM], "time": {"end": 2}}


def drag(run, axis, *shape):
    result = run(tube(*shape, load={"force": np.eye(2)[axis].tolist()}))
    return 1 / result["a.velocity_" + "xy"[axis]][-1]


@pytest.mark.parametrize("radius, along, across, torque", [(0.025, 2.2016, 3.262, 0.4126), (0.01, 1.6822, 2.6432, 0.3078)])
def test_the_drags_of_a_tube(run, radius, along, across, torque):
    assert [drag(run, 0, radius), drag(run, 1, radius)] == pytest.approx([along, across], rel=0.01)
    turned = run(tube(radius, point_loads=[{"s": 0.5, "moment": 1}]))
    turns = np.unwrap(np.arctan2(*(turned.point("a.end") - turned.point("a.start")).T[::-1]))
    assert (turned["t"][-1] - turned["t"][-10]) / (turns[-1] - turns[-10]) == pytest.approx(torque, rel=0.03)


@pytest.mark.parametrize("elements", [8, 100])
def test_the_first_instant_of_a_tube_needs_no_stiffness_however_short_its_elements(run, elements):
    result = run(changed(tube(0.025, load={"force": [1, 0]}, elements=elements), {"time": None}))
    assert 1 / result["a.velocity_x"][0] == pytest.approx(2.2016, rel=0.03)


def test_no_probe_sets_the_level_of_an_ambient_pressure(run):
    probes = [{"name": "ahead", "position": [10, 0]}, {"name": "behind", "position": [-10, 0]}]
    result = run({**SPACE, "fluid": {**SPACE["fluid"], "ambient": ["1 - y^2", 0]}, "bodies": [sphere(circle={"radius": 0.01})],
                  "output": {"probes": probes}})
    assert [result["ahead.pressure"][0], result["behind.pressure"][0]] == pytest.approx([-20, 20], abs=0.03)


def test_the_drags_of_a_tube_above_a_wall(run):
    assert [drag(run, 0, 0.01, 0.1), drag(run, 1, 0.01, 0.1)] == pytest.approx([2.382, 6.205], rel=0.02)


def test_a_swimmers_stroke_in_any_units_and_direction(run):
    plain = run(SWIMMER)
    stroke = np.hypot(*plain.summary["rods"]["a"]["mean_velocity"])
    assert stroke == pytest.approx(0.05390, rel=0.05) and plain.stderr == ""
    small = run(changed(SWIMMER, {"domain": None, "fluid.slender_body.viscosity": 1e-3, "rods": [{
        **FLAGELLUM, "position": [1e-3, 2e-3], "angle_degrees": 70, "length": 1e-5, "thickness": 2e-7,
        "stiffness": {"axial": 1e-6, "bending": 1e-20},
        "spontaneous": {"curvature": "-6e5*sin(2*pi*(1.5e5*s - t))"}}]}))
    assert np.hypot(*small.summary["rods"]["a"]["mean_velocity"]) / 1e-5 == pytest.approx(stroke, rel=1e-3)
    assert small["dissipation"][-1] / 1e-18 == pytest.approx(plain["dissipation"][-1], rel=2e-3)


def test_a_sphere_has_stokes_drag_torque_and_flow(run):
    probes = [{"name": "p", "position": [2, 1]}, {"name": "inside", "position": [0.5, 0]}]
    result = run({**SPACE, "bodies": [sphere(force=[6 * np.pi, 0])], "output": {"probes": probes}}, frames=True)
    assert result["ball.velocity_x"][0] == pytest.approx(1, rel=1e-6) and np.isnan(result["inside.pressure"][0])

    def stokes(x, y):
        r = np.hypot(x, y)
        return 0.75 * (1 / r + x * x / r**3) + 0.25 * (1 / r**3 - 3 * x * x / r**5)

    assert [result["p.velocity_x"][0], result["p.pressure"][0]] == pytest.approx([stokes(2, 1), 3 / 5**1.5], rel=2e-3)
    frame = read_frame(series(result.folder / "fluid.pvd")[0][1])
    outside = np.hypot(*frame.points[:, :2].T) > 1.5
    assert frame.fields["velocity"][outside, 0] == pytest.approx(stokes(*frame.points[outside, :2].T), abs=5e-3)
    assert run({**SPACE, "bodies": [sphere(moment=8 * np.pi)]})["ball.angular_velocity"][0] == pytest.approx(1, rel=1e-6)


def test_spheres_feel_each_other_and_the_wall(run):
    # Stimson and Jeffery's pair, and Brenner's and O'Neill's sphere at cosh(1) radii from a wall.
    pair = run({**SPACE, "bodies": [sphere(force=[6 * np.pi, 0], repeat={"count": 2, "offset": [3, 0]})]})
    assert 1 / pair["ball_0.velocity_x"][0] == pytest.approx(0.6983, rel=2e-3)
    above = {**SPACE, "domain": {"unbounded": "half-plane"}, "bodies": [sphere(position=[0, 1.5431], force=[6 * np.pi] * 2)]}
    result = run(above)
    assert 1 / result.point("ball.velocity")[0] == pytest.approx([1.5675, 3.0361], rel=0.03) and result.stderr == ""
    assert "underrates the resistance" in run(above, *sets("bodies.ball.position=[0, 1.1]")).stderr


def test_tracers_go_round_a_sphere_on_stokes_streamlines(run):
    result = run({**SPACE, "fluid": {**SPACE["fluid"], "ambient": [1, 0]}, "bodies": [sphere(support="clamped")], "time": {"end": 15},
                  "tracers": [{"name": "dye", "points": [[-4, 0.6]]}]})
    x, y = result.point("dye.mean").T
    r = np.hypot(x, y)
    stream = y**2 * (1 - 1.5 / r + 0.5 / r**3)
    closest = np.roots([1, -1.5, -stream[0], 0.5]).real.max()
    assert x[-1] > 1 and [r.min(), stream[-1]] == pytest.approx([closest, stream[0]], rel=0.01)


def test_a_swimmer_with_tracers_resumes_exactly(run, tmp_path):
    case = changed(SWIMMER, {"time": {"end": 0.5, "step": 0.01}, "tracers": [{"name": "dye", "points": [[0.3, 0.05], [0.5, -0.1]]}]})
    simulate(tmp_path / "parts", case, *sets("time.end=0.2"))
    assert (simulate(tmp_path / "parts", case, "--resume").point("dye.mean") == run(case).point("dye.mean")).all()


def test_check_says_whether_forces_are_whole(tmp_path):
    for name, words in (("sperm", "are whole"), ("gel-swimmer", "are per unit depth")):
        assert words in rodfsi("check", write_case(tmp_path / "a.yaml", shipped(name))).stdout


@pytest.mark.parametrize("changes, words", [
    ({"domain": {"box": {"min": [-2, -2], "max": [2, 2]}}}, "cannot treat a box"),
    ({"domain.obstacles": [{"name": "post", "circle": {"center": [0, 2], "radius": 1}}]}, "cannot treat 'obstacles'"),
    ({"bodies": [{"name": "b", "position": [0, 3], "ellipse": {"semi_axes": [1, 2]}}]}, "cannot treat an 'ellipse'"),
    ({"bodies": [sphere(position=[0, 3], slip="sin(theta)")]}, "cannot treat the 'slip'"),
    ({"rods.0.end": {"shape": "head", "diameter": 0.1, "height": 0.1}}, "remove its 'height'"),
    ({"species": [{"name": "c", "diffusivity": 1}]}, "'slender_body' solves no planar flow"),
    ({"fluid.permeability": 1}, "'slender_body' does not go with it"),
    ({"fluid.body_force": [0, -1]}, "no buoyancy"),
    ({"rods.0.elements": 1500, "rods.0.repeat": {"count": 3, "offset": [0, 1]}}, "more than the limit of 30000")])
def test_what_it_cannot_treat_is_refused_by_name(tmp_path, changes, words):
    done = rodfsi("check", write_case(tmp_path / "a.yaml", changed(SWIMMER, changes)))
    assert done.returncode == 2 and words in done.stderr and "a.yaml:" in done.stderr
