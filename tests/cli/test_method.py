"""Properties that the method must have, on short and coarse runs."""

import numpy as np
import pytest

from support.frames import read_frame, series
from support.program import changed, sets, shipped
from support.scenes import CHANNEL, DRAG, THINNING, rod

COARSE = changed(shipped("swimmer"), {"mesh": {"near": 0.04, "far": 0.6}, "output.results": None})
SWIMMER = changed(shipped("microswimmer"), {"time.end": 0.1, "output.results": None})


def motion(result, name="swimmer"):
    path = np.hstack([result.point(f"{name}.{point}") for point in ("start", "end", "center")])
    return path - path[0]


@pytest.mark.parametrize("scheme, element, step", [
    ("explicit", "p1-p1", 0.0002), ("semi-implicit", "p1-p1", 0.01), ("pseudo-implicit", "p1-p1", 0.01), ("bdf2", "p2-p1", 0.01)])
@pytest.mark.parametrize("viscosity", [1, THINNING], ids=["newtonian", "carreau"])
def test_reduced_and_monolithic_give_the_same_motion(run, scheme, element, step, viscosity):
    case = changed(COARSE, {"fluid": {"viscosity": viscosity, "element": element},
                            "time": {"end": 4 * step, "step": step, "scheme": scheme}})
    monolithic, reduced = (motion(run(case, "--set", f"solver.coupling={name}")) for name in ("monolithic", "reduced"))
    assert abs(reduced - monolithic).max() < 1e-6 * abs(monolithic).max()


@pytest.mark.parametrize("scheme, order", [("explicit", 1), ("semi-implicit", 1), ("pseudo-implicit", 1), ("bdf2", 2)])
def test_orders_in_time(run, compare, scheme, order):
    body = rod(elements=2, stiffness={"axial": 1, "bending": 0.002}, spontaneous={"curvature": "3*sin(3*t)*(1 + s)"})
    case = {"fluid": DRAG, "rods": [body], "time": {"end": 1, "scheme": scheme}, "solver": {"tolerance": 1e-10}}
    a, b, c = (motion(run(case, "--set", f"time.step={1 / n}"), "rod")[-1] for n in (2000, 4000, 8000))
    compare(f"order in time, {scheme}", np.log2(np.linalg.norm(a - b) / np.linalg.norm(b - c)), order, within=0.1)


def test_bdf2_is_of_second_order_on_a_moving_mesh(run, compare):
    case = changed(SWIMMER, {"time.end": 0.12, "rods.0.spontaneous.curvature": "amplitude*sin(4*pi*s)*sin(10*t)^2"})
    a, b, c = (motion(run(case, "--set", f"time.step={step}"))[-1] for step in (0.008, 0.004, 0.002))
    compare("order in time, bdf2 in a flow", np.log2(np.linalg.norm(a - b) / np.linalg.norm(b - c)), 2, within=0.2)


def placed_swimmer(length=1, time=1, viscosity=1, angle=0, origin=(0, 0)):
    """The swimmer in other units, turned and moved, and the matrix that takes a displacement back."""
    turn = np.array([[np.cos(angle), -np.sin(angle)], [np.sin(angle), np.cos(angle)]])
    force = viscosity * length / time

    def place(point):
        return (origin + length * turn @ point).tolist()

    sides = {"points": [place(p) for p in ([0, 0], [3, 0], [3, 3], [0, 3])], "sides": ["wall", "end", "wall", "end"]}
    return changed(SWIMMER, {
        "parameters": {"thickness": 0.03 * length, "amplitude": 20 / length}, "fluid.viscosity": viscosity,
        "domain": {"polygon": sides, "boundaries": {"end": "open"}}, "time.end": 0.1 * time,
        "rods.0.position": place([1, 1.5]), "rods.0.angle_degrees": np.degrees(angle), "rods.0.length": length,
        "rods.0.stiffness": {"axial": 90 * force, "bending": 0.0225 * force * length**2},
        "rods.0.spontaneous.curvature": f"amplitude*sin(4*pi*(s/{length} - 2*t/{time}))"}), turn / length


@pytest.mark.parametrize("placing", [
    {"length": 50e-6, "time": 0.02, "viscosity": 1e-3}, {"length": 1e4, "time": 1e9, "viscosity": 1e18},
    {"angle": 2.2}, {"origin": (1e6, -3e5)}], ids=["si", "geological", "turned", "far away"])
def test_units_and_placing_change_nothing(run, placing):
    plain = motion(run(placed_swimmer()[0]))[-1].reshape(3, 2)
    case, back = placed_swimmer(**placing)
    assert abs(motion(run(case))[-1].reshape(3, 2) @ back - plain).max() < 1e-3 * abs(plain).max()


def test_mirror_images_stay_mirror_images_in_either_order(run):
    upper = rod(name="upper", position=[1, 1.7], spontaneous={"curvature": "8*sin(9*s - 20*t)"})
    lower = rod(name="lower", position=[1, 1.3], spontaneous={"curvature": "-8*sin(9*s - 20*t)"})
    case = {"domain": CHANNEL, "fluid": {"viscosity": 1}, "time": {"end": 0.15, "step": 0.005}}
    first, second = run({**case, "rods": [upper, lower]}), run({**case, "rods": [lower, upper]})
    size = abs(motion(first, "upper")).max()
    assert abs(motion(first, "upper") - motion(first, "lower") * [1, -1, 1, -1, 1, -1]).max() < 0.005 * size
    assert abs(motion(first, "upper") - motion(second, "upper")).max() < 0.005 * size


def test_steps_find_a_jump_and_start_afresh(run):
    body = rod(load={"force": ["if(t < 3.7, 0, 1) - if(t <= 6.1, 0, 1)", 0]})
    for scheme in ("bdf2", "semi-implicit", "pseudo-implicit"):
        result = run({"fluid": DRAG, "rods": [body], "time": {"end": 10, "scheme": scheme}})
        assert {3.7, 6.1, 10} <= set(result["t"])
        assert result.summary["rods"]["rod"]["displacement"][0] == pytest.approx(2.4 / 0.5, rel=1e-6)
        assert result.summary["steps"] < 150


def test_steps_do_not_pass_over_a_forcing_that_starts_late(run):
    body = rod(load={"force": ["if(t < 90, 0, sin(2*pi*t)^2)", 0]})
    result = run({"fluid": DRAG, "rods": [body], "time": {"end": 100, "max_step": 10}})
    assert result.summary["rods"]["rod"]["displacement"][0] == pytest.approx(10, rel=0.002)


def test_steps_find_a_jump_in_the_inflow(run):
    result = run({"domain": changed(CHANNEL, {"boundaries.left": {"velocity": ["if(t < 0.37, 0, y*(3 - y))", 0]}}),
                  "fluid": {"viscosity": 1}, "mesh": {"far": 1}, "time": {"end": 1}, "output": {"average": [0, 1]}})
    assert result.at("right.flux", 0.37) == 0
    assert result.integral("right.flux", 0, 1) == pytest.approx(0.63 * 4.5, rel=1e-4)


def test_settings_that_cannot_resolve_the_forcing_get_a_warning(run):
    coarse = changed(SWIMMER, {"rods.0.elements": 3, "mesh.near": 0.2, "time.step": 0.05})
    assert all(key in run(coarse).stderr for key in ("'elements'", "'mesh.near'", "'time.step'"))
    assert run(SWIMMER).stderr == ""


def test_contact_holds_a_rod_off_the_wall_and_stores_energy(run):
    falling = rod(position=[1, 0.2], angle_degrees=10, load={"force": [0, -1]}, start={"shape": "round"})
    case = {"domain": CHANNEL, "fluid": DRAG, "rods": [falling], "time": {"end": 1, "tolerance": 1e-5}}
    result = run(case)
    assert result.stderr.count("contact first acts") == 1 and "'bottom'" in result.stderr
    assert 0 < result["min_gap"].min() < 0.003
    assert result["rod.center_y"][-1] == pytest.approx(0.015 + result["min_gap"][-1], abs=1e-4)
    assert abs(result.imbalance(0, 1)) < 0.01 * result.integral("dissipation", 0, 1)
    assert "rod 'rod' and boundary 'bottom' touch" in run({**case, "contact": "off"}, expect=3).stderr


@pytest.mark.parametrize("name, nodes", [("swimmer", 3), ("microswimmer", 6), ("flutter", 6)])
def test_frames_of_fluid_and_rods_fit_exactly(run, name, nodes):
    case = changed(shipped(name), {"time": {"end": 0.05, "step": 0.01}, "output.every": 0.025})
    result = run(case, frames=True)
    fluids, rods = series(result.folder / "fluid.pvd"), series(result.folder / "rods.pvd")
    assert [t for t, _ in fluids] == [t for t, _ in rods] == [0, 0.025, 0.05]
    fluid, body = read_frame(fluids[-1][1]), read_frame(rods[-1][1])
    assert fluid.cells.shape[1] == nodes
    assert {"velocity", "pressure", "viscosity", "shear_rate"} <= set(fluid.fields)
    assert {"s", "curvature", "axial_force", "bending_moment"} <= set(body.fields)
    assert {tuple(point) for point in body.points} <= {tuple(point) for point in fluid.points}
    assert fluid.areas().min() > 0
    assert fluid.areas().sum() + abs(body.areas()).sum() == pytest.approx(9, abs=1e-9)
    assert (result.folder / "history.csv").read_bytes() == (run(case).folder / "history.csv").read_bytes()


def test_a_cantilevers_frame_shows_its_forces(run):
    pulled = rod(position=[0, 0], stiffness={"axial": 1e6, "bending": 100}, start={"support": "clamped"}, end={"force": [2, 0.1]})
    result = run({"fluid": DRAG, "rods": [pulled], "time": {"end": 1}, "output": {"every": 1}}, frames=True)
    fields = read_frame(series(result.folder / "rods.pvd")[-1][1]).fields
    assert fields["axial_force"] == pytest.approx(2, rel=1e-3)
    assert fields["bending_moment"] == pytest.approx(-0.1 * (1 - fields["s"]), abs=1e-3)


@pytest.mark.parametrize("options, shown", [
    (["-snes_view"], "mumps"), (["-ksp_monitor"], "KSP Residual norm"),
    (["-pc_type", "lu", "-pc_factor_mat_solver_type", "mumps", "-ksp_view"], "type: lu"),
    (["-pc_type", "cholesky", "-pc_factor_mat_solver_type", "mumps", "-ksp_view"], "type: cholesky"),
    (["-mat_mumps_icntl_14", "77", "-mat_mumps_icntl_7", "0", "-ksp_view", "::ascii_info_detail"], "increase): 77"),
    (["-ksp_type", "gmres", "-snes_linesearch_type", "bt", "-snes_view"], "type: bt")])
def test_petsc_options_pass_through(run, options, shown):
    case = changed(COARSE, {"time.end": 0.02})
    result = run(case, "--", *options)
    assert shown in result.stdout and result.stderr == ""
    assert motion(result) == pytest.approx(motion(run(case)), abs=1e-7)


def test_any_option_of_mumps_applies(run):
    result = run(changed(COARSE, {"time.end": 0.01}), "--", "-mat_mumps_cntl_1", "0.5", "-mat_mumps_icntl_4", "2")
    assert result.stderr == "" and "INFOG" in result.stdout


@pytest.mark.parametrize("changes", [
    {}, {"fluid.element": "p2-p1"}, {"fluid.viscosity": "0.1 + 1/(1 + shear_rate^2)^0.2"}, {"solver.coupling": "reduced"},
    {"fluid.element": "p2-p1", "fluid.permeability": 0.1, "rods.0.end.follower_force": 1}])
def test_the_library_path_gives_the_same_run(run, changes):
    case = changed(COARSE, {"time.end": 0.02, "solver.tolerance": 1e-10, **changes})
    library = run(case, *sets("solver.factorization=mumps"), "--", "-ksp_view", "-fluid_ksp_view")
    assert "type: lu" in library.stdout and "package used to perform factorization: mumps" in library.stdout
    assert motion(library) == pytest.approx(motion(run(case)), abs=1e-8)


def test_a_misspelt_petsc_option_gets_a_warning(run):
    assert "-snes_monitr" in run(changed(COARSE, {"time.end": 0.01}), "--", "-snes_monitr").stderr


@pytest.mark.parametrize("options, ordering", [([], "2"), (["-mat_mumps_icntl_7", "0"], "0")])
def test_mumps_orders_by_minimum_fill_unless_told_otherwise(run, options, ordering):
    shown = run(changed(COARSE, {"time.end": 0.02}), "--", "-mat_mumps_icntl_14", "77", "-ksp_view", "::ascii_info_detail", *options).stdout
    assert {line.rpartition(":")[2].strip() for line in shown.splitlines() if "ICNTL(7)" in line} == {ordering}
