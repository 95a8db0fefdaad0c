"""Warnings about columns that describe the model and are not used, or are used on a guess."""

import re

from redga.files.catalog.columns import Column
from redga.files.catalog.law_columns import WORD_KEYS
from redga.files.catalog.notation import read_redundancy, read_truth, read_voting
from redga.files.catalog.suspects import suspected
from redga.files.catalog.table import CatalogTable
from redga.files.doubts import LIFE_KEYS
from redga.files.findings import hint
from redga.files.lookalikes import CONVERSIONS, SWITCHES
from redga.files.quantities.times import Clock, Measured
from redga.files.quantities.units import NUMBER, PERCENT
from redga.files.sheets.cells import Row
from redga.files.vocabulary import Certainty, described
from redga.model.measure import WITHOUT_REPAIR


def warn_of_columns(table: CatalogTable, clock: Clock) -> None:
    for column in table.columns:
        if doubt := _guess(table, column) if column.key else _neglect(table, column, clock):
            table.findings.warn(table.place(column=column), doubt)


def _mapping(column: Column, *keys: str) -> str:
    return hint("columns", dict.fromkeys(keys, column.header))


def _guess(table: CatalogTable, column: Column) -> str:
    votings = [voting for text in table.filled_texts(column) if (voting := read_voting(text))]
    if column.key == "k" and votings and column.certainty != Certainty.MAPPED:
        if any(voting.k is None for voting in votings):
            cause = "N is not given, so each such subsystem has its own k, or 1, and any number of parts up to n_max"
            return f"{cause}; give each k under 'subsystems:', and cap the parts with {_mapping(column, 'k', 'n_max')}"
        cause = "k is read from it, but the number of parts is left to the search"
        if re.search("standby|spare", " ".join(table.filled_texts(column)), re.IGNORECASE):
            cause += ", and they all run unless 'redundancy:' says otherwise"
        return f"{cause}; to cap that too, write {_mapping(column, 'k', 'n_max')}; or map k alone to confirm"
    if column.certainty != Certainty.LIKELY or column.key in (*LIFE_KEYS, "mttr"):
        return ""
    has_choice = any(len(rows) > 1 for rows in table.parts_by_subsystem().values())
    is_count = len(column.heading.name) > 1  # `Max` alone could be of anything
    if column.key == "max_count" and is_count and not (has_choice and table.is_constant(column)):
        return ""  # it cannot be n_max, or it comes to the same
    other = "; if it is the most in the whole subsystem, map n_max instead" if column.key == "max_count" else ""
    return f"is read as {described(column.key)}; confirm it with {_mapping(column, column.key)}{other}"


def _neglect(table: CatalogTable, column: Column, clock: Clock) -> str:
    key = "" if column.is_named else suspected(table, column)
    if not key or _changes_nothing(table, column, key, clock):
        return ""
    cause = f"looks like {described(key)}, but is {'only summed as a resource' if column.resource else 'not used'}"
    rival = table.column(key) or next(iter(table.columns_for(*LIFE_KEYS) if key in LIFE_KEYS else []), None)
    if rival and key not in SWITCHES and not (key.endswith("_shape") and rival.key in ("mtbf", "failure_rate")):
        return f"{cause}, since {rival.header!r} is read; confirm it with {hint('ignore_columns', [column.header])}"
    dismiss = "otherwise list it under 'ignore_columns:'" + (" or 'resources:'" if column.resource else "")
    return f"{cause}; {_advice(table, column, key)}; {dismiss}"


def _changes_nothing(table: CatalogTable, column: Column, key: str, clock: Clock) -> bool:
    texts = table.filled_texts(column)
    if key == "quantity":
        return table.section.rows == "alternatives" or table.column(key) is not None
    if key == "redundancy":
        return all(read_redundancy(text) == "active" for text in texts)
    if key == "k" and (used := table.column("k")):
        rows = [row for row in table.rows if not table.is_blank(row, column) and not table.is_blank(row, used)]
        votes = [(read_voting(table.text(row, column)), table.text(row, used)) for row in rows]
        return bool(votes) and all(voting and str(voting.k) == k for voting, k in votes)
    if key == "duty_cycle":
        whole = 100 if PERCENT in column.heading.units else 1
        return all(text.replace(" ", "") == "100%" for text in texts) or set(table.plain_numbers(column)) == {whole}
    if key == "optional":
        return all(read_truth(text) == "false" for text in texts)
    if key == "currency":
        return len(set(texts)) == 1
    if key == "mission_time":
        rows = [row for row in table.rows if table.written(row, column)]
        if clock.mission_time is None:
            return len(set(texts)) == 1
        return all(_is_mission(table, column, row, clock) for row in rows)
    return False


def _is_mission(table: CatalogTable, column: Column, row: Row, clock: Clock) -> bool:
    value, unit = table.number(row, column)
    return clock.is_mission(Measured(value, unit or next(iter(column.heading.units), NUMBER)))


def _advice(table: CatalogTable, column: Column, key: str) -> str:
    is_found = column.heading.key == key and column.heading.meaning != (key, Certainty.HINTED)
    if key == "mission_time" and table.columns_for(*WITHOUT_REPAIR) and table.section.mission_time:
        return f"if each reliability is quoted for this time, write {_mapping(column, 'reliability_at')}"
    if key in CONVERSIONS:
        return CONVERSIONS[key]
    if key.endswith("_shape") and (rate := table.column("failure_rate")):
        both = hint("columns", {"erlang_rate": rate.header, "erlang_shape": column.header})
        return f"for Erlang lifetimes write {both}, and for Weibull ones give a weibull_scale or an mtbf beside it"
    is_assembly = any(map(table.section.is_assembly, table.section.subsystems))
    if key in SWITCHES and not (key == "quantity" and is_assembly):
        needs_mapping = not (is_found or column.certainty == Certainty.MAPPED or key == "mission_time")
        advice = SWITCHES[key] + (f", with {_mapping(column, key)}" if needs_mapping else "")
        is_k = key == "quantity" and table.is_constant(column)
        return advice + ("; if it is how many of one part must work, map it to k under 'columns:'" if is_k else "")
    is_readable = table.has_numbers(column) or all(map(read_voting, table.filled_texts(column)))
    if key not in WORD_KEYS and not is_readable:
        return f"to use it, put numbers in its cells, and write {_mapping(column, key)}"
    if key in ("k", "n_max") and not table.is_constant(column):
        return f"to use it, give each subsystem one value, and write {_mapping(column, key)}"
    if not is_found and column.certainty != Certainty.MAPPED:
        return f"if it is just that, write {_mapping(column, key)}"
    return f"to use it, write {_mapping(column, key)}"
