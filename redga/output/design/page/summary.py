"""The top of the page: the verdict, the answer in a few sentences, and the main figures as cards."""

import os
from collections.abc import Iterator
from datetime import UTC, datetime
from html import escape
from typing import NamedTuple

from redga._version import VERSION
from redga.exact.solver import Solution
from redga.model.arithmetic import complement, is_better
from redga.model.evaluation import Evaluation
from redga.model.measure import HOURS_PER_YEAR, LIFE, MTTF, OUTAGES
from redga.model.problem import Problem
from redga.model.subsystem import Subsystem
from redga.model.upgrade import Upgrade
from redga.output.design.facts import violation_texts
from redga.output.design.page.stops import Stops
from redga.output.design.upgrade_tables import gain_text
from redga.output.design.wording import duration_text, percent_text, quantity_text, risk_text
from redga.output.formats.page import html_block, html_heading, html_paragraph
from redga.output.formats.render import grouped_text, listed
from redga.output.formats.slots import Slots
from redga.output.reading.units import time_text

_MOST_CARDS = 6
_LEAST_IN_PERCENT = 1e-10
_MONTHS = "January February March April May June July August September October November December"


def capitalized(text: str) -> str:
    """Unlike `str.capitalize`, it leaves the other letters as they are."""
    return text[:1].upper() + text[1:]


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def today_text() -> str:
    """SOURCE_DATE_EPOCH fixes it, so that a build can make the same page twice."""
    epoch = os.environ.get("SOURCE_DATE_EPOCH", "")
    day = datetime.fromtimestamp(int(epoch), UTC) if epoch.isdecimal() and len(epoch) < 12 else datetime.now()
    return f"{day.day} {_MONTHS.split()[day.month - 1]} {day.year}"


def header(problem: Problem, verdict: str, is_sound: bool) -> str:
    """A verdict that is not sound, or that rests on doubtful input, is set in the colour of a warning."""
    first_line, *others = verdict.removeprefix(f"{problem.name}: ").split("\n")
    byline = html_paragraph(f"Design review \u00b7 {today_text()} \u00b7 redga {VERSION}", "byline")
    badge = html_paragraph(capitalized(first_line), "verdict" if is_sound and not problem.warnings else "verdict doubt")
    parts = [byline, html_heading(problem.name, 1), badge, *(html_paragraph(line, "note") for line in others)]
    return "\n".join(["<header>", *parts, "</header>"])


def name_of(problem: Problem, quantity: str) -> str:
    """The user's own names stay as they are."""
    if quantity not in problem.goals:
        return quantity
    if quantity == LIFE:
        return f"life at {100 * (problem.life_at or 0):.10g}% reliability"
    return "mean time to failure" if quantity == MTTF else "outages a year"


def title_of(subsystem: Subsystem) -> str:
    """For a sentence, in which a bare number would be taken for a count."""
    return f"subsystem {subsystem.name}" if subsystem.name.isdecimal() else subsystem.name


def value_text(design: Evaluation, quantity: str) -> str:
    """Of the reliability, or of any other quantity."""
    if quantity in design.measure:
        return percent_text(design.reliability, design.unreliability)
    digits = 3 if quantity in design.problem.goals else 6 if design.problem.is_tuned else 9
    return quantity_text(design.problem, quantity, design.resources[quantity], digits)


def limit_text(problem: Problem, quantity: str) -> str:
    """As in `at most 180 kg`. A limit on the unreliability is put as one on the reliability."""
    is_floor = quantity in problem.measure or problem.is_floor(quantity)
    return f"at {'least' if is_floor else 'most'} {level_text(problem, quantity, problem.limits[quantity])}"


def level_text(problem: Problem, quantity: str, limit: float) -> str:
    if quantity not in problem.measure:
        return quantity_text(problem, quantity, limit, 15)
    fails = complement(limit) if quantity == problem.measure.works else limit
    return f"{100 * (1 - fails):.14g}%" if fails >= _LEAST_IN_PERCENT else percent_text(1 - fails, fails)


def goal_text(problem: Problem) -> str:
    best = "longest" if problem.maximizes_life else "highest" if problem.maximizes else "least"
    best = "fewest" if problem.objective == OUTAGES and problem.judges_outages else best
    limits = [
        f"{problem.measure.works if name in problem.measure else name_of(problem, name)} {limit_text(problem, name)}"
        for name in problem.limits
    ]
    within = f", with {' and '.join(filter(None, [', '.join(limits[:-1]), limits[-1]]))}" if limits else ""
    return f"The goal is the {best} {name_of(problem, problem.objective)}{within}."


def measure_name(problem: Problem) -> str:
    """As in `reliability over 1 year`."""
    is_uncertain = any(part.error_factor > 1 for part in problem.parts_in())
    name = "expected " * is_uncertain + problem.measure.works
    return f"{name} over {time_text(problem, problem.mission_time)}" if problem.mission_time else name


def answer(stops: Stops, optimum: Solution) -> str:
    """What to buy, what it costs, what it achieves, and what that changes."""
    sentences = [_purchase(stops), _achievement(stops.own.design), *_against_others(stops, optimum)]
    return html_paragraph(" ".join(sentences), "answer") + html_paragraph(goal_text(stops.problem), "goal")


def _purchase(stops: Stops) -> str:
    design, problem = stops.own.design, stops.problem
    subject = capitalized(stops.own.name)
    price = f", at {_spending(design, stops.price)}" if stops.price else ""
    if stops.installed is None:
        size = f"{counted(sum(map(sum, design.counts)), 'unit')} in {counted(len(problem.subsystems), 'subsystem')}"
        return f"{subject} has {size}{price}."
    changes = Upgrade(stops.installed, design).changes
    if not changes:
        return f"{subject} is the plant as it stands, with nothing to buy."
    added, removed = (sum(max(0, sign * change.added) for change in changes) for sign in (1, -1))
    actions = [f"adds {counted(added, 'unit')}"] * bool(added) + [f"removes {counted(removed, 'unit')}"] * bool(removed)
    return f"{subject} {' and '.join(actions) or 'changes only which units wait as spares'}{price}."


def _spending(design: Evaluation, price: str) -> str:
    return f"a total {price.removeprefix('total ')} of {value_text(design, price)}"


def _achievement(design: Evaluation) -> str:
    problem = design.problem
    works = value_text(design, problem.measure.works)
    chance = f"Its {measure_name(problem)} is {works}, which is {risk_text(problem, design.unreliability)}."
    lives = [f"Its {name_of(problem, name)} is {value_text(design, name)}." for name in _lives(problem)]
    outages = [f"It has {value_text(design, OUTAGES)} outages a year."] if problem.objective == OUTAGES else []
    return " ".join([*lives, *outages * problem.judges_outages, *[chance] * _shows_chance(problem)])


def _lives(problem: Problem) -> list[str]:
    return [name for name in problem.goals if name != OUTAGES]


def _shows_chance(problem: Problem) -> bool:
    """Not where the goal is a life, and the user gave no time for which to ask."""
    return problem.reading.mission_is_given or not problem.goals


def _against_others(stops: Stops, optimum: Solution) -> Iterator[str]:
    design, problem = stops.own.design, stops.problem
    if stops.installed and (upgrade := Upgrade(stops.installed, design)).changes:
        if stops.installed.reliability:
            yield f"Against the installed design: {gain_text(upgrade)}."
        else:
            yield "The installed design is incomplete, and cannot work as it stands."
    if not design.feasible:
        yield f"It is not feasible: {listed(violation_texts(design), 2)}."
    if optimum.best is None or optimum.best is design:
        return
    best = f"{name_of(problem, problem.objective)} {value_text(optimum.best, problem.objective)}"
    if not design.feasible or is_better(optimum.best.score, design.score):
        yield f"{'The proven optimum' if optimum.status == 'optimal' else 'The best design found'} has {best}."
    elif optimum.status == "optimal":
        yield "No feasible design is better, and that is proven."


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
    amounts = (*problem.resources, *problem.formulas)
    minimised = [problem.objective] * (problem.objective in amounts)
    leading = dict.fromkeys([*filter(None, [stops.price]), *minimised, *_lives(problem)])
    yield from (_quantity_card(design, name, stops.installed) for name in leading)
    if _shows_chance(problem):
        yield _chance_card(design, stops.installed)
    if problem.repaired:
        name = "loss of load a year" if problem.load_curve else "downtime a year"
        before = [f"installed: {_downtime(stops.installed)}"] if stops.installed else []
        yield _Card(name, _downtime(design), [*_planned(design), *before])
    if stops.own.design.outages_per_year is not None:
        yield _outages_card(design, stops.installed)
    # Beside formulas, a resource without a limit tends to be a mere coefficient.
    others = [name for name in amounts if name not in leading and (name in problem.limits or not problem.formulas)]
    for name in sorted(others, key=lambda name: name not in problem.limits):
        yield _quantity_card(design, name, stops.installed)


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
