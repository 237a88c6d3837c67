"""Where each formula stands against one case's bracket."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from fcloc.core.case import Case
from fcloc.core.keys import read_positive
from fcloc.core.results import DISCLAIMER, Bracket
from fcloc.validation.formulas import areas
from fcloc.validation.formulas.catalogue import SECONDARY, Formula, read_factors
from fcloc.validation.formulas.evaluation import Line, line

BELOW, UNDECIDED, ABOVE, OUTSIDE = "below", "undecided", "above", "out of range"
_SECOND_HAND = "Known from secondary sources only, with its edition and clause recalled: check it against the standard."


def verdict(stress: float | None, lower: float, upper: float | None) -> str:
    """Below the lower bound, above the upper one, or between. A missing upper bound may be None or NaN."""
    if stress is None:
        return OUTSIDE
    return BELOW if stress < lower else ABOVE if upper is not None and stress > upper else UNDECIDED


@dataclass(frozen=True)
class FormulaResult:
    """`stress` is ω·fc in MPa, with no factor. `area` is Ac1 in mm², and `design_load` is in kN."""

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


@dataclass(frozen=True)
class Standing:
    bracket: Bracket
    formulas: tuple[FormulaResult, ...]

    def __getitem__(self, name: str) -> FormulaResult:
        return {formula.name: formula for formula in self.formulas}[name]

    def verdict(self, formula: FormulaResult) -> str:
        return verdict(formula.stress if formula.applicable else None, *self.bracket.ends)

    def to_dict(self) -> dict[str, Any]:
        bracket = self.bracket.to_dict()
        formulas = [
            vars(formula)
            | {
                "verdict": self.verdict(formula),
                "working": [dict(vars(step)) for step in formula.working],
                "notes": list(formula.notes),
            }
            for formula in self.formulas
        ]
        summary = {key: bracket[key] for key in ("lower", "upper", "gap", "converged", "stop_reason")}
        head = {"format": 1, "case": bracket["case"], "formulas": formulas, "bracket": summary}
        return head | {"warnings": bracket["warnings"], "notice": DISCLAIMER}


def evaluate_formulas(
    case: Case, formulas: Sequence[Formula], area: object = None, factors: Mapping[str, object] | None = None
) -> tuple[FormulaResult, ...]:
    arguments = read_factors(factors or {}, formulas)
    given = None if area is None else areas.given(case, read_positive(area, "area", "area"))
    results = []
    for formula in formulas:
        found = formula.function(case, given, **arguments[formula.name])
        loaded, working, load = found.area.loaded_share * case.plate.area, found.area.working + found.working, None
        if found.design_stress is not None and not found.outside:
            load = found.design_stress * loaded / 1000
            working += (
                line("design load = design stress·Ac0", "{}·{}/1000", (found.design_stress, loaded), load, "kN"),
            )
        notes = (
            *(f"Outside its range: {reason}." for reason in found.outside),
            *[_SECOND_HAND] * (formula.source == SECONDARY),
            *found.area.notes,
            *found.notes,
        )
        results.append(
            FormulaResult(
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
            )
        )
    return tuple(results)
