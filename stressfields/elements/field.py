"""A finite-element stress field as plain arrays."""

from dataclasses import dataclass

from fcloc.core.arrays import Array
from fcloc.core.mesh.domain import Domain
from fcloc.core.mesh.simplices import Mesh


@dataclass(frozen=True, eq=False)
class MeshField:
    """Bernstein coefficients in each cell, tension positive.

    In axisymmetry x is r and y is θ, and the polynomial is r σ: its coefficients are these times their radius.
    """

    domain: Domain
    mesh: Mesh
    degree: int
    concrete: Array  # (cell, coefficient, 6), as in core.tensors
    steel: Array  # (cell, coefficient, 2)

    @property
    def total(self) -> Array:
        total = self.concrete.copy()
        total[..., :2] += self.steel
        return total
