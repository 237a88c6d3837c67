"""A case's resistance as a normal variable, from a formula or from the bracket."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from fcloc.core.case import Case
from fcloc.core.errors import FclocError, InputError
from fcloc.core.keys import fold, read_positive
from fcloc.validation.formulas.catalogue import select
from fcloc.validation.reliability.inputs import read_cov, read_variable
from fcloc.validation.reliability.probability import Variable

CASE_RESISTANCE_KEYS = ("case", "formula", "gap", "time_limit", "fc_cov", "fct_cov", "correlation", "model_factor")
# Kudzys's figure for concrete of average workmanship.
_FC_COV = 0.13
# Slopes are secants over this share of each strength: about its scatter, and wide against a bracket's noise.
_STEP = 0.15


def case_resistances(case: Case, table: Mapping[str, Any]) -> dict[str, Variable]:
    """In kN, to first order in fc, fct and the model factor: the formula's, or the lower and the upper bound's."""
    fc_cov = read_cov(table.get("fc_cov", _FC_COV), "resistance.fc_cov")
    fct_cov = read_cov(table.get("fct_cov", fc_cov), "resistance.fct_cov")
    correlation = read_positive(table.get("correlation", 1), "ratio", "resistance.correlation", or_zero=True)
    if correlation > 1:
        raise InputError(f"resistance.correlation: {correlation:g} is above 1. Give a value from 0 to 1.")
    model = read_variable(table.get("model_factor", 1.0), "ratio", "resistance.model_factor", deviation=0.0)
    fc, fct = case.concrete.fc, case.concrete.fct
    shares = ((1, 1), (1 + _STEP, 1), (1 - _STEP, 1), (1, 1 + _STEP), (1, 1 - _STEP))
    cases = [case.replace({"concrete.fc": fc * of_fc, "concrete.fct": fct * of_fct}) for of_fc, of_fct in shares]
    resistances = {}
    for name, (middle, *others) in _stresses(cases, table).items():
        by_fc, by_fct = (others[::2] - np.array(others[1::2])) / (2 * _STEP * middle) * (fc_cov, fct_cov)
        variance = by_fc**2 + by_fct**2 + 2 * correlation * by_fc * by_fct
        mean = case.load(middle) * model.mean
        resistances[name] = Variable(mean, mean * math.sqrt(max(variance, 0) * (1 + model.cov**2) + model.cov**2))
    return resistances


def _stresses(cases: list[Case], table: Mapping[str, Any]) -> dict[str, list[float]]:
    choice = table.get("formula", "bracket")
    if not isinstance(choice, str) or choice == "all":
        raise InputError('resistance.formula: give one formula\'s name, an expression, or "bracket".')
    if fold(choice) == "bracket":
        return _bounds(cases, table)
    (formula,) = select(choice)
    found = [formula.function(case) for case in cases]
    if found[0].outside or not all(own.omega for own in found):
        reason = "; ".join(found[0].outside) or "it has no value near these strengths"
        raise InputError(f"resistance.formula: {formula.name} does not apply, as {reason}. Choose another.")
    return {formula.name: [own.stress(case.concrete.fc) or 0.0 for own, case in zip(found, cases, strict=True)]}


def _bounds(cases: list[Case], table: Mapping[str, Any]) -> dict[str, list[float]]:
    from fcloc.solver.settings import read_settings, require_refinable
    from fcloc.solver.studies.batches import bracket_columns
    from fcloc.solver.studies.executors import read_placement

    settings = None
    if "gap" in table or "time_limit" in table:
        settings = read_settings(table.get("gap"), table.get("time_limit"))
        require_refinable(cases[0])
    columns = bracket_columns(cases, settings, read_placement())
    if not np.isfinite(columns["lower"]).all():
        raise FclocError(f"The case has no bracket: {', '.join(set(columns['status']))}")
    return {side: columns[side].tolist() for side in ("lower", "upper") if np.isfinite(columns[side]).all()}
