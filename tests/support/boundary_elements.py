"""Rigid bodies in an unbounded Stokes flow of unit viscosity, by a single layer on straight elements."""

from dataclasses import dataclass
from typing import Callable, Optional, Sequence

import numpy as np

from support.program import Array

Field = Callable[[Array], Array]


@dataclass
class Rigid:
    outline: Array  # anticlockwise, about its origin, along its own axes
    position: Sequence[float]
    angle_degrees: float = 0
    load: Sequence[float] = (0, 0, 0)  # force and moment
    slip: Optional[Field] = None  # of theta


def ellipse(a: float, b: float, count: int = 240) -> Array:
    phase = 2 * np.pi * np.arange(count) / count
    return np.column_stack([a * np.cos(phase), b * np.sin(phase)])


def polygon(corners: Sequence[Sequence[float]], per_side: int = 48) -> Array:
    points = np.array(corners, dtype=float)
    shares = (1 - np.cos(np.pi * np.arange(per_side) / per_side)) / 2
    return np.vstack([a + np.outer(shares, b - a) for a, b in zip(points, np.roll(points, -1, axis=0))])


def stokeslets(points: Array, starts: Array, ends: Array) -> Array:
    """The velocity at each point for a unit force on each element, from the integral of (r r / r^2 - ln r) / 4 pi."""
    lengths = np.linalg.norm(ends - starts, axis=1)
    t = (ends - starts) / lengths[:, None]
    n = np.column_stack([-t[:, 1], t[:, 0]])
    offset = starts[None] - points[:, None]
    y = np.einsum("pek,ek->pe", offset, n)
    first = np.einsum("pek,ek->pe", offset, t)
    last = first + lengths

    def log_r(x: Array) -> Array:
        return np.array(np.log(x * x + y * y) / 2)

    across = y * np.arctan2(y * lengths, y * y + first * last)
    logarithm = last * log_r(last) - first * log_r(first) - lengths + across
    mixed = y * (log_r(last) - log_r(first))
    parts = [(lengths - across - logarithm, t, t), (across - logarithm, n, n), (mixed, t, n), (mixed, n, t)]
    blocks = sum(np.einsum("pe,ei,ej->piej", size / lengths, left, right) for size, left, right in parts)
    return np.array(blocks).reshape(2 * len(points), -1) / (4 * np.pi)


def velocities(bodies: Sequence[Rigid], ambient: Optional[Field] = None, wall: bool = False) -> Array:
    """A row of velocity and angular velocity for each body. The wall is y = 0, as graded elements out to 1e4."""
    chains, wanted, modes = [], [], []
    for body in bodies:
        angle = np.radians(body.angle_degrees)
        closed = np.vstack([body.outline, body.outline[:1]])
        chain = closed @ np.array([[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]])
        own, arms, sides = (closed[1:] + closed[:-1]) / 2, (chain[1:] + chain[:-1]) / 2, np.diff(chain, axis=0)
        slip = body.slip(np.arctan2(own[:, 1], own[:, 0])) if body.slip else np.zeros(len(own))
        velocity = sides * (slip / np.linalg.norm(sides, axis=1))[:, None]
        chains.append(chain + body.position)
        wanted.append(velocity - (ambient(arms + body.position) if ambient else 0))
        modes.append(np.column_stack([np.tile([1, 0], len(arms)), np.tile([0, 1], len(arms)), (arms[:, ::-1] * [-1, 1]).ravel()]))
    if wall:
        x = 0.5 * np.sinh(np.linspace(-10.6, 10.6, 700))
        chains.append(np.column_stack([x, 0 * x]))
        wanted.append(np.zeros((len(x) - 1, 2)))
    starts, ends = np.vstack([chain[:-1] for chain in chains]), np.vstack([chain[1:] for chain in chains])
    size = 2 * len(starts)

    # The last two unknowns are the velocity far away. With them the forces add up to zero, which a wall sees to anyway.
    rigid = np.zeros((size, 3 * len(bodies) + 2))
    for k, (row, mode) in enumerate(zip(np.cumsum([0] + [len(mode) for mode in modes]), modes)):
        rigid[row:row + len(mode), 3 * k:3 * k + 3] = mode
    rigid[:, -2:] = np.tile(np.eye(2), (len(starts), 1))
    if not wall:
        rigid = rigid[:, :-2]
    loads = np.concatenate([*(body.load for body in bodies), [0, 0]])[:rigid.shape[1]]
    matrix = np.block([[stokeslets((starts + ends) / 2, starts, ends), -rigid], [rigid.T, np.zeros((len(loads),) * 2)]])
    solution = np.linalg.solve(matrix, np.concatenate([np.vstack(wanted).ravel(), loads]))[size:]
    return np.array(solution[:3 * len(bodies)]).reshape(-1, 3)
