"""A finite-element stress field as plain arrays."""

from dataclasses import dataclass

from fcloc.core.arrays import Array
from fcloc.core.checking.partition import Partition


@dataclass(frozen=True, eq=False)
class MeshField:
    """Bernstein coefficients in each cell, tension positive. Outside the cells and their images there is no stress.

    In axisymmetry x is r and y is θ, and the polynomial is r σ: its coefficients are these times their radius.
    """

    partition: Partition
    degree: int
    concrete: Array  # (cell, coefficient, 6): xx, yy, zz, yz, xz, xy
    steel: Array  # (cell, coefficient, 3)

    @property
    def total(self) -> Array:
        total = self.concrete.copy()
        total[..., :3] += self.steel
        return total


def as_tensors(components: Array) -> Array:
    """From (..., 6) to (..., 3, 3)."""
    return components[..., [[0, 5, 4], [5, 1, 3], [4, 3, 2]]]
