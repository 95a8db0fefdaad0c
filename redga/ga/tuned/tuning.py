"""The best reliabilities for given counts, by sequential quadratic programming in a trust region."""

import math

from redga.ga.arrays import Floats, Indices, clear, copy
from redga.ga.memetic.neighbourhood import note_outcome
from redga.ga.memetic.sweep import Sweep, focus, start_sweep
from redga.ga.scoring import faults
from redga.ga.search import Search, can_afford, evaluate
from redga.ga.tuned.dials import is_used, turn
from redga.ga.tuned.quadratic import Model, change_in, meets_limits, note_lost_limits, solve_model
from redga.ga.tuned.slopes import Tuner, measure, moved

_MOST_STEPS = 100
WIDEST_RADIUS = 1.0
_NARROWEST_RADIUS = 1e-8
_CORRECTIONS = 3
# Tuning ends when a step promises less than this share of the score, or of the way to the best design so far.
_PRECISION = 1e-9
_HOPELESS = 0.02


def tune(search: Search, sweep: Sweep, tuner: Tuner, design: Indices) -> float:
    """Returns the score that it reaches, or infinity if that is not feasible.

    The model keeps the limits' prices, also where the counts break some other limit: they guide the next counts.
    """
    model, limits = tuner.model, len(tuner.model.limit_sizes)
    _drop_prices(model)
    if not can_afford(search, 2):
        return math.inf
    evaluate(search, design)
    if faults(search.scoring):
        return math.inf
    note_outcome(search.scoring, tuner.here)
    clear(model.is_lost)
    model.region.radius = WIDEST_RADIUS
    for _ in range(_MOST_STEPS):
        if not can_afford(search, 2 * len(tuner.dial) + 2):
            break
        _make_model(search, sweep, tuner, design)
        if not _improve(search, tuner, design):
            break
    if not meets_limits(model, tuner.here):
        _drop_prices(model)
    for limit in range(limits):
        if not tuner.here[limit] <= 0.0:
            return math.inf
    return float(tuner.here[limits])


def _drop_prices(model: Model) -> None:
    for limit in range(len(model.limit_sizes)):
        model.prices[limit] = 0.0


def _make_model(search: Search, sweep: Sweep, tuner: Tuner, design: Indices) -> None:
    """With a variable for each dial that the design uses."""
    dials, region = tuner.dials, tuner.model.region
    region.size = 0
    region.scale = abs(tuner.here[len(tuner.here) - 1]) or 1.0
    copy(tuner.here, tuner.model.constants)
    start_sweep(sweep, search.scoring, search.options, design)
    for level in range(len(design)):
        subsystem = sweep.conditioning.top_down[level]
        focus(sweep, search.scoring, search.options, design, subsystem)
        for dial in range(dials.first[subsystem], dials.first[subsystem + 1]):
            if is_used(dials, search.options, dial, design[subsystem]):
                tuner.dial[region.size] = dial
                measure(search, sweep, tuner, region.size, design[subsystem])
                region.size += 1
    note_lost_limits(tuner.model)


def _improve(search: Search, tuner: Tuner, design: Indices) -> bool:
    """Take one step, in as wide a region as the model holds in. False if there is nothing more to gain."""
    model, region = tuner.model, tuner.model.region
    while region.radius > _NARROWEST_RADIUS and can_afford(search, _CORRECTIONS + 1):
        copy(tuner.here, model.constants)
        solve_model(model)
        if not _is_promising(tuner, search.progress.best_score):
            return False
        if _try_step(search, tuner, design):
            copy(tuner.there, tuner.here)
            region.radius = min(2 * region.radius, WIDEST_RADIUS)
            return True
        region.radius /= 4
    return False


def _is_promising(tuner: Tuner, best_score: float) -> bool:
    model, limits = tuner.model, len(tuner.here) - 1
    if meets_limits(model, tuner.here):
        enough = max(_PRECISION * model.region.scale, _HOPELESS * (tuner.here[limits] - best_score))
        return bool(-change_in(model, limits) > enough)
    for limit in range(limits):
        if tuner.here[limit] > 0.0 and -change_in(model, limit) > _HOPELESS * tuner.here[limit]:
            return True
    return False


def _try_step(search: Search, tuner: Tuner, design: Indices) -> bool:
    """Keep the model's step if it lowers the merit. One that misses a limit is first corrected for that error."""
    model = tuner.model
    for attempt in range(_CORRECTIONS):
        _move(search, tuner, design, 1.0)
        evaluate(search, design)
        if faults(search.scoring):
            break
        note_outcome(search.scoring, tuner.there)
        is_last = attempt == _CORRECTIONS - 1
        if _merit(model, tuner.there) < _merit(model, tuner.here) and (is_last or meets_limits(model, tuner.there)):
            return True
        if not is_last:
            for limit in range(len(model.limit_sizes)):
                model.constants[limit] = tuner.there[limit] - change_in(model, limit)
            solve_model(model)
    _move(search, tuner, design, 0.0)
    return False


def _move(search: Search, tuner: Tuner, design: Indices, share: float) -> None:
    """By this share of the model's steps, from where it was made."""
    for variable in range(tuner.model.region.size):
        dial, start, step = tuner.dial[variable], tuner.reliabilities[variable], share * tuner.model.steps[variable]
        option = design[tuner.dials.subsystem[dial]]
        turn(tuner.dials, search.options, dial, option, moved(start, step) if step else start)


def _merit(model: Model, outcome: Floats) -> float:
    """An exact penalty: breaking a limit costs more than its price."""
    merit: float = outcome[len(outcome) - 1]
    for limit in range(len(model.limit_sizes)):
        weight = max(2 * model.prices[limit], model.region.scale / model.limit_sizes[limit])
        merit += weight * max(0.0, outcome[limit])
    return merit
