"""A design's score and limits. This is all that either search knows of series, networks and formulas.

Each function leaves a system's ledger in `Scoring.slots`.
"""

import math
from typing import NamedTuple

import numpy as np

from redga.compiler import inline
from redga.compiler.vectors import SUM_BLOCK, sum_rows
from redga.ga.encoding import FAILS, WORKS
from redga.ga.options import Options, steps_array
from redga.ga.rng import Array
from redga.model.arithmetic import accumulate, hazard_of, network, run_steps
from redga.model.ledger import HAZARD, SHORTFALL
from redga.model.problem import Problem

# The rows of Scoring.partial.
_TOTAL, _REST, _IF_FAILED, _IF_WORKING = range(4)
# Subtracting a subsystem that holds more of a total than this would cost the rest its precision.
_SAFE_SHARE = 0.99


class Scoring(NamedTuple):
    slots: Array
    objective: int
    limited: Array  # the slot of each limit
    ceilings: Array
    formulas: Array  # the slot of each formula
    plain: bool  # a series without formulas, whose ledger is just the sum of its columns
    takes_max: Array
    steps: Array
    nodes: Array
    chances: Array  # by subsystem, then by node: the chances of working and of failing
    partial: Array


def new_scoring(problem: Problem) -> Scoring:
    ledger, diagram = problem.ledger, problem.diagram
    nodes = np.zeros((0, 3), np.uint32) if diagram is None else diagram
    ceilings = [ceiling for ceiling in problem.ceilings if math.isfinite(ceiling.most)]
    return Scoring(
        slots=np.array(ledger.blank + [0.0] * SUM_BLOCK),
        objective=problem.objective_slot,
        limited=np.array([ceiling.slot for ceiling in ceilings], np.uint32),
        ceilings=np.array([ceiling.most for ceiling in ceilings], np.float64),
        formulas=np.array([ledger.slot_of[name] for name in problem.formulas], np.uint32),
        plain=problem.is_series and not problem.formulas,
        takes_max=np.array(ledger.takes_max),
        steps=steps_array(ledger.system_steps),
        nodes=nodes,
        chances=np.zeros((4, max(len(nodes) + 2, len(problem.subsystems)))),
        partial=np.zeros((4, ledger.columns)),
    )


@inline
def score_design(scoring: Scoring, options: Options, design: Array) -> None:
    if not scoring.plain:
        _score_any(scoring, options.columns, options.chances, design)
        return
    for block in range(options.columns.shape[1] // SUM_BLOCK):
        sum_rows(options.columns, design, SUM_BLOCK * block, scoring.slots)


def _score_any(scoring: Scoring, columns: Array, chances: Array, design: Array) -> None:
    for column in range(len(scoring.takes_max)):
        scoring.slots[column] = _total(columns, design, column, scoring.takes_max[column], len(design))
    if len(scoring.nodes):
        _load_chances(scoring, chances, design)
        up, down = _network(scoring)
        scoring.slots[HAZARD] = hazard_of(up, down)
    run_steps(scoring.steps, scoring.slots)


def _total(columns: Array, design: Array, column: int, takes_max: bool, left_out: int) -> float:
    total = -math.inf if takes_max else 0.0
    for subsystem in range(len(design)):
        if subsystem != left_out:
            total = accumulate(total, columns[design[subsystem], column], takes_max)
    return total


@inline
def _load_chances(scoring: Scoring, chances: Array, design: Array) -> None:
    for subsystem in range(len(design)):
        scoring.chances[WORKS, subsystem] = chances[design[subsystem], WORKS]
        scoring.chances[FAILS, subsystem] = chances[design[subsystem], FAILS]


@inline
def _network(scoring: Scoring) -> tuple[float, float]:
    chances = scoring.chances
    return network(scoring.nodes, chances[WORKS], chances[FAILS], chances[2], chances[3])


@inline
def faults(scoring: Scoring) -> float:
    """Missing components and undefined formulas, which no slack in the limits makes up for."""
    count: float = scoring.slots[SHORTFALL]
    for slot in scoring.formulas:
        count += not math.isfinite(scoring.slots[slot])
    return count


@inline
def excess(scoring: Scoring, limit: int) -> float:
    """Positive where the limit is broken."""
    return scoring.slots[scoring.limited[limit]] - scoring.ceilings[limit]  # type: ignore[no-any-return]


@inline
def is_feasible(scoring: Scoring) -> bool:
    feasible = faults(scoring) == 0.0
    for limit in range(len(scoring.ceilings)):
        feasible &= excess(scoring, limit) <= 0.0
    return feasible


@inline
def start_sweep(scoring: Scoring, options: Options, design: Array) -> None:
    """Prepare to `focus` on the subsystems of this design in turn."""
    for column in range(len(scoring.takes_max)):
        total = _total(options.columns, design, column, scoring.takes_max[column], len(design))
        scoring.partial[_TOTAL, column] = total


@inline
def focus(scoring: Scoring, options: Options, design: Array, subsystem: int) -> None:
    """Sum up the rest of the design, so that each option for this subsystem is scored in constant time."""
    for column in range(len(scoring.takes_max)):
        total, own = scoring.partial[_TOTAL, column], options.columns[design[subsystem], column]
        if not scoring.takes_max[column] and abs(own) <= _SAFE_SHARE * abs(total):
            scoring.partial[_REST, column] = total - own
        else:
            rest = _total(options.columns, design, column, scoring.takes_max[column], subsystem)
            scoring.partial[_REST, column] = rest
    if len(scoring.nodes):
        _load_chances(scoring, options.chances, design)
        for working in range(2):
            scoring.chances[WORKS, subsystem], scoring.chances[FAILS, subsystem] = working, 1 - working
            up, down = _network(scoring)
            scoring.partial[_IF_FAILED + working, WORKS], scoring.partial[_IF_FAILED + working, FAILS] = (up, down)


@inline
def score_option(scoring: Scoring, options: Options, option: int) -> None:
    """The design with `option` in the focused subsystem."""
    partial = scoring.partial
    for column in range(len(scoring.takes_max)):
        own = options.columns[option, column]
        scoring.slots[column] = accumulate(partial[_REST, column], own, scoring.takes_max[column])
    if len(scoring.nodes):
        works, fails = options.chances[option, WORKS], options.chances[option, FAILS]
        up = fails * partial[_IF_FAILED, WORKS] + works * partial[_IF_WORKING, WORKS]
        down = fails * partial[_IF_FAILED, FAILS] + works * partial[_IF_WORKING, FAILS]
        scoring.slots[HAZARD] = hazard_of(up, down)
    if len(scoring.steps):
        run_steps(scoring.steps, scoring.slots)


@inline
def adopt(scoring: Scoring, options: Options, design: Array, subsystem: int, option: int) -> None:
    """Put `option` into the focused subsystem."""
    design[subsystem] = option
    for column in range(len(scoring.takes_max)):
        rest, own = scoring.partial[_REST, column], options.columns[option, column]
        scoring.partial[_TOTAL, column] = accumulate(rest, own, scoring.takes_max[column])
