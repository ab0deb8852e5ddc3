"""Three dimensions with the program's other features."""

import csv
import json

import numpy as np
import pytest

from support.frames import read_frame, series
from support.interruptions import kill_and_resume
from support.program import changed, rodfsi, shipped, write_case
from support.space import CLAMPED, DRAG, FLUID, fibre, in_space, triple, tube, turn
from support.sweeps import column

# A moment twists a clamped rod by M L / C.
WRUNG = {"parameters": {"moment": 1}, **in_space(
    DRAG, fibre(stiffness={"axial": 1e6, "bending": 1, "twisting": 0.5}, start=CLAMPED, end={"moment": ["moment", 0, 0]}),
    time={"end": 0.1}, output={"results": {"angle": "2*pi*last(rod.twist)", "miss": "1 + (2*pi*last(rod.twist) - 1.5)^2"}})}


def test_a_bar_holds_the_known_answer(run):
    case = changed(shipped("conical-beat"), {"output.results": {"tip": "last(cilium.end_z)"}})
    summary = run(case, checked=True).summary
    assert 0 < summary["errors"]["tip"] < 0.01 * 0.1427
    assert summary["results"]["tip"] == pytest.approx(0.1427, abs=0.002)


def test_a_sweep_a_search_and_a_study_of_convergence(tmp_path):
    file = write_case(tmp_path / "wrung.yaml", WRUNG)
    sweep = write_case(tmp_path / "sweep.yaml", {"case": "wrung.yaml", "vary": {"parameters.moment": [-1, 0.5]}})
    assert rodfsi("sweep", sweep, "-o", tmp_path / "swept").returncode == 0
    assert list(map(float, column(tmp_path / "swept", "angle"))) == pytest.approx([-2, 1], rel=1e-4)
    search = write_case(tmp_path / "search.yaml", {"case": "wrung.yaml", "minimize": "miss",
                                                   "vary": {"parameters.moment": {"from": 0.1, "to": 2}}})
    assert rodfsi("optimize", search, "-o", tmp_path / "found").returncode == 0
    assert json.loads((tmp_path / "found" / "optimum.json").read_text())["values"]["parameters.moment"] == pytest.approx(0.75, abs=0.02)
    done = rodfsi("converge", file, "-o", tmp_path / "studied")
    assert done.returncode == 0 and "angle" in done.stdout


@pytest.mark.parametrize("case", [changed(shipped("twisted-loop"), {"time.step": 0.005}),
                                  changed(shipped("circling-bacterium"), {"time": {"end": 14, "step": 0.2}, "output.every": 7})],
                         ids=["drag", "slender"])
def test_a_killed_run_ends_like_an_unbroken_one(tmp_path, case):
    kill_and_resume(tmp_path, case, kills=3, seed=1)


def test_si_units_change_nothing(run):
    def solve(length, time, viscosity):
        force = viscosity * length**2 / time
        rod = fibre(length=length, thickness=0.02 * length, stiffness={"axial": 1e3 * force, "bending": 0.1 * force * length**2},
                    elements=8, start={"shape": "head", "diameter": 0.2 * length},
                    spontaneous={"curvature": f"3/{length}*sin(2*pi*(s/{length} - t/{time}))", "twist": 2 / length})
        result = run(in_space({"slender_body": {"viscosity": viscosity}}, rod, time={"end": 0.3 * time}))
        return [*triple(result, "rod.end")[-1] / length, result["dissipation"][-1] * time / (force * length)]

    assert solve(5e-5, 0.03, 1e-3) == pytest.approx(solve(1, 1, 1), rel=1e-4)


def test_the_frames_and_the_shapes_show_the_twist(run):
    result = run(changed(WRUNG, {"output.shapes": 5, "output.every": 0.05}), frames=True)
    frame = read_frame(series(result.folder / "rods.pvd")[-1][1], 3)
    s = frame.fields["s"]
    assert frame.points == pytest.approx(np.outer(s, [1, 0, 0]), abs=1e-6)
    assert frame.fields["normal"] == pytest.approx(np.column_stack([0 * s, np.cos(2 * s), np.sin(2 * s)]), abs=1e-4)
    assert frame.fields["twist"] == pytest.approx(2, rel=1e-4) and frame.fields["twisting_moment"] == pytest.approx(1, rel=1e-4)
    tip = list(csv.DictReader((result.folder / "shapes.csv").read_text().splitlines()))[-1]
    assert [float(tip[name]) for name in ("z", "normal_y", "normal_z")] == pytest.approx([0, np.cos(2), np.sin(2)], abs=1e-4)


def test_the_flow_on_the_grid_is_that_of_stokes_sphere(run):
    ball = {"name": "ball", "position": [0, 0, 0], "sphere": {"radius": 1}, "force": [0, 0, 6 * np.pi]}
    frame = read_frame(series(run(in_space(FLUID, bodies=[ball]), frames=True).folder / "fluid.pvd")[-1][1], 3)
    r = np.linalg.norm(frame.points, axis=1)
    assert (frame.fields["in_fluid"] == 1)[abs(r - 1) > 1e-3].tolist() == (r > 1)[abs(r - 1) > 1e-3].tolist()
    points, r, velocity = frame.points[r > 1.2], r[r > 1.2, None], frame.fields["velocity"][r > 1.2]
    known = (0.75 / r + 0.25 / r**3) * [0, 0, 1] + 0.75 * (1 / r**3 - 1 / r**5) * points * points[:, 2:]
    assert velocity == pytest.approx(known, abs=0.005)


def cone(s, t):
    """The tangent of a beat."""
    lean, phase = 0.2 + 0.8 * s, 2 * np.pi * t - 1.5 * s
    return np.column_stack([np.sin(lean) * np.cos(phase), np.cos(lean), np.sin(lean) * np.sin(phase)])


@pytest.mark.parametrize("as_matrices", [False, True])
def test_a_traced_beat_in_space_is_followed(run, tmp_path, as_matrices):
    def line(t):
        return np.vstack([np.zeros(3), np.cumsum(cone((np.arange(400) + 0.5) / 400, t), axis=0) / 400])[::10]

    times = np.arange(20) / 20 if as_matrices else np.arange(30) * 0.07
    lines = np.array([line(t) for t in times])
    if as_matrices:
        waveform = {f"{axis}_file": f"{axis}.txt" for axis in "xyz"} | {"period": 1}
        for k, axis in enumerate("xyz"):
            np.savetxt(tmp_path / f"{axis}.txt", lines[:, :, k])
    else:
        waveform = {"file": "beat.csv"}
        np.savetxt(tmp_path / "beat.csv", np.column_stack([np.repeat(times, 41), lines.reshape(-1, 3)]), delimiter=",",
                   header="t,x,y,z", comments="")
    rod = tube(0.005, start=CLAMPED, waveform={**waveform, "follow_base": True})
    result = run(in_space(DRAG, rod, time={"end": 1}))
    assert triple(result, "rod.end") == pytest.approx(np.array([line(t)[-1] for t in result["t"]]), abs=0.003)


def test_a_motor_leaves_no_drift(run):
    """`./dev verify` does this for ten thousand turns."""
    rod = fibre(elements=2, stiffness="rigid", start={**CLAMPED, "motor": {"speed": "2*pi", "axis": [1, 2, 3]}})
    result = run(in_space(DRAG, rod, time={"end": 50.25}))
    assert triple(result, "rod.end")[-1] == pytest.approx(turn([1, 2, 3], np.pi / 2)[:, 0], abs=1e-6)
