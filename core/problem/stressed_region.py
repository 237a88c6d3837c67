"""How far in plan the stress can reach in concrete with no tensile strength.

Take a vertical plane with the normal n, beyond all the plates and all the steel that acts along n. If the base has no
shear there, nothing can push the concrete beyond the plane back along n. So the stress σ_nn on the plane and beyond it
adds up to zero. It is nowhere a tension, so it is zero everywhere, and so is the whole traction σ n.

Every admissible stress field therefore leaves that plane free. The body may be cut there without changing its collapse
load, and a mechanism may treat the cut as a free face.
"""

import math

import numpy as np

from fcloc.core.arrays import Array
from fcloc.core.choices import State
from fcloc.core.problem.problem import Problem


def stressed_reach(problem: Problem, normals: Array) -> Array:
    """Return for each unit vector (normal, 2) the distance from the origin beyond which there is no traction."""
    reach = problem.block.reach(normals)
    if problem.material.cutoff > 0:
        return reach
    held_by = [plate.shape.reach(normals) for plate in problem.plates]
    if problem.base.rough or problem.is_inclined:
        held_by.append(problem.base.shape.reach(normals))
    for zone in problem.zones:
        if problem.state is State.AXISYMMETRIC:  # a cut around the axis stretches the hoops too
            radius = zone.shape.radius if zone.shape.round else math.hypot(*zone.shape.high)
            held_by.append(np.full(len(normals), radius))
        else:
            held_by.append(np.where(np.abs(normals) @ zone.strengths[:2] > 0, zone.shape.reach(normals), -np.inf))
    return np.asarray(np.minimum(reach, np.max(held_by, axis=0)))
