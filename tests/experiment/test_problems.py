"""Many problems, sweeps over laws, starting designs, warnings and proofs in a batch."""

import json
from dataclasses import replace

import pytest

import redga as api
from redga.exact import solver
from redga.exact.budget import TooLarge
from redga.experiment.config import read_cases
from redga.experiment.proofs import prove
from redga.experiment.store.writer import CaseWriter
from redga.model.errors import InputError
from tests.support import FYFFE, ROOT, invoke, redga, stored_trials, summary_rows, write_yaml

PARTS = [{"name": "A", "reliability": 0.9, "cost": 1}, {"name": "B", "reliability": 0.99, "cost": 3}]


def problem_at(path, **keys):
    path.parent.mkdir(exist_ok=True)
    defaults = {"maximize": "reliability", "limits": {"cost": 2}, "subsystems": [{"name": "s", "components": PARTS}]}
    return write_yaml(path, **defaults | keys)


def cases_of(folder, **keys):
    return read_cases(write_yaml(folder / "study.yaml", **keys))


@pytest.mark.parametrize(
    ("keys", "names"),
    [
        ({"problems": ["*.yaml", "p9.yaml"]}, ["p9", "p10"]),
        ({"problems": "**/p9.yaml"}, ["more/p9", "{folder}/p9"]),
        ({"problems": ["p10.yaml", "p9.yaml"], "sweep": {"cost": [3]}}, ["p10,cost=3", "p9,cost=3"]),
        ({"problem": "p9.yaml", "sweep": {"cost": 3, "common_cause": ["0.10"]}}, ["common_cause=0.1,cost=3"]),
    ],
)
def test_case_names(tmp_path, keys, names):
    for name in ("p9.yaml", "p10.yaml", "more/p9.yaml"):
        problem_at(tmp_path / name)
    assert [case.name for case in cases_of(tmp_path, **keys)] == [name.format(folder=tmp_path.name) for name in names]


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"problems": ["q*.yaml"]}, r"problems\[1\]: no file matches"),
        ({"problems": ["p.yaml"], "problem": "p.yaml"}, "not both"),
        ({"problems": ["p.yaml", str(FYFFE)], "limits": {"weight": 9}}, r"not a resource .*\(for the problem p\)"),
        ({"problem": "p.yaml", "sweep": {"redundancy": ["cold"]}}, "sweep.redundancy: must be 'active'"),
        ({"problem": "p.yaml", "sweep": {"switch": [0.5, "0.50"]}}, "twice"),
        ({"problem": "p.yaml", "ga": {"start": ["s: 1 x C"]}}, r"ga.start\[1\]: .*'C'"),
        ({"problem": "p.yaml", "ga": {"start": ["s: 9 x A"]}}, "more than n_max"),
        ({"problem": "p.yaml", "ga": {"options": {"tenure": 7}}}, "no effect on the algorithm 'memetic'"),
    ],
)
def test_bad_configs(tmp_path, keys, message):
    problem_at(tmp_path / "p.yaml")
    with pytest.raises(InputError, match=f"study.yaml.*{message}"):
        cases_of(tmp_path, **keys)


def test_the_generated_config_has_every_generated_problem():
    names = {case.name for case in read_cases(ROOT / "configs" / "generated.yaml")}
    assert names == {path.stem for path in (ROOT / "problems" / "generated").iterdir()} and len(names) > 1


def test_a_resource_with_the_name_of_a_law_key_is_swept_as_a_limit(tmp_path):
    problem_at(
        tmp_path / "p.yaml", limits={"switch": 1}, subsystems=[{"components": [{"reliability": 0.9, "switch": 1}]}]
    )
    cases = cases_of(tmp_path, problem="p.yaml", sweep={"switch": [2, 3]})
    assert [case.problem.limits for case in cases] == [{"switch": 2}, {"switch": 3}]


def test_a_swept_key_is_warned_of_only_if_it_is_idle_throughout(tmp_path):
    problem_at(tmp_path / "p.yaml")
    cases = cases_of(tmp_path, problem="p.yaml", sweep={"redundancy": ["active", "standby"], "switch": [0.9]})
    assert [case.problem.warnings for case in cases] == [(), ()]
    with pytest.warns(UserWarning, match=r"study.yaml, line \d+: sweep.switch: has no effect without spares"):
        cases = cases_of(tmp_path, problem="p.yaml", sweep={"switch": [0.8, 0.9]})
    assert [len(case.problem.warnings) for case in cases] == [1, 1]


def test_the_standby_config_proves_and_finds_the_independent_optima(tmp_path):
    done = redga("run", ROOT / "configs" / "standby.yaml", "--trials", 3, "--out", tmp_path, "--strict")
    # From a separate dynamic program; by redundancy, then with the switch tried once and per demand.
    optima = [0.9700480719] * 2 + [0.9863431726, 0.9862014099, 0.9875197975, 0.9874178583, 0.9923378826, 0.9923350292]
    rows = summary_rows(tmp_path)
    assert [float(row["optimum"]) for row in rows] == pytest.approx(optima, abs=1e-10)
    assert [float(row["min"]) for row in rows] == pytest.approx(optima, abs=1e-10)
    assert rows[2]["case"] == "redundancy=standby,switch_model=once" and "(standby)" in rows[2]["best_design"]
    assert "Parts in round brackets" in done.stdout and "baseline" not in done.stdout


@pytest.mark.parametrize("algorithm", ["paper", "memetic"])
def test_a_ga_begins_from_the_given_design(tmp_path, algorithm):
    best = api.solve(api.load_problem(FYFFE)).best.design
    command = "run", FYFFE, "--out", tmp_path, "--set", f"ga.algorithm={algorithm}", "--set", "ga.max_evaluations=40"
    redga(*command, "--set", f"ga.start={best}", "--trials", 2)
    rows, _ = stored_trials(tmp_path)["fyffe/base"]
    assert {(row["design"], row["generation"]) for row in rows} == {(best, "0")}
    assert "ga.start was" in redga(*command, status=2).stderr


def test_warnings_are_shown_and_stored_and_strict_refuses_them(tmp_path):
    problem, out = problem_at(tmp_path / "p.yaml", switch=0.9), tmp_path / "out"
    assert "--strict allows none" in redga("run", problem, "--out", out, "--strict", status=2).stderr
    with pytest.warns(UserWarning), pytest.raises(InputError, match="switch: has no effect"):
        api.run(problem, out=out, strict=True)
    assert not out.exists()
    assert redga("run", problem, "--out", out).stderr.count("switch: has no effect") == 1
    (warning,) = json.loads(invoke("summarize", out, "--format", "json").stdout)["warnings"]
    assert "p.yaml, line" in warning
    redga("run", problem_at(problem), "--out", out, "--strict")
    assert json.loads(invoke("summarize", out, "--format", "json").stdout)["warnings"] == []


@pytest.mark.parametrize(("cost", "solves", "unmixed"), [(0, 1, None), (2, 1, 0.99), (4, 2, 0.99)])
def test_the_baseline_is_solved_for_only_where_the_optimum_mixes(tmp_path, monkeypatch, cost, solves, unmixed):
    calls, solve = [], solver.solve
    monkeypatch.setattr(solver, "solve", lambda *given, **keys: calls.append(1) or solve(*given, **keys))
    (case,) = read_cases(problem_at(tmp_path / "p.yaml", limits={"cost": cost}, n_max=2))
    assert prove(case)["no_mixing"].get("reliability") == pytest.approx(unmixed) and len(calls) == solves


@pytest.mark.parametrize(("seconds", "attempts"), [(10, [(10, False), (1, False)]), (900, [(900, True), (90, True)])])
def test_a_hopeless_proof_is_cut_short_and_not_repeated(tmp_path, monkeypatch, seconds, attempts):
    calls = []

    def hopeless(problem, time_limit, patient):
        calls.append((time_limit, patient))
        raise TooLarge("planted")

    monkeypatch.setattr(solver, "solve", hopeless)
    (case,) = cases_of(tmp_path, problem=str(FYFFE), exact_time_limit=seconds)
    writer = CaseWriter(tmp_path, case)
    writer.open(force=False, machine="any")
    writer.add_proofs(prove(case))
    assert calls == attempts and not writer.needs_proofs()
    assert CaseWriter(tmp_path, replace(case, exact_time_limit=2 * seconds)).needs_proofs()


def test_a_proof_that_a_trial_beats_is_not_believed(tmp_path):
    redga("run", problem_at(tmp_path / "p.yaml"), "--out", tmp_path / "out", "--trials", 1)
    invoke("check", tmp_path / "out")
    wrong = {"status": "optimal", "reliability": 0.9, "unreliability": 0.1, "resources": {"cost": 1}, "design": "s: A"}
    for proof in (wrong, {"status": "infeasible"}):
        (tmp_path / "out/p/base/exact.json").write_text(json.dumps({"optimum": proof}))
        assert "a trial beat the stored proof of base" in invoke("summarize", tmp_path / "out").stdout
        assert "FAIL  p: proofs hold" in invoke("check", tmp_path / "out", status=1).stdout
