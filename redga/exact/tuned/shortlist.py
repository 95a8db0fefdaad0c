"""The choices of fillings that have the least bounds, found many at a time, and a bound on all the others.

Under any multipliers, a filling has the price of its cheapest corner, and a choice of fillings is bounded by the sum
of their prices. Here each filling is priced under many multipliers at once, and the best of the sums counts.

A sweep over the subsystems merges the partial choices that use the same of each row that no reliability moves, and
keeps their least sums. A sweep back along its steps lists whole choices, knowing the best that each can still become.
Both keep only so many states, and whatever they drop lowers the bound on the others.
"""

from typing import NamedTuple

import numpy as np

from redga.exact.budget import Deadline
from redga.exact.criteria import ROUNDING
from redga.exact.pareto import Array
from redga.exact.tuned.cells import Cells
from redga.exact.tuned.relaxation import Rows, starts_of

# The logarithms of the factors by which the multipliers are varied.
_CHANGES = np.outer([-1, 1], [0.01, 0.03, 0.07, 0.15, 0.3, 0.6, 1.2]).ravel()
_STEPS = np.outer([-1, 1], [0.03, 0.1, 0.3, 1.0]).reshape(-1, 1)
# A multiplier this many times the usual rules out whatever breaks its limit.
_PROHIBITIVE = 1e4
_STEPS_FROM_STATE = 6


class _Stage(NamedTuple):
    """The states before a subsystem is added, and the steps from them, in the order of the states that they reach."""

    subsystem: int
    sums: Array
    sources: Array
    options: Array
    targets: Array


class Shortlist:
    def __init__(self, store: Cells, rows: Rows, weights: Array, cutoff: float, width: int) -> None:
        self.cutoff = cutoff
        self.rest = cutoff  # no choice that is left off the list is below this
        self.width = width
        starts = starts_of(store.filling[rows.cells])
        self.fillings, self.owners = store.filling[rows.cells[starts]], store.owners(rows.cells[starts])
        self.first_fillings = store.fillings.firsts
        values, starts = rows.values.reshape(-1, len(weights)), starts * len(store.corners)
        lowest, highest = np.minimum.reduceat(values, starts), np.maximum.reduceat(values, starts)
        is_discrete = (lowest == highest).all(axis=0)
        firsts = starts_of(self.owners)
        sizes = np.abs(np.minimum.reduceat(lowest, firsts)).sum(axis=0) + np.abs([0.0, *rows.caps])
        sizes[0] += weights[1:] @ sizes[1:]
        sizes[sizes == 0] = 1.0
        # Merging is valid for any states, so one number will do to tell them apart.
        self.keys = lowest @ (is_discrete * np.sqrt(np.arange(len(sizes)) + np.pi) / sizes)

        varied = _varied(weights, sizes[0] / sizes, is_discrete)
        prices = np.array([np.minimum.reduceat(values @ each, starts) for each in varied]).T
        least = np.minimum.reduceat(prices, firsts)
        self.excess = (prices - least[self.owners]) * (1 - ROUNDING)
        rounding = ROUNDING * (np.abs(least).sum(axis=0) + varied @ sizes)
        self.base = least.sum(axis=0) - varied[:, 1:] @ rows.caps + rows.offset - rounding

    def choices(self, twins: list[list[int]], deadline: Deadline) -> tuple[Array, Array]:
        """Their bounds, and a row of fillings for each. Twins are in order."""
        stages, sums = self._sweep(twins, deadline)
        states, bounds = np.arange(len(sums)), sums.max(axis=1)
        later, choices = np.zeros_like(sums), np.zeros((len(sums), len(twins)), np.intp)
        for stage in reversed(stages):
            deadline.check()
            begins, ends = stage.targets.searchsorted(states), stage.targets.searchsorted(states, "right")
            parents = np.repeat(np.arange(len(states)), ends - begins)
            steps = np.arange(len(parents)) + (ends - (ends - begins).cumsum())[parents]
            options, states = stage.options[steps], stage.sources[steps]
            first = stage.sums[states, 0] + later[parents, 0] + self.excess[options, 0]
            if following := [twin for twin in twins[stage.subsystem] if twin > stage.subsystem]:
                shift = self.first_fillings[following[0]] - self.first_fillings[stage.subsystem]
                first[self.fillings[options] + shift > choices[parents, following[0]]] = np.inf
            taken = self._least(first, _STEPS_FROM_STATE * self.width)
            later = later[parents[taken]] + self.excess[options[taken]]
            bounds = (stage.sums[states[taken]] + later).max(axis=1)
            kept = self._least(bounds, self.width)
            taken, later, bounds = taken[kept], later[kept], bounds[kept]
            states, choices = states[taken], choices[parents[taken]]
            choices[:, stage.subsystem] = self.fillings[options[taken]]
        return bounds, choices

    def _sweep(self, twins: list[list[int]], deadline: Deadline) -> tuple[list[_Stage], Array]:
        """Returns the stages, and the sums of the last states. Near ties multiply the states, so they come last."""
        by_subsystem = np.split(np.arange(len(self.owners)), starts_of(self.owners)[1:])
        runners_up = [np.sort(np.append(self.excess[options, 0], np.inf))[1] for options in by_subsystem]
        stages, sums, keys = [], self.base[None], np.zeros(1)
        for subsystem in sorted(range(len(twins)), key=lambda at: (-runners_up[twins[at][0]], twins[at][0])):
            deadline.check()
            own = by_subsystem[subsystem]
            own = own[self._least((self.base + self.excess[own]).max(axis=1), self.width)]
            first = sums[:, :1] + self.excess[own, 0]
            sources, places = np.divmod(self._least(first.ravel(), _STEPS_FROM_STATE * self.width), max(len(own), 1))
            reached = keys[sources] + self.keys[own[places]]
            order = reached.argsort()
            sources, options, reached = sources[order], own[places[order]], reached[order]
            is_new = np.diff(reached, prepend=-np.inf) > 1e-12
            merged = np.minimum.reduceat(sums[sources] + self.excess[options], np.flatnonzero(is_new))
            kept = np.sort(self._least(merged.max(axis=1), self.width))
            numbers = np.full(len(merged), -1)
            numbers[kept] = np.arange(len(kept))
            targets = numbers[is_new.cumsum() - 1]
            stages.append(_Stage(subsystem, sums, *(array[targets >= 0] for array in (sources, options, targets))))
            sums, keys = merged[kept], reached[is_new][kept]
        return stages, sums

    def _least(self, bounds: Array, most: int) -> Array:
        """The places of so many of the least. A bound above `rest` may still lead to a good design."""
        places = np.flatnonzero(bounds < self.cutoff)
        if len(places) > most:
            places = places[bounds[places].argpartition(most)]
            self.rest = min(self.rest, float(bounds[places[most]]))
        return places[:most]


def _varied(weights: Array, usual: Array, is_discrete: Array) -> Array:
    """Rows of weights, with the relaxation's own first. `usual` is the scale for a multiplier that is 0.

    Those of the discrete limits serve partial choices. A whole choice meets these limits or breaks them, so for it
    they are 0 or prohibitive, and it is the others that vary.
    """
    unit = np.eye(len(weights))
    discrete, continuous = unit[1:][is_discrete[1:]], unit[1:][~is_discrete[1:]]
    scales, factors = np.where(weights > 0, weights, usual / 10), np.expm1(_CHANGES)[:, None]
    whole = weights * (1 - discrete.sum(axis=0))
    directions = [*discrete, *(discrete[:-1] - discrete[1:]), *(discrete[:-1] + discrete[1:])]
    varied = [weights[None], whole[None], unit[:1], unit[:1] + _PROHIBITIVE * (whole - unit[0])]
    varied += [weights + _STEPS * direction * scales for direction in directions]
    varied += [whole + factors * direction * scales for direction in continuous]
    varied += [whole + _PROHIBITIVE * usual * discrete]
    return np.asarray(np.maximum(np.vstack(varied), 0.0))
