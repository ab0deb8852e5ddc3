"""Families of cases whose answer is known from outside the program. Each draws its parameters across decades."""

import random
from typing import Any, Callable

import numpy as np

from support.layers import LAYERS
from support.program import Case

Drawn = tuple[Case, str, float]


def between(chance: random.Random, low: float, high: float) -> float:
    return float(f"{np.exp(chance.uniform(np.log(low), np.log(high))):.4g}")


def runge_kutta(rate: Callable[[float, Any], Any], start: Any, end: float, steps: int) -> Any:
    value, h = start, end / steps
    for k in range(steps):
        a = rate(k * h, value)
        b = rate((k + 0.5) * h, value + h / 2 * a)
        c = rate((k + 0.5) * h, value + h / 2 * b)
        value = value + h / 6 * (a + 2 * b + 2 * c + rate((k + 1) * h, value + h * c))
    return value


def in_drag(drag: float, **rod: Any) -> Case:
    return {"fluid": {"drag": {"tangential": drag / 2, "normal": drag}}, "rods": [{"name": "r", "position": [0, 0], **rod}]}


def elastica(chance: random.Random) -> Drawn:
    """The tip's deflection under a force across it, from the first integral of the elastica."""
    load, length, bending = between(chance, 0.1, 100), between(chance, 1e-5, 1), between(chance, 1e-20, 1)
    u, weights = (np.asarray(part) for part in np.polynomial.legendre.leggauss(400))  # type: ignore[no-untyped-call]

    def integrals(tip: float) -> tuple[float, float]:
        angle = tip * (1 - (u + 1) ** 2 / 4)
        ds = weights * tip * (u + 1) / 2 / np.sqrt(2 * load * (np.sin(tip) - np.sin(angle)))
        return float(ds.sum()), float(ds @ np.sin(angle))

    low, high = 0.0, np.pi / 2
    for _ in range(50):
        low, high = ((low + high) / 2, high) if integrals((low + high) / 2)[0] < 1 else (low, (low + high) / 2)
    case = in_drag(1, length=length, thickness=length / 100, stiffness={"axial": 1e8 * bending / length**2, "bending": bending},
                   start={"support": "clamped"}, end={"force": [0, load * bending / length**2]})
    return {**case, "time": {"end": 10 * length**4 / bending, "until": "steady"}}, "last(r.end_y)", length * integrals(low)[1]


def oar_thrust(chance: random.Random) -> Drawn:
    """The mean force on a clamp that wags by a small angle, by linear theory. It is down to 1e-3 of its swing."""
    sperm, period, angle = between(chance, 0.4, 2.5), between(chance, 0.01, 100), 0.01
    omega = 2 * np.pi / period
    roots = sperm * np.exp(1j * np.pi * (np.arange(4) / 2 - 1 / 8))
    conditions = np.array([roots**0, roots, roots**2 * np.exp(roots), roots**3 * np.exp(roots)])
    shares = np.linalg.solve(conditions, np.array([0, angle, 0, 0]))
    s = (np.arange(2000) + 0.5) / 2000
    shape, slope = (np.exp(np.outer(s, roots)) @ (shares * roots**k) for k in (0, 1))
    thrust = np.mean((1j * omega * shape * slope.conj()).real) / 4
    bending = omega / sperm**4
    case = in_drag(1, length=1, thickness=0.01, stiffness={"axial": 1e6 * bending, "bending": bending},
                   start={"support": "clamped", "motion": {"angle_degrees": f"{np.degrees(angle)}*sin({omega}*t)"}})
    return {**case, "time": {"end": 12 * period}}, "mean(r.start_force_x)", float(thrust)


def travelling_wave(chance: random.Random) -> Drawn:
    """How far a prescribed wave swims in a period, by resistive force theory."""
    amplitude, waves, period = between(chance, 0.3, 10), between(chance, 0.6, 3), between(chance, 0.01, 10)
    ds = 1e-3
    s = (np.arange(1000) + 0.5) * ds

    def summed(values: Any) -> Any:
        total = (np.cumsum(values) - values / 2) * ds
        return total - total.mean()

    def rate(t: float, state: Any) -> Any:
        phase = 2 * np.pi * (waves * s - t)
        tangent = np.exp(1j * (state[1].real + amplitude * (np.cos(phase) - np.cos(2 * np.pi * t)) / (2 * np.pi * waves)))
        turning = amplitude * (np.sin(phase) + np.sin(2 * np.pi * t)) / waves
        motions = [np.ones_like(tangent), 1j * np.ones_like(tangent), 1j * summed(tangent), summed(1j * turning * tangent)]
        forces = [tangent * ((v / tangent).real / 2 + 1j * (v / tangent).imag) for v in motions]
        work = np.array([[np.sum((f * v.conj()).real) for f in forces] for v in motions[:3]])
        u, v, spin = np.linalg.solve(work[:, :3], -work[:, 3])
        return np.array([u + 1j * v, spin])

    way = abs(runge_kutta(rate, np.zeros(2, complex), 1, 100)[0])
    case = in_drag(1, length=1, thickness=0.005, stiffness="rigid",
                   spontaneous={"curvature": f"{amplitude}*sin(2*pi*({waves}*s - t/{period}))"})
    return {**case, "time": {"end": 2 * period}}, "hypot(change(r.center_x), change(r.center_y))", float(way)


def relaxation(chance: random.Random) -> Drawn:
    """A cantilever's first mode, after up to ten of its time constants."""
    root, decays, drag = 1.875104069, between(chance, 0.3, 10), between(chance, 1e-3, 1e3)
    mix = (np.cosh(root) + np.cos(root)) / (np.sinh(root) + np.sin(root))
    curvature = f"-1e-3*{root**2}*(cosh({root}*s) + cos({root}*s) - {mix}*(sinh({root}*s) + sin({root}*s)))"
    case = in_drag(drag, length=1, thickness=0.01, stiffness={"axial": 1e5, "bending": 1}, start={"support": "clamped"},
                   initial_curvature=curvature)
    return {**case, "time": {"end": decays * drag / root**4}}, "last(r.end_y)", float(2e-3 * np.exp(-decays))


def slipping_magnet(chance: random.Random) -> Drawn:
    """Adler's equation, on both sides of step-out."""
    speed, end = between(chance, 0.5, 5), between(chance, 5, 60)
    angle = runge_kutta(lambda t, a: np.sin(speed * t - a), 0.0, end, 5000)
    case = in_drag(12, length=1, thickness=0.02, stiffness="rigid", magnetization={"tangential": 1})
    return ({**case, "magnetic_field": [f"cos({speed}*t)", f"sin({speed}*t)"], "time": {"end": end}},
            "last(r.angle_degrees)", float(np.degrees(angle)))


def oscillator(chance: random.Random) -> Drawn:
    """Two variables, after up to a hundred cycles."""
    omega, cycles = between(chance, 1e-3, 1e4), round(between(chance, 1, 100)) + 0.1
    case = {"fluid": {"friction": 1}, "variables": {"a": {"initial": 1, "rate": f"{omega}*b"}, "b": {"initial": 0, "rate": f"-{omega}*a"}},
            "bodies": [{"name": "p", "position": [0, 0], "circle": {"radius": 1}}], "time": {"end": 2 * np.pi * cycles / omega}}
    return case, "last(a)", float(np.cos(0.2 * np.pi))


def disc_by_a_wall(chance: random.Random) -> Drawn:
    """Jeffrey and Onishi's mobility towards the wall."""
    radius, height = between(chance, 1e-6, 1), 1 + between(chance, 0.03, 5)
    case = {"domain": {"unbounded": "half-plane"}, "fluid": {"viscosity": 1},
            "bodies": [{"name": "p", "position": [0, height * radius], "circle": {"radius": radius}, "force": [0, -1]}]}
    return case, "p.velocity_y", float(-(np.arccosh(height) - np.sqrt(1 - height**-2)) / (4 * np.pi))


def tumbling_ellipse(chance: random.Random) -> Drawn:
    """Jeffery's orbit in a plane."""
    ratio, rate, strain = between(chance, 1.3, 8), between(chance, 0.01, 1e3), between(chance, 0.5, 8)
    angle = runge_kutta(lambda t, a: -(ratio**2 * np.sin(a) ** 2 + np.cos(a) ** 2) / (ratio**2 + 1), 0.0, strain, 1000)
    case = {"domain": {"unbounded": "plane"}, "fluid": {"viscosity": 1, "ambient": [f"{rate}*y", 0]},
            "bodies": [{"name": "p", "position": [0, 0], "ellipse": {"semi_axes": [ratio, 1]}}], "time": {"end": strain / rate}}
    return case, "last(p.angle_degrees)", float(np.degrees(angle))


CELL: Case = {"box": {"min": [0, 0], "max": [0.5, 1]}, "boundaries": {"left": "periodic", "right": "periodic"}}


def porous_channel(chance: random.Random) -> Drawn:
    """Brinkman's flow between two walls."""
    permeability = between(chance, 1e-4, 1)
    depth = np.sqrt(permeability)
    case = {"domain": CELL, "fluid": {"viscosity": 1, "permeability": permeability, "body_force": [1, 0]}}
    return case, "right.flux", float(permeability * (1 - 2 * depth * np.tanh(1 / (2 * depth))))


def polymer_start(chance: random.Random) -> Drawn:
    """The first normal stress of an Oldroyd-B fluid after a shear has started."""
    relaxation_time, share = between(chance, 0.03, 10), between(chance, 0.3, 5)
    case = {"domain": {**CELL, "boundaries": {**CELL["boundaries"], "top": {"velocity": [1, 0]}}},
            "fluid": {"viscosity": 1, "polymer": {"model": "oldroyd-b", "viscosity": 1, "relaxation_time": relaxation_time}},
            "time": {"end": share * relaxation_time}, "output": {"probes": [{"name": "p", "position": [0.25, 0.5]}]}}
    return case, "last(p.stress_xx)", float(2 * relaxation_time * (1 - (1 + share) * np.exp(-share)))


def uptake(chance: random.Random) -> Drawn:
    """What a layer that is at first empty takes up from one wall, while a reaction consumes it."""
    diffusivity, damkoehler, age = between(chance, 1e-6, 1), between(chance, 0.1, 300), between(chance, 0.01, 1)
    squares = ((np.arange(200) + 0.5) * np.pi) ** 2
    flux = np.sqrt(damkoehler) * np.tanh(np.sqrt(damkoehler))
    flux += np.sum(2 * squares / (squares + damkoehler) * np.exp(-(squares + damkoehler) * age))
    case = {"domain": CELL, "fluid": {"viscosity": 1}, "time": {"end": age / diffusivity},
            "species": [{"name": "c", "diffusivity": diffusivity, "source": f"-{damkoehler * diffusivity}*c",
                         "boundaries": {"bottom": {"value": 1}}}]}
    return case, "last(c.flux.bottom)", float(-0.5 * diffusivity * flux)


def circling_tracer(chance: random.Random) -> Drawn:
    """A tracer beside a disc that a torque turns, for up to a few turns."""
    distance, angle = 1 + between(chance, 0.1, 3), between(chance, 0.3, 1.2) + 2 * np.pi * chance.randrange(3)
    case = {"domain": {"unbounded": "plane"}, "fluid": {"viscosity": 1}, "time": {"end": angle * distance**2},
            "bodies": [{"name": "p", "position": [0, 0], "circle": {"radius": 1}, "support": "pinned", "moment": 4 * np.pi}],
            "tracers": [{"name": "dye", "points": [[distance, 0]]}]}
    return case, "last(dye.mean_y)", float(distance * np.sin(angle))


def thin_layer(chance: random.Random) -> Drawn:
    layer = chance.choice(list(LAYERS))
    return layer(between(chance, 10 * LAYERS[layer][0], LAYERS[layer][1]))


FAMILIES = [elastica, oar_thrust, travelling_wave, relaxation, slipping_magnet, oscillator, disc_by_a_wall, tumbling_ellipse,
            porous_channel, polymer_start, uptake, circling_tracer, thin_layer]
