"""The quick bracket: every closed form, checked, and the best of each side."""

import math
from collections.abc import Collection
from dataclasses import replace

from fcloc.core.arrays import Array
from fcloc.core.case import Case
from fcloc.core.errors import CheckError
from fcloc.core.records.findings import Finding, take
from fcloc.core.records.frame import Frame
from fcloc.core.records.scaling import scale_cases
from fcloc.core.results.enclosure import Enclosure, Method, MethodKind
from fcloc.mechanisms.rigid import kuznietsova_dovzhenko
from fcloc.mechanisms.rigid.catalogue import CATALOGUE
from fcloc.mechanisms.rigid.search import search_mechanisms
from fcloc.solver.cautions import cautions
from fcloc.stressfields.discontinuous.search import FIELDS, search_fields

FUNCTIONAL = kuznietsova_dovzhenko.NAME
METHOD_NAMES = (*FIELDS, *(entry.name for entry in CATALOGUE), FUNCTIONAL)


def search_all(records: Array, names: Collection[str] | None = None) -> list[Finding]:
    findings = [*search_fields(records, names), *search_mechanisms(records, names)]
    if names is None or FUNCTIONAL in names:
        findings.append(kuznietsova_dovzhenko.functional_finding(records))
    return findings


def quick_bracket(case: Case) -> Enclosure:
    records, (frame,) = scale_cases([case])
    methods, omitted = [], {}
    for finding in search_all(records):
        if not len(finding.index):
            reasons = kuznietsova_dovzhenko.exclusions(records)
            omitted[finding.name] = next(reason for reason, holds in reasons.items() if holds[0])
        elif math.isfinite(finding.values[0]):
            methods.append(_method(finding, case, frame))
        elif finding.kind == "upper":
            omitted[finding.name] = "none was found whose jumps all dilate enough and that fits in the block"
        else:
            omitted[finding.name] = finding.checks.verdict(0).reason if finding.checks else "it has no value"
    if not any(method.kind is MethodKind.LOWER for method in methods):
        raise CheckError(f"No stress field passed its check ({omitted}). This is a bug: please report the case.")
    return annotated(Enclosure(case, tuple(methods), omitted))


def annotated(bracket: Enclosure, *warnings: str) -> Enclosure:
    """With its warnings, and with what its bounds say of eq. (1)."""
    methods = tuple(
        replace(method, note=_functional_note(bracket, method)) if method.name == FUNCTIONAL else method
        for method in bracket.methods
    )
    return replace(bracket, methods=methods, warnings=(*cautions(bracket), *warnings))


def _method(finding: Finding, case: Case, frame: Frame) -> Method:
    stress = float(finding.values[0]) * frame.stress
    method = Method(finding.name, MethodKind(finding.kind), stress, case.load(stress), _parameters(finding, frame))
    if finding.checks is None or finding.evidence is None:
        return replace(method, note="a constant stress of this kind is not in equilibrium in a cylinder")
    return replace(method, residuals=finding.checks.verdict(0).residuals, evidence=take(finding.evidence, 0))


def _parameters(finding: Finding, frame: Frame) -> dict[str, float | str]:
    """In mm and degrees, and along the case's own axes."""
    parameters: dict[str, float | str] = {
        name.removesuffix("_mm").removesuffix("_deg"): float(values[0]) * (frame.length if "_mm" in name else 1)
        for name, values in finding.parameters.items()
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


def _functional_note(bracket: Enclosure, estimate: Method) -> str:
    model, upper = bracket.case.model, bracket.upper
    if (model.criterion, model.base_contact, model.tension_cutoff) != ("paraboloid", "smooth", True):
        return "eq. (1) belongs to another model: the paraboloid with its cut-off, on a smooth base"
    if upper is not None and estimate.stress >= upper.stress:
        return "eq. (1) is confirmed as an upper bound here, as it is not below a checked one"
    if estimate.stress < bracket.lower.stress:
        return "eq. (1) lies below the lower bound here, so it is no upper bound"
    return "eq. (1) is an estimate, as its end faces close"
