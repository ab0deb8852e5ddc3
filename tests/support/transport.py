"""Cases with periodic sides, species and tracers that several tests share."""

from support.program import Case, changed

PERIODIC_X = {"left": "periodic", "right": "periodic"}
PERIODIC_XY = {**PERIODIC_X, "bottom": "periodic", "top": "periodic"}

# Poiseuille flow of mean 1.
CHANNEL: Case = {"domain": {"box": {"min": [0, 0], "max": [8, 1]}, "boundaries": PERIODIC_X},
                 "fluid": {"viscosity": 1, "body_force": [12, 0]}}

STILL_BOX: Case = {"domain": {"box": {"min": [0, 0], "max": [2, 1]}}, "fluid": {"viscosity": 1}}

# A paddle that goes round a closed vessel.
STIRRED: Case = {
    "domain": {"box": {"min": [-1, -1], "max": [1, 1]}},
    "fluid": {"viscosity": 1},
    "bodies": [{"name": "paddle", "position": [0, 0], "ellipse": {"semi_axes": [0.6, 0.2]}, "support": "clamped",
                "motion": {"angle_degrees": "180*t"}}],
    "time": {"end": 1},
}

CILIUM: Case = {"name": "cilium", "position": [0.3, 0], "angle_degrees": 90, "length": 1, "thickness": 0.06,
                "stiffness": {"axial": 50000, "bending": 20}, "start": {"support": "clamped"}, "end": {"shape": "round"},
                "spontaneous": {"curvature": "0.8 + 1.5*sin(2*pi*t - 3*s)"}}


def with_species(case: Case, **species: object) -> Case:
    return changed(case, {"species": [{"name": "c", **species}]})


def graetz(walls: list[str], diffusivity: float = 0.02) -> Case:
    """Clean fluid flows into a channel whose walls absorb."""
    case = changed(CHANNEL, {"domain.box.max": [30, 1], "fluid.body_force": None,
                             "domain.boundaries": {"left": {"velocity": ["6*y*(1 - y)", 0]}, "right": {"pressure": 0, "parallel": True}},
                             "output.probes": [{"name": "p", "position": [20, 0.5], "repeat": {"count": 2, "offset": [6, 0]}}]})
    return with_species(case, diffusivity=diffusivity,
                        boundaries={"left": {"value": 1}, "right": {"flux": 0}, **{wall: {"value": 0} for wall in walls}})
