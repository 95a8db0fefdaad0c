"""Blocks: finding them, and the bounds that price them."""

import itertools
import math
import random

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from redga.exact.budget import Deadline
from redga.exact.plants import hulls, network, priced_block
from redga.exact.solver import prove, solve
from redga.model.structures.blocks import Group, subsystems_in
from redga.model.structures.decomposition import decomposed
from tests import law_oracle
from tests.exact.methods import BoundRecorder
from tests.exact.strategies import any_plant, assert_agrees_with_brute_force, quietly_read

ROUTES = {
    "hulls": [],
    "branch and bound for the listing": [(priced_block, "_PAIRS_BEFORE_BRANCHING", 0)],
    "branch and bound throughout": [(hulls, "_MOST_COMBINATIONS", 0)],
    "often paused": [(hulls, "_MOST_COMBINATIONS", 0), (network, "_FOUND_AT_ONCE", 2), (network, "_QUICK_WORK", 1)],
}


def works(block, up):
    if isinstance(block, int):
        return up[block]
    states = [works(member, up) for member in block.members]
    return any(all(states[place] for place in path) for path in block.paths) if block.paths else sum(states) >= block.k


@settings(max_examples=300)
@given(st.lists(st.lists(st.integers(0, 6), min_size=1, unique=True), min_size=1, max_size=7))
def test_a_decomposition_is_the_same_structure(paths):
    members = tuple(sorted({index for path in paths for index in path}))
    block = Group(members, paths=tuple(tuple(map(members.index, path)) for path in paths))
    nested = decomposed(block)
    assert sorted(subsystems_in(nested)) == list(members)
    assert all(works(nested, up) == works(block, up) for up in itertools.product((False, True), repeat=7))


def test_paths_give_back_the_nesting_that_made_them():
    def series(*members):
        return Group(members, len(members))

    bridge = Group((8, series(9, 10), 11, 12, 13), paths=((0, 1), (0, 3, 4), (1, 2, 4), (2, 3)))
    plant = series(0, Group((series(1, 2), 3), 1), Group((4, 5, Group((6, 7), 1)), 2), bridge)
    states = itertools.product((False, True), repeat=14)
    paths = tuple(tuple(np.flatnonzero(up).tolist()) for up in states if works(plant, up))
    assert decomposed(Group(tuple(range(14)), paths=paths)) == plant


@pytest.mark.slow
@settings(max_examples=500)
@given(any_plant, st.sampled_from(list(ROUTES)))
def test_every_route_finds_the_optimum_of_brute_force(data, route):
    with pytest.MonkeyPatch.context() as patch:
        for setting in ROUTES[route]:
            patch.setattr(*setting)
        assert_agrees_with_brute_force(data)


def larger_plant(seed):
    """Eight subsystems of five fillings each, too many for the oracle's fractions."""
    rng = random.Random(seed)
    names = list("abcdefgh")
    bridge = {"paths": [["a", "b"], ["c", "d"], ["a", "e", "d"], ["c", "e", "b"]]}
    structure = [
        {"series": [bridge, {"parallel": ["f", {"series": ["g", "h"]}]}]},
        {"parallel": [{"series": [bridge, "f"]}, {"series": ["g", "h"]}]},
        {"series": ["h", {"k": 2, "of": [{"series": ["a", "b", "c"]}, {"series": ["d", "e"]}, "f", "g"]}]},
        {"parallel": [{"series": names[:4]}, {"series": names[4:]}]},
        {"paths": [*(rng.sample(names, rng.randint(2, 4)) for _ in range(7)), names]},
    ][seed % 5]
    lowest = rng.choice([0.3, 0.7, 0.98])

    def part():
        return {"reliability": rng.uniform(lowest, 1), "cost": rng.randint(5, 20), "weight": rng.uniform(1, 3)}

    subsystems = [{"name": name, "components": [part(), part()]} for name in names]
    limits = {"cost": rng.randint(100, 160), "weight": rng.uniform(17, 26)}
    return {"maximize": "reliability", "n_max": 2, "limits": limits, "subsystems": subsystems, "structure": structure}


def every_design(data):
    """Unreliability, cost and weight, each with an axis for each subsystem."""
    fillings = [(1, 0), (0, 1), (2, 0), (1, 1), (0, 2)]
    parts = [subsystem["components"] for subsystem in data["subsystems"]]
    fails = [
        [math.prod((1 - p["reliability"]) ** n for p, n in zip(ps, f, strict=True)) for f in fillings] for ps in parts
    ]
    cost, weight = (sum(np.ix_(*(fillings @ np.array([p[key] for p in ps]) for ps in parts))) for key in data["limits"])
    names = [subsystem["name"] for subsystem in data["subsystems"]]
    states = itertools.product((False, True), repeat=len(names))
    failed = [not law_oracle.structure_works(data["structure"], dict(zip(names, up, strict=True))) for up in states]
    unreliability = np.reshape(failed, [2] * len(names)).astype(float)
    for chances in map(np.array, fails):
        unreliability = np.tensordot(unreliability, [chances, 1 - chances], axes=(0, 0))
    return unreliability, cost, weight


@pytest.mark.parametrize("seed", range(20))
def test_larger_plants_under_true_bounds(seed, monkeypatch):
    for setting in list(ROUTES.values())[seed % len(ROUTES)]:
        monkeypatch.setattr(*setting)
    data = larger_plant(seed)
    unreliability, cost, weight = every_design(data)
    light = weight <= data["limits"]["weight"]
    feasible = light & (cost <= data["limits"]["cost"])
    hazards = np.sort(-np.log1p(-unreliability[feasible]))
    for wanted in (1, 6):
        incumbent = BoundRecorder(quietly_read(data), wanted)
        prove(incumbent, Deadline())
        assert [design.score for design in incumbent.ranking] == pytest.approx(hazards[:wanted], rel=1e-9)
        assert incumbent.highest == pytest.approx(incumbent.score, rel=1e-9)

    del data["maximize"]
    most = float(np.quantile(unreliability[light], 0.01)) * 1.0001
    limits = {"weight": data["limits"]["weight"], "unreliability": most}
    cheapest = solve(quietly_read({**data, "minimize": "cost", "limits": limits})).best
    assert cheapest.score == cost[light & (unreliability <= most)].min()
    loss = {"minimize": "loss", "formulas": {"loss": f"cost + {20 / most!r} * unreliability"}}
    least_loss = solve(quietly_read({**data, **loss, "limits": {"weight": limits["weight"]}})).best
    assert least_loss.score == pytest.approx((cost + 20 / most * unreliability)[light].min(), rel=1e-10)


@pytest.mark.parametrize(("cost", "second_train"), [(5, "c: 0; d: 0"), (22, "c: 1 x 1; d: 1 x 1")])
def test_an_optional_train_is_built_only_if_it_pays(cost, second_train):
    first = [{"name": name, "components": [{"reliability": 0.9, "cost": 1}]} for name in "ab"]
    second = [{"name": name, "optional": True, "components": [{"reliability": 0.9, "cost": 9}]} for name in "cd"]
    structure = {"parallel": [{"series": ["a", "b"]}, {"series": ["c", "d"]}]}
    data = {"maximize": "reliability", "n_max": 2, "subsystems": first + second, "structure": structure}
    assert solve(quietly_read({**data, "limits": {"cost": cost}})).best.design == f"a: 2 x 1; b: 2 x 1; {second_train}"
