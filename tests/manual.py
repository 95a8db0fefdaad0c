"""The examples of a page of the manual, as steps that can be run."""

import re
import shlex
from typing import NamedTuple

from tests.support import ROOT, invoke, redga

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


class File(NamedTuple):
    """A block whose first line is `# NAME.ext`."""

    name: str
    text: str


class Command(NamedTuple):
    """A `$` line of a console block, with the lines that the page shows below it."""

    line: str
    shown: list[str]


def steps_of(page):
    for language, block in re.findall(r"^```(\w+)\n(.*?)^```", page.read_text("utf-8"), re.DOTALL | re.MULTILINE):
        if language == "console":
            for step in re.split(r"^\$ ", block.replace(" \\\n", " "), flags=re.MULTILINE)[1:]:
                line, *shown = step.splitlines()
                yield Command(line, shown)
        elif named := re.match(r"# ([\w/-]+\.\w+)\n", block):
            yield File(named[1], block[named.end() :])


def run_page(page, folder):
    """Yield each command with the lines that it printed. A page that makes no study folder gets one."""
    steps = list(steps_of(page))
    if not any(isinstance(step, Command) and step.line.startswith("redga init") for step in steps):
        invoke("init", folder)
    for step in steps:
        if isinstance(step, File):
            (folder / step.name).write_text(step.text, "utf-8")
            continue
        program, *arguments = shlex.split(step.line, comments=True)
        if program == "cd":
            folder /= arguments[0]
        elif program == "cat":
            yield step, (folder / arguments[0]).read_text("utf-8").splitlines()
        else:
            assert program == "redga"
            status = re.search(r"# exits with (\d+)", step.line)
            done = redga(*arguments, cwd=folder, status=int(status[1]) if status else 0)
            yield step, (done.stdout + done.stderr).splitlines()
