"""A study's table, kept on disk as it grows. The table is all that a second run needs in order to resume."""

import csv
import time
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from fcloc.core.arrays import Array
from fcloc.core.errors import InputError
from fcloc.files.tables import MOST_WORKBOOK_ROWS, write_table, written_rows
from fcloc.solver.studies.batches import Columns, empty_columns
from fcloc.solver.studies.study import Study


class StudyTable:
    """Each row holds its number as `case`, and the study's identity as `study`."""

    def __init__(self, study: Study, names: Sequence[str], identity: str, path: Path | None, overwrite: bool) -> None:
        self.study, self.identity, self.path = study, identity, path
        self.results, self.done = empty_columns(names, len(study)), np.zeros(len(study), dtype=bool)
        self._unsaved, self._next_save = False, 0.0
        if path is None:
            return
        if path.suffix.lower() == ".xlsx" and len(study) > MOST_WORKBOOK_ROWS:
            raise InputError(
                f"out: {len(study)} cases are past the limit of {MOST_WORKBOOK_ROWS} for xlsx. Write a CSV file."
            )
        if not overwrite and path.exists() and path.stat().st_size and not self._resume(path):
            raise InputError(
                f'out: "{path}" exists, and does not hold this study. Choose another name, or add --overwrite.'
            )

    def _resume(self, path: Path) -> bool:
        found = False
        try:
            for row in written_rows(path):
                number, found = int(row["case"]) - 1, True
                if (
                    row["study"] != self.identity
                    or number < 0
                    or len(row) != len(self.results) + len(self.study.axes) + 2
                ):
                    return False
                if not str(row["status"]).startswith("failed"):  # a failure may pass, so it is tried again
                    self.done[number] = True
                    for name, values in self.results.items():
                        values[number] = None if row[name] in ("", None) else row[name]
        except (ValueError, TypeError, LookupError, OSError, csv.Error):
            return False
        return found

    def add(self, rows: Array, columns: Columns) -> None:
        """A refined row is saved at once. Quick ones are saved as often as costs a tenth of the time."""
        if rows[-1] - rows[0] == len(rows) - 1 and (np.diff(rows) == 1).all():
            rows = slice(rows[0], rows[-1] + 1)  # type: ignore[assignment]
        for name, values in columns.items():
            self.results[name][rows] = values
        self.done[rows] = self._unsaved = True
        slow = self.study.settings is not None and not str(columns["status"][0]).startswith("impossible")
        if slow or time.monotonic() > self._next_save:
            self.save()

    def save(self) -> None:
        if self.path is not None and self._unsaved:
            began = time.monotonic()
            write_table(self.columns(), self.path)
            self._unsaved, self._next_save = False, time.monotonic() + 10 * (time.monotonic() - began)

    def columns(self) -> Columns:
        """The rows that are done, in the study's order."""
        rows = np.flatnonzero(self.done)
        results = self.results if self.done.all() else {name: values[rows] for name, values in self.results.items()}
        identity = np.broadcast_to(np.array(self.identity, dtype=object), len(rows))
        return self.study.keys_at(rows) | results | {"case": rows + 1, "study": identity}
