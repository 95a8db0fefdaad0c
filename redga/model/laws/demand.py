"""What the working parts supply, as a ladder of levels.

Level 0 is no supply, the levels rise with it, and the last is "enough". For k out of n they are the counts 0 to k.
With a demand, they are the sums of capacities that fall short of it.
"""

from collections import Counter
from decimal import Decimal

from redga.model.arithmetic import with_tolerance
from redga.model.errors import InputError
from redga.model.laws.rules import Rules

MAX_LEVELS = 5000


def next_levels(subsystem: Rules) -> list[list[int]]:
    """By component, then level: the level once one more of that component works."""
    if subsystem.demand is None:
        return [[*range(1, subsystem.k + 1), subsystem.k] for _ in subsystem.components]
    # In decimal, sums that are equal on paper are one level.
    capacities = [Decimal(repr(component.capacity)) for component in subsystem.components]
    supplies = _short_supplies(set(capacities), subsystem.demand, subsystem.n_max)
    level_of = {supply: level for level, supply in enumerate(supplies)}
    enough = len(supplies)
    table = []
    for capacity in capacities:
        row = []
        for level, supply in enumerate(supplies):
            grown = supply + capacity
            # A short supply that is not listed takes more than n_max parts, so it has no chance to lose.
            row.append(enough if _meets(grown, subsystem.demand) else level_of.get(grown, level))
        table.append([*row, enough])
    return table


def _meets(supply: Decimal, demand: float) -> bool:
    return with_tolerance(float(supply)) >= demand


def _short_supplies(capacities: set[Decimal], demand: float, n_max: int) -> list[Decimal]:
    supplies = newest = {Decimal(0)}
    for _ in range(n_max):
        grown = {supply + capacity for supply in newest for capacity in capacities}
        newest = {supply for supply in grown - supplies if not _meets(supply, demand)}
        supplies = supplies | newest
        if len(supplies) > MAX_LEVELS:
            cause = f"the capacities add up to more than {MAX_LEVELS:,} different totals below the demand"
            raise InputError(f"{cause}; round them to fewer digits")
    return sorted(supplies)


def count_sufficient_fillings(subsystem: Rules, ladders: list[list[int]]) -> int:
    """The number of fillings, mixed or not, that meet the demand while every part works."""
    ways = Counter({(0, 0): 1})  # by size and level
    for next_level, kept, stock in zip(ladders, subsystem.kept, subsystem.stock, strict=True):
        grown: Counter[tuple[int, int]] = Counter()
        for (size, level), count in ways.items():
            for copies in range(min(stock, subsystem.n_max - size) + 1):
                grown[size + copies, level] += count * (copies >= kept)
                level = next_level[level]
        ways = grown
    enough = len(ladders[0]) - 1
    return sum(count for (size, level), count in ways.items() if level == enough and size >= subsystem.asked_n_min)
