"""A study's table in LaTeX, for a paper. Values are over fc, and bounds are rounded outwards."""

import itertools
import re
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_EVEN, Context, Decimal

import numpy as np

from fcloc.core.case import Case
from fcloc.core.errors import InputError
from fcloc.solver.studies.axes import Axis
from fcloc.solver.studies.columns import Columns
from fcloc.solver.studies.study import Study
from fcloc.text.numbers import cell
from fcloc.text.studies import factor_cells, provenance
from fcloc.validation.experiments.audit import FormulaAudit, verdicts_of
from fcloc.validation.experiments.code_comparison import ABOVE, UNDECIDED

# A table with more rows may run over several pages. One with more characters in a line is split by its formulas.
_ROWS_ON_A_PAGE, _LINE_WIDTH = 28, 68
_LONGEST_HEADER = 24  # a formula with a longer name gets a number, which the caption explains
_SAMPLE_ROWS = 40  # the rows that are compared to find the fixed parameters
_MISSING, _FORMULAS = "--", "Formulas"
# The symbol of a varied key, and its meaning if the caption must give it.
_SYMBOLS = {
    "R": ("$R$", "$R$ is the block's area over the loaded area."),
    "h_over_b": ("$h/b$", "$h/b$ is the block's height over its smaller side, or over its length under a strip."),
    "side_ratio": ("$l_1/l$", "$l_1/l$ is the plate's length over the block's."),
    "h_over_plate": ("$h/l_1$", "$h/l_1$ is the block's height over the plate's length."),
    "chi": ("$f_{ct}/f_c$", ""),
    "block.height": ("$h$", "$h$ is the block's height."),
    "concrete.fc": ("$f_c$", ""),
    "concrete.fct": ("$f_{ct}$", ""),
    "concrete.nu_c": (r"$\nu_c$", r"$\nu_c$ is the effectiveness factor in compression."),
    "concrete.nu_t": (r"$\nu_t$", r"$\nu_t$ is the effectiveness factor in tension."),
    "model.fctd": ("$f_{ctd}$", "$f_{ctd}$ is the design tensile strength."),
    "load.force": ("$F$", "$F$ is the vertical force."),
    "load.eccentricity_x": ("$e_x$", "$e_x$ is the force's eccentricity along $x$."),
    "load.eccentricity_y": ("$e_y$", "$e_y$ is the force's eccentricity along $y$."),
}
_UNITS = {"length": "mm", "stress": "MPa", "force": "kN", "moment": "kNm", "density": "kg/m³", "angle": "°"}
_STRENGTHS = {"fc": "$f_c$", "fct": "$f_{ct}$", "fck": "$f_{ck}$", "fcd": "$f_{cd}$", "fy": "$f_y$", "fyd": "$f_{yd}$"}
_STRENGTHS |= {"fctd": "$f_{ctd}$", r"nu\_c": r"$\nu_c$", r"nu\_t": r"$\nu_t$"}
_MARKS = {ABOVE: r"\rlap{$^{\dagger}$}", UNDECIDED: r"\rlap{$^{*}$}"}
_GREEK = "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΦΨΩ"


def _greek_command(letter: str) -> str:
    name = unicodedata.name(letter).split()[-1].lower().replace("lamda", "lambda")
    return f"$\\{name.capitalize() if letter.isupper() else name}$"


_ESCAPES = str.maketrans(
    {sign: f"\\{sign}" for sign in "&%$#_{}"}
    | {sign: f"{{{sign}}}" for sign in "[]*`"}  # after \\ or a rule, LaTeX would take [ and * as its options
    | {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}", '"': "''"}
    | {"<": "$<$", ">": "$>$", "|": "$|$", "≤": r"$\le$", "≥": r"$\ge$", "≠": r"$\ne$", "−": "$-$", "√": r"$\surd$"}
    | {"×": r"$\times$", "·": r"$\cdot$", "²": "$^2$", "³": "$^3$", "°": r"$^\circ$", "Ø": r"\O{}"}
    | {letter: _greek_command(letter) for letter in _GREEK}
)


@dataclass(frozen=True)
class _Column:
    """A column's header and cells in LaTeX, its width in characters, and the sentence that the caption gives on it."""

    header: str
    cells: Sequence[str]
    width: int
    note: str = ""
    alignment: str = "r"
    group: str = ""  # the title above the headers of neighbouring columns


def escape(text: str) -> str:
    """Return LaTeX that prints the text as it is."""
    printable = "".join(char if char.isprintable() else " " for char in text)
    return re.sub("-(?=-)", "-{}", printable.translate(_ESCAPES))


def latex_table(study: Study, columns: Columns, formulas: Sequence[str], findings: Mapping[str, FormulaAudit]) -> str:
    """Return the table, or several if the formulas do not fit side by side. `findings` is empty for a sweep."""
    gaps = [_decimals(gap, 0.01, 1, ROUND_CEILING) for gap in columns["gap"].tolist()]
    keys = [_key_column(axis, columns) for axis in study.axes]
    bounds = [
        _Column("Lower", _over_fc(columns, "lower", ROUND_FLOOR), 6, group="Bounds"),
        _Column("Upper", _over_fc(columns, "upper", ROUND_CEILING), 6, group="Bounds"),
        _Column(r"Gap (\%)", gaps, 7, group="Bounds"),
    ]
    # The formulas have no partial factors, so they are not compared with bounds on design strengths.
    compared = "design" not in study.bases
    parts = [[*keys, *bounds]]
    for number, name in enumerate(formulas, 1):
        column = _formula_column(columns, name, number, findings.get(name), compared)
        if sum(other.width + 2 for other in (*parts[-1], column)) > _LINE_WIDTH:
            parts.append([*keys])
        parts[-1].append(column)
    tables = [_environment(part, _caption(study, columns, part, compared, part is parts[0])) for part in parts]
    packages = "booktabs,longtable" if len(study) > _ROWS_ON_A_PAGE else "booktabs"
    return f"% It needs \\usepackage{{{packages}}}.\n" + "\n".join(tables)


def _decimals(value: float, divisor: float, places: int, rounding: str) -> str:
    if not np.isfinite(value):
        return _MISSING
    context = Context(prec=60, rounding=rounding)
    return f"{context.quantize(context.divide(Decimal(value), Decimal(divisor)), Decimal(10) ** -places):f}"


def _over_fc(columns: Columns, name: str, rounding: str) -> list[str]:
    rows = zip(columns[name].tolist(), columns["fc"].tolist(), strict=True)
    return [_decimals(stress, fc, 3, rounding) for stress, fc in rows]


def _key_column(axis: Axis, columns: Columns) -> _Column:
    symbol, note = _SYMBOLS.get(axis.key, (escape(re.sub("[._]", " ", axis.key).capitalize()), ""))
    header = f"{symbol} ({escape(_UNITS[axis.kind])})" if axis.kind in _UNITS else symbol
    values = columns[axis.key].tolist()
    if is_text := axis.kind in ("name", "flag"):
        texts = list(map(str, values))
    else:
        # All values get the same decimals: enough for four significant digits, and for telling them apart.
        distinct = set(values)
        digits = next((n for n in range(4, 17) if len({cell(value, n) for value in distinct}) == len(distinct)), 17)
        places = max(-min(int(Decimal(f"{value:.{digits}g}").as_tuple().exponent), 0) for value in distinct)
        texts = [f"{value:.{places}f}".replace("-", "−") for value in values]
    width = max(len(re.sub(r"\\[a-z]+|[${}_]", "", header)), *map(len, texts))
    return _Column(header, list(map(escape, texts)), width, note, "l" if is_text else "r")


def _formula_column(columns: Columns, name: str, number: int, finding: FormulaAudit | None, compared: bool) -> _Column:
    label = name if len(name) <= _LONGEST_HEADER else f"Formula {number}"
    cells = _over_fc(columns, name, ROUND_HALF_EVEN)
    if compared:
        cells = [
            text + _MARKS.get(verdict, "") for text, verdict in zip(cells, verdicts_of(columns, name), strict=True)
        ]
    facts = [escape(name)] if label != name else []
    if finding is not None:
        if finding.expression not in ("", name):
            facts.append(rf"$f_{{c,\mathrm{{loc}}}}/f_c$ = {escape(finding.expression)}")
        if finding.fit:
            values = ", ".join(f"{key} = {value!r}" for key, value in finding.fit.items())
            facts.append("fitted below the lower bounds" + ("" if finding.expression else f" with {escape(values)}"))
        if finding.factor["safe"] is not None:
            rows = "every lower bound" if finding.covered == len(cells) else f"{finding.covered} of the lower bounds"
            facts.append(f"at or below {rows} if multiplied by {factor_cells(finding)[0]}")
    note = rf"\emph{{{escape(label)}}}: {'; '.join(facts)}." if facts else ""
    return _Column(escape(label), cells, max(len(label), 6), note, group=_FORMULAS)


def _caption(study: Study, columns: Columns, shown: Sequence[_Column], compared: bool, is_first: bool) -> str:
    """Return the caption of the table with the columns `shown`. Only the first table describes the study."""
    sentences = [r"Further formulas for $f_{c,\mathrm{loc}}/f_c$, in the cases of the previous table."]
    if is_first:
        methods = f", from the methods {', '.join(study.methods)}" if study.methods else ""
        sentences = [
            r"Lower and upper bounds on the bearing strength $f_{c,\mathrm{loc}}/f_c$, rounded outwards.",
            "The gap is their difference over the lower bound.",
            escape(f"{provenance(study, columns)}{methods}."),
            *(column.note for column in shown if not column.group),
            *map(_with_symbols, _fixed_parameters(study)),
            escape(study.notice),
        ]
    if formulas := [column for column in shown if column.group == _FORMULAS]:
        cells = [text for column in formulas for text in column.cells]
        legend = {ABOVE: r"$\dagger$: above the upper bound.", UNDECIDED: r"$*$: between the bounds."}
        sentences.append("The formulas have no partial factors" + ("." if compared else ", unlike the bounds."))
        sentences += [text for verdict, text in legend.items() if any(_MARKS[verdict] in entry for entry in cells)]
        sentences += [column.note for column in formulas]
    if any(_MISSING in column.cells for column in shown):
        sentences.append("A dash means that there is no value.")
    return "\n  ".join(filter(None, sentences))


def _with_symbols(text: str) -> str:
    return re.sub(r"\b(?:nu\\_[ct]|f[a-z]+)\b", lambda word: _STRENGTHS.get(word[0], word[0]), escape(text))


def _fixed_parameters(study: Study) -> Iterator[str]:
    """Yield a sentence for each part of the case, with what is the same in all the rows of a sample."""
    corners = itertools.islice(itertools.product(*({0, count - 1} for count in study.shape)), _SAMPLE_ROWS)
    rows = {int(np.ravel_multi_index(corner, study.shape)) for corner in corners}
    rows.update(np.random.default_rng(0).choice(len(study), min(len(study), _SAMPLE_ROWS), replace=False).tolist())
    described = []
    for row in sorted(rows):
        with suppress(InputError):  # an impossible row
            described.append(_phrases(study.case_at(row)))
    for part, phrases in described[0].items() if described else ():
        if fixed := [phrase for phrase in phrases if all(phrase in other.get(part, ()) for other in described)]:
            yield f"{part.capitalize()}: {', '.join(fixed)}."


def _phrases(case: Case) -> dict[str, list[str]]:
    """Describe each part of the case in short phrases, so that one varied key changes few of them."""
    parts = {part: re.split(r", (?![^(]*\))", line) for part, line in case.describe("si").items()}
    block = case.block
    plan = [("diameter", block.length)] if block.round else [("length", block.length), ("width", block.width)]
    parts["block"][:1] = [f"{name} {cell(size, 6)} mm" for name, size in (*plan, ("height", block.height))]
    if len(case.plates) == 1:
        plate = case.plate
        shape = "square" if np.isclose(plate.length, plate.width) else "rectangular"
        shape = "across the whole width" if plate.width == block.width and shape != "square" else shape
        parts["plate"].insert(0, "round" if plate.round else shape)
    if not case.model.design:
        parts["concrete"].append(f"fct/fc = {case.concrete.fct / case.concrete.fc:.3g}")
    return parts


def _environment(columns: Sequence[_Column], caption: str) -> str:
    """Return one table: a float, or a longtable if it has many rows."""
    alignments, groups = "".join(column.alignment for column in columns), [column.group for column in columns]
    # The first and the last column of each group, counted from 1.
    spans = [(groups.index(g) + 1, groups.index(g) + groups.count(g), g) for g in dict.fromkeys(groups) if g]
    titles = [rf"\multicolumn{{{last - first + 1}}}{{c}}{{{title}}}" for first, last, title in spans]
    head = [
        r"\toprule",
        " & ".join([*[""] * groups.count(""), *titles]) + r" \\",
        " ".join(rf"\cmidrule(lr){{{first}-{last}}}" for first, last, _ in spans),
        " & ".join(column.header for column in columns) + r" \\",
        r"\midrule",
    ]
    body = [" & ".join(cells) + r" \\" for cells in zip(*(column.cells for column in columns), strict=True)]
    titled = rf"\caption[Bounds on the bearing strength]{{{caption}}}"
    if len(body) <= _ROWS_ON_A_PAGE:
        opening = [
            r"\begin{table}[htbp]",
            r"\centering\small",
            titled,
            r"\smallskip",
            rf"\begin{{tabular}}{{{alignments}}}",
        ]
        lines = [*opening, *head, *body, r"\bottomrule", r"\end{tabular}", r"\end{table}"]
    else:
        opening = [
            r"\begingroup\small",
            r"\setlength{\LTcapwidth}{\linewidth}",
            rf"\begin{{longtable}}{{{alignments}}}",
        ]
        heads = [titled + r" \\", *head, r"\endfirsthead", *head, r"\endhead", r"\bottomrule", r"\endfoot"]
        lines = [*opening, *heads, *body, r"\end{longtable}", r"\endgroup"]
    return "\n".join(lines) + "\n"
