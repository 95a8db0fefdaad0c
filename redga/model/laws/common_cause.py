"""How many copies of one part work, when they may share a shock or an uncertain failure rate.

Under the beta-factor model the copies share a shock of hazard beta * h, and each also fails alone with hazard
(1 - beta) * h.
"""

from redga.model.arithmetic import probabilities_of
from redga.model.laws.rules import Rules
from redga.model.parts.component import Component


def working_copies(component: Component, rules: Rules) -> list[list[float]]:
    """By the number of copies, up to n_max: the chances that exactly 0, 1, 2... n_max of them work."""
    if component.error_factor == 1:
        return _at_known_rate(component, rules.common_cause, rules.n_max)
    from redga.model.laws.uncertainty import expected_copies  # late, since it needs numpy

    return expected_copies(component, rules)


def _at_known_rate(component: Component, beta: float, most: int) -> list[list[float]]:
    works, fails = component.reliability, component.unreliability
    spared, shocked = 1.0, 0.0
    if beta:
        works, fails = probabilities_of((1 - beta) * component.hazard)
        spared, shocked = probabilities_of(beta * component.hazard)
    binomial, table = [1.0], [[1.0] + [0.0] * most]
    for count in range(1, most + 1):
        pairs = zip([*binomial, 0.0], [0.0, *binomial], strict=True)
        binomial = [same * fails + fewer * works for same, fewer in pairs]
        row = [spared * chance for chance in binomial] + [0.0] * (most - count)
        row[0] += shocked
        table.append(row)
    return table
