"""Planes that understate each requirement over a box of the columns.

A loss is concave in its hazard, so within the box it is at least its secant and at most any tangent. The error falls
as the square of the box's width.
"""

import math
from copy import copy
from typing import NamedTuple

import numpy as np

from redga.exact.criteria import ROUNDING
from redga.exact.formulas.planes import Enclosure, curved_columns
from redga.exact.pareto import Array
from redga.exact.situations.requirements import Requirements
from redga.model import arithmetic
from redga.model.ledger import HAZARD, Ledger

_HUGE = 1e150


class Box(NamedTuple):
    low: Array
    high: Array


class Planes(NamedTuple):
    """Within the box, a requirement's total is at least `slopes @ columns + intercepts`."""

    slopes: Array
    intercepts: Array
    errors: Array  # by requirement and column: about how much that column's width may make a plane fall short


def planes_over(box: Box, requirements: Requirements) -> Planes:
    """Raises `formulas.planes.Undefined` if no design in the box has a value for every formula."""
    on_columns, on_losses = requirements.on_columns.copy(), requirements.on_losses.copy()
    intercepts, errors = np.zeros(len(on_columns)), np.zeros(on_columns.shape)
    if requirements.formulas:
        _add_formulas(box, requirements, Planes(on_columns, intercepts, errors), on_losses)
    low, high = np.maximum(box.low, 0.0), np.maximum(box.high, 0.0)
    widths = np.maximum(high - low, 1e-200)
    flattening = -np.expm1(-widths) / widths
    furthest = low - np.log(flattening)  # where the loss is as steep as its secant
    slopes = np.exp(-low) * flattening
    secants = requirements.losses(low) - slopes * low
    tangents = requirements.losses(furthest) - slopes * furthest
    intercepts += (on_losses * np.where(on_losses > 0, secants, tangents)).sum(axis=1)
    intercepts -= ROUNDING * np.abs(on_losses) @ (np.abs(requirements.losses(low)) + slopes * furthest)
    errors += np.abs(on_losses) * (tangents - secants)
    return Planes(on_columns + on_losses * slopes, intercepts, errors)


def _add_formulas(box: Box, requirements: Requirements, planes: Planes, on_losses: Array) -> None:
    """Each formula is held above a plane in the plain columns and the unreliability."""
    plain, unreliability = requirements.first_situation, requirements.unreliability
    ledger = _in_unreliability(requirements.plain.ledger)
    low, high = box.low[:plain].copy(), box.high[:plain].copy()
    least, most = requirements.losses(box.low), requirements.losses(box.high)
    low[HAZARD], high[HAZARD] = unreliability @ least * (1 - ROUNDING), unreliability @ most * (1 + ROUNDING)
    enclosure = Enclosure(ledger, low, high)
    for row, slot in requirements.formulas.items():
        plane = enclosure.planes[slot]
        widths = np.zeros(requirements.width)
        for column in curved_columns(ledger, [slot]):
            width = (high[column] - low[column]) / (abs(high[column]) + abs(low[column]) or 1.0)
            if column == HAZARD:
                widths += width * unreliability * (most - least) / (high[HAZARD] - low[HAZARD] or 1.0)
            else:
                widths[column] = width
        planes.errors[row] = min(plane.high - plane.low, _HUGE) * widths / (widths.sum() or 1.0)
        if plane.low < -_HUGE:
            planes.intercepts[row] = plane.span.low if plane.span.low > -_HUGE else -math.inf
        else:
            planes.slopes[row, :plain] = plane.slopes
            planes.slopes[row, HAZARD] = 0.0
            on_losses[row] = plane.slopes[HAZARD] * unreliability
            planes.intercepts[row] = plane.low


def _in_unreliability(ledger: Ledger) -> Ledger:
    """The same formulas, with the unreliability in the place of the hazard."""
    changed, one = copy(ledger), len(ledger.blank)
    changed.blank = [*ledger.blank, 1.0]
    changed.system_steps = []
    for operation, target, left, right in ledger.system_steps:
        if operation == arithmetic.SURVIVAL:
            operation, left = arithmetic.SUBTRACT, one
        elif operation == arithmetic.FAILURE:
            operation, left = arithmetic.MULTIPLY, one
        changed.system_steps.append((operation, target, left, right))
    return changed


def narrowed(box: Box, requirements: Requirements, caps: Array) -> Box | None:
    """No column can take more than a requirement has left when all the others are at their best. None if empty."""
    low, high = box.low.copy(), box.high.copy()
    situations = slice(requirements.first_situation, None)
    # A system that works in one situation works in every easier one.
    low[situations] = np.maximum.accumulate(low[situations])
    rooms = caps - requirements.least_totals(low, high)
    if not (rooms >= 0).all():
        return None
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        for room, on_columns, on_losses in zip(rooms, requirements.on_columns, requirements.on_losses, strict=True):
            high = np.fmin(high, np.where(on_columns > 0, low + room / on_columns, math.inf))
            if (on_losses > 0).any():
                high = np.fmin(high, _most_hazards(low, np.maximum(on_losses, 0.0), room, requirements))
    high[situations] = np.minimum.accumulate(high[situations][::-1])[::-1]
    return Box(low, np.maximum(high, low)) if (low <= high + ROUNDING * np.abs(high)).all() else None


def _most_hazards(low: Array, weights: Array, room: float, requirements: Requirements) -> Array:
    """A hazard holds in every harder situation too, so its loss is at most the mean that any run of those may have."""
    runs = np.diag(weights)
    first = requirements.first_situation
    runs[first:, first:] = np.triu(np.broadcast_to(weights[first:], runs[first:, first:].shape))
    means = (room + (runs * requirements.losses(low)).cumsum(axis=1)) / runs.cumsum(axis=1)
    most = np.fmin.reduce(means, axis=1)
    return np.asarray(-np.where(requirements.is_time, np.log(-most), np.log1p(-most)))
