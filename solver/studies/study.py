"""A study: a case, the keys that vary, and how each bracket is found. Its rows are the keys' product."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fcloc.core.arrays import Array
from fcloc.core.case import CRITERION_NAMES, Case
from fcloc.core.case.model import Model
from fcloc.core.case.tables import set_key
from fcloc.core.errors import InputError
from fcloc.core.reading.document import Document
from fcloc.core.reading.keys import fold
from fcloc.solver.settings import Settings
from fcloc.solver.studies.axes import DERIVED_KEYS, Axis
from fcloc.solver.studies.derived_keys import set_derived
from fcloc.solver.studies.fingerprint import fingerprint


@dataclass(frozen=True, eq=False)
class Study:
    tables: Mapping[str, Mapping[str, object]]  # of the case, which need not be whole before the keys are set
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
        keys = self._keys_of(row)
        return ", ".join(
            f"{key} = {own:.6g}" if isinstance(own, float) else f"{key} = {own}" for key, own in keys.items()
        )

    def keys_at(self, rows: Array) -> dict[str, Array]:
        """The varied keys of those rows. The last key varies fastest."""
        places = np.unravel_index(rows, self.shape)
        return {key: values[place] for (key, values), place in zip(self.values.items(), places, strict=True)}

    def _keys_of(self, row: int) -> Document:
        return {key: values.tolist()[0] for key, values in self.keys_at(np.array([row])).items()}

    def case_at(self, row: int) -> Case:
        """Raises InputError for a row that is impossible."""
        return self.case_with(self._keys_of(row))

    def case_with(self, keys: Document) -> Case:
        tables = {name: dict(table) for name, table in self.tables.items()}
        for key, value in keys.items():
            if key not in DERIVED_KEYS:
                name, own = key.split(".")
                set_key(tables[name], own, value)
        if derived := {key: value for key, value in keys.items() if key in DERIVED_KEYS}:
            set_derived(tables, derived, self.strip)
        return Case(**tables)

    @cached_property
    def strip(self) -> bool:
        """Whether the plate lies across the whole width, and is to stay so."""
        return "width" not in self.tables["plate"] and not any(
            "diameter" in self.tables[part] or key in self.values
            for part, key in (("plate", "plate.width"), ("block", "plate.diameter"))
        )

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
        case, settings = self.sample, self.settings
        essence = [
            [case.to_dict(), sorted(case.concrete.assumed), self.strip] if isinstance(case, Case) else self.tables,
            [[axis.key, axis.count, axis.given, axis.scale] for axis in self.axes],
            None if settings is None else [settings.gap, settings.time_limit, settings.backend, settings.degree],
            [self.methods, self.formulas],
        ]
        return f"s{fingerprint(essence)}"
