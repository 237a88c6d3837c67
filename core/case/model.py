"""The choices that make a plastic model of the block."""

import math
from dataclasses import dataclass, fields

from fcloc.core.errors import InputError
from fcloc.core.keys import choose, read_flag, read_keys
from fcloc.core.units import parse_quantity

CRITERION_NAMES = ("paraboloid", "mohr-coulomb", "octahedral", "biaxial")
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
