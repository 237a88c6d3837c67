"""Formulas, eq. (1) and both bounds against a table of tests."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from fcloc.core.arrays import Array
from fcloc.core.case import Case
from fcloc.core.errors import InputError
from fcloc.solver.closed_forms import FUNCTIONAL
from fcloc.solver.settings import Settings
from fcloc.solver.studies.batches import Progress, bracket_columns
from fcloc.solver.studies.executors import OK, Placement
from fcloc.validation.formulas.catalogue import Formula
from fcloc.validation.trials.statistics import Statistics, statistics_of

MODELS = (FUNCTIONAL, "lower", "upper")


@dataclass(frozen=True)
class Specimen:
    """`stress` is the bearing stress at failure, in MPa. The case holds mean strengths."""

    id: str
    series: str
    case: Case
    stress: float


@dataclass(frozen=True)
class Comparison:
    specimens: tuple[Specimen, ...]
    predictions: Mapping[str, Array]  # in MPa; NaN where a model does not apply
    models: tuple[Statistics, ...]
    warnings: tuple[str, ...]

    def __getitem__(self, name: str) -> Statistics:
        return {model.name: model for model in self.models}[name]


def compare(
    specimens: Sequence[Specimen],
    formulas: Sequence[Formula],
    settings: Settings | None,
    placement: Placement,
    progress: Progress | None,
) -> Comparison:
    cases = [specimen.case for specimen in specimens]
    if taken := [formula.name for formula in formulas if formula.name in MODELS]:
        raise InputError(f'formula: "{taken[0]}" is the name of a bound or of eq. (1). Choose another.')
    bounds = bracket_columns(cases, settings, placement, progress)
    predictions = {
        formula.name: np.array([formula.stress(case) for case in cases], dtype=float) for formula in formulas
    }
    predictions |= {name: bounds[name] for name in MODELS}
    areas = np.array([case.plate.area for case in cases])
    tested = areas * [specimen.stress for specimen in specimens]
    models = tuple(statistics_of(name, tested, areas * values) for name, values in predictions.items())
    warnings = [
        f"Specimen {specimen.id} has no bracket: {status}"
        for specimen, status in zip(specimens, bounds["status"], strict=True)
        if status != OK
    ]
    if assumed := sum("fct" in case.concrete.assumed for case in cases):
        warnings.append(f"fct is missing for {assumed} specimens, so it is EN 1992-1-1's fctm with fc taken as fck.")
    if any(case.concrete.lightweight for case in cases):
        warnings.append(
            "The criteria are for normal-weight concrete, so the bounds overrate the lightweight specimens."
        )
    return Comparison(tuple(specimens), predictions, models, tuple(warnings))
