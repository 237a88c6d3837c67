"""Bernstein polynomials on a simplex. Each lies in the hull of its coefficients, which makes bounds strict."""

import itertools
import math
from functools import cache

import numpy as np

from fcloc.core.arrays import Array
from fcloc.core.mesh.simplices import vertex_pairs


@cache
def exponents(dimension: int, degree: int) -> Array:
    """Each basis function's powers of the barycentric coordinates, in falling lexicographic order."""
    powers = itertools.product(range(degree, -1, -1), repeat=dimension + 1)
    return np.array([row for row in powers if sum(row) == degree])


def lattice(dimension: int, degree: int) -> Array:
    """The barycentric point of each coefficient."""
    return exponents(dimension, degree) / degree


@cache
def face_nodes(dimension: int, degree: int) -> Array:
    """The coefficients on the face opposite each vertex. Two cells with sorted vertices list them alike."""
    return np.array([np.flatnonzero(column == 0) for column in exponents(dimension, degree).T])


@cache
def _multinomials(dimension: int, degree: int) -> Array:
    rows = exponents(dimension, degree).tolist()
    return np.array([math.factorial(degree) / math.prod(map(math.factorial, row)) for row in rows])


def values(degree: int, points: Array) -> Array:
    """The basis at barycentric points, shaped (point, function)."""
    dimension = points.shape[1] - 1
    return np.asarray(_multinomials(dimension, degree) * (points[:, None] ** exponents(dimension, degree)).prod(axis=2))


def slopes(degree: int, points: Array) -> Array:
    """The basis differentiated by each barycentric coordinate, shaped (coordinate, point, function)."""
    dimension = points.shape[1] - 1
    powers = exponents(dimension, degree)
    lowered = np.maximum(powers - np.eye(dimension + 1, dtype=int)[:, None], 0)
    monomials = (points[None, :, None] ** lowered[:, None]).prod(axis=3)
    return np.asarray(_multinomials(dimension, degree) * powers.T[:, None] * monomials)


def along_edges(coefficients: Array, dimension: int, degree: int) -> tuple[Array, Array]:
    """From (cell, coefficient, i) to (cell, edge, i): the change from end to end, and the bulge between them."""
    powers, (starts, ends) = exponents(dimension, degree), vertex_pairs(dimension).T
    at_start, at_end = (coefficients[:, powers.argmax(axis=0)[vertices]] for vertices in (starts, ends))
    on_edge = (powers[:, starts] + powers[:, ends] == degree).T  # (edge, coefficient)
    return at_end - at_start, on_edge @ coefficients / (degree + 1) - (at_start + at_end) / 2


def restrictions(degree: int, weights: Array) -> Array:
    """Takes a cell's coefficients to those on a part of it, as (part, new, old). `weights` holds the parts' corners."""
    nodes = lattice(weights.shape[1] - 1, degree)
    samples = values(degree, (nodes @ weights).reshape(-1, weights.shape[1])).reshape(len(weights), len(nodes), -1)
    return np.asarray(np.linalg.inv(values(degree, nodes)) @ samples)
