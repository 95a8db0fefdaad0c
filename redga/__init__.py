"""Redundancy allocation for k-out-of-n systems.

The names in `__all__` are the whole public interface; docs/python.md describes them. Every module below
this package is internal.
"""

from typing import TYPE_CHECKING, Any

__version__ = "0.1.0"
__all__ = ["InputError", "evaluate", "front", "load_problem", "load_results", "run", "solve", "summarize"]

if TYPE_CHECKING:
    from redga._api import InputError, evaluate, front, load_problem, load_results, run, solve, summarize


def __getattr__(name: str) -> Any:
    # Imported on first use, so that the command line starts quickly.
    if name not in __all__:
        raise AttributeError(f"module 'redga' has no attribute {name!r}")
    from redga import _api

    return getattr(_api, name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
