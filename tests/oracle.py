"""Brute force in exact fractions, on the keys of a problem file. It shares no code with redga."""

import itertools
import math
from fractions import Fraction

from hypothesis import strategies as st

from tests import law_oracle

# Each formula with its meaning in plain Python, given the system totals and those of each subsystem.
FORMULAS = {
    "sum(weight * exp(n / 4))": lambda total, parts: sum(p["weight"] * math.exp(p["n"] / 4) for p in parts),
    "cost + 0.01 * weight ** 2": lambda total, parts: total["cost"] + total["weight"] ** 2 / 100,
    "max(cost + n)": lambda total, parts: max(p["cost"] + p["n"] for p in parts),
    "sum(12 / n) + cost": lambda total, parts: (
        sum(Fraction(12, p["n"]) for p in parts) + total["cost"] if all(p["n"] for p in parts) else None
    ),
    "(weight - 9) ** 2": lambda total, parts: (total["weight"] - 9) ** 2,
    "sqrt(cost - 4)": lambda total, parts: math.sqrt(total["cost"] - 4) if total["cost"] >= 4 else None,
}
# `problems(losses=True)` draws one of these. The last rewards failure.
LOSSES = {
    "cost + 40 * unreliability": lambda total, parts: total["cost"] + 40 * (1 - total["reliability"]),
    "weight / 2 - 10 * reliability + 10": lambda total, parts: total["weight"] / 2 - 10 * total["reliability"] + 10,
    "cost / (reliability + 0.1)": lambda total, parts: total["cost"] / (total["reliability"] + Fraction(1, 10)),
    "cost + 5 * reliability": lambda total, parts: total["cost"] + 5 * total["reliability"],
}


def exact(number):
    return Fraction(str(number))


def chance(reliabilities, works):
    """The probability that `works` holds, over every state of the parts."""
    return sum(
        math.prod(r if up else 1 - r for r, up in zip(reliabilities, state, strict=True))
        for state in itertools.product((False, True), repeat=len(reliabilities))
        if works(state)
    )


def options(data, subsystem):
    """Each allowed filling of a subsystem: its counts, reliability and totals."""
    keys = data | subsystem
    n_max = keys.get("n_max", 8)
    components = subsystem["components"]
    for counts in itertools.product(*(range(min(n_max, c.get("max_count", n_max)) + 1) for c in components)):
        if sum(counts) <= n_max and (data.get("mixing", True) or max(counts) == sum(counts)):
            parts = [c for c, count in zip(components, counts, strict=True) for _ in range(count)]
            totals = {name: sum(exact(part[name]) for part in parts) for name in ("cost", "weight")}
            if (reliability := law_oracle.filling_chance(keys, counts)) is not None:
                yield counts, reliability, {**totals, "n": len(parts)}


def designs(data):
    """Each allowed design, and its reliability, resources and formulas (None where undefined)."""
    names = [subsystem.get("name", str(i + 1)) for i, subsystem in enumerate(data["subsystems"])]
    structure = {"paths": data["paths"]} if "paths" in data else data.get("structure")
    for choice in itertools.product(*(options(data, subsystem) for subsystem in data["subsystems"])):
        counts, reliabilities, parts = zip(*choice, strict=True)
        values = {name: sum(part[name] for part in parts) for name in ("cost", "weight")}
        if structure:
            values["reliability"] = chance(
                reliabilities, lambda up: law_oracle.structure_works(structure, dict(zip(names, up, strict=True)))
            )
        else:
            values["reliability"] = math.prod(reliabilities)
        values |= {name: (FORMULAS | LOSSES)[text](values, parts) for name, text in data.get("formulas", {}).items()}
        yield counts, values


def is_feasible(data, values):
    return None not in values.values() and all(
        values[name] >= exact(limit) if name == "reliability" else values[name] <= exact(limit) + 1e-13
        for name, limit in data.get("limits", {}).items()
    )


def optimum(data):
    """The least unreliability, or the least of the minimised quantity; None if nothing is feasible."""
    feasible = [values for _, values in designs(data) if is_feasible(data, values)]
    scores = [v[data["minimize"]] if "minimize" in data else 1 - v["reliability"] for v in feasible]
    return float(min(scores)) if scores else None


def objective(data, evaluation):
    """What `optimum` gives, read from one of redga's evaluations."""
    return evaluation.resources[data["minimize"]] if "minimize" in data else evaluation.unreliability


@st.composite
def problems(draw, networks=False, formulas=False, laws=False, nested=False, losses=False):
    """Problems small enough to enumerate, with ties, zero amounts, certain parts and stock limits.

    Under `laws` the oracle works in floats, so its unreliabilities are good only to about 1e-15.
    """
    amount = st.sampled_from([0, 0.1, 0.2, 0.3, 1, 1.5, 2, 3, 4.7])
    reliability = st.sampled_from([0.9, 0.8, 0.5, 0.65, 0.95, 0.99, 0.9999, 0.2, 1, 0])
    component = st.fixed_dictionaries(
        {"reliability": reliability, "cost": amount, "weight": amount}, optional={"max_count": st.integers(1, 3)}
    )
    size = draw(st.integers(2, 4) if networks or nested else st.integers(1, 3))
    choices = st.lists(component, min_size=1, max_size=2 if size > 2 else 3)
    subsystems = [{"k": draw(st.integers(1, 2)), "components": draw(choices)} for _ in range(size)]
    data = {"n_max": 2 if size > 3 else 3, "mixing": draw(st.booleans()), "subsystems": subsystems}
    names = [str(i + 1) for i in range(size)]
    if laws:
        subsystems[:] = [draw(law_oracle.with_laws(subsystem, data["n_max"])) for subsystem in subsystems]
    if nested:
        data["structure"] = draw(law_oracle.structures(draw(st.permutations(names))))
        subsystems[:] = [{**subsystem, "optional": draw(st.booleans())} for subsystem in subsystems]
    elif networks:
        paths = draw(st.lists(st.lists(st.sampled_from(names), min_size=1, unique=True), min_size=1, max_size=4))
        unused = [name for name in names if all(name not in path for path in paths)]
        data["paths"] = [*paths, unused] if unused else paths
    quantities = ["cost", "weight"]
    if formulas or losses:
        data["formulas"] = {"extra": draw(st.sampled_from(list(LOSSES if losses else FORMULAS)))}
        quantities.append("extra")
    ceiling = st.integers(0, 60 * size).map(lambda tenths: tenths / 10)
    data["limits"] = {name: draw(ceiling) for name in quantities if draw(st.booleans())}
    if draw(st.booleans()):
        return {**data, "maximize": "reliability"}
    # In floats the oracle could not tell on which side of a round floor a design falls.
    floors = [0.503, 0.8107, 0.9041, 0.9903, 0.1003, 0] if laws else [0.5, 0.81, 0.9, 0.99, 0.1, 0]
    data["limits"]["reliability"] = draw(st.sampled_from(floors))
    return {**data, "minimize": draw(st.sampled_from(quantities[::-1]))}
