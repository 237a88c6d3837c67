"""The tuned choices of the refinement: first meshes, degree, tolerance and growth."""

import math

import numpy as np

from fcloc.core.arrays import Record
from fcloc.core.mesh.body import Body, zone_box
from fcloc.core.mesh.domain import SYMMETRIES, needs_polygons, symmetries
from fcloc.core.mesh.first_mesh import Fan, first_body
from fcloc.core.scaled import SOLID

_FLAT_FAN = Fan(inner_angle=12, outer_angle=15, first_ring=0.3, ring_ratio=2)
_SOLID_FAN = Fan(inner_angle=22, outer_angle=35, first_ring=0.5, ring_ratio=2.5)
_ROUGH_FAN = Fan(inner_angle=50, outer_angle=60, first_ring=0.7, ring_ratio=6)
# A first mesh of more tetrahedra takes seconds, so a rougher one goes ahead of it, or even in its place.
_QUICK_CELLS, _MOST_FIRST_CELLS = 450, 3000
# By dimension and degree. They keep the two solver processes under 4 GB together.
MOST_CELLS = {(2, 2): 50_000, (2, 3): 25_000, (3, 2): 9000, (3, 3): 3200}
_GROWTH, _LEAST_GROWTH, _MOST_GROWTH = 2.7, 1.3, 3.5


def default_degree(case: Record) -> int:
    return 2 if case.state == SOLID else 3


def starting_bodies(case: Record, target: float) -> list[tuple[Body, Body]]:
    """Pairs of an inner and an outer body. Each is solved once, and the last is then refined."""
    if case.state != SOLID:
        return [_pair(case, _FLAT_FAN, 0)]
    # n sides cost about π²/n² of the load. They get a quarter of the gap, as far as the symmetry affords them.
    images = SYMMETRIES[symmetries(case)[0]][1]
    pair = _pair(case, _SOLID_FAN, 8 * min(max(math.ceil(math.pi / (4 * math.sqrt(target))), 2), images + 1))
    cells = max(len(body.mesh) for body in pair)
    if cells <= _QUICK_CELLS:
        return [pair]
    return [_pair(case, _ROUGH_FAN, 8), *[pair] * (cells <= _MOST_FIRST_CELLS)]


def _pair(case: Record, fan: Fan, sides: int) -> tuple[Body, Body]:
    inner, outer = (first_body(case, side, fan, sides) for side in (False, True))
    alike = np.array_equal(inner.domain.block, outer.domain.block) and not needs_polygons(case)
    if alike and np.array_equal(zone_box(case, False), zone_box(case, True)):
        outer = Body(case, inner.domain, inner.mesh, outer=True)
    return inner, outer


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
