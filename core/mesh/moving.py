"""Moves an adapted mesh onto a similar domain, so that a neighbouring case need not adapt a mesh from the start.

A point that lies on a plane of the old domain (a face of the block, the edge of a contact, a face of a zone or a duct)
must end on the same plane of the new one. In all other respects the displacement u solves div(k grad u) = 0. The
stiffness k is larger in small cells, so the fans at the contacts move almost rigidly and keep their angles.

The points also take a small step along the gradient of the bound, smoothed by the same operator. Along a chain of
cases these steps add up, so the mesh follows the failure mode and improves without more cells.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from fcloc.core.arrays import Array, Sparse
from fcloc.core.mesh.body import Body
from fcloc.core.mesh.domain import Domain
from fcloc.core.mesh.prism import Prism
from fcloc.core.mesh.simplices import Mesh, shape_quality

_TOLERANCE = 1e-9  # a point this near to a plane lies on it, in plate sizes
_STIFFENING = 0.8  # k is the cell's volume to minus this power
_LEAST_QUALITY = 0.2  # every cell must keep this share of its shape quality on the new domain
# A step along the gradient strains nine in ten cells by no more than this, and adds this share of the last step.
_STEP_STRAIN, _MOMENTUM = 0.1, 0.6
# The step is shortened where a cell would keep less than this share of its quality, or become a worse sliver than this.
_STEP_QUALITY, _SLIVER = 0.6, 0.005


@dataclass(frozen=True)
class MovedBody:
    """A moved mesh, and the step (point, 3) that its points took along the gradient."""

    body: Body
    step: Array | None


def move_body(
    body: Body, domain: Domain, gradient: Array | None = None, last_step: Array | None = None
) -> MovedBody | None:
    """Move the body's mesh onto the domain. Return None if the two domains differ in kind, or a cell would distort.

    `gradient` (point, 3) is the direction in which the bound improves. Without it, an equal domain keeps the very same
    array of points.
    """
    has_base = body.domain.reaches_base and domain.reaches_base
    old, new, mesh = body.domain.prisms(has_base), domain.prisms(has_base), body.mesh
    if (body.domain.symmetry, body.domain.sides, len(old)) != (domain.symmetry, domain.sides, len(new)):
        return None
    normals, shifts, on_plane = _plane_constraints(body, old, new)
    if not np.isfinite(shifts).all():
        return None
    if not shifts.any() and gradient is None:
        return MovedBody(Body(domain, Mesh(mesh.points, mesh.cells)), None)
    constraints = on_plane[..., None] * normals  # (point, plane, 3)
    wanted = (on_plane * shifts)[..., None]  # (point, plane, 1)
    inverses = np.linalg.pinv(constraints, 1e-9)  # (point, 3, plane)
    prescribed = (inverses @ wanted)[..., 0]  # (point, 3)
    if np.abs(constraints @ prescribed[..., None] - wanted).max() > 1e-12 * domain.problem.size:
        return None  # two planes that coincided have moved apart
    free = np.eye(3) - inverses @ constraints  # (point, 3, 3): projectors onto the unconstrained directions
    stiffness = _stiffness(mesh)
    respond = _response_to_forces(stiffness, free)
    moved = Mesh(mesh.points + prescribed - respond(stiffness @ prescribed.ravel()), mesh.cells)
    if not (shape_quality(moved.corners) / shape_quality(mesh.corners)).min() > _LEAST_QUALITY:
        return None
    step = np.zeros_like(mesh.points)
    if gradient is not None:
        step = _limit_step(
            moved, respond(gradient.ravel()), 0 if last_step is None else (free @ last_step[..., None])[..., 0]
        )
    points = moved.points + step
    points[(mesh.points == 0) & (np.abs(points) < 1e-13)] = 0  # the checkers need an exact axis and x-z plane
    return MovedBody(Body(domain, Mesh(points, mesh.cells)), step)


def _plane_constraints(body: Body, old: list[Prism], new: list[Prism]) -> tuple[Array, Array, Array]:
    """Return the planes' normals (plane, 3), how far each plane moves, and which points (point, plane) lie on each."""
    points = body.mesh.points
    fixed = np.pad(body.domain.symmetry.mirrors, ((0, 0), (0, 1)))
    if body.mesh.dimension == 2:
        fixed = np.vstack([fixed, (0.0, 1.0, 0.0)])
    normals, shifts, on_plane = [fixed], [np.zeros(len(fixed))], [np.abs(points @ fixed.T) < _TOLERANCE]
    for before, after in zip(old, new, strict=True):
        on_face = before.on_faces(points, _TOLERANCE)  # (point, plane)
        used = on_face.any(axis=0)
        normals.append(before.planes[0][used])
        shifts.append(after.planes[1][used] - before.planes[1][used])
        on_plane.append(on_face[:, used])
    return np.vstack(normals), np.concatenate(shifts), np.hstack(on_plane)


def _stiffness(mesh: Mesh) -> Sparse:
    """Return the matrix of div(k grad u) for the three coordinates of each point."""
    weights = mesh.volumes ** (1 - _STIFFENING)
    in_cells = np.einsum("c,cik,cjk->cij", weights, mesh.gradients, mesh.gradients)  # (cell, vertex, vertex)
    rows, columns = np.broadcast_arrays(mesh.cells[:, :, None], mesh.cells[:, None, :])
    laplacian = sparse.coo_array((in_cells.ravel(), (rows.ravel(), columns.ravel())), shape=(len(mesh.points),) * 2)
    return sparse.kron(laplacian, np.eye(3), format="csr")


def _response_to_forces(stiffness: Sparse, free: Array) -> Callable[[Array], Array]:
    """Return the map from forces (3·point,) to displacements (point, 3), which lie in the free directions."""
    sizes, directions = np.linalg.eigh(free)
    points, numbers = np.nonzero(sizes > 0.5)  # each unknown moves one point along one of its free directions
    if not len(points):
        return lambda forces: np.zeros((len(free), 3))
    coordinates = 3 * points[:, None] + np.arange(3)  # (unknown, 3)
    entries = directions[points, :, numbers].ravel(), coordinates.ravel(), 3 * np.arange(len(points) + 1)
    basis = sparse.csc_array(entries, shape=(3 * len(free), len(points)))
    factor = splu(sparse.csc_array(basis.T @ stiffness @ basis))
    return lambda forces: np.asarray(basis @ factor.solve(basis.T @ forces)).reshape(-1, 3)


def _limit_step(mesh: Mesh, direction: Array, last_step: Array | int) -> Array:
    """Return a step (point, 3) along the direction that strains the cells a little, and spoils none."""
    strains = np.linalg.norm(np.einsum("cvi,cvk->cik", direction[mesh.cells], mesh.gradients), axis=(1, 2))
    usual_strain, quality = np.quantile(strains, 0.9), shape_quality(mesh.corners)
    if usual_strain > 0:
        step = direction * (_STEP_STRAIN / usual_strain) + _MOMENTUM * last_step
        least_ratios = np.clip(_SLIVER / np.abs(quality), _STEP_QUALITY, 0.95)  # (cell,)
        for _ in range(20):
            is_spoiled = ~(shape_quality((mesh.points + step)[mesh.cells]) / quality > least_ratios)
            if not is_spoiled.any():
                return np.asarray(step)
            step[np.unique(mesh.cells[is_spoiled])] /= 2
    return np.zeros_like(direction)
