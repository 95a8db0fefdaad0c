"""Uncertain failure rates, against adaptive quadrature and plain simulation."""

import math

import numpy as np
import pytest
from scipy import integrate, stats

import redga
from redga.model.goals.doubt import interval_of, nominal_problem
from tests.exact.situations.instances import read
from tests.support import ROOT


def one_subsystem(parts, **keys):
    named = [{"name": name, "cost": 1, **part} for name, part in zip("AB", parts, strict=False)]
    return read({"maximize": "reliability", "mission_time": 1, "subsystems": [{"components": named, **keys}]})


def expected(function, error_factor):
    spread = math.log(error_factor) / stats.norm.ppf(0.95)

    def weighted(deviate):
        return function(math.exp(spread * deviate)) * stats.norm.pdf(deviate)

    return integrate.quad(weighted, -12, 30, points=range(-8, 20, 2), epsabs=0, epsrel=1e-11, limit=300)[0]


def test_copies_share_a_draw_and_types_do_not():
    problem = one_subsystem([{"failure_rate": 0.1}] * 2, error_factor=3)
    assert redga.evaluate(problem, "1: 2 x A").reliability == pytest.approx(0.9814512636, abs=1e-10)
    assert redga.evaluate(problem, "1: A + B").reliability == pytest.approx(0.9870273769, abs=1e-10)


def failed(hazard):
    return -math.expm1(-hazard)


@pytest.mark.parametrize("error_factor", [1.2, 3, 30])
@pytest.mark.parametrize(
    ("part", "keys", "count", "fails"),
    [
        ({"failure_rate": 1e-6}, {}, 4, lambda factor: failed(1e-6 * factor) ** 4),
        ({"failure_rate": 0.2}, {"k": 5}, 8, lambda factor: stats.binom.sf(3, 8, failed(0.2 * factor))),
        ({"weibull": {"scale": 2, "shape": 3}}, {}, 2, lambda factor: failed(factor / 8) ** 2),
        ({"erlang": {"rate": 2, "shape": 9}}, {}, 3, lambda factor: stats.gamma.cdf(2 * factor, 9) ** 3),
        ({"failure_rate": 0.3}, {"redundancy": "standby"}, 6, lambda factor: stats.poisson.sf(5, 0.3 * factor)),
        (
            {"failure_rate": 0.1},
            {"common_cause": 0.2},
            2,
            lambda factor: failed(0.02 * factor) + math.exp(-0.02 * factor) * failed(0.08 * factor) ** 2,
        ),
    ],
)
def test_the_expected_unreliability_is_the_integral(part, keys, count, fails, error_factor):
    found = redga.evaluate(one_subsystem([part], error_factor=error_factor, **keys), f"1: {count} x A")
    assert found.unreliability == pytest.approx(expected(fails, error_factor), rel=1e-8, abs=0)


@pytest.mark.parametrize(("factor", "best", "of_nominal"), [(3, 0.9436163118, 0.924), (10, 0.8374382662, 0.592)])
def test_fyffe_has_a_better_design_than_the_nominal_one(factor, best, of_nominal, tmp_path):
    text = (ROOT / "problems" / "lives" / "fyffe_uncertain.yaml").read_text()
    text = text.replace("error_factor: 10", f"error_factor: {factor}")
    (tmp_path / "fyffe_parts.csv").write_bytes((ROOT / "problems" / "lives" / "fyffe_parts.csv").read_bytes())
    (tmp_path / "problem.yaml").write_text(text)
    problem = redga.load_problem(tmp_path / "problem.yaml")
    nominal = redga.solve(nominal_problem(problem)).best
    assert redga.solve(problem).best.reliability == pytest.approx(best, abs=1e-10)
    assert redga.evaluate(problem, nominal.design).reliability == pytest.approx(of_nominal, abs=1e-3)


@pytest.mark.parametrize(
    ("keys", "fails"), [({}, lambda h: failed(h) ** 3), ({"redundancy": "standby"}, lambda h: stats.poisson.sf(2, h))]
)
def test_the_interval_of_one_type_is_its_reliability_at_the_rate_s_percentiles(keys, fails):
    problem = one_subsystem([{"failure_rate": 0.1}], error_factor=3, **keys)
    interval = interval_of(problem, redga.evaluate(problem, "1: 3 x A").counts)
    assert [interval.low_fails, interval.high_fails] == pytest.approx([fails(0.3), fails(0.1 / 3)], rel=2e-3)
    assert interval.low == pytest.approx(1 - interval.low_fails)


def test_the_interval_of_a_network_agrees_with_a_simulation():
    parts = [{"name": "A", "failure_rate": 0.1, "cost": 1}, {"name": "B", "failure_rate": 0.4, "cost": 1}]
    data = {"maximize": "reliability", "mission_time": 1, "error_factor": 5, "subsystems": [{"components": parts}] * 3}
    problem = read(data | {"structure": {"series": ["1", {"parallel": ["2", "3"]}]}})
    factors = np.exp(np.random.default_rng(1).normal(0, math.log(5) / stats.norm.ppf(0.95), (4, 400_000)))
    first, second, third, fourth = -np.expm1(-factors * np.array([[0.1], [0.4], [0.1], [0.4]]))
    fails = 1 - (1 - first**2 * second) * (1 - third * fourth**2)
    interval = interval_of(problem, redga.evaluate(problem, "1: 2 x A + B; 2: A; 3: 2 x B").counts)
    assert [interval.low_fails, interval.high_fails] == pytest.approx(np.quantile(fails, [0.95, 0.05]), rel=0.04)
    assert interval_of(nominal_problem(problem), ((1, 0),) * 3) is None
