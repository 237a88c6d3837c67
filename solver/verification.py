"""Rechecks a certificate's arrays against the bounds that it claims."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from fcloc.core.arrays import Array
from fcloc.core.case import Case
from fcloc.core.results import DISCLAIMER, Method
from fcloc.core.scaled import scale_cases
from fcloc.solver.evidence import recheck

# Another machine's rounding moves a recomputed load by far less; the checkers' margin covers this.
_AGREEMENT = 2e-8
_EVIDENCE = {"lower": "the stress field", "upper": "the mechanism"}


@dataclass(frozen=True)
class Verification:
    """The bounds are those recomputed, and are given only if the whole certificate holds."""

    reasons: tuple[str, ...]
    case: Case | None = None
    bounds: Mapping[str, Method] = field(default_factory=dict)
    efforts: Mapping[str, str] = field(default_factory=dict)  # of each side: "quick" or "refined"

    @property
    def valid(self) -> bool:
        return not self.reasons

    def __bool__(self) -> bool:
        return self.valid

    def to_dict(self) -> dict[str, Any]:
        sides = {
            side: {"stress": bound.stress, "load": bound.load, "method": bound.name, "residuals": dict(bound.residuals)}
            for side, bound in self.bounds.items()
        }
        head = {
            "format": 1,
            "valid": self.valid,
            "reasons": list(self.reasons),
            "case": self.case and self.case.to_dict(),
            "criterion": self.case and self.case.model.criterion,
            "bounds": ("refined" if "refined" in self.efforts.values() else "quick") if self.valid else None,
        }
        return head | {"lower": None, "upper": None} | sides | {"notice": DISCLAIMER}


def verify_arrays(arrays: Mapping[str, Array]) -> Verification:
    try:
        case = Case.from_dict(json.loads(str(arrays["case"])))
    except (ValueError, RecursionError) as error:
        return Verification((f"its case is not valid ({error})",))
    records, (frame,) = scale_cases([case])
    reasons, bounds, efforts = [], {}, {}
    for side, evidence in _EVIDENCE.items():
        own = {name.removeprefix(f"{side}_"): array for name, array in arrays.items() if name.startswith(f"{side}_")}
        if side == "upper" and not own:
            continue
        verdict = recheck(records, side, own)
        if verdict.value is None:
            reasons.append(f"{evidence} is refused: {verdict.reason}")
            continue
        efforts[side] = "refined" if str(own["kind"]).startswith("mesh") else "quick"
        stress = verdict.value * frame.stress
        bounds[side] = Method(
            str(own.get("method", ""))[:80], side, stress, case.load(stress), {}, "", verdict.residuals
        )
        for name, unit, found in (("stress", "MPa", stress), ("load", "kN", case.load(stress))):
            claim = own.get(name)
            if claim is None or claim.shape or claim.dtype.kind != "f":
                reasons.append(f"the {side} bound's {name} is missing")
            elif not abs(claim - found) <= _AGREEMENT * found:
                reasons.append(
                    f"the {side} bound claims a {name} of {claim:.9g} {unit}, but {evidence} gives {found:.9g} {unit}"
                )
    if len(bounds) == 2 and bounds["lower"].stress > bounds["upper"].stress:
        reasons.append("the lower bound lies above the upper one")
    return Verification(tuple(reasons), case, {} if reasons else bounds, efforts)
