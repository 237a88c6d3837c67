"""Ivković and Aćić's cubic (their eq. 4), for plane stress: the convex hull of its part inside the cut-off.

Here compression is positive, p = (σ1 + σ2)/2 and τ = (σ1 − σ2)/2. The hull's outline runs along the
cut-off from (−χ, 0) to uniaxial tension (−χ/2, χ/2), straight on to the cubic at p = case.bridge, and
along the cubic to equal biaxial compression.
"""

import math

import numpy as np

from fcloc.core.arrays import Array, Record
from fcloc.core.conic.stress import ConicStress
from fcloc.core.criteria.generated_biaxial import EQUAL_BIAXIAL, cubic_coefficients
from fcloc.core.golden_section import golden_maximum
from fcloc.core.kernels.compiled import kernel

_POLYGON_SIDES = 24


@kernel
def _shear_squared(case: Record, p: float) -> float:
    return case.cubic0 + p * (case.cubic1 + p * (case.cubic2 + p * case.cubic3))


@kernel
def _rise(case: Record, p: float) -> float:
    """The slope of τ² in p."""
    return case.cubic1 + p * (2 * case.cubic2 + 3 * p * case.cubic3)


@kernel
def shear_strength(case: Record, p: float) -> float:
    return math.sqrt(max(_shear_squared(case, p), 0.0))


@kernel
def _slope_from_tension(p: float, case: Record) -> float:
    return (shear_strength(case, p) - case.tension / 2) / (p + case.tension / 2)


@kernel
def complete(case: Record) -> None:
    case.cubic0, case.cubic1, case.cubic2, case.cubic3 = cubic_coefficients(case.tension)
    low, slope = golden_maximum(_slope_from_tension, case, -case.tension / 2 + 1e-7, EQUAL_BIAXIAL)
    if slope > 1:  # the cubic rises above the cut-off, so the hull follows the cut-off until they cross
        high = EQUAL_BIAXIAL
        for _ in range(55):
            middle = (low + high) / 2
            low, high = (middle, high) if _slope_from_tension(middle, case) > 1 else (low, middle)
    case.bridge = low


@kernel
def curve_gauge(case: Record, p: float, shear: float) -> float:
    """The gauge of the cubic itself. Along a ray that starts inside the cut-off, it is left only once."""
    length = max(abs(p), shear)
    if length == 0:
        return 0.0
    p, shear = p / length, shear / length
    low, high = 0.0, EQUAL_BIAXIAL / p if p >= shear else 1.0
    if p < shear:
        high = min(high, case.tension / (shear - p))
    if _shear_squared(case, high * p) < (high * shear) ** 2:
        for _ in range(12):
            middle = (low + high) / 2
            inside = _shear_squared(case, middle * p) >= (middle * shear) ** 2
            low, high = (middle, high) if inside else (low, middle)
        for _ in range(4):
            room = _shear_squared(case, high * p) - (high * shear) ** 2
            high = max(high - room / (p * _rise(case, high * p) - 2 * high * shear**2), low)
    return length / high


@kernel
def in_plane(s1: float, s2: float, s3: float) -> tuple[float, float]:
    """(p, τ) of three sorted principal stresses, of which one is the wall's zero."""
    major, minor = (s2, s3) if abs(s1) < abs(s2) else (s1, s2) if abs(s3) < abs(s2) else (s1, s3)
    return -(major + minor) / 2, (major - minor) / 2


@kernel
def gauge(case: Record, s1: float, s2: float, s3: float) -> float:
    p, shear = in_plane(s1, s2, s3)
    if p * shear_strength(case, case.bridge) >= case.bridge * shear:
        return curve_gauge(case, p, shear)
    slope = min(_slope_from_tension(case.bridge, case), 1.0)
    excess = shear - slope * p
    across = excess / (case.tension * (1 + slope) / 2) if excess > 0 else 0.0
    # Without tension, the line runs through the origin and cannot say where it ends.
    return max(across, p / case.bridge) if p > 0 else across


@kernel
def middle_stress(case: Record, s1: float, s3: float) -> float:
    return 0.0


@kernel
def section_dissipation(case: Record, fixed: float, major: float, minor: float) -> float:
    total, difference = major + minor, major - minor
    corners = max(case.tension * total, case.tension * major, -EQUAL_BIAXIAL * total)
    # The curve's power is concave in p: bisect on the sign of its slope.
    low, high = case.bridge, EQUAL_BIAXIAL
    rises = difference * _rise(case, low) > 2 * total * shear_strength(case, low)
    for _ in range(24 if rises else 0):
        p = (low + high) / 2
        rises = difference * _rise(case, p) > 2 * total * shear_strength(case, p)
        low, high = (p, high) if rises else (low, p)
    return max(corners, difference * shear_strength(case, low) - total * low)


@kernel
def dissipation(case: Record, e1: float, e2: float, e3: float) -> tuple[float, float]:
    """The criterion has no triaxial form."""
    return math.inf, math.inf


def _sides(case: Record, outer: bool) -> Array:
    """Rows (a, b, c) of a p + b τ ≤ c: a polygon around the hull, or inside it."""
    # Even steps in √(ξ − p) are about even along the curve. Uniaxial compression, p = ½, is a corner.
    steps = np.linspace(math.sqrt(EQUAL_BIAXIAL - case.bridge), 0, _POLYGON_SIDES)
    p = EQUAL_BIAXIAL - steps**2
    p[1 + np.abs(p[1:] - 0.5).argmin()] = 0.5
    corners = np.array([(-case.tension / 2, case.tension / 2), *((x, shear_strength(case, x)) for x in p)])
    corners[-1, 1] = 0
    run, rise = np.diff(corners, axis=0).T
    a, b = np.array([-rise, run]) / np.hypot(run, rise)
    limits = a * corners[1:, 0] + b * corners[1:, 1]
    if outer:
        a, b = np.append(a, 1.0), np.append(b, 0.0)
        limits = np.array(
            [section_dissipation(case, 0.0, (y - x) / 2, (-y - x) / 2) for x, y in zip(a, b, strict=True)]
        )
    return np.column_stack([a, b, limits])


def constrain(case: Record, stress: ConicStress, outer: bool) -> None:
    cones = stress.cones
    centre, vector = stress.mohr_circle
    radius = cones.variable(-0.9 * cones.start_of(centre) + 0.1 * abs(cones.start_of(vector[0])))
    cones.second_order(radius, vector)
    for a, b, limit in _sides(case, outer):
        cones.nonnegative(limit * cones.one + a * centre - b * radius)
    cones.nonnegative(case.cutoff * cones.one - centre - radius)
