import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from redga.files.problem.reader import problem_from_dict, read_problem
from redga.model.design import format_design, parse_design
from redga.model.errors import InputError
from redga.model.evaluation import evaluate_design
from tests import oracle
from tests.support import FYFFE, K_OUT_OF_N


def single(components, k=1, **keys):
    return problem_from_dict({"maximize": "reliability", "subsystems": [{"k": k, "components": components}], **keys})


@settings(max_examples=80)
@given(st.one_of(oracle.problems(), oracle.problems(networks=True, formulas=True)))
def test_every_design_agrees_with_exact_fractions(data):
    problem = problem_from_dict(data)
    designs = list(oracle.designs(data))
    assert problem.search_space_size() == len(designs)
    for counts, expected in designs:
        found = evaluate_design(problem, counts)
        assert found.feasible == oracle.is_feasible(data, expected)
        assert found.unreliability == pytest.approx(float(1 - expected["reliability"]), rel=1e-12, abs=0)
        for name, total in found.resources.items():
            assert math.isnan(total) if expected[name] is None else total == pytest.approx(expected[name])


@pytest.mark.parametrize(("second", "feasible"), [(0.2, True), (0.200001, False)])
def test_a_limit_forgives_rounding_and_nothing_else(second, feasible):
    problem = single([{"reliability": 0.9, "cost": 0.1}, {"reliability": 0.9, "cost": second}], limits={"cost": 0.3})
    assert evaluate_design(problem, ((1, 1),)).feasible == feasible


def test_seven_parts_of_three_nines_beat_six():
    problem = single([{"reliability": 0.999}], limits={"unreliability": 1e-21})
    six, seven = (evaluate_design(problem, ((count,),)) for count in (6, 7))
    assert seven.unreliability == pytest.approx(1e-21, rel=1e-14, abs=0)
    assert seven.score < six.score
    assert (six.feasible, seven.feasible) == (False, True)


@pytest.mark.parametrize(
    ("counts", "cause"), [((1, 0), "fewer than k"), ((0, 4), "n_max"), ((1, 1), "mix"), ((3, 0), "max_count")]
)
def test_broken_rules_are_named(counts, cause):
    problem = single([{"reliability": 0.9, "max_count": 2}, {"reliability": 0.8}], k=2, n_max=3, mixing=False)
    (violation,) = evaluate_design(problem, (counts,)).violations
    assert cause in violation


def test_search_spaces_are_the_papers():
    assert f"{read_problem(FYFFE).search_space_size():.1e}" == "7.6e+33"
    assert f"{read_problem(K_OUT_OF_N).search_space_size():.1e}" == "1.9e+09"


names = st.text(st.characters(exclude_categories=["Cc", "Cs", "Cn"]), min_size=1, max_size=6).filter(str.strip)


@given(names, st.lists(names, min_size=2, max_size=2, unique_by=str.strip), st.tuples(*[st.integers(0, 3)] * 2))
def test_any_names_survive_the_design_text(subsystem, components, counts):
    parts = [{"name": name, "reliability": 0.5} for name in components]
    problem = problem_from_dict({"maximize": "reliability", "subsystems": [{"name": subsystem, "components": parts}]})
    text = format_design(problem, (counts,))
    assert parse_design(problem, text) == (counts,)
    assert text[0] not in "=+-@"


def test_a_typed_design_may_be_loose():
    problem = read_problem(K_OUT_OF_N)
    assert (
        format_design(problem, parse_design(problem, " 2:4*6+10 ; 1: 2x 1 + 2 x 1;")) == "1: 4 x 1; 2: 4 x 6 + 1 x 10"
    )


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("1: 4 x 1", "subsystem '2' is missing"),
        ("1: 4 x 11; 2: 1", "no component '11'"),
        ("1: 1; 1: 1", "twice"),
        ("3: 1", "unknown subsystem"),
        ("nonsense", "reads like '1: 4 x 1; 2: 2 x 1'"),
        ("1: 99999 x 1; 2: 1", "more than 1,000"),
    ],
)
def test_bad_design_text(text, cause):
    with pytest.raises(InputError, match=cause):
        parse_design(read_problem(K_OUT_OF_N), text)
