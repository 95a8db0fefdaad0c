"""A whole design's score and limits, for series, networks and formulas alike.

`score_design` leaves the system's ledger in `Scoring.slots`, where the other functions read it.
"""

import math
from typing import NamedTuple

import numpy as np

from redga.compiler import inline
from redga.compiler.vectors import SUM_BLOCK, sum_rows
from redga.ga.arrays import Flags, Floats, Indices
from redga.ga.options import Options, steps_array
from redga.model.arithmetic import accumulate, add, hazard_of, network, run_steps
from redga.model.ledger import FIRST_RESOURCE, HAZARD, SHORTFALL
from redga.model.problem import Problem


class Diagram(NamedTuple):
    """A network's decision diagram, with room for a pass over it. A series has no nodes."""

    nodes: Indices
    # By subsystem.
    works: Floats
    fails: Floats
    # By node: the system's chances of working and of failing from there on.
    up: Floats
    down: Floats


class Scoring(NamedTuple):
    slots: Floats
    objective: int
    limited: Indices  # the slot of each limit
    ceilings: Floats
    formulas: Indices  # the slot of each formula
    takes_max: Flags
    first_term: int  # the first column that is a sum() or a max() in a formula
    steps: Indices
    diagram: Diagram


def new_diagram(nodes: Indices, subsystems: int) -> Diagram:
    values = len(nodes) + 2
    return Diagram(nodes, np.zeros(subsystems), np.zeros(subsystems), np.zeros(values), np.zeros(values))


def new_scoring(problem: Problem) -> Scoring:
    ledger, nodes = problem.ledger, problem.diagram
    ceilings = [ceiling for ceiling in problem.ceilings if math.isfinite(ceiling.most)]
    return Scoring(
        slots=np.array(ledger.blank + [0.0] * SUM_BLOCK),
        objective=problem.objective_slot,
        limited=np.array([ceiling.slot for ceiling in ceilings], np.uint32),
        ceilings=np.array([ceiling.most for ceiling in ceilings], np.float64),
        formulas=np.array([ledger.slot_of[name] for name in problem.formulas], np.uint32),
        takes_max=np.array(ledger.takes_max),
        first_term=FIRST_RESOURCE + len(problem.resources),
        steps=steps_array(ledger.system_steps),
        diagram=new_diagram(np.zeros((0, 3), np.uint32) if nodes is None else nodes, len(problem.subsystems)),
    )


@inline
def score_design(scoring: Scoring, options: Options, design: Indices) -> None:
    if len(scoring.formulas):
        _score_with_formulas(scoring, options, design)
        return
    for block in range(options.columns.shape[1] // SUM_BLOCK):
        sum_rows(options.columns, design, SUM_BLOCK * block, scoring.slots)
    if len(scoring.diagram.nodes):
        _score_network(scoring, options, design)


def _score_network(scoring: Scoring, options: Options, design: Indices) -> None:
    up, down = pass_over(scoring.diagram, options, design)
    scoring.slots[HAZARD] = hazard_of(up, down)


def _score_with_formulas(scoring: Scoring, options: Options, design: Indices) -> None:
    """Column by column, since a whole block would run into the slots that hold the formulas' constants."""
    slots = scoring.slots
    for column in range(scoring.first_term):
        total = 0.0
        for subsystem in range(len(design)):
            total += options.columns[design[subsystem], column]
        slots[column] = total
    for column in range(scoring.first_term, len(scoring.takes_max)):
        slots[column] = _formula_term(options.columns, design, column, scoring.takes_max[column])
    if len(scoring.diagram.nodes):
        _score_network(scoring, options, design)
    run_steps(scoring.steps, slots)


def _formula_term(columns: Floats, design: Indices, column: int, takes_max: bool) -> float:
    """As the model adds it up: the terms of a sum() may cancel."""
    total = -math.inf if takes_max else 0.0
    for subsystem in range(len(design)):
        value = columns[design[subsystem], column]
        total = accumulate(total, value, takes_max) if takes_max else add(total, value)
    return total


@inline
def pass_over(diagram: Diagram, options: Options, design: Indices) -> tuple[float, float]:
    """Fill the diagram for this design. Returns the system's chances of working and of failing."""
    for subsystem in range(len(design)):
        diagram.works[subsystem] = options.works[design[subsystem]]
        diagram.fails[subsystem] = options.fails[design[subsystem]]
    return network(diagram.nodes, diagram.works, diagram.fails, diagram.up, diagram.down)


@inline
def score(scoring: Scoring) -> float:
    """The objective. Lower is better."""
    value: float = scoring.slots[scoring.objective]
    return value


@inline
def faults(scoring: Scoring) -> float:
    """Missing components and undefined formulas, which no slack in the limits makes up for."""
    count: float = scoring.slots[SHORTFALL]
    for formula in range(len(scoring.formulas)):
        if not math.isfinite(scoring.slots[scoring.formulas[formula]]):
            count += 1.0
    return count


@inline
def excess(scoring: Scoring, limit: int) -> float:
    """Positive where the limit is broken."""
    value: float = scoring.slots[scoring.limited[limit]] - scoring.ceilings[limit]
    return value


@inline
def is_feasible(scoring: Scoring) -> bool:
    feasible = faults(scoring) == 0.0
    for limit in range(len(scoring.ceilings)):
        feasible &= excess(scoring, limit) <= 0.0
    return feasible
