"""What a closed form returns for an array of cases."""

from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from typing import Any, TypeVar

from fcloc.core.arrays import Array
from fcloc.core.checking.verdict import Checks

Evidence = TypeVar("Evidence")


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
