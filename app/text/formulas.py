"""Formulas on one case, as text."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from fcloc.core.results import DISCLAIMER
from fcloc.core.units import show_quantity
from fcloc.text.brackets import headline_rows
from fcloc.text.numbers import case_text, paragraph, table
from fcloc.validation.formulas.catalogue import FORMULAS, SECONDARY
from fcloc.validation.trials.standing import Standing

if TYPE_CHECKING:
    pass

_PLACES = {"below": "below", "undecided": "inside", "above": "above"}
SECONDARY_MARK = "* Known from secondary sources only."


def marked(name: str) -> str:
    return name + "*" * (name in FORMULAS and FORMULAS[name].source == SECONDARY)


def codes_rows(result: Standing, units: str) -> list[Sequence[object]]:
    rows: list[Sequence[object]] = [("Formula", "ω", "Ac1/Ac0", "Ac1", "Design load", "Governed by", "ω·fc to bracket")]
    for formula in result.formulas:
        load = formula.design_load and show_quantity(formula.design_load, "force", units)
        place = _PLACES.get(result.verdict(formula), "out of range")
        numbers = (
            formula.omega and f"{formula.omega:.3f}",
            f"{formula.area_ratio:.3f}",
            show_quantity(formula.area, "area", units),
        )
        rows.append((marked(formula.name), *numbers, load, formula.governed_by, place))
    return rows


def codes_text(result: Standing, units: str) -> str:
    """The working comes first, so that the table is what stays on the screen."""
    workings = [
        "\n".join(
            [
                paragraph(f"{formula.name}: {formula.reference}"),
                *(f"    {line}" for line in formula.working),
                *(paragraph(note, "    ") for note in formula.notes),
            ]
        )
        for formula in result.formulas
    ]
    return "\n\n".join(
        [
            *workings,
            case_text(result.bracket.case, units),
            table(headline_rows(result.bracket, units), right=(1, 2, 3)),
            table(codes_rows(result, units), right=(1, 2, 3, 4)),
            f"ω = f_c,loc/fc, with no partial factor. The working above is in mm and MPa. {SECONDARY_MARK}",
            DISCLAIMER.replace("These numbers", "The lower and the upper bound only"),
        ]
    )
