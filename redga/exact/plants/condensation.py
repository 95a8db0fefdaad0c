"""The compiled branch and bound of `network`. A *box* gives each member a range of options, most reliable first.

The network's unreliability Q is a sum of products, one for each way to fail in its decision diagram. For any
product T and its value T0 at a *reference* point, T >= T0 (1 + log(T / T0)). Summed, that bounds Q by a
sum over the members, in log q and log r: the condensation of geometric programming. The hazard is convex in Q,
so its tangent keeps the bound. Each member then takes its cheapest option alone, and the reference moves
toward that choice, which tightens the bound.
"""

import math
from typing import NamedTuple

from redga.compiler import inline, variables
from redga.exact.criteria import ROUNDING
from redga.exact.pareto import Array
from redga.model.arithmetic import hazard_of, network

# For each box, and for one that holds all that is left, whose reference may have far to go.
_CONDENSATIONS, _FIRST_CONDENSATIONS = 3, 60
# The reference moves by this share of its distance to the choice, in log odds, counted up to a limit.
_STEP = 0.25
_FARTHEST = 2.0
# A reference as unlikely to work as this gives no bound that is worth its rounding.
_LEAST_RELIABILITY = 1e-6
# A design must be cheaper by this much, relatively, to count as better. Without it, every tie would be visited.
MARGIN = 4 * ROUNDING


class Choices(NamedTuple):
    """Every member's options, one after another."""

    works: Array
    fails: Array
    log_works: Array
    log_fails: Array
    prices: Array
    usage: Array  # of each limit


class Question(NamedTuple):
    nodes: Array
    choices: Choices
    caps: Array
    hazard_price: float


class Boxes(NamedTuple):
    """A stack. Each row has a column for each member."""

    first: Array
    last: Array
    reference: Array  # log odds of failure
    bounds: Array


class Scratch(NamedTuple):
    # By member.
    works: Array
    fails: Array
    share_failed: Array  # of Q: the ways to fail in which this member is found failed
    share_working: Array
    least: Array
    cheapest: Array
    # By node.
    up: Array
    down: Array
    reached: Array
    # By option.
    terms: Array
    is_open: Array


@variables
class Search:
    boxes: int
    most: float  # the highest cost that is wanted
    only_better: bool  # if so, `most` falls with each design that is found
    boxes_left: int
    found: int


def search_boxes(question: Question, boxes: Boxes, scratch: Scratch, found: Array, search: Search) -> None:
    """Add each design that costs no more than `search.most` to `found`, until it is full or the work is used up."""
    while search.boxes > 0 and search.boxes_left > 0 and search.found < len(found):
        search.boxes_left -= 1
        box = search.boxes - 1
        if not (_fits(question, boxes, box, scratch) and _bound_by_best_corner(question, boxes, box, scratch, search)):
            search.boxes -= 1
        elif _is_one_design(boxes, box):
            _record(question, boxes, box, scratch, found, search)
            search.boxes -= 1
        elif not _bound_by_condensation(question, boxes, box, scratch, search):
            search.boxes -= 1
        elif not _is_one_design(boxes, box):
            _split(question.choices, boxes, box, scratch)
            search.boxes += 1


def _fits(question: Question, boxes: Boxes, box: int, scratch: Scratch) -> bool:
    """Open the box's options, and close those that break a limit even when the other members use their least."""
    for member in range(len(scratch.least)):
        for option in range(boxes.first[box, member], boxes.last[box, member] + 1):
            scratch.is_open[option] = True
    for limit in range(len(question.caps)):
        for member in range(len(scratch.least)):
            for option in range(boxes.first[box, member], boxes.last[box, member] + 1):
                scratch.terms[option] = question.choices.usage[option, limit]
        if _narrow(boxes, box, scratch, question.caps[limit]) < 0.0:
            return False
    return True


def _narrow(boxes: Boxes, box: int, scratch: Scratch, most: float) -> float:
    """Close the options whose terms cannot be in a sum of at most `most`. Returns the room above the least sum."""
    room = most
    for member in range(len(scratch.least)):
        least = math.inf
        for option in range(boxes.first[box, member], boxes.last[box, member] + 1):
            if scratch.is_open[option] and scratch.terms[option] < least:
                least = scratch.terms[option]
                scratch.cheapest[member] = option
        scratch.least[member] = least
        room -= least
    if room < 0.0:
        return room
    for member in range(len(scratch.least)):
        first, last = scratch.cheapest[member], scratch.cheapest[member]
        for option in range(boxes.first[box, member], boxes.last[box, member] + 1):
            scratch.is_open[option] &= scratch.terms[option] - scratch.least[member] <= room
            if scratch.is_open[option]:
                first, last = min(first, option), max(last, option)
        boxes.first[box, member] = first
        boxes.last[box, member] = last
    return room


def _bound_by_best_corner(question: Question, boxes: Boxes, box: int, scratch: Scratch, search: Search) -> bool:
    """No design in the box is more reliable than its first options. For one design, this is its cost."""
    for member in range(len(scratch.least)):
        for option in range(boxes.first[box, member], boxes.last[box, member] + 1):
            scratch.terms[option] = question.choices.prices[option]
    hazard_cost = _corner_hazard_cost(question, boxes, box, scratch)
    return _bound(boxes, box, scratch, hazard_cost, search)


def _corner_hazard_cost(question: Question, boxes: Boxes, box: int, scratch: Scratch) -> float:
    for member in range(len(scratch.least)):
        scratch.works[member] = question.choices.works[boxes.first[box, member]]
        scratch.fails[member] = question.choices.fails[boxes.first[box, member]]
    works, fails = network(question.nodes, scratch.works, scratch.fails, scratch.up, scratch.down)
    return question.hazard_price * hazard_of(works, fails)


def _bound(boxes: Boxes, box: int, scratch: Scratch, constant: float, search: Search) -> bool:
    """Every design costs at least the constant plus its terms. Returns whether any may be cheap enough."""
    if _narrow(boxes, box, scratch, search.most - constant) < 0.0:
        return False
    bound = constant
    for member in range(len(scratch.least)):
        bound += scratch.least[member]
    boxes.bounds[box] = max(boxes.bounds[box], bound)
    return True


def _bound_by_condensation(question: Question, boxes: Boxes, box: int, scratch: Scratch, search: Search) -> bool:
    choices = question.choices
    for _ in range(_CONDENSATIONS if box else _FIRST_CONDENSATIONS):
        for member in range(len(scratch.least)):
            lowest = _log_odds(choices, boxes.first[box, member])
            highest = _log_odds(choices, boxes.last[box, member])
            boxes.reference[box, member] = min(max(boxes.reference[box, member], lowest), highest)
            odds = math.exp(boxes.reference[box, member])
            scratch.works[member] = 1.0 / (1.0 + odds)
            scratch.fails[member] = odds / (1.0 + odds)
        works, fails = network(question.nodes, scratch.works, scratch.fails, scratch.up, scratch.down)
        _share_out_failure(question.nodes, scratch)
        if works > _LEAST_RELIABILITY:
            constant = question.hazard_price * hazard_of(works, fails)
            for member in range(len(scratch.least)):
                constant += _condense(choices, boxes, box, member, scratch, question.hazard_price / works)
            if not _bound(boxes, box, scratch, constant, search):
                return False
        for member in range(len(scratch.least)):
            target = scratch.cheapest[member] if works > _LEAST_RELIABILITY else boxes.first[box, member]
            distance = _log_odds(choices, target) - boxes.reference[box, member]
            boxes.reference[box, member] += _STEP * min(max(distance, -_FARTHEST), _FARTHEST)
    return True


def _share_out_failure(nodes: Array, scratch: Scratch) -> None:
    """From the root down, after `network` has left each node's unreliability in `down`."""
    for member in range(len(scratch.least)):
        scratch.share_failed[member] = 0.0
        scratch.share_working[member] = 0.0
    for node in range(len(nodes) + 1):
        scratch.reached[node] = 0.0
    scratch.reached[len(nodes) + 1] = 1.0
    for node in range(len(nodes) - 1, -1, -1):
        member, if_failed, if_working = nodes[node, 0], nodes[node, 1], nodes[node, 2]
        failed = scratch.reached[node + 2] * scratch.fails[member]
        working = scratch.reached[node + 2] * scratch.works[member]
        scratch.reached[if_failed] += failed
        scratch.reached[if_working] += working
        scratch.share_failed[member] += failed * scratch.down[if_failed]
        scratch.share_working[member] += working * scratch.down[if_working]


@inline
def _condense(choices: Choices, boxes: Boxes, box: int, member: int, scratch: Scratch, slope: float) -> float:
    """Set the member's terms, and return what they add to the constant, less an allowance for rounding.

    A term rises with q up to a peak. Past it, the peak's value serves, since Q never falls as q rises.
    """
    failed = slope * scratch.share_failed[member]
    working = slope * scratch.share_working[member]
    both = failed + working
    peak = _weighted_log(failed, failed / both) + _weighted_log(working, working / both) if both > 0.0 else 0.0
    for option in range(boxes.first[box, member], boxes.last[box, member] + 1):
        if choices.fails[option] * both < failed:
            term = failed * choices.log_fails[option] + working * choices.log_works[option]
        else:
            term = peak
        scratch.terms[option] = choices.prices[option] + term
    at_reference = _weighted_log(failed, scratch.fails[member]) + _weighted_log(working, scratch.works[member])
    return float(-at_reference - ROUNDING * (both - at_reference))


@inline
def _weighted_log(weight: float, chance: float) -> float:
    return weight * math.log(chance) if chance > 0.0 else 0.0


@inline
def _log_odds(choices: Choices, option: int) -> float:
    return float(choices.log_fails[option] - choices.log_works[option])


def _is_one_design(boxes: Boxes, box: int) -> bool:
    width = 0
    for member in range(boxes.first.shape[1]):
        width += boxes.last[box, member] - boxes.first[box, member]
    return width == 0


def _record(question: Question, boxes: Boxes, box: int, scratch: Scratch, found: Array, search: Search) -> None:
    cost = _corner_hazard_cost(question, boxes, box, scratch)
    for member in range(len(scratch.least)):
        found[search.found, member] = boxes.first[box, member]
        cost += question.choices.prices[boxes.first[box, member]]
    if cost <= search.most:
        search.found += 1
        if search.only_better:
            search.most = cost - max(MARGIN * abs(cost), 1e-300)


def _split(choices: Choices, boxes: Boxes, box: int, scratch: Scratch) -> None:
    """Cut the range that leaves most in doubt at its reference. The half with the cheapest option goes on top."""
    chosen, most_doubt = 0, -1.0
    for member in range(len(scratch.least)):
        first, last = boxes.first[box, member], boxes.last[box, member]
        width = _log_odds(choices, last) - _log_odds(choices, first)
        doubt = scratch.share_failed[member] * min(width, _FARTHEST) ** 2
        if first < last and doubt > most_doubt:
            chosen, most_doubt = member, doubt
        boxes.first[box + 1, member] = first
        boxes.last[box + 1, member] = last
        boxes.reference[box + 1, member] = boxes.reference[box, member]
    boxes.bounds[box + 1] = boxes.bounds[box]

    cut = boxes.first[box, chosen]
    while cut + 1 < boxes.last[box, chosen] and _log_odds(choices, cut + 1) <= boxes.reference[box, chosen]:
        cut += 1
    reliable_half = box + 1 if scratch.cheapest[chosen] <= cut else box
    other_half = 2 * box + 1 - reliable_half
    boxes.last[reliable_half, chosen] = cut
    boxes.first[other_half, chosen] = cut + 1
