"""Stokes flow in three dimensions around solids of revolution about the x axis, with a viscosity of 1.

It fits point forces inside them to the velocity on their whole surface, so it shares no approximation with slender-body theory.
"""

from typing import Callable

import numpy as np

from support.program import Array


def ring(x: float, radius: float, count: int) -> Array:
    """Only the half with z > 0."""
    angles = np.pi * (np.arange(count) + 0.5) / count
    return np.column_stack([np.full(count, x), radius * np.cos(angles), radius * np.sin(angles)])


def capsule(start: float, end: float, radius: float, share: float, per_radius: int, around: int) -> Array:
    """Points on a tube with round ends, shrunk to a share of its radius. A sphere is a short one."""
    first, last = start + radius, end - radius
    rings = [ring(x, share * radius, around) for x in np.linspace(first, last, 1 + round(per_radius * (last - first) / radius))]
    for angle in np.pi / 2 * (np.arange(2 * per_radius) + 1) / (2 * per_radius + 0.5):
        reach, width = share * radius * np.sin(angle), share * radius * np.cos(angle)
        count = max(2, round(around * np.cos(angle)))
        rings += [ring(first - reach, width, count), ring(last + reach, width, count)]
    return np.concatenate(rings)


def stokeslets(targets: Array, sources: Array) -> Array:
    """Each source has a mirror image in z = 0."""
    total = np.zeros((len(targets), len(sources), 3, 3))
    for mirror in (np.array([1, 1, 1]), np.array([1, 1, -1])):
        r = targets[:, None] - sources * mirror
        size = np.linalg.norm(r, axis=2)[..., None, None]
        total += (np.eye(3) / size + r[..., None] * r[..., None, :] / size**3) * mirror
    return total.transpose(0, 2, 1, 3).reshape(3 * len(targets), -1) / (16 * np.pi)


def loads(solids: list[tuple[float, float, float]], motions: list[Callable[[Array], Array]]) -> Array:
    """For each velocity of the surface: the force along x and y that it takes, and the torque about the origin.

    A solid is its start, its end and its radius.
    """
    def points(share: float, per_radius: int, around: int) -> Array:
        # A sphere gets more, because it may have a neighbour.
        factors = [2 if end - start < 2.01 * radius else 1 for start, end, radius in solids]
        return np.concatenate([capsule(*solid, share, factor * per_radius, factor * around) for solid, factor in zip(solids, factors)])

    sources, targets = points(0.5, 2, 4), points(1, 3, 6)
    matrix = stokeslets(targets, sources)
    given = np.column_stack([motion(targets).ravel() for motion in motions])
    forces = np.linalg.lstsq(matrix, given, rcond=1e-10)[0].T.reshape(len(motions), -1, 3)
    torques = forces[..., 1] @ sources[:, 0] - forces[..., 0] @ sources[:, 1]
    return np.column_stack([forces[..., 0].sum(axis=1), forces[..., 1].sum(axis=1), torques])


def along(points: Array) -> Array:
    return np.tile([1.0, 0, 0], (len(points), 1))


def across(points: Array) -> Array:
    return np.tile([0, 1.0, 0], (len(points), 1))


def turning(points: Array) -> Array:
    return np.column_stack([-points[:, 1], points[:, 0], 0 * points[:, 2]])


def against_shear(points: Array) -> Array:
    """At rest in the flow u = y."""
    return np.column_stack([-points[:, 1], 0 * points[:, 1], 0 * points[:, 2]])
