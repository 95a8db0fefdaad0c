"""Each part's reliability or lifetime, from whichever columns give it, in the problem's one unit of time."""

import itertools
import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

from redga.files.catalog.amounts import fraction_unit, read_fraction
from redga.files.catalog.columns import Column
from redga.files.catalog.table import CatalogTable, Value
from redga.files.catalog.timed_cells import quoted_time, read_time
from redga.files.doubts import LIFE_KEYS
from redga.files.findings import and_more, hint
from redga.files.problem.law_keys import MTTR
from redga.files.quantities.times import TIMED_KEYS, Measured, TimeUse, choose_clock
from redga.files.quantities.units import HOUR, PERCENT, Unit
from redga.files.sheets.cells import Fault, Row
from redga.files.vocabulary import Certainty
from redga.model.arithmetic import hazard_of
from redga.model.errors import InputError
from redga.model.lifetimes import Erlang, Weibull
from redga.model.measure import WITH_REPAIR, WITHOUT_REPAIR

_CHANCES = (*WITHOUT_REPAIR, *WITH_REPAIR)
_SHAPE_OF = {"weibull_scale": "weibull_shape", "erlang_rate": "erlang_shape"}
# Two columns agree within this share, and as much more as each may have been rounded, up to the second.
_AGREEMENT = 0.01
_MOST_ROUNDING = 0.1
_LEAST_SHAPE, _MOST_SHAPE = 0.05, 100


@dataclass(frozen=True)
class _Life:
    """One way in which a row gives its part's reliability."""

    column: Column
    figure: Measured  # a chance has no unit
    shape: Decimal | None
    rounding: float  # relative to the figure, or for a reliability to its complement


class Lives:
    def __init__(self, table: CatalogTable, parts: Sequence[Row], repaired: bool) -> None:
        self.table, self.repaired = table, repaired
        columns = [column for column in table.columns_for(*LIFE_KEYS) if not column.key.endswith("_shape")]
        can_use_times = repaired or table.section.mission_time is not None
        self.columns = sorted(columns, key=lambda column: _preference(column, can_use_times)) or table.columns_for(
            *LIFE_KEYS
        )
        self._require_percentages(parts)
        self.lives = {row.number: self._lives_of(row) for row in parts}
        self._require_used_shapes(parts)
        self.repairs = {row.number: time for row in parts if (time := self._repair_time(row))}
        mission = None if repaired else table.section.mission_time
        self.clock = choose_clock(mission, list(self._uses(parts)), table.findings)
        self._warn_of_quoted_times()
        self._require_agreement(parts)

    def values(self, row: Row) -> dict[str, Value]:
        """By key, as a problem file would give them."""
        table, life = self.table, self.lives[row.number][0]
        key, value, place = life.column.key, self.clock.converted(life.figure), table.place(row, life.column)
        if key == "mtbf" and life.shape is not None:
            key, value = "weibull_scale", Decimal(_scale_for_mean(float(value), life.shape))
        if key in WITHOUT_REPAIR and (quoted := self._quoted_for(row)):
            key, value = "failure_rate", Decimal(_hazard_of_chance(life)) / self.clock.converted(quoted)
        if (duty := table.column("duty_cycle")) and not table.is_blank(row, duty):
            with table.at(row, duty):
                key, value = _at_duty(key, value, read_fraction(table, row, duty))
        values = {key: Value(value, place)}
        if life.shape is not None and key in _SHAPE_OF:
            values[_SHAPE_OF[key]] = Value(life.shape, table.place(row, table.column(_SHAPE_OF[key])))
        if row.number in self.repairs:
            values[MTTR] = Value(self.clock.converted(self.repairs[row.number]), table.place(row, table.column(MTTR)))
        for other in self.lives[row.number][1:]:
            is_complement = {key, other.column.key} == set(WITHOUT_REPAIR)
            if is_complement and value + other.figure.value == 1:  # each keeps its own digits
                values[other.column.key] = Value(other.figure.value, table.place(row, other.column))
        return values

    def _quoted_for(self, row: Row) -> Measured | None:
        """The time for which the row's reliability holds, where that is not the mission."""
        column = self.table.column("reliability_at")
        if column is None or self.table.is_blank(row, column):
            return self.table.section.reliability_at
        time = read_time(self.table, row, column)
        if time.value <= 0:
            raise InputError(f"{self.table.place(row, column)}: must be greater than 0, not {time.value}")
        return time

    def _lives_of(self, row: Row) -> list[_Life]:
        """The first is used. A column that only has another name for a key need not be sound where it is not needed."""
        lives: list[_Life] = []
        for column in self.columns:
            try:
                if not self.table.is_blank(row, column):
                    lives.append(self._life(row, column))
            except InputError as error:
                if column.is_stated or not lives:
                    raise
                self._warn_of_spare_column(row, column, error)
        if not lives:
            filled = [column for column in self.columns if self.table.text(row, column)]
            self.table.number(row, (filled or self.columns)[0])  # raises, with the reason
        if self.repaired and lives[0].column.key not in WITH_REPAIR and not self._has_repair_time(row):
            lives.sort(key=lambda life: life.column.key not in WITH_REPAIR)
        return lives

    def _warn_of_spare_column(self, row: Row, column: Column, error: InputError) -> None:
        if self.table.written(row, column) or isinstance(row.cell(column.position), Fault):
            settle = f"confirm it with {hint('ignore_columns', [column.header])}"
            cause = f"cannot be checked against {self.columns[0].header!r} ({str(error).split(': ', 1)[-1]})"
            if not any(column.header in warning for warning in self.table.findings.warnings):
                self.table.findings.warn(self.table.place(row, column), f"{cause}, so it is not used; {settle}")

    def _life(self, row: Row, column: Column) -> _Life:
        table = self.table
        if column.key.endswith("_shape"):
            raise InputError(f"{table.place(row, column)}: a shape needs a weibull_scale or an erlang_rate column")
        is_chance = column.key in _CHANCES
        figure = Measured(read_fraction(table, row, column)) if is_chance else read_time(table, row, column)
        shape = None
        if column.key in _SHAPE_OF:
            if (shapes := table.column(_SHAPE_OF[column.key])) is None:
                raise InputError(f"{table.place(row, column)}: needs a {_SHAPE_OF[column.key]} column beside it")
            shape = table.number(row, shapes)[0]
        elif column.key == "mtbf" and not table.column("weibull_scale"):
            shape = self._shape_for_mean(row)
        written = table.number(row, column)[0]
        rounding = 0.5 * 10.0 ** min(int(written.as_tuple().exponent), 300) / float(written) if float(written) else 0.0
        if column.key in ("reliability", "availability") and figure.value < 1:
            rounding *= float(figure.value / (1 - figure.value))
        return _Life(column, figure, shape, abs(rounding))

    def _shape_for_mean(self, row: Row) -> Decimal | None:
        """Without a column of scales, a Weibull shape goes with the mean life."""
        shapes = self.table.column("weibull_shape")
        if shapes is None or self.table.is_blank(row, shapes):
            return None
        shape = self.table.number(row, shapes)[0]
        if not _LEAST_SHAPE <= shape <= _MOST_SHAPE:
            raise InputError(
                f"{self.table.place(row, shapes)}: must be from {_LEAST_SHAPE} to {_MOST_SHAPE}, not {shape}"
            )
        return None if shape == 1 else shape

    def _require_used_shapes(self, parts: Sequence[Row]) -> None:
        """A shape of 1 is a constant failure rate, and changes nothing."""
        table = self.table
        shapeless = [row for row in parts if all(life.shape is None for life in self.lives[row.number])]
        for scale, shape in _SHAPE_OF.items():
            for column, row in itertools.product(table.columns_for(shape), shapeless):
                if (written := table.written(row, column)) and 1 not in written.readings.values():
                    settle = f"give it, or leave the column out with {hint('ignore_columns', [column.header])}"
                    raise InputError(f"{table.place(row, column)}: a shape needs its {scale}; {settle}")

    def _has_repair_time(self, row: Row) -> bool:
        column = self.table.column(MTTR)
        return column is not None and not self.table.is_blank(row, column)

    def _repair_time(self, row: Row) -> Measured | None:
        column = self.table.column(MTTR)
        if not self.repaired or self.lives[row.number][0].column.key in WITH_REPAIR:
            return None
        if column is None:
            cause = "no column gives the mttr, which availability needs; name it under 'columns:'"
            raise InputError(f"{self.table.header_place}: {cause}")
        return read_time(self.table, row, column)

    def _uses(self, parts: Sequence[Row]) -> Iterator[TimeUse]:
        table, seen = self.table, set[tuple[Column, Unit]]()
        repair, quotes = table.column(MTTR), table.column("reliability_at")
        for row in parts:
            life = self.lives[row.number][0]
            times = [(life.column, life.figure)] if life.column.key in TIMED_KEYS else []
            times += [(repair, self.repairs[row.number])] if repair and row.number in self.repairs else []
            times += [(quotes, quoted)] if quotes and (quoted := self._quoted_for(row)) else []
            for column, time in times:
                if (column, time.unit) not in seen:
                    seen.add((column, time.unit))
                    is_own = time.unit.text != column.unit_read or column.unit_column
                    place = table.place(row, column.unit_column or column) if is_own else table.place(column=column)
                    yield TimeUse(place, column.key, time)
        if table.section.reliability_at:
            yield TimeUse(table.source, "reliability_at", table.section.reliability_at)

    def _require_percentages(self, parts: Sequence[Row]) -> None:
        table = self.table
        for column in table.columns_for("reliability", "availability"):
            bare = [written for row in parts if (written := table.written(row, column)) and written.unit is None]
            is_settled = column.key in (*(table.section.factors or {}), *table.units)
            is_used = column is self.columns[0] or column.is_stated
            are_fractions = bool(bare) and all(min(written.readings.values()) <= 1 for written in bare)
            if is_used and fraction_unit(column) == PERCENT and are_fractions and not is_settled:
                cause = "the header says %, but no value is above 1"
                settle = f"set {hint('factors', {column.key: '1'})} if they are fractions, or 0.01 if percentages"
                raise InputError(f"{table.place(parts[0], column)}: {cause}; {settle}")

    def _warn_of_quoted_times(self) -> None:
        table, mission = self.table, self.table.section.mission_time
        used = dict.fromkeys(lives[0].column for lives in self.lives.values())
        chances = [column for column in used if column.key in WITHOUT_REPAIR]
        if table.section.reliability_at and not chances:
            table.findings.warn(table.source, "'reliability_at:' has no effect, since no part gives a reliability")
        for column in chances:
            if (
                re.search(r"(?<!\d)10\D?\d|00\b|\de|illion|thousand", column.heading.unknown)
                and column.key not in table.units
            ):
                cause = f"{column.heading.unknown!r} is not understood, so the values are taken as they stand"
                if column.key not in (table.section.factors or {}):
                    table.findings.warn(table.place(column=column), f"{cause}; give their factor under 'factors:'")
            quoted = quoted_time(column)
            is_converted = table.section.reliability_at or table.column("reliability_at")
            if quoted and mission and not is_converted and not self.clock.is_mission(quoted):
                cause = f"is quoted for {quoted}, but is taken for the whole mission of {mission}"
                settle = f"to convert it at a constant failure rate, write {hint('reliability_at', str(quoted))}"
                table.findings.warn(table.place(column=column), f"{cause}; {settle}")

    def _require_agreement(self, parts: Sequence[Row]) -> None:
        """A disagreement is an error unless one column has the better claim."""
        conflicts: dict[tuple[Column, Column], list[Row]] = {}
        for row in parts:
            used, *others = self.lives[row.number]
            for other in others:
                if not self._agree(row, used, other):
                    conflicts.setdefault((used.column, other.column), []).append(row)
        for (first, second), rows in conflicts.items():
            place = self.table.place(rows[0]) + and_more(rows, "row")
            values = [f"{column.header!r} ({self.table.text(rows[0], column)})" for column in (first, second)]
            settle = f"mend it, or leave one out, as in {hint('ignore_columns', [second.header])}"
            if first.certainty == second.certainty:
                raise InputError(f"{place}: {values[0]} and {values[1]} disagree; {settle}")
            self.table.findings.warn(place, f"{values[0]} is used, but {values[1]} disagrees with it; {settle}")

    def _agree(self, row: Row, first: _Life, second: _Life) -> bool:
        """Figures that cannot be compared, for want of a mission time, do not contradict each other."""
        chances = [life for life in (first, second) if life.column.key in _CHANCES]
        quoted = next(filter(None, (quoted_time(life.column) for life in chances)), self._quoted_for(row))
        time = float(self.clock.converted(quoted)) if quoted else self.clock.mission_time
        if self.repaired:
            time = float(self.clock.converted(self.repairs[row.number])) if row.number in self.repairs else None
        if len(chances) != 1:
            time = time or 1.0
        if time is None or not all(self.clock.knows(life.figure.unit) for life in (first, second)):
            return True
        if len(chances) == 2 and quoted_time(first.column) != quoted_time(second.column):
            return True
        hazards = [self._hazard(life, time) for life in (first, second)]
        shares = [life.rounding if life in chances else min(life.rounding, _MOST_ROUNDING) for life in (first, second)]
        is_rounded_away = 0 in hazards and max(hazards) < max(life.rounding for life in (first, second))
        return is_rounded_away or math.isclose(*hazards, rel_tol=_AGREEMENT + min(sum(shares), 0.5))

    def _hazard(self, life: _Life, time: float) -> float:
        """With repair, `time` is the repair time, and the result is the ratio of time down to time up."""
        if life.column.key in _CHANCES:
            return math.expm1(min(_hazard_of_chance(life), 700)) if self.repaired else _hazard_of_chance(life)
        clock = self.clock if self.clock.unit.kind else replace(self.clock, unit=HOUR)
        figure = float(clock.converted(life.figure))
        if life.column.key == "failure_rate":
            return time * figure
        if figure <= 0 or (life.shape is not None and not 0 < life.shape <= _MOST_SHAPE):
            return math.inf
        if life.shape is None:
            return time / figure
        if life.column.key == "mtbf":
            return Weibull(_scale_for_mean(figure, life.shape), float(life.shape)).hazard(time)
        is_weibull = life.column.key == "weibull_scale"
        return (Weibull(figure, float(life.shape)) if is_weibull else Erlang(figure, int(life.shape))).hazard(time)


def _preference(column: Column, can_use_times: bool) -> tuple[int, bool, bool, bool]:
    """The surest name first; then a lifetime, from which the rest is mostly worked out; then a plain one, in hours."""
    in_hours = any(unit.base == HOUR.base for unit in column.heading.units)
    certainty = (
        Certainty.LIKELY if column.key in WITH_REPAIR and column.certainty != Certainty.MAPPED else column.certainty
    )
    return -certainty, (column.key in _CHANCES) == can_use_times, column.key not in _SHAPE_OF, not in_hours


def _scale_for_mean(mean: float, shape: Decimal) -> float:
    return mean / math.gamma(1 + 1 / float(shape))


def _hazard_of_chance(life: _Life) -> float:
    chance = min(max(life.figure.value, Decimal(0)), Decimal(1))
    works, fails = (1 - chance, chance) if life.column.key.startswith("un") else (chance, 1 - chance)
    return hazard_of(float(works), float(fails))


def _at_duty(key: str, value: Decimal, duty: Decimal) -> tuple[str, Decimal]:
    """A part that runs for a share of the time ages that much more slowly, and not at all while it is off."""
    if key not in TIMED_KEYS:
        raise InputError(f"a duty cycle needs a failure rate or a lifetime, not a {key}")
    if not 0 <= duty <= 1:
        raise InputError(f"must be between 0 and 1, not {duty}")
    if not duty:
        return "failure_rate", duty
    return key, value * duty if key.endswith("_rate") else value / duty
