"""What a closed form returns for an array of cases."""

from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from typing import TYPE_CHECKING, TypeVar

from fcloc.core.arrays import Array
from fcloc.core.checking.verdict import Checks

if TYPE_CHECKING:
    from _typeshed import DataclassInstance

Evidence = TypeVar("Evidence", bound="DataclassInstance")


@dataclass(frozen=True)
class Finding:
    """One method on the cases numbered in `index`. Values are f_c,loc over the effective fc, or NaN."""

    name: str
    kind: str
    index: Array
    values: Array
    parameters: Mapping[str, Array]  # lengths in the record's unit, under names that end in "_mm"
    checks: Checks | None = None
    evidence: "DataclassInstance | None" = None


def take(evidence: Evidence, index: int) -> Evidence:
    """The evidence of one case, still as an array of length one. Topology is shared by all cases."""
    own = (field.name for field in fields(evidence) if not field.metadata.get("shared"))
    return replace(evidence, **{name: getattr(evidence, name)[index : index + 1].copy() for name in own})
