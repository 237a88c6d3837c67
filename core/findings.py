"""What closed forms and their checkers return for an array of cases."""

from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from typing import Any, TypeVar

import numpy as np

from fcloc.core.arrays import Array
from fcloc.core.results import Verdict

# A checker passes residuals up to TOLERANCE, as shares of the load. It moves the value outwards by MARGIN,
# which covers them for velocities and pressures up to 100 times the plate's.
TOLERANCE = 1e-9
MARGIN = 1e-7
# Without tensile strength the load can grow as the root of a stray tension, so the tension is held tighter,
# and a field that has any pays a wider margin.
STRAY_TENSION = 1e-11
NO_TENSION_MARGIN = 1e-4

Evidence = TypeVar("Evidence")


@dataclass(frozen=True)
class Checks:
    """A checker's work on an array of cases: the values it computed, and a residual for each condition."""

    values: Array
    residuals: Mapping[str, Array]

    @property
    def bounds(self) -> Array:
        """The values, with NaN wherever a condition fails."""
        passed = np.all([residual <= TOLERANCE for residual in self.residuals.values()], axis=0)
        return np.where(passed & np.isfinite(self.values) & (self.values > 0), self.values, np.nan)

    def verdict(self, index: int) -> Verdict:
        return judge(self.values[index], {name: values[index] for name, values in self.residuals.items()})


def judge(value: float, residuals: Mapping[str, Any]) -> Verdict:
    """The verdict on one field or mechanism. NaN fails every test."""
    plain = {name: float(residual) for name, residual in residuals.items()}
    for name, residual in plain.items():
        if not residual <= TOLERANCE:
            return Verdict(None, plain, f"it fails on {name}, by {residual:.2g} against {TOLERANCE:g} allowed")
    if not 0 < value < np.inf:
        return Verdict(None, plain, "it gives no positive, finite load")
    return Verdict(float(value), plain)


@dataclass(frozen=True)
class Finding:
    """One method on the cases numbered in `index`. Values are f_c,loc over the effective fc, or NaN."""

    name: str
    kind: str
    index: Array
    values: Array
    parameters: Mapping[str, Array]  # lengths in the record's unit, under names that end in "_mm"
    checks: Checks | None = None
    evidence: Any = None


def take(evidence: Evidence, index: int) -> Evidence:
    """The evidence of one case, still as an array of length one. Topology is shared by all cases."""
    parts: Any = evidence
    own = (field.name for field in fields(parts) if not field.metadata.get("shared"))
    return replace(parts, **{name: getattr(parts, name)[index : index + 1].copy() for name in own})
