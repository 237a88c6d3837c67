"""The header of a table of tests: which column holds what, and in which unit."""

import difflib
import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from fcloc.core.errors import InputError
from fcloc.core.keys import fold
from fcloc.core.units import UNITS, unit_factor, unit_name
from fcloc.files.sheets import MOST_COLUMNS, Rows

# Each column's kind of quantity, and the key of the case that it gives.
COLUMNS = {
    "id": ("text", ""),
    "series": ("text", ""),
    "failure_load": ("force", ""),
    "bearing_stress": ("stress", ""),
    "height": ("length", "block.height"),
    **{
        f"{part}_{key}": ("length", f"{part}.{key}")
        for part in ("block", "plate")
        for key in ("length", "width", "diameter")
    },
    **{key: ("length", f"plate.{key}") for key in ("x", "y")},
    **{key: ("stress", f"concrete.{key}") for key in ("fc", "fct", "fc_cube")},
    "density": ("density", "concrete.density"),
    **{key: ("ratio", f"reinforcement.{key}") for key in ("ratio_x", "ratio_y")},
    "fy": ("stress", "reinforcement.fy"),
    **{key: ("length", f"reinforcement.{key}") for key in ("depth", "core_length", "core_width")},
    **{key: ("text", f"model.{key}") for key in ("state", "plate_contact", "base_contact")},
}
_NAMES = {name.replace("_", ""): name for name in COLUMNS} | {
    key.replace(".", "").replace("_", ""): name for name, (_, key) in COLUMNS.items() if key
}
_UNIT_NAMES = {unit_name(unit) for table in UNITS.values() for unit in table}
_ROWS_SEARCHED = 100


@dataclass(frozen=True)
class Header:
    row: int  # the header's last row, counted from 0
    titles: list[str]
    places: dict[str, int]
    factors: dict[str, float]
    warnings: tuple[str, ...]


def text_of(cell: Any) -> str:
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    return "" if cell is None else str(cell).strip()


def _column(title: str) -> tuple[str | None, str]:
    """The column that a title names, and its unit: "fc [MPa]", "fc (MPa)", "fc, MPa" or "fc_MPa"."""
    title = " ".join(title[:80].split()).lstrip("# ")
    bracketed = re.fullmatch(r"(.*?) ?[\[(](?:in (?=\w))?(.*)[\])]", title)
    splits = [(bracketed[1], bracketed[2].strip())] if bracketed else [(title, "")]
    splits += [
        (title[: m.start()], title[m.end() :])
        for m in re.finditer(r" in |[,_/ ] ?", title)
        if unit_name(title[m.end() :]) in _UNIT_NAMES
    ]
    for name, unit in splits:
        if found := _NAMES.get(re.sub(r"[_.]", "", fold(name))):
            return found, unit
    return None, ""


def header_score(rows: Rows) -> tuple[int, int]:
    """The most known columns that any of the first rows names, and that row."""
    scores = [len({_column(text_of(cell))[0] for cell in row[:MOST_COLUMNS]} - {None}) for row in rows[:_ROWS_SEARCHED]]
    return (max(scores), scores.index(max(scores))) if scores else (0, 0)


def read_header(rows: Rows) -> Header:
    row = header_score(rows)[1]
    titles = [text_of(cell) for cell in rows[row]]
    if len(titles) > MOST_COLUMNS and any(titles[MOST_COLUMNS:]):
        raise InputError(f"row {row + 1}: wider than the limit of {MOST_COLUMNS} columns. Delete those not needed.")
    places, units, unknown = {}, {}, []
    for place, title in enumerate(titles[:MOST_COLUMNS]):
        name, unit = _column(title)
        if name in places:
            raise InputError(f"row {row + 1}, column {name}: there are two such columns. Remove or rename one.")
        if name is not None:
            places[name], units[name] = place, unit
        elif title:
            unknown.append(title)
    if below := _unit_row(rows[row + 1] if row + 1 < len(rows) else [], places):
        row, units = row + 1, units | below
    _require_columns(places, unknown)
    factors = {
        name: unit_factor(unit.strip("-–"), COLUMNS[name][0], f"row {row + 1}, column {name}")
        for name, unit in units.items()
        if COLUMNS[name][0] != "text"
    }
    warnings = tuple(f'The column "{title[:80]}" is not known, and is not used.{_guess(title)}' for title in unknown)
    return Header(row, titles, places, factors, warnings)


def _guess(title: str) -> str:
    close = difflib.get_close_matches(fold(re.sub(r"[\[(].*", "", title[:80])), COLUMNS, n=1, cutoff=0.75)
    return f" Did you mean {close[0]}?" if close else ""


def _unit_row(cells: Sequence[Any], places: dict[str, int]) -> dict[str, str]:
    """The units, if this row holds nothing else."""
    units = {
        name: unit
        for name, place in places.items()
        if place < len(cells) and COLUMNS[name][0] != "text" and (unit := text_of(cells[place]).strip("[]()-– "))
    }
    return units if all(unit_name(unit) in _UNIT_NAMES for unit in units.values()) else {}


def _require_columns(places: dict[str, int], unknown: list[str]) -> None:
    for options in (
        (["block_length", "block_width"], ["block_diameter"]),
        (["plate_length", "plate_width"], ["plate_diameter"]),
        (["height"],),
        (["fc"],),
        (["failure_load"], ["bearing_stress"]),
    ):
        if not any(all(name in places for name in option) for option in options):
            wanted = ", or ".join(" and ".join(option) for option in options)
            hints = "".join(f' "{title[:80]}" is not known.{_guess(title)}' for title in unknown if _guess(title))
            missing = next(name for name in options[0] if name not in places)
            raise InputError(f"column {missing}: missing from the header. Add {wanted}.{hints}")
