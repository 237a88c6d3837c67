"""Kuznietsova and Dovzhenko's functional."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING

from fcloc.api.brackets import unit_system
from fcloc.core.case import Case
from fcloc.files.documents import Source, load_case
from fcloc.files.text import FilePath
from fcloc.solver import functional as solver
from fcloc.text.brackets import functional_text
from fcloc.text.numbers import printable

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from fcloc.mechanisms.symbolic.steps import Derivation


@dataclass(frozen=True)
class Functional(solver.FunctionalMinimum):
    def summary(self, units: str | None = None) -> str:
        return functional_text(self, unit_system(self.case, units))

    def __str__(self) -> str:
        return printable("\n".join([self.summary(), *(f"Warning: {warning}" for warning in self.warnings)]))

    def plot(self, path: FilePath | None = None) -> "Figure":
        from fcloc.figures.canvas import saved
        from fcloc.figures.surface import surface_figure

        return saved(surface_figure(self), path)


def functional(case: Case | Source, hold: Mapping[str, float] | None = None) -> Functional:
    """Minimise eq. (1) over gamma (degrees), k and k1, but for those in `hold`. The result is an estimate."""
    return Functional(**vars(solver.find_minimum(load_case(case), hold or {})))


def derive() -> "Derivation":
    """Derive eq. (1) with sympy. The result has `text()`, `latex()` and the expression `functional`."""
    from fcloc.mechanisms.symbolic.steps import derivation

    return derivation()
