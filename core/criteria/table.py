"""The criterion of a scaled case, whichever it is. Tension is positive, and principal values come sorted.

A criterion is one module with these functions, and one line in each dispatcher below:

gauge                the factor by which a stress exceeds the criterion, the cut-off apart; 1 on its surface
middle_stress        the best out-of-plane stress in plane strain
dissipation          the largest power on a strain rate, cut-off included, and the shortfall: the rate of
                     volume change that is missing for it to be finite
section_dissipation  the same with one principal stress fixed, as in plane stress
constrain            its conic form; `outer` says which way a form that is not exact must err
"""

import math

from fcloc.core.arrays import Array, Record
from fcloc.core.conic.stress import ConicStress
from fcloc.core.criteria import biaxial, mohr_coulomb, octahedral, paraboloid
from fcloc.core.golden_section import golden_maximum
from fcloc.core.kernels.compiled import CompiledForMany, kernel
from fcloc.core.scaled import PLANE_STRAIN, PLANE_STRESS

# In the order of CRITERION_NAMES.
_CRITERIA = (paraboloid, mohr_coulomb, octahedral, biaxial)
PARABOLOID, MOHR_COULOMB, OCTAHEDRAL, BIAXIAL = range(len(_CRITERIA))


def constrain(case: Record, stress: ConicStress, outer: bool) -> None:
    _CRITERIA[int(case.criterion)].constrain(case, stress, outer)


@kernel
def gauge(case: Record, s1: float, s2: float, s3: float) -> float:
    if case.criterion == PARABOLOID:
        factor = paraboloid.gauge(case, s1, s2, s3)
    elif case.criterion == MOHR_COULOMB:
        factor = mohr_coulomb.gauge(case, s1, s2, s3)
    elif case.criterion == OCTAHEDRAL:
        factor = octahedral.gauge(case, s1, s2, s3)
    else:
        factor = biaxial.gauge(case, s1, s2, s3)
    return max(factor, s1 / case.cutoff) if s1 > 0 else factor


@kernel
def middle_stress(case: Record, s1: float, s3: float) -> float:
    if case.criterion == PARABOLOID:
        return paraboloid.middle_stress(case, s1, s3)
    if case.criterion == MOHR_COULOMB:
        return mohr_coulomb.middle_stress(case, s1, s3)
    if case.criterion == OCTAHEDRAL:
        return octahedral.middle_stress(case, s1, s3)
    return biaxial.middle_stress(case, s1, s3)


@kernel
def section_dissipation(case: Record, fixed: float, major: float, minor: float) -> float:
    if case.criterion == PARABOLOID:
        return paraboloid.section_dissipation(case, fixed, major, minor)
    if case.criterion == MOHR_COULOMB:
        return mohr_coulomb.section_dissipation(case, fixed, major, minor)
    if case.criterion == OCTAHEDRAL:
        return octahedral.section_dissipation(case, fixed, major, minor)
    return biaxial.section_dissipation(case, fixed, major, minor)


@kernel
def dissipation(case: Record, e1: float, e2: float, e3: float) -> tuple[float, float]:
    if case.criterion == PARABOLOID:
        return paraboloid.dissipation(case, e1, e2, e3)
    if case.criterion == MOHR_COULOMB:
        return mohr_coulomb.dissipation(case, e1, e2, e3)
    if case.criterion == OCTAHEDRAL:
        return octahedral.dissipation(case, e1, e2, e3)
    return biaxial.dissipation(case, e1, e2, e3)


@kernel
def sorted_values(a: float, b: float, c: float) -> tuple[float, float, float]:
    return max(a, b, c), max(min(a, b), min(max(a, b), c)), min(a, b, c)


@kernel
def unsorted_gauge(case: Record, a: float, b: float, c: float) -> float:
    s1, s2, s3 = sorted_values(a, b, c)
    return gauge(case, s1, s2, s3)


@kernel
def _confined_power(pressure: float, data: tuple[Record, float, float]) -> float:
    case, major, minor = data
    return section_dissipation(case, -pressure, major, minor)


@kernel
def strain_dissipation(case: Record, x: float, y: float, z: float, confined: bool) -> tuple[float, float]:
    """Power and shortfall of the concrete on principal rates in any order, y being out of plane in 2D.

    In plane stress y is free. Steel across the wall then resists its thickening, where `confined`.
    """
    if case.state != PLANE_STRESS:
        e1, e2, e3 = sorted_values(x, y, z)
        return dissipation(case, e1, e2, e3)
    major, minor = max(x, z), min(x, z)
    power = section_dissipation(case, 0.0, major, minor)
    if confined and case.steel_y > 0:
        # The power is concave in the pressure, so where it still rises at the end, the end is its peak.
        full = section_dissipation(case, -case.steel_y, major, minor)
        if full < section_dissipation(case, -case.steel_y * (1 - 1e-8), major, minor):
            full = max(full, golden_maximum(_confined_power, (case, major, minor), 0.0, case.steel_y)[1])
        power = max(power, full)
    return power, 0.0


@kernel
def jump_dissipation(case: Record, opening: float, slip: float, confined: bool) -> tuple[float, float]:
    """Power and shortfall of the concrete, per area, on a velocity jump."""
    size = math.sqrt(opening * opening + slip * slip)
    return strain_dissipation(case, (opening + size) / 2, 0.0, (opening - size) / 2, confined)


@kernel
def contact_dissipation(case: Record, opening: float, slip: float, rough: float, confined: bool) -> tuple[float, float]:
    """The same on a contact, which carries no tension: any part of the opening may be a free lift-off."""
    slip = slip if rough else 0.0
    if slip == 0 and opening >= 0:
        return 0.0, 0.0
    return jump_dissipation(case, min(opening, case.contact_slope * slip), slip, confined)


@kernel
def _contact_saving(angle: float, case: Record) -> float:
    return -jump_dissipation(case, math.tan(angle), 1.0, False)[0]


@kernel
def _least_admissible(case: Record, of_jump: bool) -> float:
    """The least opening of a unit slip, or the least lateral strain of a unit shortening."""
    y_share = 0.0 if case.state >= PLANE_STRAIN else 0.5
    low, high = 0.0, 1024.0
    for _ in range(48):
        middle = (low + high) / 2
        if of_jump:
            shortfall = jump_dissipation(case, middle, 1.0, False)[1]
        else:
            shortfall = strain_dissipation(case, middle * (1 - y_share), middle * y_share, -1.0, False)[1]
        low, high = (middle, high) if shortfall > 0 else (low, middle)
    return high + 1e-10  # so that rounding does not take a mechanism at this limit past it


@CompiledForMany
@kernel
def complete(cases: Array) -> None:
    """Fill in the fields that follow from the criterion."""
    for case in cases:
        if case.criterion == BIAXIAL:
            biaxial.complete(case)
        case.may_open = jump_dissipation(case, 1.0, 0.0, False)[1] == 0
        case.spread = 1.0
        if case.may_open:
            case.dilation, case.spread = _least_admissible(case, True), _least_admissible(case, False)
            case.dilation_angle = math.atan(case.dilation)
            angle = golden_maximum(_contact_saving, case, case.dilation_angle, math.atan(1e6))[0]
            case.contact_slope = math.tan(angle)
