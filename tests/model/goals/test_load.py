"""A design's service of a load curve, against every state of every unit."""

import itertools
import math
import random

import pytest

from redga.model.evaluation import evaluate_design
from redga.model.goals.load import service_of
from tests.exact.situations.instances import read

STRUCTURES = {
    "series": (None, min),
    "backed up": ({"series": ["1", {"parallel": ["2", "3"]}]}, lambda supplies: min(supplies[0], max(supplies[1:]))),
}


def supplies_by_chance(subsystems, design, of_system):
    """A subsystem without capacities passes any demand while one unit works."""
    units = [
        (index, part["availability"], part.get("capacity", math.inf))
        for index, (subsystem, counts) in enumerate(zip(subsystems, design, strict=True))
        for part, count in zip(subsystem["components"], counts, strict=True)
        for _ in range(count)
    ]
    for state in itertools.product((False, True), repeat=len(units)):
        supplies = [
            sum(size for (at, _, size), up in zip(units, state, strict=True) if up and at == index)
            for index in range(3)
        ]
        yield (
            of_system(supplies),
            math.prod(works if up else 1 - works for (_, works, _), up in zip(units, state, strict=True)),
        )


@pytest.mark.parametrize("seed", range(12))
def test_every_figure_agrees_with_enumeration(seed):
    rng = random.Random(seed)
    structure, of_system = rng.choice(list(STRUCTURES.values()))
    levels, durations = rng.choices([20, 45, 50, 80, 100], k=3), [rng.randint(1, 9) for _ in range(3)]
    subsystems = [
        {
            "components": [
                {"availability": rng.uniform(0.7, 0.99), "cost": 1, "capacity": rng.choice([17.5, 25, 50, 60])}
                for _ in range(2)
            ]
        }
        for _ in range(3)
    ]
    if seed % 3 == 0:
        subsystems[0] = {"k": 1, "components": [{"availability": 0.9, "cost": 1}] * 2}
    data = {"maximize": "availability", "demand": {"levels": levels, "durations": durations}, "subsystems": subsystems}
    problem = read(data | ({"structure": structure} if structure else {}))
    design = tuple((rng.randint(1, 2), rng.randint(0, 1)) for _ in range(3))
    states = list(supplies_by_chance(subsystems, design, of_system))
    shares = [duration / sum(durations) for duration in durations]

    def mean(function):
        return sum(
            share * chance * function(level, supply)
            for level, share in zip(levels, shares, strict=True)
            for supply, chance in states
        )

    service, unavailability = service_of(problem, design), mean(lambda level, supply: supply < level)
    assert evaluate_design(problem, design).unavailability == pytest.approx(unavailability, rel=1e-11)
    assert service.loss_of_load_hours_per_year == pytest.approx(8760 * unavailability, rel=1e-11)
    assert service.expected_unserved_demand == pytest.approx(
        mean(lambda level, supply: max(level - supply, 0)), rel=1e-11
    )
    assert [level.demand for level in service.levels] == sorted(set(levels), reverse=True)
    for level in service.levels:
        assert level.met == pytest.approx(sum(chance for supply, chance in states if supply >= level.demand), abs=1e-12)
