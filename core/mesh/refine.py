"""Adaptive refinement by edge bisection.

An edge is split in every cell that shares it, so the mesh stays conforming. Each new cell lies inside an old one, so
a stress field on the old mesh is also one on the new mesh. A mechanism may not be, because its velocity jumps only
next to the contacts' edges. The caller therefore keeps the best bound of all the meshes.
"""

import numpy as np

from fcloc.core.arrays import Array
from fcloc.core.mesh.simplices import Mesh, ParentCells, vertex_pairs

# Shorter edges, in plate sizes, would leave the checkers too few digits.
_SHORTEST_EDGE = 1e-3
# This share of the error is spread over the cells by volume, so that a failed solve still gives a usable mesh.
_UNIFORM_SHARE = 0.01
# An edge along which the solution does not vary keeps this weight. The power makes the worst edge stand out.
_LEAST_VARIATION, _WEIGHT_POWER = 0.1, 3


def split_edges(mesh: Mesh, edges: Array, shares: Array) -> Mesh:
    """Split each of `edges` at a new point, which lies at the fraction `shares` of its length.

    Every cell splits its longest marked edge first, so that neighbouring cells divide their common face alike.
    """
    corners = mesh.dimension + 1
    cells, parents, weights = mesh.cells, np.arange(len(mesh)), np.tile(np.eye(corners), (len(mesh), 1, 1))
    if not len(edges):
        return Mesh(mesh.points, cells, ParentCells(parents, weights))
    count = len(mesh.points) + len(edges)
    keys = mesh.edges[0][edges] @ (count, 1)
    order = np.argsort(keys)
    ranks = np.argsort(np.argsort(mesh.edge_lengths[edges], kind="stable"))
    pairs, done = vertex_pairs(mesh.dimension), []
    while len(cells):
        cell_keys = cells[:, pairs] @ (count, 1)  # (cell, edge)
        marked = order[np.minimum(np.searchsorted(keys[order], cell_keys), len(keys) - 1)]
        priority = np.where(keys[marked] == cell_keys, ranks[marked], -1)
        is_final = priority.max(axis=1) < 0
        done.append((cells[is_final], parents[is_final], weights[is_final]))

        rows = np.repeat(np.flatnonzero(~is_final), 2)  # one for each half
        choice, halves = priority[rows].argmax(axis=1), np.arange(len(rows))
        cells, parents, weights, number = cells[rows], parents[rows], weights[rows], marked[rows, choice]
        start, end = (weights[halves, vertex] for vertex in pairs[choice].T)
        replaced = pairs[choice, halves % 2]
        cells[halves, replaced] = len(mesh.points) + number
        weights[halves, replaced] = start + shares[number, None] * (end - start)
        rising = np.argsort(cells, axis=1)
        cells, weights = cells[halves[:, None], rising], weights[halves[:, None], rising]
    cells, parents, weights = (np.concatenate(parts) for parts in zip(*done, strict=True))
    start, end = mesh.points[mesh.edges[0][edges].T]
    return Mesh(np.vstack([mesh.points, start + shares[:, None] * (end - start)]), cells, ParentCells(parents, weights))


def split_at_centroids(mesh: Mesh, chosen: Array) -> Mesh:
    """Split each of the chosen cells (cell,) into one cell for each of its faces."""
    centroids = len(mesh.points) + np.arange(chosen.sum())
    faces = mesh.side_vertices.reshape(len(mesh), -1, mesh.dimension)[chosen]  # (cell, face, vertex)
    added = np.column_stack([faces.reshape(-1, mesh.dimension), np.repeat(centroids, mesh.dimension + 1)])
    return Mesh(np.vstack([mesh.points, mesh.corners[chosen].mean(axis=1)]), np.vstack([mesh.cells[~chosen], added]))


def cut(mesh: Mesh, normal: Array, offset: float, chosen: Array) -> Mesh:
    """Split the edges of the chosen cells where they cross a plane. An edge that barely crosses is not split."""
    edges = np.unique(mesh.edges[1][chosen])
    first, second = (mesh.points[mesh.edges[0][edges]] @ normal - offset).T
    crosses = (first * second < 0) & (np.minimum(abs(first), abs(second)) > 1e-7)
    finer = split_edges(mesh, edges[crosses], first[crosses] / (first - second)[crosses])
    new_points = finer.points[len(mesh.points) :]
    new_points -= np.outer(new_points @ normal - offset, normal)
    return Mesh(finer.points, finer.cells)


def score_edges(mesh: Mesh, errors: Array, variations: Array) -> Array:
    """Score each edge for bisection, from the cells' errors (cell,) and the solution's variation (cell, edge).

    A cell's error is shared among its edges, weighted by their length and by how much the solution varies along
    them. An edge's score is its mean over the cells around it, because bisecting it splits all of those.
    """
    errors = _shares(errors) + _UNIFORM_SHARE * _shares(mesh.volumes)
    edges = mesh.edges[1]  # (cell, edge)
    weights = (_relative(mesh.edge_lengths[edges]) * (_LEAST_VARIATION + _relative(variations))) ** _WEIGHT_POWER
    edge_errors = errors[:, None] * weights / weights.sum(axis=1, keepdims=True)
    return np.bincount(edges.ravel(), edge_errors.ravel()) / np.bincount(edges.ravel())


def refine(mesh: Mesh, scores: Array, growth: float) -> Mesh:
    """Bisect the edges with the highest scores, until there are about `growth` times as many cells."""
    order = np.argsort(-scores, kind="stable")
    order = order[(mesh.edge_lengths[order] > _SHORTEST_EDGE) & (scores[order] > 0)]
    # An edge adds a cell for each that shares it, and more where two meet in one cell.
    added = np.cumsum(np.bincount(mesh.edges[1].ravel())[order])
    wanted = budget = (growth - 1) * len(mesh)
    for _ in range(3):
        edges = order[: np.searchsorted(added, budget) + 1]
        finer = split_edges(mesh, edges, np.full(len(edges), 0.5))
        budget *= (wanted / max(len(finer) - len(mesh), 1)) ** 0.8
    return finer


def _shares(values: Array) -> Array:
    positive = np.maximum(np.nan_to_num(values, posinf=0), 0) + 1e-300
    return np.asarray(positive / positive.sum())


def _relative(values: Array) -> Array:
    """Divide values (cell, edge) by the largest in their cell."""
    values = np.nan_to_num(values, posinf=0) + 1e-30
    return np.asarray(values / values.max(axis=1, keepdims=True))
