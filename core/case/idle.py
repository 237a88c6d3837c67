"""Keys that were given, and do not act. A key at its default is passed over: a saved case lists them all."""

from collections.abc import Collection, Iterator

from fcloc.core.case.case import Case, default_strengths
from fcloc.core.case.model import MODEL_KEYS, Model
from fcloc.core.case.reinforcement import Reinforcement
from fcloc.core.criteria.table import CRITERIA


def idle_in_bounds(case: Case, varied: Collection[str] = ()) -> Iterator[str]:
    """A warning for each key that the model has no use for, whatever values the `varied` keys take."""
    others = {path.rpartition(".")[2] for path in varied} | ({"criterion"} if case.beside_other_criteria else set())
    for key in dict.fromkeys(key for criterion in CRITERIA for key in criterion.keys):
        is_set = key in (*changed_model_keys(case), *others)
        if is_set and key not in case.model.definition.keys and "criterion" not in others:
            takers = " or ".join(f'"{criterion.name}"' for criterion in CRITERIA if key in criterion.keys)
            yield (
                f"model.{key} does not act under the {case.model.criterion} criterion. "
                f"Set criterion = {takers}, or leave it out."
            )
    settled = others.isdisjoint(("criterion", "tension_cutoff")) and not (others and case.model.tension_cutoff)
    if settled and (keys := _tension_keys(case)) and (reason := _tension_is_idle(case)):
        yield f"{_do_not_act(keys)} on the bounds: {reason}."
    if others.isdisjoint(("fct", "chi", "nu_t")):
        yield from idle_beside_zero(case)
    if others.isdisjoint(("ratio_x", "ratio_y", "state")):
        yield from idle_steel(case)


def idle_beside_zero(case: Case) -> Iterator[str]:
    """The tensile strength is the product nu_t·fct."""
    concrete = case.concrete
    if concrete.fct == 0 and concrete.nu_t not in (0, 1):
        yield "concrete.nu_t does not act, as fct is 0."
    if concrete.nu_t == 0 and concrete.fct > 0 and "fct" not in default_strengths(case):
        yield "concrete.fct does not act on the bounds or on eq. (1), as nu_t is 0."


def idle_steel(case: Case) -> Iterator[str]:
    steel = case.reinforcement
    if steel is None:
        return
    if not case.reinforced:
        yield f"{_do_not_act(_steel_keys(case, steel))}, as ratio_x and ratio_y are both 0. Give a ratio, such as 0.01."
    elif steel.ratio_y > 0 and (case.state == "plane-strain" or case.model.definition.plane_stress_only):
        keys = ["reinforcement.ratio_y", *(_steel_keys(case, steel) if steel.ratio_x == 0 else ())]
        if case.state == "plane-strain":
            yield f"{_do_not_act(keys)} on the bounds: in plane strain nothing stretches the steel across the width."
        else:
            yield f"{_do_not_act(keys)} on the bounds: the {case.model.criterion} criterion has no third stress."


def formula_only_keys(case: Case) -> Iterator[str]:
    """For a command that evaluates no design formula: a warning for each key that only they use."""
    concrete = case.concrete
    if "fc_cube" not in default_strengths(case):
        yield "concrete.fc_cube does not act here: only design formulas use it, as in `fcloc codes`."
    if concrete.density != 2400 and not (concrete.lightweight and "fct" in default_strengths(case)):
        yield (
            "concrete.density does not act here: it lowers only an assumed fct, below 2200 kg/m³, "
            "and some design formulas."
        )


def changed_model_keys(case: Case) -> list[str]:
    """Those that are not at their default. The default angle is also known as 36.87."""
    model, default = vars(case.model), vars(Model())
    model = model | {"friction_angle": round(case.model.friction_angle, 2)}
    default = default | {"friction_angle": round(default["friction_angle"], 2)}
    return [key for key in MODEL_KEYS if model[key] != default[key]]


def _tension_keys(case: Case) -> list[str]:
    given = {"concrete.fct": "fct" not in default_strengths(case), "concrete.nu_t": case.concrete.nu_t != 1}
    return [path for path, is_given in given.items() if is_given]


def _tension_is_idle(case: Case) -> str | None:
    """Why, if it is. Some criteria know the tensile strength only through the cut-off."""
    model, concrete = case.model, case.concrete
    apex = model.definition.apex
    if apex is None:
        return None
    if not model.tension_cutoff:
        return f"the {model.criterion} criterion takes a tensile strength only with tension_cutoff = true"
    if concrete.effective_fct > apex(*model.constants) * concrete.effective_fc:
        return f"the {model.criterion} criterion itself allows less tension than the cut-off"
    return None


def _steel_keys(case: Case, steel: Reinforcement) -> list[str]:
    block = case.block
    smaller = {
        "depth": steel.depth < block.height,
        "core_length": steel.core_length < block.length,
        "core_width": steel.core_width < block.width,
    }
    return ["reinforcement.fy", *(f"reinforcement.{key}" for key, is_smaller in smaller.items() if is_smaller)]


def _do_not_act(paths: list[str]) -> str:
    *first, last = paths
    return f"{', '.join(first)} and {last} do not act" if first else f"{last} does not act"
