"""One side's work on one mesh."""

from dataclasses import dataclass
from typing import Any

from fcloc.core.arrays import Array
from fcloc.core.results import Verdict


@dataclass(frozen=True)
class Attempt:
    """The evidence is a bound only if the verdict has a value. Otherwise it can still guide the refinement."""

    status: str  # the back end's
    evidence: Any
    verdict: Verdict
    errors: Array  # by cell, in no unit: this side's own guess at where finer cells would gain
    iterations: int
    seconds: dict[str, float]
    fell_back: bool = False  # our own method stalled, so Clarabel ran too
