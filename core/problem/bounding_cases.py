"""Inner and outer bounding cases: simple bearings whose closed forms bound a case that has further features.

Certificates depend on these constructions, so they must not change within a format.

The inner case is a part of the body, loaded by a part of the plate, with no more steel. A contact with friction
is smooth in it. Its stress field, extended by zero stress, is admissible for the real case. So it gives a lower bound.

The outer case has the whole body, one plate that covers all the plates, support on the whole base, and no less steel.
A contact that carries any shear is rough in it. Every stress field of the real case is admissible in it. So a mechanism
of the outer case whose plate does not rotate gives an upper bound for the real case.
"""

import math
from dataclasses import replace

from fcloc.core.case import Case, Feature, Reinforcement
from fcloc.core.case.case import with_parts
from fcloc.core.case.geometry import Outline
from fcloc.core.case.key_specs import LARGEST_RATIO
from fcloc.core.case.model import Model, base_friction, plate_friction
from fcloc.core.case.parts import in_words
from fcloc.core.case.plates import plate_box
from fcloc.core.choices import Side
from fcloc.core.errors import CheckError, InputError
from fcloc.core.reading.document import Document

# The features that the argument above covers. Any other feature, including any new one, is refused.
_ON_BOTH_SIDES = {
    *(Feature.FLEXIBLE_PLATE, Feature.ECCENTRICITY, Feature.SUPPORT, Feature.FRICTION),
    *(Feature.SEVERAL_ZONES, Feature.ROUND_ZONE, Feature.BURIED_ZONE, Feature.SHIFTED_ZONE),
}
_COVERED = {
    Side.LOWER: _ON_BOTH_SIDES | {Feature.VERTICAL_STEEL},
    Side.UPPER: _ON_BOTH_SIDES | {Feature.SEVERAL_PLATES, Feature.DUCT, Feature.INCLINATION},
}


def bounding_case(case: Case, side: Side) -> Case:
    """Return the inner case for the lower bound, or the outer case for the upper bound.

    It has the axes of `case`, and no features. Raises CheckError with the reason if there is no such case.
    """
    if not case.features:
        return case
    if uncovered := case.features - _COVERED[side]:
        raise CheckError(f"it does not cover {in_words(uncovered)}")
    if case.features == {Feature.FRICTION}:
        return with_parts(case, model=_with_plain_contacts(case, side), features=frozenset())
    try:
        return _inner(case) if side is Side.LOWER else _outer(case)
    except InputError:
        raise CheckError(f"it does not cover this bearing with {in_words(case.features, 'and')}") from None


def _inner(case: Case) -> Case:
    """Return the inner case: the plate is reduced to a part centred on the force, and the block to its support."""
    plate, block, (along_x, along_y) = case.plate, case.block, case.loading.eccentricity
    body = (case.support if Feature.SUPPORT in case.features else None) or block
    if block.round and not body.round and math.hypot(body.length, body.width) > block.length:
        raise CheckError("it does not cover a support that sticks out of a cylinder")
    x, y = plate.x + along_x, plate.y + along_y
    in_body = _clearances(body, x, y) if plate.round else _box_in(body, x, y)
    sizes = [min(pair) for pair in zip(_clearances(plate, along_x, along_y), in_body, strict=True)]
    pressed = Outline(min(sizes), min(sizes), True) if plate.round else Outline(sizes[0], sizes[1], False)
    if plate.flexible and (pressed.length, pressed.width) != (plate.length, plate.width):
        raise CheckError("it covers only an even pressure, on a plate that lies over the support")
    zones = [_inner_zone(zone, body, x, y) for zone in case.zones if not zone.top]
    steel = max(filter(None, zones), key=lambda zone: (zone["ratio_x"] + zone["ratio_y"]) * zone["fy"], default=None)
    sized = body.sizes() | {"height": block.height}
    return Case(sized, pressed.sizes() | {"x": x, "y": y}, case.concrete, _model(case, Side.LOWER), steel)


def _model(case: Case, side: Side) -> Document:
    """Return the model keys of a bounding case. Its fy already includes the partial factor, so gamma_s is 1."""
    return vars(_with_plain_contacts(case, side)) | {"gamma_s": 1.0}


def _with_plain_contacts(case: Case, side: Side) -> Model:
    """Return the model with contacts that are smooth or rough: no stronger for a field, no weaker for a mechanism."""

    def kind(shear: float) -> str:
        return "rough" if (shear == math.inf if side is Side.LOWER else shear > 0) else "smooth"

    model = case.model
    of_plate, of_base = plate_friction(model), base_friction(model)
    of_reaction = math.hypot(*case.loading.inclination) if model.base_contact == "shear-only" else 0.0
    plate, base = kind(of_plate), kind(max(of_base, of_reaction))
    return replace(model, plate_contact=plate, base_contact=base, plate_friction=None, base_friction=None)


def _clearances(outline: Outline, x: float, y: float) -> tuple[float, float]:
    """Return twice the distances along x and y from a point to an outline; for a circle, twice the least distance.

    The point is measured from the centre of the outline.
    """
    if outline.round:
        return (outline.length - 2 * math.hypot(x, y),) * 2
    return outline.length - 2 * abs(x), outline.width - 2 * abs(y)


def _box_in(outline: Outline, x: float, y: float) -> tuple[float, float]:
    """Return the sizes of a box that is centred on (x, y) and lies inside the outline."""
    length, width = _clearances(outline, x, y)
    return (length / math.sqrt(2), width / math.sqrt(2)) if outline.round else (length, width)


def _inner_zone(zone: Reinforcement, body: Outline, x: float, y: float) -> Document | None:
    """Return a box of steel inside the zone, centred on (x, y). It fits in the body, so it will not be moved."""
    in_zone = _box_in(zone.core, x - zone.x, y - zone.y)
    length, width = (min(pair) for pair in zip(in_zone, _clearances(body, x, y), strict=True))
    if min(length, width, zone.factor) <= 0:
        return None
    core = {"core_length": length, "core_width": width, "depth": zone.depth}
    return core | {"ratio_x": zone.ratio_x, "ratio_y": zone.ratio_y, "fy": zone.factor * zone.effectiveness * zone.fy}


def _outer(case: Case) -> Case:
    """Return the outer case: one plate covers all the plates, and one zone holds all the steel."""
    block = case.block
    x, y, length, width = plate_box(case.plates)
    cover = Outline(length, width, len(case.plates) == 1 and case.plate.round)
    if block.round and not cover.round and math.hypot(abs(x) + length / 2, abs(y) + width / 2) > block.length / 2:
        cover, x, y = block, 0.0, 0.0
    model = _model(case, Side.UPPER)
    if all(plate.flexible for plate in case.plates):
        model["plate_contact"] = "smooth"
    return Case(block, cover.sizes() | {"x": x, "y": y}, case.concrete, model, _outer_zone(case, x, y))


def _outer_zone(case: Case, x: float, y: float) -> Document | None:
    """Return one zone, centred on (x, y), that contains all the zones and has the sum of their steel.

    If this zone is later moved inwards to fit the block, it still contains them.
    """
    zones, block = case.zones, case.block
    strengths = [sum(zone.strengths[axis] for zone in zones) for axis in (0, 1)]
    if not any(strengths):
        return None
    fy = 2 * max(strengths) / LARGEST_RATIO
    return {
        "ratio_x": strengths[0] / fy,
        "ratio_y": strengths[1] / fy,
        "fy": fy,
        "depth": max(zone.depth for zone in zones),
        "core_length": min(max(zone.core_length + 2 * abs(zone.x - x) for zone in zones), block.length),
        "core_width": min(max(zone.core_width + 2 * abs(zone.y - y) for zone in zones), block.width),
    }
