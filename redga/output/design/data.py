"""One design and the answers about it, as the records of the JSON and of the DataFrames."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from redga.analysis.design.review import Review
from redga.model.chances import spares_of
from redga.model.design import format_parts
from redga.model.evaluation import Evaluation, evaluate_design
from redga.model.filling import identity_of
from redga.model.goals.load import Service
from redga.model.ledger import FIRST_RESOURCE
from redga.model.parts.lifetimes import Exponential
from redga.model.problem import Problem
from redga.model.subsystem import Subsystem
from redga.model.upgrade import Upgrade, upgrade_of
from redga.output.design.parts_list import lines_of

if TYPE_CHECKING:
    from redga.analysis.design.sensitivity import Sensitivity
    from redga.analysis.design.uncertainty import Prospect, Uncertainty
    from redga.exact.solver import Solution

Record = dict[str, Any]


def design_data(review: Review) -> Record:
    problem, importance = review.problem, review.importance
    names = [subsystem.name for subsystem in problem.subsystems]
    return {
        **review.design.to_dict(),
        "limits": dict(problem.limits),
        "violations": list(review.design.violations),
        "weakest": names[importance.weakest],
        "most_critical": names[importance.most_critical],
        "single_points_of_failure": [names[index] for index in importance.single_points],
        **({} if review.mttf is None else {"mttf": review.mttf}),
        "subsystems": subsystem_records(review),
        **(_service_data(problem, review.service) if review.service else {}),
        **(_uncertainty_data(review.uncertainty) if review.uncertainty else {}),
        **(_upgrade_data(upgrade) if (upgrade := upgrade_of(problem, review.design)) else {}),
    }


def _service_data(problem: Problem, service: Service) -> Record:
    names = ("demand", "share", *problem.measure)
    hours = service.loss_of_load_hours_per_year
    return {
        "levels": [dict(zip(names, level, strict=True)) for level in service.levels],
        **({} if hours is None else {"loss_of_load_hours_per_year": hours}),
        "expected_unserved_demand": service.expected_unserved_demand,
    }


def _uncertainty_data(uncertainty: "Uncertainty") -> Record:
    design, nominal, is_proven = uncertainty
    other = {"proven": is_proven, **nominal.expected.to_dict(), **_prospect_data(nominal)} if nominal else None
    return {**_prospect_data(design), "nominal": other}


def _prospect_data(prospect: "Prospect") -> Record:
    return {"interval": [prospect.interval.low, prospect.interval.high], "at_medians": prospect.at_medians.reliability}


def _upgrade_data(upgrade: Upgrade) -> Record:
    changes = [change._asdict() | {"added": change.added} for change in upgrade.changes]
    return {"installed": upgrade.before.to_dict(), "changes": changes, "gain": upgrade.gain}


def no_design_data(problem: Problem) -> Record:
    installed = {"installed": evaluate_design(problem, problem.installed).to_dict()} if problem.installed else {}
    return {"feasible": False, **_outcome(problem, None), "design": None, **installed}


def subsystem_records(review: Review) -> list[Record]:
    problem, design = review.problem, review.design
    records = []
    for index, subsystem in enumerate(problem.subsystems):
        counts, value = design.counts[index], design.subsystems[index]
        chosen = {part.name: count for part, count in zip(subsystem.components, counts, strict=True) if count}
        records.append(
            {
                "name": subsystem.name,
                "k": subsystem.k,
                "n": sum(counts),
                **({} if subsystem.demand is None else {"demand": subsystem.demand}),
                **({"spares": spares_of(subsystem, counts)} if subsystem.standby else {}),
                problem.measure.works: value.reliability,
                problem.measure.fails: value.unreliability,
                "importance": review.importance.shares[index],
                "resources": dict(zip(problem.resources, value.columns[FIRST_RESOURCE:], strict=False)),
                "components": chosen,
            }
        )
    return records


def part_records(review: Review) -> list[Record]:
    """The parts list. `resources` holds the totals of each line."""
    problem = review.problem
    return [
        {
            "subsystem": line.subsystem.name,
            "part": line.part.name,
            "description": line.part.description,
            "quantity": line.quantity,
            "spares": line.spares,
            "failure_rate": line.part.lifetime.rate if isinstance(line.part.lifetime, Exponential) else None,
            problem.measure.works: line.part.reliability,
            "resources": line.totals,
        }
        for line in lines_of(review.design)
        if line.quantity
    ]


def differences(
    problem: Problem,
    design: Evaluation,
    other: Evaluation,
    written: Callable[[Subsystem, tuple[int, ...]], str] = format_parts,
) -> list[str]:
    """For each subsystem that the other design fills otherwise, what it has there in place of what."""
    changes = []
    for subsystem, counts, other_counts in zip(problem.subsystems, design.counts, other.counts, strict=True):
        if identity_of(counts) == identity_of(other_counts):
            continue
        if (before := written(subsystem, counts)) != (after := written(subsystem, other_counts)):
            changes.append(f"{subsystem.name}: {before} -> {after}")
    return changes


def sensitivity_data(review: Review, sensitivity: "Sensitivity") -> Record:
    problem = review.problem
    limits = [
        {"limit": name, "change": change, "value": limit, **_solution(problem, solution)}
        for name, change, limit, solution in sensitivity.limits
    ]
    alternatives = [
        {
            "proven": sensitivity.alternatives_are_proven,
            **_outcome(problem, other),
            "differences": differences(problem, review.design, other),
            "design": other.design,
        }
        for other in sensitivity.alternatives
    ]
    rates = [
        {
            "subsystem": problem.subsystems[change.subsystem].name,
            "part": problem.subsystems[change.subsystem].components[change.component].name,
            "factor": change.factor,
            **_outcome(problem, change.result),
            "limits_hold": change.result.feasible,
            "best_design_changes": change.best_changes,
            "status": change.solution.status,
            "best_design": change.solution.best.design if change.best_changes and change.solution.best else None,
        }
        for change in sensitivity.rates
    ]
    caps = [
        {
            "subsystem": problem.subsystems[index].name,
            "part": None if place is None else problem.subsystems[index].components[place].name,
            "cap": "n_max" if place is None else "max_count",
            "value": allowed,
            "binds": binds,
            **_solution(problem, solution),
        }
        for index, place, allowed, solution, binds in sensitivity.caps
    ]
    return {
        "limits": limits,
        "alternatives": alternatives,
        "alternatives_complete": sensitivity.alternatives_are_proven,
        "failure_rates": rates,
        "failure_rates_complete": not sensitivity.rates_left_out,
        "caps": caps,
    }


def _solution(problem: Problem, solution: "Solution") -> Record:
    best = solution.best
    return {"status": solution.status, **_outcome(problem, best), "design": best.design if best else None}


def _outcome(problem: Problem, design: Evaluation | None) -> Record:
    works, fails = problem.measure
    if design is None:
        return {works: None, fails: None, "resources": {}}
    return {works: design.reliability, fails: design.unreliability, "resources": dict(design.resources)}
