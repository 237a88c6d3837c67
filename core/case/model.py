"""The choices that make a plastic model of the block."""

import math
from dataclasses import dataclass, fields

from fcloc.core.criteria.criterion import Criterion
from fcloc.core.criteria.table import BY_NAME, CRITERION_NAMES
from fcloc.core.errors import InputError
from fcloc.core.reading.keys import choose, read_flag, read_keys
from fcloc.core.reading.units import parse_quantity

_STATES = ("auto", "plane-stress", "plane-strain")
_CONTACTS = ("rough", "smooth")
_LARGEST_FRICTION_ANGLE = 75.0


@dataclass(frozen=True)
class Model:
    criterion: str = "paraboloid"
    friction_angle: float = math.degrees(math.asin(0.6))  # k = 4
    tension_cutoff: bool = True
    state: str = "auto"
    plate_contact: str = "rough"
    base_contact: str = "smooth"

    @property
    def definition(self) -> Criterion:
        return BY_NAME[self.criterion]

    @property
    def constants(self) -> tuple[float, ...]:
        """The criterion's own, as far as they follow from the model alone."""
        return self.definition.constants(*(getattr(self, key) for key in self.definition.keys))

    @property
    def criterion_text(self) -> str:
        """Its name, with the values of its keys."""
        label = self.definition.label(*(getattr(self, key) for key in self.definition.keys))
        return f"{self.criterion} ({label})" if label else self.criterion


MODEL_KEYS = tuple(field.name for field in fields(Model))


def read_model(value: object) -> Model:
    table = vars(Model()) | read_keys(value, MODEL_KEYS, "model")
    angle = parse_quantity(table["friction_angle"], "angle", "model.friction_angle")
    if not 0 <= angle <= _LARGEST_FRICTION_ANGLE:
        raise InputError(
            f"model.friction_angle: {angle:g}° is out of range. "
            f"Give an angle from 0 to {_LARGEST_FRICTION_ANGLE:g} degrees."
        )
    return Model(
        criterion=choose(table["criterion"], CRITERION_NAMES, "model.criterion"),
        friction_angle=angle,
        tension_cutoff=read_flag(table["tension_cutoff"], "model.tension_cutoff"),
        state=choose(table["state"], _STATES, "model.state"),
        plate_contact=choose(table["plate_contact"], _CONTACTS, "model.plate_contact"),
        base_contact=choose(table["base_contact"], _CONTACTS, "model.base_contact"),
    )
