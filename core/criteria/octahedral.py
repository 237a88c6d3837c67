"""Ivković and Aćić's cone (their eq. 5): τ0 ≤ A σ0 + B, with σ0 positive in compression."""

import math

from fcloc.core.arrays import Record
from fcloc.core.conic.stress import ConicStress
from fcloc.core.criteria import quadric
from fcloc.core.kernels.compiled import kernel

A, B = 0.700, 0.238
_SHAPE = (3 * B * B, -6 * A * B, 3 * A * A)
_ROOT_3 = math.sqrt(3)


@kernel
def gauge(case: Record, s1: float, s2: float, s3: float) -> float:
    return max(quadric.deviator_length(s1, s2, s3) / _ROOT_3 + A * (s1 + s2 + s3) / 3, 0.0) / B


@kernel
def middle_stress(case: Record, s1: float, s3: float) -> float:
    return (s1 + s3) / 2 - (s1 - s3) / 2 * math.sqrt(3 * A * A / (2 - A * A))


@kernel
def section_dissipation(case: Record, fixed: float, major: float, minor: float) -> float:
    return quadric.section_power(_SHAPE, case.cutoff, fixed, major, minor)


@kernel
def dissipation(case: Record, e1: float, e2: float, e3: float) -> tuple[float, float]:
    trace = e1 + e2 + e3
    shortfall = max(_ROOT_3 * A * quadric.deviator_length(e1, e2, e3) - trace, 0.0)
    if case.cutoff >= B / A:
        return B / A * (trace + shortfall), shortfall
    e1, e2, e3 = e1 + shortfall / 3, e2 + shortfall / 3, e3 + shortfall / 3
    return case.cutoff * e1 + section_dissipation(case, case.cutoff, e2, e3), shortfall


def constrain(case: Record, stress: ConicStress, outer: bool) -> None:
    stress.cones.second_order(_ROOT_3 * (B * stress.cones.one - A * stress.mean), stress.deviator)
    stress.cut_off(case.cutoff)
