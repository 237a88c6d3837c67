"""The user's table of tests. A bad cell is named by row and column, and no row is dropped silently."""

import os
import re
from collections.abc import Mapping
from typing import Any

from fcloc.core.case import CASE_TABLES, Case
from fcloc.core.errors import InputError
from fcloc.core.keys import read_positive
from fcloc.core.units import parse_number, parse_quantity, split_quantity, unit_factor
from fcloc.files.headers import COLUMNS, Header, header_score, read_header, text_of
from fcloc.files.sheets import Rows, candidate_sheets
from fcloc.validation.trials.comparison import Specimen

_BLANKS = ("", "-", "–", "—", "n/a", "na", "nan", "none", "null")
_SUMMARIES = ("total", "totals", "sum", "grand total", "subtotal", "mean", "average", "min", "max", "cov")
_MOST_ERRORS = 5
# "1,500" and "1.500" are read by how the table writes its other numbers.
_EITHER_WAY = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}")


def read_specimens(
    source: Any, settings: Mapping[str, Any], encoding: str | None = None
) -> tuple[list[Specimen], list[str]]:
    """From a file or a pandas frame. `settings` are case keys for every specimen, such as "model.criterion"."""
    rows, warnings, name = _rows_of(source, encoding)
    try:
        header = read_header(rows)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    marks = _decimal_marks(rows[header.row + 1 :], header)
    specimens, errors = [], []
    for number, row in enumerate(rows[header.row + 1 :], header.row + 2):
        texts = [text_of(cell) for cell in row]
        if not any(texts):
            continue
        if texts[: len(header.titles)] == header.titles or _is_note(texts, header):
            warnings.append(
                f'Row {number} is a note, a total or a header, and is not used: "{" ".join(texts).strip()[:60]}".'
            )
            continue
        try:
            specimens.append(_specimen(row, number, header, marks, settings))
        except InputError as error:
            errors.append(str(error))
    if errors:
        more = f"\n  and {len(errors) - _MOST_ERRORS} more rows" * (len(errors) > _MOST_ERRORS)
        raise InputError(f"{name}: " + "\n  ".join(errors[:_MOST_ERRORS]) + more)
    if not specimens:
        raise InputError(f"{name}: it has no specimens. Add a row for each under the header.")
    return specimens, [*header.warnings, *warnings]


def _rows_of(source: Any, encoding: str | None) -> tuple[Rows, list[str], str]:
    if hasattr(source, "columns") and hasattr(source, "itertuples"):
        return [list(source.columns), *map(list, source.itertuples(index=False))], [], "table"
    if not isinstance(source, str | os.PathLike):
        raise InputError("table: neither a file nor a frame. Give the path of a CSV or xlsx file, or a pandas frame.")
    sheets, found_encoding = candidate_sheets(source, encoding)
    scores = {name: header_score(rows)[0] for name, rows in sheets.items()}
    if max(scores.values(), default=0) < 3:
        raise InputError(
            f"{source}: no header was found. Start the table with the names id, block_length, block_width, height, "
            "plate_length, plate_width, fc, fct and failure_load."
        )
    best, warnings = max(scores, key=scores.__getitem__), []
    if found_encoding is None:
        warnings += [
            f'Only the sheet "{best}" is used, and not "{name}".'
            for name in scores
            if name != best and scores[name] >= 3
        ]
    elif found_encoding == "cp1252" and encoding is None:
        warnings.append(
            "The table is not Unicode, so it is read as Windows-1252. If names look wrong, give --encoding."
        )
    return sheets[best], warnings, str(source)


def _is_note(texts: list[str], header: Header) -> bool:
    """A row of totals, or words in the first columns only, as in a footnote."""
    filled = [place for place, text in enumerate(texts) if text]
    if texts[filled[0]].lower().rstrip(":.") in _SUMMARIES:
        return True
    has_number = any(re.fullmatch(r"[+-]?[\d.,]+", texts[place]) for place in filled)
    swallowed = any("\n" in text for text in texts)  # by a quote that is never closed
    first = min(header.places.values())
    return not has_number and not swallowed and (filled[-1] <= first or texts[filled[0]].startswith("#"))


def _decimal_marks(rows: Rows, header: Header) -> set[str]:
    """The marks that some number in the table uses for its decimals, beyond doubt."""
    marks = set()
    for row in rows:
        for name in header.factors:
            cell = row[header.places[name]] if header.places[name] < len(row) else None
            found = re.match(r"[+-]?[\d.,]*?([.,])\d+(?![\d.,])", cell.strip()[:100]) if isinstance(cell, str) else None
            if found and found[0].count(found[1]) == 1 and not _EITHER_WAY.fullmatch(found[0]):
                marks.add(found[1])
    return marks


def _number(cell: Any, name: str, header: Header, marks: set[str], field: str) -> float:
    kind = COLUMNS[name][0]
    if not isinstance(cell, str):
        return parse_quantity(cell, kind, field) * header.factors[name]
    digits, unit = split_quantity(cell, field)
    either = _EITHER_WAY.fullmatch(digits)
    if either and marks == {","}:
        if either[1] == ".":
            raise InputError(
                f'{field}: "{digits}" is ambiguous in a table with decimal commas. '
                f"Write {digits.replace('.', '')} or {digits.replace('.', ',')}."
            )
        digits = digits.replace(",", ".")
    elif either and marks == {"."}:
        digits = digits.replace(",", "")
    factor = unit_factor(unit, kind, field) if unit else header.factors[name]
    return parse_quantity(parse_number(digits, field) * factor, kind, field)


def _specimen(row: list[Any], number: int, header: Header, marks: set[str], settings: Mapping[str, Any]) -> Specimen:
    if any(text_of(cell) for cell in row[len(header.titles) :]):
        raise InputError(
            f"row {number}: it has more cells than the header. Put a value that holds the separator in quotes."
        )
    if any(isinstance(cell, str) and cell.count("\n") > 1 and sum(map(str.isdigit, cell)) > 20 for cell in row):
        raise InputError(f"row {number}: one of its cells holds further rows. Close its quote.")
    values: dict[str, Any] = {}
    for name, place in header.places.items():
        cell = row[place] if place < len(row) else None
        if text_of(cell).lower() not in _BLANKS or (name == "id" and isinstance(cell, str) and cell.strip()):
            field = f"row {number}, column {name}"
            values[name] = text_of(cell) if COLUMNS[name][0] == "text" else _number(cell, name, header, marks, field)
    try:
        case = _case(values, settings)
        stress = _failure_stress(values, case)
    except InputError as error:
        key, _, message = str(error).partition(": ")
        column = next((name for name, (_, own) in COLUMNS.items() if key in (own, name)), None)
        raise InputError(f"row {number}, column {column}: {message}" if column else f"row {number}: {error}") from None
    return Specimen(values.get("id", f"row {number}"), values.get("series", ""), case, stress)


def _case(values: Mapping[str, Any], settings: Mapping[str, Any]) -> Case:
    tables: dict[str, dict[str, Any]] = {name: {} for name in CASE_TABLES}
    own = {COLUMNS[name][1]: value for name, value in values.items() if COLUMNS[name][1]}
    for key, value in {**settings, **own}.items():
        tables[key.partition(".")[0]][key.partition(".")[2]] = value
    if not (values.get("ratio_x") or values.get("ratio_y")):  # a plain specimen in a table that has meshes too
        tables["reinforcement"] = {}
    if "plate_length" in values and "plate_width" not in values:
        raise InputError("plate.width: missing. Give it; for a strip it is the block's width.")
    return Case(**tables)


def _failure_stress(values: Mapping[str, Any], case: Case) -> float:
    if "failure_load" not in values and "bearing_stress" in values:
        name, stress = "bearing_stress", read_positive(values["bearing_stress"], "stress", "bearing_stress")
    else:
        name, stress = "failure_load", read_positive(values.get("failure_load"), "force", "failure_load") / case.load(1)
    if abs(values.get("bearing_stress", stress) / stress - 1) > 0.02:
        raise InputError(
            f"bearing_stress: the failure load gives {stress:.4g} MPa. Mend one of the two, or leave it empty."
        )
    if not 1e-6 < stress / case.concrete.fc < 1e6:
        raise InputError(f"{name}: it is {stress / case.concrete.fc:.3g} times fc on the plate. Check its unit.")
    return stress
