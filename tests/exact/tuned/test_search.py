import itertools
import math
import random
from pathlib import Path

import numpy as np
import pytest

import redga
from redga.exact.budget import Deadline, OutOfTime, TooLarge
from redga.exact.incumbent import Incumbent
from redga.exact.solver import prove, solution_of, solve
from redga.exact.tuned import search
from redga.files.problem.reader import problem_from_dict
from redga.model.errors import InputError
from tests.exact.tuned import oracle

BENCHMARKS = Path(__file__).parents[3] / "problems" / "rrap"

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def score_of(evaluation):
    return evaluation.unreliability if evaluation.problem.maximizes else evaluation.score


def chosen_in(evaluation):
    return [
        counts.reliabilities[place]
        for subsystem, counts in zip(evaluation.problem.subsystems, evaluation.counts, strict=True)
        for place, part in enumerate(subsystem.components)
        if part.tuning and counts[place]
    ]


def check_optimum(data):
    problem = problem_from_dict(data)
    solution = solve(problem)
    sampled = min(oracle.best_by_design(data).values(), default=math.inf)
    if solution.status == "infeasible":
        assert sampled == math.inf
        return solution
    best = solution.best
    assert solution.status == "optimal"
    assert solution.gap <= 1e-6
    found = score_of(best)
    assert found - solution.gap * abs(found) <= sampled + 1e-11 * abs(sampled) + 1e-15
    # On the edge of a formula's domain, two ways of rounding may disagree.
    point = np.array(chosen_in(best))
    nudges = np.array(list(itertools.product([0, -1e-14, 1e-14], repeat=len(point))))
    assert pytest.approx(found, rel=1e-6, abs=1e-9) in list(oracle.scores_of(data, best.counts, point + nudges, 1e-9))
    again = redga.evaluate(problem, best.design)
    assert (again.feasible, again.score) == (True, best.score)
    return solution


def check_next_best(data):
    incumbent = Incumbent(problem_from_dict(data), 4)
    prove(incumbent, Deadline())
    sampled = sorted(oracle.best_by_design(data).values())[:4]
    assert len({design.counts for design in incumbent.ranking}) == len(incumbent.ranking) >= len(sampled)
    for design, score in zip(incumbent.ranking, sampled, strict=False):
        assert score_of(design) <= score + 1e-6 * abs(score) + 1e-15


@pytest.mark.parametrize("seed", range(5, 19))
def test_optimum_against_sampling(seed):
    check_optimum(oracle.random_problem(seed))


@pytest.mark.parametrize("seed", range(4))
def test_bumpy_prices_against_sampling(seed):
    check_optimum(oracle.random_problem(seed, prices=["bumpy", "step", "hole"]))


@pytest.mark.parametrize("seed", [1015, 1023, 1034, 1038, 1051, 6001])
def test_formulas_of_the_totals_against_sampling(seed):
    check_optimum(oracle.random_problem(seed, costs=oracle.CURVED_COSTS))


@pytest.mark.parametrize("seed", range(20, 25))
def test_next_best_against_sampling(seed):
    check_next_best(oracle.random_problem(seed))


# The first four are the literature's best known values. All six were also proven by a separate program.
@pytest.mark.parametrize(
    ("name", "unreliability"),
    [
        ("series", 0.06831761209),
        ("series_parallel", 2.335093383e-05),
        ("bridge", 0.0001103624498),
        ("overspeed", 4.532532322e-05),
        ("pharmaceutical", 0.04113678315),
        ("large20", 0.108309311),
    ],
)
def test_benchmarks(name, unreliability):
    solution = solve(redga.load_problem(BENCHMARKS / f"{name}.yaml"))
    assert solution.status == "optimal"
    assert solution.best.unreliability == pytest.approx(unreliability, rel=1e-7)
    assert 1 - solution.bound <= unreliability * (1 + 1e-8)
    assert min(solution.best.slack.values()) >= 0
    assert max(len(repr(chosen)) for chosen in chosen_in(solution.best)) < 15


def single(price, low=0.5, high=0.99, **keys):
    part = {"reliability": {"min": low, "max": high}, "price": price}
    return {"n_max": 1, "components": [part], **keys}


def within(budget, subsystems, **keys):
    return problem_from_dict({"maximize": "reliability", "limits": {"price": budget}, "subsystems": subsystems} | keys)


def test_plain_allocation_by_hand():
    # With prices a / -log r, the hazards are best in proportion to the roots of a, and add up to (1 + 2 + 3)^2 / 360.
    best = solve(within(360, [single(f"{a} / -log(r)", high=0.999) for a in (1, 4, 9)])).best
    assert best.hazard == pytest.approx(0.1, rel=1e-7)
    assert chosen_in(best) == pytest.approx([math.exp(-share / 60) for share in (1, 2, 3)], rel=1e-4)


def test_a_dip_between_any_sampled_points_is_found():
    price = "100 * r - 90 * exp(-((r - 0.9512345) / 1e-7) ^ 2)"
    assert chosen_in(solve(within(60, [single(price)])).best) == pytest.approx([0.9512345], abs=2e-7)


def test_the_best_point_on_the_edge_of_a_domain():
    assert solve(within(9, [single("1 + sqrt(0.9 - r)")])).best.reliability == pytest.approx(0.9, abs=1e-7)


def test_a_perfect_part():
    solution = solve(within(9, [single("r", high=1.0), single("2 * r", high=1.0)]))
    assert (solution.status, solution.best.unreliability, solution.gap) == ("optimal", 0.0, 0.0)


@pytest.mark.parametrize(("paths", "least"), [([[1, 2]], 3.0), ([[1], [2]], 2.0)])
def test_a_system_that_must_never_fail(paths, least):
    keys = {"minimize": "price", "limits": {"reliability": 1}, "paths": paths}
    problem = problem_from_dict(keys | {"subsystems": [single("r", high=1.0), single("2 * r", high=1.0)]})
    assert solve(problem).best.score == pytest.approx(least, rel=1e-6)


@pytest.mark.parametrize("price", ["sum(r)", "max(r)", "n * r"])
def test_an_amount_is_for_one_copy(price):
    with pytest.raises(InputError, match=r"for one copy|subsystem's count"):
        within(1, [single(price)])


def test_a_limit_that_only_the_cheapest_point_meets():
    assert chosen_in(solve(within(1.5, [single("r"), single("2 * r")])).best) == pytest.approx([0.5, 0.5], abs=1e-11)
    assert solve(within(1.4999999, [single("r"), single("2 * r")])).status == "infeasible"


def test_beside_a_subsystem_with_spares():
    # One cold spare at a hazard of 0.1 gives 1.1 / e^0.1, and leaves 8 for the other part.
    spares = {"redundancy": "standby", "n_max": 2, "components": [{"failure_rate": 0.001, "price": 0.5}]}
    best = solve(within(9, [single("10 * r"), spares], mission_time=100)).best
    assert best.counts == ((1,), (2,))
    assert best.reliability == pytest.approx(0.8 * 1.1 * math.exp(-0.1), rel=1e-7)


def repeated_problem(seed, count=7):
    rng = random.Random(seed)
    kinds = [
        {
            "k": 1,
            "n_max": 4,
            "components": [oracle.random_part(rng, "A", True, ["convex", "pole at 1", "concave", "step"])],
        }
        for _ in range(rng.randint(1, 4))
    ]
    subsystems = [rng.choice(kinds) for _ in range(count)]
    keys = {"formulas": {"cost": oracle.COSTS[1]}, "mixing": False, "subsystems": subsystems}
    return problem_from_dict(oracle.with_limits(keys, rng))


def check_shortcuts(problem, wanted):
    """Short lists, which overflow, with twins in order, against plain branching with neither."""
    scores = []
    for width, twins_in in [(8, search.twins_in), (0, lambda problem: [[at] for at in range(len(problem.subsystems))])]:
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(search, "_FIRST_WIDTH", width)
            patch.setattr(search, "twins_in", twins_in)
            prove(incumbent := Incumbent(problem, wanted), Deadline())
        scores.append([design.score for design in incumbent.ranking])
    assert scores[0] == pytest.approx(scores[1], rel=2e-6)


@pytest.mark.parametrize("seed", range(4))
def test_shortcuts_lose_no_design(seed):
    check_shortcuts(repeated_problem(seed, count=5), wanted=1 + 2 * (seed % 2))


def test_the_next_best_to_a_known_design_are_its_twins_in_other_orders():
    problem = within(4, [single("r", n_max=2)] * 3)
    best = solve(problem).best
    incumbent = Incumbent(problem, 3)
    incumbent.offer(best.counts)
    prove(incumbent, Deadline())
    assert len(set(best.counts)) == 2
    assert [design.score for design in incumbent.ranking] == pytest.approx([best.score] * 3, rel=1e-8)


def test_fifty_identical_subsystems():
    # The prices are convex, so subsystems of one count share a reliability. That leaves one free number for each mix.
    subsystem = single("1 / (1 - r)", high=0.999, n_min=2, n_max=3)
    subsystem["components"][0]["mass"] = 1
    solution = solve(within(2000, [subsystem] * 50, limits={"price": 2000, "mass": 117}))
    triples = np.arange(1, 18)[:, None]
    each = np.linspace(2.5, 18, 200_001)  # the price of a part in a triple
    in_pairs = (2000 - 3 * triples * each) / (2 * (50 - triples))
    hazards = -triples * np.log1p(-(each**-3)) - (50 - triples) * np.log1p(-(in_pairs**-2))
    assert solution.status == "optimal"
    assert solution.best.hazard == pytest.approx(hazards.min(), rel=1e-6)


@pytest.mark.parametrize("checks", [25, 60])
def test_a_proof_that_is_cut_short_has_a_design_and_a_bound(checks):
    left = itertools.count(checks, -1)

    def interrupt():
        if not next(left):
            raise OutOfTime

    incumbent = Incumbent(redga.load_problem(BENCHMARKS / "bridge.yaml"))
    with pytest.raises(OutOfTime):
        prove(incumbent, Deadline(watcher=interrupt))
    solution = solution_of(incumbent)
    assert solution.status == "time_limit"
    assert 1e-5 < 1 - solution.bound < 0.0001103624498 < solution.best.unreliability


def test_too_much_work_is_refused(monkeypatch):
    monkeypatch.setattr(search, "_MAX_WORK", 20_000)
    problem = redga.load_problem(BENCHMARKS / "series_parallel.yaml")
    with pytest.raises(TooLarge, match="nearly as good"):
        solve(problem)
    assert solve(problem, time_limit=600).status == "optimal"


@pytest.mark.parametrize(("parts", "n_max"), [(12, 12), (7, 7)])
def test_too_many_parts_to_mix_are_refused(parts, n_max):
    subsystem = {"n_max": n_max, "components": [single(f"{1 + at} * r")["components"][0] for at in range(parts)]}
    with pytest.raises(TooLarge):
        solve(within(50, [subsystem] * 2))


def test_a_front_is_refused():
    with pytest.raises(InputError, match="range of reliability"):
        redga.front(redga.load_problem(BENCHMARKS / "series.yaml"))
