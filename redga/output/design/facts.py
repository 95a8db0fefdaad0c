"""A line for each thing that a reviewer asks first about a design."""

from collections.abc import Iterator

from redga.analysis.design.review import Review
from redga.model.evaluation import Evaluation
from redga.model.measure import HOURS_PER_YEAR, LIFE
from redga.model.problem import Problem
from redga.output.design.wording import duration_text, life_text, odds_text, quantity_text, share_text
from redga.output.formats.render import grouped_text, listed
from redga.output.reading.units import time_text

_MOST_NAMED = 12


def facts(review: Review) -> list[str]:
    problem, design = review.problem, review.design
    risks = _with_repair(problem, design) if problem.repaired else _without_repair(review)
    return [*risks, *_weak_points(review), *(f"Infeasible: {text}" for text in violation_texts(design))]


def _without_repair(review: Review) -> Iterator[str]:
    problem, design = review.problem, review.design
    event = "an outage" if problem.subsystems[0].repaired_in_mission else "failure"
    within = f" within {time_text(problem, problem.mission_time)}" if problem.mission_time else ""
    yield f"Chance of {event}{within}: {odds_text(design.unreliability)}"
    if LIFE in problem.goals:
        yield f"Life, until the reliability falls to {problem.life_at:g}: {life_text(problem, design.resources[LIFE])}"
    if review.mttf is not None:
        yield f"Mean time to failure: {life_text(problem, review.mttf)}"


def _with_repair(problem: Problem, design: Evaluation) -> Iterator[str]:
    if not problem.load_curve:  # whose table has the hours of lost load
        yield f"Downtime: {_yearly(design.unreliability)} a year{_planned_part(problem, design)}"
    if design.outages_per_year is not None:
        yield f"Outages: {outages_text(design)}"
    if design.mean_up_hours is not None:
        yield f"Mean time up: {_long_time(design.mean_up_hours)}"
    if any(subsystem.proof_test for subsystem in problem.subsystems):
        yield f"Mean unavailability (PFDavg): {design.unreliability:.3e}; an estimate for design, and no certification"


def _yearly(share: float) -> str:
    return duration_text(share * HOURS_PER_YEAR)


def _planned_part(problem: Problem, design: Evaluation) -> str:
    if not (problem.has_planned_downtime and design.downtime):
        return ""
    return f" ({_yearly(design.downtime.planned)} planned, {_yearly(design.downtime.unplanned)} unplanned)"


def outages_text(design: Evaluation) -> str:
    rate, length = design.outages_per_year, design.mean_outage_hours
    if not rate or length is None:
        return "none"
    interval = f" (one in {_long_time(HOURS_PER_YEAR / rate)})" if rate < 0.5 else ""
    return f"{grouped_text(rate, 4)} a year{interval}, lasting {duration_text(length)} on average"


def _long_time(hours: float) -> str:
    if hours < 2 * HOURS_PER_YEAR:
        return duration_text(hours)
    return f"{grouped_text(float(f'{hours / HOURS_PER_YEAR:.3g}'))} years"


def _weak_points(review: Review) -> Iterator[str]:
    problem, importance = review.problem, review.importance
    if share := importance.shares[importance.most_critical]:
        name = problem.subsystems[importance.most_critical].name
        gain = f"{share_text(share)} of the {problem.measure.fails} would go if it were perfect"
        yield f"Most critical subsystem: {name} ({gain})"
    single_points = [problem.subsystems[index].name for index in importance.single_points]
    where = ", even at the lowest demand" if problem.load_curve else ""
    yield f"Single points of failure{where}: {listed(single_points, _MOST_NAMED) or 'none'}"


def violation_texts(design: Evaluation) -> list[str]:
    """The design's violations, with those of limits in the user's own units."""
    problem, texts = design.problem, list(design.violations)
    broken = {name: slack for name, slack in design.slack.items() if slack < 0}
    for place, (name, slack) in enumerate(broken.items(), len(texts) - len(broken)):  # the limits come last
        side = "below" if problem.is_floor(name) else "over"
        limit = quantity_text(problem, name, problem.limits[name], 15)
        texts[place] = f"{name} is {quantity_text(problem, name, -slack, 6)} {side} its limit of {limit}"
    return texts
