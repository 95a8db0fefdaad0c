"""What to buy, in short and as a full parts list. Both follow the slider."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from html import escape
from itertools import zip_longest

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
_CHANGED, _LIFE = "changed", "life or\nfailure rate"

# A row's cells and its class, and some rows that are swapped together.
_Row = tuple[list[str], str]
_Group = list[_Row]


def _following_table(table: Table, by_stop: Sequence[list[_Group]], slots: Slots) -> str:
    """`table` gives the headers. At each stop, the first group is the totals, which close the table."""
    table.rows = [cells for groups in by_stop for group in groups for cells, _ in group]
    grid = Grid(table)
    written: dict[int, str] = {}
    bodies = []
    for same in zip_longest(*by_stop, fillvalue=[]):
        for group in same:
            if id(group) not in written:  # many stops share a group
                written[id(group)] = "".join(grid.row(*row) for row in group)
        bodies.append(slots.add([written[id(group)] for group in same]))
    return grid.around([*(body.within("tbody") for body in bodies[1:]), bodies[0].within("tfoot")])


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
    price = next((name for name in (stops.price, "cost") if name in problem.resources), None)  # a formula has no lines
    headers = ["subsystem", "change" if stops.installed else "parts", *([heading(problem, price)] if price else [])]
    by_stop = [_purchase_groups(stop.design, stops, price) for stop in stops]
    return _following_table(Table("", headers, [], text_columns=(0, 1)), by_stop, slots)


def _purchase_groups(design: Evaluation, stops: Stops, price: str | None) -> list[_Group]:
    problem, lines = design.problem, _lines_by_subsystem(design)
    texts = _changes(stops.installed, design) if stops.installed else dict(enumerate(map(_filling_text, lines)))
    amounts = {index: math.fsum(line.totals[price] for line in lines[index]) if price else 0.0 for index in texts}

    def row(name: str, text: str, amount: float, kind: str = "") -> _Group:
        return [([name, text, *([_amount(problem, price, amount)] if price else [])], kind)]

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
    problem, own = stops.problem, _own_columns(stops.problem)
    lines = {id(stop.design): _lines_by_subsystem(stop.design) for stop in stops}

    def records(index: int) -> list[tuple[list[dict[str, str]], str]]:
        def of(design: Evaluation) -> tuple[list[dict[str, str]], str]:
            cells = [_part_cells(problem, line, own, stops.price) for line in lines[id(design)][index]]
            return cells, _CHANGED * stops.differs(design, index)

        return stops.by_filling(index, of)

    by_subsystem = list(map(records, range(len(problem.subsystems))))
    distinct = {id(filling): filling for fillings in by_subsystem for filling in fillings}
    every = [cells for rows, _ in distinct.values() for cells in rows]
    if not every:
        yield html_paragraph("The design has no parts.")
        return
    headers = [header for header in every[0] if any(cells[header] for cells in every)]
    groups = {
        key: [([cells[header] for header in headers], kind) for cells in rows] for key, (rows, kind) in distinct.items()
    }
    by_stop = [
        [_totals(stop.design, headers), *(groups[id(fillings[place])] for fillings in by_subsystem)]
        for place, stop in enumerate(stops)
    ]
    in_words = ["subsystem", "part", *own, *[_LIFE] * any(len(cells[_LIFE]) > _SHORT_LIFE for cells in every)]
    words = tuple(place for place, header in enumerate(headers) if header in in_words)
    yield _following_table(Table("", headers, [], text_columns=words), by_stop, slots)
    if problem.paid:
        yield html_paragraph(f"The {' and '.join(problem.paid)} of installed units is not counted.", "note")
    if problem.mission_time:
        yield html_paragraph(f"Each unit's reliability is over {time_text(problem, problem.mission_time)}.", "note")


def _own_columns(problem: Problem) -> dict[str, str]:
    """The first few of the sheet's columns that play no part, such as the supplier, by what to head them here."""
    headers = [column.header for column in problem.reading.columns if column.role == IGNORED]
    filled = [header for header in headers if any(cells.get(header) for cells in problem.reading.cells.values())]
    return {f"{header} ": header for header in filled[:_MOST_OWN_COLUMNS]}  # the space keeps them apart from ours


def _part_cells(problem: Problem, line: Line, own: dict[str, str], price: str | None) -> dict[str, str]:
    """Each text by its column's header."""
    part, quantity, spares = line.part, line.quantity, line.spares
    each = {name: amount for name, amount in zip(problem.resources, part.amounts, strict=True) if name == price}
    in_sheet = problem.reading.cells.get((line.subsystem.name, part.name), {})
    return {
        "subsystem": line.subsystem.name,
        "part": part_names(line.subsystem)[part.name],
        **{shown: in_sheet.get(header, "") for shown, header in own.items()},
        "quantity": f"{quantity - spares} + {spares} standby" if spares else str(quantity),
        "installed": str(part.installed) if problem.installed else "",
        _LIFE: lifetime_text(problem, part),
        "MTTR": repair_text(problem, part.mttr),
        f"{problem.measure.works}\nof one": percent_text(part.reliability, part.unreliability),
        f"unit {heading(problem, 'capacity')}": grouped_text(part.capacity),
        **{f"unit {heading(problem, name)}": _amount(problem, name, amount) for name, amount in each.items()},
        **{_total_header(problem, name): _amount(problem, name, total) for name, total in line.totals.items()},
    }


def _total_header(problem: Problem, name: str) -> str:
    return f"total {heading(problem, name)}"


def _totals(design: Evaluation, headers: Sequence[str]) -> _Group:
    problem = design.problem
    cells = {"subsystem": "Total", "quantity": grouped_text(sum(map(sum, design.counts)))}
    cells |= {
        _total_header(problem, name): _amount(problem, name, design.resources[name]) for name in problem.resources
    }
    return [([cells.get(header, "") for header in headers], "")]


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
