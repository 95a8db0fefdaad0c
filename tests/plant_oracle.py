"""Maintained and installed plants by brute force, on a chain over every unit's own state. No code is shared."""

import itertools
import json
import math
from functools import cache

import numpy as np
from hypothesis import strategies as st
from scipy.integrate import quad
from scipy.linalg import expm

from tests import law_oracle, oracle

YEAR = 8760


def is_enough(keys, units):
    if "demand" in keys:
        return sum(unit["capacity"] for unit in units) >= keys["demand"] - 1e-9
    return len(units) >= keys.get("k", 1)


def running_units(keys, units, alive, starters):
    """The places of those that run: the first so many units, and then as few others as make enough."""
    running = []
    for place in alive:
        if place < starters or not is_enough(keys, [units[other] for other in running]):
            running.append(place)
    return running


def clocks(keys, units, steady):
    """For each unit, and then for each type's shock: its failure rate and its repair time."""
    beta = keys.get("common_cause", 0)
    types = list({unit["name"]: unit for unit in units}.values()) if beta else []

    def rate(unit, share):
        if steady:  # common cause splits -log of the availability
            return ((1 + unit["mttr"] / unit["mtbf"]) ** share - 1) / unit["mttr"]
        return share / unit["mtbf"]

    shares = [(unit, 1 - beta) for unit in units] + [(unit, beta) for unit in types]
    return [(rate(unit, share), unit.get("mttr")) for unit, share in shares], [unit["name"] for unit in types]


def chain(keys, units, starters, steady):
    """The generator, with one more state for a failed takeover, and which states work."""
    timers, shocks = clocks(keys, units, steady)
    states = list(itertools.product((0, 1), repeat=len(timers)))
    rates, works = np.zeros((len(states) + 1, len(states) + 1)), []
    for row, state in enumerate(states):
        alive = [place for place in range(len(units)) if not state[place]]
        shocked = {name for name, failed in zip(shocks, state[len(units) :], strict=True) if failed}
        works.append(is_enough(keys, [units[place] for place in alive if units[place]["name"] not in shocked]))
        running = running_units(keys, units, alive, starters)
        for place, (rate, mttr) in enumerate(timers):
            target = states.index((*state[:place], 1 - state[place], *state[place + 1 :]))
            if state[place]:
                is_repaired = steady or keys.get("repair")
                rates[row, target] = min(1, keys.get("crews", 99) / sum(state)) / mttr if is_repaired else 0
            elif place < len(units) and place not in running:
                rates[row, target] = rate * keys.get("dormancy", 0)
            else:
                takes_over = starters < len(units) and not is_enough(
                    keys, [units[other] for other in running if other != place]
                )
                rates[row, target] = rate * (keys.get("switch", 1) if takes_over else 1)
                rates[row, -1] += rate - rates[row, target]
    return rates - np.diag(rates.sum(axis=1)), np.array([*works, False])


def steady_state(keys, units, starters):
    """Availability, and outages in an hour."""
    if not is_enough(keys, units):
        return 0.0, 0.0
    if "test_interval" in keys:
        mean = quad(lambda time: _tested_at(keys, units, time), 0, keys["test_interval"], epsabs=0, epsrel=1e-12)[0]
        return mean / keys["test_interval"], math.nan
    generator, works = chain(keys, units, starters, steady=True)
    generator, works = generator[:-1, :-1], works[:-1]
    balance = np.vstack([generator.T[1:], np.ones(len(works))])
    chances = np.linalg.solve(balance, np.eye(len(works))[-1])
    return chances[works].sum(), chances[works] @ generator[works][:, ~works].sum(axis=1)


def _tested_at(keys, units, time):
    hidden = (1 - keys.get("diagnostic_coverage", 0)) * time
    return _all_running(keys, units, lambda unit: math.exp(-hidden / unit["mtbf"]) / (1 + unit["mttr"] / unit["mtbf"]))


def _survives(unit, time):
    if "age" not in unit:
        return math.exp(-time / unit["mtbf"])
    scale, shape = unit["weibull"]["scale"], unit["weibull"]["shape"]
    return math.exp((unit["age"] / scale) ** shape - ((unit["age"] + time) / scale) ** shape)


def _all_running(keys, units, chance_of):
    types = list({unit["name"]: unit for unit in units}.values())
    parts = [(chance_of(unit), unit["capacity"] if "demand" in keys else 1) for unit in types]
    enough = keys.get("demand", keys.get("k", 1)) - 1e-9
    return law_oracle.active_chance(parts, list(map(units.count, types)), enough, keys.get("common_cause", 0))


@cache
def _filling(text, starters):
    keys, units = json.loads(text)
    if "mission_time" in keys:
        if not is_enough(keys, units):
            return 0.0, math.nan
        if any("age" in unit for unit in units):
            return _all_running(keys, units, lambda unit: _survives(unit, keys["mission_time"])), math.nan
        generator, works = chain(keys, units, starters, steady=False)
        return expm(generator[works][:, works] * keys["mission_time"])[0].sum(), math.nan
    shares = [unit.get("planned_downtime", 0) / YEAR for unit in units]
    total = (1 - sum(shares)) * np.array(steady_state(keys, units, starters))
    for place, share in enumerate(shares):
        if share:
            total += share * np.array(steady_state(keys, units[:place] + units[place + 1 :], starters))
    return tuple(total)


def _stock(part):
    return part["installed"] if "age" in part and "installed" in part else part.get("max_count", 99)


def options(data, subsystem):
    """Each allowed filling and split: its counts, its spares, its chance, its outages in an hour, and its totals."""
    keys = {
        key: value for key, value in (data | subsystem).items() if key not in ("subsystems", "components", "limits")
    }
    parts, redundancy = subsystem["components"], keys.get("redundancy", "active")
    installed = [part.get("installed", 0) for part in parts]
    for counts in itertools.product(range(keys["n_max"] + 1), repeat=len(parts)):
        units = [part for part, count in zip(parts, counts, strict=True) for _ in range(count)]
        is_mixed = max(counts) < len(units)
        is_built = is_enough(keys, units) and len(units) >= keys.get("n_min", 0)
        if (
            len(units) > keys["n_max"]
            or any(map(int.__gt__, counts, map(_stock, parts)))
            or not (is_built or (keys.get("optional") and not units))
            or (is_mixed and (redundancy == "standby" or not keys.get("mixing", True)))
            or sum(unit.get("planned_downtime", 0) for unit in units) > YEAR
            or not (keys.get("replace") or all(map(int.__ge__, counts, installed)))
        ):
            continue
        needed = len(running_units(keys, units, range(len(units)), 0))
        splits = {"standby": [needed], "ordered": [needed]}
        splits |= {} if is_mixed else {"either": {needed, len(units)}, "mixed": range(needed, len(units) + 1)}
        for running in splits.get(redundancy, [len(units)]):
            starters = 0 if running == needed < len(units) else running
            drawing = units[:running] if keys.get("running_only") else units
            bought = [
                max(0, count - had) * part["cost"] for part, count, had in zip(parts, counts, installed, strict=True)
            ]
            totals = {"cost": sum(bought), "power": sum(unit["power"] for unit in drawing)}
            yield counts, len(units) - running, *_filling(json.dumps([keys, units]), starters), totals


def designs(data):
    """Each allowed design, as counts and spares for each subsystem, and its figures."""
    names = [str(number) for number in range(1, len(data["subsystems"]) + 1)]
    structure = data.get("structure", {"series": names})

    def system(chances):
        return oracle.chance(
            chances, lambda up: law_oracle.structure_works(structure, dict(zip(names, up, strict=True)))
        )

    for choice in itertools.product(*(options(data, subsystem) for subsystem in data["subsystems"])):
        counts, spares, chances, rates, totals = zip(*choice, strict=True)
        values = {name: sum(total[name] for total in totals) for name in ("cost", "power")}
        values["reliability" if "mission_time" in data else "availability"] = system(chances)
        values["outages_per_year"] = YEAR * sum(
            rate
            * (
                system([*chances[:place], 1, *chances[place + 1 :]])
                - system([*chances[:place], 0, *chances[place + 1 :]])
            )
            for place, rate in enumerate(rates)
        )
        values["loss"] = values["cost"] + 300 * (1 - system(chances))
        values["product"] = values["cost"] * (2 - system(chances))
        yield tuple(zip(counts, spares, strict=True)), values


def is_feasible(data, values):
    floors = ("reliability", "availability")
    return all(
        values[name] >= limit if name in floors else values[name] <= limit for name, limit in data["limits"].items()
    )


def score(data, values):
    return values[data["minimize"]] if "minimize" in data else 1 - values[data["maximize"]]


def scores(data, splits_count=(True, True, True)):
    """Of every feasible design, best first. Where a subsystem's splits do not count, only its best one does."""
    best = {}
    for fillings, values in designs(data):
        if is_feasible(data, values):
            key = tuple(
                filling if counts else filling[0] for filling, counts in zip(fillings, splits_count, strict=False)
            )
            best[key] = min(best.get(key, math.inf), score(data, values))
    return sorted(best.values())


def figures(evaluation):
    """What `designs` gives, read from one of redga's evaluations."""
    return {**evaluation.to_dict(), **evaluation.resources}


def _sometimes(**choices):
    return st.fixed_dictionaries({}, optional={key: st.sampled_from(values) for key, values in choices.items()})


@st.composite
def _subsystem(draw, kind, n_max, most_parts, may_test):
    spares = ["standby", "either", "ordered", *["mixed"] * (kind == "unrepaired")]
    keys = draw(_sometimes(n_min=[2], redundancy=spares))
    if "redundancy" in keys:
        keys |= draw(_sometimes(dormancy=[0.3]))
        keys |= draw(_sometimes(switch=[0.9, 0.5])) if kind != "steady" else {}
    if keys.get("redundancy") != "ordered":
        keys |= draw(_sometimes(common_cause=[0.2]))
    if may_test and "redundancy" not in keys and draw(st.booleans()):
        keys |= {"test_interval": 730, **draw(_sometimes(diagnostic_coverage=[0.6]))}
    elif kind != "unrepaired":
        keys |= draw(_sometimes(crews=[1, 2]))
    keys |= draw(st.sampled_from([{"k": 1}, {"k": 1}, {"k": 2}, {"demand": 100}, {"demand": 100}]))
    names = "ABC"[: draw(st.sampled_from([most_parts, 2, 1]))]
    parts = [{"name": name, **draw(_part(kind, keys))} for name in names]
    draw(st.sampled_from(parts)).update(draw(_sometimes(installed=[1, n_max - 1])))
    parts[0] |= draw(_sometimes(max_count=[n_max - 1], installed=[1])) if len(parts) > 1 and n_max > 2 else {}
    return {**keys, "components": parts}


@st.composite
def _part(draw, kind, keys):
    part = {"cost": draw(st.sampled_from([1, 2, 3.5, 5])), "power": draw(st.sampled_from([1, 4, 0, 2.5]))}
    if "demand" in keys:
        part["capacity"] = draw(st.sampled_from([50, 100, 60]))
    if kind == "unrepaired" and "redundancy" not in keys and draw(st.booleans()):
        return {**part, "weibull": {"scale": 2000, "shape": 2.5}, "age": draw(st.sampled_from([500, 1500]))}
    part["mtbf"] = draw(st.sampled_from([1000, 3000, 400, 20000]))
    if kind != "unrepaired":
        part["mttr"] = draw(st.sampled_from([48, 100, 8, 300]))
    return part | draw(_sometimes(planned_downtime=[120, 3500])) if kind == "steady" else part


@st.composite
def _shared_structure(draw, names):
    """Two branches that have some subsystems in common."""
    order = draw(st.permutations(names))
    start, end = sorted(draw(st.tuples(st.integers(0, len(names) - 1), st.integers(0, len(names) - 1))))
    branches = [draw(law_oracle.structures(members)) for members in (order[: end + 1], order[start:])]
    if branches[0] == branches[1] or not all(isinstance(branch, dict) for branch in branches):
        branches = [{"series": [order[0], name]} for name in order[1:]]
    return {"structure": {draw(st.sampled_from(["parallel", "series"])): branches}, "shared": names}


@st.composite
def plants(draw, outages=None):
    """Small plants with any mix of the laws. Each limit lies just past the figure of some design."""
    outages = draw(st.booleans()) if outages is None else outages
    kind = "steady" if outages else draw(st.sampled_from(["steady", "mission", "unrepaired"]))
    size = draw(st.sampled_from([2, 3, 1]))
    n_max, most_parts = 5 - size, 3 if size == 1 else 2
    subsystems = [draw(_subsystem(kind, n_max, most_parts, kind == "steady" and not outages)) for _ in range(size)]
    data = {"n_max": n_max, "subsystems": subsystems, "limits": {}}
    data |= draw(_sometimes(mixing=[False], replace=[True], running_only=[["power"]]))
    data |= {"steady": {}, "mission": {"mission_time": 720, "repair": True}, "unrepaired": {"mission_time": 300}}[kind]
    names = [str(number) for number in range(1, size + 1)]
    if kind != "mission" and size > 1 and draw(st.booleans()):
        data |= draw(st.fixed_dictionaries({"structure": law_oracle.structures(names)}) | _shared_structure(names))
        subsystems[-1] |= draw(_sometimes(optional=[True]))
    works = "availability" if kind == "steady" else "reliability"
    formulas = {"loss": f"cost + 300 * (1 - {works})", "product": f"cost * (2 - {works})"}
    goal = draw(st.sampled_from([works, "cost", *(["outages_per_year"] * outages), *formulas]))
    data["maximize" if goal == works else "minimize"] = goal
    data |= {"formulas": {goal: formulas[goal]}} if goal in formulas else {}
    limited = [name for name in ("cost", "power", works) if draw(st.booleans()) or name == works != goal]
    limited += ["outages_per_year"] * (outages and goal != "outages_per_year")
    every = [values for _, values in designs(data)] or [dict.fromkeys(limited, 0.5)]
    witness = draw(st.sampled_from(every))
    for name in limited:
        value = float(draw(st.just(witness) | st.just(witness) | st.sampled_from(every))[name])
        data["limits"][name] = max(0.0, value * (1 - 1e-7 if name == works else 1 + 1e-7))
    return data
