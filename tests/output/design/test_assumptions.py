"""The report states each law that a problem has, and no other."""

import pytest

from redga.output.design.assumptions import assumptions
from tests.model.test_combinations import problem_with

pytestmark = pytest.mark.filterwarnings("ignore::redga.model.errors.InputWarning")

MISSION, WITH_REPAIR, STEADY = range(3)


def stated(kind, *features):
    return " ".join(assumptions(problem_with(kind, set(features))))


@pytest.mark.parametrize(
    ("kind", "features", "words"),
    [
        (STEADY, ["`crews`"], "one repair crew shares its time"),
        (WITH_REPAIR, ["`crews`"], "first come, first served"),
        (STEADY, ["`planned_downtime`"], "serviced one at a time"),
        (STEADY, ["`test_interval`"], "no certification"),
        (STEADY, ["`common_cause`"], "mended as one more unit"),
        (STEADY, ["`ordered`"], "in the order of the list"),
        (MISSION, ["`standby`", "`common_cause`"], "fails the waiting spares"),
        (MISSION, ["`age`"], "already survived"),
        (MISSION, ["`installed`"], "only added ones count toward cost"),
        (MISSION, ["`n_min`"], "is at least 2"),
        (MISSION, ["load curve"], "same level for all at once"),
        (MISSION, ["`error_factor`"], "different subsystems draw apart"),
        (MISSION, ["`mttf`"], "mean time to the system's first failure"),
        (MISSION, ["`life`"], "reliability is at least 0.9"),
        (MISSION, ["range"], "any reliability within it"),
    ],
)
def test_a_law_is_stated_where_it_applies(kind, features, words):
    assert words in stated(kind, *features)
    assert words not in stated(kind, *features[:-1])


@pytest.mark.parametrize(
    ("kind", "feature", "words"),
    [
        (STEADY, "`crews`", "begins at once"),
        (STEADY, "`planned_downtime`", "leaves out planned work"),
        (STEADY, "`test_interval`", "An outage begins"),
        (MISSION, "`age`", "Every part is new"),
    ],
)
def test_a_default_is_not_stated_where_a_key_overrules_it(kind, feature, words):
    assert words in stated(kind) and words not in stated(kind, feature)


def test_a_mission_says_whether_it_has_repair():
    assert "none is repaired" in stated(MISSION) and "none is repaired" not in stated(WITH_REPAIR)
