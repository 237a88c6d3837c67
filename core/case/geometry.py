"""The block and the plate, in mm."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

from fcloc.core.errors import InputError
from fcloc.core.reading.keys import read_positive
from fcloc.core.reading.units import parse_quantity

BLOCK_KEYS = ("length", "width", "height", "diameter")
PLATE_KEYS = ("length", "width", "diameter", "x", "y")
# Sizes that differ by less than this share are equal: a change of units leaves such crumbs.
FLUSH = 1e-9
SIZE_RANGE = (1e-6, 1e9)
LARGEST_SIZE_RATIO = 1e5
LARGEST_AREA_RATIO = 1e6
_UNIT_MEND = 'A bare size is in mm: write any other unit, as in "0.45 m", or model a smaller part of the block.'


@dataclass(frozen=True)
class Outline:
    """A shape in plan. A round one has its diameter as length and as width."""

    length: float
    width: float
    round: bool

    @property
    def area(self) -> float:
        return self.length * self.width * (math.pi / 4 if self.round else 1)

    def sizes(self) -> dict[str, float]:
        return {"diameter": self.length} if self.round else {"length": self.length, "width": self.width}


@dataclass(frozen=True)
class Block(Outline):
    height: float


@dataclass(frozen=True)
class Plate(Outline):
    """Its centre lies at (x, y) from the block's."""

    x: float = 0.0
    y: float = 0.0

    @property
    def centred(self) -> bool:
        return self.x == 0 and self.y == 0


def _size(table: Mapping[str, object], key: str, field: str) -> float:
    size = read_positive(table.get(key), "length", f"{field}.{key}")
    if not SIZE_RANGE[0] <= size <= SIZE_RANGE[1]:
        raise InputError(
            f"{field}.{key}: {size:g} mm is past the limits. "
            f"Give a size from {SIZE_RANGE[0]:g} to {SIZE_RANGE[1]:g} mm."
        )
    return size


def read_outline(table: Mapping[str, object], field: str) -> tuple[float, float, bool]:
    if "diameter" not in table:
        return _size(table, "length", field), _size(table, "width", field), False
    if "length" in table or "width" in table:
        raise InputError(f"{field}.diameter: given beside length or width. Keep one or the other.")
    diameter = _size(table, "diameter", field)
    return diameter, diameter, True


def read_block(table: Mapping[str, object]) -> Block:
    return Block(*read_outline(table, "block"), _size(table, "height", "block"))


def read_plate(table: Mapping[str, object], block: Block) -> Plate:
    """A plate that lies on `block`. A strip may leave out its width."""
    if "length" in table and "diameter" not in table and not block.round:
        table = {"width": block.width, **table}
    length, width, is_round = read_outline(table, "plate")
    x, y = (parse_quantity(table.get(key, 0.0), "length", f"plate.{key}") + 0.0 for key in "xy")
    plate = Plate(_snap(length, block.length), _snap(width, block.width), is_round, x, y)
    if is_round:
        diameter = min(plate.length, plate.width)
        plate = Plate(diameter, diameter, True, x, y)
    _require_on_block(plate, block)
    _require_within_limits(plate, block)
    return plate


def _snap(size: float, target: float) -> float:
    return target if abs(size - target) <= FLUSH * target else size


def _require_on_block(plate: Plate, block: Block) -> None:
    axes = (("length", "x", plate.length, block.length), ("width", "y", plate.width, block.width))
    for name, _, size, room in axes:
        if size > room:
            key = "diameter" if plate.round else name
            raise InputError(
                f"plate.{key}: {size:g} mm is larger than the block's {room:g} mm. "
                "Make the plate smaller or the block larger."
            )
    if block.round:
        corner = math.hypot(abs(plate.x) + plate.length / 2, abs(plate.y) + plate.width / 2)
        reach = math.hypot(plate.x, plate.y) + plate.length / 2 if plate.round else corner
        if reach > block.length * (0.5 + FLUSH):
            raise InputError(
                f"{'plate' if plate.centred else 'plate.x, plate.y'}: the plate hangs "
                f"{reach - block.length / 2:.4g} mm over the cylinder's edge. "
                "Make the plate smaller or move it towards the centre."
            )
        return
    for (_, key, size, room), offset in zip(axes, (plate.x, plate.y), strict=True):
        if abs(offset) + size / 2 > room * (0.5 + FLUSH):
            raise InputError(
                f"plate.{key}: at {offset:g} mm the plate hangs over the block's edge. "
                f"Keep {key} within ±{(room - size) / 2:g} mm; it is measured between the centres."
            )


def _require_within_limits(plate: Plate, block: Block) -> None:
    sizes = (plate.length, plate.width, block.length, block.width, block.height)
    if max(sizes) > LARGEST_SIZE_RATIO * min(sizes):
        raise InputError(
            f"block: its sizes and the plate's run from {min(sizes):g} to {max(sizes):g} mm, past the limit "
            f"of 1 to {LARGEST_SIZE_RATIO:g}. {_UNIT_MEND}"
        )
    if block.area > LARGEST_AREA_RATIO * plate.area:
        raise InputError(
            f"plate: the area ratio R = {block.area / plate.area:.4g} is past the limit of "
            f"{LARGEST_AREA_RATIO:g}. {_UNIT_MEND}"
        )
