"""A slice of a three-dimensional problem: a wall under the plates, in plane stress, with no stress beside it.

Its field is extruded into tetrahedra and checked like any other. So nothing here needs to be trusted.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from fcloc.core.choices import State
from fcloc.core.problem.problem import Problem
from fcloc.core.problem.shape import Shape

_SWAP = np.array([[0.0, 1.0], [1.0, 0.0]])
# A zone narrows the slice to its width if that leaves at least this share.
_LEAST_WIDTH = 0.85


@dataclass(frozen=True)
class Across:
    """The extent of a slice across its plane: along y, or along x if it `is_turned`."""

    low: float
    high: float
    is_turned: bool


def widest_slice(problem: Problem) -> tuple[Problem, Across] | None:
    """Return the plane problem of a slice and its place, if one fits. It lies along the longer side where it can."""
    if problem.state is not State.SOLID or problem.holes or problem.block.round:
        return None
    if any(shape.round for shape in (problem.base.shape, *(plate.shape for plate in problem.plates))):
        return None
    length, width = problem.block.sizes
    return _slice(problem, length < width) or _slice(problem, length >= width)


def _slice(problem: Problem, is_turned: bool) -> tuple[Problem, Across] | None:
    turned = problem.mapped(_SWAP) if is_turned else problem
    middle = turned.plates[0].point[1]
    if any(plate.inclination[1] or plate.point[1] != middle for plate in turned.plates):
        return None

    def half_width(shape: Shape) -> float:
        return min(middle - shape.low[1], shape.high[1] - middle)

    half = min(map(half_width, (turned.block, turned.base.shape, *(plate.shape for plate in turned.plates))))
    zones = [zone for zone in turned.zones if not zone.shape.round]
    flexible = [plate for plate in turned.plates if plate.flexible]
    if not flexible:
        half = min([half, *(width for zone in zones if (width := half_width(zone.shape)) > _LEAST_WIDTH * half)])
    if half <= 0 or not all(math.isclose(2 * half, plate.shape.sizes[1]) for plate in flexible):
        return None
    plane = replace(
        turned,
        block=_strip(turned.block),
        plates=tuple(replace(one, shape=_strip(one.shape), point=(one.point[0], 0.0)) for one in turned.plates),
        base=replace(turned.base, shape=_strip(turned.base.shape)),
        zones=tuple(replace(zone, shape=_strip(zone.shape)) for zone in zones if half_width(zone.shape) >= half),
        material=replace(turned.material, state=State.PLANE_STRESS),
    )
    return plane, Across(middle - half, middle + half, is_turned)


def _strip(shape: Shape) -> Shape:
    return Shape((shape.low[0], -math.inf), (shape.high[0], math.inf))
