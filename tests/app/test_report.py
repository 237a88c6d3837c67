import os
import re
import shutil
import subprocess

import pytest

import fcloc
from helpers import EXAMPLES, MESHES, case, run

TITLE = '<script>document.title="run"</script> Pier & {{ 7*7 }}'


@pytest.fixture(scope="module")
def page(refined_cube, tmp_path_factory):
    path = tmp_path_factory.mktemp("report") / "cube.html"
    fcloc.report(refined_cube, path, title=TITLE)
    return path


def chromium(folder, *arguments):
    program = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
    if program is None and not os.environ.get("CI"):
        pytest.skip("Chromium is not installed")
    quiet = ["gpu", "quic", "background-networking", "component-update", "sync"]
    flags = ["--headless", "--no-first-run", *(f"--disable-{name}" for name in quiet), f"--user-data-dir={folder}"]
    flags += ["--no-sandbox"] * (hasattr(os, "geteuid") and os.geteuid() == 0)
    return subprocess.run([program, *flags, *arguments], capture_output=True, text=True, check=True, timeout=120).stdout


def test_it_holds_every_part_and_needs_no_network(page):
    text = page.read_text(encoding="utf-8")
    for part in (
        "Inputs",
        "Assumptions",
        "residuals",
        "equilibrium",
        "Warnings",
        "116.46 MPa",
        "aci318",
        fcloc.__version__,
    ):
        assert part in text
    assert {address[:11] for address in re.findall(r'(?:src|href)="([^"]*)', text)} == {"data:image/"}


def test_in_a_browser_the_user_s_text_stays_text(page, tmp_path):
    document = chromium(tmp_path, "--dump-dom", page.as_uri())
    assert "<script" not in document
    assert '<h1>&lt;script&gt;document.title="run"&lt;/script&gt; Pier &amp; {{ 7*7 }}</h1>' in document


def test_it_prints_on_a_few_pages_of_a4(page, tmp_path):
    chromium(tmp_path, f"--print-to-pdf={tmp_path / 'report.pdf'}", "--no-pdf-header-footer", page.as_uri())
    boxes = re.findall(rb"/MediaBox \[0 0 ([\d.]+) ([\d.]+)\]", (tmp_path / "report.pdf").read_bytes())
    assert 4 <= len(boxes) <= 10
    assert [float(size) for box in set(boxes) for size in box] == pytest.approx([595.3, 841.9], abs=1)


def test_a_case_with_no_upper_bound_and_no_equation_1_has_a_report(tmp_path):
    assert run("report", EXAMPLES / "cylinder.toml", "--quick", "--out", tmp_path / "out.html").status == 0
    text = (tmp_path / "out.html").read_text(encoding="utf-8")
    assert "There is no upper bound" in text and "It is left out" in text


def test_a_reinforced_case_in_us_units_has_a_report():
    subject = case(
        "12x8x10 in", {"length": "3 in", "width": "2 in", "x": "1 in", "y": "-2 in"}, steel=MESHES | {"depth": "4 in"}
    )
    assert " kip on 6 in²" in fcloc.report(subject, quick=True)
