"""Cases as plain records, with the effective fc and the plate's smaller side as units.

The origin is the plate's centre and z is the depth below it. Each record is mirrored and turned into one
standard position, so cases that differ only in scale or in the names of their axes give equal records.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fcloc.core.arrays import Array, Record
from fcloc.core.case import CRITERION_NAMES, Case
from fcloc.core.case.geometry import FLUSH
from fcloc.core.compiled import kernel

SOLID, AXISYMMETRIC, PLANE_STRAIN, PLANE_STRESS = range(4)
_STATES = ("three-dimensional", "axisymmetric", "plane-strain", "plane-stress")

# For each axis: half the plate, the block's two faces, the zone's two faces, and the steel's ρ fy.
_X_FIELDS = ("plate_x", "x_min", "x_max", "zone_x_min", "zone_x_max", "steel_x")
_Y_FIELDS = ("plate_y", "y_min", "y_max", "zone_y_min", "zone_y_max", "steel_y")
_GIVEN_FIELDS = (
    *_X_FIELDS,
    *_Y_FIELDS,
    "height",
    "zone_depth",
    "round_plate",
    "round_block",
    "state",
    "rough_plate",
    "rough_base",
    "criterion",
    "tension",  # χ = fct/fc
    "cutoff",  # the largest principal stress; infinite without the cut-off
    "friction",  # Mohr-Coulomb's k
)
# Constants that `criteria.table.complete` derives from the criterion.
_DERIVED_FIELDS = (
    "dilation",  # least opening of a jump, over its slip
    "dilation_angle",
    "spread",  # least lateral strain of a crushed column, over its shortening
    "may_open",  # 0 where the volume cannot grow at all
    "contact_slope",  # opening over slip, past which a rough contact dissipates no more
    "cubic0",  # biaxial: τm² as a cubic in p
    "cubic1",
    "cubic2",
    "cubic3",
    "bridge",  # biaxial: the p where the hull rejoins the cubic
)
SCALED_CASE = np.dtype((np.record, [(name, "f8") for name in _GIVEN_FIELDS + _DERIVED_FIELDS]))


@dataclass(frozen=True)
class Frame:
    """The way back from a record to its case."""

    length: float  # mm
    stress: float  # MPa
    signs: tuple[float, float]
    turned: bool
    origin: tuple[float, float, float]

    @property
    def axes(self) -> Array:
        """Takes a record's vectors to the case's axes, in which z points up."""
        axes = np.diag([*self.signs, -1.0])
        return axes[:, [1, 0, 2]] if self.turned else axes

    def place(self, points: Array) -> Array:
        """A record's points in mm from the centre of the block's base."""
        return self.length * points @ self.axes.T + self.origin


def scale_cases(cases: Sequence[Case]) -> tuple[Array, list[Frame]]:
    from fcloc.core.criteria.table import complete

    rows, frames = zip(*(_scale(case) for case in cases), strict=True)
    values = np.zeros((len(cases), len(_GIVEN_FIELDS) + len(_DERIVED_FIELDS)))
    values[:, : len(_GIVEN_FIELDS)] = rows
    records = values.view(SCALED_CASE)[:, 0]
    complete(records)
    return records, list(frames)


def scale_case(case: Case) -> tuple[Record, Frame]:
    records, frames = scale_cases([case])
    return records[0], frames[0]


def _tidy(value: float) -> float:
    """Drops the last bits, in which a scaled copy of a case differs."""
    return float(f"{value:.12e}") + 0.0


def _scale(case: Case) -> tuple[tuple[float, ...], Frame]:
    block, plate, model, steel = case.block, case.plate, case.model, case.reinforcement
    state = _STATES.index(case.state)
    unit = plate.length if state >= PLANE_STRAIN else min(plate.length, plate.width)
    fc = case.concrete.effective_fc
    strengths = (steel.ratio_x * steel.fy / fc, steel.ratio_y * steel.fy / fc) if steel else (0.0, 0.0)
    core = (steel.core_length, steel.core_width) if steel else (block.length, block.width)
    x = _axis(plate.length, block.length, plate.x, core[0], unit, strengths[0])
    y = _axis(plate.width, block.width, plate.y, core[1], unit, strengths[1])
    if state >= PLANE_STRAIN:
        # Steel across a wall confines it, but only if the concrete may carry stress in that direction.
        confines = state == PLANE_STRESS and model.criterion != "biaxial"
        y = (*y[:5], y[5] * confines)
    turned = state < PLANE_STRAIN and y < x
    tension = _tidy(case.concrete.effective_fct / fc)
    sine = math.sin(math.radians(model.friction_angle))
    row = (
        *(y + x if turned else x + y),
        _tidy(block.height / unit),
        _tidy((steel.depth if steel else block.height) / unit),
        plate.round,
        block.round,
        state,
        model.plate_contact == "rough",
        model.base_contact == "rough",
        CRITERION_NAMES.index(model.criterion),
        tension,
        tension if model.tension_cutoff else math.inf,
        _tidy((1 + sine) / (1 - sine)) if model.criterion == "mohr-coulomb" else 0.0,
    )
    signs = (-1.0 if plate.x < 0 else 1.0, -1.0 if plate.y < 0 else 1.0)
    return row, Frame(unit, fc, signs, turned, (plate.x, plate.y, block.height))


def _axis(
    plate: float, block: float, offset: float, core: float, unit: float, steel: float
) -> tuple[float, ...]:
    """The fields of one axis, mirrored so that the nearer edge lies on the positive side."""
    near, far = block / 2 - abs(offset), -block / 2 - abs(offset)
    if near - plate / 2 <= FLUSH * block:
        near, far = plate / 2, plate / 2 - block
    zone_near = min(core / 2, near)
    zone = (far, near) if core == block else (zone_near - core, zone_near)
    return (*(_tidy(length / unit) for length in (plate / 2, far, near, *zone)), _tidy(steel))


def turn(cases: Array) -> Array:
    """The same records with x and y swapped."""
    turned = cases.copy()
    for first, second in zip(_X_FIELDS, _Y_FIELDS, strict=True):
        turned[first], turned[second] = cases[second], cases[first]
    return turned


@kernel
def plate_area(case: Record) -> float:
    return (math.pi if case.round_plate else 4.0) * case.plate_x * case.plate_y
