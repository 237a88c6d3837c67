"""Each expected value is a ratio of areas, worked out on paper."""

import math
from dataclasses import replace

import pytest
from checking.by_hand import HALF, INF, block, field, grid, mechanism, strip, zone

from fcloc.core.choices import State
from fcloc.core.problem.cylinders import inner_cylinder, meshes_can_follow, outer_cylinder
from fcloc.core.problem.problem import Base, PlateLoad
from fcloc.core.problem.shape import Shape
from fcloc.mechanisms.elements.check import check_mechanism
from fcloc.stressfields.elements.check import check_field

ROUND, SOLID = State.AXISYMMETRIC, State.SOLID
DISC, SQUARE, WIDE = Shape.circle(1), Shape((-1, -1), (1, 1)), Shape((-9, -9), (9, 9))


def at(x, radius=1, is_round=True):
    return Shape((x - radius, -radius), (x + radius, radius), is_round)


def pad(shape=DISC, rise=0.0):
    return PlateLoad(shape, False, point=shape.centre, gradient=(rise, 0))


def solid(*plates, **changes):
    return block(SOLID, **({"plates": plates} if plates else {}), **changes)


def pair(first=0.5, spacing=6, **changes):
    places = (-spacing / 2, first), (spacing / 2, 1 - first)
    return solid(*(PlateLoad(at(x), True, share, (x, 0)) for x, share in places), block=WIDE, **changes)


def column(radius=1):
    return field(grid((0, radius), symmetry="x"), zz=-1)


def test_the_inner_cylinder_lies_in_the_block_the_support_and_each_zone():
    zones = (zone(1, 1, shape=Shape((-1, -2), (2, 2), True)), zone(1, 1), zone(1, 1, shape=strip(0.5, 3)))
    support = Base(True, Shape((-0.75, -INF), (3, INF)))
    problem = solid(pad(), block=Shape((-4, -3), (5, 2)), base=support, zones=zones)
    inner = inner_cylinder(problem).problem
    assert (inner.state, inner.block, inner.base) == (ROUND, Shape.circle(2), Base(True, Shape.circle(0.75)))
    assert [inner_zone.shape for inner_zone in inner.zones] == [Shape.circle(1), Shape.circle(2)]
    assert inner_cylinder(replace(problem, base=Base(True))).problem.base.shape == Shape.circle(2)
    assert check_field(solid(pad()), column()).value == pytest.approx(1)


def test_a_square_plate_bears_on_the_circle_around_its_force():
    assert check_field(solid(), column()).value == pytest.approx(math.pi / 4)
    eccentric = solid(PlateLoad(SQUARE, False, point=(0.5, 0)), block=WIDE)
    assert check_field(eccentric, column(0.5)).value == pytest.approx(math.pi / 16)
    assert check_field(eccentric, column(0.6)).value is None
    overhanging = solid(PlateLoad(WIDE, False))
    assert inner_cylinder(overhanging).problem.plates[0].shape == DISC


def test_the_plate_with_the_largest_force_decides():
    assert check_field(pair(), column()).value == pytest.approx(1)
    assert check_field(pair(first=0.8), column()).value == pytest.approx(0.5 / 0.8)


def test_cylinders_under_two_plates_do_not_overlap_and_take_the_weaker_contact():
    assert inner_cylinder(pair(spacing=3)).problem.block == Shape.circle(1.5)
    first, second = pair().plates
    problem = replace(pair(), plates=(first, replace(second, friction=0.3)))
    assert inner_cylinder(problem).problem.plates[0].shear_limit == 0.3


def test_only_steel_that_every_plate_has_counts():
    under_both = tuple(zone(1, 1, shape=at(x, radius)) for x, radius in ((-3, 2), (3, 1.5)))
    assert [one.shape for one in inner_cylinder(pair(zones=under_both)).problem.zones] == [Shape.circle(1.5)]
    unlike = (under_both[0], replace(under_both[1], bottom=1.0))
    assert inner_cylinder(pair(zones=unlike)).problem.zones == ()


def test_the_hole_covers_every_duct():
    problem = pair(holes=(at(-3, 0.2), at(3, 0.4)))
    assert inner_cylinder(problem).problem.holes[0].radius == pytest.approx(0.4)
    eccentric = solid(PlateLoad(SQUARE, False, point=(0.1, 0)), holes=(Shape.circle(0.3),))
    assert inner_cylinder(eccentric).problem.holes[0].radius == pytest.approx(0.4)


@pytest.mark.parametrize(
    "problem",
    [
        solid(pad(SQUARE)),
        block(ROUND),
        solid(pad(rise=0.1)),
        solid(pad(at(0.5, 0.5))),
        solid(replace(pad(), point=(0.1, 0))),
        solid(pad(Shape.circle(2))),
        solid(pad(), pad(at(4)), block=WIDE),
        solid(pad(), base=Base(True, strip(0.1, 1))),
        solid(PlateLoad(DISC, True, inclination=(0, 0.1))),
        solid(PlateLoad(SQUARE, True, point=(1 - 1e-6, 0))),
        solid(PlateLoad(SQUARE, True, point=(0.4, 0)), holes=(Shape.circle(0.3),)),
        solid(holes=(at(0.6, 0.1),)),
        solid(PlateLoad(SQUARE, True, point=(0.4, 0)), holes=(Shape.circle(0.3),), block=WIDE),
        solid(replace(pad(at(0.5, 0.4)), point=(0, 0))),
    ],
)
def test_no_inner_cylinder_fits(problem):
    assert inner_cylinder(problem) is None


def crushing(radius):
    """Even shortening with the dilation of k = 4. It needs fc on the whole cylinder."""
    return mechanism(grid((0, radius), symmetry="x"), x=lambda p, m: 2 * p.x, z=lambda p, m: 2 - p.z)


def test_an_outer_cylinder_crushes_the_circle_around_a_square():
    assert check_mechanism(solid(), crushing(math.sqrt(2))).value == pytest.approx(math.pi / 2, rel=1e-6)
    assert check_mechanism(solid(pad(SQUARE, 0.2)), crushing(math.sqrt(2))).value == pytest.approx(
        math.pi / 2, rel=1e-6
    )
    assert check_mechanism(solid(), crushing(1)).value is None
    assert check_mechanism(block(ROUND), mechanism(HALF, x=lambda p, m: 2 * p.x, z=lambda p, m: 2 - p.z)).value


def test_the_outer_cylinder_holds_the_support_and_the_steel_and_no_more_duct():
    zones = (zone(1, 0, shape=at(1, 2)), zone(1, 1))
    problem = solid(block=Shape((-3, -4), (2, 1)), base=Base(True, SQUARE), zones=zones, holes=(at(0.1, 0.3),))
    outer = outer_cylinder(problem).problem
    assert (outer.block.radius, outer.base.shape.radius) == pytest.approx((5, math.sqrt(2)))
    assert [one.shape.radius for one in outer.zones] == [3, 5] and outer.holes[0].radius == pytest.approx(0.2)
    assert outer_cylinder(replace(problem, holes=(at(0.5, 0.1),))).problem.holes == ()


def test_an_even_round_pressure_stays_a_pressure():
    assert outer_cylinder(solid(pad())).problem.plates[0].flexible
    assert outer_cylinder(solid(PlateLoad(DISC, True), block=Shape((-1, -1), (3, 4)))).problem.block.radius == 5
    others = replace(pad(at(0.1, 0.5)), point=(0, 0)), pad(rise=0.1), pad(at(0.5, 0.5)), pad(SQUARE)
    assert not any(outer_cylinder(solid(plate)).problem.plates[0].flexible for plate in others)


@pytest.mark.parametrize(
    "problem",
    [block(ROUND), pair(), solid(PlateLoad(DISC, True, inclination=(0, 0.1))), solid(pad(), holes=(at(0.1, 0.3),))],
)
def test_no_outer_cylinder_serves(problem):
    assert outer_cylinder(problem) is None


def test_flat_faces_follow_a_flexible_plate_unless_it_has_a_curved_outline_in_3d():
    problems = (
        block(ROUND, plates=(pad(),)),
        solid(pad(SQUARE)),
        solid(pad()),
        solid(pad(SQUARE), holes=(at(0, 0.1),)),
    )
    assert [meshes_can_follow(problem) for problem in problems] == [True, True, False, False]
