"""The block diagram on the page. Each subsystem has a cell that holds any of its fillings, so the wiring stays put."""

from collections.abc import Iterator, Sequence

from redga.analysis.design.review import Review
from redga.model.filling import identity_of
from redga.output.design.diagram.block_diagram import diagram_rows
from redga.output.design.diagram.sketch import Box, Sketch
from redga.output.design.diagram.subsystem_sketch import critical_subsystem, subsystem_sketch
from redga.output.design.diagram.svg import pixels, svg_shapes
from redga.output.design.diagram.wiring import strips
from redga.output.design.page.phrases import measure_name
from redga.output.design.page.stops import Stops
from redga.output.formats.page import html_paragraph
from redga.output.formats.slots import Slots

# In inches, by the class of the layout. The style sheet shows one of them.
_ROOMS = {"wide": 9.8, "narrow": 4.0, "paper": 8.2}
_TALLEST_STACK = 5
_CHANGED_FILL = "#fff6dc"


def diagram(stops: Stops, slots: Slots) -> Iterator[str]:
    problem = stops.problem
    critical = [critical_subsystem(Review(problem, stop.design)) for stop in stops]
    by_subsystem = [_sketches(stops, index, critical) for index in range(len(problem.subsystems))]
    cells = [_cell(stops, index, sketches, slots) for index, sketches in enumerate(by_subsystem)]
    for layout, room in _ROOMS.items():
        # On paper nothing moves, so each subsystem takes only the room that it needs.
        subsystems = [sketches[stops.start] for sketches in by_subsystem] if layout == "paper" else cells
        yield _figure(strips(diagram_rows(problem, subsystems, room)), layout)
    notes = [f"Below each subsystem is its {measure_name(problem)}."]
    notes += ["Installed units are grey."] * bool(problem.installed)
    notes += ["Dashed units wait as spares."] * any(subsystem.standby for subsystem in problem.subsystems)
    yield html_paragraph(" ".join(notes), "note")


def _sketches(stops: Stops, index: int, critical: Sequence[int | None]) -> list[Sketch]:
    """One for each stop. Those that look alike are one object."""
    known: dict[tuple[object, ...], Sketch] = {}
    sketches = []
    for stop, most_critical in zip(stops, critical, strict=True):
        key = most_critical == index, *identity_of(stop.design.counts[index])
        if key not in known:
            known[key] = subsystem_sketch(stop.design, index, most_critical == index, _TALLEST_STACK)
        sketches.append(known[key])
    return sketches


def _cell(stops: Stops, index: int, sketches: Sequence[Sketch], slots: Slots) -> Sketch:
    width, wire = max(sketch.width for sketch in sketches), max(sketch.entry for sketch in sketches)
    height = wire + max(sketch.height - sketch.entry for sketch in sketches)
    drawn: dict[int, str] = {}
    for stop, sketch in zip(stops, sketches, strict=True):
        if id(sketch) not in drawn:
            left, top = (width - sketch.width) / 2, wire - sketch.entry
            centred = Sketch(inner=[(sketch, left, top)])
            centred.wire((0.0, wire), (left, wire))
            centred.wire((width - left, wire), (width, wire))
            wash = Box(left + 0.03, top, sketch.width - 0.06, sketch.height, _CHANGED_FILL, "none")
            behind = svg_shapes(Sketch(boxes=[wash])) * stops.differs(stop.design, index)
            # Within a template, only an svg element makes its content SVG.
            drawn[id(sketch)] = f"<svg>{behind}{svg_shapes(centred)}</svg>"
    return Sketch(width, height, wire, wire, svg=slots.add([drawn[id(sketch)] for sketch in sketches]).within("g"))


def _figure(rows: Sequence[Sketch], layout: str) -> str:
    """Each row is a picture of its own, so that a printed page can end between two."""
    pictures = [f'<svg viewBox="0 0 {pixels(row.width, row.height)}">{svg_shapes(row)}</svg>' for row in rows]
    looks = f'class="diagram {layout}" style="--width:{pixels(rows[0].width)}px"'
    return f'<figure {looks} role="img" aria-label="Block diagram">{"".join(pictures)}</figure>'
