"""The manual's examples, run as a reader would, and its links."""

import doctest
import re

import pytest

from tests.manual import PAGES, Command, run_page, steps_of
from tests.support import ROOT, invoke

WITH_COMMANDS = [page for page in PAGES if any(isinstance(step, Command) for step in steps_of(page))]
WITH_PYTHON = [page for page in PAGES if "```pycon" in page.read_text("utf-8")]


def named(pages):
    return pytest.mark.parametrize("page", pages, ids=lambda page: page.name)


def test_the_examples_are_found():
    assert ROOT / "docs" / "tutorial.md" in WITH_COMMANDS and ROOT / "docs" / "python.md" in WITH_PYTHON


@pytest.mark.slow
@named(WITH_COMMANDS)
def test_each_command_runs_and_prints_what_the_page_shows(page, tmp_path):
    for command, printed in run_page(page, tmp_path):
        printed = {line.rstrip() for line in printed} | {"...", ""}
        assert [line for line in command.shown if line.rstrip() not in printed] == [], command.line


@pytest.mark.slow
@named(WITH_PYTHON)
def test_each_python_example_gives_what_the_page_shows(page, tmp_path, monkeypatch):
    invoke("init", tmp_path)
    monkeypatch.chdir(tmp_path)
    text = "\n".join(re.findall(r"```pycon\n(.*?)```", page.read_text("utf-8"), re.DOTALL))
    result = doctest.DocTestRunner().run(doctest.DocTestParser().get_doctest(text, {}, page.name, None, 0))
    assert result.attempted and not result.failed


def anchors_of(page):
    headings = re.findall(r"^#+ (.+)", page.read_text("utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


@named([*PAGES, *(page for page in ROOT.glob("C*.md"))])
def test_links_lead_somewhere(page):
    broken = []
    for name, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / name if name else page
        if not target.exists() or (anchor and anchor not in anchors_of(target)):
            broken.append(f"{name}#{anchor}")
    assert broken == []
