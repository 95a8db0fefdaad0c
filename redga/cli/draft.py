"""The command that writes a problem file for a sheet."""

import sys
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

import click

from redga.cli.common import PATH, Changes, format_option, problem_options, quiet_reading, show_reading, warn
from redga.cli.printing import emit, implied_format, out_option
from redga.model.errors import InputError

if TYPE_CHECKING:
    from redga.files.catalog.questions import Question


@click.command()
@click.argument("path", metavar="SHEET", type=PATH)
@problem_options
@format_option("yaml", "json")
@out_option
@click.option("--force", is_flag=True, help="Replace the file under --out, though it was not written by draft.")
def draft(path: Path, changes: Changes, style: str, out: Path | None, force: bool) -> None:
    """Write a problem file for a sheet of parts, in which nothing is guessed.

    At a terminal, it asks about whatever the sheet does not settle. Elsewhere it leaves each question in the file
    with its answers, and the file is refused until they are settled.

    \b
    Example:
      redga draft parts.xlsx --mission-time "1 year" --limit cost=90000 --out plant.yaml
    """
    from redga.files.problem.drafts import draft_problem, draft_text
    from redga.output.formats.render import render_json

    is_json = implied_format(style, out) == "json"
    if out and out.is_file() and not (force or is_json):
        _require_earlier_draft(out)
    while True:
        with quiet_reading():
            drafted = draft_problem(path, changes.settings(with_limits=True), out.parent if out else Path())
        if not (drafted.questions and sys.stdin.isatty() and sys.stderr.isatty()) or is_json:
            break
        changes = replace(changes, assignments=(*changes.assignments, *_ask(drafted.questions[0])))
    if is_json:
        emit(render_json({"problem": drafted.keys, "questions": [each.to_dict() for each in drafted.questions]}), out)
    else:
        emit(draft_text(drafted.keys, drafted.questions), out)
    if drafted.problem:
        show_reading([drafted.problem], strict=False)
    elif not is_json:
        count = len(drafted.questions)
        warn(f"note: the file holds {count} open question{'s' * (count > 1)}, and is refused until that is settled")


def _require_earlier_draft(out: Path) -> None:
    """A slip of the hand must not cost the sheet itself, or a problem file that someone wrote."""
    from redga.files.problem.drafts import FIRST_WORDS

    with out.open("rb") as file:
        start = file.read(len(FIRST_WORDS))
    if start not in (b"", FIRST_WORDS.encode()):
        raise InputError(f"{out}: exists, and was not written by 'redga draft'; choose another name, or use --force")


def _ask(question: "Question") -> list[str]:
    """The texts for --set that the user chose, or typed."""
    warn(f"\n{question.place}\n{question.text}")
    for number, answer in enumerate(question.answers, 1):
        warn(f"  {number}. {answer.label[0].upper()}{answer.label[1:]}")
    choices = {str(number): answer.set for number, answer in enumerate(question.answers, 1)}
    while True:
        reply = click.prompt("Its number, or KEY=VALUE", err=True).strip().removeprefix("--set ")
        if reply in choices or "=" in reply:
            return choices.get(reply, [reply])
