"""Contacts between smooth and rough: friction, and the shear-only base."""

import itertools
import json
import math
from dataclasses import replace

import pytest
from bounds.first_meshes import first_results

import fcloc
from fcloc.core.choices import Side
from fcloc.core.conic import interior_point
from fcloc.core.problem.building import build_problem
from fcloc.mechanisms.elements.check import check_mechanism
from fcloc.mechanisms.elements.solve import solve_upper
from fcloc.solver.certificates.stored_fields import recheck, to_arrays
from helpers import case, first_bodies, run, wall

TRESCA = {"criterion": "mohr-coulomb", "friction_angle": 0, "tension_cutoff": False}
LEANING = {"load.inclination_x": -0.2}


def ends(subject):
    return [result.verdict.value for result in first_results(subject, degree=2)[1:]]


def test_friction_0_and_a_shear_only_base_under_a_vertical_force_are_the_smooth_problem():
    smooth = case(plate_contact="smooth")
    for model in ({"base_friction": 0}, {"base_contact": "shear-only"}):
        subject = case(plate_friction=0, **model)
        assert build_problem(subject) == build_problem(smooth)
        assert fcloc.bracket(subject, quick=True).ends == fcloc.bracket(smooth, quick=True).ends


@pytest.mark.parametrize(
    "smooth",
    [wall(height=60), wall(height=60, state="plane-strain", criterion="mohr-coulomb"), case("150x60", "50")],
    ids=lambda subject: subject.state,
)
def test_more_friction_never_weakens(smooth):
    """The meshes stay the same, so each bound rises by itself, from the smooth contacts' to the rough ones'."""
    contacts = [{"model.plate_contact": "smooth"}]
    contacts += [{"model.plate_friction": friction, "model.base_friction": friction} for friction in (1e-9, 0.3)]
    brackets = [ends(smooth.replace(changes)) for changes in (*contacts, {"model.base_contact": "rough"})]
    assert brackets[1] == pytest.approx(brackets[0], rel=1e-4)
    for (lower, upper), (next_lower, next_upper) in itertools.pairwise(brackets[1:]):
        assert lower < next_lower < next_upper > upper


@pytest.mark.parametrize("model", [{"base_contact": "shear-only"}, {"plate_friction": 0.3, "base_friction": 0.3}])
def test_in_3d_the_checkers_confirm_both_programs(model):
    values = []

    def backend(*arguments):
        solution = interior_point.solve(*arguments)
        values.append(solution.value)
        return solution

    subject = case("150x150x75", **model).replace({"load.inclination_x": 0.1, "load.inclination_y": -0.1})
    outer, lower, upper = first_results(subject, backend)
    coarse = replace(upper.checked_field, net=1)
    assert [lower.verdict.value, check_mechanism(outer.problem, coarse).value] == pytest.approx(values, rel=1e-4)


def test_a_slab_between_plates_with_friction():
    """The slab method gives (e^m − 1)/m with m = μ·width/height. It is exact to first order in μ, so to about 1e-3."""
    slab = wall(400, 400, 50, "plane-strain", plate_friction=0.01, base_friction=0.01, **TRESCA)
    lower, upper = (result.verdict.value for result in first_results(slab)[1:])
    expected = math.expm1(0.08) / 0.08
    assert expected - 3e-3 < lower < upper < expected + 1e-3


@pytest.mark.parametrize("base", [{"base_contact": "shear-only"}, {"base_friction": 0.2}, {"base_friction": 0.21}])
def test_a_wall_without_tension_carries_its_inclined_strut(base):
    """A strut gives fc/(1 + 0.2²). No traction at that inclination is larger, as it lies within Mohr's circle."""
    subject = wall(concrete={"fc": 30, "fct": 0}, criterion="mohr-coulomb", **base).replace(LEANING)
    lower = fcloc.bracket(subject, quick=True).lower.stress / 30
    upper = solve_upper(first_bodies(subject)[1], 3, interior_point.solve, 1e-5, math.inf).verdict.value
    assert 0.9999 / 1.04 < lower <= 1 / 1.04 <= upper < 1.001 / 1.04


@pytest.mark.parametrize("base", [{"base_contact": "shear-only"}, {"base_friction": 0.3}])
def test_a_certificate_holds_only_for_its_contacts(base, tmp_path):
    subject = wall(height=60, plate_friction=0.4, **base).replace(LEANING)
    result = fcloc.bracket(subject, gap=10)
    result.save_certificate(tmp_path / "a.npz")
    verified = fcloc.verify(tmp_path / "a.npz")
    assert verified.case == subject and verified.bracket.ends == pytest.approx(result.ends)
    weaker = subject.replace({"model.plate_friction": 0.21})
    stronger = subject.replace({"model.base_contact": "rough"})
    assert recheck(weaker, Side.LOWER, to_arrays(result.lower.checked_field)).value is None
    assert (
        recheck(stronger, Side.UPPER, to_arrays(result.upper.checked_field)).value or math.inf
    ) > 1.1 * result.upper.stress / 30


def test_a_force_that_leans_by_more_than_the_friction_slides():
    for base, cause in (({}, "a smooth base"), ({"base_friction": 0.199}, "above the base's friction of 0.199")):
        result = fcloc.bracket(case(**base).replace(LEANING))
        assert result.ends == (0, 0) and any(cause in text and '"shear-only"' in text for text in result.warnings)
    with pytest.raises(fcloc.InputError, match="not below model.plate_friction = 0.2, so the plate slides"):
        case(plate_friction=0.2).replace(LEANING)


@pytest.mark.parametrize("friction", [math.nextafter(0.2, 0), math.nextafter(0.2, 1)])
def test_within_rounding_of_the_friction_neither_sliding_nor_a_load_is_claimed(friction):
    lower, upper = fcloc.bracket(case(base_friction=friction).replace(LEANING), quick=True).ends
    assert lower == 0 < upper


def test_a_friction_and_its_contact_replace_each_other(tmp_path):
    with pytest.raises(fcloc.InputError, match="model.base_friction: given beside base_contact"):
        case(base_friction=0.4, base_contact="smooth")
    rubbing = case(base_contact="rough").replace({"model.base_friction": 0.4})
    assert rubbing == case(base_friction=0.4) and "base_contact" not in rubbing.to_dict()["model"]
    assert rubbing.replace({"model.base_contact": "smooth"}) == case()
    (tmp_path / "a.json").write_text(json.dumps(case().to_dict()))
    assert "base with friction 0.4" in run("bracket", tmp_path / "a.json", "--base-friction", 0.4, "--quick").out


def test_a_quick_study_bounds_friction_by_the_smooth_field_and_the_rough_mechanism():
    tables = case().to_dict() | {"vary": {"model.base_friction": [0, 0.4], "h_over_b": [0.5]}, "study": {"quick": True}}
    rows = fcloc.sweep(tables)
    smooth, rough = (fcloc.bracket(case("150x150x75", base_contact=base), quick=True) for base in ("smooth", "rough"))
    assert list(rows["lower"]) == pytest.approx([smooth.lower.stress] * 2)
    assert list(rows["upper"]) == pytest.approx([smooth.upper.stress, rough.upper.stress])


def test_design_formulas_do_not_depend_on_the_contacts():
    plain, rubbing = (fcloc.codes(subject) for subject in (case(), case(plate_friction=0.3, base_friction=0.4)))
    assert [formula.design_load for formula in rubbing.formulas] == [formula.design_load for formula in plain.formulas]
