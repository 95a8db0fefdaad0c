"""The style of every figure, and saving one."""

import io
import math
import re
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any

import matplotlib
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.font_manager import findfont, get_font
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

from redga.files.disk.writing import replacing
from redga.model.measure import WITHOUT_REPAIR, Measure

# Okabe and Ito's colours, which readers with colour blindness can tell apart.
PALETTE = BLUE, VERMILION, GREEN, ORANGE, PURPLE, SKY = (
    "#0072b2",
    "#d55e00",
    "#009e73",
    "#e69f00",
    "#cc79a7",
    "#56b4e9",
)
INK, GREY = "#1c2733", "#6b7785"

_LARGEST_IMAGE = 16_000
# In characters: the width of a figure, and the room that a legend takes beside each label.
_LEGEND_LINE = 118
_LEGEND_KEY = 8
_NO_DATES = {
    "svg": {"Date": None, "Creator": None, "Format": None, "Type": None},
    "pdf": {"CreationDate": None},
    "png": {},
}
_STYLE: Any = {
    "text.parse_math": False,  # a $ in a user's name is a dollar sign
    "text.usetex": False,
    "svg.fonttype": "none",
    "svg.hashsalt": "redga",
    "pdf.fonttype": 42,
    "font.size": 9.5,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.titlelocation": "left",
    "axes.formatter.useoffset": False,
    "grid.color": "#e4e8ec",
    "legend.frameon": False,
}


@contextmanager
def styled() -> Iterator[None]:
    """Needed both while a figure is built and while it is saved."""
    with matplotlib.rc_context(_STYLE):
        yield


def new_figure(height: float = 3.6, width: float = 8.5) -> Figure:
    return Figure(figsize=(width, height), layout="constrained")


def text_width(text: str) -> float:
    """In ems of matplotlib's own font, which is at least as wide as the fonts that browsers use."""
    return sum(map(_character_width, text))


@cache
def _character_width(character: str) -> float:
    font = get_font(findfont("DejaVu Sans"))
    if not font.get_char_index(ord(character)):
        return 1.1
    font.set_size(10, 72)
    return font.load_char(ord(character)).linearHoriAdvance / font.load_char(ord("\u2003")).linearHoriAdvance


def legend_below(figure: Figure, panels: Sequence[Axes]) -> None:
    """One legend for what these panels have labelled, if anything."""
    handles = [handle for axes in panels for handle in axes.get_legend_handles_labels()[0]]
    if handles:
        legend_of(figure, handles)


def legend_of(figure: Figure, handles: Sequence[Artist]) -> None:
    """Below the figure, in as many columns as fit."""
    lengths = [len(str(handle.get_label())) + _LEGEND_KEY for handle in handles]

    def width(columns: int) -> int:
        # matplotlib fills one column after another.
        return sum(int(column.max(initial=0)) for column in np.array_split(lengths, columns))

    columns = next((count for count in (4, 3, 2) if width(count) <= _LEGEND_LINE), 1)
    figure.legend(handles=handles, loc="outside lower center", ncols=columns)


def shortened(text: str, length: int) -> str:
    return text if len(text) <= length else text[: length - 1] + "…"


def log_axis(axes: Axes, which: str, values: Sequence[float] = ()) -> None:
    """matplotlib's own log labels need the mathematical text that is switched off here."""
    (axes.set_xscale if which == "x" else axes.set_yscale)("log")
    axis = axes.xaxis if which == "x" else axes.yaxis
    if values and max(values) < 100 * min(values):
        axis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:,.0f}" if 1 <= value < 1e7 else f"{value:.3g}"))
    axis.set_minor_formatter(NullFormatter())


def plots_unreliability(unreliabilities: Sequence[float]) -> bool:
    """Whether reliabilities have too many nines to tell apart on an axis."""
    return any(0 < value < 1e-3 for value in unreliabilities)


def label_reliability(axes: Axes, unreliabilities: Sequence[float], measure: Measure = WITHOUT_REPAIR) -> None:
    if not plots_unreliability(unreliabilities):
        axes.set_ylabel(measure.works)
        return
    positive = [value for value in unreliabilities if value > 0 and math.isfinite(value)]
    if max(positive) > 5 * min(positive) and 0 not in unreliabilities:
        log_axis(axes, "y", positive)
    else:
        axes.yaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:.3g}"))
    axes.invert_yaxis()
    axes.set_ylabel(f"{measure.fails} (better upwards)")


@styled()
def _rendered(figure: Figure, kind: str) -> bytes:
    content = io.BytesIO()
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        dpi = min(150, _LARGEST_IMAGE / max(figure.get_size_inches()))
        figure.savefig(content, format=kind, dpi=dpi, metadata=_NO_DATES[kind], facecolor="white")
    if kind != "svg" and any("Glyph" in str(warning.message) for warning in caught):
        warnings.warn("the font lacks some characters of these names; an SVG file shows them all", stacklevel=1)
    return content.getvalue()


def save_figure(figure: Figure, path: Path) -> None:
    with replacing(path, binary=True) as file:
        file.write(_rendered(figure, path.suffix[1:].lower()))


def inline_svg(figure: Figure) -> str:
    svg = _rendered(figure, "svg").decode()
    # HTML needs no prologue or namespaces, and the groups' ids would repeat from figure to figure.
    opening, _, rest = svg[svg.index("<svg") :].partition(">")
    return re.sub(r' xmlns(:\w+)?="[^"]*"', "", opening) + ">" + re.sub(r'<g id="[^"]*"', "<g", rest)
