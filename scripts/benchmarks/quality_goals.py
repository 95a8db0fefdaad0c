"""The memetic GA on the families with further goals, and differential evolution beside it."""

import runpy
from collections.abc import Iterable

from benchmarks import quality_problems as problems
from benchmarks.measure import ROOT, SEED
from benchmarks.quality import Solved, report, solved, solved_suite
from benchmarks.quality_paper import PAPERS_BUDGET
from redga.files.problem.reader import problem_from_dict
from redga.ga.settings import Settings


def _unseen(keys: Iterable[problems.Keys]) -> list[Solved]:
    return [solved(problem_from_dict(each)) for each in keys]


def chosen_reliabilities() -> None:
    """A trial counts if it comes within 1e-6 of the solver's unreliability, or cost."""
    report("the suite rrap", solved_suite("rrap"), 20)
    for number, kind in enumerate(problems.RRAP_KINDS):
        keys = (problems.rrap(kind, size, SEED + 100 * number + size) for size in (5, 7, 10))
        report(f"generated, {kind}", _unseen(keys), 5)


def load_curves_and_lives() -> None:
    report("the suite load_curves", solved_suite("load_curves"), 20)
    report("the suite lives", solved_suite("lives"), 5)
    keys = (problems.load_curve(size, SEED + size) for size in (4, 5, 6, 8, 10, 15))
    report("generated load curves", _unseen(keys), 10)
    for goal in ("mttf", "life"):
        keys = (problems.life(goal, size, SEED + size, least_cost=size % 2 == 1) for size in (6, 7, 10, 11))
        report(f"generated, {goal}", _unseen(keys), 3)


def beside_differential_evolution() -> None:
    """Each spends the same number of evaluations, through the same scorer. The memetic GA's are mostly cheaper."""
    scipy_de = runpy.run_path(str(ROOT / "examples" / "scipy_de.py"))["scipy_de"]
    for suite, budget, trials in (("rrap", 150_000, 3), ("load_curves", PAPERS_BUDGET, 1), ("lives", PAPERS_BUDGET, 1)):
        cases, settings = solved_suite(suite), Settings(max_evaluations=budget, spend_budget=True)
        report(f"{suite}, the memetic GA", cases, trials, settings)
        report(f"{suite}, scipy's differential evolution", cases, trials, settings, scipy_de)


SECTIONS = {
    "ga-rrap": chosen_reliabilities,
    "ga-goals": load_curves_and_lives,
    "ga-evolution": beside_differential_evolution,
}
