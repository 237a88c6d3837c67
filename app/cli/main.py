"""Parses the command line, and turns errors into one message and an exit status."""

import argparse
import gc
import io
import os
import sys
from collections.abc import Sequence
from typing import NoReturn

import fcloc
from fcloc.cli import bound_commands, formula_commands, safety_commands, study_commands, trial_commands
from fcloc.core.errors import FclocError, InputError

_DESCRIPTION = "Checked lower and upper bounds on the strength of concrete under local compression."
_EPILOG = """example:
  fcloc bracket --block 150x150x150 --plate 50x50 --fc 30 --fct 3 --quick

Bare numbers are mm, MPa and kN. `fcloc COMMAND --help` shows each command's options and an example."""


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}. See `{self.prog} --help`.")


def build_parser() -> argparse.ArgumentParser:
    parser = _Parser(
        prog="fcloc", description=_DESCRIPTION, epilog=_EPILOG, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--version", action="version", version=f"fcloc {fcloc.__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND")
    for module in (bound_commands, formula_commands, study_commands, trial_commands, safety_commands):
        module.register(commands)
    return parser


def main(arguments: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # a console in a legacy code page has no γ
            stream.reconfigure(errors="replace")
    try:
        parser = build_parser()
        options = parser.parse_args(arguments)
        if "run" not in options:
            parser.print_help()
            return 0
        status = options.run(options) or 0
        sys.stdout.flush()
    except FclocError as error:
        print(f"fcloc: error: {error}", file=sys.stderr)
        return 2 if isinstance(error, InputError) else 1
    except KeyboardInterrupt:
        print("fcloc: interrupted.", file=sys.stderr)
        return 130
    except BrokenPipeError:  # the reader has gone, as after `| head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    return status


def program() -> int:
    """`main` as a process of its own. Collecting garbage among numba's modules would cost a fifth of a quick run."""
    gc.set_threshold(200_000)
    status = main()
    gc.freeze()
    return status
