"""sweep, audit, codes and validate."""

import argparse
import sys
from collections.abc import Callable
from typing import Any

import fcloc
from fcloc.api.brackets import unit_system
from fcloc.cli.options import add_case, add_command, add_refinement, assignments, case_from, require_outputs
from fcloc.cli.output import progress_bar, show, step_printer
from fcloc.core.keys import choose
from fcloc.files.writing import FIGURE_SUFFIXES, TABLE_SUFFIXES

_FORMULA_HELP = 'a formula\'s name, all, or your own, as in "mine = min(sqrt(R), 3)"; may be repeated'
_TEST_KEYS = (
    "model.criterion",
    "model.friction_angle",
    "model.state",
    "model.plate_contact",
    "model.base_contact",
    "concrete.nu_c",
    "concrete.nu_t",
)


def register(commands: Any) -> None:
    parser = add_command(commands, "codes", _codes, "every design formula on a case", "cube.toml --factor gamma_c=1.4")
    _add_formulas_and_plot(parser, "draw the formulas on one scale with the bracket")
    parser.add_argument("--area", metavar="AC1", help="your own distribution area, in mm2")
    parser.add_argument(
        "--factor", action="append", default=[], metavar="NAME=VALUE", help="such as gamma_c=1.4 or aci318.phi=0.7"
    )
    add_refinement(parser, "refine the bracket to this gap (default: closed forms only)")
    add_case(parser)

    parser = add_command(commands, "sweep", _sweep, "a parametric study", "study.toml --out study.csv --plot study.png")
    _add_study_options(parser, "draw the bracket as a band or a map")
    parser.add_argument(
        "--kind", default="auto", metavar="band|map", help="of the figure (default: by the study's shape)"
    )

    example = 'study.toml --formula en1992-2004 --formula "mine = 0.9*sqrt(R)" --plot audit.png'
    _add_study_options(
        add_command(commands, "audit", _audit, "formulas against brackets over a study", example),
        "draw the map of verdicts",
    )

    parser = add_command(
        commands, "validate", _validate, "formulas and bounds against your tests", "tests.csv --plot parity.png"
    )
    parser.add_argument("table", metavar="TABLE", help="CSV or xlsx, a specimen a row")
    _add_formulas_and_plot(parser, "draw parity and residuals")
    add_refinement(parser, "refine each bracket to this gap (default: closed forms only)")
    parser.add_argument("--calibrate", action="store_true", help="fit nu_c and nu_t to refined brackets")
    parser.add_argument("--out", metavar="FILE", help="save each specimen's predictions (.csv, .xlsx or .json)")
    parser.add_argument("--encoding", metavar="NAME", help="of a table that is not Unicode, such as cp1251")
    _add_placement(parser)
    for key in _TEST_KEYS:
        parser.add_argument(
            f"--{key.partition('.')[2].replace('_', '-')}", dest=key, metavar="VALUE", help=f"{key} of every specimen"
        )


def _add_formulas_and_plot(parser: argparse.ArgumentParser, plot_help: str) -> None:
    parser.add_argument("--formula", action="append", metavar="FORMULA", help=_FORMULA_HELP)
    parser.add_argument("--plot", metavar="FILE", help=f"{plot_help} (.png, .svg or .pdf)")


def _add_placement(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--workers", metavar="N", help="local processes for refined brackets (default: one a core)")
    parser.add_argument("--scheduler", metavar="ADDRESS", help="run refined brackets on this Dask scheduler")


def _add_study_options(parser: argparse.ArgumentParser, plot_help: str) -> None:
    parser.add_argument("study", metavar="STUDY", help="a case file with a [vary] table")
    parser.add_argument("--out", metavar="FILE", help="the table (.csv, .xlsx or .json); the same command resumes it")
    parser.add_argument("--overwrite", action="store_true", help="start afresh, whatever the file holds")
    _add_formulas_and_plot(parser, plot_help)
    parser.add_argument("--against", metavar="KEY", help="the key along the figure's x (default: the longest)")
    _add_placement(parser)


def _codes(options: argparse.Namespace) -> None:
    case = case_from(options)
    require_outputs(options, options.case, plot=FIGURE_SUFFIXES)
    result = fcloc.codes(
        case,
        formulas=options.formula,
        area=options.area,
        factors=assignments(options.factor, "--factor", "gamma_c=1.4"),
        gap=options.gap,
        time_limit=options.time_limit,
        progress=step_printer(unit_system(case, options.units)),
    )
    if options.plot:
        result.plot(options.plot)
    show(options, result, lambda: result.summary(options.units), result.bracket.warnings)


def _run_study(run: Callable[..., Any], options: argparse.Namespace, kind: str) -> None:
    require_outputs(options, options.study, out=TABLE_SUFFIXES, plot=FIGURE_SUFFIXES)
    placement = {"workers": options.workers, "scheduler": options.scheduler}
    try:
        with progress_bar() as progress:
            result = run(
                options.study,
                options.out,
                formulas=options.formula,
                overwrite=options.overwrite,
                progress=progress,
                **placement,
            )
    except KeyboardInterrupt:
        if options.out:
            print(f"The finished rows are in {options.out}. The same command resumes.", file=sys.stderr)
        raise
    try:
        if options.plot:
            result.plot(options.plot, kind=kind, x=options.against)
    finally:  # a figure that cannot be drawn must not cost the numbers too
        show(options, result, result.summary, result.warnings)


def _sweep(options: argparse.Namespace) -> None:
    _run_study(fcloc.sweep, options, choose(options.kind, ("auto", "band", "map"), "--kind"))


def _audit(options: argparse.Namespace) -> None:
    _run_study(fcloc.audit, options, "verdicts")


def _validate(options: argparse.Namespace) -> None:
    require_outputs(options, options.table, out=TABLE_SUFFIXES, plot=FIGURE_SUFFIXES)
    passed = {
        name: vars(options)[name] for name in ("gap", "time_limit", "calibrate", "encoding", "workers", "scheduler")
    }
    with progress_bar() as progress:
        keys = {key: vars(options)[key] for key in _TEST_KEYS}
        result = fcloc.validate(options.table, formulas=options.formula, keys=keys, progress=progress, **passed)
    if options.out:
        result.save(options.out)
    if options.plot:
        result.plot(options.plot)
    show(options, result, result.summary, result.warnings)
