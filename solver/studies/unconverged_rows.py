"""Summaries of a table's brackets: their gaps, the rows that missed their gap or carry no load, and what to try."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from fcloc.core.arrays import Array
from fcloc.core.results.bracket import (
    GAP_REACHED,
    INTERRUPTED,
    SETTLED,
    SLIDING,
    SOLVER_FAILURE,
    TIME_LIMIT,
    TIPPING,
    TOTAL_TIME,
)
from fcloc.solver.settings import Settings
from fcloc.solver.studies.columns import FAILED, OK, Columns

# A bracket with a larger gap than this says too little about a value inside it, even if that gap was asked for.
_WIDE_GAP = 0.5


@dataclass(frozen=True)
class Gaps:
    """The median and largest gap of the rows that have a bound, and the number of open brackets.

    A bracket is open if it has no upper bound, or a lower bound of 0. An open bracket counts as the widest, so `median`
    and `largest` are None where they fall on one.
    """

    median: float | None
    largest: float | None
    open: int

    def __str__(self) -> str:
        if self.median is None:
            return f"At least half of the brackets ({self.open}) are open on one side."
        if self.largest is None:
            return f"The median gap is {_gap_text(self.median)}, with {self.open} of the brackets open on one side."
        return f"The median gap is {_gap_text(self.median)}, and the largest is {_gap_text(self.largest)}."


def _gap_text(gap: float) -> str:
    """Write a gap in percent with at most two decimals, so that the gap of an exact solution reads "0.00 %"."""
    decimals = 0 if gap >= 1 else 1 if gap >= 0.1 else 2
    return f"{100 * gap:.{decimals}f} %"


def summarise_gaps(columns: Columns) -> Gaps | None:
    """Summarise the gaps of a table. Return None if no row has a bound."""
    gaps = columns["gap"][_has_bound(columns)]
    if not len(gaps):
        return None
    is_open = np.isnan(gaps)
    median = float(np.median(np.where(is_open, np.inf, gaps)))
    largest = None if is_open.any() else float(gaps.max())
    return Gaps(median if np.isfinite(median) else None, largest, int(is_open.sum()))


def _has_bound(columns: Columns) -> Array:
    return np.asarray(np.isfinite(columns["lower"]) | np.isfinite(columns["upper"]))


def count_above_upper_bound(columns: Columns, names: Sequence[str]) -> dict[str, int]:
    """Count the rows in which each named column exceeds the upper bound. Columns that never do are left out."""
    counts = {name: int((columns[name] > columns["upper"]).sum()) for name in names}
    return {name: count for name, count in counts.items() if count}


def count_wide(columns: Columns) -> int:
    """Count the rows whose bounds are far apart. A row that an audit has settled needs no narrower bracket."""
    is_wide = _has_bound(columns) & (~columns["converged"] | (columns["gap"] > _WIDE_GAP))
    if "stop_reason" in columns:
        is_wide &= columns["stop_reason"] != SETTLED
    return int(is_wide.sum())


def has_crashed(columns: Columns) -> Array:
    """Tell for each refined row whether a failure of the solver ended it. Such a row may still have a bracket."""
    endings = zip(columns["status"].tolist(), columns["stop_reason"].tolist(), strict=True)
    failures = (FAILED, SOLVER_FAILURE)
    return np.array([str(reason or status).startswith(failures) for status, reason in endings], dtype=bool)


def missed_rows(columns: Columns) -> Array:
    """Return the indices of the refined rows that missed their target gap, except those that an audit has settled."""
    if "stop_reason" not in columns:
        return np.zeros(0, dtype=int)
    return np.flatnonzero((columns["status"] == OK) & ~columns["converged"] & (columns["stop_reason"] != SETTLED))


def width_warning(columns: Columns, settings: Settings | None, has_methods: bool) -> str:
    """Say how far apart the bounds are and which option narrows them. Return "" if they are close enough."""
    wide = count_wide(columns)
    if not wide:
        return ""
    if settings is None:
        option = "methods" if has_methods else "quick"
        advice = f"To narrow the bounds, leave out {option} and give gap = 10 (--gap 10, in percent) or a total time."
    elif len(missed := missed_rows(columns)):
        reason = Counter(columns["stop_reason"][missed].tolist()).most_common(1)[0][0]
        advice = _advice(str(reason), settings)
    else:
        advice = "To narrow the bounds, give a smaller gap, with --gap or under [study]."
    return (
        f"The bounds are far apart in {wide} of {len(columns['status'])} cases. {summarise_gaps(columns)} "
        f"A formula that lies between the bounds may still be unsafe. {advice}"
    )


def unconverged_warnings(columns: Columns, settings: Settings | None) -> Iterator[str]:
    """Yield a warning for each stop reason of the rows that missed their gap, and one for the rows with no bracket."""
    if settings is None:
        return
    missed, total = missed_rows(columns), len(columns["status"])
    reasons = columns["stop_reason"][missed]
    for reason, count in Counter(reasons.tolist()).items():
        rows = missed[reasons == reason]
        gaps = columns["gap"][rows]
        open_side = "with no upper bound" if np.isnan(columns["upper"][rows]).any() else "with a lower bound of 0"
        widest = open_side if np.isnan(gaps).any() else f"at {_gap_text(gaps.max())}"
        target = "their default gap" if settings.gap is None else f"the gap of {settings.gap:g} %"
        yield (
            f"{count} of {total} cases missed {target}, the widest {widest}: {reason}. Their bounds still hold. "
            f"{_advice(str(reason), settings)}"
        )
    if failures := [status for status in columns["status"].tolist() if status.startswith(FAILED)]:
        yield f"{len(failures)} of {total} cases have no bracket ({failures[0]}). The same command tries them again."


def _advice(reason: str, settings: Settings) -> str:
    """Say what the user can try for rows that stopped for this reason."""
    if reason.startswith(SOLVER_FAILURE):
        other = "" if settings.backend == "clarabel" else ", or try --backend clarabel"
        return f"The same command tries them again. If they fail again, use fewer workers to save memory{other}."
    if reason == TIME_LIMIT:
        longer = f"Raise time_limit from {settings.time_limit:g} s to {4 * settings.time_limit:g} s"
        return f"{longer}, or ask for a wider gap. The table keeps its rows."
    if reason in (TOTAL_TIME, INTERRUPTED):
        return "Give more time with --total-time or total_time. With a saved table, the same command goes on from here."
    if reason == GAP_REACHED:
        return "They were solved for a wider gap. Run the same command again to refine them to this one."
    return "More time will not help. Ask for a wider gap, or run one such case with `fcloc bracket` to see the cause."


def zero_bounds(columns: Columns) -> Iterator[tuple[Array, str]]:
    """For each cause of a lower bound of 0, yield the indices of the rows and the end of a sentence about them."""
    rows = np.flatnonzero(columns["lower"] == 0)
    slides, tips = (columns["upper_method"][rows] == mechanism for mechanism in (SLIDING, TIPPING))
    advice = "" if "stop_reason" in columns else " A refined bracket may find one: give a gap."
    for has_cause, text in (
        (slides, 'no load is carried, as the block slides on its base. Use base_contact "shear-only".'),
        (tips, "no load is carried, as the force's line meets the base outside the supported area, so the block tips."),
        (~slides & ~tips, f"the lower bound is 0, as no stress field was found.{advice}"),
    ):
        if has_cause.any():
            yield rows[has_cause], text
