"""Checks a closed-form field from its geometry and stresses alone, and recomputes the load that it carries."""

import numpy as np

from fcloc.core.arrays import Array
from fcloc.core.checking.verdict import Checks
from fcloc.core.choices import Side, State
from fcloc.stressfields.discontinuous.evidence import (
    BELOW,
    BOTTOM,
    FLANK,
    REGIONS,
    TOP,
    CoreField,
    TrapezoidField,
)
from fcloc.stressfields.discontinuous.yield_check import yield_residual


def check_trapezoid(cases: Array, field: TrapezoidField) -> Checks:
    total = field.concrete.copy()
    total[..., 0, 0] += field.steel[..., 0]
    total[..., 1, 1] += field.steel[..., 1]
    pressure = -total[:, 0, 2, 2]
    plane = cases["state"] >= State.PLANE_STRAIN
    # In a plane state the regions span the width, and only plane stress has free faces there.
    across = np.abs(total[..., 1, [0, 2]]).max(axis=(1, 2))
    across += np.abs(total[..., 1, 1]).max(axis=1) * (cases["state"] == State.PLANE_STRESS)
    tractions = np.maximum(_unbalanced(total, field, 0), np.where(plane, across, _unbalanced(total, field, 1)))
    tractions += np.abs(total[:, -2, 2] - total[:, -1, 2]).max(axis=1)
    contacts = np.abs(total[:, [0, -1], 2, :2]).max(axis=(1, 2)) + np.maximum(total[:, -1, 2, 2], 0)
    excess, charges = yield_residual(cases, field.concrete)
    scale = np.where(pressure > 0, pressure, np.nan)
    residuals = {
        "geometry": _trapezoid_misfit(cases, field),
        # A constant stress has no divergence, so it needs only to be symmetric.
        "equilibrium": np.abs(total - total.swapaxes(2, 3)).max(axis=(1, 2, 3)) / scale,
        "tractions": tractions / scale,
        "contacts": contacts / scale,
        "steel": _steel_excess(cases, field),
        "yield": excess,
    }
    return Checks(Side.LOWER, pressure * 4 * field.head.prod(axis=1) / _plate_area(cases), residuals, charges)


def core_stresses(field: CoreField) -> Array:
    """The concrete in the core and at the tube's two faces; between them its stress is linear in 1/r.

    σr = hoop (1 − radius/r) solves d(r σr)/dr = σθ with a free outer face, and loads the core's side.
    """
    side, zero = field.hoop * (1 - field.radius / field.core), np.zeros_like(field.hoop)
    principal = np.array([(side, side, -field.pressure), (side, field.hoop, zero), (zero, field.hoop, zero)])
    principal[:, :2] -= field.steel
    return principal.transpose(2, 0, 1)[..., None] * np.eye(3)


def check_core(cases: Array, field: CoreField) -> Checks:
    room = np.minimum(_half_room(cases, "x"), _half_room(cases, "y"))
    room = np.where(cases["round_block"], (cases["x_max"] - cases["x_min"]) / 2 - np.hypot(*_centre(cases)), room)
    zone = np.minimum(_half_room(cases, "zone_x"), _half_room(cases, "zone_y"))
    plate = np.minimum(cases["plate_x"], cases["plate_y"])
    in_zone = (field.radius <= zone) & (cases["zone_depth"] == cases["height"])
    available = np.minimum(cases["steel_x"], cases["steel_y"]) * in_zone
    excess, charges = yield_residual(cases, core_stresses(field))
    misfit = _excess(field.core / plate - 1, field.radius / room - 1, 1 - field.radius / field.core, -field.core)
    residuals = {
        "geometry": misfit + (cases["state"] >= State.PLANE_STRAIN),
        "contacts": _excess(-field.pressure),
        "steel": _excess(-field.steel, field.steel - available),
        "yield": excess,
    }
    return Checks(Side.LOWER, field.pressure * np.pi * field.core**2 / _plate_area(cases), residuals, charges)


def _excess(*values: Array) -> Array:
    return np.maximum(np.max(values, axis=0), 0)


def _plate_area(cases: Array) -> Array:
    return np.where(cases["round_plate"], np.pi, 4) * cases["plate_x"] * cases["plate_y"]


def _half_room(cases: Array, axis: str) -> Array:
    return np.minimum(cases[f"{axis}_max"], -cases[f"{axis}_min"])


def _centre(cases: Array) -> Array:
    return np.abs([cases["x_min"] + cases["x_max"], cases["y_min"] + cases["y_max"]]) / 2


def _unbalanced(total: Array, field: TrapezoidField, axis: int) -> Array:
    """The largest jump in traction across the planes of one trapezoid, its mirror plane included."""
    head, foot, depth, node = field.head[:, axis], field.foot[:, axis], field.depth, field.node
    one, zero = np.ones_like(head), np.zeros_like(head)
    # The places on the two sides, None for no stress, and the normal's horizontal and vertical parts.
    planes = (
        (TOP, FLANK, node, head),
        (FLANK, BOTTOM, depth - node, -foot),
        (FLANK, None, depth, head - foot),
        (BELOW, None, one, zero),
    )
    regions = {(pair[axis], pair[1 - axis]): total[:, number] for number, pair in enumerate(REGIONS)}
    misses = []
    for (place, other), stress in regions.items():
        if place != FLANK:
            misses.append(stress[:, axis, [1 - axis, 2]])
        for first, second, horizontal, vertical in planes:
            if place == first and (second is None or (second, other) in regions):
                jump = stress if second is None else stress - regions[second, other]
                traction = jump[:, axis] * horizontal[:, None] + jump[:, 2] * vertical[:, None]
                misses.append(traction / np.hypot(horizontal, vertical)[:, None])
    return np.abs(np.concatenate(misses, axis=1)).max(axis=1)


def _trapezoid_misfit(cases: Array, field: TrapezoidField) -> Array:
    head, foot = field.head.T, field.foot.T
    on_plate = np.maximum(head[0] / cases["plate_x"], head[1] / cases["plate_y"])
    on_plate = np.where(cases["round_plate"], np.hypot(*head) / cases["plate_x"], on_plate)
    in_block = np.maximum(foot[0] / _half_room(cases, "x"), foot[1] / _half_room(cases, "y"))
    in_circle = 2 * np.hypot(*(foot + _centre(cases))) / (cases["x_max"] - cases["x_min"])
    in_block = np.where(cases["round_block"], in_circle, in_block)
    ordered = (head > 0).all(axis=0) & (field.node > 0) & (field.node < field.depth)
    misfit = _excess(on_plate - 1, in_block - 1, *(1 - foot / head), field.depth / cases["height"] - 1)
    return misfit + ~ordered


def _steel_excess(cases: Array, field: TrapezoidField) -> Array:
    room = np.column_stack([_half_room(cases, "zone_x"), _half_room(cases, "zone_y")])
    in_plan = (field.foot - room).max(axis=1) <= 1e-12
    bottoms = np.column_stack([cases["height"] if BELOW in region else field.depth for region in REGIONS])
    in_zone = in_plan[:, None] & (bottoms <= cases["zone_depth"][:, None])
    available = in_zone[..., None] * np.column_stack([cases["steel_x"], cases["steel_y"]])[:, None]
    return _excess(-field.steel, field.steel - available).max(axis=(1, 2))
