"""Columns that describe the model are used or warned of."""

import math

import pytest

from redga.files.problem.reader import problem_from_dict
from redga.model.errors import InputError
from redga.model.laws.rules import Standby
from redga.model.parts.lifetimes import Erlang
from tests.files.lists import GOAL, following_hints, lines, messages, parts, quiet, read, table


def sizes(problem):
    return [(subsystem.k, subsystem.n_max) for subsystem in problem.subsystems]


@pytest.mark.parametrize(
    "header",
    [
        "K",
        "Min required (k)",
        "Min. req.",
        "Units needed to run",
        "k-out-of-n",
        "Minimum number of working units",
        "kmin",
        "Req'd",
    ],
)
@pytest.mark.parametrize("cells", [[2, 2, 1, 1], [2, "", "", ""]])
def test_k_under_its_usual_names(tmp_path, header, cells):
    problem = quiet(tmp_path, table(more={header: cells}))
    assert (sizes(problem), problem.resources) == ([(2, 4), (1, 4)], ("cost",))


@pytest.mark.parametrize("header", ["Min", "Qty required", "Quorum", "Pumps running", "Threshold (k)", "Xyzzy"])
@pytest.mark.parametrize("cells", [[2, 2, 1, 1], [2, "", 1, ""]])
def test_k_under_any_other_name_is_asked_about(tmp_path, header, cells):
    assert sizes(following_hints(tmp_path, table(more={header: cells}), naming=header)) == [(2, 4), (1, 4)]


@pytest.mark.parametrize(
    ("pumps", "valves"),
    [
        ("2oo3", "1oo2"),
        ("2 out of 3", "dual"),
        ("2/3", "1/2"),
        ("N+1 (N=2)", "1+1"),
        ("3 x 50%", "2x100%"),
        ("2 duty + 1 standby", "1oo2D voting"),
    ],
)
@pytest.mark.parametrize("header", ["Voting", "Redundancy"])
def test_votes(tmp_path, header, pumps, valves):
    rows = table(more={header: [pumps, pumps, valves, valves]})
    assert sizes(following_hints(tmp_path, rows, naming=header)) == [(2, 3), (1, 2)]
    assert sizes(quiet(tmp_path, rows, columns={"k": header})) == [(2, 4), (1, 4)]


def test_n_plus_one_needs_its_n(tmp_path):
    rows = table(more={"Config": ["N+1", "", "2N", ""]})
    assert "N is not given" in messages(tmp_path, rows)[0]
    given = [{"name": "Pump", "k": 3}, {"name": "Valve", "k": 1}]
    assert sizes(quiet(tmp_path, rows, subsystems=given, columns={"k": "Config", "n_max": "Config"})) == [
        (3, 4),
        (1, 2),
    ]


def test_a_vote_in_a_name_or_a_remark(tmp_path):
    rows = lines("subsystem,reliability,cost,notes\nSensors (2oo3),0.9,1,\nFans,0.9,1,3 of 4 must run\nPLC,0.9,1,new")
    assert [k for k, _ in sizes(following_hints(tmp_path, rows, naming="mentions"))] == [2, 3, 1]


@pytest.mark.parametrize(("header", "cell"), [("Min required", "two"), ("Qty", "AR"), ("Duty cycle", "intermittent")])
def test_words_where_a_number_belongs_are_not_dropped(tmp_path, header, cell):
    assert f"{header!r}: looks like" in read(tmp_path, table(more={header: [cell, "", "", ""]})).warnings[0]


def test_the_most_of_one_part(tmp_path):
    def stocks(problem):
        return [part.max_count for part in parts(problem)]

    assert stocks(quiet(tmp_path, table(more={"Max. quantity": [1, 0, "no limit", ""]}))) == [1, 0, None, None]
    for header in ("Max", "In stock", "Qty available"):
        assert stocks(following_hints(tmp_path, table(more={header: [1, 2, 4, 3]}), naming=header)) == [1, 2, 4, 3]


@pytest.mark.parametrize("header", ["Qty", "No. off", "Pcs", "Q'ty", "No.", "Amount", "No. required"])
def test_a_quantity_makes_an_assembly(tmp_path, header):
    rows = table(more={header: [1, 2, 4, 4]})
    assert "'rows: assembly'" in read(tmp_path, rows).warnings[0]
    pump, valve = parts(quiet(tmp_path, rows, rows="assembly", columns={"quantity": header}))
    assert pump.reliability == pytest.approx(math.exp(-8760 * (1 / 50_000 + 2 / 80_000)), rel=1e-14)
    assert (pump.amounts, valve.amounts) == ((4000,), (2400,))


def test_an_assembly_asks_about_a_count_that_it_does_not_know(tmp_path):
    problem = following_hints(tmp_path, table(more={"Used": [1, 2, 4, 1]}), naming="Used", rows="assembly")
    assert parts(problem)[0].amounts == (4000,)


def test_a_line_total_is_not_multiplied_again(tmp_path):
    rows = lines("subsystem,part,qty,Total FIT,Ext. cost\nc,cpu,1,8000,900\nc,fan,2,40000,30\nc,spare,0,0,0")
    (unit,) = parts(quiet(tmp_path, rows, rows="assembly", columns={"cost": "Ext. cost"}))
    assert (unit.reliability, unit.amounts) == (pytest.approx(math.exp(-8760 * 48e-6)), (930,))


def test_each_subsystem_may_have_its_own_kind_of_rows(tmp_path):
    problem = quiet(tmp_path, table(more={"Qty": [1, 2, 1, 1]}), subsystems=[{"name": "Pump", "rows": "assembly"}])
    assert [part.name for part in parts(problem)] == ["assembly", "V1", "V2"]


@pytest.mark.parametrize(
    "header",
    [
        "Max (bar)",
        "Min (°C)",
        "Standby (W)",
        "Duty (kW)",
        "Repair cost",
        "Min order",
        "Power required",
        "Rack units",
        "SIL",
        "Lead time (weeks)",
        "Reliability class",
        "Flow rate",
        "Weight",
    ],
)
def test_other_numbers_are_summed_without_a_warning(tmp_path, header):
    problem = quiet(tmp_path, table(more={header: [2, 2, 4, 4]}))
    assert (sizes(problem), len(problem.resources)) == ([(1, 4), (1, 4)], 2)


def test_other_texts_are_ignored_without_a_warning(tmp_path):
    more = {"Status": ["Active"] * 4, "Thread": ["1/2", "3/4"] * 2, "Model": ["2N", "X", "Y", "Z"], "No.": [1, 2, 3, 4]}
    assert quiet(tmp_path, table(more=more)) == quiet(tmp_path, table())


@pytest.mark.parametrize(
    ("header", "sign"),
    [("Cost", "HK$"), ("Cost (list)", "$"), ("Cost (USD/yr)", "$"), ("Cost (m)", "£"), ("Cost (per year)", "€")],
)
def test_a_remark_in_a_header_leaves_amounts_as_they_are(tmp_path, header, sign):
    rows = [[*row[:3], f"{sign}{row[3]}"] for row in table()]
    rows[0][3] = header
    assert quiet(tmp_path, rows) == quiet(tmp_path, table())


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Unit", ["m", "kg"]),
        ("Warranty", ["1 year"] * 2),
        ("Type", ["Active", "Passive"]),
        ("Supplier", ["Total", "X"]),
    ],
)
@pytest.mark.parametrize("position", [2, 3])
def test_texts_that_only_look_like_units_laws_or_totals(tmp_path, header, cells, position):
    rows = lines("subsystem,MTBF,cost\ns,9000,1\n,9000,1")
    cells = [header, *cells[:: 1 if position == 2 else -1]]
    more = [[*row[:position], cell, *row[position:]] for row, cell in zip(rows, cells, strict=True)]
    assert quiet(tmp_path, more) == quiet(tmp_path, rows)


@pytest.mark.parametrize("key", ["mttr", "capacity", "availability", "common_cause", "demand", "switch", "quantity"])
def test_the_problem_files_own_resource_wins(tmp_path, key):
    rows = table(more={key: [0.5, 0.5, 0.25, 0.25]})
    for keys in ({"limits": {key: 1}}, {"formulas": {"f": f"2 * {key}"}}, {"resources": [key]}):
        problem = quiet(tmp_path, rows, **keys)
        assert problem.resources == ("cost", key) and problem.subsystems[0].is_plain and not problem.repaired


@pytest.mark.parametrize("key", ["demand", "switch", "dormancy", "beta"])
def test_a_laws_column_alone_stays_a_resource_with_a_warning(tmp_path, key):
    problem = read(tmp_path, table(more={key: [0.5, 0.5, 0.25, 0.25]}))
    assert problem.resources == ("cost", key) and f"column '{key}': looks like" in problem.warnings[0]


def test_laws_as_columns_are_the_problem_files_laws(tmp_path):
    rows = lines("""
subsystem,component,erlang_rate,erlang_shape,cost,redundancy,switch,switch_model,dormancy,common_cause,demand,capacity
a,x,1e-4,1,1,standby,99%,once,0.1,,,
a,y,2e-4,1,2,,,,,,,
b,z,1e-4,2,1,active,1,,0,0.05,100,50
""")
    x, y, z = ({"erlang": {"rate": rate, "shape": shape}} for rate, shape in [(1e-4, 1), (2e-4, 1), (1e-4, 2)])
    spares = {"redundancy": "standby", "switch": 0.99, "switch_model": "once", "dormancy": 0.1}
    subsystems = [
        {"name": "a", **spares, "components": [{"name": "x", **x, "cost": 1}, {"name": "y", **y, "cost": 2}]},
        {
            "name": "b",
            "common_cause": 0.05,
            "demand": 100,
            "components": [{"name": "z", **z, "cost": 1, "capacity": 50}],
        },
    ]
    assert quiet(tmp_path, rows) == problem_from_dict({"name": "p", **GOAL, "subsystems": subsystems})


@pytest.mark.parametrize(
    ("header", "spares", "running"),
    [("Redundancy type", "Cold", "Hot"), ("Mode", "standby", "active"), ("Standby?", "yes", "no")],
)
def test_the_kind_of_redundancy_under_other_names(tmp_path, header, spares, running):
    problem = following_hints(tmp_path, table(more={header: [spares, "", running, ""]}), naming=header)
    assert [subsystem.standby for subsystem in problem.subsystems] == [Standby("standby"), None]


@pytest.mark.parametrize(("header", "cell"), [("β-factor", 0.1), ("CCF (%)", 10), ("Beta", "10%")])
def test_common_cause_under_other_names(tmp_path, header, cell):
    problem = following_hints(tmp_path, table(more={header: [cell, cell, 0, 0]}), naming=header)
    assert [subsystem.common_cause for subsystem in problem.subsystems] == [0.1, 0]


def test_a_law_that_cannot_act_is_named(tmp_path):
    kinds = {"redundancy": ["standby", "", "active", ""]}
    (idle,) = read(tmp_path, table(more={**kinds, "switch": [0.9, "", 0.9, ""]})).warnings
    assert "row 4, column 'switch': has no effect without spares" in idle
    with pytest.raises(InputError, match=r"row 2.*a warm standby needs a dormancy"):
        read(tmp_path, table(more={"redundancy": ["warm", "", "", ""]}))


def test_a_subsystem_with_its_own_k_and_no_capacities_has_no_demand(tmp_path):
    problem = quiet(tmp_path, table(more={"k": ["", "", 2, 2], "Capacity (kW)": [50, "0.1 MW", "", ""]}), demand=100)
    assert [(subsystem.k, subsystem.demand) for subsystem in problem.subsystems] == [(1, 100), (2, None)]
    assert [part.capacity for part in parts(problem)] == [50, 100, None, None]
    with pytest.raises(InputError, match=r"row 4: 'capacity' is missing.* or else its own k"):
        read(tmp_path, table(more={"Capacity": [50, 100, "", ""]}), demand=100)


@pytest.mark.parametrize(
    "text", ["MTBF,MTTR\ns,1,990,10", "FPMH,Repair time (min)\ns,1,1010.10101010101,600", "Availability\ns,1,99%"]
)
def test_repair(tmp_path, text):
    problem = quiet(tmp_path, lines(f"subsystem,cost,{text}"), maximize="availability", mission_time=None)
    assert (parts(problem)[0].reliability, problem.resources) == (pytest.approx(0.99, rel=1e-14), ("cost",))


def test_a_duty_cycle_slows_ageing_once_it_is_mapped(tmp_path):
    problem = following_hints(tmp_path, table(more={"Duty (%)": [50, 100, "", 0]}), naming="Duty")
    expected = [math.exp(-8760 / 100_000), math.exp(-8760 / 80_000), math.exp(-8760 / 100_000), 1]
    assert [part.reliability for part in parts(problem)] == pytest.approx(expected)


def test_a_shape_is_never_dropped(tmp_path):
    shapes = {"Beta": [2, 1, 1.5, 1]}
    pump = parts(following_hints(tmp_path, table(more=shapes), naming="Weibull shape"))[0]
    assert pump.reliability == pytest.approx(math.exp(-math.pi / 4 * (8760 / 50_000) ** 2))  # the mean of a Rayleigh
    rates = table("Lambda", [1e-4] * 4, {"Shape": [2, 1, 3, 1]})
    assert parts(following_hints(tmp_path, rates, naming="Shape"))[0].lifetime == Erlang(1e-4, 2)
    with pytest.raises(InputError, match="a shape needs its weibull_scale"):
        read(tmp_path, table("Reliability", [0.9] * 4, {"weibull_shape": [2] * 4}))


def test_numbered_parts_keep_their_description(tmp_path):
    rows = lines("subsystem,component,description,reliability,cost\ns,1,Sealed pump,0.9,1\ns,B,Other,0.9,1")
    assert [(part.name, part.description) for part in parts(quiet(tmp_path, rows))] == [("1", "Sealed pump"), ("B", "")]


def test_a_price_is_taken_for_the_cost(tmp_path):
    rows = table()
    rows[0][3] = "Unit price"
    assert quiet(tmp_path, rows) == quiet(tmp_path, table())
