"""Each expected value is an integral of a linear pressure, done on paper."""

import numpy as np
import pytest
from checking.by_hand import BODIES, HALF, block, failures, field, grid, mechanism, strip

from fcloc.core.checking.geometry_check import GeometryCheck
from fcloc.core.choices import State
from fcloc.core.problem.problem import Base, PlateLoad
from fcloc.core.problem.shape import Shape
from fcloc.mechanisms.elements.check import check_mechanism
from fcloc.mechanisms.elements.check_pressure import relative_pressure_power
from fcloc.stressfields.elements.check import check_field

ROUND, SOLID = State.AXISYMMETRIC, State.SOLID
RINGS, DISC = grid((0, 0.5, 1), symmetry="x"), Shape.circle(1)


def padded(state=State.PLANE_STRAIN, shape=None, rise=0.0, **changes):
    """The pressure grows along x by `rise` times its mean."""
    shape = shape or block(state).block
    point = (shape.centre[0] + rise * shape.sizes[0] ** 2 / 12, 0)
    return block(state, plates=(PlateLoad(shape, False, point=point, gradient=(rise, 0)),), **changes)


@pytest.mark.parametrize(("state", "mesh"), BODIES)
def test_an_even_pressure_on_the_whole_block_is_fc_from_both_sides(state, mesh):
    """The motion of the plate is only a reference, so a false one changes nothing."""
    wide = 2 if state in (ROUND, SOLID) else 4
    parts = {"x": lambda p, m: wide * p.x, "y": lambda p, m: wide * p.y, "z": lambda p, m: 2 - p.z}
    uppers = [check_mechanism(padded(state), mechanism(mesh, (0, 0, speed), **parts)).value for speed in (2, 200, -5)]
    assert [check_field(padded(state), field(mesh, zz=-1)).value, *uppers] == pytest.approx([1] * 4, rel=1e-6)


def test_a_field_follows_a_linear_pressure_and_a_ring():
    assert check_field(padded(rise=0.5), field(zz=lambda p, m: -(2 + p.x) / 3)).value == pytest.approx(2 / 3)
    tube = padded(ROUND, holes=(Shape.circle(0.5),))
    assert check_field(tube, field(RINGS, zz=lambda p, m: -1.0 * (m.x > 0.5))).value == pytest.approx(1)


@pytest.mark.parametrize(
    ("problem", "stresses"),
    [
        (padded(), field(grid((-1, -0.5, 0.5, 1)), zz=lambda p, m: -0.5 - 0.01 * (abs(m.x) < 0.5))),
        (padded(), field(grid((-0.9, 0.9)), zz=-0.5)),
        (padded(ROUND), field(RINGS, zz=lambda p, m: -0.5 - 0.01 * (m.x < 0.5))),
        (padded(rise=0.5), field(grid((-2 / 3, 1)), zz=-0.5)),
    ],
)
def test_the_right_resultant_with_the_wrong_pressure_is_refused(problem, stresses):
    assert failures(check_field(problem, stresses)) == {"pressure"}


def test_a_feeble_field_cannot_pass_its_load_through_a_duct():
    """Only the duct stands on the support, so the true load is zero."""
    problem = block(ROUND, holes=(Shape.circle(0.5),), base=Base(False, Shape.circle(0.5)))
    assert failures(check_field(problem, field(RINGS, zz=lambda p, m: -5e-10 * (m.x < 0.5)))) == {"ducts"}


@pytest.mark.parametrize(
    ("problem", "mesh", "sinking", "power"),
    [
        (padded(rise=0.5), grid(), lambda p, m: 1 + p.x, 7 / 6),
        (padded(), HALF, lambda p, m: p.x, 1 / 2),
        (padded(ROUND), HALF, lambda p, m: p.x, 2 / 3),
        (padded(shape=strip(-1, 0)), grid((-1, 0, 1)), lambda p, m: np.where(m.x < 0, 1, -9), 1),
        (padded(shape=strip(-1, 0)), grid((-1, 0, 1e-12, 1)), lambda p, m: 1e12 * (abs(m.x) < 0.1), 0),
        (padded(holes=(strip(-0.5, 0.5),)), grid(), -1, -1),
        # Pieces are 0.25 long. One that straddles an outline gains nothing, and loses at the peak pressure.
        (padded(shape=strip(-1, 0.1)), grid(), 1, 1 / 1.1),
        (padded(shape=strip(-1, 0.1), rise=1), grid(), -1, -(0.95 + 0.25 * 1.55) / 1.1),
        (padded(holes=(strip(-0.1, 0.1),)), grid(), 1, 1.5 / 1.8),
        (padded(holes=(strip(-0.1, 0.1),)), grid(), -1, -2 / 1.8),
    ],
)
def test_a_pressure_s_power_is_exact_or_underrated(problem, mesh, sinking, power):
    computed = relative_pressure_power(
        GeometryCheck(problem, mesh), mechanism(mesh, z=sinking), problem.plates[0], np.zeros((2, 3))
    )
    assert computed == pytest.approx(power)


def test_concrete_that_moves_with_the_reference_adds_no_power():
    problem, motion = (
        padded(shape=strip(-1, 0.1), rise=1),
        mechanism(None, (0, 0, 1), (0, -1, 0), z=lambda p, m: 1 + p.x),
    )
    computed = relative_pressure_power(
        GeometryCheck(problem, motion.partition), motion, problem.plates[0], motion.plates[0]
    )
    assert computed == pytest.approx(0, abs=1e-12)
