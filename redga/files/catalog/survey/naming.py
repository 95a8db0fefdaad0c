"""Which columns name the subsystems. The subsystem column is text in runs."""

import itertools
from collections.abc import Sequence

from redga.files.catalog.notation import is_unmistakable_voting, read_redundancy, read_truth
from redga.files.catalog.questions import Answer
from redga.files.catalog.survey.likeness import (
    Split,
    are_alike,
    are_codes,
    names_products,
    weight_as_candidates,
    weight_of_figures,
)
from redga.files.catalog.survey.state import Profile, Survey, ignoring, listed, names
from redga.files.catalog.table import HEADINGS, is_same
from redga.files.catalog.vocabulary import Sort, is_description, is_maker, is_withdrawn
from redga.files.sheets.cells import Row

# How strong a claim each sort of column has to name the subsystems. Lower is stronger.
_JOB, _THING, _GROUP = 1, 2, 3
_CLAIM = {
    Sort.SUBSYSTEM: 0,
    Sort.FUNCTION: _JOB,
    Sort.EQUIPMENT: _THING,
    Sort.PART: _THING,
    Sort.WHOLE: _GROUP,
    Sort.OTHER: _GROUP,
    Sort.PLACE: 4,
}
_JOBS = (Sort.SUBSYSTEM, Sort.FUNCTION, Sort.EQUIPMENT, Sort.PART)
# Best first.
_NAMES_A_ROW = (Sort.SUBSYSTEM, Sort.FUNCTION, Sort.EQUIPMENT, Sort.PART, Sort.WHOLE, Sort.OTHER, Sort.TAG, Sort.CHOICE)


def text_splits(survey: Survey, parts: Sequence[Row]) -> list[Split]:
    """For each free column that holds names, rather than figures or words of the model."""
    columns = [column for column in survey.free if holds_names(column)]
    return [split for split in (Split(survey, [column], parts) for column in columns) if all(split.names[:1])]


def holds_names(column: Profile) -> bool:
    if column.sort == Sort.SUBSYSTEM or column.name == HEADINGS:
        return True
    if column.is_numeric or (column.heading.unit and column.numbers):
        return (
            column.sort in (Sort.FUNCTION, Sort.WHOLE, Sort.PLACE) and not column.heading.key and _are_numerals(column)
        )
    tests = (read_truth, read_redundancy, is_unmistakable_voting)
    are_words = any(column.texts and all(map(test, column.texts)) for test in tests)
    return not are_words and (column.sort in _CLAIM.keys() - {Sort.OTHER} or not _holds_states(column))


def _are_numerals(column: Profile) -> bool:
    """Subsystems that are numbered stand in runs. Numbers that start again count the rows of each."""
    runs = sum(1 for _ in itertools.groupby(map(column.text, column.rows)))
    return column.are_counts and (runs == len(column.texts) or column.sort == Sort.FUNCTION)


def _holds_states(column: Profile) -> bool:
    return column.sort != Sort.CHOICE and any(map(is_withdrawn, column.texts[:9]))


def find_subsystems(survey: Survey) -> None:
    for column in survey.free if survey.is_behind_file else ():
        if is_same(column.header, "subsystem_name"):
            survey.columns.setdefault("subsystem", [column])
    if "subsystem" not in survey.columns:
        lives = survey.lives
        parts = [row for row in survey.selection.kept if any(column.text(row) for column in lives)]
        survey.columns["subsystem"] = _subsystem_columns(survey, text_splits(survey, parts))
    survey.regroup()


def _subsystem_columns(survey: Survey, splits: list[Split]) -> list[Profile]:
    row_names = _row_names(splits)
    edge = _edge(survey, row_names)
    groupers = _groupers(survey, splits, row_names, edge)
    if not groupers:
        return _flat_list(survey, row_names, splits)
    if survey.lists_modes:  # of things, each of which may have several functions
        return [min(groupers, key=lambda split: (split.sort == Sort.FUNCTION, _rank(split))).column]
    best, *others = sorted(groupers, key=_rank)
    if row_names and all(_only_locates(split, row_names) for split in groupers):
        return [row_names.column]
    if rivals := [each for each in others if _is_rival(survey, best, each) or _is_better_placed(best, each, edge)]:
        _ask_which(survey, [best, *rivals])
    return [best.column]


def _edge(survey: Survey, row_names: Split | None) -> int:
    """Subsystems are named on the left of this position. Runs on its right are some property that the rows share."""
    is_known = row_names and (row_names.sort != Sort.OTHER or is_description(row_names.column.title))
    return min(column.position for column in (*survey.lives, *([row_names.column] if row_names and is_known else [])))


def _groupers(survey: Survey, splits: list[Split], row_names: Split | None, edge: int) -> list[Split]:
    """By their headers; or else by their runs, on the left."""
    leading = [each for each in splits if each.column.order < edge and each.is_in_runs and each.size > 1]
    found = [split for split in splits if _is_headed_as_groups(split)]
    found += [split for split in leading if split.repeats and _holds_jobs(survey, split, row_names)]
    leading = [split for split in leading if split in found]
    return [split for split in found if not (leading and _is_a_property(split, leading, edge))]


def _is_a_property(split: Split, leading: list[Split], edge: int) -> bool:
    """It has one value throughout, or stands on the right and is scattered over the runs of a plainer column."""
    is_across = any(each.repeats and each.sort in _JOBS and each.divides(split) for each in leading)
    is_scattered = is_across and split.column.order > edge and not split.is_in_runs
    return split.sort != Sort.SUBSYSTEM and (split.size == 1 or is_scattered)


def _is_better_placed(best: Split, other: Split, edge: int) -> bool:
    is_different = other.repeats and (best.divides(other) or other.divides(best))
    is_placed = other.column.order < edge < best.column.order
    return is_different and is_placed and other.sort != Sort.PLACE and best.sort != Sort.SUBSYSTEM


def _rank(split: Split) -> tuple[int, bool, int]:
    return _CLAIM.get(split.sort, _GROUP), split.sort == Sort.OTHER, -split.size


def _row_names(splits: list[Split]) -> Split | None:
    """The best column that gives each row a name of its own."""
    found = [each for each in splits if not each.repeats and each.sort in _NAMES_A_ROW and not each.column.is_numeric]
    return min(found, key=lambda each: (_NAMES_A_ROW.index(each.sort), are_codes(each.names)), default=None)


def _is_headed_as_groups(split: Split) -> bool:
    if split.sort not in _CLAIM or split.sort in (Sort.SUBSYSTEM, Sort.OTHER):
        return split.sort == Sort.SUBSYSTEM
    if not split.repeats:
        return split.sort == Sort.FUNCTION and not split.column.is_numeric and not are_codes(split.names)
    return (split.size > 1 or _CLAIM[split.sort] < _GROUP) and (split.is_in_runs or split.sort != Sort.PART)


def _holds_jobs(survey: Survey, split: Split, row_names: Split | None) -> bool:
    """Under an unknown header; or under one such as `Package`, if its runs hold products that trade price for life."""
    if split.sort != Sort.REMARK or is_maker(split.column.title):
        return split.sort == Sort.OTHER
    has_products = row_names is not None and _are_products(row_names) and not are_codes(split.names)
    return has_products and weight_of_figures(survey, split.choices) > 0


def _only_locates(grouper: Split, row_names: Split) -> bool:
    """Whether this is a flat list of equipment, with a column that says where each piece belongs."""
    is_loose = grouper.sort == Sort.PLACE or (grouper.sort == Sort.WHOLE and not grouper.is_in_runs)
    are_things = row_names.sort in (Sort.EQUIPMENT, Sort.PART, Sort.OTHER)
    return is_loose and are_things and not names_products(row_names.column, grouper.choices)


def _is_rival(survey: Survey, best: Split, other: Split) -> bool:
    """A column that only groups the best one's runs is none. `arrangement` asks if a name recurs under it."""
    if not other.repeats or other.sort == Sort.PLACE:
        return False
    if not best.repeats:
        is_strong = _rank(other)[0] < _GROUP or weight_as_candidates(survey, other) > 0
        return is_strong and best.sort != Sort.SUBSYSTEM
    if not other.divides(best):
        return best.divides(other) and _is_a_coarser_job(survey, best, other)
    if best.divides(other):  # they lie across each other
        return best.sort != Sort.SUBSYSTEM and (other.sort == Sort.OTHER or _is_as_fine(best, other))
    return _is_a_finer_job(survey, best, other)


def _is_a_coarser_job(survey: Survey, best: Split, outer: Split) -> bool:
    """It is if its rows pass for candidates, and the best one leaves at least half of its own with one row."""
    if best.sort == outer.sort == Sort.OTHER:
        return True
    if best.sort == Sort.SUBSYSTEM or outer.size == 1 or 2 * len(best.choices) > best.size:
        return False
    return weight_of_figures(survey, outer.choices) >= 0 and weight_as_candidates(survey, outer) > 0


def _is_as_fine(best: Split, other: Split) -> bool:
    return other.size >= best.size and (other.is_in_runs or other.sort == Sort.FUNCTION)


def _is_a_finer_job(survey: Survey, best: Split, inner: Split) -> bool:
    """Within the best one's runs, an unknown column may as well name a technology. The prices tell."""
    if inner.sort != Sort.OTHER:
        return inner.is_in_runs or inner.sort == Sort.FUNCTION
    is_closer = weight_of_figures(survey, inner.choices) > weight_of_figures(survey, best.choices)
    return is_closer or _rank(best)[0] >= _GROUP


def _named_by(survey: Survey, label: str, columns: list[Profile], unused: Sequence[Profile] = ()) -> Answer:
    keys = {"columns": {"subsystem": names(columns)}, "rows": survey.keys.rows or "alternatives"}
    return Answer(label, {**keys, **ignoring(each for each in unused if each not in columns)})


def _ask_which(survey: Survey, splits: list[Split]) -> None:
    columns = [split.column for split in splits[:3]]
    answers = []
    for chosen in [*([column] for column in columns), sorted(columns[:2], key=lambda column: column.position)]:
        size = Split(survey, chosen, splits[0].parts).size
        label = f"it is {listed(names(chosen))}{' together' * (len(chosen) > 1)}, which makes {size} subsystems"
        answers.append(_named_by(survey, label, chosen, columns))
    seen = " and ".join(f"{split.column.name!r} ({listed(dict.fromkeys(split.names))})" for split in splits[:2])
    asked = "Which names the subsystems, each of which is needed and is filled from its own rows?"
    survey.ask("subsystem", columns, f"{seen} both group the rows", asked, answers)


def _flat_list(survey: Survey, row_names: Split | None, splits: list[Split]) -> list[Profile]:
    """With no runs, each row is a piece of equipment of its own; unless the rows look like products for some job."""
    repeating = [each for each in splits if each.repeats and each.size > 1 and not is_maker(each.column.title)]
    groupers = [split for split in repeating if _might_group(survey, split, row_names)]
    is_unsure = not row_names or _are_products(row_names) or _is_a_ladder(survey, row_names)
    if len(survey.lives[0].rows) > 1 and (groupers or is_unsure):
        _ask_about_flat_list(survey, row_names, (groupers or repeating)[:3])
    return [row_names.column] if row_names else []


def _is_a_ladder(survey: Survey, row_names: Split) -> bool:
    """Under a header that names no equipment, rows that each cost more and last longer may be for one job."""
    return row_names.sort == Sort.OTHER and weight_of_figures(survey, [list(row_names.parts)]) > 0


def _are_products(row_names: Split) -> bool:
    if row_names.sort in (Sort.TAG, Sort.CHOICE):
        return row_names.sort == Sort.CHOICE
    return are_alike(row_names.names) or (row_names.sort != Sort.EQUIPMENT and are_codes(row_names.names))


def _might_group(survey: Survey, split: Split, row_names: Split | None) -> bool:
    """Though its header or its order spoke against it."""
    if row_names is None or split.sort == Sort.PLACE:
        return False
    if split.sort != Sort.REMARK and row_names.sort not in (Sort.EQUIPMENT, Sort.TAG):
        return True
    are_offers = split.is_in_runs and len(split.choices) > 1 and weight_of_figures(survey, split.choices) > 0
    return are_offers or (len(split.choices) > 1 and names_products(row_names.column, split.choices))


def _ask_about_flat_list(survey: Survey, row_names: Split | None, groupers: list[Split]) -> None:
    own, others = [row_names.column] if row_names else [], [split.column for split in groupers]
    answers = [_named_by(survey, "each row is needed, and can be duplicated", own)] if own else []
    answers += [_named_by(survey, f"the rows with one {each.name!r} are for one job", [each]) for each in others]
    if len(others) > 1:
        answers.append(_named_by(survey, f"those with one {listed(names(others), 2)} together are", others[:2]))
    answers.append(_named_by(survey, "all rows are candidates for one job", []))
    examples = "".join(f" ({column.name!r} has {column.examples()})" for column in (own + others)[:1])
    seen = f"no column plainly groups the rows into subsystems{examples}"
    survey.ask("subsystem", own + others, seen, "What are the rows to each other?", answers)
