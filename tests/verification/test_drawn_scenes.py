"""What must not change a result does not, and the defaults are within 1% of a much finer run, on seeded scenes."""

import os

import numpy as np
import pytest

from support.drawn_scenes import View, draw_scene
from support.program import sets

# With its tolerance. The first four keep the mesh; the others get another one, with errors of its own.
VIEWS = {
    "shift": (View(shift=(310, -47)), 0.001),
    "turn": (View(turn=2.2), 0.001),
    "units": (View(length=40e-6, time=0.025, viscosity=1e-3), 0.001),
    "pressure level": (View(pressure_level=1e6), 0.001),
    "mirror": (View(mirror=True), 0.005),
    "reversed rods": (View(reverse_rods=True), 0.005),
    "order of rods": (View(reverse_order=True), 0.005),
}
SEEDS = range(*map(int, os.environ.get("RODFSI_SEEDS", "0:56").split(":")))


def difference(scene, view, result, plain):
    """The larger of that of the last places, over the rods' farthest reach, and that of the mean dissipation."""
    reach = max(np.linalg.norm(View().motion(plain, rod), axis=2).max() for rod in scene.rods)
    apart = max(np.linalg.norm(view.motion(result, rod)[-1] - View().motion(plain, rod)[-1], axis=1).max() for rod in scene.rods)
    # What is left of the dissipation once a rod has all but come to rest has no digits to keep.
    power = max(View().dissipation(plain), 0.01 * plain.integral("dissipation", 0, scene.end) / scene.end)
    return max(apart / reach, abs(view.dissipation(result) - View().dissipation(plain)) / power)


def much_finer(case, chosen):
    """Cells 2.5 times smaller, three times the elements, and a hundredth of the tolerance."""
    options = [f"time.tolerance={float(chosen['time']['tolerance']) / 100}", f"contact.gap={chosen['contact']['gap']}",
               f"contact.force={chosen['contact']['force']}"]
    if "mesh" in chosen:
        options += ["mesh.refinement=2.5", f"mesh.near={chosen['mesh']['near']}"]
    for rod in chosen["rods"]:
        options += [f"rods.{rod['name']}.elements={3 * rod['elements']}", f"rods.{rod['name']}.spacing={rod['spacing']}"]
    return case, *sets(*options)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_drawn_scene(run, note, seed):
    scene = draw_scene(seed)
    case = View().case(scene)
    plain = run(case)
    found = {name: (difference(scene, view, run(view.case(scene)), plain), tolerance)
             for name, (view, tolerance) in VIEWS.items() if view.case(scene) != case}
    found["finer run"] = difference(scene, View(), plain, run(*much_finer(case, plain.resolved))), 0.01
    text = ", ".join(f"{name} {100 * size:.3f}%" for name, (size, _) in found.items())
    note(f"scene {seed}, {scene.surroundings}, {plain.summary['steps']} steps: {text}")
    assert all(size < tolerance for size, tolerance in found.values()), text
