"""The optimum over situations, from the options to the search that suits the structure."""

import numpy as np

from redga.exact.budget import Deadline, TooLarge
from redga.exact.incumbent import Incumbent
from redga.exact.situations.boxes import BoxSearch
from redga.exact.situations.core import extent_of
from redga.exact.situations.judge import Judge
from redga.exact.situations.networks import blocks_in_series, search_network
from redga.exact.situations.options import list_options
from redga.exact.situations.requirements import Requirements
from redga.exact.situations.starts import offer_starts
from redga.exact.situations.work import MAX_WORK, Work
from redga.exact.subsystems.options import have_designs, one_subsystem_each

_SHARE_FOR_BLOCKS = 0.15


def prove(incumbent: Incumbent, deadline: Deadline, time_to_outlast: float | None = None) -> None:
    """With a time to outlast, it raises `Outlasted` as soon as it has found a longer life."""
    requirements, work = Requirements(incumbent.problem, incumbent.wanted, time_to_outlast), Work(deadline)
    options = list_options(requirements, work)
    groups = one_subsystem_each(options)
    if not have_designs(groups):
        return
    requirements.use_whole_steps(np.vstack([group.columns for group in groups]))
    judge = Judge(incumbent, requirements, options, deadline)
    if not incumbent.problem.is_series:
        try:
            groups = blocks_in_series(groups, requirements, judge.caps, Work(deadline, _SHARE_FOR_BLOCKS * MAX_WORK))
        except TooLarge:
            return search_network(groups, judge, work)
    if groups:
        judge.raise_bound(requirements.least_totals(*extent_of(groups, requirements.takes_max))[0])
        offer_starts(groups, judge)
        BoxSearch(judge, work).prove(groups)
