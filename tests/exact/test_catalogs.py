"""Generated fillings and boxes of totals, against every filling and every design."""

import math
import random

import numpy as np
import pytest

from redga.exact.budget import Deadline
from redga.exact.criteria import criteria_of
from redga.exact.incumbent import Incumbent
from redga.exact.methods import relaxations
from redga.exact.plants.series import Series
from redga.exact.solver import prove
from redga.exact.subsystems.options import Caps, Prices
from redga.model.ledger import FIRST_RESOURCE, HAZARD
from tests.exact import catalogs
from tests.exact.methods import ROUTES, BoundRecorder, by_route
from tests.exact.strategies import quietly_read


def assert_lists_what_is_near_the_cheapest(seed, law):
    rng = random.Random(seed)
    term = rng.choice(catalogs.LINEAR_TERMS)
    data = {"mission_time": 100, "maximize": "reliability", "subsystems": [catalogs.random_subsystem(rng, law, 800)]}
    data["formulas"] = {"total": f"sum({term})", "peak": f"max({rng.choice(catalogs.LINEAR_TERMS)})"}
    data["limits"] = {"cost": 1e6, "weight": 1e6, "total": 1e6}
    designs = catalogs.every_design(quietly_read(data))
    if rng.random() < 0.4:
        data["limits"]["peak"] = rng.choice(designs).resources["peak"] + 1e-6
        designs = [design for design in designs if design.resources["peak"] <= data["limits"]["peak"]]
    problem = quietly_read(data)
    with by_route("generated"):
        # So many designs are wanted that no filling is dropped as dominated.
        pools = Series(problem, criteria_of(problem, [HAZARD], designs_wanted=10**4), Deadline()).pools
    if not pools:  # installed units under common cause are listed
        return
    columns = np.array([design.subsystems[0].columns for design in designs])
    by_column = np.zeros(columns.shape[1])
    priced = [FIRST_RESOURCE, FIRST_RESOURCE + 1, problem.ledger.slot_of["total"]]
    by_column[priced] = [rng.choice([0, 0.1, 1]) for _ in priced]
    by_column[HAZARD] = rng.choice([0, 0.1, 3, 30]) / rng.choice(designs).hazard
    prices = Prices.of(by_column)
    costs, spent = prices.costs(columns), columns @ prices.resources
    pools[0].add_cheapest(prices)
    assert prices.costs(pools[0].options.columns).min() == pytest.approx(costs.min(), rel=1e-11, abs=1e-12), seed

    budget = np.quantile(costs, rng.choice([0.01, 0.1, 0.5])) - costs.min()
    witness = rng.randrange(len(designs))
    caps = Caps(rng.choice([math.inf, spent[witness]]), rng.choice([math.inf, columns[witness, HAZARD]]))
    loose = Caps(caps.price + 1e-9, caps.hazard * (1 + 1e-9))
    reached = pools[0].add_near_cheapest(prices, budget * (1 + 1e-9) + 1e-9, loose, rng.choice([3, 1000]))
    is_wanted = (costs - costs.min() < reached * (1 - 1e-9) - 1e-10) & (spent <= caps.price)
    wanted = {designs[row].counts[0] for row in np.flatnonzero(is_wanted & (columns[:, HAZARD] <= caps.hazard))}
    assert set(map(tuple, wanted)) <= set(map(tuple, pools[0].options.counts.tolist())), seed


@pytest.mark.parametrize("law", catalogs.LAWS)
def test_a_pool_finds_the_cheapest_filling_and_all_that_are_near_it(law):
    for seed in range(12):
        assert_lists_what_is_near_the_cheapest(seed, law)


def assert_every_route_agrees_with_brute_force(seed):
    problem, scores = catalogs.random_catalog(seed)
    for number, route in enumerate(ROUTES):
        wanted = 4 if (seed + number) % 3 == 0 else 1
        incumbent = BoundRecorder(problem, wanted)
        with by_route(route):
            prove(incumbent, Deadline())
        found = [design.score for design in incumbent.ranking]
        assert found == pytest.approx(scores[:wanted], rel=1e-10, abs=1e-13), (seed, route)
        assert incumbent.highest <= incumbent.score + 1e-10 * abs(incumbent.score) + 1e-13, (seed, route)
    relaxed = Incumbent(problem)
    with by_route("generated"):
        relaxations.bound(relaxed, 60)
    assert not scores or min(relaxed.bound, relaxed.score) <= scores[0] + 1e-10 * abs(scores[0]) + 1e-13, seed


@pytest.mark.slow
def test_every_route_agrees_with_brute_force_under_random_formulas():
    for seed in range(9, 33):
        assert_every_route_agrees_with_brute_force(seed)
