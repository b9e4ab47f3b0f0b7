import json
import re
import shlex

import numpy as np
import openpyxl
import pytest
from click.testing import CliRunner

from ncps_core import Scenario
from ncps_core._cli import main

from ..processes import ROOT

PAGES = [*sorted(ROOT.glob("*.md")), *sorted(ROOT.glob("docs/*.md"))]


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / page).read_text("utf-8"), re.DOTALL)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for file, _, anchor in (
        link.partition("#") for link in re.findall(r"\]\((.+?)\)", page.read_text("utf-8"))
    ):
        target = page.parent / file if file else page
        assert target.exists()
        if anchor:
            titles = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", t).lower().replace(" ", "-") for t in titles]


@pytest.mark.parametrize(
    "page", [page for page in PAGES if blocks(page, "python")], ids=lambda page: page.name
)
@pytest.mark.slow
def test_the_python_examples_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {}
    for example in blocks(page, "python"):
        exec(example, names)
        if "run" in names:
            assert not names["run"].crossed.any()


def test_lists_and_matrices_are_read_as_shown():
    text = (ROOT / "docs/formats.md").read_text("utf-8")
    rows = re.findall(r"^\| `(x0|gamma|sigma)` \| `(.+)` \| `(\[.+)` \|$", text, re.MULTILINE)
    assert rows
    for key, typed, shown in rows:
        assert getattr(Scenario.parse({key: typed}).system, key).tolist() == json.loads(shown)


@pytest.mark.slow
def test_the_commands_run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "scenario.json").write_text(*blocks("docs/formats.md", "json"))
    book = openpyxl.Workbook()
    for row in 1 - np.eye(3):
        book.active.append(row.tolist())
    book.save(tmp_path / "gamma.xlsx")
    commands = "".join(
        blocks(f"docs/{name}.md", "sh")[0] for name in ("python", "runs", "pictures")
    )
    for line in commands.splitlines():
        arguments = shlex.split(line)[1:]
        result = CliRunner().invoke(main, arguments, catch_exceptions=False)
        assert result.exit_code == 0, result.output
        assert (tmp_path / arguments[-1]).stat().st_size
