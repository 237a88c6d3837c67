"""Without tensile strength, the directions in which a field can carry any stress at all.

A free face forces the stress beside it onto the cut-off, and equilibrium passes that on, often through whole regions.
The program then has no interior: its solver crawls, and what it finds cannot be repaired. So each coefficient is held
to a range, which is a space of 0 to 3 directions. Ranges are given by their projectors, as (cell, node, 3, 3).
A wrong range only loses load, as the checker knows nothing of them.
"""

from dataclasses import replace

import numpy as np

from fcloc.core.arrays import Array
from fcloc.core.conic.program import Backend, Status
from fcloc.core.conic.stopwatch import Stopwatch
from fcloc.core.mesh.bernstein import restrictions
from fcloc.core.mesh.body import Body
from fcloc.core.mesh.simplices import Descent
from fcloc.core.mesh.tensors import tensors_from
from fcloc.stressfields.elements.assembly import assemble

_MOST_PASSES = 12
_TOLERANCE, _LEAST_STRESS = 1e-8, 1e-5
# A normal is a candidate if this much of it lies in the range.
_LEAST_SHARE = 0.03
_DOUBTS = (1e-3, 3e-2, 1.0)  # its traction over the largest stress


def find_ranges(body: Body, degree: int, backend: Backend, deadline: float, watch: Stopwatch) -> Array:
    """With no load to raise, the solver goes to the middle of all safe fields. What vanishes there does so in all."""
    ranges = np.tile(np.eye(3), (*body.radii(degree).shape, 1, 1))
    normals = _distinct(np.vstack([np.eye(3), body.mesh.normals]))
    for _ in range(_MOST_PASSES):
        with watch.timing("assembly"):
            static = assemble(body, degree, ranges)
        centre = backend(replace(static.program, objective=0 * static.program.objective), _TOLERANCE, deadline)
        watch.add(centre.seconds)
        stresses = tensors_from(static.field(np.nan_to_num(centre.x)).concrete)
        narrower = _narrowed(ranges.reshape(-1, 3, 3), stresses.reshape(-1, 3, 3), normals).reshape(ranges.shape)
        is_settled, bears_nothing = (_ranks(narrower) == _ranks(ranges)).all(), narrower[..., 2, 2].max() < 0.5
        if is_settled or bears_nothing or centre.status is Status.OUT_OF_TIME:
            break
        ranges = narrower
    return ranges


def inherited_ranges(ranges: Array, descent: Descent, degree: int) -> Array:
    """A field inside the coarser mesh's ranges lies inside these, so the finer program has an interior too."""
    draws_on = restrictions(degree, descent.weights) > 1e-9  # (cell, node, the parent's node)
    sizes, directions = np.linalg.eigh(np.einsum("cnp,cpij->cnij", draws_on, ranges[descent.parents]))
    return np.asarray((directions * (sizes > 1e-10)[..., None, :]) @ directions.swapaxes(2, 3))


def _ranks(ranges: Array) -> Array:
    return np.asarray(np.rint(np.trace(ranges, axis1=-2, axis2=-1)).astype(int))


def _distinct(normals: Array) -> Array:
    signs = np.sign(normals @ (1.0, np.e, np.pi))
    return normals[np.unique(np.round(normals * signs[:, None], 10), axis=0, return_index=True)[1]]


def _narrowed(ranges: Array, stresses: Array, normals: Array) -> Array:
    """Takes out directions with no stress. One that is slightly wrong would take all others with it in the end.

    So a face's normal stands for each, and the doubtful ones wait for a later pass, which will show them better.
    """
    sizes = np.abs(np.linalg.eigvalsh(stresses))  # (node, 3)
    wanted = (sizes > _LEAST_STRESS).sum(axis=1)
    for limit in _DOUBTS:
        narrower = ranges * (wanted > 0)[:, None, None]
        for _ in range(2):
            nodes = np.flatnonzero((_ranks(narrower) > wanted) & (wanted > 0))
            taken, tractions = _least_loaded(narrower[nodes], stresses[nodes], normals)
            taken[tractions > limit * sizes[nodes].max(axis=1)] = 0
            narrower[nodes] -= taken[:, :, None] * taken[:, None, :]
        if (_ranks(narrower) < _ranks(ranges)).any():
            break
    return np.asarray(narrower)


def _least_loaded(ranges: Array, stresses: Array, normals: Array) -> tuple[Array, Array]:
    """For each node, the normal's part in its range that has the least traction, and that traction."""
    within = normals @ ranges  # (node, normal, 3)
    lengths = np.linalg.norm(within, axis=2)
    within /= np.maximum(lengths, _LEAST_SHARE)[..., None]
    tractions = np.where(lengths > _LEAST_SHARE, np.linalg.norm(within @ stresses, axis=2), np.inf)
    best = np.arange(len(ranges)), tractions.argmin(axis=1)
    return within[best], tractions[best]
