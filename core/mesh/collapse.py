"""Removes the surplus points that cutting a mesh along planes has left, and with them most of its thin cells.

A point is *collapsed* by moving it onto a neighbour, which removes the cells that hold both. The mesh stays valid if no
other cell turns inside out, and it still follows a plane if the neighbour lies on every plane that the point does.
"""

from collections.abc import Callable

import numpy as np
from scipy import sparse

from fcloc.core.arrays import Array
from fcloc.core.mesh.simplices import Mesh, shape_quality

_MOST_ROUNDS = 12
# A collapse must leave its cells at least this good, or no worse than the worst of them was.
_GOOD_QUALITY = 0.03


def collapse_points(mesh: Mesh, may_go: Array, on_planes: Array, labels: Callable[[Array], Array]) -> Mesh:
    """Collapse as many as possible of the points that `may_go` (point,). `on_planes` is (point, plane).

    `labels` takes corners (cell, vertex, 3) to labels (cell, label), which no collapse may change.
    """
    for _ in range(_MOST_ROUNDS):
        points, targets = _independent_collapses(mesh, may_go, on_planes, labels)
        if not len(points):
            break
        numbers = np.arange(len(mesh.points))
        numbers[points] = targets
        cells = np.sort(numbers[mesh.cells], axis=1)
        mesh = Mesh(mesh.points, cells[np.diff(cells, axis=1).all(axis=1)])
    used, numbers = np.unique(mesh.cells, return_inverse=True)
    return Mesh(mesh.points[used], numbers.reshape(mesh.cells.shape))


def _independent_collapses(
    mesh: Mesh, may_go: Array, on_planes: Array, labels: Callable[[Array], Array]
) -> tuple[list[int], list[int]]:
    """Return points and their targets, such that no cell holds two of the points. Short edges go first."""
    edges = mesh.edges[0][np.argsort(mesh.edge_lengths, kind="stable")]
    pairs = np.stack([edges, edges[:, ::-1]], axis=1).reshape(-1, 2)  # (pair, point or target)
    pairs = pairs[may_go[pairs[:, 0]] & (on_planes[pairs[:, 0]] <= on_planes[pairs[:, 1]]).all(axis=1)]
    cell_numbers = np.repeat(np.arange(len(mesh)), mesh.dimension + 1)
    cells_at = sparse.csr_array((np.ones(mesh.cells.size), (mesh.cells.ravel(), cell_numbers)))  # (point, cell)

    # One row for each pair and each cell around its point.
    numbers, cells = cells_at[pairs[:, 0]].nonzero()
    vertices = mesh.cells[cells]
    remains = (vertices != pairs[numbers, 1:]).all(axis=1)
    moved = np.where(vertices == pairs[numbers, :1], pairs[numbers, 1:], vertices)
    before = shape_quality(mesh.corners)[cells]
    after = np.where(remains, shape_quality(mesh.points[moved]) * np.sign(before), np.inf)
    valid = np.flatnonzero(remains & (after > 0))
    after[valid[(labels(mesh.points[moved[valid]]) != labels(mesh.corners)[cells[valid]]).any(axis=1)]] = -1
    worst_before, worst_after = np.full((2, len(pairs)), np.inf)
    np.minimum.at(worst_before, numbers, np.abs(before))
    np.minimum.at(worst_after, numbers, after)

    points, targets, is_changed = [], [], np.zeros(len(mesh), dtype=bool)
    for point, target in pairs[worst_after >= np.minimum(worst_before, _GOOD_QUALITY)].tolist():
        around = cells_at.indices[cells_at.indptr[point] : cells_at.indptr[point + 1]]
        if not is_changed[around].any():
            is_changed[around] = True
            points.append(point)
            targets.append(target)
    return points, targets
