"""The page of `--report` in Chromium: its slider, a phone, and paper."""

import hashlib
import shutil
import subprocess

import pytest

import redga
from redga.output.design.wording import percent_text
from tests.browser import A4, PHONE, browser_tab, needs_browser
from tests.output.design.page.plants import BRIDGE, COOLING, POWER_TRAIN, UPGRADE, nested_plant, page_of
from tests.stored import NASTY
from tests.support import ROOT, invoke, write_yaml

pytestmark = [needs_browser, pytest.mark.slow]


@pytest.fixture(scope="module")
def tab(tmp_path_factory):
    with browser_tab(tmp_path_factory.mktemp("browser")) as opened:
        yield opened


@pytest.fixture(scope="module")
def cooling(tmp_path_factory):
    return page_of(tmp_path_factory.mktemp("cooling"), "solve", COOLING)


def assert_is_legible(tab):
    for width, media in ((1280, "screen"), (PHONE, "screen"), (A4, "print")):
        tab.resize(width, media=media)
        facts = tab.facts()
        assert (facts["fetched"], facts["sideways"], facts["clipped"]) == (0, False, [])
        assert width == PHONE or not facts["cards"]
        for figure in facts["figures"]:
            assert figure["smallest"] >= (8 if media == "screen" else 6.5)
            assert (figure["outside"], figure["overlaps"]) == (0, [])


def shown_design(tab):
    return tab.value("document.querySelector('.line').textContent")


def test_the_first_screen_has_the_answer_and_the_rest_follows_in_order(tab, cooling):
    tab.open(cooling, 1280, 800)
    assert tab.value("document.querySelector('.purchases').getBoundingClientRect().bottom") < 800
    assert "13,060 EUR" in tab.text(".answer") and "4\u00a0x\u00a0Compact pump" in tab.text(".purchases")
    facts = tab.facts()
    assert facts["headings"] == [
        "What to buy",
        "What other budgets buy",
        "Block diagram",
        "Parts list",
        "What it achieves",
        "How is it likeliest to fail?",
        "Importance",
        "Reliability over time",
        "What is each limit worth?",
        "What else is nearly as good?",
        "What if the data is wrong?",
        "Assumptions",
        "The data as it was read",
    ]
    checksum = hashlib.sha256(COOLING.with_name("parts.csv").read_bytes()).hexdigest()
    for text in ("Optimal design (proven)", "1 year", "2.4e-05", "parts.csv", checksum, redga.__version__):
        assert text in facts["text"]
    assert_is_legible(tab)


def test_the_keyboard_moves_the_slider_and_the_design_follows(tab, cooling):
    problem = redga.load_problem(COOLING)
    tab.open(cooling)
    recommended, whole_text, points = shown_design(tab), tab.text("body"), []
    tab.press("Tab")
    for key in ("Home", "ArrowRight", "ArrowRight", "End", "ArrowLeft"):
        tab.press(key)
        design = redga.evaluate(problem, shown_design(tab))
        cost, chance = f"{design.resources['cost']:,.0f}", percent_text(design.reliability, design.unreliability)
        points.append((design.resources["cost"], design.reliability))
        assert f"{cost} EUR" in tab.text(".cards") and chance in tab.text(".cards")
        assert tab.text("tfoot").count(cost) == 2
        assert chance in tab.value("document.getElementById('slider').ariaValueText")
        assert ("Breaks the limit" in tab.text("#readout")) == (not design.feasible)
        drawn = [percent_text(value.reliability, value.unreliability) for value in design.subsystems]
        assert [text for text in tab.text(".diagram text").split("\n") if text.endswith("%")] == drawn
        assert "does not follow the slider" in tab.text(".aside")
    assert points[0] < points[1] < points[2] < points[4] < points[3]
    assert sorted(points) == sorted(points, key=lambda point: point[1])
    tab.value("document.querySelector('.diagram').scrollIntoView()")
    assert tab.value("document.querySelector('.slider').getBoundingClientRect().top") == 0
    tab.press("Tab", "Enter")
    assert (shown_design(tab), tab.text("body")) == (recommended, whole_text)


def test_without_script_a_table_of_steps_stands_for_the_slider(tab, cooling):
    tab.open(cooling)
    assert tab.text(".slider") and not tab.text(".steps")
    tab.open(cooling, PHONE, scripts=False)
    assert not tab.text(".slider") and "recommended design" in tab.text(".steps")
    assert tab.facts()["clipped"] == []


@pytest.mark.skipif(not shutil.which("pdftotext"), reason="needs pdftotext")
def test_paper_has_the_recommended_design_the_steps_and_page_numbers(tab, cooling, tmp_path):
    tab.open(cooling)
    tab.press("Tab", "Home")
    chosen = shown_design(tab)
    command = ["pdftotext", "-layout", tab.print_to(tmp_path / "page.pdf"), "-"]
    pages = subprocess.run(command, capture_output=True, encoding="utf-8", check=True).stdout.split("\f")[:-1]
    assert all(f"Page {number} of {len(pages)}" in page for number, page in enumerate(pages, 1))
    assert "The steps of the front" in pages[0] and "Try another" not in pages[0] and "limit broken" not in pages[0]
    assert "10% tighter" in "".join(pages)
    assert shown_design(tab) == chosen


@pytest.mark.parametrize("problem", [BRIDGE, POWER_TRAIN, UPGRADE], ids=["network", "repair", "upgrade"])
def test_every_kind_of_plant_is_legible_at_both_ends_of_the_slider(tab, tmp_path, problem):
    path = write_yaml(tmp_path / "p.yaml", **problem) if isinstance(problem, dict) else problem
    tab.open(page_of(tmp_path, "solve", path))
    for key in ("Home", "End"):
        tab.resize(1280)
        tab.value("document.getElementById('slider').focus()")
        tab.press(key)
        assert tab.text(".aside")
        assert_is_legible(tab)


def test_a_hundred_subsystems_with_long_names_stay_legible(tab, tmp_path):
    path = write_yaml(tmp_path / "p.yaml", **nested_plant(100, "North auxiliary seawater cooling skid, train {}"))
    design = redga.solve(redga.load_problem(path)).best.design
    page = page_of(tmp_path, "evaluate", path, design, "--time-limit", 1)
    assert page.stat().st_size < 1_500_000
    tab.open(page)
    assert "94 cheaper subsystems" in tab.text(".purchases")
    assert_is_legible(tab)


def test_names_stay_text_at_every_stop(tab, tmp_path):
    names = ["</script><script>alert(1)//", "</template><img src=x>", "a\u2028b \"c\" 'd' \\", "<!-- &amp; ${e}", NASTY]
    price = "x" * 60
    parts = [{"name": name, "reliability": 0.9 - place / 50, price: 9 - place} for place, name in enumerate(names)]
    subsystems = [{"name": name, "components": parts[place : place + 2]} for place, name in enumerate(names)]
    data = {"name": "".join(names), "maximize": "reliability", "limits": {price: 60}, "n_max": 3}
    path = write_yaml(tmp_path / "p.yaml", **data, subsystems=subsystems)
    problem = redga.load_problem(path)
    tab.open(page_of(tmp_path, "solve", path))
    for keys in (["Tab", "Home"], ["End"]):
        tab.press(*keys)
        assert redga.evaluate(problem, shown_design(tab)).design == shown_design(tab)
        assert tab.value("[document.scripts.length, document.images.length]") == [1, 0]
        assert tab.value("[...document.querySelectorAll('.purchases tbody .key')].map(cell => cell.textContent)") == [
            subsystem.name for subsystem in problem.subsystems
        ]
    assert_is_legible(tab)


def test_the_report_on_results_is_not_clipped_and_draws_each_design_once(tab, tmp_path):
    for copy in ("first", "second"):
        shutil.copytree(ROOT / "tests" / "data" / "format_1" / "sample", tmp_path / "results" / copy)
    invoke("report", tmp_path / "results")
    tab.open(tmp_path / "results" / "report.html")
    for width, media in ((PHONE, "screen"), (A4, "print")):
        tab.resize(width, media=media)
        facts = tab.facts()
        assert (facts["sideways"], facts["clipped"]) == (False, [])
    drawn = tab.value("[...document.querySelectorAll('[id^=design-] svg')].map(svg => svg.textContent)")
    assert len(set(drawn)) == len(drawn) == facts["text"].count("The same design is drawn") > 0
