"""The built wheel runs outside the checkout, from a folder that it does not write to."""

import os
import shutil
import subprocess
import sys
import zipfile

from helpers import ROOT

SCRIPT = """
import sys, fcloc, fcloc.core.case
assert all(module.__file__.startswith(sys.argv[1]) for module in (fcloc, fcloc.core.case))
case = fcloc.Case("150x100x150", "50x100", {"fc": 30, "fct": 3}, {"state": "plane-strain"})
assert "finite-element-field" in fcloc.report(case, gap=1, time_limit=300)
"""


def test_the_wheel_runs_on_its_own(tmp_path, refined_cube):
    source, site = tmp_path / "source", tmp_path / "site"
    shutil.copytree(ROOT, source, ignore=shutil.ignore_patterns(".*", "build", "__pycache__", "docs"))
    subprocess.run(
        [sys.executable, "-m", "build", "--wheel", "--no-isolation", "--outdir", tmp_path, source],
        check=True,
        capture_output=True,
    )
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        assert {name.split("/")[0].split("-")[0] for name in wheel.namelist()} == {"fcloc"}
        wheel.extractall(site)
    installed = set(site.rglob("*"))
    environment = os.environ | {"PYTHONPATH": str(site), "PYTHONDONTWRITEBYTECODE": "1"}
    subprocess.run([sys.executable, "-c", SCRIPT, site], check=True, cwd=tmp_path, env=environment)
    assert set(site.rglob("*")) == installed
