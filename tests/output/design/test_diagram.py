"""The block diagram of `--diagram`."""

from collections import Counter
from xml.etree import ElementTree

from redga.output.design.diagram.subsystem_sketch import lines_of_name
from tests.output.design.page.plants import POWER_TRAIN, UPGRADE, nested_plant
from tests.support import invoke, write_yaml


def diagram_texts(tmp_path, problem):
    invoke("solve", problem, "--diagram", tmp_path / "d.svg")
    return Counter(text.text for text in ElementTree.parse(tmp_path / "d.svg").iter("{http://www.w3.org/2000/svg}text"))


def test_a_nested_diagram_draws_each_subsystem_once(tmp_path):
    texts = diagram_texts(tmp_path, write_yaml(tmp_path / "p.yaml", **nested_plant(24)))
    assert [texts[name] for name in ("2/3", "most critical", *(f"unit {number}" for number in range(24)))] == [1] * 26


def test_a_diagram_shows_spares_demand_and_availability(tmp_path):
    texts = diagram_texts(tmp_path, POWER_TRAIN)
    assert texts["gear pump (standby)"] == texts["needs 1,200 of 1,250 kW"] == 1
    assert any(text.startswith("power train: availability 99.99433%, cost 1,097 kEUR") for text in texts)


def test_an_upgrade_tells_new_units_from_installed_ones(tmp_path):
    texts = diagram_texts(tmp_path, write_yaml(tmp_path / "p.yaml", **UPGRADE))
    assert (texts["FP-40"], texts["FP-40 (new)"], texts["1 crew"]) == (2, 1, 1)


def test_long_names_keep_the_end_that_tells_them_apart():
    first, second = (lines_of_name("auxiliary seawater cooling " * 5 + ending) for ending in ("train A", "train B"))
    assert len(first) == 3 and first != second
