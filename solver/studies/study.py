"""A parametric study: a case, the keys that vary, and how each bracket is computed."""

import hashlib
import json
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from fcloc.core.arrays import Array
from fcloc.core.case import CRITERION_NAMES, Case
from fcloc.core.case.design import design_notice
from fcloc.core.case.model import DESIGN_KEYS, read_model
from fcloc.core.case.tables import Tables, as_document, read_path, set_key
from fcloc.core.errors import InputError
from fcloc.core.reading.document import Document
from fcloc.core.reading.keys import fold_name
from fcloc.core.reading.units import parse_quantity
from fcloc.core.results.bracket import DISCLAIMER
from fcloc.solver.settings import Settings
from fcloc.solver.studies.axes import DERIVED_KEYS, Axis
from fcloc.solver.studies.derived_keys import set_derived, share_out_the_rest

# The number of rows, evenly spread, that are tried in the search for a possible case.
_SAMPLE_ROWS = 300


@dataclass(frozen=True, eq=False)
class Study:
    """A case with varied keys. It has a row for each combination of their values, and the last key varies fastest.

    Rows are numbered from 0. An argument `rows` is an array of such numbers, and the result has an entry for each.
    """

    tables: Mapping[str, Sequence[Mapping[str, object]]]  # the case, which may be incomplete without the varied keys
    axes: tuple[Axis, ...]  # the varied keys
    settings: Settings | None  # of the refinement, or None for quick brackets
    methods: tuple[str, ...] | None  # the only closed forms to run, or None for all
    formulas: tuple[str, ...]  # as written in the study file
    unused_options: tuple[str, ...] = ()  # the keys of [study] that were given but have no effect
    total_time: float | None = None  # seconds, for the whole study

    def __len__(self) -> int:
        return math.prod(self.shape)

    @property
    def shape(self) -> tuple[int, ...]:
        """The number of values of each varied key."""
        return tuple(axis.count for axis in self.axes)

    @cached_property
    def values(self) -> dict[str, Array]:
        """The values of each varied key, in base units."""
        return {axis.key: axis.values() for axis in self.axes}

    @property
    def bounds(self) -> str:
        """The kind of bounds: "quick" or "refined"."""
        return "quick" if self.settings is None else "refined"

    @cached_property
    def bases(self) -> tuple[str, ...]:
        """The basis, "given" or "design". There is one entry, or one for each value if `model.basis` varies."""
        names = self.values.get("model.basis", [self.tables["model"][0].get("basis", "given")])
        return tuple("design" if fold_name(str(name)) == "design" else "given" for name in names)

    @cached_property
    def _design_tensions(self) -> Array:
        """The values of fctd in MPa. There is one entry, or one for each value if `model.fctd` varies."""
        if "model.fctd" in self.values:
            return self.values["model.fctd"]
        return np.array([parse_quantity(self.tables["model"][0].get("fctd", 0), "stress", "model.fctd")])

    @property
    def fctd(self) -> float | None:
        """The tensile strength in MPa of the rows on the design basis, or None if they differ in it."""
        return None if np.ptp(self._design_tensions) else float(self._design_tensions[0])

    @property
    def notice(self) -> str:
        """The notice that says what the bounds are, and what they are not."""
        notices = {"given": DISCLAIMER, "design": design_notice(self.fctd)}
        if len(set(self.bases)) == 1:
            return notices[self.bases[0]]
        return " ".join(f"On the {basis} basis: {text}" for basis, text in notices.items())

    def on_given_basis(self) -> "Study":
        """Return the same study on the given basis, which has no partial factors."""
        if "design" not in self.bases:
            return self
        if "model.basis" in self.values:
            raise InputError("vary.model.basis: an audit is always on the given basis. Remove the key, or run a sweep.")
        model = {key: value for key, value in self.tables["model"][0].items() if key not in ("basis", *DESIGN_KEYS)}
        return replace(self, tables={**self.tables, "model": [model]})

    @cached_property
    def _criteria(self) -> tuple[str, tuple[str, ...]]:
        """The key that decides the criterion, and the criterion for each of its values. Unknown names stay as typed."""
        model, known = self.tables["model"][0], {fold_name(name): name for name in CRITERION_NAMES}
        if "model.criterion" not in self.values and "criterion" not in model:
            return "model.basis", tuple(read_model({"basis": basis}).criterion for basis in self.bases)
        names = self.values.get("model.criterion", [model.get("criterion")])
        return "model.criterion", tuple(known.get(fold_name(str(name)), str(name)) for name in names)

    @property
    def criterion(self) -> str:
        """The names of the yield criteria that the rows use, separated by commas."""
        return ", ".join(dict.fromkeys(self._criteria[1]))

    def criteria_at(self, rows: Array) -> Array:
        """Return the name of each row's yield criterion."""
        key, names = self._criteria
        return self._entries_at(key, np.array(names, dtype=object), rows)

    def notices_at(self, rows: Array) -> Array:
        """Return each row's notice, which depends on its basis and its fctd."""
        is_design = self._entries_at("model.basis", np.array(self.bases) == "design", rows)
        tensions, numbers = np.unique(self._entries_at("model.fctd", self._design_tensions, rows), return_inverse=True)
        notices = np.array([DISCLAIMER, *map(design_notice, tensions.tolist())], dtype=object)
        return np.asarray(notices[np.where(is_design, numbers + 1, 0)])

    def _entries_at(self, key: str, entries: Array, rows: Array) -> Array:
        """Pick each row's entry. `entries` has one entry for each value of the key, or a single one for all rows."""
        if len(entries) == 1:
            return np.broadcast_to(entries, len(rows))
        return entries[np.unravel_index(rows, self.shape)[list(self.values).index(key)]]

    def describe_row(self, row: int) -> str:
        """Describe a row for a message, for example as "R = 4, h_over_b = 2"."""
        keys = self._keys_of(row)
        return ", ".join(
            f"{key} = {value:.6g}" if isinstance(value, float) else f"{key} = {value}" for key, value in keys.items()
        )

    def keys_at(self, rows: Array) -> dict[str, Array]:
        """Return the value of each varied key in each row."""
        steps = np.unravel_index(rows, self.shape)
        return {key: values[step] for (key, values), step in zip(self.values.items(), steps, strict=True)}

    def _keys_of(self, row: int) -> Document:
        return {key: values.tolist()[0] for key, values in self.keys_at(np.array([row])).items()}

    def case_at(self, row: int) -> Case:
        """Build the case of a row. Raise InputError if the row is impossible."""
        return self.case_with(self._keys_of(row))

    def case_with(self, keys: Document) -> Case:
        """Build the case that has these values of the varied keys."""
        tables: Tables = {name: [dict(table) for table in entries] for name, entries in self.tables.items()}
        paths = {key: self._paths[key] for key in keys if key not in DERIVED_KEYS}
        for key, (name, index, table_key) in paths.items():
            for table in tables[name] if index is None else [tables[name][index]]:
                set_key(table, table_key, keys[key])
        shares = [index for _, index, table_key in paths.values() if table_key == "share" and index is not None]
        share_out_the_rest(tables["plate"], shares)
        if derived := {key: value for key, value in keys.items() if key in DERIVED_KEYS}:
            set_derived(tables, derived, self.strips)
        return Case(**{name: as_document(entries) for name, entries in tables.items()})

    @cached_property
    def _paths(self) -> dict[str, tuple[str, int | None, str]]:
        """For each varied case key: its table, the index of its plate or zone (None for all), and its key there."""
        return {key: read_path(key) for key in self.values if key not in DERIVED_KEYS}

    @cached_property
    def strips(self) -> tuple[bool, ...]:
        """For each plate, whether it spans the block's whole width in every row."""

        def is_strip(index: int, plate: Mapping[str, object]) -> bool:
            varied = [key for name, which, key in self._paths.values() if name == "plate" and which in (None, index)]
            return {"width", "diameter"}.isdisjoint([*plate, *varied]) and "diameter" not in self.tables["block"][0]

        return tuple(is_strip(index, plate) for index, plate in enumerate(self.tables["plate"]))

    @property
    def strip(self) -> bool:
        """Whether every plate spans the block's whole width."""
        return all(self.strips)

    @property
    def has_force(self) -> bool:
        """Whether a force is given, so that the rows have load factors."""
        return "load.force" in self.values or "force" in self.tables["load"][0]

    def forces_at(self, rows: Array) -> Array:
        """Return each row's force in kN. The study must have a force, and the rows must be possible."""
        if "load.force" in self.values:
            return self.keys_at(rows)["load.force"]
        return np.full(len(rows), parse_quantity(self.tables["load"][0]["force"], "force", "load.force"))

    @cached_property
    def sample(self) -> Case | InputError:
        """The case of one possible row or, if none is found, the first row's error."""
        errors = []
        for row in np.unique(np.linspace(0, len(self) - 1, _SAMPLE_ROWS).astype(int)):
            try:
                return self.case_at(row)
            except InputError as error:
                errors.append(error)
        return errors[0]

    @cached_property
    def identity(self) -> str:
        """A digest of the study, which saved tables hold. It does not depend on how the study file is spelled."""
        return self.identity_with(self.settings, self.formulas)

    def identity_with(self, settings: Settings | None, formulas: Sequence[str]) -> str:
        """Return the identity that this study would have with other settings and formulas."""
        description = [
            self._case_description,
            [[axis.key, axis.count, axis.given, axis.scale] for axis in self.axes],
            None if settings is None else [settings.gap, settings.time_limit, settings.backend, settings.degree],
            [self.methods, formulas],
        ]
        return f"s{digest(description)}"

    @cached_property
    def _case_description(self) -> object:
        """What the case adds to the identity.

        Inputs that the first file format did not have count only if they are used, so that its tables still resume.
        """
        case = self.sample
        if not isinstance(case, Case):
            used = {
                name: entries
                for name, entries in self.tables.items()
                if any(entries) or name not in ("load", "support")
            }
            return {name: as_document([dict(table) for table in entries]) for name, entries in used.items()}
        description: list[object] = [case.to_dict(), sorted(case.concrete.assumed), self.strip]
        # One row does not show what is fixed in the others: an edge distance or x, a moment or an eccentricity.
        fixed = [*(sorted(plate.edges) for plate in case.plates), sorted(case.loading.resultants)]
        if any(fixed) or case.features:
            description += [fixed, self.strips, [sorted(zone.assumed) for zone in case.zones]]
        # Nor does it show whether the criterion follows the basis, or whether the support follows the block's width.
        if "model.basis" in self.values:
            description.append(self.criterion)
        if case.support is not None:
            description.append("width" in self.tables["support"][0])
        return description


def digest(value: object) -> str:
    """Return a short hash of nested dicts, lists and numbers that is the same on every machine."""
    return hashlib.sha256(json.dumps(_round_numbers(value), sort_keys=True, default=str).encode()).hexdigest()[:12]


def _round_numbers(value: object) -> object:
    """Drop the last digits of every number, as they differ between units and between machines."""
    if isinstance(value, Mapping):
        return {key: _round_numbers(inner) for key, inner in value.items()}
    if isinstance(value, list | tuple):
        return [_round_numbers(inner) for inner in value]
    return f"{value:.10g}" if isinstance(value, float) else value
