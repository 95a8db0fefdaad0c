"""What to buy, in short and as a full parts list. Both follow the slider."""

import math
import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from html import escape
from itertools import chain, zip_longest
from typing import NamedTuple

from redga.model.evaluation import Evaluation
from redga.model.problem import Problem
from redga.model.reading import IGNORED
from redga.model.upgrade import Upgrade
from redga.output.design.page.phrases import counted
from redga.output.design.page.stops import Stops
from redga.output.design.parts_list import Line, lines_of
from redga.output.design.upgrade_tables import action_text, changed_parts
from redga.output.design.wording import design_line, figure_text, heading, part_names, percent_text
from redga.output.formats.page import Grid, html_folded, html_paragraph
from redga.output.formats.render import grouped_text
from redga.output.formats.slots import Slots
from redga.output.formats.table import Table
from redga.output.reading.units import lifetime_text, repair_text, time_text

# A longer list of what to buy shows its dearest subsystems, and leaves the others to the parts list.
_MOST_ROWS, _DEAREST = 14, 6
_MOST_OWN_COLUMNS = 3
# A life that is no longer than this stays on one line, as a number does.
_SHORT_LIFE = 18
_CHANGED = "changed"
_PLAIN_AMOUNT = re.compile(r"[\d,]+(\.\d{1,3})?")
_FOR_ORDERING = re.compile(r"supplier|vendor|part ?(n|#)|p/n|order|article|sku", re.IGNORECASE)

# A row's cells with its class, and some rows that are swapped together.
_Row = tuple[tuple[str, ...], str]
_Group = tuple[_Row, ...]


class _Column(NamedTuple):
    header: str
    text: Callable[[Line], str]
    total: Callable[[Evaluation], str] = lambda design: ""
    holds_words: bool = False


def _following_table(headers: list[str], words: tuple[int, ...], by_stop: Sequence[list[_Group]], slots: Slots) -> str:
    """At each stop, the first group is the totals, which close the table."""
    distinct = {group for groups in by_stop for group in groups}
    rows = list({cells for group in distinct for cells, _ in group})
    columns = [
        cells if place in words else _with_like_decimals(cells) for place, cells in enumerate(zip(*rows, strict=True))
    ]
    shown = dict(zip(rows, map(list, zip(*columns, strict=True)), strict=True))
    grid = Grid(Table("", headers, list(shown.values()), text_columns=words))
    written = {group: "".join(grid.row(shown[cells], kind) for cells, kind in group) for group in (*distinct, ())}
    totals, *bodies = (slots.add([written[group] for group in same]) for same in zip_longest(*by_stop, fillvalue=()))
    return grid.around([*(body.within("tbody") for body in bodies), totals.within("tfoot")])


def _with_like_decimals(cells: Sequence[str]) -> Sequence[str]:
    """So that the points of a column of plain amounts line up, as in `85.60` above `236.00`."""
    if not all(map(_PLAIN_AMOUNT.fullmatch, filter(None, cells))):
        return cells
    parts = [cell.partition(".") for cell in cells]
    decimals = max(len(fraction) for _, _, fraction in parts)
    return [f"{whole}.{fraction:0<{decimals}}" if whole and decimals else whole for whole, _, fraction in parts]


def _lines_by_subsystem(design: Evaluation) -> list[list[Line]]:
    lines = defaultdict(list)
    for line in lines_of(design):
        lines[line.subsystem.name].append(line)
    return [lines[subsystem.name] for subsystem in design.problem.subsystems]


def _amount(problem: Problem, name: str, amount: float) -> str:
    return figure_text(problem, name, amount, 5 if problem.is_tuned else 12)


def _part_text(line: Line) -> str:
    name = part_names(line.subsystem)[line.part.name]
    return f"{name} at {percent_text(line.part.reliability, line.part.unreliability)}" if line.part.tuning else name


def purchases(stops: Stops, slots: Slots) -> str:
    problem = stops.problem
    # A formula has no amount for a line, and a change has only what is paid for it.
    amounts = problem.paid if stops.installed else problem.resources
    price = next((name for name in (stops.price, "cost", *problem.paid) if name in amounts), None)
    headers = ["subsystem", "change" if stops.installed else "parts", *([heading(problem, price)] if price else [])]
    by_stop = [_purchase_groups(stop.design, stops, price) for stop in stops]
    return _following_table(headers, (0, 1), by_stop, slots)


def _purchase_groups(design: Evaluation, stops: Stops, price: str | None) -> list[_Group]:
    problem, lines = design.problem, _lines_by_subsystem(design)
    texts = _changes(stops.installed, design) if stops.installed else dict(enumerate(map(_filling_text, lines)))
    amounts = {index: math.fsum(line.totals[price] for line in lines[index]) if price else 0.0 for index in texts}

    def row(name: str, text: str, amount: float, kind: str = "") -> _Group:
        cells = (name, text, _amount(problem, price, amount)) if price else (name, text)
        return ((cells, kind),)

    shown = list(texts) if len(texts) <= _MOST_ROWS else sorted(texts, key=lambda index: -amounts[index])[:_DEAREST]
    groups = [
        row(problem.subsystems[index].name, texts[index], amounts[index], _CHANGED * stops.differs(design, index))
        for index in shown
    ]
    if rest := texts.keys() - set(shown):
        others = math.fsum(amounts[index] for index in rest)
        groups.append(
            row(counted(len(rest), "cheaper subsystem" if price else "other subsystem"), "see the parts list", others)
        )
    units = "" if stops.installed else counted(sum(map(sum, design.counts)), "unit")
    return [row("Total" if texts else "No change", units, math.fsum(amounts.values())), *groups]


def _filling_text(lines: Sequence[Line]) -> str:
    texts = []
    for line in lines:
        waiting = f" ({line.spares} on standby)" * bool(line.spares)
        texts.append(f"{line.quantity}\u00a0x\u00a0{_part_text(line)}{waiting}")
    return " + ".join(texts) or "not built"


def _changes(installed: Evaluation, design: Evaluation) -> dict[int, str]:
    index_of = {subsystem.name: index for index, subsystem in enumerate(design.problem.subsystems)}
    texts = defaultdict(list)
    for change, part in changed_parts(Upgrade(installed, design)):
        waiting = f" ({change.spares} on standby)" * bool(change.added and change.spares)
        texts[index_of[change.subsystem]].append(
            f"{action_text(change)} {'x' if change.added else 'of'} {part}{waiting}"
        )
    return {index: "; ".join(actions) for index, actions in texts.items()}


def parts_list(stops: Stops, slots: Slots) -> Iterator[str]:
    problem = stops.problem
    lines = {stop.design.design: _lines_by_subsystem(stop.design) for stop in stops}
    every = [line for by_subsystem in lines.values() for line in chain(*by_subsystem)]
    columns = [column for column in _columns(problem, stops.price, every) if any(map(column.text, every))]
    if not columns:
        yield html_paragraph("The design has no parts.")
        return

    def group(index: int, design: Evaluation) -> _Group:
        kind = _CHANGED * stops.differs(design, index)
        return tuple((tuple(column.text(line) for column in columns), kind) for line in lines[design.design][index])

    totals = [((tuple(column.total(stop.design) for column in columns), ""),) for stop in stops]
    by_subsystem = [stops.by_filling(index, partial(group, index)) for index in range(len(problem.subsystems))]
    by_stop = list(map(list, zip(totals, *by_subsystem, strict=True)))
    words = tuple(place for place, column in enumerate(columns) if column.holds_words)
    yield _following_table([column.header for column in columns], words, by_stop, slots)
    yield from (html_paragraph(note, "note") for note in _notes(problem))


def _notes(problem: Problem) -> Iterator[str]:
    if problem.paid:
        yield f"The {' and '.join(problem.paid)} of installed units is not counted."
    if problem.mission_time:
        yield f"Each unit's reliability is over {time_text(problem, problem.mission_time)}."


def _columns(problem: Problem, price: str | None, lines: Sequence[Line]) -> Iterator[_Column]:
    """Any of them may be empty for all these lines."""
    yield _Column("subsystem", lambda line: line.subsystem.name, lambda design: "Total", holds_words=True)
    yield _Column("part", lambda line: part_names(line.subsystem)[line.part.name], holds_words=True)
    yield from (_own_column(problem, header) for header in _own_headers(problem))
    yield _Column("quantity", _quantity_text, lambda design: grouped_text(sum(map(sum, design.counts))))
    if problem.installed:
        yield _Column("installed", lambda line: str(line.part.installed))
    is_long = any(len(lifetime_text(problem, line.part)) > _SHORT_LIFE for line in lines)
    yield _Column("life or\nfailure rate", lambda line: lifetime_text(problem, line.part), holds_words=is_long)
    yield _Column("MTTR", lambda line: repair_text(problem, line.part.mttr))
    chance = f"{problem.measure.works}\nof one"
    yield _Column(chance, _chance_text)
    yield _Column(f"unit {heading(problem, 'capacity')}", lambda line: grouped_text(line.part.capacity))
    if price in problem.resources:
        place = problem.resources.index(price)
        yield _Column(f"unit {heading(problem, price)}", lambda line: _amount(problem, price, line.part.amounts[place]))
    yield from (_total_column(problem, name) for name in problem.resources)


def _own_headers(problem: Problem) -> list[str]:
    """A few of the sheet's columns that play no part. Those that an order needs come first, and row numbers never."""
    headers = [column.header for column in problem.reading.columns if column.role == IGNORED]
    rows = problem.reading.cells.values()
    telling = [header for header in headers if not all(re.fullmatch(r"\d{0,3}", row.get(header, "")) for row in rows)]
    return sorted(telling, key=lambda header: not _FOR_ORDERING.search(header))[:_MOST_OWN_COLUMNS]


def _own_column(problem: Problem, header: str) -> _Column:
    def text(line: Line) -> str:
        return problem.reading.cells.get((line.subsystem.name, line.part.name), {}).get(header, "")

    return _Column(header, text, holds_words=True)


def _chance_text(line: Line) -> str:
    """A chosen reliability has all its digits, since a rounded one could break a limit."""
    part = line.part
    return repr(part.reliability) if part.tuning else percent_text(part.reliability, part.unreliability)


def _quantity_text(line: Line) -> str:
    return f"{line.quantity - line.spares} + {line.spares} standby" if line.spares else str(line.quantity)


def _total_column(problem: Problem, name: str) -> _Column:
    return _Column(
        f"total {heading(problem, name)}",
        lambda line: _amount(problem, name, line.totals[name]),
        lambda design: _amount(problem, name, design.resources[name]),
    )


def design_lines(stops: Stops, slots: Slots) -> str:
    """Cut at every semicolon, so that a piece that many stops share is written once."""
    pieces = zip_longest(*(design_line(stop.design).split(";") for stop in stops), fillvalue=None)
    spans = [
        slots.add(["" if piece is None else ";" * bool(place) + escape(piece) for piece in same]).within("span")
        for place, same in enumerate(pieces)
    ]
    return html_folded(
        "The design as one line, for redga evaluate", f'<p class="line">{"".join(spans)}</p>', len(spans)
    )
