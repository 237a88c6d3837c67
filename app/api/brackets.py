"""Brackets and their certificates."""

import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

from fcloc.core import results
from fcloc.core.case import CRITERION_NAMES, Case
from fcloc.core.errors import CheckError, InputError
from fcloc.core.keys import choose
from fcloc.files.documents import Source, load_case
from fcloc.files.text import FilePath
from fcloc.solver.bracketing import find_bracket
from fcloc.solver.settings import read_settings
from fcloc.text.brackets import bracket_text, headline_rows
from fcloc.text.numbers import html_table

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from fcloc.solver.verification import Verification


def unit_system(case: Case, units: str | None) -> str:
    return case.units if units is None else choose(units, ("si", "us"), "units")


@dataclass(frozen=True, repr=False)
class Bracket(results.Bracket):
    """A checked lower and upper bound on f_c,loc. Attributes are in MPa and kN."""

    def summary(self, units: str | None = None) -> str:
        """The text that the command prints, in "si" or "us" units; by default in those of the case."""
        return bracket_text(self, unit_system(self.case, units))

    def plot(self, path: FilePath | None = None, units: str | None = None) -> "Figure":
        """The stress field and the mechanism to scale. It is also saved, if a path is given."""
        from fcloc.figures.canvas import saved
        from fcloc.figures.fields import bracket_figure

        return saved(bracket_figure(self, unit_system(self.case, units)), path)

    def save_certificate(self, path: FilePath) -> None:
        from fcloc.files.certificate import write_certificate

        write_certificate(self, path)

    def save_vtk(self, path: FilePath) -> None:
        from fcloc.files.vtk import write_vtk

        write_vtk(self, path)

    def __str__(self) -> str:
        return "\n".join([self.summary(), *(f"Warning: {warning}" for warning in self.warnings)])

    def __repr__(self) -> str:
        lower, upper = self.ends
        return f"<Bracket: {lower!r} to {upper!r} MPa, {self.stop_reason}>"

    def _repr_html_(self) -> str:
        from html import escape

        rows = [(self.case.model.criterion, "f_c,loc", "", "load", ""), *headline_rows(self, self.case.units)]
        return html_table(rows) + "".join(f"<p>{escape(text)}</p>" for text in (*self.warnings, results.DISCLAIMER))


def bracket(
    case: Case | Source,
    *,
    quick: bool = False,
    gap: float | None = None,
    time_limit: float | None = None,
    criterion: str | None = None,
    backend: str = "auto",
    degree: int | None = None,
    progress: Callable[[results.Step], None] | None = None,
) -> Any:
    """Bound f_c,loc from both sides, and return a Bracket.

    It is refined until `gap` percent (1, in 3D 5) or `time_limit` seconds (60), unless `quick`. After Ctrl-C
    it returns the best bracket so far. With criterion="all" it returns a dict with a Bracket for each
    criterion that applies, and they share the time.
    """
    case, settings = load_case(case), read_settings(gap, time_limit, backend, degree)
    criterion = choose(criterion or case.model.criterion, (*CRITERION_NAMES, "all"), "criterion")
    if criterion != "all":
        case = case.replace({"model.criterion": criterion})
        return Bracket(**vars(find_bracket(case, settings, quick=quick, progress=progress)))
    cases, deadline, found = _under_each_criterion(case), time.monotonic() + settings.time_limit, {}
    for number, own in enumerate(cases):
        share = replace(settings, time_limit=(deadline - time.monotonic()) / (len(cases) - number))
        result = found[own.model.criterion] = Bracket(**vars(find_bracket(own, share, quick=quick, progress=progress)))
        quick = quick or result.stop_reason == "interrupted"
    return found


def _under_each_criterion(case: Case) -> list[Case]:
    cases = []
    for name in CRITERION_NAMES:
        try:
            cases.append(case.replace({"model.criterion": name}))
        except InputError:  # the criterion does not apply
            continue
    return cases


def verify(certificate: FilePath) -> "Verification":
    """Recheck a certificate with the checkers alone. The result has `valid`, `reasons` and `bounds`."""
    from fcloc.files.certificate import read_certificate
    from fcloc.solver.verification import Verification, verify_arrays

    try:
        return verify_arrays(read_certificate(certificate))
    except CheckError as error:
        return Verification((str(error),))
