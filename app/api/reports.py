"""The calculation report."""

from collections.abc import Callable
from typing import TypedDict, Unpack

from fcloc.api.brackets import Bracket, beside_formulas, bracket, unit_system
from fcloc.core.case import Case
from fcloc.core.errors import InputError
from fcloc.core.results.enclosure import Step
from fcloc.files.documents import Source
from fcloc.files.text import FilePath
from fcloc.files.writing import output_path, replacing
from fcloc.reporting.page import render


class BracketOptions(TypedDict, total=False):
    """The keywords of `fcloc.bracket`."""

    quick: bool
    gap: float | None
    time_limit: float | None
    criterion: str | None
    backend: str
    degree: int | None
    progress: Callable[[Step], None] | None


def report(
    case: Case | Bracket | Source,
    out: FilePath | None = None,
    *,
    title: str | None = None,
    units: str | None = None,
    **options: Unpack[BracketOptions],
) -> str:
    """One self-contained HTML page, which is returned, and saved to `out` if that is given.

    It reports a finished Bracket, or finds a case's with the `options` of `fcloc.bracket`.
    """
    target = None if out is None else output_path(out, "out", (".html", ".htm"))
    if options.get("criterion") == "all" or (options and isinstance(case, Bracket)):
        raise InputError(
            "report: it is of one bracket. Give a finished one with no options, or a case and one criterion."
        )
    result = case if isinstance(case, Bracket) else bracket(case, **options)
    page = render(beside_formulas(result), title, unit_system(result.case, units))
    if target is not None:
        with replacing(target) as draft:
            draft.write_text(page, encoding="utf-8", errors="replace")
    return page
