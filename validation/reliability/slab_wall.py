"""The long-term safety of a slab-wall joint's two struts, after Kudzys (1996)."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property

from fcloc.core.errors import InputError
from fcloc.core.reading.document import Document
from fcloc.core.reading.keys import choose, read_keys
from fcloc.validation.reliability.inputs import DECLINE_KEYS, life_cautions, read_bounded, read_life, read_variable
from fcloc.validation.reliability.joint_chain import Quantity, propagate
from fcloc.validation.reliability.probability import Member, Reliability, Variable, both_ways, curve
from fcloc.validation.reliability.slips import GivenVariable, scatter_slips, size_slips

_FIXED = {
    "l1": "length",
    "l2": "length",
    "a": "length",
    "b": "length",
    "width": "length",
    "beta_m": "ratio",
    "beta_q": "ratio",
}
# The kind of each random input, and the paper's standard deviation where it gives one.
_RANDOM: dict[str, tuple[str, float | None]] = {
    "hs": ("length", 10.0),
    "hw": ("length", 10.0),
    "cover": ("length", 5.0),
    "precast": ("length", 5.0),
    "p1": ("line load", None),
    "p2": ("line load", None),
    "Ng3": ("force", None),
    "Ng4": ("force", None),
    "H": ("force", None),
    "fc": ("stress", None),
}
# In mm, kN, kN/m and MPa. The width may be a strip's, so the loads get much room.
_PLAUSIBLE = {
    **dict.fromkeys(("l1", "l2"), (1000, 30_000)),
    **dict.fromkeys(("a", "b"), (300, 10_000)),
    **dict.fromkeys(("hs", "hw"), (70, 2000)),
    **dict.fromkeys(("p1", "p2"), (0.1, 500)),
    **dict.fromkeys(("Ng3", "Ng4"), (5, 40_000)),
    "width": (120, 30_000),
    "cover": (10, 150),
    "precast": (25, 500),
    "H": (0.05, 900),
    "fc": (10, 200),
}
_TO_KN_AND_M = {"length": 1e-3, "stress": 1e3}
VARIANCES = {"paper": "paper_variance", "dependent": "variance"}
NOTES = (
    "The paper's variances take a moment and a shear from one load as independent, which can be unsafe. "
    "The dependent ones govern here. Both are of first order.",
    "Eqs. 17 to 21 add the member's shear, where usual joint statics subtract it. The paper is followed.",
    "The paper has no rule for its two struts, so each is given, and the worse. Within a strut, R, Fg and Fl "
    "are taken as independent.",
)


@dataclass(frozen=True)
class JointSafety:
    quantities: Mapping[str, Quantity]
    remaining: tuple[float, ...]
    warnings: tuple[str, ...] = ()

    def member(self, strut: int, variances: str) -> Member:
        parts = (self.quantities[f"{stem}{strut}"] for stem in ("R", "Fg", "Fl"))
        resistance, permanent, episodic = (Variable(q.mean, getattr(q, VARIANCES[variances]) ** 0.5) for q in parts)
        return Member(resistance, permanent, episodic, self.remaining)

    @cached_property
    def struts(self) -> dict[int, dict[str, Reliability]]:
        """For each strut and each kind of variance, the failure probability and β both ways."""
        return {strut: {kind: both_ways(self.member(strut, kind)) for kind in VARIANCES} for strut in (1, 2)}

    @property
    def worse_strut(self) -> int:
        return max(self.struts, key=lambda strut: self.struts[strut]["dependent"]["failure_probability"]["exact"])

    def to_dict(self) -> Document:
        return {
            "format": 1,
            "years": len(self.remaining),
            "quantities": [dict(vars(quantity)) for quantity in self.quantities.values()],
            "struts": [{"strut": strut, **results} for strut, results in self.struts.items()],
            "worse_strut": self.worse_strut,
            **self.struts[self.worse_strut]["dependent"],
            "curve": curve(self.member(self.worse_strut, "dependent")),
            "notes": list(NOTES),
            "warnings": list(self.warnings),
        }


def assess_joint(document: Mapping[str, object]) -> JointSafety:
    table = read_keys(document, ("years", "floor", *_FIXED, *_RANDOM, "resistance"))
    floor = str(table.get("floor", "cast-in-place")).lower().replace("situ", "place")
    composite = choose(floor, ("cast-in-place", "composite"), "floor") == "composite"
    if "precast" in table and not composite:
        raise InputError('precast: only a composite floor has it. Remove it, or set floor = "composite".')
    decline = read_keys(table.get("resistance", {}), DECLINE_KEYS, "resistance")
    remaining = read_life(table.get("years"), decline)
    entries = [
        GivenVariable(key, kind, table.get(key), Variable(read_bounded(table.get(key), kind, key), 0))
        for key, kind in _FIXED.items()
    ]
    for key, (kind, deviation) in _RANDOM.items():
        if key != "precast" or composite:
            or_zero = key in ("p1", "p2", "Ng3", "Ng4")
            given = read_variable(table.get(key), kind, key, deviation=deviation, or_zero=or_zero)
            entries.append(GivenVariable(key, kind, table[key], given))
    inputs, slips = {entry.field: _in_kn_and_m(entry) for entry in entries}, tuple(_slips(entries))
    for key in ("Ng3", "Ng4"):
        if inputs[key].mean == 0:
            raise InputError(
                f"{key}: a wall with no axial force has no lever arm (eq. 26 divides by it). Give its compression."
            )
    try:
        _require_lever_arms(inputs, propagate(inputs, composite, until="z4"))
    except InputError as error:  # a slip of units is then the likely cause
        raise InputError(" ".join([str(error), *slips])) from None
    return JointSafety(propagate(inputs, composite), remaining, (*slips, *life_cautions(remaining, decline)))


def _in_kn_and_m(entry: GivenVariable) -> Variable:
    factor = _TO_KN_AND_M.get(entry.kind, 1)
    return Variable(entry.variable.mean * factor, entry.variable.deviation * factor)


def _slips(entries: list[GivenVariable]) -> Iterator[str]:
    for entry in entries:
        mean = entry.variable.mean
        if entry.kind != "ratio":
            yield from size_slips(entry, _PLAUSIBLE[entry.field])
            yield from scatter_slips(entry)
        elif mean > 1:
            yield f"{entry.field} = {mean:g} multiplies the load. If it is the divisor, give {1 / mean:.4g}."


def _require_lever_arms(inputs: Mapping[str, Variable], found: Mapping[str, Quantity]) -> None:
    if min(found["z1"].mean, found["z2"].mean) <= 0:
        raise InputError("hs: the slab has no lever arm left inside its covers. Make it deeper, or the cover less.")
    room = inputs["hw"].mean - inputs["cover"].mean
    if room <= inputs["cover"].mean:
        raise InputError("hw: the wall has no lever arm left inside its covers. Make it thicker, or the cover less.")
    for wall in (3, 4):
        arm = found[f"z{wall}"].mean
        if not 0 < arm <= room:
            raise InputError(
                f"Ng{wall}: the lever arm z{wall} = {1000 * arm:.4g} mm lies outside the wall, so the method does not "
                f"hold. It must be from 0 to {1000 * room:.4g} mm: that needs more axial force, a thicker wall or "
                "less moment."
            )
