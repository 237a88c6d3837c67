"""The manual's examples run: every `$ fcloc` line, every Python block and every TOML block."""

import re
import shlex
import shutil
import tomllib

import pytest

import fcloc
from fcloc.files.documents import read_document
from fcloc.solver.closed_forms import METHOD_NAMES
from fcloc.solver.studies.reading import read_study
from fcloc.validation.formulas.catalogue import FORMULAS
from helpers import EXAMPLES, ROOT, run

PAGES = {path.name: path for path in (ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md")))}


def blocks(page):
    return re.findall(r"(?ms)^```(console|python|toml)\n(.*?)^```", PAGES[page].read_text(encoding="utf-8"))


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page)])
def test_the_examples_of_a_page_run(page, tmp_path, monkeypatch, refined_cube):
    shutil.copytree(EXAMPLES, tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    for language, text in blocks(page):
        if language == "python":
            exec(text, {})
        elif language == "toml":
            assert (fcloc.sweep if "[vary]" in text else fcloc.load_case)(tomllib.loads(text))
        else:
            for line in text.splitlines():
                outcome = run(*shlex.split(line.removeprefix("$ fcloc ")))
                assert outcome.status == 0 and outcome.out, f"{line}\n{outcome.err}"


@pytest.mark.parametrize("path", sorted((EXAMPLES / "studies").iterdir()), ids=lambda path: path.name)
def test_the_example_studies_run_with_closed_forms(path):
    document = read_document(path)
    result = fcloc.sweep(document | {"study": {"formulas": ["morsch", *read_study(document).formulas]}})
    assert set(result["status"]) == {"ok"}


@pytest.mark.parametrize("page", PAGES)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\(([^)#]+)#?([^)]*)\)", PAGES[page].read_text(encoding="utf-8")):
        path = PAGES[page].parent / target
        assert path.exists()
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", path.read_text(encoding="utf-8"))
            assert anchor in [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]


@pytest.mark.parametrize(
    ("page", "names"), [("theory.md", METHOD_NAMES), ("formulas.md", FORMULAS), ("api.md", fcloc.__all__)]
)
def test_every_name_is_documented(page, names):
    text = PAGES[page].read_text(encoding="utf-8")
    assert [name for name in names if f"`{name}" not in text] == []
