"""The memetic GA's parts, and the problems that each is there for."""

import random
import sys
from collections import Counter

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from redga.exact.solver import solve
from redga.files.problem.generator import Recipe, generate
from redga.files.problem.reader import problem_from_dict, read_problem
from redga.ga import options
from redga.ga.encoding import design_of
from redga.ga.memetic import loop
from redga.ga.memetic.sweep import adopt, focus, score_option, start_sweep
from redga.ga.scoring import faults, score
from redga.ga.search import restart
from redga.ga.settings import Settings
from redga.ga.trial import Searcher
from redga.model.evaluation import evaluate_design, objective_of
from tests import oracle, published
from tests.support import FYFFE, ROOT

BRIDGE = {"paths": [["9", "10"], ["11", "12"], ["9", "13", "12"], ["11", "13", "10"]]}
TRAINS = {"parallel": [{"series": ["2", "3"]}, {"series": ["4", "5"]}]}
PLANT = {"series": ["1", TRAINS, {"k": 2, "of": ["6", "7", "8"]}, BRIDGE, "14"]}


def generated(subsystems, **keys):
    data = generate(Recipe(subsystems, 3, 17, tightness=0.2, n_max=4))
    for number, subsystem in enumerate(data["subsystems"], 1):
        subsystem["name"] = str(number)
    return problem_from_dict(data | keys)


def modules_of(problem):
    modules = loop.prepare(problem, Settings())[2].shortlists.modules
    return sorted(sorted(group.tolist()) for group in np.split(modules.members + 1, modules.starts[1:-1])), modules


def test_a_plant_falls_into_its_independent_blocks():
    groups, modules = modules_of(generated(14, structure=PLANT))
    assert groups == [[1], [2, 3, 4, 5], [6, 7, 8], [9, 10, 11, 12, 13], [14]]
    assert modules.independent
    assert not modules_of(generated(14, structure=PLANT, formulas={"size": "cost * weight"}))[1].independent


def test_blocks_are_found_in_paths_too():
    shared = [str(number) for number in range(5, 15)]
    groups, modules = modules_of(generated(14, paths=[["1", "2", *shared], ["3", "4", *shared]]))
    assert groups == [[1, 2, 3, 4], *([number] for number in range(5, 15))]
    assert modules.independent


def test_a_large_block_is_not_kept_whole():
    groups, modules = modules_of(generated(14, structure={"k": 12, "of": [str(number) for number in range(1, 15)]}))
    assert len(groups) == 14
    assert not modules.independent


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::redga.model.errors.InputWarning", "ignore::RuntimeWarning")
@settings(max_examples=150)
@given(oracle.problems(laws=True, nested=True, formulas=True) | oracle.problems(networks=True, losses=True), st.data())
def test_incremental_scores_are_the_models(data, draws):
    problem = problem_from_dict(data)
    search, population, local, _ = loop.prepare(problem, Settings())
    restart(search, draws.draw(st.integers(0, 1000)))
    table, scoring, design = search.options, search.scoring, population.designs[0]
    design[:] = [options.random_option(table, subsystem, search.rng, False) for subsystem in range(len(design))]
    start_sweep(local.sweep, scoring, table, design)
    for subsystem in draws.draw(st.lists(st.integers(0, len(design) - 1), min_size=4, max_size=4)):
        option = options.random_option(table, subsystem, search.rng, False)
        focus(local.sweep, scoring, table, design, subsystem)
        score_option(local.sweep, scoring, table, option)
        adopt(local.sweep, scoring, table, design, subsystem, option)
        if not faults(scoring):
            expected = evaluate_design(problem, design_of(table.encoding, table.genes[design], problem)).score
            assert objective_of(problem, score(scoring)) == pytest.approx(objective_of(problem, expected), abs=1e-9)


def test_a_plant_reaches_the_proven_optimum():
    problem = generated(14, structure=PLANT)
    searcher, optimum = Searcher(problem, Settings()), solve(problem).best.score
    assert [searcher.run(seed).history[-1].score for seed in range(5)] == pytest.approx([optimum] * 5, rel=1e-11)


def test_a_plants_trial_is_the_same_in_plain_python_and_in_a_cramped_table(monkeypatch):
    problem, short = generated(14, structure=PLANT), Settings(population=3, children=2, max_evaluations=20_000)
    outcome = Searcher(problem, short).run(5)
    assert outcome.history
    monkeypatch.setenv("NUMBA_DISABLE_JIT", "1")
    monkeypatch.setattr(options, "_SPARE_ROWS", 0)
    assert Searcher(problem, short).run(5)[:3] == outcome[:3]


@pytest.mark.parametrize("name", ["fyffe", "bridge"])
def test_every_score_and_every_bound_is_counted(name, monkeypatch):
    monkeypatch.setenv("NUMBA_DISABLE_JIT", "1")
    searcher = Searcher(read_problem(ROOT / "problems" / f"{name}.yaml"), Settings(population=3, max_evaluations=9000))
    calls = Counter()

    def note(frame, event, _):
        if event == "call":
            name, caller = frame.f_code.co_name, frame.f_back.f_code.co_name
            is_screening = name == "lagrangian_value" and frame.f_locals["outcome"] is frame.f_back.f_locals.get(
                "effect"
            )
            calls.update([name, (name, caller)] + ["screening"] * is_screening)

    sys.setprofile(note)
    try:
        work = searcher.run(5).work
    finally:
        sys.setprofile(None)
    kinds = "bound_of", "screening", ("lagrangian_value", "optimise"), ("_favourite", "tabulate_completions")
    assert all(calls[kind] for kind in kinds)
    assert work == (calls["score_design"], calls["score_option"], sum(calls[kind] for kind in kinds))


@pytest.mark.slow
def test_a_structure_of_a_thousand_subsystems_beats_its_series():
    pairs = [{"parallel": [str(number), str(number + 1)]} for number in range(1, 1000, 2)]
    problem = generated(1000, structure={"series": pairs})
    outcome = Searcher(problem, Settings(population=3, children=1, generations=1)).run(1)
    best = evaluate_design(problem, outcome.design)
    assert best.feasible
    assert best.score == pytest.approx(outcome.history[-1].score, rel=1e-11)
    in_series = solve(generated(1000)).best.counts
    assert best.score < evaluate_design(problem, in_series).score


def test_large_k_reaches_the_proven_optimum():
    rng = random.Random(3)

    def part():
        reliability = round(rng.uniform(0.93, 0.99), 3)
        return {"reliability": reliability, "cost": round(10 / (1 - reliability) ** 0.3), "weight": rng.randint(8, 14)}

    subsystems = [{"k": 40, "components": [part() for _ in range(3)]} for _ in range(4)]
    limits = {"cost": 4600, "weight": 1900}
    problem = problem_from_dict({"maximize": "reliability", "n_max": 50, "limits": limits, "subsystems": subsystems})
    searcher, optimum = Searcher(problem, Settings()), solve(problem).best.score
    assert [searcher.run(seed).history[-1].score for seed in range(3)] == pytest.approx([optimum] * 3, rel=1e-11)


def test_at_the_papers_budget_nine_trials_in_ten_are_optimal():
    hits = []
    for weight, (optimum, _) in published.FYFFE_OPTIMA.items():
        problem = read_problem(FYFFE).with_limits({"weight": weight})
        searcher = Searcher(problem, Settings(max_evaluations=48_040))
        found = [objective_of(problem, searcher.run(9_000 + seed).history[-1].score) for seed in range(3)]
        hits += [value == pytest.approx(optimum, abs=1e-10) for value in found]
    assert np.mean(hits) >= 0.9
