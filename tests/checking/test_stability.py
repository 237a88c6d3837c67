"""Loads near sliding, tipping or an edge. Each expected value is from statics, as `degenerate_loads` explains."""

import json
from dataclasses import replace

import numpy as np
import pytest
from checking.by_hand import INF, block, field, grid, strip
from degenerate_loads import plate_edge, sliding, strut_field, support_edge, tipping

from fcloc.core.checking.stability import edge_distance, rotation_amplification, sliding_amplification
from fcloc.core.choices import State
from fcloc.core.problem.building import build_problem
from fcloc.core.problem.problem import Base, PlateLoad
from fcloc.core.problem.shape import Shape
from fcloc.solver.certificates.stored_fields import to_arrays
from fcloc.solver.certificates.verification import verify_arrays
from fcloc.stressfields.discontinuous.check_struts import check_struts
from fcloc.stressfields.discontinuous.stress_fields import StrutField
from fcloc.stressfields.elements.check import check_field

WHOLE = strip(-1, 1)


@pytest.mark.parametrize("inclination", [3e-10, -1e-200])
@pytest.mark.parametrize(("plate", "base", "what"), [(True, False, "the block"), (False, True, "the smooth plate")])
def test_any_shear_slides_a_smooth_contact(inclination, plate, base, what):
    problem = block(plates=(PlateLoad(WHOLE, plate, inclination=(inclination, 0)),), base=Base(base))
    assert f"slides {what}" in check_field(problem, field(zz=-1)).reason


def test_rough_contacts_take_a_tiny_shear():
    problem = block(plates=(PlateLoad(WHOLE, True, inclination=(3e-10, 0)),), base=Base(True))
    assert check_field(problem, field(zz=-1)).value == pytest.approx(1)


def leaning_strut(plate=INF, base=INF):
    """A strut at 45°, which needs a friction of 1."""

    def strut(p, m):
        return -0.5 * (abs(m.x - m.z + 0.5) < 0.5)

    load = PlateLoad(strip(-1, 0), True, point=(-0.5, 0), inclination=(1, 0), friction=plate)
    problem = block(height=1.0, plates=(load,), base=Base(True, friction=base))
    return check_field(problem, field(grid((-1, 0, 1), (0, 1)), xx=strut, xz=strut, zz=strut))


@pytest.mark.parametrize("contact", ["plate", "base"])
def test_near_the_friction_the_allowance_grows_and_at_it_no_field_passes(contact):
    assert leaning_strut(**{contact: 1.01}).value == pytest.approx(0.5)
    assert leaning_strut(**{contact: 1 + 1e-6}).margin > 2e6 * 2.0**-41
    for friction in (1 + 1e-13, 1, 1 - 1e-10):
        assert "not below the friction" in leaning_strut(**{contact: friction}).reason


def test_the_amplification_of_sliding_follows_the_friction_that_is_left():
    plate = PlateLoad(WHOLE, True, share=0.5, inclination=(0.3, -0.4))
    assert sliding_amplification(block(plates=(plate,), base=Base(True))) == 0
    assert sliding_amplification(block(plates=(plate,), base=Base(True, friction=0.6))) == pytest.approx(16)
    assert sliding_amplification(block(plates=(replace(plate, friction=0.6),))) == pytest.approx(32)
    assert sliding_amplification(block(base=Base(True, friction=1e-9))) == 0


@pytest.mark.parametrize(("family", "distance"), [(support_edge, 0.0), (support_edge, -1e-10), (tipping, -1e-10)])
def test_no_field_holds_a_block_that_tips(family, distance):
    assert "tips" in check_field(build_problem(family(distance).case)[0], strut_field(family(2e-10))).reason


@pytest.mark.parametrize("family", [plate_edge, support_edge, tipping])
@pytest.mark.parametrize("distance", [1e-3, 1e-4])
def test_near_an_edge_a_true_field_passes_and_a_slightly_wider_one_gains_nothing(family, distance):
    wall = family(distance)
    problem = build_problem(wall.case)[0]
    assert wall.lower * (1 - 1e-3) < check_field(problem, strut_field(wall)).value <= wall.upper
    assert (check_field(problem, strut_field(family(distance + 2e-10))).value or 0) <= wall.lower


def test_a_certificate_of_steel_is_refused_where_the_block_slides():
    upright = sliding(0.0)
    parts = to_arrays(strut_field(upright)) | {"factor": 1.0}

    def verified(wall):
        case = wall.case.replace({"reinforcement.ratio_x": 0.01, "reinforcement.fy": 500, "load.force": 100})
        arrays = {"format": 3, "case": json.dumps(case.to_dict()), "enough": 1.0, "too_little": 0.0}
        arrays |= {f"field1_{name}": part for name, part in parts.items()}
        return verify_arrays({name: np.array(part) for name, part in arrays.items()})

    assert verified(upright).valid
    assert "slides" in verified(sliding(3e-10)).reasons[0]


@pytest.mark.parametrize(
    ("problem", "distance"),
    [
        (block(), 1),
        (block(plates=(PlateLoad(strip(-0.5, 0.5), True, point=(0.4, 0)),)), 0.1),
        (block(plates=(PlateLoad(strip(-0.5, 0.5), False, point=(0.1, 0), gradient=(1.2, 0)),)), 0.9),
        (block(base=Base(False, strip(-0.2, 1))), 0.2),
        (block(plates=(PlateLoad(WHOLE, True, inclination=(0.45, 0)),)), 0.1),
        (block(State.SOLID, plates=(PlateLoad(Shape.circle(1), True, point=(0.3, 0.4)),)), 0.5),
        (
            block(plates=(PlateLoad(strip(-1, 0), True, 0.9, (-0.5, 0)), PlateLoad(strip(0, 1), True, 0.1, (0.5, 0)))),
            0.05,
        ),
    ],
)
def test_the_distance_to_the_nearest_edge(problem, distance):
    assert edge_distance(problem) == pytest.approx(distance)


def test_the_amplification_of_a_rotation_follows_the_distance_and_the_load():
    assert [rotation_amplification(block(), load) for load in (1, 0.001)] == [1, 1000]
    assert rotation_amplification(block(plates=(PlateLoad(WHOLE, True, point=(0.999, 0)),)), 1) == pytest.approx(4000)


def test_the_rounding_of_the_problem_enters_the_allowance_near_an_edge():
    """The strut is short and lies at the origin, so that its rounding error is far smaller."""
    width = 2.0**-19
    plate = PlateLoad(strip(-2 * width, 0), True, point=(-width / 2, 0))
    problem = block(plates=(plate,), height=width)
    verdict = check_field(problem, field(grid((-width, 0), (0, width)), zz=-1))
    assert verdict.margin == pytest.approx(2 / width / 0.5 * 2.0**-41, rel=0.1)


def test_a_flexible_plate_may_not_overhang_its_support():
    problem = block(plates=(PlateLoad(WHOLE, False, gradient=(0, 0)),))
    struts = StrutField(np.array([(0.5, 1.0)]))  # a narrower head does not help
    assert check_struts(problem, struts).value == pytest.approx(1)
    assert "overhangs" in check_struts(replace(problem, base=Base(False, strip(-1, 1 - 1e-9))), struts).reason
