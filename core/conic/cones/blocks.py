"""The interior-point method's work on every block of one group.

With G̃ = T G = Q R, a block's part of the normal equations is Ã Ãᵀ for Ã = A R⁻¹. Going through Q R keeps
twice the digits that inverting G̃ᵀ G̃ would. `cones` has a row (kind, first entry, size) for each cone.
"""

import math

from fcloc.core.arrays import Array
from fcloc.core.conic.cones import second_order, semidefinite
from fcloc.core.conic.template import NONNEGATIVE, SECOND_ORDER
from fcloc.core.kernels.compiled import Compiled, solver_kernel


@Compiled
@solver_kernel
def scale(cones: Array, s: Array, z: Array, scaling: Array, point: Array) -> None:
    for block in range(len(s)):
        for cone in range(len(cones)):
            kind, at, size = cones[cone, 0], cones[cone, 1], cones[cone, 2]
            if kind == NONNEGATIVE:
                scaling[block, at, 0] = math.sqrt(z[block, at] / s[block, at])
                point[block, at] = scaling[block, at, 0] * s[block, at]
            elif kind == SECOND_ORDER:
                second_order.scale(s[block], z[block], at, size, scaling[block], point[block])
            else:
                semidefinite.scale(s[block], z[block], at, scaling[block], point[block])


@Compiled
@solver_kernel
def factorise(
    cones: Array, entries: Array, values: Array, anchors: Array, scaling: Array, q: Array, inverse: Array
) -> None:
    """Fill q with Qᵀ and `inverse` with R⁻ᵀ. G is given as (cone, row, column) and value of each entry.

    `anchors` are extra rows of G̃, for directions that no cone sees.
    """
    width, length = q.shape[1], q.shape[2]
    for block in range(len(q)):
        own, factor, inverted = q[block], scaling[block], inverse[block]
        for column in range(width):
            for row in range(length):
                own[column, row] = 0.0
            for anchor in range(len(anchors)):
                own[column, length - 1 - anchor] = anchors[anchor, column]
        for entry in range(len(entries)):
            at, size = cones[entries[entry, 0], 1], cones[entries[entry, 0], 2]
            source, column, value = entries[entry, 1] - at, entries[entry, 2], values[entry]
            for row in range(at, at + size):
                own[column, row] += factor[row, source] * value
        for column in range(width):
            for other in range(width):
                inverted[column, other] = 1.0 if other == column else 0.0
            for earlier in range(column):
                overlap = 0.0
                for row in range(length):
                    overlap += own[earlier, row] * own[column, row]
                for row in range(length):
                    own[column, row] -= overlap * own[earlier, row]
                for other in range(earlier + 1):
                    inverted[column, other] -= overlap * inverted[earlier, other]
            square = 0.0
            for row in range(length):
                square += own[column, row] ** 2
            shrink = 1 / math.sqrt(square)
            for row in range(length):
                own[column, row] *= shrink
            for other in range(column + 1):
                inverted[column, other] *= shrink


@Compiled
@solver_kernel
def free_step(q: Array, inverse: Array, target: Array, residual: Array, v: Array) -> None:
    """v = Qᵀ target + R⁻ᵀ residual: R dx before the equalities have their say."""
    for block in range(len(q)):
        for column in range(q.shape[1]):
            total = 0.0
            for row in range(target.shape[1]):
                total += q[block, column, row] * target[block, row]
            for other in range(column + 1):
                total += inverse[block, column, other] * residual[block, other]
            v[block, column] = total


@Compiled
@solver_kernel
def split_step(
    cones: Array, q: Array, point: Array, target: Array, v: Array, ds: Array, dz: Array
) -> tuple[float, float]:
    """ds = Q v and dz = target − ds, both scaled. Returns the inverses of their longest steps."""
    primal = dual = 0.1
    for block in range(len(q)):
        for row in range(ds.shape[1]):
            total = 0.0
            for column in range(q.shape[1]):
                total += q[block, column, row] * v[block, column]
            ds[block, row], dz[block, row] = total, target[block, row] - total
        for cone in range(len(cones)):
            kind, at, size = cones[cone, 0], cones[cone, 1], cones[cone, 2]
            if kind == NONNEGATIVE:
                if primal * point[block, at] + ds[block, at] < 0:
                    primal = -ds[block, at] / point[block, at]
                if dual * point[block, at] + dz[block, at] < 0:
                    dual = -dz[block, at] / point[block, at]
            elif kind == SECOND_ORDER:
                primal = second_order.crowding(point[block], ds[block], at, size, primal)
                dual = second_order.crowding(point[block], dz[block], at, size, dual)
            else:
                primal = semidefinite.crowding(point[block], ds[block], at, primal)
                dual = semidefinite.crowding(point[block], dz[block], at, dual)
    return primal, dual


@Compiled
@solver_kernel
def correct(cones: Array, point: Array, ds: Array, dz: Array, mu: float, target: Array) -> None:
    """Mehrotra's target: centred on mu, less the second-order term of the last step."""
    for block in range(len(point)):
        for cone in range(len(cones)):
            kind, at, size = cones[cone, 0], cones[cone, 1], cones[cone, 2]
            if kind == NONNEGATIVE:
                target[block, at] = (mu - ds[block, at] * dz[block, at]) / point[block, at] - point[block, at]
            elif kind == SECOND_ORDER:
                second_order.correct(point[block], ds[block], dz[block], mu, at, size, target[block])
            else:
                semidefinite.correct(point[block], ds[block], dz[block], mu, at, target[block])


@Compiled
@solver_kernel
def advance(
    cones: Array, scaling: Array, inverse: Array, v: Array, dz: Array, primal: float, dual: float, x: Array, z: Array
) -> None:
    """x += primal·R⁻¹ v and z += dual·Tᵀ dz."""
    for block in range(len(x)):
        for column in range(x.shape[1]):
            for other in range(column + 1):
                x[block, other] += primal * inverse[block, column, other] * v[block, column]
        for cone in range(len(cones)):
            at, size = cones[cone, 1], cones[cone, 2]
            for row in range(at, at + size):
                for other in range(size):
                    z[block, at + other] += dual * scaling[block, row, other] * dz[block, row]
