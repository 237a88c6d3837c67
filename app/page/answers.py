"""Results as the JSON that the page displays. Numbers are rounded here, in the same way as in the commands' text."""

import base64
import io
from dataclasses import replace
from functools import cache

import fcloc
from fcloc.api.brackets import bracket_so_far
from fcloc.core.reading.document import Document
from fcloc.core.reading.units import in_system
from fcloc.core.results.bracket import Step, notice_for
from fcloc.figures.sketch import sketch_figure
from fcloc.results import Codes
from fcloc.text.alerts import code_check_alerts
from fcloc.text.brackets import headline_rows
from fcloc.text.formulas import codes_footnotes, codes_rows

_SCALE_NOTE = "Each dot is a formula's strength with no partial factor. Numbers in parentheses are unfactored."


def preview(case: fcloc.Case) -> Document:
    """Return what the page updates while the user types: the sketch, the quick bracket and the formulas."""
    image, description = io.BytesIO(), case.describe()
    sketch_figure(case, case.units).savefig(image, format="svg", bbox_inches="tight", pad_inches=0.02)
    return {
        "sketch": f"data:image/svg+xml;base64,{base64.b64encode(image.getvalue()).decode()}",
        "description": "; ".join(f"{name}: {text}" for name, text in description.items()),
        "model": description["model"],
        "answer": answer(fcloc.codes(case)),
        "command": "fcloc codes case.toml",
    }


def answer(result: Codes) -> Document:
    """Return the bracket and the formulas for display.

    The page draws each bracket as a band and each formula as a mark, on one scale of stress in `unit`. The formulas are
    compared with the last band.
    """
    case = result.case
    factor, unit = in_system(1.0, "stress", case.units)
    brackets = {"Bracket": result.bracket}
    if result.design_bracket:
        brackets = {"On design strengths": result.design_bracket, "On given strengths": result.bracket}
    header, *rows = codes_rows(result, case.units)
    formulas = [
        {
            "cells": _shorten_cells(dict(zip(map(str, header), row, strict=True)), factored=formula.factored),
            "mark": factor * formula.stress if formula.applicable and formula.stress else None,
            "reference": formula.reference,
        }
        for formula, row in zip(result.formulas, rows, strict=True)
        if not formula.not_covered
    ]
    return {
        "alerts": [vars(alert) for alert in code_check_alerts(result, case.units)],
        "headline": headline_rows(result.design_bracket or result.bracket, case.units),
        "unit": unit,
        "bands": [
            {"name": name, "ends": [None if end is None else factor * end for end in bracket.ends]}
            for name, bracket in brackets.items()
        ],
        "formulas": formulas,
        "footnotes": [_SCALE_NOTE, *codes_footnotes(result)] if formulas else codes_footnotes(result),
        "warnings": result.warnings,
        "notice": notice_for(case, case.units),
    }


def _shorten_cells(cells: Document, *, factored: bool) -> Document:
    """Show unfactored values in parentheses, so that the table leaves room for the scale."""
    numbers = {name: cells[name] for name in ("Design load", "Utilisation") if cells.get(name) and not factored}
    return cells | {name: f"({text.removeprefix('unfactored ')})" for name, text in numbers.items()}


def codes_so_far(quick: Codes, step: Step) -> Codes:
    """Compare the formulas with the checked bounds of a refinement that is still running."""
    if quick.design_bracket:
        return replace(quick, design_bracket=bracket_so_far(quick.design_bracket, step))
    return replace(quick, bracket=bracket_so_far(quick.bracket, step))


@cache
def formula_names() -> list[str]:
    """Return the names of all the design formulas. `codes` lists every one of them, whatever the case."""
    return [formula.name for formula in fcloc.codes(fcloc.Case("150x150x150", "50x50", {"fc": 30})).formulas]
