"""Runs a study, and yields its rows as they end."""

from collections.abc import Callable, Generator, Iterator, Sequence
from functools import partial

import numpy as np

from fcloc.core.arrays import Array
from fcloc.core.case import Case
from fcloc.core.errors import InputError
from fcloc.core.kernels.threads import available_cores, on_all_cores
from fcloc.solver.closed_forms import FUNCTIONAL
from fcloc.solver.studies.batches import Columns, column_names, empty_columns, quick_columns, refined_columns
from fcloc.solver.studies.executors import IMPOSSIBLE, Placement
from fcloc.solver.studies.expansion import expand
from fcloc.solver.studies.study import Study

# Rows in a batch, for each core: about a second of closed forms. Eq. (1) alone works best in small tables.
_BATCH, _FUNCTIONAL_BATCH, _FUNCTIONAL_CHUNK = 2000, 120_000, 15_000


def study_rows(
    study: Study, rows: Array, placement: Placement, thresholds: Callable[[Case], Sequence[float]] | None = None
) -> Generator[tuple[Array, Columns], None, None]:
    """Yields some of the row numbers `rows` at a time, with their columns."""
    if study.settings is None:
        yield from _quick(study, rows)
        return
    cases, possible = [], []
    for row in rows.tolist():
        try:
            cases.append(study.case_at(row))
            possible.append(row)
        except InputError as error:
            yield np.array([row]), _impossible(study, [str(error)])
    if cases:
        levels = None if thresholds is None else [thresholds(case) for case in cases]
        for places, columns in refined_columns(cases, study.settings, placement, levels):
            yield np.array(possible)[places], columns


def _impossible(study: Study, reasons: Sequence[str]) -> Columns:
    columns = empty_columns(column_names(study.methods, study.settings is not None), len(reasons))
    columns["status"][:] = [f"{IMPOSSIBLE}: {reason}" for reason in reasons]
    return columns


def _quick(study: Study, rows: Array) -> Iterator[tuple[Array, Columns]]:
    alone = study.methods == (FUNCTIONAL,)
    size = available_cores() * (_FUNCTIONAL_BATCH if alone else _BATCH)
    for start in range(0, len(rows), size):
        batch = rows[start : start + size]
        chunk = _FUNCTIONAL_CHUNK if alone else size
        for parts in on_all_cores(partial(_quick_part, study, batch), len(batch), chunk):
            yield from parts


def _quick_part(study: Study, batch: Array, part: slice) -> list[tuple[Array, Columns]]:
    rows = batch[part]
    cases, reasons = expand(study, rows)
    parts = []
    if reasons:
        parts.append((rows[list(reasons)], _impossible(study, list(reasons.values()))))
        rows, cases = np.delete(rows, list(reasons)), np.delete(cases, list(reasons))
    if len(rows):
        parts.append((rows, quick_columns(cases, study.methods)))
    return parts
