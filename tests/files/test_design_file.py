"""A design written as a parts list, and read back."""

import json

import openpyxl
import pytest

from tests.support import FYFFE, K_OUT_OF_N, ROOT, csv_rows, invoke, write_yaml

SHEET = """Subsystem,Model,Supplier,Part number,MTBF (h),Price (EUR)
Pump,P1,Ardel,007,20000,1200.50
Pump,P2,=cmd(),1.10,90000,3000
Valve,V1,Orvik,4410,50000,400
"""
FLAGS = ["--mission-time", "1 year", "--limit", "cost=5100", "--n-max", "2"]


def design_of(*arguments):
    return json.loads(invoke(*arguments, "--format", "json").stdout)["design"]


def values(path, sheet=0):
    return [list(row) for row in openpyxl.load_workbook(path).worksheets[sheet].values]


def test_a_workbook_has_quantities_the_users_own_columns_and_totals(tmp_path):
    (tmp_path / "parts.csv").write_text(SHEET)
    invoke("solve", tmp_path / "parts.csv", *FLAGS, "--out", tmp_path / "design.xlsx")
    header, *rows = values(tmp_path / "design.xlsx")
    columns = dict(zip(header, map(list, zip(*rows, strict=True)), strict=True))
    assert columns["subsystem"] == ["Pump", "Pump", "Valve", "Total"]
    assert columns["quantity"] == [1, 1, 2, 4]
    assert columns["Supplier"] == ["Ardel", "=cmd()", "Orvik", None]
    assert columns["Part number"] == ["007", "1.10", 4410, None]
    assert columns["total cost (EUR)"] == [1200.5, 3000, 800, 5000.5]
    assert all(cell.data_type != "f" for row in openpyxl.load_workbook(tmp_path / "design.xlsx").active for cell in row)
    assert ["cost (EUR)", 5000.5, 5100] in values(tmp_path / "design.xlsx", 1)


@pytest.mark.parametrize("ending", ["csv", "xlsx"])
@pytest.mark.parametrize("problem", ["fyffe.yaml", "standby.yaml", "power_train.yaml", "rrap/series.yaml"])
def test_evaluate_reads_back_what_solve_wrote(tmp_path, problem, ending):
    path, out = ROOT / "problems" / problem, tmp_path / f"design.{ending}"
    invoke("solve", path, "--out", out)
    assert design_of("evaluate", path, out) == design_of("solve", path)


@pytest.mark.parametrize("ending", ["csv", "xlsx"])
def test_any_name_comes_back(tmp_path, ending):
    names = ["=1+1", "'quoted", "a; b: 2 x c", "Total", "two  spaces", "007", "ポンプ", "x (standby)"]
    subsystems = [{"name": name, "n_max": 2, "components": [{"name": name, "reliability": 0.9}]} for name in names]
    path = write_yaml(tmp_path / "names.yaml", maximize="reliability", subsystems=subsystems)
    invoke("solve", path, "--out", tmp_path / f"design.{ending}")
    assert design_of("evaluate", path, tmp_path / f"design.{ending}") == design_of("solve", path)


def test_a_list_as_a_person_edits_it(tmp_path):
    text = "Our design\n\nQuantity;Subsystem;Part;Note\n4;1;1;kept\n2,0;;6;\n0;;7;dropped\n5;2;6;\n;checked in May;;\n"
    (tmp_path / "mine.csv").write_text(text, encoding="utf-8-sig")
    assert design_of("evaluate", K_OUT_OF_N, tmp_path / "mine.csv") == "1: 4 x 1 + 2 x 6; 2: 5 x 6"


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("1,1,4\n3,1,2", "mine.csv, row 3: there is no subsystem '3'"),
        ("1,99,4", "mine.csv, row 2: there is no part '99'"),
        ("1,1,2.5", "row 2: quantity must be a whole number"),
        ("1,1,", "row 2: quantity must be a whole number"),
        ("1,,4", "row 2: there is no part ''"),
        ("1,1,4", "mine.csv: subsystem '2' has no parts"),
    ],
)
def test_a_fault_is_named_with_its_row(tmp_path, rows, message):
    (tmp_path / "mine.csv").write_text(f"subsystem,part,quantity\n{rows}\n")
    assert message in invoke("evaluate", K_OUT_OF_N, tmp_path / "mine.csv", status=2).stderr


def test_format_wins_over_the_ending(tmp_path):
    invoke("solve", FYFFE, "--format", "json", "--out", tmp_path / "design.csv")
    assert json.loads((tmp_path / "design.csv").read_text())["status"] == "optimal"
    assert "add --out FILE.xlsx" in invoke("solve", FYFFE, "--format", "xlsx", status=2).stderr


def test_a_fronts_workbook_has_the_rows_of_its_csv(tmp_path):
    invoke("front", K_OUT_OF_N, "--out", tmp_path / "front.xlsx")
    header, *rows = values(tmp_path / "front.xlsx")
    expected = csv_rows(invoke("front", K_OUT_OF_N, "--format", "csv").stdout)
    assert header == list(expected[0]) and len(rows) == len(expected) > 1
    for row, other in zip(rows, expected, strict=True):
        *figures, design = other.values()
        assert row[:-1] == pytest.approx(list(map(float, figures)), rel=1e-15) and row[-1] == design
