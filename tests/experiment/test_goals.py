"""Sweeps, stored results and summaries of maintained plants and of the further goals."""

import json

import pytest

import redga
from redga.experiment.config import read_cases
from redga.model.errors import InputError
from tests.stored import Trial, edit_manifests, prose, store_trials
from tests.support import ROOT, csv_rows, invoke, write_yaml

PUMP = {"name": "A", "mtbf": "1000 h", "mttr": "48 h", "cost": 1}
PLANT = {"maximize": "availability", "limits": {"cost": 2}, "subsystems": [{"name": "pumps", "components": [PUMP]}]}
LAMPS = {"maximize": "mttf", "subsystems": [{"name": "s", "components": [{"name": "A", "mtbf": "1000 h", "cost": 1}]}]}


def config_for(folder, problem, **keys):
    write_yaml(folder / "p.yaml", **problem)
    return write_yaml(folder / "c.yaml", problem="p.yaml", **keys)


@pytest.mark.parametrize(
    ("problem", "sweep", "names"),
    [
        (PLANT, {"crews": [1, 2], "n_min": 2}, ["crews=1,n_min=2", "crews=2,n_min=2"]),
        (PLANT, {"planned_downtime": [0, "5 days"]}, ["planned_downtime=0", "planned_downtime=5 days"]),
        (
            PLANT,
            {"test_interval": {"from": "1 year", "to": "2 years"}},
            ["test_interval=1 years", "test_interval=2 years"],
        ),
        (
            PLANT | {"test_interval": "1 year"},
            {"diagnostic_coverage": [0, 0.9]},
            ["diagnostic_coverage=0", "diagnostic_coverage=0.9"],
        ),
        (PLANT, {"outages_per_year": [1, 0.5]}, ["outages_per_year=1", "outages_per_year=0.5"]),
        (PLANT | {"installed": "pumps: 1 x A"}, {"replace": [False, True]}, ["replace=false", "replace=true"]),
        (LAMPS, {"mttf": {"from": "10 days", "to": "20 days", "step": 10}}, ["mttf=240", "mttf=480"]),
        (LAMPS | {"maximize": "life", "life_at": 0.8}, {"life_at": [0.9, 0.5]}, ["life_at=0.9", "life_at=0.5"]),
    ],
)
def test_the_new_keys_can_be_swept_with_their_units(tmp_path, problem, sweep, names):
    first, second = read_cases(config_for(tmp_path, problem, sweep=sweep))
    assert [first.name, second.name] == names and first.problem != second.problem


@pytest.mark.parametrize(
    ("sweep", "message"),
    [
        ({"test_interval": {"from": "6 months", "to": "2 years"}}, "in the same unit"),
        ({"test_interval": {"from": 6, "to": "9 years"}}, "in the same unit"),
        ({"crews": [1.5]}, "sweep.crews: must be a whole number"),
        ({"demand": [{"levels": [1], "durations": [1]}]}, "takes single values"),
    ],
)
def test_bad_sweeps(tmp_path, sweep, message):
    with pytest.raises(InputError, match=message):
        read_cases(config_for(tmp_path, PLANT, sweep=sweep))


@pytest.mark.slow
def test_a_sweep_of_crews_stores_each_law_and_its_outages(tmp_path):
    config = config_for(tmp_path, PLANT, limits={"outages_per_year": 5}, sweep={"crews": [1, 2]}, trials=2)
    trials = redga.run(config, out=tmp_path / "out", workers=1).set_index("case")
    # With x = 48 / 1000, two pumps are both down for 2x^2 / (1 + 2x + 2x^2) of the time with one crew.
    assert list(trials.unavailability["crews=1"]) == pytest.approx([4.186776763e-3] * 2)
    assert list(trials.outages_per_year["crews=2"]) == pytest.approx([0.7656896451] * 2)
    assert list(redga.summarize(tmp_path / "out").feasible) == [2, 2]
    assert len(redga.run(config, out=tmp_path / "out", workers=1, trials=3)) == 6
    invoke("report", tmp_path / "out")
    assert "outages_per_year" in (tmp_path / "out/report.html").read_text("utf-8")


def test_a_history_holds_the_life_itself(tmp_path):
    redga.run(config_for(tmp_path, LAMPS, limits={"cost": 3}, trials=1, exact=False), out=tmp_path / "out", workers=1)
    lives = [float(row["value"]) for row in csv_rows((tmp_path / "out/c/base/history.csv").read_text())]
    assert lives == sorted(lives) and lives[-1] == pytest.approx(1000 * (1 + 1 / 2 + 1 / 3))
    assert "mttf (h)" in invoke("summarize", tmp_path / "out").stdout


def store_lives(folder, **variants):
    """Each trial's number is a life, where the optimum is 4."""
    store_trials(folder, **{name: [list(map(Trial, lives))] for name, lives in variants.items()})
    edit_manifests(folder, lambda manifest: manifest.update(problem={"name": "p", **LAMPS}))
    for path in folder.rglob("trials.csv"):
        rows = [line.split(",") for line in path.read_text().splitlines()]
        path.write_text("".join(",".join([*row[:7], row[6].replace("cost", "mttf"), *row[7:]]) + "\n" for row in rows))
        exact = json.loads(path.with_name("exact.json").read_text())
        exact["optimum"]["resources"]["mttf"] = 4
        path.with_name("exact.json").write_text(json.dumps(exact))


def test_a_longer_life_is_better_everywhere(tmp_path):
    store_lives(tmp_path, short=[1, 3], long=[3, 4])
    found = redga.compare(tmp_path)
    assert found.mean_ranks == redga.compare(tmp_path, evaluations=500).mean_ranks == {"short": 2, "long": 1}
    assert found.cases[["best", "mean", "worst", "gap", "optimal"]].values.tolist() == [
        [3, 2, 1, 50, 0],
        [4, 3.5, 3, 12.5, 1],
    ]
    assert "mean mttf of the feasible trials is below" in prose(invoke("summarize", tmp_path).stdout)
    assert {float(row["value"]) for row in csv_rows(invoke("convergence", tmp_path).stdout)} == {1, 3, 4}
    invoke("report", tmp_path)


@pytest.mark.parametrize("reference", ["old", "old.csv", "old.xlsx"])
def test_the_gate_fails_a_shorter_life_and_passes_a_longer(tmp_path, reference):
    for name, life in (("shorter", 1), ("old", 2), ("longer", 3)):
        store_lives(tmp_path / name, a=[life] * 20)
    if reference != "old":
        invoke("summarize", tmp_path / "old", "--out", tmp_path / reference)
    invoke("check", tmp_path / "longer", "--against", tmp_path / reference)
    invoke("check", tmp_path / "shorter", "--against", tmp_path / reference, status=1)


@pytest.mark.parametrize(("excess", "optimal", "status"), [(5e-7, 1, 0), (-5e-7, 1, 0), (3e-6, 0, 0), (-3e-6, 1, 1)])
def test_a_proof_with_chosen_reliabilities_has_a_tolerance(tmp_path, excess, optimal, status):
    store_trials(tmp_path, a=[[Trial(cost=1 + excess)]])
    ranged = {"reliability": {"min": 0.5, "max": 0.99}}
    edit_manifests(tmp_path, lambda manifest: manifest["problem"]["subsystems"][0]["components"][0].update(ranged))
    assert list(redga.summarize(tmp_path).optimal) == [optimal]
    invoke("check", tmp_path, status=status)


@pytest.mark.slow
def test_chosen_reliabilities_are_stored_and_shown_to_the_digits_that_papers_print(tmp_path):
    problem = ROOT / "problems" / "rrap" / "overspeed.yaml"
    (design,) = redga.run(problem, out=tmp_path, trials=1, workers=1).design
    assert redga.evaluate(redga.load_problem(problem), design).feasible
    text = prose(invoke("summarize", tmp_path).stdout)
    assert "0.9999546747" in text and "1/1" in text and "effort ratio" not in text


def test_results_within_that_tolerance_of_the_optimum_tie(tmp_path):
    store_trials(tmp_path, a=[[Trial(1 + 1e-9)]], b=[[Trial(1 + 1e-10)]], c=[[Trial(1 + 1e-5)]])
    ranged = {"reliability": {"min": 0.5, "max": 0.99}}
    edit_manifests(tmp_path, lambda manifest: manifest["problem"]["subsystems"][0]["components"][0].update(ranged))
    found = redga.compare(tmp_path)
    assert (found.mean_ranks, list(found.pairs.a12)) == ({"a": 1.5, "b": 1.5, "c": 3}, [0.5, 1, 1])
