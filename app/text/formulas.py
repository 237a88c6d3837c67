"""Formulas and their statistics as text."""

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

from fcloc.core.results import DISCLAIMER
from fcloc.core.units import show_quantity
from fcloc.text.brackets import headline_rows
from fcloc.text.numbers import case_text, paragraph, table
from fcloc.validation.formulas.catalogue import FORMULAS, SECONDARY
from fcloc.validation.trials.comparison import Comparison
from fcloc.validation.trials.standing import Standing
from fcloc.validation.trials.statistics import ANNEX_D, Statistics

if TYPE_CHECKING:
    from fcloc.validation.trials.calibration import Calibration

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


def statistics_rows(models: Iterable[Statistics]) -> list[Sequence[object]]:
    rows: list[Sequence[object]] = [("Model", "n", "Mean", "CoV", "Min", "Max", "Unsafe", "b", "Vδ", "Char.", "Design")]
    for model in models:
        name, count, *figures = vars(model).values()
        shown = [None if figure is None else f"{figure:.3f}" for figure in figures]
        shown[4] = None if model.unsafe is None else f"{100 * model.unsafe:.0f} %"
        rows.append((marked(name), count, *shown))
    return rows


def validation_text(result: Comparison, calibration: "Calibration | None") -> str:
    parts = [
        f"Test over predicted for {len(result.specimens)} specimens, with mean strengths and no factors.",
        table(statistics_rows(result.models), right=range(1, 11)),
        paragraph(
            "n counts the specimens in a model's range. Unsafe is the share that failed below the prediction. "
            f"A prediction times Char. or Design is that value of the resistance. {ANNEX_D} {SECONDARY_MARK}"
        ),
    ]
    if calibration is not None:
        parts += [
            paragraph(
                f"Calibration: nu_c = {calibration.nu_c:.3f}, nu_t = {calibration.nu_t:.3f}, fitted to the middles of "
                f"brackets with gaps up to {100 * calibration.widest_gap:.2g} %. "
                f"Each {calibration.held_out_by} is held out in turn."
            ),
            table(statistics_rows([calibration.fitted, calibration.held_out]), right=range(1, 11)),
        ]
    return "\n\n".join([*parts, DISCLAIMER.replace("These numbers", "The lower and the upper bound only")])
