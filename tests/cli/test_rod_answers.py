"""Rods against formulas and boundary-value problems. These need no mesh, so they are quick."""

import numpy as np
import pytest

from support.frames import read_frame, series
from support.program import changed, shipped
from support.scenes import DRAG, beam, rod


def test_the_least_energy_of_the_roll_up(run, compare):
    result = run(changed(shipped("roll-up"), {"fluid": {"friction": 1}, "mesh": None, "time": {"end": 99}}))
    compare("roll-up, least energy with 4 elements", result["energy"][-1], 2.361e-3, 1e-3)


def test_orders_of_the_half_circle_at_rest(run, compare):
    counts = (4, 8, 16)
    curvature_errors, position_errors = [], []
    for count in counts:
        result = run(changed(shipped("half-circle"), {"fluid": DRAG, "mesh": None, "time": {"end": 200},
                                                      "rods.0.elements": count}), "--set", "output.every=200", frames=True)
        frame = read_frame(series(result.folder / "rods.pvd")[-1][1])
        # The two flanks have points at the same s, and the centreline lies midway.
        s = np.round(frame.fields["s"], 12)
        centreline = np.array([frame.points[s == value].mean(axis=0) for value in np.unique(s)[1:-1]])
        middle = (result.point("rod.start")[-1] + result.point("rod.end")[-1]) / 2
        position_errors.append(np.mean(abs(np.linalg.norm(centreline - middle, axis=1) - 1 / np.pi)))
        curvature_errors.append(np.sqrt(2 * result["energy"][-1] / 0.0225))
    compare("half circle, order of the curvature error", np.log2(curvature_errors[1] / curvature_errors[2]), 2, within=0.2)
    compare("half circle, order of the position error", np.log2(position_errors[1] / position_errors[2]), 4, within=0.4)


def check_elastica(run, compare, label, loads, shortening, deflection):
    tip = run({"fluid": DRAG, "rods": [beam(**loads)], "time": {"end": 5}}).point("rod.end")[-1]
    compare(f"elastica, {label}, shortening", 1 - tip[0], shortening, 1e-3)
    compare(f"elastica, {label}, deflection", tip[1], deflection, 1e-3)


@pytest.mark.parametrize("load, shortening, deflection", [
    (1, 0.008754, 0.123471), (2, 0.033107, 0.238507), (5, 0.153343, 0.495905), (10, 0.343646, 0.700200)])
def test_elastica_under_a_uniform_load(run, compare, load, shortening, deflection):
    check_elastica(run, compare, f"uniform load {load}", {"load": {"force": [0, load]}}, shortening, deflection)


@pytest.mark.parametrize("force, shortening, deflection", [
    (1, 0.056433, 0.301721), (2, 0.160642, 0.493457), (5, 0.387628, 0.713792), (10, 0.554996, 0.810609)])
def test_elastica_under_a_tip_force(run, compare, force, shortening, deflection):
    check_elastica(run, compare, f"tip force {force}", {"end": {"force": [0, force]}}, shortening, deflection)


def test_a_uniform_gradient_force_is_a_tip_force(run, compare):
    check_elastica(run, compare, "gradient force 2", {"load": {"gradient_force": [0, 2]}}, 0.160642, 0.493457)


def test_an_end_moment_bends_an_arc(run):
    tip = run({"fluid": DRAG, "rods": [beam(end={"moment": 2})], "time": {"end": 5}}).point("rod.end")[-1]
    assert tip == pytest.approx([np.sin(2) / 2, (1 - np.cos(2)) / 2], abs=1e-4)


def test_a_pinned_rod_hangs_and_stretches_by_its_weight(run):
    hanging = rod(position=[0, 0], start={"support": "pinned"}, load={"force": [0, -9]},
                  spontaneous={"elongation": 0.1}, stiffness={"axial": "90*(1 + s)", "bending": 1})
    result = run({"fluid": DRAG, "rods": [hanging], "time": {"end": 5}})
    stretch = 0.1 * (2 * np.log(2) - 1)  # the integral of 9 (1 - s) / (90 (1 + s))
    assert result.point("rod.end")[-1] == pytest.approx([0, -1.1 - stretch], abs=1e-5)
    assert not result.point("rod.start").any()


@pytest.mark.parametrize("integration, within", [("full", 1e-10), ("reduced", 1e-7)])
def test_curved_shapes(run, integration, within):
    arc = {"integration": integration,
           "position": [0, 0], "start": {"support": "clamped"}, "reference_curvature": 1, "initial_curvature": -2}
    tip = run({"fluid": DRAG, "rods": [rod(**arc)], "time": {"end": 100}}).point("rod.end")
    assert tip[0] == pytest.approx([np.sin(2) / 2, (1 - np.cos(2)) / 2], abs=within)
    assert tip[-1] == pytest.approx([np.sin(1), np.cos(1) - 1], abs=1e-5)


def test_a_rod_follows_its_driven_clamp(run):
    drive = {"support": "clamped", "motion": {"position": ["min(t, 1)", "-2*min(t, 1)"], "angle_degrees": "90*min(t, 1)"}}
    result = run({"fluid": DRAG, "rods": [beam(start=drive)], "time": {"end": 4}})
    assert result["rod.start_x"] == pytest.approx(np.minimum(result["t"], 1), abs=1e-12)
    assert result.point("rod.end")[-1] == pytest.approx([1, -1], abs=1e-5)


def small_deflection(run, loads, end, step):
    """Time and tip deflection after the faster modes have died."""
    result = run({"fluid": DRAG, "rods": [beam(initial_curvature=1e-4, **loads)], "time": {"end": end, "step": step}})
    late = result["t"] > end / 3
    return result["t"][late], result["rod.end_y"][late]


def test_buckling_load(run, compare):
    loads = np.pi**2 / 4 * np.array([0.99, 1.01])
    rates = []
    for load in loads:
        t, y = small_deflection(run, {"end": {"force": [-load, 0]}}, 1, 0.01)
        rates.append(np.polyfit(t, np.log(abs(y)), 1)[0])
    compare("buckling load", np.polyfit(rates, loads, 1)[1], np.pi**2 / 4, 0.001)


def flutter_onset(run, loads, make_loads):
    """The load and the frequency at which the growth rate is zero, from y[n + 1] = a y[n] + b y[n - 1]."""
    step = 1e-4
    exponents = []
    for load in loads:
        _, y = small_deflection(run, make_loads(load), 0.1, step)
        a, b = np.linalg.lstsq(np.column_stack([y[1:-1], y[:-2]]), y[2:], rcond=None)[0]
        exponents.append(np.log(complex(np.roots([1, -a, -b])[0])) / step)
    rates = np.real(exponents)
    assert rates[0] < 0 < rates[1]
    return np.interp(0, rates, loads), np.interp(0, rates, abs(np.imag(exponents)))


def test_flutter_under_a_follower_force(run, compare):
    load, frequency = flutter_onset(run, [37, 38.4], lambda load: {"end": {"follower_force": load}})
    compare("flutter, follower force", load, 37.69, 0.001)
    compare("flutter, frequency", frequency, 191.3, 0.001)


def test_flutter_under_a_follower_load(run, compare):
    load, _ = flutter_onset(run, [74.6, 77.6], lambda load: {"load": {"follower": load}})
    compare("flutter, follower load", load, 76.1, 0.001)


def magnet_lag(run, share, end):
    """The angle by which a stiff rod trails a field that turns at a share of the step-out frequency."""
    omega = 12 * 0.5 * 2 * share
    needle = rod(position=[0, 0], stiffness={"axial": 1e7, "bending": 1e4}, magnetization={"tangential": 0.5})
    result = run({"fluid": DRAG, "magnetic_field": [f"2*cos({omega}*t)", f"2*sin({omega}*t)"], "rods": [needle],
                  "time": {"end": end}})
    along = result.point("rod.end") - result.point("rod.start")
    return omega * end - np.unwrap(np.arctan2(along[:, 1], along[:, 0]))[-1]


def test_a_magnet_lags_and_steps_out(run, compare):
    compare("magnet, sine of the lag at half the step-out frequency", np.sin(magnet_lag(run, 0.5, 2)), 0.5, 0.005)
    assert magnet_lag(run, 0.995, 10) < np.pi / 2
    assert magnet_lag(run, 1.005, 10) > 2 * np.pi


DRIVES = {
    "spontaneous": {"spontaneous": {"curvature": "3*sin(5*s - 6*t)", "elongation": "0.01*sin(4*t)"}},
    "loads": {"load": {"force": [0, "sin(3*t)"], "gradient_force": [0, "0.1*s*t"], "follower": "t"}},
    "ends": {"end": {"force": [0, "0.3*t"], "moment": "0.02*sin(5*t)", "follower_force": 0.1}},
    "driven": {"start": {"support": "clamped", "motion": {"position": [1, "1.5 + 0.2*t^2"], "angle_degrees": "40*t^2"}}},
    "magnetic": {"magnetization": {"tangential": 0.2, "normal": "0.1*s"}},
}


@pytest.mark.parametrize("drive", DRIVES)
@pytest.mark.parametrize("scheme", ["semi-implicit", "bdf2"])
def test_each_drive_enters_the_energy_balance(run, drive, scheme):
    field = {"magnetic_field": ["cos(3*t)", "sin(3*t)"]} if drive == "magnetic" else {}
    case = {"fluid": DRAG, "rods": [rod(**DRIVES[drive])], **field, "time": {"end": 1, "scheme": scheme}}
    coarse, fine = (run(changed(case, {"time.step": step})) for step in (0.004, 0.002))
    in_the_limit = 2 * fine.imbalance(0.2, 1) - coarse.imbalance(0.2, 1)
    assert abs(in_the_limit) < 0.002 * fine.integral("dissipation", 0.2, 1)
