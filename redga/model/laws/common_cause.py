"""How many copies of one part work, when they may share a shock or an uncertain failure rate.

Under the beta-factor model the copies share a shock of hazard beta * h, and each also fails alone with hazard
(1 - beta) * h.
"""

from typing import Any

from redga.model.arithmetic import probabilities_of
from redga.model.component import Component
from redga.model.laws.rules import Rules
from redga.model.laws.uncertainty import draws_of


def working_copies(component: Component, rules: Rules) -> list[list[float]]:
    """By the number of copies, up to n_max: the chances that exactly 0, 1, 2... n_max of them work."""
    if component.error_factor == 1:
        rows = _by_count(*_fates(component, rules.common_cause), rules.n_max)
    else:
        import numpy as np  # late, since a problem with known rates is evaluated without it

        weights, parts = zip(*draws_of(component, rules), strict=True)
        works, fails, spared, shocked = np.array([_fates(part, rules.common_cause) for part in parts]).T
        rows = [(np.array(row) @ weights).tolist() for row in _by_count(works, fails, spared, shocked, rules.n_max)]
    return [row + [0.0] * (rules.n_max + 1 - len(row)) for row in [[1.0], *rows]]


def _fates(component: Component, beta: float) -> tuple[float, float, float, float]:
    """The chances that one copy works and fails by itself, and that the shock spares all and strikes."""
    if not beta:
        return component.reliability, component.unreliability, 1.0, 0.0
    return *probabilities_of((1 - beta) * component.hazard), *probabilities_of(beta * component.hazard)


def _by_count(works: Any, fails: Any, spared: Any, shocked: Any, most: int) -> list[list[Any]]:
    """For 1 to `most` copies, the chances that 0, 1, 2... of them work. Each is a number, or an array by draw."""
    binomial, rows = [1.0], []
    for _ in range(most):
        pairs = zip([*binomial, 0.0], [0.0, *binomial], strict=True)
        binomial = [same * fails + fewer * works for same, fewer in pairs]
        rows.append([spared * binomial[0] + shocked, *(spared * chance for chance in binomial[1:])])
    return rows
