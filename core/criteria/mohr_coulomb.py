"""Mohr-Coulomb: k σ1 − σ3 ≤ 1, with k = (1 + sin φ)/(1 − sin φ). At k = 1 it is Tresca's criterion."""

import math

from fcloc.core.arrays import Record
from fcloc.core.conic.stress import ConicStress
from fcloc.core.kernels.compiled import kernel


@kernel
def gauge(case: Record, s1: float, s2: float, s3: float) -> float:
    return max(case.friction * s1 - s3, 0.0)


@kernel
def middle_stress(case: Record, s1: float, s3: float) -> float:
    return (s1 + s3) / 2


@kernel
def section_dissipation(case: Record, fixed: float, major: float, minor: float) -> float:
    # With σ1 = t both stresses range over [k t − 1, t]. The power is linear in t, so it peaks at an end.
    stretching, shortening = max(major, 0.0) + max(minor, 0.0), -min(major, 0.0) - min(minor, 0.0)
    slope = stretching - case.friction * shortening
    return shortening + slope * (min(case.cutoff, (1 + fixed) / case.friction) if slope > 0 else fixed)


@kernel
def dissipation(case: Record, e1: float, e2: float, e3: float) -> tuple[float, float]:
    shortening = -min(e1, 0.0) - min(e2, 0.0) - min(e3, 0.0)
    surplus = e1 + e2 + e3 - (case.friction - 1) * shortening
    apex = min(case.cutoff, 1 / (case.friction - 1))
    if surplus <= 0 or math.isinf(apex):
        return shortening, abs(surplus)
    return shortening + apex * surplus, 0.0


def constrain(case: Record, stress: ConicStress, outer: bool) -> None:
    cones = stress.cones
    highest = max(cones.start_of(normal) for normal in stress.normals)
    largest = cones.variable(highest / 2 if highest < 0 else 0.3 / case.friction)
    stress.at_most(largest)
    stress.at_least(case.friction * largest - cones.one)
    if stress.has_fixed_zero:
        # `largest` ≥ 0 then, and a cut-off of zero on it would leave the cones no interior.
        stress.cut_off(case.cutoff)
    elif math.isfinite(case.cutoff):
        cones.nonnegative(case.cutoff * cones.one - largest)
