"""The compiled loops of `meet_in_middle`: list the partial designs of one half, and match the other's with them.

A partial design is a set of *exchanges*, each of which replaces a group's best option with another.
"""

from typing import NamedTuple, TypeVar

from redga.compiler import inline, variables
from redga.exact.criteria import ROUNDING
from redga.exact.pareto import Array

Amount = TypeVar("Amount", float, Array)


class Exchanges(NamedTuple):
    """Those of one half, in rising reduced cost."""

    reduced_costs: Array
    changes: Array  # to the objective, then to each limit's total
    groups: Array


class Choices(NamedTuple):
    """A core's options, measured from each group's best."""

    starts: Array
    sizes: Array
    reduced_costs: Array
    changes: Array


class PartialDesigns(NamedTuple):
    """Each but the first, which has no exchange, is an earlier one with one more."""

    reduced_costs: Array
    changes: Array
    parents: Array
    options: Array  # the row of the core that is exchanged in


class Axis(NamedTuple):
    """One limit, cut into the cells of the grid."""

    column: int
    origin: float
    cells_per_unit: float
    cells: int


class Table(NamedTuple):
    """The other half's partial designs, on a grid over three limits. In each cell they rise in reduced cost."""

    reduced_costs: Array
    changes: Array
    cell_starts: Array
    x: Axis
    y: Axis
    z: Axis
    cell_price: float  # of one cell's width of slack, along any axis


class Path(NamedTuple):
    """The depth-first search's stack. Row d describes the partial design of its first d exchanges."""

    exchanges: Array
    reduced_costs: Array
    room: Array  # less the objective's change, then what is left of each limit
    is_exchanged: Array  # by group


@variables
class Search:
    budget: float  # for the reduced costs
    gap: float  # for the reduced costs and the priced slack together
    cutoff: float  # for the objective's change
    steps_left: int
    depth: int
    next_entry: int  # of the table; those before it have been tried with the present partial design
    matched: bool  # the path and the entry before `next_entry` make a design
    finished: bool


def list_designs(choices: Choices, groups: Array, budget: float, designs: PartialDesigns, ends: Array) -> None:
    """Those within the budget. `ends` gets their number after each group, or -1 if there was no room for it."""
    count = 1
    for place in range(len(groups)):
        ends[place] = _with_group(choices, groups[place], budget, designs, count)
        count = max(count, ends[place])


@inline
def _with_group(choices: Choices, group: int, budget: float, designs: PartialDesigns, count: int) -> int:
    for parent in range(count):
        for option in range(choices.starts[group] + 1, choices.starts[group] + choices.sizes[group]):
            reduced_cost = designs.reduced_costs[parent] + choices.reduced_costs[option]
            if reduced_cost > budget:
                break
            if count == len(designs.parents):
                return -1
            designs.reduced_costs[count], designs.parents[count], designs.options[count] = reduced_cost, parent, option
            for column in range(choices.changes.shape[1]):
                designs.changes[count, column] = designs.changes[parent, column] + choices.changes[option, column]
            count += 1
    return count


def find_match(exchanges: Exchanges, table: Table, path: Path, search: Search) -> None:
    """Go on to the next design within the caps and the cutoff, or until the steps or the designs run out."""
    search.matched = False
    while search.steps_left > 0 and not search.finished:
        _look_up(table, path, search)
        if search.matched:
            return
        search.next_entry = 0
        _advance(exchanges, path, search)


@inline
def _advance(exchanges: Exchanges, path: Path, search: Search) -> None:
    """Move to the next set of exchanges within the budget, in depth-first order."""
    depth = search.depth
    exchange = path.exchanges[depth - 1] + 1 if depth else 0
    while True:
        is_last = exchange == len(exchanges.groups)
        if is_last or path.reduced_costs[depth] + exchanges.reduced_costs[exchange] > search.budget:
            if depth == 0:
                search.finished = True
                return
            depth -= 1
            exchange = path.exchanges[depth]
            path.is_exchanged[exchanges.groups[exchange]] = False
        elif not path.is_exchanged[exchanges.groups[exchange]]:
            break
        exchange += 1

    path.exchanges[depth] = exchange
    path.is_exchanged[exchanges.groups[exchange]] = True
    path.reduced_costs[depth + 1] = path.reduced_costs[depth] + exchanges.reduced_costs[exchange]
    for column in range(path.room.shape[1]):
        path.room[depth + 1, column] = path.room[depth, column] - exchanges.changes[exchange, column]
    search.depth = depth + 1
    search.steps_left -= 1


@inline
def _look_up(table: Table, path: Path, search: Search) -> None:
    """Try the cells that could complete the path's partial design.

    An entry beyond the room that is left breaks a limit. One short of it leaves slack, whose price comes out of
    the gap. So only the cells just short of that room can hold a match. Here the gap is counted in cells.
    """
    reduced_cost = path.reduced_costs[search.depth]
    gap = (search.gap - reduced_cost) / table.cell_price
    x_room = position(table.x, path.room[search.depth, table.x.column])
    y_room = position(table.y, path.room[search.depth, table.y.column])
    z_room = position(table.z, path.room[search.depth, table.z.column])
    # A design whose dearer half is in the table is found when the halves change places.
    dearest = min(reduced_cost * (1 + ROUNDING), search.budget - reduced_cost)
    for x in range(_first_cell(table.x, x_room - gap), _first_cell(table.x, x_room + 1.0)):
        gap_after_x = gap - _least_slack(x_room, x)
        for y in range(_first_cell(table.y, y_room - gap_after_x), _first_cell(table.y, y_room + 1.0)):
            gap_after_y = gap_after_x - _least_slack(y_room, y)
            for z in range(_first_cell(table.z, z_room - gap_after_y), _first_cell(table.z, z_room + 1.0)):
                gap_after_z = gap_after_y - _least_slack(z_room, z)
                cell = (x * table.y.cells + y) * table.z.cells + z
                _try_cell(table, cell, min(dearest, gap_after_z * table.cell_price), path, search)
                if search.matched:
                    return


@inline
def _try_cell(table: Table, cell: int, dearest: float, path: Path, search: Search) -> None:
    search.steps_left -= 1
    for entry in range(max(table.cell_starts[cell], search.next_entry), table.cell_starts[cell + 1]):
        if table.reduced_costs[entry] > dearest:
            return
        search.steps_left -= 1
        fits = table.changes[entry, 0] - path.room[search.depth, 0] <= search.cutoff
        for column in range(1, path.room.shape[1]):
            fits &= table.changes[entry, column] <= path.room[search.depth, column]
        if fits:
            search.matched = True
            search.next_entry = entry + 1
            return


@inline
def position(axis: Axis, amount: Amount) -> Amount:
    """Along the axis, in cells. It never falls as the amount rises, however that is rounded."""
    return (amount - axis.origin) * axis.cells_per_unit


@inline
def _first_cell(axis: Axis, place: float) -> int:
    """The first cell that reaches past this place."""
    return int(min(max(place, 0.0), axis.cells))


@inline
def _least_slack(room: float, cell: int) -> float:
    return max(0.0, room - (cell + 1))
