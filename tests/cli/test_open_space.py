"""Unbounded domains and ambient flows, what is refused with bodies, and how bodies go with the rest of the program."""

import csv
import json

import numpy as np
import pytest

from support.frames import read_frame
from support.interruptions import kill_and_resume
from support.program import changed, rodfsi, shipped, write_case
from support.scenes import DRAG, HALF_PLANE, PLANE, THINNING, disc, in_flow, motion_of, rod

SQUIRMER = {**PLANE, "bodies": [disc(slip="sin(theta)")]}
TAIL = rod(position=[1, 0], start={"support": "clamped", "attached_to": "a"})
RING = shipped("vesicle")["rods"][0]
POST = {"name": "post", "circle": {"center": [0, 0], "radius": 1}}
BOX = {"box": {"min": [-3, -1.5], "max": [3, 1.5]}}


def cell(scale=1.0, viscosity=1.0, turn=0.0, shift=(0.0, 0.0)):
    """A cell with one flagellum in shear, in other units and at another place."""
    c, s = np.cos(np.radians(turn)), np.sin(np.radians(turn))
    height = f"({c}*(y - {shift[1]}) - {s}*(x - {shift[0]}))"
    tail = {**TAIL, "position": [shift[0] + 0.3 * scale * c, shift[1] + 0.3 * scale * s], "angle_degrees": turn, "length": scale,
            "thickness": 0.04 * scale, "stiffness": {"axial": 1e4 * viscosity * scale, "bending": viscosity * scale**3},
            "spontaneous": {"curvature": f"tanh(9*t)*4/{scale}*sin(6*(s/{scale} - t))"}}
    return {"domain": PLANE["domain"], "fluid": {"viscosity": viscosity, "ambient": [f"{c}*{height}", f"{s}*{height}"]},
            "bodies": [disc(position=shift, angle_degrees=turn, circle={"radius": 0.3 * scale})], "rods": [tail], "time": {"end": 0.5}}


@pytest.mark.parametrize("change", [{"scale": 1e-5, "viscosity": 1e-3}, {"turn": 70, "shift": (3e3, -500)}])
def test_units_and_place_change_nothing(run, change):
    plain, other = run(cell()), run(cell(**change))
    travel = [np.hypot(*result.summary["bodies"]["a"]["displacement"]) for result in (plain, other)]
    assert travel[1] / change.get("scale", 1) == pytest.approx(travel[0], rel=1e-3)
    assert other["a.angle_degrees"][-1] - change.get("turn", 0) == pytest.approx(plain["a.angle_degrees"][-1], rel=1e-3)


def test_probes_and_frames_show_the_whole_flow_near_the_bodies(run):
    """A free cylinder in shear disturbs it by -(2/r - 1/r^3)/2 along the axes."""
    probe = {"name": "p", "position": [0, 2]}
    result = run(in_flow(PLANE, "y", 0, bodies=[disc()], output={"probes": [probe]}), frames=True)
    assert result["p.velocity_x"][-1] == pytest.approx(2 - 1 / 16, rel=2e-3)
    fluid = read_frame(result.folder / "frames" / "fluid_000000.vtu")
    assert 6 < abs(fluid.points).max() < 30
    far = np.hypot(*fluid.points.T) > 6
    assert fluid.fields["velocity"][far, 0] == pytest.approx(fluid.points[far, 1], abs=0.2)
    assert (result.folder / "bodies.pvd").exists() and not (result.folder / "rods.pvd").exists()


def test_a_thinning_fluid_feels_the_ambient_shear(run):
    """Against a wide box whose sides move with the shear."""
    fluid = {"viscosity": {**THINNING, "time_constant": 10, "power_index": 0.5}}
    keys = {"bodies": [disc(support="clamped")]}
    sides = {side: {"velocity": ["y", 0]} for side in ("left", "right", "top", "bottom")}
    boxed = run({"domain": {"box": {"min": [-40, -40], "max": [40, 40]}, "boundaries": sides}, "fluid": fluid, **keys})
    assert run(in_flow({**PLANE, "fluid": fluid}, "y", 0, **keys))["a.torque"][-1] == pytest.approx(boxed["a.torque"][-1], rel=0.01)


def test_drag_feels_an_ambient_flow_that_swings(run):
    result = run({"fluid": {**DRAG, "ambient": ["y*cos(t)", 0]}, "rods": [rod(position=[0, 2])], "time": {"end": 2}})
    assert result["rod.start_x"][-1] == pytest.approx(2 * np.sin(2), rel=1e-3) and result.stderr == ""


@pytest.mark.parametrize("space, ambient, words", [
    (PLANE, ["x", "y"], "it has a divergence"), (PLANE, ["sin(y)", 0], "no pressure balances"), (HALF_PLANE, [1, 0], "slips on the wall"),
    (PLANE, ["exp(x/3)*cos(y/3)", "-exp(x/3)*sin(y/3)"], ""), (HALF_PLANE, ["2*x*y", "-y^2"], "")])
def test_an_ambient_flow_that_cannot_be_is_warned_of(run, space, ambient, words):
    said = run(in_flow(space, *ambient, bodies=[disc(position=[0, 2])])).stderr
    assert words in said and (words or said == "")


def test_something_held_that_drags_the_plane_along_is_warned_of(run):
    assert "net force on the whole plane" in run({**PLANE, "bodies": [disc(slip="sin(theta)", support="clamped")]}).stderr


def test_a_net_force_that_comes_later_ends_the_run(run):
    pulse = {**PLANE, "bodies": [disc(force=["if(abs(t - 0.5) < 0.01, 1, 0)", 0])], "time": {"end": 1}}
    assert "net force" in run(pulse, expect=3).stderr


@pytest.mark.parametrize("changes, words", [
    ({"bodies.0.force": [1, 0]}, "net force [1, 0]"),
    ({"fluid.body_force": [0, -1]}, "use 'domain.unbounded: half-plane'"),
    ({"bodies.0.support": "clamped", "fluid.ambient": [1, 0]}, "is held in a stream"),
    ({"bodies.0.support": "pinned", "bodies.0.motion.position": ["t", 0], "time.end": 1}, "moves through the fluid"),
    ({"bodies": [disc(), disc(name="b", position=[1.5, 0])]}, "body 'a' and body 'b' touch or overlap"),
    ({"bodies": [disc(), disc(name="b", circle={"radius": 0.1})]}, "body 'a' and body 'b' overlap"),
    ({"domain.obstacles": [{**POST, "circle": {"center": [0, 0], "radius": 2}}]}, "body 'a' lies inside obstacle 'post'"),
    ({"domain.unbounded": "half-plane"}, "body 'a' lies outside"),
    ({"rods": [{**TAIL, "position": [1.1, 0]}]}, "the start of rod 'rod' is attached to body 'a', but lies 0.1 off"),
    ({"rods": [{**TAIL, "end": TAIL["start"]}]}, "the loop of its attachments cannot close"),
    ({"rods": [{**TAIL, "angle_degrees": 180}]}, "must point from body 'a' into the fluid"),
    ({"rods": [TAIL], "bodies.0.name": "ab"}, "there is no such body"),
    ({"rods": [{**TAIL, "start": {"attached_to": "a"}}]}, "it needs a support"),
    ({"bodies.0.support": "pinned", "bodies.0.motion.position": ["1 + t", 0], "time.end": 1}, "is elsewhere at t = 0"),
    ({"bodies.0.slip": "sin(s)"}, "cannot depend on 's'"),
    ({"parameters.theta": 1}, "rename the parameter"),
    ({"bodies": None}, "nothing in it"),
    ({"mesh.far": 3}, "cells grow without limit"),
    ({"fluid.body_force": ["y", 0]}, "the same everywhere"),
    ({"domain": BOX, "fluid.ambient": ["y", 0]}, "has no far away"),
    ({"fluid": {"viscosity": THINNING, "ambient": ["y^2", 0]}}, "must be linear"),
    ({"domain": {"unbounded": "half-plane", "boundaries": {"bottom": "slip"}}}, "stands on a plain wall"),
    ({"bodies": None, "domain": {**BOX, "obstacles": [{**POST, "circle": {"center": [0, 0], "radius": 2}}]}}, "divides the fluid"),
    ({"bodies": None, "rods": [RING], "fluid": DRAG}, "no fluid inside the ring 'membrane'"),
    ({"bodies": None, "rods": [{**RING, "start": {"support": "pinned"}}]}, "a ring has no ends"),
    ({"bodies": None, "rods": [{**RING, "length": 1}]}, "a ring's 'circle' or 'ellipse' gives it"),
    ({"bodies": None, "rods": [changed(RING, {"closed": None})]}, "add 'closed: true'"),
])
def test_what_cannot_be_is_refused_by_name(run, changes, words):
    assert words in run(changed(SQUIRMER, changes), expect=2).stderr


@pytest.mark.parametrize("name, end", [("alga", 0.4), ("vesicle", 2), ("squirmer", 4)])
def test_a_killed_run_goes_on_exactly(tmp_path, name, end):
    case = changed(shipped(name), {"time.end": end, "output.average": None})
    assert kill_and_resume(tmp_path, case, kills=2, seed=1).summary["status"] == "completed"


def test_the_resolved_case_repeats_the_run(run):
    first = run(changed(cell(), {"rods": [cell()["rods"][0], changed(RING, {"ellipse.center": [0, 2]})], "time.end": 0.01}))
    assert motion_of(run(first.resolved)) == motion_of(first)


def test_a_squirmer_is_steady_and_goes_into_sweeps_and_converge(tmp_path):
    case = changed(SQUIRMER, {"parameters.b": 1, "bodies.0.slip": "b*sin(theta)", "time": {"end": 9, "until": "steady"}})
    file = write_case(tmp_path / "a.yaml", case)
    assert rodfsi("sweep", file, "--vary", "parameters.b=1,2", "-o", tmp_path / "sweep").returncode == 0
    rows = list(csv.DictReader((tmp_path / "sweep" / "sweep.csv").open()))
    assert [float(row["a.mean_velocity_x"]) for row in rows] == pytest.approx([0.5, 1], rel=5e-3)
    assert rodfsi("converge", file, "--quick", "-o", tmp_path / "bars").returncode == 0
    assert json.loads((tmp_path / "bars" / "base" / "summary.json").read_text())["stopped_by"] == "steady"
    assert "a.mean_velocity_x" in (tmp_path / "bars" / "converge.json").read_text()


def test_a_very_thin_fibre_turns_with_the_shear(run):
    fibre = rod(position=[0, 0], angle_degrees=45, thickness=1e-4, stiffness={"axial": 1e5, "bending": 1})
    result = run(in_flow(PLANE, "y", 0, rods=[fibre], time={"end": 0.2}))
    assert result["rod.angle_degrees"][-1] - 45 == pytest.approx(np.degrees(np.arctan(1 / 1.2)) - 45, rel=0.01)


def test_a_small_swimmer_beside_a_huge_body_needs_no_huge_mesh(run):
    result = run({**PLANE, "bodies": [disc(slip="sin(theta)"), disc(name="b", position=[0, 240], circle={"radius": 200})]})
    assert motion_of(result)[0] == pytest.approx(0.5, rel=0.01) and result["triangles"][-1] < 5000
