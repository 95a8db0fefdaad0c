"""The answers of `--explain`, against brute force."""

import copy
import json

import pytest

import redga
from tests import oracle
from tests.support import FYFFE, invoke, write_yaml


def small_plant(**goal):
    def parts(*rows):
        return [{"reliability": reliability, "cost": cost, "weight": weight} for reliability, cost, weight in rows]

    subsystems = [
        {"components": parts((0.9, 3, 2.5), (0.81, 2, 2.1))},
        {"components": parts((0.95, 4.5, 1.2), (0.7, 1.2, 2))},
        {"components": parts((0.85, 2.2, 3.1), (0.93, 3.7, 1.9))},
    ]
    return {**goal, "n_max": 3, "subsystems": subsystems, "structure": {"series": ["1", {"parallel": ["2", "3"]}]}}


GOALS = [
    {"maximize": "reliability", "limits": {"cost": 15, "weight": 11}},
    {"minimize": "cost", "limits": {"reliability": 0.985, "weight": 12}},
]


def score(data, values):
    return float(values["cost"] if "minimize" in data else 1 - values["reliability"])


@pytest.mark.parametrize("goal", GOALS)
def test_the_answers_are_those_of_brute_force(goal):
    data = small_plant(**goal)
    answers = redga.explain(redga.load_problem(data))
    column = "cost" if "minimize" in data else "unreliability"

    assert len(answers.limits) == 8 and set(answers.limits.status) == {"optimal"}
    for row in answers.limits.itertuples():
        given = data["limits"][row.limit]
        expected = 1 - (1 - given) * (1 + row.change) if row.limit == "reliability" else given * (1 + row.change)
        assert row.value == pytest.approx(expected)
        optimum = oracle.optimum({**data, "limits": {**data["limits"], row.limit: row.value}})
        assert getattr(row, column) == pytest.approx(optimum)

    scores = sorted(score(data, values) for _, values in oracle.designs(data) if oracle.is_feasible(data, values))
    assert answers.alternatives[column].tolist() == pytest.approx(scores[1:6])
    assert answers.alternatives.proven.all() and all(answers.alternatives.differences)

    assert len(answers.failure_rates) == 2 * len(answers.parts)
    assert set(answers.failure_rates.best_design_changes) == {True, False}
    for row in answers.failure_rates.itertuples():
        changed = copy.deepcopy(data)
        changed["subsystems"][int(row.subsystem) - 1]["components"][int(row.part) - 1]["reliability"] **= row.factor
        values = dict(oracle.designs(changed))[answers.design.counts]
        holds = oracle.is_feasible(changed, values)
        assert (row.reliability, row.limits_hold) == (pytest.approx(float(values["reliability"])), holds)
        assert row.best_design_changes == (not holds or oracle.optimum(changed) < score(data, values) - 1e-12)


def test_a_users_own_design_is_compared_with_the_best(tmp_path):
    data = small_plant(**GOALS[0])
    path = write_yaml(tmp_path / "p.yaml", **data)
    answers = json.loads(invoke("evaluate", path, "1: 1; 2: 1; 3: 1", "--explain", "--format", "json").stdout)[
        "explain"
    ]
    assert answers["alternatives"][0]["unreliability"] == pytest.approx(oracle.optimum(data))
    assert answers["alternatives"][0]["differences"][0].startswith("1: 1 x 1 -> ")


def test_what_the_time_does_not_allow_is_not_called_proven():
    design = redga.solve(redga.load_problem(FYFFE)).best.design
    arguments = "evaluate", FYFFE, design, "--explain", "--time-limit", 1e-9
    answers = json.loads(invoke(*arguments, "--format", "json").stdout)["explain"]
    assert {row["status"] for row in answers["limits"] + answers["failure_rates"]} == {"time_limit"}
    assert {row["best_design_changes"] for row in answers["failure_rates"]} == {None}
    text = invoke(*arguments).stdout
    assert "Not proven" in text and "Proven" not in text and text.count("proven") == text.lower().count("not proven")


def test_the_tables_fit_80_columns(tmp_path):
    text = invoke(
        "solve", write_yaml(tmp_path / "p.yaml", **small_plant(**GOALS[1])), "--explain", env={"COLUMNS": "80"}
    )
    assert max(len(line) for line in text.stdout.splitlines() if not line.startswith("Design:")) <= 80
    assert text.stdout.count("?\n") == 4
