"""Chooses the subdomain of a large member that each bound needs, from where its solutions dissipate."""

import math
from dataclasses import replace

import numpy as np

from fcloc.core.choices import Side, State
from fcloc.core.conic.mesh_result import ErrorIndicators
from fcloc.core.mesh.body import Body
from fcloc.core.mesh.domain import Domain, Reach, block_margins, build_domain, loaded_bounds
from fcloc.core.problem.problem import Base, Problem

# In plate sizes. A mechanism starts on the whole member, because a subdomain would hide a split of that member.
_FIRST_MARGINS = {Side.LOWER: 12.0, Side.UPPER: math.inf}
_DEPTH_OVER_MARGIN = 2.0  # of a mechanism's subdomain
# A subdomain needs this many times the extent of a local failure. A stress field must also anchor its ties.
_EXTENT_FACTORS = {Side.LOWER: 2.5, Side.UPPER: 1.3}
# Fixing the bottom of a mechanism raises its load by about a seventh of the relative motion there. So the bottom counts
# as at rest if that motion is below this many times the target gap, and below this limit.
_AT_REST, _MOST_AT_REST = 1.5, 0.15
_DECAY = 4  # that motion falls about as this power of the height
JUST_ABOVE_BASE = 0.999  # of the height: a subdomain that ends here does not use the base
_NEAR_REST = 0.45  # below this motion, the base no longer raises or lowers the best stress field
_NEARLY_ALL = 0.98  # the share of the dissipation that lies within a failure's extent
# With little tension a stress field in 3D spreads less. Its margin is the larger of these plate sizes and heights.
_LEAST_SPREAD, _SPREAD = 2.0, 0.7


def first_margin(problem: Problem, side: Side) -> float:
    """Return how far a bound's first subdomain reaches beyond the plates."""
    sizes = [size for plate in problem.plates for size in plate.shape.sizes if math.isfinite(size)]
    size = float(np.exp(np.log(sizes).mean()))
    margin = _FIRST_MARGINS[side] * size
    if side is Side.LOWER and problem.state is State.SOLID and problem.material.has_little_tension:
        return min(margin, max(_LEAST_SPREAD * size, _SPREAD * problem.height))
    return margin


def domain_with_margin(
    problem: Problem, side: Side, margin: float, circle_sides: int, *, within_steel: bool = False
) -> Domain:
    """Build the domain whose subdomain reaches that far beyond the plates."""
    return build_domain(problem, side, circle_sides, Reach(margin, _DEPTH_OVER_MARGIN * margin, within_steel))


def depth_of_failure(problem: Problem, earlier: Body, indicators: ErrorIndicators, target: float) -> float:
    """Return the depth below which the concrete stays at rest, as a neighbouring case's mechanism shows it.

    It is infinite if the mechanism does not show that. Fields that end at this depth serve all taller blocks too.
    """
    old, depth = earlier.problem, earlier.domain.subdomain.bottom
    if problem.base.shape != Base(False).shape or problem.is_inclined:
        return math.inf  # the edge of a support, or the shear, matters down to the base
    if old.without_height == problem.without_height:
        limit = min(_AT_REST * target, _MOST_AT_REST)
        is_at_rest = not earlier.domain.reaches_base or indicators.motion_at_bottom < limit
        if is_at_rest or depth >= problem.height:
            return depth if depth < problem.height else math.inf
        expected_motion = indicators.motion_at_bottom * (depth / problem.height) ** _DECAY
        return JUST_ABOVE_BASE * problem.height if expected_motion < limit else math.inf
    return math.inf if earlier.domain.reaches_base else depth * problem.height / old.height


def is_near_rest(problem: Problem, earlier: Body, indicators: ErrorIndicators) -> bool:
    """Return whether the mechanism of a shorter block hardly moves at a smooth base.

    A stress field then loses little by ending just above the base, and it serves all taller blocks too.
    """
    is_shorter = earlier.problem.height < problem.height and earlier.problem.without_height == problem.without_height
    is_plain = problem.base == Base(False) and not problem.is_inclined
    return is_shorter and is_plain and indicators.motion_at_bottom < _NEAR_REST


def cut_off(domain: Domain, depth: float) -> Domain:
    """Return the domain without what lies below that depth."""
    return replace(domain, subdomain=replace(domain.subdomain, bottom=min(depth, domain.subdomain.bottom)))


def power_at_sides(body: Body, indicators: ErrorIndicators) -> float:
    """Return the share of the dissipation that lies where the subdomain cuts the concrete.

    Each cell counts by the share of its corners that lie there. The columns under a cage are no cut.
    """
    subdomain = body.domain.subdomain
    is_cut_below = not body.domain.reaches_base and all(zone.bottom != subdomain.bottom for zone in body.problem.zones)
    cut = np.append(body.domain.cut_sides, [False, is_cut_below])
    at_sides = (subdomain.excess(body.mesh.corners)[..., cut] > -1e-9).any(axis=2).mean(axis=1)
    return float(indicators.power @ at_sides / (indicators.power.sum() + 1e-300))


def failure_extent(body: Body, indicators: ErrorIndicators) -> float:
    """Return how far from the plates a mechanism dissipates. Infinite where whole parts of the member may be moving."""
    problem, middles = body.problem, body.mesh.corners.mean(axis=1)
    beyond = middles[:, :2, None] * (-1, 1) - loaded_bounds(problem, Side.UPPER)  # (cell, axis, low or high)
    distances = np.maximum(beyond.max(axis=(1, 2)), middles[:, 2])
    extent = float(np.quantile(distances, _NEARLY_ALL, weights=indicators.power + 1e-300, method="inverted_cdf"))
    # Without tensile strength a crack costs nothing, so it does not show.
    return math.inf if extent > problem.height / 2 or problem.material.has_little_tension else extent


def symmetric_margin(problem: Problem, side: Side, margin: float, extent: float) -> float:
    """Return a smaller margin that still holds a failure of that extent, if it gives more symmetry, or else `margin`.

    A smaller subdomain with the same symmetry gains little, because the cells far from the plates are few.
    """
    to_faces = block_margins(problem, side).ravel()
    candidates = [0.999 * float(face) for face in to_faces if _EXTENT_FACTORS[side] * extent < face < margin]

    def merit(candidate: float) -> tuple[int, float]:
        return len(domain_with_margin(problem, side, candidate, 8).symmetry.images), candidate

    return max([margin, *candidates], key=merit)
