"""Writes columns as CSV, xlsx or JSON, and reads back what it wrote. Text stays text."""

import csv
import json
import re
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from fcloc.core.arrays import Array
from fcloc.files.sheets import workbook_rows
from fcloc.files.writing import replacing

TABLE_FORMAT = 1
MOST_WORKBOOK_ROWS = 100_000
_ROWS_AT_ONCE = 20_000


def plain_rows(columns: Mapping[str, Array]) -> Iterator[tuple[Any, ...]]:
    """As Python values, with None for a missing one."""
    for start in range(0, len(next(iter(columns.values()))), _ROWS_AT_ONCE):
        lists = (values[start : start + _ROWS_AT_ONCE].tolist() for values in columns.values())
        yield from zip(*([None if value != value else value for value in own] for own in lists), strict=True)


def write_table(columns: Mapping[str, Array], path: Path) -> None:
    writer = {".csv": _write_csv, ".xlsx": _write_workbook, ".json": _write_json}[path.suffix.lower()]
    with replacing(path) as draft:
        writer(columns, draft)


def _defused(value: Any) -> Any:
    """A spreadsheet would run text that starts like a formula."""
    if isinstance(value, str) and value.lstrip()[:1] in ("=", "+", "-", "@"):
        return f"'{value}"
    return value


def _write_csv(columns: Mapping[str, Array], path: Path) -> None:
    safe = dict(columns)
    for name, values in columns.items():
        if values.dtype == object and any(_defused(value) is not value for value in set(values.tolist())):
            safe[name] = values.copy()
            safe[name][:] = [_defused(value) for value in values]
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(map(_defused, safe))
        writer.writerows(plain_rows(safe))


def _write_json(columns: Mapping[str, Array], path: Path) -> None:
    with path.open("w", encoding="utf-8") as file:
        file.write(f'{{"format": {TABLE_FORMAT}, "columns": {json.dumps(list(columns))}, "rows": [')
        for number, row in enumerate(plain_rows(columns)):
            file.write(",\n"[number == 0 :] + json.dumps(dict(zip(columns, row, strict=True)), allow_nan=False))
        file.write("\n]}\n")


def _write_workbook(columns: Mapping[str, Array], path: Path) -> None:
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell

    book = Workbook(write_only=True)
    sheet = book.create_sheet("fcloc")
    sheet.freeze_panes = "A2"

    def cell(value: Any) -> Any:
        if not isinstance(value, str):
            return value
        text = WriteOnlyCell(sheet, re.sub("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]", " ", value))
        text.data_type = "s"
        return text

    sheet.append(list(map(cell, columns)))
    for row in plain_rows(columns):
        sheet.append(list(map(cell, row)))
    book.save(path)


def written_rows(path: Path) -> Iterator[Mapping[str, Any]]:
    """The rows of a table from `write_table`. Any other file gives other keys, or raises ValueError."""
    if path.suffix.lower() == ".xlsx":
        header, *rows = next(iter(workbook_rows(path).values()))
        yield from (dict(zip(header, [*row, *[None] * len(header)], strict=False)) for row in rows)
        return
    with path.open(newline="", encoding="utf-8-sig") as file:
        if path.suffix.lower() == ".csv":
            names = [name.removeprefix("'") for name in next(csv.reader(file), [])]
            yield from csv.DictReader(file, names)
        elif file.readline(100_000).startswith(f'{{"format": {TABLE_FORMAT}, "columns"'):
            yield from (json.loads(line.rstrip(",\r\n")) for line in file if not line.startswith("]"))
