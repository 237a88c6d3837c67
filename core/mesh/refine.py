"""Splitting edges, in every cell that shares them. The meshes nest, so both bounds can only improve."""

import numpy as np

from fcloc.core.arrays import Array
from fcloc.core.mesh.simplices import Descent, Mesh, vertex_pairs

# Shorter edges, in plate sizes, would leave the checkers too few digits.
_SHORTEST_EDGE = 1e-3


def split_edges(mesh: Mesh, edges: Array, shares: Array) -> Mesh:
    """Put a point on each of `edges`, that share along. Every cell splits its longest first, so shared faces agree."""
    corners = mesh.dimension + 1
    cells, parents, weights = mesh.cells, np.arange(len(mesh)), np.tile(np.eye(corners), (len(mesh), 1, 1))
    if not len(edges):
        return Mesh(mesh.points, cells, Descent(parents, weights))
    count = len(mesh.points) + len(edges)
    keys = mesh.edges[0][edges] @ (count, 1)
    order = np.argsort(keys)
    ranks = np.argsort(np.argsort(mesh.edge_lengths[edges], kind="stable"))
    pairs, done = vertex_pairs(mesh.dimension), []
    while len(cells):
        own_keys = cells[:, pairs] @ (count, 1)  # (cell, edge)
        found = order[np.minimum(np.searchsorted(keys[order], own_keys), len(keys) - 1)]
        priority = np.where(keys[found] == own_keys, ranks[found], -1)
        whole = priority.max(axis=1) < 0
        done.append((cells[whole], parents[whole], weights[whole]))

        rows = np.repeat(np.flatnonzero(~whole), 2)  # one for each half
        choice, halves = priority[rows].argmax(axis=1), np.arange(len(rows))
        cells, parents, weights, number = cells[rows], parents[rows], weights[rows], found[rows, choice]
        start, end = (weights[halves, vertex] for vertex in pairs[choice].T)
        replaced = pairs[choice, halves % 2]
        cells[halves, replaced] = len(mesh.points) + number
        weights[halves, replaced] = start + shares[number, None] * (end - start)
        rising = np.argsort(cells, axis=1)
        cells, weights = cells[halves[:, None], rising], weights[halves[:, None], rising]
    cells, parents, weights = (np.concatenate(parts) for parts in zip(*done, strict=True))
    start, end = mesh.points[mesh.edges[0][edges].T]
    return Mesh(np.vstack([mesh.points, start + shares[:, None] * (end - start)]), cells, Descent(parents, weights))


def cut(mesh: Mesh, normal: Array, offset: float, chosen: Array) -> Mesh:
    """A mesh in which none of the chosen cells crosses the plane, except by a sliver."""
    edges = np.unique(mesh.edges[1][chosen])
    first, second = (mesh.points[mesh.edges[0][edges]] @ normal - offset).T
    crosses = (first * second < 0) & (np.minimum(abs(first), abs(second)) > 1e-7)
    finer = split_edges(mesh, edges[crosses], first[crosses] / (first - second)[crosses])
    new_points = finer.points[len(mesh.points) :]
    new_points -= np.outer(new_points @ normal - offset, normal)
    return Mesh(finer.points, finer.cells)


def refine(mesh: Mesh, scores: Array, growth: float) -> Mesh:
    """Halve the edges of the highest scores until there are about `growth` times as many cells."""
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
