"""Check a field of struts against a problem, and compute the force that it carries.

Proof. The struts are parallel, and they start on plates that do not overlap, so they do not meet. The block is convex,
so a strut lies in it if both its ends do. The stress in a vertical strut may vary in plan: it follows the pressure of a
flexible plate, and it is zero in a duct. If the force on a rigid plate does not act at the centre of the duct, the
mirror image of the duct about the force is also left unstressed. This keeps the resultant at the force. A strut's
traction on a contact is parallel to the force, so every contact that holds the force against sliding also takes it.
"""

import math

import numpy as np

from fcloc.core.arrays import Array
from fcloc.core.checking.shapes import protrusion
from fcloc.core.checking.stability import require_no_sliding
from fcloc.core.checking.verdict import POSITION_TOLERANCE, Checks, Verdict, amplification_factor
from fcloc.core.choices import Side
from fcloc.core.criteria.dispatch import gauge
from fcloc.core.errors import CheckError
from fcloc.core.problem.problem import PlateLoad, Problem
from fcloc.core.problem.shape import Point, Shape
from fcloc.stressfields.discontinuous.stress_fields import StrutField

_CORNERS = np.array([(-1.0, -1.0), (1.0, -1.0), (1.0, 1.0), (-1.0, 1.0)])
_LEAST_AREA = 1e-6  # the smallest strut, as a share of the plate's area; a smaller one is lost in rounding


def check_struts(problem: Problem, field: StrutField) -> Verdict:
    """Return the lower bound that the struts prove, or the reason why they are refused."""
    if len(field.heads) != len(problem.plates) or not (field.heads > 0).all():
        return Verdict(None, reason="a plate has no strut that lands on the base")
    try:
        require_no_sliding(problem)
    except CheckError as error:
        return Verdict(None, reason=str(error))
    if problem.is_inclined and problem.holes:
        return Verdict(None, reason="an inclined strut would cross the duct")
    overhang, stress = 0.0, 0.0
    for plate, head in zip(problem.plates, field.heads, strict=True):
        overhang = max(overhang, strut_overhang(problem, plate, head))
        # A flexible plate's strut cannot be made narrower, and without tension any overhang at all carries nothing.
        if plate.flexible and not overhang <= POSITION_TOLERANCE * problem.size:
            return Verdict(None, reason="a flexible plate overhangs the support")
        # Count only the part that certainly fits, because around a duct a thin rim can be most of the area.
        fitting = head - overhang - POSITION_TOLERANCE * problem.size
        stress = max(stress, _largest_stress(problem, plate, fitting))
    load = 1 / (stress * gauge(problem.material.record, 0.0, 0.0, -1.0) * problem.loaded_area)
    allowance = amplification_factor(problem.size, field.heads.min(), 0.0) * (
        overhang / problem.size + POSITION_TOLERANCE
    )
    return Checks(
        Side.LOWER, np.array([load]), {"geometry": np.array([overhang / problem.size])}, allowance[None]
    ).verdict()


def strut_overhang(problem: Problem, plate: PlateLoad, head: Array) -> float:
    """Return how far a strut extends outside its plate, or its foot outside the block or the support."""
    top = plate.shape.centre if plate.flexible else plate.point
    halves = half_sizes(plate.shape) if plate.flexible else head
    foot = top[0] + problem.height * plate.inclination[0], top[1] + problem.height * plate.inclination[1]

    def beyond(centre: Point, shape: Shape) -> float:
        if plate.shape.round:
            return float(protrusion(np.array([centre]), shape) + halves[0])
        return float(protrusion(centre + _CORNERS * halves, shape))

    return max(beyond(top, plate.shape), beyond(foot, problem.block), beyond(foot, problem.base.shape), 0.0)


def half_sizes(shape: Shape) -> Array:
    """Return half the length and half the width of a shape. An infinite strip has unit width."""
    return np.nan_to_num(shape.sizes, posinf=1.0) / 2


def _largest_stress(problem: Problem, plate: PlateLoad, head: Array) -> float:
    """Return the largest compressive stress in one strut, for a total vertical force of 1."""
    if plate.flexible:
        return problem.peak_pressure(plate)
    area = math.pi * head[0] ** 2 if plate.shape.round else 4 * head[0] * (0.5 if problem.state.plane else head[1])
    for hole in problem.holes_of(plate):
        area -= hole.area * (1 if math.dist(plate.point, hole.centre) < POSITION_TOLERANCE else 2)
    if area < _LEAST_AREA * plate.shape.area:
        return math.inf
    return float(plate.share / area * (1 + plate.inclination[0] ** 2 + plate.inclination[1] ** 2))
