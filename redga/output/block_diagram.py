"""A design as a reliability block diagram. Lengths are in inches, measured down from the top left."""

import math
from collections.abc import Sequence
from textwrap import wrap
from typing import Any

from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure

from redga.model.evaluation import Evaluation
from redga.model.problem import Problem
from redga.output.design_tables import weakest_subsystem
from redga.output.figures import GREY, INK, VERMILION, shortened, styled
from redga.output.render import amount_text, reliability_text

_WIDTH, _MARGIN = 10.0, 0.35
_FONT, _CHARACTER = 8, 0.068
_PART, _PITCH, _LEAD = 0.22, 0.29, 0.2
_ABOVE, _BELOW = 0.55, 0.45
_LONGEST_NAME = 26
# A taller stack, or a larger system, shows each kind of part once, with its count.
_TALLEST_STACK = 10
_MOST_STACKED_SUBSYSTEMS = 30
_MOST_PATHS = 40
_FILLS = ("#d5e8f6", "#fde8c4", "#d2efe3", "#f3dcea", "#e7e9ec", "#f7f3c2")

Point = tuple[float, float]


class _Drawing:
    def __init__(self) -> None:
        self.wires: list[Sequence[Point]] = []
        self.boxes: list[list[Point]] = []
        self.fills: list[str] = []
        self.texts: list[tuple[float, float, str, dict[str, Any]]] = []

    def text(self, x: float, y: float, text: str, **style: Any) -> None:
        self.texts.append((x, y, text, {"ha": "center", "va": "center", "size": _FONT, "color": INK, **style}))

    def box(self, x: float, y: float, width: float, label: str, fill: str) -> None:
        left, right, top, bottom = x - width / 2, x + width / 2, y - _PART / 2, y + _PART / 2
        self.boxes.append([(left, top), (right, top), (right, bottom), (left, bottom)])
        self.fills.append(fill)
        self.text(x, y, shortened(label, int(width / _CHARACTER)))

    def figure(self, width: float, height: float) -> Figure:
        figure = Figure(figsize=(width, height))
        axes = figure.add_axes((0, 0, 1, 1), xlim=(0, width), ylim=(height, 0))
        axes.set_axis_off()
        axes.add_collection(LineCollection(self.wires, colors=GREY, linewidths=0.9, zorder=1))
        axes.add_collection(PolyCollection(self.boxes, facecolors=self.fills, edgecolors=INK, linewidths=0.7, zorder=2))
        for x, y, text, style in self.texts:
            figure.text(x / width, 1 - y / height, text, **style)
        return figure


@styled()
def block_diagram(problem: Problem, evaluation: Evaluation) -> Figure:
    drawing = _Drawing()
    stacks = [_stack(problem, evaluation, index) for index in range(len(problem.subsystems))]
    names = [*(label for stack in stacks for label, _ in stack), *(sub.name for sub in problem.subsystems)]
    cell = _CHARACTER * max(11, min(max(map(len, names)) + 2, _LONGEST_NAME)) + 2 * _LEAD
    across = math.ceil(len(stacks) / math.ceil(len(stacks) / int((_WIDTH - 2 * _MARGIN) / cell)))
    width = max(across * cell + 2 * _MARGIN, 6.0 if problem.is_series else _WIDTH)
    top = _heading(drawing, problem, evaluation, width)
    if not problem.is_series:
        top = _paths(drawing, problem, top, width)
    left, end_of_row = (width - across * cell) / 2, None
    for first in range(0, len(stacks), across):
        row = range(first, min(first + across, len(stacks)))
        height = _PITCH * max(1, *(len(stacks[index]) for index in row))
        wire = top + _ABOVE + height / 2
        for index in row:
            centre = (left + (index - first + 0.5) * cell, wire)
            _subsystem(drawing, stacks[index], centre, cell, joined=problem.is_series)
            _captions(drawing, problem, evaluation, index, (centre[0], top), cell, height)
        if problem.is_series and end_of_row:  # the wire returns to the left, like a line of text
            x, y = end_of_row
            drawing.wires.append(
                [(x, y), (x + 0.1, y), (x + 0.1, top), (left - 0.1, top), (left - 0.1, wire), (left, wire)]
            )
        end_of_row, top = (left + len(row) * cell, wire), top + _ABOVE + height + _BELOW
    return drawing.figure(width, top)


def _stack(problem: Problem, evaluation: Evaluation, index: int) -> list[tuple[str, str]]:
    """A label and a colour for each box."""
    counts, boxes = evaluation.counts[index], []
    used = [
        (part.name, count) for part, count in zip(problem.subsystems[index].components, counts, strict=True) if count
    ]
    one_by_one = sum(counts) <= _TALLEST_STACK and len(problem.subsystems) <= _MOST_STACKED_SUBSYSTEMS
    for kind, (name, count) in enumerate(used):
        label, fill = f"part {name}" if name.isdecimal() else name, _FILLS[kind % len(_FILLS)]
        boxes += [(label, fill)] * count if one_by_one else [(f"{count} x {label}", fill)]
    return boxes


def _heading(drawing: _Drawing, problem: Problem, evaluation: Evaluation, width: float) -> float:
    facts = [f"reliability {reliability_text(evaluation.reliability, evaluation.unreliability)}"]
    facts += [f"{name} {amount_text(total, 7)}" for name, total in evaluation.resources.items()]
    facts += [] if evaluation.feasible else ["INFEASIBLE"]
    lines = wrap(f"{problem.name}: {', '.join(facts)}", int((width - 2 * _MARGIN) / 0.09), max_lines=4)
    for number, line in enumerate(lines):
        drawing.text(_MARGIN, 0.25 + 0.2 * number, line, ha="left", size=10, weight="bold")
    return 0.25 + 0.2 * len(lines)


def _subsystem(drawing: _Drawing, stack: list[tuple[str, str]], centre: Point, cell: float, joined: bool) -> None:
    x, wire = centre
    rail, lead = cell / 2 - _LEAD + 0.08, cell / 2
    levels = [wire + _PITCH * (place - (len(stack) - 1) / 2) for place in range(len(stack))]
    for side in (-1, 1):
        drawing.wires += [[(x + side * lead, wire), (x + side * rail, wire)]] * joined
        drawing.wires.append([(x + side * rail, y) for y in (min(levels, default=wire), max(levels, default=wire))])
    for y, (label, fill) in zip(levels, stack, strict=True):
        drawing.wires.append([(x - rail, y), (x + rail, y)])
        drawing.box(x, y, cell - 2 * _LEAD, label, fill)


def _captions(
    drawing: _Drawing, problem: Problem, evaluation: Evaluation, index: int, top: Point, cell: float, height: float
) -> None:
    (x, y), subsystem, value = top, problem.subsystems[index], evaluation.subsystems[index]
    drawing.text(x, y + 0.22, shortened(subsystem.name, int(cell / 0.085)), weight="bold")
    drawing.text(x, y + 0.39, f"needs {subsystem.k} of {sum(evaluation.counts[index])}", color=GREY)
    reliability = reliability_text(value.reliability, value.unreliability)
    weakest = len(problem.subsystems) > 1 and index == weakest_subsystem(evaluation)
    caption = f"{reliability}\nweakest" if weakest else reliability
    drawing.text(x, y + _ABOVE + height + 0.04, caption, va="top", color=VERMILION if weakest else GREY)


def _paths(drawing: _Drawing, problem: Problem, top: float, width: float) -> float:
    """Any coherent structure is its paths in parallel, where a subsystem may appear on several."""
    paths = sorted(problem.paths or (), key=len)
    more = f" (the {_MOST_PATHS} shortest of {len(paths)} are shown)" if len(paths) > _MOST_PATHS else ""
    drawing.text(_MARGIN, top, f"The system works if every subsystem on one path works{more}:", ha="left", color=GREY)
    paths, left, right = paths[:_MOST_PATHS], _MARGIN + 0.2, width - _MARGIN - 0.2
    step = min((right - left) / len(paths[-1]), _CHARACTER * _LONGEST_NAME)
    levels = [top + 0.35 + _PITCH * number for number in range(len(paths))]
    for y, path in zip(levels, paths, strict=True):
        drawing.wires.append([(left, y), (right, y)])
        for place, index in enumerate(path):
            drawing.box(
                width / 2 + step * (place - (len(path) - 1) / 2), y, 0.8 * step, problem.subsystems[index].name, "white"
            )
    middle = (levels[0] + levels[-1]) / 2
    for rail, end in ((left, _MARGIN), (right, width - _MARGIN)):
        drawing.wires += [[(rail, levels[0]), (rail, levels[-1])], [(rail, middle), (end, middle)]]
    drawing.text(_MARGIN, levels[-1] + 0.45, "Inside each subsystem:", ha="left", color=GREY)
    return levels[-1] + 0.5
