"""The statistics of a table of tests, as text."""

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

from fcloc.core.results import DISCLAIMER
from fcloc.text.formulas import SECONDARY_MARK, marked
from fcloc.text.numbers import paragraph, table
from fcloc.validation.trials.comparison import Comparison
from fcloc.validation.trials.statistics import ANNEX_D, Statistics

if TYPE_CHECKING:
    from fcloc.validation.trials.calibration import Calibration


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
