"""Markov chains given by their rates, many of one size at once. Nothing is subtracted, so tiny chances are precise."""

import math

import numpy as np
from numpy.typing import NDArray

Matrices = NDArray[np.float64]

# In a step that holds this few events on average, more than `_TERMS` of them need not be counted.
_EVENTS_IN_STEP = 1 / 64
_TERMS = 6


def steady_state(rates: Matrices) -> Matrices:
    """By the elimination of Grassmann, Taksar and Heyman. Each state must lead to some earlier one."""
    rates = rates.copy()
    size = rates.shape[1]
    for last in range(size - 1, 0, -1):
        rates[:, :last, last] /= rates[:, last, :last].sum(axis=1, keepdims=True)
        rates[:, :last, :last] += rates[:, :last, last, None] * rates[:, None, last, :last]
    odds = np.ones(rates.shape[:2])
    for state in range(1, size):
        odds[:, state] = (odds[:, :state] * rates[:, :state, state]).sum(axis=1)
    return np.asarray(odds / odds.sum(axis=1, keepdims=True))


def absorbed_by(rates: Matrices, time: float) -> tuple[Matrices, Matrices]:
    """From the first state: the chances of not having reached the last, which absorbs, by this time, and of having.

    A short step is worked out by uniformization, and squared until it spans the time.
    """
    size = rates.shape[1]
    leaving = rates.sum(axis=2)
    fastest = float(leaving.max())
    # However seldom events come, the steps must outnumber those that it takes to fail.
    squarings = math.ceil(math.log2(max(fastest * time, size) / _EVENTS_IN_STEP))
    events = (rates + np.eye(size) * (fastest - leaving)[:, None]) * math.ldexp(time, -squarings)
    step = np.eye(size) + events / _TERMS
    for term in range(_TERMS - 1, 0, -1):
        step = np.eye(size) + events @ step / term
    for _ in range(squarings):
        step /= step.sum(axis=2, keepdims=True)  # or the rounding in that sum would double each time
        step = step @ step
    return step[:, 0, :-1].sum(axis=1), step[:, 0, -1]
