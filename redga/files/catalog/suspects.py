"""What a column that is only summed or ignored may really be, by its header and by its cells."""

import re
from collections.abc import Sequence
from decimal import Decimal

from redga.files.catalog.amounts import MONEY_WORDS
from redga.files.catalog.columns import Column
from redga.files.catalog.law_columns import WORD_KEYS
from redga.files.catalog.notation import is_no_limit, is_unmistakable_voting, read_redundancy, read_truth, read_voting
from redga.files.catalog.table import CatalogTable
from redga.files.lookalikes import suspected_key
from redga.files.problem.law_keys import QUANTITY
from redga.files.quantities.units import CLOCKS, PERCENT
from redga.files.vocabulary import Certainty, words_of
from redga.model.measure import WITHOUT_REPAIR

_SPARES = ("standby", "cold", "warm")
_ARRANGEMENT_WORDS = {"voting", "vote", "moon", "architecture", "configuration", "config", "arrangement", "topology"}
_K_WORDS = {"k", "minimum", "required", "least", "must", "essential", "threshold", "running", "working"}
# Whole numbers under these words are neither k nor a quantity.
_OTHER_WORD = re.compile(
    r"weight|mass|volume|power|size|space|area|height|length|width|rack|u|ports|cores|voltage|current|flow|rate|speed"
    r"|time|days|weeks|order|moq|warranty|sil|trl|level|class|grade|rating|score|rank|priority|criticality|severity"
    r"|zone|stage|step|group|sequence|position|page|floor"
)
_NUMERIC_KEYS = ("k", "n_max", "max_count", QUANTITY, "duty_cycle", "mttr", "common_cause")
_LARGEST_USUAL_COUNT = 12


def suspected(table: CatalogTable, column: Column) -> str:
    """The key that it may give; empty if there is no sign of any."""
    if column.certainty == Certainty.MAPPED:
        return column.resource
    texts = table.filled_texts(column)
    if _holds_votes(column, texts):
        return "k"
    if _holds_spares(column, texts):
        return "redundancy"
    return _by_header(table, column, texts) or _by_counts(table, column)


def _holds_votes(column: Column, texts: Sequence[str]) -> bool:
    """One `2N` among other texts is more likely a part number."""
    votes = [text for text in texts if is_unmistakable_voting(text)]
    if any("o" in text.lower() for text in votes) or (votes and 2 * len(votes) >= len(texts)):
        return True
    return bool(_ARRANGEMENT_WORDS & set(column.heading.name)) and any(map(read_voting, texts))


def _holds_spares(column: Column, texts: Sequence[str]) -> bool:
    """`Passive` alone is a kind of electronic part, and `cold` may be a temperature."""
    kinds = set(map(read_redundancy, texts)) if texts and read_redundancy(texts[0]) else {None}
    is_mode = bool({"mode", "type", "strategy"} & set(column.heading.name)) and bool(kinds & {"cold", "warm"})
    return None not in kinds and (is_mode or any(re.search("stand|spare", text, re.IGNORECASE) for text in texts))


def _by_header(table: CatalogTable, column: Column, texts: Sequence[str]) -> str:
    key, words = suspected_key(column.heading), set(column.heading.name)
    if not table.has_numbers(column):
        if key in _NUMERIC_KEYS:
            # Over words, a lone `Required` or `Duty` means something else.
            is_plain = column.heading.meaning == (key, Certainty.SURE) and (len(words) > 1 or key in words)
            has_words = any(not read_truth(text) and not is_no_limit(text) for text in texts)
            return key if has_words and (is_plain or words & _ARRANGEMENT_WORDS) else ""
        if key == "optional":
            return key if any(map(read_truth, texts)) else ""
        is_arrangement = words & _ARRANGEMENT_WORDS and any(read_redundancy(text) in _SPARES for text in texts)
        return "redundancy" if is_arrangement else key if texts and key in WORD_KEYS else ""
    if key == "k" and column.could_be_quantity and not table.is_constant(column):
        return QUANTITY
    if key == "redundancy":
        return "n_max"
    is_only_a_time = not words and any(unit.kind in CLOCKS and not unit.per for unit in column.heading.units)
    if is_only_a_time and not key and not column.is_label and table.columns_for(*WITHOUT_REPAIR):
        return "mission_time"  # `Hours` beside a reliability
    if key == "operating_time" and PERCENT in column.heading.units:
        return "duty_cycle"
    is_over_one = not column.has_unit and any(value > 1 for value in table.plain_numbers(column))
    is_whole = all(value == int(value) for value in table.plain_numbers(column))
    if key == "common_cause" and words == {"beta"} and is_over_one and not (is_whole and table.is_constant(column)):
        return "weibull_shape"
    return key


def _by_counts(table: CatalogTable, column: Column) -> str:
    """Small whole numbers without a unit, under a header that redga does not know."""
    words = set(words_of(column.header))
    is_other = column.has_unit or words & MONEY_WORDS or any(map(_OTHER_WORD.fullmatch, words))
    counts = [] if is_other else table.plain_numbers(column)
    if not counts or any(count < 1 or count != int(count) for count in counts) or max(counts) == 1:
        return ""
    if column.is_label or not words - {"number"}:
        return QUANTITY if words == {"number"} and not _is_numbering(table, column) else ""
    if table.is_constant(column) and not table.column("k") and _could_be_k(table, words, counts):
        return "k"
    sections = table.section.subsystems
    return QUANTITY if any(map(table.section.is_assembly, sections)) or words == {"amount"} else ""


def _could_be_k(table: CatalogTable, words: set[str], counts: Sequence[Decimal]) -> bool:
    """Without a word to back it, a column must keep its value over several parts, and in several subsystems."""
    if words & _K_WORDS:
        return max(counts) <= 2 * _LARGEST_USUAL_COUNT
    with_choice = sum(len(rows) > 1 for rows in table.parts_by_subsystem().values())
    return with_choice > 1 and len(set(counts)) > 1 and min(counts) <= 2 and max(counts) <= _LARGEST_USUAL_COUNT


def _is_numbering(table: CatalogTable, column: Column) -> bool:
    """`No.` counts the rows, or the subsystems, unless it repeats itself otherwise."""
    groups = table.parts_by_subsystem().values()
    texts = [[table.text(row, column) for row in rows if not table.is_blank(row, column)] for rows in groups]
    if table.is_constant(column):
        firsts = [each[0] for each in texts if each]
        return len(set(firsts)) == len(firsts)
    return all(len(set(each)) == len(each) and (len(each) < 2 or each == sorted(each, key=_in_order)) for each in texts)


def _in_order(digits: str) -> tuple[int, str]:
    return len(digits), digits
