"""The sum of some Weibull lifetimes: when the last of a unit and its cold spares fails.

Time is measured by v, the logarithm of one unit's cumulative hazard, so one table serves every scale and mission.
Everything is held in logarithms, which are smooth in v however sharp the wear-out, and which keep both tails precise.
For n lifetimes the density and the chance of having failed both begin as exp(n v), and the tables leave that out.
"""

import math
from functools import lru_cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from redga.model.errors import InputError

Logs = NDArray[np.float64]

# Below the first v the tables are constant, and below the second they are straight in the hazard.
_LOWEST, _STRAIGHT = -30.0, -13.0
# A value between the grid's points comes from the polynomial through these neighbours.
_NEIGHBOURS = np.arange(-5, 7)
_DIVISORS = np.array([np.prod([one - other for other in _NEIGHBOURS if other != one]) for one in _NEIGHBOURS], float)
_NODES, _NODE_WEIGHTS = np.polynomial.legendre.leggauss(8)
# The logarithm of the share of an integrand that is left out.
_LEFT_OUT = -34.0
_MAX_CELLS = 10_000_000


def weibull_sums(log_hazards: Logs, shape: float, most: int) -> tuple[Logs, Logs]:
    """By time, then by n from 1 to `most`: the chances that n lifetimes in a row have ended, and that they have not."""
    tables = _tables(shape, most)
    places = np.clip((log_hazards - _LOWEST) / _step(shape) * _fineness(most), 0, tables.shape[2] - 1)
    cells = places.astype(np.intp)
    log_ended, log_lasting = np.einsum("snti,ti->stn", tables[:, :, cells], _weights(places - cells))
    log_ended += np.outer(log_hazards, np.arange(1, most + 1))
    ended, lasting = np.exp(np.minimum([log_ended, log_lasting], 0.0))
    return np.where(lasting < 0.5, 1 - lasting, ended), np.where(lasting < 0.5, lasting, 1 - ended)


def _step(shape: float) -> float:
    """Below a shape of 1 the density has a bend, past which one long life outweighs all the others."""
    return 0.125 if shape >= 1 else 0.05


def _fineness(most: int) -> int:
    """The tails bend more sharply than the density, so each step of the grid is cut in so many for them."""
    return math.ceil(math.sqrt(most))


def _grid(shape: float, count: int) -> Logs:
    """It ends long after the chance of lasting has become negligible."""
    highest = max(shape - 1, 0.0) * math.log(count) + math.log(600 + count**2)
    return _LOWEST + _step(shape) * np.arange(math.ceil((highest - _LOWEST) / _step(shape)))


@lru_cache(maxsize=256)
def _tables(shape: float, most: int) -> Logs:
    """By outcome (ended, lasting), by n, by v and by neighbour."""
    tables = [_tails(shape, count, _fineness(most)) for count in range(1, most + 1)]
    padded = [np.pad(table, ((0, 0), (0, tables[-1].shape[1] - table.shape[1])), "edge") for table in tables]
    return _windows(np.stack(padded, axis=1))


@lru_cache(maxsize=1024)
def _tails(shape: float, count: int, fineness: int) -> Logs:
    """The density, integrated from each end by Gauss and Legendre's rule in each cell."""
    grid, step, density = _grid(shape, count), _step(shape), _density(shape, count)
    fractions = ((np.arange(fineness)[:, None] + (_NODES + 1) / 2) / fineness).ravel()
    within = _windows(_continued(density, len(grid), step))[: len(grid)] @ _weights(fractions).T
    within += count * (grid[:, None] + step * fractions)
    cells = _log_of_sum(within.reshape(-1, len(_NODES)) + np.log(step / fineness * _NODE_WEIGHTS / 2))
    ended = np.logaddexp.accumulate(np.append(density[0] + count * _LOWEST - math.log(count), cells))
    lasting = np.logaddexp.accumulate(np.append(cells, cells[-1])[::-1])[::-1]
    return np.array([ended - count * (_LOWEST + step / fineness * np.arange(len(ended))), lasting])


@lru_cache(maxsize=4096)  # `_tables` asks for the counts in rising order, so this never recurses far
def _density(shape: float, count: int) -> Logs:
    """The convolution of the first lifetime with the others."""
    grid, step = _grid(shape, count), _step(shape)
    if count == 1:
        return -np.exp(grid)
    first, others, log_weights = _shares(shape, count)
    straight = int(grid.searchsorted(_STRAIGHT))
    places = np.append(0, np.arange(straight, len(grid)))[:, None]
    if len(places) * len(first) > _MAX_CELLS:
        raise InputError(f"there is no law for so many spares with a Weibull shape as extreme as {shape:g}")
    cells = np.floor(others / step)
    between = _windows(_continued(_density(shape, count - 1), len(grid), step)) @ _weights(others / step - cells).T
    terms = np.take_along_axis(between, np.maximum(places + cells.astype(np.intp), 0), axis=0)
    terms += log_weights - np.exp(np.minimum(grid[places] + first, 600.0))
    density = _log_of_sum(terms)
    return np.append(np.interp(np.exp(grid[:straight]), np.exp(grid[[0, straight]]), density[:2]), density[1:])


def _shares(shape: float, count: int) -> tuple[Logs, Logs, Logs]:
    """The trapezoid rule in the logit of the first lifetime's share of the time.

    For each point: what its share adds to v, what the others' share adds, and the weight of the two together.
    """
    step = min(0.22 / shape, 0.25)
    reach = math.ceil((math.log(count) + 1 + (5 - _LEFT_OUT) / shape) / step)
    logits = step * np.arange(-reach, reach + 1) - math.log(count - 1)
    first, others = -shape * np.logaddexp(0.0, [-logits, logits])
    log_weights = first + (count - 1) * others + math.log(shape * step)
    # Late in time, a wearing part's lives are nearly equal, and another's are not.
    unequal = 0.0 if shape >= 1 else np.where(logits > logits[reach], 4.0 * count, 5.0)
    matters = log_weights > log_weights.max() + _LEFT_OUT - unequal
    return first[matters], others[matters], log_weights[matters]


def _continued(density: Logs, length: int, step: float) -> Logs:
    """To so many points, and their neighbours. Far out it is a line in v, less a multiple of the hazard."""
    steps = np.arange(1, length + _NEIGHBOURS[-1] - len(density) + 1)
    slope, bend = np.diff(density)[-1], np.diff(density, 2)[-1]
    further = (slope + (bend * np.exp(np.minimum(step * steps, 300.0))).cumsum()).cumsum()
    return np.append(density, density[-1] + further)


def _windows(table: Logs) -> Logs:
    """For each point of the grid, the values at its neighbours."""
    places = np.clip(np.arange(_NEIGHBOURS[0], table.shape[-1] + _NEIGHBOURS[-1]), 0, table.shape[-1] - 1)
    return sliding_window_view(table[..., places], len(_NEIGHBOURS), axis=-1)


def _weights(fractions: Logs) -> Logs:
    """Lagrange's, for points that are these fractions of a step past one of the grid's."""
    distances = fractions[:, None] - _NEIGHBOURS
    distances[distances == 0] = 1e-100
    return np.asarray(distances.prod(axis=1, keepdims=True) / distances / _DIVISORS)


def _log_of_sum(logs: Logs) -> Logs:
    peaks = logs.max(axis=1)
    return np.asarray(peaks + np.log(np.exp(np.maximum(logs - peaks[:, None], -100.0)).sum(axis=1)))
