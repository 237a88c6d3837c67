"""Formulas, eq. (1) and safety with features. Expected values are derived by hand from docs/formulas.md."""

import itertools
import math

import numpy as np
import pytest

import fcloc
from fcloc.core.case import Feature, Plate
from fcloc.validation.formulas.catalogue import FORMULAS, Formula, select
from fcloc.validation.formulas.results import evaluate_formulas
from fcloc.validation.formulas.several_plates import divide_room
from helpers import CONCRETE, MESHES

PLATE = {"length": 200, "width": 200}
ZONE = MESHES | {"ratio_x": 0.002, "ratio_y": 0.002, "depth": 400}
BOX = ZONE | {"core_length": 400, "core_width": 400}
WITH = {
    Feature.FRICTION: {"model": {"base_friction": 0.4}},
    Feature.SEVERAL_PLATES: {"plate": [PLATE | {"x": -160}, PLATE | {"x": 160}]},
    Feature.FLEXIBLE_PLATE: {"plate": PLATE | {"stiffness": "flexible"}},
    Feature.DUCT: {"plate": PLATE | {"duct": 80}},
    Feature.ECCENTRICITY: {"load": {"eccentricity_x": 20}},
    Feature.INCLINATION: {"load": {"inclination_x": 0.1}},
    Feature.SUPPORT: {"support": {"length": 500, "width": 500}},
    Feature.SEVERAL_ZONES: {"reinforcement": [BOX, BOX]},
    Feature.ROUND_ZONE: {"reinforcement": ZONE | {"core_diameter": 400}},
    Feature.BURIED_ZONE: {"reinforcement": BOX | {"top": 100}},
    Feature.SHIFTED_ZONE: {"reinforcement": BOX | {"x": 50}},
    Feature.VERTICAL_STEEL: {"reinforcement": BOX | {"ratio_z": 0.01}},
}
USER_DEFINED = select(["mine = sqrt(R)", lambda R: R**0.5])  # noqa: N803
DUCT_AREA = math.pi * 40**2
LIFE = {"years": 1, "permanent": {"mean": 300, "cov": 0.1}, "episodic": {"mean": 100, "cov": 0.3}}


def pad(**tables):
    return fcloc.Case(**{"block": "1000x1000x1000", "plate": PLATE, "concrete": CONCRETE} | tables)


def evaluate(name, subject, **factors):
    return evaluate_formulas(subject, select(name), None, factors)[0]


def safety(subject, **resistance):
    return fcloc.safety(LIFE | subject.to_dict() | {"resistance": resistance})


@pytest.mark.parametrize("feature", Feature)
@pytest.mark.parametrize("formula", [*FORMULAS.values(), *USER_DEFINED], ids=lambda formula: formula.name)
def test_a_feature_changes_the_force_or_is_declined_or_is_named_as_ignored(formula, feature):
    concrete = CONCRETE | {"density": 1700} if formula.name in ("rak-bondar", "en1992-2004-lightweight") else CONCRETE
    subject, simple = pad(concrete=concrete, **WITH[feature]), pad(concrete=concrete)
    assert subject.features == {feature}
    found, before = (evaluate_formulas(variant, [formula])[0] for variant in (subject, simple))
    assert formula.stress(subject) == (None if feature is Feature.INCLINATION else found.stress)
    if feature is Feature.INCLINATION:
        assert found.design_load == before.design_load and "shear needs its own check" in found.warnings[-1]
    elif feature is Feature.FRICTION:  # no formula depends on the contacts
        assert (found.stress, found.design_load) == (before.stress, before.design_load)
    elif found.not_covered:
        assert feature in found.notes[0] and not found.applicable
        assert (found.omega, found.stress, found.design_load, found.area, found.working) == (None, None, None, None, ())
    elif feature is Feature.FLEXIBLE_PLATE:
        assert found.stress == before.stress and feature in " ".join(found.notes)
    elif subject.reinforced and not formula.counts_meshes:
        assert found.stress == before.stress and "no account of the steel" in " ".join(found.notes)
    else:
        assert subject.load(found.stress) != pytest.approx(simple.load(before.stress))


@pytest.mark.parametrize("feature", Feature)
def test_a_formula_that_declares_nothing_and_equation_1_decline_every_feature(feature):
    subject = pad(**WITH[feature])
    uncovered = Formula("new", FORMULAS["morsch"].function, "a paper").evaluate(subject).uncovered
    assert uncovered == (() if feature is Feature.FRICTION else (feature,))
    with pytest.raises(fcloc.InputError, match=f"does not cover {feature}"):
        fcloc.functional(subject)


@pytest.mark.parametrize("name", FORMULAS)
def test_the_load_s_moment_acts_as_the_factor_does(name):
    by_case = evaluate(name, pad(load={"force": 1000, "moment_y": 20}))
    assert by_case == evaluate(name, pad(load={"force": 1000}), eccentricity_x=20)


def test_the_case_s_eccentricity_is_compared_with_its_bracket():
    subject = pad(block="200x200x400", load={"eccentricity_x": 25})
    result = fcloc.codes(subject, formulas=["en1992-2004", "sp63", "half = 0.5", "fivefold = 5"])
    assert [result[name].stress for name in ("en1992-2004", "sp63")] == pytest.approx([30 * 150 / 200, 30 * 0.75])
    assert [result.verdict(result[name]) for name in ("half", "fivefold")] == ["below", "above"]
    assert "through the plate's centre" not in " ".join(result.warnings)
    with pytest.raises(fcloc.InputError, match="beside the case's load.eccentricity_x"):
        fcloc.codes(subject, factors={"eccentricity_y": 5})


def test_a_duct_leaves_omega_and_takes_its_area_from_the_load():
    found = evaluate("aci318", pad(**WITH[Feature.DUCT]))
    assert (found.omega, found.area_ratio, found.stress) == pytest.approx((2, 25, 60))
    assert found.design_load == pytest.approx(0.65 * 0.85 * 60 * (40000 - DUCT_AREA) / 1000)
    assert "An = Ac0 − π/4·duct² = 40000 − π/4·80² = 34973 mm²" in map(str, found.working)


def test_a_duct_under_an_eccentric_force():
    def at(offset):
        return pad(**WITH[Feature.DUCT], load={"eccentricity_x": offset})

    assert evaluate("aci318", at(20)).stress == pytest.approx(60 * (160 * 200 - DUCT_AREA) / (40000 - DUCT_AREA))
    assert "the duct is as large" in evaluate("aci318", at(90)).notes[0]
    bending = 20 * 100 * (40000 - DUCT_AREA) / (200**4 / 12 - math.pi * 80**4 / 64)
    assert evaluate("snip", at(20)).factors["stress_ratio"] == pytest.approx((1 - bending) / (1 + bending))


@pytest.mark.parametrize(
    ("apart", "share", "force", "governed_by"),
    [
        (200, 0.5, 2 * 1200, "plate 1: a neighbour's Ac1"),  # they touch
        (300, 0.5, 2 * 1.5 * 1200, "plate 1: a neighbour's Ac1"),
        (300, 0.6, 1.8 * 1200 / 0.6, "plate 1: a neighbour's Ac1"),  # scales of 1.8 and 1.2
        (300, 0.1, 2 * 1200 / 0.9, "plate 2: a neighbour's Ac1"),  # up to the first plate's edge
        (700, 0.3, 1.5 * 1200 / 0.7, "plate 2: the nearest edge"),
    ],
)
def test_the_distribution_areas_of_several_plates_do_not_overlap(apart, share, force, governed_by):
    subject = pad(plate=[PLATE | {"x": -apart / 2, "share": share}, PLATE | {"x": apart / 2}])
    found = evaluate("en1992-2004", subject, gamma_c=1, alpha_cc=1)
    assert (found.design_load, subject.load(found.stress)) == pytest.approx((force, force))
    assert found.governed_by == governed_by


def test_each_of_several_plates_shrinks_around_its_force():
    # Parts of 160 × 200 lie 320 apart.
    found = evaluate("en1992-2004", pad(**WITH[Feature.SEVERAL_PLATES], load={"eccentricity_x": 20}))
    assert (found.omega, found.stress) == pytest.approx((320 / 160, 30 * 320 / 200))
    with pytest.raises(fcloc.InputError, match="several plates"):
        fcloc.codes(pad(**WITH[Feature.SEVERAL_PLATES]), area=90000)


@pytest.mark.parametrize("seed", range(5))
def test_no_other_division_of_the_room_carries_more(seed):
    random = np.random.default_rng(seed)
    discs = [Plate(size, size, True, 150 * n, random.uniform(-80, 80)) for n, size in enumerate((90, 140, 60))]
    weights = random.uniform(1, 2, 3)

    def fit(scales):
        pairs = itertools.combinations(zip(discs, np.transpose(scales), strict=True), 2)
        gaps = [math.dist((a.x, a.y), (b.x, b.y)) - (a.length * s + b.length * t) / 2 for (a, s), (b, t) in pairs]
        return np.min(gaps, axis=0) > -1e-5

    found, others = divide_room(discs, [3, 3, 3], weights), random.uniform(1, 3, (20000, 3))
    assert fit(found) and min(found * weights) >= (others[fit(others)] * weights).min(axis=1).max()


def test_meshes_count_by_their_bars_their_effectiveness_and_their_core_s_area():
    bars = {"kind": "mesh", "bar": 8, "spacing": 100, "bars_x": 4, "bars_y": 4, "fy": 500, "depth": 400}
    found = evaluate("sp63", pad(reinforcement=bars | {"core_diameter": 400, "top": 20, "effectiveness": 0.5}))
    ratio, phi_s = 2 * 4 * math.pi * 4**2 / (400 * 100), math.sqrt(math.pi * 200**2 / 40000)
    assert found.omega == pytest.approx(0.8 * 3 + 2 * phi_s * 0.5 * ratio * 500 / 30)


@pytest.mark.parametrize(("diameter", "counts"), [(280, False), (283, True)])
def test_a_round_core_must_reach_the_plate_s_corners(diameter, counts):
    subject = pad(reinforcement=ZONE | {"core_diameter": diameter})
    assert (evaluate("sp63", subject).omega > 2.41) == counts


def test_vertical_steel_alone_is_neither_meshes_nor_transverse():
    subject = pad(reinforcement={"ratio_z": 0.01, "fy": 500})
    for name in ("sp63", "en1992-2004"):
        assert evaluate(name, subject).design_load == evaluate(name, pad()).design_load


@pytest.mark.parametrize("kind", ["spiral", "ties"])
def test_a_formula_for_meshes_declines_other_steel(kind):
    subject = pad(reinforcement={"kind": kind, "bar": 12, "spacing": 50, "core_diameter": 400, "fy": 500})
    result = fcloc.codes(subject, formulas=["sp63", "aci318"])
    assert kind in result["sp63"].not_covered[0] and result["aci318"].applicable
    assert "Not covered by sp63" in result.summary()
    assert "no account of the reinforcement" in " ".join(safety(subject, formula="aci318").warnings)


def test_safety_takes_a_formula_s_whole_force_or_names_what_it_declines():
    subject = pad(**WITH[Feature.DUCT], load={"force": 1000, "moment_y": 20})
    result = safety(subject, formula="aci318")
    assert result.members["aci318"].resistance.mean == pytest.approx(60 * (160 * 200 - DUCT_AREA) / 1000)
    assert "load.force" in " ".join(result.warnings)
    with pytest.raises(fcloc.InputError, match="does not cover an inclined force"):
        safety(pad(**WITH[Feature.INCLINATION]), formula="aci318")


def test_safety_takes_the_bracket_of_the_case_itself():
    subject = pad(**WITH[Feature.DUCT], **WITH[Feature.ECCENTRICITY])
    lower = fcloc.bracket(subject, quick=True).lower.load
    assert safety(subject).members["lower"].resistance.mean == pytest.approx(lower)


def test_safety_refuses_a_block_that_slides():
    with pytest.raises(fcloc.InputError, match="slides or tips"):
        safety(pad(**WITH[Feature.INCLINATION], model={"base_contact": "smooth"}))
