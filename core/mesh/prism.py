"""Convex prisms with vertical sides. They replace the shapes of a problem, so that flat cells can follow them."""

import math
from dataclasses import dataclass

import numpy as np

from fcloc.core.arrays import Array
from fcloc.core.checking.partition import side_normals
from fcloc.core.problem.shape import Shape


@dataclass(frozen=True, eq=False)
class Prism:
    """A prism whose sides' normals are evenly spaced in plan. A side may have no length, or lie at infinity."""

    distances: Array  # (side,), from the origin
    top: float = -math.inf
    bottom: float = math.inf

    @property
    def normals(self) -> Array:
        return side_normals(len(self.distances))

    @property
    def planes(self) -> tuple[Array, Array]:
        """The outward normals (plane, 3) and the offsets (plane,): the sides, then the top and the bottom."""
        normals = np.vstack([np.pad(self.normals, ((0, 0), (0, 1))), [(0, 0, -1), (0, 0, 1)]])
        return normals, np.append(self.distances, [-self.top, self.bottom])

    def equals(self, other: "Prism") -> bool:
        """Return whether the two prisms have the very same planes."""
        return np.array_equal(self.planes[1], other.planes[1])

    def excess(self, points: Array) -> Array:
        """Return how far points (..., 3) lie outside each plane, as (..., plane)."""
        normals, offsets = self.planes
        return np.asarray(points @ normals.T - offsets)

    def on_faces(self, points: Array, tolerance: float) -> Array:
        """Return which points (point, 3) lie on each face of the prism, as (point, plane)."""
        excess = self.excess(points)
        return np.asarray((excess > -tolerance) & (excess < tolerance).all(axis=1, keepdims=True))

    def holds(self, hulls: Array, tolerance: float) -> Array:
        """Return which convex hulls of points (..., point, 3) lie inside the prism, within a tolerance."""
        return np.asarray(self.excess(hulls).max(axis=(-2, -1)) <= tolerance)

    def touches(self, hulls: Array, tolerance: float) -> Array:
        """Return which convex hulls may overlap the prism, because no single plane of the prism separates them."""
        return np.asarray(self.excess(hulls).min(axis=-2).max(axis=-1) < -tolerance)


def polygon(shape: Shape, sides: int, *, around: bool) -> Array:
    """Return the sides' distances of a polygon around the shape, or inside it. In 2D there are two sides."""
    distances = shape.reach(side_normals(sides))
    if shape.round and sides > 2 and not around:
        distances = distances - shape.radius * (1 - math.cos(math.pi / sides))
    return distances


def box_distances(distances: Array) -> Array:
    """Return the distances of those sides of a polygon whose normals lie along x or y."""
    return distances[:: max(len(distances) // 4, 1)]


def tightened(distances: Array) -> Array:
    """Move each side inwards until it touches the polygon. The polygon itself does not change."""
    if len(distances) <= 4:
        return distances
    normals = side_normals(len(distances))
    size = 4 * np.abs(distances).max()
    corners = size * np.array([(-1.0, -1.0), (1.0, -1.0), (1.0, 1.0), (-1.0, 1.0)])
    for normal, distance in zip(normals, distances, strict=True):
        corners = clipped(corners, normal, distance)
    return np.asarray((corners @ normals.T).max(axis=0))


def clipped(corners: Array, normal: Array, distance: float, tolerance: float = 0.0) -> Array:
    """Return the part of a convex polygon behind a plane. A corner within the tolerance counts as on the plane."""
    beyond = corners @ normal - distance
    beyond[np.abs(beyond) <= tolerance] = 0
    kept = []
    for point, following, here, there in zip(
        corners, np.roll(corners, -1, axis=0), beyond, np.roll(beyond, -1), strict=True
    ):
        if here <= 0:
            kept.append(point)
        if here * there < 0:
            kept.append(point + (following - point) * here / (here - there))
    return np.array(kept).reshape(-1, corners.shape[1])
