"""Each kind of workbook against its specification, and one sheet saved in every kind."""

import datetime
import re
from decimal import Decimal

import pytest

from redga import draft, load_problem
from redga.files.messages import Messages
from redga.files.sheets import read_grids
from redga.files.sheets.cells import Fault
from tests.files.lists import WRITERS, Page, Shown, parts, quiet, table, write_raw_ods
from tests.files.trades import as_read, meant, read_sheets

ORDINARY = [sheet for sheet in read_sheets("trades.txt") if not sheet.meaning.keys() & {"asks", "decimal"}]


def rows_in(path):
    (grid,), _ = read_grids(path, lambda grid: 0, None, None, Messages())
    return grid.rows


def ods_row(folder, attributes, text="", styles=""):
    cell = f'<table:table-cell table:style-name="c" {attributes}><text:p>{text}</text:p></table:table-cell>'
    sheet = f'<table:table table:name="s"><table:table-row>{cell}</table:table-row></table:table>'
    write_raw_ods(folder / "a.ods", sheet, f"<office:automatic-styles>{styles}</office:automatic-styles>")
    return rows_in(folder / "a.ods")[0]


@pytest.mark.parametrize("kind", WRITERS)
@pytest.mark.parametrize("sheet", ORDINARY[::3], ids=lambda sheet: sheet.name)
def test_a_sheet_means_the_same_in_every_kind_of_file(tmp_path, kind, sheet):
    rows = [[float(cell) if re.fullmatch(r"\d+(\.\d+)?", cell) else cell for cell in row] for row in sheet.rows]
    WRITERS[kind](tmp_path / f"a.{kind}", [Page(rows)])
    assert as_read(load_problem(draft(tmp_path / f"a.{kind}", **sheet.goal).problem)) == meant(sheet)


@pytest.mark.parametrize("kind", WRITERS)
@pytest.mark.parametrize(
    ("shown", "hourly"),
    [
        (Shown(0.02, '0.00" /1000 h"', "0.02 /1000 h"), 2e-5),
        (Shown(20, '0" per 10^6 h"', "20 per 10^6 h"), 2e-5),
        (Shown(0.02, '0%" /1000 h"', "2% /1000 h"), 2e-5),
        (Shown(20000, '#,##0" FIT"', "20 000 FIT"), 2e-5),
    ],
)
def test_the_digits_of_a_formats_unit_count(tmp_path, kind, shown, hourly):
    WRITERS[kind](tmp_path / f"a.{kind}", [Page(table("Failure rate", [shown] * 4))])
    assert parts(quiet(tmp_path, None, f"a.{kind}"))[0].lifetime.rate == pytest.approx(hourly)


@pytest.mark.parametrize(
    ("duration", "hours"),
    [("PT36H30M00S", "36.5"), ("P2DT12H", "60"), ("PT90M", "1.5"), ("P1D", "24"), ("-PT01H00M00S", "-1")],
)
def test_an_ods_duration_may_have_days_or_a_sign(tmp_path, duration, hours):
    (cell,) = ods_row(tmp_path, f'office:value-type="time" office:time-value="{duration}"', "12:00").cells
    assert (cell.value, cell.unit) == (Decimal(hours), "h")


def number_style(tag, inside):
    cell = '<style:style style:name="c" style:family="table-cell" style:data-style-name="c"/>'
    return f'<number:{tag}-style style:name="c">{inside}</number:{tag}-style>{cell}'


NEGATIVE = (
    '<number:number-style style:name="p"><number:number/><number:text> h</number:text></number:number-style>'
    + number_style(
        "number", '<number:text>DR</number:text><style:map style:condition="value()&gt;=0" style:apply-style-name="p"/>'
    )
)


@pytest.mark.parametrize(
    ("styles", "text", "read"),
    [
        (number_style("number", '<number:number number:display-factor="1000000"/>'), "0.0", ("0.0025", "M")),
        (number_style("number", '<number:number number:display-factor="100"/>'), "25", ("2500", "")),
        (number_style("number", "<number:number/><number:text> /1000 h</number:text>"), "###", ("2500", "/1000 h")),
        (number_style("number", "<number:fraction/>"), "2500 0/1", ("2500", "")),
        (number_style("percentage", "<number:number/><number:text>%</number:text>"), "250000%", ("250000", "%")),
        (NEGATIVE, "", ("2500", "h")),
    ],
)
def test_an_ods_number_follows_its_style(tmp_path, styles, text, read):
    (cell,) = ods_row(tmp_path, 'office:value-type="float" office:value="2500"', text, styles).cells
    assert (cell.value, cell.unit) == (Decimal(read[0]), read[1])


@pytest.mark.parametrize(("family", "struck"), [("table-cell", {0}), ("text", set()), ("paragraph", set())])
def test_an_ods_style_counts_only_within_its_family(tmp_path, family, struck):
    line = '<style:text-properties style:text-line-through-style="solid"/>'
    style = f'<style:style style:name="c" style:family="{family}">{line}</style:style>'
    assert ods_row(tmp_path, 'office:value-type="string"', "Pump", style).struck == struck


@pytest.mark.parametrize("kind", ["xls", "xlsx"])
def test_dates_and_durations(tmp_path, kind):
    days = (datetime.date(2024, 3, 1) - datetime.date(1899, 12, 30)).days
    cells = [Shown(days, "dd/mm/yyyy", ""), Shown(1.5, "[h]:mm", ""), Shown(0.25, "h:mm", ""), Shown(9e9, "d-mmm", "")]
    WRITERS[kind](tmp_path / f"a.{kind}", [Page([cells])])
    date, long, short, impossible = rows_in(tmp_path / f"a.{kind}")[0].cells
    assert (date, long.value, long.unit, short.value) == ("2024-03-01", 36, "h", 6)
    assert isinstance(impossible, Fault)


@pytest.mark.parametrize("days", [-5, 0.5, 30, 9e9])
def test_an_impossible_date_in_an_unused_column_does_no_harm(tmp_path, days):
    WRITERS["xls"](tmp_path / "a.xls", [Page(table(more={"Quoted on": [Shown(days, "dd/mm/yyyy", "")] * 4}))])
    assert parts(quiet(tmp_path, None, "a.xls")) == parts(quiet(tmp_path, table()))
