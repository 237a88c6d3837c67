"""What the reader of a bracket should know about its case."""

from collections.abc import Collection, Iterator

from fcloc.core.case import Case
from fcloc.core.case.idle import changed_model_keys, formula_only_keys, idle_beside_zero, idle_in_bounds, idle_steel
from fcloc.core.case.saved import outdated_keys, stale_strengths
from fcloc.core.case.slips import unit_slips
from fcloc.core.choices import STATES
from fcloc.core.results.enclosure import Enclosure


def cautions(bracket: Enclosure) -> Iterator[str]:
    yield from case_cautions(bracket.case)
    if bracket.upper is None:
        yield (
            "There is no upper bound: no mechanism that was tried is admissible. Under this criterion a slip must "
            "dilate in a set way, and none of them can do that within this block and its contacts."
        )


def case_cautions(case: Case, varied: Collection[str] = ()) -> Iterator[str]:
    """Every warning about a case by itself, or as one row of a study over the keys in `varied`."""
    yield from _input_cautions(case, varied)
    changing = [path.rpartition(".")[2] for path in varied]
    for key in sorted(outdated_keys(case.concrete, case.given("concrete"), changing) - {*changing}):
        yield f"concrete.{key} was assumed for one concrete, and does not follow those of the study. Leave it out."
    yield from idle_in_bounds(case, varied)
    yield from _model_cautions(case)


def functional_cautions(case: Case) -> Iterator[str]:
    """The same for eq. (1), which has a model of its own."""
    yield from _input_cautions(case)
    for key in changed_model_keys(case):
        if key != "state":
            yield f"model.{key} does not act on eq. (1), which has its own criterion, the paraboloid, and mechanism."
    yield from idle_beside_zero(case)
    yield from idle_steel(case)
    yield from formula_only_keys(case)


def _input_cautions(case: Case, varied: Collection[str] = ()) -> Iterator[str]:
    concrete = case.concrete
    yield from unit_slips(case, varied)
    yield from stale_strengths(concrete, case.given("concrete"))
    if "fct" in concrete.assumed:
        source = "flctm" if concrete.lightweight else "fctm"
        yield f"fct was not given, so it is EN 1992-1-1's {source} = {concrete.fct:.3g} MPa."
    if max(concrete.nu_c, concrete.nu_t) > 1:
        yield "An effectiveness factor above 1 makes the model stronger than its concrete."
    if concrete.lightweight:
        yield "The criteria are for normal-weight concrete, and overrate what confinement gives lightweight concrete."


def _model_cautions(case: Case) -> Iterator[str]:
    concrete, model, steel = case.concrete, case.model, case.reinforcement
    chi = concrete.effective_fct / concrete.effective_fc
    yield from model.definition.cautions(STATES[case.state], chi, model.tension_cutoff)
    if steel and case.reinforced:
        partial = min(steel.core_length, steel.core_width) < case.block.length
        if case.state == "axisymmetric" and (partial or steel.ratio_x != steel.ratio_y):
            yield "This steel is not axisymmetric. Each bound takes its safe extreme, so the gap cannot close fully."
