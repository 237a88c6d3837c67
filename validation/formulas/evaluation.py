"""What a formula gives for a case, with its working."""

from collections.abc import Mapping
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Line:
    """One line of working: a formula in symbols, the same in numbers, and its result."""

    symbols: str
    numbers: str
    result: float
    unit: str = ""

    def __str__(self) -> str:
        return f"{self.symbols} = {self.numbers} = {self.result:.5g} {self.unit}".rstrip()


def line(symbols: str, pattern: str, numbers: tuple[float, ...], result: float, unit: str = "") -> Line:
    return Line(symbols, pattern.format(*(f"{float(f'{number:.5g}'):.10g}" for number in numbers)), result, unit)


@dataclass(frozen=True)
class Area:
    """A distribution area Ac1, as R = Ac1/Ac0."""

    ratio: float
    governed_by: str
    working: tuple[Line, ...]
    notes: tuple[str, ...] = ()
    loaded_share: float = 1.0  # Ac0 over the plate's area


@dataclass(frozen=True)
class Evaluation:
    """`omega` is f_c,loc/fc with no partial or material factor. Stresses are in MPa, on Ac0.

    Outside its range a formula says why in `outside`, and still gives its ω where it has one.
    """

    omega: float | None
    area: Area
    governed_by: str
    design_stress: float | None
    working: tuple[Line, ...]
    notes: tuple[str, ...] = ()
    outside: tuple[str, ...] = ()
    factors: Mapping[str, float] = field(default_factory=dict)

    def stress(self, fc: float) -> float | None:
        """f_c,loc over the whole plate, with no factor."""
        return None if self.omega is None else self.omega * self.area.loaded_share * fc


def capped(value: float, cap: float, area: Area) -> tuple[float, str]:
    """The value within its cap, and what governs. A cap limits a value; it is no failed check."""
    return (cap, f"the cap of {cap:.4g}") if value >= cap else (value, area.governed_by)


def design(omega: float, symbols: str, pattern: str, numbers: tuple[float, ...], strength: float) -> Line:
    """The line that gives the design stress, ω times a design strength."""
    return line(f"design stress = ω·{symbols}", "{}·" + pattern, (omega, *numbers), omega * strength, "MPa")
