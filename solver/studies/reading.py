"""A study from the tables of its file."""

import math
from collections.abc import Mapping

from fcloc.core.case.geometry import FLUSH
from fcloc.core.case.tables import CASE_TABLES, read_table
from fcloc.core.errors import InputError
from fcloc.core.reading.document import Document
from fcloc.core.reading.keys import choose, read_flag, read_keys
from fcloc.core.reading.units import parse_quantity
from fcloc.solver.closed_forms import METHOD_NAMES
from fcloc.solver.settings import read_settings
from fcloc.solver.studies.axes import read_axes
from fcloc.solver.studies.study import Study

MOST_QUICK_CASES, MOST_REFINED_CASES = 2_000_000, 10_000
_SETTINGS = ("gap", "time_limit", "backend", "degree")
_OPTIONS = ("quick", *_SETTINGS, "methods", "formulas")


def read_study(document: Mapping[str, object], *, quick_by_default: bool = True) -> Study:
    parts = read_keys(document, (*CASE_TABLES, "vary", "study"))
    options, axes = read_keys(parts.get("study", {}), _OPTIONS, "study"), read_axes(parts.get("vary"))
    refining = [key for key in ("gap", "time_limit") if key in options]
    quick_unless_told = "methods" in options or (quick_by_default and not refining)
    quick = read_flag(options.get("quick", quick_unless_told), "study.quick")
    if (refining or not quick) and "methods" in options:
        raise InputError(
            "study.methods: they are closed forms, and cannot be refined. Remove them, or set quick = true alone."
        )
    if quick and refining:
        raise InputError(f"study.{refining[0]}: given beside quick = true. Keep one of the two.")
    settings = read_settings(**{key: options[key] for key in options.keys() & _SETTINGS})
    count, limit = math.prod(axis.count for axis in axes), MOST_QUICK_CASES if quick else MOST_REFINED_CASES
    if count > limit:
        raise InputError(
            f"vary: the study has {count} cases, past the limit of {limit} for {'quick' if quick else 'refined'} "
            "brackets. Use fewer steps, or split it."
        )
    methods = None
    if "methods" in options:
        methods = tuple(
            dict.fromkeys(choose(name, METHOD_NAMES, "study.methods") for name in _names(options, "methods"))
        )
    formulas = tuple(_names(options, "formulas")) if "formulas" in options else ()
    idle = tuple(key for key in _SETTINGS if quick and key in options)
    study = Study(_case_tables(parts), axes, None if quick else settings, methods, formulas, idle)
    if isinstance(study.sample, InputError):
        study.case_with({})  # where no row is possible, a fault of the case itself is the thing to report
    return study


def _names(options: Mapping[str, object], key: str) -> list[str]:
    names = [options[key]] if isinstance(options[key], str) else options[key]
    if not isinstance(names, list | tuple) or not names or not all(isinstance(name, str) for name in names):
        raise InputError(f'study.{key}: not a list of names. Write it like {key} = ["name"], or leave it out.')
    return list(names)


def _case_tables(parts: Mapping[str, object]) -> dict[str, Document]:
    tables = {name: read_table(name, parts.get(name, {})) for name in CASE_TABLES}
    block, plate = tables["block"], tables["plate"]
    if "width" in block and "width" in plate:
        widths = [parse_quantity(tables[part]["width"], "length", f"{part}.width") for part in ("block", "plate")]
        if math.isclose(*widths, rel_tol=FLUSH):
            del plate["width"]  # so that it follows the block's
    return tables
