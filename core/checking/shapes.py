"""How the hull of a few points (..., point, 3) lies to a shape in plan."""

import itertools

import numpy as np

from fcloc.core.arrays import Array
from fcloc.core.problem.shape import Shape


def protrusion(points: Array, shape: Shape) -> Array:
    """How far the hull sticks out of the shape; 0 or less if it lies inside."""
    plan = points[..., :2]
    if shape.round:
        return np.asarray(np.linalg.norm(plan - shape.centre, axis=-1).max(axis=-1) - shape.radius)
    return np.asarray(np.maximum(shape.low - plan, plan - shape.high).max(axis=(-2, -1)))


def overlap(points: Array, shape: Shape) -> Array:
    """How far the hull would have to move to clear the shape, at most; 0 or less if it is clear.

    Any direction gives a safe answer. Across the box, across the hull's edges, or from the centre gives the least.
    """
    plan = points[..., :2]
    across = [
        (plan[..., first, ::-1] - plan[..., second, ::-1]) * (1, -1)
        for first, second in itertools.combinations(range(plan.shape[-2]), 2)
    ]
    axes = [np.broadcast_to(axis, plan[..., 0, :].shape) for axis in np.eye(2)]
    directions = np.concatenate([np.stack([*across, *axes], axis=-2), plan - shape.centre], axis=-2)
    lengths = np.linalg.norm(directions, axis=-1, keepdims=True)
    directions = np.where(lengths > 1e-100, directions / np.maximum(lengths, 1e-100), (1.0, 0.0))
    directions = np.concatenate([directions, -directions], axis=-2)  # (..., direction, 2)
    nearest = (directions @ plan.swapaxes(-1, -2)).min(axis=-1)
    return np.asarray((shape.reach(directions) - nearest).min(axis=-1))
