"""The quick bracket: run and check every closed form, and keep the best lower bound and the best upper bound."""

import math
from collections.abc import Collection, Iterator
from dataclasses import replace

from fcloc.core.arrays import Array
from fcloc.core.case import Case, Feature
from fcloc.core.case.parts import in_words
from fcloc.core.checking.verdict import Verdict
from fcloc.core.choices import Side
from fcloc.core.errors import CheckError
from fcloc.core.problem.bounding_cases import bounding_case
from fcloc.core.problem.building import build_problem
from fcloc.core.records.closed_form_result import ClosedFormResult, select_case
from fcloc.core.records.frame import Frame
from fcloc.core.records.scaling import scale_cases
from fcloc.core.results.bracket import CARRIES_NOTHING, SLIDING, TIPPING, BracketData, Method, MethodKind
from fcloc.mechanisms.rigid import kuznietsova_dovzhenko
from fcloc.mechanisms.rigid.catalogue import CATALOGUE
from fcloc.mechanisms.rigid.search import find_rigid_body_motion, search_mechanisms
from fcloc.mechanisms.rigid.velocity_fields import RigidBodyMotion
from fcloc.solver.case_warnings import bracket_warnings
from fcloc.solver.certificates.bound_transfer import transfer_bound
from fcloc.stressfields.discontinuous.check_struts import check_struts
from fcloc.stressfields.discontinuous.search import FIELDS, search_fields, widest_struts
from fcloc.stressfields.discontinuous.stress_fields import NoStress

FUNCTIONAL = kuznietsova_dovzhenko.NAME
METHOD_NAMES = (*FIELDS, *(entry.name for entry in CATALOGUE), FUNCTIONAL)
STRUTS = "struts"
# A method's name, with its value or the reason why it has none.
Outcome = tuple[str, Method | str]
_NO_STRESS = Method("no-stress", MethodKind.LOWER, 0.0, 0.0, {}, checked_field=NoStress())
# The methods that are run on a bounding case, and the note that their results get.
_BOUNDS = {Side.LOWER: ("ivkovic-acic", "confined-core"), Side.UPPER: tuple(entry.name for entry in CATALOGUE)}
_BOUNDING_CASE_NOTES = {
    Side.LOWER: "a bound for this case, though it uses only what lies evenly around the force",
    Side.UPPER: "a bound for this case, though it gains nothing from a plate that tilts or bends, from a duct or a "
    "small support, or from gaps between plates or in the steel",
}


def search_all(records: Array, names: Collection[str] | None = None) -> list[ClosedFormResult]:
    """Run the closed forms in `names`, or all of them, on an array of case records."""
    results = [*search_fields(records, names), *search_mechanisms(records, names)]
    if names is None or FUNCTIONAL in names:
        results.append(kuznietsova_dovzhenko.estimate_functional(records))
    return results


def quick_bracket(case: Case) -> BracketData:
    """Return the bracket that the closed forms give for one case."""
    if case.features and (motion := find_rigid_body_motion(build_problem(case)[0])):
        return add_warnings_and_notes(_zero_bracket(case, motion))
    outcomes = dict(_with_features(case) if case.features else _outcomes(case, case, None))
    methods = [outcome for outcome in outcomes.values() if isinstance(outcome, Method)]
    omitted = {name: outcome for name, outcome in outcomes.items() if isinstance(outcome, str)}
    if not any(method.kind is MethodKind.LOWER for method in methods):
        if not case.features:
            raise CheckError(f"No stress field passed its check ({omitted}). This is a bug: please report the case.")
        methods.append(_NO_STRESS)
    return add_warnings_and_notes(BracketData(case, tuple(methods), omitted))


def _zero_bracket(case: Case, motion: RigidBodyMotion) -> BracketData:
    mechanism = Method(TIPPING if motion.tips else SLIDING, MethodKind.UPPER, 0.0, 0.0, {}, checked_field=motion)
    return BracketData(case, (_NO_STRESS, mechanism), converged=True, stop_reason=CARRIES_NOTHING)


def _with_features(case: Case) -> Iterator[Outcome]:
    """Yield the outcomes for a case with features: the struts, and the closed forms of its two bounding cases."""
    problem, frame = build_problem(case)
    struts = widest_struts(problem)
    yield STRUTS, _to_method(STRUTS, Side.LOWER, check_struts(problem, struts), struts, case, frame.stress)
    for side, names in _BOUNDS.items():
        try:
            bounding = bounding_case(case, side)
        except CheckError as error:
            yield from ((name, str(error)) for name in names[:1])
        else:
            yield from _outcomes(case, bounding, names)
    yield FUNCTIONAL, f"it does not cover {in_words(case.features)}"


def _outcomes(case: Case, bounding: Case, names: Collection[str] | None) -> Iterator[Outcome]:
    """Yield the outcome of each named method on `bounding`, which is the case itself or a bounding case of it."""
    records, (frame,) = scale_cases([bounding])
    for result in search_all(records, names):
        if not len(result.index):
            reasons = kuznietsova_dovzhenko.exclusions(records)
            yield result.name, next(reason for reason, holds in reasons.items() if holds[0])
        elif math.isfinite(result.values[0]):
            yield result.name, _outcome_of(result, case, bounding, frame)
        elif result.kind == "upper":
            yield result.name, "no mechanism was found that fits in the block and satisfies the flow rule"
        else:
            yield result.name, result.checks.verdict(0).reason if result.checks else "it has no value"


def add_warnings_and_notes(bracket: BracketData, *warnings: str) -> BracketData:
    """Return the bracket with its warnings, and with a note that compares eq. (1) with the bounds."""
    methods = tuple(
        replace(method, note=_functional_note(bracket, method)) if method.name == FUNCTIONAL else method
        for method in bracket.methods
    )
    return replace(bracket, methods=methods, warnings=(*bracket_warnings(bracket), *warnings))


def _outcome_of(result: ClosedFormResult, case: Case, bounding: Case, frame: Frame) -> Method | str:
    """Return an estimate as it is, or a bound after its transfer to the case, or the reason for a refusal."""
    parameters = _parameters(result, frame)
    if result.checks is None or result.checked_field is None:
        stress = float(result.values[0]) * frame.stress
        note = "a constant stress of this kind is not in equilibrium in a cylinder"
        return Method(result.name, MethodKind(result.kind), stress, case.load(stress), parameters, note)
    side, checked_field = Side(result.kind), select_case(result.checked_field, 0)
    verdict = transfer_bound(result.checks.verdict(0), checked_field, bounding, case)
    outcome = _to_method(result.name, side, verdict, checked_field, case, frame.stress)
    if isinstance(outcome, str):
        return outcome
    return replace(outcome, parameters=parameters, note=_bounding_note(case, bounding, side))


def _bounding_note(case: Case, bounding: Case, side: Side) -> str:
    """Return the note that says what a bound from a bounding case leaves out."""
    notes = [_BOUNDING_CASE_NOTES[side]] if case.features - {Feature.FRICTION} else []
    if Feature.FRICTION in case.features:
        notes.append(f"it takes a contact with friction as {'smooth' if side is Side.LOWER else 'rough'}")
    if case.model.base_contact == "shear-only" and bounding.model.base_contact == "rough":
        notes.append("it takes the shear-only base as rough")
    return "; ".join(notes)


def _to_method(
    name: str, side: Side, verdict: Verdict, checked_field: object, case: Case, strength: float
) -> Method | str:
    if verdict.value is None:
        return verdict.reason
    stress = verdict.value * strength
    return Method(name, MethodKind(side), stress, case.load(stress), {}, "", verdict.residuals, checked_field)


def _parameters(result: ClosedFormResult, frame: Frame) -> dict[str, float | str]:
    """Return the parameters of a result in mm and degrees, along the axes of the case."""
    parameters: dict[str, float | str] = {
        name.removesuffix("_mm").removesuffix("_deg"): float(values[0]) * (frame.length if "_mm" in name else 1)
        for name, values in result.parameters.items()
    }
    turned = bool(parameters.get("turned", False)) != frame.turned
    for x, y in (("foot_x", "foot_y"), ("kx", "ky")):
        if turned and y in parameters:
            parameters[x], parameters[y] = parameters[y], parameters[x]
    if turned and "y_share" in parameters:
        parameters["y_share"] = 1 - float(parameters["y_share"])
    if parameters.pop("turned", None) is not None and "gamma" in parameters:
        parameters["axis"] = "y" if turned else "x"
    return parameters


def _functional_note(bracket: BracketData, estimate: Method) -> str:
    upper = bracket.upper
    if not bracket.case.model.is_that_of_eq_1:
        return "eq. (1) belongs to another model: the paraboloid with its cut-off, on a smooth base"
    if upper is not None and estimate.stress >= upper.stress:
        return "eq. (1) is confirmed as an upper bound here, as it is not below a checked one"
    if estimate.stress < bracket.lower.stress:
        return "eq. (1) lies below the lower bound here, so it is no upper bound"
    return "eq. (1) is an estimate, as its end faces close"
