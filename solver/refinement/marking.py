"""Which edges to halve."""

import numpy as np

from fcloc.core.arrays import Array
from fcloc.core.attempt import Attempt
from fcloc.core.mesh.bernstein import exponents
from fcloc.core.mesh.body import Body
from fcloc.core.mesh.simplices import Mesh, vertex_pairs
from fcloc.solver.refinement.local_gap import local_gaps

# The local gap is blind where the field fails away from the mechanism. The lower side's own duals are not.
_OWN_SHARE, _OWN_SHARE_IN_A_STALL = 0.4, 1.0


def shared_scores(body: Body, lower: Attempt, upper: Attempt, stalled: bool) -> Array:
    """For one mesh that carries both a field and a mechanism."""
    in_cells, on_faces = local_gaps(body, lower.evidence, upper.evidence)
    errors = _shares(in_cells + body.share_among_cells(on_faces))
    errors += (_OWN_SHARE_IN_A_STALL if stalled else _OWN_SHARE) * _shares(lower.errors)
    return _edge_scores(body.mesh, errors, lower, upper)


def own_scores(mesh: Mesh, attempt: Attempt) -> Array:
    """For a mesh with one side alone. Large cells get a little too, in case that side has failed."""
    return _edge_scores(mesh, _shares(attempt.errors) + 0.01 * _shares(mesh.volumes), attempt)


def _shares(values: Array) -> Array:
    positive = np.maximum(np.nan_to_num(values, posinf=0), 0) + 1e-300
    return positive / positive.sum()


def _edge_scores(mesh: Mesh, errors: Array, *attempts: Attempt) -> Array:
    """A cell lays its error on its long edges along which the solution changes. An edge costs its cells."""
    pairs, edges = vertex_pairs(mesh.dimension), mesh.edges[1]

    def relative(values: Array) -> Array:
        values = np.nan_to_num(values, posinf=0) + 1e-9
        return values / values.max(axis=1, keepdims=True)

    changes = np.full(edges.shape, 0.1)
    for attempt in attempts:
        evidence = attempt.evidence
        values = evidence.velocity if hasattr(evidence, "velocity") else evidence.total
        at_vertices = values[:, exponents(mesh.dimension, evidence.degree).argmax(axis=0)]
        changes += relative(np.abs(at_vertices[:, pairs[:, 0]] - at_vertices[:, pairs[:, 1]]).sum(axis=2))
    blame = (relative(mesh.edge_lengths[edges]) * changes) ** 3
    blame *= (errors / blame.sum(axis=1))[:, None]
    return np.bincount(edges.ravel(), blame.ravel()) / np.bincount(edges.ravel())
