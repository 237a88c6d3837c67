"""Parametric studies, and audits of formulas over them."""

import hashlib
from collections.abc import Sequence
from contextlib import closing
from dataclasses import dataclass
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any

import numpy as np

from fcloc.core.case import Case
from fcloc.core.errors import InputError
from fcloc.core.results import DISCLAIMER
from fcloc.files.documents import Source, read_document
from fcloc.files.study_table import StudyTable
from fcloc.files.tables import TABLE_FORMAT, plain_rows, write_table
from fcloc.files.text import FilePath
from fcloc.files.writing import TABLE_SUFFIXES, output_path
from fcloc.solver.studies.batches import Columns, Progress, column_names
from fcloc.solver.studies.executors import Placement, read_placement
from fcloc.solver.studies.rows import study_rows
from fcloc.solver.studies.study import Study, read_study
from fcloc.text.studies import audit_text, sweep_text
from fcloc.validation.formulas.catalogue import Choice, Formula, select
from fcloc.validation.trials.verdicts import (
    FormulaAudit,
    audit_formula,
    formula_columns,
    stresses_in_range,
    verdicts_of,
)

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from pandas import DataFrame


@dataclass(frozen=True, eq=False, repr=False)
class Sweep:
    """A row a case, as numpy columns. Stresses are in MPa, and a missing value is NaN."""

    study: Study
    columns: Columns
    formulas: tuple[str, ...]

    def __len__(self) -> int:
        return len(self.columns["status"])

    def __getitem__(self, name: str) -> Any:
        return self.columns[name]

    @property
    def rows(self) -> list[dict[str, Any]]:
        return [dict(zip(self.columns, row, strict=True)) for row in plain_rows(self.columns)]

    @property
    def warnings(self) -> list[str]:
        from fcloc.solver.cautions import case_cautions

        sample = self.study.sample
        return list(case_cautions(sample)) if isinstance(sample, Case) else []

    def to_frame(self) -> "DataFrame":
        from pandas import DataFrame

        return DataFrame(self.columns)

    def to_dict(self) -> dict[str, Any]:
        return {"format": TABLE_FORMAT, "columns": list(self.columns), "rows": self.rows, "notice": DISCLAIMER}

    def save(self, path: FilePath) -> None:
        """As .csv, .xlsx or .json."""
        write_table(self.columns, output_path(path, "path", TABLE_SUFFIXES))

    def plot(self, path: FilePath | None = None, *, kind: str = "auto", x: str | None = None) -> "Figure":
        """The bracket as a "band" against the key `x`, or a "map" over two keys."""
        from fcloc.figures.canvas import saved
        from fcloc.figures.studies import study_figure

        return saved(study_figure(self.study, self.columns, self.formulas, kind, x), path)

    def summary(self) -> str:
        return sweep_text(self.study, self.columns, self.formulas)

    def __repr__(self) -> str:
        return self.summary()

    def _repr_html_(self) -> str:
        return self.to_frame()._repr_html_()


@dataclass(frozen=True, eq=False, repr=False)
class Audit(Sweep):
    @cached_property
    def findings(self) -> dict[str, FormulaAudit]:
        return {name: audit_formula(self.study, self.columns, name) for name in self.formulas}

    def verdicts(self, formula: str) -> list[str]:
        """For each row: "below", "undecided", "above", "out of range" or "no bracket"."""
        return verdicts_of(self.columns, formula)

    def to_dict(self) -> dict[str, Any]:
        formulas = [vars(found) | {"verdicts": self.verdicts(name)} for name, found in self.findings.items()]
        return super().to_dict() | {"formulas": formulas}

    def plot(self, path: FilePath | None = None, *, kind: str = "verdicts", x: str | None = None) -> "Figure":
        """A map of the verdicts on each formula, or one of a sweep's figures."""
        if kind != "verdicts":
            return super().plot(path, kind=kind, x=x)
        from fcloc.figures.canvas import saved
        from fcloc.figures.verdicts import verdict_figure

        return saved(verdict_figure(self.study, {name: self.verdicts(name) for name in self.formulas}, x), path)

    def summary(self) -> str:
        return audit_text(self.study, self.findings, {name: self.verdicts(name) for name in self.formulas})


def sweep(
    study: Source,
    out: FilePath | None = None,
    *,
    formulas: Choice = (),
    workers: int | None = None,
    scheduler: str | None = None,
    overwrite: bool = False,
    progress: Progress | None = None,
) -> Sweep:
    """Run a study, from a file or a dict of tables.

    Rows are saved to `out` as they end, and a second call with the same `out` resumes. Each of `formulas`
    gets a column. `progress` takes the count of rows done and their total.
    """
    parsed = read_study(read_document(study))
    chosen = _formulas(parsed, formulas or ())
    table = _run(parsed, chosen, False, out, overwrite, read_placement(workers, scheduler), progress)
    return Sweep(parsed, table, tuple(formula.name for formula in chosen))


def audit(
    study: Source,
    out: FilePath | None = None,
    *,
    formulas: Choice = None,
    workers: int | None = None,
    scheduler: str | None = None,
    overwrite: bool = False,
    progress: Progress | None = None,
) -> Audit:
    """Hold formulas against the brackets of a study; by default, every one in the catalogue.

    A formula is a name, an expression for ω or a callable. Unless the study is quick, each case is refined
    until no formula lies inside its bracket, or until the study's gap or time limit.
    """
    parsed = read_study(read_document(study), quick_by_default=False)
    chosen = _formulas(parsed, formulas or ()) or select("all")
    table = _run(parsed, chosen, True, out, overwrite, read_placement(workers, scheduler), progress)
    return Audit(parsed, table, tuple(formula.name for formula in chosen))


def _formulas(study: Study, choice: Choice) -> list[Formula]:
    return list({formula.name: formula for formula in (*select(study.formulas), *select(choice))}.values())


def _run(
    study: Study,
    formulas: Sequence[Formula],
    auditing: bool,
    out: FilePath | None,
    overwrite: bool,
    placement: Placement,
    progress: Progress | None,
) -> Columns:
    names = column_names(study.methods, study.settings is not None)
    for formula in formulas:
        if formula.name in (*names, *study.values, "case", "study"):
            raise InputError(
                f'formula: "{formula.name}" is the name of a column. Name it, as in mine = {formula.name}.'
            )
    path = None if out is None else output_path(out, "out", TABLE_SUFFIXES)
    identity = _identity(study, formulas, auditing)
    table = StudyTable(study, [*names, *(formula.name for formula in formulas)], identity, path, overwrite)
    report = progress or (lambda done, total: None)
    thresholds = partial(stresses_in_range, formulas) if auditing else None
    try:
        report(int(table.done.sum()), len(study))
        with closing(study_rows(study, np.flatnonzero(~table.done), placement, thresholds)) as finished:
            for rows, columns in finished:
                table.add(rows, columns | formula_columns(study, rows, formulas))
                report(int(np.count_nonzero(table.done)), len(study))
    finally:
        table.save()
    return table.columns()


def _identity(study: Study, formulas: Sequence[Formula], auditing: bool) -> str:
    """A callable has no text to compare, so a formula is known by its name and its values on a few rows."""
    if not formulas:
        return study.identity
    probes = formula_columns(study, np.unique(np.linspace(0, len(study) - 1, 25).astype(int)), formulas)
    marks = [auditing, *((name, [f"{value:.8g}" for value in values]) for name, values in probes.items())]
    return f"{study.identity}-{hashlib.sha256(repr(marks).encode()).hexdigest()[:6]}"
