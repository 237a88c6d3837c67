"""Vertical sections through the plate's centre."""

from dataclasses import dataclass

import numpy as np

from fcloc.core.arrays import Array
from fcloc.core.case import Case
from fcloc.scene.pieces import Pieces


@dataclass(frozen=True)
class Section:
    """Small triangles in (horizontal, z), the values at their corners, and the piece that each came from."""

    triangles: Array
    values: Array
    cells: Array


def section(case: Case, pieces: Pieces, axis: int) -> Section:
    """Along x (axis 0) or y (1). It passes just beside the centre, because a crack may lie on it."""
    centre = (case.plate.x, case.plate.y)
    if pieces.corners.shape[1] == 3:
        cells, points = np.arange(len(pieces.corners)), np.tile(np.eye(3), (len(pieces.corners), 1, 1))
    else:
        cells, points = _cut(pieces.corners[..., 1 - axis] - centre[1 - axis] - 1e-4 * case.plate.width)
    for _ in range(0 if pieces.degree == 1 else 2 if len(cells) < 1000 else 1):
        cells, points = np.tile(cells, 4), _quartered(points)
    places = points @ pieces.corners[cells]
    values = pieces.at(np.repeat(cells, 3), points.reshape(3 * len(cells), -1))
    values = values.reshape(len(cells), 3, *values.shape[1:])
    if pieces.corners.shape[1] == 3 and axis == 1:  # a meridian serves both directions
        places[..., 1] = places[..., 0] - centre[0] + centre[1]
        values = values[..., [1, 0, 2]] if values.ndim == 3 else values[..., [1, 0, 2]][..., [1, 0, 2], :]
    return Section(places[..., [axis, 2]], values, cells)


def _cut(distances: Array) -> tuple[Array, Array]:
    """The triangles in which a plane cuts tetrahedra, in barycentric coordinates."""
    order, below = np.argsort(distances, axis=1), (distances < 0).sum(axis=1)
    patterns = (
        (1, [(0, 1), (0, 2), (0, 3)]),
        (3, [(0, 3), (1, 3), (2, 3)]),
        (2, [(0, 2), (0, 3), (1, 3)]),
        (2, [(0, 2), (1, 3), (1, 2)]),
    )
    all_cells, all_points = [], []
    for count, edges in patterns:
        cells = np.flatnonzero(below == count)
        ends = order[cells][:, edges]
        first, second = np.moveaxis(distances[cells[:, None, None], ends], 2, 0)
        share = (first / (first - second))[..., None]
        all_cells.append(cells)
        all_points.append((1 - share) * np.eye(4)[ends[..., 0]] + share * np.eye(4)[ends[..., 1]])
    return np.concatenate(all_cells), np.concatenate(all_points)


def _quartered(points: Array) -> Array:
    six = np.concatenate([points, (points + np.roll(points, -1, axis=1)) / 2], axis=1)
    return np.concatenate([six[:, corners] for corners in ([0, 3, 5], [3, 1, 4], [5, 4, 2], [3, 4, 5])])
