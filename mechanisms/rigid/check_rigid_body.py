"""Check that the load moves the whole block as a rigid body with no dissipation, so that the collapse load is 0.

The block is weightless, and its base carries no tension. It tips if the line of the force meets the base on the edge of
the support or beyond it.

The block slides at no cost if it rises by the friction times its slip, or on a shear-only base if it moves at right
angles to the reaction. The load does positive work on that motion if it leans by more than that rise. On a smooth base
any shear is enough. The rise is taken a little too large, to cover the rounding of the inclination.
"""

import numpy as np

from fcloc.core.checking.verdict import PROBLEM_ROUNDING, TINY, Verdict
from fcloc.core.problem.problem import Problem
from fcloc.mechanisms.rigid.velocity_fields import RigidBodyMotion


def check_rigid_body(problem: Problem, mechanism: RigidBodyMotion) -> Verdict:
    """Return an upper bound of 0 if the block slides or tips in the given direction, or else a refusal."""
    length = float(np.linalg.norm(mechanism.direction))
    if not TINY < length < 1 / TINY:
        return Verdict(None, reason="it has no direction")
    direction = mechanism.direction / length
    if mechanism.tips:
        edge = min(problem.block.reach(direction), problem.base.shape.reach(direction))
        tips = problem.resultant_on_base @ direction >= edge
        return Verdict(0.0) if tips else Verdict(None, reason="the block does not tip")
    rise = problem.base.shear_limit * (1 + PROBLEM_ROUNDING)
    leans = [np.subtract(plate.inclination, problem.base.reaction) @ direction for plate in problem.plates]
    power = sum(plate.share * (lean - rise) for plate, lean in zip(problem.plates, leans, strict=True))
    return Verdict(0.0) if power > 0 else Verdict(None, reason="the block does not slide")
