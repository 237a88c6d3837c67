"""A problem as one side meshes it: prisms in place of its shapes, each erring towards that side's safety."""

import math
from collections import Counter
from dataclasses import dataclass, replace

import numpy as np

from fcloc.core.arrays import Array
from fcloc.core.checking.partition import Symmetry
from fcloc.core.choices import Side, State
from fcloc.core.mesh.prism import Prism, polygon, tightened
from fcloc.core.mesh.window import WHOLE, Reach, window_of
from fcloc.core.problem.problem import Problem, Zone
from fcloc.core.problem.shape import Shape

# A thinner margin beside the plate would give slivers. The lower side drops it and the upper side widens it.
THINNEST_MARGIN = 1e-3


@dataclass(frozen=True, eq=False)
class Layout:
    """For the upper side the prisms lie around the body, its contacts and its steel, and inside its holes."""

    problem: Problem
    side: Side
    symmetry: Symmetry
    window: Prism
    plates: tuple[Prism, ...]
    support: Prism
    holes: tuple[Prism, ...]
    zones: tuple[tuple[Prism, Array], ...]  # each with its steel along x, y and z
    cut_sides: Array  # those of the window's sides beyond which the concrete goes on

    @property
    def sides(self) -> int:
        return len(self.window.distances)


def symmetries(problem: Problem) -> list[Symmetry]:
    """Those that the problem has, from the highest down."""

    def parts(own: Problem) -> Counter[object]:
        return Counter((own.block, own.base, *own.plates, *own.zones, *own.holes))

    candidates = list(Symmetry) if problem.state is State.SOLID else [Symmetry.X, Symmetry.NONE]
    return [own for own in candidates if all(parts(problem.mapped(image)) == parts(problem) for image in own.images)]


def needs_polygons(problem: Problem) -> bool:
    shapes = [problem.block, problem.base.shape, *problem.holes]
    shapes += [plate.shape for plate in problem.plates] + [zone.shape for zone in problem.zones]
    return problem.state is State.SOLID and any(shape.round for shape in shapes)


def lay_out(problem: Problem, side: Side, circle_sides: int, reach: Reach = WHOLE) -> Layout:
    """`circle_sides`, a multiple of 8, stand for a circle in 3D."""
    window = window_of(problem, side, reach)
    in_view = replace(problem, block=window.in_view)
    sides = circle_sides if needs_polygons(in_view) else 4 if problem.state is State.SOLID else 2
    around = side is Side.UPPER
    block = polygon(window.shape, sides, around=around)
    plates = [polygon(plate.shape, sides, around=around) for plate in problem.plates]
    if not around:
        plates = [tightened(np.minimum(plate, block)) for plate in plates]
    return Layout(
        problem,
        side,
        symmetries(in_view)[0],
        window=Prism(_without_thin_margins(block, np.max(plates, axis=0), side), 0.0, window.depth),
        plates=tuple(map(Prism, plates)),
        support=Prism(polygon(problem.base.shape, sides, around=around)),
        holes=tuple(Prism(polygon(hole, sides, around=not around)) for hole in problem.holes),
        zones=tuple(_zone(zone, problem.state, sides, side) for zone in problem.zones),
        cut_sides=polygon(problem.block, sides, around=around) > block + THINNEST_MARGIN,
    )


def _without_thin_margins(block: Array, plates: Array, side: Side) -> Array:
    margins = block - plates
    thin = margins < THINNEST_MARGIN
    if side is Side.UPPER and (thin & (margins > 1e-12)).any():
        block = block + THINNEST_MARGIN
    elif thin.any():
        block = tightened(np.where(thin, plates, block))
    return np.where(block - plates < 1e-12, plates, block)


def _zone(zone: Zone, state: State, sides: int, side: Side) -> tuple[Prism, Array]:
    shape, strengths, around = zone.shape, np.array(zone.strengths), side is Side.UPPER
    if state is State.AXISYMMETRIC:  # an x-y mesh is not axisymmetric, so each side takes its safe extreme
        strengths[:2] = strengths[:2].max() if around else strengths[:2].min()
        shape = Shape.circle(math.hypot(*shape.high) if around and not shape.round else min(shape.high))
    return Prism(polygon(shape, sides, around=around), zone.top, zone.bottom), strengths
