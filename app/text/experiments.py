"""The statistics of a table of tests, as text."""

from collections.abc import Iterable, Iterator, Sequence
from typing import TYPE_CHECKING

import numpy as np

from fcloc.core.case.model import contact_text
from fcloc.core.reading.formatting import percent
from fcloc.core.results.bracket import DISCLAIMER
from fcloc.text.alerts import WIDE_GAP, Alert, alerts_text
from fcloc.text.brackets import join_sections
from fcloc.text.formulas import SECONDARY_MARK, name_with_source_mark
from fcloc.text.numbers import paragraph, table
from fcloc.validation.experiments.comparison import Comparison, list_specimens
from fcloc.validation.experiments.statistics import ANNEX_D, Statistics

if TYPE_CHECKING:
    from fcloc.validation.experiments.calibration import Calibration


def statistics_rows(models: Iterable[Statistics]) -> list[Sequence[object]]:
    """Return the header and a row of statistics for each model."""
    rows: list[Sequence[object]] = [("Model", "n", "Mean", "CoV", "Min", "Max", "Unsafe", "b", "Vδ", "Char.", "Design")]
    for model in models:
        name, count, *figures = vars(model).values()
        shown = [None if figure is None else f"{figure:.3f}" for figure in figures]
        shown[4] = None if model.unsafe is None else f"{100 * model.unsafe:.0f} %"
        rows.append((name_with_source_mark(name), count, *shown))
    return rows


def shared_model(result: Comparison) -> dict[str, object]:
    """Return the keys of [model] with their values, or None for a key in which the specimens differ."""
    tables = [vars(model) for model in {specimen.case.model for specimen in result.specimens}]
    return {key: value if all(other[key] == value for other in tables) else None for key, value in tables[0].items()}


def bounds_line(result: Comparison) -> str:
    """Return a line that names the yield criterion, and says how far the bounds were refined."""
    model, gaps = result.specimens[0].case.model, result.gaps[np.isfinite(result.gaps)]
    widest = f", with gaps up to {percent(gaps.max())}" if len(gaps) else ""
    missed = f"; {result.missed_gap} of {len(result.specimens)} missed their gap" if result.missed_gap else ""
    return f"Criterion: {model.criterion_text}. The bounds are {result.bounds}{widest}{missed}."


def _setting_line(result: Comparison) -> str:
    cases = [specimen.case for specimen in result.specimens]
    states = " or ".join(dict.fromkeys(case.state for case in cases))
    plates = " or ".join(dict.fromkeys(contact_text(case.model, "plate") for case in cases))
    bases = " or ".join(dict.fromkeys(contact_text(case.model, "base") for case in cases))
    return f"Model: {states}, {plates}, {bases}."


def validation_alerts(result: Comparison, calibration: "Calibration | None") -> list[Alert]:
    """Return the alerts that precede the statistics: results that disagree, and bounds that are far apart."""
    alerts = [*_tests_below_lower_bound(result), *_predictions_above_upper_bound(result), *_wide_bounds(result)]
    if calibration is not None and calibration.widest_gap > WIDE_GAP:
        detail = f"It fits the middles of brackets with gaps up to {percent(calibration.widest_gap)}. Give a --gap."
        alerts.insert(0, Alert("The calibration rests on bounds that are far apart.", detail))
    return alerts


def _tests_below_lower_bound(result: Comparison) -> Iterator[Alert]:
    lowers = result.predictions["lower"].tolist()
    weaker = [specimen for specimen, lower in zip(result.specimens, lowers, strict=True) if specimen.stress < lower]
    if weaker:
        yield Alert(
            f"{len(weaker)} of {len(result.specimens)} specimens failed below the lower bound.",
            f"{list_specimens(weaker)}. The model is unsafe for them. "
            "Check their input, or fit nu_c and nu_t with --calibrate.",
        )


def _predictions_above_upper_bound(result: Comparison) -> Iterator[Alert]:
    upper = result.predictions["upper"]
    counts = {name: int((stresses > upper).sum()) for name, stresses in result.predictions.items()}
    if above := [f"{name} ({count})" for name, count in counts.items() if count]:
        yield Alert(
            "Some predictions lie above the model's upper bound.",
            f"With the number of specimens: {', '.join(above)}. The model collapses under those loads.",
        )


def _wide_bounds(result: Comparison) -> Iterator[Alert]:
    gaps = result.gaps[np.isfinite(result.gaps)]
    open_ended, count = len(result.gaps) - len(gaps), len(result.gaps)
    if wide := open_ended + int((gaps > WIDE_GAP).sum()):
        sizes = ""
        if len(gaps):
            sizes = f"The median gap is {percent(float(np.median(gaps)))}, and the largest {percent(gaps.max())}. "
        missing = f"For {open_ended}, a bound is missing or 0. " if open_ended else ""
        is_quick = result.bounds == "quick"
        advice = (
            "Give --gap 10, or gap=10 in Python." if is_quick else "Raise the time limit, or ask for a smaller gap."
        )
        yield Alert(
            f"The bounds of {wide} of {count} specimens are far apart.",
            f"{sizes}{missing}So the rows lower and upper do not show how the model compares with the tests. {advice}",
        )


def validation_text(result: Comparison, calibration: "Calibration | None") -> str:
    """Return the text of `fcloc validate`."""
    heading = [
        f"Test over predicted for {len(result.specimens)} specimens, with mean strengths and no factors.",
        bounds_line(result),
        _setting_line(result),
    ]
    sections = [
        alerts_text(validation_alerts(result, calibration)),
        "\n".join(map(paragraph, heading)),
        table(statistics_rows(result.models), right=range(1, 11)),
        paragraph(
            "n counts the specimens in a model's range. Unsafe is the share that failed below the prediction. "
            f"A prediction times Char. or Design is that value of the resistance. {ANNEX_D} {SECONDARY_MARK}"
        ),
    ]
    if calibration is not None:
        sections += [
            paragraph(
                f"Calibration: nu_c = {calibration.nu_c:.3f}, nu_t = {calibration.nu_t:.3f}, fitted to the middles of "
                f"refined brackets with gaps up to {percent(calibration.widest_gap, 2)}. "
                f"Each {calibration.held_out_by} is held out in turn."
            ),
            table(statistics_rows([calibration.fitted, calibration.held_out]), right=range(1, 11)),
        ]
    return join_sections(*sections, DISCLAIMER.replace("These numbers", "The lower and the upper bound only"))
