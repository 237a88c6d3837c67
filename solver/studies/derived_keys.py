"""Keys such as R and chi, which set a case's own keys."""

import math
from collections.abc import Mapping

import numpy as np

from fcloc.core.arrays import Array
from fcloc.core.case.concrete import read_concrete
from fcloc.core.case.geometry import read_outline
from fcloc.core.errors import InputError
from fcloc.core.reading.document import Document


def set_derived(tables: Mapping[str, Document], derived: Mapping[str, float], strip: bool) -> None:
    """Changes the tables of one case in place."""
    for key, value in derived.items():
        if value < 0 or (value == 0 and key != "chi"):
            raise InputError(f"vary.{key}: {value:g} is not positive. Give a value greater than zero.")
    block_length, block_width, round_block = read_outline(tables["block"], "block")
    whole_width = {"width": block_width} if strip else {}
    plate_length, plate_width, round_plate = read_outline(whole_width | tables["plate"], "plate")
    sizes = {
        "block_length": block_length,
        "block_width": block_width,
        "round_block": round_block,
        "plate_length": plate_length,
        "plate_width": plate_width,
        "round_plate": round_plate,
        "fc": read_concrete(tables["concrete"] | {"fct": 0}).fc,
    }
    changes = {key: float(value) for key, value in derived_changes(sizes, derived, strip).items()}
    if "plate_length" in changes and round_plate:
        tables["plate"].update(diameter=changes["plate_length"])
    elif "plate_length" in changes:
        tables["plate"].update(length=changes["plate_length"], width=changes["plate_width"])
    for name, key in (("block", "height"), ("concrete", "fct")):
        if key in changes:
            tables[name][key] = changes[key]


def derived_changes(
    sizes: Mapping[str, float] | Array, keys: Mapping[str, float | Array], strip: bool
) -> dict[str, float | Array]:
    """The sizes and the fct that the derived keys ask for. It takes numbers, or columns of them."""
    length, width = sizes["plate_length"], sizes["plate_width"]
    changes: dict[str, float | Array] = {}
    if "R" in keys or "side_ratio" in keys:
        if "R" in keys:
            roundness = (math.pi / 4) ** (sizes["round_block"] - sizes["round_plate"])
            factor = roundness * sizes["block_length"] * sizes["block_width"] / (length * width * keys["R"])
            factor = factor if strip else np.sqrt(factor)
        else:
            factor = keys["side_ratio"] * sizes["block_length"] / length
        length, width = length * factor, width if strip else width * factor
        changes = {"plate_length": length, "plate_width": width}
    if "h_over_b" in keys:
        side = sizes["block_length"] if strip else np.minimum(sizes["block_length"], sizes["block_width"])
        changes["height"] = keys["h_over_b"] * side
    if "h_over_plate" in keys:
        changes["height"] = keys["h_over_plate"] * length
    if "chi" in keys:
        changes["fct"] = keys["chi"] * sizes["fc"]
    return changes
