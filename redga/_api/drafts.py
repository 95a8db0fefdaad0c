"""The call that turns a sheet into a problem file."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path
from typing import Any

from redga.files.catalog.questions import Question
from redga.files.disk.writing import write_text
from redga.files.problem.drafts import draft_problem, draft_text, relative_path
from redga.files.problem.sources import Setting, parse_setting


@dataclass(frozen=True)
class Draft:
    """A problem file for a sheet, in which nothing is guessed.

    Attributes:
        problem: Its keys, as `load_problem` takes them. That refuses them while a question is open.
        questions: What the sheet does not settle. Each has `text`, `columns` and `answers`, and each answer has a
            `label`, and in `set` the texts to hand back to `draft`.
    """

    problem: dict[str, Any]
    questions: list[Question]
    _sheet: Path = field(repr=False)

    @property
    def text(self) -> str:
        """The commented file, for the working folder."""
        return draft_text(self.problem, self.questions)

    def write(self, path: str | PathLike[str]) -> None:
        """Write the commented file, with the sheet's path relative to it."""
        keys = {**self.problem, "catalog": relative_path(self._sheet, Path(path).parent)}
        write_text(Path(path), draft_text(keys, self.questions))


def draft(
    source: str | PathLike[str],
    *,
    mission_time: str | float | None = None,
    limits: Mapping[str, str | float] | None = None,
    n_max: int | None = None,
    maximize: str | None = None,
    minimize: str | None = None,
    sheet: str | None = None,
    set: Sequence[str] | Mapping[str, Any] = (),
) -> Draft:
    """Work out how to read a sheet of parts, as `redga draft` does.

    Args:
        source: A .csv, .tsv, .txt, .xlsx, .xls or .ods file.
        mission_time: As in "1 year".
        limits: As in {"cost": 90000, "weight": "0.9 t"}. A bare number is in its column's unit.
        n_max: The most units in one subsystem.
        maximize: By default, the reliability.
        minimize: A resource, in place of `maximize`.
        sheet: The name of a workbook's sheet.
        set: Any other keys: texts such as "units.mtbf=days", which an answer's `set` holds, or a mapping such as
            {"units.mtbf": "days"}.

    Returns:
        The problem's keys, and the questions that are still open.

    Raises:
        InputError: The input is bad in a way that no answer would mend.
    """
    keys = {"mission_time": mission_time, "limits": limits, "n_max": n_max, "maximize": maximize, "minimize": minimize}
    settings = _settings({key: value for key, value in {**keys, "sheet": sheet}.items() if value is not None})
    settings += _settings(set) if isinstance(set, Mapping) else map(parse_setting, _texts(set))
    drafted = draft_problem(Path(source), settings, Path())
    return Draft(drafted.keys, drafted.questions, Path(source).absolute())


def _settings(keys: Mapping[str, Any]) -> list[Setting]:
    return [Setting(tuple(key.split(".")), value, key) for key, value in keys.items()]


def _texts(given: Sequence[str]) -> Iterable[str]:
    return [given] if isinstance(given, str) else given
