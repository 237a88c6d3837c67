"""Finds, from the geometry alone, the directions in which the cells of a mesh without tension carry no stress.

Take a direction n, and measure heights along it. Suppose that a vertex, or a level edge or face, is the highest part of
all the cells around it, and that no steel or contact there can push against n. Cut the tip off just below it. Only
compression acts on the cut, and nothing balances that, so σ n = 0 there. The stresses are polynomials whose
coefficients must all be free of tension, so σ n = 0 throughout those cells. They then pass on no force along n, which
exposes other cells, and the rule is applied again.

This removes all stress outside the convex hull of the contacts and the steel, and leaves plane stress along its faces.
"""

import itertools

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from fcloc.core.arrays import Array
from fcloc.core.mesh.body import Body, FaceKind

_LEVEL = 1e-9  # heights that differ by less are equal, in plate sizes
_ZERO = 1e-7  # a smaller component of a unit vector is a rounding error


def reduce_by_geometry(body: Body, subspaces: Array) -> Array:
    """Return the subspaces (cell, node, 3, 3) without the directions that geometry rules out."""
    if body.problem.material.cutoff == np.inf:  # the criterion may then allow tension beside compression
        return subspaces
    sizes, axes = np.linalg.eigh(subspaces.sum(axis=1))
    of_cells = (axes * ((sizes > 1e-10) & body.solid[:, None])[:, None]) @ axes.swapaxes(1, 2)  # (cell, 3, 3)
    of_nodes, node_count, stars = subspaces.reshape(-1, 3, 3).copy(), subspaces.shape[1], _Stars(body)
    while True:
        directions = _exposed_normals(body, of_cells)
        numbers, cells = stars.unbalanced(of_cells, directions)
        if not len(cells):
            return of_nodes.reshape(subspaces.shape)
        directions = directions[numbers]
        if body.axisymmetric:  # a tip that moves outwards also stretches the hoops
            outwards = cells[directions[:, 0] > _ZERO]
            cells, directions = np.append(cells, outwards), np.vstack([directions, np.eye(3)[np.ones_like(outwards)]])
        for cells, units in _remove(of_cells, cells, directions):  # noqa: B020
            nodes = cells[:, None] * node_count + np.arange(node_count)
            _remove(of_nodes, nodes.ravel(), np.repeat(units, node_count, axis=0))


def distinct(normals: Array) -> Array:
    """Return the unit vectors (normal, 3) without repeats. Opposite ones count as equal."""
    signs = np.sign(normals @ (1.0, np.e, np.pi))
    return normals[np.unique(np.round(normals * signs[:, None], 10), axis=0, return_index=True)[1]]


def _exposed_normals(body: Body, subspaces: Array) -> Array:
    """Return the directions to try: both normals of each face at which the stress or the steel ends or changes."""
    mesh, (first, second) = body.mesh, body.face_cells
    differs = np.abs(subspaces[first] - subspaces[second]).max(axis=(1, 2)) > _ZERO
    is_exposed = differs | (body.kinds != FaceKind.INNER)
    normals = distinct(np.vstack([np.eye(3)[mesh.axes], mesh.normals[mesh.faces[is_exposed]]]))
    directions = np.vstack([normals, -normals])
    # Hoop compression pushes outwards, so it can hold a tip that points at the axis.
    return np.asarray(directions[directions[:, 0] > -_ZERO] if body.axisymmetric else directions)


def _remove(subspaces: Array, cells: Array, directions: Array) -> list[tuple[Array, Array]]:
    """Remove each of the directions (pair, 3) from the subspace of its cell (pair,), in place.

    Return the pairs that were needed, in three steps.
    """
    needed = []
    for _ in range(3):
        within = np.einsum("pij,pj->pi", subspaces[cells], directions)
        lengths = np.linalg.norm(within, axis=1)
        # Each cell takes its longest first, which loses the fewest digits.
        order = np.argsort(-lengths, kind="stable")[: (lengths > _ZERO).sum()]
        chosen = order[np.unique(cells[order], return_index=True)[1]]
        units = np.einsum("pij,pj->pi", subspaces[cells[chosen]], within[chosen] / lengths[chosen, None])
        units /= np.linalg.norm(units, axis=1, keepdims=True)
        subspaces[cells[chosen]] -= units[:, :, None] * units[:, None, :]
        needed.append((cells[chosen], directions[chosen]))
    subspaces[np.trace(subspaces, axis1=1, axis2=2) < 0.5] = 0
    return needed


class _Stars:
    """The cells around each vertex, edge and face of a mesh.

    A *part* of a cell is one of its vertices, edges or faces, numbered by the bits of its vertices.
    """

    def __init__(self, body: Body) -> None:
        self.body, mesh = body, body.mesh
        corners = mesh.dimension + 1
        self.part_count = 2**corners
        others = np.array([np.delete(np.arange(corners), side) for side in range(corners)])  # (side, vertex)
        subsets = np.array(list(itertools.product((0, 1), repeat=mesh.dimension)))[1:]  # (part of a face, vertex)
        on_sides = 2**others @ subsets.T  # (side, part of a face)
        sides = np.array([mesh.faces, np.where(mesh.twins[mesh.faces] < 0, mesh.faces, mesh.twins[mesh.faces])])
        cells, numbers = mesh.owners(sides)
        self.face_parts = cells[..., None] * self.part_count + on_sides[numbers]  # (2, face, part of a face)

    def unbalanced(self, subspaces: Array, directions: Array) -> tuple[Array, Array]:
        """Return the pairs of a direction's number and a cell that can have no stress in that direction."""
        body, mesh = self.body, self.body.mesh
        heights = mesh.corners @ directions.T  # (cell, vertex, direction)
        is_top = heights > heights.max(axis=1, keepdims=True) - _LEVEL
        tops = np.einsum("cvd,v->dc", is_top, 2 ** np.arange(mesh.dimension + 1))  # (direction, cell), as bits
        has_stress = np.linalg.norm(subspaces @ directions.T, axis=1).T > _ZERO  # (direction, cell)
        has_steel = np.abs(directions) @ (body.steel > 0).T > _ZERO
        parts = np.arange(self.part_count)
        is_tip = (has_stress & ~has_steel)[..., None] & (parts & ~tops[..., None] == 0) & (parts > 0)
        is_tip = is_tip.reshape(len(directions), -1)  # (direction, part of any cell)

        # The tips are the nodes of a graph. Node 0 stands for all that can hold a tip.
        nodes = np.cumsum(is_tip).reshape(is_tip.shape) * is_tip
        numbers, faces = np.nonzero(self._passes_force(subspaces, directions))
        first, second = (nodes[numbers[:, None], parts[faces]] for parts in self.face_parts)  # (pair, part of a face)
        second[body.kinds[faces] != FaceKind.INNER] = 0
        joins = (first > 0) | (second > 0)
        size = int(is_tip.sum()) + 1
        graph = sparse.coo_array((np.ones(joins.sum(), dtype=bool), (first[joins], second[joins])), shape=(size, size))
        groups = connected_components(graph, directed=False)[1]
        numbers, tips = np.nonzero(is_tip)
        is_free = groups[1:] != groups[0]
        return numbers[is_free], tips[is_free] // self.part_count

    def _passes_force(self, subspaces: Array, directions: Array) -> Array:
        """Return where (direction, face) a face can carry a force along a direction. A contact must push against it."""
        body = self.body
        normals, is_inner = body.mesh.normals[body.mesh.faces], body.kinds == FaceKind.INNER
        near, far = subspaces[body.face_cells]  # each (face, 3, 3)
        is_smooth = ~is_inner & ~body.rough
        reactions = body.reactions / np.linalg.norm(body.reactions, axis=1, keepdims=True)
        far[is_smooth] = reactions[is_smooth, :, None] * reactions[is_smooth, None, :]
        # The traction lies in both subspaces, and it is zero if either is parallel to the face.
        sizes, axes = np.linalg.eigh(2 * np.eye(3) - near - far)
        common = axes * (sizes < 1e-12)[:, None, :]  # (face, 3, axis)
        carries = np.all([np.linalg.norm(side @ normals[..., None], axis=(1, 2)) > _ZERO for side in (near, far)], 0)
        carries &= body.kinds != FaceKind.FREE
        # Friction admits only tractions within its angle of the normal.
        carries &= ~body.rough | (np.linalg.norm(common[:, 2], axis=1) > np.cos(np.arctan(body.shear_limits)) + _ZERO)
        along = np.linalg.norm(directions @ common, axis=2).T > 10 * _ZERO  # (direction, face)
        return np.asarray(carries & along & (~is_smooth | (directions @ reactions.T > 0)))
