"""A design set against the installed one: what to add or remove, the figures before and after, and the gain."""

from redga.model.evaluation import Evaluation
from redga.model.measure import HOURS_PER_YEAR, OUTAGES
from redga.model.problem import Problem
from redga.model.upgrade import Change, Upgrade
from redga.output.design.wording import duration_text, figure_text, heading, label, odds_text, part_names, quantity_text
from redga.output.formats.render import grouped_text, reliability_text
from redga.output.formats.table import Table


def upgrade_tables(upgrade: Upgrade) -> list[Table]:
    """None if nothing changes."""
    return [changes_table(upgrade), before_and_after_table(upgrade)] if upgrade.changes else []


def action_text(change: Change) -> str:
    if change.added:
        return f"{'add' if change.added > 0 else 'remove'} {abs(change.added)}"
    return f"keep {change.spares} on standby" if change.spares else "run all"


def changed_parts(upgrade: Upgrade) -> list[tuple[Change, str]]:
    """Each change, with what to call its part."""
    subsystems = {subsystem.name: subsystem for subsystem in upgrade.after.problem.subsystems}
    return [(change, part_names(subsystems[change.subsystem])[change.part]) for change in upgrade.changes]


def changes_text(upgrade: Upgrade) -> str:
    """As in `Pumps: add 1 x Ardel BS-40`."""
    texts = []
    for change, part in changed_parts(upgrade):
        texts.append(f"{change.subsystem}: {action_text(change)} {'x' if change.added else 'of'} {part}")
    return "; ".join(texts) or "no change"


def changes_table(upgrade: Upgrade) -> Table:
    problem = upgrade.after.problem
    rows = []
    for change, part in changed_parts(upgrade):
        before, after = _units(change.installed, change.installed_spares), _units(change.quantity, change.spares)
        spent = [figure_text(problem, name, amount) for name, amount in change.spent.items()]
        rows.append([change.subsystem, part, action_text(change), before, after, *spent])
    headers = ["subsystem", "part", "change", "installed", "after", *(heading(problem, name) for name in problem.paid)]
    return Table("What changes in the installed design?", headers, rows, text_columns=(0, 1, 2), key_columns=2)


def _units(count: int, spares: int) -> str:
    return f"{count - spares} + {spares} standby" if spares else str(count)


def before_and_after_table(upgrade: Upgrade) -> Table:
    before, after = _figures(upgrade.before), _figures(upgrade.after)
    rows = [[name, before.get(name, ""), figure] for name, figure in after.items()]
    return Table("", ["system", "installed", "after"], rows, [f"Gain: {gain_text(upgrade)}"])


def _figures(design: Evaluation) -> dict[str, str]:
    problem = design.problem
    figures = {
        problem.measure.works: reliability_text(design.reliability, design.unreliability, decimals=10),
        problem.measure.fails: f"{design.unreliability:.6e}",
    }
    if problem.repaired:
        figures["downtime a year"] = duration_text(design.unreliability * HOURS_PER_YEAR)
    if design.outages_per_year is not None:
        figures[OUTAGES] = grouped_text(design.outages_per_year, 7)
    return figures | {
        label(problem, name): figure_text(problem, name, total) for name, total in design.resources.items()
    }


def gain_text(upgrade: Upgrade) -> str:
    """What the change achieves, and what each unit of that costs."""
    problem = upgrade.after.problem
    gain, unit, achieved = _gain(problem, upgrade)
    spent = {name: amount for name, amount in upgrade.spent.items() if amount > 0}
    if not spent:
        return achieved
    achieved += ", for " + " and ".join(_spending(problem, name, amount) for name, amount in spent.items())
    if gain <= 0:
        return achieved
    name, amount = next(iter(spent.items()))
    return f"{achieved}; that is {_spending(problem, name, float(f'{amount / gain:.3g}'))} for each {unit}"


def _gain(problem: Problem, upgrade: Upgrade) -> tuple[float, str, str]:
    """Its size, the unit in which that is counted, and the gain in words."""
    before, after = upgrade.before, upgrade.after
    if problem.objective in problem.goals:
        name = problem.objective
        old, new = (quantity_text(problem, name, design.resources[name], 4) for design in (before, after))
        is_longer = problem.maximizes_life and before.resources[name] > 0
        gain = 100 * (after.resources[name] / before.resources[name] - 1) if is_longer else 0.0
        if name == OUTAGES:
            gain = before.resources[name] - after.resources[name]
        unit = "outage a year avoided" if name == OUTAGES else "1% longer"
        return gain, unit, f"{name} goes from {old} to {new}"
    if problem.repaired:
        hours = upgrade.gain * HOURS_PER_YEAR
        saved = f"{duration_text(abs(hours))} {'less' if hours >= 0 else 'more'} downtime a year"
        return hours, "hour a year saved", saved
    fall = f"the chance of failure goes from {odds_text(before.unreliability)} to {odds_text(after.unreliability)}"
    share = 100 * upgrade.gain / before.unreliability if before.unreliability else 0.0
    return share, "1% of that chance removed", fall


def _spending(problem: Problem, name: str, amount: float) -> str:
    text = quantity_text(problem, name, amount)
    return text if name in problem.reading.units else f"a {name} of {text}"
