"""Bodies that press on each other stay apart, and the run reaches its end."""

import numpy as np
import pytest

from support.frames import read_frame, series
from support.program import rodfsi, write_case
from support.scenes import CHANNEL, DRAG, rod

FLUIDS = {"flow": {"viscosity": 1}, "drag": DRAG}


def require_contact_held(result, note, label):
    gap = float(result.resolved["contact"]["gap"])
    least = np.nanmin(result["min_gap"])
    note(f"{label}: least distance {least / gap:.2f} gaps, {result.summary['steps']} steps")
    assert 0 < least < gap
    assert result.stderr.count("contact first acts") == 1


@pytest.mark.parametrize("fluid", FLUIDS)
@pytest.mark.parametrize("shape", ["flat", "round"])
def test_a_rod_pressed_end_first_into_a_wall(run, note, fluid, shape):
    pressed = rod(position=[1.5, 1.1], angle_degrees=-88, end={"shape": shape}, load={"force": [0, -2]})
    result = run({"domain": CHANNEL, "fluid": FLUIDS[fluid], "rods": [pressed], "time": {"end": 2}})
    require_contact_held(result, note, f"{shape} end into a wall, {fluid}")


@pytest.mark.parametrize("fluid", FLUIDS)
@pytest.mark.parametrize("time", [{}, {"scheme": "semi-implicit", "step": 0.1}])
def test_a_rod_curled_past_a_full_turn(run, note, fluid, time):
    curled = rod(stiffness={"axial": 2000, "bending": 0.5}, spontaneous={"curvature": "2.6*pi"})
    result = run({"domain": CHANNEL, "fluid": FLUIDS[fluid], "rods": [curled], "time": {"end": 40, **time}})
    require_contact_held(result, note, f"curled rod, {fluid}, {time}")


@pytest.mark.parametrize("fluid", FLUIDS)
def test_two_swimmers_that_meet_head_on(run, note, fluid):
    swimmer = {"stiffness": {"axial": 900, "bending": 0.1}, "start": {"shape": "round"},
               "end": {"shape": "head", "diameter": 0.1}, "spontaneous": {"curvature": "10*sin(2*pi*(1.5*s + t))"}}
    rods = [rod(name="a", position=[0.39, 1.5], **swimmer),
            rod(name="b", position=[2.61, 1.5], angle_degrees=180,
                **{**swimmer, "spontaneous": {"curvature": "-10*sin(2*pi*(1.5*s + t))"}})]
    result = run({"domain": CHANNEL, "fluid": FLUIDS[fluid], "rods": rods, "time": {"end": 8}})
    note(f"swimmers head on, {fluid}: least distance {np.nanmin(result['min_gap']):.4f}, {result.summary['steps']} steps")
    assert 0 < np.nanmin(result["min_gap"]) < result["min_gap"][0] / 2


def random_scene(generator):
    """Rods that curl, beat and are pulled together among obstacles, in a closed box."""
    obstacles = []
    for k, center in enumerate(generator.uniform(0.4, 1.6, (generator.integers(1, 3), 2))):
        size = generator.uniform(0.08, 0.2)
        angles = generator.uniform(0, 6) + np.arange(4) * np.pi / 2
        corners = center + size * np.column_stack([np.cos(angles), np.sin(angles)])
        shapes = [{"circle": {"center": center.tolist(), "radius": size}}, {"polygon": {"points": corners.tolist()}}]
        obstacles.append({"name": f"obstacle{k}", **shapes[generator.integers(2)]})
    ends = [{"shape": "flat"}, {"shape": "round"}, {"shape": "head", "diameter": 0.12}]
    rods = []
    for k in range(generator.integers(2, 5)):
        position = generator.uniform(0.2, 1.8, 2)
        body = rod(name=f"rod{k}", position=position.tolist(), angle_degrees=generator.uniform(0, 360),
                   length=generator.uniform(0.5, 0.9), thickness=generator.uniform(0.03, 0.05),
                   stiffness={"axial": 500, "bending": generator.uniform(0.02, 0.2)},
                   start=ends[generator.integers(2)], end=ends[generator.integers(3)],
                   load={"force": (8 * (1 - position) + [0, -4]).tolist()},
                   spontaneous={"curvature": f"{generator.uniform(-4, 4)} + {generator.uniform(0, 5)}*sin(8*s - 5*t)"})
        if generator.random() < 0.25:
            body.update(position=[position[0], 0], angle_degrees=generator.uniform(40, 140), start={"support": "clamped"})
        rods.append(body)
    times = [{}, {}, {"scheme": "semi-implicit", "step": 0.01}, {"step": 0.02}]
    return {"domain": {"box": {"min": [0, 0], "max": [2, 2]}, "obstacles": obstacles}, "rods": rods,
            "fluid": FLUIDS["drag" if generator.random() < 0.4 else "flow"],
            "time": {"end": 1, **times[generator.integers(4)]}}


def crossings(frame):
    """Pairs of edges of the rods' outlines that cross, found without the program's own geometry."""
    rods = frame.fields["rod"]
    starts = frame.points[:-1][rods[1:] == rods[:-1]]
    edges = np.diff(frame.points, axis=0)[rods[1:] == rods[:-1]]
    offsets = starts[None] - starts[:, None]
    straddles = np.cross(edges[:, None], offsets) * np.cross(edges[:, None], offsets + edges[None]) < -1e-20
    return np.count_nonzero(straddles & straddles.T)


@pytest.mark.parametrize("seed", range(50))
def test_random_scenes(run, tmp_path, note, seed):
    generator = np.random.default_rng(seed)
    scene = random_scene(generator)
    while (checked := rodfsi("check", write_case(tmp_path / "scene.yaml", scene))).returncode != 0:
        assert checked.returncode == 2 and ("overlap" in checked.stderr or " lie" in checked.stderr), checked.stderr
        scene = random_scene(generator)
    result = run(scene, "--set", "output.every=0.25", frames=True)
    note(f"scene {seed}, {next(iter(scene['fluid']))}: least distance {np.nanmin(result['min_gap']):.4f}, "
         f"{result.summary['steps']} steps, {result.summary['wall_seconds']:.1f} s")
    assert np.nanmin(result["min_gap"]) > 0
    assert not any(crossings(read_frame(path)) for _, path in series(result.folder / "rods.pvd"))
