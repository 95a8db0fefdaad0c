"""Whether the rows under one name are candidates for one job, or things that are all needed.

No one sign settles it, so each has a weight. The names and figures of candidates look alike in any language: they are
codes or share a noun, and the dearer one lasts longer.
"""

import itertools
import math
import re
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

from redga.files.catalog.rows import names_of
from redga.files.catalog.survey.state import Profile, Survey
from redga.files.catalog.vocabulary import Sort, is_description, is_type, names_options, names_tags
from redga.files.fields import plain_words
from redga.files.sheets.cells import Row

_GROUPS_SAMPLED = 200
_MOST = 0.7
# Ratios of price: up to the first, the dearer need be no better. Past the second, they are seldom for one job.
_NEAR, _FAR = 1.25, 5.0
_WEIGHT_OF_HEADER = {Sort.SUBSYSTEM: 1, Sort.FUNCTION: 1, Sort.EQUIPMENT: 1, Sort.PART: 1, Sort.PLACE: -2}
_BETTER_IF_MORE = ("mtbf", "weibull_scale", "reliability", "availability")


class Split:
    """How some columns, together, divide the parts."""

    def __init__(self, survey: Survey, columns: Sequence[Profile], parts: Sequence[Row]) -> None:
        by_number = names_of(survey.selection.rows, columns)
        self.column, self.parts, self.names = columns[-1], parts, [by_number[row.number] for row in parts]
        self.sort, self.size = self.column.sort, len(set(self.names))

    @property
    def repeats(self) -> bool:
        return self.size < len(self.names)

    @cached_property
    def runs(self) -> int:
        return sum(1 for _ in itertools.groupby(self.names))

    @property
    def is_in_runs(self) -> bool:
        return self.runs == self.size

    @cached_property
    def choices(self) -> list[list[Row]]:
        """The rows of each name that has several."""
        groups: dict[str, list[Row]] = {}
        for name, row in zip(self.names, self.parts, strict=True):
            groups.setdefault(name, []).append(row)
        return [rows for rows in groups.values() if len(rows) > 1]

    def divides(self, other: "Split") -> bool:
        """Whether it tells apart some rows that the other takes for one."""
        return len(set(zip(self.names, other.names, strict=True))) > other.size


def are_codes(texts: Sequence[str]) -> bool:
    """As the names of products mostly are: `CR 32`, `Type B`."""
    return sum(bool(re.search(r"\d|\b[A-Z]$|[A-Z]-[A-Z]+\b", text)) for text in texts) > 0.6 * len(texts)


def are_alike(texts: Sequence[str]) -> bool:
    """Whether several names end in one noun, as `Screw pump` and `Vane pump 200` do."""
    nouns = {tuple([word for word in plain_words(text) if word.isalpha() and len(word) > 2][-1:]) for text in texts}
    return len(texts) > 1 and len(nouns) == 1 and nouns != {()}


def share_of_products(column: Profile, choices: Sequence[list[Row]]) -> float:
    """Of the groups, those whose names in this column are codes or alike."""
    names = [[column.text(row) for row in rows] for rows in choices[:_GROUPS_SAMPLED]]
    return sum(are_codes(each) or are_alike(each) for each in names) / len(names) if names else 1.0


def names_products(column: Profile, choices: Sequence[list[Row]]) -> bool:
    return share_of_products(column, choices) >= 2 / 3


def inner_columns(survey: Survey, choices: Sequence[list[Row]]) -> list[Profile]:
    """The columns of names that tell the rows of a group apart."""
    columns = [*survey.columns.get("component", ()), *(each for each in survey.free if not each.is_numeric)]
    return [column for column in columns if not column.is_constant_in(choices)]


def weight_as_candidates(survey: Survey, split: Split) -> int:
    """Above 0, the rows of each name are taken for candidates."""
    inner = [column for column in inner_columns(survey, split.choices) if column is not split.column]
    weight = _WEIGHT_OF_HEADER.get(split.sort, 0) - (not split.is_in_runs)
    own = [*survey.lives, *(each for each in inner if each.sort == Sort.EQUIPMENT or is_description(each.title))]
    weight -= split.sort != Sort.SUBSYSTEM and any(column.order < split.column.order for column in own)
    weight += 2 * any(names_options(column.title) for column in inner)
    weight -= 3 * any(names_tags(column.title) for column in inner)
    return weight + _weight_of_names(survey, split, inner) + weight_of_figures(survey, split.choices)


def _weight_of_names(survey: Survey, split: Split, inner: list[Profile]) -> int:
    if things := _names_of_things(split, inner):
        share = min(share_of_products(column, split.choices) for column in things)
        share = 0 if _are_unrelated(survey, things[0], split.choices) else share
        return (share >= 2 / 3) - (share < 1 / 3) - (split.sort == Sort.WHOLE)
    if not inner:
        return -(split.sort != Sort.SUBSYSTEM)  # they may as well be failure modes, or units that are installed
    return any(_tells_products(column, split) for column in inner)


def _are_unrelated(survey: Survey, column: Profile, choices: Sequence[list[Row]]) -> bool:
    """`Battery 28V` and `Solar array 40W` have digits too. But they share no word, and price buys them no life."""
    sample = choices[:_GROUPS_SAMPLED]
    for rows in sample:
        words = [{word for word in plain_words(column.text(row)) if word.isalpha() and len(word) > 3} for row in rows]
        if not any(words) or set.intersection(*words):
            return False
    offers = _offers(survey, sample)
    return len(offers) > 1 and not any(map(_trade_off, offers))


def _names_of_things(split: Split, inner: list[Profile]) -> list[Profile]:
    """The columns that may name what is needed, rather than which product. A description after a model is its own."""
    things = [each for each in inner if each.sort in (Sort.EQUIPMENT, Sort.PART, Sort.WHOLE)]
    if things or split.sort in (Sort.FUNCTION, Sort.EQUIPMENT, Sort.PART):
        return things
    first_model = min((each.position for each in inner if _is_headed_as_product(each)), default=math.inf)
    return [each for each in inner if is_description(each.title) and each.position < first_model]


def _is_headed_as_product(column: Profile) -> bool:
    return column.sort == Sort.CHOICE or is_type(column.title)


def _tells_products(column: Profile, split: Split) -> bool:
    return _is_headed_as_product(column) or (column.sort == Sort.OTHER and names_products(column, split.choices))


def weight_of_figures(survey: Survey, choices: Sequence[list[Row]]) -> int:
    """1 if in most groups a higher price buys a longer life; below 0 if the prices are far apart, or rows are twins."""
    offers = _offers(survey, choices[:_GROUPS_SAMPLED])
    if not offers:
        return 0
    if all(len(set(each)) == 1 for each in offers):
        return -2
    if sum(map(_trade_off, offers)) >= _MOST * len(offers):
        return 1
    far = sum(each[-1].price > _FAR * each[0].price for each in offers)
    return -min(far, 2) if 2 * far > len(offers) else 0


class _Offer(NamedTuple):
    price: float
    merit: float  # rises with the life


def _offers(survey: Survey, choices: Sequence[list[Row]]) -> list[list[_Offer]]:
    """For each group in which several rows have both figures, from the cheapest."""
    layout, price = survey.layout(), next(iter(survey.prices), None)

    def offer(row: Row) -> _Offer:
        key, column = layout.life_of(row)
        life = layout.size(row, key, column) or 0.0
        return _Offer(layout.size(row, "cost", price) or 0.0, life if key in _BETTER_IF_MORE else -life)

    groups = (sorted(filter(all, map(offer, rows[:_GROUPS_SAMPLED]))) for rows in choices)
    return [offers for offers in groups if len(offers) > 1]


def _trade_off(offers: list[_Offer]) -> bool:
    return all(
        dear.price <= _NEAR * cheap.price or (dear.price <= _FAR * cheap.price and dear.merit > cheap.merit)
        for cheap, dear in itertools.pairwise(offers)
    )
