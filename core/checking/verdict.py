"""The result of a check, and the one rule that turns residuals into a bound or a refusal.

The section "Checkers" of docs/theory.md explains the tolerances and the error allowance.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from fcloc.core.arrays import Array
from fcloc.core.choices import Side

# The largest accepted value of any one residual: a stress over fc, or a share of the plate's force or power.
TOLERANCE = 1e-9
# The smallest and the largest share by which a lower bound is reduced or an upper bound is increased. A stress field
# or a mechanism whose error allowance is larger is refused.
MARGIN, LARGEST_MARGIN = 1e-7, 1e-3
# Without tensile strength the load can grow as the square root of a residual stress. So the tolerance on tension
# is tighter, and a field that has any residual tension gets a wider margin.
TENSION_TOLERANCE, NO_TENSION_MARGIN = 1e-11, 1e-4
# A point counts as lying on a plane within this share of the block's largest size. The distance that is
# accepted in this way enters the error allowance.
POSITION_TOLERANCE = 1e-11
# The error of a few dozen operations on floats, as a share of their operands.
ROUNDING = 2.0**-48
# The problem's lengths and loads are rounded to 43 bits. This is the error of a difference of a few of them.
PROBLEM_ROUNDING = 2.0**-41
# These error estimates fail near underflow and overflow, so magnitudes must stay between these.
TINY, HUGE = 1e-50, 1e50
# The amplification factor of a case whose ratio of sizes and whose steel are both moderate.
_LEAST_AMPLIFICATION = 100.0


def amplification_factor(largest_size: Array | float, smallest_size: Array | float, steel: Array | float) -> Array:
    """Return the factor from a relative residual to the relative error that it is assumed to cause in the load.

    It depends only on the case. `steel` is ρ fy over fc.
    """
    return np.maximum(np.maximum(largest_size / smallest_size, steel), _LEAST_AMPLIFICATION)


@dataclass(frozen=True)
class Verdict:
    """The result of checking one stress field or mechanism.

    `value` is the bound on f_c,loc over the effective fc. It has already been moved to the safe side by the share
    `margin`. If the check fails, `value` is None and `reason` says why.
    """

    value: float | None
    residuals: Mapping[str, float] = field(default_factory=dict)
    reason: str = ""
    margin: float = MARGIN

    def times(self, factor: float) -> "Verdict":
        """Return the verdict with its value multiplied by a factor. The margin covers the rounding of that."""
        return self if self.value is None else replace(self, value=self.value * factor)


@dataclass(frozen=True)
class Checks:
    """The loads and residuals that a checker computed for many cases. Each array has one entry per case.

    `allowances` is the error that residuals, position errors and rounding together could cause, as a share of the load.
    """

    side: Side
    loads: Array
    residuals: Mapping[str, Array]
    allowances: Array

    @property
    def margins(self) -> Array:
        return np.maximum(self.allowances, MARGIN)

    @property
    def bounds(self) -> Array:
        """The loads moved to the safe side, with NaN wherever a condition fails. A NaN input fails every condition."""
        passed = np.all([np.abs(residual) <= TOLERANCE for residual in self.residuals.values()], axis=0)
        passed &= (self.margins <= LARGEST_MARGIN) & (self.loads > 0) & (self.loads < np.inf)
        outwards = 1 - self.margins if self.side is Side.LOWER else 1 + self.margins
        return np.asarray(np.where(passed, self.loads, np.nan) * outwards)

    def verdict(self, index: int = 0) -> Verdict:
        """Return the verdict for one case. A refusal names the first condition that fails."""
        residuals = {name: abs(float(values[index])) for name, values in self.residuals.items()}
        bound, margin = float(self.bounds[index]), float(self.margins[index])
        if bound > 0:
            return Verdict(bound, residuals, margin=margin)
        reasons = [
            f"it fails on {name}, by {residual:.2g} against {TOLERANCE:g} allowed"
            for name, residual in residuals.items()
            if not residual <= TOLERANCE
        ]
        if not 0 < self.loads[index] < np.inf:
            reasons.append("it gives no positive, finite load")
        reasons.append(f"its magnitudes are so large that numerical errors could be worth {margin:.2g} of its load")
        return Verdict(None, residuals, reasons[0])
