"""Cases in polymers, gels and three dimensions that several tests share."""

from support.program import Case, changed
from support.transport import PERIODIC_X

OLDROYD: Case = {"model": "oldroyd-b"}
GIESEKUS: Case = {"model": "giesekus", "mobility": 0.3}
FENE_P: Case = {"model": "fene-p", "extensibility": 10}

MIDDLE: Case = {"probes": [{"name": "p", "position": [0.3, 0.5]}]}
# Without a fluid. The shear rate is 1.
COUETTE: Case = {"domain": {"box": {"min": [0, 0], "max": [1, 1]}, "boundaries": {**PERIODIC_X, "top": {"velocity": [1, 0]}}},
                 "mesh": {"far": 0.25}, "output": MIDDLE}
SLOT: Case = {"domain": {"box": {"min": [0, 0], "max": [0.5, 1]}, "boundaries": PERIODIC_X}, "output": MIDDLE}

CYLINDER: Case = {
    "domain": {"box": {"min": [-15, -2], "max": [15, 2]},
               "boundaries": {"left": {"velocity": ["1.5*(1 - y^2/4)", 0]}, "right": {"pressure": 0, "parallel": True}},
               "obstacles": [{"name": "post", "circle": {"center": [0, 0], "radius": 1}}]}}

# Stiff enough to keep the shape that it strives for.
FLAGELLUM: Case = {"name": "a", "position": [0, 0], "length": 1, "thickness": 0.02, "stiffness": {"axial": 1e7, "bending": 1e3},
                   "start": {"shape": "round"}, "end": {"shape": "round"}, "spontaneous": {"curvature": "6*sin(2*pi*(1.5*s - t))"}}

SPACE: Case = {"domain": {"unbounded": "plane"}, "fluid": {"slender_body": {"viscosity": 1}}}


def polymer(solvent: float, relaxation_time: float, law: Case = OLDROYD) -> Case:
    """A fluid whose whole viscosity is 1."""
    return {"viscosity": solvent, "polymer": {**law, "viscosity": 1 - solvent, "relaxation_time": relaxation_time}}


def tube(radius: float, height: float = 0, **more: object) -> Case:
    """A stiff one of length 1 along x about the origin, or at a height above the wall."""
    rod = {**changed(FLAGELLUM, {"spontaneous": None}), "position": [-0.5, height], "thickness": 2 * radius, **more}
    return {**SPACE, "domain": {"unbounded": "half-plane" if height else "plane"}, "rods": [rod], "time": {"end": 1e-4}}


def sphere(**more: object) -> Case:
    return {"name": "ball", "position": [0, 0], "circle": {"radius": 1}, **more}
