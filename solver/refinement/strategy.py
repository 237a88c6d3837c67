"""The tuned choices of the refinement: first meshes, polynomial degree, solver tolerance and growth of the mesh."""

import math
from dataclasses import replace

import numpy as np

from fcloc.core.choices import Side, State
from fcloc.core.mesh.body import Body
from fcloc.core.mesh.domain import Domain
from fcloc.core.mesh.fan import Fan
from fcloc.core.mesh.first_mesh import first_body
from fcloc.core.problem.problem import Problem

# The first mesh in 2D.
_FAN_2D = Fan(inner_angle=12, outer_angle=15, first_ring=0.3, ring_ratio=2)
# In 3D it is the first of these that has few enough tetrahedra.
_FANS_3D: tuple[Fan, ...] = (
    Fan(inner_angle=18, outer_angle=25, first_ring=0.5, ring_ratio=2.5, halved=True),
    Fan(inner_angle=22, outer_angle=35, first_ring=0.5, ring_ratio=2.5, halved=True),
    Fan(inner_angle=22, outer_angle=35, first_ring=0.7, ring_ratio=3),
    Fan(inner_angle=22, outer_angle=35, first_ring=1.0, ring_ratio=3.5, stretch=2.5),
    Fan(inner_angle=30, outer_angle=40, first_ring=1.0, ring_ratio=4, stretch=4),
    Fan(inner_angle=50, outer_angle=50, first_ring=1.0, ring_ratio=5, stretch=8),
)
# With little tension, the stressed zone ends on a ray from the plate's edge, and the wedge along that ray is in plane
# stress. So these fans have close rays in plain concrete, and many cells at each corner of the plate.
_NO_TENSION_FAN_2D = Fan(
    inner_angle=12, outer_angle=6, first_ring=math.inf, ring_ratio=2, stretch=math.inf, cover_angle=6
)
_NO_TENSION_FAN_2D_PART = Fan(inner_angle=20, outer_angle=25, first_ring=0.7, ring_ratio=3, cover_angle=8)
_NO_TENSION_FANS_3D: tuple[Fan, ...] = (
    Fan(inner_angle=18, outer_angle=25, first_ring=0.5, ring_ratio=2.5, halved=True, cover_angle=8),
    Fan(inner_angle=22, outer_angle=35, first_ring=0.7, ring_ratio=3, stretch=2.5, halved=True, cover_angle=12),
    Fan(inner_angle=30, outer_angle=40, first_ring=1.0, ring_ratio=4, stretch=4, halved=True, cover_angle=15),
    Fan(inner_angle=50, outer_angle=50, first_ring=1.0, ring_ratio=5, stretch=10, halved=True, cover_angle=20),
    Fan(inner_angle=50, outer_angle=50, first_ring=math.inf, ring_ratio=2, stretch=math.inf, cover_angle=25),
)
# A flexible plate's pressure is limited by the weakest point of its edge. So every side needs its rays at true angles.
_FLEXIBLE_FANS_3D = tuple(replace(fan, stretch=2, cover_angle=12) for fan in _NO_TENSION_FANS_3D[1:4])
# The most cells of a first mesh in 3D, if there is time.
_FIRST_CELLS, _FIRST_CELLS_NO_TENSION = {Side.LOWER: 250, Side.UPPER: 500}, 600
# If the time left is `_AMPLE` times the coarsest mesh's solve, a mesh with `_CHEAP_FAN` times its cells is taken too.
_CHEAP_FAN, _AMPLE = 1.7, 15
# By bound, dimension and degree. The limit of a stress field is memory; that of a mechanism is what `verify` accepts.
MOST_CELLS = {
    Side.LOWER: {(2, 2): 60_000, (2, 3): 30_000, (3, 2): 8000, (3, 3): 3000},
    Side.UPPER: {(2, 2): 55_000, (2, 3): 28_000, (3, 2): 16_000, (3, 3): 5500},
}
# The cells of a mesh over those of the last: with plenty of time, at least, and at most.
_GROWTH, LEAST_GROWTH, _MOST_GROWTH = 2.0, 1.15, 2.6
# Tolerances and thresholds that follow the gap take a wider one as this.
WIDE_GAP = 0.3
# By dimension: the error falls, and the time rises, as the cells to these powers.
CONVERGENCE, _COST = {2: 0.9, 3: 0.55}, {2: 1.3, 3: 1.65}
# In 3D a solve of more than these seconds is mostly factorising, and its time rises by this power. So does
# that of any solve with little tension, whose iterations grow with its size.
_LARGE_SECONDS, _LARGE_COST = 15.0, 2.0
# By bound and dimension: the seconds for each cell on one core, and the count of cells at which that has doubled.
_PACE = {Side.LOWER: {2: (9e-4, 20_000), 3: (1.8e-3, 1800)}, Side.UPPER: {2: (4e-4, 20_000), 3: (6.5e-4, 12_000)}}
_INNER_CIRCLE = 0.4  # the polygon of a duct or a zone costs this much of what a plate's does
_LITTLE_TENSION_PACE = 1.8  # with little tension a solve takes this many times the iterations
_REDUCTION_SOLVES = 2.5  # a solve with its facial reduction takes about as long as this many without
# Facial reduction is repeated on a refined mesh if that takes less than this share of the time left.
_REDUCTION_SHARE = 0.25


def nominal_seconds(body: Body) -> float:
    """Estimate the seconds of all the work on one mesh. Choices that rest on this are the same in every run."""
    is_reduced = _needs_facial_reduction(body.domain) and body.mesh.parent_cells is None
    return (_REDUCTION_SOLVES if is_reduced else 1) * nominal_solve_seconds(body)


def nominal_solve_seconds(body: Body) -> float:
    """Estimate the seconds of one solve of the conic program, from the count of cells."""
    pace, doubling = _PACE[body.side][body.mesh.dimension]
    pace *= _LITTLE_TENSION_PACE if body.problem.material.has_little_tension else 1
    return pace * len(body.mesh) * (1 + len(body.mesh) / doubling)


def default_degree(problem: Problem) -> int:
    """Return the polynomial degree that narrows the gap fastest."""
    return 2 if problem.state is State.SOLID else 3


def starting_body(domain: Domain, seconds: float = math.inf, attempt: int = 0) -> Body:
    """Return the finest first mesh that is quick compared with those seconds, or else the coarsest.

    Each further `attempt` takes the next finer fan, and after the finest the coarsest.
    """
    fans = _fans(domain)
    coarsest, most = coarsest_body(domain), _quick_cells(domain, seconds)
    # Where ducts and zones make most of the cells, a finer fan adds few, and refinement could not make up for it.
    if nominal_seconds(coarsest) < seconds / _AMPLE:
        most = max(most, _CHEAP_FAN * len(coarsest.mesh))
    number, body = len(fans) - 1, coarsest
    while number and len(body.mesh) <= most and len((finer := first_body(domain, fans[number - 1])).mesh) <= most:
        number, body = number - 1, finer
    return first_body(domain, fans[(number - attempt) % len(fans)]) if attempt else body


def coarsest_body(domain: Domain) -> Body:
    """Return the first mesh with the fewest cells."""
    return first_body(domain, _fans(domain)[-1])


def starts_slowly(domain: Domain, seconds: float) -> bool:
    """Return whether even the coarsest first mesh has too many cells for those seconds, because of its steel zones."""
    return len(coarsest_body(domain).mesh) > 1.5 * _quick_cells(domain, seconds)


def repeats_reduction(body: Body, seconds_left: float) -> bool:
    """Return whether a refined mesh should be reduced anew. In 3D that frees stresses that its parent locked."""
    seconds = _REDUCTION_SOLVES * nominal_solve_seconds(body)
    return (
        _needs_facial_reduction(body.domain) and body.mesh.dimension == 3 and seconds < _REDUCTION_SHARE * seconds_left
    )


def _fans(domain: Domain) -> tuple[Fan, ...]:
    is_solid = domain.problem.state is State.SOLID
    if _has_little_tension(domain):
        if is_solid:
            return _FLEXIBLE_FANS_3D if any(plate.flexible for plate in domain.problem.plates) else _NO_TENSION_FANS_3D
        return (_NO_TENSION_FAN_2D_PART if domain.is_reduced else _NO_TENSION_FAN_2D,)
    return _FANS_3D if is_solid else (_FAN_2D,)


def _has_little_tension(domain: Domain) -> bool:
    return domain.side is Side.LOWER and domain.problem.material.has_little_tension


def _needs_facial_reduction(domain: Domain) -> bool:
    return domain.side is Side.LOWER and domain.problem.material.lacks_tension


def _quick_cells(domain: Domain, seconds: float) -> float:
    """Return the most cells that a first mesh may have, with that many seconds left."""
    if domain.problem.state is not State.SOLID:
        return math.inf
    cells, ample = (_FIRST_CELLS_NO_TENSION, 50) if _has_little_tension(domain) else (_FIRST_CELLS[domain.side], 6)
    return float(cells * np.clip(seconds / ample, 0.1, 1) ** (1 / _COST[3]) * max(domain.sides / 16, 1))


def circle_sides(domain: Domain, gap: float) -> int:
    """Return the number of sides of the polygons that replace circles, for a target gap.

    n sides cost about π²/n² of the load. They may take a quarter of the gap. More symmetry allows more sides.
    """
    problem = domain.problem
    if not any(
        shape.round for shape in (problem.block, problem.base.shape, *(plate.shape for plate in problem.plates))
    ):
        gap /= _INNER_CIRCLE
    return 8 * min(math.ceil(math.pi / (4 * math.sqrt(gap))), len(domain.symmetry.images) + 1)


def solver_tolerance(gap: float | None, target: float, *, is_final: bool = False) -> float:
    """Return the solver's tolerance: well below the gap that the next mesh can reach, and no tighter.

    A mesh that `is_final` is expected to reach the target. Its error indicators are seldom used, so it can be looser.
    """
    if is_final:
        return float(np.clip(target / 8, 1e-7, 4e-2))
    return float(np.clip(max(target, min(gap or WIDE_GAP, WIDE_GAP) / 2) / 25, 1e-7, 4e-3))


def affordable_growth(problem: Problem, last_seconds: float, seconds_left: float) -> float:
    """Return the growth in cells for which one, two or three equal steps use 85 % of the time left.

    If even three steps leave time over, return the usual growth.
    """
    dimension, is_large = problem.state.dimension, last_seconds > _LARGE_SECONDS
    power = _LARGE_COST if dimension == 3 and (is_large or problem.material.has_little_tension) else _COST[dimension]
    budget = 0.85 * max(seconds_left, 0) / max(last_seconds, 1e-3)
    growths = np.linspace(1, _MOST_GROWTH, 161)
    for steps in range(1, 4):
        costs = sum(growths ** (power * (number + 1)) for number in range(steps))
        if (affordable := np.interp(budget, costs, growths)) < _MOST_GROWTH:
            return float(affordable)
    return _GROWTH
