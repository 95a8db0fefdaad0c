"""Which columns name the subsystems and the parts. The subsystem column is text in runs."""

import itertools
import re
from collections.abc import Sequence
from functools import cached_property

from redga.files.catalog.notation import is_unmistakable_voting, read_redundancy, read_truth
from redga.files.catalog.questions import Answer
from redga.files.catalog.records import is_only_numbered
from redga.files.catalog.rows import names_of
from redga.files.catalog.survey.state import Profile, Survey, ignoring, listed, names
from redga.files.catalog.table import HEADINGS, is_same, simplified
from redga.files.catalog.vocabulary import Sort, is_maker, is_withdrawn
from redga.files.fields import LIVES, Match, plain_words
from redga.files.sheets.cells import Row

# How strong a claim each sort of column has to name the subsystems. Lower is stronger.
_CLAIM = {
    Sort.SUBSYSTEM: 0,
    Sort.FUNCTION: 1,
    Sort.EQUIPMENT: 2,
    Sort.PART: 2,
    Sort.WHOLE: 3,
    Sort.OTHER: 3,
    Sort.PLACE: 4,
}
_NAMES_A_ROW = (Sort.SUBSYSTEM, Sort.FUNCTION, Sort.EQUIPMENT, Sort.PART, Sort.WHOLE, Sort.OTHER, Sort.TAG, Sort.CHOICE)
_NAMES_A_PART = (Sort.CHOICE, Sort.PART, Sort.EQUIPMENT, Sort.OTHER, Sort.TAG, Sort.FUNCTION, Sort.REMARK)
# Behind a problem file only these name the parts, since design lines depend on the names.
_PART_HEADERS = ("component_name", "part_name", "part", "name")
# What to show beside a part that is only numbered, best first.
_DESCRIPTIONS = (
    r".*description|desc|bezeichnung",
    r"model.*|product|option|alternative|candidate|choice|variant|type",
    r"(.*_)?(part_?(no|number)|p_?n|mpn|sku)",
    "item",
    r"manufacturer|make|supplier|vendor",
)


class Split:
    """How some columns, together, divide the parts."""

    def __init__(self, survey: Survey, columns: Sequence[Profile], parts: Sequence[Row]) -> None:
        by_number = names_of(survey.selection.rows, columns)
        self.column, self.names = columns[-1], [by_number[row.number] for row in parts]
        self.size = len(set(self.names))

    @property
    def repeats(self) -> bool:
        return self.size < len(self.names)

    @cached_property
    def runs(self) -> int:
        return sum(1 for _ in itertools.groupby(self.names))

    @property
    def is_in_runs(self) -> bool:
        return self.runs == self.size

    def divides(self, other: "Split") -> bool:
        """Whether it tells apart some rows that the other takes for one."""
        return len(set(zip(self.names, other.names, strict=True))) > other.size


def text_splits(survey: Survey, parts: Sequence[Row]) -> list[Split]:
    """For each free column that holds names, rather than figures or words of the model."""
    columns = [column for column in survey.free if _holds_names(column)]
    return [split for split in (Split(survey, [column], parts) for column in columns) if all(split.names[:1])]


def _holds_names(column: Profile) -> bool:
    if column.sort == Sort.SUBSYSTEM or column.name == HEADINGS:
        return True
    if column.is_numeric:
        return column.sort in (Sort.FUNCTION, Sort.WHOLE, Sort.PLACE) and not column.heading.key and column.are_counts
    tests = (read_truth, read_redundancy, is_unmistakable_voting)
    return not any(column.texts and all(map(test, column.texts)) for test in tests) and not any(
        map(is_withdrawn, column.texts[:9])
    )


def find_subsystems(survey: Survey) -> None:
    lives = [column for key in LIVES for column in survey.columns.get(key, ())]
    parts = [row for row in survey.selection.kept if any(column.text(row) for column in lives)]
    if survey.is_behind_file and "subsystem" not in survey.columns:
        for column in survey.free:
            if is_same(column.header, "subsystem_name"):
                survey.columns.setdefault("subsystem", [column])
    if "subsystem" not in survey.columns:
        survey.columns["subsystem"] = _subsystem_columns(survey, text_splits(survey, parts), parts)
    survey.regroup()


def _subsystem_columns(survey: Survey, splits: list[Split], parts: list[Row]) -> list[Profile]:
    groupers = sorted(
        filter(_could_group, splits),
        key=lambda split: (_CLAIM[split.column.sort], split.column.sort == Sort.OTHER, -split.size),
    )
    unique = [split for split in splits if not split.repeats and split.column.sort in _NAMES_A_ROW]
    unique = sorted(
        (each for each in unique if not each.column.is_numeric), key=lambda each: _NAMES_A_ROW.index(each.column.sort)
    )
    if not groupers:
        return _flat_list(survey, unique, splits, parts)
    best = groupers[0]
    is_loose = best.column.sort == Sort.PLACE or (_CLAIM[best.column.sort] > 2 and not best.is_in_runs)
    if is_loose and unique and unique[0].column.sort in (Sort.EQUIPMENT, Sort.PART):
        return [unique[0].column]
    rivals = [split for split in groupers[1:] if _is_rival(best, split)]
    if rivals and not any(split.column.sort == Sort.MODE for split in splits):
        _ask_which(survey, [best, *rivals], parts)
    return [best.column]


def _could_group(split: Split) -> bool:
    sort = split.column.sort
    if sort not in _CLAIM or sort == Sort.SUBSYSTEM:
        return sort == Sort.SUBSYSTEM
    if not split.repeats:
        return sort == Sort.FUNCTION and not split.column.is_numeric and not are_codes(split.names)
    if sort == Sort.OTHER:
        return split.is_in_runs and 1 < split.size <= 0.8 * len(split.names)
    return (split.size > 1 or _CLAIM[sort] < 3) and (split.is_in_runs or sort != Sort.PART)


def _is_rival(best: Split, other: Split) -> bool:
    """A column that only groups the best one's runs is none. `arrangement` asks if a name recurs under it."""
    sorts = (best.column.sort, other.column.sort)
    if not other.repeats or _CLAIM[sorts[1]] > max(2, _CLAIM[sorts[0]]):
        return False
    if not best.repeats:
        return sorts[0] != Sort.SUBSYSTEM
    if sorts == (Sort.OTHER, Sort.OTHER):
        return other.divides(best) or best.divides(other)
    if sorts[1] == Sort.OTHER:
        return other.divides(best) and not best.divides(other)
    return other.divides(best) and other.size >= best.size and (other.is_in_runs or _CLAIM[sorts[1]] != 2)


def _ask_which(survey: Survey, splits: list[Split], parts: list[Row]) -> None:
    columns = [split.column for split in splits[:3]]
    answers = []
    for chosen in [*([column] for column in columns), sorted(columns[:2], key=lambda column: column.position)]:
        size = Split(survey, chosen, parts).size
        keys = {"columns": {"subsystem": names(chosen)}, "rows": survey.keys.rows or "alternatives"}
        label = f"it is {listed(names(chosen))}{' together' * (len(chosen) > 1)}, which makes {size} subsystems"
        answers.append(Answer(label, {**keys, **ignoring(each for each in columns if each not in chosen)}))
    seen = " and ".join(f"{split.column.name!r} ({listed(dict.fromkeys(split.names))})" for split in splits[:2])
    asked = "Which names the subsystems, each of which is needed and is filled from its own rows?"
    survey.ask("subsystem", columns, f"{seen} both group the rows", asked, answers)


def _flat_list(survey: Survey, unique: list[Split], splits: list[Split], parts: list[Row]) -> list[Profile]:
    """With no runs, each row is a piece of equipment of its own; unless the rows are products for one job."""
    first = unique[0] if unique else None
    sort = first.column.sort if first else Sort.CHOICE
    repeating = [split for split in splits if split.repeats and split.size > 1 and split.column.sort != Sort.REMARK]
    is_unsure = sort == Sort.CHOICE or (
        first and sort != Sort.EQUIPMENT and sort != Sort.TAG and are_codes(first.names)
    )
    is_unsure = is_unsure or (first and are_alike(first.names) and sort != Sort.TAG)
    if len(parts) > 1 and (
        is_unsure
        or (sort not in (Sort.EQUIPMENT, Sort.TAG) and any(each.column.sort != Sort.PLACE for each in repeating))
    ):
        columns = [split.column for split in (*unique[:1], *repeating[:3])]
        rows = {"rows": survey.keys.rows or "alternatives"}
        answers = [
            Answer("each row is needed, and can be duplicated", {"columns": {"subsystem": each.column.name}, **rows})
            for each in unique[:1]
        ]
        answers += [
            Answer(
                f"the rows with one {column.name!r} are candidates for one job",
                {"columns": {"subsystem": column.name}, **rows},
            )
            for column in columns[bool(unique) :]
        ]
        answers.append(Answer("all rows are candidates for one job", {"columns": {"subsystem": []}, **rows}))
        seen = "no column groups the rows into subsystems" + (
            f" ({columns[0].name!r} has {columns[0].examples()})" if columns else ""
        )
        survey.ask("subsystem", columns, seen, "What are the rows to each other?", answers)
    return [first.column] if first else []


def are_codes(texts: Sequence[str]) -> bool:
    """As the names of products mostly are."""
    return sum(bool(re.search(r"\d", text)) for text in texts) > 0.6 * len(texts)


def are_alike(texts: Sequence[str]) -> bool:
    """Whether several names end in one noun, as `Screw pump` and `Vane pump 200` do."""
    nouns = {tuple([word for word in plain_words(text) if word.isalpha() and len(word) > 2][-1:]) for text in texts}
    return len(texts) > 1 and len(nouns) == 1 and nouns != {()}


def find_part_names(survey: Survey) -> None:
    if "component" in survey.columns:
        return
    subsystem = survey.columns["subsystem"]
    if survey.is_behind_file:
        found = [column for header in _PART_HEADERS for column in survey.free if simplified(column.header) == header]
    else:
        columns = [
            column for column in survey.free if column.sort in _NAMES_A_PART and _could_name_parts(survey, column)
        ]
        found = sorted(
            columns, key=lambda each: (not is_same(each.header, "component"), _NAMES_A_PART.index(each.sort))
        )
        if not survey.choices:
            found = [column for column in found if column.sort in (Sort.CHOICE, Sort.PART)]
            found += [column for column in subsystem[-1:] if all(map(column.text, survey.parts))]
    if found:
        survey.columns["component"] = found[:1]
        survey.regroup()


def _could_name_parts(survey: Survey, column: Profile) -> bool:
    if column.heading.match > Match.HINTED or (column.sort == Sort.REMARK and not is_maker(column.title)):
        return False
    if not _holds_names(column) and not (column.sort in (Sort.CHOICE, Sort.PART) and not column.heading.unit):
        return False
    if not all(0 < len(column.text(row)) <= 100 for row in survey.parts):
        return False
    if survey.has_rows("modes"):
        return column.sort in (Sort.CHOICE, Sort.PART, Sort.EQUIPMENT, Sort.TAG)
    return all(len(set(map(column.text, rows))) == len(rows) for rows in survey.choices)


def find_description(survey: Survey) -> None:
    component = survey.column("component")
    if "description" in survey.columns or (component and not any(map(is_only_numbered, component.texts))):
        return
    for pattern in _DESCRIPTIONS:
        for column in survey.unasked:
            if column.texts and re.fullmatch(pattern, simplified(column.header)):
                survey.columns["description"] = [column]
                return
