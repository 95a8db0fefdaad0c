"""The answers of `--explain`, with a chart or a sentence before each table."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from redga.analysis.design.review import Review
from redga.analysis.design.sensitivity import LimitChange, Sensitivity
from redga.analysis.design.trade_off import TradeOff
from redga.model.arithmetic import is_better
from redga.model.evaluation import Evaluation
from redga.model.problem import Problem
from redga.output.design.page.changes import changes_text
from redga.output.design.page.phrases import counted, level_text, limit_text, name_of, title_of, value_text
from redga.output.design.plots import limit_figure
from redga.output.design.sensitivity_tables import (
    alternatives_table,
    caps_table,
    changes_by_limit,
    limits_table,
    rates_table,
)
from redga.output.design.wording import part_names
from redga.output.formats.page import (
    Section,
    html_block,
    html_figure,
    html_folded,
    html_list,
    html_paragraph,
    html_table,
)
from redga.output.formats.table import Table

_MOST_CHARTS = 6
_MOST_BARS = 10
_MOST_DIFFERENCES = 8
# Where reliabilities are chosen, two proofs of one optimum may differ by this share.
_TUNED_NOISE = 2e-6


def question_sections(review: Review, sensitivity: Sensitivity, trade_off: TradeOff | None) -> Iterator[Section]:
    problem = review.problem
    if sensitivity.limits or sensitivity.caps:
        yield "What is each limit worth?", _limits(review, sensitivity, trade_off)
    yield "What else is nearly as good?", [_alternatives(review, sensitivity)]
    if sensitivity.rates or not problem.is_tuned:
        yield "What if the data is wrong?", _rates(review, sensitivity)


def _untitled(table: Table) -> str:
    return html_table(replace(table, title=""))


def _alternatives(review: Review, sensitivity: Sensitivity) -> str:
    """A page has room to give each difference a line."""
    table = alternatives_table(review, sensitivity)
    for row, other in zip(table.rows, sensitivity.alternatives, strict=True):
        row[-1] = changes_text(review.design, other, _MOST_DIFFERENCES)
    return _untitled(table)


def _limits(review: Review, sensitivity: Sensitivity, trade_off: TradeOff | None) -> Iterator[str]:
    problem, optimum = review.problem, sensitivity.optimum
    if optimum.best and optimum.best is not review.design:
        yield html_paragraph("This section is about the best design under each limit, and not the one under review.")
    if optimum.best and sensitivity.limits:
        sentences, charts = [], list[str]()
        for name, changes in changes_by_limit(problem, sensitivity).items():
            binds = _binds(optimum.best, changes)
            further = _further_gain(optimum.best, name, trade_off) if binds is False and trade_off else ""
            sentences.append(_limit_sentence(optimum.best, changes, binds) + further)
            if binds and len(charts) < _MOST_CHARTS:
                charts.append(
                    html_figure(limit_figure(optimum.best, changes), f"The optimum as the {name} limit moves")
                )
        yield html_list(sentences)
        yield html_block("charts", charts)
    if sensitivity.limits:
        table = limits_table(problem, sensitivity)
        shown = _untitled(table)
        yield html_folded("Each limit 5% and 10% tighter and looser", shown, len(table.rows)) if optimum.best else shown
    if sensitivity.caps:
        yield html_table(caps_table(problem, sensitivity))


def _gains(design: Evaluation, other: Evaluation | None) -> bool:
    noise = _TUNED_NOISE * abs(design.score) if design.problem.is_tuned else 0.0
    return other is not None and is_better(other.score + noise, design.score)


def _binds(best: Evaluation, changes: Sequence[LimitChange]) -> bool | None:
    """Whether the loosest limit that was tried allows a better design. None if that is not proven either way."""
    given, loosest = next(change for change in changes if not change.change), changes[-1]
    if given.solution.status != "optimal":
        return None
    if _gains(best, loosest.solution.best):
        return True
    return False if loosest.solution.status == "optimal" else None


def _limit_sentence(best: Evaluation, changes: Sequence[LimitChange], binds: bool | None) -> str:
    problem, loosest = best.problem, changes[-1]
    name = problem.measure.works if loosest.name in problem.measure else name_of(problem, loosest.name)
    limit = f"The limit on {name}, {limit_text(problem, loosest.name)},"
    easing = f"Easing it to {level_text(problem, loosest.name, loosest.limit)}"
    if binds is None:
        return f"{limit} was not settled in the time allowed."
    if binds and loosest.solution.best:
        before, after = (value_text(design, problem.objective) for design in (best, loosest.solution.best))
        goal = name_of(problem, problem.objective)
        return f"{limit} binds. {easing} would take the {goal} from {before} to {after}."
    used = value_text(best, loosest.name)
    return (
        f"{limit} does not bind within {loosest.change:.0%}. The best design has {used}. {easing} would gain nothing."
    )


def _further_gain(best: Evaluation, name: str, trade_off: TradeOff) -> str:
    """Parts come whole, so a budget can gain nothing from a little more, and much from a lot."""
    if trade_off.axes == (name, best.problem.objective):
        for point in trade_off.points:
            if _gains(best, point):
                which = "The next better" if trade_off.is_whole else "A better"
                return f" {which} design needs {value_text(point, name)}."
    return ""


def _rates(review: Review, sensitivity: Sensitivity) -> Iterator[str]:
    table = rates_table(review, sensitivity)
    if sensitivity.rates:
        yield html_paragraph(" ".join(_rates_summary(review.problem, review.design, sensitivity)))
    if sensitivity.rates and review.design.unreliability:
        yield _tornado(review, sensitivity)
    yield html_folded(f"The {counted(len(table.rows), 'case')} in full", _untitled(table), len(table.rows))


def _tornado(review: Review, sensitivity: Sensitivity) -> str:
    """The parts whose rates matter most, each with a bar for what doubling its rate would add."""
    problem, base = review.problem, review.design.unreliability
    results: dict[tuple[int, int], dict[float, Evaluation]] = {}
    for change in sensitivity.rates:
        results.setdefault((change.subsystem, change.component), {})[change.factor] = change.result
    rises = {part: max(each.unreliability for each in results[part].values()) / base - 1 for part in results}
    order = sorted(rises, key=lambda part: -rises[part])[:_MOST_BARS]
    rows = []
    for index, place in order:
        subsystem, found = problem.subsystems[index], results[index, place]
        name = f"{title_of(subsystem)}: {part_names(subsystem)[subsystem.components[place].name]}"
        chances = [value_text(found[factor], problem.measure.works) if factor in found else "" for factor in (0.5, 2.0)]
        rows.append([name, *chances, f"{rises[index, place]:+.0%}" if 2.0 in found else ""])
    works, fails = problem.measure
    headers = ["part", f"{works},\nrate halved", f"{works},\nrate doubled", f"{fails},\nrate doubled"]
    notes = [f"These are the {len(rows)} parts whose rates matter most."] * (len(rows) < len(rises))
    return html_table(Table("", headers, rows, notes), [max(0.0, rises[part]) for part in order])


def _rates_summary(problem: Problem, design: Evaluation, sensitivity: Sensitivity) -> Iterator[str]:
    rates = sensitivity.rates
    yield f"Each part's failure rate was doubled and halved, one at a time, which makes {counted(len(rates), 'case')}."
    if design.feasible and problem.limits:
        broken = sum(not change.result.feasible for change in rates)
        yield f"This design breaks a limit in {broken:,} of them." if broken else "This design keeps its limits in all."
    changed, unsettled = (sum(change.best_changes is outcome for change in rates) for outcome in (True, None))
    if changed or not unsettled:
        yield f"The best design changes in {changed or 'none'} of them."
    if unsettled:
        yield f"Whether the best design changes was not settled in {counted(unsettled, 'case')}."
