"""Weibull spares, against adaptive quadrature, the gamma distribution and exact moments."""

import math

import numpy as np
import pytest
from scipy import integrate, stats

import redga
from redga.model.laws.weibull_sums import weibull_sums
from tests.exact.situations.instances import read


@pytest.mark.parametrize("shape", [0.3, 0.8, 1.7, 8, 30])
@pytest.mark.parametrize("time", [0.02, 1.3, 1.9, 2.15])
def test_both_tails_of_two_lifetimes(shape, time):
    def tail(other_lasts):
        """Of the shorter life's hazard, which makes the integrand smooth."""
        half = (time / 2) ** shape

        def integrand(hazard):
            rest = (time - hazard ** (1 / shape)) ** shape
            return math.exp(-hazard) * (math.exp(-rest) if other_lasts else math.expm1(-hazard) - math.expm1(-rest))

        return 2 * integrate.quad(integrand, 0, half, epsabs=0, epsrel=1e-11, limit=500)[0] + other_lasts * math.exp(
            -2 * half
        )

    ended, lasting = weibull_sums(np.array([shape * math.log(time)]), shape, 2)
    assert [ended[0, 1], lasting[0, 1]] == pytest.approx([tail(False), tail(True)], rel=1e-9, abs=0)


def test_many_lifetimes_of_constant_rate_are_gamma():
    hazards = np.array([1e-3, 5, 28, 40, 90])
    ended, lasting = weibull_sums(np.log(hazards), 1.0, 30)
    assert ended[:, -1] == pytest.approx(stats.gamma.cdf(hazards, 30), rel=1e-9, abs=0)
    assert lasting[:, -1] == pytest.approx(stats.gamma.sf(hazards, 30), rel=1e-9, abs=0)


@pytest.mark.parametrize("shape", [0.6, 2.5, 12])
def test_twenty_lifetimes_have_the_mean_and_variance_of_their_sum(shape):
    log_times, step = np.linspace(-28, 9, 12_000, retstep=True)
    times, lasting = np.exp(log_times), weibull_sums(shape * log_times, shape, 20)[1][:, -1]
    mean, variance = 20 * np.array(stats.weibull_min(shape).stats())
    assert step * lasting @ times == pytest.approx(mean, rel=1e-9)
    assert 2 * step * lasting @ times**2 == pytest.approx(variance + mean**2, rel=1e-9)


@pytest.mark.parametrize("redundancy", ["standby", "mixed"])
def test_sharp_wear_out_over_three_lifetimes_takes_five_units(redundancy):
    subsystem = {"redundancy": redundancy, "components": [{"weibull": {"scale": 1000, "shape": 8}, "cost": 1}]}
    data = {"minimize": "cost", "limits": {"unreliability": 1e-5}, "mission_time": 3000, "n_max": 12}
    best = redga.solve(read(data | {"subsystems": [subsystem]})).best
    assert (best.resources["cost"], best.unreliability) == (5, pytest.approx(1.065e-6, rel=1e-3))
