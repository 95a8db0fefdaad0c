import copy
import statistics
import time

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from redga.exact.solver import solve
from redga.files.problem.generator import Recipe, generate
from redga.files.problem.reader import problem_from_dict, read_problem
from redga.files.problem.writer import problem_to_dict
from redga.files.yaml_reader import read_yaml
from redga.ga import options
from redga.ga.settings import Settings
from redga.ga.trial import Searcher
from redga.model.design import parse_design
from redga.model.errors import InputError
from redga.model.evaluation import evaluate_design, objective_of
from tests import oracle, published
from tests.support import FYFFE, K_OUT_OF_N, ROOT

ALGORITHMS = ["paper", "memetic"]


def best_of(searcher, seed):
    design = searcher.run(seed).design
    return design and evaluate_design(searcher.problem, design)


def fyffe_trials(algorithm, trials):
    for weight, (optimum, _) in published.FYFFE_OPTIMA.items():
        searcher = Searcher(read_problem(FYFFE).with_limits({"weight": weight}), Settings(algorithm))
        yield optimum, [best_of(searcher, 7_000_000 + 100 * weight + trial).reliability for trial in range(trials)]


def k_out_of_n_hits(settings, trials):
    for number, case in enumerate(published.K_OUT_OF_N_CASES):
        searcher = Searcher(read_problem(K_OUT_OF_N).with_limits(case.limits), settings)
        found = [best_of(searcher, 8_000_000 + 1000 * number + trial) for trial in range(trials)]
        yield sum(best is not None and best.score == case.minimum for best in found)


def test_the_paper_ga_matches_table_1():
    results = [found for _, found in fyffe_trials("paper", 10)]
    assert statistics.mean(map(statistics.mean, results)) >= 0.973279
    assert statistics.mean(map(max, results)) >= 0.973694


@pytest.mark.slow
def test_the_paper_ga_matches_table_3():
    hits = list(k_out_of_n_hits(Settings("paper", children=15, mutations=25, mutation_rate=0.25), 100))
    assert min(hits) > 0
    assert sum(hits) >= 0.89 * 600


def test_the_memetic_ga_always_reaches_the_papers_optima():
    for optimum, found in fyffe_trials("memetic", 3):
        assert found == pytest.approx([optimum] * 3, abs=1e-10)
    assert sum(k_out_of_n_hits(Settings(), 10)) == 60


@pytest.mark.parametrize("objective", ["reliability", "cost"])
@pytest.mark.parametrize("tightness", [0.2, 0.8])
def test_the_memetic_ga_agrees_with_the_exact_solver(objective, tightness):
    problem = problem_from_dict(generate(Recipe(20, 4, 555, objective=objective, tightness=tightness)))
    assert best_of(Searcher(problem, Settings()), 1).score == pytest.approx(solve(problem).best.score, rel=1e-11)


@pytest.mark.slow
@pytest.mark.parametrize("algorithm", ALGORITHMS)
@settings(max_examples=300)
@given(st.one_of(oracle.problems(), oracle.problems(formulas=True), oracle.problems(networks=True, formulas=True)))
def test_small_problems_reach_the_brute_force_optimum(algorithm, data):
    searcher = Searcher(problem_from_dict(data), Settings(algorithm, mutation_rate=0.25, generations=400))
    expected, best = oracle.optimum(data), best_of(searcher, 3)
    assert (best is None) == (expected is None)
    if best is not None:
        assert best.feasible
        assert oracle.objective(data, best) == pytest.approx(expected, rel=1e-11, abs=1e-25)


WITH_LAWS = st.one_of(
    oracle.problems(laws=True),
    oracle.problems(laws=True, nested=True),
    oracle.problems(laws=True, networks=True, formulas=True),
    oracle.problems(losses=True),
    oracle.problems(laws=True, nested=True, losses=True),
)


@pytest.mark.slow
@pytest.mark.parametrize("algorithm", ALGORITHMS)
@pytest.mark.filterwarnings("ignore::redga.model.errors.InputWarning")
@settings(max_examples=250)
@given(WITH_LAWS)
def test_every_law_and_structure_reaches_the_brute_force_optimum(algorithm, data):
    searcher = Searcher(problem_from_dict(data), Settings(algorithm, mutation_rate=0.25, generations=400))
    expected, outcome = oracle.optimum(data), searcher.run(3)
    assert (outcome.design is None) == (expected is None)
    if outcome.design is not None:
        best = evaluate_design(searcher.problem, outcome.design)
        assert best.feasible
        assert oracle.objective(data, best) == pytest.approx(expected, rel=1e-11, abs=1e-14)
        assert objective_of(searcher.problem, outcome.history[-1].score) == pytest.approx(
            objective_of(searcher.problem, best.score), rel=1e-11, abs=1e-14
        )


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_repair_with_a_cold_spare(algorithm):
    parts = [{"mtbf": 990, "mttr": 10, "cost": 1}]
    data = {"maximize": "availability", "limits": {"cost": 2}, "redundancy": "either"}
    problem = problem_from_dict({**data, "subsystems": [{"components": parts}]})
    assert best_of(Searcher(problem, Settings(algorithm)), 1).availability == pytest.approx(0.9999494975, abs=1e-10)


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_a_formula_that_cancels_may_lie_exactly_on_its_limit(algorithm):
    parts = [{"reliability": 0.9, "weight": 2.000003}]
    data = {"maximize": "reliability", "formulas": {"extra": "weight - 6"}, "limits": {"extra": 9e-6}}
    problem = problem_from_dict({**data, "subsystems": [{"components": parts}]})
    assert Searcher(problem, Settings(algorithm)).run(1).design == ((3,),)


@pytest.mark.parametrize(
    ("redundancy", "switch_model", "optimum"),
    [
        ("active", None, 0.9700480719),
        ("standby", "once", 0.9863431726),
        ("standby", "per_demand", 0.9862014099),
        ("either", "once", 0.9875197975),
        ("either", "per_demand", 0.9874178583),
        ("mixed", "once", 0.9923378826),
        ("mixed", "per_demand", 0.9923350292),
    ],
)
def test_the_memetic_ga_always_reaches_the_standby_optima(redundancy, switch_model, optimum):
    data = {
        **read_yaml(ROOT / "problems" / "standby.yaml").data,
        "redundancy": redundancy,
        "switch_model": switch_model,
    }
    if redundancy == "active":
        del data["switch"], data["switch_model"]
    searcher = Searcher(problem_from_dict(data), Settings())
    assert [best_of(searcher, seed).reliability for seed in range(10)] == pytest.approx([optimum] * 10, abs=1e-10)


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_a_search_begins_with_the_designs_that_it_is_given(algorithm):
    problem = read_problem(FYFFE)
    too_heavy = parse_design(problem, "; ".join(f"{sub.name}: 6 x 1" for sub in problem.subsystems))
    optimum = solve(problem).best
    outcome = Searcher(problem, Settings(algorithm, max_evaluations=40, start=(too_heavy, optimum.counts))).run(1)
    assert outcome.design == optimum.counts
    assert [step.evaluations for step in outcome.history] == [2]


@pytest.mark.parametrize("algorithm", ALGORITHMS)
@pytest.mark.parametrize("name", ["fyffe", "k_out_of_n", "bridge", "avionics", "standby"])
def test_plain_python_gives_the_compiled_trial(algorithm, name, monkeypatch):
    problem = read_problem(ROOT / "problems" / f"{name}.yaml")
    short = Settings(algorithm, population=3, children=2, mutations=2, max_evaluations=8000, generations=100)
    outcome = Searcher(problem, short).run(5)
    monkeypatch.setenv("NUMBA_DISABLE_JIT", "1")
    assert Searcher(problem, short).run(5)[:3] == outcome[:3]


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_a_trial_depends_on_its_seed_alone(algorithm, monkeypatch):
    problem, short = read_problem(K_OUT_OF_N), Settings(algorithm, mutation_rate=0.25, generations=100)
    used = Searcher(problem, short)
    others = [used.run(seed)[:3] for seed in range(3)]
    monkeypatch.setattr(options, "_SPARE_ROWS", 0)  # so that its table is tidied again and again
    assert used.run(9)[:3] == Searcher(problem, short).run(9)[:3] != others[0]


@pytest.mark.parametrize(("algorithm", "factor"), [("paper", 100), ("paper", 0.01), ("memetic", 100)])
@pytest.mark.parametrize("path", [FYFFE, K_OUT_OF_N])
def test_the_search_is_the_same_in_other_units(algorithm, factor, path):
    data = problem_to_dict(read_problem(path))
    scaled = copy.deepcopy(data)
    for amounts in [scaled["limits"], *(part for sub in scaled["subsystems"] for part in sub["components"])]:
        amounts.update({name: amounts[name] * factor for name in ("cost", "weight") if name in amounts})
    ours, theirs = (Searcher(problem_from_dict(version), Settings(algorithm)).run(4) for version in (data, scaled))
    assert ours.design == theirs.design
    assert [step.evaluations for step in ours.history] == [step.evaluations for step in theirs.history]


@pytest.mark.parametrize(
    ("algorithm", "name", "evaluations", "last_improvement"),
    [
        ("paper", "fyffe", 48_040, 29_847),
        ("paper", "k_out_of_n", 48_040, 3_509),
        ("paper", "bridge", 48_040, 34_779),
        ("paper", "avionics", 48_040, 44_319),
        ("memetic", "fyffe", 307_319, 18_638),
        ("memetic", "bridge", 571_461, 3_415),
    ],
)
def test_a_fixed_seed_keeps_its_outcome(algorithm, name, evaluations, last_improvement):
    """If this changes on purpose, raise the algorithm's version in ALGORITHM_VERSIONS."""
    outcome = Searcher(read_problem(ROOT / "problems" / f"{name}.yaml"), Settings(algorithm)).run(1996)
    assert (outcome.evaluations, outcome.history[-1].evaluations) == (evaluations, last_improvement)


@pytest.mark.parametrize("algorithm", ALGORITHMS)
@pytest.mark.parametrize("budget", [40, 41, 999, 60_001])
def test_the_budget_of_evaluations_is_kept_and_used(algorithm, budget):
    unending = Settings(algorithm, generations=10**9, stagnation=10**9, max_evaluations=budget)
    assert budget - 40 < Searcher(read_problem(FYFFE), unending).run(1).evaluations <= budget


@pytest.mark.parametrize("algorithm", ALGORITHMS)
@pytest.mark.parametrize("path", [K_OUT_OF_N, ROOT / "problems" / "bridge.yaml"])
def test_a_search_can_be_made_to_spend_its_whole_budget(algorithm, path):
    problem = read_problem(path)
    for budget in (*range(40, 2000, 37), 600_001):
        assert (
            Searcher(problem, Settings(algorithm, max_evaluations=budget, spend_budget=True)).run(1).evaluations
            == budget
        )
    assert Searcher(problem, Settings(algorithm, time_limit=0.2, spend_budget=True)).run(1).seconds >= 0.2


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_each_improvement_has_its_time(algorithm):
    searcher = Searcher(read_problem(FYFFE), Settings(algorithm))
    before = time.monotonic()
    outcome = searcher.run(1)
    times = [0, *outcome.improvement_seconds, outcome.seconds, time.monotonic() - before + 0.02]
    assert times == sorted(times) and times[1] < times[-3]
    assert len(outcome.improvement_seconds) == len(outcome.history)


def test_stagnation_counts_generations_since_the_last_improvement():
    outcome = Searcher(read_problem(FYFFE), Settings("paper", generations=10**9, stagnation=400)).run(1)
    assert outcome.evaluations == 40 + 40 * (outcome.history[-1].generation + 400)


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_a_time_limit_ends_an_endless_trial(algorithm):
    endless = Settings(algorithm, generations=10**12, stagnation=10**12, time_limit=0.5)
    assert best_of(Searcher(read_problem(FYFFE), endless), 1).feasible


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_many_nines_wide_subsystems_and_large_populations(algorithm):
    parts = [{"reliability": 0.999, "cost": 1}, {"reliability": 0.9, "cost": 1}]
    data = {"maximize": "reliability", "limits": {"cost": 11}, "n_max": 20, "subsystems": [{"components": parts}]}
    best = best_of(Searcher(problem_from_dict(data), Settings(algorithm, population=500, children=200)), 1)
    assert best.unreliability == pytest.approx(1e-33, rel=1e-12, abs=0)


def test_a_search_too_large_for_memory_is_refused():
    problem = problem_from_dict(generate(Recipe(1000, 4, 1, n_max=100)))
    with pytest.raises(InputError, match="GiB"):
        Searcher(problem, Settings(population=10_000))
