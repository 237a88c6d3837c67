"""One case as a row of floats, with the effective fc and the plate's smaller side as units.

The origin is the plate's centre and z is the depth below it. The nearer edges lie at +x and +y.
"""

import math
from typing import Protocol

import numpy as np

from fcloc.core.arrays import Array
from fcloc.core.criteria.criterion import MATERIAL_FIELDS, MaterialRecord
from fcloc.core.kernels.compiled import kernel


class CaseRecord(MaterialRecord, Protocol):
    """For each axis: half the plate, the block's two faces, the zone's two faces, and the steel's ρ fy."""

    plate_x: float
    x_min: float
    x_max: float
    zone_x_min: float
    zone_x_max: float
    steel_x: float
    plate_y: float
    y_min: float
    y_max: float
    zone_y_min: float
    zone_y_max: float
    steel_y: float
    height: float
    zone_depth: float
    round_plate: float
    round_block: float
    state: float
    rough_plate: float
    rough_base: float

    def __getitem__(self, name: str) -> float:
        """Generated code reads a field as it would read a column of many cases."""


_OWN_FIELDS = tuple(CaseRecord.__annotations__)
X_FIELDS, Y_FIELDS = _OWN_FIELDS[:6], _OWN_FIELDS[6:12]
CASE_RECORD = np.dtype((np.record, [*((name, "f8", ()) for name in _OWN_FIELDS), *MATERIAL_FIELDS]))


def turn(cases: Array) -> Array:
    """The same records with x and y swapped."""
    turned = cases.copy()
    for first, second in zip(X_FIELDS, Y_FIELDS, strict=True):
        turned[first], turned[second] = cases[second], cases[first]
    return turned


@kernel
def plate_area(case: CaseRecord) -> float:
    return (math.pi if case.round_plate else 4.0) * case.plate_x * case.plate_y
