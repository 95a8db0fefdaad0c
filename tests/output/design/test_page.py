"""The page of `--report`, and the block diagram."""

import hashlib
import re
from collections import Counter
from xml.etree import ElementTree

import pytest

import redga
from redga.files.problem.generator import Recipe, generate
from tests.browser import in_browser, needs_browser
from tests.stored import NASTY
from tests.support import K_OUT_OF_N, ROOT, invoke, write_yaml

COOLING = ROOT / "problems" / "cooling" / "cooling.yaml"
POWER_TRAIN = ROOT / "problems" / "power_train.yaml"
# The printable width of A4, in CSS pixels, with the page's own padding.
A4_WIDTH = 730


def page_of(tmp_path, *arguments, status=0):
    invoke(*arguments, "--report", tmp_path / "page.html", status=status)
    return tmp_path / "page.html"


def assert_is_legible(facts):
    assert (facts["scripts"], facts["fetched"], facts["sideways"], facts["scrolled"]) == (0, 0, False, 0)
    for figure in facts["figures"]:
        assert figure["smallest"] >= 8
        assert (figure["outside"], figure["overlaps"]) == (0, [])


@needs_browser
@pytest.mark.slow
def test_the_page_has_what_a_review_needs_in_order(tmp_path):
    facts = in_browser(page_of(tmp_path, "solve", COOLING), tmp_path, A4_WIDTH)
    assert_is_legible(facts)
    assert facts["headings"] == [
        "Block diagram",
        "Parts list",
        "Importance",
        "Reliability over time",
        "What is each limit worth?",
        "What else is nearly as good?",
        "What if the data is wrong?",
        "Assumptions",
        "The data as it was read",
    ]
    checksum = hashlib.sha256(COOLING.with_name("parts.csv").read_bytes()).hexdigest()
    for text in ("optimal design (proven)", "1 year", "(EUR)", "2.4e-05", "parts.csv", checksum, redga.__version__):
        assert text in facts["text"]


def nested_plant(subsystems):
    data = generate(Recipe(subsystems, 3, seed=1, n_max=5))
    for number, subsystem in enumerate(data["subsystems"]):
        subsystem["name"] = f"unit {number}"
    names = [subsystem["name"] for subsystem in data["subsystems"]]
    a, b, c, d, tie = names[:5]
    blocks = [
        {"paths": [[a, b], [c, d], [a, tie, d], [c, tie, b]]},
        {"k": 2, "of": [names[5], {"series": names[6:8]}, {"parallel": names[8:10]}]},
        {"parallel": [{"series": names[10:19]}, names[19]]},
    ]
    return {**data, "structure": {"series": [*blocks, *names[20:]]}}


@needs_browser
@pytest.mark.slow
def test_a_hundred_subsystems_stay_legible_and_names_stay_text(tmp_path):
    path = write_yaml(tmp_path / "p.yaml", **{**nested_plant(100), "name": NASTY})
    design = redga.solve(redga.load_problem(path)).best.design
    facts = in_browser(page_of(tmp_path, "evaluate", path, design, "--time-limit", 1), tmp_path, A4_WIDTH)
    assert_is_legible(facts)
    assert NASTY in facts["text"] and "Reliability over time" not in facts["headings"]


def test_the_assumptions_are_those_that_apply(tmp_path):
    def assumptions(problem):
        return re.search(r">Assumptions</h2>(.*?)<h2", page_of(tmp_path, "solve", problem).read_text("utf-8"), re.S)[1]

    plain, repaired = assumptions(K_OUT_OF_N), assumptions(POWER_TRAIN)
    for words in ("steady state", "beta-factor", "waiting spare", "demand"):
        assert words in repaired and words not in plain
    for words in ("none is repaired", "no common cause"):
        assert words in plain and words not in repaired


def test_an_infeasible_problem_gets_a_page_that_says_why(tmp_path):
    text = page_of(tmp_path, "solve", K_OUT_OF_N, "--limit", "weight=400", status=3).read_text("utf-8")
    assert "no feasible design (proven)" in text and "the weight limit of 400 cannot be met" in text


def diagram_texts(tmp_path, problem):
    invoke("solve", problem, "--diagram", tmp_path / "d.svg")
    return Counter(text.text for text in ElementTree.parse(tmp_path / "d.svg").iter("{http://www.w3.org/2000/svg}text"))


def test_a_nested_diagram_draws_each_subsystem_once(tmp_path):
    texts = diagram_texts(tmp_path, write_yaml(tmp_path / "p.yaml", **nested_plant(24)))
    assert [texts[name] for name in ("2/3", "most critical", *(f"unit {number}" for number in range(24)))] == [1] * 26


def test_a_diagram_shows_spares_demand_and_availability(tmp_path):
    texts = diagram_texts(tmp_path, POWER_TRAIN)
    assert texts["gear pump (standby)"] == texts["needs 1200 of 1250 kW"] == 1
    assert any(text.startswith("power train: availability") for text in texts)
