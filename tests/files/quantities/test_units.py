import math
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from redga.files.catalog.header import read_heading
from redga.files.problem.reader import problem_from_dict
from redga.files.quantities.units import parse_unit
from redga.model.errors import InputError, InputWarning
from tests.files.lists import MTBFS, assert_same_numbers, following_hints, lines, messages, parts, quiet, read, table

YEAR = [math.exp(-8760 / mtbf) for mtbf in MTBFS]

# By the hours in one of the unit.
TIMES = {
    1: "MTTF|MTTF, hours|mtbf_h|MTBF/h|M.T.B.F. (Hrs.)|Mean Time To Failure [hr]|MTBF (hours @ 40C)|MTBF (POH)"
    "|Manufacturer MTBF (h) per unit|MTBF (hrs, MIL-HDBK-217F)",
    1000: "MTBF (khrs)|MTBF (x1000 h)|MTBF (10³ h)|MTBF ('000 hrs)|MTBF (thousands of hours)|MTBF (h) x 1000"
    "|MTBF (hours/1000)|MTBF kilo-hours|MTBF_khr",
    10**6: "MTBF (Mh)|MTBF (million hours)|MTBF (1E6 hours)|MTBF (MM hrs)",
    8760: "MTBF (years)|MTTF [a]|MTBF in Years|mtbf_yrs",
    24: "MTBF [d]",
}
# By the hours in which one failure is counted.
RATES = {
    1: "λ|Lambda (h⁻¹)|failures/hour|Hazard rate (1/hr)|FailureRate",
    10**9: "FIT|FIT (60% CL)|Base FIT|FIT/unit|λ (10^-9/h)|Failures in Time (FIT)|Failure rate (per 1000 million hours)"
    "|Failure rate (ppm/1000 h)",
    10**6: "FPMH|Failure rate (per 10⁶ hours)|Failure rate (per 106 hours)|Failure rate (x10^-6/h)|failures_per_1e6_h"
    "|Failure rate per 1,000,000 hours|Failure rate (F/MH)|Failure rate (failures per million hours, FPMH)",
    10**5: "Failure rate (%/1000 h)|Failure rate (percent per thousand hours)|λ (%/kh)",
    8760: "Failures/yr|Failure rate p.a.|Annual failure rate|Failure rate (occ/yr)",
    876_000: "AFR (%)|AFR %|Annualised Failure Rate (AFR) %|Failures per 100 units per year",
}
SPELLINGS = [
    *((header, [mtbf / hours for mtbf in MTBFS]) for hours in TIMES for header in TIMES[hours].split("|")),
    *((header, [hours / mtbf for mtbf in MTBFS]) for hours in RATES for header in RATES[hours].split("|")),
]


def assert_as_clean(problem):
    assert [part.reliability for part in parts(problem)] == pytest.approx(YEAR, rel=1e-9)


@pytest.mark.parametrize(("header", "figures"), SPELLINGS, ids=[ascii(header) for header, _ in SPELLINGS])
def test_a_unit_in_the_header(tmp_path, header, figures):
    assert_as_clean(quiet(tmp_path, table(header, figures)))


MULTIPLIERS = {"": 1, "1000 ": 1e3, "thousand ": 1e3, "10^6 ": 1e6, "1e9 ": 1e9, "million ": 1e6, "1000 million ": 1e9}
BASES = {"h": 1, "hours": 1, "hrs": 1, "days": 24, "weeks": 168, "years": 8760, "yr": 8760}
SHARES = {"": 1, "failures ": 1, "% ": 0.01, "ppm ": 1e-6}


@given(*map(st.sampled_from, map(list, (MULTIPLIERS, BASES, SHARES))), st.data())
def test_any_rate_in_the_grammar_wherever_it_is_written(tmp_path_factory, multiplier, base, share, data):
    unit = f"{share}{data.draw(st.sampled_from(['per ', '/', '/ ']))}{multiplier}{base}"
    figures = [MULTIPLIERS[multiplier] * BASES[base] / SHARES[share] / mtbf for mtbf in MTBFS]
    bare = table("Failure rate", figures)
    rows, keys = data.draw(
        st.sampled_from(
            [
                (table(f"Failure rate ({unit})", figures), {}),
                (table(f"Lambda {unit}", figures), {}),
                (table("Failure rate", [f"{figure} {unit}" for figure in figures]), {}),
                (table("Failure rate", figures, {"Rate unit": [unit] * 4}), {}),
                ([bare[0], ["", "", f"[{unit}]", "EUR"], *bare[1:]], {}),
                (bare, {"units": {"failure_rate": unit}}),
            ]
        )
    )
    assert_as_clean(quiet(tmp_path_factory.getbasetemp(), rows, **keys))


PIECES = [
    "10",
    "1000",
    "6",
    "0",
    "e",
    "E",
    "^",
    "-",
    "+",
    "/",
    "per",
    "h",
    "k",
    "M",
    "%",
    "$",
    "(",
    ")",
    "[",
    "]",
    "x",
    ".",
    ",",
    "FIT",
    "λ",
    "MTBF",
    "rate",
    "at",
    "⁻",
    "⁶",
    "year",
    "reliability",
    "_",
    "*",
]


@given(st.lists(st.sampled_from([*PIECES, " "]), max_size=9).map("".join))
def test_no_text_breaks_the_grammar(text):
    units = [parse_unit(text), read_heading(text).unit]
    assert all(unit is None or unit.size > 0 for unit in units)


@pytest.mark.parametrize("text", ["h 30", "k5", "per fortnight", "h/h", "kg h", "^"])
def test_what_is_no_unit(text):
    assert parse_unit(text) is None


def test_sizes_are_exact():
    assert parse_unit("%/1000 h").size == Fraction(1, 100_000)
    assert parse_unit("lb").size == Fraction("0.45359237")


@pytest.mark.parametrize("header", ["Unit", "MTBF unit", "Measured in", ""])
def test_a_column_of_units(tmp_path, header):
    rows = table("MTBF", [50, 80_000 / 24, 100_000, 200_000 / 8760], {header: ["khrs", "days", "h", "years"]})
    rows = [[*row[:3], row[4], row[3]] for row in rows]
    assert_as_clean(quiet(tmp_path, rows))


def test_grades_beside_a_number_are_no_units(tmp_path):
    assert_as_clean(quiet(tmp_path, [[*row[:3], row[4], row[3]] for row in table("MTBF", more={"Grade": "ADAD"})]))


def test_units_in_cells(tmp_path):
    rows = table("MTBF", ["50k h", "80,000 hours", "0.1 Mh", "200 khrs"], {"Weight (kg)": ["800 g", 2, "1 t", "1 lb"]})
    rows[1][3], rows[2][3] = "$1k", "1.5k"
    problem = quiet(tmp_path, rows, decimal=".")
    assert_as_clean(problem)
    assert [part.amounts for part in parts(problem)] == [(1000, 0.8), (1500, 2), (200, 1000), (400, 0.45359237)]
    assert problem.reading.units == {"cost": "$", "weight": "kg"}


@pytest.mark.parametrize(("unit", "hours"), [("%/1000 h", 1000), ("per 1000 h", 1000), ("% per year", 8760)])
def test_a_percent_sign_in_both_header_and_cell_counts_once(tmp_path, unit, hours):
    assert_as_clean(quiet(tmp_path, table(f"Failure rate ({unit})", [f"{100 * hours / mtbf}%" for mtbf in MTBFS])))


def test_thousands_in_a_header_are_not_k(tmp_path):
    problem = quiet(tmp_path, table(more={"Spend (k$)": [2, "$2k", 1, 1], "Temperature (K)": [3, 3, 4, 4]}))
    assert [(subsystem.k, subsystem.components[1].amounts[1]) for subsystem in problem.subsystems] == [(1, 2), (1, 1)]


@pytest.mark.parametrize("time", ["1 year", "365 days", "12 months", "8.76 khrs", "1y", 8760])
def test_a_mission_time_with_a_unit(tmp_path, time):
    assert_as_clean(quiet(tmp_path, table(), mission_time=time))


@pytest.mark.parametrize(
    ("header", "figures", "keys"),
    [
        ("Failure rate", [1e6 / mtbf for mtbf in MTBFS], {}),
        ("Failure rate", [1e9 / mtbf for mtbf in MTBFS], {}),
        ("MTBF", [mtbf / 8760 for mtbf in MTBFS], {}),
        ("MTBF", MTBFS, {"mission_time": "1 year"}),
        ("MTBF (years)", [mtbf / 8760 for mtbf in MTBFS], {"mission_time": 8760}),
        ("MTBF (years)", [mtbf / 8760 for mtbf in MTBFS], {"mission_time": 1}),
        ("Failure rate (%)", [876_000 / mtbf for mtbf in MTBFS], {"hopeless": True}),
        ("MTBUR (h)", MTBFS, {}),
        ("Reliability", [100 * each for each in YEAR], {}),
        *(
            (header, [math.exp(-1000 / mtbf) for mtbf in MTBFS], {})
            for header in ("Reliability (1000 h)", "R(t=1000)", "1000-hour reliability", "Reliability (1 kh mission)")
        ),
        ("Reliability (five years)", [each**5 for each in YEAR], {}),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_following_the_hint_gives_the_right_answer(tmp_path, header, figures, keys):
    if keys.get("hopeless"):
        assert "'units: {failure_rate: \"%/year\"}'" in messages(tmp_path, table(header, figures))[0]
        assert_as_clean(quiet(tmp_path, table(header, figures), units={"failure_rate": "%/year"}))
    else:
        assert_as_clean(following_hints(tmp_path, table(header, figures), naming=header, **keys))


def test_a_unit_or_a_time_in_the_title(tmp_path):
    rows = [["MTBF in days"], *table("MTBF", [mtbf / 24 for mtbf in MTBFS])]
    assert_as_clean(following_hints(tmp_path, rows, naming="row 1"))
    rows = [["Reliabilities for 1,000 hours"], *table("Reliability", [math.exp(-1000 / mtbf) for mtbf in MTBFS])]
    assert_as_clean(following_hints(tmp_path, rows, naming="row 1"))


@pytest.mark.parametrize(("header", "hours"), [("Test time (h)", 1), ("Days", 24), ("Mission time (khrs)", 1000)])
def test_each_row_may_have_its_own_time(tmp_path, header, hours):
    times = [1000, 2000, 8760, 500]
    figures = [math.exp(-time / mtbf) for time, mtbf in zip(times, MTBFS, strict=True)]
    rows = table("Reliability", figures, {header: [time / hours for time in times]})
    assert_as_clean(following_hints(tmp_path, rows, naming=header, mission_time="365 days"))


def test_a_header_that_is_only_a_unit_keeps_it_when_mapped(tmp_path):
    assert_as_clean(
        quiet(tmp_path, table("%/1000h", [1e5 / mtbf for mtbf in MTBFS]), columns={"failure_rate": "%/1000h"})
    )


def test_a_reliability_for_the_mission_needs_no_warning(tmp_path):
    assert_as_clean(quiet(tmp_path, table("Reliability (1 year)", YEAR)))


def test_two_columns_for_one_life_must_agree(tmp_path):
    more = {"FPMH": [20, 12.5, 10, 5], "Reliability": [round(each, 3) for each in YEAR]}
    assert_as_clean(quiet(tmp_path, table(more=more)))
    with pytest.raises(InputError, match=r"row 3, .* disagree"):
        read(tmp_path, table(more={"Failure rate (FPMH)": [20, 25, 10, 5]}))
    assert_as_clean(following_hints(tmp_path, table(more={"FIT": [1, 2, 3, 4]}), naming="disagrees"))


def test_a_b10_life_is_converted_once_that_is_confirmed(tmp_path):
    rows = table("B10 life (h)", [mtbf / 9.49 for mtbf in MTBFS])
    assert_as_clean(following_hints(tmp_path, rows, naming="9.49 times"))


def test_currencies(tmp_path):
    rows = table(more={"Ccy": ["GBP", "USD", "EUR", "EUR"]})
    assert "'exchange_rates:'" in read(tmp_path, rows).warnings[0]
    problem = quiet(tmp_path, rows, exchange_rates={"EUR": 1, "GBP": 1.2, "USD": 0.9})
    assert [part.amounts[0] for part in parts(problem)] == [1200, 1350, 200, 400]
    assert_same_numbers(quiet(tmp_path, table(more={"Currency": ["EUR"] * 4})), quiet(tmp_path, table()))


def test_a_weight_in_mixed_units_is_taken_as_its_limit_must_be(tmp_path):
    rows = lines("subsystem,reliability,weight\na,0.9,1.2 kg\na,0.8,800 g")
    assert [part.amounts for part in parts(quiet(tmp_path, rows, limits={"weight": 5}))] == [(1.2,), (0.8,)]
    assert "taken in kg" in read(tmp_path, rows, limits={"weight": 5000}).warnings[0]
    assert parts(quiet(tmp_path, rows, limits={"weight": 5000}, units={"weight": "g"}))[0].amounts == (1200,)


def inline(part, **keys):
    return problem_from_dict({"maximize": "reliability", "subsystems": [{"components": [part]}], **keys})


@pytest.mark.filterwarnings("error::redga.model.errors.InputWarning")
@pytest.mark.parametrize(
    "life", [{"mtbf": "50 khrs"}, {"failure_rate": "20000 FIT"}, {"weibull": {"scale": "0.05 Mh", "shape": 1}}]
)
def test_units_in_a_problem_file(life):
    assert parts(inline(life, mission_time="1 year"))[0].reliability == pytest.approx(YEAR[0], rel=1e-14)


@pytest.mark.parametrize("key", ["k", "min_required", "qty", "mttr", "beta", "duty_cycle", "max_qty", "capacity"])
def test_a_component_key_that_describes_the_model_stays_a_resource_with_a_warning(key, recwarn):
    part = {"reliability": 0.9, key: 2}
    assert inline(part, limits={key: 9}) == inline(part, resources=[key]).with_limits({key: 9})
    assert not recwarn
    with pytest.warns(InputWarning, match=f"{key}: looks like"):
        assert inline(part).resources == (key,)


def test_cycles_are_not_hours():
    with pytest.raises(InputError, match="cannot be converted"):
        inline({"mtbf": "1e6 cycles"}, mission_time="1 year")
