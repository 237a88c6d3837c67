"""One cell of a table of tests, as text or as a number."""

import datetime
import math
import re
from collections.abc import Iterable
from dataclasses import dataclass

from fcloc.core.errors import InputError
from fcloc.core.reading.units import UNITS, parse_number, parse_quantity, split_quantity, unit_factor, unit_name
from fcloc.files.specimens.workbooks import Formatted

DATES = (datetime.date, datetime.time, datetime.timedelta)
_NO_VALUE = re.compile(r"[-–—−?/]*|n[./]? ?[adrm]\.?|nan|none|null", re.IGNORECASE)
_DITTO = re.compile(r"[-–— ]*([\"”“″〃„»]|''|,,|//|ditto|do\.|idem|same|as above)[-–— ]*", re.IGNORECASE)
_ERROR = re.compile(r"#[^\W\d][\w/]*[!?]|#N/A|#NV|#{3,}|Err:\d+")
# "1,500" and "1.500" are read by how the table writes its other numbers.
_EITHER_WAY = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}")


def text_of(cell: object) -> str:
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    if isinstance(cell, datetime.datetime):
        return str(cell).removesuffix(" 00:00:00")
    missing_in_frame = (isinstance(cell, float) and math.isnan(cell)) or type(cell).__name__ in ("NAType", "NaTType")
    return "" if cell is None or missing_in_frame else str(cell).strip()


def has_value(cell: object) -> bool:
    """Neither blank nor a mark such as "n/a"."""
    return not _NO_VALUE.fullmatch(text_of(cell))


def is_ditto(cell: object) -> bool:
    return isinstance(cell, str) and bool(_DITTO.fullmatch(cell.strip()[:40]))


def is_error(cell: object) -> bool:
    return isinstance(cell, str) and bool(_ERROR.fullmatch(cell.strip()))


def decimal_marks(cells: Iterable[object]) -> frozenset[str]:
    """The marks that some number among these uses for its decimals, beyond doubt."""
    marks = set()
    for cell in cells:
        found = re.match(r"[+-]?[\d.,]*?([.,])\d+(?![\d.,])", cell.strip()[:100]) if isinstance(cell, str) else None
        if found and found[0].count(found[1]) == 1 and not _EITHER_WAY.fullmatch(found[0]):
            marks.add(found[1])
    return frozenset(marks)


@dataclass(frozen=True)
class NumberColumn:
    """Reads the cells under one header. `unit` is the header's, and `marks` are the table's decimal marks."""

    kind: str
    unit: str
    marks: frozenset[str]

    def read(self, cell: object, field: str) -> float:
        if isinstance(cell, DATES):
            raise InputError(
                f"{field}: it holds a date or a time ({text_of(cell)}), which a spreadsheet makes of a number such as "
                "3.5 where it expects 3,5. Format the cell as a number, and type it again."
            )
        if is_error(cell):
            raise InputError(f"{field}: it holds the spreadsheet's error {text_of(cell)}. Mend it, or type the number.")
        if isinstance(cell, Formatted):
            return self._formatted(cell, field)
        if isinstance(cell, str):
            return self._typed(cell, field)
        return parse_quantity(cell, self.kind, field) * unit_factor(self.unit, self.kind, field)

    def ignores_format(self, cell: object) -> bool:
        """Whether the cell shows another number than the one that is read, or words that are no unit of its kind."""
        return isinstance(cell, Formatted) and not self._has_unit(cell)

    def _has_unit(self, cell: Formatted) -> bool:
        return unit_name(cell.suffix) in map(unit_name, UNITS[self.kind])

    def _formatted(self, cell: Formatted, field: str) -> float:
        stored = self.read(cell.stored, field)
        if not self._has_unit(cell):
            return stored
        shown = cell.stored * cell.scale * unit_factor(cell.suffix, self.kind, field)
        if self.unit and unit_name(self.unit) != unit_name(cell.suffix) and not math.isclose(shown, stored):
            raise InputError(
                f"{field}: its number format says {cell.suffix}, and its header says {self.unit}. Mend one of the two."
            )
        return stored if math.isclose(shown, stored) else shown

    def _typed(self, cell: str, field: str) -> float:
        digits, unit = split_quantity(cell, field)
        either = _EITHER_WAY.fullmatch(digits)
        if either and self.marks == {","}:
            if either[1] == ".":
                raise InputError(
                    f'{field}: "{digits}" is ambiguous in a table with decimal commas. '
                    f"Write {digits.replace('.', '')} or {digits.replace('.', ',')}."
                )
            digits = digits.replace(",", ".")
        elif either and self.marks == {"."}:
            digits = digits.replace(",", "")
        factor = unit_factor(unit or self.unit, self.kind, field)
        return parse_quantity(parse_number(digits, field) * factor, self.kind, field)
