"""Formulas on one case, each with its design load."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from fcloc.core.case import Case
from fcloc.validation.formulas.arguments import read_area, read_factors
from fcloc.validation.formulas.catalogue import SECONDARY, Formula
from fcloc.validation.formulas.eccentricity import ECCENTRICITY_KEYS, Eccentricity
from fcloc.validation.formulas.evaluation import Evaluation, Line, line, when
from fcloc.validation.formulas.meshes import mesh_warnings

_SECOND_HAND = "Known from secondary sources only, with its edition and clause recalled: check it against the standard."


@dataclass(frozen=True)
class FormulaResult:
    """`stress` is ω·fc over the whole plate in MPa, with no factor. `area` is Ac1 and `loaded_area` Ac0, in mm².

    `design_load` is in kN. Unless the formula is `factored`, it is a bare strength and no design value.
    """

    name: str
    applicable: bool
    omega: float | None
    stress: float | None
    area_ratio: float
    area: float
    governed_by: str
    design_load: float | None
    factors: Mapping[str, float]
    reference: str
    source: str
    working: tuple[Line, ...]
    notes: tuple[str, ...]
    loaded_area: float
    factored: bool
    eccentric: bool
    warnings: tuple[str, ...]


def evaluate_formulas(
    case: Case, formulas: Sequence[Formula], area: object = None, factors: Mapping[str, object] | None = None
) -> tuple[FormulaResult, ...]:
    given, spread = read_factors(factors or {}, formulas), read_area(case, area)
    results = []
    for formula in formulas:
        own = {factor.key: factor.value for factor in given if formula.name in factor.takers}
        eccentricity = Eccentricity(*(own.pop(key, 0.0) for key in ECCENTRICITY_KEYS))
        results.append(_result(case, formula, formula.evaluate(case, spread, own, eccentricity), bool(eccentricity)))
    return tuple(results)


def _result(case: Case, formula: Formula, found: Evaluation, eccentric: bool) -> FormulaResult:
    loaded, working, load = found.area.loaded_share * case.plate.area, found.area.working + found.working, None
    if found.design_stress is not None and not found.outside:
        load, kind = found.design_stress * loaded / 1000, "design" if found.factored else "unfactored"
        working += (line(f"{kind} load = {kind} stress·Ac0", "{}·{}/1000", (found.design_stress, loaded), load, "kN"),)
    warnings = (*found.warnings, *(mesh_warnings(case) if formula.counts_meshes else ()))
    if found.outside and found.omega is not None:  # it has no design load to warn of
        warnings = ()
    notes = (
        *(f"Outside its range: {reason}." for reason in found.outside),
        *when(formula.source == SECONDARY, _SECOND_HAND),
        *found.area.notes,
        *found.notes,
        *when(case.reinforced and not formula.counts_meshes, "Its ω takes no account of the steel."),
        *(() if found.outside else warnings),
    )
    return FormulaResult(
        name=formula.name,
        applicable=not found.outside,
        omega=found.omega,
        stress=found.stress(case.concrete.fc),
        area_ratio=found.area.ratio,
        area=found.area.ratio * loaded,
        governed_by=found.governed_by,
        design_load=load,
        factors=dict(found.factors),
        reference=formula.reference,
        source=formula.source,
        working=working,
        notes=notes,
        loaded_area=loaded,
        factored=found.factored,
        eccentric=eccentric,
        warnings=warnings,
    )
