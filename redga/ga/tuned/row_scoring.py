"""The kernel behind a user's algorithm, where each row of counts comes with a row of reliabilities."""

import math

from redga.ga.arrays import Floats
from redga.ga.row_scoring import Block, choose_options, score_row
from redga.ga.search import Search
from redga.ga.tuned.dials import Dials, is_used, turn


def score_tuned_block(search: Search, block: Block, dials: Dials, reliabilities: Floats) -> None:
    """As `score_block`. A part whose amounts are undefined at its reliability breaks its subsystem's rules."""
    block.extent.scored = 0
    for row in range(block.extent.filled):
        surplus = choose_options(search, block, row)
        if surplus < 0:
            return
        undefined = 0
        for dial in range(len(dials.gene)):
            subsystem = dials.subsystem[dial]
            option, wanted = block.design[0, subsystem], reliabilities[row, block.column[dials.gene[dial]]]
            if is_used(dials, search.options, dial, option) and not turn(dials, search.options, dial, option, wanted):
                turn(dials, search.options, dial, option, dials.initial[dial])
                block.violations[row, len(block.limit_sizes) + subsystem] += 1.0
                undefined += 1
        score_row(search, block, row, surplus + undefined)
        if undefined:
            block.scores[row] = math.inf
