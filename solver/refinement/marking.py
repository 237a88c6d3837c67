"""Which edges to halve."""

import numpy as np

from fcloc.core.arrays import Array
from fcloc.core.conic.attempt import Attempt
from fcloc.core.mesh.body import Body
from fcloc.core.mesh.simplices import Mesh, vertex_pairs
from fcloc.mechanisms.elements.mechanism import MeshMechanism
from fcloc.solver.refinement.local_gap import local_gaps
from fcloc.stressfields.elements.field import MeshField

# The local gap is blind where the field fails away from the mechanism. The lower side's own duals are not.
_OWN_SHARE, _OWN_SHARE_IN_A_STALL = 0.4, 1.0


def shared_scores(body: Body, lower: Attempt[MeshField], upper: Attempt[MeshMechanism], stalled: bool) -> Array:
    """For one mesh that carries both a field and a mechanism."""
    errors = _shares(local_gaps(body, lower.evidence, upper.evidence))
    errors += (_OWN_SHARE_IN_A_STALL if stalled else _OWN_SHARE) * _shares(lower.errors)
    return _edge_scores(body.mesh, errors, lower, upper)


def own_scores(mesh: Mesh, attempt: Attempt[object]) -> Array:
    """For a mesh with one side alone. Large cells get a little too, in case that side has failed."""
    return _edge_scores(mesh, _shares(attempt.errors) + 0.01 * _shares(mesh.volumes), attempt)


def _shares(values: Array) -> Array:
    positive = np.maximum(np.nan_to_num(values, posinf=0), 0) + 1e-300
    return np.asarray(positive / positive.sum())


def _relative(values: Array) -> Array:
    """Values (cell, edge) over their cell's largest."""
    values = np.nan_to_num(values, posinf=0) + 1e-9
    return np.asarray(values / values.max(axis=1, keepdims=True))


def _edge_scores(mesh: Mesh, errors: Array, *attempts: Attempt[object]) -> Array:
    """A cell lays its error on its long edges along which the solution changes. An edge costs its cells."""
    edges = mesh.edges[1]  # (cell, edge)
    starts, ends = vertex_pairs(mesh.dimension).T
    changes = np.full(edges.shape, 0.1)
    for attempt in attempts:
        differences = attempt.vertex_values[:, starts] - attempt.vertex_values[:, ends]  # (cell, edge, component)
        changes += _relative(np.abs(differences).sum(axis=2))
    weights = (_relative(mesh.edge_lengths[edges]) * changes) ** 3
    blame = errors[:, None] * weights / weights.sum(axis=1, keepdims=True)
    cells_of_edge = np.bincount(edges.ravel())
    return np.bincount(edges.ravel(), blame.ravel()) / cells_of_edge
