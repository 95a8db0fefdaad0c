"""Which subsystems a design's unreliability comes from."""

from collections.abc import Sequence
from dataclasses import dataclass

from redga.model import arithmetic
from redga.model.chances import falls_short
from redga.model.evaluation import Evaluation
from redga.model.ledger import HAZARD
from redga.model.problem import Problem
from redga.model.structures.nested_diagram import nested_diagram
from redga.model.subsystem import Subsystem


@dataclass(frozen=True)
class Importance:
    """Subsystems go by their index."""

    shares: tuple[float, ...]  # of the system's unreliability, that would go if each were perfect
    most_critical: int  # the highest share; of those that tie, the least reliable
    weakest: int  # the least reliable
    single_points: tuple[int, ...]  # those in which the failure of one part fails the system


def importance_of(problem: Problem, design: Evaluation) -> Importance:
    diagram = problem.diagram
    nodes = (nested_diagram(problem.blocks) if diagram is None else diagram).tolist()
    savings = [0.0] * len(design.subsystems)
    for share_of_time, chances in _chances_by_level(problem, design):
        works, fails = zip(*chances, strict=True)
        # A perfect subsystem would save the system just when it has failed and that decides the outcome.
        for index, deciding in enumerate(_birnbaum(nodes, works, fails)):
            savings[index] += share_of_time * fails[index] * deciding
    shares = [min(saving / design.unreliability, 1.0) if design.unreliability else 0.0 for saving in savings]
    hazards = [value.columns[HAZARD] for value in design.subsystems]
    indices = range(len(shares))
    return Importance(
        shares=tuple(shares),
        most_critical=max(indices, key=lambda index: (round(shares[index], 12), hazards[index])),
        weakest=max(indices, key=hazards.__getitem__),
        single_points=_single_points(problem, design, nodes),
    )


def _chances_by_level(problem: Problem, design: Evaluation) -> list[tuple[float, list[tuple[float, float]]]]:
    """Each level's share of the time, and every subsystem's chances at it. They are independent only within a level."""
    if not problem.load_curve:
        return [(1.0, [(value.reliability, value.unreliability) for value in design.subsystems])]
    return [
        (share, [arithmetic.probabilities_of(value.columns[column]) for value in design.subsystems])
        for share, column in zip(problem.situations.weights, problem.ledger.situation_columns, strict=True)
    ]


def _birnbaum(nodes: list[list[int]], works: Sequence[float], fails: Sequence[float]) -> list[float]:
    """For each subsystem, the chance that the system works if it does, and fails if it fails."""
    up, down = [0.0] * (len(nodes) + 2), [0.0] * (len(nodes) + 2)
    arithmetic.network(nodes, works, fails, up, down)
    reached = [0.0] * (len(nodes) + 1) + [1.0]
    deciding = [0.0] * len(works)
    for node in reversed(range(len(nodes))):
        subsystem, if_failed, if_working = nodes[node]
        reached[if_failed] += reached[node + 2] * fails[subsystem]
        reached[if_working] += reached[node + 2] * works[subsystem]
        deciding[subsystem] += reached[node + 2] * arithmetic.deciding(up, down, if_failed, if_working)
    return deciding


def _single_points(problem: Problem, design: Evaluation, nodes: list[list[int]]) -> tuple[int, ...]:
    """While every other part works. A train that is not built stands in for nothing."""
    pairs = list(zip(problem.subsystems, design.counts, strict=True))
    can_work = [float(any(counts) and not falls_short(subsystem, counts)) for subsystem, counts in pairs]
    is_needed = _birnbaum(nodes, can_work, [1.0 - works for works in can_work])
    return tuple(
        index for index, pair in enumerate(pairs) if can_work[index] and is_needed[index] and _has_none_to_spare(*pair)
    )


def _has_none_to_spare(subsystem: Subsystem, counts: Sequence[int]) -> bool:
    for part, count in enumerate(counts):
        others = [*counts[:part], count - 1, *counts[part + 1 :]]
        if count and (not any(others) or falls_short(subsystem, others)):
            return True
    return False
