"""The second-order cone. Each kernel works on the entries from `at` on, `size` of them."""

import math

from fcloc.core.arrays import Array
from fcloc.core.kernels.compiled import solver_kernel


@solver_kernel
def _determinant(v: Array, at: int, size: int) -> float:
    square = 0.0
    for i in range(at + 1, at + size):
        square += v[i] * v[i]
    length = math.sqrt(square)
    head: float = v[at]
    return (head - length) * (head + length)


@solver_kernel
def scale(s: Array, z: Array, at: int, size: int, scaling: Array, point: Array) -> None:
    """Fill in T and λ, with λ = T s and z = Tᵀ λ. Row i of T is scaling[at + i, :size]."""
    norm_s, norm_z = math.sqrt(_determinant(s, at, size)), math.sqrt(_determinant(z, at, size))
    product = 0.0
    for i in range(at, at + size):
        product += s[i] * z[i]
    gamma = math.sqrt((1 + product / (norm_s * norm_z)) / 2)
    over_s, over_z, eta = 1 / (2 * gamma * norm_s), 1 / (2 * gamma * norm_z), math.sqrt(norm_z / norm_s)
    head = s[at] * over_s + z[at] * over_z
    scaling[at, 0] = eta * head
    for i in range(1, size):
        scaling[at, i] = scaling[at + i, 0] = eta * (z[at + i] * over_z - s[at + i] * over_s)
    factor = 1 / (eta * (1 + head))
    length = math.sqrt(norm_s * norm_z)
    point[at] = length * gamma
    share = length / (head + 1)
    for i in range(1, size):
        for j in range(1, size):
            scaling[at + i, j] = scaling[at, i] * scaling[at, j] * factor
        scaling[at + i, i] += eta
        point[at + i] = share * (
            (gamma + z[at] / norm_z) * s[at + i] * over_s + (gamma + s[at] / norm_s) * z[at + i] * over_z
        )


@solver_kernel
def correct(point: Array, ds: Array, dz: Array, target: float, at: int, size: int, out: Array) -> None:
    """out = λ \\ (target·e − ds ∘ dz) − λ."""
    head, along = target - ds[at] * dz[at], 0.0
    for i in range(at + 1, at + size):
        head -= ds[i] * dz[i]
        out[i] = -ds[at] * dz[i] - dz[at] * ds[i]
        along += point[i] * out[i]
    first = (point[at] * head - along) / _determinant(point, at, size)
    out[at] = first - point[at]
    for i in range(at + 1, at + size):
        out[i] = (out[i] - first * point[i]) / point[at] - point[i]


@solver_kernel
def crowding(point: Array, step: Array, at: int, size: int, least: float) -> float:
    """The inverse of the longest step from λ that stays in the cone, or `least` if that is more."""
    head, square = least * point[at] + step[at], 0.0
    for i in range(at + 1, at + size):
        square += (least * point[i] + step[i]) ** 2
    if head > 0 and head * head > square:  # most cones allow the step found so far
        return least
    inverse = 1 / math.sqrt(_determinant(point, at, size))
    product: float = point[at] * step[at]
    for i in range(at + 1, at + size):
        product -= point[i] * step[i]
    product *= inverse
    factor, square = (product + step[at]) / (point[at] * inverse + 1) * inverse, 0.0
    for i in range(at + 1, at + size):
        square += (step[i] - factor * point[i]) ** 2
    return max(least, (math.sqrt(square) - product) * inverse)
