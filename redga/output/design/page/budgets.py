"""What other budgets would buy: the slider, the chart of the front, and the table of its main steps."""

import math
from collections.abc import Iterator
from html import escape
from itertools import pairwise

from redga.analysis.design.trade_off import TradeOff, main_steps
from redga.model.evaluation import Evaluation
from redga.model.measure import HOURS_PER_YEAR
from redga.output.design.page.changes import changes_text
from redga.output.design.page.phrases import capitalized, counted, name_of, value_text
from redga.output.design.page.stops import Stop, Stops
from redga.output.design.plots import trade_off_figure
from redga.output.design.wording import duration_text, figure_text, heading, odds_text, quantity_text
from redga.output.formats.figures import inline_svg
from redga.output.formats.page import Grid, html_block, html_paragraph
from redga.output.formats.render import listed
from redga.output.formats.slots import Slots
from redga.output.formats.table import Table

_MOST_STEPS = 9
_MOST_CHANGES = 3
# A front that ends below this share of the budgets that were tried has levelled off.
_WELL_SHORT = 0.8


def slider(stops: Stops, slots: Slots) -> str:
    if stops.trade_off is None or len(stops.every) < 2:
        return ""
    readout = slots.add([_readout(stop, stops, stops.trade_off) for stop in stops])
    scale = f'min="0" max="{len(stops.every) - 1}" value="{stops.start}"'
    ends = [value_text(stops.every[end].design, stops.trade_off.axes.price) for end in (0, -1)]
    return html_block(
        "slider",
        [
            '<label for="slider">Try another budget</label>',
            f"<small>{escape(ends[0])}</small>",
            f'<input id="slider" type="range" {scale} autocomplete="off">',
            f"<small>{escape(ends[1])}</small>",
            '<button id="reset" type="button">Reset</button>',
            readout.within("p", 'id="readout"'),
        ],
    )


def _readout(stop: Stop, stops: Stops, trade_off: TradeOff) -> str:
    design, problem, (price, merit) = stop.design, stops.problem, trade_off.axes
    figures = f"{price} {value_text(design, price)}, {name_of(problem, merit)} {value_text(design, merit)}"
    remark = capitalized(stop.name)
    if not remark:
        extra = design.resources[price] - stops.own.design.resources[price]
        amount = quantity_text(problem, price, abs(extra), 6)
        remark = f"{amount} {'more' if extra > 0 else 'less'} than" if extra else f"The same {price} as"
        remark += f" {stops.own.name}"
    broken = "" if design.feasible else f" <em>{escape(capitalized(_broken_text(design)))}.</em>"
    return f"<b>{escape(capitalized(figures))}.</b> {escape(remark)}.{broken}"


def _broken_text(design: Evaluation) -> str:
    names = [name_of(design.problem, name) for name, slack in design.slack.items() if slack < 0]
    return f"breaks the limit on {listed(names, 3)}" if names else "breaks a rule"


def chart(stops: Stops, slots: Slots) -> Iterator[str]:
    trade_off = stops.trade_off
    if trade_off is None:
        return
    if len(stops.every) > 1 and trade_off.points:
        named = {stop.name.removeprefix("the ").removesuffix(" design"): stop.design for stop in stops if stop.name}
        figure, places = trade_off_figure(trade_off, named, stops.own.design, [stop.design for stop in stops])
        marker = slots.add([f'<i style="left:{x:.2%};bottom:{y:.2%}"></i>' for x, y in places]).within("span")
        label = escape(" against ".join(reversed(trade_off.axes)))
        yield f'<figure class="front" role="img" aria-label="{label}">{inline_svg(figure)}{marker}</figure>'
    yield html_paragraph(" ".join(_proof_notes(stops, trade_off)), "note")


def _proof_notes(stops: Stops, trade_off: TradeOff) -> Iterator[str]:
    problem, (price, merit), points = stops.problem, trade_off.axes, trade_off.points
    others = set(problem.limits) - {price, *(problem.measure if merit in problem.measure else [merit])}
    within = " within the other limits" * bool(others)
    if points:
        proven = "proven, to a gap of 1e-6," if problem.is_tuned else "proven"
        yield f"Each point is {proven} to be the best for its {price}{within}."
        yield from _extent_notes(stops, trade_off)
    if trade_off.too_small is not None:
        yield f"A budget of {quantity_text(problem, price, trade_off.too_small)} buys no design{within}."
    if trade_off.unsettled:
        budgets = [quantity_text(problem, price, budget, 6) for budget in trade_off.unsettled]
        yield f"These budgets are left out, since their proofs did not end: {'; '.join(budgets)}."
        yield "A longer --time-limit may settle them."
    elif not points:
        yield f"There is no design to show for a budget near this one{within}."


def _extent_notes(stops: Stops, trade_off: TradeOff) -> Iterator[str]:
    price, points = trade_off.axes.price, trade_off.points
    if trade_off.is_whole:
        yield f"The front has {counted(len(points), 'design')} over this range."
    else:
        yield "Only a few budgets were solved, so other designs may lie between them."
    if trade_off.is_whole and (shown := sum(stop.is_on_front for stop in stops)) < len(points):
        yield f"The slider stops at {shown:,} of them; \u201credga front\u201d lists them all."
    if points[-1].resources[price] < _WELL_SHORT * trade_off.reach:
        reach = quantity_text(stops.problem, price, trade_off.reach, 6)
        yield f"No budget{f' up to {reach}' * math.isfinite(trade_off.reach)} buys anything better than the last point."


def steps(stops: Stops) -> str:
    """It stands in for the slider in print, and without script."""
    if stops.trade_off is None or len(stops.every) < 2:
        return ""
    problem, (price, merit) = stops.problem, stops.trade_off.axes
    main = main_steps([stop.design for stop in stops if stop.is_on_front], stops.trade_off.axes, _MOST_STEPS)
    shown = [stop for stop in stops if stop.name or any(stop.design is design for design in main)]
    changes = ["", *(changes_text(before.design, after.design, _MOST_CHANGES) for before, after in pairwise(shown))]
    rows = [_step_cells(stop, price, merit, change) for stop, change in zip(shown, changes, strict=True)]
    risk = ["downtime\na year" if problem.repaired else "chance\u00a0of\nfailure"] * (merit in problem.measure)
    headers = [heading(problem, price), name_of(problem, merit), *risk, "standing", "change from the row above"]
    grid = Grid(Table("", headers, rows, text_columns=(len(headers) - 2, len(headers) - 1)))
    body = [grid.row(row, "own" * (stop is stops.own)) for stop, row in zip(shown, rows, strict=True)]
    left_out = len(shown) < len(stops.every)
    note = [html_paragraph("These are the main steps, and other designs lie between them.", "note")] * left_out
    return html_block("steps", ["<h3>The steps of the front</h3>", grid.around(["<tbody>", *body, "</tbody>"]), *note])


def _step_cells(stop: Stop, price: str, merit: str, change: str) -> list[str]:
    design, problem = stop.design, stop.design.problem
    fails = design.unreliability
    risk = [duration_text(fails * HOURS_PER_YEAR) if problem.repaired else odds_text(fails)] * (
        merit in problem.measure
    )
    standing = [stop.name.removeprefix("the "), "" if design.feasible else _broken_text(design)]
    amount = figure_text(problem, price, design.resources[price], 6 if problem.is_tuned else 9)
    return [amount, value_text(design, merit), *risk, "; ".join(filter(None, standing)), change]
