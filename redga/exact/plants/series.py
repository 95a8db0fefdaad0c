"""A problem as groups in series, each a subsystem or a block, whose options are listed or generated."""

from typing import TYPE_CHECKING

from redga.exact.budget import Deadline
from redga.exact.criteria import Criteria
from redga.exact.plants.enumeration import designs_by_block
from redga.exact.plants.groups import Groups
from redga.exact.plants.plant import Plant, plant_of
from redga.exact.subsystems.fillings import can_generate, is_quick_to_list
from redga.exact.subsystems.options import Designs, design_of, have_designs, list_options, one_subsystem_each
from redga.exact.subsystems.sizes import size_forms
from redga.model.filling import Design
from redga.model.problem import Problem

if TYPE_CHECKING:
    from redga.exact.subsystems.pool import Pool


class Series:
    """`groups` is None if one of them has no design that fits the limits."""

    def __init__(self, problem: Problem, criteria: Criteria, deadline: Deadline, may_generate: bool = True) -> None:
        self.pools = _pools(problem, criteria, deadline) if may_generate else {}
        self.options = list_options(problem, criteria, deadline, {i: pool.options for i, pool in self.pools.items()})
        subsystems = one_subsystem_each(self.options)
        self.groups: Groups | Plant | None = None
        if not have_designs(subsystems):
            return
        if problem.is_series and not (self.pools or problem.judges_outages):
            self.groups = Groups(subsystems, deadline)
        elif criteria.may_price:
            self.groups = plant_of(problem, criteria, subsystems, deadline, self.pools)
        elif have_designs(blocks := designs_by_block(problem, criteria, subsystems, deadline)):
            self.groups = Groups(blocks, deadline)

    def design(self, designs: Designs) -> Design:
        """The first row of some whole designs, as the model writes it."""
        for index, pool in self.pools.items():
            self.options[index] = pool.options
        return design_of(self.options, designs)


def _pools(problem: Problem, criteria: Criteria, deadline: Deadline) -> "dict[int, Pool]":
    wide = {
        index: subsystem
        for index, subsystem in enumerate(problem.subsystems)
        if not is_quick_to_list(subsystem, problem.mixing) and can_generate(problem, subsystem)
    }
    if not (wide and criteria.may_price) or (forms := size_forms(problem)) is None:
        return {}
    # Imported late, as they bring in the compiler.
    from redga.exact.subsystems.generator import Generator, Workshop
    from redga.exact.subsystems.pool import Pool

    workshop = Workshop(len(wide), deadline)
    pools = {}
    for index, subsystem in wide.items():
        deadline.check()
        pools[index] = Pool(problem, index, criteria, Generator(subsystem, forms, criteria, workshop))
    return pools
