"""A mesh in its domain: what each face borders, where the steel lies, and whether the mesh covers the body."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fcloc.core.arrays import Array, Record
from fcloc.core.errors import CheckError
from fcloc.core.mesh.bernstein import face_nodes, lattice
from fcloc.core.mesh.domain import Domain, boxes, polygon_area, reaches, symmetries
from fcloc.core.mesh.simplices import Mesh
from fcloc.core.scaled import AXISYMMETRIC, SOLID

INTERIOR, FREE, PLATE, BASE, MIRROR, ADRIFT = range(6)
_NEAR = 1e-11


@dataclass(frozen=True, eq=False)
class Body:
    """An `outer` body holds the true one and all its steel, as a mechanism needs. Otherwise it lies inside."""

    case: Record
    domain: Domain
    mesh: Mesh
    outer: bool

    @property
    def axisymmetric(self) -> bool:
        return bool(self.case.state == AXISYMMETRIC)

    @cached_property
    def _near(self) -> float:
        return _NEAR * max(self.case.height, self.domain.block.max())

    @cached_property
    def places(self) -> Array:
        """What each of `mesh.faces` borders."""
        mesh, domain = self.mesh, self.domain
        boundary = mesh.twins[mesh.faces] < 0
        corners = mesh.points[mesh.side_vertices[mesh.faces[boundary]]]
        plan, depth = corners[..., :2], corners[..., 2:]

        def on(offsets: Array) -> Array:
            return np.abs(offsets).max(axis=1).min(axis=1, initial=np.inf) <= self._near

        along = plan @ domain.normals.T
        places = np.full(len(boundary), INTERIOR)
        places[boundary] = np.select(
            [
                on(depth) & (along <= domain.plate + self._near).all(axis=(1, 2)),
                on(depth - self.case.height),
                on(plan @ domain.mirrors.T),
                on(depth) | on(along - domain.block),
            ],
            [PLATE, BASE, MIRROR, FREE],
            ADRIFT,
        )
        return places

    def node_points(self, degree: int) -> Array:
        """Where each coefficient of each cell sits."""
        return lattice(self.mesh.dimension, degree) @ self.mesh.corners

    def radii(self, degree: int) -> Array:
        """The coefficients of r in axisymmetry, and ones otherwise."""
        radii = self.node_points(degree)[..., 0]
        return radii if self.axisymmetric else np.ones_like(radii)

    def side_nodes(self, sides: Array, degree: int) -> Array:
        """The coefficients on each side, numbered through all cells."""
        cells, numbers = self.mesh.owners(sides)
        count = len(lattice(self.mesh.dimension, degree))
        return cells[:, None] * count + face_nodes(self.mesh.dimension, degree)[numbers]

    def face_weights(self, degree: int) -> Array:
        """The integral of each basis function over each face, times r in axisymmetry."""
        mesh = self.mesh
        points = lattice(mesh.dimension - 1, degree)
        weights = np.repeat(mesh.side_areas[mesh.faces, None] / len(points), len(points), axis=1)
        if self.axisymmetric:
            centroids = (points * degree + 1) / (degree + mesh.dimension)
            weights *= mesh.points[mesh.side_vertices[mesh.faces], 0] @ centroids.T
        return weights

    def share_among_cells(self, by_face: Array) -> Array:
        """Gives each face's value to its cell, or half of it to each of its two."""
        mesh = self.mesh
        others = np.where(self.places == INTERIOR, mesh.twins[mesh.faces], mesh.faces)
        return np.bincount(mesh.owners(np.append(mesh.faces, others))[0], np.tile(by_face / 2, 2), len(mesh))

    @cached_property
    def steel(self) -> Array:
        """ρ fy along x and y in each cell: where it touches the zone if `outer`, else where it lies inside."""
        corners, (low, high) = self.mesh.corners, zone_box(self.case, self.outer)
        least, most = corners.min(axis=1), corners.max(axis=1)
        if self.outer:
            reinforced = np.minimum(most - low, high - least).min(axis=1) > self._near
        else:
            reinforced = np.minimum(least - low, high - most).min(axis=1) >= -self._near
        strengths = np.array([self.case.steel_x, self.case.steel_y])
        if self.axisymmetric:  # an x-y mesh is not axisymmetric, so each side takes its safe extreme
            strengths[:] = strengths.max() if self.outer else strengths.min()
        return reinforced[:, None] * strengths

    @cached_property
    def face_steel(self) -> Array:
        """A traction must suit both cells, so a face has the steel of the weaker one."""
        mesh = self.mesh
        others = np.where(self.places == INTERIOR, mesh.twins[mesh.faces], mesh.faces)
        return np.minimum(self.steel[mesh.owners(mesh.faces)[0]], self.steel[mesh.owners(others)[0]])

    def require_cover(self) -> None:
        """Raise unless the cells fill the domain once over, and the domain stands for the case's body."""
        mesh, domain, case = self.mesh, self.domain, self.case
        solid = case.state == SOLID
        if (
            (mesh.dimension == 3) != solid
            or (len(domain.plate) > 2) != solid
            or (not solid and mesh.points[:, 1].any())
        ):
            raise CheckError("its mesh has the wrong dimension for the case")
        if domain.symmetry not in symmetries(case):
            raise CheckError("it uses a symmetry that the case does not have")
        if not self._domain_fits():
            raise CheckError(f"its outline does not lie {'around' if self.outer else 'inside'} the case's")
        if not (np.diff(mesh.cells, axis=1) > 0).all() or not (mesh.volumes > 0).all():
            raise CheckError("its mesh has a flat cell, or one whose vertices are out of order")
        inner = mesh.faces[self.places == INTERIOR]
        if not (np.einsum("si,si->s", mesh.normals[inner], mesh.normals[mesh.twins[inner]]) < 0).all():
            raise CheckError("cells of its mesh overlap")
        plan, depth = mesh.points[:, :2], mesh.points[:, 2:]
        beyond = [plan @ domain.normals.T - domain.block, plan @ domain.mirrors.T, -depth, depth - case.height]
        volume = polygon_area(domain.outline(domain.block)) * case.height
        contact = mesh.side_areas[mesh.faces[self.places == PLATE]].sum()
        if (
            (self.places == ADRIFT).any()
            or not np.hstack(beyond).max() <= self._near
            or not abs(mesh.volumes.sum() / volume - 1) <= 1e-9
            or not abs(contact / polygon_area(domain.outline(domain.plate)) - 1) <= 1e-9
        ):
            raise CheckError("its mesh does not cover the body: a cell is missing or out of place")

    def _domain_fits(self) -> bool:
        domain = self.domain
        outlines = (domain.plate, domain.block)
        if not all((distances > 0).all() for distances in outlines):
            return False
        if self.outer:
            true = reaches(self.case, domain.normals)
            return all((own >= reach - self._near).all() for own, reach in zip(outlines, true, strict=True))
        planar = self.mesh.dimension == 2
        for distances, (centre, half, is_round) in zip(outlines, boxes(self.case), strict=True):
            offsets = (domain.outline(distances) - centre) * (1, not planar)
            extent = np.linalg.norm(offsets, axis=1, keepdims=True) if is_round else np.abs(offsets)
            if not (extent <= half + self._near).all():
                return False
        return True


def zone_box(case: Record, outer: bool) -> tuple[Array, Array]:
    """The corners of the reinforced zone. It runs on to infinity wherever it reaches a face of the block."""
    low = np.array([case.zone_x_min, case.zone_y_min, 0.0])
    high = np.array([case.zone_x_max, case.zone_y_max, case.zone_depth])
    if case.state == AXISYMMETRIC:  # the circle around the rectangle, or the one inside it
        low[:2], high[:2] = -np.inf, (np.hypot(*high[:2]) if outer else high[:2].min(), np.inf)
    low[low <= (case.x_min, case.y_min, 0.0)] = -np.inf
    high[high >= (case.x_max, case.y_max, case.height)] = np.inf
    return low, high
