"""A simulation that fails says when, where, why and what to change, on the console and in summary.json."""

import re

import numpy as np
import pytest

from support.program import changed
from support.small_cases import DRAG, FLOW


@pytest.fixture
def fail(run):
    """Requires a clean failure whose message has all the words, and returns its result and its time."""

    def check(case, words, *arguments):
        result = run(case, *arguments, expect=3, frames=True)
        message = result.summary["message"]
        assert result.summary["status"] == "failed"
        assert f"error: {message}\n" in result.stderr
        assert "PETSC ERROR" not in result.stderr + result.stdout
        assert [word for word in words if word not in message] == [], message
        assert np.isfinite(result["energy"]).all()
        return result, float(re.search(r" at t = ([-+.e\d]*\d)", message)[1])

    return check


@pytest.mark.parametrize("case", [DRAG, FLOW], ids=["drag", "flow"])
def test_an_unstable_explicit_step_is_caught_before_it_spoils_a_row(fail, case):
    result, _ = fail(changed(case, {"time.scheme": "explicit", "time.end": 1}), ["unstable", "'worm'", "'time.step'"])
    assert result["energy"].max() < 1.5 * result["energy"][0]


def test_newton_that_does_not_converge(fail):
    words = ["Newton's method did not converge", "'worm'", "'time.step'"]
    fail(changed(DRAG, {"time.step": 0.1}), words, "--", "-snes_max_it", "0")


def test_a_clamp_that_rams_a_wall(fail):
    # The clamp drives the rod end first into the wall, which it reaches at t = 0.5.
    rammed = {
        "domain": {"box": FLOW["domain"]["box"]},
        "rods.0.spontaneous": None,
        "rods.0.end": {"support": "clamped", "motion": {"position": ["1.5 + t", 0.5]}},
        "time": {"end": 1},
    }
    _, t = fail(changed(DRAG, rammed), ["driven into each other", "'worm'", "'right'", "'motion'"])
    assert t == pytest.approx(0.5, abs=0.01)


def test_a_rod_that_reaches_an_open_side(fail):
    # It moves at force / drag = 1, and its end starts 0.5 from the side.
    pulled = {"domain": FLOW["domain"], "rods.0.spontaneous": None, "rods.0.load": {"force": [1, 0]}, "time.end": 1}
    _, t = fail(changed(DRAG, pulled), ["'worm'", "open side 'right'", "'domain'"])
    assert t == pytest.approx(0.5, abs=0.03)


def test_a_rod_that_reaches_an_open_side_of_a_flow(fail):
    pulled = {"rods.0.position": [0.9, 0.5], "rods.0.spontaneous": None, "rods.0.load": {"force": [20, 0]}}
    fail(changed(FLOW, {**pulled, "time.end": 1}), ["'worm'", "open side 'right'", "'domain'"])


@pytest.mark.parametrize("case", [DRAG, FLOW], ids=["drag", "flow"])
def test_a_rod_bent_tighter_than_its_half_thickness(fail, case):
    kinked = {
        "rods.0.thickness": 0.2,
        "rods.0.elements": 20,
        "rods.0.stiffness": {"axial": 1e4, "bending": 10},
        "rods.0.spontaneous.curvature": "100*t*exp(-((s - 0.5)/0.05)^2)",
        "time.end": 1,
    }
    _, t = fail(changed(case, kinked), ["'worm'", "the step has shrunk to", "outline folds", "'thickness'"])
    assert 0.05 < t < 0.2  # the curvature that it strives for reaches 2 / thickness at t = 0.1


@pytest.mark.parametrize("step", [0.01, None], ids=["constant", "adaptive"])
def test_an_expression_that_turns_nan(fail, step):
    case = changed(DRAG, {"rods.0.spontaneous.curvature": "sqrt(0.25 - t)", "time.step": step})
    result, t = fail(case, ["'spontaneous.curvature' of rod 'worm'", ".yaml:", "not finite", "change the expression"])
    assert 0.2 < t <= 0.25 and result["t"][-1] <= 0.25


def test_a_boundary_expression_that_turns_infinite(fail):
    case = changed(FLOW, {"domain.boundaries.left": {"velocity": ["1/(t < 0.025)", 0]}})
    assert fail(case, ["'domain.boundaries.left.velocity'", "not finite"])[1] == pytest.approx(0.02)


def test_outlines_that_meet_without_contact_never_reach_gmsh(fail):
    pressed = {"contact": "off", "rods.0.position": [0.5, 0.06], "rods.0.angle_degrees": 30, "rods.0.spontaneous": None,
               "rods.0.stiffness": {"axial": 9e4, "bending": 200}}
    case = changed(FLOW, {**pressed, "rods.0.load": {"force": [0, -30000]}, "mesh.remesh": "every-step", "time.end": 1})
    fail(case, ["'worm'", "'bottom'", "contact"])


def test_a_failure_inside_petsc(fail):
    fail(DRAG, ["PETSc", "options after '--'"], "--", "-ksp_type", "no-such-method")


def test_a_failure_inside_mumps(fail):
    # It may use 1 MB, and is told to reserve a thousand times what it needs.
    fail(FLOW, ["MUMPS", "INFOG(1)"], "--", "-mat_mumps_icntl_23", "1", "-mat_mumps_icntl_14", "100000")


def test_mumps_lacks_workspace(fail):
    fine = changed(FLOW, {"mesh.refinement": 3})  # a small matrix fits in MUMPS's least workspace
    fail(fine, ["MUMPS lacks workspace", "-mat_mumps_icntl_14"], "--", "-mat_mumps_icntl_14", "-90")
