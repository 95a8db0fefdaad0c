"""The chances that one filling works and fails, and that a whole system does."""

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from redga.model import arithmetic
from redga.model.filling import Split, places_of
from redga.model.laws.combine import filling_chances, shortfall
from redga.model.laws.tables import most_reliable
from redga.model.subsystem import Subsystem

if TYPE_CHECKING:
    from redga.model.laws.joint import Values
    from redga.model.structures.path_diagram import Nodes


def subsystem_chances(subsystem: Subsystem, counts: Sequence[int]) -> tuple[float, float]:
    """Reliability and unreliability."""
    if subsystem.has_joint_law:
        values = joint_values(subsystem, counts, spares_of(subsystem, counts))
        return float(values.works[0]), float(values.fails[0])
    parts = places_of(counts)
    size = len(parts)
    law = subsystem.law_for(size)
    if isinstance(counts, Split) and size == max(counts):
        return law.splits[counts.index(size)][size][counts.spares]
    row = [0.0] * law.scratch_width
    return filling_chances(law.tables, 0, parts, size, [row, row.copy(), row.copy()])


def joint_values(subsystem: Subsystem, counts: Sequence[int], spares: int, with_outages: bool = False) -> "Values":
    # Late, since most problems are evaluated without numpy.
    import numpy as np

    from redga.model.laws.joint import filling_values

    if sum(counts) > subsystem.n_max:
        subsystem = replace(subsystem, n_max=sum(counts))
    return filling_values(subsystem, np.array([counts]), np.array([spares]), with_outages)


def spares_of(subsystem: Subsystem, counts: Sequence[int]) -> int:
    """How many of the parts wait as spares."""
    if isinstance(counts, Split):
        return counts.spares
    if subsystem.standby is None:
        return 0
    allowed = subsystem.spare_counts(counts)
    if len(allowed) == 1:
        return allowed[0]
    return most_reliable({spares: subsystem_chances(subsystem, Split(counts, spares)) for spares in allowed})


def falls_short(subsystem: Subsystem, counts: Sequence[int]) -> int:
    """The least number of parts that these lack, for k or for the demand."""
    size = sum(counts)
    if subsystem.demand is None:
        return 0 if subsystem.optional and not size else max(0, subsystem.k - size)
    return shortfall(subsystem.law_for(size).tables, 0, places_of(counts), size)


def system_hazard(diagram: "Nodes | None", chances: Sequence[tuple[float, float]]) -> float:
    """From each subsystem's reliability and unreliability. A series has no diagram."""
    if diagram is None:
        return sum(arithmetic.hazard_of(works, fails) for works, fails in chances)
    nodes = diagram.tolist()
    works, fails = zip(*chances, strict=True)
    up, down = [0.0] * (len(nodes) + 2), [0.0] * (len(nodes) + 2)
    return arithmetic.hazard_of(*arithmetic.network(nodes, works, fails, up, down))


def system_flow(diagram: "Nodes | None", chances: Sequence[tuple[float, float]], flows: Sequence[float]) -> float:
    """The sum of each subsystem's flow, times the chance that the system turns on that subsystem."""
    nodes = series_diagram(len(chances)) if diagram is None else diagram.tolist()
    works, fails = zip(*chances, strict=True)
    up, down, scratch = ([0.0] * (len(nodes) + 2) for _ in range(3))
    arithmetic.network(nodes, works, fails, up, down)
    return arithmetic.network_flow(nodes, works, fails, flows, up, down, scratch)


def series_diagram(subsystems: int) -> list[list[int]]:
    return [[subsystem, 0, subsystem + 1] for subsystem in range(subsystems)]
