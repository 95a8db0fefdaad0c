"""A separable quadratic model of a design's outcome, and the step that is best under it.

Under given prices for the limits, each variable's best step is the bottom of a parabola. So only the prices are
searched for, one limit at a time, as in Svanberg's method of moving asymptotes.
"""

import math
from typing import NamedTuple

import numpy as np

from redga.compiler import variables
from redga.ga.arrays import Flags, Floats
from redga.ga.memetic.multipliers import lagrangian_value

# A step aims this far inside each limit, as a share of its size, so that the model's error leaves it feasible.
_MARGIN = 1e-10
# On a log scale, around the price at which a limit's whole size is worth the whole score.
_PRICE_RANGE = 24.0
_HALVINGS = 42
_MOST_ROUNDS = 12
_SETTLED = 1e-9
# Where the Lagrangian is flat or concave, its curvature is taken as this share of its terms' slopes.
_LEAST_CURVATURE = 0.02


@variables
class Region:
    size: int  # the variables in use
    radius: float  # the longest step that the model is trusted for
    scale: float  # of the score


class Model(NamedTuple):
    region: Region
    # By limit.
    limit_sizes: Floats
    is_lost: Flags  # broken by the counts, whatever the reliabilities
    # By entry of an outcome: each limit's excess, and then the score.
    constants: Floats
    prices: Floats  # the score's is 1
    # By variable, and then by entry.
    slopes: Floats
    curvatures: Floats
    # By variable.
    room_below: Floats
    room_above: Floats
    steps: Floats


def new_model(variables: int, limit_sizes: Floats) -> Model:
    entries = len(limit_sizes) + 1
    constants, prices = np.zeros((2, entries))
    prices[-1] = 1.0
    slopes, curvatures = np.zeros((2, variables, entries))
    is_lost = np.zeros(len(limit_sizes), np.bool_)
    return Model(Region(), limit_sizes, is_lost, constants, prices, slopes, curvatures, *np.zeros((3, variables)))


def best_step(model: Model, variable: int) -> float:
    """Under the present prices."""
    slopes, radius = model.slopes[variable], model.region.radius
    steepness = 0.0
    for entry in range(len(slopes)):
        steepness += model.prices[entry] * abs(slopes[entry])
    if steepness == 0.0:
        return 0.0
    curvature = max(lagrangian_value(model.prices, model.curvatures[variable]), _LEAST_CURVATURE * steepness)
    step = -lagrangian_value(model.prices, slopes) / curvature
    within: float = max(-min(radius, model.room_below[variable]), min(step, min(radius, model.room_above[variable])))
    return within


def change_in(model: Model, entry: int) -> float:
    """What the steps do to one entry of the outcome, by the model."""
    change = 0.0
    for variable in range(model.region.size):
        step = model.steps[variable]
        change += step * (model.slopes[variable, entry] + 0.5 * step * model.curvatures[variable, entry])
    return change


def has_prices(model: Model) -> bool:
    highest = 0.0
    for limit in range(len(model.limit_sizes)):
        highest = max(highest, model.prices[limit])
    return highest > 0.0


def note_lost_limits(model: Model) -> None:
    for limit in range(len(model.limit_sizes)):
        model.is_lost[limit] = model.constants[limit] > 0.0 and not _bears_on(model, limit)


def meets_limits(model: Model, outcome: Floats) -> bool:
    """All but the lost ones."""
    meets = True
    for limit in range(len(model.limit_sizes)):
        meets &= model.is_lost[limit] | (outcome[limit] <= 0.0)
    return meets


def _bears_on(model: Model, limit: int) -> bool:
    steepest = 0.0
    for variable in range(model.region.size):
        steepest = max(steepest, abs(model.slopes[variable, limit]))
    return bool(steepest > _MARGIN * model.limit_sizes[limit])


def solve_model(model: Model) -> None:
    """Find the prices and the steps. Where no step meets a limit, its price is the highest that there is."""
    _take_steps(model)
    for _ in range(_MOST_ROUNDS):
        priced, is_settled = 0, True
        for limit in range(len(model.limit_sizes)):
            former = model.prices[limit]
            if _bears_on(model, limit):
                _price_limit(model, limit)
            priced += former + model.prices[limit] > 0.0
            is_settled &= abs(model.prices[limit] - former) <= _SETTLED * former
        if is_settled or (priced == 1 and _meets_all(model)):
            return


def _meets_all(model: Model) -> bool:
    meets = True
    for limit in range(len(model.limit_sizes)):
        meets &= model.is_lost[limit] | (model.constants[limit] + change_in(model, limit) <= 0.0)
    return meets


def _price_limit(model: Model, limit: int) -> None:
    """The lowest price at which the steps meet it, by bisection."""
    if _meets_at(model, limit, 0.0):
        return
    unit = model.region.scale / model.limit_sizes[limit]
    too_low, enough = -_PRICE_RANGE, _PRICE_RANGE
    for _ in range(_HALVINGS):
        middle = (too_low + enough) / 2
        if _meets_at(model, limit, unit * math.exp(middle)):
            enough = middle
        else:
            too_low = middle
    _meets_at(model, limit, unit * math.exp(enough))


def _meets_at(model: Model, limit: int, price: float) -> bool:
    model.prices[limit] = price
    _take_steps(model)
    return bool(model.constants[limit] + change_in(model, limit) <= -_MARGIN * model.limit_sizes[limit])


def _take_steps(model: Model) -> None:
    for variable in range(model.region.size):
        model.steps[variable] = best_step(model, variable)
