"""A study's rows as a table of cases, by array arithmetic. Only a doubtful row is made into a Case."""

import numpy as np

from fcloc.core.arrays import Array
from fcloc.core.case.geometry import LARGEST_AREA_RATIO, LARGEST_SIZE_RATIO, SIZE_RANGE
from fcloc.core.errors import InputError
from fcloc.core.records.scaling import CASE_COLUMNS, columns_of
from fcloc.solver.studies.axes import DERIVED_KEYS
from fcloc.solver.studies.derived_keys import derived_changes
from fcloc.solver.studies.study import Study

# The case keys that are one column each, and that no default depends on.
_COLUMN_OF = {"block.height": "height", "plate.x": "x", "plate.y": "y", "concrete.fct": "fct"}


def expand(study: Study, rows: Array) -> tuple[Array, dict[int, str]]:
    """The cases of those rows, and the reason for each place among them that is impossible."""
    keys, places = study.keys_at(rows), np.unravel_index(rows, study.shape)
    group = np.zeros(len(rows), dtype=np.int64)
    for axis, steps in zip(study.axes, places, strict=True):
        if axis.key not in (*DERIVED_KEYS, *_COLUMN_OF):
            group = group * axis.count + steps
    _, firsts, group = np.unique(group, return_index=True, return_inverse=True)
    models = np.zeros(len(firsts), dtype=CASE_COLUMNS)
    for number, first in enumerate(firsts):
        try:
            models[number] = columns_of([study.case_at(rows[first])])[0]
        except InputError:
            models[number] = _model_from_the_end(study, rows[group == number])[0]
    cases = models.view("f8").reshape(len(models), -1)[group].view(CASE_COLUMNS)[:, 0]
    with np.errstate(all="ignore"):  # an impossible row may divide by zero
        for key in keys.keys() & _COLUMN_OF.keys():
            cases[_COLUMN_OF[key]] = keys[key]
        for column, values in derived_changes(cases, keys, study.strip).items():
            cases[column] = values
        doubtful = np.flatnonzero(~_plainly_valid(cases, study.strip))
    reasons = {}
    for place in doubtful.tolist():
        try:
            cases[place] = columns_of([study.case_at(rows[place])])[0]
        except InputError as error:
            reasons[place] = str(error)
    return cases, reasons


def _model_from_the_end(study: Study, rows: Array) -> Array:
    try:
        return columns_of([study.case_at(rows[-1])])
    except InputError:
        return np.zeros(1, dtype=CASE_COLUMNS)


def _plainly_valid(cases: Array, strip: bool) -> Array:
    """Stricter than Case on all that a column can change, so Case has the last word near every limit."""
    reach_x = np.abs(cases["x"]) + cases["plate_length"] / 2
    reach_y = np.abs(cases["y"]) + cases["plate_width"] / 2
    length, width, height = cases["block_length"], cases["block_width"], cases["height"]
    clear = 0.5 - 1e-6
    in_prism = (reach_x < clear * length) & ((cases["y"] == 0) if strip else (reach_y < clear * width))
    reach = np.where(
        cases["round_plate"], np.hypot(cases["x"], cases["y"]) + cases["plate_length"] / 2, np.hypot(reach_x, reach_y)
    )
    least = np.minimum(np.minimum(cases["plate_length"], cases["plate_width"]), height)
    most = np.maximum(np.maximum(length, width), height)
    return np.asarray(
        np.where(cases["round_block"], reach < clear * length, in_prism)
        & (least > SIZE_RANGE[0])
        & (most < np.minimum(SIZE_RANGE[1], LARGEST_SIZE_RATIO * least))
        & (length * width < LARGEST_AREA_RATIO / 2 * cases["plate_length"] * cases["plate_width"])
        & (cases["fct"] >= 0)
        & (cases["fct"] < cases["fc"])
        & (cases["nu_t"] * cases["fct"] < cases["nu_c"] * cases["fc"])
        & (np.isinf(cases["depth"]) | (cases["depth"] < 2 * clear * height))
    )
