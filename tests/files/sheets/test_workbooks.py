"""A workbook is read as it is shown, whichever kind of file holds it."""

import pytest

from redga.model.errors import InputError
from tests.files.lists import MTBFS, WRITERS, Page, Shown, following_hints, messages, parts, quiet, read, table


@pytest.fixture(params=WRITERS)
def save(request, tmp_path):
    def save(*pages):
        WRITERS[request.param](tmp_path / f"parts.{request.param}", pages)
        return tmp_path, None, f"parts.{request.param}"

    return save


@pytest.fixture
def clean(tmp_path):
    return quiet(tmp_path, table())


def test_a_plain_sheet(save, clean):
    assert quiet(*save(Page([["Read me"]], "Notes"), Page([["Title"], [], *table()]))) == clean


@pytest.mark.parametrize(
    "cell",
    [
        Shown(0.9, "0.0%", "90.0%"),
        Shown(0.9, "0.0%_);(0.0%)", "90.0% "),
        Shown(0.9, "%0", "%90"),
        Shown(0.9, '0% "typ."', "90% typ."),
        Shown(0.9, "[Blue]0.00\\ %", "90.00 %"),
        Shown(90, '0"%"', "90%"),
        Shown(90, "0\\%", "90%"),
    ],
    ids=lambda cell: cell.format,
)
@pytest.mark.parametrize("header", ["Reliability", "Reliability (%)"])
def test_only_a_bare_percent_sign_scales(save, cell, header):
    assert parts(quiet(*save(Page(table(header, [cell] * 4)))))[0].reliability == 0.9


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        ("MTBF", lambda mtbf: Shown(mtbf / 1000, '0 "khrs"', f"{mtbf // 1000} khrs")),
        ("MTBF", lambda mtbf: Shown(mtbf, '0, "khrs"', f"{mtbf // 1000} khrs")),
        ("MTBF (khrs)", lambda mtbf: Shown(mtbf, "#,##0,", f"{mtbf // 1000}")),
        ("MTBF (h)", lambda mtbf: Shown(mtbf, '0,"k"', f"{mtbf // 1000}k")),
        ("MTBF (h)", lambda mtbf: Shown(mtbf, "0.0E+00", f"{mtbf:.1E}")),
        ("Failure rate", lambda mtbf: Shown(1e9 / mtbf, '0 "FIT"', f"{1e9 / mtbf:.0f} FIT")),
    ],
)
def test_units_in_number_formats(save, clean, header, cell):
    problem = quiet(*save(Page(table(header, list(map(cell, MTBFS))))))
    assert [part.reliability for part in parts(problem)] == pytest.approx([part.reliability for part in parts(clean)])


def test_currencies_in_formats(save):
    rows = table()
    for row in rows[1:]:
        row[3] = Shown(row[3], "[$€-407] #,##0", f"€ {row[3]}")
    assert quiet(*save(Page(rows))).reading.units == {"cost": "€"}
    rows[4][3] = Shown(400, '"$"#,##0.00', "$400.00")
    assert "row 5, column 'Cost': this is in $" in messages(*save(Page(rows)))[0]
    assert parts(quiet(*save(Page(rows)), exchange_rates={"EUR": 1, "USD": 0.5}))[3].amounts == (200,)


def test_names_stored_as_numbers(save):
    rows = table()
    rows[1][:2] = Shown(1.1, "0.00", "1.10"), Shown(123, "00000", "00123")
    rows[2][:2] = 1.1, Shown(123456, "000-000", "123-456")
    subsystems = quiet(*save(Page(rows))).subsystems
    assert [(each.name, each.components[0].name) for each in subsystems[:2]] == [("1.10", "00123"), ("1.1", "123-456")]


def test_merged_cells_in_any_column(save):
    rows = table(more={"k": [2, "", "", ""]})
    rows[2][0] = rows[4][3] = ""
    problem = quiet(*save(Page(rows, merges=((0, 2, 3), (4, 2, 5), (3, 4, 5)))))
    assert [subsystem.k for subsystem in problem.subsystems] == [2, 2]
    assert [part.amounts[0] for part in parts(problem)] == [1000, 1500, 200, 200]


@pytest.mark.parametrize(("key", "word"), [("hidden_rows", "hidden"), ("struck_rows", "struck")])
def test_withdrawn_rows(save, clean, key, word):
    rows = table()
    rows.insert(1, ["Pump", "Old", 900_000, 1])
    rows[2][0] = ""
    book = save(Page(rows, **{key: (2,)}))
    assert following_hints(*book, naming=f"row 2: {word}") == clean
    assert len(parts(quiet(*book, **{key: "keep"}))) == 5


def test_hiding_a_whole_subsystem_is_never_quiet(save):
    assert "the system lacks it" in read(*save(Page(table(), hidden_rows=(4, 5))), hidden_rows="skip").warnings[0]


def test_a_hidden_sheet_is_passed_over_aloud(save, clean):
    book = save(Page(table()), Page(table(figures=[1e6] * 4), "Old", hidden=True))
    assert following_hints(*book, naming="hidden sheet 'Old'") == clean


def test_only_the_named_sheet_is_held_to_the_limits(tmp_path, clean):
    WRITERS["xlsx"](tmp_path / "a.xlsx", [Page(table()), Page([[1] * 600], "Log")])
    assert quiet(tmp_path, None, "a.xlsx", sheet="Parts") == clean


def test_an_error_cell_in_a_column_that_is_not_used(save, clean):
    assert quiet(*save(Page(table(more={"Volume": [1, "#DIV/0!", 2, 3]})))) == clean


def test_a_damaged_workbook(save):
    folder, _, name = save(Page(table()))
    (folder / name).write_bytes((folder / name).read_bytes()[:600])
    with pytest.raises(InputError, match="not a readable"):
        read(folder, None, name)
