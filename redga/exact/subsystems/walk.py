"""The compiled search for the fillings of one subsystem whose cost, their price plus their priced hazard, is low.

It goes depth first, one type of part at a time. `completions` says when a partial filling can be dropped.
"""

import math
from typing import NamedTuple

from redga.compiler import inline
from redga.exact.pareto import Array
from redga.exact.subsystems.completions import (
    NO_COMPLETION,
    Bands,
    Outlook,
    Parts,
    Search,
    failure_by_table,
    failure_with_equals,
    failure_with_extremes,
    look_ahead,
    on_hull,
)
from redga.model.arithmetic import hazard_of
from redga.model.laws.combine import add_copies

# Relative: a bound on a chance is lowered by far more than its rounding, and than the tolerance of a demand.
_SLACK = 1e-10
# Relative: a filling must beat the last by this much. It is well within `criteria.ROUNDING`.
_LEAST_GAIN = 2e-14
# A bound is tightened while it rises by this factor, at most so many times.
_WORTHWHILE_RISE = 1.003
_MOST_TIGHTENINGS = 30
# From this k on, the bound by extremes is worth its time.
LARGE_K = 5
# The work of a step, beside that for each level.
_STEP_WORK = 40
# And of an entry in a demand's tables.
_ENTRY_WORK = 4


class Path(NamedTuple):
    """The search's stack. Row d describes the partial filling of its first d types, and the type that follows."""

    places: Array
    copies: Array
    sizes: Array
    totals: Array  # by row of the bands
    chances: Array  # by level
    full_levels: Array  # while every part works
    capacities: Array
    least_hazards: Array  # of a completion that is still wanted


class Found(NamedTuple):
    counts: Array
    hazards: Array
    costs: Array


def walk(parts: Parts, bands: Bands, outlook: Outlook, path: Path, found: Found, search: Search) -> None:
    """Go on until the steps, the room for what is found, or the fillings run out."""
    while search.steps_left > 0 and search.found < len(found.costs):
        search.steps_left -= _STEP_WORK + path.chances.shape[1]
        if search.depth < 0:
            search.band += 1
            if search.band == len(bands.most):
                search.finished = True
                return
            _begin_band(parts, bands, outlook, path, search)
        elif _has_room_for_copy(parts, bands, outlook, path, search) or _take_next_type(
            parts, bands, outlook, path, search
        ):
            _add_copy(parts, bands, outlook, path, search)
            _visit(parts, bands, outlook, path, found, search)
        else:
            search.depth -= 1


def _choose_parts(parts: Parts, bands: Bands, outlook: Outlook, search: Search) -> None:
    """Those that a filling of the band may hold.

    One that is left out costs at least the margin more than its stand-in, or is too dear even among the cheapest.
    """
    prices, fewest = bands.amounts[search.band, 0], bands.fewest[search.band]
    most_price = min(search.most_cost, bands.caps[0]) - bands.constants[search.band, 0]
    cheapest = cheapest_stand_in = math.inf
    for price in prices:
        cheapest = min(cheapest, price)
    search.places = 0
    for part in range(len(prices)):
        others = prices[part] if search.most_types == 1 else cheapest
        least_price = prices[part] + others * ((fewest if others > 0.0 else bands.most[search.band]) - 1)
        if prices[part] - cheapest_stand_in < search.margin and least_price <= most_price:
            outlook.parts[search.places] = part
            search.places += 1
        if parts.stands_in[part]:
            cheapest_stand_in = min(cheapest_stand_in, prices[part])
    search.steps_left -= len(prices)


def _begin_band(parts: Parts, bands: Bands, outlook: Outlook, path: Path, search: Search) -> None:
    _choose_parts(parts, bands, outlook, search)
    if search.most_types > 1:
        look_ahead(parts, bands, outlook, search)
        entries = search.places * outlook.failures.shape[2] * outlook.failures.shape[3] * len(bands.caps)
        search.steps_left -= _ENTRY_WORK * entries
    for row in range(len(bands.caps)):
        path.totals[0, row] = bands.constants[search.band, row]
    search.depth = 0
    path.places[0], path.copies[0], path.least_hazards[0] = -1, 0, 0.0


@inline
def _has_room_for_copy(parts: Parts, bands: Bands, outlook: Outlook, path: Path, search: Search) -> bool:
    depth = search.depth
    if path.copies[depth] == 0 or path.sizes[depth + 1] == bands.most[search.band]:
        return False
    return bool(path.copies[depth] < parts.stock[outlook.parts[path.places[depth]]])


def _take_next_type(parts: Parts, bands: Bands, outlook: Outlook, path: Path, search: Search) -> bool:
    """Fewer types are open from each later place, so once one place has no completion, none has."""
    depth = search.depth
    place = path.places[depth]
    if place + 1 == search.places:
        return False
    path.places[depth], path.copies[depth] = place + 1, 0
    if search.most_types > 1 and not _may_complete(parts, bands, outlook, path, search):
        return False
    path.sizes[depth + 1] = path.sizes[depth]
    path.full_levels[depth + 1] = path.full_levels[depth]
    for level in range(path.chances.shape[1]):
        path.chances[depth + 1, level] = path.chances[depth, level]
    return True


def _add_copy(parts: Parts, bands: Bands, outlook: Outlook, path: Path, search: Search) -> None:
    depth = search.depth
    part = outlook.parts[path.places[depth]]
    next_level, grown = parts.next_level[part], path.chances[depth + 1]
    copies = path.copies[depth] + 1
    path.copies[depth] = copies
    path.sizes[depth + 1] += 1
    path.full_levels[depth + 1] = next_level[path.full_levels[depth + 1]]
    path.capacities[depth + 1] = path.capacities[depth] + copies * parts.capacities[part]
    for row in range(len(bands.caps)):
        path.totals[depth + 1, row] = path.totals[depth, row] + copies * bands.amounts[search.band, row, part]
    if len(parts.copies):
        add_copies(path.chances[depth], parts.copies[part, copies], copies, next_level, len(grown) - 1, grown)
        search.steps_left -= copies * len(grown)
        return
    works, fails = parts.works[part], parts.fails[part]
    for level in range(len(grown) - 2, -1, -1):
        chance = grown[level]
        grown[level] = chance * fails
        grown[next_level[level]] += chance * works


def _visit(parts: Parts, bands: Bands, outlook: Outlook, path: Path, found: Found, search: Search) -> None:
    """Record the filling if it is wanted, and go below it if it can grow."""
    depth = search.depth + 1
    place = path.places[depth - 1]
    if path.sizes[depth] >= bands.fewest[search.band] and path.full_levels[depth] == path.chances.shape[1] - 1:
        _record(parts, bands, outlook, path, found, search)
    if path.sizes[depth] < bands.most[search.band] and depth < search.most_types:
        search.depth = depth
        path.places[depth], path.copies[depth] = place, 0
        path.least_hazards[depth] = path.least_hazards[depth - 1]


def _record(parts: Parts, bands: Bands, outlook: Outlook, path: Path, found: Found, search: Search) -> None:
    depth = search.depth + 1
    for row in range(len(bands.caps)):
        if path.totals[depth, row] > bands.caps[row]:
            return
    enough, fails = path.chances.shape[1] - 1, 0.0
    for level in range(enough):
        fails += path.chances[depth, level]
    hazard = hazard_of(path.chances[depth, enough], fails)
    cost = path.totals[depth, 0] + search.hazard_price * hazard
    if cost > search.most_cost or hazard > search.most_hazard:
        return
    if search.only_better:
        search.found = 0
        search.most_cost = surely_below(cost)
    for part in range(found.counts.shape[1]):
        found.counts[search.found, part] = 0
    for earlier in range(depth):
        found.counts[search.found, outlook.parts[path.places[earlier]]] = path.copies[earlier]
    found.hazards[search.found], found.costs[search.found] = hazard, cost
    search.found += 1


def surely_below(cost: float) -> float:
    return cost - max(_LEAST_GAIN * abs(cost), 1e-300)


def _may_complete(parts: Parts, bands: Bands, outlook: Outlook, path: Path, search: Search) -> bool:
    """A least hazard leaves only so much for the price, and that in turn raises the least hazard."""
    depth = search.depth
    for _ in range(_MOST_TIGHTENINGS):
        search.steps_left -= _STEP_WORK + path.chances.shape[1]
        known = path.least_hazards[depth]
        most_price = min(search.most_cost - search.hazard_price * known, bands.caps[0])
        if parts.demand:
            failure = _failure_of_demand(parts, bands, outlook, path, search, most_price)
        else:
            failure = _failure_of_count(parts, bands, outlook, path, search, most_price)
        if failure == NO_COMPLETION:
            return False
        hazard = -math.log1p(-failure * (1 - _SLACK))
        if hazard > search.most_hazard:
            return False
        path.least_hazards[depth] = max(known, hazard)
        if hazard <= known * _WORTHWHILE_RISE or search.hazard_price == 0.0:
            break
    return True


@inline
def _failure_of_count(
    parts: Parts, bands: Bands, outlook: Outlook, path: Path, search: Search, most_price: float
) -> float:
    """Here a band has one size."""
    depth = search.depth
    added = bands.most[search.band] - path.sizes[depth]
    place, k = path.places[depth], path.chances.shape[1] - 1
    spare = parts.kept + bands.most[search.band] - k
    counts_failures = spare < k and k >= LARGE_K
    strength = log_works = math.inf
    for row in range(len(bands.caps)):
        mean = ((bands.caps[row] if row else most_price) - path.totals[depth, row]) / added
        amounts = bands.amounts[search.band, row]
        strength = min(strength, on_hull(parts.strengths, amounts, outlook.parts, outlook.below[0, row], place, mean))
        if counts_failures:
            log_works = min(
                log_works, on_hull(parts.log_works, amounts, outlook.parts, outlook.below[1, row], place, mean)
            )
    if strength == -math.inf:
        return NO_COMPLETION
    failure = failure_with_equals(parts, path.chances[depth], added, strength)
    if not counts_failures:
        return failure
    search.steps_left -= spare * spare + 2 * added
    best, worst = parts.log_works[outlook.parts[place]], parts.log_works[outlook.parts[search.places - 1]]
    return max(failure, failure_with_extremes(path.chances[depth], spare, added, log_works, best, worst, outlook.tails))


@inline
def _failure_of_demand(
    parts: Parts, bands: Bands, outlook: Outlook, path: Path, search: Search, most_price: float
) -> float:
    """A completion must also buy the capacity that is missing, at no better than the least rate."""
    depth = search.depth
    place = path.places[depth]
    room = bands.most[search.band] - path.sizes[depth]
    missing = parts.demand * (1 - _SLACK) - path.capacities[depth]
    failure = 0.0
    for row in range(len(bands.caps)):
        left = (bands.caps[row] if row else most_price) - path.totals[depth, row] - room * outlook.rebates[row]
        if left < (missing * outlook.least_rates[row, place] if missing > 0.0 else 0.0):
            return NO_COMPLETION
        failure = max(failure, failure_by_table(outlook, path.chances[depth], row, place, left))
    return failure
