import pytest

from redga.experiment.config import Override, read_cases
from redga.model.errors import InputError
from tests.support import FYFFE


def cases_of(tmp_path, text, overrides=(), limits=()):
    path = tmp_path / "study.yaml"
    path.write_text(f"problem: {FYFFE}\n{text}")
    return read_cases(path, [Override(key, value, f"--set {key}={value}") for key, value in overrides], limits)


@pytest.mark.parametrize(
    ("text", "limits", "names"),
    [
        ("", [], ["base"]),
        ("", [("weight", "180")], ["weight=180"]),
        ("sweep: {weight: {from: 3, to: 1}}", [], ["weight=3", "weight=2", "weight=1"]),
        ("sweep: {cost: {from: 0.1, to: 0.3, step: 0.1}}", [], ["cost=0.1", "cost=0.2", "cost=0.3"]),
        ("sweep: {weight: [9, 8], cost: [1e3]}", [], ["weight=9,cost=1000", "weight=8,cost=1000"]),
        ("sweep: {weight: [9, 8], cost: [1, 2]}", [("weight", "7")], ["weight=7,cost=1", "weight=7,cost=2"]),
        ("sweep: {weight: [9]}", [("cost", "99")], ["weight=9,cost=99"]),
        ("sweep: {weight: [9]}", [("cost", "130")], ["weight=9"]),
        ("cases: [{name: no}, {limits: {cost: 5}}]", [], ["no", "2"]),
    ],
)
def test_case_names(tmp_path, text, limits, names):
    assert [case.name for case in cases_of(tmp_path, text, limits=limits)] == names


def test_defaults_and_a_bare_problem_file():
    (case,) = read_cases(FYFFE)
    assert (case.experiment, case.trials, case.settings.algorithm) == ("fyffe", 10, "memetic")


def test_settings_go_config_then_case_then_command_line(tmp_path):
    text = "ga: {severity: 2, children: 5}\ncases: [{}, {ga: {severity: 3, children: 6}}]"
    cases = cases_of(tmp_path, text, [("ga.children", "7")])
    assert [(case.settings.severity, case.settings.children) for case in cases] == [(2, 7), (3, 7)]


def test_a_flag_may_make_any_config_spend_its_budget(tmp_path):
    (case,) = cases_of(tmp_path, "ga: {generations: 5, max_evaluations: 900}", [("ga.spend_budget", "true")])
    assert case.settings.spend_budget


def test_variants_share_their_seeds_and_cases_do_not(tmp_path):
    cases = cases_of(tmp_path, "sweep: {weight: [1, 2]}\ncompare: [{name: a}, {name: b, ga: {algorithm: paper}}]")
    assert [case.label for case in cases] == [
        "study.a/weight=1",
        "study.a/weight=2",
        "study.b/weight=1",
        "study.b/weight=2",
    ]
    seeds = [case.trial_seed(1) for case in cases]
    assert seeds[:2] == seeds[2:] and seeds[0] != seeds[1]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("trails: 5", "line 2: trails: unknown key 'trails'; did you mean 'trials'"),
        ("ga:\n  generatoins: 5", "line 3: ga.generatoins: .* did you mean 'generations'"),
        ("ga: {algorithm: tabu}", "'paper' or 'memetic'"),
        ("ga: {mutation_rate: 2}", "ga.mutation_rate: must be less than or equal to 1"),
        ("ga: {max_evaluations: 5}", "at least the population"),
        ("ga: {spend_budget: true}", "needs a budget"),
        ("ga: {spend_budget: true, time_limit: 1, stagnation: 5}", "ga.stagnation: has no effect with spend_budget"),
        ("ga: {spend_budget: true, time_limit: 1, algorithm: paper, children: 0, mutations: 0}", "some children"),
        ("trials: true", "must be a number"),
        ("trials: 1e9", "less than or equal to 1000000"),
        ("sweep: {wieght: [1]}", "did you mean 'weight'"),
        ("sweep: {weight: {from: 1, too: 3}}", "sweep.weight.too: .* did you mean 'to'"),
        ("sweep: {weight: {from: 0, to: 1e30}}", "limit of 10,000 cases"),
        ("sweep: {weight: {from: 0, to: 3, step: 0}}", "must not be 0"),
        ("sweep: {weight: [1, 1]}", "twice"),
        ("sweep: {weight: [1]}\ncases: [{}]", "not both"),
        ("cases: [{name: a}, {name: A}]", r"cases\[2\].name: two cases"),
        ("cases: [{limits: {reliability: 97.5}}]", "between 0 and 1"),
    ],
)
def test_bad_configs(tmp_path, text, message):
    with pytest.raises(InputError, match=rf"study.yaml.*{message}"):
        cases_of(tmp_path, text)


def test_a_bad_flag_is_blamed_rather_than_the_file(tmp_path):
    with pytest.raises(InputError, match=r"^--set ga.children=x: must be a number"):
        cases_of(tmp_path, "ga: {children: 3}", [("ga.children", "x")])
