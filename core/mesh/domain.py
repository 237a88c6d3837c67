"""The part of the body that a mesh covers: polygons for round shapes, and one of its mirror images."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fcloc.core.arrays import Array, Record
from fcloc.core.scaled import AXISYMMETRIC, SOLID, plate_area

_DIAGONAL = math.sqrt(0.5)
# For each symmetry, from the highest down: the outward normals of its mirror planes, and its count of images.
SYMMETRIES: dict[str, tuple[list[tuple[float, float]], int]] = {
    "eighth": ([(0, -1), (-_DIAGONAL, _DIAGONAL)], 8),
    "quarter": ([(-1, 0), (0, -1)], 4),
    "x": ([(-1, 0)], 2),
    "y": ([(0, -1)], 2),
    "diagonal": ([(-_DIAGONAL, _DIAGONAL)], 2),
    "none": ([], 1),
}
# A thinner margin beside the plate would give slivers. The lower side drops it and the upper side widens it.
_THINNEST_MARGIN = 1e-3


@dataclass(frozen=True, eq=False)
class Domain:
    """The plate and the block in plan, each as the distances of its sides from the plate's centre.

    The sides' normals are evenly spaced from +x on; in 2D they are +x and −x. A side may have no length.
    """

    plate: Array
    block: Array
    symmetry: str

    @cached_property
    def normals(self) -> Array:
        return side_normals(len(self.plate))

    @cached_property
    def mirrors(self) -> Array:
        return np.array(SYMMETRIES[self.symmetry][0], dtype=float).reshape(-1, 2)

    def outline(self, distances: Array) -> Array:
        """The polygon of the plate or the block, between the mirror planes. In 2D it has unit width."""
        size = 4 * np.abs(distances).max()
        width = 0.5 if len(distances) == 2 else size
        polygon = np.array([(-size, -width), (size, -width), (size, width), (-size, width)])
        limits = np.append(distances, np.zeros(len(self.mirrors)))
        for normal, limit in zip(np.vstack([self.normals, self.mirrors]), limits, strict=True):
            polygon = _clip(polygon, normal, limit)
        return polygon

    def loaded_area(self, case: Record) -> float:
        """The true plate's share in this domain: per unit width in a plane state, per radian in axisymmetry."""
        if case.state == AXISYMMETRIC:
            return case.plate_x**2 / 2
        return (plate_area(case) if case.state == SOLID else 2 * case.plate_x) / SYMMETRIES[self.symmetry][1]


def side_normals(count: int) -> Array:
    angles = 2 * np.pi * np.arange(count) / count
    normals = np.column_stack([np.cos(angles), np.sin(angles)])
    return np.where(np.abs(normals) < 1e-12, 0.0, normals)


def polygon_area(polygon: Array) -> float:
    x, y = polygon.T
    return float(x @ np.roll(y, -1) - y @ np.roll(x, -1)) / 2


def _clip(polygon: Array, normal: Array, limit: float) -> Array:
    beyond = polygon @ normal - limit
    kept = []
    for point, following, here, there in zip(
        polygon, np.roll(polygon, -1, axis=0), beyond, np.roll(beyond, -1), strict=True
    ):
        if here <= 0:
            kept.append(point)
        if here * there < 0:
            kept.append(point + (following - point) * here / (here - there))
    return np.array(kept).reshape(-1, 2)


def symmetries(case: Record) -> list[str]:
    """Those that the case has, steel included, from the highest down."""
    along_x = (case.plate_x, case.x_min, case.x_max, case.zone_x_min, case.zone_x_max, case.steel_x)
    along_y = (case.plate_y, case.y_min, case.y_max, case.zone_y_min, case.zone_y_max, case.steel_y)
    x, y = (axis[1] == -axis[2] and axis[3] == -axis[4] for axis in (along_x, along_y))
    if case.state != SOLID:
        return ["x"] if case.state == AXISYMMETRIC else ["x", "none"] if x else ["none"]
    diagonal = along_x == along_y
    holds = {"eighth": x and diagonal, "quarter": x and y, "x": x, "y": y, "diagonal": diagonal, "none": True}
    return [name for name in SYMMETRIES if holds[name]]


def needs_polygons(case: Record) -> bool:
    return bool(case.state == SOLID and (case.round_plate or case.round_block))


def boxes(case: Record) -> list[tuple[Array, Array, bool]]:
    """The centre, the half-sizes and the roundness of the plate, and of the block."""
    low, high = np.array([case.x_min, case.y_min]), np.array([case.x_max, case.y_max])
    solid = case.state == SOLID
    return [
        (np.zeros(2), np.array([case.plate_x, case.plate_y]), bool(solid and case.round_plate)),
        ((low + high) / 2, (high - low) / 2, bool(solid and case.round_block)),
    ]


def reaches(case: Record, normals: Array, roundness: float = 1.0) -> list[Array]:
    """How far the plate and the block reach along each normal, with a circle's radius times `roundness`."""
    return [
        normals @ centre + (roundness * half[0] if is_round else np.abs(normals) @ half)
        for centre, half, is_round in boxes(case)
    ]


def domain_of(case: Record, outer: bool, sides: int) -> Domain:
    """A body around the true one if `outer`, else inside it. `sides`, a multiple of 8, stand for a circle."""
    count = sides if needs_polygons(case) else 4 if case.state == SOLID else 2
    normals = side_normals(count)
    plate, block = reaches(case, normals, 1.0 if outer else math.cos(math.pi / count))
    if needs_polygons(case) and not outer:
        plate = _tightened(np.minimum(plate, block))
    margin = block - plate
    thin = margin < _THINNEST_MARGIN
    if outer and (thin & (margin > 1e-12)).any():
        block = block + _THINNEST_MARGIN
    elif thin.any():
        block = _tightened(np.where(thin, plate, block))
    return Domain(plate, np.where(block - plate < 1e-12, plate, block), symmetries(case)[0])


def _tightened(distances: Array) -> Array:
    """The same polygon, with every side touching it."""
    if len(distances) <= 4:
        return distances
    whole = Domain(distances, distances, "none")
    return (whole.outline(distances) @ whole.normals.T).max(axis=0)
