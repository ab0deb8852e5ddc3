"""The forces along a rod and the work that it does, at each instant."""

import numpy as np
import pytest
import yaml

import rodfsi
from support.program import changed, fault, sets, shipped
from support.scenes import DRAG, beam, rod

UNDULATOR = yaml.safe_load(fault("stiff-rod-power").read_text())


def shapes_of(result, since=0.0):
    shapes = rodfsi.load(result.folder).shapes
    return {name: values[shapes["t"] >= since] for name, values in shapes.items()}


def forces_of_the_wave(t, s):
    """The undulator's axial force and bending moment, by resistive force theory on 4,000 pieces."""
    ds = 1 / 4000
    places = (np.arange(4000) + 0.5) * ds
    phase = 2 * np.pi * (1.43 * places - t)
    tangent = np.exp(1j * 8.697 * np.cos(phase) / (2 * np.pi * 1.43))

    def summed(values):
        return (np.cumsum(values) - values / 2) * ds

    place = summed(tangent)
    motions = [1 + 0 * tangent, 1j + 0 * tangent, 1j * place, summed(1j * tangent * 8.697 * np.sin(phase) / 1.43)]
    drags = [-tangent * ((v / tangent).real + 2j * (v / tangent).imag) for v in motions]
    work = np.array([[np.sum((f * v.conj()).real) for f in drags] for v in motions[:3]])
    load = np.append(np.linalg.solve(work[:, :3], -work[:, 3]), 1) @ np.array(drags)
    force = -summed(load)
    moment = summed((force / tangent).imag)
    return np.interp(s, places, (force / tangent).real), np.interp(s, places, moment)


@pytest.mark.parametrize("stiffness", [{"axial": 1e7, "bending": 100}, {"axial": 1e10, "bending": 1e4}, "rigid"])
def test_a_stiff_rod_has_the_forces_and_the_power_of_a_rigid_one(run, stiffness):
    result = run(changed(UNDULATOR, {"rods.0.stiffness": stiffness, "output.every": 0.07}), frames=True)
    results = result.summary["results"]
    assert [results["least_power"], results["peak_power"]] == pytest.approx([0.2596, 0.2643], rel=0.01)
    assert results["stored"] < 1e-6
    shapes = shapes_of(result, since=1)
    known = np.hstack([forces_of_the_wave(t, shapes["s"][:101]) for t in np.unique(shapes["t"])])
    for name, values in zip(("axial_force", "bending_moment"), known):
        assert np.abs(shapes[name] - values).max() < 0.01 * np.abs(values).max(), name
    assert np.abs(shapes["curvature"] - 8.697 * np.sin(2 * np.pi * (1.43 * shapes["s"] - shapes["t"]))).max() < 0.01 * 8.697


def test_the_papers_rule_locks(run):
    assert run(changed(UNDULATOR, {"rods.0.integration": "full", "rods.0.elements": 24})).summary["results"]["stored"] > 0.3


@pytest.mark.parametrize("integration", ["reduced", "full"])
def test_the_tension_of_a_bent_cantilever(run, integration):
    result = run(fault("cantilever-tension"), *sets(f"rods.f.integration={integration}"))
    shapes = shapes_of(result, since=result["t"][-1])
    assert shapes["axial_force"] == pytest.approx(5 * np.sin(np.radians(shapes["angle_degrees"])), abs=1e-3)
    assert shapes["bending_moment"] == pytest.approx(-5 * (shapes["x"][-1] - shapes["x"]), abs=5e-3)


def test_the_tension_between_two_clamps_jumps_at_a_point_load(run):
    held = beam(stiffness={"axial": 1e4, "bending": 1}, end={"support": "clamped"}, point_loads=[{"s": 0.3, "force": [1, 0]}])
    shapes = shapes_of(run({"fluid": DRAG, "rods": [held], "time": {"end": 1}, "output": {"shapes": 40}}), since=1)
    assert shapes["axial_force"] == pytest.approx(np.where(shapes["s"] < 0.3, 0.7, -0.3), abs=1e-3)


def test_feedback_reads_the_true_tension(run):
    result = run(fault("tension-feedback"))
    assert result.summary["results"]["U"] == pytest.approx(0.1436, rel=0.002) and result.summary["steps"] < 400
    reader = {"rods.0.variables": {"read": {"initial": 0, "rate": "1e5*(tension - read)"}}, "output.every": 0.25}
    shapes = shapes_of(run(changed(UNDULATOR, reader), frames=True), since=1)
    known = np.hstack([forces_of_the_wave(t, shapes["s"][:101])[0] for t in np.unique(shapes["t"])])
    assert np.abs(shapes["read"] - known).max() < 0.01 * np.abs(known).max()


@pytest.mark.parametrize("name, known", [("grown-rod-in-drag", {"L": 2, "U": 0.5}), ("pointed-ends", {"Ux": 1, "Uy": 1})])
def test_the_drag_follows_the_shape(run, name, known):
    assert run(fault(name)).summary["results"] == pytest.approx(known, rel=1e-3)


def test_a_cone_bends_by_its_own_stiffness(run):
    """Its bending stiffness and its moment both fall as the square of the way to the tip, so it curves evenly."""
    cone = beam(thickness="0.02*(1 - s)", stiffness={"axial": "1e5*(1 - s)", "bending": "(1 - s)^2"}, load={"force": [0, 0.02]})
    assert run({"fluid": DRAG, "rods": [cone], "time": {"end": 100}})["rod.end_y"][-1] == pytest.approx(0.005, rel=0.002)


def test_a_head_drags_as_an_attached_body_does(run):
    headed = yaml.safe_load(fault("head-in-drag").read_text())
    attached = changed(headed, {"rods.0.start": {"support": "clamped", "attached_to": "cell"},
                                "bodies": [{"name": "cell", "position": [-0.15, 0], "circle": {"radius": 0.15}}]})
    assert run(headed).summary["results"]["U"] == pytest.approx(run(attached).summary["results"]["U"], rel=0.01)


@pytest.mark.parametrize("fluid", [[], ["fluid={slender_body: {viscosity: 1e-3}}"]])
def test_a_prescribed_beat_stops_at_a_wall(run, fluid):
    result = run(fault("rigid-beat-in-wall"), *sets(*fluid), expect=3)
    assert "are driven into each other at t = 0.0059" in result.stderr and result["c.end_y"].min() > 0


@pytest.mark.parametrize("elements", [24, 100])
def test_a_large_moment_does_not_crumple_short_elements(run, elements):
    result = run(shipped("purcell"), *sets(f"rods.swimmer.elements={elements}", "rods.swimmer.spacing=fitted"))
    assert result.summary["results"]["advance"] == pytest.approx(0.05198, rel=0.002)


@pytest.mark.parametrize("bending", [1e-2, 1, 1e4])
@pytest.mark.parametrize("start", [0, 0.4])
def test_the_work_of_a_start_or_a_jump_is_counted_in_full(run, bending, start):
    free = rod(stiffness={"axial": 1e4 * bending, "bending": bending}, spontaneous={"curvature": f"2*(t >= {start})"})
    results = {"spent": "integral(dissipation)", "twice": "integral(2*dissipation)", "own": "integral(rod.power)", "summed": "last(work)"}
    case = {"fluid": DRAG, "variables": {"work": {"initial": 0, "rate": "dissipation"}}, "rods": [free], "time": {"end": 2},
            "output": {"average": [0, 2], "results": results}}
    found = {name: value / (2 * bending) for name, value in run(case).summary["results"].items()}
    assert found == pytest.approx({"spent": 1, "twice": 2, "own": 1 if start else 0, "summed": 1}, abs=0.003)
