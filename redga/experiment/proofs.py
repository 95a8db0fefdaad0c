"""A case's two proofs, of its optimum and of its optimum without mixing, as exact.json holds them."""

from typing import Any

from redga.experiment.case import Case
from redga.model.evaluation import Evaluation
from redga.model.problem import Problem

# Where the optimum is out of reach, the baseline matters little, and gets this share of the time.
_BASELINE_SHARE = 0.1
# With less time than this, the solver does not begin a search that it expects to take minutes.
_PATIENT_SECONDS = 60


def prove(case: Case) -> dict[str, Any]:
    problem, seconds = case.problem, case.exact_time_limit
    assert seconds is not None
    optimum, best = _attempt(problem, seconds)
    # Ruling out mixing only removes designs, so it changes nothing unless it removes the best.
    if not problem.mixing or optimum["status"] == "infeasible" or (best and not _mixes(best)):
        unmixed = optimum
    else:
        unmixed, _ = _attempt(problem.without_mixing(), seconds if best else _BASELINE_SHARE * seconds)
    for proof in (optimum, unmixed):
        if proof["status"] not in ("optimal", "infeasible"):
            proof["time_limit"] = seconds  # only a run that allows more tries again
    return {"optimum": optimum, "no_mixing": unmixed}


def _mixes(design: Evaluation) -> bool:
    return any(sum(counts) != max(counts) for counts in design.counts)


def _attempt(problem: Problem, seconds: float) -> tuple[dict[str, Any], Evaluation | None]:
    """What to store, and the optimum if it was proven."""
    from redga.exact.budget import TooLarge
    from redga.exact.solver import solve

    try:
        solution = solve(problem, seconds, patient=seconds >= _PATIENT_SECONDS)
    except TooLarge:
        return {"status": "too_large"}, None
    if solution.status == "time_limit":
        return {"status": solution.status, "bound": solution.bound}, None
    return {"status": solution.status, **(solution.best.to_dict() if solution.best else {})}, solution.best
