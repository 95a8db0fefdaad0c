"""Seeded catalogs under each law that has tables by part, and with random formulas.

Brute force here goes through the model's evaluator, which `tests/model` checks against oracles of its own. That is
quick enough for subsystems of a size at which the bounds of `walk` have work to do.
"""

import itertools
import math
import random

from redga.model.evaluation import Evaluator
from tests.exact.strategies import quietly_read

LAWS = ("plain", "large k", "demand", "common cause", "error factor", "either", "mixed", "installed", "aged")
LINEAR_TERMS = ("n", "cost + 2 * n", "weight * exp(n / 4)", "cost / n", "weight - cost", "cost * (9 - n)", "n * n")
CURVED_TERMS = ("sqrt(cost)", "weight ** 2", "cost * weight", "(weight - 4) ** 2", "log(cost - 2)")


def random_formula(rng, depth=2, terms=LINEAR_TERMS + CURVED_TERMS):
    if not depth or rng.random() < 0.15:
        aggregate = f"{rng.choice(['sum', 'sum', 'max'])}({rng.choice(terms)})"
        return rng.choice(["cost", "cost", "weight", "weight", "reliability", "unreliability", aggregate, aggregate])
    one, other = random_formula(rng, depth - 1, terms), random_formula(rng, depth - 1, terms)
    number = rng.choice([0.5, 2, 3, 11])
    return rng.choice(
        [
            *(f"({one} {sign} {other})" for sign in "++-**/"),
            *(f"({one} {sign} {number})" for sign in "+-*"),
            f"({number} {rng.choice(['-', '/'])} {one})",
            f"({one}) ** {rng.choice([2, 3, 0.5, 1.5, -1, -2])}",
            f"({one}) ** (reliability + 0.5)",
            f"{rng.choice(['sqrt', 'log'])}({one})",
            f"exp({one} / {rng.choice([9, -9])})",
        ]
    )


def _parts(rng, count, law):
    """The price may follow the merit closely, so that many fillings are nearly as good a buy."""
    hazards = rng.choice([(0.01, 0.3), (0.001, 0.02), (0.2, 2.5), (1e-5, 0.5)])
    spread, digits = rng.choice([0.02, 0.5]), rng.choice([0, 2])
    parts = []
    for _ in range(count):
        hazard = hazards[0] * (hazards[1] / hazards[0]) ** rng.random()
        cost = round((2 - math.log(-math.expm1(-hazard))) * rng.uniform(1 - spread, 1 + spread), digits)
        part = {"failure_rate": hazard / 100, "cost": cost, "weight": round(rng.uniform(0, 4), digits)}
        if law == "aged":
            part |= {"weibull": {"scale": 1 / part.pop("failure_rate"), "shape": 1.3}, "age": rng.choice([1, 300])}
        if rng.random() < 0.2:
            part["max_count"] = rng.randint(1, 3)
        parts.append(part)
    if rng.random() < 0.2:
        parts[0] = dict(parts[1])
    return parts


def random_subsystem(rng, law, most_fillings):
    n_max = rng.randint(7, 10) if law == "large k" else rng.randint(2, 6)
    count = max(count for count in range(2, 9) if count == 2 or math.comb(n_max + count, count) <= most_fillings)
    parts = _parts(rng, count, law)
    keys = {"n_max": n_max, "k": rng.randint(5, n_max - 1) if law == "large k" else rng.randint(1, min(n_max, 3))}
    if law == "demand" or (law != "large k" and rng.random() < 0.25):
        del keys["k"]
        keys["demand"] = rng.choice([60, 100, 35.5 * n_max])
        for part in parts:
            part["capacity"] = rng.choice([20, 35.5, 50, 60, 100])
        parts[-1] = {key: value for key, value in parts[-1].items() if key != "max_count"} | {"capacity": 100}
    if law == "common cause" or (law in ("large k", "installed") and rng.random() < 0.2):
        keys["common_cause"] = rng.choice([0.02, 0.3])
    if law == "error factor":
        keys["error_factor"] = rng.choice([1.5, 10])
    if law in ("either", "mixed"):
        keys |= {"redundancy": law, "switch": rng.choice([1, 0.9])}
    if law in ("installed", "aged") or (law == "large k" and rng.random() < 0.3):
        parts[0] = {key: value for key, value in parts[0].items() if key != "max_count"} | {
            "installed": rng.randint(1, 2)
        }
    if rng.random() < 0.2:
        keys["n_min"] = rng.randint(keys.get("k", 1), n_max)
    parts[-1].pop("max_count", None)
    return {**keys, "components": parts}


def every_filling(subsystem):
    """As counts. Some break the subsystem's rules."""
    places = range(len(subsystem.components))
    for size in range(subsystem.n_max + 1):
        for units in itertools.combinations_with_replacement(places, size):
            yield tuple(map(units.count, places))


def every_design(problem):
    """The evaluations of those that are feasible."""
    evaluator = Evaluator(problem)
    evaluations = map(evaluator.evaluate, itertools.product(*map(every_filling, problem.subsystems)))
    return [evaluation for evaluation in evaluations if evaluation.feasible]


def random_catalog(seed):
    """A problem, and the scores of its feasible designs, best first. Each limit lies just past some design."""
    rng = random.Random(seed)
    size = rng.choice([1, 2, 2, 3])
    laws = [rng.choice(LAWS if size < 3 else ("plain", "demand", "common cause")) for _ in range(size)]
    subsystems = [random_subsystem(rng, law, {1: 500, 2: 30, 3: 10}[size]) for law in laws]
    data = {"mission_time": 100, "maximize": "reliability", "subsystems": subsystems, "replace": rng.random() < 0.2}
    data["mixing"] = seed % 7 > 0
    if size > 1 and rng.random() < 0.4:
        names = [str(number + 1) for number in range(size)]
        nested = {"series": [{"parallel": names[:2]}, *names[2:]]}
        data["structure"] = rng.choice([{"parallel": names}, {"k": size - 1, "of": names}, nested])
        subsystems[0]["optional"] = rng.random() < 0.3
    terms = rng.choice([LINEAR_TERMS, LINEAR_TERMS, CURVED_TERMS])
    data["formulas"] = {f"f{number}": random_formula(rng, rng.randint(0, 2), terms) for number in range(seed % 3)}
    designs = every_design(quietly_read(data))
    figures = [{"reliability": design.reliability, **design.resources} for design in designs]
    witness = rng.choice(figures) if figures else {}
    limits = {name: value + 1e-7 * abs(value) for name, value in witness.items() if rng.random() < 0.6}
    goal = rng.choice(["reliability", "cost", *data["formulas"], *data["formulas"]])
    if "reliability" in limits or goal != "reliability":
        limits["reliability"] = witness.get("reliability", 0.0) * (1 - 1e-7)
    if goal != "reliability":
        data["minimize"] = goal
        del data["maximize"]
    scores = [
        design.hazard if goal == "reliability" else values[goal]
        for design, values in zip(designs, figures, strict=True)
        if all(values[name] >= most if name == "reliability" else values[name] <= most for name, most in limits.items())
    ]
    return quietly_read({**data, "limits": limits}), sorted(scores)
