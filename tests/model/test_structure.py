import itertools

import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import redga
from redga.files.problem.writer import problem_to_dict
from redga.model.evaluation import evaluate_design
from tests import law_oracle, oracle


def structured(structure, names="abc", reliabilities=None):
    chances = reliabilities or itertools.repeat(0.9)
    subsystems = [{"name": name, "components": [{"reliability": r}]} for name, r in zip(names, chances, strict=False)]
    return redga.load_problem({"maximize": "reliability", "structure": structure, "subsystems": subsystems})


@given(st.permutations("abcdefg").flatmap(law_oracle.structures))
def test_any_nesting_agrees_with_every_state(structure):
    chances = [0.9, 0.8, 0.7, 0.6, 0.95, 0.5, 0.3]
    problem = structured(structure, "abcdefg", chances)
    expected = oracle.chance(
        chances, lambda up: law_oracle.structure_works(structure, dict(zip("abcdefg", up, strict=True)))
    )
    for read in (problem, redga.load_problem(problem_to_dict(problem))):
        assert evaluate_design(read, ((1,),) * 7).reliability == pytest.approx(expected, rel=1e-13)


def test_a_thousand_subsystems_need_no_paths():
    names = [f"s{number}" for number in range(1000)]
    trains = [{"series": names[start : start + 4]} for start in range(0, 1000, 4)]
    found = evaluate_design(structured({"k": 120, "of": trains}, names), ((1,),) * 1000)
    assert found.unreliability == pytest.approx(stats.binom.cdf(119, 250, 0.9**4), rel=1e-10)


@pytest.mark.parametrize(
    ("structure", "cause"),
    [
        ({"series": ["a", "b"]}, "'c' is not in the structure"),
        ({"series": ["a", "b", "c", "a"]}, r"series\[4\]: subsystem 'a' appears twice"),
        ({"series": ["a", {"paths": [["a", "b"], ["c"]]}]}, "'a' appears twice"),
        ({"series": ["a", "b", "cc"]}, "did you mean 'c'"),
        ({"paralel": ["a", "b", "c"]}, "did you mean 'parallel'"),
        ({"k": 4, "of": ["a", "b", "c"]}, "from 1 to 3"),
        ({"of": ["a", "b", "c"]}, "'k' with 'of'"),
        ({"series": ["a"], "parallel": ["b", "c"]}, "just one of"),
        ({"parallel": ["a", ["b", "c"]]}, "a list needs 'series:'"),
        ({"series": []}, "not empty"),
    ],
)
def test_a_bad_structure_is_named(structure, cause):
    with pytest.raises(redga.InputError, match=cause):
        structured(structure)
