"""Sheets from many trades, read by themselves: each gives its meaning, or asks a question that leads to it."""

import csv
import io
import random
import warnings

import pytest
import yaml

from redga import draft, load_problem
from redga.files.problem.reader import problem_from_file
from redga.files.problem.sources import open_source, parse_setting
from redga.files.problem.writer import problem_to_dict
from redga.model.errors import InputError, InputWarning
from tests.files.trades import as_read, meant, questions_to_meaning, read_sheets

SHEETS = [*read_sheets("trades.txt"), *read_sheets("fresh.txt")]
ORDINARY = [sheet for sheet in SHEETS if "asks" not in sheet.meaning]
HARD = [sheet for sheet in SHEETS if "asks" in sheet.meaning]
# Their header is their first row and has no second line, so that columns can be moved and added freely.
PLAIN = [sheet for sheet in ORDINARY if all(sheet.rows[0]) and sheet.rows[1][0].strip("-")]

NUMBERS = ["2023", "217F", "SN 29500", "IEC 61709", "24/7", "(2019)", "rev 3", "Q4 2024", "SR-332", "at 40 C"]
TEXTS = {
    "Notes": ["", "see quote", "preferred", "ask Sam"],
    "Colour": ["red", "grey"],
    "Finish": ["painted", "bare", "anodised"],
    "Buyer": ["AK", "MB"],
    "Zustand": ["neu", "gut"],
    "Hoja": ["H1", "H2", "S30", "A-1"],
    "Shelf": ["north", "south"],
    "Checked": ["yes", "no"],
    "Duty": ["heavy", "light"],
    "Application": ["marine", "inland", "polar", "desert"],
    "Category": ["new", "used"],
    "Building": ["east", "west"],
    "Min temp (C)": ["-40", "-20", "", "n/a"],
    "Easting": ["10452.5", "-2210", "77"],
    "Length (mm)": ["120", "45", "900"],
    "Lead time (weeks)": ["2", "12", "stock"],
    "Year": ["2019", "2024"],
    "Noise (dB)": ["55", "61", "70"],
}


def named(sheets):
    return pytest.mark.parametrize("sheet", sheets, ids=lambda sheet: sheet.name)


@pytest.fixture(autouse=True)
def without_warnings():
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", InputWarning)
        yield


def with_rows(sheet, rows):
    text = io.StringIO()
    csv.writer(text, delimiter=sheet.delimiter).writerows(rows)
    return sheet._replace(text=text.getvalue())


def reading_of(sheet, folder):
    """None if there is a question."""
    drafted = draft(sheet.write(folder), **sheet.goal)
    return None if drafted.questions else as_read(load_problem(drafted.problem))


@named(ORDINARY)
def test_an_ordinary_sheet_gets_no_question(tmp_path, sheet):
    assert reading_of(sheet, tmp_path) == meant(sheet)


@named(HARD)
def test_a_hard_sheet_asks_and_some_answers_give_its_meaning(tmp_path, sheet):
    assert questions_to_meaning(sheet, sheet.write(tmp_path)) == int(sheet.meaning["asks"] or 1)


@named(PLAIN)
def test_reordering_columns_changes_no_answer(tmp_path, sheet):
    width = len(sheet.rows[0])
    order = random.Random(sheet.name).sample(range(width), width)
    changed = with_rows(sheet, [[row[place] for place in order] for row in sheet.rows])
    assert reading_of(changed, tmp_path) in (None, meant(sheet)), changed.text


@named(PLAIN)
def test_an_irrelevant_column_changes_no_answer(tmp_path, sheet):
    rng = random.Random(sheet.name)
    for _ in range(2):
        changed = with_column(sheet, rng)
        assert reading_of(changed, tmp_path) in (None, meant(sheet)), changed.text


def with_column(sheet, rng):
    header = rng.choice([each for each in TEXTS if each not in sheet.rows[0]])
    cells, place = rng.choices(TEXTS[header], k=len(sheet.rows) - 1), rng.randint(0, len(sheet.rows[0]))
    cells = [header, *(sorted(cells) if rng.random() < 0.5 else cells)]  # in runs, it looks most like the subsystems
    rows = [
        [*row[:place], cell * (sum(map(bool, row)) > 1), *row[place:]]
        for row, cell in zip(sheet.rows, cells, strict=True)
    ]
    return with_rows(sheet, rows)


@named(PLAIN)
def test_a_year_or_a_standard_in_a_header_changes_no_answer(tmp_path, sheet):
    changed = with_numbers(sheet, random.Random(sheet.name))
    assert reading_of(changed, tmp_path) in (None, meant(sheet)), changed.text


def with_numbers(sheet, rng):
    """In the headers of the figures: before the unit, or at either end."""
    header = sheet.rows[0]
    for key in sorted(sheet.meaning.keys() & {"mtbf", "rate", "reliability", "scale", "cost", "mttr"}):
        place, number = ord(sheet.meaning[key][0]) - ord("A"), rng.choice(NUMBERS)
        name, bracket, unit = header[place].partition(" (")
        forms = [f"{name} {number}{bracket}{unit}", f"{header[place]} {number}", f"{number} {header[place]}"]
        header[place] = rng.choice(forms[: 2 + number.isdigit()])
    return with_rows(sheet, [header, *sheet.rows[1:]])


def keys_of(problem):
    return problem_to_dict(problem) | {"name": ""}


def read_directly(path, sheet, answers):
    flags = [f"{key}={value}" for key, value in sheet.goal.items() if key != "limits"]
    settings = map(parse_setting, [*flags, f"limits.cost={sheet.goal['limits']['cost']}", *answers])
    return problem_from_file(open_source(path, settings)[0], path, is_sheet=True)


@named(SHEETS)
def test_a_drafted_file_gives_the_same_problem_as_its_sheet(tmp_path, sheet):
    path, answers, rng = sheet.write(tmp_path), [], random.Random(sheet.name)
    try:
        while (drafted := draft(path, **sheet.goal, set=answers)).questions:
            drafted.write(tmp_path / "open.yaml")
            with pytest.raises(InputError):
                load_problem(tmp_path / "open.yaml")
            answers += rng.choice(drafted.questions[0].answers).set
    except InputError:
        assert answers  # a wrong answer may not fit the cells
        return
    drafted.write(tmp_path / "settled.yaml")
    assert yaml.safe_load(drafted.text)["reading"] == "explicit"
    assert keys_of(load_problem(tmp_path / "settled.yaml")) == keys_of(read_directly(path, sheet, answers))
