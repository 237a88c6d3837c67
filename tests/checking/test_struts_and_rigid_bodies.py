"""Each expected load is from the statics of a prism in uniaxial compression, or of the whole block."""

import math
from dataclasses import replace

import numpy as np
import pytest
from checking.by_hand import block, failures, strip

from fcloc.core.choices import State
from fcloc.core.problem.problem import Base, PlateLoad
from fcloc.core.problem.shape import Shape
from fcloc.mechanisms.rigid.check_rigid_body import check_rigid_body
from fcloc.mechanisms.rigid.velocity_fields import RigidBodyMotion
from fcloc.stressfields.discontinuous.check_struts import check_struts, strut_overhang
from fcloc.stressfields.discontinuous.stress_fields import StrutField

ROUND, SOLID = State.AXISYMMETRIC, State.SOLID
WHOLE, SQUARE, DISC, ROUGH = strip(-1, 1), Shape((-1, -1), (1, 1)), Shape.circle(1), Base(True)
PAIR = (PlateLoad(strip(-1, -0.5), False, 0.75, (-0.75, 0)), PlateLoad(strip(0.5, 1), False, 0.25, (0.75, 0)))


def loaded(shape=WHOLE, state=State.PLANE_STRAIN, rough=True, base=ROUGH, holes=(), **load):
    return block(state, plates=(PlateLoad(shape, rough, **load),), base=base, holes=holes)


def leaning(x, y=0.0, **others):
    return loaded(Shape((-0.5, -0.5), (0.5, 0.5)), SOLID, inclination=(x, y), **others)


def struts(problem, *heads):
    return check_struts(problem, StrutField(np.array(heads, dtype=float)))


@pytest.mark.parametrize(
    ("problem", "heads", "load"),
    [
        (block(), [(1, 7)], 1),
        (block(SOLID), [(1, 0.5)], 0.5),
        (block(ROUND), [(0.5, 7)], 0.25),
        (loaded(point=(0.25, 0)), [(0.75, 1)], 0.75),
        (leaning(0.25, -0.125), [(0.5, 0.5)], 1 / (1 + 0.25**2 + 0.125**2)),
        (block(plates=PAIR), [(0.25, 1), (0.25, 1)], 0.5 / 0.75),
        (block(ROUND, holes=(Shape.circle(0.5),)), [(1, 1)], 1),
        (
            loaded(SQUARE, SOLID, holes=(Shape.circle(0.25),), point=(0.5, 0)),
            [(0.5, 1)],
            (32 - 2 * math.pi) / (64 - math.pi),
        ),
        (loaded(rough=False, point=(1 / 6, 0), gradient=(0.5, 0)), [(0.1, 1)], 1 / 1.5),
        (loaded(SQUARE, SOLID, rough=False, gradient=(0.3, -0.4)), [(1, 1)], 1 / 1.7),
        (loaded(DISC, SOLID, rough=False, gradient=(0.3, -0.4)), [(1, 1)], 1 / 1.5),
    ],
)
def test_struts_carry_their_area_at_fc(problem, heads, load):
    assert struts(problem, *heads).value == pytest.approx(load * (1 - 1e-7), rel=1e-9)


@pytest.mark.parametrize(
    ("problem", "heads"),
    [
        (loaded(strip(-0.5, 0.5)), [(0.51, 1)]),
        (loaded(Shape.circle(0.5), SOLID), [(0.51, 0.5)]),
        (loaded(point=(0.25, 0)), [(0.76, 1)]),
        (leaning(0.26), [(0.5, 0.5)]),
        (leaning(0.3, point=(0.25, 0)), [(0.25, 0.5)]),
        (leaning(0, 0.3, point=(0, 0.25)), [(0.5, 0.25)]),
        (leaning(0, -0.26), [(0.5, 0.5)]),
        (loaded(base=Base(True, strip(-0.5, 1))), [(0.51, 1)]),
        (loaded(SQUARE, SOLID, base=Base(True, DISC)), [(0.71, 0.71)]),
        (block(plates=PAIR), [(0.26, 1), (0.25, 1)]),
    ],
)
def test_a_strut_must_lie_on_its_plate_and_land_on_what_bears(problem, heads):
    assert failures(struts(problem, *heads)) == {"geometry"}


@pytest.mark.parametrize(
    ("problem", "heads", "reason"),
    [
        (block(plates=PAIR), [(0.25, 1)], "no strut"),
        (block(SOLID), [(-1, -1)], "no strut"),
        (leaning(0.1, rough=False), [(0.5, 0.5)], "smooth plate"),
        (leaning(0.1, base=Base(False)), [(0.5, 0.5)], "smooth base"),
        (leaning(0.1, base=Base(False, reaction=(0.0, 0.1))), [(0.5, 0.5)], "smooth base"),
        (leaning(0.1, 0.1, base=Base(True, friction=0.14)), [(0.5, 0.5)], "not below the friction"),
        (leaning(0.1, friction=0.1), [(0.5, 0.5)], "not below the friction"),
        (leaning(0.1, holes=(Shape.circle(0.1),)), [(0.5, 0.5)], "cross the duct"),
        (block(ROUND, holes=(Shape.circle(0.5),)), [(0.4, 0.4)], "no positive"),
        (block(ROUND, holes=(Shape.circle(0.5),)), [(0.5 + 1e-8, 1)], "no positive"),
    ],
)
def test_struts_that_cannot_stand_are_refused(problem, heads, reason):
    assert reason in struts(problem, *heads).reason


@pytest.mark.parametrize("base", [Base(False, reaction=(0.1, -0.1)), Base(True, friction=0.142)])
def test_an_inclined_strut_stands_on_a_shear_only_base_and_within_friction(base):
    assert struts(leaning(0.1, -0.1, base=base, friction=0.142), (0.5, 0.5)).value == pytest.approx(1 / 1.02)


@pytest.mark.parametrize("beyond", [0, 1e-9])
def test_a_strut_gains_nothing_by_sticking_out_of_a_thin_tube(beyond):
    """The tube carries exactly fc, and the rim that the tolerance allows is 1e-5 of its wall."""
    value = struts(block(ROUND, holes=(Shape.circle(0.9999),)), (1 + beyond, 1)).value
    assert 1 - 1e-6 < value < 1 - 2.5e-7


def test_a_strut_s_overhang_and_position_error_enter_the_allowance():
    assert strut_overhang(block(), block().plates[0], np.array([0.5, 0.5])) == 0
    slender = replace(loaded(rough=False, gradient=(0, 0)), height=1e5)
    assert struts(slender, (1, 1)).margin == pytest.approx(1e5 * 1e-11)
    assert struts(replace(slender, block=strip(-1, 1 - 5e-7)), (1, 1)).margin == pytest.approx(1.5e-6)


def rigid_body_verdict(problem, direction, tips):
    return check_rigid_body(problem, RigidBodyMotion(np.array(direction, dtype=float), np.array(tips)))


@pytest.mark.parametrize(
    ("problem", "direction", "tips"),
    [
        (leaning(0.1, base=Base(False)), (1, 0), False),
        (leaning(0.3, 0.4, base=Base(True, friction=0.4999)), (3, 4), False),
        (leaning(0.5), (3, 0), True),
        (leaning(0, -0.4, point=(0, -0.3)), (0, -1), True),
        (leaning(0.4, 0.4, base=Base(True, DISC)), (1, 1), True),
        (block(plates=PAIR, base=Base(True, strip(-0.3, 0.3))), (-1, 0), True),
    ],
)
def test_a_block_that_slides_or_tips_carries_nothing(problem, direction, tips):
    assert rigid_body_verdict(problem, direction, tips).value == 0


@pytest.mark.parametrize(
    ("problem", "direction", "tips", "reason"),
    [
        (leaning(0.1), (1, 0), False, "does not slide"),
        (leaning(0, base=Base(False)), (1, 0), False, "does not slide"),
        (leaning(0.1, base=Base(False)), (-1, 0), False, "does not slide"),
        (leaning(0.1, base=Base(False, reaction=(0.1, 0.0))), (1, 0), False, "does not slide"),
        (leaning(0.3, 0.4, base=Base(True, friction=0.4999)), (1, 0), False, "does not slide"),
        (leaning(0.1 + 1e-14, base=Base(True, friction=0.1)), (1, 0), False, "does not slide"),
        (leaning(0.499), (1, 0), True, "does not tip"),
        (leaning(0.6), (-1, 0), True, "does not tip"),
        (leaning(0.4, 0.4), (1, 1), True, "does not tip"),
        (loaded(inclination=(0.4, 0)), (0, 1), True, "does not tip"),
        (block(plates=PAIR, base=Base(True, strip(-0.4, 0.4))), (-1, 0), True, "does not tip"),
        (leaning(0.1), (0, 0), True, "no direction"),
        (leaning(0.1), (1e100, 0), True, "no direction"),
    ],
)
def test_a_block_that_is_stable_has_no_rigid_body_motion(problem, direction, tips, reason):
    verdict = rigid_body_verdict(problem, direction, tips)
    assert verdict.value is None and reason in verdict.reason
