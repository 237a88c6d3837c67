"""The parts of a case together."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from fcloc.core.case.compatibility import require_criterion_fits, require_state_fits
from fcloc.core.case.concrete import Concrete, read_concrete
from fcloc.core.case.description import describe_case
from fcloc.core.case.geometry import (
    Block,
    Plate,
    read_block,
    read_plate,
)
from fcloc.core.case.model import Model, read_model
from fcloc.core.case.reinforcement import Reinforcement, read_reinforcement
from fcloc.core.case.saved import assumed_when_saved, outdated_keys
from fcloc.core.case.tables import CASE_KEYS, CASE_TABLES, Part, read_table, set_key, table_of
from fcloc.core.criteria.table import CRITERION_NAMES
from fcloc.core.errors import InputError
from fcloc.core.reading.document import Document
from fcloc.core.reading.keys import choose, read_keys
from fcloc.core.reading.units import written_unit


@dataclass(frozen=True, init=False)
class Case:
    """A validated, frozen case. Each argument is the table of that name in a case file.

    >>> Case(block="150x150x150", plate="50x50", concrete={"fc": 30, "fct": 3}).area_ratio
    9.0
    """

    block: Block
    plate: Plate
    concrete: Concrete
    model: Model
    reinforcement: Reinforcement | None
    units: str = field(compare=False)  # "us" where the block was given in inches or feet, else "si"
    # For warnings alone: each table as it was given, and whether the case is one of a set under every criterion.
    _given: Mapping[str, Mapping[str, object]] = field(compare=False, repr=False)
    beside_other_criteria: bool = field(compare=False, repr=False)

    def __init__(
        self,
        block: object = None,
        plate: object = None,
        concrete: object = None,
        model: object = None,
        reinforcement: object = None,
    ) -> None:
        for name, table in (("block", block), ("plate", plate), ("concrete", concrete)):
            if table is None:
                raise InputError(f"{name}: missing. Give it, with keys from: {', '.join(CASE_TABLES[name])}.")
        sizes = _given_table("block", block)
        body = read_block(sizes)
        others = {"plate": plate, "concrete": concrete, "model": model, "reinforcement": reinforcement}
        given = {"block": sizes} | {name: _given_table(name, value) for name, value in others.items()}
        vars(self).update(
            block=body,
            plate=read_plate(given["plate"], body),
            concrete=read_concrete(given["concrete"]),
            model=read_model(given["model"]),
            reinforcement=read_reinforcement(given["reinforcement"], body),
            units="us" if written_unit(sizes["height"]) in ("in", "ft") else "si",
            _given=given,
            beside_other_criteria=False,
        )
        require_state_fits(self)
        require_criterion_fits(self)

    @classmethod
    def from_dict(cls, tables: Mapping[str, object]) -> "Case":
        """From the tables of a case file."""
        return cls(**read_keys(tables, CASE_TABLES))

    def to_dict(self) -> dict[str, Document]:
        """The tables of a case file, in base units, with every default filled in."""
        parts = {name: getattr(self, name) for name in CASE_TABLES}
        return {name: table_of(part, assumed=True) for name, part in parts.items() if part is not None}

    def replace(self, changes: Mapping[str, object]) -> "Case":
        """A new case with the keys given, such as {"plate.x": 20}. Defaults follow the change."""
        tables = {name: table_of(getattr(self, name)) for name in CASE_TABLES}
        given = {name: dict(table) for name, table in self._given.items()}
        changed = []
        for path, value in changes.items():
            name, key = choose(path, CASE_KEYS, "key").split(".")
            changed.append((name, key, value))
        of_concrete = [key for name, key, _ in changed if name == "concrete"]
        for key in outdated_keys(self.concrete, given["concrete"], of_concrete):
            tables["concrete"].pop(key, None)
            given["concrete"].pop(key, None)
        for name, key, value in changed:
            set_key(tables[name], key, value)
            set_key(given[name], key, value)
        case = type(self)(**tables)
        vars(case).update(units=self.units, _given=given, beside_other_criteria=self.beside_other_criteria)
        return case

    def given(self, table: str) -> dict[str, object]:
        """The keys of a table that were given, as they were written."""
        return {key: value for key, value in self._given[table].items() if value is not None}

    @property
    def state(self) -> str:
        """One of "plane-stress", "plane-strain", "axisymmetric" and "three-dimensional"."""
        if self.model.state != "auto":
            return self.model.state
        axisymmetric = self.block.round and self.plate.round and self.plate.centred
        return "axisymmetric" if axisymmetric else "three-dimensional"

    @property
    def area_ratio(self) -> float:
        """R: the block's area over the plate's."""
        return self.block.area / self.plate.area

    @property
    def reinforced(self) -> bool:
        steel = self.reinforcement
        return steel is not None and steel.ratio_x + steel.ratio_y > 0

    def load(self, stress: float) -> float:
        """The force in kN of a stress in MPa on the plate."""
        return stress * self.plate.area / 1000

    def describe(self, units: str | None = None) -> dict[str, str]:
        """The case in words, a line for each part."""
        return describe_case(self, units or self.units)

    def _repr_html_(self) -> str:
        from html import escape

        rows = (f"<tr><th>{name}</th><td>{escape(text)}</td></tr>" for name, text in self.describe().items())
        return f"<table>{''.join(rows)}</table>"


def under_each_criterion(case: Case) -> list[Case]:
    """The case under every criterion that applies. A key that one of them uses brings no warning in the others."""
    cases = []
    for name in CRITERION_NAMES:
        try:
            cases.append(case.replace({"model.criterion": name}))
        except InputError:  # the criterion does not apply
            continue
        vars(cases[-1])["beside_other_criteria"] = True
    return cases


def default_strengths(case: Case) -> set[str]:
    """Those of fct and fc_cube that nobody chose: they are assumed, or were when the case was saved."""
    return assumed_when_saved(case.concrete, case.given("concrete")) | case.concrete.assumed


def _given_table(name: str, value: object) -> Document:
    """A part of another case goes back to its table, so that it is validated like any input."""
    if value is None or isinstance(value, Part):
        value = table_of(value)
    return read_table(name, value)
