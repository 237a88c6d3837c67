"""All the columns of a study's table, in their order.

The columns that the solver fills are declared in `solver/studies/columns.py`, which also explains a `Column`. The
others are declared here, in `_table_columns`.
"""

from collections.abc import Callable, Collection, Sequence
from contextlib import suppress

import numpy as np

from fcloc.core.arrays import Array
from fcloc.core.case import Case
from fcloc.core.case.concrete import read_concrete
from fcloc.core.case.key_specs import NORMAL_DENSITY
from fcloc.core.criteria.triaxial_points import DDG_STRENGTH_LIMIT, EN_2023, default_ddg
from fcloc.core.errors import InputError
from fcloc.core.reading.keys import fold_name
from fcloc.core.results.bracket import FUNCTIONAL
from fcloc.solver.studies.columns import LOAD_FACTORS, OK, Column, Columns, solver_columns
from fcloc.solver.studies.expansion import expand
from fcloc.solver.studies.row_fingerprints import row_fingerprints
from fcloc.solver.studies.study import Study
from fcloc.solver.studies.unconverged_rows import count_above_upper_bound, summarise_gaps
from fcloc.validation.experiments.audit import verdicts_of

ASSUMED_DDG, SOLVED_WITH = "assumed_ddg", "solved_with"
# The name of the column that holds each bound over fc, and the ending of the name of a formula's column of verdicts.
RATIOS, VERDICT_SUFFIX = {"lower": "lower_ratio", "upper": "upper_ratio"}, "_verdict"
_FIRST_VERSION_WITH_FINGERPRINTS = 3
# The unit of each kind of varied key. They are in ASCII, so that a CSV file needs no byte-order mark.
_KEY_UNITS = {"length": "mm", "stress": "MPa", "force": "kN", "moment": "kNm", "density": "kg/m3", "angle": "deg"}


def _table_columns(study: Study, formulas: Sequence[str], auditing: bool, identity: str) -> list[Column]:
    """Declare the columns that the solver does not fill, apart from the varied keys."""
    units = ["stresses MPa", "gamma deg", *(f"{key} {unit}" for key, unit in _key_units(study).items())]
    columns = [
        *(Column(name, version=1, unit="MPa", reserved=True) for name in formulas),
        Column("case", version=1, dtype=int, reserved=True, derive=lambda study, rows, stored: rows + 1),
        Column("study", version=1, dtype=object, reserved=True, derive=_constant(identity)),
        Column("criterion", version=2, dtype=object, derive=lambda study, rows, stored: study.criteria_at(rows)),
        Column("bounds", version=2, dtype=object, derive=_constant(study.bounds)),
        *(
            Column(name, version=2, present=study.has_force, reserved=True, derive=_load_factor(side), cached=True)
            for side, name in LOAD_FACTORS.items()
        ),
        Column("units", version=3, dtype=object, derive=_constant(" | ".join(units))),
        Column("fingerprint", version=3, dtype=object, derive=lambda study, rows, _: row_fingerprints(study, rows)),
        Column(SOLVED_WITH, version=3, dtype=object, present=study.settings is not None),
        Column("notice", version=3, dtype=object, present="design" in study.bases, derive=_notice),
        Column(ASSUMED_DDG, version=4, dtype=object, present=_may_lower_ddg(study), derive=_assumed_ddg),
        *(Column(name, version=5, derive=_ratio(side)) for side, name in RATIOS.items()),
        *(
            Column(name + VERDICT_SUFFIX, version=5, dtype=object, present=auditing, derive=_verdicts(name))
            for name in formulas
        ),
    ]
    return [column for column in columns if column.present]


class TableLayout:
    """The columns of one study's table: first the varied keys, and then `columns`, by header.

    `identity` is the text of the column `study`. An audit has a column of verdicts for each formula.
    """

    def __init__(self, study: Study, formulas: Sequence[str], auditing: bool, identity: str = "") -> None:
        self.study, self.formulas, self.identity = study, formulas, identity
        from_solver = solver_columns(study.methods, refined=study.settings is not None)
        others = _table_columns(study, formulas, auditing, identity)
        declared = sorted([*from_solver, *others], key=lambda column: column.version)
        reserved = [*study.values, *(column.name for column in declared if column.reserved)]
        for name in formulas:
            if reserved.count(name) > 1:  # it is there once as the formula's column
                raise InputError(f'formula: "{name}" is the name of a column. Give it another, as in mine = sqrt(R).')
        self.columns = {column.name if column.reserved else self.header(column.name): column for column in declared}
        # The headers without which a saved table cannot be resumed.
        self.required = {*study.values, *(column.name for column in from_solver if column.version == 1)}
        # The columns to compare with the upper bound. Formulas have no partial factors, unlike design bounds.
        self.compared = list(formulas) if auditing else [FUNCTIONAL, *(() if "design" in study.bases else formulas)]

    def header(self, name: str) -> str:
        """Return the header of a column that is not reserved. It gets a prefix if a formula has the same name."""
        return self.header(f"bracket_{name}") if name in self.formulas else name

    @property
    def units(self) -> dict[str, str]:
        """The unit of each column that has one."""
        return _key_units(self.study) | {header: column.unit for header, column in self.columns.items() if column.unit}

    def empty_storage(self) -> Columns:
        """Return an empty array, with an entry for every row, for each stored or cached column."""
        kept = {header: column for header, column in self.columns.items() if column.derive is None or column.cached}
        return {header: column.empty(len(self.study)) for header, column in kept.items()}

    def derive_cached(self, rows: Array, stored: Columns) -> Columns:
        """Compute the cached columns that `stored` lacks. `stored` holds the stored columns of those rows."""
        return {
            header: column.derive(self.study, rows, stored)
            for header, column in self.columns.items()
            if column.derive and column.cached and header not in stored
        }

    def assemble(self, rows: Array, stored: Columns) -> Columns:
        """Return all the columns of some rows, in order. `stored` holds the stored and cached ones."""
        return self.study.keys_at(rows) | {
            header: column.derive(self.study, rows, stored) if column.derive and not column.cached else stored[header]
            for header, column in self.columns.items()
        }

    def known_headers(self, saved: Collection[str]) -> set[str]:
        """Return those headers of a saved table that fcloc wrote. The user has added the others.

        A table without fingerprints is older than the columns that came with them, so there a `units` is the user's.
        In one with fingerprints, the cells tell who wrote a column of ratios or verdicts: see `saved_results.py`.
        """
        if self.header("fingerprint") in saved:
            # The study may have changed so that it assumes no ddg, or an audit's table may be resumed by a sweep.
            optional = [ASSUMED_DDG, *(name + VERDICT_SUFFIX for name in self.formulas)]
            known = [*self.columns, *map(self.header, optional)]
        else:
            known = [name for name, column in self.columns.items() if column.version < _FIRST_VERSION_WITH_FINGERPRINTS]
        return {*self.study.values, *known}.intersection(saved)

    def assumes_lower_ddg(self, row: int, fc: object) -> bool:
        """Tell whether a row with this fc, in MPa, has a text in the column `assumed_ddg`."""
        has_column = self.header(ASSUMED_DDG) in self.columns
        return has_column and bool(_assumed_ddg(self.study, np.array([row]), {"fc": np.array([fc])})[0])

    def json_summary(self, columns: Columns, warnings: Sequence[str]) -> dict[str, object]:
        """Return the keys that a JSON table has beside its columns and rows."""
        gaps = summarise_gaps(columns)
        return {
            "criterion": self.study.criterion,
            "bounds": self.study.bounds,
            "warnings": list(warnings),
            "units": self.units,
            "notice": self.study.notice,
            "gaps": None if gaps is None else dict(vars(gaps)),
            "above_upper_bound": count_above_upper_bound(columns, self.compared),
        }


def _key_units(study: Study) -> dict[str, str]:
    return {axis.key: _KEY_UNITS[axis.kind] for axis in study.axes if axis.kind in _KEY_UNITS}


def _constant(text: str) -> Callable[[Study, Array, Columns], Array]:
    return lambda study, rows, stored: np.broadcast_to(np.array(text, dtype=object), len(rows))


def _load_factor(side: str) -> Callable[[Study, Array, Columns], Array]:
    """Return a function for the collapse force at the lower or upper bound, divided by each row's applied force."""

    def derive(study: Study, rows: Array, stored: Columns) -> Array:
        factor_per_mpa, solved = np.full(len(rows), np.nan), stored["status"] == OK
        if solved.any():
            factor_per_mpa[solved] = expand(study, rows[solved]).loaded_areas() / 1000 / study.forces_at(rows[solved])
        return np.asarray(stored[side] * factor_per_mpa)

    return derive


def _ratio(side: str) -> Callable[[Study, Array, Columns], Array]:
    return lambda study, rows, stored: stored[side] / stored["fc"]


def _verdicts(formula: str) -> Callable[[Study, Array, Columns], Array]:
    return lambda study, rows, stored: np.array(verdicts_of(stored, formula), dtype=object)


def _notice(study: Study, rows: Array, stored: Columns) -> Array:
    return study.notices_at(rows)


def _assumed_ddg(study: Study, rows: Array, stored: Columns) -> Array:
    """Return the default ddg as text for each row in which it has an effect and is below 32 mm, and "" elsewhere."""
    texts = np.full(len(rows), "", dtype=object)
    given_curve = study.tables["model"][0].get("triaxial")
    varied_curves = study.keys_at(rows).get("model.triaxial")
    is_lower = (stored["fc"] > DDG_STRENGTH_LIMIT) & (study.criteria_at(rows) == "envelope")
    for index in np.flatnonzero(is_lower):
        if _uses_ddg(given_curve if varied_curves is None else varied_curves[index]):
            texts[index] = f"{default_ddg(stored['fc'][index]):.4g} mm"
    return texts


def _uses_ddg(triaxial: object) -> bool:
    return triaxial is None or fold_name(str(triaxial)) == fold_name(EN_2023)


def _may_lower_ddg(study: Study) -> bool:
    """Tell whether the study uses the envelope criterion with the default ddg, and has a concrete above C60."""
    model, sample = study.tables["model"][0], study.sample
    if "envelope" not in study.criterion or "ddg" in model or "model.ddg" in study.values:
        return False
    if not any(map(_uses_ddg, study.values.get("model.triaxial", [model.get("triaxial")]))):
        return False
    strengths = [sample.concrete.fc] if isinstance(sample, Case) else []
    for key in ("fc", "class", "fc_cube"):
        for value in study.values.get(f"concrete.{key}", ()):
            with suppress(InputError):  # the rows with this value are impossible
                strengths.append(read_concrete({key: value, "density": NORMAL_DENSITY}).fc)
    return max(strengths, default=0) > DDG_STRENGTH_LIMIT
