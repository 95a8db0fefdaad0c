"""A *dial* is a part whose reliability the search chooses.

An option's row in the table is found by its counts alone, and holds the reliabilities that it was last given.
"""

import math
from typing import NamedTuple

import numpy as np

from redga.ga.arrays import Floats, Indices, Ints, clear, copy
from redga.ga.options import NO_OPTION, Options, fill_row
from redga.model.arithmetic import operate
from redga.model.ledger import FIRST_RESOURCE
from redga.model.problem import Problem

# The model takes 1 - r in decimal. With at most 15 decimals, a kernel can compute the very same number.
_DECIMALS = 1e15


class Dials(NamedTuple):
    first: Ints  # each subsystem's first dial, and then the end
    # By dial.
    subsystem: Ints
    component: Ints
    gene: Ints
    low: Floats
    high: Floats
    initial: Floats  # a reliability at which its amounts are defined
    # The formulas of its amounts, as in `Tuning.ledger`.
    lengths: Ints
    steps: Indices
    slots: Floats
    amount_slots: Ints


def new_dials(problem: Problem, options: Options) -> Dials:
    encoding = options.encoding
    genes = [
        (index, gene, subsystem.components[encoding.component[gene]])
        for index, subsystem in enumerate(problem.subsystems)
        if subsystem.is_tuned
        for gene in range(encoding.first_gene[index], encoding.empty_gene[index])
    ]
    subsystems, numbers, parts = zip(*(entry for entry in genes if entry[2].tuning), strict=True)
    tunings = [part.tuning for part in parts]
    lengths = np.array([len(tuning.ledger.system_steps) for tuning in tunings], np.int64)
    steps = np.zeros((len(parts), lengths.max(), 4), np.uint32)
    slots = np.zeros((len(parts), max(len(tuning.ledger.blank) for tuning in tunings)))
    for dial, tuning in enumerate(tunings):
        steps[dial, : lengths[dial]] = np.reshape(tuning.ledger.system_steps, (-1, 4))
        slots[dial, : len(tuning.ledger.blank)] = tuning.ledger.blank
    return Dials(
        first=np.searchsorted(subsystems, np.arange(len(problem.subsystems) + 1)).astype(np.int64),
        subsystem=np.array(subsystems, np.int64),
        component=encoding.component[list(numbers)],
        gene=np.array(numbers, np.int64),
        low=np.array([tuning.low for tuning in tunings]),
        high=np.array([tuning.high for tuning in tunings]),
        initial=np.array([part.reliability for part in parts]),
        lengths=lengths,
        steps=steps,
        slots=slots,
        amount_slots=np.array([tuning.amount_slots for tuning in tunings], np.int64),
    )


def forget(dials: Dials, options: Options) -> None:
    """Empty the table, whose rows hold what an earlier trial chose."""
    clear(options.lookup)
    options.rows.used = NO_OPTION + 1
    for dial in range(len(dials.gene)):
        _set_dial(dials, options, dial, dials.initial[dial])


def is_used(dials: Dials, options: Options, dial: int, option: int) -> bool:
    for position in range(options.encoding.n_max[dials.subsystem[dial]]):
        if options.genes[option, position] == dials.gene[dial]:
            return True
    return False


def reliability_in(dials: Dials, options: Options, dial: int, option: int) -> float:
    reliability: float = options.chosen[option, dials.component[dial]]
    return reliability


def turn(dials: Dials, options: Options, dial: int, option: int, reliability: float) -> bool:
    """Give one part of an option another reliability. If an amount is undefined there, change nothing."""
    if not _set_dial(dials, options, dial, reliability):
        return False
    subsystem = dials.subsystem[dial]
    for other in range(dials.first[subsystem], dials.first[subsystem + 1]):
        own = reliability_in(dials, options, other, option)
        if other != dial and own != options.new_chosen[subsystem, dials.component[other]]:
            _set_dial(dials, options, other, own)
    copy(options.genes[option], options.new_genes)
    fill_row(options, subsystem, option)
    return True


def turn_all(dials: Dials, options: Options, design: Indices, chosen: Floats) -> None:
    """`chosen` is by subsystem and component."""
    for dial in range(len(dials.gene)):
        subsystem = dials.subsystem[dial]
        turn(dials, options, dial, design[subsystem], chosen[subsystem, dials.component[dial]])


def _set_dial(dials: Dials, options: Options, dial: int, wanted: float) -> bool:
    """For the rows that are filled from now on."""
    reliability = max(dials.low[dial], min(math.floor(wanted * _DECIMALS + 0.5) / _DECIMALS, dials.high[dial]))
    slots, steps, amount_slots = dials.slots[dial], dials.steps[dial], dials.amount_slots[dial]
    slots[FIRST_RESOURCE] = reliability
    for step in range(dials.lengths[dial]):
        slots[steps[step, 1]] = operate(steps[step, 0], slots[steps[step, 2]], slots[steps[step, 3]])
    for resource in range(len(amount_slots)):
        if not slots[amount_slots[resource]] >= 0.0:
            return False
    for resource in range(len(amount_slots)):
        options.encoding.amounts[dials.gene[dial], resource] = slots[amount_slots[resource]]
    subsystem, component = dials.subsystem[dial], dials.component[dial]
    part = options.laws.first_part[subsystem] + component
    options.laws.works[part] = reliability
    options.laws.fails[part] = (_DECIMALS - math.floor(reliability * _DECIMALS + 0.5)) / _DECIMALS
    options.new_chosen[subsystem, component] = reliability
    return True
