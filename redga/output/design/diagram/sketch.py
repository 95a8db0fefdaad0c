"""Wires, boxes and text that can be placed inside each other. Lengths are in inches, down from the top left."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure

from redga.output.formats.figures import GREY, INK, text_width

FONT = 8
_BOLD = 1.15

Point = tuple[float, float]


def width_of(text: str, is_bold: bool = False) -> float:
    return text_width(text) * FONT / 72 * (_BOLD if is_bold else 1.0)


class Box(NamedTuple):
    left: float
    top: float
    width: float
    height: float
    fill: str
    edge: str = INK
    dashed: bool = False


@dataclass
class Sketch:
    """Its wire enters on the left at the height `entry`, and leaves on the right at `exit`."""

    width: float = 0.0
    height: float = 0.0
    entry: float = 0.0
    exit: float = 0.0
    wires: list[Sequence[Point]] = field(default_factory=list)
    boxes: list[Box] = field(default_factory=list)
    texts: list[tuple[float, float, str, dict[str, Any]]] = field(default_factory=list)
    inner: list[tuple["Sketch", float, float]] = field(default_factory=list)
    svg: str = ""  # finished SVG to stand in its place on a page

    def wire(self, *points: Point) -> None:
        self.wires.append(points)

    def text(self, x: float, y: float, text: str, **style: Any) -> None:
        self.texts.append((x, y, text, {"ha": "center", "va": "center", "size": FONT, "color": INK, **style}))

    def place(self, sketch: "Sketch", left: float, top: float) -> None:
        self.inner.append((sketch, left, top))

    def figure(self) -> Figure:
        figure = Figure(figsize=(self.width, self.height))
        axes = figure.add_axes((0, 0, 1, 1), xlim=(0, self.width), ylim=(self.height, 0))
        axes.set_axis_off()
        wires, boxes = [], []
        for sketch, left, top in self.flattened():
            wires += [[(left + x, top + y) for x, y in wire] for wire in sketch.wires]
            boxes += [box._replace(left=left + box.left, top=top + box.top) for box in sketch.boxes]
            for x, y, text, style in sketch.texts:
                figure.text((left + x) / self.width, 1 - (top + y) / self.height, text, **style)
        axes.add_collection(LineCollection(wires, colors=GREY, linewidths=0.9, zorder=1))
        axes.add_collection(
            PolyCollection(
                list(map(_corners, boxes)),
                facecolors=[box.fill for box in boxes],
                edgecolors=[box.edge for box in boxes],
                linestyles=["--" if box.dashed else "-" for box in boxes],
                linewidths=0.8,
                zorder=2,
            )
        )
        return figure

    def flattened(self, left: float = 0.0, top: float = 0.0) -> Iterator[tuple["Sketch", float, float]]:
        """Itself and every sketch inside it, each with its place."""
        yield self, left, top
        for sketch, x, y in self.inner:
            yield from sketch.flattened(left + x, top + y)


def _corners(box: Box) -> list[Point]:
    right, bottom = box.left + box.width, box.top + box.height
    return [(box.left, box.top), (right, box.top), (right, bottom), (box.left, bottom)]
