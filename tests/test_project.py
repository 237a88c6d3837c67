import ast
import importlib
import re
import runpy
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import grimp
import jedi

import fcloc
from fcloc.mechanisms.symbolic.generate import generate_modules
from helpers import ROOT

SOURCES = [
    path
    for folder in ("app", "core", "mechanisms", "solver", "stressfields", "validation")
    for path in (ROOT / folder).rglob("*.py")
]


def test_an_editor_follows_every_import_of_our_own():
    """With jedi, and nothing configured. One import of each module stands for the rest."""
    imports = {}
    for path in SOURCES:
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.module.startswith("fcloc"):
                imports[node.module] = node.names[0].name
    text = "\n".join(f"from {module} import {name}" for module, name in imports.items())
    script = jedi.Script(text, path=ROOT / "tests" / "new.py", environment=jedi.InterpreterEnvironment())
    for number, line in enumerate(text.splitlines(), 1):
        found = script.goto(number, len(line) - 1, follow_imports=True)
        assert found and found[0].module_path.resolve() in SOURCES, line


def test_without_symbolic_links_windows_gets_junctions(tmp_path, monkeypatch):
    def refuse(*arguments, **options):
        raise OSError("a required privilege is not held")

    junctions, hook = [], runpy.run_path(ROOT / "hatch_build.py")
    (tmp_path / "app" / "api").mkdir(parents=True)
    (tmp_path / "app" / "__init__.py").write_text("x = 1")
    (tmp_path / "core").mkdir()
    monkeypatch.setattr(type(tmp_path), "symlink_to", refuse)
    monkeypatch.setattr(sys, "platform", "win32")
    monkeypatch.setitem(sys.modules, "_winapi", SimpleNamespace(CreateJunction=lambda *pair: junctions.append(pair)))
    hook["link_tree"](tmp_path, tmp_path / "tree", {"app": "fcloc", "core": "fcloc/core"})
    package = tmp_path / "tree" / "fcloc"
    assert (package / "__init__.py").read_text() == "x = 1"
    assert [link for _, link in junctions] == [str(package / "api"), str(package / "core")]


def test_the_architecture_page_lists_all_that_verify_trusts():
    page = (ROOT / "docs" / "architecture.md").read_text(encoding="utf-8")
    patterns = re.findall(r"`([\w/*]+\.py)`", page.partition("## What `verify` trusts")[2].partition("\n## ")[0])
    listed = {path for pattern in patterns for path in ROOT.glob(pattern)}
    graph = grimp.build_graph("fcloc", exclude_type_checking_imports=True, cache_dir=None)
    start = "fcloc.solver.certificates.verification"
    modules = {start, *graph.find_upstream_modules(start)}
    used = {Path(importlib.import_module(name).__file__).resolve() for name in modules}
    assert {path for path in used - listed if path.name != "__init__.py"} == set()


def test_regenerating_gives_the_committed_modules():
    for path, source in generate_modules().items():
        assert path.read_text(encoding="utf-8") == source, f"{path.name} is stale: run make generate"


def test_every_public_name_loads_and_no_module_hides_it():
    assert all(callable(getattr(fcloc, name)) for name in fcloc.__all__)
    assert {path.stem for path in (ROOT / "app").iterdir()} & set(fcloc.__all__) == set()


def test_help_loads_nothing_heavy():
    script = "import sys; from fcloc.cli.main import main; main([]); print(*sys.modules, file=sys.stderr)"
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stderr.split()
    assert {"numba", "sympy", "scipy", "matplotlib", "pandas"} & set(loaded) == set()
