"""Writing parts lists in each kind of file, reading them, and doing what a message says."""

import csv
import re
import warnings
import zipfile
from typing import Any, NamedTuple
from xml.sax.saxutils import escape

import openpyxl
import pytest
import yaml
from openpyxl.styles import Font

from redga.files.problem.reader import read_problem
from redga.model.errors import InputError, InputWarning
from tests.support import write_yaml

GOAL = {"mission_time": "8760 h", "maximize": "reliability", "limits": {"cost": 5000}, "n_max": 4}
MTBFS = [50_000, 80_000, 100_000, 200_000]
PARTS = [("Pump", "A", 1000), ("Pump", "B", 1500), ("Valve", "V1", 200), ("Valve", "V2", 400)]


def table(header="MTBF (h)", figures=MTBFS, more=None):
    """Two pumps and two valves, with `more` columns by header."""
    more = more or {}
    rows = [
        [subsystem, part, figure, cost, *(cells[index] for cells in more.values())]
        for index, ((subsystem, part, cost), figure) in enumerate(zip(PARTS, figures, strict=True))
    ]
    return [["Subsystem", "Component", header, "Cost", *more], *rows]


def lines(text):
    return list(csv.reader(text.strip().splitlines()))


def read(folder, rows, file="parts.csv", /, **keys):
    """`rows` is None if the file is there already. A key that is None is left out."""
    if rows is not None:
        with (folder / file).open("w", encoding="utf-8", newline="") as out:
            csv.writer(out).writerows(rows)
    keys = {key: value for key, value in {"catalog": file, **GOAL, **keys}.items() if value is not None}
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", InputWarning)
        return read_problem(write_yaml(folder / "p.yaml", **keys))


def quiet(folder, rows, file="parts.csv", /, **keys):
    problem = read(folder, rows, file, **keys)
    assert problem.warnings == ()
    return problem


def messages(folder, rows, file="parts.csv", /, **keys):
    try:
        return read(folder, rows, file, **keys).warnings
    except InputError as error:
        return (str(error),)


def following_hints(folder, rows, file="parts.csv", /, naming="", **keys):
    """The problem once the first hint of each message is in its file, which must leave no warning."""
    told = messages(folder, rows, file, **keys)
    assert any(naming in message for message in told), told
    for message in told:
        advice = message.split("; ", 1)[1]
        first = re.search(r"'\w+: [^']+'( and '\w+: [^']+')*", advice)[0]
        for key, value in yaml.safe_load("\n".join(re.findall(r"'(\w+: [^']+)'", first))).items():
            old = keys.get(key)
            keys[key] = old | value if isinstance(old, dict) else old + value if isinstance(old, list) else value
    return quiet(folder, rows, file, **keys)


def parts(problem):
    return [part for subsystem in problem.subsystems for part in subsystem.components]


def assert_same_numbers(problem, expected):
    def counts(each):
        return [(sub.name, sub.k, sub.n_max, [part.name for part in sub.components]) for sub in each.subsystems]

    def numbers(each):
        cost = each.resources.index("cost")
        return [number for part in parts(each) for number in (part.unreliability, part.amounts[cost])]

    assert counts(problem) == counts(expected)
    assert numbers(problem) == pytest.approx(numbers(expected), rel=1e-7)


class Shown(NamedTuple):
    """A workbook's number with its format, and the text that the format gives."""

    value: float
    format: str
    text: str


class Page(NamedTuple):
    """Rows are numbered from 1. A merge is a column's position, with its first row and its last."""

    rows: list[list[Any]]
    title: str = "Parts"
    hidden: bool = False
    hidden_rows: tuple[int, ...] = ()
    struck_rows: tuple[int, ...] = ()
    merges: tuple[tuple[int, int, int], ...] = ()

    def cells(self):
        for number, row in enumerate(self.rows, 1):
            for position, cell in enumerate(row):
                if cell != "":
                    yield number, position, cell if isinstance(cell, Shown) else Shown(cell, "General", str(cell))


def write_xlsx(path, pages):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for page in pages:
        sheet = book.create_sheet(page.title)
        sheet.sheet_state = "hidden" if page.hidden else "visible"
        for number, position, shown in page.cells():
            cell = sheet.cell(number, position + 1, shown.value)
            cell.number_format, cell.font = shown.format, Font(strike=number in page.struck_rows)
        for number in page.hidden_rows:
            sheet.row_dimensions[number].hidden = True
        for position, first, last in page.merges:
            sheet.merge_cells(start_row=first, end_row=last, start_column=position + 1, end_column=position + 1)
    book.save(path)


def write_xls(path, pages):
    xlwt = pytest.importorskip("xlwt")
    book = xlwt.Workbook()
    for page in pages:
        sheet = book.add_sheet(page.title)
        sheet.visibility = int(page.hidden)
        for number, position, shown in page.cells():
            style = xlwt.easyxf(f"font: struck_out {int(number in page.struck_rows)}", shown.format)
            sheet.write(number - 1, position, shown.value, style)
        for number in page.hidden_rows:
            sheet.row(number - 1).hidden = True
        sheet.merged_ranges.extend((first - 1, last - 1, position, position) for position, first, last in page.merges)
    book.save(path)


_ODS_STYLES = """<office:automatic-styles>
<style:style style:name="struck" style:family="table-cell">
<style:text-properties style:text-line-through-style="solid"/></style:style>
<style:style style:name="hidden" style:family="table"><style:table-properties table:display="false"/></style:style>
<number:number-style style:name="N1"><number:number number:display-factor="1000"/></number:number-style>
<style:style style:name="thousands" style:family="table-cell" style:data-style-name="N1"/>
</office:automatic-styles>"""


def write_ods(path, pages):
    write_raw_ods(path, "".join(map(_ods_table, pages)), _ODS_STYLES)


def write_raw_ods(path, tables, styles):
    names = {name: name for name in ("office", "style", "table", "text")} | {"number": "datastyle"}
    spaces = " ".join(f'xmlns:{key}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"' for key, name in names.items())
    body = f"<office:body><office:spreadsheet>{tables}</office:spreadsheet></office:body>"
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("content.xml", f"<office:document-content {spaces}>{styles}{body}</office:document-content>")


def _ods_table(page):
    cells = {(number, position): _ods_cell(page, number, position, shown) for number, position, shown in page.cells()}
    rows = [
        f'<table:table-row table:visibility="{"collapse" if number in page.hidden_rows else "visible"}">'
        + "".join(cells.get((number, position), "<table:table-cell/>") for position in range(len(row)))
        + '<table:table-cell table:number-columns-repeated="16000"/></table:table-row>'
        for number, row in enumerate(page.rows, 1)
    ]
    rows.append('<table:table-row table:number-rows-repeated="1000000"><table:table-cell/></table:table-row>')
    style = "hidden" if page.hidden else "plain"
    return f'<table:table table:name="{page.title}" table:style-name="{style}">{"".join(rows)}</table:table>'


def _ods_cell(page, number, position, shown):
    bare = re.sub(r'"[^"]*"|\\.', "", shown.format)
    kind = "string" if isinstance(shown.value, str) else "percentage" if "%" in bare else "float"
    style = "struck" if number in page.struck_rows else "thousands" if re.search(",(?![#0])", bare) else "plain"
    height = next((last - number + 1 for *start, last in page.merges if start == [position, number]), 1)
    value = "" if kind == "string" else f'office:value="{shown.value}"'
    attributes = f'office:value-type="{kind}" {value} table:style-name="{style}" table:number-rows-spanned="{height}"'
    return f"<table:table-cell {attributes}><text:p>{escape(shown.text)}</text:p></table:table-cell>"


WRITERS = {"xlsx": write_xlsx, "xls": write_xls, "ods": write_ods}
