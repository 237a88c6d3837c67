"""How close the load is to sliding or tipping the block or a plate. No strength of the concrete resists that.

A stress field may violate equilibrium by a small residual. That is harmless only if a small change of the loading
causes an equally small change of the collapse load. This fails in two situations:

- A force that leans by more than a contact's friction slides it, so the collapse load drops to zero. On a smooth
  contact any shear does that, however small. If the friction μ exceeds the inclination by δ, the contact can slip by 1
  and open by μ while the load moves by only δ. So a residual force can move (1 + μ)/δ times as fast as the load.
- A force at a distance d from the edge of its contact causes collapse by rotation about that edge. In that rotation, a
  residual force at a distance L moves L/d times as fast as the load.

A shear-only base balances a force that is exactly parallel to its reaction, as a smooth base does a vertical one.
"""

import math
from collections.abc import Iterator

import numpy as np

from fcloc.core.checking.cells import require
from fcloc.core.checking.shapes import protrusion
from fcloc.core.checking.verdict import PROBLEM_ROUNDING
from fcloc.core.problem.problem import Problem
from fcloc.core.problem.shape import Point, Shape


def require_stable(problem: Problem) -> None:
    """Raise CheckError if the collapse load is zero by statics alone. No tolerance works in a field's favour."""
    require_no_sliding(problem)
    require(edge_distance(problem) > 0, "the force tips the block or a plate, so the collapse load is 0")


def require_no_sliding(problem: Problem) -> None:
    """Raise CheckError unless every contact certainly holds the force, despite the rounding of its inclination."""
    base = problem.base
    for plate in problem.plates:
        is_held = plate.rough or not any(plate.inclination)
        require(is_held, "the inclined force slides the smooth plate, so the collapse load is 0")
        is_held = base.rough or plate.inclination == base.reaction
        require(is_held, "the inclined force slides the block on its smooth base, so the collapse load is 0")
    for inclination, friction, _ in _contacts_with_friction(problem):
        require(
            inclination * (1 + PROBLEM_ROUNDING) < friction,
            "the force's inclination is not below the friction, so it slides a contact or is on the point of doing so",
        )


def sliding_amplification(problem: Problem) -> float:
    """Return how many times faster than the load the concrete can move when a contact with friction slides."""
    contacts = _contacts_with_friction(problem)
    return max(((1 + limit) / (limit - inclination) / share for inclination, limit, share in contacts), default=0.0)


def _contacts_with_friction(problem: Problem) -> Iterator[tuple[float, float, float]]:
    """For each inclined force on a contact with friction, yield its inclination, the friction and the contact's share.

    Under a vertical force the collapse load is continuous in the friction, down to that of a smooth contact.
    """
    for plate in problem.plates:
        for contact, share in ((plate, plate.share), (problem.base, 1.0)):
            if any(plate.inclination) and 0 < contact.shear_limit < math.inf:
                yield math.hypot(*plate.inclination), contact.shear_limit, share


def rotation_amplification(problem: Problem, load: float) -> float:
    """Return how many times faster than the load the concrete can move in a rotation about an edge.

    `load` is f_c,loc over fc. A load far below fc shows that only a small part of a contact carries pressure. The term
    with `load` therefore covers the edges that `edge_distance` does not measure, such as the edge of a duct that cuts a
    corner of the support.
    """
    distance = edge_distance(problem)
    is_near = distance < problem.least_size / 4  # otherwise the ordinary amplification factor covers it
    return max(2 * problem.size / distance if is_near else 0.0, problem.size / problem.least_size / load)


def edge_distance(problem: Problem) -> float:
    """Return the least distance from a force to its rigid plate's edge, or from the resultant to the base's edge.

    A plate's distance is multiplied by its share of the force, because residuals are measured against the total force.
    """
    x, y = problem.resultant_on_base
    on_base = [_distance_inside((x, y), shape) for shape in (problem.block, problem.base.shape)]
    rigid = [plate for plate in problem.plates if not plate.flexible]
    return min(*on_base, *(plate.share * _distance_inside(plate.point, plate.shape) for plate in rigid))


def _distance_inside(point: Point, shape: Shape) -> float:
    return -float(protrusion(np.array([point]), shape))
