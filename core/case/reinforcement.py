"""Welded meshes, smeared over a zone under the plate."""

from dataclasses import dataclass, field

from fcloc.core.case.geometry import FLUSH, Block
from fcloc.core.errors import InputError
from fcloc.core.reading.keys import read_keys, read_positive
from fcloc.core.reading.units import unit_advice

REINFORCEMENT_KEYS = ("ratio_x", "ratio_y", "fy", "depth", "core_length", "core_width")
_LARGEST_RATIO = 0.2
_LARGEST_FY = 1e7


@dataclass(frozen=True)
class Reinforcement:
    """The zone is centred on the plate, and moved inwards as far as it must be to lie in the block."""

    ratio_x: float
    ratio_y: float
    fy: float
    depth: float
    core_length: float
    core_width: float
    assumed: frozenset[str] = field(default=frozenset(), compare=False)


def read_reinforcement(value: object, block: Block) -> Reinforcement | None:
    table = read_keys(value, REINFORCEMENT_KEYS, "reinforcement")
    if not table:
        return None
    if "ratio_x" not in table and "ratio_y" not in table:
        raise InputError("reinforcement.ratio_x: missing. Give ratio_x, ratio_y or both, such as 0.01.")
    ratios = {key: _ratio(table.get(key, 0.0), key) for key in ("ratio_x", "ratio_y")}
    fy = read_positive(table.get("fy"), "stress", "reinforcement.fy")
    if fy > _LARGEST_FY:
        raise InputError(f"reinforcement.fy: {fy:g} MPa is past any steel. {unit_advice(fy, ['Pa'])}")
    whole = {"depth": block.height, "core_length": block.length, "core_width": block.width}
    zone = {key: _extent(table.get(key, room), room, key) for key, room in whole.items()}
    return Reinforcement(fy=fy, **ratios, **zone, assumed=frozenset(whole.keys() - table.keys()))


def _ratio(value: object, key: str) -> float:
    ratio = read_positive(value, "ratio", f"reinforcement.{key}", or_zero=True)
    if ratio > _LARGEST_RATIO:
        raise InputError(
            f"reinforcement.{key}: {ratio:g} is more than {_LARGEST_RATIO:g} of the volume. "
            f'For a percentage write "{ratio:g} %" or {ratio / 100:g}.'
        )
    return ratio


def _extent(value: object, room: float, key: str) -> float:
    size = read_positive(value, "length", f"reinforcement.{key}")
    if size > room * (1 + FLUSH):
        raise InputError(
            f"reinforcement.{key}: {size:g} mm is more than the block's {room:g} mm. "
            "Reduce it, or leave it out to reinforce the whole block."
        )
    return room if size > room * (1 - FLUSH) else size
