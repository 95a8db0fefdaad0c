import openpyxl
import pytest

from redga.files.problem.reader import problem_from_dict, read_problem
from redga.model.errors import InputError, InputWarning
from tests.support import write_yaml

pytestmark = pytest.mark.filterwarnings("error::redga.model.errors.InputWarning")

GOAL = {"name": "p", "maximize": "reliability", "limits": {"cost": 9000, "weight": 50}}
EXPECTED = problem_from_dict(
    {
        **GOAL,
        "subsystems": [
            {
                "name": "Pümpe",
                "k": 2,
                "components": [
                    {"name": "a", "reliability": 0.9, "cost": 1250, "weight": 3.5},
                    {"name": "b", "reliability": 0.995, "cost": 12.5, "weight": 1.125},
                ],
            },
            {"name": "valve", "components": [{"name": "7", "reliability": 1, "cost": 0, "weight": 2}]},
        ],
    }
)
CLEAN = """\
subsystem,k,component,reliability,cost,weight
Pümpe,2,a,0.9,1250,3.5
Pümpe,2,b,0.995,12.5,1.125
valve,1,7,1,0,2
"""
GERMAN = """\
sep=;
Teileliste;;;

Subsystem ; K ; Component ; Reliability (%) ; Cost [€] ; Weight (kg) ; Part No. ; Notes
Pümpe;2;a;90;1.250 €;3,5;1001;"neu; gut"
;;b;99,5;12,50\u00a0€;1,125 kg;1002;2019
;;;;;;;
valve;;7;100 %;0,00 €;2;1003;
Total;;;;1.262,50 €;6,625;;
"""
AMERICAN = """\
,Supplier,Weight,Cost,RELIABILITY,Part Name,k,Sub-system,
,Acme,3.5,"$1,250",90%,a,2.0,Pümpe,
,,2,$0.00,100.0%,7,1,valve,
,Acme,1.125,$12.50,9.95E-01,b,2,Pümpe,
"""


UNITS_ROW = """\
subsystem,k,component,reliability,cost,weight
,,,[%],EUR,kg
Pu\u0308mpe,2,a,90,1250,3.5
Pümpe,2,b,99.5,12.5,1.125
valve,1,7,100,0,2
Total,5,,289.5,1262.5,6.625
"""


def read(tmp_path, content, file="parts.csv", **keys):
    if content is not None:
        (tmp_path / file).write_bytes(content if isinstance(content, bytes) else content.encode())
    return read_problem(write_yaml(tmp_path / "p.yaml", **{**GOAL, "catalog": file, **keys}))


def parts_of(problem):
    """Whatever the order of the columns."""
    return [
        (
            sub.name,
            sub.k,
            part.name,
            part.reliability,
            part.unreliability,
            dict(zip(problem.resources, part.amounts, strict=True)),
        )
        for sub in problem.subsystems
        for part in sub.components
    ]


@pytest.mark.parametrize(
    "text", [CLEAN, CLEAN.replace(",", "\t"), GERMAN, AMERICAN, UNITS_ROW], ids=["clean", "tabs", "de", "us", "units"]
)
@pytest.mark.parametrize(("encoding", "newline"), [("utf-8", "\n"), ("utf-8-sig", "\r\n"), ("utf-16", "\r")])
def test_files_as_people_save_them(tmp_path, text, encoding, newline):
    assert parts_of(read(tmp_path, text.replace("\n", newline).encode(encoding))) == parts_of(EXPECTED)


def test_a_code_page_is_assumed_aloud_or_can_be_named(tmp_path):
    with pytest.warns(InputWarning, match="Windows-1252"):
        assert read(tmp_path, GERMAN.encode("cp1252")) == EXPECTED
    russian = CLEAN.replace("Pümpe", "насос").encode("cp1251")
    assert read(tmp_path, russian, encoding="cp1251").subsystems[0].name == "насос"


def test_columns_can_be_mapped_and_ignored(tmp_path):
    text = (
        CLEAN.replace("subsystem,", "Assembly,")
        .replace("cost", "Unit price")
        .replace("\n", ",5\n")
        .replace("t,5", "t,days")
    )
    assert (
        read(tmp_path, text, columns={"subsystem": "Assembly", "Unit price": "cost"}, ignore_columns=["days"])
        == EXPECTED
    )


def test_k_can_come_from_the_problem_file(tmp_path):
    text = CLEAN.replace(",k,", ",").replace(",2,", ",").replace("valve,1,", "valve,")
    assert read(tmp_path, text, subsystems=[{"name": "Pümpe", "k": 2}]) == EXPECTED


def test_a_workbook_with_merged_cells_and_several_sheets(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Read me", "first"])
    sheet = book.create_sheet("Parts")
    sheet.append(["Parts list"])
    sheet.append(["Subsystem", "k", "Component", "Reliability (%)", "Cost", "Weight"])
    for row in (["Pümpe", 2, "a", 0.9, 1250, 3.5], [None, None, "b", 0.995, "12.5", 1.125], ["valve", 1, 7, 1, 0, 2.0]):
        sheet.append(row)
        sheet.cell(sheet.max_row, 4).number_format = "0.0%"
    sheet.merge_cells("A3:A4")
    book.save(tmp_path / "parts.xlsx")
    assert read(tmp_path, None, "parts.xlsx") == EXPECTED
    book.copy_worksheet(sheet)["E4"] = "=1+1"
    book.save(tmp_path / "parts.xlsx")
    assert read(tmp_path, None, "parts.xlsx", sheet="parts") == EXPECTED
    for keys, message in [
        ({}, "write 'sheet: Parts Copy'"),
        ({"sheet": "Parts Copy"}, "row 4, column 'Cost': a formula with no saved value"),
    ]:
        with pytest.raises(InputError, match=message):
            read(tmp_path, None, "parts.xlsx", **keys)


@pytest.mark.parametrize(
    ("header", "cell", "keys"),
    [
        ("Failure rate (1/h)", "2E-9", {}),
        ("Failure Rate (FIT)", "2", {}),
        ("failure rate (per million hours)", "0.002", {}),
        ("failure rate (per 1e3 h)", "2e-6", {"factors": {"failure_rate": 1e-3}}),
        ("MTBF [h]", '"500,000,000"', {}),
        ("Weibull scale,Weibull shape", "5e8,1", {}),
    ],
)
def test_failure_rates_in_their_units(tmp_path, header, cell, keys):
    problem = read(tmp_path, f"subsystem,component,{header},cost,weight\ns,c,{cell},1,1", mission_time=1, **keys)
    assert problem.subsystems[0].components[0].unreliability == pytest.approx(2e-9 - 2e-18, rel=1e-14, abs=0)


def test_an_ambiguous_number_is_asked_about(tmp_path):
    text = "subsystem;component;reliability;cost;weight\ns;c;90%;1,250;3"
    with pytest.raises(
        InputError, match=r"row 2, column 'cost': '1,250' could be 1.25 or 1250; if it is 1250, write 'decimal"
    ):
        read(tmp_path, text)
    assert [read(tmp_path, text, decimal=mark).subsystems[0].components[0].amounts[0] for mark in ".,"] == [1250, 1.25]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("12.5", "", "row 3, column 'cost': the cell is empty"),
        ("0.995", "", "row 3, column 'reliability': the cell is empty"),
        ("12.5", "about 12", "row 3, column 'cost': 'about 12' is not a number"),
        ("12.5", "-1", "row 3, column 'cost': must be 0 or more"),
        ("12.5", "12,5", "row 3: more cells than the header"),
        ("0.995", "99.5", r"row 3, column 'reliability': .* \(%\) in the header"),
        ("reliability", "reliability (%)", "no value is above 1"),
        ("reliability", "failure rate (per fortnight)", "'per fortnight' is not a unit .* 'units:"),
        ("2,b", "3,b", "row 3, column 'k': .* 3 here, but 2 at .* row 2"),
        ("2,b", "2,a", "row 3, column 'component': two components"),
        ("2,b", "2,", "row 3, column 'component': the cell is empty"),
        ("2,b", '2,"b', "row 3: a quote is opened"),
        ("Pümpe,2,a", ",2,a", "row 2: the subsystem is missing"),
        ("reliability", "grade", "row 1: no column gives the reliability"),
        ("weight", "Cost ($)", "row 1: .* both give cost"),
        (CLEAN, "", "empty"),
    ],
    ids=lambda text: text[:25],
)
def test_bad_catalogs_name_the_row_and_the_column(tmp_path, old, new, message):
    with pytest.raises(InputError, match=rf"parts\.csv.*{message}"):
        read(tmp_path, CLEAN.replace(old, new))
