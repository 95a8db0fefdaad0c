import json
import shutil
import subprocess
import sys

import pytest
from matplotlib.lines import Line2D

from redga.analysis.comparison import comparisons
from redga.analysis.summary import summarize_folder
from redga.output.results.plots.progress import convergence_figure, success_figure
from tests.stored import Trial, edit_manifests, prose, store_trials
from tests.support import invoke

HIT, MISS = Trial(cost=1), Trial(cost=2)


def standings(folder):
    return json.loads(invoke("summarize", folder, "--format", "json").stdout)["comparisons"]


def test_variants_are_compared(odd_results):
    weak, strong = standings(odd_results)[-2:]
    assert (strong["case"], strong["successes"], strong["better"]) == ("all cases", 20, True)
    assert strong["interval"] == pytest.approx([0.8389, 1], abs=1e-4)
    assert weak["successes"] < 20 and weak["p_value"] is None and strong["p_value"] < 0.01
    assert weak["mean_evaluations"] == 40 + 3 * 40 and weak["mean_seconds"] > 0
    assert "side by side" in invoke("summarize", odd_results).stdout


@pytest.mark.parametrize(("misses", "p_value", "verdict"), [(4, 420 / 4845, None), (5, 504 / 15504, False)])
def test_a_verdict_needs_a_significant_difference(tmp_path, misses, p_value, verdict):
    store_trials(tmp_path, a=[[HIT] * 10], b=[[HIT] * (10 - misses) + [MISS] * misses])
    row = standings(tmp_path)[1]
    assert (row["p_value"], row["p_adjusted"]) == pytest.approx((p_value, p_value))
    assert row["better"] is verdict
    text = invoke("summarize", tmp_path).stdout
    assert ("worse" in text, "better" in text) == (verdict is False, False)


def test_more_comparisons_need_more_evidence(tmp_path):
    store_trials(tmp_path, a=[[HIT] * 10], b=[[HIT] * 5 + [MISS] * 5], c=[[HIT] * 10])
    row = standings(tmp_path)[1]
    assert row["p_value"] < 0.05 and row["p_adjusted"] == pytest.approx(2 * row["p_value"]) and row["better"] is None


SLOW, LONG = Trial(seconds=3), Trial(evaluations=7000)


@pytest.mark.parametrize(
    ("first", "second", "limits", "note"),
    [
        ([HIT], [Trial(evaluations=1040)], {}, "Equal budgets: the variants spent the same evaluations"),
        ([HIT], [SLOW], {}, "to within 10%. In time, b spent 3.0 times the seconds of a"),
        ([HIT], [LONG], {}, "Budgets differ: b spent 7.0 times the evaluations of a in case 0. To compare"),
        ([HIT], [Trial(evaluations=7000, seconds=3)], {}, "and 3.0 times the seconds"),
        ([HIT], [LONG], {"time_limit": 1}, "Equal budgets of time"),
        ([HIT], [LONG], {"max_evaluations": 7000}, "some trials stopped short"),
        ([LONG, HIT], [HIT, LONG], {}, "Budgets differ: a spent 7.0 times the evaluations of b in case 0"),
        ([HIT, HIT], [HIT, LONG], {}, "Budgets differ: b spent 4.0 times the evaluations of a. To compare"),
    ],
)
def test_a_note_says_what_the_variants_spent(tmp_path, first, second, limits, note):
    store_trials(tmp_path, a=[[trial] for trial in first], b=[[trial] for trial in second])
    edit_manifests(tmp_path, lambda manifest: manifest["ga"].update(limits))
    text = prose(invoke("summarize", tmp_path).stdout)
    assert note in text and ("Budgets differ" in text) != ("Equal budgets" in text)


def test_only_runs_of_the_same_problem_are_compared(tmp_path):
    store_trials(tmp_path, a=[[HIT]] * 3, b=[[MISS]] * 3)
    shutil.rmtree(tmp_path / "study.b" / "0")
    edit_manifests(tmp_path / "study.a" / "1", lambda manifest: manifest["problem"].update(limits={"cost": 1.5}))
    assert [row["case"] for row in standings(tmp_path)] == ["2", "2"]
    assert "not every variant ran the same problem: 0, 1" in prose(invoke("summarize", tmp_path).stdout)
    shutil.rmtree(tmp_path / "study.b" / "2")
    assert standings(tmp_path) == [] and "0, 1, 2" in invoke("summarize", tmp_path).stdout


def drawn_points(figure, colour):
    lines = [line for line in figure.axes[0].findobj(Line2D) if line.get_color() == colour]
    return sorted(tuple(point) for line in lines for point in line.get_xydata())


def test_curves_end_where_their_runs_ended(tmp_path):
    quick = [Trial(evaluations=800, to_best=200), Trial(cost=2, evaluations=1000)]
    store_trials(tmp_path, a=[quick], b=[[Trial(evaluations=7000, to_best=3500, seconds=4)] * 2])
    (comparison,) = comparisons(summarize_folder(tmp_path)[0])
    first, second = "#0072b2", "#d55e00"
    for figure in (convergence_figure(comparison.variants), success_figure(comparison.variants)):
        assert (drawn_points(figure, first)[-1][0], drawn_points(figure, second)[-1][0]) == (1000, 7000)
    timed = success_figure(comparison.variants, "seconds")
    assert (drawn_points(timed, first)[-1], drawn_points(timed, second)[-1]) == ((1, 50), (4, 100))
    assert next(seconds for seconds, share in drawn_points(timed, second) if share) == pytest.approx(2, rel=0.03)


def test_summing_up_a_run_imports_nothing_heavy(tmp_path):
    store_trials(tmp_path, a=[[HIT] * 5], b=[[HIT, MISS, MISS, MISS, HIT]])
    script = (
        "import sys; from redga.cli import main; main(['summarize', sys.argv[1]], standalone_mode=False);"
        "assert not {'scipy', 'matplotlib', 'pandas', 'numba', 'openpyxl'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", script, tmp_path], check=True, capture_output=True)
