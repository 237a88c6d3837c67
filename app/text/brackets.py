"""Brackets, minima of eq. (1) and verified certificates as text."""

from collections import defaultdict
from collections.abc import Iterable
from typing import TYPE_CHECKING

from fcloc.core.case import Case
from fcloc.core.case.case import case_in_full
from fcloc.core.reading.units import show_quantity
from fcloc.core.results.bracket import DISCLAIMER, FUNCTIONAL, BracketData, LoadFactor, Method, MethodKind, notice_for
from fcloc.text.alerts import Alert, alerts_text, bracket_alerts, is_wide, place_outside
from fcloc.text.numbers import bound_text, case_text, cell, paragraph, rounded, table

if TYPE_CHECKING:
    from fcloc.solver.certificates.verification import VerificationData
    from fcloc.solver.functional import FunctionalMinimum

_LENGTHS = ("depth", "node", "foot_x", "foot_y", "radius")  # the parameters that are shown with a unit of length
HOW_TO_NARROW = "Quick bounds may lie far apart. To narrow them, leave out --quick, or quick=True in Python."


def join_sections(*sections: str) -> str:
    """Join the sections of a command's text with blank lines. Empty sections are left out."""
    return "\n\n".join(filter(None, sections))


def notice_text(case: Case, units: str) -> str:
    """Return the paragraph that says what the bounds of this case mean, and what they do not."""
    return paragraph(notice_for(case, units))


def bounds_label(bounds: str, criterion: str) -> str:
    """Return a label that names the kind of bounds and the yield criterion.

    `bounds` is "quick" or "refined". `criterion` is one name, or several separated by commas.
    """
    kind = "Quick bounds (closed forms only)" if bounds == "quick" else "Refined bounds"
    return f"{kind}, {criterion} {'criteria' if ',' in criterion else 'criterion'}"


def headline_rows(bracket: BracketData, units: str) -> list[tuple[str, ...]]:
    """Return the main table of a bracket: the bounds, the gap, the middle, the load factor and eq. (1).

    A row has a name, a stress, its multiple of the concrete strength, a load and a remark.
    """
    case, upper, middle = bracket.case, bracket.upper, bracket.middle
    status = f"{bracket.bounds} bounds: {bracket.stop_reason}"
    rows: list[tuple[str, ...]] = [("Lower bound", *bound_text(bracket.lower, case, units), bracket.lower.name)]
    if upper is None or middle is None:
        rows.append(("Upper bound", "none", "", "", f"no admissible mechanism was found ({status})"))
    else:
        rows.append(("Upper bound", *bound_text(upper, case, units), upper.name))
        rows.append(("Gap", "open" if bracket.gap is None else f"{100 * bracket.gap:.2f} %", "", "", status))
    if middle is not None and bracket.lower.stress and not is_wide(bracket):
        estimate = Method("middle", MethodKind.ESTIMATE, middle.stress, middle.load, {})
        error = rounded(100 * middle.error, "upper", 2)
        rows.append(("Middle", *bound_text(estimate, case, units), f"an estimate, off by at most {error} %"))
    rows += _load_factor_rows(bracket, units)
    if equation := bracket.method(FUNCTIONAL):
        remark = f"{equation.name}, {_describe_estimate(equation, bracket)}"
        rows.append(("Eq. (1)", *bound_text(equation, case, units), remark))
    return rows


def _load_factor_rows(bracket: BracketData, units: str) -> list[tuple[str, ...]]:
    """Return one row if the case has a force, and otherwise none."""
    factor, force = bracket.load_factor, bracket.case.loading.force
    if not (factor and force):
        return []
    return [("Load factor", load_factor_text(factor), "", show_quantity(force, "force", units), load_verdict(factor))]


def load_factor_text(factor: LoadFactor) -> str:
    """Return the bounds on the load factor, rounded outwards."""
    lower = rounded(factor.lower, "lower", 3)
    return f"at least {lower}" if factor.upper is None else f"{lower} to {rounded(factor.upper, 'upper', 3)}"


def load_verdict(factor: LoadFactor) -> str:
    """Say whether the model carries the force."""
    if factor.carries is None:
        return "undecided: the force lies inside the bracket"
    return "the model carries this force" if factor.carries else "the model collapses under this force"


def _describe_estimate(estimate: Method, bracket: BracketData) -> str:
    if not bracket.case.model.is_that_of_eq_1:
        return "an estimate for another model: not compared"
    place = place_outside(estimate.stress, bracket)
    return f"outside: {place}" if place else "an estimate"


def _parameters_text(method: Method, units: str) -> str:
    def value_text(name: str, value: object) -> str:
        if name in _LENGTHS and isinstance(value, float):
            return show_quantity(float(cell(value)), "length", units)
        text = cell(round(value, 4) if isinstance(value, float) else value)
        return f"{text}°" if name.startswith("gamma") else text

    hidden_if_zero = ("lift", "lag")  # zero on a smooth contact, and then not shown
    pairs = ((name, value) for name, value in method.parameters.items() if name not in hidden_if_zero or value)
    return ", ".join(f"{name} {value_text(name, value)}" for name, value in pairs)


def sorted_methods(bracket: BracketData) -> list[Method]:
    """Return the lower bounds, then the upper bounds, then the estimates, each in order of stress."""
    kinds = ["lower", "upper", "estimate"]
    return sorted(bracket.methods, key=lambda method: (kinds.index(method.kind), method.stress))


def method_rows(bracket: BracketData, units: str) -> list[tuple[str, ...]]:
    """Return a row for each method: its name, kind, stress, multiple of the concrete strength, and parameters."""
    return [
        (method.name, method.kind, *bound_text(method, bracket.case, units)[:2], _parameters_text(method, units))
        for method in sorted_methods(bracket)
    ]


def method_remarks(bracket: BracketData) -> list[str]:
    """Return the methods' notes, and the reasons why other methods were left out."""
    by_reason = defaultdict(list)
    for method in bracket.methods:
        if method.note:
            by_reason[method.note].append(method.name)
    for name, reason in bracket.omitted.items():
        by_reason[f"left out: {reason}"].append(name)
    return [f"{', '.join(names)}: {reason}." for reason, names in by_reason.items()]


def bracket_text(bracket: BracketData, units: str, alerts: Iterable[Alert]) -> str:
    """Return the text that `fcloc bracket` prints, starting with these alerts."""
    return join_sections(
        alerts_text(alerts),
        case_text(bracket.case, units),
        table(headline_rows(bracket, units), right=(1, 2, 3)),
        table([("Method", "Kind", "f_c,loc", "", "Parameters"), *method_rows(bracket, units)], right=(2, 3)),
        "\n".join(map(paragraph, method_remarks(bracket))),
        HOW_TO_NARROW if bracket.bounds == "quick" and not bracket.converged else "",
        notice_text(bracket.case, units),
    )


def functional_rows(result: "FunctionalMinimum", units: str) -> list[tuple[object, ...]]:
    """Return a header, and a row for the minimum of eq. (1) in each orientation."""
    case = result.case
    symbol, strength = case.concrete.yardstick
    rows: list[tuple[object, ...]] = [("Parting along", "f_c,loc", "", "Load", "gamma", "k", "k1", "Depth")]
    for minimum in result.orientations:
        name = f"{minimum.axis} (governs)" if minimum is result.best else minimum.axis
        stress = show_quantity(minimum.stress, "stress", units)
        load = show_quantity(case.load(minimum.stress), "force", units)
        unknowns = (f"{minimum.gamma:.2f}°", f"{minimum.k:.4f}", f"{minimum.k1:.4f}")
        depth = show_quantity(minimum.depth, "length", units)
        rows.append((name, stress, f"{minimum.stress / strength:.5f} {symbol}", load, *unknowns, depth))
    return rows


def functional_text(result: "FunctionalMinimum", units: str, alerts: Iterable[Alert]) -> str:
    """Return the text that `fcloc functional` prints, starting with these alerts."""
    from fcloc.solver.functional import ESTIMATE

    held = ", ".join(f"{name} = {value:g}" for name, value in result.held.items())
    return join_sections(
        alerts_text(alerts),
        case_text(result.case, units),
        table(functional_rows(result, units), right=range(1, 8)),
        f"Held: {held}." if held else "",
        paragraph(f"{ESTIMATE} {DISCLAIMER}"),
    )


def verification_text(result: "VerificationData", units: str) -> str:
    """Return the text that `fcloc verify` prints for the certificate of a bracket."""
    if result.case is None or result.bracket is None:
        return "\n".join(["Refused.", *(paragraph(f"{reason[0].upper()}{reason[1:]}.") for reason in result.reasons)])
    bracket, rows = result.bracket, []
    for side, bound in result.bounds.items():
        remark = f"{result.efforts[side]}; largest residual {abs(max(bound.residuals.values(), default=0.0)):.1e}"
        rows.append((f"{side.capitalize()} bound", *bound_text(bound, result.case, units), remark))
    return join_sections(
        "Verified.",
        alerts_text(bracket_alerts(bracket, units)),
        case_text(result.case, units),
        table([*rows, *_load_factor_rows(bracket, units)], right=(1, 2, 3)),
        case_in_full(result.case),
        notice_text(result.case, units),
    )
