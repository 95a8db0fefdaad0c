"""The manual's tables of keys against the code."""

import re
import runpy

import pytest

from redga.files.catalog.header import read_heading
from redga.files.fields import FIELDS
from redga.files.problem.schema import ProblemSection, SubsystemSection
from tests.support import ROOT

EXAMPLES = [
    (key, header)
    for key, field in FIELDS.items()
    for header in filter(None, field.examples.split(", "))
    if field.dimension != "name"
]


def test_the_table_of_fields_is_current():
    script = runpy.run_path(str(ROOT / "scripts" / "field_table.py"))
    assert script["field_table"]() in script["PAGE"].read_text("utf-8"), "run scripts/field_table.py"


@pytest.mark.parametrize(("key", "header"), EXAMPLES)
def test_each_example_names_its_key(key, header):
    assert read_heading(header).key == key


def test_the_manual_has_every_key_of_a_problem_file():
    named = set(
        re.findall(
            r"`(\w+)[`:]", "".join((ROOT / "docs" / page).read_text("utf-8") for page in ("problems.md", "catalogs.md"))
        )
    )
    assert {*ProblemSection.model_fields, *SubsystemSection.model_fields} - named == set()
