"""Bernstein polynomials on a simplex. Each lies in the hull of its coefficients, which makes bounds strict."""

import itertools
import math
from functools import cache

import numpy as np

from fcloc.core.arrays import Array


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


@cache
def averages(dimension: int, degree: int, other_degree: int) -> Array:
    """Takes coefficients of `other_degree` to their means, weighted by each basis function of `degree`."""
    powers = exponents(dimension, degree)[:, None] + exponents(dimension, other_degree)
    products = _multinomials(dimension, other_degree) * np.vectorize(math.factorial)(powers).prod(axis=2)
    return np.asarray(products / products.sum(axis=1, keepdims=True))


def at_vertices(coefficients: Array, dimension: int, degree: int) -> Array:
    """From (cell, coefficient, ...) to (cell, vertex, ...)."""
    return coefficients[:, exponents(dimension, degree).argmax(axis=0)]
