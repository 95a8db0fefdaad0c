"""Sketches wired together: in series, in parallel, behind a voter, and as a bridge."""

import math
from collections.abc import Sequence

from redga.output.design.diagram.sketch import CHARACTER, Box, Sketch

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
    """Rows in series. The wire returns to the left after each, like a line of text."""
    if len(rows) == 1:
        return rows[0]
    sketch = Sketch(width=max(row.width for row in rows) + 2 * LEAD, entry=rows[0].entry)
    back = LEAD / 3
    end = [(0.0, sketch.entry)]
    for row in rows:
        top = sketch.height
        sketch.wire(*end, (back, top + row.entry), (LEAD, top + row.entry))
        sketch.place(row, LEAD, top)
        sketch.exit = top + row.exit
        sketch.height += row.height + _ROW_GAP
        turn, gap = 2 * LEAD + row.width - back, sketch.height - _ROW_GAP / 2
        end = [(LEAD + row.width, sketch.exit), (turn, sketch.exit), (turn, gap), (back, gap)]
    sketch.wire(end[0], (sketch.width, sketch.exit))
    sketch.height -= _ROW_GAP
    return sketch


def voter_width(vote: str) -> float:
    return CHARACTER * (len(vote) + 2) + LEAD if vote else 0.0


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
