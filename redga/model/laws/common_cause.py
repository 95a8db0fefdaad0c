"""How many copies of one part work, under the beta-factor model of common cause.

The copies share a shock of hazard beta * h, and each also fails alone with hazard (1 - beta) * h.
"""

from redga.model.arithmetic import probabilities_of
from redga.model.component import Component


def working_copies(component: Component, beta: float, most: int) -> list[list[float]]:
    """By the number of copies, up to `most`: the chances that exactly 0, 1, 2... `most` of them work."""
    works, fails = component.reliability, component.unreliability
    spared, shocked = 1.0, 0.0
    if beta:
        works, fails = probabilities_of((1 - beta) * component.hazard)
        spared, shocked = probabilities_of(beta * component.hazard)
    binomial = [1.0] + [0.0] * most
    table = [binomial]
    for _ in range(most):
        one_fewer = [0.0, *binomial[:-1]]
        binomial = [same * fails + fewer * works for same, fewer in zip(binomial, one_fewer, strict=True)]
        row = [spared * chance for chance in binomial]
        row[0] += shocked
        table.append(row)
    return table
