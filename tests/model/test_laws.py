import itertools
import math
import random

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import integrate, stats

import redga
from redga.files.problem.writer import problem_to_dict
from redga.model.design import parse_design
from redga.model.errors import InputError, InputWarning
from redga.model.evaluation import evaluate_design, evaluate_subsystem
from redga.model.laws.batch import batch_chances
from redga.model.laws.combine import filling_chances
from redga.model.laws.packed import pack_laws
from redga.model.ledger import SHORTFALL
from tests import law_oracle, oracle

HALF = {"failure_rate": 0.5}
REPAIRED = {"mtbf": 990, "mttr": 10}


def one_subsystem(*parts, **keys):
    components = [{"name": name, **part} for name, part in zip("ABC", parts, strict=False)]
    top = {"maximize": "availability"} if "mttr" in parts[0] else {"maximize": "reliability", "mission_time": 1}
    return redga.load_problem({**top, "subsystems": [{"name": "s", **keys, "components": components}]})


def evaluated(design, *parts, **keys):
    return redga.evaluate(one_subsystem(*parts, **keys), f"s: {design}")


@pytest.mark.parametrize(
    ("design", "parts", "keys", "expected"),
    [
        ("A + A (standby)", [HALF], {"redundancy": "standby"}, 0.9097959896),
        ("3 x A", [HALF], {"redundancy": "standby", "switch": 0.9}, 0.9408806859),
        ("3 x A", [HALF], {"redundancy": "standby", "switch": 0.9, "switch_model": "once"}, 0.9477041558),
        ("2 x A", [HALF], {"redundancy": "standby", "dormancy": 0.2}, 0.8951257778),
        ("4 x A", [HALF], {"k": 2, "redundancy": "standby", "dormancy": 0.2, "switch": 0.95}, 0.8666166858),
        ("2 x A + 1 x A (standby)", [HALF], {"redundancy": "mixed", "switch": 0.9}, 0.9614872786),
        ("2 x A", [{"reliability": 0.9}], {"common_cause": 0.1}, 0.9814206815),
        ("A + B", [{"reliability": 0.9}, {"reliability": 0.89}], {"common_cause": 0.1}, 0.989),
        ("2 x A", [REPAIRED], {}, 0.9999),
        ("2 x A", [REPAIRED], {"redundancy": "standby"}, 0.9999494975),
        ("3 x A", [{"reliability": 0.95, "capacity": 50}], {"demand": 100}, 0.99275),
    ],
)
def test_checked_values(design, parts, keys, expected):
    found = evaluated(design, *parts, **keys)
    assert found.feasible
    assert found.reliability == pytest.approx(expected, abs=6e-11)


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::redga.model.errors.InputWarning")
@settings(max_examples=150)
@given(st.one_of(oracle.problems(laws=True), oracle.problems(laws=True, nested=True, losses=True)))
def test_every_design_agrees_with_the_oracle(data):
    problem = redga.load_problem(data)
    designs = list(oracle.designs(data))
    assert problem.search_space_size() == len(designs)
    stored = redga.load_problem(problem_to_dict(problem))
    for counts, expected in designs[:: len(designs) // 30 + 1]:
        found = evaluate_design(problem, counts)
        assert found.feasible == oracle.is_feasible(data, expected)
        assert found.reliability == pytest.approx(float(expected["reliability"]), abs=1e-13)
        assert found.resources == pytest.approx({name: float(expected[name]) for name in found.resources}, abs=1e-11)
        assert evaluate_design(stored, parse_design(stored, found.design)) == found


@pytest.mark.filterwarnings("ignore::redga.model.errors.InputWarning")
@given(oracle.problems(laws=True, nested=True))
def test_batches_and_packed_tables_agree_with_the_evaluator(data):
    problem = redga.load_problem(data)
    packed = pack_laws(problem.subsystems)
    for index, subsystem in enumerate(problem.subsystems):
        every = itertools.product(range(subsystem.n_max + 1), repeat=len(subsystem.components))
        fillings = [counts for counts in every if sum(counts) <= subsystem.n_max]
        batch = batch_chances(subsystem, np.array(fillings))
        for row, counts in enumerate(fillings):
            value = evaluate_subsystem(problem, subsystem, counts)
            parts = np.repeat(np.arange(len(counts)), counts)
            in_kernel = filling_chances(packed, index, parts, len(parts), np.zeros((3, subsystem.law.scratch_width)))
            assert in_kernel == pytest.approx(value[:2], rel=1e-13, abs=0)
            assert (batch.works[row], batch.fails[row]) == pytest.approx(value[:2], rel=1e-13, abs=0)
            assert batch.sufficient[row] == (value.columns[SHORTFALL] == 0)


LIVES = {
    "exponential": ({"failure_rate": 1.1}, lambda rng: rng.expovariate(1.1)),
    "erlang": ({"erlang": {"rate": 5, "shape": 3}}, lambda rng: rng.gammavariate(3, 1 / 5)),
    "wearing": ({"weibull": {"scale": 0.5, "shape": 2.5}}, lambda rng: rng.weibullvariate(0.5, 2.5)),
    "infant": ({"weibull": {"scale": 0.6, "shape": 0.6}}, lambda rng: rng.weibullvariate(0.6, 0.6)),
}


@settings(max_examples=40)
@given(st.sampled_from(list(LIVES)), st.integers(1, 2), st.integers(0, 2), st.integers(1, 3), st.booleans())
def test_standby_agrees_with_a_simulation(life, k, extra, spares, once):
    part, draw_life = LIVES[life]
    dormancy = 0.3 if life == "exponential" else 0
    extra = extra if life == "exponential" or k == 1 else 0
    keys = {"redundancy": "mixed" if extra else "standby", "switch_model": "once" if once else "per_demand"}
    design = f"{k + extra} x A + {spares} x A (standby)"
    found = evaluated(design, part, k=k, switch=0.85, dormancy=dormancy, **keys).reliability
    rng, missions = random.Random(1), 6000
    survived = sum(
        law_oracle.simulate_standby(lambda: draw_life(rng), rng, 1, k, k + extra, spares, 0.85, once, dormancy)
        for _ in range(missions)
    )
    assert stats.binomtest(survived, missions, found).pvalue > 1e-4


@pytest.mark.parametrize("running", [1, 3])
@pytest.mark.parametrize(
    ("part", "law"),
    [
        *(
            ({"weibull": {"scale": scale, "shape": shape}}, stats.weibull_min(shape, scale=scale))
            for scale, shape in [(0.3, 3.5), (2, 1.5), (1, 0.5), (1000, 2), (0.6, 8)]
        ),
        ({"erlang": {"rate": 0.01, "shape": 4}}, stats.gamma(4, scale=100)),
    ],
)
def test_one_aging_spare_is_within_the_stated_accuracy(part, law, running):
    def last_fails_then_the_spare(time):
        return running * law.cdf(time) ** (running - 1) * law.pdf(time) * law.cdf(1 - time)

    expected, _ = integrate.quad(last_fails_then_the_spare, 0, 1, epsabs=0, epsrel=1e-10, limit=200)
    found = evaluated(f"{running} x A + A (standby)", part, redundancy="mixed", n_max=4)
    assert found.unreliability == pytest.approx(expected, rel=1e-9, abs=0)


def test_many_weibull_spares_of_nearly_constant_rate_are_poisson():
    found = evaluated("8 x A", {"weibull": {"scale": 0.5, "shape": 1 + 1e-12}}, redundancy="standby", k=2)
    assert found.unreliability == pytest.approx(stats.poisson.sf(6, 4), rel=1e-9)


@pytest.mark.parametrize(
    ("design", "part", "keys", "expected"),
    [
        ("3 x A", {"failure_rate": 1e-9}, {"redundancy": "standby"}, 1e-27 / 6),
        ("3 x A", {"failure_rate": 1e-9}, {"redundancy": "standby", "dormancy": 1}, 1e-27),
        ("3 x A", {"failure_rate": 1e-15}, {"redundancy": "standby", "switch": 0.999}, 1e-18),
        ("2 x A", {"erlang": {"rate": 1e-9, "shape": 2}}, {"redundancy": "standby"}, 1e-36 / 24),
        ("3 x A", {"weibull": {"scale": 1e5, "shape": 2}}, {"redundancy": "standby"}, 1e-30 * 8 / 720),
        ("3 x A", {"unreliability": 1e-18}, {"common_cause": 0.02}, 2e-20),
        ("3 x A", {"unreliability": 1e-12, "capacity": 5}, {"demand": 8}, 3e-24),
        ("3 x A", {"mtbf": 1e9, "mttr": 1}, {"redundancy": "standby"}, 1e-27 / 6),
    ],
)
def test_full_precision_near_one(design, part, keys, expected):
    assert evaluated(design, part, **keys).unreliability == pytest.approx(expected, rel=1e-8, abs=0)


def test_spares_that_fail_as_running_units_do_are_active_ones():
    warm = evaluated("5 x A", REPAIRED, k=3, redundancy="standby", dormancy=1)
    assert warm.unavailability == pytest.approx(stats.binom.cdf(2, 5, 0.99), rel=1e-12)


def test_repair_renames_the_outputs():
    data = evaluated("2 x A", REPAIRED).to_dict()
    assert data["downtime_hours_per_year"] == pytest.approx(0.876)
    assert data["unavailability"] == pytest.approx(1e-4)
    assert not data.keys() & {"reliability", "unreliability"}


@pytest.mark.parametrize(
    "keys",
    [
        {"limits": {"availability": 0.9}},
        {"limits": {"unavailability": 0.1}},
        {"formulas": {"loss": "cost + 100 * unavailability"}},
        {},
    ],
)
def test_what_switches_repair_on(keys):
    problem = redga.load_problem(
        {"minimize": "cost", **keys, "subsystems": [{"components": [{**REPAIRED, "cost": 1}]}]}
    )
    for read in (problem, redga.load_problem(problem_to_dict(problem))):
        assert read.resources == ("cost",)
        assert redga.evaluate(read, "1: 1").availability == pytest.approx(0.99)


@pytest.mark.filterwarnings("ignore::redga.model.errors.InputWarning")
def test_resources_with_the_new_names_stay_resources():
    part = {"mtbf": 100, "mttr": 2, "capacity": 3, "availability": 4, "erlang": 5}
    data = {
        "minimize": "mttr",
        "limits": {"availability": 8},
        "mission_time": 1,
        "subsystems": [{"components": [part]}],
    }
    found = redga.evaluate(redga.load_problem(data), "1: 2 x 1")
    assert found.resources == {"mttr": 4, "capacity": 6, "availability": 8, "erlang": 10}
    assert found.availability is None
    assert found.reliability == pytest.approx(1 - (1 - math.exp(-0.01)) ** 2)


WEARING = {"weibull": {"scale": 1, "shape": 2}}


@pytest.mark.parametrize(
    ("part", "keys", "cause"),
    [
        (HALF, {"redundancy": "ordered", "common_cause": 0.1}, "no law for common_cause"),
        (WEARING, {"redundancy": "standby", "dormancy": 0.1}, "no law for a dormancy"),
        (WEARING, {"redundancy": "mixed", "k": 2}, "no law for 'redundancy: mixed'"),
        (REPAIRED, {"redundancy": "standby", "switch": 0.9}, "repair and a switch"),
        (REPAIRED, {"redundancy": "mixed"}, "'redundancy: mixed' with repair"),
        ({**WEARING, "mttr": 1}, {}, "no law for weibull with repair"),
        ({"weibull": {"scale": 1, "shape": 2000}}, {"redundancy": "standby"}, "Weibull shape as extreme"),
        (HALF, {"demand": 5}, "'capacity' is missing"),
        ({**HALF, "capacity": 1}, {"demand": 9}, "cannot meet the demand"),
        ({**HALF, "capacity": 1}, {"demand": 2, "k": 2}, "takes the place of k"),
    ],
)
def test_a_combination_without_a_law_is_named(part, keys, cause):
    with pytest.raises(InputError, match=cause):
        one_subsystem(part, **keys)


@pytest.mark.parametrize(
    ("keys", "key"),
    [
        ({"switch": 0.9}, "switch"),
        ({"dormancy": 0.1}, "dormancy"),
        ({"redundancy": "standby", "switch_model": "once"}, "switch_model"),
        ({"common_cause": 0.1, "n_max": 1}, "common_cause"),
        ({"optional": True}, "optional"),
    ],
)
def test_a_key_without_effect_is_named(keys, key):
    with pytest.warns(InputWarning, match=key):
        (warning,) = one_subsystem(HALF, **keys).warnings
    assert f".{key}:" in warning


def test_a_typed_split_is_kept_and_plain_counts_take_the_best():
    problem = one_subsystem(HALF, redundancy="mixed", switch=0.9)
    assert redga.evaluate(problem, "s: 3 x A").design == "s: 3 x A"
    assert redga.evaluate(problem, "s: 3 x A").unreliability == pytest.approx((1 - math.exp(-0.5)) ** 3)
    assert evaluate_design(problem, ((3,),)).design == "s: 2 x A + 1 x A (standby)"


@pytest.mark.parametrize(
    ("design", "redundancy", "cause"),
    [
        ("A + A (standby)", "active", "is active"),
        ("A + B (standby)", "mixed", "one type"),
        ("2 x A + A (standby)", "either", "allows 0 or 2"),
        ("2 x A (standby)", "standby", "allows 1"),
    ],
)
def test_a_split_that_the_subsystem_does_not_allow(design, redundancy, cause):
    with pytest.raises(InputError, match=cause):
        evaluated(design, HALF, HALF, redundancy=redundancy)


@pytest.mark.parametrize("redundancy", ["active", "standby"])
def test_a_part_may_be_named_like_a_spare(redundancy):
    problem = one_subsystem(HALF, {**HALF, "name": "A (standby)"}, redundancy=redundancy)
    for counts in ((2, 0), (0, 2)):
        assert parse_design(problem, evaluate_design(problem, (counts,)).design) == (counts,)


def test_broken_rules_of_the_laws_are_named():
    (mixes,) = evaluated("A + B", HALF, HALF, redundancy="standby").violations
    (short,) = evaluated("2 x B", {**HALF, "capacity": 5}, {**HALF, "capacity": 2}, demand=5).violations
    (over,) = evaluated("9 x A", HALF, redundancy="standby").violations
    assert ("one type" in mixes, "capacity of 4" in short, "n_max" in over) == (True, True, True)


@pytest.mark.parametrize("part", [HALF, {"reliability": 0.9}, WEARING])
def test_a_doubled_failure_rate_squares_the_reliability(part):
    problem = one_subsystem(part)
    doubled = problem.with_rate_scaled(0, 0, 2.0)
    assert redga.evaluate(doubled, "s: A").reliability == pytest.approx(
        redga.evaluate(problem, "s: A").reliability ** 2
    )


def test_a_law_whose_tables_would_not_fit_is_refused():
    keys = {"n_max": 200, "common_cause": 0.1, "components": [HALF] * 500}
    with pytest.raises(InputError, match="would need a table of over"):
        redga.load_problem({"maximize": "reliability", "mission_time": 1, "subsystems": [keys]})
