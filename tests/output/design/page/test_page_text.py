"""What the page of `--report` says."""

import html
import re

import pytest

from redga.analysis.design import trade_off
from tests.output.design.page.plants import COOLING, POWER_TRAIN, UPGRADE, page_of
from tests.support import K_OUT_OF_N, write_yaml


def text_of(folder, *arguments, status=0):
    """As it opens, without the contents at the slider's other stops."""
    page = page_of(folder, *arguments, status=status).read_text("utf-8")
    page = re.sub(r"<(style|template|script)\b.*?</\1>", "", page, flags=re.S)
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", page)).split())


@pytest.fixture
def small(tmp_path):
    parts = [{"name": "A", "reliability": 0.9, "cost": 6}]
    data = {"maximize": "reliability", "limits": {"cost": 19}, "n_max": 3, "subsystems": [{"components": parts}] * 2}
    return write_yaml(tmp_path / "small.yaml", **data)


def test_it_is_dated_and_a_build_can_fix_the_date(tmp_path, small, monkeypatch):
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "1709251199")
    assert "29 February 2024" in text_of(tmp_path, "solve", small)
    first = (tmp_path / "page.html").read_bytes()
    assert page_of(tmp_path, "solve", small).read_bytes() == first


def test_a_limit_that_does_not_bind_gets_a_sentence_and_no_chart(tmp_path):
    text = text_of(tmp_path, "solve", COOLING)
    assert "The limit on weight, at most 180 kg, does not bind within 10%. The best design has 177.8 kg." in text
    assert "Easing it to 98.9% would take the cost from 13,060 EUR to 12,800 EUR." in text
    assert re.findall(r"The optimum as the (\w+) limit", (tmp_path / "page.html").read_text("utf-8")) == ["reliability"]


def test_a_budget_that_gains_nothing_nearby_says_what_the_next_design_needs(tmp_path, small):
    assert "Easing it to 20.9 would gain nothing. The next better design needs 24." in text_of(tmp_path, "solve", small)


def test_the_parts_list_has_the_sheets_own_words_and_units(tmp_path):
    sheet = tmp_path / "parts.csv"
    sheet.write_text(
        "Line,Subsystem,Part,FIT,Cost (EUR),Supplier,Drawing\n"
        "1,Supply,NT 24,900,1042.80,Elmach,D-17\n"
        "2,Coupler,BK 2,400,36.25,Weidau,D-18\n"
    )
    text = text_of(tmp_path, "solve", sheet, "--mission-time", "7 years", "--n-max", 1, "--limit", "cost=2000")
    assert "Its reliability over 7 years is" in text and "61320" not in text
    assert re.search(r"Supply NT 24 [^|]{0,20}D-17 1 900 FIT [\d.]+% 1,042.80 1,042.80 Coupler", text)


def test_an_upgrade_says_what_changes(tmp_path):
    path = write_yaml(tmp_path / "p.yaml", **UPGRADE)
    text = text_of(tmp_path, "solve", path)
    for words in ("adds 2 units, at a total cost of 26,400 EUR", "add 1 x FP-40 18,500", "less downtime a year"):
        assert words in text
    assert "pumps: while one unit (FP-40) is out for service, any 1 of the 2 units fails" in text
    assert "The installed design is the plant as it stands" in text_of(tmp_path, "evaluate", path)


@pytest.mark.parametrize(
    ("design", "words"),
    [
        ("1: A; 2: A", "of 19%. The proven optimum has reliability 89.1%."),
        ("1: 2 x A; 2: A", "No feasible design is better, and that is proven."),
        ("1: 3 x A; 2: A", "It is not feasible: cost is 5 over its limit of 19."),
    ],
)
def test_a_design_under_review_is_set_against_the_optimum(tmp_path, small, design, words):
    text = text_of(tmp_path, "evaluate", small, design, "--time-limit", 600)
    assert words in text and "recommended" not in text


def test_a_front_that_is_cut_short_says_so(tmp_path, small, monkeypatch):
    assert "Only a few budgets" not in text_of(tmp_path, "solve", small)
    monkeypatch.setattr(trade_off, "_has_front", lambda problem: False)
    assert "Only a few budgets were solved" in text_of(tmp_path, "solve", small)
    monkeypatch.setattr(trade_off, "prove", lambda incumbent, deadline: None)
    text = text_of(tmp_path, "solve", small)
    assert "since their proofs did not end: 11.7; 14.4;" in text
    assert "Each point is proven" not in text and "Try another budget" not in text


LIVES = [{"name": "A", "mtbf": 900, "cost": 2}, {"name": "B", "mtbf": 2000, "cost": 5}]
SETS = [{"name": "G", "availability": 0.95, "capacity": 50, "cost": 2}]
TRIP = [{"name": "T", "mtbf": 400000, "mttr": 8, "cost": 3}]
RANGE = [{"name": "U", "reliability": {"min": 0.5, "max": 0.999}, "cost": "1 / (1 - r) ^ 0.5"}]
CURVE = {"levels": [100, 40], "durations": [1, 3]}


@pytest.mark.parametrize(
    ("parts", "keys", "expected"),
    [
        (LIVES, {"maximize": "mttf"}, ["the longest mean time to failure", "Each point is proven"]),
        (LIVES, {"maximize": "life", "life_at": 0.9}, ["Its life at 90% reliability is", "Each point is proven"]),
        (LIVES, {"mission_time": 100, "error_factor": 5}, ["Its expected reliability over", "90% interval"]),
        (TRIP, {"mission_time": 8760, "repair": True}, ["Chance of an outage", "Reliability over time"]),
        (TRIP, {"maximize": "availability", "test_interval": 8760}, ["PFDavg", "test interval"]),
        (SETS, {"maximize": "availability", "demand": CURVE}, ["at a demand of", "Loss of load"]),
        (RANGE, {}, ["x U at ", "Each point is proven, to a gap of 1e-6,"]),
    ],
    ids=["mttf", "life", "uncertain", "repair in a mission", "proof test", "load curve", "chosen reliabilities"],
)
def test_each_goal_has_its_figures(tmp_path, parts, keys, expected):
    data = {"maximize": "reliability", "limits": {"cost": 14}, "n_max": 4, **keys}
    text = text_of(tmp_path, "solve", write_yaml(tmp_path / "p.yaml", **data, subsystems=[{"components": parts}] * 2))
    assert [words for words in [*expected, "Try another budget", "minimal cut set"] if words not in text] == []


def test_the_assumptions_are_those_that_apply(tmp_path, small):
    def assumptions(problem):
        return re.search(r">Assumptions</h2>(.*?)<h2", page_of(tmp_path, "solve", problem).read_text("utf-8"), re.S)[1]

    plain, repaired = assumptions(small), assumptions(POWER_TRAIN)
    for words in ("steady state", "beta-factor", "waiting spare", "demand"):
        assert words in repaired and words not in plain
    for words in ("none is repaired", "no common cause"):
        assert words in plain and words not in repaired


def test_an_infeasible_problem_gets_a_page_that_says_why(tmp_path):
    text = text_of(tmp_path, "solve", K_OUT_OF_N, "--limit", "weight=400", status=3)
    assert "No feasible design (proven)" in text and "weight limit of 400 cannot be met" in text
