"""Building blocks of the cases in three dimensions."""

from typing import Any

import numpy as np

from support.program import Array, Case, Result

DRAG: Case = {"drag": {"tangential": 0.5, "normal": 1, "rotational": 1e-3}}
FLUID: Case = {"slender_body": {"viscosity": 1}}
CLAMPED: Case = {"support": "clamped"}


def in_space(fluid: Case, *rods: Case, **keys: Any) -> Case:
    return {"dimensions": 3, "fluid": fluid, **({"rods": list(rods)} if rods else {}), **keys}


def fibre(**keys: Any) -> Case:
    """Of unit length and stiffness along x, and all but inextensible."""
    plain = {"name": "rod", "position": [0, 0, 0], "length": 1, "thickness": 0.01, "stiffness": {"axial": 1e6, "bending": 1}, **keys}
    return {key: value for key, value in plain.items() if value is not None}


def tube(radius: float, **keys: Any) -> Case:
    """A rigid one with round ends."""
    ends = {end: {"shape": "round", **keys.pop(end, {})} for end in ("start", "end")}
    return fibre(thickness=2 * radius, stiffness="rigid", **ends, **keys)


def triple(result: Result, name: str) -> Array:
    """The columns NAME_x, NAME_y and NAME_z, with a row for each time."""
    return np.column_stack([result[name + axis] for axis in (("x", "y", "z") if name.endswith(".") else ("_x", "_y", "_z"))])


def turn(axis: list[float], angle: float) -> Array:
    """The matrix of a rotation, by Rodrigues's formula."""
    across = np.cross(np.eye(3), np.array(axis) / np.linalg.norm(axis))
    matrix: Array = np.eye(3) + np.sin(angle) * across + (1 - np.cos(angle)) * across @ across
    return matrix
