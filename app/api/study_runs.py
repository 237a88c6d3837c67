"""Runs a study: opens its table, chooses the rows that still need solving, and fills them in."""

import hashlib
import math
from collections.abc import Callable, Sequence
from contextlib import closing
from functools import partial

import numpy as np

from fcloc.core.arrays import Array
from fcloc.core.errors import InputError
from fcloc.core.kernels.clock import clock
from fcloc.core.reading.document import Document
from fcloc.core.results.bracket import GAP_REACHED, INTERRUPTED, SETTLED, TOTAL_TIME
from fcloc.files.input_files import FilePath
from fcloc.files.study_tables.layout import SOLVED_WITH, TableLayout
from fcloc.files.study_tables.table import StudyTable
from fcloc.files.tables import row_documents
from fcloc.files.writing import TABLE_SUFFIXES, output_path
from fcloc.solver.settings import FLAT_GAP, SOLID_GAP, Settings
from fcloc.solver.studies.batches import Progress, impossible_columns, solve_quick_rows
from fcloc.solver.studies.columns import CANCELLED, OK, Columns, any_inside, solver_columns
from fcloc.solver.studies.executors import Placement
from fcloc.solver.studies.expansion import expand
from fcloc.solver.studies.passes import Refinement
from fcloc.solver.studies.retries import asks_for_more
from fcloc.solver.studies.study import Study
from fcloc.solver.studies.unconverged_rows import has_crashed
from fcloc.validation.experiments.audit import (
    deciding_stresses,
    formula_columns,
    is_user_formula,
)
from fcloc.validation.formulas.catalogue import Formula

# A callback that takes one finished row.
OnRow = Callable[[Document], object]
# The number of rows whose values identify a formula.
_IDENTIFYING_ROWS = 25
# This much of a total time is left for ending the processes and saving the table.
_CLOSING_SECONDS = 0.3


def open_table(
    study: Study, formulas: Sequence[Formula], auditing: bool, out: FilePath | None, overwrite: bool
) -> StudyTable:
    """Create the study's table. Unless `overwrite` is set, it starts with the rows that are saved in `out`."""
    layout = TableLayout(study, [formula.name for formula in formulas], auditing, _identity(study, formulas, auditing))
    path = None if out is None else output_path(out, "out", TABLE_SUFFIXES)
    table = StudyTable(layout, path, overwrite)
    if path is not None and not overwrite:
        table.resume()
        _recompute_formulas(table, formulas)
    return table


def _identity(study: Study, formulas: Sequence[Formula], auditing: bool) -> str:
    """Return the study's identity, followed by a digest of its formulas.

    A callable has no text to compare, so a formula is identified by its name and its values in a few rows.
    """
    if not formulas:
        return study.identity
    rows = np.unique(np.linspace(0, len(study) - 1, _IDENTIFYING_ROWS).astype(int))
    samples = formula_columns(study, rows, formulas)
    description = [auditing, *((name, [f"{value:.8g}" for value in values]) for name, values in samples.items())]
    return f"{study.identity}-{hashlib.sha256(repr(description).encode()).hexdigest()[:6]}"


def _recompute_formulas(table: StudyTable, formulas: Sequence[Formula]) -> None:
    """Evaluate the formulas again for the saved rows, as one in the catalogue may have been corrected since.

    A formula of the user's that now gives other values is noted in `table.replaced_formulas`.
    """
    rows = np.flatnonzero(table.is_filled)
    recomputed = formula_columns(table.study, rows, formulas)
    for formula in formulas:
        saved, values = table.stored[formula.name], recomputed[formula.name]
        if not np.allclose(saved[rows], values, rtol=1e-6, atol=0, equal_nan=True):
            if table.identity_changed and is_user_formula(formula) and formula.name in table.saved_headers:
                table.replaced_formulas.append(formula.name)
            table.unsaved = True
        saved[rows] = values


def fill_table(
    table: StudyTable,
    formulas: Sequence[Formula],
    auditing: bool,
    placement: Placement,
    progress: Progress | None,
    on_row: OnRow | None,
    needs_every_gap: bool = False,
) -> int:
    """Solve the rows that need it, and return how many are unfinished because the run was cancelled.

    An audit refines only the rows that decide its result, unless it `needs_every_gap`. With a total time, Ctrl-C ends
    the run as cancelling does. If another exception stops it, the rows so far are saved, and a note says where.
    """
    deciding = formulas if auditing and not needs_every_gap else None
    run = _Run(table, formulas, deciding, progress, on_row)
    try:
        run.solve(placement)
    except BaseException as error:
        ends_in_order = isinstance(error, KeyboardInterrupt) and run.table_is_complete
        if not ends_in_order:
            if table.path is not None and table.is_filled.any():
                table.finish()
                error.add_note(resume_advice(table))
            raise
    else:
        if not placement.cancelled and not run.is_reported.all():
            run.report(np.flatnonzero(~run.is_reported))  # the rows that the total time has left unfinished
    table.stored["status"][~table.is_filled] = CANCELLED
    return int((~run.is_reported).sum())


class _Run:
    """One run of a study. `deciding` holds the formulas of an audit that refines only the rows which matter to them."""

    def __init__(
        self,
        table: StudyTable,
        formulas: Sequence[Formula],
        deciding: Sequence[Formula] | None,
        progress: Progress | None,
        on_row: OnRow | None,
    ) -> None:
        self._table, self._study, self._formulas, self._deciding = table, table.study, formulas, deciding
        self._progress, self._on_row = progress, on_row
        self.is_reported = np.zeros(len(self._study), dtype=bool)

    @property
    def table_is_complete(self) -> bool:
        """Whether the study has a total time, and every row has bounds."""
        return self._study.total_time is not None and bool(self._table.is_filled.all())

    def report(self, rows: Array, done: int | None = None) -> None:
        """Hand finished rows to the caller. The progress is the number of finished rows, unless `done` is given."""
        self.is_reported[rows] = True
        if self._on_row is not None and len(rows):
            for row in row_documents(self._table.columns(np.sort(rows))):
                self._on_row(row)
        if self._progress is not None:
            self._progress(int(self.is_reported.sum()) if done is None else done, len(self._study))

    def solve(self, placement: Placement) -> None:
        study, began = self._study, clock.now()
        to_solve = self._rows_to_solve()
        self.report(np.delete(np.arange(len(study)), to_solve))
        if study.settings is not None:
            self._refine(to_solve, study.settings, placement, began + (study.total_time or math.inf) - _CLOSING_SECONDS)
            return
        batches = solve_quick_rows(study, to_solve)
        while not placement.cancelled and (batch := next(batches, None)):
            self._add_finished(*batch)

    def _add_finished(self, rows: Array, columns: Columns) -> None:
        self._table.add(rows, columns, formula_columns(self._study, rows, self._formulas))
        self.report(rows)

    def _refine(self, to_solve: Array, settings: Settings, placement: Placement, deadline: float) -> None:
        study, table, cases = self._study, self._table, {}
        for row in to_solve.tolist():
            try:
                cases[row] = study.case_at(row)
            except InputError as error:
                self._add_finished(np.array([row]), impossible_columns(study, [str(error)]))
        rows = np.array(list(cases), dtype=int)
        values = formula_columns(study, rows, self._formulas)
        saved = {
            column.name: table.stored[table.layout.header(column.name)][rows] for column in solver_columns(None, True)
        }
        thresholds = None if self._deciding is None else partial(self._thresholds, rows, values)
        refinement = Refinement(list(cases.values()), settings, placement, saved, thresholds, deadline)
        is_start = True
        with closing(refinement.run()) as changes:
            for indices in changes:
                finished = indices[refinement.is_finished[indices] & ~self.is_reported[rows[indices]]]
                # Without a total time, a row that has only its quick bounds does not count as solved.
                indices, is_start = finished if is_start and deadline == math.inf else indices, False
                if len(indices):
                    table.add(rows[indices], _select(refinement.columns, indices), _select(values, indices))
                    self.report(rows[finished], None if deadline == math.inf else len(study) - refinement.left_in_pass)

    def _thresholds(self, rows: Array, values: Columns, refined: Columns) -> Array:
        """Return the stresses (row, stress) that decide the audit, for rows with these formula values and bounds."""
        stored = self._table.stored
        whole = {name: stored[name].copy() for name in ("upper", *values)}
        for name, column in {"upper": refined["upper"], **values}.items():
            whole[name][rows] = column
        return deciding_stresses(whole, list(values), self._factor_gaps(rows), rows)

    def _factor_gaps(self, rows: Array) -> Array:
        """Return how near the safe factor must come to the unsafe one: the study's gap, or the default if wider."""
        settings = self._study.settings
        defaults = np.where(expand(self._study, rows).solid(), SOLID_GAP, FLAT_GAP)
        return np.asarray(np.maximum(defaults, settings and settings.gap or 0.0) / 100)

    def _rows_to_solve(self) -> Array:
        """Return the rows that are missing, that crashed or were cut short, or that need and can get a smaller gap."""
        table, stored, settings = self._table, self._table.stored, self._study.settings
        if settings is None:
            return np.flatnonzero(~table.is_filled)
        reasons = stored["stop_reason"]
        to_solve = ~table.is_filled | has_crashed(stored) | (reasons == INTERRUPTED) | (reasons == TOTAL_TIME)
        to_solve &= ~stored["converged"]
        if not len(rows := np.flatnonzero((stored["status"] == OK) & ~stored["converged"])):
            return np.flatnonzero(to_solve)

        # A row that met its earlier aim can be refined further. A row that hit a limit needs other settings.
        can_narrow = (reasons[rows] == GAP_REACHED) | (reasons[rows] == SETTLED)
        solved_with = stored[table.layout.header(SOLVED_WITH)]
        for index, is_3d in enumerate(expand(self._study, rows).solid()):
            can_narrow[index] |= asks_for_more(settings, solved_with[rows[index]], is_3d)
        if self._deciding is not None:
            stresses = deciding_stresses(stored, [one.name for one in self._deciding], self._factor_gaps(rows), rows)
            decides = any_inside(stresses, stored["lower"][rows], stored["upper"][rows])
            reasons[rows[~decides & (reasons[rows] == GAP_REACHED)]] = SETTLED
            can_narrow &= decides
        to_solve[rows[can_narrow]] = True
        return np.flatnonzero(to_solve)


def _select(columns: Columns, indices: Array) -> Columns:
    return {name: values[indices] for name, values in columns.items()}


def resume_advice(table: StudyTable) -> str:
    """Say where the rows are after the last save, and how to continue."""
    if table.unsaved:
        return table.save_error
    command = "The same command without --overwrite" if table.overwrite else "The same command"
    if not table.save_error:
        return f"The finished rows are in {table.path}. {command} resumes."
    first = f"Delete {table.path} when you can. " if table.overwrite else ""
    return f"{table.save_error} The rows are safe in {table.spare}. {first}{command} then moves them to {table.path}."
