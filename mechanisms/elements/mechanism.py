"""A finite-element mechanism as plain arrays."""

from dataclasses import dataclass

from fcloc.core.arrays import Array
from fcloc.core.checking.partition import Partition


@dataclass(frozen=True, eq=False)
class MeshMechanism:
    """The velocity's Bernstein coefficients in each cell, which may jump between cells. z points down.

    Outside the cells and their images the concrete is at rest.
    """

    partition: Partition
    degree: int
    velocity: Array  # (cell, coefficient, 3)
    plates: Array  # (plate, 2, 3): each one's velocity as it would be at the origin, and its spin
    net: int = 1  # the dissipation is taken on cells whose edges are cut into this many parts
    # Format 1 has a polygon around the plate, as its sides' distances, and pays for the contact on all of it.
    pressed: Array | None = None
