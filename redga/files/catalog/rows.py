"""Which of a table's rows count, and which subsystem each belongs to. These are rules, and hold for every file."""

import re
from bisect import bisect_right
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import lru_cache

from redga.files.catalog.keys import ReadingSection
from redga.files.catalog.layout import Layout
from redga.files.catalog.table import Column, Table, filled, number_in, skipped
from redga.files.catalog.vocabulary import Sort, is_maker
from redga.files.fields import FIELDS, LIVES, plain_words
from redga.files.sheets.cells import MAX_COLUMNS, Row
from redga.model.errors import InputError, suggestion
from redga.model.reading import SkippedRow

HIDDEN, STRUCK = "hidden", "struck out"
# Between the names of several columns that name a subsystem or a part together.
JOINT = " / "

# In a column of subsystems these repeat the name above. Elsewhere they mean that there is nothing.
_SAME_NAME = re.compile(r"[-\u2013\u2014.…'\u2019=|~]*|\(?(same|do|id\.|s\. ?o|cont(inued|'?d)?)\.?\)?", re.IGNORECASE)
_CONTINUED = re.compile(r"[\s(,-]+cont(inued|'?d)?\.?\)?$", re.IGNORECASE)
_NAMING = (Sort.SUBSYSTEM, Sort.FUNCTION, Sort.EQUIPMENT, Sort.PART, Sort.CHOICE, Sort.WHOLE)
_TOTAL = re.compile(
    r"(grand|sub)?tot(al(e?s)?|ale|aal|aux)?|sum|suma|somme|\u03c3|(zwischen|gesamt)?summe|(ins)?gesamt\w*|rollup"
)
_STATISTIC = re.compile(r"average|avg|mean|median|mittelwert|durchschnitt|moyenne|promedio")
_TOTAL_LETTERS = re.compile(rf"{_TOTAL.pattern}|{_STATISTIC.pattern}|roll-up", re.IGNORECASE)
_IDLE = re.compile(
    r"grand|sub|sous|for|of|the|de|du|del|general|subsystems?|parts|components|items|series|predicted|bom"
    r"|system|systeme|sistema|overall|all|whole|entire|complete|plant|assembly"
)
_FOOTNOTE = re.compile(r"[*†(]|(notes?|source|nb|hinweis|quelle|remarque|nota|fuente)\b|.*:|(\S+ ){4}", re.IGNORECASE)


@dataclass
class Selection:
    """The rows that the problem file's keys leave, before any column has a role."""

    rows: list[Row]
    withdrawn: dict[int, str] = field(default_factory=dict)  # why, by row number. These may still name a subsystem
    skipped: list[SkippedRow] = field(default_factory=list)

    @property
    def kept(self) -> list[Row]:
        return [row for row in self.rows if row.number not in self.withdrawn]

    def withdraw(self, reason: str, test: Callable[[Row], bool]) -> None:
        rows = list(filter(test, self.kept))
        self.withdrawn |= {row.number: reason for row in rows}
        self.skipped += skipped(rows, reason)


@dataclass
class Group:
    """The rows of one subsystem."""

    first: Row
    parts: list[Row] = field(default_factory=list)
    others: list[Row] = field(default_factory=list)  # its heading, or a note
    withdrawn: list[Row] = field(default_factory=list)


def is_listed(row: Row, ranges: Sequence[range] | None) -> bool:
    """The ranges are `in_order`."""
    if not ranges:
        return False
    return row.number in ranges[bisect_right(ranges, row.number, key=lambda rows: rows.start) - 1]


def select_rows(table: Table, keys: ReadingSection) -> Selection:
    totals = {row.number: row for row in _totals(table) if not is_listed(row, keys.keep_rows)}
    selection = Selection([row for row in table.rows if row.number not in totals])
    selection.skipped += skipped(totals.values(), "a total")
    selection.withdraw("listed under ignore_rows", lambda row: is_listed(row, keys.ignore_rows))
    if keys.hidden_rows != "keep":
        selection.withdraw(HIDDEN, lambda row: row.hidden and not is_listed(row, keys.keep_rows))
    for name, wanted in (keys.where or {}).items():
        _apply_where(table, selection, table.column(name), wanted)
    return selection


def _apply_where(table: Table, selection: Selection, column: Column, wanted: Sequence[str]) -> None:
    """Where a column names each run of rows on its first row only, the rest of the run matches too."""
    texts = {row.number: column.text(row) for row in selection.rows}
    written = [text for text in texts.values() if text]
    if "" not in wanted and len(set(written)) == len(written) > 1 and column.text(selection.rows[0]):
        texts = names_of(selection.rows, [column])
    values = {text.casefold() for text in wanted}
    selection.withdraw(
        f"its {column.name} is not under 'where:'", lambda row: texts[row.number].casefold() not in values
    )
    if not selection.kept:
        advice = suggestion("".join(wanted[:1]), dict.fromkeys(written))
        raise InputError(f"{table.place(column=column)}: no row matches 'where:'{advice}")


def _totals(table: Table) -> list[Row]:
    rows = [row for row in table.rows if any(isinstance(cell, str) and _may_be_total(cell) for cell in row.cells)]
    return list(filter(_total_test(table), rows)) if rows else []


def _total_test(table: Table) -> Callable[[Row], bool]:
    """A total is labelled as one, and has no name of its own: `Pump Total` is one, and `Total station` is not."""
    lives = [column for column in table.columns if column.heading.key in LIVES]
    end = lives[0].position if lives else MAX_COLUMNS + 1
    naming = {column.position for column in table.columns if column.sort in _NAMING}
    makers = {column.position for column in table.columns if is_maker(column.title)}
    names = Counter(cell for row in table.rows for cell in row.cells if isinstance(cell, str))
    phrases = {" ".join(plain_words(name)).removesuffix("s") for name in names}
    header_words = {word for column in table.columns for word in plain_words(column.header)}

    def is_label(text: str, is_first: bool) -> bool:
        words = plain_words(text.replace("∑", " sum ").replace("oll-up", "ollup"))
        rest = [word for word in words if not _TOTAL.fullmatch(word)]
        if rest == words:
            return is_first and len(words) == 1 and bool(_STATISTIC.fullmatch(words[0]))
        own = [word for word in rest if not _IDLE.fullmatch(word)]
        names_another = any(" ".join(each).removesuffix("s") in phrases for each in (rest, own))
        return set(own) <= header_words or names_another or (is_first and words[-1].endswith(("total", "totals")))

    def is_total(row: Row) -> bool:
        texts = {place: cell for place, cell in enumerate(row.cells) if isinstance(cell, str) and cell}
        first = min(texts, default=0)
        is_lifeless = bool(lives) and all(column.is_blank(row) for column in lives)
        anywhere = {first, *naming} if is_lifeless else {first}
        left = {place: text for place, text in texts.items() if place < end or place in anywhere}
        left = {place: text for place, text in left.items() if place not in makers and not number_in(text)}
        others = [text for place, text in left.items() if not is_label(text, place == table.columns[0].position)]
        if len(others) == len(left):
            return False
        return is_lifeless or all(names[text] > 1 or _IDLE.fullmatch(text.lower()) for text in others)

    return is_total


@lru_cache(maxsize=2**12)
def _may_be_total(text: str) -> bool:
    """A quick test, which spares most rows the full one."""
    return not text.isascii() or bool(_TOTAL_LETTERS.search(text))


def names_of(rows: Sequence[Row], columns: Sequence[Column]) -> dict[int, str]:
    """By row number. An empty cell repeats the name above, as merged cells export, unless one on its left is new."""
    names, above, seen = {}, [""] * len(columns), set[str]()
    for row in rows:
        for index, column in enumerate(columns):
            text = column.text(row)
            if text and not (above[index] and _SAME_NAME.fullmatch(text)):
                text = first if (first := _CONTINUED.sub("", text)) in seen else text
                seen.add(text)
                if text != above[index]:
                    above[index:] = [text, *[""] * (len(columns) - index - 1)]
        names[row.number] = JOINT.join(filter(None, above))
    return names


def group_rows(layout: Layout, selection: Selection, limited: Iterable[str]) -> tuple[dict[str, Group], Selection]:
    """By subsystem; and the selection without notes and struck rows. `limited` are the resources that matter."""
    keys, lives = layout.keys, [column for _, column in layout.lives]
    figures = lives + [column for name, column in layout.resources.items() if name in limited]
    named = [column for column in layout.columns.get("component", ()) if column not in layout.columns["subsystem"]]
    selection = _without_notes(selection, figures, keys)
    if keys.struck_rows != "keep":
        selection.withdraw(STRUCK, lambda row: _is_struck(row, named or lives) and not is_listed(row, keys.keep_rows))
    groups: dict[str, Group] = {}
    for row, name in zip(selection.rows, _subsystem_names(layout, selection.rows), strict=True):
        group = groups.setdefault(name, Group(row))
        is_part = any(column.text(row) for column in (*named, *figures))
        (group.withdrawn if row.number in selection.withdrawn else group.parts if is_part else group.others).append(row)
    return groups, selection


def _subsystem_names(layout: Layout, rows: Sequence[Row]) -> list[str]:
    columns, new_names = layout.columns["subsystem"], layout.keys.rename_subsystems or {}
    names = list(names_of(rows, columns).values()) if columns else ["system"] * len(rows)
    for old in set(new_names) - set(names):
        cause = f"'rename_subsystems:' lists {old!r}, which is not a subsystem{suggestion(old, set(names))}"
        raise InputError(f"{layout.table.place()}: {cause}")
    return [new_names.get(name, name) for name in names]


def _without_notes(selection: Selection, figures: Sequence[Column], keys: ReadingSection) -> Selection:
    notes = {
        row.number: row
        for row in _notes(selection.rows, figures)
        if row.number not in selection.withdrawn and not is_listed(row, keys.keep_rows)
    }
    rows = [row for row in selection.rows if row.number not in notes]
    return Selection(rows, dict(selection.withdrawn), [*selection.skipped, *skipped(notes.values(), "a note")])


def _notes(rows: Sequence[Row], figures: Sequence[Column]) -> Iterator[Row]:
    """Short rows without figures that read as a remark, or that stand apart below the list."""

    def has_figure(row: Row) -> bool:
        return any(column.written(row) for column in figures)

    last = next((row.number for row in reversed(rows) if has_figure(row)), 0)
    is_apart, above = False, last
    for row, below in zip(rows, [*rows[1:], None], strict=False):
        if row.number > last:
            is_apart, above = is_apart or row.number > above + 1, row.number
        is_heading = below is not None and row.number < last and below.cell(len(row.cells) - 1) == ""
        if (is_apart and len(filled(row)) <= 2) or (not is_heading and _is_remark(row, figures)):
            yield row


def _is_remark(row: Row, figures: Sequence[Column]) -> bool:
    if len(filled(row)) != 1 or any(column.text(row) for column in figures if column.position):
        return False
    return bool(_FOOTNOTE.match(str(row.cells[-1])))


def _is_struck(row: Row, columns: Sequence[Column]) -> bool:
    """A part is withdrawn by striking out its name, or, where parts have none, its reliability."""
    positions = {column.position for column in columns if column.text(row)}
    return bool(positions) and positions <= row.struck


def setting_columns(layout: Layout) -> list[tuple[str, Column]]:
    """Those that give a key of the subsystem."""
    keys = [key for key in layout.columns if FIELDS[key].owner == "subsystem" and key != "subsystem"]
    return [(key, layout.columns[key][0]) for key in keys]
