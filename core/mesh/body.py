"""A mesh together with its domain: the boundary condition of each face, and the steel in each cell."""

from collections.abc import Iterator
from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from fcloc.core.arrays import Array
from fcloc.core.checking.partition import Partition
from fcloc.core.choices import Side, State
from fcloc.core.mesh.bernstein import face_nodes, lattice
from fcloc.core.mesh.domain import TOLERANCE, Domain
from fcloc.core.mesh.prism import Prism
from fcloc.core.mesh.simplices import Mesh
from fcloc.core.problem.problem import Problem


class FaceKind(IntEnum):
    """What lies beyond a face."""

    INNER = 0
    FREE = 1
    PLATE = 2
    BASE = 3
    MIRROR = 4
    AT_REST = 5  # for a mechanism: beyond it lies concrete outside the subdomain


@dataclass(frozen=True, eq=False)
class Body:
    """The meshed body for one bound. Both assemblies take their geometry from it."""

    domain: Domain
    mesh: Mesh

    def __getstate__(self) -> dict[str, object]:
        return {"domain": self.domain, "mesh": self.mesh}

    @property
    def problem(self) -> Problem:
        return self.domain.problem

    @property
    def side(self) -> Side:
        return self.domain.side

    @property
    def axisymmetric(self) -> bool:
        return self.problem.state is State.AXISYMMETRIC

    @property
    def partition(self) -> Partition:
        """The mesh as the checkers take it."""
        subdomain = self.domain.subdomain
        return Partition(self.mesh.points, self.mesh.cells, subdomain.distances, subdomain.bottom, self.domain.symmetry)

    @property
    def loaded_area(self) -> float:
        """The plates' area in this mesh: for a unit width in a plane state, and for a radian in axisymmetry."""
        return self.problem.loaded_area / (2 * np.pi if self.axisymmetric else len(self.domain.symmetry.images))

    def counts(self, prism: Prism, hulls: Array) -> Array:
        """Return which cells or faces (..., point, 3) count as part of a contact or a steel zone.

        To be safe, a stress field counts those that lie wholly inside it, and a mechanism those that touch it.
        """
        tolerance = TOLERANCE * self.problem.size
        return prism.holds(hulls, tolerance) if self.side is Side.LOWER else prism.touches(hulls, tolerance)

    @cached_property
    def solid(self) -> Array:
        """Which cells are concrete, and not part of a duct."""
        tolerance, corners = TOLERANCE * self.problem.size, self.mesh.corners
        solid = np.ones(len(self.mesh), dtype=bool)
        for hole in self.domain.holes:
            solid &= ~(hole.touches(corners, tolerance) if self.side is Side.LOWER else hole.holds(corners, tolerance))
        return solid

    @cached_property
    def face_cells(self) -> Array:
        """The two cells (2, face) of each of `mesh.faces`. A boundary face has its one cell twice."""
        mesh = self.mesh
        others = np.where(mesh.twins[mesh.faces] < 0, mesh.faces, mesh.twins[mesh.faces])
        return mesh.owners(np.array([mesh.faces, others]))[0]

    @cached_property
    def plate_numbers(self) -> Array:
        """For each face, the plate that bears on it, or −1."""
        mesh = self.mesh
        numbers = np.full(len(mesh.faces), -1)
        top = np.flatnonzero((mesh.twins[mesh.faces] < 0) & (mesh.normals[mesh.faces, 2] < -0.5))
        corners = mesh.points[mesh.side_vertices[mesh.faces[top]]]
        for number, plate in enumerate(self.domain.plates):
            numbers[top[self.counts(plate, corners)]] = number
        return numbers

    @cached_property
    def kinds(self) -> Array:
        """The `FaceKind` of each of `mesh.faces`."""
        mesh, domain = self.mesh, self.domain
        outer = mesh.twins[mesh.faces] < 0
        normals = mesh.normals[mesh.faces[outer]]
        corners = mesh.points[mesh.side_vertices[mesh.faces[outer]]]
        bottom, vertical = normals[:, 2] > 0.5, np.abs(normals[:, 2]) < 0.5
        on_mirror = (normals[:, :2] @ domain.symmetry.mirrors.T > 1 - 1e-7).any(axis=1)
        # A stress field that ends above the base stands on columns, which act on it as a smooth base does.
        has_base = domain.reaches_base or self.side is Side.LOWER
        on_base = bottom & has_base & self.counts(domain.support, corners)
        walls = (normals[:, :2] @ domain.subdomain.normals.T).argmax(axis=1)
        inside_block = (bottom & (not domain.reaches_base)) | (vertical & domain.held_sides[walls])

        kinds = np.full(len(outer), FaceKind.INNER)
        kinds[outer] = np.select(
            [self.plate_numbers[outer] >= 0, on_base, on_mirror, inside_block & (self.side is Side.UPPER)],
            [FaceKind.PLATE, FaceKind.BASE, FaceKind.MIRROR, FaceKind.AT_REST],
            FaceKind.FREE,
        )
        if self.side is Side.UPPER:  # a stress field is zero in a duct, so it needs no such rule
            kinds[~self.solid[self.face_cells].all(axis=0)] = FaceKind.FREE
        return kinds

    @cached_property
    def shear_limits(self) -> Array:
        """The largest shear over pressure on each face that is a contact: 0, a coefficient of friction, or infinite."""
        of_plates = np.array([plate.shear_limit for plate in self.problem.plates])[self.plate_numbers]
        of_base = np.where(self._on_true_base, self.problem.base.shear_limit, 0.0)
        return np.asarray(np.where(self.kinds == FaceKind.PLATE, of_plates, of_base))

    @cached_property
    def rough(self) -> Array:
        """Which faces are contacts that carry shear in any direction: rough ones, and those with friction."""
        return np.asarray(self.shear_limits > 0)

    @cached_property
    def reactions(self) -> Array:
        """The direction (face, 3) of each face's normal traction: its normal, or (x, y, 1) on a shear-only base."""
        return np.asarray(
            self.mesh.normals[self.mesh.faces] + np.outer(self._on_true_base, (*self.problem.base.reaction, 0))
        )

    @property
    def _on_true_base(self) -> Array:
        return np.asarray((self.kinds == FaceKind.BASE) & self.domain.reaches_base)

    @cached_property
    def flexible(self) -> Array:
        """Which faces lie under a flexible plate, whose pressure is given."""
        of_plates = np.array([plate.flexible for plate in self.problem.plates])[self.plate_numbers]
        return np.asarray((self.kinds == FaceKind.PLATE) & of_plates & self.solid[self.face_cells[0]])

    def pressure_patterns(self, points: Array) -> Iterator[tuple[Array, Array]]:
        """Yield each flexible plate's faces, and their pressure over f_c,loc at `points` (face, point, 3)."""
        for number in np.unique(self.plate_numbers[self.flexible]):
            faces = np.flatnonzero(self.flexible & (self.plate_numbers == number))
            yield faces, self.problem.pressures(self.problem.plates[number], points[faces]) * self.problem.loaded_area

    @cached_property
    def steel(self) -> Array:
        """The steel's strength ρ fy in each cell, as (cell, axis)."""
        steel = np.zeros((len(self.mesh), 3))
        for prism, strengths in self.domain.zones:
            steel[self.solid & self.counts(prism, self.mesh.corners)] += strengths
        return steel

    @cached_property
    def face_steel(self) -> Array:
        """The steel (face, axis) across each face: that of its weaker cell, since a jump may lie in either."""
        both = self.steel[self.face_cells]  # (2, face, axis)
        resistances = (both * (self.mesh.normals[self.mesh.faces] ** 2 + 1e-9)).sum(axis=2)
        return np.asarray(both[resistances.argmin(axis=0), np.arange(both.shape[1])])

    def node_points(self, degree: int) -> Array:
        """Return the point that belongs to each Bernstein coefficient, as (cell, coefficient, 3)."""
        return np.asarray(lattice(self.mesh.dimension, degree) @ self.mesh.corners)

    def radii(self, degree: int) -> Array:
        """Return the coefficients (cell, coefficient) of the radius in axisymmetry, and ones otherwise."""
        radii = self.node_points(degree)[..., 0]
        return radii if self.axisymmetric else np.ones_like(radii)

    def side_nodes(self, sides: Array, degree: int) -> Array:
        """Return the coefficients (side, coefficient) that lie on each side, numbered through all cells."""
        cells, numbers = self.mesh.owners(sides)
        count = len(lattice(self.mesh.dimension, degree))
        return np.asarray(cells[:, None] * count + face_nodes(self.mesh.dimension, degree)[numbers])

    def joined_nodes(self, degree: int, tied: Array | bool = True) -> Array:
        """Number the coefficients (cell, coefficient), so that those which are continuous across a face share a number.

        `tied` (face, point) marks where the two cells of an inner face are continuous.
        """
        mesh, count = self.mesh, len(lattice(self.mesh.dimension, degree))
        first, second = (self.side_nodes(sides, degree) for sides in (mesh.faces, mesh.twins[mesh.faces]))
        tied = np.broadcast_to(tied & (self.kinds == FaceKind.INNER)[:, None], first.shape)
        ties = sparse.coo_array((np.ones(tied.sum()), (first[tied], second[tied])), shape=(len(mesh) * count,) * 2)
        return np.asarray(connected_components(ties, directed=False)[1].reshape(len(mesh), count))

    def face_centroids(self, degree: int) -> Array:
        """Return the centroid of each basis function on each face, as (face, coefficient, 3)."""
        mesh = self.mesh
        barycentric = (lattice(mesh.dimension - 1, degree) * degree + 1) / (degree + mesh.dimension)
        return np.asarray(barycentric @ mesh.points[mesh.side_vertices[mesh.faces]])

    def face_weights(self, degree: int) -> Array:
        """Return the integral (face, coefficient) of each basis function over its face, times r in axisymmetry."""
        radii = self.face_centroids(degree)[..., 0]
        weights = self.mesh.side_areas[self.mesh.faces, None] / radii.shape[1]
        return np.asarray(weights * (radii if self.axisymmetric else np.ones_like(radii)))
