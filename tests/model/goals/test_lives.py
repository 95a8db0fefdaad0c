"""The mttf and the percentile life, against scipy's quadrature and root finding on the distributions themselves."""

import math
import random

import numpy as np
import pytest
from scipy import integrate, optimize, stats

import redga
from redga.model.errors import InputError
from redga.model.evaluation import evaluate_design
from tests.exact.situations.instances import read


def random_part(rng):
    """Lives may differ a thousandfold, and wear-out may be sharp."""
    scale, shape = 10 ** rng.uniform(2, rng.choice([2.5, 5])), rng.choice([0.4, 1, 2, 3, 9])
    if shape in (2, 3) and rng.random() < 0.5:
        return {"erlang": {"rate": shape / scale, "shape": shape}}, stats.gamma(shape, scale=scale / shape)
    return {"weibull": {"scale": scale, "shape": shape}}, stats.weibull_min(shape, scale=scale)


def at_least(needed, chances):
    exactly = np.zeros((len(chances) + 1, *np.shape(chances[0])))
    exactly[0] = 1
    for works in chances:
        exactly[1:], exactly[0] = exactly[1:] * (1 - works) + exactly[:-1] * works, exactly[0] * (1 - works)
    return exactly[needed:].sum(axis=0)


def check_against_scipy(seed):
    rng = random.Random(seed)
    parts = [[random_part(rng) for _ in range(3)] for _ in range(rng.randint(1, 4))]
    ks, needed = [rng.randint(1, 2) for _ in parts], rng.choice([len(parts), rng.randint(1, len(parts))])
    subsystems = [
        {"k": k, "components": [keys | {"cost": 1} for keys, _ in own]} for k, own in zip(ks, parts, strict=True)
    ]
    data = {"maximize": "mttf", "limits": {"life": 0}, "life_at": 0.9, "n_max": 6, "subsystems": subsystems}
    names = [str(number + 1) for number in range(len(parts))]
    problem = read(data | ({"structure": {"k": needed, "of": names}} if needed < len(parts) else {}))
    for _ in range(3):
        chosen = [rng.choices(rng.sample(range(3), rng.randint(1, 3)), k=rng.randint(k, 6)) for k in ks]

        def reliability(time, chosen=chosen):
            units = [[own[index][1].sf(time) for index in indices] for own, indices in zip(parts, chosen, strict=True)]
            return at_least(needed, list(map(at_least, ks, units)))

        logs = np.linspace(-35, 30, 20_001)
        with np.errstate(over="ignore"):
            mttf = integrate.simpson(reliability(np.exp(logs)) * np.exp(logs), x=logs)
            life = math.exp(optimize.brentq(lambda log: reliability(math.exp(log)) - 0.9, -35, 30, xtol=1e-13))
        found = evaluate_design(problem, tuple(tuple(map(indices.count, range(3))) for indices in chosen)).resources
        assert [found["mttf"], found["life"]] == pytest.approx([mttf, life], rel=1e-9)
        ladder = [problem.situations.points[place] for place in problem.situations.ladder]
        assert ladder[0] < life < ladder[-1]


@pytest.mark.parametrize("seed", range(5))
def test_any_design_has_its_mttf_and_its_life(seed):
    check_against_scipy(seed)


def mttf_of(design, parts, **keys):
    named = [{"name": name, "cost": 1, **part} for name, part in zip("AB", parts, strict=False)]
    problem = read({"maximize": "mttf", "n_max": 5, "subsystems": [{"components": named, **keys}]})
    return redga.evaluate(problem, f"1: {design}").resources["mttf"]


@pytest.mark.parametrize(
    ("design", "parts", "keys", "expected"),
    [
        ("5 x A", [{"weibull": {"scale": 100, "shape": 8}}], {"redundancy": "standby"}, 500 * math.gamma(1.125)),
        ("4 x A", [{"weibull": {"scale": 100, "shape": 0.5}}], {"redundancy": "standby"}, 800),
        ("3 x A", [{"erlang": {"rate": 0.1, "shape": 4}}], {"redundancy": "standby", "switch": 0.5}, 40 * 1.75),
        ("5 x A", [{"mtbf": 100}], {"redundancy": "standby", "k": 2}, 200),
        ("2 x A + B", [{"mtbf": 100}, {"mtbf": 700}], {"redundancy": "ordered"}, 900),
        # The mean of a lognormal life is its median times exp(sigma^2 / 2).
        (
            "2 x A",
            [{"mtbf": 100}],
            {"error_factor": 10},
            150 * math.exp((math.log(10) / stats.norm.ppf(0.95)) ** 2 / 2),
        ),
        # Neither part meets the demand alone, and the short-lived one decides.
        (
            "4 x A + B",
            [{"mtbf": 1, "capacity": 2, "max_count": 4}, {"mtbf": 1e4, "capacity": 3}],
            {"demand": 11},
            1 / 4.0001,
        ),
    ],
)
def test_an_mttf_with_a_closed_form(design, parts, keys, expected):
    assert mttf_of(design, parts, **keys) == pytest.approx(expected, rel=1e-9)


def test_a_part_that_never_fails_is_refused():
    with pytest.raises(InputError, match="never fail"):
        mttf_of("A", [{"failure_rate": 0}, {"mtbf": 5}])
