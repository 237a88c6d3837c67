"""The tuned choices of the refinement: first meshes, degree, tolerance and growth."""

import math

import numpy as np

from fcloc.core.choices import Side, State
from fcloc.core.mesh.body import Body
from fcloc.core.mesh.first_mesh import Fan, first_body
from fcloc.core.mesh.layout import lay_out, symmetries
from fcloc.core.problem.problem import Problem

Bodies = dict[Side, Body]
_FLAT_FAN = Fan(inner_angle=12, outer_angle=15, first_ring=0.3, ring_ratio=2)
_SOLID_FAN = Fan(inner_angle=22, outer_angle=35, first_ring=0.5, ring_ratio=2.5)
_ROUGH_FAN = Fan(inner_angle=50, outer_angle=60, first_ring=0.7, ring_ratio=6)
# A first mesh of more tetrahedra takes seconds, so a rougher one goes ahead of it, or even in its place.
_QUICK_CELLS, _MOST_FIRST_CELLS = 450, 3000
# By dimension and degree. They keep the two solver processes under 4 GB together.
MOST_CELLS = {(2, 2): 50_000, (2, 3): 25_000, (3, 2): 9000, (3, 3): 3200}
_GROWTH, _LEAST_GROWTH, _MOST_GROWTH = 2.7, 1.3, 3.5


def default_degree(problem: Problem) -> int:
    return 2 if problem.state is State.SOLID else 3


def starting_bodies(problem: Problem, target: float) -> list[Bodies]:
    """Pairs, with a body for each side. Each is solved once, and the last is then refined."""
    if problem.state is not State.SOLID:
        return [_pair(problem, _FLAT_FAN, 0)]
    # n sides cost about π²/n² of the load. They get a quarter of the gap, as far as the symmetry affords them.
    images = len(symmetries(problem)[0].images)
    pair = _pair(problem, _SOLID_FAN, 8 * min(max(math.ceil(math.pi / (4 * math.sqrt(target))), 2), images + 1))
    cells = max(len(body.mesh) for body in pair.values())
    if cells <= _QUICK_CELLS:
        return [pair]
    return [_pair(problem, _ROUGH_FAN, 8), *[pair] * (cells <= _MOST_FIRST_CELLS)]


def _pair(problem: Problem, fan: Fan, sides: int) -> Bodies:
    lower, upper = (first_body(lay_out(problem, side, sides), fan) for side in Side)
    if np.array_equal(lower.mesh.points, upper.mesh.points) and np.array_equal(lower.mesh.cells, upper.mesh.cells):
        upper = Body(upper.layout, lower.mesh)
    return {Side.LOWER: lower, Side.UPPER: upper}


def solver_tolerance(gap: float | None, target: float) -> float:
    """Well below the gap that this round can reach, and no tighter."""
    return float(np.clip(max(target, min(gap or 0.3, 0.3) / 3) / 25, 1e-7, 4e-3))


def growth(dimension: int, gap: float | None, target: float, last_seconds: float, seconds_left: float) -> float:
    """Cells of the next mesh over those of the last: no more than the target needs, or the time allows."""
    convergence, cost = (0.55, 1.6) if dimension == 3 else (0.8, 1.25)
    needed = 1.05 * (gap / target) ** (1 / convergence) if gap else math.inf
    factor = needed if needed <= _MOST_GROWTH else min(_GROWTH, math.sqrt(needed))
    affordable = (0.8 * max(seconds_left, 0) / max(last_seconds, 1e-3)) ** (1 / cost)
    if affordable < 1.75 * factor:  # there is time for one round only, so let it use that time
        factor = min(affordable, needed, _MOST_GROWTH)
    return max(factor, _LEAST_GROWTH)
