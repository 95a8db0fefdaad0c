"""The subsystem laws by other routes than redga's: every state of every part, and simulation. No code is shared."""

import itertools
import math
from fractions import Fraction

from hypothesis import strategies as st


def active_chance(parts, counts, enough, beta):
    """`parts` are (reliability, supply) pairs. Each type's shock, and each copy, is tried both ways."""
    by_type = []
    for (reliability, supply), count in zip(parts, counts, strict=True):
        spared, alone = (1, reliability) if not beta else (float(reliability) ** beta, float(reliability) ** (1 - beta))
        outcomes = [(1 - spared, 0)]
        for state in itertools.product((0, 1), repeat=count):
            outcomes.append((spared * math.prod(alone if up else 1 - alone for up in state), sum(state) * supply))
        if count:
            by_type.append(outcomes)
    states = itertools.product(*by_type)
    return sum(math.prod(p for p, _ in state) for state in states if sum(s for _, s in state) >= enough)


def standby_chance(reliability, k, running, spares, switch=1, once=False, dormancy=0):
    """Exponential parts, by the matrix exponential of the chain's generator."""
    from scipy.linalg import expm

    if reliability in (0, 1):
        return reliability
    states = list(itertools.product(range(k, running + 1), range(spares + 1), (False, True)))
    generator = [[0.0] * len(states) for _ in states]
    for row, (active, waiting, proved) in zip(generator, states, strict=True):
        row[states.index((active, waiting, proved))] = -(active + dormancy * waiting)
        if active > k:
            row[states.index((active - 1, waiting, proved))] += active
        elif waiting:
            row[states.index((k, waiting - 1, True))] += active * (1 if once and proved else switch)
        if waiting:
            row[states.index((active, waiting - 1, proved))] += dormancy * waiting
    hazard = -math.log(reliability)
    return expm([[hazard * rate for rate in row] for row in generator])[states.index((running, spares, False))].sum()


def filling_chance(keys, counts):
    """The best reliability of a filling under a subsystem's keys, or None if it is not allowed."""
    enough = Fraction(str(keys.get("demand", keys.get("k", 1))))
    parts = [
        (Fraction(str(part["reliability"])), Fraction(str(part["capacity"])) if "demand" in keys else 1)
        for part in keys["components"]
    ]
    size, redundancy = sum(counts), keys.get("redundancy", "active")
    if size == 0 and keys.get("optional"):
        return 0
    if sum(count * supply for count, (_, supply) in zip(counts, parts, strict=True)) < enough:
        return None
    active = active_chance(parts, counts, enough, keys.get("common_cause", 0))
    if redundancy == "active" or size != max(counts):
        return None if redundancy == "standby" else active
    reliability, supply = parts[counts.index(size)]
    k = math.ceil(enough / supply)
    runs = {"standby": [k], "either": [k, size], "mixed": range(k, size + 1)}[redundancy]
    switching = keys.get("switch", 1), keys.get("switch_model") == "once", keys.get("dormancy", 0)
    return max(active if run == size else standby_chance(reliability, k, run, size - run, *switching) for run in runs)


def structure_works(block, up):
    """`up` maps each subsystem's name to whether it works."""
    if not isinstance(block, dict):
        return up[block]
    if "paths" in block:
        return any(all(up[name] for name in path) for path in block["paths"])
    members = block.get("series") or block.get("parallel") or block["of"]
    needed = len(members) if "series" in block else block.get("k", 1)
    return sum(structure_works(member, up) for member in members) >= needed


def simulate_standby(draw_life, rng, time, k, running, spares, switch=1, once=False, dormancy=0):
    """Whether one mission is survived, failure by failure. A dormancy needs exponential lives."""
    ends = sorted(draw_life() for _ in range(running))
    shelf_lives = [draw_life() / dormancy if dormancy else math.inf for _ in range(spares)]
    takeovers = 0
    while (now := ends.pop(0)) < time:
        if len(ends) >= k:
            continue
        shelf_lives = [life for life in shelf_lives if life > now]
        if not shelf_lives or (not (once and takeovers) and rng.random() >= switch):
            return False
        shelf_lives.pop()
        takeovers += 1
        ends = sorted([*ends, now + draw_life()])
    return True


@st.composite
def with_laws(draw, subsystem, n_max):
    """The subsystem under some law. Where that has a demand, its parts get capacities."""
    keys = draw(
        st.one_of(
            st.just({}),
            st.fixed_dictionaries({"common_cause": st.sampled_from([0.05, 0.3, 0.9, 1])}),
            st.fixed_dictionaries(
                {
                    "redundancy": st.sampled_from(["standby", "either", "mixed"]),
                    "switch": st.sampled_from([1, 0.95, 0.7]),
                    "switch_model": st.sampled_from(["per_demand", "once"]),
                    "dormancy": st.sampled_from([0, 0.3]),
                }
            ),
        )
    )
    if draw(st.integers(0, 2)):
        return {**subsystem, **keys}
    parts = [{**part, "capacity": draw(st.sampled_from([0.1, 0.2, 0.35, 0.5]))} for part in subsystem["components"]]
    most = n_max * max(part["capacity"] for part in parts)
    demand = draw(st.sampled_from([demand for demand in (0.1, 0.3, 0.45, 0.7) if demand <= most]))
    return {**keys, "demand": demand, "components": parts}


@st.composite
def structures(draw, names):
    """Any nesting of these names."""
    if len(names) == 1:
        return names[0]
    kind = draw(st.sampled_from(["parallel", "series", "of", "paths"]))
    if kind == "paths":
        paths = draw(st.lists(st.lists(st.sampled_from(names), min_size=1, unique=True), min_size=1, max_size=4))
        unused = [name for name in names if all(name not in path for path in paths)]
        return {"paths": [*paths, unused] if unused else paths}
    cuts = sorted(draw(st.sets(st.integers(1, len(names) - 1), min_size=1)))
    members = [draw(structures(names[start:end])) for start, end in itertools.pairwise([0, *cuts, len(names)])]
    return {"k": draw(st.integers(1, len(members))), "of": members} if kind == "of" else {kind: members}
