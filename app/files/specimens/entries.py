"""The rows under a header: which are specimens, and what their blank cells repeat."""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from fcloc.files.specimens.cells import has_value, is_ditto, is_error, text_of
from fcloc.files.specimens.columns import COLUMNS, LABELS, NEEDED, OUTCOMES, lacking
from fcloc.files.specimens.headers import Header
from fcloc.files.specimens.remarks import Remarks
from fcloc.files.specimens.sheets import Sheet
from fcloc.files.specimens.workbooks import Uncomputed

Cells = dict[str, object]
_SUMMARIES = ("total", "totals", "sum", "grand total", "subtotal", "mean", "average", "min", "max", "cov")
_STATISTIC = re.compile(
    r"\b((sub)?totals?|sum(me|ma)?|means?|av(erage|g|e)|median|min(imum)?|max(imum)?|co?v|c\.o\.v|s\.?d|st\.? ?dev|std"
    r"|deviation|variation|range|count|mittel(wert)?|moyenne|media|среднее|итого)\b(?!-\d)|^[σΣ∑]$",
    re.IGNORECASE,
)
_NO_RESULT = re.compile(
    r"^[<>≤≥]|^#N/?[AV]$|^x$|\b(no|not|untested|unknown|missing|lost|void|invalid|damaged|broken|failed|faulty"
    r"|discarded|excluded|rejected|aborted|pending|tb[acd])\b",
    re.IGNORECASE,
)
_CONCRETE = ("fc", "fc_cube", "fct", "fct_split", "density")
_OPTIONAL = COLUMNS.keys() - {*LABELS, *(name for choices in NEEDED for choice in choices for name in choice)}


@dataclass(frozen=True)
class SpecimenRow:
    row: int  # counted from 0
    cells: Cells


def read_entries(sheet: Sheet, header: Header, remarks: Remarks) -> Iterator[SpecimenRow]:
    """Every row that is left out, and every cell that is filled in, gets a remark."""
    above: Cells = {}
    loads: list[float] = []
    for row in range(header.row + 1, len(sheet.rows)):
        texts = [text_of(cell) for cell in sheet.rows[row]]
        cells = {name: sheet.cell(row, place) for name, place in header.places.items()}
        pending = any(isinstance(cells[name], Uncomputed) for name in cells if name not in LABELS)
        if not any(texts) and not pending:
            continue
        if _is_note(texts, header, pending) or _is_statistic(texts, cells, loads):
            words = " ".join(filter(None, texts))[:60]
            remarks.say(f'Row {row + 1} is a note, a total or a header, and is not used: "{words}".')
            continue
        if not pending and not any(map(_has_digits, texts)) and not any(map(is_ditto, texts)):
            remarks.say(f'Row {row + 1} holds no numbers, and is not used: "{" ".join(filter(None, texts))[:60]}".')
            continue
        filled = _filled(sheet, row, header, cells, above)
        dropped = [name for name in _blank_below(cells | filled, above) if name in _OPTIONAL & _given(above)]
        above = cells | filled
        if not pending and (reason := _reason_to_skip(above)):
            remarks.add(f"Left out, as {reason}: {{rows}}.", row, text_of(cells.get("id")))
            continue
        if filled:
            remarks.add(f"Repeated from the row above or a merged cell, in {{rows}}: {', '.join(filled)}.", row)
        if filled and dropped:
            remarks.add(
                f"Not repeated from the row above, in {{rows}}: {', '.join(dropped)}. Fill in what applies.", row
            )
        loads.append(_plain_number(cells.get("failure_load", cells.get("bearing_stress"))))
        yield SpecimenRow(row, above)


def _is_note(texts: list[str], header: Header, pending: bool) -> bool:
    """A repeated header, a row of totals, or words in the first columns only, as in a footnote."""
    filled = [place for place, text in enumerate(texts) if text]
    if filled and (texts[: len(header.titles)] == header.titles or texts[filled[0]].lower().rstrip(":.") in _SUMMARIES):
        return True
    if pending or any(re.fullmatch(r"[+-]?[\d.,]+", texts[place]) for place in filled):
        return False
    swallowed = any("\n" in text for text in texts)  # by a quote that is never closed
    commented = texts[filled[0]].startswith("#") and not is_error(texts[filled[0]])
    return not swallowed and (filled[-1] <= min(header.places.values()) or commented)


def _is_statistic(texts: Sequence[str], cells: Cells, loads: Sequence[float]) -> bool:
    """A row such as "Mean of A" gives a load and little else, and must not pass for one more specimen."""
    given = _given(cells)
    if not lacking(given):
        return False
    if _STATISTIC.search(next(filter(None, texts), "")) or any(
        _STATISTIC.fullmatch(text.rstrip(":.")) for text in texts
    ):
        return True
    if len(loads) < 2 or not given or not given <= set(OUTCOMES):
        return False
    load = _plain_number(cells.get("failure_load", cells.get("bearing_stress")))
    return any(math.isclose(load, figure, rel_tol=1e-4) for figure in (sum(loads), sum(loads) / len(loads)))


def _has_digits(text: str) -> bool:
    return any(map(str.isdigit, text))


def _plain_number(cell: object) -> float:
    try:
        return float(text_of(cell).replace(",", "."))
    except ValueError:
        return math.nan


def _given(cells: Mapping[str, object]) -> set[str]:
    return {name for name, cell in cells.items() if has_value(cell) or isinstance(cell, Uncomputed)}


def _filled(sheet: Sheet, row: int, header: Header, cells: Cells, above: Cells) -> Cells:
    """What merged cells, ditto marks and blanks stand for. A load is never repeated: that would count a test twice."""
    filled = {}
    for name, place in header.places.items():
        origin = sheet.merged.get((row, place), (row, place))
        if name in OUTCOMES:
            continue
        if origin != (row, place) and origin[0] > header.row and not text_of(cells[name]):
            value = sheet.cell(*origin)
            if _given({name: value}):
                filled[name] = value
        elif name != "id" and name in above and is_ditto(cells[name]):
            filled[name] = above[name]
    return filled | {name: above[name] for name in _repeated(cells | filled, above)}


def _repeated(cells: Cells, above: Cells) -> list[str]:
    """The blanks that repeat the row above. In a row that is whole without them, a blank means the default."""
    given = _given(cells)
    needs = [choices for choices in lacking(given) if choices != NEEDED[-1]]
    if not needs:
        return []
    blank = _blank_below(cells, above)
    if given <= {*LABELS, *OUTCOMES}:  # one more of the same specimen
        return [name for name in blank if name not in ("id", *OUTCOMES)]
    names = {"series"}
    for choices in needs:
        own = [name for choice in choices for name in choice]
        if any(text_of(cells.get(name)) and name in _given(above) - given for name in own):  # "n/a" repeats nothing
            continue
        if "fc" in own:
            names.update(_CONCRETE)
        elif not _may_be_square(choices[0], cells, above):
            names.update(choices[0] if given & set(choices[0]) else own)
    return [name for name in blank if name in names]


def _blank_below(cells: Cells, above: Cells) -> list[str]:
    lost = {name for name, cell in above.items() if text_of(cell)} | _given(above)
    lost -= _given(cells)
    return [name for name in cells if name in lost and not text_of(cells[name])]


def _may_be_square(sides: Sequence[str], cells: Cells, above: Cells) -> bool:
    """Under a square, one new side leaves it open whether the other is new too."""
    old = {text_of(above.get(side)) for side in sides}
    new = {text_of(cells.get(side)) for side in sides} - {""}
    return len(sides) == 2 and len(old) == 1 and bool(new - old)


def _reason_to_skip(cells: Cells) -> str | None:
    """Where the table itself says that a value is not to be had. A mistyped number is an error instead."""
    outcomes = {name: text_of(cells[name]) for name in OUTCOMES if name in cells}
    if any("\n" in text_of(cell) for cell in cells.values()) and not any(outcomes.values()):
        return None  # an open quote, which is refused later
    if not any(_is_result(text) for text in outcomes.values()):
        name, text = max(outcomes.items(), key=lambda pair: bool(pair[1]))
        return f'{name} is "{text[:30]}"' if text else f"{name} is blank"
    given = _given(cells)
    for choices in lacking(given):
        names = [name for choice in choices for name in choice if name in cells and name not in given]
        if names and all(text_of(cells[name]) for name in names):
            return f'{names[0]} is "{text_of(cells[names[0]])}"'
    return None


def _is_result(text: str) -> bool:
    return has_value(text) and not _NO_RESULT.search(text)
