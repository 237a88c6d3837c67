"""The parts of a case together, and the rules that tie them."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from fcloc.core.case.concrete import CONCRETE_KEYS, RIVAL_KEYS, Concrete, concrete_table, read_concrete
from fcloc.core.case.geometry import (
    BLOCK_KEYS,
    PLATE_KEYS,
    Block,
    Plate,
    block_table,
    plate_table,
    read_block,
    read_plate,
)
from fcloc.core.case.model import MODEL_KEYS, Model, read_model
from fcloc.core.case.reinforcement import REINFORCEMENT_KEYS, Reinforcement, read_reinforcement
from fcloc.core.case.saved import assumed_when_saved, outdated_keys
from fcloc.core.criteria.table import CRITERION_NAMES
from fcloc.core.errors import InputError
from fcloc.core.reading.keys import choose, read_keys
from fcloc.core.reading.units import show_quantity, written_unit

CASE_TABLES = {
    "block": BLOCK_KEYS,
    "plate": PLATE_KEYS,
    "concrete": CONCRETE_KEYS,
    "model": MODEL_KEYS,
    "reinforcement": REINFORCEMENT_KEYS,
}
CASE_KEYS = tuple(f"{table}.{key}" for table, keys in CASE_TABLES.items() for key in keys)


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
        block: Any = None,
        plate: Any = None,
        concrete: Any = None,
        model: Any = None,
        reinforcement: Any = None,
    ) -> None:
        for name, table in (("block", block), ("plate", plate), ("concrete", concrete)):
            if table is None:
                raise InputError(f"{name}: missing. Give it, with keys from: {', '.join(CASE_TABLES[name])}.")
        sizes = block_table(_as_table(block))
        body = read_block(sizes)
        plate, concrete = plate_table(_as_table(plate)), concrete_table(_as_table(concrete))
        model = read_keys(_as_table(model), MODEL_KEYS, "model")
        steel = read_keys(_as_table(reinforcement), REINFORCEMENT_KEYS, "reinforcement")
        vars(self).update(
            block=body,
            plate=read_plate(plate, body),
            concrete=read_concrete(concrete),
            model=read_model(model),
            reinforcement=read_reinforcement(steel, body),
            units="us" if written_unit(sizes["height"]) in ("in", "ft") else "si",
            _given={"block": sizes, "plate": plate, "concrete": concrete, "model": model, "reinforcement": steel},
            beside_other_criteria=False,
        )
        _require_state_fits(self)
        _require_criterion_fits(self)

    @classmethod
    def from_dict(cls, tables: Mapping[str, Any]) -> "Case":
        """From the tables of a case file."""
        return cls(**read_keys(tables, CASE_TABLES))

    def to_dict(self) -> dict[str, dict[str, Any]]:
        """The tables of a case file, in base units, with every default filled in."""
        parts = {name: getattr(self, name) for name in CASE_TABLES}
        return {name: _as_table(part, assumed=True) for name, part in parts.items() if part is not None}

    def replace(self, changes: Mapping[str, Any]) -> "Case":
        """A new case with the keys given, such as {"plate.x": 20}. Defaults follow the change."""
        tables = {name: _as_table(getattr(self, name)) for name in CASE_TABLES}
        given = {name: dict(table) for name, table in self._given.items()}
        changed = [(*choose(path, CASE_KEYS, "key").split("."), value) for path, value in changes.items()]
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
        system = units or self.units

        def sizes(*values: float) -> str:
            shown = [show_quantity(value, "length", system).split() for value in values]
            return f"{' × '.join(number for number, _ in shown)} {shown[0][1]}"

        def stress(value: float) -> str:
            return show_quantity(value, "stress", system)

        block, plate, concrete, model = self.block, self.plate, self.concrete, self.model
        place = "centred" if plate.centred else f"at x = {sizes(plate.x)}, y = {sizes(plate.y)}"
        lines = {
            "block": f"{'cylinder Ø ' * block.round}{sizes(*block.sizes().values(), block.height)}",
            "plate": f"{'Ø ' * plate.round}{sizes(*plate.sizes().values())}, {place}, R = {self.area_ratio:.4g}",
            "concrete": f"fc = {stress(concrete.fc)}, fct = {stress(concrete.fct)}",
            "model": model.criterion_text,
        }
        if (concrete.nu_c, concrete.nu_t) != (1, 1):
            lines["concrete"] += f", nu_c = {concrete.nu_c:g}, nu_t = {concrete.nu_t:g}"
        if concrete.lightweight:
            lines["concrete"] += f", {show_quantity(concrete.density, 'density', system)}"
        lines["model"] += (
            f" {'with' if model.tension_cutoff else 'without'} tension cut-off, {self.state}, "
            f"{model.plate_contact} plate, {model.base_contact} base"
        )
        if steel := self.reinforcement:
            lines["steel"] = (
                f"ratios {steel.ratio_x:g} (x) and {steel.ratio_y:g} (y), fy = {stress(steel.fy)}, "
                f"in {sizes(steel.core_length, steel.core_width, steel.depth)}"
            )
        return lines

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


def set_key(table: dict[str, Any], key: str, value: Any) -> None:
    table.pop(RIVAL_KEYS.get(key, key), None)
    table[key] = value


def _as_table(part: Any, *, assumed: bool = False) -> Any:
    """A part of another case as its table, so that it is validated like any input."""
    if isinstance(part, Block):
        return part.sizes() | {"height": part.height}
    if isinstance(part, Plate):
        return part.sizes() | {"x": part.x, "y": part.y}
    if isinstance(part, Concrete | Model | Reinforcement):
        hidden = {"assumed", "strength_class", *(() if assumed else getattr(part, "assumed", ()))}
        table = {key: value for key, value in vars(part).items() if key not in hidden}
        if isinstance(part, Concrete) and part.strength_class and not assumed:
            del table["fc"]
            table["class"] = part.strength_class
        return table
    return {} if part is None else part


def _require_state_fits(case: Case) -> None:
    if case.model.state == "auto":
        return
    if case.block.round or case.plate.round or case.plate.width != case.block.width:
        raise InputError(
            f"model.state: {case.model.state} needs a rectangular plate across the whole width of a prism. "
            'Set plate.width to block.width, or use state = "auto".'
        )
    if case.reinforcement and case.reinforcement.core_width != case.block.width:
        raise InputError(
            f"reinforcement.core_width: {case.model.state} needs steel across the whole width. "
            'Leave core_width out, or use state = "auto".'
        )


def _require_criterion_fits(case: Case) -> None:
    criterion = case.model.definition
    if criterion.plane_stress_only and case.state != "plane-stress":
        raise InputError(
            f"model.criterion: {criterion.name} holds in plane stress only, and this case is {case.state}. "
            'Set state = "plane-stress", or choose another criterion.'
        )
    if criterion.needs_cutoff and not case.model.tension_cutoff:
        raise InputError(
            f"model.tension_cutoff: the {criterion.name} criterion is open in tension, so it needs the cut-off. "
            "Set it to true, or choose another criterion."
        )
