"""The domain that is meshed for one bound: a subdomain of the block, with polygons in place of circles.

A large member need not be meshed whole. A stress field in a subdomain is statically admissible if there is no stress
outside it. A mechanism in a subdomain is kinematically admissible if the concrete outside it does not move.
"""

import math
from collections import Counter
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from fcloc.core.arrays import Array
from fcloc.core.checking.partition import Symmetry, side_normals
from fcloc.core.choices import Side, State
from fcloc.core.mesh.prism import Prism, box_distances, polygon, tightened
from fcloc.core.problem.problem import PlateLoad, Problem, Zone
from fcloc.core.problem.shape import Shape
from fcloc.core.problem.slices import Across
from fcloc.core.problem.stressed_region import stressed_reach

# As a share of the block's size. It is half the checkers' position tolerance, so that they agree with the assembly.
TOLERANCE = 5e-12
# A subdomain extends to a face of the block that is less than this many times its reach away.
_NEAR_FACE = 1.6
# A margin is the width of concrete beside a plate. One that is thinner than this, in plate sizes, would give slivers.
# The lower bound leaves it out, and the upper bound widens it.
THINNEST_MARGIN = 1e-3
# A side of a rigid plate lifts if it is this many times as far from the force as the opposite side. The plate then
# bears up to the second multiple of that distance.
_LIFTING, _BEARING = 2.5, 1.7
# The corners of a plate over a spiral are cut off to leave this share of the margin that its sides have.
_CORNER_MARGIN = 0.25


@dataclass(frozen=True)
class Reach:
    """How far a subdomain reaches beyond the plates in plan, and below them."""

    margin: float
    depth: float
    within_steel: bool = False  # whether a stress field leaves out the concrete beside the steel and the plates


WHOLE = Reach(math.inf, math.inf)


@dataclass(frozen=True)
class _Subdomain:
    """The part of the block that is meshed."""

    shape: Shape
    depth: float
    apparent_block: Shape  # the block, with every face that lies outside the subdomain moved to infinity


def _select_subdomain(problem: Problem, side: Side, reach: Reach) -> _Subdomain:
    """Return the subdomain with that reach. A stress field's goes down to the base."""
    block = problem.block
    depth = problem.height if side is Side.LOWER or problem.height < _NEAR_FACE * reach.depth else reach.depth
    faces, loaded = _bounds(block), loaded_bounds(problem, side)  # (axis, low or high), outwards
    margins = block_margins(problem, side)
    is_cut = (margins > reach.margin) & (margins > _NEAR_FACE * reach.margin).any(axis=1, keepdims=True)
    box = _shape(np.where(is_cut, loaded + reach.margin, faces))
    if not is_cut.any():
        return _Subdomain(block, depth, block)
    if problem.state is State.AXISYMMETRIC:
        return _Subdomain(Shape.circle(box.high[0]), depth, block)
    if block.round:  # only a box that lies clear of its side
        farthest = np.abs(np.subtract([box.low, box.high], block.centre)).max(axis=0)
        if math.hypot(*farthest) >= block.radius:
            return _Subdomain(block, depth, block)
    return _Subdomain(box, depth, _shape(np.where(is_cut, math.inf, faces)))


def block_margins(problem: Problem, side: Side) -> Array:
    """Return the distances from the loaded box to the block's faces, as (axis, low or high). A strip has 0 along y."""
    with np.errstate(invalid="ignore"):
        return np.asarray(np.nan_to_num(_bounds(problem.block) - loaded_bounds(problem, side)))


def loaded_bounds(problem: Problem, side: Side) -> Array:
    """Return the outward bounds (axis, low or high) of the box around the plates.

    For a stress field the box also holds the support, and the points where the forces' lines meet the base.
    """
    boxes = [_bounds(plate.shape) for plate in problem.plates]
    if side is Side.LOWER:
        boxes += [
            _bounds(plate.shape) + problem.height * np.outer(plate.inclination, (-1, 1)) for plate in problem.plates
        ]
        boxes.append(np.nan_to_num(_bounds(problem.base.shape), posinf=-math.inf))
    return np.asarray(np.max(boxes, axis=0))


def _bounds(shape: Shape) -> Array:
    return np.column_stack([np.negative(shape.low), shape.high])


def _shape(bounds: Array) -> Shape:
    (left, right), (front, back) = bounds.tolist()
    return Shape((-left, -front), (right, back))


@dataclass(frozen=True, eq=False)
class Domain:
    """The geometry that is meshed for one bound, as prisms.

    For the lower bound they lie inside the block, the contacts and the steel zones, and around the ducts. For the upper
    bound it is the reverse. So replacing a circle by a polygon always errs on the safe side.
    """

    problem: Problem
    whole: Problem  # the true problem. `problem` may be a two-dimensional one that bounds it
    side: Side
    symmetry: Symmetry
    subdomain: Prism
    plates: tuple[Prism, ...]
    bearings: tuple[Prism, ...]  # the part of each plate that is expected to bear. The fan stands on its edge
    support: Prism
    holes: tuple[Prism, ...]
    zones: tuple[tuple[Prism, Array], ...]  # each with its steel along x, y and z
    cut_sides: Array  # (side,): whether a wider subdomain would gain concrete beyond that side
    held_sides: Array  # (side,): whether a mechanism meets concrete at rest there, or at a mirror image of that side
    across: Across | None = None  # where a plane problem lies in a three-dimensional `whole`

    @property
    def reaches_base(self) -> bool:
        return self.subdomain.bottom >= self.problem.height

    @property
    def is_reduced(self) -> bool:
        """Whether a two-dimensional problem stands for a three-dimensional one."""
        return self.problem.state is not self.whole.state

    @property
    def width(self) -> float:
        """The least width of the subdomain in plan."""
        distances = self.subdomain.distances
        return float((distances + np.roll(distances, self.sides // 2)).min())

    @property
    def sides(self) -> int:
        """The number of sides of each prism: 2 in 2D, and 4 or a multiple of 8 in 3D."""
        return len(self.subdomain.distances)

    def prisms(self, with_support: bool) -> list[Prism]:
        """Return the prisms that a mesh conforms to. A contact is a prism without height."""
        height = self.problem.height
        contacts = [Prism(bearing.distances, 0.0, 0.0) for bearing in self.bearings]
        contacts += [Prism(self.support.distances, height, height)] * with_support
        return [self.subdomain, *contacts, *self.holes, *(prism for prism, _ in self.zones)]


@lru_cache(maxsize=16)
def highest_symmetry(problem: Problem) -> Symmetry:
    """Return the mirror symmetry of the problem that has the most images."""

    def parts(image: Problem) -> Counter[object]:
        return Counter((image.block, image.base, *image.plates, *image.zones, *image.holes))

    def holds(symmetry: Symmetry) -> bool:
        return all(parts(problem.mapped(matrix)) == parts(problem) for matrix in symmetry.images)

    return next(filter(holds, Symmetry if problem.state is State.SOLID else (Symmetry.X, Symmetry.NONE)))


def _needs_polygons(problem: Problem) -> bool:
    """Return whether the problem is three-dimensional and has a circle in plan."""
    shapes = [problem.block, problem.base.shape, *problem.holes]
    shapes += [plate.shape for plate in problem.plates] + [zone.shape for zone in problem.zones]
    return problem.state is State.SOLID and any(shape.round for shape in shapes)


def build_domain(problem: Problem, side: Side, circle_sides: int, reach: Reach = WHOLE) -> Domain:
    """Build the domain for one bound. In 3D a circle becomes a polygon of `circle_sides`, a multiple of 8."""
    subdomain, around = _select_subdomain(problem, side, reach), side is Side.UPPER
    apparent = replace(problem, block=subdomain.apparent_block)
    sides = circle_sides if _needs_polygons(apparent) else 4 if problem.state is State.SOLID else 2
    block = polygon(subdomain.shape, sides, around=around)
    zones = tuple(_zone(zone, problem.state, sides, side) for zone in problem.zones)
    plates = [polygon(plate.shape, sides, around=around) for plate in problem.plates]
    plates = plates if around else [tightened(np.minimum(plate, block)) for plate in plates]
    bearings = [_around_force(problem, *pair) for pair in zip(problem.plates, plates, strict=True)]
    if reach.within_steel:
        bearings = [_over_spirals(problem, *pair, zones) for pair in zip(problem.plates, bearings, strict=True)]
    plates = plates if around else bearings

    # The concrete that can carry stress, which a mechanism must not leave at rest.
    stressed = polygon(problem.block, sides, around=around)
    if around:
        stressed = np.minimum(stressed, stressed_reach(problem, side_normals(sides)))
    elif reach.within_steel:
        stressed = np.minimum(stressed, _around_steel(plates, zones))
    if (stressed < block).any():
        block = tightened(np.minimum(block, stressed))
        apparent = replace(apparent, block=_without_unused_faces(apparent.block, problem.block, stressed))
    symmetry, outline = highest_symmetry(apparent), _without_thin_margins(block, np.max(plates, axis=0), side)
    reaches = [stressed_reach(problem, side_normals(sides) @ image.T) for image in symmetry.images]
    return Domain(
        problem,
        problem,
        side,
        symmetry,
        subdomain=Prism(outline, 0.0, subdomain.depth),
        plates=tuple(map(Prism, plates)),
        bearings=tuple(map(Prism, bearings)),
        support=Prism(polygon(problem.base.shape, sides, around=around)),
        holes=tuple(Prism(polygon(hole, sides, around=not around)) for hole in problem.holes),
        zones=zones,
        cut_sides=tightened(stressed) > block + THINNEST_MARGIN,
        held_sides=np.max(reaches, axis=0) > outline + TOLERANCE * problem.size,
    )


def _around_force(problem: Problem, plate: PlateLoad, outline: Array) -> Array:
    """Return the part of a plate's outline that bears. Under a force near an edge, a rigid plate's far side lifts."""
    if plate.flexible or problem.holes_of(plate):
        return outline
    at_force = side_normals(len(outline)) @ plate.point
    distances = outline - at_force
    opposite = np.roll(distances, len(outline) // 2)
    lifts = distances > _LIFTING * opposite
    if not lifts.any() or distances.min() < 10 * THINNEST_MARGIN:
        return outline
    return tightened(np.where(lifts, at_force + _BEARING * opposite, outline))


def _over_spirals(problem: Problem, plate: PlateLoad, outline: Array, zones: tuple[tuple[Prism, Array], ...]) -> Array:
    """Return the outline of a rigid rectangle without the corners that reach a round zone's edge, or pass it."""
    for zone, (prism, _) in zip(problem.zones, zones, strict=True):
        margins = prism.distances - outline
        if zone.shape.round and not (plate.flexible or plate.shape.round) and box_distances(margins).min() > 0:
            inside = prism.distances - _CORNER_MARGIN * box_distances(margins).min()
            outline = tightened(np.minimum(outline, inside))
    return outline


def _around_steel(plates: list[Array], zones: tuple[tuple[Prism, Array], ...]) -> Array:
    """Return the outline around the plates and the steel. On each side, only steel that crosses that side counts."""
    normals = side_normals(len(plates[0]))
    of_zones = [np.where(np.abs(normals) @ steel[:2] > 0, prism.distances, -np.inf) for prism, steel in zones]
    return np.asarray(np.max([*plates, *of_zones], axis=0))


def _without_unused_faces(apparent: Shape, block: Shape, stressed: Array) -> Shape:
    """Move to infinity the faces of a rectangular block that lie beyond the stressed outline."""
    if block.round or len(stressed) == 2:
        return apparent
    right, back, left, front = box_distances(stressed)
    return _shape(np.where([[left, right], [front, back]] < _bounds(block), math.inf, _bounds(apparent)))


def _without_thin_margins(block: Array, plates: Array, side: Side) -> Array:
    """Return the subdomain's side distances, changed on the safe side so that no margin beside a plate is a sliver."""
    margins = block - plates
    thin = margins < THINNEST_MARGIN
    if side is Side.UPPER and (thin & (margins > 1e-12)).any():
        block = block + THINNEST_MARGIN
    elif thin.any():
        block = tightened(np.where(thin, plates, block))
    return np.where(block - plates < 1e-12, plates, block)


def _zone(zone: Zone, state: State, sides: int, side: Side) -> tuple[Prism, Array]:
    """Return a steel zone as a prism, with its strengths ρ fy along x, y and z."""
    shape, strengths, around = zone.shape, np.array(zone.strengths), side is Side.UPPER
    if state is State.AXISYMMETRIC:  # the lower bound takes the weaker direction, and the upper bound the stronger
        strengths[:2] = strengths[:2].max() if around else strengths[:2].min()
        shape = Shape.circle(math.hypot(*shape.high) if around and not shape.round else min(shape.high))
    return Prism(polygon(shape, sides, around=around), zone.top, zone.bottom), strengths
