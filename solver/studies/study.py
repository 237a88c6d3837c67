"""A study: a case, the keys that vary, and how each bracket is found. Its rows are the keys' product."""

import hashlib
import json
import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from fcloc.core.arrays import Array
from fcloc.core.case import CASE_TABLES, CRITERION_NAMES, Case
from fcloc.core.case.case import set_key
from fcloc.core.case.concrete import read_concrete
from fcloc.core.case.geometry import FLUSH, block_table, plate_table, read_outline
from fcloc.core.case.model import Model
from fcloc.core.errors import InputError
from fcloc.core.reading.keys import choose, fold, read_flag, read_keys
from fcloc.core.reading.units import parse_quantity
from fcloc.solver.closed_forms import METHOD_NAMES
from fcloc.solver.settings import Settings, read_settings
from fcloc.solver.studies.axes import DERIVED_KEYS, Axis, read_axes

MOST_QUICK_CASES, MOST_REFINED_CASES = 2_000_000, 10_000
_SETTINGS = ("gap", "time_limit", "backend", "degree")
_OPTIONS = ("quick", *_SETTINGS, "methods", "formulas")


@dataclass(frozen=True, eq=False)
class Study:
    tables: Mapping[str, Mapping[str, Any]]  # of the case, which need not be whole before the keys are set
    axes: tuple[Axis, ...]
    settings: Settings | None  # None for closed forms only
    methods: tuple[str, ...] | None
    formulas: tuple[str, ...]
    idle: tuple[str, ...] = ()  # the keys of [study] that were given, and do not act

    def __len__(self) -> int:
        return math.prod(self.shape)

    @property
    def shape(self) -> tuple[int, ...]:
        return tuple(axis.count for axis in self.axes)

    @cached_property
    def values(self) -> dict[str, Array]:
        return {axis.key: axis.values() for axis in self.axes}

    @property
    def bounds(self) -> str:
        return "quick" if self.settings is None else "refined"

    @cached_property
    def criteria(self) -> tuple[str, ...]:
        """The one criterion, or one for each value of a varied one. A name that is not known is left as typed."""
        fixed = [self.tables["model"].get("criterion", Model.criterion)]
        known = {fold(name): name for name in CRITERION_NAMES}
        return tuple(known.get(fold(str(name)), str(name)) for name in self.values.get("model.criterion", fixed))

    @property
    def criterion(self) -> str:
        return ", ".join(dict.fromkeys(self.criteria))

    def criteria_at(self, rows: Array) -> Array:
        names = np.array(self.criteria, dtype=object)
        if len(names) == 1:
            return np.broadcast_to(names, len(rows))
        return names[np.unravel_index(rows, self.shape)[list(self.values).index("model.criterion")]]

    def describe_row(self, row: int) -> str:
        keys = {key: values.tolist()[0] for key, values in self.keys_at(np.array([row])).items()}
        return ", ".join(
            f"{key} = {own:.6g}" if isinstance(own, float) else f"{key} = {own}" for key, own in keys.items()
        )

    def keys_at(self, rows: Array) -> dict[str, Array]:
        """The varied keys of those rows. The last key varies fastest."""
        places = np.unravel_index(rows, self.shape)
        return {key: values[place] for (key, values), place in zip(self.values.items(), places, strict=True)}

    def case_at(self, row: int) -> Case:
        """Raises InputError for a row that is impossible."""
        return self.case_with({key: values.tolist()[0] for key, values in self.keys_at(np.array([row])).items()})

    def case_with(self, keys: Mapping[str, Any]) -> Case:
        tables = {name: dict(table) for name, table in self.tables.items()}
        for key, value in keys.items():
            if key not in DERIVED_KEYS:
                name, own = key.split(".")
                set_key(tables[name], own, value)
        if derived := {key: value for key, value in keys.items() if key in DERIVED_KEYS}:
            self._resize(tables, derived)
        return Case(**tables)

    @cached_property
    def strip(self) -> bool:
        """Whether the plate lies across the whole width, and is to stay so."""
        return "width" not in self.tables["plate"] and not any(
            "diameter" in self.tables[part] or key in self.values
            for part, key in (("plate", "plate.width"), ("block", "plate.diameter"))
        )

    def _resize(self, tables: dict[str, dict[str, Any]], derived: Mapping[str, float]) -> None:
        for key, value in derived.items():
            if value < 0 or (value == 0 and key != "chi"):
                raise InputError(f"vary.{key}: {value:g} is not positive. Give a value greater than zero.")
        block = read_outline(tables["block"], "block")
        plate = read_outline(({"width": block[1]} if self.strip else {}) | tables["plate"], "plate")
        names = [
            f"{part}_{size}" if size else f"round_{part}"
            for part in ("block", "plate")
            for size in ("length", "width", "")
        ]
        sizes = dict(zip(names, (*block, *plate), strict=True))
        sizes["fc"] = read_concrete(tables["concrete"] | {"fct": 0}).fc
        changes = {key: float(value) for key, value in derived_changes(sizes, derived, self.strip).items()}
        if "plate_length" in changes:
            new = {"length": changes["plate_length"], "width": changes["plate_width"]}
            tables["plate"] |= {"diameter": new["length"]} if plate[2] else new
        for name, key in (("block", "height"), ("concrete", "fct")):
            if key in changes:
                tables[name][key] = changes[key]

    @cached_property
    def sample(self) -> Case | InputError:
        """One possible case among the rows, or else why the first is not."""
        errors = []
        for row in np.unique(np.linspace(0, len(self) - 1, 300).astype(int)):
            try:
                return self.case_at(row)
            except InputError as error:
                errors.append(error)
        return errors[0]

    @cached_property
    def identity(self) -> str:
        """The same for files that ask for the same rows, however they are spelled. Saved tables hold it."""
        case = self.sample
        essence = [
            [case.to_dict(), sorted(case.concrete.assumed), self.strip] if isinstance(case, Case) else self.tables,
            [[axis.key, axis.count, axis.given, axis.scale] for axis in self.axes],
            self.settings
            and [self.settings.gap, self.settings.time_limit, self.settings.backend, self.settings.degree],
            [self.methods, self.formulas],
        ]
        return "s" + hashlib.sha256(json.dumps(_coarse(essence), sort_keys=True, default=str).encode()).hexdigest()[:12]


def _coarse(value: Any) -> Any:
    """Without the last digits, which differ between units and between machines."""
    if isinstance(value, Mapping):
        return {key: _coarse(inner) for key, inner in value.items()}
    if isinstance(value, list | tuple):
        return [_coarse(inner) for inner in value]
    return f"{value:.10g}" if isinstance(value, float) else value


def derived_changes(sizes: Any, keys: Mapping[str, Any], strip: bool) -> dict[str, Any]:
    """The sizes and the fct that the derived keys ask for. It takes numbers, or columns of them."""
    length, width, changes = sizes["plate_length"], sizes["plate_width"], {}
    if "R" in keys or "side_ratio" in keys:
        if "R" in keys:
            roundness = (math.pi / 4) ** (sizes["round_block"] - sizes["round_plate"])
            factor = roundness * sizes["block_length"] * sizes["block_width"] / (length * width * keys["R"])
            factor = factor if strip else np.sqrt(factor)
        else:
            factor = keys["side_ratio"] * sizes["block_length"] / length
        length, width = length * factor, width if strip else width * factor
        changes = {"plate_length": length, "plate_width": width}
    if "h_over_b" in keys:
        side = sizes["block_length"] if strip else np.minimum(sizes["block_length"], sizes["block_width"])
        changes["height"] = keys["h_over_b"] * side
    if "h_over_plate" in keys:
        changes["height"] = keys["h_over_plate"] * length
    if "chi" in keys:
        changes["fct"] = keys["chi"] * sizes["fc"]
    return changes


def read_study(document: Mapping[str, Any], *, quick_by_default: bool = True) -> Study:
    parts = read_keys(document, (*CASE_TABLES, "vary", "study"))
    options, axes = read_keys(parts.get("study", {}), _OPTIONS, "study"), read_axes(parts.get("vary"))
    refining = [key for key in ("gap", "time_limit") if key in options]
    quick = read_flag(options.get("quick", quick_by_default and not refining or "methods" in options), "study.quick")
    if (refining or not quick) and "methods" in options:
        raise InputError(
            "study.methods: they are closed forms, and cannot be refined. Remove them, or set quick = true alone."
        )
    if quick and refining:
        raise InputError(f"study.{refining[0]}: given beside quick = true. Keep one of the two.")
    settings = read_settings(**{key: options[key] for key in options.keys() & _SETTINGS})
    count, limit = math.prod(axis.count for axis in axes), MOST_QUICK_CASES if quick else MOST_REFINED_CASES
    if count > limit:
        raise InputError(
            f"vary: the study has {count} cases, past the limit of {limit} for {'quick' if quick else 'refined'} "
            "brackets. Use fewer steps, or split it."
        )
    methods = None
    if "methods" in options:
        methods = tuple(
            dict.fromkeys(choose(name, METHOD_NAMES, "study.methods") for name in _names(options, "methods"))
        )
    formulas = tuple(_names(options, "formulas")) if "formulas" in options else ()
    idle = tuple(key for key in _SETTINGS if quick and key in options)
    study = Study(_case_tables(parts), axes, None if quick else settings, methods, formulas, idle)
    if isinstance(study.sample, InputError):
        study.case_with({})  # where no row is possible, a fault of the case itself is the thing to report
    return study


def _names(options: Mapping[str, Any], key: str) -> list[str]:
    names = [options[key]] if isinstance(options[key], str) else options[key]
    if not isinstance(names, list | tuple) or not names or not all(isinstance(name, str) for name in names):
        raise InputError(f'study.{key}: not a list of names. Write it like {key} = ["name"], or leave it out.')
    return list(names)


def _case_tables(parts: Mapping[str, Any]) -> dict[str, dict[str, Any]]:
    given = {name: parts.get(name, {}) for name in CASE_TABLES}
    given |= {"block": block_table(given["block"]), "plate": plate_table(given["plate"])}
    if isinstance(given["concrete"], str):
        given["concrete"] = {"class": given["concrete"]}
    tables = {name: read_keys(given[name], keys, name) for name, keys in CASE_TABLES.items()}
    block, plate = tables["block"], tables["plate"]
    if "width" in block and "width" in plate:
        widths = [parse_quantity(tables[part]["width"], "length", f"{part}.width") for part in ("block", "plate")]
        if math.isclose(*widths, rel_tol=FLUSH):
            del plate["width"]  # so that it follows the block's
    return tables
