"""The answers of `--explain` as tables."""

from collections import Counter

from redga.analysis.design.review import Review
from redga.analysis.design.sensitivity import LimitChange, RateChange, Sensitivity
from redga.exact.solver import Solution
from redga.model.evaluation import Evaluation, objective_of
from redga.model.problem import Problem
from redga.output.design.data import differences
from redga.output.design.wording import counts_text, figure_text, heading, in_own_unit, label, part_names
from redga.output.formats.render import grouped_text, listed, reliability_text
from redga.output.formats.table import Table

_MOST_DIFFERENCES = 8
_OUT_OF_TIME = "What is not proven did not end in its share of the time; --time-limit gives more."
_MORE_TIME = "--time-limit may give more."
_STATUS = {"optimal": "proven", "infeasible": "infeasible (proven)", "time_limit": "not proven"}


def sensitivity_tables(review: Review, sensitivity: Sensitivity) -> list[Table]:
    tables = [limits_table(review.problem, sensitivity)] if sensitivity.limits else []
    tables += [caps_table(review.problem, sensitivity)] if sensitivity.caps else []
    return [*tables, alternatives_table(review, sensitivity), rates_table(review, sensitivity)]


def changes_by_limit(problem: Problem, sensitivity: Sensitivity) -> dict[str, list[LimitChange]]:
    """Tightest first, with the limit as it was given in the middle."""
    given = [LimitChange(name, 0.0, limit, sensitivity.optimum) for name, limit in problem.limits.items()]
    changes = sorted([*given, *sensitivity.limits], key=lambda change: change.change)
    return {name: [change for change in changes if change.name == name] for name in problem.limits}


def limits_table(problem: Problem, sensitivity: Sensitivity) -> Table:
    rows = []
    for name, changes in changes_by_limit(problem, sensitivity).items():
        for _, change, limit, solution in changes:
            direction = f"{abs(change):.0%} {'looser' if change > 0 else 'tighter'}" if change else "as given"
            outcome = _objective_cells(problem, solution.best, sensitivity.optimum.best if change else None)
            value = figure_text(problem, name, limit)
            rows.append([label(problem, name), direction, value, *outcome, _STATUS[solution.status]])
    headers = ["limit", "change", "value", *_objective_headers(problem), "status"]
    table = Table("What is each limit worth?", headers, rows, text_columns=(0, 1, len(headers) - 1), key_columns=2)
    if problem.measure.works in problem.limits:
        table.notes.append(
            f"A floor on {problem.measure.works} moves by a share of the {problem.measure.fails} allowed."
        )
    if any(change.solution.status == "time_limit" for change in sensitivity.limits):
        table.notes.append(_OUT_OF_TIME)
    return table


def caps_table(problem: Problem, sensitivity: Sensitivity) -> Table:
    """Those that bind. The others are only counted."""
    rows = []
    for index, place, allowed, solution, binds in sensitivity.caps:
        if binds:
            cap = "n_max" if place is None else "max_count"
            name = problem.subsystems[index].name if place is None else _part_name(problem, index, place)
            outcome = _objective_cells(problem, solution.best, sensitivity.optimum.best)
            rows.append([name, f"{cap} {allowed - 1} -> {allowed}", *outcome, _STATUS[solution.status]])
    headers = ["where", "one more\nallowed", *_objective_headers(problem), "status"]
    table = Table("Where does n_max or max_count bind?", headers, rows, text_columns=(0, 1, 4), key_columns=2)
    outcomes = Counter(change.binds for change in sensitivity.caps)
    if not rows and not outcomes[None]:
        table.notes.append("Nowhere.")
    if outcomes[False]:
        table.notes.append(f"Caps that are reached, but where one more would gain nothing: {outcomes[False]:,}.")
    if outcomes[None]:
        table.notes.append(f"Incomplete. Caps that were not settled in their share of the time: {outcomes[None]:,}.")
    return table


def _part_name(problem: Problem, subsystem: int, component: int) -> str:
    owner = problem.subsystems[subsystem]
    return f"{owner.name}: {part_names(owner)[owner.components[component].name]}"


def alternatives_table(review: Review, sensitivity: Sensitivity) -> Table:
    problem, design = review.problem, review.design
    others = [name for name in problem.quantities if name != problem.objective and name in problem.limits]
    rows = []
    for number, other in enumerate(sensitivity.alternatives, 1):
        chance = [] if problem.maximizes_reliability else [_chance_text(other)]
        totals = [_change_text(problem, name, design.resources[name], other.resources[name]) for name in others]
        changes = differences(problem, design, other, counts_text)
        shown = "; ".join(changes[:_MOST_DIFFERENCES])
        shown += f"; and {len(changes) - _MOST_DIFFERENCES} more" * (len(changes) > _MOST_DIFFERENCES)
        rows.append([str(number), *_objective_cells(problem, other, design), *chance, *totals, shown])
    headers = ["", *_objective_headers(problem), *([] if problem.maximizes_reliability else [problem.measure.works])]
    headers += [*(f"change in\n{label(problem, name)}" for name in others), "differences"]
    if not sensitivity.alternatives_are_proven:
        note = f"Not proven, and this list is incomplete: the search for other designs was cut short. {_MORE_TIME}"
    else:
        note = (
            "Proven: these are the best of all the other feasible designs." if rows else "No other design is feasible."
        )
    notes = [note]
    if problem.is_tuned and rows:
        notes.append("Each has its own best reliabilities in every subsystem; `--format json` gives the whole designs.")
    return Table("What else is nearly as good?", headers, rows, notes, text_columns=(len(headers) - 1,))


def rates_table(review: Review, sensitivity: Sensitivity) -> Table:
    problem = review.problem
    # A formula can move with the rates too.
    scored = [problem.objective] if problem.objective in problem.formulas and problem.ledger.formulas_use_hazard else []
    scored += problem.goals
    rows = []
    for change in sensitivity.rates:
        result = change.result
        rows.append(
            [
                _part_name(problem, change.subsystem, change.component),
                "doubled" if change.factor > 1 else "halved",
                _chance_text(result),
                *(figure_text(problem, name, result.resources[name], 9) for name in scored),
                "hold" if result.feasible else f"broken: {_broken_limits(result)}",
                _best_design_text(problem, sensitivity.optimum, change),
            ]
        )
    headers = [
        "part",
        "failure\nrate",
        problem.measure.works,
        *(heading(problem, name) for name in scored),
        "limits",
        "best design",
    ]
    words = (0, 1, len(headers) - 2, len(headers) - 1)
    table = Table("What if the data is wrong?", headers, rows, text_columns=words, key_columns=2)
    if rows:
        table.notes.append(f"The {problem.measure.works} and the limits are this design's, with that one rate changed.")
    if any(change.best_changes is None for change in sensitivity.rates):
        table.notes.append(_OUT_OF_TIME)
    if left_out := [_part_name(problem, *place) for place in sensitivity.rates_left_out]:
        table.notes.append(f"Incomplete: the law cannot be computed at some other rate for {listed(left_out, 8)}.")
    if tuned := [_part_name(problem, *place) for place in sensitivity.tuned_parts]:
        table.notes.append(f"Not varied, since the search chooses the reliability: {listed(tuned, 8)}.")
    return table


def _broken_limits(design: Evaluation) -> str:
    return listed([name for name, slack in design.slack.items() if slack < 0]) or "a rule"


def _best_design_text(problem: Problem, optimum: Solution, change: RateChange) -> str:
    best = change.solution.best
    if change.best_changes is None:
        return "not proven"
    if not change.best_changes:
        return "same"
    if change.solution.status == "infeasible":
        return "none is feasible"
    if best is None or optimum.best is None or change.solution.status == "time_limit":
        return "changes"
    pairs = zip(problem.subsystems, optimum.best.counts, best.counts, strict=True)
    names = [subsystem.name for subsystem, before, after in pairs if before != after]
    return f"changes in {listed(names, 3)}" if names else "changes its spares"


def _objective_headers(problem: Problem) -> list[str]:
    if problem.maximizes_reliability:
        return [problem.measure.works, f"change in\n{problem.measure.fails}"]
    return [heading(problem, problem.objective), "change"]


def _objective_cells(problem: Problem, design: Evaluation | None, base: Evaluation | None) -> list[str]:
    if design is None:
        return ["", ""]
    if not problem.maximizes_reliability:
        value, before = objective_of(problem, design.score), objective_of(problem, (base or design).score)
        change = _change_text(problem, problem.objective, before, value) if base else ""
        return [figure_text(problem, problem.objective, value, 9), change]
    if base is None or not base.unreliability:
        return [_chance_text(design), ""]
    return [_chance_text(design), f"{_signed(100 * (design.unreliability / base.unreliability - 1), 100.0, 3)}%"]


def _chance_text(design: Evaluation) -> str:
    return reliability_text(design.reliability, design.unreliability, decimals=8)


def _change_text(problem: Problem, name: str, before: float, after: float) -> str:
    if problem.is_tuned and abs(after - before) <= 1e-6 * abs(before):  # within the gap of the proofs
        return "0"
    return _signed(in_own_unit(problem, name, after - before), in_own_unit(problem, name, before))


def _signed(difference: float, size: float, digits: int = 7) -> str:
    """`size` is that of the two numbers, whose rounding is not shown as a difference."""
    if abs(difference) <= 1e-11 * abs(size):
        return "0"
    return f"{'+' if difference > 0 else ''}{grouped_text(difference, digits)}"
