"""A whole design's score and limits, for series, networks and formulas alike.

`score_design` leaves the system's ledger in `Scoring.slots`, where the other functions read it.
"""

import math
from typing import NamedTuple

import numpy as np

from redga.compiler import inline, rare
from redga.compiler.vectors import SUM_BLOCK, sum_rows
from redga.ga.arrays import Flags, Floats, Indices
from redga.ga.options import Options, steps_array
from redga.model.arithmetic import (
    TOLERANCE,
    accumulate,
    add,
    hazard_of,
    network,
    network_flow,
    probabilities_of,
    run_steps,
)
from redga.model.ledger import HAZARD, SHORTFALL
from redga.model.measure import LIFE
from redga.model.problem import Problem

_RUNGS = 6


class Diagram(NamedTuple):
    """A network's decision diagram, with room for a pass over it. A series has no nodes."""

    nodes: Indices
    # By subsystem.
    works: Floats
    fails: Floats
    # By node: the system's chances of working and of failing from there on.
    up: Floats
    down: Floats


class Goals(NamedTuple):
    """What outages and situations need beside the ledger's steps."""

    outage_column: int  # -1 without one
    flows: Floats  # by subsystem
    scratch: Floats  # by node
    ladder: Indices  # the columns between which a life is interpolated; none unless one is needed
    log_times: Floats
    log_hazard_at_life: float
    life_slot: int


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
    goals: Goals


def new_diagram(nodes: Indices, subsystems: int) -> Diagram:
    values = len(nodes) + 2
    return Diagram(nodes, np.zeros(subsystems), np.zeros(subsystems), np.zeros(values), np.zeros(values))


def new_scoring(problem: Problem) -> Scoring:
    ledger, nodes = problem.ledger, problem.diagram
    ceilings = [ceiling for ceiling in problem.ceilings if math.isfinite(ceiling.most)]
    # Chosen reliabilities can press against a limit to the last bit, where the model's sums may round the other way.
    caution = TOLERANCE / 2 if problem.is_tuned else 0.0
    return Scoring(
        slots=np.array(ledger.blank + [0.0] * SUM_BLOCK),
        objective=problem.objective_slot,
        limited=np.array([ceiling.slot for ceiling in ceilings], np.uint32),
        ceilings=np.array([ceiling.most - caution * abs(ceiling.most) for ceiling in ceilings], np.float64),
        formulas=np.array([ledger.slot_of[name] for name in problem.formulas], np.uint32),
        takes_max=np.array(ledger.takes_max),
        first_term=ledger.first_term,
        steps=steps_array(ledger.system_steps),
        diagram=new_diagram(np.zeros((0, 3), np.uint32) if nodes is None else nodes, len(problem.subsystems)),
        goals=_new_goals(problem),
    )


def _new_goals(problem: Problem) -> Goals:
    ledger, situations, life_at = problem.ledger, problem.situations, problem.life_at or 0.5
    return Goals(
        outage_column=-1 if ledger.outage_column is None else ledger.outage_column,
        flows=np.zeros(len(problem.subsystems)),
        scratch=np.zeros(2 if problem.diagram is None else len(problem.diagram) + 2),
        ladder=np.array([ledger.situation_columns[place] for place in situations.ladder], np.uint32),
        log_times=np.log([situations.points[place] for place in situations.ladder]),
        log_hazard_at_life=math.log(-math.log(life_at)),
        life_slot=ledger.slot_of[LIFE] if situations.ladder else 0,
    )


@inline
def score_design(scoring: Scoring, options: Options, design: Indices) -> None:
    if len(scoring.formulas) or len(scoring.steps):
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
        if scoring.goals.outage_column >= 0 or options.situations:
            _score_goals_of_network(scoring, options, design)
    finish_ledger(scoring)


@rare
def _score_goals_of_network(scoring: Scoring, options: Options, design: Indices) -> None:
    diagram, goals = scoring.diagram, scoring.goals
    if goals.outage_column >= 0:
        for subsystem in range(len(design)):
            goals.flows[subsystem] = diagram.works[subsystem] * options.columns[design[subsystem], goals.outage_column]
        flow = network_flow(
            diagram.nodes, diagram.works, diagram.fails, goals.flows, diagram.up, diagram.down, goals.scratch
        )
        availability = diagram.up[len(diagram.up) - 1]
        scoring.slots[goals.outage_column] = flow / availability if availability else 0.0
    for column in range(options.first_situation, options.first_situation + options.situations):
        for subsystem in range(len(design)):
            hazard = options.columns[design[subsystem], column]
            diagram.works[subsystem], diagram.fails[subsystem] = probabilities_of(hazard)
        up, down = network(diagram.nodes, diagram.works, diagram.fails, diagram.up, diagram.down)
        scoring.slots[column] = hazard_of(up, down)


def finish_ledger(scoring: Scoring) -> None:
    """From its columns."""
    if len(scoring.goals.ladder):
        _note_life(scoring.goals, scoring.slots)
    run_steps(scoring.steps, scoring.slots)


@rare
def _note_life(goals: Goals, slots: Floats) -> None:
    """Log t as a polynomial in the log of the hazard, through the nearest rungs of the ladder."""
    rung, last = 0, len(goals.ladder) - 1
    while rung < last and _log_hazard(goals, slots, rung) <= goals.log_hazard_at_life:
        rung += 1
    first = max(0, min(rung - _RUNGS // 2, last + 1 - _RUNGS))
    log_life = 0.0
    for one in range(first, first + _RUNGS):
        term = goals.log_times[one]
        for other in range(first, first + _RUNGS):
            if other != one:
                term *= _log_hazard(goals, slots, other) - goals.log_hazard_at_life
                term /= (_log_hazard(goals, slots, other) - _log_hazard(goals, slots, one)) or 1.0
        log_life += term
    slots[goals.life_slot] = math.exp(max(goals.log_times[max(rung - 1, 0)], min(log_life, goals.log_times[rung])))


def _log_hazard(goals: Goals, slots: Floats, rung: int) -> float:
    return math.log(max(slots[goals.ladder[rung]], 1e-300))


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
