"""A sketch as SVG for a page. It is far smaller than matplotlib's, and a part of it can be swapped for another."""

from html import escape

from redga.output.design.diagram.sketch import Box, Sketch
from redga.output.formats.figures import INK

PIXELS = 96  # in an inch


def pixels(*inches: float) -> str:
    return " ".join(f"{round(PIXELS * length, 1):g}" for length in inches)


def svg_shapes(whole: Sketch) -> str:
    """The page's style sheet gives the font, and the colour of the wires."""
    wires, boxes, texts, finished = [], [], [], []
    for sketch, left, top in whole.flattened():
        for wire in sketch.wires:
            if len(set(wire)) > 1:
                wires.append("M" + " ".join(pixels(left + x, top + y) for x, y in wire))
        boxes += [_rectangle(box._replace(left=left + box.left, top=top + box.top)) for box in sketch.boxes]
        texts += [_text(left + x, top + y, text, style) for x, y, text, style in sketch.texts]
        if sketch.svg:
            finished.append(f'<g transform="translate({pixels(left, top)})">{sketch.svg}</g>')
    return "".join([f'<path d="{"".join(wires)}"/>' * bool(wires), *boxes, *texts, *finished])


def _rectangle(box: Box) -> str:
    place = f'x="{pixels(box.left)}" y="{pixels(box.top)}" width="{pixels(box.width)}" height="{pixels(box.height)}"'
    dashes = ' stroke-dasharray="4 2"' * box.dashed
    return f'<rect {place} rx="2" fill="{box.fill}" stroke="{box.edge}"{dashes}/>'


def _text(x: float, y: float, text: str, style: dict[str, str]) -> str:
    looks = f' fill="{style["color"]}"' * (style["color"] != INK)
    looks += ' font-weight="600"' * ("weight" in style) + ' text-anchor="start"' * (style["ha"] == "left")
    return f'<text x="{pixels(x)}" y="{pixels(y)}"{looks}>{escape(text)}</text>'
