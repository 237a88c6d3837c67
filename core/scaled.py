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
from fcloc.core.kernels.compiled import kernel

SOLID, AXISYMMETRIC, PLANE_STRAIN, PLANE_STRESS = range(4)
CASE_COLUMNS = np.dtype(
    [
        (name, "f8")
        for name in (
            *("block_length", "block_width", "height", "round_block"),
            *("plate_length", "plate_width", "x", "y", "round_plate"),
            *("fc", "fct", "nu_c", "nu_t"),
            *("steel_x", "steel_y", "core_length", "core_width", "depth"),
            *("state", "rough_plate", "rough_base", "criterion", "has_cutoff", "friction"),
        )
    ]
)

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


def columns_of(cases: Sequence[Case]) -> Array:
    """The cases as one table in mm and MPa, which a study can change by the column."""
    return np.array([_row(case) for case in cases], dtype=CASE_COLUMNS)


def _row(case: Case) -> tuple[float, ...]:
    block, plate, concrete, model, steel = case.block, case.plate, case.concrete, case.model, case.reinforcement
    meshes = (0.0, 0.0, block.length, block.width, math.inf)
    if steel is not None:
        depth = math.inf if "depth" in steel.assumed else steel.depth
        meshes = (steel.ratio_x * steel.fy, steel.ratio_y * steel.fy, steel.core_length, steel.core_width, depth)
    sine = math.sin(math.radians(model.friction_angle))
    return (
        *(block.length, block.width, block.height, block.round),
        *(plate.length, plate.width, plate.x, plate.y, plate.round),
        *(concrete.fc, concrete.fct, concrete.nu_c, concrete.nu_t),
        *meshes,
        {"auto": SOLID, "plane-strain": PLANE_STRAIN, "plane-stress": PLANE_STRESS}[model.state],
        model.plate_contact == "rough",
        model.base_contact == "rough",
        CRITERION_NAMES.index(model.criterion),
        model.tension_cutoff,
        (1 + sine) / (1 - sine) if model.criterion == "mohr-coulomb" else 0.0,
    )


def scale_columns(cases: Array) -> tuple[Array, Array, Array]:
    """The records, still without their criterion's constants; each one's unit of length; and if it is turned."""
    plane = cases["state"] >= PLANE_STRAIN
    unit = np.where(plane, cases["plate_length"], np.minimum(cases["plate_length"], cases["plate_width"]))
    fc = cases["nu_c"] * cases["fc"]
    # Steel across a wall confines it, but only if the concrete may carry stress in that direction.
    acts = ~plane | ((cases["state"] == PLANE_STRESS) & (cases["criterion"] != CRITERION_NAMES.index("biaxial")))
    x = _axis(cases, "length", cases["x"], unit, cases["steel_x"] / fc)
    y = _axis(cases, "width", cases["y"], unit, cases["steel_y"] / fc * acts)
    turned, undecided = np.zeros(len(cases), dtype=bool), ~plane
    for along_x, along_y in zip(x, y, strict=True):
        turned |= undecided & (along_y < along_x)
        undecided &= along_y == along_x
    tension = _tidy(cases["nu_t"] * cases["fct"] / fc)
    axisymmetric = (cases["round_plate"] * cases["round_block"] > 0) & (x[1] == -x[2]) & (y[1] == -y[2])
    fields = (
        *np.where(turned, y, x),
        *np.where(turned, x, y),
        _tidy(cases["height"] / unit),
        _tidy(np.minimum(cases["depth"], cases["height"]) / unit),
        *(cases["round_plate"], cases["round_block"], np.where(axisymmetric, AXISYMMETRIC, cases["state"])),
        *(cases["rough_plate"], cases["rough_base"], cases["criterion"]),
        *(tension, np.where(cases["has_cutoff"], tension, np.inf), _tidy(cases["friction"])),
    )
    values = np.zeros((len(cases), len(_GIVEN_FIELDS) + len(_DERIVED_FIELDS)))
    values[:, : len(_GIVEN_FIELDS)] = np.array(fields).T
    return values.view(SCALED_CASE)[:, 0], unit, turned


def scale_cases(cases: Sequence[Case]) -> tuple[Array, list[Frame]]:
    from fcloc.core.criteria.table import complete

    records, units, turned = scale_columns(columns_of(cases))
    complete(records)
    frames = []
    for case, unit, is_turned in zip(cases, units.tolist(), turned.tolist(), strict=True):
        plate = case.plate
        signs = (-1.0 if plate.x < 0 else 1.0, -1.0 if plate.y < 0 else 1.0)
        frames.append(Frame(unit, case.concrete.effective_fc, signs, is_turned, (plate.x, plate.y, case.block.height)))
    return records, frames


def scale_case(case: Case) -> tuple[Record, Frame]:
    records, frames = scale_cases([case])
    return records[0], frames[0]


def _tidy(values: Array) -> Array:
    """Rounds to 43 bits (Veltkamp's split), which drops those in which a scaled copy of a case differs."""
    spread = values * 1025.0
    return spread - (spread - values) + 0.0


def _axis(cases: Array, size: str, offset: Array, unit: Array, steel: Array) -> Array:
    """The fields of one axis, mirrored so that the nearer edge lies on the positive side."""
    plate, block, core = cases[f"plate_{size}"], cases[f"block_{size}"], cases[f"core_{size}"]
    near, far = block / 2 - np.abs(offset), -block / 2 - np.abs(offset)
    flush = near - plate / 2 <= FLUSH * plate
    near, far = np.where(flush, plate / 2, near), np.where(flush, plate / 2 - block, far)
    zone_near = np.where(core == block, near, np.minimum(core / 2, near))
    zone_far = np.where(core == block, far, zone_near - core)
    return _tidy(np.array([*(length / unit for length in (plate / 2, far, near, zone_far, zone_near)), steel]))


def turn(cases: Array) -> Array:
    """The same records with x and y swapped."""
    turned = cases.copy()
    for first, second in zip(_X_FIELDS, _Y_FIELDS, strict=True):
        turned[first], turned[second] = cases[second], cases[first]
    return turned


@kernel
def plate_area(case: Record) -> float:
    return (math.pi if case.round_plate else 4.0) * case.plate_x * case.plate_y
