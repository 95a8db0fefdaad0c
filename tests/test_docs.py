"""The docs' examples, run as a reader would."""

import doctest
import re
import shlex

import pytest

from tests.support import ROOT, invoke, redga


def test_the_tutorial_runs_and_prints_what_it_shows(tmp_path):
    folder, commands = tmp_path, 0
    for block in re.findall(r"```console\n(.*?)```", (ROOT / "docs" / "tutorial.md").read_text("utf-8"), re.DOTALL):
        for step in block.split("$ ")[1:]:
            command, *shown = step.splitlines()
            program, *arguments = shlex.split(command, comments=True)
            if program == "cd":
                folder /= arguments[0]
                continue
            done = redga(*arguments, cwd=folder, status=3 if "# exits with 3" in command else 0)
            assert set(shown) - {"..."} <= set((done.stdout + done.stderr).splitlines())
            commands += 1
    assert commands >= 6
    assert {"design.svg", "front.png", "report.html"} <= {path.name for path in folder.iterdir()}


def test_the_python_page(tmp_path, monkeypatch):
    invoke("init", tmp_path)
    monkeypatch.chdir(tmp_path)
    text = (ROOT / "docs" / "python.md").read_text("utf-8").replace("```", "")
    result = doctest.DocTestRunner().run(doctest.DocTestParser().get_doctest(text, {}, "python.md", None, 0))
    assert result.attempted > 8 and not result.failed


@pytest.mark.parametrize(
    "page", [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))], ids=lambda page: page.name
)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text("utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []
