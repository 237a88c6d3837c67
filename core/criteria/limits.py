"""How little a material may dilate, as its criterion has it. These guide the searches; any value would be safe."""

import math

from fcloc.core.arrays import Array
from fcloc.core.criteria.criterion import MaterialRecord
from fcloc.core.criteria.dispatch import complete_constants
from fcloc.core.criteria.power import jump_dissipation, strain_dissipation
from fcloc.core.kernels.compiled import CompiledForMany, kernel
from fcloc.core.search.golden_section import golden_maximum


@kernel
def _contact_saving(angle: float, material: MaterialRecord) -> float:
    return -jump_dissipation(material, math.tan(angle), 1.0, 0.0)[0]


@kernel
def _least_admissible(material: MaterialRecord, of_jump: bool) -> float:
    """The least opening of a unit slip, or the least lateral strain of a unit shortening."""
    y_share = 0.0 if material.plane else 0.5
    low, high = 0.0, 1024.0
    for _ in range(48):
        middle = (low + high) / 2
        if of_jump:
            shortfall = jump_dissipation(material, middle, 1.0, 0.0)[1]
        else:
            shortfall = strain_dissipation(material, middle * (1 - y_share), middle * y_share, -1.0, 0.0)[1]
        low, high = (middle, high) if shortfall > 0 else (low, middle)
    return high + 1e-10  # so that rounding does not take a mechanism at this limit past it


@kernel
def complete_one(material: MaterialRecord) -> None:
    """Fill in the fields that follow from the criterion."""
    complete_constants(material)
    material.may_open = jump_dissipation(material, 1.0, 0.0, 0.0)[1] == 0
    material.spread = 1.0
    if material.may_open:
        material.dilation, material.spread = _least_admissible(material, True), _least_admissible(material, False)
        material.dilation_angle = math.atan(material.dilation)
        angle = golden_maximum(_contact_saving, material, material.dilation_angle, math.atan(1e6))[0]
        material.contact_slope = math.tan(angle)


@CompiledForMany
@kernel
def complete(materials: Array) -> None:
    for material in materials:
        complete_one(material)
