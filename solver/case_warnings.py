"""The warnings that are shown with a result: about the input, the model, and bounds that are missing or zero."""

import math
from collections.abc import Collection, Iterator

from fcloc.core.case import Case, Feature, Reinforcement
from fcloc.core.case.saved import outdated_keys, stale_strengths
from fcloc.core.case.unit_mistakes import unit_mistakes
from fcloc.core.case.unused_keys import (
    changed_model_keys,
    formula_only_keys,
    unused_in_bounds,
    unused_steel,
    unused_tension_factor,
)
from fcloc.core.choices import STATES
from fcloc.core.reading.units import in_system
from fcloc.core.results.bracket import CLOSED_FORMS_ONLY, SLIDING, TIPPING, BracketData
from fcloc.solver.strengths.calibrated_range import calibrated_range_warnings


def bracket_warnings(bracket: BracketData) -> Iterator[str]:
    """Yield the warnings about a bracket's case, and then those about its bounds."""
    yield from case_warnings(bracket.case)
    upper, case = bracket.upper, bracket.case
    if upper is None and Feature.VERTICAL_STEEL in case.features and bracket.bounds == "quick":
        yield "There is no upper bound yet: no closed form covers vertical steel. A refined bracket has one."
    elif upper is None:
        yield (
            "There is no upper bound: no mechanism that was tried is admissible. Under this criterion a slip must "
            "dilate in a set way, and none of them can do that within this block and its contacts."
        )
    if upper is not None and upper.name == SLIDING:
        yield _sliding_warning(case)
    elif upper is not None and upper.name == TIPPING:
        yield (
            "This bearing carries no load at all: the force's line meets the base outside the supported area, and the "
            "base takes no tension, so the block tips. Widen the block or its support, or model a lower part of the "
            "member."
        )
    elif not bracket.lower.stress:
        advice = "A refined bracket may find one." if bracket.bounds == "quick" else "The bearing may carry nothing."
        yield f"The lower bound is 0, as no stress field was found: {bracket.omitted['struts']}. {advice}"
    if Feature.FRICTION in case.features and bracket.stop_reason == CLOSED_FORMS_ONLY:
        keys = [f"model.{key}" for key in ("plate_friction", "base_friction") if getattr(case.model, key)]
        yield (
            f"A quick bracket does not show the effect of {' and '.join(keys)}: its lower bound gains nothing "
            "from friction, and its upper bound is for a rough contact. Both hold, and a refined bracket is narrower."
        )
    yield from calibrated_range_warnings(bracket)


def _sliding_warning(case: Case) -> str:
    cause = "a smooth base takes no shear"
    if friction := case.model.base_friction:
        inclination = math.hypot(*case.loading.inclination)
        cause = f"the force's inclination of {inclination:.4g} is above the base's friction of {friction:g}"
    return (
        f"This bearing carries no load at all: {cause}, so the block slides. If the block is part of a longer member, "
        'or is otherwise held, set model.base_contact = "shear-only". That base holds the block without confining it.'
    )


def case_warnings(case: Case, varied: Collection[str] = ()) -> Iterator[str]:
    """Yield every warning about a case. If it is a row of a study, `varied` holds the paths of the keys that vary."""
    yield from _input_warnings(case, varied)
    varied_keys = [path.rpartition(".")[2] for path in varied]
    for key in sorted(outdated_keys(case.concrete, case.given("concrete"), varied_keys) - {*varied_keys}):
        yield f"concrete.{key} was assumed for one concrete, and does not follow those of the study. Leave it out."
    yield from unused_in_bounds(case, varied)
    chi = case.concrete.effective_ratio
    yield from case.model.definition.warnings(STATES[case.state], chi, case.model.tension_cutoff)
    if has_non_axisymmetric_steel(case):
        yield "This steel is not axisymmetric. Each bound takes its safe extreme, so the gap cannot close fully."


def functional_warnings(case: Case) -> Iterator[str]:
    """Yield the warnings about a case for eq. (1), which has a fixed model and so leaves more keys unused."""
    yield from _input_warnings(case)
    for key in changed_model_keys(case):
        if key != "state":
            yield f"model.{key} does not act on eq. (1), which has a fixed mechanism and the paraboloid criterion."
    yield from unused_tension_factor(case)
    yield from unused_steel(case)
    yield from formula_only_keys(case)


def _input_warnings(case: Case, varied: Collection[str] = ()) -> Iterator[str]:
    concrete = case.concrete
    yield from unit_mistakes(case, varied)
    yield from stale_strengths(concrete, case.given("concrete"))
    if "fct" in concrete.assumed and not case.model.design:
        source = "flctm" if concrete.lightweight else "fctm"
        fct, unit = in_system(concrete.fct, "stress", case.units)
        yield f"fct was not given, so it is EN 1992-1-1's {source} = {fct:.3g} {unit}."
    if max(concrete.nu_c, concrete.nu_t) > 1:
        yield "An effectiveness factor above 1 makes the model stronger than its concrete."
    if concrete.lightweight:
        yield "The criteria are for normal-weight concrete, and overrate what confinement gives lightweight concrete."


def has_non_axisymmetric_steel(case: Case) -> bool:
    """Return whether an axisymmetric case has a zone of steel that is not axisymmetric."""

    def breaks_symmetry(zone: Reinforcement) -> bool:
        is_box = not zone.round and min(zone.core_length, zone.core_width) < case.block.length
        return any(zone.ratios) and (is_box or zone.ratio_x != zone.ratio_y)

    return case.state == "axisymmetric" and any(map(breaks_symmetry, case.zones))
