"""Incremental scoring: one subsystem of a design is in *focus*, and each option for it is scored in constant time."""

import math
from typing import NamedTuple

import numpy as np

from redga.compiler import inline
from redga.ga.arrays import Floats, Indices, Ints, Words
from redga.ga.memetic.conditioning import Conditioning, chances_with, condition_on, set_chances, start_at_root
from redga.ga.options import Options
from redga.ga.rng import below
from redga.ga.scoring import Scoring, finish_ledger
from redga.model.arithmetic import accumulate, hazard_of
from redga.model.ledger import HAZARD

# Subtracting a subsystem that holds more of a total than this would cost the rest its precision.
_SAFE_SHARE = 0.99
# A sweep goes down a network's diagram this many times, and meets each subsystem on one of them.
_ROUNDS = 4


class Sweep(NamedTuple):
    order: Ints
    round_of: Ints  # by subsystem
    # By column of the ledger.
    totals: Floats
    rest: Floats  # without the subsystem in focus
    conditioning: Conditioning
    is_incremental: bool  # not for the outages or the situations of a network, where each option is scored in full


def new_sweep(scoring: Scoring, conditioning: Conditioning, is_incremental: bool) -> Sweep:
    subsystems = len(conditioning.top_down)
    return Sweep(
        order=np.zeros(subsystems, np.int64),
        round_of=np.zeros(subsystems, np.int64),
        totals=np.zeros(len(scoring.takes_max)),
        rest=np.zeros(len(scoring.takes_max)),
        conditioning=conditioning,
        is_incremental=is_incremental,
    )


def start_sweep(sweep: Sweep, scoring: Scoring, options: Options, design: Indices) -> None:
    """Prepare to `focus` on the subsystems of this design."""
    for column in range(len(sweep.totals)):
        sweep.totals[column] = _total_without(scoring, options, design, column, len(design))
    if len(scoring.diagram.nodes):
        start_at_root(sweep.conditioning, options, design)


def draw_order(sweep: Sweep, rng: Words) -> None:
    """A random `order` of the subsystems that keeps `focus` cheap."""
    for subsystem in range(len(sweep.order)):
        sweep.round_of[subsystem] = below(rng, _ROUNDS)
    placed = 0
    for current in range(_ROUNDS):
        for level in range(len(sweep.order)):
            subsystem = sweep.conditioning.top_down[level]
            if sweep.round_of[subsystem] == current:
                sweep.order[placed] = subsystem
                placed += 1


def _total_without(scoring: Scoring, options: Options, design: Indices, column: int, left_out: int) -> float:
    takes_max = scoring.takes_max[column]
    total = -math.inf if takes_max else 0.0
    for subsystem in range(len(design)):
        if subsystem != left_out:
            total = accumulate(total, options.columns[design[subsystem], column], takes_max)
    return total


def focus(sweep: Sweep, scoring: Scoring, options: Options, design: Indices, subsystem: int) -> None:
    for column in range(len(sweep.totals)):
        total, own = sweep.totals[column], options.columns[design[subsystem], column]
        if scoring.takes_max[column] and own < total:
            sweep.rest[column] = total
        elif not scoring.takes_max[column] and abs(own) <= _SAFE_SHARE * abs(total):
            sweep.rest[column] = total - own
        else:
            sweep.rest[column] = _total_without(scoring, options, design, column, subsystem)
    if len(scoring.diagram.nodes):
        condition_on(sweep.conditioning, options, design, subsystem)


@inline
def score_option(sweep: Sweep, scoring: Scoring, options: Options, option: int) -> None:
    """As `score_design`, for the design with `option` in the subsystem in focus."""
    for column in range(len(sweep.rest)):
        own = options.columns[option, column]
        scoring.slots[column] = accumulate(sweep.rest[column], own, scoring.takes_max[column])
    if len(scoring.diagram.nodes):
        up, down = chances_with(sweep.conditioning, options.works[option], options.fails[option])
        scoring.slots[HAZARD] = hazard_of(up, down)
    if len(scoring.steps):
        finish_ledger(scoring)


def adopt(sweep: Sweep, scoring: Scoring, options: Options, design: Indices, subsystem: int, option: int) -> None:
    """Put `option` into the subsystem in focus."""
    design[subsystem] = option
    for column in range(len(sweep.rest)):
        own = options.columns[option, column]
        sweep.totals[column] = accumulate(sweep.rest[column], own, scoring.takes_max[column])
    set_chances(sweep.conditioning, subsystem, options.works[option], options.fails[option])
