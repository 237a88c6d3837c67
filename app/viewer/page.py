"""The HTML page of the view in 3D, and the data that its scripts draw."""

import base64

import numpy as np
from jinja2 import Environment, PackageLoader, StrictUndefined
from plotly.offline import get_plotlyjs

from fcloc.core.arrays import Array
from fcloc.core.case import Case
from fcloc.core.choices import STATES
from fcloc.core.reading.units import in_system
from fcloc.core.results.bracket import SLIDING, TIPPING, BracketData, notice_for
from fcloc.scene.bearing import build_bearing
from fcloc.scene.conversion import plate_motions, to_symmetric_part
from fcloc.text.alerts import bracket_alerts
from fcloc.text.brackets import headline_rows
from fcloc.viewer.bearing import Wire, build_slabs, build_wires
from fcloc.viewer.colours import ColourQuantity, mechanism_quantities, stress_quantities
from fcloc.viewer.solids import Solid, build_solid, remaining_concrete
from fcloc.viewer.view import POLICY

_HEADLINES = ("Lower bound", "Upper bound", "Gap", "Load factor")

_MARGIN_BESIDE, _MARGIN_BELOW = 3.0, 6.0  # the part of a large member that is shown first, in plate sizes
_LARGE_MEMBER = 2.0  # a member is large if it is this many times the size of that part
_SPREADING_RATIO = 1.5  # the first cut is normal to x if the mean speed along y is this many times that along x

Packed = dict[str, object]


def render_page(bracket: BracketData, units: str) -> str:
    """Return the HTML of the page, with its text, its data and its scripts in one file."""
    templates = Environment(loader=PackageLoader("fcloc.viewer", "assets"), autoescape=True, undefined=StrictUndefined)
    return templates.get_template("view.html").render(
        policy=POLICY,
        criterion=bracket.case.model.criterion,
        alerts=bracket_alerts(bracket, units),
        rows=[row for row in headline_rows(bracket, units) if row[0] in _HEADLINES],
        warnings=bracket.warnings,
        notice=notice_for(bracket.case, units),
        content=build_content(bracket, units),
        plotly=get_plotlyjs(),
    )


def build_content(bracket: BracketData, units: str) -> Packed:
    """Return all the data that the page draws, ready for JSON.

    Lengths are in the user's units. Velocities are relative to the plate's, so time is a length too.
    """
    case, lower, upper = bracket.case, bracket.lower, bracket.upper
    (factor, unit), block = in_system(1.0, "length", units), build_bearing(case).block
    whole = np.array([block.low, block.high])
    near = None if upper and upper.name in (SLIDING, TIPPING) else _box_near_plates(case)
    sizes = np.ptp(whole if near is None else near, axis=0)
    size = float(sizes.max())

    def pack_side(solid: Solid, quantities: list[ColourQuantity], velocities: Array | None = None) -> Packed:
        rest = remaining_concrete(case, solid)
        solids = [_pack_solid(solid, factor, velocities), *([_pack_solid(rest, factor)] if rest else [])]
        return {"solids": solids, "quantities": [_pack_quantity(quantity) for quantity in quantities]}

    field = build_solid(case, *to_symmetric_part(case, lower.checked_field))
    sides = {"field": pack_side(field, stress_quantities(case, lower, field, units))}
    motions, moving, axis, time = np.zeros((len(case.plates), 2, 3)), None, 1, 0.0
    if upper:
        mechanism = build_solid(case, *to_symmetric_part(case, upper.checked_field))
        velocities = mechanism.rotate(mechanism.sample(mechanism.pieces))
        sides["mechanism"] = pack_side(mechanism, mechanism_quantities(case, upper, mechanism, velocities), velocities)
        motions, moving = plate_motions(case, upper.checked_field), (mechanism, velocities)
        axis = _initial_cut_axis(case, velocities.mean(axis=1) @ mechanism.images.mT)
        time = _animation_time(case, size, velocities)
    slabs = build_slabs(case, motions, size)
    return {
        "unit": unit,
        "whole": (factor * whole).tolist(),
        "near": None if near is None else (factor * near).tolist(),
        "cuts": (factor * _initial_cuts(case, sizes[2])).tolist(),
        "axis": axis,
        "time": factor * time,
        "sides": sides,
        "slabs": {name: _pack_solid(slab, factor, slab.pieces.values) for name, slab in slabs.items()},
        "wires": _pack_wires(build_wires(case, motions, size, moving), factor),
    }


def _pack_solid(solid: Solid, factor: float, velocities: Array | None = None) -> Packed:
    return {
        "corners": _pack_array(factor * solid.corners, "f4"),
        "nodes": solid.nodes.tolist(),
        "tetrahedra": solid.tetrahedra.tolist(),
        "skin": _pack_array(solid.skin, "u4"),
        "images": solid.images.tolist(),
        "origin": (factor * solid.origin).tolist(),
        "velocities": None if velocities is None else _pack_as_integers(velocities),
    }


def _pack_quantity(quantity: ColourQuantity) -> Packed:
    directions = None if quantity.directions is None else _pack_as_integers(quantity.directions, "i1")
    return vars(quantity) | {"values": _pack_as_integers(quantity.values), "directions": directions}


def _pack_wires(wires: list[Wire], factor: float) -> Packed:
    def pack_kind(kind: str) -> Packed:
        of_kind = [wire for wire in wires if wire.kind == kind]
        points = np.concatenate([wire.lines for wire in of_kind])
        velocities = np.concatenate([np.broadcast_to(wire.velocities, wire.lines.shape) for wire in of_kind])
        return {"points": _pack_array(factor * points, "f4"), "velocities": _pack_as_integers(velocities)}

    return {kind: pack_kind(kind) for kind in dict.fromkeys(wire.kind for wire in wires)}


def _box_near_plates(case: Case) -> Array | None:
    """Return the corners (2, 3) of the part of a large member near the plates, or None for a small member."""
    bearing, plane = build_bearing(case), STATES[case.state].plane
    size = max(plate.length if plane else (plate.length * plate.width) ** 0.5 for plate in case.plates)
    faces = np.concatenate([plate.face.corners for plate in bearing.plates])
    margins = size * np.array([_MARGIN_BESIDE, _MARGIN_BESIDE, _MARGIN_BELOW])
    box = np.clip([faces.min(axis=0) - margins, faces.max(axis=0) + margins], bearing.block.low, bearing.block.high)
    return box if (bearing.block.high - bearing.block.low).max() > _LARGE_MEMBER * np.ptp(box, axis=0).max() else None


def _initial_cuts(case: Case, depth: float) -> Array:
    """Return the x, y and z of the cuts: through the largest force or its duct, and a little under the top face."""
    plate = max(build_bearing(case).plates, key=lambda plate: plate.share)
    x, y = plate.face.centre if plate.duct else plate.point[:2]
    return np.array([x, y, case.block.height - min(plate.face.outline.length / 2, depth / 2)])


def _initial_cut_axis(case: Case, velocities: Array) -> int:
    """Return the normal of the first cut: y, or x if the velocities (..., 3) are clearly larger along y."""
    along_x, along_y = np.abs(velocities.reshape(-1, 3)[:, :2]).mean(axis=0)
    return 0 if case.state == "three-dimensional" and along_y > _SPREADING_RATIO * along_x else 1


def _animation_time(case: Case, size: float, velocities: Array) -> float:
    """Return the time for which the mechanism moves, in mm over the plate's speed.

    The fastest parts then move by a small share of the size of the plate and of the picture.
    """
    plane = STATES[case.state].plane
    narrowest = min(plate.length if plane else min(plate.length, plate.width) for plate in case.plates)
    displacement = min(0.08 * size, 0.25 * case.block.height, 0.4 * narrowest)
    return float(displacement / max(np.quantile(np.abs(velocities), 0.98), 1.0))


def _pack_array(values: Array, kind: str, scale: float = 1.0) -> Packed:
    """Encode an array as text that `solids.js` reads. `kind` is f4, u4, i2 or i1. The reader multiplies by `scale`."""
    data = base64.b64encode(np.ascontiguousarray(values, dtype=f"<{kind}").tobytes())
    return {"kind": kind, "scale": scale, "data": data.decode()}


def _pack_as_integers(values: Array, kind: str = "i2") -> Packed:
    """Encode an array as integers, scaled so that the largest value fills the range of the type."""
    scale = float(np.abs(values).max(initial=0.0) / np.iinfo(kind).max) or 1.0
    return _pack_array(np.rint(values / scale), kind, scale)
