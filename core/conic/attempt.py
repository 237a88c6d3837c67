"""One side's work on one mesh."""

from dataclasses import dataclass
from typing import Generic, TypeVar

from fcloc.core.arrays import Array
from fcloc.core.checking.verdict import Verdict
from fcloc.core.conic.program import Status

Evidence = TypeVar("Evidence", covariant=True)


@dataclass(frozen=True)
class Attempt(Generic[Evidence]):
    """The evidence is a bound only if the verdict has a value. Otherwise it can still guide the refinement."""

    status: Status  # the back end's
    evidence: Evidence
    verdict: Verdict
    errors: Array  # (cell,), in no unit: this side's own guess at where finer cells would gain
    vertex_values: Array  # (cell, vertex, component) of the stress or the velocity
    iterations: int
    seconds: dict[str, float]
    fell_back: bool = False  # our own method stalled, so Clarabel ran too
