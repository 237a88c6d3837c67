"""The tables of a case file: their keys, their short forms, and the way back from a part to its table."""

import re
import reprlib
from collections.abc import Mapping

from fcloc.core.case.concrete import CONCRETE_KEYS, RIVAL_KEYS, Concrete
from fcloc.core.case.geometry import BLOCK_KEYS, PLATE_KEYS, Block, Plate
from fcloc.core.case.model import MODEL_KEYS, Model
from fcloc.core.case.reinforcement import REINFORCEMENT_KEYS, Reinforcement
from fcloc.core.errors import InputError
from fcloc.core.reading.document import Document
from fcloc.core.reading.keys import read_keys
from fcloc.core.reading.units import split_quantity

Part = Block | Plate | Concrete | Model | Reinforcement
CASE_TABLES = {
    "block": BLOCK_KEYS,
    "plate": PLATE_KEYS,
    "concrete": CONCRETE_KEYS,
    "model": MODEL_KEYS,
    "reinforcement": REINFORCEMENT_KEYS,
}
CASE_KEYS = tuple(f"{table}.{key}" for table, keys in CASE_TABLES.items() for key in keys)
# The keys that a list of sizes stands for, by its length.
_SHAPES: dict[str, dict[int, tuple[str, ...]]] = {
    "block": {3: ("length", "width", "height"), 2: ("diameter", "height")},
    "plate": {2: ("length", "width"), 1: ("diameter",)},
}


def read_table(name: str, value: object) -> Document:
    """The keys of one of a case's tables, from the table or from its short form."""
    return read_keys(unfold(name, value), CASE_TABLES[name], name)


def unfold(name: str, value: object) -> object:
    """A short form as its table: sizes such as "150x150x150", or a class such as "C30/37". All else passes through."""
    if name in _SHAPES and not isinstance(value, Mapping):
        return _named_sizes(value, _SHAPES[name], name)
    if name == "concrete" and isinstance(value, str):
        return {"class": value}
    return value


def _named_sizes(value: object, shapes: Mapping[int, tuple[str, ...]], field: str) -> dict[str, object]:
    sizes = list(value) if isinstance(value, list | tuple) else [value]
    if isinstance(value, str):
        sizes = re.split(r"[x×*х]", re.sub(r"^\s*[dø⌀]\s*(?=\d)", "", value.lower()))
        # In "6x6x12 in" the last unit serves all three.
        *first, last = (split_quantity(size, field) for size in sizes)
        if not any(unit for _, unit in first):
            sizes = [f"{digits} {last[1]}" for digits, _ in (*first, last)]
    if len(sizes) not in shapes:
        forms = " or ".join(" x ".join(keys) for keys in shapes.values())
        raise InputError(f"{field}: cannot read {reprlib.repr(value)} as sizes. Give {forms}.")
    return dict(zip(shapes[len(sizes)], sizes, strict=True))


def set_key(table: Document, key: str, value: object) -> None:
    table.pop(RIVAL_KEYS.get(key, key), None)
    table[key] = value


def table_of(part: Part | None, *, assumed: bool = False) -> Document:
    """A part as its table. With `assumed`, it also holds the values that followed from the others."""
    if part is None:
        return {}
    if isinstance(part, Block):
        return part.sizes() | {"height": part.height}
    if isinstance(part, Plate):
        return part.sizes() | {"x": part.x, "y": part.y}
    hidden = {"assumed", "strength_class", *(() if assumed else getattr(part, "assumed", ()))}
    table = {key: value for key, value in vars(part).items() if key not in hidden}
    if isinstance(part, Concrete) and part.strength_class and not assumed:
        del table["fc"]
        table["class"] = part.strength_class
    return table
