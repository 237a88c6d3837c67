"""The words in a study's figure: symbols and units of its keys, names of its curves, and its fixed parameters."""

import re

import numpy as np

from fcloc.core.case import Case
from fcloc.core.reading.units import show_quantity
from fcloc.figures.canvas import STRENGTH, escape_math
from fcloc.solver.closed_forms import FUNCTIONAL
from fcloc.solver.studies.axes import Axis
from fcloc.solver.studies.columns import OK, Columns
from fcloc.solver.studies.study import Study
from fcloc.text.numbers import cell
from fcloc.validation.formulas.catalogue import FORMULAS

_SYMBOLS = {
    "R": "$R$",
    "h_over_b": "$h/b$",
    "side_ratio": "side ratio",
    "h_over_plate": "$h$ / plate length",
    "chi": "$f_{ct}/f_c$",
    "block.height": "$h$",
    "concrete.fc": "$f_c$",
    "concrete.fct": "$f_{ct}$",
    "concrete.fc_cube": r"$f_{c,\mathrm{cube}}$",
    "concrete.nu_c": r"$\nu_c$",
    "concrete.nu_t": r"$\nu_t$",
    "model.gamma_c": r"$\gamma_c$",
    "model.gamma_s": r"$\gamma_s$",
    "model.k_tc": "$k_{tc}$",
    "model.fctd": "$f_{ctd}$",
    "reinforcement.fy": "$f_y$",
    **{f"reinforcement.ratio_{axis}": rf"$\rho_{axis}$" for axis in "xyz"},
    **{f"load.eccentricity_{axis}": f"$e_{axis}$" for axis in "xy"},
    **{f"load.moment_{axis}": f"$M_{axis}$" for axis in "xy"},
}
# An axis has room to say what its symbol means.
_AXIS_NAMES = {"R": "R = block area / plate area", "side_ratio": "plate length / block length"}
_UNITS = {"length": "mm", "stress": "MPa", "force": "kN", "moment": "kNm", "density": "kg/m³", "angle": "°"}
# The symbols in the description of a case.
_CASE_SYMBOLS = {"R": "$R$", "fck": "$f_{ck}$", "fctd": "$f_{ctd}$", "fy": "$f_y$"} | {
    key.removeprefix("concrete."): symbol for key, symbol in _SYMBOLS.items() if key.startswith("concrete.")
}
# A formula of the catalogue that is not listed here is named by the start of its reference.
_CURVES = {
    "lower": "lower bound",
    "upper": "upper bound",
    FUNCTIONAL: "Kuznietsova and Dovzhenko, eq. (1)",
    "ivkovic-acic": "Ivković and Aćić",
    "ivkovic-acic-equal-hoop": "Ivković and Aćić, equal hoop stress",
    "ivkovic-acic-double-hoop": "Ivković and Aćić, double hoop stress",
    "en1992-2004-lightweight": "EN 1992-1-1:2004, lightweight",
    "aashto": "AASHTO LRFD",
    "aashto-local-zone": "AASHTO LRFD, local zone",
    "snb": "SNB 5.03.01-02",
    "yugoslav": "Yugoslav code",
    "hawkins": "Hawkins (1968)",
}
_SAMPLES = 8  # values of each key, among which a fixed parameter must be the same


def strength_label(in_mpa: bool) -> str:
    """Return the label of an axis or a colour bar for the bearing strength."""
    return f"{STRENGTH} [MPa]" if in_mpa else f"{STRENGTH} / $f_c$ [–]"


def curve_name(column: str) -> str:
    """Return the name of a column for a legend: its authors or its code, or the user's name for it."""
    if column in _CURVES:
        return _CURVES[column]
    return FORMULAS[column].reference.partition(",")[0] if column in FORMULAS else escape_math(column)


def _symbol(key: str) -> str:
    words = re.sub(r"^(model|load)\.", "", key).replace(".", " ").replace("_", " ")
    return _SYMBOLS.get(key, re.sub(r" ([xyz])$", r" $\1$", words))


def axis_label(axis: Axis, *, short: bool = False) -> str:
    """Return a varied key's label with its unit. A `short` one has the symbol alone."""
    name = _symbol(axis.key) if short else _AXIS_NAMES.get(axis.key, _symbol(axis.key))
    return name if axis.kind in ("name", "flag") else f"{name} [{_UNITS.get(axis.kind, '–')}]"


def value_text(value: object, digits: int = 4) -> str:
    """Return one value of a varied key, without its unit."""
    return str(value).lower() if isinstance(value, bool) else escape_math(cell(value, digits))


def value_labels(axis: Axis) -> list[str]:
    """Return a text such as "h/b = 2" for each value of a varied key."""
    unit = {"": "", "°": "°"}.get(name := _UNITS.get(axis.kind, ""), f" {name}")
    sign = ":" if axis.kind in ("name", "flag") else " ="
    return [f"{_symbol(axis.key)}{sign} {value_text(value)}{unit}" for value in axis.values().tolist()]


def fixed_parameters(study: Study, columns: Columns) -> str:
    """Describe what the cases of a study have in common, or return "" if none of them is possible."""
    possible = np.flatnonzero(columns["status"] == OK)
    rows: set[int] = set()
    for steps in np.unravel_index(possible, study.shape) if len(possible) else ():
        firsts = np.unique(steps, return_index=True)[1]  # a row for each value of this key
        rows.update(possible[firsts[np.linspace(0, len(firsts) - 1, _SAMPLES).astype(int)]].tolist())
    descriptions = [_phrases(study.case_at(row)) for row in sorted(rows)]
    parts = []
    for part, phrases in descriptions[0].items() if descriptions else ():
        common = [
            next((wording for wording in wordings if all(_says(other, part, wording) for other in descriptions)), "")
            for wordings in phrases
        ]
        if text := ", ".join(filter(None, common)):
            text = text if part in ("concrete", "model") else f"{part} {text}"
            parts.append(re.sub(r"^(plate(?: \d+)?) (round|square)", r"\2 \1", text))
    text = re.sub(r"\b(\w+)(?= = )", lambda name: _CASE_SYMBOLS.get(name[1], name[1]), "; ".join(parts))
    return f"Fixed: {text}." if text else ""


def _says(description: dict[str, list[list[str]]], part: str, wording: str) -> bool:
    return any(wording in wordings for wordings in description.get(part, ()))


def _phrases(case: Case) -> dict[str, list[list[str]]]:
    """Split each part of the case's description into phrases.

    A phrase is a list of wordings. The later ones say less, and may still hold for all cases if the first does not.
    """
    parts = {
        part: [[phrase] for phrase in re.split(r", (?![^()]*\))", line)] for part, line in case.describe("si").items()
    }
    block = case.block
    plan = " × ".join(show_quantity(size, "length").removesuffix(" mm") for size in block.sizes().values())
    height = f"{show_quantity(block.height, 'length')} high"
    parts["block"][0] += [f"cylinder Ø {plan} mm" if block.round else f"{plan} mm in plan", height]
    for part, plate in zip([part for part in parts if part.startswith("plate")], case.plates, strict=True):
        shapes = {
            "round": plate.round,
            f"{show_quantity(plate.length, 'length')} long": not plate.round,
            "across the whole width": not plate.round and np.isclose(plate.width, block.width),
            "square": not plate.round and np.isclose(plate.length, plate.width),
            f"with sides 1:{plate.width / plate.length:.3g}": True,
            f"{show_quantity(plate.width, 'length')} wide": True,
        }
        parts[part][0] += [shape for shape, holds in shapes.items() if holds]
    for wordings in parts["concrete"]:
        if wordings[0].startswith("fct"):
            wordings.append(f"$f_{{ct}}/f_c$ = {case.concrete.fct / case.concrete.fc:.4g}")
    parts["model"][0].append(f"{'with' if case.model.tension_cutoff else 'without'} tension cut-off")
    return parts
