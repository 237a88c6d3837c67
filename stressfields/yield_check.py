"""How near a field's stresses come to yield, by the criterion's plain gauge."""

from typing import Any

import numpy as np

from fcloc.core.arrays import Array, Record
from fcloc.core.criteria.table import gauge
from fcloc.core.findings import MARGIN, NO_TENSION_MARGIN, STRAY_TENSION, TOLERANCE
from fcloc.core.kernels.compiled import Compiled, CompiledForMany, kernel

_LEAST_TENSION = 1e-5
_FEW_POINTS = 8


def lacks_tension(case: Record) -> bool:
    """Whether zero stress lies all but on the criterion's surface, so that scaling down repairs nothing."""
    with np.errstate(divide="ignore"):
        return bool(gauge(case, _LEAST_TENSION, 0.0, 0.0) > 1)


@kernel
def _largest_gauges(cases: Array, ascending: Array, found: Array) -> None:
    for n in range(len(cases)):
        for point in range(ascending.shape[1]):
            s3, s2, s1 = ascending[n, point, 0], ascending[n, point, 1], ascending[n, point, 2]
            for row, shift in enumerate((0.0, STRAY_TENSION)):
                factor = gauge(cases[n], s1 - shift, s2 - shift, s3 - shift)
                found[row, n] = max(found[row, n], factor if factor >= 0 else np.inf)


_gauges_of_regions, _gauges_of_meshes = CompiledForMany(_largest_gauges), Compiled(_largest_gauges)


def utilisation(cases: Array, stress: Array) -> Array:
    """For tensors shaped (case, point, 3, 3): the largest gauge, and the same with a stray tension forgiven."""
    finite: Any = np.isfinite(stress).all(axis=(1, 2, 3))
    found = np.zeros((2, len(cases)))
    gauges = _gauges_of_regions if stress.shape[1] <= _FEW_POINTS else _gauges_of_meshes
    gauges(cases, np.linalg.eigvalsh(np.where(finite[:, None, None, None], stress, 0.0)), found)
    return np.where(finite, found, np.inf)


def yield_residual(cases: Array, stress: Array) -> tuple[Array, Array]:
    """The excess over yield, and the factor that rounds the load down to cover what was tolerated."""
    strict, lenient = utilisation(cases, stress)
    stray = strict > 1 + TOLERANCE
    return np.maximum(np.minimum(strict, lenient) - 1, 0), 1 - np.where(stray, NO_TENSION_MARGIN, MARGIN)


def scale_into_yield(cases: Array, stress: Array) -> Array:
    """The factor, at most 1, that brings each field inside the criterion; 0 where none does."""
    strict, lenient = utilisation(cases, stress)
    return 1 / np.maximum(np.minimum(strict, lenient * (1 + NO_TENSION_MARGIN)), 1)
