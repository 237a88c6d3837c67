"""A block 2 wide under its plate, in the middle of a wider one. Each expected value is worked out on paper."""

import math

import numpy as np
import pytest
from checking.by_hand import INF, block, concrete, mechanism, strip, zone

from fcloc.core.checking.partition import side_normals
from fcloc.core.choices import State
from fcloc.core.problem.problem import Base, PlateLoad
from fcloc.core.problem.shape import Shape
from fcloc.core.problem.stressed_region import stressed_reach
from fcloc.mechanisms.elements.check import check_mechanism

CRUSHING = mechanism(x=lambda p, m: 4 * p.x, z=lambda p, m: 2 - p.z)


def wide(state=State.PLANE_STRAIN, **changes):
    shape = {State.SOLID: Shape((-5, -5), (5, 5)), State.AXISYMMETRIC: Shape.circle(5)}.get(state, strip(-5, 5))
    return block(state, **{"block": shape, "material": concrete(state, 0.0), **changes})


def test_without_tension_only_the_column_under_the_plate_need_be_crushed():
    assert check_mechanism(wide(), CRUSHING).value == pytest.approx(1, rel=1e-6)
    assert check_mechanism(wide(zones=(zone(0, 1, 0),)), CRUSHING).value == pytest.approx(1, rel=1e-6)


@pytest.mark.parametrize(
    "changes",
    [
        {"material": concrete(tension=1e-9)},
        {"base": Base(True)},
        {"base": Base(True, friction=0.01)},
        {"zones": (zone(0.01, shape=strip(-1, 1.01)),)},
        {"base": Base(False, reaction=(0.01, 0)), "plates": (PlateLoad(strip(-1, 1), True, inclination=(0.01, 0)),)},
    ],
)
def test_anything_that_can_hold_the_concrete_beside_it_stops_that_mechanism(changes):
    assert check_mechanism(wide(**changes), CRUSHING).value is None


def test_the_reach_is_that_of_the_plates_and_of_the_steel_in_each_direction():
    steel = zone(1, 0, 1, shape=Shape((-2, -3), (INF, 3)))
    assert stressed_reach(wide(State.SOLID, zones=(steel,)), side_normals(4)).tolist() == [5, 1, 2, 1]
    leaning = PlateLoad(Shape((-1, -1), (1, 1)), True, inclination=(0.1, 0))
    shear_only = wide(State.SOLID, plates=(leaning,), base=Base(False, reaction=(0.1, 0)))
    assert stressed_reach(shear_only, side_normals(4)).tolist() == [5] * 4
    narrow = Base(True, Shape((-3, -0.5), (3, 0.5)))
    assert stressed_reach(wide(State.SOLID, base=narrow), side_normals(4)).tolist() == [3, 1, 3, 1]


def test_around_an_axis_any_steel_reaches_to_its_corners():
    zones = [zone(0, 1, shape=shape) for shape in (Shape((-2, -2), (2, 2)), Shape.circle(2))]
    reaches = [stressed_reach(wide(State.AXISYMMETRIC, zones=(one,)), np.array([[1.0, 0]]))[0] for one in zones]
    assert reaches == pytest.approx([2 * math.sqrt(2), 2])
