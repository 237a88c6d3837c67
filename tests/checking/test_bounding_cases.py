"""Each expected size is from a sketch of the bearing, and each expected value from its work equation."""

import numpy as np
import pytest

from fcloc.core.case import Case
from fcloc.core.checking.verdict import Verdict
from fcloc.core.choices import Side
from fcloc.core.errors import CheckError
from fcloc.core.problem.bounding_cases import bounding_case
from fcloc.mechanisms.rigid.velocity_fields import BlockMechanism
from fcloc.solver.certificates.bound_transfer import transfer_bound
from fcloc.stressfields.discontinuous.stress_fields import CoreField, TrapezoidField

SQUARE, DISC, PAD = {"length": 100, "width": 100}, {"diameter": 100}, {"stiffness": "flexible"}
STEEL, ROOT_2 = {"ratio_x": 0.01, "ratio_y": 0.01, "fy": 500}, 2**0.5


def bearing(plate=SQUARE, block="400x400x400", **tables):
    return Case(block, plate, {"fc": 30, "fct": 3}, **tables)


def place(plate):
    return pytest.approx((plate.length, plate.width, plate.x, plate.y))


@pytest.mark.parametrize(
    ("case", "plate", "block"),
    [
        (
            bearing(SQUARE | {"x": 50, "y": 20}, load={"eccentricity_x": -10, "eccentricity_y": 5}),
            (80, 90, 40, 25),
            400,
        ),
        (bearing(DISC, load={"eccentricity_x": 3, "eccentricity_y": 4}), (90, 90, 3, 4), 400),
        (bearing(SQUARE | {"x": 30}, support={"length": 120, "width": 300}), (60, 100, 30, 0), 120),
        (bearing(DISC, support={"length": 120, "width": 80}), (80, 80, 0, 0), 120),
        (bearing(DISC, support={"length": 80, "width": 120}), (80, 80, 0, 0), 80),
        (bearing(support=DISC), (100 / ROOT_2, 100 / ROOT_2, 0, 0), 100),
        (bearing(SQUARE | PAD, "400x400", support={"diameter": 300}), (100, 100, 0, 0), 300),
        (bearing(SQUARE | PAD, "400x400", support={"length": 200, "width": 200}), (100, 100, 0, 0), 200),
        (bearing(SQUARE | PAD, "400x400", support={"length": 400, "width": 400}), (100, 100, 0, 0), 400),
    ],
)
def test_the_inner_plate_lies_evenly_around_the_force_and_over_the_support(case, plate, block):
    inner = bounding_case(case, Side.LOWER)
    assert (place(inner.plate), inner.block.length, inner.features) == (plate, block, set())


def test_the_inner_zone_is_a_box_in_the_strongest_that_reaches_the_top_and_holds_the_force():
    zones = [
        STEEL | {"top": 10, "fy": 900},
        STEEL | {"core_length": 50, "x": 100, "fy": 900},
        STEEL | {"core_width": 50, "y": 100, "fy": 900},
        STEEL | {"ratio_x": 0.012, "ratio_y": 0},
        STEEL | {"ratio_x": 0, "ratio_y": 0.012},
        STEEL | {"core_diameter": 300, "x": 30, "y": 40, "depth": 200, "effectiveness": 0.8},
    ]
    zone = bounding_case(bearing(reinforcement=zones, support={"length": 120}), Side.LOWER).reinforcement
    assert (zone.core_length, zone.core_width, zone.depth, *zone.strengths) == pytest.approx(
        (120, 200 / ROOT_2, 200, 4, 4, 0)
    )


def test_the_outer_bearing_has_one_plate_over_all_and_all_the_steel_around_all_zones():
    core = {"core_length": 100, "core_width": 60}
    zones = [STEEL | core | {"x": -50, "y": 30, "depth": 100}, STEEL | core | {"ratio_y": 0, "top": 50, "depth": 300}]
    outer = bounding_case(bearing([DISC | {"x": -50}, DISC | PAD | {"x": 100}], reinforcement=zones), Side.UPPER)
    zone = outer.reinforcement
    assert (place(outer.plate), outer.plate.round, outer.model.plate_contact) == ((250, 100, 25, 0), False, "rough")
    assert (zone.core_length, zone.core_width, zone.depth, *zone.strengths) == pytest.approx((250, 120, 300, 10, 5, 0))
    whole = bounding_case(bearing(SQUARE | PAD | {"x": 50, "y": 50}, reinforcement=STEEL), Side.UPPER)
    assert (whole.model.plate_contact, whole.zones[0].core.area) == ("smooth", 400 * 400)


@pytest.mark.parametrize(
    ("case", "plate"),
    [
        (bearing([DISC | {"x": 50}, DISC | {"x": 150}], "400x400"), (400, 400, 0, 0)),
        (bearing([DISC | {"y": 50}, DISC | {"y": 150}], "400x400"), (400, 400, 0, 0)),
        (bearing([DISC | {"x": 50}, DISC | {"x": 150}]), (200, 100, 100, 0)),
        (bearing(SQUARE | PAD | {"x": 150, "y": 150}), (100, 100, 150, 150)),
        (bearing(SQUARE | PAD, "400x400"), (100, 100, 0, 0)),
        (bearing(DISC | PAD | {"x": 150}, "400x400"), (100, 100, 150, 0)),
    ],
)
def test_the_outer_plate_is_the_whole_top_where_its_box_would_hang_over_a_cylinder(case, plate):
    assert place(bounding_case(case, Side.UPPER).plate) == plate


@pytest.mark.parametrize(
    ("case", "side", "reason"),
    [
        (bearing([SQUARE | {"x": -60}, SQUARE | {"x": 60}]), Side.LOWER, "several plates"),
        (bearing(SQUARE | {"duct": 20}), Side.LOWER, "a duct"),
        (bearing(load={"inclination_x": 0.1}), Side.LOWER, "inclined"),
        (bearing(SQUARE | PAD, load={"eccentricity_y": 5}), Side.LOWER, "even pressure"),
        (bearing(SQUARE | PAD, support={"length": 90}), Side.LOWER, "even pressure"),
        (bearing(block="400x400", support={"length": 300, "width": 300}), Side.LOWER, "sticks out"),
        (bearing(SQUARE | {"x": 100}, support={"length": 90}), Side.LOWER, "this bearing"),
        (bearing(reinforcement=STEEL | {"ratio_z": 0.01}), Side.UPPER, "vertical steel"),
    ],
)
def test_what_no_bounding_case_covers_is_refused(case, side, reason):
    with pytest.raises(CheckError, match=reason):
        bounding_case(case, side)


def carried(case, checked_field, value=1.0):
    side = Side.UPPER if isinstance(checked_field, BlockMechanism) else Side.LOWER
    return transfer_bound(Verdict(value), checked_field, bounding_case(case, side), case)


def moving(velocity, turned=False):
    return BlockMechanism(None, None, None, None, np.array([velocity], dtype=float), np.array([turned]))


def head(x, y):
    return TrapezoidField(np.array([(x, y)]), *[None] * 5)


def core(radius):
    return CoreField(np.array([radius]), *[None] * 4)


@pytest.mark.parametrize(
    ("case", "checked_field", "value"),
    [
        (bearing(), head(0.25, 0.25), 1),
        (bearing(load={"eccentricity_x": 10}), head(0.25, 0.25), 0.8),
        (bearing(SQUARE | PAD), head(0.5, 0.5), 1),
        (bearing(DISC | PAD), core(0.5), 1),
        (bearing(DISC | PAD | {"duct": 50}), moving((1, 1, 1)), 4 / 3),
        (bearing(load={"inclination_x": 0.25}), moving((2, 7, 1)), 1 / 1.5),
        (bearing(load={"inclination_x": 0.25}), moving((7, 2, 1), turned=True), 1 / 1.5),
        # A record has its nearer edge on the positive side, and along x.
        (bearing(SQUARE | {"x": -100}, load={"inclination_x": 0.25}), moving((2, 7, 1)), 2),
        (bearing(SQUARE | {"y": 100}, load={"inclination_y": 0.25}), moving((2, 7, 1)), 1 / 1.5),
    ],
)
def test_a_bound_is_transferred_by_its_force_and_its_power(case, checked_field, value):
    assert carried(case, checked_field).value == pytest.approx(value, rel=1e-6)


@pytest.mark.parametrize(
    ("case", "checked_field", "reason"),
    [
        (bearing(SQUARE | PAD), head(0.5, 0.49), "whole of the flexible plate"),
        (bearing(SQUARE | PAD), core(0.5), "whole of the flexible plate"),
        (bearing(DISC | PAD), head(0.5, 0.5), "whole of the flexible plate"),
        (bearing(DISC | PAD), core(0.49), "whole of the flexible plate"),
        (bearing(load={"inclination_x": 0.25}), moving((-5, 0, 1)), "no work"),
        (bearing(load={"inclination_x": 0.25}), moving((-3.9999, 0, 1)), "no work"),
    ],
)
def test_what_cannot_be_transferred_is_refused(case, checked_field, reason):
    verdict = carried(case, checked_field)
    assert verdict.value is None and reason in verdict.reason


def test_a_refusal_and_the_verdict_on_a_plain_case_stay_as_they_are():
    verdict, plain = Verdict(1.0), bearing()
    assert transfer_bound(verdict, moving((0, 0, 1)), plain, plain) is verdict
    assert carried(bearing(SQUARE | PAD), head(0.5, 0.5), None).value is None


@pytest.mark.parametrize(("speed", "power", "margin"), [(-3.992, 0.002, 5e-5), (4, 2, 1e-7)])
def test_the_margin_grows_as_the_force_s_power_falls(speed, power, margin):
    verdict = carried(bearing(load={"inclination_x": 0.25}), moving((speed, 0, 1)), 1 + 1e-7)
    assert (verdict.value, verdict.margin) == pytest.approx(((1 + margin) / power, margin), rel=1e-9)


@pytest.mark.parametrize("side", Side)
def test_a_new_feature_is_refused_until_it_is_listed(side, monkeypatch):
    from fcloc.core.problem import bounding_cases

    monkeypatch.setitem(bounding_cases._COVERED, side, set())
    with pytest.raises(CheckError, match="does not cover an eccentric force"):
        bounding_case(bearing(load={"eccentricity_x": 5}), side)


@pytest.mark.parametrize("load", [{}, {"eccentricity_x": 10}])
@pytest.mark.parametrize(
    ("model", "inner", "outer"),
    [
        ({"plate_friction": 0.4, "base_friction": 0.1}, ("smooth", "smooth"), ("rough", "rough")),
        ({"plate_friction": 0, "base_friction": 9}, ("smooth", "smooth"), ("smooth", "rough")),
        ({"plate_friction": 0.4, "base_contact": "rough"}, ("smooth", "rough"), ("rough", "rough")),
        ({"plate_friction": 0.4, "base_contact": "shear-only"}, ("smooth", "smooth"), ("rough", "smooth")),
    ],
)
def test_friction_is_smooth_for_a_field_and_rough_for_a_mechanism(model, load, inner, outer):
    for side, contacts in ((Side.LOWER, inner), (Side.UPPER, outer)):
        bounding = bounding_case(bearing(model=model, load=load), side)
        assert ((bounding.model.plate_contact, bounding.model.base_contact), bounding.features) == (contacts, set())


def test_under_an_inclined_force_a_shear_only_base_is_rough_for_a_mechanism():
    case = bearing(model={"base_contact": "shear-only"}, load={"inclination_y": -0.1})
    assert bounding_case(case, Side.UPPER).model.base_contact == "rough"


@pytest.mark.parametrize("side", Side)
@pytest.mark.parametrize("changes", [{"model.base_friction": 0.4}, {"load.eccentricity_x": 10}])
def test_the_partial_factor_acts_once_on_the_steel(side, changes):
    case = bearing(model={"basis": "design", "gamma_s": 1.25}, reinforcement=STEEL).replace(changes)
    assert bounding_case(case, side).reinforcement.strengths == pytest.approx((4, 4, 0))
