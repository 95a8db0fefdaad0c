"""Measuring how a dial moves a design's outcome, by finite differences.

A dial's *position* is the log of the odds of its reliability. Hazards and the usual costs are smooth in that, however
near 1 the reliability is.
"""

import math
from typing import NamedTuple

import numpy as np

from redga.ga.arrays import Floats, Ints, clear
from redga.ga.limit_sizes import limit_sizes, typical_sizes
from redga.ga.memetic.neighbourhood import note_outcome
from redga.ga.memetic.sweep import Sweep, score_option
from redga.ga.scoring import faults
from redga.ga.search import Search, count_delta_evaluation
from redga.ga.tuned.dials import Dials, new_dials, reliability_in, turn
from redga.ga.tuned.quadratic import Model, new_model
from redga.model.problem import Problem

_SPACING = 1e-3
# Reliabilities of 0 and 1 are placed this far inside, and the farthest positions stand for them.
_EDGE = 1e-12
_FARTHEST = 27.0


class Tuner(NamedTuple):
    dials: Dials
    model: Model
    # By variable of the model.
    dial: Ints
    reliabilities: Floats  # where the model was made
    # Outcomes.
    here: Floats
    there: Floats
    beyond: Floats


def new_tuner(problem: Problem, search: Search) -> Tuner:
    dials = new_dials(problem, search.options)
    count = len(dials.gene)
    model = new_model(count, limit_sizes(search.scoring, typical_sizes(problem)))
    return Tuner(dials, model, np.zeros(count, np.int64), np.zeros(count), *np.zeros((3, len(model.prices))))


def position_of(reliability: float) -> float:
    return math.log(max(reliability, _EDGE) / max(1.0 - reliability, _EDGE))


def moved(reliability: float, step: float) -> float:
    """The reliability that lies this step away."""
    position = position_of(reliability) + step
    if abs(position) > _FARTHEST and position * step > 0.0:
        return 1.0 if step > 0.0 else 0.0
    return 1.0 / (1.0 + math.exp(-position))


def probe(search: Search, sweep: Sweep, option: int, outcome: Floats) -> bool:
    """Note the outcome of an option of the subsystem in focus. False if it has a fault."""
    score_option(sweep, search.scoring, search.options, option)
    count_delta_evaluation(search)
    note_outcome(search.scoring, outcome)
    return faults(search.scoring) == 0.0


def measure(search: Search, sweep: Sweep, tuner: Tuner, variable: int, option: int) -> None:
    """Fill in one variable of the model, in two evaluations. The option is in focus, and its outcome is `here`."""
    dials, model, options, dial = tuner.dials, tuner.model, search.options, tuner.dial[variable]
    reliability = tuner.reliabilities[variable] = reliability_in(dials, options, dial, option)
    below = model.room_below[variable] = position_of(reliability) - position_of(dials.low[dial])
    above = model.room_above[variable] = position_of(dials.high[dial]) - position_of(reliability)
    spacing = min(_SPACING, (below + above) / 4)
    one = spacing if above >= spacing else -2 * spacing
    other = -spacing if below >= spacing else 2 * spacing
    clear(model.slopes[variable])
    clear(model.curvatures[variable])
    is_defined = turn(dials, options, dial, option, moved(reliability, one))
    is_defined = is_defined and probe(search, sweep, option, tuner.there)
    is_defined = is_defined and turn(dials, options, dial, option, moved(reliability, other))
    if is_defined and probe(search, sweep, option, tuner.beyond) and spacing > 0.0:
        _fit_parabolas(tuner, variable, one, other)
    turn(dials, options, dial, option, reliability)


def _fit_parabolas(tuner: Tuner, variable: int, one: float, other: float) -> None:
    """Through the outcomes here and at these two steps."""
    for entry in range(len(tuner.here)):
        first = (tuner.there[entry] - tuner.here[entry]) / one
        second = (tuner.beyond[entry] - tuner.here[entry]) / other
        curvature = 2 * (first - second) / (one - other)
        tuner.model.curvatures[variable, entry] = curvature
        tuner.model.slopes[variable, entry] = first - curvature * one / 2
