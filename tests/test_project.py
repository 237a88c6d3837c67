import ast
import re
import subprocess
import sys

import pytest

import fcloc
from fcloc.mechanisms.symbolic.generate import generate_modules
from helpers import ROOT

MAY_IMPORT = {
    "core": {"core"},
    "mechanisms": {"core", "mechanisms"},
    "stressfields": {"core", "stressfields"},
    "solver": {"core", "mechanisms", "stressfields", "solver"},
    "validation": {"core", "solver", "validation"},
}
NOT_FOR_CHECKERS = re.compile(
    r"assembly|operators|generated_(powers|layouts|functional)|search|\.solve$|conic|symbolic"
)


def own_imports(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom):
            assert node.level == 0, f"{path} has a relative import"
            yield from (f"{node.module}.{alias.name}" for alias in node.names if node.module.startswith("fcloc"))
        elif isinstance(node, ast.Import):
            yield from (f"{alias.name}." for alias in node.names if alias.name.startswith("fcloc"))


@pytest.mark.parametrize("folder", MAY_IMPORT)
def test_each_folder_imports_only_what_it_may(folder):
    used = {(name.split(".")[1], path.name) for path in (ROOT / folder).rglob("*.py") for name in own_imports(path)}
    assert used
    assert {pair for pair in used if pair[0] not in MAY_IMPORT[folder]} == set()


def test_checkers_import_no_optimiser_assembly_or_conic_form():
    checkers = [path for side in ("mechanisms", "stressfields") for path in (ROOT / side).rglob("*check*.py")]
    assert len(checkers) == 8
    assert [name for path in checkers for name in own_imports(path) if NOT_FOR_CHECKERS.search(name)] == []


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
