"""One subsystem of a block diagram: its name, what it needs, its units side by side, and its reliability."""

from collections.abc import Iterator
from itertools import accumulate
from textwrap import wrap
from typing import NamedTuple

from redga.analysis.design.review import Review
from redga.model.chances import spares_of
from redga.model.evaluation import Evaluation
from redga.model.filling import Tuned
from redga.model.problem import Problem
from redga.model.subsystem import Subsystem
from redga.output.design.diagram.sketch import Box, Sketch, width_of
from redga.output.design.diagram.wiring import LEAD
from redga.output.design.tables import needs_text
from redga.output.design.wording import part_names, percent_text
from redga.output.formats.figures import GREY, INK, VERMILION
from redga.output.formats.table import printable
from redga.output.reading.units import repair_text

# In inches: the height of a box with one line, and of a line.
PART, LINE = 0.2, 0.15
_GAP = 0.06
# A box that stands for several units has another this far behind it.
_PILE = 0.03
_CHARACTERS_IN_LINE = 22
# A larger system shows each kind of part once, with its count.
_MOST_STACKED_SUBSYSTEMS = 30
_FILLS = ("#d5e8f6", "#fde8c4", "#d2efe3", "#f3dcea", "#f7f3c2")
_INSTALLED_FILL = "#eceff2"


class _Unit(NamedTuple):
    """One box, which may stand for several like units."""

    lines: list[str]
    fill: str
    is_dashed: bool  # as what is not running
    is_several: bool = False

    @property
    def height(self) -> float:
        return PART + LINE * (len(self.lines) - 1)


def critical_subsystem(review: Review) -> int | None:
    index = review.importance.most_critical
    return index if review.importance.shares[index] > 0 and len(review.design.counts) > 1 else None


def lines_of_name(name: str, most: int = 3) -> list[str]:
    """A name that is too long loses its middle, since like names tend to differ at the end."""
    name = printable(name)
    lines = wrap(name, _CHARACTERS_IN_LINE) or [""]
    if len(lines) <= most:
        return lines
    half = _CHARACTERS_IN_LINE // 2
    return [*lines[: most - 1], f"{' '.join(lines[most - 1 :])[:half]}\u2026{name[-half:]}"]


def subsystem_sketch(design: Evaluation, index: int, is_critical: bool, tallest_stack: int) -> Sketch:
    """More units than `tallest_stack` are drawn as one box for each kind."""
    problem, counts, value = design.problem, design.counts[index], design.subsystems[index]
    subsystem = problem.subsystems[index]
    one_by_one = sum(counts) <= tallest_stack and len(problem.subsystems) <= _MOST_STACKED_SUBSYSTEMS
    units = list(_units(problem, subsystem, counts, one_by_one))
    title = lines_of_name(subsystem.name)
    above = list(_rules(problem, subsystem, counts)) if units else []
    below = [percent_text(value.reliability, value.unreliability)] * bool(units) + ["most critical"] * is_critical
    units = units or [_Unit(["not built" if subsystem.optional else "empty"], "white", True)]

    inner = max(width_of(line) for unit in units for line in unit.lines) + 1.5 * LEAD
    widest_text = max([*(width_of(line, is_bold=True) for line in title), *map(width_of, [*above, *below])])
    width = max(inner + 2.5 * LEAD, widest_text + 1.5 * LEAD)
    top = LINE * (len(title) + len(above)) + 0.1
    tops = list(accumulate((unit.height + _GAP for unit in units), initial=top))
    levels = [start + unit.height / 2 for start, unit in zip(tops, units, strict=False)]
    wire = (levels[0] + levels[-1]) / 2
    sketch = Sketch(width, tops[-1] + LINE * len(below) + 0.06, wire, wire)
    colour = VERMILION if is_critical else INK
    _write(sketch, title, 0.04, weight="bold", color=colour)
    _write(sketch, above, 0.04 + LINE * len(title), color=GREY)
    _write(sketch, below, tops[-1], color=VERMILION if is_critical else GREY)

    left, right = (width - inner - LEAD) / 2, (width + inner + LEAD) / 2
    for rail, end in ((left, 0.0), (right, width)):
        sketch.wire((end, wire), (rail, wire))
        sketch.wire((rail, levels[0]), (rail, levels[-1]))
    for start, level, unit in zip(tops, levels, units, strict=False):
        sketch.wire((left, level), (right, level))
        for shift in (_PILE, 0.0)[not unit.is_several :]:
            corner = (width - inner) / 2 + shift, start + shift
            sketch.boxes.append(Box(*corner, inner, unit.height, unit.fill, colour, unit.is_dashed))
        _write(sketch, unit.lines, start + (PART - LINE) / 2)
    return sketch


def _write(sketch: Sketch, lines: list[str], top: float, **style: str) -> None:
    for row, line in enumerate(lines):
        sketch.text(sketch.width / 2, top + LINE * (row + 0.5), line, **style)


def _rules(problem: Problem, subsystem: Subsystem, counts: tuple[int, ...]) -> Iterator[str]:
    yield f"needs {needs_text(problem, subsystem, counts)}"
    if subsystem.common_cause:
        yield f"common cause {subsystem.common_cause:g}"
    if subsystem.crews:
        yield f"{subsystem.crews} crew{'s' * (subsystem.crews > 1)}"
    if subsystem.proof_test:
        yield f"test interval {repair_text(problem, subsystem.proof_test.interval, 'test_interval')}"


def _units(problem: Problem, subsystem: Subsystem, counts: tuple[int, ...], one_by_one: bool) -> Iterator[_Unit]:
    """In an upgrade the installed units are grey, and are taken to be the ones that run."""
    names, waiting = part_names(subsystem), subsystem.waiting(counts, spares_of(subsystem, counts))
    used = [place for place, count in enumerate(counts) if count]
    for kind, place in enumerate(used):
        part, count = subsystem.components[place], counts[place]
        name = names[part.name]
        if part.tuning and isinstance(counts, Tuned):
            name += f" at {percent_text(counts.reliabilities[place], 1 - counts.reliabilities[place])}"
        states = [(unit >= part.installed, unit >= count - waiting[place]) for unit in range(count)]
        for is_new, waits in dict.fromkeys(states):
            copies = states.count((is_new, waits))
            marks = ["new"] * bool(is_new and problem.installed) + ["standby"] * waits
            label = f"{name} ({', '.join(marks)})" if marks else name
            lines = lines_of_name(label if one_by_one else f"{copies} x {label}")
            fill = _FILLS[kind % len(_FILLS)] if is_new else _INSTALLED_FILL
            yield from [_Unit(lines, fill, waits, copies > 1 and not one_by_one)] * (copies if one_by_one else 1)
