"""The HTML of the report: the values, figures and equations that fill its templates.

Each image is embedded as a data URL, so that the report needs no network.
"""

import base64
import datetime
import io
import re
from collections.abc import Mapping
from dataclasses import dataclass, replace

import sympy as sp
from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup, escape
from matplotlib.figure import Figure
from matplotlib.mathtext import math_to_image

import fcloc
from fcloc.core.case.design import fctd_text
from fcloc.core.checking.verdict import TOLERANCE
from fcloc.core.reading.units import show_quantity
from fcloc.core.results.bracket import FUNCTIONAL, BracketData, notice_for
from fcloc.figures.bracket import bracket_figure
from fcloc.figures.comparisons import scale_figure
from fcloc.figures.panels import has_breaks
from fcloc.figures.sections import needs_plan
from fcloc.figures.sketch import sketch_figure
from fcloc.mechanisms.symbolic.functional import worked_surfaces
from fcloc.mechanisms.symbolic.steps import derive_steps
from fcloc.reporting.code_check import code_check
from fcloc.reporting.inputs import Values, input_rows
from fcloc.solver.functional import find_minimum
from fcloc.text.alerts import code_check_alerts
from fcloc.text.brackets import headline_rows, method_remarks, method_rows
from fcloc.text.formulas import codes_footnotes, codes_rows
from fcloc.text.numbers import bound_text, cell
from fcloc.validation.experiments.code_comparison import CodeComparison


@dataclass(frozen=True)
class Heading:
    """The names at the top of the report. A missing name leaves room to write it by hand."""

    title: str | None
    project: str | None
    author: str | None
    checker: str | None


def render(
    comparison: CodeComparison,
    every_formula: CodeComparison | None,
    heading: Heading,
    typed: Values,
    units: str,
    *,
    chosen: bool,
) -> str:
    """Return the HTML of the report.

    The first page shows the formulas of `comparison`, and `chosen` says whether the user named them. If `every_formula`
    is given, the report has an appendix that lists those formulas. `typed` holds the area and the factors as the user
    gave them.
    """
    bracket, case = comparison.design_bracket or comparison.bracket, comparison.case
    force, bounds = case.loading.force, []
    for bound in filter(None, (bracket.lower, bracket.upper)):
        residuals = bound.residuals if every_formula else _largest_by_kind(bound.residuals)
        bounds.append((bound, bound_text(bound, case, units), residuals))
    fields = bracket_figure(bracket, units, printed=True)
    environment = Environment(loader=PackageLoader("fcloc.reporting", "."), autoescape=True, undefined=StrictUndefined)
    environment.filters |= {"cell": cell, "subscripts": _subscripts}
    return environment.get_template("report.html").render(
        heading=heading,
        version=fcloc.__version__,
        date=datetime.date.today().isoformat(),
        units=units,
        bracket=bracket,
        case=case,
        force=show_quantity(force, "force", units) if force else None,
        chosen=comparison.formulas if chosen else (),
        alerts=code_check_alerts(comparison, units),
        check=code_check(comparison.formulas, force, units, chosen=chosen),
        headline=headline_rows(bracket, units),
        notice=notice_for(case, units),
        fctd_text=fctd_text(case.model.fctd, units),
        warnings=replace(comparison, bracket=bracket).warnings,  # only those of the bracket that is shown
        inputs=input_rows(case, typed, units),
        sketch=_picture(sketch_figure(case, units), "svg"),
        bounds=bounds,
        plate_area=show_quantity(case.loaded_area, "area", units),
        tolerance=TOLERANCE,
        fields=_picture(fields, "png"),
        with_plan=needs_plan(case),
        with_breaks=has_breaks(fields),
        appendix=_appendix(bracket, every_formula, units) if every_formula else None,
    )


def _largest_by_kind(residuals: Mapping[str, float]) -> dict[str, float]:
    """Return the largest residual of each kind. A residual's name is its kind, then its condition in parentheses."""
    largest: dict[str, float] = {}
    for name, residual in residuals.items():
        kind = name.partition(" (")[0]
        largest[kind] = max(largest.get(kind, 0.0), abs(residual))
    return largest


def _subscripts(text: object) -> Markup:
    """Escape the text for HTML, and set the subscripts of symbols such as b_loc."""
    return Markup(re.sub(r"\b([a-zV])_(c,loc|loc|[nt12])\b", r"\1<sub>\2</sub>", str(escape(text))))


def _appendix(bracket: BracketData, comparison: CodeComparison, units: str) -> dict[str, object]:
    """Return what only the full report shows: every method, the derivation of eq. (1), and every formula."""
    worked = _worked_functional(bracket, units)
    steps = derive_steps().steps[:-1] if worked else ()
    has_scale = any(formula.applicable for formula in comparison.formulas)
    warnings = comparison.bracket.warnings if comparison.design_bracket else ()
    return {
        "methods": method_rows(bracket, units),
        "remarks": method_remarks(bracket),
        "worked": worked,
        "steps": [(step, [_equation(*pair) for pair in step.equations]) for step in steps],
        "why_not": bracket.omitted.get(FUNCTIONAL, bracket.stop_reason),
        "scale": _picture(scale_figure(comparison), "svg") if has_scale else None,
        "formulas": comparison.formulas,
        "formula_rows": codes_rows(comparison, units),
        "number_columns": range(1, 6 if bracket.case.loading.force else 5),
        "footnotes": [*codes_footnotes(comparison), *warnings],
    }


def _worked_functional(bracket: BracketData, units: str) -> dict[str, object] | None:
    """Return the terms of eq. (1) at its minimum for this case, or None if eq. (1) does not apply."""
    if bracket.method(FUNCTIONAL) is None:
        return None
    case, best = bracket.case, find_minimum(bracket.case, {}).best
    sizes = (best.length, best.plate_width, best.block_width, case.block.height)
    strengths = (case.concrete.effective_fc, case.concrete.effective_fct)

    surfaces = worked_surfaces(sizes, strengths, best.gamma, best.k, best.k1)
    rows = []
    for name, (area, opening, slip, power) in surfaces.items():
        jumps = f"{opening:.4f}", f"{slip:.4f}"
        rows.append((name, show_quantity(area, "area", units), *jumps, show_quantity(power, "stress", units)))
    named_sizes = zip(("l", "b_loc", "b", "h"), sizes, strict=True)
    given = [f"{name} = {show_quantity(size, 'length', units)}" for name, size in named_sizes]
    given.append(f"m = {show_quantity(strengths[0] - strengths[1], 'stress', units)}")
    return {
        "given": ", ".join(given),
        "minimum": f"γ = {best.gamma:.2f}°, k = {best.k:.4f} and k1 = {cell(best.k1)}, with l along {best.axis}",
        "rows": rows,
        "total": show_quantity(best.stress, "stress", units),
    }


@dataclass(frozen=True)
class _Picture:
    """An image's data URL, and its height in mm at the size for which it was drawn."""

    address: str
    height: float


def _picture(figure: Figure, kind: str) -> _Picture:
    image = io.BytesIO()
    figure.savefig(image, format=kind, dpi=170)
    return _Picture(_data_url(image.getvalue(), kind), 25.4 * figure.get_figheight())


def _equation(left: sp.Expr, right: sp.Expr) -> dict[str, str]:
    image = io.BytesIO()
    latex = f"{sp.latex(left)} = {sp.latex(right)}".replace(r"\frac", r"\dfrac").replace("cloc", "c,loc")
    math_to_image(f"${latex}$", image, format="svg")
    return {"image": _data_url(image.getvalue(), "svg"), "text": f"{left} = {right}"}


def _data_url(data: bytes, kind: str) -> str:
    media_type = "svg+xml" if kind == "svg" else kind
    return f"data:image/{media_type};base64,{base64.b64encode(data).decode()}"
