"""Splitting edges, in every cell that shares them. The meshes nest, so both bounds can only improve."""

import numpy as np

from fcloc.core.arrays import Array
from fcloc.core.mesh.simplices import Mesh, vertex_pairs

# Shorter edges, in plate sizes, would leave the checkers too few digits.
_SHORTEST_EDGE = 1e-3


def split_edges(mesh: Mesh, edges: Array, new_points: Array) -> Mesh:
    """Put a point on each of `edges`. Every cell splits its longest first, so shared faces split alike."""
    if not len(edges):
        return mesh
    count = len(mesh.points) + len(edges)
    keys = mesh.edges[0][edges] @ (count, 1)
    order = np.argsort(keys)
    ranks = np.argsort(np.argsort(mesh.edge_lengths[edges], kind="stable"))
    pairs, cells, done = vertex_pairs(mesh.dimension), mesh.cells, []
    while len(cells):
        own_keys = cells[:, pairs] @ (count, 1)
        found = order[np.minimum(np.searchsorted(keys[order], own_keys), len(keys) - 1)]
        priority = np.where(keys[found] == own_keys, ranks[found], -1)
        splits, choice = priority.max(axis=1) >= 0, priority.argmax(axis=1)
        done.append(cells[~splits])
        halves, rows = np.array([cells[splits]] * 2), np.arange(splits.sum())
        for half, end in zip(halves, pairs[choice[splits]].T, strict=True):
            half[rows, end] = len(mesh.points) + found[splits, choice[splits]]
        cells = np.sort(np.concatenate(halves), axis=1)
    return Mesh(np.vstack([mesh.points, new_points]), np.concatenate(done))


def cut(mesh: Mesh, axis: int, level: float) -> Mesh:
    """A mesh in which no cell crosses the plane, except by a sliver."""
    ends = mesh.points[mesh.edges[0]]
    first, second = (ends[..., axis] - level).T
    edges = np.flatnonzero((first * second < 0) & (np.minimum(abs(first), abs(second)) > 1e-5))
    share = first[edges] / (first[edges] - second[edges])
    points = ends[edges, 0] + share[:, None] * (ends[edges, 1] - ends[edges, 0])
    points[:, axis] = level
    return split_edges(mesh, edges, points)


def refine(mesh: Mesh, scores: Array, growth: float) -> Mesh:
    """Halve the edges of the highest scores until there are about `growth` times as many cells."""
    order = np.argsort(-scores, kind="stable")
    order = order[(mesh.edge_lengths[order] > _SHORTEST_EDGE) & (scores[order] > 0)]
    middles = mesh.points[mesh.edges[0]].mean(axis=1)
    # An edge adds a cell for each that shares it, and more where two meet in one cell.
    added = np.cumsum(np.bincount(mesh.edges[1].ravel())[order])
    wanted = budget = (growth - 1) * len(mesh)
    for _ in range(3):
        edges = order[: np.searchsorted(added, budget) + 1]
        finer = split_edges(mesh, edges, middles[edges])
        budget *= (wanted / max(len(finer) - len(mesh), 1)) ** 0.8
    return finer
