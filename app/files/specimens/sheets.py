"""A CSV or xlsx file as rows of cells, however it was saved."""

import csv
import io
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from fcloc.core.errors import InputError
from fcloc.files.archives import require_modest
from fcloc.files.text import FilePath, read_bytes

if TYPE_CHECKING:
    from openpyxl import Workbook

LARGEST_TABLE, LARGEST_UNPACKED = 20_000_000, 100_000_000
MOST_ROWS, MOST_COLUMNS = 110_000, 200
Rows = list[list[object]]
Place = tuple[int, int]  # row and column, counted from 0


@dataclass
class Sheet:
    """Rows of cells, with what only a workbook can say of them."""

    rows: Rows
    workbook: bool = False
    hidden: bool = False
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    struck: set[Place] = field(default_factory=set)
    merged: dict[Place, Place] = field(default_factory=dict)  # the cell that holds each merged cell's value

    def cell(self, row: int, column: int) -> object:
        return self.rows[row][column] if column < len(self.rows[row]) else None


def text_sheets(text: str, path: FilePath) -> dict[str, Sheet]:
    """The text, split at each likely separator."""
    if text.count("\n") > MOST_ROWS:
        raise _too_large(path)
    sheets, failure = {}, None
    for separator in ",;\t|":
        if separator in text:
            reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
            try:
                sheets[separator] = Sheet([list(row) for row in reader])
            except csv.Error as error:
                failure = InputError(f"{path}: line {reader.line_num} cannot be read ({error}). Check its quotes.")
    if failure and not sheets:
        raise failure
    return sheets


@contextmanager
def opened_workbook(path: FilePath) -> Iterator[tuple["Workbook", zipfile.ZipFile]]:
    from openpyxl import load_workbook

    data = read_bytes(path, LARGEST_TABLE)
    try:
        # The warnings are of styles and extensions, which are not read.
        with zipfile.ZipFile(io.BytesIO(data)) as archive, warnings.catch_warnings(action="ignore"):
            require_modest(archive, path, LARGEST_UNPACKED)
            yield load_workbook(io.BytesIO(data), read_only=True, data_only=True), archive
    except InputError:
        raise
    except Exception as error:  # openpyxl lets through whatever its parsers raise
        raise InputError(f"{path}: not a readable xlsx file ({error!s:.100}). Save it again as .xlsx or CSV.") from None


def workbook_rows(path: FilePath) -> dict[str, Rows]:
    """The stored values of each sheet, whatever their formats."""
    sheets = {}
    with opened_workbook(path) as (book, _):
        for sheet in book.worksheets:
            sheet.reset_dimensions()  # some programs state them wrongly
            sheets[sheet.title] = trimmed_rows(sheet.iter_rows(max_col=MOST_COLUMNS, values_only=True), path)
    return sheets


def trimmed_rows(source: Iterable[Iterable[object]], path: FilePath) -> Rows:
    rows: Rows = []
    for row in source:
        cells = list(row)
        while cells and cells[-1] is None:
            cells.pop()
        rows.append(cells)
        if len(rows) > MOST_ROWS:
            raise _too_large(path)
    return rows


def _too_large(path: FilePath) -> InputError:
    return InputError(f"{path}: longer than the limit of {MOST_ROWS} rows. Split it, or delete its empty rows.")
