"""The maximum of a function of one variable that rises and then falls."""

from collections.abc import Callable
from typing import TypeVar

from fcloc.core.kernels.compiled import kernel

Data = TypeVar("Data")


@kernel
def golden_maximum(
    function: Callable[[float, Data], float], data: Data, low: float, high: float
) -> tuple[float, float]:
    """The place and the value of the maximum of function(x, data) inside (low, high)."""
    share = 0.3819660112501051
    best, best_value = low, -1e300
    trial = low + share * (high - low)
    for _ in range(58):
        value = function(trial, data)
        if value > best_value:
            best, trial, best_value = trial, best, value
        if trial < best:
            low = trial
        else:
            high = trial
        trial = best + share * (high - best if high - best > best - low else low - best)
    return best, best_value
