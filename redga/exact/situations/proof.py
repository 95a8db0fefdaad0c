"""The optimum over situations: the options, and then the search that suits the structure."""

from collections.abc import Sequence

import numpy as np

from redga.exact.budget import Deadline
from redga.exact.incumbent import Incumbent
from redga.exact.situations.boxes import BoxSearch
from redga.exact.situations.clusters import ClusterSearch
from redga.exact.situations.core import extent_of
from redga.exact.situations.judge import Judge
from redga.exact.situations.networks import merged
from redga.exact.situations.options import list_options
from redga.exact.situations.requirements import Requirements
from redga.exact.situations.work import MAX_WORK, Work
from redga.exact.subsystems.options import Options, have_designs, one_subsystem_each

_SHARE_FOR_BLOCKS = 0.6


def prove(
    incumbent: Incumbent, deadline: Deadline, time_to_outlast: float | None = None, options: Sequence[Options] = ()
) -> None:
    """With a time to outlast, it raises `Outlasted` as soon as it has found a longer life.

    `options` may be those of a problem that differs only in having looser limits on resources.
    """
    requirements, work = Requirements(incumbent.problem, incumbent.wanted, time_to_outlast), Work(deadline)
    options = options or list_options(requirements, work)
    groups = one_subsystem_each(options)
    if not have_designs(groups):
        return
    requirements.use_whole_steps(np.vstack([group.columns for group in groups]))
    judge = Judge(incumbent, requirements, options, deadline)
    structure = None
    if not incumbent.problem.is_series:
        groups, structure = merged(groups, requirements, Work(deadline, _SHARE_FOR_BLOCKS * MAX_WORK))
    if not have_designs(groups):
        return
    if structure is not None:
        return ClusterSearch(groups, structure, judge, work).prove()
    judge.raise_bound(requirements.least_totals(*extent_of(groups, requirements.takes_max))[0])
    BoxSearch(judge, work).prove(groups)
