"""Warnings about keys that were given but have no effect.

A key at its default gets no warning, because a saved case lists such keys although nobody chose them.
"""

from collections.abc import Collection, Iterator

from fcloc.core.case.case import Case, default_strengths, named_parts
from fcloc.core.case.geometry import farthest_distance
from fcloc.core.case.key_specs import NORMAL_DENSITY
from fcloc.core.case.model import DESIGN_KEYS, Model
from fcloc.core.case.parts import Feature
from fcloc.core.case.reinforcement import Reinforcement
from fcloc.core.criteria.table import CRITERIA
from fcloc.core.criteria.triaxial_points import EN_2023, default_ddg
from fcloc.core.reading.formatting import join_words


def unused_in_bounds(case: Case, varied: Collection[str] = ()) -> Iterator[str]:
    """Yield a warning for each key that cannot change the bounds, whatever values a study's `varied` keys take."""
    varied_keys = {path.rpartition(".")[2] for path in varied}
    if case.beside_other_criteria:
        varied_keys.add("criterion")
    set_keys = {*changed_model_keys(case), *varied_keys}
    for key in dict.fromkeys(key for criterion in CRITERIA for key in criterion.keys):
        if key in set_keys and key not in case.model.definition.keys and "criterion" not in varied_keys:
            criteria = " or ".join(f'"{criterion.name}"' for criterion in CRITERIA if key in criterion.keys)
            yield (
                f"model.{key} does not act under the {case.model.criterion} criterion. "
                f"Set criterion = {criteria}, or leave it out."
            )
    is_other_curve = case.model.criterion == "envelope" and case.model.triaxial not in (None, EN_2023)
    if is_other_curve and "ddg" in set_keys and "triaxial" not in varied_keys:
        yield f'model.ddg does not act on this envelope. Set triaxial = "{EN_2023}", or leave it out.'
    if "basis" not in varied_keys:
        yield from _unused_design_factors(case, varied_keys)
    may_act = varied_keys & {"criterion", "tension_cutoff", "basis"} or (varied_keys and case.model.tension_cutoff)
    keys = _tension_keys(case)
    if keys and not may_act and not case.model.design and (reason := _why_tension_is_unused(case)):
        yield f"{_do_not_act(keys)} on the bounds: {reason}."
    if varied_keys.isdisjoint(("fct", "chi", "nu_t")):
        yield from unused_tension_factor(case)
    if varied_keys.isdisjoint(("ratio_x", "ratio_y", "ratio_z", "kind", "bars_x", "bars_y", "state")):
        yield from unused_steel(case)
    all_flexible = all(plate.flexible for plate in case.plates) and "stiffness" not in varied_keys
    for key in ("plate_contact", "plate_friction"):
        if all_flexible and key in set_keys:
            yield f"model.{key} does not act: a flexible plate passes no shear, whatever its contact."
    whole_base = case.support is not None and Feature.SUPPORT not in case.features
    if whole_base and not any(path.startswith(("support.", "block.")) for path in varied):
        yield "support does not act, as it covers the whole base. Give it smaller sizes, or leave it out."


def _unused_design_factors(case: Case, varied: Collection[str]) -> Iterator[str]:
    set_keys = {*changed_model_keys(case), *varied}
    factors = [f"model.{key}" for key in DESIGN_KEYS if key in set_keys - {"fctd"}]
    tension = [*_tension_keys(case), *(key for key in ("fct", "chi", "nu_t") if key in varied)]
    if factors and not case.model.design:
        yield f'{_do_not_act(factors)} on the bounds without basis = "design". The formulas take theirs as --factor.'
    elif "model.gamma_s" in factors and not case.zones:
        yield "model.gamma_s does not act, as there is no steel."
    if tension and case.model.design:
        yield f"{_do_not_act(tension)} on the design bracket, whose tensile strength is model.fctd."
    if "fctd" in set_keys and not case.model.design:
        yield 'model.fctd does not act without basis = "design". On the given basis the bounds take concrete.fct.'
    elif case.model.fctd and not varied and (reason := _why_tension_is_unused(case)):
        yield f"model.fctd does not act in full: {reason}."


def unused_tension_factor(case: Case) -> Iterator[str]:
    """Warn of nu_t or fct if the other is 0, as the effective tensile strength is their product."""
    concrete = case.concrete
    if concrete.fct == 0 and concrete.nu_t not in (0, 1):
        yield "concrete.nu_t does not act, as fct is 0."
    if concrete.nu_t == 0 and concrete.fct > 0 and "fct" not in default_strengths(case):
        yield "concrete.fct does not act on the bounds or on eq. (1), as nu_t is 0."


def unused_steel(case: Case) -> Iterator[str]:
    """Yield a warning for steel that cannot act."""
    for name, zone in named_parts("reinforcement", case.zones):
        yield from _unused_in_zone(case, name, zone)
    vertical = [f"{name}.ratio_z" for name, zone in named_parts("reinforcement", case.zones) if zone.ratio_z]
    if vertical and not any(zone.ratio_x or zone.ratio_y for zone in case.zones):
        yield (
            f"{_do_not_act(vertical)} in compression: steel counts in tension only, so vertical bars carry none of "
            "the force. Against bursting, give ratio_x and ratio_y, or kind, bar and spacing."
        )


def _unused_in_zone(case: Case, name: str, zone: Reinforcement) -> Iterator[str]:
    along_x, along_y = ("ratio_x", "ratio_y") if zone.bars is None else ("bars_x", "bars_y")
    if not any(zone.ratios):
        advice = "Give a ratio, such as 0.01." if zone.bars is None else "Give the count of bars in a layer."
        yield f"{_do_not_act(_steel_keys(case, name, zone))}, as {along_x} and {along_y} are both 0. {advice}"
        return
    if any(farthest_distance(zone.core, zone.x - plate.x, zone.y - plate.y) <= plate.duct / 2 for plate in case.plates):
        yield f"{name} does not act, as its core lies inside a duct. Give a core that is wider than the duct."
        return
    if not zone.ratio_y or not (case.state == "plane-strain" or case.model.definition.plane_stress_only):
        return
    keys = [f"{name}.{along_y}", *(() if zone.ratio_x or zone.ratio_z else _steel_keys(case, name, zone))]
    if zone.bars is not None and (zone.bars.kind, zone.bars.bars_y) == ("ties", 2) and zone.ratio_x:
        return  # every closed tie has those two legs
    if case.state == "plane-strain":
        yield f"{_do_not_act(keys)} on the bounds: in plane strain nothing stretches the steel across the width."
    else:
        yield f"{_do_not_act(keys)} on the bounds: the {case.model.criterion} criterion has no third stress."


def formula_only_keys(case: Case) -> Iterator[str]:
    """Yield a warning for each key that only design formulas use, for a command that evaluates none."""
    concrete = case.concrete
    if "fc_cube" not in default_strengths(case) and "fc" not in concrete.assumed:
        yield "concrete.fc_cube does not act here: only design formulas use it, as in `fcloc codes`."
    if concrete.density != NORMAL_DENSITY and not (concrete.lightweight and "fct" in default_strengths(case)):
        yield (
            "concrete.density does not act here: it lowers only an assumed fct, below 2200 kg/m³, "
            "and some design formulas."
        )


def changed_model_keys(case: Case) -> list[str]:
    """Return the keys of [model] that are not at their default. An angle of 36.87° counts as the default."""
    model, default = vars(case.model), vars(Model(ddg=default_ddg(case.concrete.fc)))
    model = model | {"friction_angle": round(case.model.friction_angle, 2)}
    default = default | {"friction_angle": round(default["friction_angle"], 2)}
    return [key for key in model if model[key] not in (default[key], None)]


def _tension_keys(case: Case) -> list[str]:
    given = {"concrete.fct": "fct" not in default_strengths(case), "concrete.nu_t": case.concrete.nu_t != 1}
    return [path for path, is_given in given.items() if is_given]


def _why_tension_is_unused(case: Case) -> str | None:
    """Return the reason why fct has no effect, or None. Some criteria take it only through the cut-off."""
    model, concrete = case.model, case.concrete
    apex = model.definition.apex
    if apex is None:
        return None
    if not model.tension_cutoff:
        return f"the {model.criterion} criterion takes a tensile strength only with tension_cutoff = true"
    if concrete.effective_fct > apex(*model.constants) * concrete.effective_fc:
        return f"the {model.criterion} criterion itself allows less tension than the cut-off"
    return None


def _steel_keys(case: Case, name: str, zone: Reinforcement) -> list[str]:
    block = case.block
    is_set = {
        "fy": True,
        "depth": zone.depth < block.height,
        "core_length": not zone.round and zone.core_length < block.length,
        "core_width": not zone.round and zone.core_width < block.width,
        "core_diameter": zone.round,
        "top": zone.top > 0,
        "x": "x" not in zone.assumed,
        "y": "y" not in zone.assumed,
        **dict.fromkeys(("kind", "bar", "spacing"), zone.bars is not None),
        "effectiveness": zone.effectiveness < 1,
    }
    return [f"{name}.{key}" for key in is_set if is_set[key]]


def _do_not_act(paths: list[str]) -> str:
    return f"{join_words(paths)} {'do' if len(paths) > 1 else 'does'} not act"
