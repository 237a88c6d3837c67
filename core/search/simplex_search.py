"""Nelder and Mead's search, for the few unknowns of a closed form. It copes with kinks and with walls."""

from collections.abc import Callable
from typing import TypeVar

import numpy as np

from fcloc.core.arrays import Array
from fcloc.core.kernels.compiled import allocating_kernel, kernel

Data = TypeVar("Data")
_REFLECT, _EXPAND, _CONTRACT, _FILL = range(4)


@kernel
def _move(points: Array, free: Array, worst: int, share: float, trial: Array) -> None:
    """Go from the centre of the other points towards the worst one, by `share` of the way."""
    count = len(free)
    for axis in free:
        total = -points[worst, axis]
        for index in range(count + 1):
            total += points[index, axis]
        centre = total / count
        trial[axis] = centre + share * (points[worst, axis] - centre)


@kernel
def _ranks(values: Array) -> tuple[int, int, int]:
    """The best, the second worst and the worst."""
    best = worst = 0
    for index in range(len(values)):
        if values[index] < values[best]:
            best = index
        if values[index] >= values[worst]:
            worst = index
    second = best
    for index in range(len(values)):
        if index != worst and values[index] > values[second]:
            second = index
    return best, second, worst


@kernel
def _copy(source: Array, target: Array) -> None:
    for axis in range(len(source)):
        target[axis] = source[axis]


@allocating_kernel
def simplex_search(
    objective: Callable[[int, Array, Data], float],
    variant: int,
    data: Data,
    x: Array,
    free: Array,
    tolerance: float,
    restarts: int,
) -> float:
    """Minimise objective(variant, x, data) over the entries `free` of `x`, in place.

    A simplex can collapse on a kink, so the search starts anew while that still gains. It is written as a
    state machine with one call of the objective, because each call is compiled in full.
    """
    count = len(free)
    points, values = np.empty((count + 1, len(x))), np.empty(count + 1)
    trial, reflected = x.copy(), x.copy()
    lowest, step = np.inf, 0.25
    for _ in range(restarts + 1):
        for index in range(count + 1):
            _copy(x, points[index])
            if index:
                points[index, free[index - 1]] += step
        _copy(x, trial)
        stage, filled, best, second, worst, reflected_value = _FILL, 0, 0, 0, 0, 0.0
        for _ in range(200 * count + 1):
            value = objective(variant, trial, data)
            if stage == _FILL:
                values[filled] = value
                filled += 1
            elif stage == _REFLECT and not values[best] <= value < values[second]:
                _copy(trial, reflected)
                reflected_value = value
                stage = _EXPAND if value < values[best] else _CONTRACT
                share = -2.0 if stage == _EXPAND else -0.5 if value < values[worst] else 0.5
                _move(points, free, worst, share, trial)
                continue
            elif stage == _CONTRACT and not value < min(reflected_value, values[worst]):
                _copy(points[best], reflected)
                for index in range(count + 1):
                    for axis in free:
                        points[index, axis] = 0.5 * (points[index, axis] + reflected[axis])
                values[:] = np.inf
                stage, filled = _FILL, 0
            else:
                keep_reflected = stage == _EXPAND and reflected_value <= value
                _copy(reflected if keep_reflected else trial, points[worst])
                values[worst] = reflected_value if keep_reflected else value
            if filled <= count:
                _copy(points[filled], trial)
                continue
            best, second, worst = _ranks(values)
            if not values[worst] - values[best] > tolerance * abs(values[best]):
                break
            stage = _REFLECT
            _move(points, free, worst, -1.0, trial)
        best = _ranks(values)[0]
        gain = lowest - values[best]
        if gain > 0:
            lowest = values[best]
            _copy(points[best], x)
        if not gain > 30 * tolerance * abs(lowest):
            break
        step = -0.5 * step if abs(step) > 0.02 else -step
    return lowest
