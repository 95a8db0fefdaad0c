"""Random problems with ranges of reliability, and their best designs by sampling. It shares no code with redga."""

import itertools
import math
import random

import numpy as np

PRICES = {
    "convex": "{a} * 3e-5 * (-1000 / log(r)) ^ 1.5",
    "pole at 1": "{a} * 0.3 / (1.0001 - r)",
    "linear": "{a} * 4 * r",
    "concave": "{a} * 5 * sqrt(r - 0.2)",
    "bumpy": "{a} * (2 * r + 3 * exp(-((r - {p}) / 0.03) ^ 2) + 2 - 1.8 * exp(-((r - {q}) / 0.02) ^ 2))",
    "step": "{a} * (1 + 3 / (1 + exp(-60 * (r - {p}))) + r)",
    "hole": "{a} * (1 + 3 * r + sqrt((r - {p}) ^ 2 - 0.003))",
    "ends early": "{a} * (4 * r - 0.2 * log({q} - r))",
    "negative below": "{a} * 12 * (r - {p})",
    "pole inside": "{a} * (3 * r + 0.01 / (r - {p}))",
    "falling": "{a} * (3 - 2 * r ^ 3)",
    "varying power": "{a} * (4 ^ r + r ^ r)",
}
COSTS = ["sum(price)", "sum(price * (1 + exp(n / 4) / n))", "2 * sum(price ^ 0.8) + 1", "sum(price * mass / 4)"]
CURVED_COSTS = [
    "sum(price) + 30 * unreliability",
    "sum(price) ^ 1.2",
    "sum(price) + max(price)",
    "max(price)",
    "sum(price) / reliability",
    "sum(price) * sqrt(sum(mass))",
    "sum(price) + log(sum(mass) - 4)",
]
STRUCTURES = {
    2: [[[1], [2]]],
    3: [[[1, 2], [3]], [[1, 2], [1, 3]], [[1, 2], [1, 3], [2, 3]]],
    4: [[[1, 2], [3, 4]], [[1, 2], [2, 3], [3, 4]]],
}


def random_part(rng, name, is_tuned, prices):
    mass = rng.randint(1, 5)
    if not is_tuned:
        return {"name": name, "reliability": round(rng.uniform(0.6, 0.97), 2), "price": rng.randint(2, 9), "mass": mass}
    numbers = {
        "a": round(rng.uniform(0.5, 2), 2),
        "p": round(rng.uniform(0.6, 0.75), 2),
        "q": rng.randint(80, 93) / 100,
    }
    price = PRICES[rng.choice(prices)].format(**numbers)
    if rng.random() < 0.15:
        mass = f"{mass} * (0.5 + r ^ 2)"
    ends = {"min": rng.choice([0.3, 0.5, 0.5, 0.7]), "max": rng.choice([0.9, 0.99, 0.999999, 1.0])}
    return {"name": name, "reliability": ends, "price": price, "mass": mass}


def random_problem(seed, prices=tuple(PRICES), costs=COSTS, network_share=0.4):
    rng = random.Random(seed)
    count = rng.choice([1, 2, 2, 3, 3, 4])
    subsystems = []
    for index in range(count):
        if index and rng.random() < 0.25:
            subsystems.append(subsystems[-1])
            continue
        k = rng.choice([1, 1, 1, 2, 3])
        names = "AB"[: rng.choice([1, 1, 2]) if count < 4 else 1]
        parts = [random_part(rng, name, rng.random() < 0.7 or not (index or name != "A"), prices) for name in names]
        subsystems.append({"k": k, "n_max": k + rng.randint(0, 3 - len(names)), "components": parts})
    problem = {"formulas": {"cost": rng.choice(costs)}, "mixing": rng.random() < 0.6, "subsystems": subsystems}
    if count > 1 and rng.random() < network_share:
        problem["paths"] = rng.choice(STRUCTURES[count])
    return with_limits(problem, rng)


def with_limits(problem, rng):
    """Near the totals of a random design, so that most bind and some cannot be met."""
    design = [rng.choice(fillings_of(subsystem, problem["mixing"])) for subsystem in problem["subsystems"]]
    ranges = ranges_of(problem, design)
    points = np.array([[low + (min(high, 0.95) - low) * rng.random() for low, high in ranges] for _ in range(30)])
    totals = {
        name: float(next((value for value in values if math.isfinite(value)), 0.5))
        for name, values in totals_of(problem, design, points).items()
    }
    limits = {"mass": round(totals["mass"] * rng.uniform(0.9, 1.3))} if rng.random() < 0.6 else {}
    if rng.random() < 0.6:
        limits["cost"] = round(totals["cost"] * rng.uniform(0.8, 1.2), 2)
        return problem | {"maximize": "reliability", "limits": limits}
    limits["unreliability"] = float(f"{min(totals['unreliability'] * rng.uniform(0.2, 1.2), 0.9):.2g}")
    return problem | {"minimize": "cost", "limits": limits}


def fillings_of(subsystem, mixing):
    counts = itertools.product(range(subsystem["n_max"] + 1), repeat=len(subsystem["components"]))
    return [
        own for own in counts if subsystem["k"] <= sum(own) <= subsystem["n_max"] and (mixing or max(own) == sum(own))
    ]


def ranges_of(problem, design):
    """Of each part in the design that has one."""
    return [
        (part["reliability"]["min"], part["reliability"]["max"])
        for subsystem, counts in zip(problem["subsystems"], design, strict=True)
        for part, count in zip(subsystem["components"], counts, strict=True)
        if count and isinstance(part["reliability"], dict)
    ]


def value_of(formula, **names):
    value = eval(str(formula).replace("^", "**"), {"exp": np.exp, "log": np.log, "sqrt": np.sqrt} | names)
    return np.where(np.isfinite(value), value, np.nan)


@np.errstate(all="ignore")
def totals_of(problem, design, points):
    """`points` has a row for each choice of the reliabilities. An undefined total is NaN."""
    chosen, ones = iter(points.T), np.ones(len(points))
    fails, amounts = [], {"price": [], "mass": []}
    for subsystem, counts in zip(problem["subsystems"], design, strict=True):
        working, used = [ones], dict.fromkeys(amounts, 0.0)
        for part, count in zip(subsystem["components"], counts, strict=True):
            if count:
                r = next(chosen) if isinstance(part["reliability"], dict) else part["reliability"] * ones
                for name in used:
                    amount = value_of(part[name], r=r)
                    used[name] = used[name] + count * np.where(amount >= 0, amount, np.nan) * ones
                for _ in range(count):
                    working = [
                        same * (1 - r) + fewer * r for same, fewer in zip([*working, 0], [0, *working], strict=True)
                    ]
        fails.append(sum(working[: subsystem["k"]]))
        for name in used:
            amounts[name].append(used[name])
    unreliability = unreliability_of(problem.get("paths", [range(1, len(design) + 1)]), fails)
    names = {name: np.array(values) for name, values in amounts.items()}
    names |= {"n": np.array([[sum(counts)] for counts in design]), "unreliability": unreliability}
    names |= {"reliability": 1 - unreliability, "sum": lambda x: x.sum(axis=0), "max": lambda x: x.max(axis=0)}
    totals = {name: names[name].sum(axis=0) for name in amounts}
    return totals | {"unreliability": unreliability, "cost": value_of(problem["formulas"]["cost"], **names)}


def unreliability_of(paths, fails):
    return sum(
        math.prod(1 - fail if works else fail for works, fail in zip(state, fails, strict=True))
        for state in itertools.product([False, True], repeat=len(fails))
        if not any(all(state[member - 1] for member in path) for path in paths)
    )


def scores_of(problem, design, points, tolerance=0.0):
    """Infinite where a point is infeasible."""
    totals = totals_of(problem, design, points)
    is_feasible = np.isfinite(sum(totals.values()))
    for name, limit in problem["limits"].items():
        is_feasible &= totals[name] <= limit + tolerance * abs(limit)
    return np.where(is_feasible, totals[problem.get("minimize", "unreliability")], np.inf)


def best_of(problem, design, rng, samples=3000, starts=4, zooms=14):
    """A dense grid and random points, and then ever closer ones around each of the best few."""
    if not (ranges := ranges_of(problem, design)):
        return float(scores_of(problem, design, np.zeros((1, 0)))[0])
    lows, highs = np.array(ranges).T
    axes = [np.linspace(low, high, max(2, int(samples ** (1 / len(ranges))))) for low, high in ranges]
    points = np.vstack(
        [np.array(np.meshgrid(*axes)).reshape(len(ranges), -1).T, rng.uniform(lows, highs, (samples, len(ranges)))]
    )
    scores = scores_of(problem, design, points)
    centres, best = points[scores.argsort()[:starts]], scores.min()
    for zoom in range(zooms if best < math.inf else 0):
        steps = rng.normal(size=(starts, 150, len(ranges))) * 0.1 * 0.5**zoom
        steps[:, 0] = 0
        points = (centres[:, None] + steps).clip(lows, highs)
        scores = scores_of(problem, design, points.reshape(-1, len(ranges))).reshape(starts, -1)
        centres, best = points[np.arange(starts), scores.argmin(axis=1)], scores.min()
    return float(best)


def best_by_design(problem):
    """For each choice of counts at which a feasible point was found, its best score."""
    rng = np.random.default_rng(0)
    designs = itertools.product(*(fillings_of(subsystem, problem["mixing"]) for subsystem in problem["subsystems"]))
    return {design: score for design in designs if (score := best_of(problem, design, rng)) < math.inf}
