"""The cone of 3 × 3 positive semidefinite matrices, stored as a Template describes from the entry `at` on."""

import math

from fcloc.core.arrays import Array
from fcloc.core.kernels.compiled import solver_kernel
from fcloc.core.mesh.tensors import principal_values

Triple = tuple[float, float, float]
Rows = tuple[Triple, Triple, Triple]
_ROOT_2, _ROOT_HALF = math.sqrt(2), math.sqrt(0.5)
_ENTRIES = ((0, 0), (0, 1), (1, 1), (0, 2), (1, 2), (2, 2))
_DIAGONAL = (0, 2, 5)


@solver_kernel
def _matrix(v: Array, at: int) -> Rows:
    xy, xz, yz = v[at + 1] * _ROOT_HALF, v[at + 3] * _ROOT_HALF, v[at + 4] * _ROOT_HALF
    return (v[at], xy, xz), (xy, v[at + 2], yz), (xz, yz, v[at + 5])


@solver_kernel
def _dot(a: Triple, b: Triple) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


@solver_kernel
def _times(rows: Rows, v: Triple) -> Triple:
    return _dot(rows[0], v), _dot(rows[1], v), _dot(rows[2], v)


@solver_kernel
def _mix(a: Triple, of_a: float, b: Triple, of_b: float) -> Triple:
    return a[0] * of_a + b[0] * of_b, a[1] * of_a + b[1] * of_b, a[2] * of_a + b[2] * of_b


@solver_kernel
def _cholesky_columns(a: Rows) -> Rows:
    l00 = math.sqrt(a[0][0])
    l10, l20 = a[1][0] / l00, a[2][0] / l00
    l11 = math.sqrt(a[1][1] - l10 * l10)
    l21 = (a[2][1] - l20 * l10) / l11
    return (l00, l10, l20), (0.0, l11, l21), (0.0, 0.0, math.sqrt(a[2][2] - l20 * l20 - l21 * l21))


@solver_kernel
def _orthogonalise(a: Triple, b: Triple, p: Triple, q: Triple) -> tuple[Triple, Triple, Triple, Triple, bool]:
    """The Jacobi rotation that makes a and b orthogonal, applied to p and q as well."""
    aa, bb, ab = _dot(a, a), _dot(b, b), _dot(a, b)
    if not ab * ab > 1e-22 * aa * bb:
        return a, b, p, q, False
    half = (bb - aa) / 2
    tangent = ab / (half + math.copysign(math.sqrt(half * half + ab * ab), half))
    cosine = 1 / math.sqrt(1 + tangent * tangent)
    sine = cosine * tangent
    return (
        _mix(a, cosine, b, -sine),
        _mix(a, sine, b, cosine),
        _mix(p, cosine, q, -sine),
        _mix(p, sine, q, cosine),
        True,
    )


@solver_kernel
def scale(s: Array, z: Array, at: int, scaling: Array, point: Array) -> None:
    """Fill in T and a diagonal λ, with λ = T s and z = Tᵀ λ.

    With S = Ls Lsᵀ, Z = Lz Lzᵀ and Lsᵀ Lz = U λ Vᵀ, T is the map X → P X Pᵀ for P = λ^(−1/2) Vᵀ Lzᵀ.
    """
    of_s = _cholesky_columns(_matrix(s, at))
    p, q, r = _cholesky_columns(_matrix(z, at))
    a, b, c = _times(of_s, p), _times(of_s, q), _times(of_s, r)
    for _ in range(10):
        a, b, p, q, first = _orthogonalise(a, b, p, q)
        a, c, p, r, second = _orthogonalise(a, c, p, r)
        b, c, q, r, third = _orthogonalise(b, c, q, r)
        if not (first or second or third):
            break
    values = (math.sqrt(_dot(a, a)), math.sqrt(_dot(b, b)), math.sqrt(_dot(c, c)))
    rows = (
        _mix(p, 1 / math.sqrt(values[0]), p, 0.0),
        _mix(q, 1 / math.sqrt(values[1]), q, 0.0),
        _mix(r, 1 / math.sqrt(values[2]), r, 0.0),
    )
    for row in range(6):
        i, j = _ENTRIES[row]
        u, v, weight = rows[i], rows[j], 1.0 if i == j else _ROOT_2
        point[at + row] = values[i] if i == j else 0.0
        for axis in range(3):
            scaling[at + row, _DIAGONAL[axis]] = weight * u[axis] * v[axis]
        scaling[at + row, 1] = weight * _ROOT_HALF * (u[0] * v[1] + u[1] * v[0])
        scaling[at + row, 3] = weight * _ROOT_HALF * (u[0] * v[2] + u[2] * v[0])
        scaling[at + row, 4] = weight * _ROOT_HALF * (u[1] * v[2] + u[2] * v[1])


@solver_kernel
def correct(point: Array, ds: Array, dz: Array, target: float, at: int, out: Array) -> None:
    """out = λ \\ (target·I − ds ∘ dz) − λ."""
    left, right = _matrix(ds, at), _matrix(dz, at)
    for entry in range(6):
        i, j = _ENTRIES[entry]
        product = _dot(left[i], right[j]) + _dot(left[j], right[i])
        total = point[at + _DIAGONAL[i]] + point[at + _DIAGONAL[j]]
        out[at + entry] = (2 * target - product) / total - total / 2 if i == j else -_ROOT_2 * product / total


@solver_kernel
def crowding(point: Array, step: Array, at: int, least: float) -> float:
    """The inverse of the longest step from λ that stays in the cone, or `least` if that is more."""
    (xx, xy, xz), (_, yy, yz), (_, _, zz) = _matrix(step, at)
    x, y, z = xx + least * point[at], yy + least * point[at + 2], zz + least * point[at + 5]
    minor = x * y - xy * xy
    if x > 0 and minor > 0 and z * minor - x * yz * yz - y * xz * xz + 2 * xy * xz * yz > 0:
        return least
    a, b, c = 1 / math.sqrt(point[at]), 1 / math.sqrt(point[at + 2]), 1 / math.sqrt(point[at + 5])
    least_value = principal_values(xx * a * a, yy * b * b, zz * c * c, yz * b * c, xz * a * c, xy * a * b)[2]
    return max(least, -least_value)
