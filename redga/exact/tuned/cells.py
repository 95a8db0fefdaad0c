"""A *cell* is a filling of one subsystem, with a box of its reliabilities.

Over a cell each of the ledger's columns lies between two planes, which are kept as their values at the corners.
Every point of the cell is a blend of its corners. So a bound that holds for all blends holds for all points.
"""

import itertools

import numpy as np

from redga.exact.budget import Deadline, TooLarge
from redga.exact.pareto import Array
from redga.exact.tuned.affine import Calculator
from redga.exact.tuned.fillings import Fillings
from redga.model.arithmetic import CERTAIN_FAILURE
from redga.model.ledger import HAZARD

# Stands for an open end, and leaves room for sums.
HUGE = 1e300
# Any more than this is as bad, and any less than its negative is no bound.
VAST = 1e100
_MAX_BYTES = 200_000_000
_CELLS_AT_ONCE = 8192
_HALVINGS = 3
_LONGEST_ODDS = 37.0
# Of a reliability's complement. More would make a design longer to read, and no better.
_DIGITS = 10


class TooManyCells(TooLarge):
    def __init__(self, dimensions: int) -> None:
        cause = "the ranges of reliability would have to be cut into too many pieces"
        super().__init__(f"{cause}, and 'mixing: false' would need far fewer" if dimensions > 1 else cause)


class Cells:
    """All that a search has made, by number. A cell's parts are worked out once, for all who ask.

    `planes` and `spans` have each column twice: first from below, and then negated from above.
    """

    def __init__(self, fillings: Fillings, deadline: Deadline) -> None:
        self.fillings = fillings
        self.deadline = deadline
        dimensions, self.columns = fillings.dimensions, fillings.problem.ledger.columns
        self.capacity = _MAX_BYTES // (16 * (self.columns * (2**dimensions + 1) + dimensions + 3))
        self.count = 0
        self._make_room(len(fillings.all))
        self.corners = np.array(list(itertools.product([-1.0, 1.0], repeat=dimensions)))
        # Memory is taken only as these are filled.
        self.filling = np.empty(self.capacity, np.intp)
        self.lows, self.highs = np.empty((2, self.capacity, dimensions))
        self.planes = np.empty((self.capacity, len(self.corners), 2 * self.columns))
        self.spans = np.empty((self.capacity, 2 * self.columns))
        self.is_doubtful = np.empty(self.capacity, bool)  # a formula may be undefined somewhere in it
        self.breadths = np.empty((self.capacity, dimensions))  # how much a cut across each side would gain
        self.first_part, self.parts = np.empty((2, self.capacity), np.intp)  # 0 is no part's number
        self._add(np.arange(len(fillings.all)), *fillings.ranges())

    def owners(self, cells: Array) -> Array:
        return np.asarray(self.fillings.owners[self.filling[cells]])

    def is_point(self, cells: Array) -> Array:
        return np.asarray((self.lows[cells] == self.highs[cells]).all(axis=1))

    def thickness(self, cells: Array) -> Array:
        """How far apart each column's planes are, at the middle."""
        middles = self.planes[cells, 0] / 2 + self.planes[cells, -1] / 2
        return np.asarray(np.maximum(-middles[:, : self.columns] - middles[:, self.columns :], 0.0))

    def corner_points(self, cells: Array, corners: Array) -> Array:
        return np.asarray(np.where(self.corners[corners] < 0, self.lows[cells], self.highs[cells]))

    def refined(self, cells: Array, chosen: Array) -> Array:
        """These cells in order, with each that is chosen replaced by its parts. A point cannot be chosen."""
        if len(new := cells[chosen & (self.first_part[cells] == 0)]):
            self._split(new)
        sizes = np.where(chosen, self.parts[cells], 1)
        firsts = np.where(chosen, self.first_part[cells], cells)
        return np.asarray(np.repeat(firsts - (sizes.cumsum() - sizes), sizes) + np.arange(sizes.sum()))

    def _split(self, cells: Array) -> None:
        parents, lows, highs, breadths = (
            np.arange(len(cells)),
            self.lows[cells],
            self.highs[cells],
            self.breadths[cells],
        )
        for _ in range(_HALVINGS):
            sides = np.where(lows < highs, breadths, -1.0).argmax(axis=1)
            breadths[np.arange(len(sides)), sides] /= 2
            rows, lows, highs = _halved(lows, highs, sides)
            parents, breadths = parents[rows], breadths[rows]
        first = self.count
        is_defined = self._add(self.filling[cells[parents]], lows, highs)
        self.parts[cells] = parts = np.bincount(parents[is_defined], minlength=len(cells))
        self.first_part[cells] = first + parts.cumsum() - parts

    def _make_room(self, cells: int) -> None:
        if self.count + cells > self.capacity:
            raise TooManyCells(self.fillings.dimensions)

    def _add(self, numbers: Array, lows: Array, highs: Array) -> Array:
        """Returns which of them are kept, since they are not undefined throughout."""
        self._make_room(len(numbers))
        cells = self.count + np.arange(len(numbers))
        self.filling[cells], self.lows[cells], self.highs[cells] = numbers, lows, highs
        self.first_part[cells] = 0
        batches = np.where(self.is_point(cells), -1, self.fillings.batch_of[numbers])
        is_defined = np.zeros(len(cells), bool)
        for batch in np.unique(batches).tolist():
            members = np.flatnonzero(batches == batch)
            for rows in np.split(members, range(_CELLS_AT_ONCE, len(members), _CELLS_AT_ONCE)):
                self.deadline.check()
                with np.errstate(all="ignore"):
                    is_defined[rows] = self._enclose(cells[rows]) if batch >= 0 else self._evaluate(cells[rows])
        kept = cells[is_defined]
        if len(kept) < len(cells):
            for array in (
                self.filling,
                self.lows,
                self.highs,
                self.planes,
                self.spans,
                self.is_doubtful,
                self.breadths,
            ):
                array[cells[: len(kept)]] = array[kept]
        self.count += len(kept)
        return is_defined

    def _evaluate(self, points: Array) -> Array:
        columns = self.fillings.columns_at(self.filling[points], self.lows[points])
        self.spans[points] = np.hstack([columns, -columns]).clip(-HUGE, HUGE)
        self.planes[points] = self.spans[points, None]
        self.is_doubtful[points] = False
        return np.asarray(np.isfinite(columns).all(axis=1))

    def _enclose(self, cells: Array) -> Array:
        calculator = Calculator(len(cells), self.fillings.dimensions)
        bands = self.fillings.bands(calculator, self.filling[cells], self.lows[cells], self.highs[cells])
        middle, slopes, error, low, high = map(np.array, zip(*bands, strict=True))
        high[HAZARD] = np.minimum(high[HAZARD], CERTAIN_FAILURE)
        low[HAZARD] = np.minimum(low[HAZARD], CERTAIN_FAILURE)
        spans = np.vstack([low, -high]).clip(-HUGE, HUGE)
        at_corners = middle[:, None] + self.corners @ slopes
        planes = np.vstack([at_corners - error[:, None], -at_corners - error[:, None]])
        # A plane gives way to the span if it is further out on the whole, or far out at a corner, or may overflow.
        reach = np.tile(high - low, (2, 1))
        is_flat = (planes.mean(axis=1) <= spans) | (planes.min(axis=1) < spans - np.abs(spans) - 1e-9 * reach)
        self.planes[cells] = np.where((is_flat | (reach > HUGE))[:, None], spans[:, None], planes).T
        self.spans[cells] = spans.T
        self.is_doubtful[cells] = calculator.doubtful
        self.breadths[cells] = 1.0
        if self.fillings.dimensions > 1:
            widths = log_odds(self.highs[cells]) - log_odds(self.lows[cells]) + (self.highs[cells] - self.lows[cells])
            self.breadths[cells] = _breadths(slopes, error, np.maximum(-low, high), widths.T, calculator.edges).T
        return ~calculator.undefined


def log_odds(reliabilities: Array) -> Array:
    with np.errstate(divide="ignore"):
        return np.asarray(np.log(reliabilities / (1 - reliabilities)).clip(-_LONGEST_ODDS, _LONGEST_ODDS))


def shortened(reliabilities: Array) -> Array:
    nearest_ends = np.minimum(reliabilities, 1 - reliabilities).clip(1e-12, None)
    scales = 10.0 ** (_DIGITS - 1 - np.floor(np.log10(nearest_ends)))
    return np.asarray(np.rint(reliabilities * scales) / scales)


def _breadths(slopes: Array, errors: Array, sizes: Array, widths: Array, edges: Array) -> Array:
    """By dimension: how much the columns vary along it, relatively. What the slopes miss is shared out by width.

    Across the edge of a formula's domain, the error falls only as the width, and not as its square.
    """
    sizes = np.where(sizes > 0, sizes, 1.0)
    unexplained = np.fmin(errors / sizes, 1.0).max(axis=0)
    breadths = (np.abs(slopes) / sizes[:, None]).max(axis=0) + unexplained * widths / widths.max(axis=0)
    return np.asarray(np.where(edges, np.maximum(breadths, np.sqrt(breadths)), breadths))


def _halved(lows: Array, highs: Array, sides: Array) -> tuple[Array, Array, Array]:
    """Each box is cut across that side, midway in log odds. Returns the box that each part is from, and its corners."""
    rows = np.arange(len(lows))
    low, high = lows[rows, sides], highs[rows, sides]
    cut = shortened(1 / (1 + np.exp(-(log_odds(low) + log_odds(high)) / 2)))
    cut = np.where((low < cut) & (cut < high), cut, (low + high) / 2)
    is_inside = (low < cut) & (cut < high)  # if not, there is no number between the ends
    lows, highs = lows.repeat(2, axis=0), highs.repeat(2, axis=0)
    highs[2 * rows, sides] = np.where(is_inside, cut, low)
    lows[2 * rows + 1, sides] = np.where(is_inside, cut, high)
    is_new = np.ones(len(lows), bool)
    is_new[1::2] = low < high
    return rows.repeat(2)[is_new], lows[is_new], highs[is_new]
