"""The main figures of a design as cards, which follow the slider."""

from collections.abc import Iterator
from html import escape
from typing import NamedTuple

from redga.model.evaluation import Evaluation
from redga.model.measure import HOURS_PER_YEAR, OUTAGES
from redga.output.design.page.phrases import (
    capitalized,
    limit_text,
    lives_of,
    measure_name,
    name_of,
    shows_chance,
    value_text,
)
from redga.output.design.page.stops import Stops
from redga.output.design.wording import duration_text, risk_text
from redga.output.formats.page import html_block
from redga.output.formats.render import grouped_text
from redga.output.formats.slots import Slots

# More are shown only for a limit that some design breaks.
_MOST_CARDS = 6


class _Card(NamedTuple):
    name: str
    value: str
    lines: list[str]
    is_broken: bool = False


def cards(stops: Stops, slots: Slots) -> str:
    by_stop = [list(_cards(stop.design, stops)) for stop in stops]
    kept = [
        same
        for place, same in enumerate(zip(*by_stop, strict=True))
        if place < _MOST_CARDS or any(card.is_broken for card in same)
    ]
    return html_block("cards", [slots.add(list(map(_card_html, same))).within("div") for same in kept])


def _cards(design: Evaluation, stops: Stops) -> Iterator[_Card]:
    """The same ones for every design of a problem."""
    problem = design.problem
    installed = stops.installed if stops.installed and stops.installed.design != design.design else None
    amounts = (*problem.resources, *problem.formulas)
    minimised = [problem.objective] * (problem.objective in amounts)
    leading = dict.fromkeys([*filter(None, [stops.price]), *minimised, *lives_of(problem)])
    yield from (_quantity_card(design, name, installed) for name in leading)
    if shows_chance(problem):
        yield _chance_card(design, installed)
    if problem.repaired:
        name = "loss of load a year" if problem.load_curve else "downtime a year"
        before = [f"installed: {_downtime(installed)}"] if installed else []
        yield _Card(name, _downtime(design), [*_planned(design), *before])
    if stops.own.design.outages_per_year is not None:
        yield _outages_card(design, installed)
    # Beside formulas, a resource without a limit tends to be a mere coefficient.
    others = [name for name in amounts if name not in leading and (name in problem.limits or not problem.formulas)]
    for name in sorted(others, key=lambda name: name not in problem.limits):
        yield _quantity_card(design, name, installed)


def _quantity_card(design: Evaluation, name: str, installed: Evaluation | None) -> _Card:
    problem = design.problem
    lines = _limit_lines(design, [name])
    if name in problem.paid:
        lines.append("of new units only")
    elif installed:
        lines.append(f"installed: {value_text(installed, name)}")
    return _Card(name_of(problem, name), value_text(design, name), lines, design.slack.get(name, 0.0) < 0)


def _chance_card(design: Evaluation, installed: Evaluation | None) -> _Card:
    problem, works = design.problem, design.measure.works
    lines = [] if problem.repaired else [risk_text(problem, design.unreliability)]
    if any(subsystem.proof_test for subsystem in problem.subsystems):
        lines.append(f"PFDavg {design.unreliability:.2e}")
    lines += _limit_lines(design, list(problem.measure))
    lines += [f"installed: {value_text(installed, works)}"] if installed else []
    is_broken = any(design.slack.get(name, 0.0) < 0 for name in problem.measure)
    return _Card(measure_name(problem), value_text(design, works), lines, is_broken)


def _limit_lines(design: Evaluation, names: list[str]) -> list[str]:
    return [
        f"{'limit broken' if design.slack[name] < 0 else 'limit'}: {limit_text(design.problem, name)}"
        for name in names
        if name in design.slack
    ]


def _downtime(design: Evaluation) -> str:
    return duration_text(design.unreliability * HOURS_PER_YEAR)


def _planned(design: Evaluation) -> Iterator[str]:
    if design.problem.has_planned_downtime and design.downtime:
        planned = design.downtime.planned
        yield f"{duration_text(planned * HOURS_PER_YEAR) if planned else 'none'} of it planned"


def _outages_card(design: Evaluation, installed: Evaluation | None) -> _Card:
    limited = [OUTAGES] * design.problem.judges_outages
    lines = [] if design.mean_outage_hours is None else [f"mean length {duration_text(design.mean_outage_hours)}"]
    lines += _limit_lines(design, limited)
    if installed and installed.reliability and installed.outages_per_year is not None:
        lines.append(f"installed: {grouped_text(installed.outages_per_year, 3)}")
    is_broken = any(design.slack.get(name, 0.0) < 0 for name in limited)
    return _Card("outages a year", grouped_text(design.outages_per_year, 3) or "undefined", lines, is_broken)


def _card_html(card: _Card) -> str:
    lines = "".join(f"<small>{escape(line)}</small>" for line in card.lines)
    kind = "card broken" if card.is_broken else "card"
    return f'<p class="{kind}"><span>{escape(capitalized(card.name))}</span><b>{escape(card.value)}</b>{lines}</p>'
