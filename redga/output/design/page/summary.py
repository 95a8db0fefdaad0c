"""The top of the page: the date, the verdict, and the answer in a few sentences."""

import os
from collections.abc import Iterator
from datetime import UTC, datetime

from redga._version import VERSION
from redga.analysis.design.review import Review
from redga.exact.solver import Solution
from redga.model.arithmetic import is_better
from redga.model.evaluation import Evaluation
from redga.model.measure import OUTAGES
from redga.model.problem import Problem
from redga.model.upgrade import Upgrade
from redga.output.design.facts import violation_texts
from redga.output.design.page.phrases import (
    capitalized,
    counted,
    limit_text,
    lives_of,
    measure_name,
    name_of,
    shows_chance,
    value_text,
)
from redga.output.design.page.stops import Stops
from redga.output.design.upgrade_tables import gain_text
from redga.output.design.wording import risk_text
from redga.output.formats.page import html_heading, html_paragraph
from redga.output.formats.render import listed

_MONTHS = "January February March April May June July August September October November December"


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


def goal_text(problem: Problem) -> str:
    best = "longest" if problem.maximizes_life else "highest" if problem.maximizes else "least"
    best = "fewest" if problem.objective == OUTAGES and problem.judges_outages else best
    limits = [
        f"{problem.measure.works if name in problem.measure else name_of(problem, name)} {limit_text(problem, name)}"
        for name in problem.limits
    ]
    within = f", with {' and '.join(filter(None, [', '.join(limits[:-1]), limits[-1]]))}" if limits else ""
    return f"The goal is the {best} {name_of(problem, problem.objective)}{within}."


def answer(review: Review, stops: Stops, optimum: Solution) -> str:
    """What to buy, what it costs, what it achieves, and what that changes."""
    sentences = [
        _purchase(stops),
        _achievement(review.design),
        *_against_nominal(review),
        *_against_others(stops, optimum),
    ]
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
    lives = [f"Its {name_of(problem, name)} is {value_text(design, name)}." for name in lives_of(problem)]
    outages = [f"It has {value_text(design, OUTAGES)} outages a year."] if problem.objective == OUTAGES else []
    return " ".join([*lives, *outages * problem.judges_outages, *[chance] * shows_chance(problem)])


def _against_nominal(review: Review) -> Iterator[str]:
    if not (review.uncertainty and review.uncertainty.nominal and review.uncertainty.nominal_is_proven):
        return
    nominal = review.uncertainty.nominal.expected
    if nominal.design != review.design.design:
        expected = value_text(nominal, nominal.measure.works)
        yield f"The design that is best at the median failure rates could expect {expected}."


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
