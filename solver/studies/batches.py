"""The brackets of many cases as columns, in MPa. Cases that differ only in scale are solved once."""

from collections.abc import Callable, Collection, Iterator, Sequence

import numpy as np

from fcloc.core.arrays import Array
from fcloc.core.case import Case
from fcloc.core.choices import State
from fcloc.core.criteria.limits import complete
from fcloc.core.errors import CheckError, InputError
from fcloc.core.kernels.threads import on_all_cores
from fcloc.core.records.scaling import columns_of, scale_columns
from fcloc.solver.closed_forms import FUNCTIONAL, search_all
from fcloc.solver.settings import FLAT_GAP, SOLID_GAP, Settings, require_refinable
from fcloc.solver.studies.executors import IMPOSSIBLE, OK, Placement, Row, Task, execute

Columns = dict[str, Array]
# Takes the count of cases done, and their total.
Progress = Callable[[int, int], None]
_TEXT = ("lower_method", "upper_method", "stop_reason", "status")
_CHUNK = 500


def column_names(methods: Collection[str] | None, refined: bool) -> list[str]:
    extra = [name for name in methods or () if name != FUNCTIONAL]
    head = ["lower", "upper", FUNCTIONAL, "status", "gap", "gamma", "k", "k1", *extra, "fc"]
    return [*head, "lower_method", "upper_method", *(["stop_reason"] if refined else []), "converged"]


def empty_columns(names: Collection[str], count: int) -> Columns:
    def empty(name: str) -> Array:
        if name == "converged":
            return np.zeros(count, dtype=bool)
        return np.empty(count, dtype=object) if name in _TEXT else np.full(count, np.nan)

    return {name: empty(name) for name in names}


def gap_reached(gaps: Array, records: Array, settings: Settings | None) -> Array:
    """`Bracket.converged` for many scaled cases. A quick bracket is held against the default gap."""
    if settings is not None and settings.gap:
        return gaps <= settings.gap / 100
    return gaps <= np.where(records["state"] == State.SOLID, SOLID_GAP, FLAT_GAP) / 100


def _distinct(records: Array) -> tuple[Array, Array]:
    """One place for each distinct record, and each record's number among those."""
    _, firsts, numbers = np.unique(records.view(f"V{records.itemsize}"), return_index=True, return_inverse=True)
    return firsts, numbers


def quick_columns(cases: Array, methods: Collection[str] | None = None) -> Columns:
    """For a table from `columns_of`."""
    records = scale_columns(cases)[0]
    if methods is not None and set(methods) == {FUNCTIONAL}:  # cheaper to minimise again than to look for twins
        return _in_mpa(_closed_forms(records, methods), cases)
    firsts, numbers = _distinct(records)

    def solve(part: slice) -> Columns:
        own = records[firsts[part]]
        complete(own)
        return _closed_forms(own, methods)

    parts = on_all_cores(solve, len(firsts), _CHUNK)
    columns = _in_mpa({name: np.concatenate([part[name] for part in parts])[numbers] for name in parts[0]}, cases)
    return columns | {"converged": gap_reached(columns["gap"], records, None)}


def _closed_forms(records: Array, methods: Collection[str] | None) -> Columns:
    columns = empty_columns(column_names(methods, refined=False), len(records))
    for finding in search_all(records, methods):
        if finding.name in columns:
            columns[finding.name][finding.index] = finding.values
        if finding.name == FUNCTIONAL:
            for name, key in (("gamma", "gamma_deg"), ("k", "k"), ("k1", "k1")):
                columns[name][finding.index] = finding.parameters[key]
        elif finding.kind != "estimate":
            best, sign = columns[finding.kind][finding.index], 1 if finding.kind == "lower" else -1
            better = np.isfinite(finding.values) & ~(sign * finding.values <= sign * best)
            columns[finding.kind][finding.index[better]] = finding.values[better]
            columns[f"{finding.kind}_method"][finding.index[better]] = finding.name
    if (columns["lower"] > columns["upper"]).any():
        raise CheckError("A lower bound lies above its upper bound. This is a bug in fcloc: please report the study.")
    columns["status"][:] = OK
    if methods is not None:
        nothing = np.all([np.isnan(columns[name]) for name in methods], axis=0)
        columns["status"][nothing] = "none of the methods named gives a value for this case"
    return columns


def _in_mpa(columns: Columns, cases: Array) -> Columns:
    unitless = ("gap", "gamma", "k", "k1", "converged", *_TEXT)
    strength = cases["nu_c"] * cases["fc"]
    scaled = {name: values if name in unitless else values * strength for name, values in columns.items()}
    return scaled | {"fc": cases["fc"], "gap": (scaled["upper"] - scaled["lower"]) / scaled["lower"]}


def refined_columns(
    cases: Sequence[Case], settings: Settings, placement: Placement, thresholds: Sequence[Sequence[float]] | None = None
) -> Iterator[tuple[Array, Columns]]:
    """Yields the places of some cases with their columns, as each bracket ends.

    With `thresholds` in MPa for each case, its refinement also ends once none of them lies inside the bracket.
    """
    table, names = columns_of(cases), column_names(None, refined=True)
    records = scale_columns(table)[0]
    firsts, numbers = _distinct(records)
    strengths, tasks = table["nu_c"] * table["fc"], {}
    twins = np.split(np.argsort(numbers, kind="stable"), np.cumsum(np.bincount(numbers))[:-1])

    def spread(number: int, row: Row) -> tuple[Array, Columns]:
        columns = empty_columns(names, len(twins[number]))
        for name, value in row.items():
            columns[name][:] = value
        columns = _in_mpa(columns, table[twins[number]])
        return twins[number], columns | {"converged": gap_reached(columns["gap"], records[twins[number]], settings)}

    for number in np.argsort(firsts).tolist():
        try:
            require_refinable(cases[firsts[number]])
        except InputError as error:
            yield spread(number, {"status": f"{IMPOSSIBLE}: {error}"})
            continue
        ratios = None
        if thresholds is not None:
            ratios = [value / strengths[twin] for twin in twins[number] for value in thresholds[twin]]
        tasks[number] = Task(cases[firsts[number]], settings, ratios)
    for number, row in execute(tasks, placement):
        yield spread(number, row)


def bracket_columns(
    cases: Sequence[Case], settings: Settings | None, placement: Placement, progress: Progress | None = None
) -> Columns:
    """All of them at once; closed forms only if there are no `settings`."""
    if settings is None:
        return quick_columns(columns_of(cases))
    columns, done = empty_columns(column_names(None, refined=True), len(cases)), 0
    report = progress or (lambda done, total: None)
    report(done, len(cases))
    for places, found in refined_columns(cases, settings, placement):
        for name, values in found.items():
            columns[name][places] = values
        done += len(places)
        report(done, len(cases))
    return columns
