"""Piecewise fields as solids of straight tetrahedra, which the page's scripts can cut and draw."""

import itertools
from dataclasses import dataclass

import numpy as np

from fcloc.core.arrays import Array
from fcloc.core.case import Case
from fcloc.core.choices import STATES
from fcloc.core.mesh import bernstein
from fcloc.scene.bearing import build_bearing
from fcloc.scene.piecewise import PiecewiseField, concrete_cells, linear_field, rotation_about_z

_SECTORS = 48  # of a revolved field; as many as the polygon of a round block has sides
_MAX_CRACK_TRIANGLES = 12_000
_MAX_TRIANGLES, _MAX_TETRAHEDRA = 12_000, 400_000  # with more, a browser becomes slow
_INSIDE = 1e-5  # values are taken this far inside their cells, because the stress on an axis is only a limit
_NEARLY_ROUND = 0.95  # a solid that fills this share of a cylinder counts as the whole cylinder

_POSITION_TOLERANCE = 1e-7  # facets this close, over the size of the body, are the same
_VISIBLE_JUMP = 0.05  # a larger velocity jump, over the plate's speed, is drawn as a crack


@dataclass(frozen=True, eq=False)
class Solid:
    """A body of straight tetrahedra, stored as one part and the matrices that repeat that part.

    Every cell has the same nodes, and the same tetrahedra between them.
    """

    pieces: PiecewiseField  # the field, with one piece for each cell
    samples: Array  # (node, corner of a piece): where in its piece each node takes its value
    rotations: Array  # (node, 3, 3): from the axes of the field to those of the solid, at each node
    corners: Array  # (cell, corner, 3), of tetrahedra or prisms
    nodes: Array  # (node, corner): each node as a weighted mean of its cell's corners
    tetrahedra: Array  # (tetrahedron, 4), of a cell's nodes
    skin: Array  # (triangle, 3): the visible surface, with the nodes numbered cell by cell
    images: Array  # (image, 3, 3), which act about the origin
    origin: Array

    @property
    def points(self) -> Array:
        """The coordinates (cell, node, 3) of the nodes."""
        return np.asarray(self.nodes @ self.corners)

    def sample(self, pieces: PiecewiseField) -> Array:
        """Return the values (cell, node, ...) of a field on the same cells, in the axes of that field."""
        inside = (1 - _INSIDE) * self.samples + _INSIDE / self.samples.shape[1]
        cells = np.arange(len(pieces.corners))
        return np.stack([pieces.at(cells, np.tile(point, (len(cells), 1))) for point in inside], axis=1)

    def rotate(self, vectors: Array) -> Array:
        """Rotate vectors (cell, node, 3) from the axes of the field to those of the solid."""
        return np.asarray(np.einsum("nij,cnj->cni", self.rotations, vectors))

    def all_images(self, points: Array) -> Array:
        """Return all the images (image, point, 3) of points (..., 3)."""
        return np.asarray((points.reshape(-1, 3) - self.origin) @ self.images.mT + self.origin)


def build_solid(case: Case, pieces: PiecewiseField, images: Array, origin: Array) -> Solid:
    """Return the solid for the results of `to_symmetric_part`.

    Tetrahedra are used as they are. Triangles are extruded across the block in a plane state, and else revolved.
    """
    if not pieces.planar:
        return _subdivide_tetrahedra(pieces, images, origin)
    if STATES[case.state].plane:
        ends = [pieces.corners * (1, 0, 1) + (0, side * case.block.width / 2, 0) for side in (-1, 1)]
        return _sweep_triangles(pieces, ends, np.eye(3), images, origin)
    half = pieces.select(pieces.corners[..., 0].mean(axis=1) > origin[0])
    rotations = np.array([rotation_about_z(2 * np.pi * number / _SECTORS) for number in range(_SECTORS)])
    ends = [half.corners, (half.corners - origin) @ rotations[1].T + origin]
    return _sweep_triangles(half, ends, rotations[1], rotations, origin)


def solid_from_tetrahedra(cells: Array, velocities: Array | None = None) -> Solid:
    """Return a solid from tetrahedra (cell, 4, 3) and the velocities at their corners."""
    pieces = linear_field(cells, np.zeros_like(cells) if velocities is None else velocities)
    return _subdivide_tetrahedra(pieces, np.eye(3)[None], np.zeros(3))


def remaining_concrete(case: Case, solid: Solid) -> Solid | None:
    """Return the concrete outside the solid, which is unstressed or at rest, or None if there is none to draw."""
    from scipy.spatial import ConvexHull

    block, points = build_bearing(case).block, solid.corners.reshape(-1, 3)
    hull = ConvexHull(solid.all_images(points[ConvexHull(points).vertices]).reshape(-1, 3), qhull_options="Q12")
    whole_height = np.isclose(np.ptp(points[:, 2]), block.top)
    if block.outline.round and whole_height and hull.volume > _NEARLY_ROUND * block.outline.area * block.top:
        return None  # thin cells around the polygon would hide its surface
    cells = concrete_cells(case, block.corners, None, [hull.points[hull.vertices]])
    return solid_from_tetrahedra(cells) if len(cells) else None


def _subdivision_order(pieces: PiecewiseField, max_simplices: float) -> int:
    """Return into how many parts each edge is split: the field's degree, or less to keep within `max_simplices`."""
    fitting = (max_simplices / len(pieces.corners)) ** (1 / (pieces.corners.shape[1] - 1))
    return int(np.clip(fitting, 1, pieces.degree))


def _subdivide_tetrahedra(pieces: PiecewiseField, images: Array, origin: Array) -> Solid:
    order = _subdivision_order(pieces, _MAX_TETRAHEDRA / len(images))
    nodes = bernstein.lattice(3, order)
    cells, opposite = _visible_facets(pieces, images, origin, _MAX_CRACK_TRIANGLES // (len(images) * order**2))
    skin = (len(nodes) * cells[:, None, None] + _subdivide_facets(3, order)[opposite]).reshape(-1, 3)
    rotations = np.tile(np.eye(3), (len(nodes), 1, 1))
    return Solid(pieces, nodes, rotations, pieces.corners, nodes, subdivide_simplex(3, order), skin, images, origin)


def _sweep_triangles(pieces: PiecewiseField, ends: list[Array], rotation: Array, images: Array, origin: Array) -> Solid:
    """Return the prisms between two positions of the triangles. `rotation` takes vectors from one to the other."""
    order = _subdivision_order(pieces, _MAX_TRIANGLES)
    lattice, triangles = bernstein.lattice(2, order), subdivide_simplex(2, order)
    count = len(lattice)
    prisms = np.hstack([triangles, triangles + count])
    tetrahedra = np.concatenate([prisms[:, first : first + 4] for first in range(3)])

    max_cracks = _MAX_CRACK_TRIANGLES // (2 * len(images) * order)
    cells, opposite = _visible_facets(pieces, np.eye(3)[None], origin, max_cracks)
    edges = 2 * count * cells[:, None, None] + _subdivide_facets(2, order)[opposite]
    walls = np.concatenate([edges, edges + count], axis=2)
    skin = [walls[..., :3], walls[..., 1:]]
    if len(images) == 1:  # a ring has no ends
        skin.append(2 * count * np.arange(len(pieces.corners))[:, None, None] + prisms)
    return Solid(
        pieces=pieces,
        samples=np.vstack([lattice, lattice]),
        rotations=np.repeat([np.eye(3), rotation], count, axis=0),
        corners=np.concatenate(ends, axis=1),
        nodes=np.kron(np.eye(2), lattice),
        tetrahedra=tetrahedra,
        skin=np.concatenate([facets.reshape(-1, 3) for facets in skin]),
        images=images,
        origin=origin,
    )


def _visible_facets(pieces: PiecewiseField, images: Array, origin: Array, max_cracks: int) -> tuple[Array, Array]:
    """Return the facets on the boundary and on the largest velocity jumps, each as its cell and opposite vertex.

    `images` (image, 3, 3) act about `origin`. A facet on a mirror plane is an inner facet of the whole body.
    """
    count, corners = pieces.corners.shape[1], pieces.corners - origin
    tolerance = _POSITION_TOLERANCE * np.abs(corners).max()
    centroids = ((corners.sum(axis=1, keepdims=True) - corners) / (count - 1)).reshape(-1, 3)
    velocities = np.zeros_like(centroids)
    if pieces.values.ndim == 3:
        velocities = pieces.values[:, bernstein.face_nodes(count - 1, pieces.degree)].mean(axis=2).reshape(-1, 3)

    # Match the facets by their centroids. A facet of two cells is an inner one, and may carry a velocity jump.
    _, facet_numbers, cell_counts = np.unique(
        np.rint(centroids / tolerance), axis=0, return_inverse=True, return_counts=True
    )
    facet_numbers = facet_numbers.ravel()
    sums = np.zeros((len(cell_counts), 3))
    np.add.at(sums, facet_numbers, velocities)
    inner = cell_counts[facet_numbers] == 2
    jumps = np.linalg.norm(2 * velocities - sums[facet_numbers], axis=1)
    for image in images[np.linalg.det(images) < 0]:
        on_mirror = np.abs(centroids @ image.T - centroids).max(axis=1) < tolerance
        jumps[on_mirror] = np.linalg.norm(velocities @ image.T - velocities, axis=1)[on_mirror]
        inner |= on_mirror

    cracks = np.flatnonzero(inner & (jumps > _VISIBLE_JUMP))
    widest = cracks[np.argsort(-jumps[cracks], kind="stable")[:max_cracks]]
    return np.divmod(np.concatenate([np.flatnonzero(~inner), widest]), count)


def subdivide_simplex(dimension: int, order: int) -> Array:
    """Split a simplex into `order**dimension` equal ones, by Kuhn's triangulation. A field is drawn linear on each.

    The result is (simplex, corner), in the node numbers of `bernstein.lattice`.
    """
    partial_sums = np.cumsum(bernstein.exponents(dimension, order), axis=1)[:, :-1]
    numbers = {tuple(node): number for number, node in enumerate(partial_sums)}
    simplices = []
    for start, steps in itertools.product(partial_sums, itertools.permutations(np.eye(dimension, dtype=int))):
        path = [tuple(node) for node in np.cumsum([start, *steps], axis=0)]
        if all(node in numbers for node in path):
            simplices.append([numbers[node] for node in path])
    return np.array(simplices)


def _subdivide_facets(dimension: int, order: int) -> Array:
    """Return the facets of `subdivide_simplex` on the facet opposite each vertex, as (vertex, facet, corner)."""
    simplices = subdivide_simplex(dimension, order)
    facets = np.concatenate([np.delete(simplices, corner, axis=1) for corner in range(dimension + 1)])
    return np.array([facets[(powers[facets] == 0).all(axis=1)] for powers in bernstein.exponents(dimension, order).T])
