"""Mutation test: remove each condition of each checker in turn, and list those that tests/checking does not detect.

    python benchmarks/mutations.py [part of a path ...]

Each mutant runs in a forked process, so no file is changed. It needs Linux or macOS.
"""

import ast
import copy
import gc
import importlib
import itertools
import os
import signal
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from types import CodeType, FunctionType

import numpy as np
import pytest
from _pytest.runner import runtestprotocol

from fcloc.core.kernels.compiled import Compiled
from fcloc.core.kernels.threads import available_cores

ROOT = Path(__file__).resolve().parent.parent
CHECKERS = (
    *("core/checking/*.py", "mechanisms/*/*check*.py", "stressfields/*/*check*.py", "solver/certificates/*.py"),
    *("core/problem/cylinders.py", "core/problem/stressed_region.py", "core/problem/bounding_cases.py"),
)
# A mutant of these runs only the file of tests that is named here.
_DEDICATED_TESTS = {
    "core/problem/cylinders.py": "test_cylinders",
    "core/problem/stressed_region.py": "test_stressed_region",
    "core/problem/bounding_cases.py": "test_bounding_cases",
    "mechanisms/elements/check_pressure.py": "test_flexible_plates",
    "mechanisms/rigid/check_rigid_body.py": "test_struts_and_rigid_bodies",
    "solver/certificates/bound_transfer.py": "test_bounding_cases",
    "solver/certificates/steel.py": "test_steel_certificates",
    "stressfields/discontinuous/check_struts.py": "test_struts_and_rigid_bodies",
}
# A mutant of these runs only the tests of closed forms, first the file that is named here.
_CLOSED_FORMS = {
    "core/checking/closed_forms.py": "checkers",
    "mechanisms/rigid/check_blocks.py": "blocks",
    "mechanisms/rigid/check_round.py": "round",
    "stressfields/discontinuous/check.py": "fields",
    "stressfields/discontinuous/yield_check.py": "fields",
}
_CLOSED_FORM_TESTS = "test_closed_form_"
# A call of one of these is mutated by removing one of its arguments.
_EXTREMES = {"max", "min", "np.max", "np.maximum", "np.minimum", "_excess"}
_TIMEOUT = 60  # seconds, after which a mutant counts as hanging


@dataclass(frozen=True)
class Mutant:
    """One change to a checker: `node` is replaced with `replacement`, which lacks `removed`."""

    path: Path
    node: ast.stmt | ast.expr
    replacement: ast.AST
    removed: ast.AST

    def __str__(self) -> str:
        return f"{self.path.relative_to(ROOT)}:{self.node.lineno}: without {ast.unparse(self.removed)[:110]}"


def _without_each(node: ast.expr, holder: ast.AST, name: str) -> Iterator[tuple[ast.AST, ast.AST]]:
    """Yield copies of `node`, each without one item of the list `name` of `holder` (the node or its argument)."""
    items = getattr(holder, name)
    for item in items:
        rest = [other for other in items if other is not item]
        if len(rest) == 1 and holder is node and not isinstance(rest[0], ast.Starred):
            yield rest[0], item
        elif rest:
            yield copy.deepcopy(node, {id(items): rest}), item


def _removals(node: ast.AST) -> Iterator[tuple[ast.AST, ast.AST]]:
    """Yield each replacement for the node, with the part that it lacks."""
    match node:
        case ast.Expr(ast.Call() | ast.Yield()) | ast.AugAssign() | ast.Raise() | ast.Assign([ast.Subscript()]):
            yield ast.Pass(), node
        case ast.Assign([ast.Name("residuals")], ast.Dict(keys, values)):
            for key, value in zip(keys, values, strict=True):
                zero = ast.parse(f"np.zeros_like({ast.unparse(value)})" if key else "{}", mode="eval").body
                yield copy.deepcopy(node, {id(value): zero}), key or value
        case ast.BinOp(left, ast.Add() | ast.BitAnd() | ast.BitOr(), right):
            yield left, right
            if not (isinstance(left, ast.BinOp) and type(left.op) is type(node.op)):
                yield right, left
        case ast.BoolOp():
            yield from _without_each(node, node, "values")
        case ast.Compare(left, [first, second], [middle, right]):
            yield ast.Compare(left, [first], [middle]), ast.Compare(middle, [second], [right])
            yield ast.Compare(middle, [second], [right]), ast.Compare(left, [first], [middle])
        case ast.Call(function, [ast.List() as terms, *_]) if ast.unparse(function) in _EXTREMES:
            yield from _without_each(node, terms, "elts")
        case ast.Call(function, [_, _, *_]) if ast.unparse(function) in _EXTREMES:
            yield from _without_each(node, node, "args")


def _mutants(path: Path, tree: ast.Module) -> Iterator[Mutant]:
    functions = [node for node in ast.walk(tree) if isinstance(node, ast.FunctionDef)]
    nodes = dict.fromkeys(node for function in functions for line in function.body for node in ast.walk(line))
    for node in nodes:
        if isinstance(node, ast.stmt | ast.expr):
            yield from (Mutant(path, node, *removal) for removal in _removals(node))


def _codes(code: CodeType) -> Iterator[CodeType]:
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield constant
            yield from _codes(constant)


class _Run:
    """A pytest plugin that runs the collected tests once for each mutant."""

    def __init__(self, paths: list[Path]) -> None:
        modules = [".".join(["fcloc", *path.relative_to(ROOT).with_suffix("").parts]) for path in paths]
        # An editable install may reach a file through a link, so each module says what its file is called.
        by_name = {importlib.import_module(name).__file__: path for name, path in zip(modules, paths, strict=True)}
        self.trees = {path: ast.parse(path.read_text(encoding="utf-8")) for path in paths}
        self.mutants = [mutant for path, tree in self.trees.items() for mutant in _mutants(path, tree)]
        self.functions: dict[Path, list[FunctionType]] = {path: [] for path in paths}
        for candidate in gc.get_objects():
            if (
                type(candidate) is FunctionType
                and candidate.__code__.co_filename in by_name
                and "<" not in candidate.__code__.co_qualname
            ):
                self.functions[by_name[candidate.__code__.co_filename]].append(candidate)
        self.survivors: list[Mutant] | None = None

    def _install(self, mutant: Mutant) -> None:
        """Give the mutant's code to the loaded functions, so that it applies wherever they have been imported."""
        tree = copy.deepcopy(self.trees[mutant.path], {id(mutant.node): mutant.replacement})
        module = compile(ast.unparse(ast.fix_missing_locations(tree)), mutant.path, "exec")
        codes = {code.co_qualname: code for code in _codes(module)}
        for function in self.functions[mutant.path]:
            function.__code__ = codes[function.__code__.co_qualname]

    def _start(self, items: list[pytest.Item], mutant: Mutant | None) -> int:
        """Fork a child that runs the tests, and return its process id.

        The child's exit status is 0 if all tests pass, 1 if one fails, and 2 if the mutant could not be made.
        """
        if child := os.fork():
            return child
        status = 2
        try:
            signal.alarm(_TIMEOUT)
            if mutant:
                self._install(mutant)
            status = 1
            if _all_pass(items):
                status = 0
        finally:
            os._exit(status)

    def pytest_runtestloop(self, session: pytest.Session) -> bool:
        tests = {path: _tests_for(path, session.items) for path in self.trees}
        needed = [item for item in session.items if any(item in selected for selected in tests.values())]
        # Running these tests here caches their fields and mechanisms for every child, so no mutant can affect them.
        if session.testsfailed or not _all_pass([item for item in needed if _is_of_closed_forms(item)]):
            return True
        gc.freeze()
        if os.waitpid(self._start(needed, None), 0)[1]:
            return True
        waiting, running, survivors = self.mutants[::-1], dict[int, Mutant](), []
        while waiting or running:
            if waiting and len(running) < available_cores():
                mutant = waiting.pop()
                running[self._start(tests[mutant.path], mutant)] = mutant
                continue
            child, status = os.wait()
            mutant = running.pop(child)
            if os.waitstatus_to_exitcode(status) in (0, 2):
                survivors.append(mutant)
                print(f"{'not made' if status else 'survives'}: {mutant}", flush=True)
        self.survivors = survivors
        return True


def _all_pass(items: list[pytest.Item]) -> bool:
    return not any(
        report.failed
        for item, following in itertools.zip_longest(items, items[1:])
        for report in runtestprotocol(item, log=False, nextitem=following)
    )


def _is_of_closed_forms(item: pytest.Item) -> bool:
    return item.path.name.startswith(_CLOSED_FORM_TESTS)


def _tests_for(path: Path, items: list[pytest.Item]) -> list[pytest.Item]:
    """Return the tests that a mutant of this file runs, with those most likely to fail first."""
    if name := _DEDICATED_TESTS.get(path.relative_to(ROOT).as_posix()):
        return [item for item in items if item.path.stem == name]
    if name := _CLOSED_FORMS.get(path.relative_to(ROOT).as_posix()):
        order = {_CLOSED_FORM_TESTS + name: 0, _CLOSED_FORM_TESTS + "powers": 1}
        return sorted(filter(_is_of_closed_forms, items), key=lambda item: order.get(item.path.stem, 2))
    hints = {"checking": "geometry_check", "certificates": "verification"}
    hint = hints.get(path.parent.name, "field_checker" if "stressfields" in path.parts else "mechanism")
    return sorted(items, key=lambda item: hint not in item.path.name)


def _in_python(self: Compiled[..., object], *arguments: object) -> object:
    with np.errstate(all="ignore"):
        return self.function(*arguments)


def main(parts: list[str]) -> int:
    paths = sorted(path for pattern in CHECKERS for path in ROOT.glob(pattern) if path.stem != "__init__")
    run = _Run([path for path in paths if not parts or any(part in path.as_posix() for part in parts)])
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Compiled, "__call__", _in_python)
        options = ["-qq", "--tb=no", "--capture=no", "-p", "no:cacheprovider"]
        pytest.main([str(ROOT / "tests" / "checking"), *options], plugins=[run])
    if run.survivors is None:
        print("The tests fail with no condition removed. Fix them first.")
        return 2
    print(f"{len(run.survivors)} of {len(run.mutants)} mutants survive, in {len(run.trees)} files.")
    return 1 if run.survivors else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
