"""The scaling of cases to the records that the compiled closed forms take.

Each case is made non-dimensional, and is mirrored and turned into one standard position. So cases that differ only in
scale or in the names of their axes give equal records.
"""

import math
from collections.abc import Sequence

import numpy as np

from fcloc.core.arrays import Array
from fcloc.core.case import Case
from fcloc.core.case.concrete import EffectiveStrengths, effective_strengths
from fcloc.core.case.geometry import FLUSH
from fcloc.core.case.parts import in_words
from fcloc.core.case.plates import plate_box
from fcloc.core.choices import STATES, State
from fcloc.core.criteria.criterion import MAX_CONSTANTS
from fcloc.core.criteria.dilatancy import complete_materials
from fcloc.core.criteria.table import CRITERIA, CRITERION_NAMES
from fcloc.core.errors import CheckError
from fcloc.core.records.frame import Frame, round_to_43_bits
from fcloc.core.records.record import CASE_RECORD, X_FIELDS, Y_FIELDS

_COLUMN_NAMES = (
    *("block_length", "block_width", "height", "round_block"),
    *("plate_length", "plate_width", "x", "y", "round_plate"),
    *("fc", "fct", "nu_c", "nu_t"),  # the last two are `Concrete.factors`, which include the design basis
    "fctd",
    *("steel_x", "steel_y", "core_length", "core_width", "depth"),
    *("state", "rough_plate", "rough_base", "criterion", "has_cutoff"),
)
CASE_COLUMNS = np.dtype([*((name, "f8", ()) for name in _COLUMN_NAMES), ("constants", "f8", (MAX_CONSTANTS,))])
_HAS_THIRD_STRESS = np.array([not criterion.plane_stress_only for criterion in CRITERIA])


def columns_of(cases: Sequence[Case]) -> Array:
    """Return the cases as one table in mm and MPa, of shape (case,). A study can change it column by column."""
    return np.array([_row(case) for case in cases], dtype=CASE_COLUMNS)


def _row(case: Case) -> tuple[object, ...]:
    if case.features:
        raise CheckError(f"a closed form does not cover {in_words(case.features)}")
    block, plate, concrete, model, steel = case.block, case.plate, case.concrete, case.model, case.reinforcement
    zone = (0.0, 0.0, block.length, block.width, math.inf)
    if steel is not None:
        depth = math.inf if "depth" in steel.assumed else steel.depth
        zone = (*steel.strengths[:2], steel.core_length, steel.core_width, depth)
    constants = model.constants
    return (
        *(block.length, block.width, block.height, block.round),
        *(plate.length, plate.width, plate.x, plate.y, plate.round),
        *(concrete.fc, concrete.fct, *concrete.factors, concrete.fctd),
        *zone,
        STATES.get(model.state, State.SOLID),
        model.plate_contact == "rough",
        model.base_contact == "rough",
        CRITERION_NAMES.index(model.criterion),
        model.tension_cutoff,
        (*constants, *[0.0] * (MAX_CONSTANTS - len(constants))),
    )


def strengths_of(cases: Array) -> EffectiveStrengths[Array]:
    """Return the effective strengths of a table from `columns_of`, each of shape (case,)."""
    return effective_strengths(cases["fc"], cases["fct"], cases["nu_c"], cases["nu_t"], cases["fctd"])


def scale_columns(cases: Array) -> tuple[Array, Array, Array]:
    """Return the records of a table, the unit of length of each, and whether its axes are swapped.

    All three have the shape (case,). The records still lack the constants that `complete_materials` derives for
    their criterion.
    """
    plane, plane_stress = cases["state"] >= State.PLANE_STRAIN, cases["state"] == State.PLANE_STRESS
    unit = np.where(plane, cases["plate_length"], np.minimum(cases["plate_length"], cases["plate_width"]))
    strengths = strengths_of(cases)
    # Steel across a wall confines it, but only if the concrete may carry stress in that direction.
    acts_across = ~plane | (plane_stress & _HAS_THIRD_STRESS[cases["criterion"].astype(int)])
    x = _axis_fields(cases, "length", cases["x"], unit, cases["steel_x"] / strengths.fc)  # (field, case)
    y = _axis_fields(cases, "width", cases["y"], unit, cases["steel_y"] / strengths.fc * acts_across)
    # Swap the axes if that puts their fields in lexicographic order.
    turned, undecided = np.zeros(len(cases), dtype=bool), ~plane
    for along_x, along_y in zip(x, y, strict=True):
        turned |= undecided & (along_y < along_x)
        undecided &= along_y == along_x
    tension = round_to_43_bits(strengths.ratio)
    centred = (x[1] == -x[2]) & (y[1] == -y[2])
    axisymmetric = centred & (cases["round_plate"] * cases["round_block"] > 0)
    fields = {
        **dict(zip(X_FIELDS, np.where(turned, y, x), strict=True)),
        **dict(zip(Y_FIELDS, np.where(turned, x, y), strict=True)),
        **{name: cases[name] for name in ("round_plate", "round_block", "rough_plate", "rough_base", "criterion")},
        "height": round_to_43_bits(cases["height"] / unit),
        "zone_depth": round_to_43_bits(np.minimum(cases["depth"], cases["height"]) / unit),
        "state": np.where(axisymmetric, State.AXISYMMETRIC, cases["state"]),
        "plane": plane,
        "plane_stress": plane_stress,
        "tension": tension,
        "cutoff": np.where(cases["has_cutoff"], tension, np.inf),
        "constants": round_to_43_bits(cases["constants"]),
    }
    records = np.zeros(len(cases), dtype=CASE_RECORD)
    for name, values in fields.items():
        records[name] = values
    return records, unit, turned


def scale_cases(cases: Sequence[Case]) -> tuple[Array, list[Frame]]:
    """Return the complete records of cases without features, and their frames."""
    records, units, turned = scale_columns(columns_of(cases))
    complete_materials(records)
    return records, [
        _frame(case, unit, is_turned)
        for case, unit, is_turned in zip(cases, units.tolist(), turned.tolist(), strict=True)
    ]


def frame_of(case: Case) -> Frame:
    """Return the frame of a case: its units of length and stress, and its standard position."""
    if case.features:
        return _frame_around_plates(case)
    _, units, turned = scale_columns(columns_of([case]))
    return _frame(case, float(units[0]), bool(turned[0]))


def _frame(case: Case, unit: float, turned: bool) -> Frame:
    plate = case.plate
    signs = (-1.0 if plate.x < 0 else 1.0, -1.0 if plate.y < 0 else 1.0)
    return Frame(unit, case.concrete.effective_fc, signs, turned, (plate.x, plate.y, case.block.height))


def _frame_around_plates(case: Case) -> Frame:
    """Return the frame of a case with features. Any plane of symmetry passes through the middle of its plates."""
    x, y, _, _ = plate_box(case.plates)
    sides = [plate.length if STATES[case.state].plane else min(plate.length, plate.width) for plate in case.plates]
    # These signs map a case on either diagonal to the one diagonal symmetry that the meshes support.
    along_x, along_y = zip((x, y), case.loading.eccentricity, case.loading.inclination, strict=True)
    sign_x, sign_y = (math.copysign(1.0, next(filter(None, offsets), 1.0)) for offsets in (along_x, along_y))
    return Frame(min(sides), case.concrete.effective_fc, (sign_x, sign_y), False, (x, y, case.block.height))


def _axis_fields(cases: Array, size: str, offset: Array, unit: Array, steel: Array) -> Array:
    """Return the fields of one axis, of shape (field, case).

    The axis is mirrored so that the nearer edge lies on the positive side.
    """
    plate, block, core = cases[f"plate_{size}"], cases[f"block_{size}"], cases[f"core_{size}"]
    near, far = block / 2 - np.abs(offset), -block / 2 - np.abs(offset)
    flush = near - plate / 2 <= FLUSH * plate
    near, far = np.where(flush, plate / 2, near), np.where(flush, plate / 2 - block, far)
    zone_near = np.where(core == block, near, np.minimum(core / 2, near))
    zone_far = np.where(core == block, far, zone_near - core)
    return round_to_43_bits(
        np.array([*(length / unit for length in (plate / 2, far, near, zone_far, zone_near)), steel])
    )
