"""Facial reduction for concrete without tensile strength: finds the directions that can carry stress.

Without tension, a free face forces the stress beside it onto the tension cut-off. Equilibrium passes that on, often
through whole regions. The program then has no strictly feasible point, so the interior-point method stalls and its
field cannot be repaired. The cure is to restrict each coefficient to its admissible stress subspace: the 0 to 3
directions in which some admissible field has stress. A subspace is given by its projector, as (cell, node, 3, 3).

Geometry gives most of them (`unstressed`), and a few short solves find the rest.

A wrong subspace can only lose load. It cannot make a false bound, because the checker does not use it.
"""

from dataclasses import replace

import numpy as np

from fcloc.core.arrays import Array
from fcloc.core.conic.program import Backend, Status
from fcloc.core.kernels.clock import Stopwatch
from fcloc.core.mesh.bernstein import restrictions
from fcloc.core.mesh.body import Body
from fcloc.core.mesh.simplices import ParentCells
from fcloc.core.mesh.tensors import tensors_from
from fcloc.stressfields.elements.assembly import assemble
from fcloc.stressfields.elements.unstressed import distinct, reduce_by_geometry

_MOST_PASSES = 6
_TOLERANCE = 2.0  # of each solve. It is loose, since only the residual matters
_RESIDUAL = 1e-11  # of equilibrium. A solve that reaches it has found a field inside the criterion
_LEAST_STRESS = 1e-5  # over fc: a smaller principal stress counts as zero
# A face normal is a candidate for removal if this much of its length lies in the subspace.
_LEAST_SHARE = 0.03
# A candidate is removed if its traction over the largest stress is below the first of these limits that any meets.
_TRACTION_LIMITS = (1e-3, 3e-2)


def find_subspaces(body: Body, degree: int, backend: Backend, deadline: float, watch: Stopwatch) -> Array:
    """Find the admissible stress subspaces of a mesh: first by geometry, and then by solving without an objective.

    The solver then converges to the analytic centre of the admissible fields. A stress that vanishes there vanishes in
    all of them. Each pass removes such directions, until the solver finds a field strictly inside the criterion.
    """
    subspaces = np.tile(np.eye(3), (*body.radii(degree).shape, 1, 1))
    normals = distinct(np.vstack([np.eye(3), body.mesh.normals]))
    for _ in range(_MOST_PASSES):
        with watch.timing("assembly"):
            subspaces = reduce_by_geometry(body, subspaces)
            if subspaces[..., 2, 2].max() < _LEAST_SHARE:
                break
            cells = _near_reduced_cells(body, subspaces)
            static = assemble(body, degree, subspaces, cells)
        centre = backend(replace(static.program, objective=0 * static.program.objective), _TOLERANCE, deadline)
        watch.add(centre.seconds)
        x = np.nan_to_num(centre.x)
        if np.abs(static.program.matrix @ x).max() < _RESIDUAL or centre.status is Status.OUT_OF_TIME:
            break
        stresses = tensors_from(static.field(x).concrete)
        reduced = subspaces.copy()
        of_nodes = _reduce(subspaces[cells].reshape(-1, 3, 3), stresses[cells].reshape(-1, 3, 3), normals)
        reduced[cells] = of_nodes.reshape(-1, *subspaces.shape[1:])
        if (_ranks(reduced) == _ranks(subspaces)).all():
            break
        subspaces = reduced
    return subspaces


def inherit_subspaces(subspaces: Array, parent_cells: ParentCells, degree: int) -> Array:
    """Return the subspaces of a refined mesh from those of its parent.

    A field in the parent's subspaces also lies in these, so the finer program has a strictly feasible point too.
    """
    draws_on = restrictions(degree, parent_cells.weights) > 1e-9  # (cell, node, the parent's node)
    sizes, directions = np.linalg.eigh(np.einsum("cnp,cpij->cnij", draws_on, subspaces[parent_cells.parents]))
    return np.asarray((directions * (sizes > 1e-10)[..., None, :]) @ directions.swapaxes(2, 3))


def _near_reduced_cells(body: Body, subspaces: Array) -> Array:
    """Return the cells that touch one with a reduced subspace. Locking spreads from there, so the rest is left out."""
    mesh = body.mesh
    is_reduced = (_ranks(subspaces) < 3).any(axis=1)
    # On a shear-only base it can also start at the free faces, and in 2D there is little to save.
    if mesh.dimension == 2 or any(body.problem.base.reaction) or not is_reduced.any():
        return np.ones(len(mesh), dtype=bool)
    return np.asarray(np.isin(mesh.cells, mesh.cells[is_reduced]).any(axis=1))


def _ranks(subspaces: Array) -> Array:
    """Return the dimension of each subspace."""
    return np.asarray(np.rint(np.trace(subspaces, axis1=-2, axis2=-1)).astype(int))


def _reduce(subspaces: Array, stresses: Array, normals: Array) -> Array:
    """Remove the directions without stress from each subspace (node, 3, 3).

    A slightly wrong direction would make later passes remove all the others. So the exact normal of some face is
    removed in its place, and doubtful directions wait for a later pass, which shows them more clearly.
    """
    sizes = np.abs(np.linalg.eigvalsh(stresses))  # (node, 3)
    wanted = (sizes > _LEAST_STRESS).sum(axis=1)
    for limit in _TRACTION_LIMITS:
        reduced = subspaces * (wanted > 0)[:, None, None]
        for _ in range(2):
            nodes = np.flatnonzero((_ranks(reduced) > wanted) & (wanted > 0))
            taken, tractions = _least_loaded(reduced[nodes], stresses[nodes], normals)
            taken[tractions > limit * sizes[nodes].max(axis=1)] = 0
            reduced[nodes] -= taken[:, :, None] * taken[:, None, :]
        if (_ranks(reduced) < _ranks(subspaces)).any():
            break
    return np.asarray(reduced)


def _least_loaded(subspaces: Array, stresses: Array, normals: Array) -> tuple[Array, Array]:
    """Return for each node the face normal, projected into its subspace, with the least traction, and that traction."""
    within = normals @ subspaces  # (node, normal, 3)
    lengths = np.linalg.norm(within, axis=2)
    within /= np.maximum(lengths, _LEAST_SHARE)[..., None]
    tractions = np.where(lengths > _LEAST_SHARE, np.linalg.norm(within @ stresses, axis=2), np.inf)
    best = np.arange(len(subspaces)), tractions.argmin(axis=1)
    return within[best], tractions[best]
