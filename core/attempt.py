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
    work: Array  # by cell, in the side's own mechanism
    iterations: int
    seconds: dict[str, float]
    fell_back: bool = False  # our own method stalled, so Clarabel ran too
