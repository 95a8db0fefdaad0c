"""How likely a partial filling is to fail at the least, however it is completed. Compiled into `walk`.

The bounds take each part as its *ideal*: an independent part that is at least as reliable in any number. A part's
*strength* is -log of its ideal's unreliability. Each *row* is something that the parts use and that is capped.
Row 0 is their price.

**For k out of n.** Of all sets of m parts with the same total strength, m equal ones are the likeliest to have any
given number working: evening out two parts keeps the chance that both fail, and raises the chance that both work.
Their mean strength is at most the upper hull of the parts' (amount, strength) points, at their mean amount.

**For k near n.** Of all sets with the same product of reliabilities, the best has all but one of its parts at the two
extremes: spreading two parts keeps the chance that both work, and lowers the chance that both fail. The product too
is bounded by a hull. This is the closer bound where unlike parts are about as good a buy.

**For a demand.** A buyer who saw which parts fail before choosing the next type could still buy any fixed
completion, so that buyer's least chance of failure is a bound. It is tabulated by level and by what is left to spend.
"""

import math
from typing import NamedTuple

from redga.compiler import inline, variables
from redga.exact.pareto import Array

# In place of a chance of failure, where no completion is within the caps.
NO_COMPLETION = 2.0
# The logarithm of the least float that has all its digits.
_LOG_TINY = -700.0


class Parts(NamedTuple):
    """Strongest first, or with a demand, largest first."""

    works: Array
    fails: Array
    copies: Array  # as in `Law`; empty where copies fail independently
    next_level: Array
    strengths: Array
    log_works: Array  # of the ideal
    capacities: Array
    demand: float  # 0 for k out of n
    kept: int  # units, in all
    stock: Array  # beside the units that are kept
    stands_in: Array  # whether it can take the place of any later part, in any filling
    log_factorials: Array


class Bands(NamedTuple):
    """Ranges of the number of parts added. Within one, each row's total is a constant plus an amount for each part."""

    fewest: Array
    most: Array
    constants: Array  # by band and row
    amounts: Array  # by band, row and part
    caps: Array  # by row


class Outlook(NamedTuple):
    """What the parts from each *place* on can do, in the present band."""

    parts: Array  # by place: the parts that are worth their price
    below: Array  # for strength and for log_works, by row and place: the next vertex, weaker and cheaper, or -1
    tails: Array  # scratch
    failures: Array  # by row, place, cell of what is left to spend, and level
    cells: Array  # by row
    cell_widths: Array
    rebates: Array  # by row: the most negative amount, or 0. The tables count each part's amount from it
    least_rates: Array  # by row and place: the least amount for a unit of capacity


@variables
class Search:
    hazard_price: float
    most_cost: float  # for the price and the priced hazard together
    most_hazard: float
    margin: float  # a part that is dearer by this much than a stand-in is left out
    only_better: bool  # each filling found takes the place of the last, and must be beaten
    most_types: int  # in a filling. With one, there are no bounds
    steps_left: int
    band: int
    places: int
    depth: int
    found: int
    finished: bool


def look_ahead(parts: Parts, bands: Bands, outlook: Outlook, search: Search) -> None:
    """Prepare the bounds of the search's band."""
    for row in range(len(bands.caps)):
        if parts.demand:
            _tabulate(parts, bands, outlook, search, row)
        else:
            amounts = bands.amounts[search.band, row]
            _link_hulls(parts.strengths, amounts, outlook.parts, outlook.below[0, row], search.places)
            _link_hulls(parts.log_works, amounts, outlook.parts, outlook.below[1, row], search.places)


def _link_hulls(merits: Array, amounts: Array, parts: Array, below: Array, places: int) -> None:
    """Each place's hull is its own part, then what that leaves of the next place's hull."""
    for place in range(places - 1, -1, -1):
        part = parts[place]
        vertex = place + 1 if place + 1 < places else -1
        while vertex >= 0 and amounts[parts[vertex]] >= amounts[part]:
            vertex = below[vertex]
        while vertex >= 0 and below[vertex] >= 0:
            middle, low = parts[vertex], parts[below[vertex]]
            rise = (merits[middle] - merits[low]) * (amounts[part] - amounts[low])
            if rise > (merits[part] - merits[low]) * (amounts[middle] - amounts[low]):
                break
            vertex = below[vertex]
        below[place] = vertex


@inline
def on_hull(merits: Array, amounts: Array, parts: Array, below: Array, place: int, mean_amount: float) -> float:
    """The best mean merit of the parts from this place on; minus infinity if each of them uses more."""
    part = parts[place]
    while amounts[part] > mean_amount:
        place = below[place]
        if place < 0:
            return -math.inf
        low = parts[place]
        if amounts[low] <= mean_amount:
            share = (mean_amount - amounts[low]) / (amounts[part] - amounts[low])
            return float(share * merits[part] + (1 - share) * merits[low])
        part = low
    return float(merits[part])


@inline
def _exp_or_zero(logarithm: float) -> float:
    """A chance too small to have all its digits could be overstated, and so could those that are scaled up from it."""
    return math.exp(logarithm) if logarithm > _LOG_TINY else 0.0


def failure_with_equals(parts: Parts, chances: Array, added: int, strength: float) -> float:
    """The chance that too few work, once so many parts of this strength join those with these chances by level."""
    works = -math.expm1(-strength)
    odds = math.exp(-strength) / works
    k = len(chances) - 1
    working = min(k - 1, added)
    ways = parts.log_factorials[added] - parts.log_factorials[working] - parts.log_factorials[added - working]
    exactly = _exp_or_zero(ways + working * math.log(works) - (added - working) * strength)
    too_few = failure = 0.0
    for level in range(k):
        too_few += chances[level]
        if level == k - 1 - working:
            failure += exactly * too_few
            exactly *= odds * working / (added - working + 1)
            working -= 1
    return failure


def failure_with_extremes(
    chances: Array, spare: int, added: int, mean: float, best: float, worst: float, scratch: Array
) -> float:
    """The chance that over `spare` parts fail, once so many join whose log_works has this mean and these extremes."""
    k = len(chances) - 1
    placed = k + spare - added
    tails = scratch[0]  # by j: the chance that over j parts fail
    too_few = 0.0
    for level in range(placed):
        too_few += chances[level] if level < k else 0.0
        if placed - level - 1 <= spare:
            tails[placed - level - 1] = too_few
    for failed in range(placed, spare + 1):
        tails[failed] = 0.0
    worst_parts = min(max(added * (best - mean) / (best - worst), 0.0), added) if best > worst else 0.0
    whole = min(int(worst_parts), added - 1)
    _add_failures(scratch, spare, 1, best + (worst_parts - whole) * (worst - best), 0)
    _add_failures(scratch, spare, whole, worst, 0)
    _add_failures(scratch, spare, added - 1 - whole, best, spare)
    return float(tails[spare])


def _add_failures(scratch: Array, spare: int, copies: int, log_works: float, first: int) -> None:
    """Bring the tails from `first` to `spare` up to date with so many more parts."""
    tails, exactly = scratch[0], scratch[1]
    odds, chance = math.expm1(-log_works), _exp_or_zero(copies * log_works)
    more = 0.0  # the chance that more of these fail than the number in hand
    for failed in range(max(copies, spare) + 1):
        if failed <= spare:
            exactly[failed] = chance
        else:
            more += chance
        chance *= odds * max(copies - failed, 0) / (failed + 1)
    for failed in range(spare, first - 1, -1):
        tail = more
        for own in range(failed + 1):
            tail += exactly[own] * tails[failed - own]
        tails[failed] = tail
        more += exactly[failed]


def _tabulate(parts: Parts, bands: Bands, outlook: Outlook, search: Search, row: int) -> None:
    amounts, most = bands.amounts[search.band, row], bands.most[search.band]
    rebate = dearest = 0.0
    for place in range(search.places):
        rebate = min(rebate, amounts[outlook.parts[place]])
        dearest = max(dearest, amounts[outlook.parts[place]])
    cap = bands.caps[row] if row else min(bands.caps[row], search.most_cost)
    span = min(cap - bands.constants[search.band, row], most * dearest) - most * rebate
    outlook.rebates[row] = rebate
    outlook.cell_widths[row] = span / (outlook.cells[row] - 1) if span > 0.0 else math.inf

    enough = parts.next_level.shape[1] - 1
    for cell in range(outlook.cells[row]):
        for level in range(enough + 1):
            outlook.failures[row, search.places, cell, level] = 1.0 if level < enough else 0.0
    least_rate = math.inf
    for place in range(search.places - 1, -1, -1):
        part = outlook.parts[place]
        if parts.capacities[part] > 0.0:
            least_rate = min(least_rate, (amounts[part] - rebate) / parts.capacities[part])
        outlook.least_rates[row, place] = least_rate
        _tabulate_place(parts, outlook, row, place, (amounts[part] - rebate) / outlook.cell_widths[row])


def _tabulate_place(parts: Parts, outlook: Outlook, row: int, place: int, cells_each: float) -> None:
    """What is spent is rounded down to whole cells, which only favours the buyer."""
    part = outlook.parts[place]
    next_level = parts.next_level[part]
    works, fails = -math.expm1(-parts.strengths[part]), math.exp(-parts.strengths[part])
    table, later = outlook.failures[row, place], outlook.failures[row, place + 1]
    with_copies = outlook.failures[row, len(parts.works) + 1, 0]  # scratch
    cells = outlook.cells[row] if outlook.cell_widths[row] < math.inf else 1  # with nothing to spend, one is read
    for cell in range(cells - 1, -1, -1):
        for level in range(len(next_level)):
            table[cell, level] = with_copies[level] = later[cell, level]
        for copies in range(1, parts.stock[part] + 1):
            if cell + copies * cells_each >= cells:
                break
            target = table[cell + int(copies * cells_each)]
            for level in range(len(next_level)):
                with_copies[level] = fails * with_copies[level] + works * with_copies[next_level[level]]
                target[level] = min(target[level], with_copies[level])


def failure_by_table(outlook: Outlook, chances: Array, row: int, place: int, left: float) -> float:
    """With so much `left` to spend, counted from the row's rebate."""
    last_cell = outlook.cells[row] - 1
    width = outlook.cell_widths[row]
    cell = int(min(left / width + 1e-9, last_cell)) if width < math.inf else 0
    failures = outlook.failures[row, place, cell]
    failure = 0.0
    for level in range(len(chances)):
        failure += chances[level] * failures[level]
    return failure
