"""What the reader of a bracket should know about its case."""

from collections.abc import Iterator

from fcloc.core.case import Case
from fcloc.core.results import Bracket


def cautions(bracket: Bracket) -> Iterator[str]:
    yield from case_cautions(bracket.case)
    if bracket.upper is None:
        yield (
            "There is no upper bound: no mechanism that was tried is admissible. Under this criterion a slip must "
            "dilate in a set way, and none of them can do that within this block and its contacts."
        )


def case_cautions(case: Case) -> Iterator[str]:
    concrete, criterion, steel = case.concrete, case.model.criterion, case.reinforcement
    if "fct" in concrete.assumed:
        source = "flctm" if concrete.lightweight else "fctm"
        yield f"fct was not given, so it is EN 1992-1-1's {source} = {concrete.fct:.3g} MPa."
    if max(concrete.nu_c, concrete.nu_t) > 1:
        yield "An effectiveness factor above 1 makes the model stronger than its concrete."
    if concrete.lightweight:
        yield "The criteria are for normal-weight concrete, and overrate what confinement gives lightweight concrete."
    if criterion == "octahedral":
        chi = concrete.effective_fct / concrete.effective_fc
        if not 0.08 <= round(chi, 9) <= 0.12:
            yield f"The octahedral constants are for fct/fc from 0.08 to 0.12, and here it is {chi:.3g}."
        if case.state != "axisymmetric":
            yield (
                "Ivković and Aćić use the octahedral criterion for cylinders only. Its equal biaxial strength "
                "is about 50 fc, so elsewhere it can overrate concrete badly."
            )
        if not case.model.tension_cutoff:
            yield "Without the cut-off, the octahedral criterion has a tensile strength of 0.34 fc."
    if steel and case.reinforced:
        if criterion == "biaxial" and steel.ratio_y > 0:
            yield "The biaxial criterion has no third stress, so the steel across the wall (ratio_y) does nothing."
        partial = min(steel.core_length, steel.core_width) < case.block.length
        if case.state == "axisymmetric" and (partial or steel.ratio_x != steel.ratio_y):
            yield "This steel is not axisymmetric. Each bound takes its safe extreme, so the gap cannot close fully."
