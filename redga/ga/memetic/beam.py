"""The partial designs that a beam search keeps at one stage: at most `width`, those of lowest bound."""

from typing import NamedTuple

import numpy as np

from redga.compiler import inline, variables
from redga.compiler.vectors import float_bits
from redga.ga.arrays import Floats, Ints, copy

# Values that differ only in these bits differ by rounding.
_NOISE_BITS = 12
_SLOTS_PER_STATE = 4


@variables
class Size:
    width: int
    states: int
    cutoff: float  # the bound that a newcomer must beat
    serial: int  # counts the stages of all searches


class Beam(NamedTuple):
    size: Size
    # By state.
    bounds: Floats
    outcomes: Floats
    heap: Ints  # the states, with the one of highest bound first
    # A direct-mapped table of recent states.
    signatures: Ints
    serials: Ints


def new_beam(most_states: int, limits: int) -> Beam:
    return Beam(
        size=Size(),
        bounds=np.zeros(most_states),
        outcomes=np.zeros((most_states, limits + 1)),
        heap=np.zeros(most_states, np.int64),
        signatures=np.zeros(_SLOTS_PER_STATE * most_states + 1, np.int64),
        serials=np.zeros(_SLOTS_PER_STATE * most_states + 1, np.int64),
    )


@inline
def empty(beam: Beam, width: int, cutoff: float) -> None:
    beam.size.width = width
    beam.size.states = 0
    beam.size.cutoff = cutoff
    beam.size.serial += 1


@inline
def is_repeat(beam: Beam, value: float) -> bool:
    """Whether a state with this value under random multipliers, and so with the same outcome, came up already."""
    signature = float_bits(value) >> _NOISE_BITS
    place = signature % (_SLOTS_PER_STATE * beam.size.width + 1)
    if beam.signatures[place] == signature and beam.serials[place] == beam.size.serial:
        return True
    beam.signatures[place] = signature
    beam.serials[place] = beam.size.serial
    return False


def admit(beam: Beam, bound: float, outcome: Floats) -> int:
    """Add a state that beats the cutoff, in place of the worst if the beam is full. Returns its number."""
    size, heap, bounds = beam.size, beam.heap, beam.bounds
    if size.states < size.width:
        state = hole = size.states
        size.states += 1
        while hole > 0 and bounds[heap[(hole - 1) >> 1]] < bound:
            heap[hole] = heap[(hole - 1) >> 1]
            hole = (hole - 1) >> 1
    else:
        state, hole = heap[0], 0
        while 2 * hole + 1 < size.states:
            child = 2 * hole + 1
            if child + 1 < size.states and bounds[heap[child + 1]] > bounds[heap[child]]:
                child += 1
            if bounds[heap[child]] <= bound:
                break
            heap[hole] = heap[child]
            hole = child
    heap[hole] = state
    bounds[state] = bound
    copy(outcome, beam.outcomes[state])
    if size.states == size.width:
        size.cutoff = bounds[heap[0]]
    return state
