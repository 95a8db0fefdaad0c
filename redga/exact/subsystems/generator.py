"""The fillings of a subsystem that has too many to list, found under prices as they are called for."""

import math
from collections.abc import Callable, Iterator
from functools import cached_property

import numpy as np

from redga.compiler import compiled
from redga.exact.budget import Deadline, TooManyTies
from redga.exact.criteria import ROUNDING, Criteria
from redga.exact.pareto import Array
from redga.exact.subsystems.completions import Bands, Outlook, Parts, Search
from redga.exact.subsystems.options import Caps, Options, Prices
from redga.exact.subsystems.parts import dependent_copies, ideal_strengths, useful_parts
from redga.exact.subsystems.sizes import SizedColumns, sized_columns
from redga.exact.subsystems.walk import LARGE_K, Found, Path, surely_below, walk
from redga.model.filling import places_of
from redga.model.laws.batch import hazards_of
from redga.model.laws.demand import next_levels
from redga.model.ledger import HAZARD
from redga.model.subsystem import Subsystem

# Of all the searches of a proof, impatient and patient, and more for each subsystem. A second does about 5e8.
_IMPATIENT_WORK, _PATIENT_WORK, _WORK_EACH = 2e9, 2e10, 2e7
_WORK_OF_ASKING = 100_000
_WORK_AT_ONCE = 10_000_000
# Of a demand's tables: in all, and for what is left to spend.
_TABLE_ENTRIES = 4_000_000
_MOST_CELLS, _FEWEST_CELLS = 64, 4


class Workshop:
    """What the generators of one proof share: an allowance of work, and scratch for one search at a time."""

    def __init__(self, subsystems: int, deadline: Deadline) -> None:
        self.deadline = deadline
        self.work_left = (_PATIENT_WORK if deadline.patient else _IMPATIENT_WORK) + _WORK_EACH * subsystems

    @cached_property
    def scratch(self) -> Array:
        return np.empty(_TABLE_ENTRIES)


class Generator:
    """Its fillings add at least one part to those that are kept, and have every part running.

    `forms` is from `size_forms`.
    """

    def __init__(self, subsystem: Subsystem, forms: Array, criteria: Criteria, workshop: Workshop) -> None:
        self.subsystem = subsystem
        self.workshop = workshop
        self.most_types = subsystem.n_max + 1 if subsystem.may_mix(criteria.problem.mixing) else 1
        copies = dependent_copies(subsystem)
        strengths = ideal_strengths(subsystem, copies)
        useful = useful_parts(subsystem, criteria.resource_weights, criteria.designs_wanted)
        stock, components = subsystem.stock, subsystem.components
        self.order = sorted(
            (index for index in useful if stock[index] > subsystem.kept[index]),
            key=lambda index: (-(components[index].capacity or 0.0), -strengths[index]),
        )
        self.columns = sized_columns(subsystem, self.order, forms)
        self.bands = _bands(subsystem, self.columns, criteria.peak_caps)
        # A stand-in might break a cap on a peak, unless all parts count alike for it.
        may_stand_in = bool((self.bands.amounts == self.bands.amounts[:, :, :1]).all())
        self.parts = _parts(subsystem, self.order, strengths, copies, may_stand_in)
        self.outlook = _outlook(subsystem.name, self.parts, self.bands, workshop)
        self.path = _path(subsystem, self.parts, self.bands)
        self.search = Search()
        self.best = self.listed = self._room_for(2)
        self.walk_to_best = self.walk_to_list = self._walk(self.best)

    def outline(self) -> Array:
        return self.columns.outline() if self.columns.each.size else self.columns.constants[:0]

    def cheapest(self, prices: Prices, to_beat: float) -> Options | None:
        """The filling of least cost, or none if none beats this cost by more than rounding noise."""
        search = self.search
        self._ask(prices, to_beat if math.isinf(to_beat) else surely_below(to_beat), Caps(), 0.0)
        search.only_better = True
        # The best of a few types comes soon, and its cost narrows the real search.
        few_types = (1, 2, 3) if self.subsystem.k >= LARGE_K else (1,)
        for most_types in (*(few for few in few_types if few < self.most_types), self.most_types):
            search.most_types = most_types
            for _ in self._pauses():
                self.walk_to_best()
        return self._options(self.best, 1) if search.found else None

    def listing(self, prices: Prices, least: float, budget: float, caps: Caps, most: int) -> tuple[Options, float]:
        """Every filling within the caps that costs at most `budget` more than the `least` of all, and that budget.

        Where that would be over twice the `most`, the budget is cut.
        """
        if len(self.listed.costs) < 2 * most:
            self.listed = self._room_for(2 * most)
            self.walk_to_list = self._walk(self.listed)
        search, found = self.search, self.listed
        self._ask(prices, least + budget, caps, math.nextafter(budget, math.inf))
        search.only_better, search.most_types = False, self.most_types
        for _ in self._pauses():
            self.walk_to_list()
            if search.found == len(found.costs):
                too_dear = float(np.partition(found.costs, most)[most])
                kept = np.flatnonzero(found.costs < too_dear)
                for column in found:
                    column[: len(kept)] = column[kept]
                search.found, search.most_cost = len(kept), math.nextafter(too_dear, -math.inf)
                budget = search.most_cost - least
                if budget < 0:
                    break
        return self._options(found, search.found), budget

    def _ask(self, prices: Prices, most_cost: float, caps: Caps, margin: float) -> None:
        self.bands.amounts[:, 0] = self.columns.each @ prices.resources
        self.bands.constants[:, 0] = self.columns.constants @ prices.resources
        self.bands.caps[0] = caps.price
        search = self.search
        search.hazard_price, search.most_cost, search.most_hazard = prices.hazard, most_cost, caps.hazard
        search.margin, search.found = margin, 0
        self.workshop.work_left -= _WORK_OF_ASKING

    def _pauses(self) -> Iterator[None]:
        """Begin a walk, and yield whenever it is to go on."""
        search = self.search
        search.band = search.depth = -1
        search.finished = not self.order
        while not search.finished:
            if self.workshop.work_left < 0:
                raise TooManyTies(self.subsystem.name)
            search.steps_left = _WORK_AT_ONCE
            yield
            self.workshop.work_left -= _WORK_AT_ONCE - search.steps_left
            if not search.finished:
                self.workshop.deadline.check()

    def _walk(self, found: Found) -> Callable[[], None]:
        arguments = self.parts, self.bands, self.outlook, self.path, found, self.search
        with self.workshop.deadline.paused():
            return compiled(walk, *arguments, title="the catalog search")

    def _room_for(self, fillings: int) -> Found:
        return Found(np.empty((fillings, len(self.order)), np.int16), np.empty(fillings), np.empty(fillings))

    def _options(self, found: Found, count: int) -> Options:
        columns = self.columns.of(found.counts[:count])
        columns[:, HAZARD] = found.hazards[:count]
        return Options(found.counts[:count].copy(), columns)

    def in_full(self, counts: Array) -> Array:
        """With the units that are kept, and a count for each of the subsystem's parts, in its own order."""
        full = np.tile(np.array(self.subsystem.kept, np.int16), (len(counts), 1))
        full[:, self.order] += counts
        return full


def _bands(subsystem: Subsystem, columns: SizedColumns, peak_caps: Array) -> Bands:
    """The rows are the price, which is yet to be set; each capped peak; and with a demand, the number of parts."""
    peaks = np.flatnonzero(np.isfinite(peak_caps))
    rows = 1 + len(peaks) + (subsystem.demand is not None)
    constants, caps = np.zeros((len(columns.most), rows)), np.zeros(rows)
    amounts = np.zeros((len(columns.most), rows, columns.each.shape[1]))
    for row, peak in enumerate(peaks.tolist(), 1):
        constants[:, row], amounts[:, row] = columns.constants[:, peak], columns.each[:, :, peak]
        terms = np.abs(constants[:, row]).max(initial=0.0) + abs(peak_caps[peak])
        if (amounts[:, row] < 0).any():
            terms += subsystem.n_max * np.abs(amounts[:, row]).max()
        caps[row] = peak_caps[peak] + ROUNDING / 4 * terms
    if subsystem.demand is not None:
        constants[:, -1], amounts[:, -1] = -columns.most, 1.0
    return Bands(columns.fewest.astype(np.int64), columns.most.astype(np.int64), constants, amounts, caps)


def _parts(subsystem: Subsystem, order: list[int], strengths: Array, copies: Array | None, may_stand_in: bool) -> Parts:
    parts = [subsystem.components[index] for index in order]
    stock = np.array(subsystem.stock, np.int64)[order]
    return Parts(
        works=np.array([part.reliability for part in parts], float),
        fails=np.array([part.unreliability for part in parts], float),
        copies=np.zeros((0, 0, 0)) if copies is None else copies[order],
        next_level=np.array(_ladders(subsystem), np.int64)[order],
        strengths=strengths[order],
        log_works=-hazards_of(-np.expm1(-strengths[order]), np.exp(-strengths[order])),
        capacities=np.array([part.capacity or 0.0 for part in parts], float),
        demand=float(subsystem.demand or 0.0),
        kept=sum(subsystem.kept),
        stock=stock - np.array(subsystem.kept)[order],
        stands_in=(stock == subsystem.n_max) & (may_stand_in and copies is None and subsystem.demand is None),
        log_factorials=np.array([math.lgamma(count + 1) for count in range(subsystem.n_max + 1)]),
    )


def _outlook(name: str, parts: Parts, bands: Bands, workshop: Workshop) -> Outlook:
    rows, places, levels = len(bands.caps), len(parts.works), parts.next_level.shape[1]
    shape = [0] * 4
    cells = np.zeros(rows, np.int64)
    if parts.demand:
        # Beside a table for each place, there is one for no parts, and one as scratch.
        shape = [rows, places + 2, min(_MOST_CELLS, _TABLE_ENTRIES // (rows * (places + 2) * levels)), levels]
        if shape[2] < _FEWEST_CELLS:
            raise TooManyTies(name)
        cells[:] = shape[2]
        cells[-1] = min(shape[2], bands.most.max(initial=1) + 1)  # this row counts the parts
    return Outlook(
        parts=np.zeros(places, np.int64),
        below=np.zeros((2, rows, places), np.int64),
        tails=np.zeros((2, len(parts.log_factorials))),
        failures=workshop.scratch[: math.prod(shape)].reshape(shape) if parts.demand else np.zeros(shape),
        cells=cells,
        cell_widths=np.zeros(rows),
        rebates=np.zeros(rows),
        least_rates=np.zeros((rows, places)),
    )


def _path(subsystem: Subsystem, parts: Parts, bands: Bands) -> Path:
    """It begins with the units that are kept, which fail independently."""
    depths = subsystem.n_max + 2
    path = Path(
        places=np.zeros(depths, np.int64),
        copies=np.zeros(depths, np.int64),
        sizes=np.zeros(depths, np.int64),
        totals=np.zeros((depths, len(bands.caps))),
        chances=np.zeros((depths, parts.next_level.shape[1])),
        full_levels=np.zeros(depths, np.int64),
        capacities=np.zeros(depths),
        least_hazards=np.zeros(depths),
    )
    chances = path.chances[0]
    chances[0] = 1.0
    for index in places_of(subsystem.kept):
        part, next_level = subsystem.components[index], _ladders(subsystem)[index]
        raised = np.bincount(next_level, chances * part.reliability, len(chances))
        chances[:] = chances * part.unreliability + raised
        path.full_levels[0] = next_level[path.full_levels[0]]
        path.capacities[0] += part.capacity or 0.0
    return path


def _ladders(subsystem: Subsystem) -> list[list[int]]:
    return subsystem.law.next_level or next_levels(subsystem)
