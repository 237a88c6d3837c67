"""A CSV or xlsx file as rows of cells, however it was saved."""

import csv
import io
import warnings
import zipfile
from typing import Any

from fcloc.core.errors import InputError
from fcloc.files.archives import require_modest
from fcloc.files.text import FilePath, decode, read_bytes

LARGEST_TABLE, LARGEST_UNPACKED = 20_000_000, 100_000_000
MOST_ROWS, MOST_COLUMNS = 110_000, 200
Rows = list[list[Any]]


def candidate_sheets(path: FilePath, encoding: str | None) -> tuple[dict[str, Rows], str | None]:
    """A workbook's sheets by name, or a text split at each likely separator; and the text's encoding."""
    data = read_bytes(path, LARGEST_TABLE)
    if data.startswith(b"PK"):
        return workbook_rows(path), None
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{path}: an old or a locked Excel file. Save it as .xlsx without a password, or as CSV.")
    text, encoding = decode(data, path, encoding)
    if text.count("\n") > MOST_ROWS:
        raise _too_large(path)
    sheets, failure = {}, None
    for separator in ",;\t|":
        if separator in text:
            reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
            try:
                sheets[separator] = list(reader)
            except csv.Error as error:
                failure = InputError(f"{path}: line {reader.line_num} cannot be read ({error}). Check its quotes.")
    if failure and not sheets:
        raise failure
    return sheets, encoding


def workbook_rows(path: FilePath) -> dict[str, Rows]:
    from openpyxl import load_workbook

    data = io.BytesIO(read_bytes(path, LARGEST_TABLE))
    try:
        with zipfile.ZipFile(data) as archive:
            require_modest(archive, path, LARGEST_UNPACKED)
        with warnings.catch_warnings(action="ignore"):  # of styles and extensions, which are not read
            book = load_workbook(data, read_only=True, data_only=True)
            return {sheet.title: _sheet_rows(sheet, path) for sheet in book.worksheets}
    except InputError:
        raise
    except Exception as error:  # openpyxl lets through whatever its parsers raise
        raise InputError(f"{path}: not a readable xlsx file ({error!s:.100}). Save it again as .xlsx or CSV.") from None


def _sheet_rows(sheet: Any, path: FilePath) -> Rows:
    sheet.reset_dimensions()  # some programs state them wrongly
    rows: Rows = []
    for row in sheet.iter_rows(max_col=MOST_COLUMNS, values_only=True):
        cells = list(row)
        while cells and cells[-1] is None:
            cells.pop()
        rows.append(cells)
        if len(rows) > MOST_ROWS:
            raise _too_large(path)
    return rows


def _too_large(path: FilePath) -> InputError:
    return InputError(f"{path}: longer than the limit of {MOST_ROWS} rows. Split it, or delete its empty rows.")
