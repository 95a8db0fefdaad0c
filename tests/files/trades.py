"""Invented sheets from many trades, each with its meaning, and an oracle for it that shares no code with the reader.

In tests/data/sheets/*.txt a sheet follows a line such as `== quarry: subsystem=A mtbf=D*24 cost=E`. The meanings are
model-labelled. Letters are columns, and `*` converts to hours or fractions. A row counts if its life is a number.

| Word | Meaning |
|---|---|
| `subsystem=AB` | These columns name it together. `row` is each row by itself, `heading` the lone text above it |
| `mtbf`, `rate`, `reliability`, `scale` with `shape` | The life; `over` is the time for which a reliability holds |
| `mttr` | The goal is availability |
| `k`, `duty`, `installed`, `demand`, `capacity` | As in a problem file |
| `quantity`, `modes` | A subsystem's rows are one assembly; or the failure modes of one part |
| `skip=4,7` | Rows that do not count |
| `decimal=,` | The decimal mark |
| `asks` | The sheet does not settle its meaning, so a question is due |
"""

import csv
import io
import math
import re
from typing import NamedTuple

from redga import draft, load_problem
from redga.model.errors import InputError
from tests.support import ROOT

YEAR = 8760
MOST_QUESTIONS = 3
_LIFE = ("mtbf", "rate", "reliability", "over", "scale", "shape", "mttr", "duty")
_OTHERS = ("cost", "k", "quantity", "installed", "demand", "capacity")


class Sheet(NamedTuple):
    name: str
    meaning: dict[str, str]
    text: str

    @property
    def delimiter(self):
        return max(",;\t", key=lambda mark: (mark != ",") * 3 * self.text.count(mark) + self.text.count(mark))

    @property
    def rows(self):
        return list(csv.reader(io.StringIO(self.text), delimiter=self.delimiter))

    @property
    def goal(self):
        goal = {"maximize": "availability"} if "mttr" in self.meaning else {"mission_time": "1 year"}
        return {**goal, "limits": {"cost": 10**9}}

    def write(self, folder):
        path = folder / f"{self.name}.csv"
        path.write_text(self.text, "utf-8")
        return path


def read_sheets(file):
    _, *pieces = re.split(r"^== (\w+): (.*)\n", (ROOT / "tests/data/sheets" / file).read_text("utf-8"), flags=re.M)
    return [
        Sheet(name, dict(word.partition("=")[::2] for word in meaning.split()), text.rstrip("\n") + "\n")
        for name, meaning, text in zip(pieces[::3], pieces[1::3], pieces[2::3], strict=True)
    ]


def _figure(sheet, row, key):
    letter, _, factor = sheet.meaning.get(key, "").partition("*")
    text = "".join(row[ord(letter) - ord("A") :][:1]) if letter else ""
    if sheet.meaning.get("decimal") == ",":
        text = text.replace(".", "").replace(",", ".")
    number = re.match(r"[$€£]?(\d[\d.]*(?:[eE][+-]?\d+)?)", re.sub("[ ,]", "", text))
    return number and float(number[1]) * float(factor or 1)


def _hazard(figures):
    """Over a year; with repair, the time down for each hour up."""
    time = (figures["mttr"] or YEAR) * (figures["duty"] or 1)
    if figures["reliability"]:
        return -math.log(figures["reliability"]) * time / (figures["over"] or YEAR)
    if figures["scale"]:
        return (time / figures["scale"]) ** figures["shape"]
    return time / figures["mtbf"] if figures["mtbf"] else figures["rate"] and time * figures["rate"]


def _groups(sheet):
    groups, above, named_by = {}, {}, sheet.meaning["subsystem"]
    for number, row in enumerate(sheet.rows, 1):
        figures = {key: _figure(sheet, row, key) for key in (*_LIFE, *_OTHERS)}
        above |= {chr(ord("A") + place): cell for place, cell in enumerate(row) if cell}
        above |= {"row": number} | ({"heading": number} if sum(map(bool, row)) == 1 else {})
        is_part = _hazard(figures) and (figures["cost"] is not None or "modes" in sheet.meaning)
        if is_part and str(number) not in sheet.meaning.get("skip", "").split(","):
            name = above[named_by] if named_by.islower() else tuple(map(above.get, named_by))
            groups.setdefault(name, []).append(figures)
    return groups.values()


def meant(sheet):
    """Each subsystem's k or demand, and each of its parts' hazard, cost, number installed and capacity."""
    subsystems = []
    for rows in _groups(sheet):
        parts = [(_hazard(row), row["cost"], row["installed"] or 0, row["capacity"] or 0) for row in rows]
        if "quantity" in sheet.meaning:
            counts = [row["quantity"] or 1 for row in rows]
            parts = [(*(sum(n * part[i] for n, part in zip(counts, parts, strict=True)) for i in (0, 1)), 0, 0)]
        if "modes" in sheet.meaning:
            parts = [(sum(part[0] for part in parts), *parts[0][1:])]
        subsystems.append((rows[0]["demand"] or rows[0]["k"] or 1, parts))
    return _rounded(subsystems)


def _rounded(subsystems):
    return sorted((need, sorted([float(f"{x:.6g}") for x in part] for part in parts)) for need, parts in subsystems)


def as_read(problem):
    def figures(part):
        hazard = part.unreliability / part.reliability if problem.repaired else part.hazard
        return hazard, part.amounts[problem.resources.index("cost")], part.installed, part.capacity or 0

    return _rounded((each.demand or each.k, list(map(figures, each.components))) for each in problem.subsystems)


def questions_to_meaning(sheet, path, answers=(), left=MOST_QUESTIONS):
    """The fewest questions that lead to the sheet's meaning; None if no answers do."""
    drafted = draft(path, **sheet.goal, set=answers)
    if not drafted.questions:
        return 0 if as_read(load_problem(drafted.problem)) == meant(sheet) else None
    counts = []
    for answer in drafted.questions[0].answers if left else ():
        try:
            counts.append(questions_to_meaning(sheet, path, [*answers, *answer.set], left - 1))
        except InputError:
            continue
        if counts[-1] == 0:
            break
    return min((count + 1 for count in counts if count is not None), default=None)
