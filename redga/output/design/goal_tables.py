"""The tables that only some problems have: the levels of a load curve, and uncertain failure rates."""

from typing import TYPE_CHECKING

from redga.analysis.design.review import Review
from redga.model.goals.load import Service
from redga.model.measure import HOURS_PER_YEAR
from redga.model.problem import Problem
from redga.output.design.wording import design_line, duration_text, figure_text, heading, label, share_text
from redga.output.formats.render import grouped_text, reliability_text
from redga.output.formats.table import Table

if TYPE_CHECKING:
    from redga.analysis.design.uncertainty import Prospect, Uncertainty


def goal_tables(review: Review) -> list[Table]:
    tables = [levels_table(review.problem, review.service)] if review.service else []
    return tables + ([uncertainty_table(review.problem, review.uncertainty)] if review.uncertainty else [])


def levels_table(problem: Problem, service: Service) -> Table:
    rows = [
        [grouped_text(demand), share_text(share), reliability_text(met, unmet, decimals=8), f"{unmet:.3e}"]
        for demand, share, met, unmet in service.levels
    ]
    headers = [heading(problem, "capacity").replace("capacity", "demand", 1), "share of\nthe time", *problem.measure]
    notes = []
    if service.loss_of_load_hours_per_year is not None:
        notes.append(f"Loss of load: {duration_text(service.loss_of_load_hours_per_year)} a year")
    notes.append(f"Expected unserved demand: {_unserved_text(problem, service)}")
    return Table("How well is each level of demand met?", headers, rows, notes, text_columns=())


def _unserved_text(problem: Problem, service: Service) -> str:
    unit, unserved = problem.reading.units.get("capacity", ""), service.expected_unserved_demand
    text = f"{grouped_text(unserved, 4)} {unit}".strip()
    text += f" on average, or {100 * unserved / service.mean_demand:.3g}% of the demand"
    if problem.repaired and unit.endswith("W"):
        text += f"; that is {grouped_text(float(f'{unserved * HOURS_PER_YEAR:.4g}'))} {unit}h a year"
    return text


def uncertainty_table(problem: Problem, uncertainty: "Uncertainty") -> Table:
    design, nominal, is_proven = uncertainty
    columns = [_prospect_cells(prospect) for prospect in (design, nominal) if prospect]
    rows = [[name, *(cells[name] for cells in columns)] for name in columns[0]]
    headers = ["", "this design", "nominal optimum" if is_proven else "nominal best found"][: 1 + len(columns)]
    return Table("What does the uncertainty of the rates mean?", headers, rows, _nominal_notes(uncertainty))


def _prospect_cells(prospect: "Prospect") -> dict[str, str]:
    expected, at_medians, interval = prospect
    problem, works = expected.problem, expected.measure.works
    return {
        f"expected {works}": reliability_text(expected.reliability, expected.unreliability),
        "90% interval": f"{_rough(interval.low, interval.low_fails)} to {_rough(interval.high, interval.high_fails)}",
        f"{works} at the median rates": reliability_text(at_medians.reliability, at_medians.unreliability),
        **{label(problem, name): figure_text(problem, name, total) for name, total in expected.resources.items()},
        "feasible": "yes" if expected.feasible else "no",
    }


def _rough(works: float, fails: float) -> str:
    """With two digits of the unreliability, which is all that the draws settle."""
    decimals = 1 - int(f"{fails:.1e}".partition("e")[2])
    return f"{works:.{max(2, decimals)}f}" if decimals <= 8 else reliability_text(works, fails)


def _nominal_notes(uncertainty: "Uncertainty") -> list[str]:
    design, nominal, is_proven = uncertainty
    unproven = [] if is_proven else ["The nominal optimum was not proven in time; --time-limit gives more."]
    if nominal is None:
        return unproven or ["No design is feasible with every rate at its median."]
    if nominal.expected.design == design.expected.design:
        return ["This design is also the best if every rate is its median.", *unproven]
    return [
        f"The nominal design, which is best if every rate is its median: {design_line(nominal.expected)}",
        *unproven,
    ]
