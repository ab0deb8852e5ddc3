"""Thin layers and narrow features with exact answers. Each takes its width, as a share of the domain or the radius."""

from typing import Any

import numpy as np

from support.program import Case, changed, shipped
from support.transport import PERIODIC_X

Known = tuple[Case, str, float]

SQUARE: Case = {"box": {"min": [0, 0], "max": [1, 1]}, "boundaries": PERIODIC_X}
DISC: Case = {"name": "p", "position": [0, 0], "circle": {"radius": 1}}


def bessel_ratio(x: float) -> float:
    """K1(x)/K0(x), from their integrals."""
    u = (np.arange(400) + 0.5) / 400 * np.arccosh(1 + 40 / x)
    return float(np.average(np.cosh(u), weights=np.exp(x * (1 - np.cosh(u)))))


def slanted_channel(**walls: Any) -> Case:
    """Its length is 5 and its width 1, and the height over its low wall is 0.8 y - 0.6 x."""
    side = {"pressure": 0, "parallel": True}
    return {"polygon": {"points": [[0, 0], [4, 3], [3.4, 3.8], [-0.6, 0.8]], "sides": ["low", "out", "high", "in"]},
            "boundaries": {"in": side, "out": side, **walls}}


def gel_on_a_wall(width: float) -> Known:
    domain = changed(SQUARE, {"boundaries.top": {"velocity": [1, 0]}})
    return {"domain": domain, "fluid": {"viscosity": 1, "permeability": width**2}}, "right.flux", float(width * np.tanh(0.5 / width))


def gel_on_a_slanted_wall(width: float) -> Known:
    case = {"domain": slanted_channel(low={"velocity": [0.8, 0.6]}), "fluid": {"viscosity": 1, "permeability": width**2}}
    return case, "out.flux", float(width * np.tanh(0.5 / width))


def gel_on_a_disc(width: float) -> Known:
    case = {"domain": {"unbounded": "plane"}, "fluid": {"viscosity": 1, "permeability": width**2}, "bodies": [{**DISC, "moment": 1}]}
    return case, "p.angular_velocity", 1 / (2 * np.pi * (2 + 1 / (width * bessel_ratio(1 / width))))


def double_layer_on_a_slanted_wall(width: float) -> Known:
    charge = f"exp((0.6*x - 0.8*y)/{width})/{width}^2"
    case = {"domain": slanted_channel(), "fluid": {"viscosity": 1, "body_force": [f"0.8*{charge}", f"0.6*{charge}"]}}
    return case, "out.flux", 0.5 - width


def double_layer_on_a_post(width: float) -> Known:
    """The speed far away follows from the reciprocal theorem."""
    depth, weights = (np.asarray(part) for part in np.polynomial.laguerre.laggauss(20))  # type: ignore[no-untyped-call]
    r = 1 + width * depth
    speed = weights @ (r * (2 * np.log(r) + r**-2.0 - r**-4.0)) / (4 * width)
    case = changed(shipped("electro-osmosis"), {"parameters.debye": f"{width}*radius", "output": None})
    return case, "right.flux/(200*radius*speed)", float(speed)


def film_on_a_wall(width: float) -> Known:
    """It slips as much as a layer of the fluid as thick as the gap would."""
    domain = changed(SQUARE, {"boundaries.top": {"velocity": [1, 0]}})
    return {"domain": domain, "fluid": {"viscosity": f"1/(1 + exp(-y/{width})/{width})"}}, "dissipation", 0.5


def manufactured_layer(width: float) -> Known:
    """The stream function is width exp(-y/width) sin(2 pi x)."""
    u, v = "-sin(2*pi*x)", f"-2*pi*{width}*cos(2*pi*x)"
    force = f"(4*pi^2 - 1/{width}^2)*exp(-y/{width})"
    case = {"domain": changed(SQUARE, {"boundaries.bottom": {"velocity": [u, v]}}),
            "fluid": {"viscosity": 1, "body_force": [f"{u}*{force}", f"{v}*{force}"]}}
    k = 2 * np.pi * width
    return case, "dissipation", ((1 + k**2) ** 2 + 4 * k**2) / (4 * width)


def reaction_on_a_slanted_wall(width: float) -> Known:
    species = {"name": "c", "diffusivity": 1, "source": f"-c/{width}^2", "boundaries": {"low": {"value": 1}}}
    return {"domain": slanted_channel(), "fluid": {"viscosity": 1}, "species": [species]}, "c.flux.low", -5 / width


def reaction_on_a_post(width: float) -> Known:
    species = {"name": "c", "diffusivity": 1, "source": f"-c/{width}^2", "boundaries": {"post": {"value": 1}}}
    domain = {"box": {"min": [-6, -6], "max": [6, 6]}, "obstacles": [{"name": "post", "circle": {"center": [0, 0], "radius": 1}}]}
    return {"domain": domain, "fluid": {"viscosity": 1}, "species": [species]}, "c.flux.post", -2 * np.pi * bessel_ratio(1 / width) / width


def spot_of_force(width: float) -> Known:
    force = f"exp(-((x - 0.37)^2 + (y - 0.41)^2)/{width}^2)/(pi*{width}^2)"
    return {"domain": SQUARE, "fluid": {"viscosity": 1, "body_force": [force, 0]}}, "right.flux", (0.41 * 0.59 - width**2 / 2) / 2


def spreading_drop(width: float) -> Known:
    """Its peak falls to a fifth."""
    species = {"name": "c", "diffusivity": width**2, "initial": f"exp(-((x - 0.37)^2 + (y - 0.41)^2)/{width}^2)"}
    case = {"domain": SQUARE, "fluid": {"viscosity": 1}, "species": [species], "time": {"end": 1},
            "output": {"probes": [{"name": "p", "position": [0.37, 0.41]}]}}
    return case, "last(p.c)", 0.2


# Each with the thinnest width that it is held to, and the widest.
LAYERS = {gel_on_a_wall: (1e-6, 1e-2), gel_on_a_slanted_wall: (1e-6, 1e-2), gel_on_a_disc: (1e-4, 1),
          double_layer_on_a_slanted_wall: (1e-6, 1e-2), double_layer_on_a_post: (1e-4, 1), film_on_a_wall: (1e-6, 1e-2),
          manufactured_layer: (1e-6, 1e-2), reaction_on_a_slanted_wall: (1e-6, 1e-2), reaction_on_a_post: (1e-4, 1),
          spot_of_force: (1e-6, 1e-2), spreading_drop: (1e-6, 1e-2)}
