"""A finite-element mechanism as plain arrays."""

from dataclasses import dataclass

from fcloc.core.arrays import Array
from fcloc.core.mesh.domain import Domain
from fcloc.core.mesh.simplices import Mesh


@dataclass(frozen=True, eq=False)
class MeshMechanism:
    """The velocity's Bernstein coefficients in each cell, which jump between cells. z points down."""

    domain: Domain
    mesh: Mesh
    degree: int
    velocity: Array  # (cell, coefficient, 3)
    plate: Array  # the velocity of its centre, and its spin
