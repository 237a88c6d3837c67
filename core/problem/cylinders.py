"""Axisymmetric problems that bound a three-dimensional one. They are far cheaper to solve, and need no polygons.

Certificates depend on these constructions, so what they accept must stay accepted within a format.

**Inner cylinder.** Each plate bears only on a circle around its force, and the stress under it keeps to a cylinder
around that circle, with zero stress outside. The cylinders are equal and do not overlap, so one field serves them all,
scaled down for the plates with smaller forces. Under a round flexible plate this is the only way, because the field
must carry the pressure exactly and flat faces cannot follow a circle.

**Outer cylinder.** The block, the plate, the support and the steel zones grow to circles around one axis. Every stress
field of the true problem is admissible there. So a mechanism of it whose plate does not rotate gives an upper bound.
"""

import itertools
import math
from collections import defaultdict
from dataclasses import dataclass, replace

import numpy as np

from fcloc.core.choices import State
from fcloc.core.problem.problem import PlateLoad, Problem, Zone
from fcloc.core.problem.shape import Point, Shape

_ORIGIN = (0.0, 0.0)
# A circle is at least this share of its distance from the origin, so that the rounding of its place does not matter.
_LEAST_RADIUS = 1e-3


@dataclass(frozen=True)
class Cylinder:
    """An axisymmetric problem, and the factor from its f_c,loc to the bound that this proves for the true problem."""

    problem: Problem
    factor: float


def meshes_can_follow(problem: Problem) -> bool:
    """Return whether a mesh can match the outline of every flexible plate. In 3D it cannot match a circle."""
    flexible = [plate for plate in problem.plates if plate.flexible]
    return problem.state is not State.SOLID or not any(
        plate.shape.round or problem.holes_of(plate) for plate in flexible
    )


def inner_cylinder(problem: Problem) -> Cylinder | None:
    """Return the widest cylinder that fits around each force, or None if the forces are inclined or none fits."""
    plates, points = problem.plates, [plate.point for plate in problem.plates]
    if problem.state is not State.SOLID or problem.is_inclined:
        return None
    if any(plate.flexible for plate in plates) and not (len(plates) == 1 and _is_even_disc(plates[0])):
        return None
    spacings = [math.dist(first, second) / 2 for first, second in itertools.combinations(points, 2)]
    radius = min([*spacings, *(_inradius(problem.block, point) for point in points)])
    pressed = min(radius, *(_inradius(plate.shape, plate.point) for plate in plates))
    supported = min(radius, *(_inradius(problem.base.shape, point) for point in points))
    # The hole covers each plate's duct. That also keeps the ducts clear of the other plates' cylinders.
    ducts = [_circumradius(hole, plate.point) for plate in plates for hole in problem.holes_of(plate)]
    if len(ducts) != len(problem.holes) or min(pressed, supported) <= max(ducts, default=0.0):
        return None
    least = plates[0].shape.radius if plates[0].flexible else _LEAST_RADIUS * max(math.hypot(*one) for one in points)
    if pressed < least:
        return None
    weakest = min(plates, key=lambda plate: plate.shear_limit)
    inner = replace(
        problem,
        block=Shape.circle(radius),
        plates=(replace(weakest, shape=Shape.circle(pressed), share=1.0, point=_ORIGIN),),
        base=replace(problem.base, shape=Shape.circle(supported)),
        zones=_common_zones(problem.zones, points, radius),
        holes=(Shape.circle(max(ducts)),) if ducts else (),
        material=replace(problem.material, state=State.AXISYMMETRIC),
    )
    return Cylinder(inner, inner.loaded_area / max(plate.share for plate in plates) / problem.loaded_area)


def outer_cylinder(problem: Problem) -> Cylinder | None:
    """Return the cylinder around a problem with one plate and a vertical force, or None for any other."""
    if problem.state is not State.SOLID or problem.is_inclined or len(problem.plates) > 1:
        return None
    plate, radius = problem.plates[0], _circumradius(problem.block, _ORIGIN)

    def around(shape: Shape) -> Shape:
        return Shape.circle(min(_circumradius(shape, _ORIGIN), radius))

    if not _is_even_disc(plate):  # a rigid, smooth plate admits every pressure of a flexible one
        plate = replace(plate, shape=around(plate.shape), point=_ORIGIN, gradient=None)
    holes = [_inradius(hole, _ORIGIN) for hole in problem.holes]
    if plate.flexible and any(hole.centre != _ORIGIN for hole in problem.holes):
        return None
    outer = replace(
        problem,
        block=Shape.circle(radius),
        plates=(plate,),
        base=replace(problem.base, shape=around(problem.base.shape)),
        zones=tuple(replace(zone, shape=around(zone.shape)) for zone in problem.zones),
        holes=tuple(Shape.circle(hole) for hole in holes if hole > 0),
        material=replace(problem.material, state=State.AXISYMMETRIC),
    )
    return Cylinder(outer, outer.loaded_area / problem.loaded_area)


def _is_even_disc(plate: PlateLoad) -> bool:
    """Return whether a plate is a circle about the origin, with its force at the centre."""
    return plate.shape.round and plate.shape.centre == plate.point == _ORIGIN and not any(plate.gradient or ())


def _common_zones(zones: tuple[Zone, ...], points: list[Point], radius: float) -> tuple[Zone, ...]:
    """Return round zones that the true ones contain around every one of the points.

    Zones with the same steel and the same depths may stand in for each other, as each plate may have its own.
    """
    alike: dict[Zone, list[list[float]]] = defaultdict(list)
    for zone in zones:
        alike[replace(zone, shape=Shape.circle(radius))].append([_inradius(zone.shape, point) for point in points])
    return tuple(
        replace(zone, shape=Shape.circle(min(float(common), radius)))
        for zone, radii in alike.items()
        for common in np.sort(radii, axis=0).min(axis=1)  # the radii are (zone, point)
        if common > 0
    )


def _inradius(shape: Shape, point: Point) -> float:
    """Return the radius of the widest circle about a point in a shape; negative if the point lies outside."""
    if shape.round:
        return shape.radius - math.dist(shape.centre, point)
    return float(min(*np.subtract(point, shape.low), *np.subtract(shape.high, point)))


def _circumradius(shape: Shape, point: Point) -> float:
    """Return the radius of the smallest circle about a point that holds the shape."""
    if shape.round:
        return shape.radius + math.dist(shape.centre, point)
    return math.hypot(*np.maximum(np.subtract(point, shape.low), np.subtract(shape.high, point)))
