"""Warnings about a table's rows. One that holds for many rows is said once, and names them."""

from collections.abc import Sequence
from dataclasses import dataclass, field

_MOST_SPANS = 25


@dataclass
class Remarks:
    _rows: dict[str, dict[int, str]] = field(default_factory=dict)

    def say(self, text: str) -> None:
        self._rows.setdefault(text, {})

    def add(self, text: str, row: int, label: str = "") -> None:
        """`text` holds {rows} where they are to be named. `row` is counted from 0."""
        self._rows.setdefault(text, {})[row + 1] = label

    def texts(self) -> list[str]:
        return [text.replace("{rows}", _named(rows)) if rows else text for text, rows in self._rows.items()]


def _named(rows: dict[int, str]) -> str:
    spans: list[list[int]] = []
    for number in sorted(rows):
        if spans and spans[-1][-1] == number - 1 and not rows[number] and not rows[number - 1]:
            spans[-1].append(number)
        else:
            spans.append([number])
    names = []
    for first, *others in spans:
        if len(others) > 1:
            names.append(f"{first} to {others[-1]}")
        else:
            names += [f"{own} ({rows[own][:30]})" if rows[own] else str(own) for own in (first, *others)]
    return f"{'row' if len(rows) == 1 else 'rows'} {listed(names)}"


def listed(names: Sequence[str]) -> str:
    more = f" and {len(names) - _MOST_SPANS} more" if len(names) > _MOST_SPANS else ""
    return ", ".join(names[:_MOST_SPANS]) + more
