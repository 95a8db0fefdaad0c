import pytest
from hypothesis import given
from hypothesis import strategies as st

from redga.files.catalog.near_names import near_matches
from redga.model.errors import InputError
from tests.files.lists import following_hints, lines, parts, quiet, read, table

HEADER, *ROWS = table("Failure rate (FPMH)", [20, 12.5, 10, 5])
PUMPS, VALVES = ROWS[:2], ROWS[2:]


@pytest.fixture
def clean(tmp_path):
    return quiet(tmp_path, [HEADER, *ROWS])


@pytest.mark.parametrize(
    "label",
    [
        "Pump Total,",
        "Total for Pump,",
        "Sub-total:,",
        ",Subtotal",
        "Pump,TOTAL",
        "Pump,Σ",
        "Summe Pump,",
        "Hydraulics total,",
    ],
)
def test_a_named_subtotal_is_skipped(tmp_path, clean, label):
    problem = quiet(tmp_path, [HEADER, *PUMPS, [*label.split(","), 32.5, 2500], *VALVES])
    assert problem == clean and [row.row for row in problem.reading.skipped_rows] == [4]


@pytest.mark.parametrize(
    "label", ["Pump,", ",", "Pump skid,", "Pump,Skid", "Pump,Pump assy", "合计,", "Pump skid,PS-1"]
)
@pytest.mark.parametrize("is_above", [True, False])
def test_a_roll_up_is_found_by_its_numbers(tmp_path, clean, label, is_above):
    total = [[*label.split(","), 32.5, 2500]]
    rows = [HEADER, *total * is_above, *PUMPS, *total * (not is_above), *VALVES]
    assert following_hints(tmp_path, rows, naming="sum of other rows") == clean


@pytest.mark.parametrize(
    ("header", "figures", "total"),
    [("MTBF", [50_000, 80_000, 100_000, 200_000], 21_053), ("Reliability", [0.9, 0.95, 0.99, 0.98], 0.8295)],
)
@pytest.mark.parametrize("label", [["System", "all"], ["Cooling unit", "CU-1"]])
def test_a_system_row_in_any_measure(tmp_path, header, figures, total, label):
    rows = table(header, figures)
    assert following_hints(tmp_path, [*rows, [*label, total, 3100]], naming="row 6") == quiet(tmp_path, rows)


def test_parents_within_one_bill_of_materials(tmp_path):
    text = "subsystem,part,FIT,cost\ns,Drive assembly,130,7\ns,motor,100,5\ns,belt,30,2\n"
    text += "s,Fan assy,55,4\ns,hub,5,1\ns,fan,50,3"
    (unit,) = parts(following_hints(tmp_path, lines(text), naming="Drive assembly", rows="assembly"))
    assert (unit.lifetime.rate, unit.amounts) == (pytest.approx(185e-9), (11,))


@pytest.mark.parametrize(
    "text",
    [
        "MTBF,cost\nPump,A,50000,1000\nPump,B,100000,2000\nPump,C,150000,3000",
        "FIT,cost\nc,cpu,8,900\nc,psu,12,150\nc,fan,20,15",
        "FIT,cost\nTotal station,X,3,4\nCooling system,Y,5,4\nSum amplifier,S,1,1\nPlant,P,2,9",
        "FIT,cost\nPump,Pump,100,4\nPump,Pump assembly,103,5\nValve,V,1,1",
    ],
)
def test_parts_that_only_look_like_totals(tmp_path, text):
    rows = lines(f"subsystem,component,{text}")
    assert len(parts(quiet(tmp_path, rows))) == len(rows) - 1


def test_a_row_can_be_kept(tmp_path):
    assert len(parts(quiet(tmp_path, [HEADER, *ROWS, ["System", "all", 47.5, 3100]], keep_rows=[6]))) == 5


@pytest.mark.parametrize("mark", ['"', "''", "〃", "Ditto.", "-do-", "—", "(same)", "same as above", "Pump cont'd"])
def test_ditto_marks(tmp_path, clean, mark):
    assert quiet(tmp_path, [HEADER, PUMPS[0], [mark, *PUMPS[1][1:]], *VALVES]) == clean


def test_a_ditto_mark_in_any_column(tmp_path):
    assert parts(quiet(tmp_path, [HEADER, PUMPS[0], ["Pump", "B", 5, '"']]))[1].amounts == (1000,)


@pytest.mark.parametrize("name", ["Pumps", "Pmup", "PUMP", "Pump.", "Pump (alt)", "The pump"])
def test_names_that_nearly_match(tmp_path, clean, name):
    assert following_hints(tmp_path, [HEADER, PUMPS[0], *VALVES, [name, *PUMPS[1][1:]]], naming=name) == clean


def test_a_near_match_can_be_confirmed(tmp_path):
    rows = [HEADER, PUMPS[0], ["Pumps", *PUMPS[1][1:]]]
    assert len(quiet(tmp_path, rows, subsystems=[{"name": "Pump"}, {"name": "Pumps"}]).subsystems) == 2


def test_which_names_are_near():
    near = "Battery/Batteries|Controller/Controler|Inverter/Invertor|Valve 1/Valve-01"
    near += "|PSU/P.S.U.|Power supply/Supply, power"
    apart = "Pump A/Pump B|AC bus/DC bus|Stage I/Stage II|Motor/Rotor|S1/S11|pumpa/pumpb|Encoder/Decoder|1.1/1.10"
    assert all(list(near_matches(pair.split("/"))) for pair in near.split("|"))
    assert not any(list(near_matches(pair.split("/"))) for pair in apart.split("|"))


def test_a_placeholder_is_no_subsystem_unless_confirmed(tmp_path):
    assert "'n/a' is read as a subsystem" in read(tmp_path, [HEADER, PUMPS[0], ["n/a", "B", 1, 1]]).warnings[0]


def test_a_missing_figure_can_be_left_out(tmp_path, clean):
    assert following_hints(tmp_path, [HEADER, *ROWS, ["Valve", "V3", "N/A", 5]], naming="'N/A'") == clean


HEADERS = "component|k|Qty|Max qty|MTBF|FIT|Reliability (%)|MTTR|Cost|Currency|Unit|Redundancy|Beta|Demand|Capacity|Shape|Duty|No.|Time (h)|weibull_scale|weibull_shape|Availability||Weight (kg)"  # noqa: E501
CELLS = (
    '|0|1|2|0.9|-1|1e400|1e-400|99%|$5|5 kg|2 years|0 h|N/A|#REF!|"|2oo3|N+1|standby|warm|EUR|h|Total|1,250|Pump|Pumps'
)


@given(st.data())
def test_any_table_is_read_or_refused_with_its_place(tmp_path_factory, data):
    headers = ["subsystem", "failure_rate", *data.draw(st.lists(st.sampled_from(HEADERS.split("|")), max_size=4))]
    cell = st.sampled_from(["1", "2"]) | st.sampled_from(CELLS.split("|"))
    rows = data.draw(st.lists(st.lists(cell, min_size=len(headers), max_size=len(headers)), max_size=4))
    keys = data.draw(st.sampled_from([{}, {"rows": "assembly"}, {"maximize": "availability"}, {"demand": 2}]))
    try:
        problem = read(tmp_path_factory.getbasetemp(), [headers, *rows], limits=None, **keys)
    except InputError as error:
        assert "parts.csv" in str(error) or "p.yaml" in str(error)
    else:
        assert all(0 <= part.reliability <= 1 for part in parts(problem))
        assert [column.header for column in problem.reading.columns] == list(filter(None, headers))
