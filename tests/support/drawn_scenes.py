"""Seeded ordinary scenes, and the same scene written down in other ways.

A scene is drawn in plain units, in a box of 4 by 2. Its formulas use S, T, X and Y for the plain arc length, time and
place. A View writes it as a case.
"""

from dataclasses import dataclass, field
from typing import Any, Optional

import numpy as np

from support.program import Array, Case, Result

WIDTH, HEIGHT = 4.0, 2.0
SURROUNDINGS = ["still", "inflow", "pressure", "shear", "closed", "drag", "friction"]


@dataclass
class Filament:
    name: str
    position: Array
    angle: float
    length: float
    thickness: str
    axial: str
    bending: str
    ends: list[Case]
    reference_curvature: float = 0
    curvature: Optional[str] = None
    elongation: Optional[str] = None
    load: Optional[Array] = None
    follower: float = 0
    magnetization: Optional[Array] = None
    point_load: Optional[tuple[float, Array, float]] = None


@dataclass
class Scene:
    surroundings: str
    end: float
    strength: float
    power_index: float = 1
    gravity: float = 0
    post: Optional[Array] = None
    rods: list[Filament] = field(default_factory=list)


def direction(angle: float) -> Array:
    return np.array([np.cos(angle), np.sin(angle)])


def draw_forcing(random: np.random.Generator, rod: Filament, bending: float, is_driven: bool) -> None:
    length = rod.length
    force = bending / length**2
    kind = random.choice(["wave", "wave", "curl", "hinge", "load", "point", "magnet", "stretch"] + 4 * ["none"] * is_driven)
    if kind == "wave":
        waves, sense = random.uniform(0.5, 1.5), random.choice([-1, 1])
        rod.curvature = f"{random.uniform(2, 6) / length}*sin(2*pi*({waves / length}*S + {sense}*T))"
    elif kind == "curl":
        rod.curvature = f"{random.uniform(-2, 2) / length}*(1 + S)*min(1, 3*T)"
    elif kind == "hinge":
        width = random.uniform(0.04, 0.1)
        rod.curvature = f"{0.6 / width}*sin(2*pi*T)*(abs(S - {random.uniform(0.2, 0.8) * length}) < {width / 2})"
    elif kind == "load":
        rod.load = 3 * force / length * direction(random.uniform(0, 2 * np.pi))
        rod.follower = random.uniform(0, 2) * force / length
    elif kind == "point":
        rod.point_load = (random.uniform(0.1, 0.9) * length, 2 * force * direction(random.uniform(0, 2 * np.pi)),
                          random.uniform(-1, 1) * force * length)
    elif kind == "magnet":
        rod.magnetization = 3 * force * direction(random.uniform(0, 2 * np.pi))
    elif kind == "stretch":
        rod.elongation = f"0.1*sin(2*pi*T)*S/{length}"
        rod.curvature = f"{1 / length}*cos(2*pi*T)"


def draw_rod(random: np.random.Generator, name: str, x: float, scene: Scene) -> Filament:
    """In a strip of its own around x."""
    length, thickness = random.uniform(0.5, 0.9), random.uniform(0.015, 0.04)
    bending = 10**random.uniform(-1.3, 0.3)
    axial = 12 * bending / thickness**2
    ends: list[Case] = [{"shape": str(random.choice(["flat", "round", "round"]))} for _ in range(2)]
    if random.random() < 0.25:
        ends[1] = {"shape": "head", "diameter": random.uniform(3, 5) * thickness}
    hold = random.choice(["free", "free", "free", "wall", "wall", "pinned", "clamped"])
    angle = random.uniform(0, 2 * np.pi)
    position = np.array([x, random.uniform(0.9, 1.1)]) - length / 2 * direction(angle)
    if hold == "wall":
        angle, position = np.radians(random.uniform(60, 120)), np.array([x, 0.0])
        ends[0] = {"support": "clamped"}
    elif hold != "free":
        ends[0]["support"] = str(hold)
    rod = Filament(name, position, angle, length, f"{thickness}", f"{axial}", f"{bending}", ends)

    build = random.choice(["plain", "plain", "plain", "curved", "tapered", "stepped", "soft"])
    if build == "curved":
        rod.reference_curvature = random.uniform(-1.2, 1.2)
    elif build == "tapered":
        rod.thickness, rod.bending = f"{thickness}*(1 - 0.5*S)", f"{bending}*(1 - 0.5*S)^3"
    elif build == "stepped":
        thin = f"if(S < {random.uniform(0.2, 0.8) * length}, 1, 0.6)"
        rod.thickness, rod.axial, rod.bending = f"{thickness}*{thin}", f"{axial}*{thin}", f"{bending}*{thin}^3"
    elif build == "soft":
        rod.bending = f"{bending}*if(abs(S - {random.uniform(0.1, 0.6) * length}) < {random.uniform(0.005, 0.02)}, 0.2, 1)"
    draw_forcing(random, rod, bending, scene.surroundings in ("inflow", "pressure", "shear"))
    return rod


def draw_scene(seed: int) -> Scene:
    random = np.random.default_rng(seed)
    scene = Scene(SURROUNDINGS[seed % len(SURROUNDINGS)], end=random.uniform(0.5, 1), strength=random.uniform(0.2, 0.6))
    if scene.surroundings not in ("drag", "friction"):
        scene.power_index = random.choice([1, 1, 1, 1, 0.7])
        if random.random() < 0.25:
            scene.post = np.array([3.4, random.uniform(0.6, 1.4)])
    if scene.surroundings == "closed":
        scene.gravity = random.choice([0, 20])
    scene.rods = [draw_rod(random, name, x, scene) for name, x in [("a", 1.0), ("b", 2.3)][:random.integers(1, 3)]]
    return scene


@dataclass
class View:
    shift: tuple[float, float] = (0, 0)
    turn: float = 0
    mirror: bool = False
    length: float = 1
    time: float = 1
    viscosity: float = 1
    pressure_level: float = 0
    reverse_rods: bool = False
    reverse_order: bool = False

    @property
    def axes(self) -> Array:
        """Takes a plain direction to the case's."""
        return np.column_stack([direction(self.turn), direction(self.turn + np.pi / 2) * self.handedness])

    @property
    def handedness(self) -> int:
        return -1 if self.mirror else 1

    @property
    def force(self) -> float:
        return self.viscosity * self.length / self.time

    def place(self, point: Any) -> Any:
        return (self.shift + self.length * self.axes @ point).tolist()

    def formula(self, text: str, unit: float = 1, rod: Optional[Filament] = None) -> str:
        along = f"({rod.length} - s/{self.length})" if rod and self.reverse_rods else f"(s/{self.length})"
        x, y = (f"(({a}*(x - {self.shift[0]}) + {b}*(y - {self.shift[1]}))/{self.length})" for a, b in self.axes.T)
        plain = {"S": along, "T": f"(t/{self.time})", "X": x, "Y": y}
        return f"({unit})*({''.join(plain.get(letter, letter) for letter in text)})"

    def vector(self, x: str, y: str, unit: float) -> list[str]:
        return [self.formula(f"({a})*({x}) + ({b})*({y})", unit) for a, b in self.axes]

    def rod(self, rod: Filament) -> Case:
        position, angle, sense = rod.position, rod.angle, -1 if self.reverse_rods else 1
        if self.reverse_rods:
            half_turn = rod.reference_curvature * rod.length / 2
            position = position + rod.length * np.sinc(half_turn / np.pi) * direction(angle - half_turn)
            angle += np.pi - 2 * half_turn
        curl = sense * self.handedness / self.length
        ends = [{key: self.length * value if key == "diameter" else value for key, value in end.items()} for end in rod.ends]
        case: Case = {
            "name": rod.name, "position": self.place(position), "length": self.length * rod.length,
            "angle_degrees": np.degrees(self.turn + self.handedness * angle),
            "thickness": self.formula(rod.thickness, self.length, rod), "reference_curvature": curl * rod.reference_curvature,
            "stiffness": {"axial": self.formula(rod.axial, self.force, rod),
                          "bending": self.formula(rod.bending, self.force * self.length**2, rod)},
            "start": ends[::sense][0], "end": ends[::sense][1],
            "spontaneous": {"curvature": self.formula(rod.curvature or "0", curl, rod),
                            "elongation": self.formula(rod.elongation or "0", 1, rod)}}
        if rod.load is not None:
            case["load"] = {"force": (self.force / self.length * self.axes @ rod.load).tolist(),
                            "follower": sense * self.force / self.length * rod.follower}
        if rod.magnetization is not None:
            along, across = sense * self.force * rod.magnetization
            case["magnetization"] = {"tangential": along, "normal": self.handedness * across}
        if rod.point_load is not None:
            s, force, moment = rod.point_load
            case["point_loads"] = [{"s": self.length * (rod.length - s if self.reverse_rods else s),
                                    "force": (self.force * self.axes @ force).tolist(),
                                    "moment": self.handedness * self.force * self.length * moment}]
        return case

    def boundaries(self, scene: Scene) -> Case:
        stress, speed = self.force / self.length, self.length / self.time
        opening = {"pressure": stress * self.pressure_level}
        if scene.surroundings == "inflow":
            return {"left": {"velocity": self.vector(f"{scene.strength}*Y*(2 - Y)", "0", speed)}, "right": opening}
        if scene.surroundings == "pressure":
            return {"left": {"pressure": stress * (self.pressure_level + 8 * scene.strength), "parallel": True},
                    "right": {**opening, "parallel": True}}
        if scene.surroundings == "shear":
            return {side: {"velocity": self.vector(f"{scene.strength}*Y/2", "0", speed)} for side in ("left", "right", "top")}
        return {"left": opening, "right": opening, "top": "slip"} if scene.surroundings == "still" else {}

    def fluid(self, scene: Scene) -> Case:
        resistance = self.viscosity / self.length
        if scene.surroundings == "drag":
            return {"drag": {"tangential": 2 * resistance, "normal": 4 * resistance}}
        if scene.surroundings == "friction":
            return {"friction": 2 * resistance}
        thinning = {"model": "carreau-yasuda", "zero_shear": self.viscosity, "time_constant": self.time,
                    "power_index": scene.power_index}
        return {"viscosity": self.viscosity if scene.power_index == 1 else thinning,
                "body_force": (self.force / self.length**2 * self.axes @ [0, -scene.gravity]).tolist()}

    def case(self, scene: Scene) -> Case:
        corners = [self.place(corner) for corner in ([0, 0], [WIDTH, 0], [WIDTH, HEIGHT], [0, HEIGHT])]
        domain: Case = {"polygon": {"points": corners, "sides": ["bottom", "right", "top", "left"]},
                        "boundaries": self.boundaries(scene)}
        if scene.post is not None:
            domain["obstacles"] = [{"name": "post", "circle": {"center": self.place(scene.post), "radius": 0.15 * self.length}}]
        case = {"domain": domain, "fluid": self.fluid(scene), "time": {"end": self.time * scene.end},
                "rods": [self.rod(rod) for rod in scene.rods][::-1 if self.reverse_order else 1]}
        if any(rod.magnetization is not None for rod in scene.rods):
            case["magnetic_field"] = self.vector("cos(3*T)", "sin(3*T)", 1)
        return case

    def motion(self, result: Result, rod: Filament) -> Array:
        """The plain displacements of a rod's plain start, centre and end, a row for each time."""
        points = ["start", "center", "end"][::-1 if self.reverse_rods else 1]
        paths = np.stack([result.point(f"{rod.name}.{point}") for point in points], axis=1)
        motion: Array = (paths - paths[0]) @ self.axes / self.length
        return motion

    def dissipation(self, result: Result) -> float:
        return float(result.summary["mean_dissipation"]) * self.time / (self.force * self.length)
