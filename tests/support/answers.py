"""Straight rods that a uniform load drags along, so that every column is a known function of time."""

from typing import Any

from support.program import Case


def dragged(force: str, name: str = "a", y: float = 0) -> Case:
    """Its velocity along x equals the force, and its centre starts at x = 0."""
    return {"name": name, "position": [-0.5, y], "length": 1, "thickness": 0.01, "elements": 2,
            "stiffness": {"axial": 1e4, "bending": 1}, "load": {"force": [force, 0]}}


def scene(*rods: Case, time: Case, **output: Any) -> Case:
    return {"fluid": {"drag": {"tangential": 1, "normal": 2}}, "rods": list(rods), "time": time, "output": output}


# a.center_x = sin(2 pi t), and b follows it by a fifth of a period.
SHAKEN = scene(dragged("2*pi*cos(2*pi*t)"), dragged("2*pi*cos(2*pi*(t - 0.2))", "b", 1), time={"end": 5.3})
