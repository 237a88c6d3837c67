"""The rules that tie a case's model to its other parts."""

from typing import TYPE_CHECKING

from fcloc.core.errors import InputError

if TYPE_CHECKING:
    from fcloc.core.case.case import Case


def require_state_fits(case: "Case") -> None:
    if case.model.state == "auto":
        return
    if case.block.round or case.plate.round or case.plate.width != case.block.width:
        raise InputError(
            f"model.state: {case.model.state} needs a rectangular plate across the whole width of a prism. "
            'Set plate.width to block.width, or use state = "auto".'
        )
    if case.reinforcement and case.reinforcement.core_width != case.block.width:
        raise InputError(
            f"reinforcement.core_width: {case.model.state} needs steel across the whole width. "
            'Leave core_width out, or use state = "auto".'
        )


def require_criterion_fits(case: "Case") -> None:
    criterion = case.model.definition
    if criterion.plane_stress_only and case.state != "plane-stress":
        raise InputError(
            f"model.criterion: {criterion.name} holds in plane stress only, and this case is {case.state}. "
            'Set state = "plane-stress", or choose another criterion.'
        )
    if criterion.needs_cutoff and not case.model.tension_cutoff:
        raise InputError(
            f"model.tension_cutoff: the {criterion.name} criterion is open in tension, so it needs the cut-off. "
            "Set it to true, or choose another criterion."
        )
