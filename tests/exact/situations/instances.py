"""Small random problems with a load curve or a life, and every design of each, for brute force."""

import itertools
import math
import random
import warnings

from redga.files.problem.reader import problem_from_dict
from redga.model.errors import InputError, InputWarning
from redga.model.evaluation import Evaluator
from redga.model.filling import Split

FORMULAS = (
    "cost + 2 * weight",
    "cost + 40 * {fails}",
    "weight - 9 * {fails}",
    "cost * (1 + 9 * {fails})",
    "cost / {works}",
    "({works} - 0.7) ** 2",
    "cost + 0.05 * weight ** 2",
    "(weight - 9) ** 2",
    "sqrt(cost - 4)",
    "cost - weight",
    "max(cost + n)",
    "sum(weight * exp(n / 4))",
    "sum(12 / n) + cost",
)
STRUCTURES = {
    2: [{"parallel": ["1", "2"]}],
    3: [
        {"series": ["1", {"parallel": ["2", "3"]}]},
        {"parallel": ["3", {"series": ["1", "2"]}]},
        {"k": 2, "of": ["1", "2", "3"]},
    ],
    4: [{"paths": [["1", "2"], ["2", "3"], ["3", "4"]]}, {"series": [{"parallel": ["1", "4"]}, "2", "3"]}],
}


def read(data):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", InputWarning)
        return problem_from_dict(data)


def lifetime(rng, is_memoryless=False):
    scale = round(rng.choice([300, 1000, 1000, 5000]) * rng.uniform(0.5, 2))
    match "exponential" if is_memoryless else rng.choice(["exponential", "weibull", "erlang"]):
        case "weibull":
            return {"weibull": {"scale": scale, "shape": rng.choice([0.6, 1.5, 2.5, 4])}}
        case "erlang":
            return {"erlang": {"rate": 2 / scale, "shape": rng.choice([2, 3])}}
    return {"mtbf": scale}


def _amounts(rng):
    amounts = {
        name: rng.choice([0, 0.3, 1, 1, 2, 3, 4.7, round(rng.uniform(0.5, 4), 7)]) for name in ("cost", "weight")
    }
    return amounts | ({"max_count": rng.randint(1, 2)} if rng.random() < 0.1 else {})


def _ageing_subsystem(rng, types):
    keys = rng.choice(
        [{}] * 5
        + [{"k": 2}, {"k": 2}, {"common_cause": 0.1}, {"error_factor": 3}, {"demand": 3}, {"n_min": 2}]
        + [{"redundancy": kind, "switch": 0.95} for kind in ("standby", "either", "mixed", "ordered")]
    )
    capacity = (lambda: {"capacity": rng.choice([1, 2, 3])}) if "demand" in keys else dict
    is_memoryless = keys.get("redundancy") == "ordered"
    return keys | {"components": [lifetime(rng, is_memoryless) | _amounts(rng) | capacity() for _ in range(types)]}


def _loaded_subsystem(rng, types, repaired, follows_load):
    keys = rng.choice([{}] * 5 + [{"common_cause": 0.1}, {"error_factor": 3}, {"n_min": 2}] + [{"crews": 1}] * repaired)
    parts = []
    for _ in range(types):
        part = {"mtbf": rng.choice([100, 400, 3000, 1e7]), "mttr": rng.choice([10, 40])}
        part = part if repaired else {"reliability": rng.choice([0.5, 0.8, 0.9, 0.99, 0.99999, 1])}
        parts.append(part | _amounts(rng) | ({"capacity": rng.choice([20, 35, 50, 60, 100])} if follows_load else {}))
    return keys | {"components": parts}


def _without_goal(rng, kind):
    size = rng.randint(1, 4)
    types = [rng.randint(1, 2 if size > 2 else 3) for _ in range(size)]
    data = {"n_max": rng.randint(2, 3) if size > 2 else rng.randint(3, 4), "mixing": rng.random() < 0.7}
    if kind == "load":
        repaired = rng.random() < 0.7
        levels = rng.sample([20, 40, 50, 80, 100, 120], rng.randint(1, 4))
        data["demand"] = {"levels": levels, "durations": [rng.choice([1, 5, 30]) for _ in levels]}
        data["maximize"] = "availability" if repaired else "reliability"
        data["subsystems"] = [_loaded_subsystem(rng, count, repaired, True) for count in types]
    else:
        data |= {"maximize": "reliability", "mission_time": 400, "life_at": rng.choice([0.5, 0.9, 0.999])}
        data["subsystems"] = [_ageing_subsystem(rng, count) for count in types]
        data["limits"] = dict.fromkeys(kind.split("+"), 0)
    if size > 1 and rng.random() < 0.3:
        data["structure"] = rng.choice(STRUCTURES[size])
        data["subsystems"][-1]["optional"] = rng.random() < 0.4
    names = {"works": data["maximize"], "fails": "un" + data["maximize"]}
    texts = rng.sample(FORMULAS, rng.choice([0, 0, 1, 1, 2]))
    return data | {"formulas": {f"f{number}": text.format(**names) for number, text in enumerate(texts)}}


def _fillings(subsystem):
    for counts in itertools.product(range(subsystem.n_max + 1), repeat=len(subsystem.components)):
        if sum(counts) <= subsystem.n_max and (sum(counts) or subsystem.optional):
            splits = [Split(counts, spares) for spares in subsystem.spare_counts(counts)]
            yield from splits if subsystem.standby else [counts]


def every_design(problem):
    evaluator = Evaluator(problem)
    return map(evaluator.evaluate, itertools.product(*map(_fillings, problem.subsystems)))


def random_problem(seed, kind, most_designs=600):
    """`kind` is load, mttf, life or mttf+life. One design sets most limits, so that it lies on all of them at once."""
    rng = random.Random(f"{kind} {seed}")
    while True:
        try:
            problem = read(data := _without_goal(rng, kind))
        except InputError:  # some mixtures have no law
            continue
        if math.prod(len(list(_fillings(subsystem))) for subsystem in problem.subsystems) <= most_designs:
            break
    evaluator, works = Evaluator(problem), data.pop("maximize")
    some = [evaluator.evaluate([rng.choice(list(_fillings(sub))) for sub in problem.subsystems]) for _ in range(2)]
    goals = [works] if kind == "load" else kind.split("+")
    objective = rng.choice([*goals, *goals, "cost", "cost", works, *data["formulas"]])
    limits = {}
    for name in {*goals, "cost", "weight", works, *data["formulas"]} - {objective}:
        witness = random.Random(f"{seed} {name}").choice([some[0]] * 5 + [some[1]])
        value = witness.reliability if name == works else witness.resources[name]
        is_limited = random.Random(f"{name} {seed}").random() < (0.25 if name == works else 0.6)
        if name in goals or (is_limited and not math.isnan(value)):
            limits[name] = value * (1 - 1e-9) if name in (*goals, works) else value
    return read(data | {"maximize" if objective in (*goals, works) else "minimize": objective, "limits": limits})
