"""A design as a reliability block diagram."""

from collections.abc import Sequence
from textwrap import wrap

from matplotlib.figure import Figure

from redga.analysis.review import Review
from redga.model.blocks import Block, Group, Paths, subsystems_in
from redga.model.chances import spares_of
from redga.model.decomposition import decomposed, series_members
from redga.output.design.diagram.sketch import CHARACTER, Box, Sketch
from redga.output.design.diagram.wiring import LEAD, bridge, folded, in_rows, side_by_side, voter_width
from redga.output.design.tables import needs_text
from redga.output.formats.figures import GREY, INK, VERMILION, shortened, styled
from redga.output.formats.render import amount_text, listed, reliability_text
from redga.output.formats.terminal import display_width
from redga.output.reading.tables import with_unit

# In inches. A page of A4 holds the second width and the height with little shrinking.
_WIDTH, _PAGE_WIDTH, _PAGE_HEIGHT = 10.0, 8.0, 10.0
_MARGIN = 0.25
_PART, _PITCH, _LINE = 0.2, 0.26, 0.15
_BOLD_CHARACTER = 0.08
_LONGEST_NAME = 28
# A taller stack, or a larger system, shows each kind of part once, with its count.
_TALLEST_STACK = 8
_MOST_STACKED_SUBSYSTEMS = 30
_MOST_PATHS = 24
_FILLS = ("#d5e8f6", "#fde8c4", "#d2efe3", "#f3dcea", "#e7e9ec", "#f7f3c2")


@styled()
def block_diagram(review: Review) -> Figure:
    body = folded(_Painter(review).rows(_WIDTH))
    sketch = Sketch(width=max(body.width + 2 * _MARGIN, 6.0))
    for line in _heading(review, sketch.width - 2 * _MARGIN):
        sketch.height += 0.2
        sketch.text(_MARGIN, sketch.height + 0.05, line, ha="left", size=10, weight="bold")
    sketch.place(body, (sketch.width - body.width) / 2, sketch.height + _MARGIN)
    sketch.height += body.height + 1.5 * _MARGIN
    return sketch.figure()


@styled()
def diagram_pages(review: Review) -> list[Figure]:
    """The same without its heading, cut between rows so that each piece fits a printed page."""
    pages: list[list[Sketch]] = [[]]
    for row in _Painter(review).rows(_PAGE_WIDTH):
        if pages[-1] and sum(other.height + 0.2 for other in [*pages[-1], row]) > _PAGE_HEIGHT:
            pages.append([])
        pages[-1].append(row)
    figures = []
    for body in map(folded, pages):
        sketch = Sketch(max(body.width + _MARGIN, _PAGE_WIDTH), body.height + _MARGIN)
        sketch.place(body, (sketch.width - body.width) / 2, _MARGIN / 2)
        figures.append(sketch.figure())
    return figures


def _heading(review: Review, width: float) -> list[str]:
    problem, design = review.problem, review.design
    facts = [f"{problem.measure.works} {reliability_text(design.reliability, design.unreliability)}"]
    facts += [f"{with_unit(problem, name)} {amount_text(total, 7)}" for name, total in design.resources.items()]
    facts += [] if design.feasible else ["INFEASIBLE"]
    return wrap(f"{problem.name}: {', '.join(facts)}", int(width / 0.095), max_lines=4)


class _Painter:
    """`room` is the width that a sketch should keep to."""

    def __init__(self, review: Review) -> None:
        self.review = review
        self.problem = review.problem

    def rows(self, width: float) -> list[Sketch]:
        return self._rows(series_members(decomposed(self.problem.blocks)), width - 2 * _MARGIN)

    def _rows(self, members: Sequence[Block], room: float) -> list[Sketch]:
        return in_rows([self._block(member, room - 2 * LEAD) for member in members], room)

    def _block(self, block: Block, room: float) -> Sketch:
        if isinstance(block, int):
            return self._subsystem(block)
        if block.is_series:
            return folded(self._rows(block.members, room))
        if block.paths is None:
            vote = "" if block.is_parallel else f"{block.k}/{len(block.members)}"
            room -= 2 * LEAD + voter_width(vote)
            return side_by_side([self._block(member, room) for member in block.members], vote)
        if order := _bridge_order(block.paths, len(block.members)):
            members = [self._block(block.members[place], (room - 2 * LEAD) / 3) for place in order]
            return bridge(members[:2], members[2:4], members[4])
        return self._network(block, block.paths, room)

    def _subsystem(self, index: int) -> Sketch:
        subsystem, design = self.problem.subsystems[index], self.review.design
        value, importance = design.subsystems[index], self.review.importance
        name = shortened(subsystem.name, _LONGEST_NAME)
        stack = self._stack(index)
        is_built = any(design.counts[index])
        above = [f"needs {needs_text(self.problem, subsystem, design.counts[index])}"] * is_built
        above += [f"common cause {subsystem.common_cause:g}"] * bool(is_built and subsystem.common_cause)
        below = [reliability_text(value.reliability, value.unreliability)] * is_built
        is_critical = index == importance.most_critical and importance.shares[index] > 0 and len(design.counts) > 1
        below += ["most critical"] * is_critical

        labels = [label for label, _, _ in stack]
        inner = CHARACTER * (max(map(display_width, labels)) + 3)
        width = max(inner + 3 * LEAD, _BOLD_CHARACTER * (display_width(name) + 2))
        width = max(width, *(CHARACTER * (len(line) + 2) for line in ["", *above, *below]))
        top = _LINE * (len(above) + 1) + 0.08
        bottom = top + _PITCH * len(stack)
        wire = (top + bottom) / 2
        sketch = Sketch(width, bottom + _LINE * len(below) + 0.08, wire, wire)
        colour = VERMILION if is_critical else INK
        sketch.text(width / 2, 0.12, name, weight="bold", color=colour)
        for row, line in enumerate(above, 1):
            sketch.text(width / 2, 0.12 + _LINE * row, line, color=GREY)
        for row, line in enumerate(below):
            sketch.text(width / 2, bottom + 0.08 + _LINE * row, line, color=VERMILION if is_critical else GREY)

        left, right = (width - inner - LEAD) / 2, (width + inner + LEAD) / 2
        levels = [top + _PITCH * (place + 0.5) for place in range(len(stack))]
        for rail, end in ((left, 0.0), (right, width)):
            sketch.wire((end, wire), (rail, wire))
            sketch.wire((rail, levels[0]), (rail, levels[-1]))
        for level, (label, fill, waits) in zip(levels, stack, strict=True):
            sketch.wire((left, level), (right, level))
            sketch.boxes.append(Box((width - inner) / 2, level - _PART / 2, inner, _PART, fill, colour, waits))
            sketch.text(width / 2, level, label)
        return sketch

    def _stack(self, index: int) -> list[tuple[str, str, bool]]:
        """For each box: its label, its colour, and whether it is dashed, as what is not running."""
        subsystem, counts = self.problem.subsystems[index], self.review.design.counts[index]
        spares = spares_of(subsystem, counts)
        one_by_one = sum(counts) <= _TALLEST_STACK and len(self.problem.subsystems) <= _MOST_STACKED_SUBSYSTEMS
        used = [(part, count) for part, count in zip(subsystem.components, counts, strict=True) if count]
        boxes = []
        for kind, (part, count) in enumerate(used):
            name = f"part {part.name}" if part.name.isdecimal() else part.name
            name = shortened(f"{name}: {part.description}" if part.description else name, _LONGEST_NAME)
            fill = _FILLS[kind % len(_FILLS)]
            for copies, label, waits in ((count - spares, name, False), (spares, f"{name} (standby)", True)):
                if copies:
                    boxes += [(label, fill, waits)] * copies if one_by_one else [(f"{copies} x {label}", fill, waits)]
        return boxes or [("not built" if subsystem.optional else "empty", "white", True)]

    def _network(self, group: Group, paths: Paths, room: float) -> Sketch:
        """Any structure is its paths in parallel. Those hold only names, and each member is drawn once below."""
        room -= 2 * LEAD
        names = list(map(self._name, group.members))
        shown = sorted(paths, key=len)[:_MOST_PATHS]
        routes = side_by_side(
            [folded(in_rows([_tag(names[place]) for place in path], room - 2 * LEAD)) for path in shown]
        )
        members = in_rows([_spaced(self._block(member, room - 3 * LEAD)) for member in group.members], room)
        more = f"The {len(shown)} shortest of {len(paths)} paths. " * (len(shown) < len(paths))
        caption = f"{more}Inside each block:"
        width = max(routes.width, CHARACTER * len(caption), *(row.width for row in members)) + 2 * LEAD
        sketch = Sketch(width, LEAD + routes.height + 2 * _LINE, LEAD + routes.entry, LEAD + routes.exit)
        left = (width - routes.width) / 2
        sketch.place(routes, left, LEAD)
        sketch.wire((0.0, sketch.entry), (left, sketch.entry))
        sketch.wire((left + routes.width, sketch.exit), (width, sketch.exit))
        sketch.text(LEAD, sketch.height - _LINE / 2, caption, ha="left", color=GREY)
        for row in members:
            sketch.place(row, (width - row.width) / 2, sketch.height)
            sketch.height += row.height
        sketch.boxes.append(Box(LEAD / 2, 0.0, width - LEAD, sketch.height, "none", GREY, dashed=True))
        return sketch

    def _name(self, block: Block) -> str:
        names = [self.problem.subsystems[index].name for index in subsystems_in(block)]
        return listed([shortened(name, _LONGEST_NAME) for name in names], 3)


def _tag(name: str) -> Sketch:
    inner = CHARACTER * (display_width(name) + 3)
    sketch = Sketch(inner + LEAD, _PITCH - 0.02, _PART / 2, _PART / 2)
    sketch.wire((0.0, sketch.entry), (sketch.width, sketch.exit))
    sketch.boxes.append(Box(LEAD / 2, 0.0, inner, _PART, "white"))
    sketch.text(sketch.width / 2, sketch.entry, name)
    return sketch


def _spaced(sketch: Sketch) -> Sketch:
    """With a gap on each side, so that it is not read as being in series with its neighbours."""
    return Sketch(sketch.width + LEAD, sketch.height, sketch.entry, sketch.entry, inner=[(sketch, LEAD / 2, 0.0)])


def _bridge_order(paths: Paths, members: int) -> list[int] | None:
    """If the paths are a bridge's: the places of its upper arm, its lower arm and its tie."""
    by_length = sorted(map(set, paths), key=len)
    if members != 5 or list(map(len, by_length)) != [2, 2, 3, 3]:
        return None
    upper, lower, *crossings = by_length
    (first, second), ties = sorted(upper), set(range(members)) - upper - lower
    for third, fourth in (sorted(lower), sorted(lower, reverse=True)):
        if len(ties) == 1 and {first, *ties, fourth} in crossings and {third, *ties, second} in crossings:
            return [first, second, third, fourth, *ties]
    return None
