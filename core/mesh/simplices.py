"""A mesh of triangles in the x-z plane, or of tetrahedra. It is immutable: refining it gives a new mesh.

A *side* here is a face as seen from one of its cells. It has nothing to do with `Side`, the lower or the upper bound.
"""

import itertools
import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fcloc.core.arrays import Array


@dataclass(frozen=True, eq=False)
class ParentCells:
    """The position of each cell of a refined mesh inside its parent cell."""

    parents: Array  # (cell,)
    weights: Array  # (cell, vertex, the parent's vertex), barycentric


@dataclass(frozen=True, eq=False)
class Mesh:
    """Points (point, 3), with y = 0 in 2D, and cells (cell, vertex) that list their vertices in rising order.

    A *side* is a face as one cell sees it, so an inner face has two sides. Side s of a cell lies opposite its vertex s,
    and has the index cell·(dimension + 1) + s. `parent_cells` is set if the mesh was made by splitting another.
    """

    points: Array
    cells: Array
    parent_cells: ParentCells | None = None

    def __getstate__(self) -> dict[str, object]:
        """Leave out the cached arrays, which are quicker to compute again than to send to another process."""
        return {"points": self.points, "cells": self.cells, "parent_cells": self.parent_cells}

    def __len__(self) -> int:
        return len(self.cells)

    @property
    def dimension(self) -> int:
        return int(self.cells.shape[1]) - 1

    @property
    def axes(self) -> list[int]:
        """The coordinates that vary in this mesh."""
        return [0, 2] if self.dimension == 2 else [0, 1, 2]

    @cached_property
    def corners(self) -> Array:
        """The coordinates of each cell's vertices, as (cell, vertex, 3)."""
        return self.points[self.cells]

    @cached_property
    def side_vertices(self) -> Array:
        """The vertices of each side, as (side, vertex)."""
        others = [np.delete(np.arange(self.dimension + 1), side) for side in range(self.dimension + 1)]
        return self.cells[:, others].reshape(-1, self.dimension)

    @cached_property
    def side_vectors(self) -> Array:
        """The outward normal of each side, as long as its area."""
        corners = self.points[self.side_vertices]
        second = corners[:, 2] - corners[:, 0] if self.dimension == 3 else np.array([0.0, 2.0, 0.0])
        vectors = np.cross(corners[:, 1] - corners[:, 0], second) / 2
        outward = np.einsum("si,si->s", vectors, corners[:, 0] - self.corners.reshape(-1, 3))
        return np.asarray(vectors * np.sign(outward)[:, None])

    @cached_property
    def side_areas(self) -> Array:
        return np.asarray(np.linalg.norm(self.side_vectors, axis=1))

    @cached_property
    def normals(self) -> Array:
        """The outward unit normal of each side, as (side, 3)."""
        return self.side_vectors / self.side_areas[:, None]

    @cached_property
    def volumes(self) -> Array:
        edges = (self.corners[:, 1:] - self.corners[:, :1])[..., self.axes]
        return np.asarray(np.abs(np.linalg.det(edges)) / math.factorial(self.dimension))

    @cached_property
    def gradients(self) -> Array:
        """The gradients of the barycentric coordinates, as (cell, vertex, 3)."""
        return np.asarray(-self.side_vectors.reshape(len(self), -1, 3) / (self.dimension * self.volumes[:, None, None]))

    @cached_property
    def twins(self) -> Array:
        """For each side, the neighbouring cell's side on the same face; −1 on the boundary."""
        order = np.lexsort(self.side_vertices.T)
        repeats = (np.diff(self.side_vertices[order], axis=0) == 0).all(axis=1)
        first, second = order[:-1][repeats], order[1:][repeats]
        twins = np.full(len(order), -1)
        twins[first], twins[second] = second, first
        return twins

    @cached_property
    def faces(self) -> Array:
        """The index of one side of each face."""
        return np.flatnonzero(self.twins < np.arange(len(self.twins)))

    @cached_property
    def edges(self) -> tuple[Array, Array]:
        """The two vertices (edge, 2) of each edge, and the edges (cell, edge) of each cell."""
        pairs = self.cells[:, vertex_pairs(self.dimension)].astype(np.int64)
        keys, numbers = np.unique(pairs[..., 0] * len(self.points) + pairs[..., 1], return_inverse=True)
        return np.column_stack(np.divmod(keys, len(self.points))), numbers.reshape(len(self), -1)

    @cached_property
    def edge_lengths(self) -> Array:
        ends = self.points[self.edges[0]]
        return np.asarray(np.linalg.norm(ends[:, 1] - ends[:, 0], axis=1))

    def owners(self, sides: Array) -> tuple[Array, Array]:
        """Return the cell of each side, and the side's number in that cell."""
        return np.divmod(sides, self.dimension + 1)


def vertex_pairs(dimension: int) -> Array:
    """Return the local vertices (edge, 2) of a simplex's edges."""
    return np.array(list(itertools.combinations(range(dimension + 1), 2)))


def shape_quality(corners: Array) -> Array:
    """Return the signed volume of cells (cell, vertex, 3) over the power of their longest edge, times a constant.

    It is about 0.7 for a regular tetrahedron.
    """
    dimension = corners.shape[1] - 1
    edges = (corners[:, 1:] - corners[:, :1])[..., [0, 2] if dimension == 2 else [0, 1, 2]]
    first, second = vertex_pairs(dimension).T
    longest = np.linalg.norm(corners[:, first] - corners[:, second], axis=2).max(axis=1)
    return np.asarray(np.linalg.det(edges) / longest**dimension)
