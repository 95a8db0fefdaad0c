"""The table of what combines, in docs/laws.md, against what the code accepts and refuses."""

import itertools
import re
from dataclasses import replace

import pytest

import redga
from redga.model.errors import InputError
from redga.model.evaluation import evaluate_design
from redga.model.filling import Tuned
from redga.model.measure import LIVES
from tests.support import ROOT

pytestmark = pytest.mark.filterwarnings("ignore::redga.model.errors.InputWarning")

# By column of the table: the keys of the file, and those of each part.
KINDS = [
    ({"maximize": "reliability", "mission_time": 100}, {"mtbf": 1000}),
    ({"maximize": "reliability", "mission_time": 100, "repair": True}, {"mtbf": 1000, "mttr": 10}),
    ({"maximize": "availability"}, {"mtbf": 1000, "mttr": 10}),
]
WEARING = {"mtbf": None, "weibull": {"scale": 1000, "shape": 2}}
# By row, in the same way.
FEATURES = {
    "`standby`": ({"redundancy": "standby"}, {}),
    "`either`": ({"redundancy": "either"}, {}),
    "`mixed`": ({"redundancy": "mixed"}, {}),
    "`ordered`": ({"redundancy": "ordered"}, {}),
    "`switch`": ({"switch": 0.9}, {}),
    "`once`": ({"switch": 0.9, "switch_model": "once"}, {}),
    "`dormancy`": ({"dormancy": 0.1}, {}),
    "`common_cause`": ({"common_cause": 0.1}, {}),
    "`demand`": ({"demand": 1}, {"capacity": 1}),
    "load curve": ({"demand": {"levels": [1, 2], "durations": [1, 1]}}, {"capacity": 1}),
    "wear": ({}, WEARING),
    "`age`": ({}, {**WEARING, "age": 500}),
    "`crews`": ({"crews": 1}, {}),
    "`planned_downtime`": ({"planned_downtime": 100}, {}),
    "`test_interval`": ({"test_interval": 100}, {}),
    "`error_factor`": ({"error_factor": 3}, {}),
    "range": ({}, {"mtbf": None, "reliability": {"min": 0.5, "max": 0.9}}),
    "`installed`": ({}, {"installed": 1}),
    "`n_min`": ({"n_min": 2}, {}),
    "network": ({"structure": {"parallel": ["1", "2"]}}, {}),
    "`outages_per_year`": ({"limits": {"outages_per_year": 1}}, {}),
    "`mttf`": ({"limits": {"mttf": 1}}, {}),
    "`life`": ({"limits": {"life": 1}, "life_at": 0.9}, {}),
}
SPARES = {"`standby`", "`either`", "`mixed`", "`ordered`"}
OF_SPARES = {"`switch`", "`once`", "`dormancy`"}
# Two of one group are values of one key.
RIVALS = [SPARES, {"`demand`", "load curve"}, {"range", "wear", "`age`"}]


def with_implied(features):
    return {*features, "`standby`"} if OF_SPARES & features and not SPARES & features else features


def problem_with(kind, features):
    keys, part = {**KINDS[kind][0], "n_max": 2, "limits": {}}, {"name": "A", "cost": 1, **KINDS[kind][1]}
    for feature in sorted(features):
        more_keys, more_part = FEATURES[feature]
        keys |= {**more_keys, "limits": keys["limits"] | more_keys.get("limits", {})}
        part |= more_part
    part = {key: value for key, value in part.items() if value is not None}
    return redga.load_problem({**keys, "subsystems": [{"components": [part]}] * 2})


def gives_a_figure(problem):
    filling = Tuned([2], [0.8]) if problem.is_tuned else (2,)
    without_lives = replace(problem, limits={name: 1 for name in problem.limits if name not in LIVES})  # they are slow
    return 0 < evaluate_design(without_lives, (filling, filling)).unreliability < 0.5


def read_table():
    """For each feature: whether each kind of problem may have it, and the features that it has no law with."""
    section = (ROOT / "docs" / "laws.md").read_text("utf-8").split("\n## What combines\n")[1].split("\n## ")[0]
    table = {}
    for line in re.findall(r"^\|(.*)\|$", section, re.MULTILINE)[2:]:
        title, *kinds, conflicts = map(str.strip, line.split("|"))
        named = {feature for feature in FEATURES if feature in conflicts} | (SPARES if "spares" in conflicts else set())
        for feature in FEATURES:
            if feature in title.split(" (")[0]:
                table[feature] = [kind == "yes" for kind in kinds], named
    return table


def test_each_conflict_stands_in_both_rows():
    table = read_table()
    assert table.keys() == FEATURES.keys()
    assert [(one, other) for one in table for other in table[one][1] if one not in table[other][1]] == []


@pytest.mark.parametrize("kind", range(len(KINDS)))
def test_each_pair_has_a_law_or_is_refused_as_the_table_says(kind):
    table, wrong = read_table(), []
    for pair in itertools.combinations_with_replacement(FEATURES, 2):
        features = with_implied(set(pair))
        if any(len(features & rivals) > 1 for rivals in RIVALS):
            continue
        has_law = all(table[feature][0][kind] and not features & table[feature][1] for feature in features)
        try:
            problem = problem_with(kind, features)
        except InputError as error:
            if has_law or not re.search(r"no law for|has no (outages|mttf|life)|needs a lifetime", str(error)):
                wrong.append((pair, str(error)))
        else:
            if not (has_law and gives_a_figure(problem)):
                wrong.append((pair, "accepted"))
    assert wrong == []
