"""Redundancy allocation for k-out-of-n systems.

The names in `__all__` are the whole public interface; docs/api.md describes them. Every module below
this package is internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from redga._version import VERSION

__version__ = VERSION
__all__ = [
    "Comparison",
    "Draft",
    "Evaluation",
    "Explanation",
    "InputError",
    "Problem",
    "Scores",
    "Solution",
    "Task",
    "algorithm",
    "compare",
    "draft",
    "evaluate",
    "explain",
    "front",
    "load_problem",
    "load_results",
    "run",
    "solve",
    "summarize",
]

if TYPE_CHECKING:
    from redga._api.comparisons import Comparison, compare
    from redga._api.designs import evaluate, front, load_problem, solve
    from redga._api.drafts import Draft, draft
    from redga._api.experiments import load_results, run, summarize
    from redga._api.explanations import Explanation, explain
    from redga.exact.solver import Solution
    from redga.experiment.plugins.registry import algorithm
    from redga.ga.task import Scores, Task
    from redga.model.errors import InputError
    from redga.model.evaluation import Evaluation
    from redga.model.problem import Problem

_HOMES = {
    "redga._api.comparisons": ("Comparison", "compare"),
    "redga._api.designs": ("evaluate", "front", "load_problem", "solve"),
    "redga._api.drafts": ("Draft", "draft"),
    "redga._api.experiments": ("load_results", "run", "summarize"),
    "redga._api.explanations": ("Explanation", "explain"),
    "redga.exact.solver": ("Solution",),
    "redga.experiment.plugins.registry": ("algorithm",),
    "redga.ga.task": ("Scores", "Task"),
    "redga.model.errors": ("InputError",),
    "redga.model.evaluation": ("Evaluation",),
    "redga.model.problem": ("Problem",),
}


def __getattr__(name: str) -> Any:
    # Imported on first use, so that the command line starts quickly.
    for module, names in _HOMES.items():
        if name in names:
            return getattr(import_module(module), name)
    raise AttributeError(f"module 'redga' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
