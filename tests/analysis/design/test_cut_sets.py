"""Minimal cut sets, against every state of the subsystems and of the units."""

import itertools
import math
import random
from collections import defaultdict

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import redga
from redga.analysis.design import cut_sets
from redga.analysis.design.cut_sets import cut_sets_of
from redga.analysis.design.failure_modes import Cause, failure_modes
from redga.model.evaluation import evaluate_design
from redga.model.filling import Split
from tests import law_oracle, oracle, plant_oracle
from tests.exact.strategies import quietly_read
from tests.support import ROOT


def evaluated(design, **data):
    return redga.evaluate(quietly_read({"maximize": "reliability", "n_max": 4, "limits": {}, **data}), design)


def of_single_units(chances, **structure):
    subsystems = [{"components": [{"name": "A", "reliability": 1 - chance}]} for chance in chances]
    design = "; ".join(f"{number}: A" for number in range(1, len(chances) + 1))
    return evaluated(design, subsystems=subsystems, **structure)


def brute_force_cuts(chances, works):
    """The chance of each minimal cut set. `works` is asked about a set of failed subsystems."""
    sets = (set(cut) for size in range(len(chances) + 1) for cut in itertools.combinations(range(len(chances)), size))
    minimal = [cut for cut in sets if not works(cut) and all(works(cut - {index}) for index in cut)]
    return {frozenset(cut): math.prod(chances[index] for index in cut) for cut in minimal}


def by_subsystems(cuts):
    found = defaultdict(float)
    for cut in cuts:
        found[frozenset(mode.subsystem for mode in cut.modes)] += cut.chance
    return found


def assert_are_the_likeliest(design, expected, most):
    found = cut_sets_of(design, most)
    assert [cut.chance for cut in found.likeliest] == pytest.approx(sorted(expected.values(), reverse=True)[:most])
    for subsystems, chance in by_subsystems(found.likeliest).items():
        assert chance == pytest.approx(expected[subsystems])
    assert (found.has_more, found.is_settled) == (len(expected) > most, True)


@pytest.mark.parametrize("seed", range(40))
def test_any_network_gives_its_likeliest_cut_sets(seed):
    generator = random.Random(seed)
    size = generator.randint(4, 9)
    paths = [generator.sample(range(size), generator.randint(2, 4)) for _ in range(generator.randint(2, 8))]
    paths += filter(None, [list(set(range(size)).difference(*paths))])
    chances = [generator.choice([0.5, 0.1, 0.1, 0.02, 0.003]) for _ in range(size)]
    design = of_single_units(chances, paths=[[str(index + 1) for index in path] for path in paths])
    expected = brute_force_cuts(chances, lambda failed: any(map(failed.isdisjoint, paths)))
    assert_are_the_likeliest(design, expected, generator.choice([1, 3, 6, 500]))


NAMES = list("1234567")


@settings(max_examples=40)
@given(law_oracle.structures(NAMES), st.lists(st.floats(0.001, 0.6), min_size=7, max_size=7), st.integers(1, 30))
def test_so_do_nested_and_voting_blocks(structure, chances, most):
    def works(failed):
        return law_oracle.structure_works(structure, {name: index not in failed for index, name in enumerate(NAMES)})

    assert_are_the_likeliest(of_single_units(chances, structure=structure), brute_force_cuts(chances, works), most)


def test_a_train_that_is_not_built_is_in_no_cut_set():
    part = {"name": "A", "reliability": 0.9}
    subsystems = [{"optional": True, "components": [part]} for _ in range(3)]
    design = evaluated("1: A; 2: 0; 3: A", subsystems=subsystems, structure={"k": 2, "of": ["1", "2", "3"]})
    assert by_subsystems(cut_sets_of(design, 9).likeliest) == pytest.approx({frozenset([0]): 0.1, frozenset([2]): 0.1})


@settings(max_examples=40)
@given(plant_oracle.plants(), st.randoms())
def test_under_every_law_the_modes_add_up_to_the_subsystem(data, generator):
    problem = quietly_read(data)
    for index, (keys, subsystem) in enumerate(zip(data["subsystems"], problem.subsystems, strict=True)):
        options = list(plant_oracle.options(data, keys))
        for counts, spares, works, *_ in generator.sample(options, min(3, len(options))):
            modes = failure_modes(index, subsystem, Split(counts, spares) if subsystem.standby else counts)
            total = sum(mode.chance for mode in modes)
            if sum(mode.lost is not None for mode in modes) > 1:  # they may overlap
                assert max(mode.chance for mode in modes) - 1e-12 <= 1 - works <= total + 1e-12
            else:
                assert total == pytest.approx(1 - works, rel=1e-7, abs=1e-13)


@pytest.mark.parametrize("seed", range(15))
def test_unlike_units_and_common_cause_agree_with_every_state_of_the_units(seed):
    generator = random.Random(seed)
    beta = generator.choice([0, 0.1, 0.4])
    counts = [generator.randint(2, 3), 2, generator.choice([0, 2])]
    capacities, reliabilities = generator.sample([30, 50, 60, 100], 3), generator.sample([0.99, 0.9, 0.8, 0.7], 3)
    parts = [{"reliability": one, "capacity": other} for one, other in zip(reliabilities, capacities, strict=True)]
    problem = quietly_read(
        {
            "maximize": "reliability",
            "n_max": 7,
            "subsystems": [{"demand": 100, "common_cause": beta, "components": parts}],
        }
    )
    kinds = [kind for kind, count in enumerate(counts) for _ in range(count)]
    alone = [reliabilities[kind] ** (1 - beta) for kind in kinds]
    unshocked = [reliability**beta for reliability in reliabilities]

    def falls_short(up, spared=(True,) * 3):
        return sum(capacities[kind] for kind, works in zip(kinds, up, strict=False) if works and spared[kind]) < 100

    def lost_in(failed):
        return tuple(sum(kinds[unit] == kind for unit in failed) for kind in range(3))

    units = range(len(kinds))
    minimal = brute_force_cuts(alone, lambda failed: not falls_short([unit not in failed for unit in units]))

    def has_lost(up, lost):
        return all(map(int.__ge__, lost_in([unit for unit in units if not up[unit]]), lost))

    expected = {lost: oracle.chance(alone, lambda up, lost=lost: has_lost(up, lost)) for lost in map(lost_in, minimal)}
    if beta:
        expected[None] = oracle.chance(alone + unshocked, lambda up: falls_short(up, up[-3:]) and not falls_short(up))
    modes = failure_modes(0, problem.subsystems[0], tuple(counts))
    assert {mode.lost: mode.chance for mode in modes} == pytest.approx(expected)


def test_a_service_and_a_failed_takeover_are_modes_of_their_own():
    pump = {"name": "A", "mtbf": 1000, "mttr": 48, "planned_downtime": 120}
    down, away = 48 / 1048, 240 / 8760
    design = evaluated("1: 2 x A", maximize="availability", subsystems=[{"components": [pump]}])
    assert [(cut.chance, cut.modes[0].serviced, cut.modes[0].any_of) for cut in cut_sets_of(design, 9).likeliest] == [
        (pytest.approx((1 - away) * down**2), None, 2),
        (pytest.approx(away * down), 0, 1),
    ]
    standby = {"redundancy": "standby", "switch": 0.9, "components": [{"name": "A", "mtbf": 1000}]}
    design = evaluated("1: 2 x A", mission_time=100, subsystems=[standby])
    one_failure = 0.1 * math.exp(-0.1)
    assert {cut.modes[0].cause: cut.chance for cut in cut_sets_of(design, 9).likeliest} == pytest.approx(
        {Cause.TAKEOVER: 0.1 * one_failure, Cause.FAILURES: 1 - math.exp(-0.1) - one_failure}
    )


def test_each_level_of_a_load_curve_has_its_own_cut_sets():
    parts = [{"name": "A", "availability": 0.9, "capacity": 50, "cost": 1}]
    curve = {"levels": [120, 80, 40], "durations": [1, 3, 6]}
    design = evaluated("1: 2 x A", maximize="availability", demand=curve, subsystems=[{"components": parts}])
    cuts = cut_sets_of(design, 9).likeliest
    assert [(cut.load, cut.is_certain) for cut in cuts] == [(120, True), (80, False), (40, False)]
    assert [cut.chance for cut in cuts] == pytest.approx([0.1, 0.3 * 0.19, 0.6 * 0.01])
    assert sum(cut.chance for cut in cuts) == pytest.approx(design.unreliability)


def test_chosen_and_uncertain_reliabilities_count_as_the_design_has_them():
    problem = redga.load_problem(ROOT / "problems" / "rrap" / "series.yaml")
    line = "; ".join(f"{subsystem.name}: 2 x {subsystem.components[0].name} @ 0.8" for subsystem in problem.subsystems)
    assert [cut.chance for cut in cut_sets_of(redga.evaluate(problem, line), 9).likeliest] == pytest.approx([0.04] * 5)
    part = {"name": "A", "failure_rate": 0.1}
    design = evaluated("1: 2 x A", mission_time=1, error_factor=3, subsystems=[{"components": [part]}])
    assert cut_sets_of(design, 9).likeliest[0].chance == pytest.approx(1 - 0.9814512636)


def test_a_search_that_is_cut_short_says_so(monkeypatch):
    problem = redga.load_problem(ROOT / "problems" / "bridge.yaml")
    design = evaluate_design(problem, ((2, 0),) * 4 + ((0, 1),))
    assert len(cut_sets_of(design, 9).likeliest) == 4
    monkeypatch.setattr(cut_sets, "_MOST_WORK", 20)
    found = cut_sets_of(design, 9)
    assert len(found.likeliest) < 4 and found.has_more and not found.is_settled
