"""The designs of each block, under outages, within a *ration* of each resource that is widened only as it must be.

Outages cannot be priced inside a block, so its designs are enumerated. In a large plant the limits leave one block far
more than it should ever use, and the designs that spend it are most of the work. So a block is held to a ration beyond
its least use. The ration is wide enough once the other blocks could not make a wanted design from what a wider one
leaves them, even if this block never failed.
"""

import math
from collections.abc import Sequence

import numpy as np

from redga.exact.budget import Deadline
from redga.exact.criteria import ROUNDING, Criteria
from redga.exact.pareto import Array
from redga.exact.plants.enumeration import Enumerator, Room
from redga.exact.plants.groups import Groups, Linear
from redga.exact.plants.junctions import diagram_of, joint_hazards, steps_of
from redga.exact.subsystems.options import Designs
from redga.model.ledger import HAZARD
from redga.model.structures.blocks import subsystems_in
from redga.model.structures.decomposition import decomposed, series_members

# Of all that a block could use beyond its least.
_FIRST_SHARE = 0.1
_GROWTH = 1.3
_TIGHTENINGS = 3
# Past this hazard, a limit on outages says nothing of those in a year of uptime.
_HOPELESS = 50.0
# The columns of an outline, after one for each rationed row.
_LEAST_HAZARD, _OUTAGES, _MOST_HAZARD = -3, -2, -1


class Rations:
    """The rationed rows are the limits on resources, and last the objective if it is one."""

    def __init__(self, criteria: Criteria, subsystems: Sequence[Designs], deadline: Deadline) -> None:
        self.criteria = criteria
        self.subsystems = subsystems
        self.deadline = deadline
        self.blocks = series_members(decomposed(criteria.problem.blocks))
        is_resource = criteria.limits[:, HAZARD] == 0
        self.rations_objective = bool(criteria.goals[0].any() and not criteria.goals[0, HAZARD])
        self.rows = np.vstack([criteria.limits[is_resource], criteria.goals[: int(self.rations_objective)]])
        self.caps = np.append(criteria.caps[is_resource], [math.inf] * self.rations_objective)

        # By block, then row.
        members = [list(subsystems_in(block)) for block in self.blocks]
        uses = [options.columns @ self.rows.T for options in subsystems]
        self.least = np.array([sum(uses[index].min(axis=0) for index in indices) for indices in members])
        ranges = np.array([sum(np.ptp(uses[index], axis=0) for index in indices) for indices in members])
        self.whole = np.minimum(ranges, np.maximum(self.caps - self.least.sum(axis=0), 0.0))
        is_lone = np.array([[isinstance(block, int)] for block in self.blocks])
        self.rations = np.where(is_lone, self.whole, np.minimum(self.whole, _FIRST_SHARE * ranges))
        self.designs = list(map(self._enumerated, range(len(self.blocks))))

    @property
    def are_whole(self) -> bool:
        return bool((self.rations >= self.whole).all())

    def _enumerated(self, place: int) -> Designs:
        room = Room(self.subsystems, self.rows, self.caps)
        room.spare = np.where(self.rations[place] < self.whole[place], self.rations[place], room.spare)
        enumerator = Enumerator(self.criteria.problem, self.criteria, room, self.deadline)
        return enumerator.block(steps_of(self.blocks[place]), self.subsystems)

    def widen(self, score: float, most_outages: float) -> bool:
        """False if no design beyond the rations can beat the score, with at most so many outages in a year."""
        if self.are_whole:
            return False
        outlines = list(map(self._outline, range(len(self.blocks))))
        if not all(len(outline.picks) for outline in outlines):
            return False
        caps = self._caps_on_outlines(outlines, score, most_outages)
        needed = self.rations.copy()
        for place, row in np.argwhere(self.rations < self.whole).tolist():
            needed[place, row] = self._left_by_others(outlines, place, row, caps)
        too_narrow = np.flatnonzero((needed > self.rations).any(axis=1)).tolist()
        self.rations = np.clip(needed, self.rations, _GROWTH * self.rations)
        for place in too_narrow:
            self.designs[place] = self._enumerated(place)
        return bool(too_narrow)

    def _outline(self, place: int) -> Designs:
        """A block's designs, and for each ration an ideal one that stands for all those beyond it."""
        columns, outage_column = self.designs[place].columns, self.criteria.problem.ledger.outage_column
        assert outage_column is not None
        listed = np.column_stack([columns @ self.rows.T, columns[:, [HAZARD, outage_column, HAZARD]]])
        beyond = (self.least[place] + np.diag(self.rations[place]))[self.rations[place] < self.whole[place]]
        ideal = np.pad(beyond, ((0, 0), (0, 3)))
        if len(ideal):
            worst = [options.hazards.max(keepdims=True) for options in self.subsystems]
            ideal[:, _MOST_HAZARD] = joint_hazards(diagram_of(self.blocks[place]), worst)[0]
        return _group(np.vstack([listed, ideal]))

    def _caps_on_outlines(self, outlines: Sequence[Designs], score: float, most_outages: float) -> Array:
        """A system that is down more has fewer outages, so the cap on them needs one on the hazard."""
        problem = self.criteria.problem
        hazard = min((most for _, slot, most in problem.ceilings if slot == HAZARD), default=math.inf)
        hazard = min(hazard, score) if problem.maximizes_reliability else hazard
        caps = np.append(self.caps, [hazard, math.inf, math.inf])
        if self.rations_objective:
            caps[len(self.rows) - 1] = score - self.criteria.offsets[0]
        for _ in range(_TIGHTENINGS):
            hazard = min(hazard, -self._least(outlines, -np.eye(len(caps))[_MOST_HAZARD], caps))
            if hazard < _HOPELESS:
                caps[_OUTAGES] = most_outages * math.exp(max(hazard, 0.0))
        return caps

    def _left_by_others(self, outlines: Sequence[Designs], place: int, row: int, caps: Array) -> float:
        """The widest ration of this row that a wanted design could use, if this block never failed."""
        others = [*outlines[:place], _group(np.pad(self.least[[place]], ((0, 0), (0, 3)))), *outlines[place + 1 :]]
        least = self._least(others, np.eye(len(caps))[row], np.where(np.arange(len(caps)) == row, math.inf, caps))
        return 0.0 if least == math.inf else float(caps[row] - least + 10 * ROUNDING * (abs(caps[row]) + abs(least)))

    def _least(self, outlines: Sequence[Designs], weights: Array, caps: Array) -> float:
        is_capped = np.isfinite(caps)
        rows = np.vstack([weights, np.eye(len(caps))[is_capped]])
        generous = caps[is_capped] + 10 * ROUNDING * np.abs(caps[is_capped])
        return Groups(outlines, self.deadline).bound_and_multipliers(Linear(rows, generous))[0]


def _group(columns: Array) -> Designs:
    return Designs((), np.empty((len(columns), 0), np.intp), columns)
