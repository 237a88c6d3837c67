"""A workbook as its owner sees it: with number formats, merged cells, hidden rows and formulas."""

import re
from dataclasses import dataclass
from functools import lru_cache
from typing import IO, TYPE_CHECKING
from xml.etree.ElementTree import Element

from fcloc.files.specimens.sheets import MOST_COLUMNS, Rows, Sheet, opened_workbook, trimmed_rows
from fcloc.files.text import FilePath

if TYPE_CHECKING:
    from openpyxl.cell.read_only import ReadOnlyCell

_LITERAL = re.compile(r'"([^"]*)"|\\(.)|\[\$([^\]-]*)[^\]]*\]|\[[^\]]*\]|[_*].')
_MOST_MERGED_CELLS = 2_000_000


@dataclass(frozen=True)
class Formatted:
    """A number that its format shows as `stored` times `scale`, followed by `suffix`."""

    stored: float
    scale: float
    suffix: str

    def __str__(self) -> str:
        return f"{self.stored:.15g}"


class Uncomputed:
    """A formula whose value was never stored. It has no text."""

    def __str__(self) -> str:
        return ""


def workbook_sheets(path: FilePath) -> dict[str, Sheet]:
    sheets = {}
    with opened_workbook(path) as (book, archive):
        awaits_computing = any(
            b"fullCalcOnLoad" in archive.read(name) for name in archive.namelist() if name.endswith("/workbook.xml")
        )
        for source in book.worksheets:
            source.reset_dimensions()  # some programs state them wrongly
            sheet = sheets[source.title] = Sheet([], workbook=True, hidden=source.sheet_state != "visible")
            sheet.rows = trimmed_rows(
                (_values(cells, row, sheet) for row, cells in enumerate(source.iter_rows(max_col=MOST_COLUMNS))), path
            )
            with source._get_source() as markup:  # openpyxl's streaming reader gives only the cells
                _read_layout(markup, sheet, awaits_computing)
    return sheets


def _values(cells: tuple["ReadOnlyCell", ...], row: int, sheet: Sheet) -> list[object]:
    values: list[object] = []
    for column, cell in enumerate(cells):
        value = cell.value
        if value is not None and cell.has_style and cell.font.strike:
            sheet.struck.add((row, column))
        if isinstance(value, int | float) and not isinstance(value, bool):
            scale, suffix = _read_format(cell.number_format)
            values.append(value if (scale, suffix) == (1, "") else Formatted(value, scale, suffix))
        else:
            values.append(value)
    return values


@lru_cache(maxsize=256)
def _read_format(code: str) -> tuple[float, str]:
    """The factor by which a number format scales a positive number, and the words that it adds."""
    first = re.match(r'(?:"[^"]*"|\\.|[^;])*', code)
    section = first[0] if first else ""
    words = "".join("".join(parts) for parts in _LITERAL.findall(section)).strip(" ()")
    pattern = _LITERAL.sub("", section)
    if "%" in pattern:
        return 100.0, "%"
    thousands = re.search(r"[0#?](,+)(?![,0#?])", pattern)
    return 0.001 ** len(thousands[1]) if thousands else 1.0, words


def _read_layout(markup: IO[bytes], sheet: Sheet, awaits_computing: bool) -> None:
    from openpyxl.utils import range_boundaries
    from openpyxl.xml.functions import iterparse

    stored: dict[tuple[int, int], str] = {}  # for each formula
    row = -1
    for _, element in iterparse(markup):
        tag, hidden = element.tag.rpartition("}")[2], element.get("hidden") in ("1", "true")
        if tag == "row":
            row = int(float(element.get("r", row + 2))) - 1
            stored |= {(row, column): text for column, text in _formula_values(element).items()}
            if hidden:
                sheet.hidden_rows.add(row)
            element.clear()
        elif tag == "col" and hidden:
            sheet.hidden_columns.update(range(int(element.get("min")) - 1, min(int(element.get("max")), MOST_COLUMNS)))
        elif tag == "mergeCell" and len(sheet.merged) < _MOST_MERGED_CELLS:
            left, top, right, bottom = range_boundaries(element.get("ref"))
            for inner in range(top - 1, min(bottom, len(sheet.rows))):
                columns = range(left - 1, min(right, MOST_COLUMNS))
                sheet.merged |= {(inner, column): (top - 1, left - 1) for column in columns}
    # Some libraries store 0 for every formula, and leave the computing to the program that opens the file.
    placeholders = awaits_computing and set(stored.values()) <= {"", "0"}
    for (row, column), text in stored.items():
        if (placeholders or not text) and column < MOST_COLUMNS:
            _put(sheet.rows, row, column, Uncomputed())


def _formula_values(row: Element) -> dict[int, str]:
    """By column. A formula that gave text, even an empty one, was computed, and is left out."""
    from openpyxl.utils import coordinate_to_tuple

    values, column = {}, -1
    for cell in row:
        name = cell.get("r")
        column = coordinate_to_tuple(name)[1] - 1 if name else column + 1
        value = cell.findtext("{*}v")
        if cell.find("{*}f") is not None and (value is None or cell.get("t") != "str"):
            values[column] = value or ""
    return values


def _put(rows: Rows, row: int, column: int, value: object) -> None:
    rows[row] += [None] * (column + 1 - len(rows[row]))
    rows[row][column] = value
