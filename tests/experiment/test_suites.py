import hashlib
import json
import math
import random

import pytest

import redga
from redga.experiment.config import Override, read_cases
from redga.experiment.suites.registry import SUITES
from redga.model.errors import InputError
from redga.model.evaluation import evaluate_design
from redga.model.filling import Tuned
from tests import published
from tests.support import FYFFE, invoke, write_yaml

# Papers cite these. Never change a line: a suite that needs correcting gets a new name.
PINNED = {
    "fyffe": ("9deb900cccf3", 664.641015994),
    "k_out_of_n": ("e3cd23ad33dc", 355.789437632),
    "standby": ("672542cecca7", 130.464543762),
    "rrap": ("dee384ae19d2", 291.472749901),
    "load_curves": ("148110ff8486", -166.282359389),
    "lives": ("f8fc7398713a", 179.456901581),
    "networks": ("8ca2185aa0e4", 126.640937107),
    "plants": ("0d80aa040d0d", 219.547720509),
    "wide": ("68d74f2c3c72", 1591.484949640),
    "sizes": ("09b16a69edfe", 268.751092272),
}


def probe_designs(problem, rng):
    """Designs that between them hold every part, each in a working subsystem."""
    for turn in range(max(3, *(len(subsystem.components) for subsystem in problem.subsystems))):
        design = []
        for subsystem in problem.subsystems:
            counts = [0] * len(subsystem.components)
            fewest = 4 if problem.load_curve else subsystem.k
            counts[turn % len(counts)] = fewest + int(rng.random() * min(3, subsystem.n_max - fewest + 1))
            design.append(tuned(subsystem, counts, rng) if subsystem.is_tuned else tuple(counts))
        yield tuple(design)


def tuned(subsystem, counts, rng):
    ranges = [part.tuning for part in subsystem.components]
    return Tuned(counts, [own.low + rng.random() * (own.high - own.low) for own in ranges])


def meaning(suite):
    """A digest of the cases' names and rules, and a checksum of their limits and of what some designs achieve."""
    rng, rules, checksum = random.Random(0), [], 0.0
    for case in SUITES[suite].cases():
        problem = case.problem()
        assert not problem.warnings
        sizes = [(subsystem.k, subsystem.n_max, len(subsystem.components)) for subsystem in problem.subsystems]
        rules.append([case.name, problem.objective, problem.mixing, sorted(problem.limits), sizes])
        values = [problem.limits[name] for name in sorted(problem.limits)]
        for design in probe_designs(problem, rng):
            found = evaluate_design(problem, design)
            if problem.reading.mission_is_given:  # otherwise the chances are only shown, at a time of redga's choosing
                values += [found.reliability, found.unreliability]
            values += [found.resources[name] for name in sorted(problem.quantities)]
        checksum += math.fsum(rng.random() * math.log(value or 1) for value in values)
    return hashlib.sha256(json.dumps(rules).encode()).hexdigest()[:12], checksum


@pytest.mark.parametrize("suite", sorted(SUITES.keys() | PINNED.keys()))
def test_a_suite_never_changes_under_its_name(suite):
    digest, checksum = PINNED[suite]
    assert meaning(suite) == (digest, pytest.approx(checksum, abs=1e-8, rel=0))


def test_the_papers_suites_have_the_papers_optima():
    found = {
        case.problem().limits["weight"]: redga.solve(case.problem()).best.reliability
        for case in SUITES["fyffe"].cases()
    }
    assert found == pytest.approx({weight: row[0] for weight, row in published.FYFFE_OPTIMA.items()}, abs=1e-10)
    assert [redga.solve(case.problem()).best.score for case in SUITES["k_out_of_n"].cases()] == [
        727,
        736,
        747,
        656,
        661,
        661,
    ]


def test_suites_and_files_mix_in_a_config(tmp_path):
    config = write_yaml(tmp_path / "c.yaml", problems=["suite:standby", str(FYFFE), "suite:networks", "suite:standby"])
    cases = read_cases(config)
    assert [(case.name, case.problem_label, case.suite) for case in cases[6:9]] == [
        ("standby,mixed,per_demand", "standby", "standby"),
        ("fyffe", "fyffe", ""),
        ("network_5a", "network_5a", "networks"),
    ]
    assert len(cases) == 7 + 1 + 8
    swept = read_cases(config, [Override("problems", "suite:fyffe", "")], [("cost", "99")])
    assert (swept[0].name, swept[0].problem.limits) == ("fyffe,weight=191,cost=99", {"cost": 99, "weight": 191})


def test_a_suite_can_be_run_with_no_config(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    trials = redga.run("suite:k_out_of_n", trials=1, workers=1)
    assert (set(trials.experiment), list(trials.case)) == ({"k_out_of_n"}, [f"k_out_of_n,{n}" for n in range(1, 7)])


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"problems": ["suite:fyfe"]}, "no suite 'fyfe'; did you mean 'fyffe'"),
        ({"problem": "suite:fyffe", "limits": {"cost": 5}}, "would change the cases of suite:fyffe"),
        ({"problem": "suite:fyffe", "sweep": {"weight": [5]}}, "has its own weight"),
        ({"problems": ["suite:fyffe", str(FYFFE)]}, "the file fyffe has the name of a problem of suite:fyffe"),
    ],
)
def test_a_config_cannot_pass_other_cases_off_as_a_suite(tmp_path, keys, message):
    with pytest.raises(InputError, match=message):
        read_cases(write_yaml(tmp_path / "c.yaml", **keys))


def test_the_list_gives_sizes_and_sources():
    listed = {row["name"]: row for row in json.loads(invoke("suites", "--format", "json").stdout)}
    assert (listed["fyffe"]["cases"], listed["sizes"]["subsystems"]) == (33, [5, 200])
    assert "Not checked against print" in invoke("suites", "standby").stdout


@pytest.mark.parametrize("suite", ["standby", "plants"])
def test_exported_files_are_the_same_problems(tmp_path, suite):
    invoke("suites", suite, "--export", tmp_path)
    for case in SUITES[suite].cases():
        original, exported = case.problem(), redga.load_problem(tmp_path / f"{case.name}.yaml")
        design = next(probe_designs(original, random.Random(1)))
        assert evaluate_design(exported, design).score == evaluate_design(original, design).score
        assert exported.limits == original.limits
