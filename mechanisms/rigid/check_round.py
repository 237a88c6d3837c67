"""Checks a mechanism of revolution from its sizes and speeds alone, and writes its work equation."""

import math

import numpy as np

from fcloc.core.arrays import Array
from fcloc.core.checking.verdict import Checks
from fcloc.core.choices import Side
from fcloc.core.criteria.power import contact_dissipation, jump_dissipation, strain_dissipation
from fcloc.core.kernels.compiled import CompiledForMany, kernel
from fcloc.core.records.record import CaseRecord
from fcloc.mechanisms.rigid.evidence import RoundMechanism


def check_round(cases: Array, mechanism: RoundMechanism) -> Checks:
    radius, core, depth, plate = mechanism.radius, mechanism.core, mechanism.depth, cases["plate_x"]
    centre = np.hypot(cases["x_min"] + cases["x_max"], cases["y_min"] + cases["y_max"]) / 2
    corner = np.hypot(np.maximum(-cases["x_min"], cases["x_max"]), np.maximum(-cases["y_min"], cases["y_max"]))
    reach = np.where(cases["round_block"], centre + (cases["x_max"] - cases["x_min"]) / 2, corner)
    cone_misfit = np.where(depth > 0, np.maximum(depth / cases["height"] - 1, 0), 1.0)
    core_misfit = np.maximum(np.maximum(plate - core, core - radius), np.abs(depth)) / plate
    misfit = np.maximum(1 - radius / reach, 0) + np.where(core == 0, cone_misfit, core_misfit)
    totals = np.zeros((len(cases), 2))
    unknowns = (radius, core, depth, mechanism.strain, mechanism.speed, mechanism.lift, mechanism.plate_speed)
    _sum_all(cases, np.column_stack(unknowns), totals)
    external = np.where(mechanism.plate_speed > 0, mechanism.plate_speed * math.pi * plate**2, np.nan)
    residuals = {
        "geometry": misfit + (cases["round_plate"] == 0) + (mechanism.speed < 0) + (mechanism.strain < 0),
        "admissible jumps": totals[:, 1] / external,
    }
    return Checks(Side.UPPER, totals[:, 0] / external, residuals, np.zeros(len(cases)))


@kernel
def _add(total: Array, measure: float, part: tuple[float, float]) -> None:
    total[0] += measure * part[0]
    total[1] += measure * part[1]


@kernel
def _add_disc(case: CaseRecord, radius: float, opening: float, rim_slip: float, rough: float, total: Array) -> None:
    """A contact whose slip grows from the axis. Convexity lets the rim stand for two thirds of the area."""
    area = math.pi * radius**2
    _add(total, area / 3, contact_dissipation(case, opening, 0.0, rough, 0.0))
    _add(total, 2 * area / 3, contact_dissipation(case, opening, abs(rim_slip), rough, 0.0))


@CompiledForMany
@kernel
def _sum_all(cases: Array, unknowns: Array, totals: Array) -> None:
    for n in range(len(cases)):
        case, total = cases[n], totals[n]
        radius, core, depth, strain, speed, lift, plate_speed = unknowns[n]
        plate, height, zone = case.plate_x, case.height, case.zone_depth
        zone_radius = math.hypot(max(-case.zone_x_min, case.zone_x_max), max(-case.zone_y_min, case.zone_y_max))
        section = (radius - core) * height - plate * depth / 2
        _add(total, 2 * math.pi * section, strain_dissipation(case, 0.0, speed, 0.0, 0.0))
        ring = math.pi * (radius**2 - core**2)
        _add(total, ring, contact_dissipation(case, lift, speed, case.rough_base, 0.0))
        if core == 0:
            slant, sinking = math.hypot(plate, depth), plate_speed + lift
            opening, slip = (speed * depth - sinking * plate) / slant, (speed * plate + sinking * depth) / slant
            _add(total, math.pi * plate * slant, jump_dissipation(case, opening, abs(slip), 0.0))
        else:
            _add(total, math.pi * core**2 * height, strain_dissipation(case, strain, strain, -1 / height, 0.0))
            _add_disc(case, plate, 1 - lift - plate_speed, strain * plate, case.rough_plate, total)
            _add_disc(case, core, lift, strain * core, case.rough_base, total)
            if core < radius:
                for slip in (0.0, 1.0):
                    _add(total, math.pi * core * height, jump_dissipation(case, speed - strain * core, slip, 0.0))
        # Every horizontal rate is a stretch, so at each depth their sum over a disc is the flow across its rim.
        rim = min(radius, max(zone_radius, plate, core))
        flow = max(speed, strain * core)
        total[0] += max(case.steel_x, case.steel_y) * 2 * math.pi * rim * zone * flow
