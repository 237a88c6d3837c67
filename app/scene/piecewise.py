"""The piecewise polynomial form in which every stress field and mechanism is drawn or exported.

The functions here fit such a field to the concrete of a case, and derive the stress in the bars from it.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from fcloc.core.arrays import Array
from fcloc.core.case import Case
from fcloc.core.mesh import bernstein
from fcloc.scene.bearing import Extrusion, build_bearing
from fcloc.scene.convex import clip_bodies, simplices_outside

_DUCT_SIDES = 24  # of the polygon around a duct
_POSITION_TOLERANCE = 1e-6  # mm


@dataclass(frozen=True)
class PiecewiseField:
    """A stress field or a velocity field on unconnected simplices, with one polynomial piece on each.

    Coordinates are in mm from the centre of the base, with z up. Triangles lie in an x-z plane: that of a plane state,
    or the one through the axis of a body of revolution.
    """

    corners: Array  # (cell, corner, 3)
    degree: int
    # Bernstein coefficients of the concrete's stress (cell, node, 3, 3) in MPa, or of the velocity (cell, node, 3)
    # divided by the plate's speed.
    values: Array
    weights: Array  # (cell, node): the field is a quotient of polynomials, and these are the denominator's coefficients
    # (cell,): the dissipation per volume, with the cell's share of the jumps, over fc and the plate's speed, in 1/mm.
    dissipation: Array | None = None
    steel: Array | None = None  # (cell, node, 3): coefficients of the smeared steel's stress along x, y and z, in MPa

    @property
    def planar(self) -> bool:
        """Whether the cells are triangles and not tetrahedra."""
        return bool(self.corners.shape[1] == 3)

    def at(self, cells: Array, points: Array) -> Array:
        """Return the value at one barycentric point (cell, corner) in each of `cells`."""
        basis = bernstein.values(self.degree, points) * self.weights[cells]
        return np.asarray(np.einsum("pn,pn...->p...", basis / basis.sum(axis=1, keepdims=True), self.values[cells]))

    def transform(self, matrix: Array) -> "PiecewiseField":
        """Return the image of the field under a matrix (3, 3) that swaps or reverses the axes."""
        values = self.values @ matrix.T
        return replace(
            self,
            corners=self.corners @ matrix.T,
            values=matrix @ values if values.ndim == 4 else values,
            steel=None if self.steel is None else self.steel @ np.abs(matrix.T),
        )

    def select(self, cells: Array) -> "PiecewiseField":
        """Return the field on the given cells only."""
        return replace(self, **{name: array[cells] for name, array in self._arrays().items()})

    def concatenate(self, other: "PiecewiseField") -> "PiecewiseField":
        """Return one field with the cells of both."""

        first, second = self._arrays(), other._arrays()
        joined = {name: np.concatenate([first[name], second[name]]) for name in first.keys() & second.keys()}
        return PiecewiseField(degree=self.degree, **joined)

    def add_mirror_images(self, normals: Iterable[Sequence[float] | Array]) -> "PiecewiseField":
        """Add the mirror image in each vertical plane through the origin. Each normal (x, y) doubles the field."""
        pieces = self
        for x, y in normals:
            pieces = pieces.concatenate(pieces.transform(np.eye(3) - 2 * np.outer((x, y, 0), (x, y, 0))))
        return pieces

    def add_zero_cells(self, corners: Array) -> "PiecewiseField":
        """Add cells (cell, corner, 3) that are unstressed or at rest."""

        zeros = {name: np.zeros((len(corners), *array.shape[1:])) for name, array in self._arrays().items()}
        return self.concatenate(replace(self, **zeros | {"corners": corners, "weights": zeros["weights"] + 1}))

    def _arrays(self) -> dict[str, Any]:
        """Return the arrays that the field has, by name. The first axis of each runs over the cells."""
        return {name: array for name, array in vars(self).items() if isinstance(array, np.ndarray)}


def linear_field(corners: Array, values: Array) -> PiecewiseField:
    """Return the piecewise linear field with the given values at the corners of its cells."""
    return PiecewiseField(corners, 1, values, np.ones(corners.shape[:2]))


def rotation_about_z(angle: float) -> Array:
    """Return the matrix (3, 3) that turns a body of revolution by that angle."""
    return np.array([(np.cos(angle), -np.sin(angle), 0), (np.sin(angle), np.cos(angle), 0), (0, 0, 1)])


def extend_to_block(case: Case, pieces: PiecewiseField) -> PiecewiseField:
    """Extend a field to the whole block, with cells of zeros in the concrete outside its convex hull."""
    block, plane = build_bearing(case).block, _plane_of(pieces)
    covered = _points_in_plane(pieces.corners, plane)
    return pieces.add_zero_cells(concrete_cells(case, prism_points(block, plane), plane, [covered]))


def clip_to_concrete(case: Case, pieces: PiecewiseField) -> PiecewiseField:
    """Clip a piecewise linear field to the block without its ducts.

    A closed-form mechanism needs this, because it may belong to a body that encloses the block and has no duct.
    """
    bearing, plane = build_bearing(case), _plane_of(pieces)
    if not bearing.ducts and bearing.block.contains(pieces.corners, _POSITION_TOLERANCE).all():
        return pieces
    bodies = clip_bodies((_points_in_plane(cell, plane) for cell in pieces.corners), prism_points(bearing.block, plane))
    parts = [concrete_cells(case, body, plane) for body in bodies.values()]
    corners, parents = np.concatenate(parts), pieces.select(np.repeat(list(bodies), list(map(len, parts))))
    origins = parents.corners[:, :1]
    barycentric = (corners - origins) @ np.linalg.pinv(parents.corners[:, 1:] - origins)
    barycentric = np.concatenate([1 - barycentric.sum(axis=2, keepdims=True), barycentric], axis=2)
    return replace(parents, corners=corners, values=np.einsum("cpn,cn...->cp...", barycentric, parents.values))


def concrete_cells(case: Case, body: Array, plane: float | None, covers: Iterable[Array] = ()) -> Array:
    """Return simplices (cell, corner, 3) that fill a convex body outside the covers and the ducts.

    `plane` is None if the body and the covers are points in space. Otherwise they are points (x, z), and `plane` is
    their y.
    """
    ducts = [duct_points(duct, plane) for duct in build_bearing(case).ducts]
    cells = simplices_outside(body, [*covers, *ducts])
    return cells if plane is None else np.insert(cells, 1, plane, axis=2)


def prism_points(prism: Extrusion, plane: float | None) -> Array:
    """Return the corners of the prism in space, or those of its section at y = `plane`."""
    return prism.corners if plane is None else prism.slice(0, plane)


def duct_points(duct: Extrusion, plane: float | None) -> Array:
    """Return the corners of a prism that encloses the duct, or those of the duct's section at y = `plane`.

    The prism's sides are tangent to the duct, so cells that are clipped to them lie outside the duct.
    """
    if plane is not None:
        return duct.slice(0, plane)
    angles = (np.arange(_DUCT_SIDES) + 0.5) * 2 * np.pi / _DUCT_SIDES
    radius = duct.outline.length / 2 / np.cos(np.pi / _DUCT_SIDES)
    rim = duct.centre + radius * np.column_stack([np.cos(angles), np.sin(angles)])
    return np.array([(x, y, z) for x, y in rim for z in (duct.bottom, duct.top)])


def _plane_of(pieces: PiecewiseField) -> float | None:
    return float(pieces.corners[0, 0, 1]) if pieces.planar else None


def _points_in_plane(corners: Array, plane: float | None) -> Array:
    return corners.reshape(-1, 3) if plane is None else corners.reshape(-1, 3)[:, ::2]


def bar_stresses(case: Case, field: PiecewiseField) -> PiecewiseField:
    """Return the stress in MPa in the effective bars along x, y and z. Where zones overlap, it is their mean."""
    ratios = np.array([zone.effectiveness * np.array(zone.ratios) for zone in case.zones])
    return _divide_steel_stress(case, field, ratios)


def steel_utilisation(case: Case, field: PiecewiseField) -> PiecewiseField:
    """Return the stress in the bars along x, y and z over their yield stress, from 0 to 1."""
    return _divide_steel_stress(case, field, np.array([zone.strengths for zone in case.zones]))


def _divide_steel_stress(case: Case, field: PiecewiseField, amounts: Array) -> PiecewiseField:
    """Divide the smeared steel stress in each cell by the sum of `amounts` (zone, 3) of the zones that contain it."""
    centroids, shape = field.corners.mean(axis=1), (*field.weights.shape, 3)
    divisors = np.zeros(shape)
    for zone, amount in zip(build_bearing(case).zones, amounts, strict=True):
        divisors[zone.contains(centroids)] += amount
    smeared = np.zeros(shape) if field.steel is None else field.steel
    return replace(field, values=np.divide(smeared, divisors, out=np.zeros(shape), where=divisors > 0), steel=None)
