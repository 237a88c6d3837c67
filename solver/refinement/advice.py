"""Explains why a bracket stayed wider than was asked, and what to try next."""

import math
from collections.abc import Mapping

from fcloc.core.case import Case
from fcloc.core.case.case import in_case_units
from fcloc.core.choices import Side
from fcloc.core.problem.building import build_problem
from fcloc.core.problem.cylinders import inner_cylinder, meshes_can_follow
from fcloc.core.reading.formatting import percent
from fcloc.core.results.bracket import INTERRUPTED, MESH_LIMIT, NO_PROGRESS, SOLVER_FAILURE, TIME_LIMIT, BracketData
from fcloc.solver.case_warnings import has_non_axisymmetric_steel

# The gap falls about as the time to this power, in 3D and in 2D.
_RATE_3D, _RATE_2D = 0.38, 0.65
_LONGEST_WAIT = 1800  # seconds: no longer time limit is advised
_LIMITS = (TIME_LIMIT, MESH_LIMIT, NO_PROGRESS)


def reported_reason(reason: str, refusals: Mapping[Side, str]) -> str:
    """Return the stop reason to report. If the checker keeps refusing a bound, more time or cells would not help."""
    if refusals and reason in _LIMITS:
        return " and ".join(f"{side.field_name} refused" for side in refusals)
    return reason


def unconverged_warning(bracket: BracketData, target: float, seconds: float, refusals: Mapping[Side, str]) -> str:
    """Return the warning for a bracket that missed its target gap within a time limit of `seconds`.

    `refusals` holds the checker's reason for each bound whose last result it refused.
    """
    gap = bracket.gap
    missing = "upper" if bracket.upper is None else "lower"
    reached = f"with no {missing} bound" if gap is None else f"at a gap of {percent(gap)}"
    sentences = [f"The refinement stopped {reached}, short of {100 * target:g} %: {bracket.stop_reason}."]
    sentences += [f"The checker refused the last {side.field_name}, as {why}." for side, why in refusals.items()]
    return " ".join([*sentences, _next_step(bracket, target, seconds, bool(refusals))]).strip()


def _next_step(bracket: BracketData, target: float, seconds: float, refused: bool) -> str:
    case, reason, gap = bracket.case, bracket.stop_reason, bracket.gap
    if reason == INTERRUPTED:
        return ""
    if refused:
        return _after_refusal(case)
    if reason.startswith(SOLVER_FAILURE):
        return "Run it again with more memory free, or with the other --backend."
    if reason not in _LIMITS:
        return "Choose a criterion or contacts under which it can collapse."
    if obstacle := _obstacle(bracket, target):
        return obstacle
    if reason == NO_PROGRESS:
        remedy = _with_tension(case) or "Try the other --degree, or accept a wider --gap."
        return f"Finer meshes no longer narrow it, so more time will not help. {remedy}"
    if reason == MESH_LIMIT:
        return "No finer mesh is allowed, so more time will not help. Try the other --degree, or accept a wider --gap."
    if gap is None or not bracket.effort.solves:
        return "Give a longer --time-limit."
    needed = seconds * (gap / target) ** (1 / (_RATE_3D if case.state == "three-dimensional" else _RATE_2D))
    if needed > _LONGEST_WAIT:
        return "A longer --time-limit narrows it, but slowly: accept a wider --gap, or model a smaller part."
    return f"Try --time-limit {float(f'{2 * needed:.1g}'):g}, or accept a wider --gap."


def _after_refusal(case: Case) -> str:
    if remedy := _with_tension(case):
        return f"Without tensile strength, a small error in a stress field cannot be repaired. {remedy}"
    return "Try the other --backend or the other --degree."


def _with_tension(case: Case) -> str:
    """Return the option that gives a trace of tensile strength, or an empty text if the case has one."""
    concrete = case.concrete
    if not build_problem(case)[0].material.lacks_tension:
        return ""
    if case.model.design:
        steel = "" if case.zones else " Also give the member's horizontal steel, even if it is light."
        return f'Try a trace of tension, with fctd = "1 kPa" (--fctd 1kPa).{steel}'
    fct = in_case_units(case, concrete.fc / 1e3, "stress", digits=2)
    return f"Try fct = {fct}{'' if concrete.nu_t == 1 else ' with nu_t = 1'}."


def _obstacle(bracket: BracketData, target: float) -> str:
    """Return advice if the gap has a cause that no refinement can remove, or else an empty text."""
    if has_non_axisymmetric_steel(bracket.case):
        return "The steel is not axisymmetric, so time will not close it. Try equal ratios in a round zone."
    problem = build_problem(bracket.case)[0]
    if not meshes_can_follow(problem):
        field = "keeps to the cylinder around the plate" if inner_cylinder(problem) else "is a closed form"
        return (
            f"Flat faces cannot follow a round outline of pressure, so the field {field}, and time will not close "
            "the gap. A rectangular flexible plate without a duct has no such limit, and nor has a rigid one."
        )
    sides = float(bracket.lower.parameters.get("polygon_sides", 0))
    if sides and (cost := (math.pi / sides) ** 2) > target:
        return f"Polygons of {sides:g} sides in place of circles cost about {percent(cost, 2)}. Accept a wider --gap."
    return ""
