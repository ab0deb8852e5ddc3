import csv

import numpy as np
import pytest

from support.frames import read_frame, series
from support.program import changed, rodfsi, write_case
from support.transport import CHANNEL, STIRRED, graetz


def paths(result):
    """The times, and the positions by time and tracer; NaN for one that has gone."""
    with open(result.folder / "tracers.csv", newline="", encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    times = np.unique([float(row["t"]) for row in rows])
    return times, np.array([[float(row[axis] or "nan") for axis in "xy"] for row in rows]).reshape(len(times), -1, 2)


def with_tracers(case, **shape):
    return changed(case, {"tracers": [{"name": "dye", **shape}]})


def test_tracers_pass_the_periodic_side_and_only_the_frames_wrap_them(run):
    case = with_tracers(changed(CHANNEL, {"time.end": 20, "output.every": 10}), line={"from": [1, 0], "to": [1, 1], "count": 11})
    result = run(case, frames=True)
    y = np.linspace(0, 1, 11)
    expected = np.column_stack([1 + 20 * 6 * y * (1 - y), y])
    assert paths(result)[1][-1] == pytest.approx(expected, abs=5e-3)
    assert result.point("dye.mean")[-1] == pytest.approx(expected.mean(axis=0), abs=5e-3)
    frame = read_frame(series(result.folder / "tracers.pvd")[-1][1])
    assert frame.points[:, 0] == pytest.approx(expected[:, 0] % 8, abs=5e-3)
    assert list(frame.fields["index"]) == list(range(11))


@pytest.mark.parametrize("time, tolerance", [({}, 1e-3), ({"step": 0.02}, 2e-3), ({"step": 0.01}, 5e-4)])
def test_tracers_follow_a_flow_that_changes_at_the_order_of_the_scheme(run, time, tolerance):
    case = changed(CHANNEL, {"fluid.body_force": ["8*cos(3*t)", 0], "time": {"end": 2, **time}})
    assert run(with_tracers(case, points=[[1, 0.5]]))["dye.mean_x"][-1] == pytest.approx(1 + np.sin(6) / 3, abs=tolerance)


def test_a_stroke_and_its_reverse_bring_tracers_back(run, compare):
    case = changed(STIRRED, {"bodies.0.motion.angle_degrees": "120*sin(pi*t)^2", "output.every": 0.02})
    result = run(with_tracers(case, grid={"min": [-0.8, -0.8], "max": [0.8, 0.8], "counts": [12, 12]}), frames=True)
    assert result.summary["remeshes"] >= 2
    assert "lie inside a solid or outside the domain, and are left out" in result.stderr
    times, positions = paths(result)
    lengths = np.linalg.norm(np.diff(positions, axis=0), axis=2).sum(axis=0)
    misses = np.linalg.norm(positions[-1] - positions[0], axis=1)
    compare("tracers after a stroke and its reverse, the worst miss over its path", (misses / lengths).max(), 0, within=0.01)


def test_tracers_beside_a_solid_stay_out_of_it(run):
    ring = [[0.6005 * np.cos(a), 0.2005 * np.sin(a)] for a in np.linspace(0, 6.2, 60)]
    times, positions = paths(run(with_tracers(changed(STIRRED, {"output.every": 0.1}), points=ring), frames=True))
    own = (positions @ [1, 1j]) * np.exp(-1j * np.pi * times)[:, None]
    assert ((own.real / 0.6)**2 + (own.imag / 0.2)**2).min() > 1 - 1e-3


def test_a_tracer_that_leaves_is_gone(run):
    case = with_tracers(changed(graetz([]), {"species": None, "time.end": 2, "output.every": 1}), points=[[28.5, 0.5], [1, 0.5]])
    result = run(case, frames=True)
    assert result["t"][result["dye.count"] == 2].max() == pytest.approx(1, abs=0.05)
    assert result["dye.mean_x"][-1] == pytest.approx(4, rel=1e-4)
    assert np.isnan(paths(result)[1][-1, 0]).all()
    assert list(read_frame(series(result.folder / "tracers.pvd")[-1][1]).fields["gone"]) == [1, 0]


def test_tracers_go_with_an_ambient_flow_beyond_the_mesh(run):
    case = {"domain": {"unbounded": "plane"}, "fluid": {"viscosity": 1, "ambient": ["-y", "x"]}, "time": {"end": np.pi / 2},
            "bodies": [{"name": "b", "position": [0, 0], "circle": {"radius": 1}}]}
    assert paths(run(with_tracers(case, points=[[2, 0], [1e4, 0]])))[1][-1] / [[2], [1e4]] == pytest.approx(np.array([[0, 1], [0, 1]]),
                                                                                                            abs=1e-3)


def test_tracers_that_settle_in_a_singular_corner_are_told(run):
    cavity = {"domain": {"box": {"min": [0, 0], "max": [1, 1]}}, "fluid": {"viscosity": 1}, "time": {"end": 200}}
    cavity = with_tracers(cavity, grid={"min": [0.02, 0.02], "max": [0.98, 0.98], "counts": [15, 15]})
    lid = changed(cavity, {"domain.boundaries.top.velocity": [1, 0]})
    assert "have settled on a surface" in run(changed(lid, {"mesh.tolerance": "off"})).stderr
    assert run(lid).stderr == ""
    assert run(changed(cavity, {"domain.boundaries.top.velocity": ["4*x*(1 - x)", 0]})).stderr == ""


def test_tracers_do_not_change_the_run(run):
    case = changed(STIRRED, {"time.end": 0.3})
    assert list(run(with_tracers(case, points=[[0.8, 0]]))["dissipation"][1:]) == list(run(case)["dissipation"][1:])


@pytest.mark.parametrize("shape, changes, words", [
    ({"points": [[0.8, 0], [0.1, 0]]}, {}, "tracer 1 of 'dye', at [0.1, 0], lies inside body 'paddle'; move it into the fluid"),
    ({"line": {"from": [0, 0.5], "to": [0, 2], "count": 4}}, {}, "lies outside the domain"),
    ({"points": [[0.8, 0.8]]}, {"domain.obstacles": [{"name": "post", "circle": {"center": [0.8, 0.8], "radius": 0.1}}]},
     "inside obstacle 'post'"),
    ({"grid": {"min": [0, 0], "max": [0.1, 0.1], "counts": [2, 2]}}, {}, "no tracer of 'dye' lies in the fluid"),
    ({"grid": {"min": [0, 0], "max": [1, 1], "counts": [2000, 2000]}}, {}, "the limit of 1000000 tracers"),
    ({"points": []}, {}, "the list is empty"),
    ({}, {}, "give one of 'line', 'grid', 'points'"),
    ({"points": [[0.8, 0]]}, {"time": None, "bodies": None}, "add a 'time' section"),
])
def test_bad_input_is_named_with_a_remedy(tmp_path, shape, changes, words):
    done = rodfsi("check", write_case(tmp_path / "bad.yaml", changed(with_tracers(STIRRED, **shape), changes)))
    assert done.returncode == 2
    assert words in done.stderr and "bad.yaml:" in done.stderr


@pytest.mark.parametrize("until, known", [("dye.count < 1", 0.6), ("dye.count < 1 && t > 0.55", 0.6), ("dye.mean_x > 0.95", 0.85 / 1.5)])
@pytest.mark.parametrize("time", [{"end": 10}, {"end": 100}, {"end": 10, "step": 0.25}], ids=str)
def test_a_condition_finds_when_a_tracer_leaves(run, until, known, time):
    ends = {"left": {"velocity": ["6*y*(1 - y)", 0]}, "right": {"pressure": 0, "parallel": True}}
    case = {"domain": {"box": {"min": [0, 0], "max": [1, 1]}, "boundaries": ends}, "fluid": {"viscosity": 1}, "mesh": {"far": 0.34},
            "time": {**time, "until": until}}
    summary = run(with_tracers(case, points=[[0.1, 0.5]])).summary
    assert (summary["stopped_by"], summary["time"]) == ("condition", pytest.approx(known, rel=2e-3))
