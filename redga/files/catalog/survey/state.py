"""What the steps of the survey share: each column's shape, the roles given so far, and the questions."""

import itertools
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from functools import cached_property
from typing import Any

from redga.files.catalog.keys import Goal, Mode, ReadingSection
from redga.files.catalog.layout import Layout
from redga.files.catalog.questions import Answer, Question
from redga.files.catalog.rows import Group, Selection, group_rows
from redga.files.catalog.table import HEADINGS, Column, Table, filled, is_same
from redga.files.catalog.vocabulary import Sort, is_harmless_figure, resource_family
from redga.files.fields import CHANCES, LIVES, OWN_KEYS, Match
from redga.files.quantities.numbers import Written
from redga.files.quantities.units import MONEY, NUMBER, PERCENT, Unit, parse_unit
from redga.files.sheets.cells import Fault, Row

_EXAMPLES = 3


@dataclass(frozen=True, eq=False)
class Profile(Column):
    """A column with the shape of its cells."""

    rows: Sequence[Row] = ()  # where it is filled

    @cached_property
    def texts(self) -> list[str]:
        """Each once."""
        return list(dict.fromkeys(map(self.text, self.rows)))

    @cached_property
    def numbers(self) -> list[Written]:
        return list(filter(None, map(self.written, self.rows)))

    @cached_property
    def values(self) -> list[Decimal]:
        """Near enough to tell what kind of column it is."""
        return [number.readings.get(".", min(number.readings.values())) for number in self.numbers]

    @cached_property
    def is_numeric(self) -> bool:
        faults = sum(isinstance(row.cell(self.position), Fault) for row in self.rows)
        return bool(self.rows) and 2 * (len(self.numbers) + faults) >= len(self.rows)

    @cached_property
    def unit(self) -> Unit:
        """That of its header, or else of its first number that has one."""
        units = (number.unit for number in self.numbers if number.unit and self.is_numeric)
        return self.heading.unit or next(units, PERCENT if "%" in self.unit_text else NUMBER)

    @cached_property
    def are_counts(self) -> bool:
        is_plain = self.unit == NUMBER or self.unit.text == "k"
        return self.is_numeric and is_plain and all(value >= 0 and value == int(value) for value in self.values)

    @property
    def order(self) -> int:
        """From the left. Headings on rows of their own come before every column."""
        return -1 if self.name == HEADINGS else self.position

    @cached_property
    def is_harmless(self) -> bool:
        return is_harmless_figure(self.title, self.unit)

    def is_constant_in(self, choices: Iterable[Sequence[Row]]) -> bool:
        return all(len({self.text(row) for row in rows if not self.is_blank(row)}) < 2 for rows in choices)

    @cached_property
    def family(self) -> str:
        """The usual resource that it gives, by its unit or else by its name. A `Cost centre` is a label."""
        kind = MONEY if (parse_unit(self.header) or NUMBER).kind == MONEY else self.unit.kind  # a header may be `$`
        by_unit = {MONEY: "cost", "mass": "weight", "volume": "volume"}.get(kind)
        is_label = re.search(r"(?i)cent(re|er)|stelle|code", self.title)
        return by_unit or ("" if is_label else resource_family(self.title))

    def examples(self) -> str:
        """As in `row 2: 5; row 4: 7`."""
        rows = {self.text(row): row for row in reversed(self.rows[:200])}
        first = sorted(rows.values(), key=lambda row: row.number)[:_EXAMPLES]
        return ", ".join(f"{self.text(row)[:30]} in row {row.number}" for row in first)


@dataclass
class Survey:
    table: Table
    keys: ReadingSection
    goal: Goal
    selection: Selection
    profiles: list[Profile] = field(default_factory=list)
    repaired: bool = False
    columns: dict[str, list[Profile]] = field(default_factory=dict)  # by key
    resources: dict[str, Profile] = field(default_factory=dict)
    unit_columns: dict[Profile, Profile] = field(default_factory=dict)
    mapped: set[str] = field(default_factory=set)  # the keys and resources under the user's `columns:`
    ignored: set[Profile] = field(default_factory=set)  # by the user
    groups: dict[str, Group] = field(default_factory=dict)  # those that have parts, once the subsystems are named
    questions: list[Question] = field(default_factory=list)

    def __post_init__(self) -> None:
        rows = [row for row in self.selection.kept if len(filled(row)) > 1 or len(self.table.columns) < 3]
        for column in self.table.columns:
            own = [row for row in rows if not column.is_blank(row)]
            self.profiles.append(
                Profile(column.position, column.header, column.name, column.heading, column.unit_text, own)
            )

    def profile(self, name: str) -> Profile:
        column = self.table.column(name, exactly=self.goal.mode == Mode.EXPLICIT)
        return self.profiles[self.table.columns.index(column)]

    @property
    def is_behind_file(self) -> bool:
        return self.goal.mode == Mode.FILE

    @property
    def free(self) -> list[Profile]:
        """The columns that nothing has claimed so far."""
        used = {*itertools.chain(*self.columns.values()), *self.resources.values(), *self.unit_columns.values()}
        return [column for column in self.profiles if column not in used and column not in self.ignored]

    @property
    def unasked(self) -> list[Profile]:
        asked = {name for question in self.questions for name in question.columns}
        return [column for column in self.free if column.name not in asked]

    @property
    def lives(self) -> list[Profile]:
        return [column for key in LIVES for column in self.columns.get(key, ())]

    @property
    def life_keys(self) -> set[str]:
        return self.columns.keys() & set(LIVES)

    @property
    def prices(self) -> list[Profile]:
        """Those that are read come first."""
        columns = dict.fromkeys([*self.resources.values(), *self.profiles])
        return [column for column in columns if column.is_numeric and column.family == "cost"]

    @property
    def age_matters(self) -> bool:
        """At a constant failure rate it does only for installed parts, of which no more can be bought."""
        keys = {*self.columns, *self.goal.laws, *(column.heading.key for column in self.free)}
        return bool(keys & {"weibull_shape", "erlang_shape", "installed"} or self.life_keys & set(CHANCES))

    @property
    def lists_modes(self) -> bool:
        return any(column.sort == Sort.MODE and column.texts for column in self.profiles)

    @property
    def filters(self) -> list[Profile]:
        """The columns under `where:`."""
        return list(map(self.profile, self.keys.where or {}))

    def column(self, key: str) -> Profile | None:
        return self.columns[key][0] if self.columns.get(key) else None

    def match(self, key: str, column: Profile) -> Match:
        if key in self.mapped and column in self.columns.get(key, ()):
            return Match.MAPPED
        is_other_life = column.heading.key in set(LIVES) - {key}  # `Reliability (MTBF, h)`
        if key in OWN_KEYS and is_same(column.header, key) and not is_other_life:
            return Match.STATED
        return column.heading.match if column.heading.key == key else Match.NONE

    def settle(self, **keys: Any) -> None:
        self.keys = self.keys.model_copy(update=keys)

    def layout(self, **changes: Any) -> Layout:
        resources = dict(sorted(self.resources.items(), key=lambda item: item[1].position))
        units = dict[Column, Column](self.unit_columns.items())
        return replace(Layout(self.table, self.keys, self.repaired, dict(self.columns), resources, units), **changes)

    def regroup(self) -> tuple[dict[str, Group], Selection]:
        groups, selection = group_rows(self.layout(), self.selection, self.goal.resources)
        self.groups = {name: group for name, group in groups.items() if group.parts}
        return groups, selection

    @property
    def parts(self) -> list[Row]:
        return sorted((row for group in self.groups.values() for row in group.parts), key=lambda row: row.number)

    @property
    def choices(self) -> list[list[Row]]:
        """The rows of each subsystem that has several."""
        return [group.parts for group in self.groups.values() if len(group.parts) > 1]

    def is_constant(self, column: Profile) -> bool:
        """Whether it keeps one value in each subsystem."""
        return column.is_constant_in(self.choices)

    def has_rows(self, kind: str) -> bool:
        return self.keys.rows == kind or any(keys.get("rows") == kind for keys in self.goal.subsystems.values())

    def has_asked(self, *codes: str) -> bool:
        return any(question.code in codes for question in self.questions)

    def ask(
        self,
        code: str,
        about: Sequence[Column],
        seen: str,
        asked: str,
        answers: Iterable[Answer],
        assumed: str = "",
        row: Row | None = None,
    ) -> None:
        """`seen` and `asked` make the question. `assumed` says what the survey goes on with, if that is sensible."""
        place = self.table.place(row, about[0] if about else None)
        names = tuple(dict.fromkeys(column.name for column in about))
        answers = list(answers)
        if not self.is_behind_file:
            answers = [self._completed(answer, answers, about) for answer in answers]
        self.questions.append(Question(code, place, seen, asked, names, tuple(answers), assumed))

    def _completed(self, answer: Answer, answers: list[Answer], about: Sequence[Column]) -> Answer:
        """A draft leaves out a mapping that some answer would change, so the other answers must restate it."""
        contested = {key for other in answers for key in other.keys.get("columns", {})}
        ignored = answer.keys.get("ignore_columns", ())
        kept = {
            key: names(columns)
            for key, columns in self.columns.items()
            if key in contested and columns and all(each in about and each.name not in ignored for each in columns)
        }
        own = answer.keys.get("columns", {})
        kept = {key: headers for key, headers in kept.items() if key == "subsystem" or not own}
        return replace(answer, keys={**answer.keys, "columns": {**kept, **own}}) if kept else answer


def names(columns: Iterable[Column]) -> list[str]:
    return [column.name for column in columns]


def listed(texts: Iterable[str], most: int = 3) -> str:
    """As in `'a', 'b' and 'c'`."""
    *first, last = [repr(text[:40]) for text in itertools.islice(texts, most)]
    return f"{', '.join(first)} and {last}" if first else last


def ignoring(columns: Iterable[Column]) -> dict[str, list[str]]:
    """The key that leaves these columns out, if there are any."""
    return {"ignore_columns": left} if (left := list(dict.fromkeys(names(columns)))) else {}
