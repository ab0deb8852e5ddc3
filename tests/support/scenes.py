"""Building blocks of the tests' cases."""

from typing import Any

from support.program import Case, Result

BOX: Case = {"box": {"min": [0, 0], "max": [3, 3]}}
CHANNEL = {**BOX, "boundaries": {"left": "open", "right": "open"}}
DRAG = {"drag": {"tangential": 0.5, "normal": 1}}
THINNING = {"model": "carreau-yasuda", "zero_shear": 1.5, "infinite_shear": 0.001, "time_constant": 1, "power_index": 0.7}


def rod(**keys: Any) -> Case:
    """The paper's rod, straight, in the middle of its box."""
    plain = {"name": "rod", "position": [1, 1.5], "length": 1, "thickness": 0.03}
    return {**plain, "stiffness": {"axial": 90, "bending": 0.0225}, **keys}


CRAWLER = {"fluid": DRAG, "rods": [rod(spontaneous={"curvature": "4*sin(2*pi*(s - t))"}, elements=8)], "time": {"end": 4, "step": 0.02}}


def beam(**keys: Any) -> Case:
    """Clamped at the origin, of unit length and bending stiffness, and all but inextensible."""
    return rod(**{"position": [0, 0], "thickness": 0.01, "stiffness": {"axial": 1e8, "bending": 1},
                  "start": {"support": "clamped"}, **keys})


def stroke(result: Result) -> float:
    """How far the swimmer's tail moves from t = 0.5 to 1."""
    return result.at("swimmer.start_x", 1) - result.at("swimmer.start_x", 0.5)


def power(result: Result) -> float:
    """The mean dissipation over the same time."""
    return result.integral("dissipation", 0.5, 1) / 0.5


PLANE: Case = {"domain": {"unbounded": "plane"}, "fluid": {"viscosity": 1}}
HALF_PLANE: Case = {"domain": {"unbounded": "half-plane"}, "fluid": {"viscosity": 1}}


def disc(**keys: Any) -> Case:
    return {"name": "a", "position": [0, 0], "circle": {"radius": 1}, **keys}


def in_flow(space: Case, *ambient: Any, **keys: Any) -> Case:
    return {**space, "fluid": {**space["fluid"], "ambient": list(ambient)}, **keys}


def motion_of(result: Result, name: str = "a") -> list[float]:
    """A body's last velocity and angular velocity."""
    return [result[f"{name}.{column}"][-1] for column in ("velocity_x", "velocity_y", "angular_velocity")]
