"""Rods in three dimensions in `drag`, against known answers."""

import numpy as np
import pytest

from support.program import changed, shipped
from support.space import CLAMPED, DRAG, fibre, in_space, triple, turn


@pytest.mark.parametrize("force, known", [(300, [-11.930, -7.044, 40.189]), (600, [-23.559, -13.604, 53.472])])
def test_bathe_and_bolourchis_bend(run, force, known):
    arc = fibre(length=25 * np.pi, thickness=1, stiffness={"axial": 1e7, "bending": 1e7 / 12}, reference_curvature=-0.01,
                start=CLAMPED, end={"force": [0, 0, force]})
    tip = triple(run(in_space(DRAG, arc, time={"end": 200})), "rod.end")
    assert tip[-1] - tip[0] == pytest.approx(known, rel=1e-3)


def test_the_conical_beat_fixes_the_signs(run):
    assert triple(run(shipped("conical-beat")), "cilium.end")[-1] == pytest.approx([0.9112, 0.1411, 0.1427], abs=0.002)


def test_the_energy_balances_at_second_order(run):
    coarse, fine = (run(changed(shipped("conical-beat"), {"time.step": step})) for step in (0.01, 0.005))
    in_the_limit = (4 * fine.imbalance(1, 2) - coarse.imbalance(1, 2)) / 3
    assert abs(in_the_limit) < 2e-4 * fine.integral("dissipation", 1, 2)


def test_a_follower_force_makes_a_rod_whirl(run):
    rod = fibre(start=CLAMPED, end={"follower_force": 50}, initial_curvature=0.3, initial_lateral_curvature="0.5*s")
    result = run(in_space(DRAG, rod, time={"end": 0.6}))
    late = result["t"] > 0.5
    tip, t = triple(result, "rod.end")[late], result["t"][late]
    assert np.hypot(tip[:, 1], tip[:, 2]) == pytest.approx(0.3945, rel=0.01)
    assert tip[:, 0] == pytest.approx(0.7773, rel=0.01)
    assert abs(np.polyfit(t, np.unwrap(np.arctan2(tip[:, 2], tip[:, 1])), 1)[0]) / (2 * np.pi) == pytest.approx(48.65, rel=0.01)


@pytest.mark.parametrize("share", [0.99, 1.01])
def test_greenhills_rod_buckles_under_torque(run, share):
    rod = fibre(stiffness={"axial": 1e3, "bending": 1, "twisting": 4}, start={**CLAMPED, "motor": {"torque": share * 8.9868}},
                end=CLAMPED, load={"force": [0, "0.01*(t < 0.01)", 0]})
    result = run(in_space(DRAG, rod, time={"end": 1.5}))
    bent = result["rod.max_curvature"]
    assert (bent[-1] > 10 * np.interp(0.01, result["t"], bent)) == (share > 1)
    if share < 1:
        assert result["rod.twist"][-1] == pytest.approx(-share * 8.9868 / 4 / (2 * np.pi), rel=1e-4)
        assert result["rod.end_moment_x"][-1] == pytest.approx(share * 8.9868, rel=1e-4)


@pytest.mark.parametrize("share", [0.99, 1.01])
def test_michells_ring_buckles_under_twist(run, share):
    ring = fibre(position=None, length=None, closed=True, circle={"center": [0, 0, 0], "radius": "1/(2*pi)"},
                 stiffness={"axial": 1e6, "bending": 1, "twisting": 2}, initial_twist=share * np.pi * np.sqrt(3),
                 load={"force": [0, 0, "cos(4*pi*s)*(t < 1e-4)"]})
    result = run(in_space(DRAG, ring, time={"end": 0.02}))
    height = abs(result["rod.start_z"])
    assert (height[-1] > np.interp(0.005, result["t"], height)) == (share > 1)


@pytest.mark.parametrize("share", [0.99, 1.01])
def test_a_spun_rod_whirls_above_its_critical_speed(run, share):
    # A large rotational drag keeps the turns few.
    fluid = {"drag": {"tangential": 0.5, "normal": 1, "rotational": 0.1}}
    rod = fibre(stiffness={"axial": 1e6, "bending": 1, "twisting": 10}, start={**CLAMPED, "motor": {"speed": share * 88.65}},
                initial_curvature=1e-3)
    result = run(in_space(fluid, rod, time={"end": 2}))
    late = result["t"] > 1
    tip, t = triple(result, "rod.end")[late], result["t"][late]
    assert (np.polyfit(t, np.log(np.hypot(tip[:, 1], tip[:, 2])), 1)[0] > 0) == (share > 1)
    assert np.polyfit(t, np.unwrap(np.arctan2(tip[:, 2], tip[:, 1])), 1)[0] == pytest.approx(22.85, rel=0.02)
    assert result["rod.motor_torque"][-1] == pytest.approx(share * 8.865, rel=0.003)


def test_a_centerline_is_the_shape_at_rest(run):
    helix = fibre(position=None, length=None, centerline=["1 + 0.7*u", "0.06*cos(4*pi*u)", "0.06*sin(4*pi*u)"])
    result = run(in_space(DRAG, helix, time={"end": 1}))
    assert triple(result, "rod.end")[-1] == pytest.approx([1.7, 0.06, 0], abs=1e-4)
    assert result["rod.length"][-1] == pytest.approx(np.hypot(0.7, 0.24 * np.pi), rel=1e-4)
    assert result["energy"].max() < 1e-18


def test_a_closed_path_of_loads_returns_to_its_start(run):
    size = "3*sin(pi*min(t, 4)/4)^2"
    rod = fibre(stiffness={"axial": 1e5, "bending": 1, "lateral_bending": 2, "twisting": 0.7}, reference_twist=2, start=CLAMPED,
                end={"force": [0, f"{size}*cos(2*pi*t)", f"{size}*sin(2*pi*t)"], "moment": [f"{size}*cos(pi*t)", 0, 0]})
    result = run(in_space(DRAG, rod, time={"end": 7}))
    assert abs(result["rod.end_z"]).max() > 0.2
    assert triple(result, "rod.end")[-1] == pytest.approx([1, 0, 0], abs=1e-8)
    assert result["rod.twist"][-1] == pytest.approx(1 / np.pi, abs=1e-8)


def swimmer_case(matrix, shift):
    """A cell with a beating, magnetic flagellum on a motor, under a weight and in a shear."""
    hand = round(np.linalg.det(matrix))

    def vector(*parts):
        return (matrix @ parts).tolist()

    def place(*parts):
        return (matrix @ parts + shift).tolist()

    height = " + ".join(f"({matrix[k, 1]!r})*({axis} - ({shift[k]!r}))" for k, axis in enumerate("xyz"))
    axes = {"direction": vector(1, 0, 0), "normal": vector(0, 1, 0)}
    cell = {"name": "cell", "position": place(-0.2, 0, 0), "ellipsoid": {"semi_axes": [0.2, 0.1, 0.15]}, **axes,
            "moment": vector(0, 0.01 * hand, 0)}
    rod = fibre(position=place(0, 0, 0), **axes, elements=12, thickness=0.02, stiffness={"axial": 1e3, "bending": 0.1, "twisting": 0.05},
                reference_twist=2 * hand, spontaneous={"curvature": "3*sin(2*pi*(s - t))", "lateral_curvature": hand},
                start={**CLAMPED, "attached_to": "cell", "motor": {"speed": 2 * hand}}, load={"force": vector(0, -0.3, 0.1)},
                magnetization={"tangential": 0.1})
    return in_space({"ambient": [f"({part!r})*({height})" for part in vector(0.5, 0, 0)]}, rod, bodies=[cell],
                    magnetic_field=vector(0, 0, 1), time={"end": 0.2, "step": 0.02}, solver={"tolerance": 1e-10})


@pytest.mark.parametrize("fluid", [DRAG, {"slender_body": {"viscosity": 0.3}}], ids=["drag", "slender"])
def test_turning_shifting_and_mirroring_change_nothing(run, fluid):
    def solve(matrix, shift):
        case = swimmer_case(matrix, shift)
        return run(changed(case, {"fluid": {**case["fluid"], **fluid}}))

    plain = solve(np.eye(3), np.zeros(3))
    for matrix in turn([1, 2, -3], 2), turn([2, 0, 1], 1) @ np.diag([1, 1, -1]):
        shift = np.array([30, -20, 7])
        moved = solve(matrix, shift)
        assert (triple(moved, "rod.end") - shift) @ matrix == pytest.approx(triple(plain, "rod.end"), abs=1e-7)
        assert moved["dissipation"][1:] == pytest.approx(plain["dissipation"][1:], rel=1e-6)


PLANAR = {
    "a swimmer with a head": {"rods": [fibre(position=[0, 0], thickness=0.03, start={"shape": "head", "diameter": 0.2},
                                             spontaneous={"curvature": "6*sin(2*pi*(1.5*s - t))"})]},
    "a prescribed shape on a cell": {
        "bodies": [{"name": "cell", "position": [-0.2, 0], "circle": {"radius": 0.2}, "moment": 0.05}],
        "rods": [fibre(position=[0, 0], stiffness="rigid", start={**CLAMPED, "attached_to": "cell"},
                       spontaneous={"curvature": "4*sin(2*pi*(s - t))", "elongation": "0.1*sin(2*pi*t)"})]},
    "a driven clamp in a field": {"magnetic_field": [1, "3*sin(2*pi*t)"], "rods": [fibre(
        position=[0, 0], stiffness={"axial": 1e4, "bending": 0.5}, magnetization={"tangential": 0.3, "normal": 0.1},
        start={**CLAMPED, "motion": {"angle_degrees": "30*sin(2*pi*t)", "position": [0, "0.1*sin(2*pi*t)"]}})]},
    "feedback": {"rods": [fibre(
        position=[0, 0], start={"support": "pinned"}, variables={"m": {"initial": "sin(pi*s)", "rate": "5*cos(2*pi*t) - m - sliding"}},
        load={"sliding": "2*m - 0.1*sliding_rate", "force": [0.5, "-y"]}, spontaneous={"curvature": "0.1*tension"})]},
}


@pytest.mark.parametrize("name", PLANAR)
def test_a_planar_case_gives_the_same_in_space(run, name):
    case = {"fluid": {"drag": {"tangential": 0.5, "normal": 1}}, **PLANAR[name], "time": {"end": 1, "step": 0.004}}
    planar, spatial = run(case), run({"dimensions": 3, **case})
    assert set(planar.history) <= set(spatial.history)
    assert triple(spatial, "rod.end")[-1] == pytest.approx([*planar.point("rod.end")[-1], 0], abs=2e-4)
    for column in "dissipation", "rod.power":
        assert spatial.integral(column, 0, 1) == pytest.approx(planar.integral(column, 0, 1), rel=1e-3)


def test_a_motor_turns_a_cell_back(run):
    """The torques on the straight rod and on the sphere, pi a^3 times the tangential drag, must cancel."""
    cell = {"name": "cell", "position": [0, 0, -0.1], "sphere": {"radius": 0.1}}
    on_cell, on_rod = 0.5e-3 * np.pi, 1e-3
    for stiffness in "rigid", {"axial": 1e6, "bending": 1}:
        for motor in {"speed": 1 + on_rod / on_cell}, {"torque": on_rod}:
            rod = fibre(direction=[0, 0, 1], stiffness=stiffness, start={**CLAMPED, "attached_to": "cell", "motor": motor})
            result = run(in_space(DRAG, rod, bodies=[cell], time={"end": 10}))
            assert result["cell.angular_velocity_z"][-1] == pytest.approx(-on_rod / on_cell, rel=2e-3)
            assert result["rod.motor_torque"][-1] == pytest.approx(on_rod, rel=2e-3)
            assert result["rod.motor_speed"][-1] == pytest.approx(1 + on_rod / on_cell, rel=2e-3)
            assert result["rod.power"][-1] == pytest.approx(on_rod * (1 + on_rod / on_cell), rel=5e-3)


def test_a_rod_comes_to_rest_on_the_wall_and_across_another(run):
    lower = fibre(name="lower", position=[-0.5, 0.05, 0], thickness=0.04, load={"force": [0, -1, 0]})
    upper = fibre(position=[0, 0.2, -0.5], direction=[0, 0, 1], thickness=0.04, load={"force": [0, -1, 0]})
    result = run(in_space(DRAG, lower, upper, domain={"unbounded": "half-space"}, time={"end": 0.6}))
    gap = result.resolved["contact"]["gap"]
    assert result["min_gap"].min() > 0
    assert 0.02 < result["lower.center_y"][-1] < 0.02 + gap
    # Each half hangs as a cantilever, whose tip sinks by w l^4 / 8 B.
    assert 0.06 < result["rod.end_y"][-1] + 0.5**4 / 8 < 0.06 + 2 * gap


def test_an_ellipsoid_lies_down_on_the_wall(run):
    body = {"name": "grain", "position": [0, 3, 0], "direction": [1, 1, 0.3], "normal": [0, 1, 1],
            "ellipsoid": {"semi_axes": [2, 1.5, 1]}, "force": [0, -10, 0]}
    result = run(in_space(DRAG, bodies=[body], domain={"unbounded": "half-space"}, time={"end": 20}))
    assert 1 < result["grain.y"][-1] < 1 + result.resolved["contact"]["gap"]


def test_a_planar_fluid_and_planar_keys_are_refused_by_name(run):
    assert "'fluid.viscosity': this fluid is planar" in run(in_space({"viscosity": 1}, fibre()), expect=2).stderr
    assert "'domain.box': it is planar" in run({**shipped("microswimmer"), "dimensions": 3}, expect=2).stderr
    planar = {"fluid": {"drag": {"tangential": 1, "normal": 2}}, "rods": [fibre(position=[0, 0], reference_twist=1)]}
    assert "add 'dimensions: 3'" in run(planar, expect=2).stderr


def test_a_needle_feels_the_drag_of_a_rod(run):
    needle = {"name": "needle", "position": [0, 0, 0], "ellipsoid": {"semi_axes": [1, 0.05, 0.05]}, "force": [1, 1, 1]}
    assert triple(run(in_space(DRAG, bodies=[needle])), "needle.velocity")[-1] == pytest.approx([1, 0.5, 0.5], rel=0.02)


@pytest.mark.parametrize("normal", [[0, -1, 0], [0, 0, 1]])
def test_a_clamps_angle_is_about_z(run, normal):
    rod = fibre(stiffness="rigid", normal=normal, start={**CLAMPED, "motion": {"angle_degrees": "30*t"}})
    assert triple(run(in_space(DRAG, rod, time={"end": 1})), "rod.end")[-1] == pytest.approx([np.sqrt(0.75), 0.5, 0], abs=1e-6)


def test_a_helix_of_many_turns_gets_its_elements(run):
    screw = fibre(position=None, length=None, centerline=["u", "0.05*cos(52*pi*u)", "0.05*sin(52*pi*u)"], stiffness="rigid",
                  thickness=0.005, start={**CLAMPED, "motor": {"speed": 1, "axis": [1, 0, 0], "center": [0, 0, 0]}})
    length = np.hypot(1, 2.6 * np.pi)
    known = length * 0.05**2 * (1 + length**-2) / 2 + 1e-3 / length
    assert run(in_space(DRAG, screw, time={"end": 0.01}))["rod.motor_torque"][-1] == pytest.approx(known, rel=0.003)
