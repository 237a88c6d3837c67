"""The command `fcloc validate`."""

import argparse
from dataclasses import replace
from pathlib import Path

import fcloc
from fcloc.cli.options import (
    Commands,
    add_command,
    add_formulas_and_plot,
    add_refinement,
    add_worker_options,
    require_outputs,
)
from fcloc.cli.output import progress_bar, show
from fcloc.core.errors import InputError
from fcloc.files.writing import FIGURE_SUFFIXES, TABLE_SUFFIXES

# The case keys that have a flag, which sets them for every specimen.
_TEST_KEYS = (
    "model.criterion",
    "model.friction_angle",
    "model.triaxial",
    "model.biaxial",
    "model.ddg",
    "model.state",
    "model.plate_contact",
    "model.base_contact",
    "model.plate_friction",
    "model.base_friction",
    "concrete.nu_c",
    "concrete.nu_t",
)


def register(commands: Commands) -> None:
    """Add the command and its options to the parser."""
    summary = "compare formulas and bounds with your tests"
    parser = add_command(commands, "validate", _validate, summary, "tests.csv --plot parity.png")
    parser.add_argument("table", metavar="TABLE", help="a CSV or xlsx file with one specimen in each row")
    add_formulas_and_plot(parser, "draw test against prediction, and the residuals")
    add_refinement(parser, "refine each bracket to this gap (default: closed forms only)")
    parser.add_argument("--calibrate", action="store_true", help="fit nu_c and nu_t to refined brackets")
    parser.add_argument("--out", metavar="FILE", help="save each specimen's predictions (.csv, .xlsx or .json)")
    parser.add_argument("--overwrite", action="store_true", help="let --out replace a file that validate did not save")
    help_text = 'what one of your headers means, as in "Fu=failure_load" or "L=block_length [cm]"; may be repeated'
    parser.add_argument("--column", action="append", default=[], metavar="HEADER=NAME", help=help_text)
    parser.add_argument(
        "--encoding", metavar="NAME", help="the encoding of a table that is not Unicode, such as cp1251"
    )
    add_worker_options(parser)
    for key in _TEST_KEYS:
        flag = f"--{key.partition('.')[2].replace('_', '-')}"
        parser.add_argument(flag, dest=key, metavar="VALUE", help=f"set {key} for every specimen")


def _validate(options: argparse.Namespace) -> None:
    require_outputs(options, options.table, out=TABLE_SUFFIXES, plot=FIGURE_SUFFIXES)
    if options.out and not options.overwrite:
        from fcloc.files.specimens.predictions import require_replaceable

        require_replaceable(Path(options.out).expanduser())
    names = ("gap", "time_limit", "calibrate", "encoding", "workers", "scheduler")
    settings = {name: vars(options)[name] for name in names}
    settings["keys"] = {key: vars(options)[key] for key in _TEST_KEYS}
    settings["columns"] = _columns(options.column)
    with progress_bar() as progress:
        result = fcloc.validate(options.table, formulas=options.formula, progress=progress, **settings)
    if options.overwrite and not options.out:
        result = replace(result, warnings=(*result.warnings, "overwrite is not used without --out."))
    try:
        if options.out:
            result.save(options.out)
        if options.plot:
            result.plot(options.plot)
    finally:  # a file that cannot be written must not keep the results from being printed
        show(options, result, result.summary, result.warnings)


def _columns(texts: list[str]) -> dict[str, str]:
    """Read the --column options.

    A header may itself contain an equals sign. It may also be given twice, as for the two sides of a square.
    """
    names: dict[str, list[str]] = {}
    for text in texts:
        header, _, name = (part.strip() for part in text.rpartition("="))
        if not header or not name:
            raise InputError('--column: needs a header and a name. Write it like --column "Fu=failure_load".')
        names.setdefault(header, []).append(name)
    return {header: ",".join(meanings) for header, meanings in names.items()}
