"""Symmetric tensors, and the lists of their components (xx, yy, zz, yz, xz, xy)."""

import math

import numpy as np

from fcloc.core.arrays import Array
from fcloc.core.kernels.compiled import kernel

COMPONENTS = ((0, 0), (1, 1), (2, 2), (1, 2), (0, 2), (0, 1))
XX, YY, ZZ, YZ, XZ, XY = range(6)
_PLACES = np.array([[XX, XY, XZ], [XY, YY, YZ], [XZ, YZ, ZZ]])


def tensors_from(components: Array) -> Array:
    return components[..., _PLACES]


@kernel
def principal_values(xx: float, yy: float, zz: float, yz: float, xz: float, xy: float) -> tuple[float, float, float]:
    """From the largest down, by the trigonometric solution: fast, but good to 1e-8 only, so for no checker."""
    mean = (xx + yy + zz) / 3
    x, y, z = xx - mean, yy - mean, zz - mean
    size = math.sqrt((x * x + y * y + z * z + 2 * (yz * yz + xz * xz + xy * xy)) / 6)
    if size**3 == 0:
        return mean, mean, mean
    determinant = x * (y * z - yz * yz) - xy * (xy * z - yz * xz) + xz * (xy * yz - y * xz)
    angle = math.acos(min(max(determinant / (2 * size**3), -1.0), 1.0)) / 3
    largest, least = 2 * size * math.cos(angle), 2 * size * math.cos(angle + 2 * math.pi / 3)
    return mean + largest, mean - largest - least, mean + least
