"""Bare numbers of safety and joint files that were probably meant in another unit. They keep their meaning."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from fcloc.core.reading.keys import read_keys
from fcloc.core.reading.units import UNITS, unit_advice, units_that_fit, written_unit
from fcloc.validation.reliability.inputs import SCATTER_KEYS
from fcloc.validation.reliability.probability import Variable

_OTHER_UNITS = {
    "length": ("m", "cm", "in", "ft"),
    "force": ("N", "MN", "lbf"),
    "stress": ("psi", "ksi", "kgf/cm2", "kPa", "Pa"),
    "line load": ("N/m",),
}
_PLAUSIBLE_COV = (1e-3, 2.0)
_PLAUSIBLE_RESISTANCE = (10.0, 1e5)  # kN
# A load over the resistance.
_PLAUSIBLE_LOAD = (1e-3, 10.0)


@dataclass(frozen=True)
class GivenVariable:
    """A quantity as it was written, and as it was read, in base units."""

    field: str
    kind: str
    written: object
    variable: Variable

    @property
    def keys(self) -> Mapping[str, object]:
        if isinstance(self.written, Mapping):
            return read_keys(self.written, SCATTER_KEYS, self.field)
        return {"mean": self.written}


def size_slips(entry: GivenVariable, plausible: tuple[float, float], beside: str = "") -> Iterator[str]:
    """For a bare mean outside the range."""
    mean, (low, high) = entry.variable.mean, plausible
    if mean and not low <= mean <= high and not written_unit(entry.keys["mean"]):
        sizes = UNITS[entry.kind]
        units = units_that_fit(mean, entry.kind, plausible, _OTHER_UNITS[entry.kind])
        if entry.kind == "stress":
            units.sort(key=lambda unit: abs(math.log(mean * sizes[unit] / math.sqrt(low * high))))
        yield (
            f"{entry.field} = {mean:g} is read as {next(iter(sizes))}, which is very "
            f"{'small' if mean < low else 'large'}{beside}. {unit_advice(mean, units[:2])}"
        )


def scatter_slips(entry: GivenVariable) -> Iterator[str]:
    """A bare sd or variance does not take the unit of its mean."""
    cov, unit = entry.variable.cov, next(iter(UNITS[entry.kind]))
    for key in entry.keys.keys() & {"sd", "variance"}:
        if cov and not _PLAUSIBLE_COV[0] <= cov <= _PLAUSIBLE_COV[1] and not written_unit(entry.keys[key]):
            read_as = "a plain number" if entry.kind == "ratio" else unit if key == "sd" else f"({unit})²"
            own = written_unit(entry.keys["mean"])
            mend = (
                f"If it is in {own} like the mean, give sd with that unit"
                if own not in ("", unit)
                else "Check its unit"
            )
            yield (
                f"{entry.field}.{key} is read as {read_as}, which gives a coefficient of variation of {cov:.2g}. "
                f"{mend}; a share of the mean is given as cov."
            )


def force_slips(resistance: GivenVariable | float, *loads: GivenVariable) -> Iterator[str]:
    """`resistance` is the one that was given, or else the mean in kN that a case yields."""
    mean = resistance.variable.mean if isinstance(resistance, GivenVariable) else resistance
    plausible, beside = (_PLAUSIBLE_LOAD[0] * mean, _PLAUSIBLE_LOAD[1] * mean), f" beside a resistance of {mean:.4g} kN"
    if isinstance(resistance, GivenVariable):
        yield from scatter_slips(resistance)
        if slips := list(size_slips(resistance, _PLAUSIBLE_RESISTANCE, " for a concrete member")):
            yield from slips
            plausible, beside = (1.0, _PLAUSIBLE_RESISTANCE[1]), ""
    for load in loads:
        yield from size_slips(load, plausible, beside)
        yield from scatter_slips(load)
