"""A design as a reliability block diagram."""

from collections.abc import Sequence
from textwrap import wrap

from matplotlib.figure import Figure

from redga.analysis.design.review import Review
from redga.model.problem import Problem
from redga.model.structures.blocks import Block, Group, Paths, subsystems_in
from redga.model.structures.decomposition import decomposed, series_members
from redga.output.design.diagram.sketch import Box, Sketch, width_of
from redga.output.design.diagram.subsystem_sketch import LINE, PART, critical_subsystem, lines_of_name, subsystem_sketch
from redga.output.design.diagram.wiring import LEAD, bridge, folded, in_rows, side_by_side, voter_width
from redga.output.design.wording import percent_text, quantity_text
from redga.output.formats.figures import GREY, styled
from redga.output.formats.render import listed

# In inches.
_WIDTH, _MARGIN = 10.0, 0.25
_TALLEST_STACK = 8
_MOST_PATHS = 24


@styled()
def block_diagram(review: Review) -> Figure:
    critical, indices = critical_subsystem(review), range(len(review.problem.subsystems))
    subsystems = [subsystem_sketch(review.design, index, index == critical, _TALLEST_STACK) for index in indices]
    body = folded(diagram_rows(review.problem, subsystems, _WIDTH - 2 * _MARGIN))
    sketch = Sketch(width=max(body.width + 2 * _MARGIN, 6.0))
    for line in _heading(review, sketch.width - 2 * _MARGIN):
        sketch.height += 0.2
        sketch.text(_MARGIN, sketch.height + 0.05, line, ha="left", size=10, weight="bold")
    sketch.place(body, (sketch.width - body.width) / 2, sketch.height + _MARGIN)
    sketch.height += body.height + 1.5 * _MARGIN
    return sketch.figure()


def diagram_rows(problem: Problem, subsystems: Sequence[Sketch], room: float) -> list[Sketch]:
    """The subsystems' sketches wired together, as rows that are in series."""
    return _Layout(problem, subsystems).rows(series_members(decomposed(problem.blocks)), room)


def _heading(review: Review, width: float) -> list[str]:
    problem, design = review.problem, review.design
    facts = [f"{problem.measure.works} {percent_text(design.reliability, design.unreliability)}"]
    facts += [f"{name} {quantity_text(problem, name, total, 7)}" for name, total in design.resources.items()]
    facts += [] if design.feasible else ["INFEASIBLE"]
    return wrap(f"{problem.name}: {', '.join(facts)}", int(width / 0.095), max_lines=4)


class _Layout:
    """`room` is the width that a sketch should keep to."""

    def __init__(self, problem: Problem, subsystems: Sequence[Sketch]) -> None:
        self.problem = problem
        self.subsystems = subsystems

    def rows(self, members: Sequence[Block], room: float) -> list[Sketch]:
        return in_rows([self._block(member, room - 2 * LEAD) for member in members], room)

    def _block(self, block: Block, room: float) -> Sketch:
        if isinstance(block, int):
            return self.subsystems[block]
        if block.is_series:
            return folded(self.rows(block.members, room))
        if block.paths is None:
            vote = "" if block.is_parallel else f"{block.k}/{len(block.members)}"
            room -= 2 * LEAD + voter_width(vote)
            return side_by_side([self._block(member, room) for member in block.members], vote)
        if order := _bridge_order(block.paths, len(block.members)):
            members = [self._block(block.members[place], (room - 2 * LEAD) / 3) for place in order]
            return bridge(members[:2], members[2:4], members[4])
        return self._network(block, block.paths, room)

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
        width = max(routes.width, width_of(caption), *(row.width for row in members)) + 2 * LEAD
        sketch = Sketch(width, LEAD + routes.height + 2 * LINE, LEAD + routes.entry, LEAD + routes.exit)
        left = (width - routes.width) / 2
        sketch.place(routes, left, LEAD)
        sketch.wire((0.0, sketch.entry), (left, sketch.entry))
        sketch.wire((left + routes.width, sketch.exit), (width, sketch.exit))
        sketch.text(LEAD, sketch.height - LINE / 2, caption, ha="left", color=GREY)
        for row in members:
            sketch.place(row, (width - row.width) / 2, sketch.height)
            sketch.height += row.height
        sketch.boxes.append(Box(LEAD / 2, 0.0, width - LEAD, sketch.height, "none", GREY, dashed=True))
        return sketch

    def _name(self, block: Block) -> str:
        names = [self.problem.subsystems[index].name for index in subsystems_in(block)]
        return listed([lines_of_name(name, 1)[0] for name in names], 3)


def _tag(name: str) -> Sketch:
    inner = width_of(name) + 1.5 * LEAD
    sketch = Sketch(inner + LEAD, PART + 0.04, PART / 2, PART / 2)
    sketch.wire((0.0, sketch.entry), (sketch.width, sketch.exit))
    sketch.boxes.append(Box(LEAD / 2, 0.0, inner, PART, "white"))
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
