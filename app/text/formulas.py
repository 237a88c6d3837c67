"""The comparison of the formulas on one case, as text and as table rows."""

import math
from collections.abc import Iterator, Sequence

from fcloc.core.reading.units import show_quantity
from fcloc.core.results.bracket import DISCLAIMER
from fcloc.text.alerts import alerts_text, code_check_alerts, is_wide
from fcloc.text.brackets import headline_rows, join_sections, notice_text
from fcloc.text.numbers import case_text, paragraph, table
from fcloc.validation.experiments.code_comparison import CodeComparison
from fcloc.validation.formulas.catalogue import FORMULAS, FROM_MEMORY, SECONDARY
from fcloc.validation.formulas.results import FormulaResult
from fcloc.validation.formulas.strengths import MEAN_FCT

_POSITIONS = {"below": "below", "undecided": "inside", "above": "above"}
_HOW_TO_SEE_WORKING = "For the working and the notes, name a formula with --formula, or give --working."
_HOW_TO_NARROW = "Quick bounds may lie far apart. To narrow them, give --gap 10, or gap=10 in Python."
SECONDARY_MARK = "* Known from secondary sources only, or from memory and not checked."


def name_with_source_mark(name: str) -> str:
    """Return the formula's name, with an asterisk if it is known only from secondary sources or from memory."""
    return f"{name}*" if name in FORMULAS and FORMULAS[name].source in (SECONDARY, FROM_MEMORY) else name


def codes_rows(result: CodeComparison, units: str) -> list[Sequence[object]]:
    """Return the header and a row for each formula. If the case has a force, the rows include the design check."""
    loaded = bool(result.case.loading.force)
    check = ("Utilisation", "Check") if loaded else ()
    header = ("Formula", "ω", "Ac1/Ac0", "Ac1", "Design load", *check, "Governed by", "ω·fc to bracket")
    rows: list[Sequence[object]] = [header]
    for formula in result.formulas:
        numbers = (
            f"{formula.omega:.3f}" if formula.omega else formula.omega,
            None if formula.area_ratio is None else f"{formula.area_ratio:.3f}",
            None if formula.area is None else show_quantity(formula.area, "area", units),
            load_text(formula, units),
            *((utilisation_text(formula), check_text(formula)) if loaded else ()),
        )
        position = _position_text(result, formula)
        rows.append((name_with_source_mark(formula.name), *numbers, formula.governed_by, position))
    return rows


def utilisation_text(formula: FormulaResult) -> str | None:
    """Format the utilisation to two decimals. It is rounded up, so that a failed check never reads 1.00."""
    if formula.utilisation is None:
        return None
    hundredths = math.ceil(round(100 * formula.utilisation, 9))
    return f"{max(hundredths, 101 if formula.passes is False else 0) / 100:.2f}"


def check_text(formula: FormulaResult) -> str | None:
    """Return the outcome of the design check, or None if there is no utilisation."""
    if formula.utilisation is None:
        return None
    return {True: "passes", False: "FAILS", None: "no check"}[formula.passes]


def load_text(formula: FormulaResult, units: str) -> str | None:
    """Format the design load, and mark it if it is an unfactored strength."""
    if formula.design_load is None:
        return None
    load = show_quantity(formula.design_load, "force", units)
    return load if formula.factored else f"unfactored {load}"


def _position_text(result: CodeComparison, formula: FormulaResult) -> str:
    """Return where the formula lies against the bounds, or why it is not compared with them."""
    if formula.not_covered:
        return "not covered"
    if not formula.applicable:
        return "no value" if formula.omega is None else "out of range"
    return _POSITIONS[result.verdict(formula)] if result.comparable(formula) else "not compared"


def _differs_from_omega(formula: FormulaResult, fc: float) -> bool:
    return formula.applicable and not math.isclose(formula.stress or 0.0, (formula.omega or 0.0) * fc)


def _not_covered(formulas: Sequence[FormulaResult]) -> Iterator[str]:
    for uncovered in dict.fromkeys(formula.not_covered for formula in formulas if formula.not_covered):
        names = [formula.name for formula in formulas if formula.not_covered == uncovered]
        who = "any formula here" if len(names) == len(formulas) > 1 else ", ".join(names)
        yield f"Not covered by {who}: {', '.join(uncovered)}."


def codes_footnotes(result: CodeComparison) -> list[str]:
    """Return the notes that explain the table of formulas."""
    bracket = result.bracket
    omega = "ω = f_c,loc/fc, with no partial factor."
    if any(_differs_from_omega(formula, bracket.case.concrete.fc) for formula in result.formulas):
        omega = (
            "ω is on Ac0, with no partial factor. The bracket is compared with the working's f_c,loc: "
            "the whole force over the net plate area."
        )
    notes = [
        f"The bracket is {bracket.bounds}, under the {bracket.case.model.criterion} criterion.",
        f"{omega} The design loads take fc as characteristic.",
        *_not_covered(result.formulas),
    ]
    if result.design_bracket:
        notes[0] += " It is on the given strengths: the design basis changes no formula and no verdict."
    for formula in result.formulas:  # a reason that is a warning is shown among those
        reasons = [note for note in formula.notes if note.startswith("αcc =") and note not in formula.warnings]
        notes += [f"For {formula.name}, {reason}" for reason in reasons if formula.applicable]
    if any(result.case.loading.inclination):
        notes.append("The formulas check the normal force alone, and the bracket is for the inclined force.")
    if is_wide(bracket) and any(_position_text(result, formula) == "inside" for formula in result.formulas):
        notes.append('These bounds are far apart, so "inside" neither confirms a formula nor refutes it.')
    if any(formula.utilisation for formula in result.formulas):
        notes.append("The utilisation is the force, taken as a design action, over the design load. It is rounded up.")
    if names := [formula.name for formula in result.formulas if formula.applicable and MEAN_FCT in formula.notes]:
        notes.append(f"For {', '.join(names)}, ω takes the assumed mean fct and the design load 0.7 of it.")
    if any(formula.design_load is not None and not formula.factored for formula in result.formulas):
        notes.append("An unfactored load is a strength, not a design value: it passes no design check.")
    if any(formula.source in (SECONDARY, FROM_MEMORY) for formula in result.formulas):
        notes.append(SECONDARY_MARK)
    return notes


def _working_text(formula: FormulaResult, units: str) -> str:
    working = [f"    {line.text(units)}" for line in formula.working]
    notes = [paragraph(note, "    ") for note in formula.notes]
    return "\n".join([paragraph(f"{formula.name}: {formula.reference}"), *working, *notes])


def _bracket_texts(result: CodeComparison, units: str) -> Iterator[str]:
    given = table(headline_rows(result.bracket, units), right=(1, 2, 3))
    if design := result.design_bracket:
        rows = table(headline_rows(design, units), right=(1, 2, 3))
        yield f"On design strengths:\n{rows}\n{notice_text(design.case, units)}"
    heading = "On the given strengths, with no partial factor:\n" if design or result.case.loading.force else ""
    notice = paragraph(DISCLAIMER.replace("These numbers", "The lower and the upper bound only"))
    yield f"{heading}{given}\n{notice}"
    if result.bracket.bounds == "quick" and not result.bracket.converged:
        yield _HOW_TO_NARROW


def codes_text(result: CodeComparison, units: str, worked: Sequence[FormulaResult]) -> str:
    """Return the text of `fcloc codes`: alerts, case, table, brackets, and the working of the formulas in `worked`."""
    numeric = range(1, 6 if result.case.loading.force else 5)
    return join_sections(
        alerts_text(code_check_alerts(result, units)),
        case_text(result.case, units),
        table(codes_rows(result, units), right=numeric),
        "\n".join(map(paragraph, codes_footnotes(result))),
        *_bracket_texts(result, units),
        *([_working_text(formula, units) for formula in worked] or [_HOW_TO_SEE_WORKING]),
    )
