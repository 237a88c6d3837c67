"""Each checker passes a true field and refuses it once it is spoiled."""

import functools

import numpy as np
import pytest

import fcloc
from fcloc.core.choices import Side
from fcloc.solver.certificates.evidence import recheck, to_arrays
from helpers import MESHES, case, wall

OFF_CENTRE = wall(state="plane-strain", criterion="mohr-coulomb", plate_contact="smooth").replace({"plate.x": 20})
SUBJECTS = {
    "trapezoid": (case(steel=MESHES), "ivkovic-acic"),
    "core": (case("150x150", "50"), "confined-core"),
    "blocks": (case(criterion="mohr-coulomb"), "pyramid-diagonals"),
    "cone": (case("150x150", "50", criterion="mohr-coulomb"), "cone"),
    "field": (OFF_CENTRE, "finite-element-field"),
    "round field": (case("150x150", "50", steel=MESHES), "finite-element-field"),
    "mechanism": (OFF_CENTRE, "finite-element-mechanism"),
    "solid field": (case(), "finite-element-field"),
    "solid mechanism": (case(), "finite-element-mechanism"),
}


@functools.cache
def found(name):
    subject, method = SUBJECTS[name]
    gap = 45 if subject == case() else 15 if subject != OFF_CENTRE else 3
    return fcloc.bracket(subject, quick="finite" not in method, gap=gap, time_limit=300).method(method)


def verdict(name, spoil=None, changes=None):
    arrays = {key: array.copy() for key, array in to_arrays(found(name).evidence).items()}
    if spoil:
        spoil(arrays)
    return recheck(SUBJECTS[name][0].replace(changes or {}), Side(found(name).kind), arrays)


def times(factor, *keys):
    return lambda arrays: arrays.update({key: arrays[key] * factor for key in keys})


def plus(key, place, amount):
    return lambda arrays: np.add.at(arrays[key], place, amount)


@pytest.mark.parametrize("name", SUBJECTS)
def test_the_true_evidence_passes_with_its_own_value(name):
    assert 30 * verdict(name).value == pytest.approx(found(name).stress, rel=1e-12)


@pytest.mark.parametrize(
    ("name", "spoil", "reason"),
    [
        ("trapezoid", times(1.00001, "concrete"), "tractions"),
        ("trapezoid", times(1.00001, "concrete", "steel"), "steel|yield"),
        ("trapezoid", plus("concrete", (0, 3, 0, 1), 1e-6), "equilibrium"),
        ("trapezoid", plus("concrete", (0, 6, 1, 1), -1e-6), "tractions"),
        ("trapezoid", plus("node", 0, 1e-5), "tractions"),
        ("trapezoid", times(1.001, "head", "foot", "depth", "node"), "geometry"),
        ("core", times(1.00001, "pressure"), "yield"),
        ("core", times(1.00001, "hoop"), "yield"),
        ("core", times(1.001, "radius"), "geometry"),
        ("core", plus("steel", 0, 1e-6), "steel"),
        ("blocks", times(0.999, "velocity"), "admissible jumps"),
        ("blocks", plus("velocity", (0, 1, 2), 0.01), "admissible jumps"),
        ("blocks", times(0.3, "points"), "geometry"),
        ("blocks", lambda arrays: arrays["points"].__imul__([1, 1, 9]), "geometry"),
        ("blocks", times(-1, "plate_velocity"), "jumps|load"),
        ("cone", times(0.999, "speed"), "admissible jumps"),
        ("cone", times(0.9, "radius"), "geometry"),
        ("field", times(1.02, "concrete"), "yield"),
        ("field", plus("concrete", (5, 4, 0), -1e-6), "equilibrium"),
        ("field", plus("concrete", (5, slice(None), 0), -1e-6), "tractions"),
        ("field", plus("concrete", (5, 4, 1), 9.0), "yield"),
        ("field", plus("concrete", (5, 4, 0), np.nan), "not finite"),
        ("round field", plus("concrete", (9, 4, 1), -1e-6), "equilibrium"),
        ("solid field", plus("concrete", (7, 0, 5), 1e-6), "equilibrium"),
        ("solid field", lambda arrays: arrays.update(symmetry=np.array("quarter")), "cover"),
        ("solid field", lambda arrays: arrays["cells"].__setitem__((0, 3), 10**6), "does not exist"),
        ("mechanism", plus("velocity", (5, 4, 0), 0.5), "admissible"),
        ("mechanism", plus("plates", (0, 0, 2), 0.01), "admissible jumps"),
        ("mechanism", plus("velocity", (5, 4, 1), 1e-12), None),
        ("solid mechanism", plus("plates", (0, 1, 2), 1e-5), "symmetry|admissible"),
        ("solid mechanism", plus("velocity", (7, slice(None), 2), 0.5), "admissible jumps"),
    ],
)
def test_spoiled_evidence_is_refused(name, spoil, reason):
    result = verdict(name, spoil)
    assert (result.value is None) == (reason is not None)
    assert any(word in result.reason for word in (reason or "").split("|"))


@pytest.mark.parametrize(
    ("name", "changes", "reason"),
    [
        ("solid field", {"model.plate_contact": "smooth"}, "contacts"),
        ("solid field", {"plate.x": 5}, "outline"),
        ("solid field", {"concrete.fct": 2}, "yield"),
        ("round field", {"reinforcement.depth": 60}, "steel"),
        ("trapezoid", {"reinforcement.core_length": 60, "reinforcement.core_width": 60}, "steel"),
        ("solid mechanism", {"block.height": 160}, "admissible jumps"),
        ("blocks", {"model.base_contact": "rough"}, "admissible jumps"),
    ],
)
def test_evidence_for_one_case_is_refused_for_another(name, changes, reason):
    assert reason in verdict(name, changes=changes).reason


def test_a_mechanism_pays_for_steel_that_it_stretches():
    steel = {f"reinforcement.{key}": value for key, value in MESHES.items()}
    for name in ("blocks", "cone", "mechanism", "solid mechanism"):
        assert verdict(name, changes=steel).value > 1.2 * verdict(name).value
