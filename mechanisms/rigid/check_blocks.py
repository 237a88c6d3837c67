"""Checks a rigid-block mechanism from its points and velocities alone, and writes its work equation.

Each triangle of the plan stands for two closed prisms, one above the slip surface and one below. A stress in
equilibrium does no net work on a rigid prism, so the plate's power is the sum of the tractions' power on
every face, and no face takes more than the criterion's dissipation. A round body is checked as the prism
around it, which carries no less force.
"""

import math

import numpy as np

from fcloc.core.arrays import Array
from fcloc.core.checking.verdict import Checks
from fcloc.core.choices import Side, State
from fcloc.core.criteria.power import contact_dissipation, jump_dissipation, strain_dissipation
from fcloc.core.errors import CheckError
from fcloc.core.kernels.compiled import CompiledForMany, allocating_kernel, kernel
from fcloc.core.records.record import CaseRecord, plate_area, turn
from fcloc.mechanisms.rigid.evidence import BlockMechanism

_POWER, _SHORTFALL, _GEOMETRY, _OUT_OF_PLANE = range(4)
_INTERIOR, _PLATE, _BASE = range(3)
_TOUCHING = 1e-12

Triple = tuple[float, float, float]
# An affine velocity: its value at the origin, and its growth along each axis.
Motion = tuple[Triple, Triple]
_ZERO = (0.0, 0.0, 0.0)


def check_blocks(cases: Array, mechanism: BlockMechanism) -> Checks:
    oriented = np.where(mechanism.turned, turn(cases), cases)
    totals = np.zeros((len(cases), 4))
    _sum_all(
        oriented,
        mechanism.triangles,
        _neighbours(mechanism.triangles),
        mechanism.points,
        mechanism.velocity,
        mechanism.stretch,
        mechanism.plate_velocity,
        totals,
    )
    plane = cases["state"] >= State.PLANE_STRAIN
    sideways = np.abs(mechanism.velocity[..., 1]).max(axis=1) + np.abs(mechanism.stretch[..., 1]).max(axis=1)
    sideways += np.abs(mechanism.plate_velocity[:, 1]) + totals[:, _OUT_OF_PLANE] + mechanism.turned
    residuals = {
        "geometry": totals[:, _GEOMETRY],
        "admissible jumps": np.abs(totals[:, _SHORTFALL]),
        "plane motion": np.where(plane, sideways, 0.0),
    }
    return Checks(Side.UPPER, totals[:, _POWER], residuals, np.zeros(len(cases)))


def _neighbours(triangles: Array) -> Array:
    """The triangle across each side, or −1."""
    sides = [(corners[side], corners[(side + 1) % 3]) for corners in triangles.tolist() for side in range(3)]
    owners = {side: number // 3 for number, side in enumerate(sides)}
    if len(owners) < len(sides) or any(start == end for start, end in sides):
        raise CheckError("The mechanism's triangles overlap or repeat a point.")
    return np.array([owners.get((end, start), -1) for start, end in sides]).reshape(-1, 3)


@CompiledForMany
@allocating_kernel
def _sum_all(
    cases: Array,
    triangles: Array,
    neighbours: Array,
    points: Array,
    velocity: Array,
    stretch: Array,
    plate_velocity: Array,
    totals: Array,
) -> None:
    work = np.empty((3, 256, 3))  # far more corners than twelve cuts can give a polygon
    for n in range(len(cases)):
        case, total = cases[n], totals[n]
        wedge = (_triple(plate_velocity, n), _ZERO)
        covered = 0.0
        for number in range(len(triangles)):
            own = (_triple(velocity[n], number), _triple(stretch[n], number))
            corners = triangles[number]
            a, b, c = _triple(points[n], corners[0]), _triple(points[n], corners[1]), _triple(points[n], corners[2])
            covered += _add_prism(case, a, b, c, own, wedge, work, total)
            for side in range(3):
                other = neighbours[number, side]
                if other < 0:
                    _add_open_side(case, a, b, own, wedge, work, total)
                elif other > number:
                    ahead = (_triple(velocity[n], other), _triple(stretch[n], other))
                    _add_wall(case, a, b, case.height, _less(ahead, own), work, total)
                a, b, c = b, c, a
        total[_GEOMETRY] += abs(covered / (4 * case.plate_x * case.plate_y) - 1)
        external = plate_velocity[n, 2] * plate_area(case)
        total[_POWER] = total[_POWER] / external if external > 0 else math.nan
        total[_SHORTFALL] /= external


@kernel
def _triple(table: Array, row: int) -> Triple:
    return table[row, 0], table[row, 1], table[row, 2]


@kernel
def _minus(a: Triple, b: Triple) -> Triple:
    return a[0] - b[0], a[1] - b[1], a[2] - b[2]


@kernel
def _less(ahead: Motion, behind: Motion) -> Motion:
    return _minus(ahead[0], behind[0]), _minus(ahead[1], behind[1])


@kernel
def _cross(u: Triple, v: Triple) -> Triple:
    return u[1] * v[2] - u[2] * v[1], u[2] * v[0] - u[0] * v[2], u[0] * v[1] - u[1] * v[0]


@kernel
def _put(polygon: Array, row: int, point: Triple, depth: float) -> None:
    polygon[row, 0], polygon[row, 1], polygon[row, 2] = point[0], point[1], depth


@kernel
def _fan_normal(polygon: Array, corner: int) -> Triple:
    """Twice the area vector of the triangle (0, corner − 1, corner)."""
    first = _triple(polygon, 0)
    return _cross(_minus(_triple(polygon, corner - 1), first), _minus(_triple(polygon, corner), first))


@kernel
def _plan_area(polygon: Array, count: int) -> float:
    area = 0.0
    for corner in range(2, count):
        area += _fan_normal(polygon, corner)[2] / 2
    return area


@kernel
def _clip(work: Array, count: int, low: Triple, high: Triple) -> int:
    """Cut the polygon in work[0] down to a box, and leave the result in work[1]."""
    for row in range(count):
        _put(work[1], row, _triple(work[0], row), work[0, row, 2])
    for plane in range(6):
        axis, source, target, kept = plane // 2, 1 + plane % 2, 2 - plane % 2, 0
        sign, limit = (1.0, high[axis]) if plane % 2 else (-1.0, low[axis])
        for row in range(count):
            following = row + 1 if row + 1 < count else 0
            here = sign * (work[source, row, axis] - limit)
            there = sign * (work[source, following, axis] - limit)
            if here <= 0:
                for k in range(3):
                    work[target, kept, k] = work[source, row, k]
                kept += 1
            if here * there < 0:
                for k in range(3):
                    step = work[source, following, k] - work[source, row, k]
                    work[target, kept, k] = work[source, row, k] + step * here / (here - there)
                kept += 1
        count = kept
    return count


@kernel
def _clip_to_zone(case: CaseRecord, work: Array, count: int) -> int:
    if case.steel_x + case.steel_y == 0:
        return 0
    low, high = (case.zone_x_min, case.zone_y_min, 0.0), (case.zone_x_max, case.zone_y_max, case.zone_depth)
    # Rounding may put a face on the zone's boundary just outside it.
    slack = _TOUCHING * (case.height + case.x_max - case.x_min + case.y_max - case.y_min)
    return _clip(work, count, _minus(low, (slack, slack, slack)), _minus(high, (-slack, -slack, -slack)))


@kernel
def _on_free_side(case: CaseRecord, polygon: Array, count: int) -> bool:
    for axis, side in ((0, case.x_min), (0, case.x_max), (1, case.y_min), (1, case.y_max)):
        distance = 0.0
        for row in range(count):
            distance += abs(polygon[row, axis] - side)
        if distance <= _TOUCHING * abs(side):
            return True
    return False


@kernel
def _jump_at(jump: Motion, polygon: Array, row: int) -> Triple:
    value, growth = jump
    x, y, z = _triple(polygon, row)
    return value[0] + growth[0] * x, value[1] + growth[1] * y, value[2] + growth[2] * z


@kernel
def _add_face(case: CaseRecord, count: int, jump: Motion, place: int, work: Array, total: Array) -> None:
    """The polygon in work[0]. Dissipation is convex, so its mean at a triangle's corners errs upwards."""
    if jump == (_ZERO, _ZERO) or _on_free_side(case, work[0], count):
        return
    reinforced = _clip_to_zone(case, work, count)
    confinement = case.steel_y if reinforced > 0 else 0.0
    samples = 1 if jump[1] == _ZERO else 3
    for corner in range(2, count):
        normal = _fan_normal(work[0], corner)
        total[_OUT_OF_PLANE] += abs(normal[1])
        for sample in range(samples):
            velocity = _jump_at(jump, work[0], corner - 2 + sample if sample else 0)
            opening = velocity[0] * normal[0] + velocity[1] * normal[1] + velocity[2] * normal[2]
            turning = _cross(velocity, normal)
            slip = math.sqrt(turning[0] ** 2 + turning[1] ** 2 + turning[2] ** 2)
            if place == _INTERIOR:
                power, shortfall = jump_dissipation(case, opening, slip, confinement)
            else:
                rough = case.rough_plate if place == _PLATE else case.rough_base
                power, shortfall = contact_dissipation(case, opening, slip, rough, confinement)
            total[_POWER] += power / (2 * samples)
            total[_SHORTFALL] += shortfall / (2 * samples)
    for corner in range(2, reinforced):
        normal = _fan_normal(work[1], corner)
        for row in (0, corner - 1, corner):
            velocity = _jump_at(jump, work[1], row)
            total[_POWER] += case.steel_x * max(velocity[0] * normal[0], 0.0) / 6
            total[_POWER] += case.steel_y * max(velocity[1] * normal[1], 0.0) / 6


@kernel
def _add_wall(case: CaseRecord, a: Triple, b: Triple, bottom: float, jump: Motion, work: Array, total: Array) -> None:
    """The vertical face from the slip surface to the depth `bottom`, its normal to the right of a → b."""
    for row, point, depth in ((0, a, a[2]), (1, b, b[2]), (2, b, bottom), (3, a, bottom)):
        _put(work[0], row, point, depth)
    _add_face(case, 4, jump, _INTERIOR, work, total)


@kernel
def _add_open_side(
    case: CaseRecord, a: Triple, b: Triple, own: Motion, wedge: Motion, work: Array, total: Array
) -> None:
    """A side with no triangle beyond it borders concrete at rest, which the plate must not press on."""
    _add_wall(case, a, b, case.height, _less((_ZERO, _ZERO), own), work, total)
    _add_wall(case, a, b, 0.0, wedge, work, total)  # drawn upwards, so its normal points into the wedge
    x, y = case.plate_x * (1 - _TOUCHING), case.plate_y * (1 - _TOUCHING)
    total[_GEOMETRY] += _clip(work, 2, (-x, -y, -math.inf), (x, y, math.inf))


@kernel
def _add_prism(
    case: CaseRecord, a: Triple, b: Triple, c: Triple, own: Motion, wedge: Motion, work: Array, total: Array
) -> float:
    """The top, the bottom and the inside of one triangle's prism. Returns its area under the plate."""
    size = case.x_max - case.x_min + case.y_max - case.y_min + case.height
    for row, point in enumerate((a, b, c)):
        _put(work[0], row, point, case.height)
        outside = max(case.x_min - point[0], point[0] - case.x_max, case.y_min - point[1], point[1] - case.y_max)
        total[_GEOMETRY] += max(outside, -point[2], point[2] - case.height, 0.0) / size
    area = _plan_area(work[0], 3)
    total[_GEOMETRY] += max(-area, 0.0) / size
    _add_face(case, 3, _less((_ZERO, _ZERO), own), _BASE, work, total)

    has_wedge = a[2] != 0 or b[2] != 0 or c[2] != 0
    for row, point in enumerate((a, b, c)):
        _put(work[0], row, point, point[2])
    if has_wedge:
        _add_face(case, 3, _less(own, wedge), _INTERIOR, work, total)
    for row, point in enumerate((a, b, c)):
        _put(work[0], row, point, 0.0)
    if own[1] != _ZERO:
        ex, ey, ez = own[1]
        steel_volume = _plan_area(work[1], _clip_to_zone(case, work, 3)) * case.zone_depth
        power, shortfall = strain_dissipation(case, ex, ey, ez, case.steel_y if steel_volume > 0 else 0.0)
        volume = area * (case.height - (a[2] + b[2] + c[2]) / 3)
        total[_POWER] += power * volume + steel_volume * (case.steel_x * max(ex, 0.0) + case.steel_y * max(ey, 0.0))
        total[_SHORTFALL] += shortfall * volume

    count = _clip(work, 3, (-case.plate_x, -case.plate_y, 0.0), (case.plate_x, case.plate_y, 0.0))
    covered = _plan_area(work[1], count)
    if not has_wedge and covered > _TOUCHING * case.plate_x * case.plate_y:
        for row in range(count):
            _put(work[0], row, _triple(work[1], row), 0.0)
        _add_face(case, count, _less(own, wedge), _PLATE, work, total)
    return covered
