"""Sweeps and audits as text."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from fcloc.core.case.design import fctd_text
from fcloc.core.reading.formatting import percent
from fcloc.solver.closed_forms import FUNCTIONAL
from fcloc.solver.studies.columns import LOAD_FACTORS, OK, Columns
from fcloc.solver.studies.study import Study
from fcloc.solver.studies.unconverged_rows import count_above_upper_bound, missed_rows, summarise_gaps, width_warning
from fcloc.text.brackets import bounds_label
from fcloc.text.numbers import cell, paragraph, rounded, table
from fcloc.validation.experiments.audit import VERDICTS, FormulaAudit

# The largest number of rows that a sweep prints, and the longest line of the map of verdicts.
_MAX_ROWS, _MAX_MAP_WIDTH = 24, 90
# An audit of more formulas says where each is tight in a table, and not in sentences.
_MAX_CONCLUSIONS = 4
_SIGNS = dict(zip(VERDICTS, "-?+.x", strict=True))


def provenance(study: Study, columns: Columns) -> str:
    """Label the bounds, for example as "Refined bounds, paraboloid criterion; 2 of 8 cases missed their gap"."""
    missed = len(missed_rows(columns))
    unconverged = f"; {missed} of {len(study)} cases missed their gap" if missed else ""
    basis = ""
    if "design" in study.bases:
        tension = "fctd varied" if study.fctd is None else fctd_text(study.fctd)
        basis = f", on the {'given and the ' if 'given' in study.bases else ''}design basis ({tension})"
    return bounds_label(study.bounds, study.criterion) + basis + unconverged


def wide_bounds(study: Study, columns: Columns) -> str:
    """Return the warning that the bounds are far apart, or "" if they are not."""
    return width_warning(columns, study.settings, study.methods is not None)


def opening_paragraphs(study: Study, columns: Columns, compared: Sequence[str]) -> list[str]:
    """Return the text before the table: the gaps, and which of the columns `compared` exceed the upper bound."""
    warning, gaps = wide_bounds(study, columns), summarise_gaps(columns)
    paragraphs = [f"Warning: {warning}"] if warning else []
    if above := count_above_upper_bound(columns, compared):
        names = {FUNCTIONAL: "eq. (1)"}
        counts = ", ".join(f"{names.get(name, name)} in {count}" for name, count in above.items())
        paragraphs.append(f"Above the upper bound, and so more than the model carries: {counts} of {len(study)} cases.")
    if gaps and not warning:
        paragraphs.append(str(gaps))
    return paragraphs


def heading(study: Study, columns: Columns, shown: int | None = None) -> str:
    """Return the two lines above the table. `shown` is the number of rows that the table shows."""
    count = len(columns["status"])
    statuses = Counter(status.partition(":")[0] for status in columns["status"].tolist())
    counts = ", ".join(f"{number} {status}" for status, number in statuses.items())
    excerpt = f" {shown} of them are shown." if shown and count > shown else ""
    return f"{count} cases, with {study.bounds} brackets in MPa: {counts}.{excerpt}\n{provenance(study, columns)}."


def sweep_text(study: Study, columns: Columns, formulas: Sequence[str]) -> str:
    """Return the heading, the main columns and the notice of a sweep."""
    names, rows = main_columns(study, columns, formulas, _MAX_ROWS)
    lines = table([names, *rows], right=range(len(names) - 1))
    notice = paragraph(study.notice) if "design" in study.bases else study.notice
    return "\n\n".join([heading(study, columns, len(rows)), lines, notice])


def main_columns(
    study: Study, columns: Columns, formulas: Sequence[str], max_rows: int
) -> tuple[list[str], list[Sequence[object]]]:
    """Return the names of the main columns, and their cells in evenly spread rows. Bounds are rounded outwards."""
    count = len(columns["status"])
    sides = {"lower": "lower", "upper": "upper"}
    sides |= {name: side for side, name in LOAD_FACTORS.items() if study.has_force}
    names = list(dict.fromkeys([*study.values, *sides, FUNCTIONAL, *(study.methods or ()), *formulas[:3], "status"]))
    missed = set(missed_rows(columns).tolist())
    rows: list[Sequence[object]] = []
    for row in np.unique(np.linspace(0, count - 1, max_rows).round().astype(int)):
        values = {name: columns[name][row : row + 1].tolist()[0] for name in names}
        values |= {name: rounded(values[name], side) for name, side in sides.items() if np.isfinite(values[name])}
        if row in missed:
            gap, open_side = columns["gap"][row], "open below" if np.isfinite(columns["upper"][row]) else "open above"
            values["status"] = f"{OK}, but " + (f"at a gap of {percent(gap)}" if np.isfinite(gap) else open_side)
        rows.append([cell(value, 5) for value in values.values()])
    return names, rows


def findings_rows(findings: Mapping[str, FormulaAudit]) -> list[Sequence[object]]:
    """Return a header, and a row for each formula with the counts of its verdicts and its worst case."""
    rows: list[Sequence[object]] = [("Formula", *(name.capitalize() for name in VERDICTS), "Worst", "At")]
    for finding in findings.values():
        ratio, keys = None, ""
        if worst := finding.worst:
            ratio = f"{worst['ratio']:.3f}"
            keys = _row_text(worst["keys"])
        rows.append((finding.name, *finding.counts.values(), ratio, keys))
    return rows


def _row_text(keys: Mapping[str, float | str]) -> str:
    return ", ".join(f"{key} = {cell(value)}" for key, value in keys.items())


def factor_cells(finding: FormulaAudit) -> tuple[str | None, str | None]:
    """Return the safe factor rounded down and the unsafe factor rounded up, so that both hold as printed."""
    safe, unsafe = finding.factor["safe"], finding.factor["unsafe"]
    return None if safe is None else rounded(safe, "lower", 4), None if unsafe is None else rounded(unsafe, "upper", 4)


def _largest_reserve(finding: FormulaAudit) -> tuple[str | None, str]:
    """Return the largest ratio of a lower bound to the formula times its safe factor, and the row that has it."""
    safe, loosest = finding.factor["safe"], finding.loosest
    return (f"{loosest['ratio'] / safe:.3f}", _row_text(loosest["keys"])) if safe and loosest else (None, "")


def factor_rows(findings: Mapping[str, FormulaAudit]) -> list[Sequence[object]]:
    """Return a header, and a row for each formula with its factors, and where it is tight and wastes strength."""
    rows: list[Sequence[object]] = [("Formula", "Safe", "Unsafe", "Cases", "Tight at", "Reserve", "At")]
    for finding in findings.values():
        tight = _row_text(finding.tightest["keys"]) if finding.tightest else ""
        rows.append((finding.name, *factor_cells(finding), finding.covered, tight, *_largest_reserve(finding)))
    return rows


def conclusions(findings: Mapping[str, FormulaAudit], cases: int) -> list[str]:
    """Return the paragraphs that follow the table of factors: its legend, and what it means for each formula.

    If there are many formulas, only those that were fitted get a paragraph.
    """
    legend = (
        "Times the safe factor, a formula is at or below the lower bound in the cases counted, which are those with "
        "both. Times more than the unsafe factor, it is above an upper bound. Reserve: the largest ratio of a lower "
        "bound to the formula times its safe factor. Nothing is proved between or beyond the cases of the study."
    )
    described = [finding for finding in findings.values() if finding.fit or len(findings) <= _MAX_CONCLUSIONS]
    return [legend, *(f"{finding.name}: {' '.join(_conclusion(finding, cases))}" for finding in described)]


def _conclusion(finding: FormulaAudit, cases: int) -> Iterator[str]:
    if finding.fit:
        values = ", ".join(f"{name} = {value!r}" for name, value in finding.fit.items())
        yield f"The fit gives {values}" + (f", so f_c,loc/fc = {finding.expression}." if finding.expression else ".")
    (safe, unsafe), (reserve, loosest) = factor_cells(finding), _largest_reserve(finding)
    if finding.tightest is None:
        yield "No case has both a value of the formula and a lower bound, so no factor is proved safe."
    elif not finding.factor["safe"]:
        yield f"No factor above 0 is proved safe, as the lower bound is 0 at {_row_text(finding.tightest['keys'])}."
    else:
        covered = f"all {cases}" if finding.covered == cases else f"{finding.covered} of the {cases}"
        yield f"Times {safe} it is proved safe in {covered} cases."
        if finding.covered < cases:
            yield "The others have no lower bound, or no value of the formula."
        yield f"It is then tight at {_row_text(finding.tightest['keys'])}."
        if reserve != "1.000":
            yield f"It wastes most strength at {loosest}, where the lower bound is {reserve} times as high."
    if unsafe is not None:
        yield f"Times more than {unsafe} it is proved unsafe."


def audit_text(
    study: Study, columns: Columns, findings: Mapping[str, FormulaAudit], verdicts: Mapping[str, list[str]]
) -> str:
    """Return the findings of an audit, with their legend, the map of verdicts, the factors and the notice."""
    legend = (
        "Below: under the lower bound. Above: over the upper bound, so the model cannot carry it. Undecided: still "
        "inside the bracket. Worst: the largest ratio to the upper bound. All use the same fc, and no partial factor."
    )
    notes = [paragraph(f"{finding.name}: {finding.note}") for finding in findings.values() if finding.note]
    label, counts = f"{provenance(study, columns)}.", table(findings_rows(findings), right=range(1, 7))
    factors = [table(factor_rows(findings), right=(1, 2, 3, 5)), *map(paragraph, conclusions(findings, len(study)))]
    sections = [label, counts, paragraph(legend), _verdict_map(study, verdicts), *factors, *notes, study.notice]
    return "\n\n".join(filter(None, sections))


def _verdict_map(study: Study, verdicts: Mapping[str, list[str]]) -> str:
    """Show one sign for each case, in groups along the first varied key. Return "" if a line would be too long."""
    group_size = study.shape[0]
    if len(study) + len(study) // group_size > _MAX_MAP_WIDTH:
        return ""
    rows = []
    for name, formula_verdicts in verdicts.items():
        signs = np.array([_SIGNS[verdict] for verdict in formula_verdicts]).reshape(group_size, -1).T
        rows.append((name, " ".join("".join(group) for group in signs)))
    first, *others = study.values
    groups = f", with a group for each {' and '.join(others)}" if others else ""
    legend = ", ".join(f"{sign} {verdict}" for verdict, sign in _SIGNS.items())
    return paragraph(f"Map along {first}{groups} ({legend}):") + "\n" + table(rows)
