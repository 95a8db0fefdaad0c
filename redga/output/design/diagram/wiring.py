"""Sketches wired together: in series, in parallel, behind a voter, and as a bridge."""

import math
from collections.abc import Sequence

from redga.output.design.diagram.sketch import Box, Sketch, width_of

LEAD = 0.12
_ROW_GAP = 0.16
_BRANCH_GAP = 0.04
_VOTER_HEIGHT = 0.24


def in_rows(members: Sequence[Sketch], room: float) -> list[Sketch]:
    """In series, as the fewest rows that fit the room, of about equal length."""
    total = sum(member.width for member in members)
    if total <= room:
        return [_row(members)]
    room -= 2 * LEAD
    rows = _filled(members, room)
    even = total / len(rows)
    for extra in range(math.ceil(room / LEAD)):
        if len(evened := _filled(members, min(room, even + extra * LEAD))) == len(rows):
            return list(map(_row, evened))
    return list(map(_row, rows))


def _filled(members: Sequence[Sketch], room: float) -> list[list[Sketch]]:
    rows: list[list[Sketch]] = []
    used = math.inf
    for member in members:
        if used + member.width > room + 1e-9:
            rows.append([])
            used = 0.0
        rows[-1].append(member)
        used += member.width
    return rows


def _row(members: Sequence[Sketch]) -> Sketch:
    tops, level = [], 0.0
    for member in members:
        tops.append(level - member.entry)
        level += member.exit - member.entry
    rise = -min(tops)
    row = Sketch(entry=rise, exit=level + rise)
    for member, top in zip(members, tops, strict=True):
        row.place(member, row.width, top + rise)
        row.width += member.width
        row.height = max(row.height, top + rise + member.height)
    return row


def folded(rows: Sequence[Sketch]) -> Sketch:
    """Rows in series, as one sketch."""
    pieces = strips(rows)
    sketch = Sketch(pieces[0].width, entry=pieces[0].entry)
    for piece in pieces:
        sketch.place(piece, 0.0, sketch.height)
        sketch.exit = sketch.height + piece.exit
        sketch.height += piece.height
    return sketch


def strips(rows: Sequence[Sketch]) -> list[Sketch]:
    """Rows in series, to be stacked. The wire returns to the left after each, like a line of text."""
    if len(rows) == 1:
        return list(rows)
    width, back = max(row.width for row in rows) + 2 * LEAD, LEAD / 3
    pieces = []
    for number, row in enumerate(rows):
        piece = Sketch(width, row.height, row.entry, row.exit)
        piece.wire(*([(back, 0.0), (back, row.entry)] if number else [(0.0, row.entry)]), (LEAD, row.entry))
        piece.place(row, LEAD, 0.0)
        if number == len(rows) - 1:
            piece.wire((LEAD + row.width, row.exit), (width, row.exit))
        else:
            piece.height += _ROW_GAP
            turn, gap = width - back, piece.height - _ROW_GAP / 2
            piece.wire((LEAD + row.width, row.exit), (turn, row.exit), (turn, gap), (back, gap), (back, piece.height))
        pieces.append(piece)
    return pieces


def voter_width(vote: str) -> float:
    return width_of(vote, is_bold=True) + 2 * LEAD if vote else 0.0


def side_by_side(members: Sequence[Sketch], vote: str = "") -> Sketch:
    """In parallel, or with a `vote` such as 2/3, into a voter."""
    inner = max(member.width for member in members)
    left, right = LEAD, LEAD + inner
    sketch = Sketch(width=right + LEAD + voter_width(vote))
    entries, exits = [], []
    for member in members:
        start = left + (inner - member.width) / 2
        entries.append(sketch.height + member.entry)
        exits.append(sketch.height + member.exit)
        sketch.place(member, start, sketch.height)
        sketch.wire((left, entries[-1]), (start, entries[-1]))
        sketch.wire((start + member.width, exits[-1]), (right, exits[-1]))
        sketch.height += member.height + _BRANCH_GAP
    sketch.entry = sketch.exit = middle = (exits[0] + entries[-1]) / 2
    sketch.wire((left, entries[0]), (left, entries[-1]))
    sketch.wire((right, exits[0]), (right, exits[-1]))
    sketch.wire((0.0, middle), (left, middle))
    sketch.wire((right, middle), (sketch.width, middle))
    if vote:
        width = voter_width(vote) - LEAD
        sketch.boxes.append(Box(right + LEAD, middle - _VOTER_HEIGHT / 2, width, _VOTER_HEIGHT, "white"))
        sketch.text(right + LEAD + width / 2, middle, vote, weight="bold")
    return sketch


def bridge(upper: Sequence[Sketch], lower: Sequence[Sketch], tie: Sketch) -> Sketch:
    """Two arms of two members each, with the tie between their middles."""
    first = max(upper[0].width, lower[0].width)
    second = max(upper[1].width, lower[1].width)
    top = _row([_widened(upper[0], first), _widened(_NOTHING, tie.width), _widened(upper[1], second)])
    bottom = _row([_widened(lower[0], first), _widened(_NOTHING, tie.width), _widened(lower[1], second)])
    # The tie lies between the arms, where they are bare wire.
    upper_wire = top.entry + upper[0].exit - upper[0].entry
    lower_wire = bottom.entry + lower[0].exit - lower[0].entry
    spacing = max(0.0, tie.height + 2 * LEAD - (top.height - upper_wire) - lower_wire)
    bottom.entry, bottom.exit = bottom.entry + spacing, bottom.exit + spacing
    lowered = Sketch(bottom.width, bottom.height + spacing, bottom.entry, bottom.exit, inner=[(bottom, 0.0, spacing)])
    sketch = side_by_side([top, lowered])
    lower_wire += top.height + _BRANCH_GAP + spacing
    left, tie_top = LEAD + first, (upper_wire + lower_wire - tie.height) / 2
    sketch.place(tie, left, tie_top)
    sketch.wire((left, upper_wire), (left, tie_top + tie.entry))
    sketch.wire((left + tie.width, tie_top + tie.exit), (left + tie.width, lower_wire))
    return sketch


_NOTHING = Sketch()


def _widened(sketch: Sketch, width: float) -> Sketch:
    wider = Sketch(width, sketch.height, sketch.entry, sketch.exit, inner=[(sketch, 0.0, 0.0)])
    wider.wire((sketch.width, sketch.exit), (width, sketch.exit))
    return wider
