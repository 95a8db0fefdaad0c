"""Every law, for many fillings of one subsystem at once, each with a given split into running and spare parts.

This is the only way to the laws that take a whole filling: crews, planned downtime, proof tests, repair in a mission,
and spares of another type. It also gives the outages under any law with repair.
"""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from redga.model.arithmetic import TOLERANCE
from redga.model.laws.batch import batch_chances
from redga.model.laws.chain import Array, chain_values
from redga.model.laws.crews import by_number_failed, counts_failures_only
from redga.model.subsystem import Subsystem

_FEWEST_NODES, _MOST_NODES = 8, 400


class Values(NamedTuple):
    """An entry for each filling."""

    works: Array
    planned: Array  # the chance of being down that would be left if nothing ever failed
    unplanned: Array
    outages: Array  # in a unit of time; NaN unless they were asked for and are defined

    @property
    def fails(self) -> Array:
        return np.asarray(self.planned + self.unplanned)


def is_sufficient(subsystem: Subsystem, counts: Array) -> Array:
    """Whether each filling works while all its parts do."""
    supplies = counts @ np.array([subsystem.supply_of(part) for part in subsystem.components])
    return np.asarray(supplies * (1 + TOLERANCE) >= subsystem.supply_needed)


def filling_values(subsystem: Subsystem, counts: Array, spares: Array, with_outages: bool = False) -> Values:
    """Units are serviced one at a time, so a filling is whole for part of the year, and lacks one unit for the rest."""
    shares = counts * np.array([part.planned for part in subsystem.components])
    shares /= np.maximum(shares.sum(axis=1, keepdims=True), 1.0)
    serviced, parts = np.nonzero(shares)
    lacking = counts[serviced]
    lacking[np.arange(len(parts)), parts] -= 1
    owners = np.append(np.arange(len(counts)), serviced)
    weights = np.append(np.maximum(1.0 - shares.sum(axis=1), 0.0), shares[serviced, parts])
    cases = np.column_stack([np.vstack([counts, lacking]), spares[owners]])
    if len(serviced):
        cases[:, -1] = np.minimum(cases[:, -1], 1)  # with repair, all that are not needed wait, or none does
        cases, case_of = _distinct_rows(cases)
    else:
        case_of = owners
    can_work = is_sufficient(subsystem, cases[:, :-1])
    works, unplanned, outages = np.zeros((3, len(cases)))
    if can_work.any():
        working = cases[can_work]
        works[can_work], unplanned[can_work], outages[can_work] = _unserviced(
            subsystem, working[:, :-1], working[:, -1], with_outages
        )
    by_case = works, ~can_work, unplanned, outages
    return Values(*(np.bincount(owners, weights * values[case_of], len(counts)) for values in by_case))


def _distinct_rows(rows: Array) -> tuple[Array, Array]:
    order = np.lexsort(rows.T)
    is_new = np.append(True, (rows[order[1:]] != rows[order[:-1]]).any(axis=1))
    place = np.empty(len(rows), np.intp)
    place[order] = is_new.cumsum() - 1
    return rows[order[is_new]], place


def _unserviced(subsystem: Subsystem, counts: Array, spares: Array, with_outages: bool) -> Array:
    """Rows of the chances of working and of failing, and of the outages."""
    undefined = np.full(len(counts), math.nan)
    if subsystem.proof_test:
        return np.vstack([_between_tests(subsystem, counts), undefined])
    if not (subsystem.has_joint_law or with_outages):
        return np.vstack([_from_tables(subsystem, counts, spares), undefined])
    if counts_failures_only(subsystem):
        return by_number_failed(subsystem, counts)
    return chain_values(subsystem, counts, spares > 0)


def _from_tables(subsystem: Subsystem, counts: Array, spares: Array) -> Array:
    works, fails, _ = batch_chances(subsystem, counts)
    if subsystem.standby:
        sizes = counts.sum(axis=1)
        for row in np.flatnonzero(counts.max(axis=1) == sizes).tolist():
            works[row], fails[row] = subsystem.law.splits[counts[row].argmax()][sizes[row]][spares[row]]
    return np.vstack([works, fails])


def _between_tests(subsystem: Subsystem, counts: Array) -> Array:
    """The mean over the interval, by Gauss and Legendre's rule. A unit's hidden hazard grows from 0 after a test."""
    test = subsystem.proof_test
    assert test is not None
    hidden = [(1 - test.coverage) * test.interval * part.rate for part in subsystem.components]
    size = max(subsystem.n_max, int(counts.sum(axis=1).max()))
    nodes = min(_FEWEST_NODES + size // 2 + math.ceil(4 * math.sqrt(size * max(hidden))), _MOST_NODES)
    mean = np.zeros((2, len(counts)))
    for point, weight in zip(*np.polynomial.legendre.leggauss(nodes), strict=True):
        parts = [
            replace(part.with_hazard(part.hazard + growth * (1 + point) / 2), planned=0.0)
            for part, growth in zip(subsystem.components, hidden, strict=True)
        ]
        at_that_time = replace(subsystem, components=tuple(parts), proof_test=None, n_max=size)
        mean += weight / 2 * np.array(batch_chances(at_that_time, counts)[:2])
    return mean
