"""The choices that make a plastic model of the block: its yield criterion, its contacts and its basis."""

import math
import re
import reprlib
from dataclasses import dataclass

from fcloc.core.case.key_specs import CASE_TABLES, DEFAULTS, read_key, read_values
from fcloc.core.criteria.criterion import Criterion
from fcloc.core.criteria.table import BY_NAME
from fcloc.core.criteria.triaxial_points import CURVES, EN_2023, FULL_DDG, Point, Triaxial, default_ddg, point_text
from fcloc.core.errors import InputError
from fcloc.core.reading.keys import choose, read_keys
from fcloc.core.reading.units import parse_quantity

DESIGN_KEYS = ("gamma_c", "gamma_s", "k_tc", "fctd")
_DEFAULTS = DEFAULTS["model"]
_TRIAXIAL = "model.triaxial"
_MOST_POINTS = 200
_HIGHEST_PRESSURE = 1000.0  # over fc
# The largest gain of strength per unit of pressure. Concrete starts at about 4, and no criterion here exceeds 58.
_STEEPEST = 60.0


@dataclass(frozen=True)
class Model:
    """The [model] table of a case. Each attribute is the key of that name.

    Of a contact and its friction, one is None.
    """

    criterion: str = _DEFAULTS["criterion"]
    friction_angle: float = _DEFAULTS["friction_angle"]
    tension_cutoff: bool = _DEFAULTS["tension_cutoff"]
    state: str = _DEFAULTS["state"]
    plate_contact: str | None = _DEFAULTS["plate_contact"]
    base_contact: str | None = _DEFAULTS["base_contact"]
    triaxial: Triaxial = _DEFAULTS["triaxial"]
    biaxial: float = _DEFAULTS["biaxial"]
    ddg: float = _DEFAULTS["ddg"]
    basis: str = _DEFAULTS["basis"]
    gamma_c: float = _DEFAULTS["gamma_c"]
    gamma_s: float = _DEFAULTS["gamma_s"]
    k_tc: float = _DEFAULTS["k_tc"]
    fctd: float = _DEFAULTS["fctd"]
    plate_friction: float | None = _DEFAULTS["plate_friction"]
    base_friction: float | None = _DEFAULTS["base_friction"]

    @property
    def uses_ddg(self) -> bool:
        """Return whether the criterion depends on the aggregate size."""
        return self.criterion == "envelope" and self.triaxial in (None, EN_2023)

    @property
    def design(self) -> bool:
        """Return whether the bounds take design strengths."""
        return self.basis == "design"

    @property
    def is_that_of_eq_1(self) -> bool:
        """Return whether this is the model that the functional, eq. (1), assumes."""
        return self.criterion == "paraboloid" and self.tension_cutoff and not base_friction(self)

    @property
    def definition(self) -> Criterion:
        """Return the yield criterion."""
        return BY_NAME[self.criterion]

    @property
    def constants(self) -> tuple[float, ...]:
        """Return the criterion's constants, as far as they follow from the model alone."""
        return self.definition.constants(*(getattr(self, key) for key in self.definition.keys))

    @property
    def criterion_text(self) -> str:
        """Return the criterion's name, with the values of its keys."""
        label = self.definition.label(*(getattr(self, key) for key in self.definition.keys))
        return f"{self.criterion} ({label})" if label else self.criterion


def plate_friction(model: Model) -> float:
    """Return the coefficient of friction under a rigid plate: 0 if it is smooth, and infinite if it is rough."""
    return math.inf if model.plate_contact == "rough" else model.plate_friction or 0.0


def base_friction(model: Model) -> float:
    """Return the coefficient of friction of the base: 0 if it is smooth or shear-only, and infinite if it is rough."""
    return math.inf if model.base_contact == "rough" else model.base_friction or 0.0


def contact_text(model: Model, part: str, noun: str = "") -> str:
    """Describe the contact of the "plate" or the "base", as in "smooth base" or "plate with friction 0.4"."""
    contact, friction = getattr(model, f"{part}_contact"), getattr(model, f"{part}_friction")
    return f"{contact} {noun or part}" if contact else f"{noun or part} with friction {friction:g}"


def read_model(value: object, fc: float | None = None) -> Model:
    """Read the [model] table. `fc`, in MPa, sets the default of ddg; without it that is a normal-strength one."""
    table = read_keys(value, CASE_TABLES["model"], "model")
    if read_key(table, "model", "basis", Model.basis) == "design":
        table.setdefault("criterion", "envelope")
    table.setdefault("ddg", FULL_DDG if fc is None else default_ddg(fc))
    values = read_values(table, "model")
    values["triaxial"] = read_triaxial(values["triaxial"])
    for contact, friction in (("plate_contact", "plate_friction"), ("base_contact", "base_friction")):
        if friction in table and contact in table:
            raise InputError(f"model.{friction}: given beside {contact}, which it replaces. Keep one of the two.")
        if friction in table:
            values[contact] = None
    model = Model(**values)
    if model.design and not model.tension_cutoff:
        raise InputError(
            "model.tension_cutoff: the design basis limits tension to fctd, so it needs the cut-off. Set it to true."
        )
    _ = model.constants  # the criterion refuses keys that do not suit it
    return model


def read_triaxial(value: object) -> Triaxial:
    """Read triaxial strengths: pairs of a lateral pressure and an axial strength over fc, or a curve's name.

    As text, the pairs may be written as in a case file, or as "0.2:1.9, 1:4.5".
    """
    if value is None:
        return None
    if isinstance(value, str):
        if re.match(r"\s*[^\W\d]", value):
            return choose(value, CURVES, _TRIAXIAL)
        value = _pairs_in(value)
    rows = value.tolist() if hasattr(value, "tolist") else value
    if isinstance(rows, list | tuple) and len(rows) == 2 and not any(isinstance(row, list | tuple) for row in rows):
        rows = [rows]
    if not isinstance(rows, list | tuple) or not all(isinstance(row, list | tuple) and len(row) == 2 for row in rows):
        raise _unreadable_points(value)
    if len(rows) > _MOST_POINTS:
        raise InputError(f"{_TRIAXIAL}: {len(rows)} points are too many. Give at most {_MOST_POINTS}.")
    points = sorted({_read_point(*row) for row in rows} - {(0.0, 1.0)})
    if not points:
        raise _unreadable_points(value)
    return tuple(points)


def _pairs_in(text: str) -> list[tuple[str, str]]:
    # Between semicolons or beside colons, a comma marks decimals.
    has_decimal_commas = "." not in text and (";" in text or re.search(r"\d,\d+\s*:", text))
    numbers = re.findall(r"[^\s\[\]():;,]+", re.sub(r"(?<=\d),(?=\d)", ".", text) if has_decimal_commas else text)
    if len(numbers) % 2:
        raise _unreadable_points(text)
    return list(zip(numbers[::2], numbers[1::2], strict=True))


def _unreadable_points(value: object) -> InputError:
    return InputError(
        f"{_TRIAXIAL}: cannot read {reprlib.repr(value)}. Give pairs of a lateral pressure and an axial strength, both "
        f"over fc, such as [[0.2, 1.9], [1, 4.5]], or one of {', '.join(CURVES)}."
    )


def _read_point(*pair: object) -> Point:
    pressure, strength = point = tuple(parse_quantity(number, "ratio", _TRIAXIAL) for number in pair)
    if point == (0, 1):
        return pressure, strength
    name = f"{_TRIAXIAL}: the point {point_text((pressure, strength))}"
    if not 0 < pressure <= _HIGHEST_PRESSURE:
        raise InputError(
            f"{name} needs a pressure above 0 and up to {_HIGHEST_PRESSURE:g}. Compression counts as positive, and "
            "both numbers are over fc."
        )
    if strength < (1 + pressure) * (1 - 1e-12):
        raise InputError(
            f"{name} has a strength below 1 + its pressure. Give the lateral pressure first, and then the whole axial "
            "stress, both over fc."
        )
    if strength > 1 + _STEEPEST * pressure:
        raise InputError(f"{name} is far too strong. Give both numbers over fc.")
    return pressure, strength
