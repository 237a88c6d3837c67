"""Refined rows that fell short of their gap, and what to try next."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from fcloc.core.arrays import Array
from fcloc.core.results.enclosure import SETTLED, SOLVER_FAILURE, TIME_LIMIT
from fcloc.solver.settings import Settings
from fcloc.solver.studies.batches import Columns
from fcloc.solver.studies.executors import FAILED, OK


def crashed(columns: Columns) -> Array:
    """For each refined row, whether a failure ended it, with a bracket or without."""
    ends = zip(columns["status"].tolist(), columns["stop_reason"].tolist(), strict=True)
    return np.array([str(why or status).startswith((FAILED, SOLVER_FAILURE)) for status, why in ends], dtype=bool)


def missed_rows(columns: Columns) -> Array:
    """The places of the rows with a bracket wider than was asked. Neither a quick row nor a settled one is."""
    if "stop_reason" not in columns:
        return np.zeros(0, dtype=int)
    return np.flatnonzero((columns["status"] == OK) & ~columns["converged"] & (columns["stop_reason"] != SETTLED))


def shortfall_cautions(columns: Columns, settings: Settings | None) -> Iterator[str]:
    """A warning for each reason that a refinement stopped short, and one for the cases with no bracket at all."""
    if settings is None:
        return
    missed, total = missed_rows(columns), len(columns["status"])
    reasons = columns["stop_reason"][missed]
    for reason, count in Counter(reasons.tolist()).items():
        gaps = columns["gap"][missed[reasons == reason]]
        widest = "with no upper bound" if np.isnan(gaps).any() else f"at {100 * gaps.max():.3g} %"
        target = "their default gap" if settings.gap is None else f"the gap of {settings.gap:g} %"
        yield (
            f"{count} of {total} cases missed {target}, the widest {widest}: {reason}. Their bounds still hold. "
            f"{_advice(str(reason), settings)}"
        )
    if failures := [status for status in columns["status"].tolist() if status.startswith(FAILED)]:
        yield f"{len(failures)} of {total} cases have no bracket ({failures[0]}). The same command tries them again."


def _advice(reason: str, settings: Settings) -> str:
    if reason.startswith(SOLVER_FAILURE):
        other = "" if settings.backend == "clarabel" else ', or set backend = "clarabel" in [study]'
        return f"The same command tries them again. If they fail again, use fewer workers to spare memory{other}."
    if reason == TIME_LIMIT:
        longer = f"Raise time_limit from {settings.time_limit:g} s to {4 * settings.time_limit:g} s"
        return f"{longer}, or ask for a wider gap; either makes it a new study."
    return "More time will not help. Ask for a wider gap, or run one such case with `fcloc bracket` for its cause."
