"""A part means the same inline as in a catalog, each key can be a column, and all faults come in one run."""

import math

import pytest

from redga import draft, load_problem, solve
from redga.files.problem.reader import problem_from_dict
from redga.files.problem.writer import problem_to_dict
from redga.model.errors import InputError
from redga.output.reading.units import part_label, time_text
from tests.files.lists import lines, messages, parts, quiet, read

MISSION = {"mission_time": "1 year", "maximize": "reliability"}
REPAIR = {"mission_time": None, "maximize": "availability"}
PLANT = """
Function,Model,MTBF (h),MTTR (h),Planned downtime (h/yr),Crews,Proof test interval (months),Diagnostic coverage (%),Cost
Pump,P1,9000,48,120,1,,,5
Pump,P2,12000,48,96,1,,,7
Trip,T1,900000,8,,,6,90,2
"""


def same_keys(first, second):
    return problem_to_dict(first) | {"name": ""} == problem_to_dict(second) | {"name": ""}


def inline(goal, *subsystems):
    keys = {key: value for key, value in goal.items() if value}
    return problem_from_dict({**keys, "limits": {"cost": 5000}, "n_max": 4, "subsystems": list(subsystems)})


def drafted(folder, text, **goal):
    (folder / "a.csv").write_text(text.strip(), "utf-8")
    return draft(folder / "a.csv", n_max=4, limits={"cost": 5000}, **goal)


@pytest.mark.parametrize(
    ("goal", "part"),
    [
        (MISSION, {"reliability": "99%"}),
        (MISSION, {"unreliability": "20 ppm"}),
        (MISSION, {"mtbf": "50 khrs", "weibull_shape": 1.8}),
        (MISSION, {"weibull_scale": "7 years", "weibull_shape": 2.5, "age": "30,000 h"}),
        (MISSION, {"erlang_rate": "0.5 /year", "erlang_shape": 2}),
        (MISSION, {"failure_rate": "120 FIT", "duty_cycle": "50%"}),
        (MISSION, {"failure_rate": "2%/1000 h", "duty_cycle": "8 h/day"}),
        (MISSION, {"reliability": 0.99, "reliability_at": "1000 h"}),
        (MISSION, {"mtbf": "5 years", "installed": 2, "max_count": 3}),
        (REPAIR, {"mtbf": "2 years", "mttr": "2 days", "planned_downtime": "5 days/year"}),
        (REPAIR, {"mtbf": "2 years", "mttr": "90 min", "planned_downtime": "1.4%"}),
        (REPAIR, {"availability": "99.9%"}),
    ],
    ids=str,
)
def test_a_part_means_the_same_inline(tmp_path, goal, part):
    part = {**part, "cost": "$1.5k"}
    rows = [["subsystem", "component", *part], ["s", "A", *part.values()]]
    from_catalog = quiet(tmp_path, rows, **goal, columns={key: key for key in part})
    assert same_keys(from_catalog, inline(goal, {"name": "s", "components": [{"name": "A", **part}]}))


@pytest.mark.parametrize("written", ["87.6 h", "1%", "3.65 days/year", "7.3 h/month"])
def test_planned_downtime_is_a_share_of_the_year(written):
    part = {"mtbf": "1 year", "mttr": "1 day", "planned_downtime": written, "cost": 1}
    assert parts(inline(REPAIR, {"components": [part]}))[0].planned == pytest.approx(0.01)


def test_a_sheet_by_itself_gives_the_keys_of_a_maintained_plant(tmp_path):
    plant = drafted(tmp_path, PLANT, maximize="availability")
    pumps = [
        {"name": "P1", "mtbf": 9000, "mttr": 48, "planned_downtime": "120 h", "cost": 5},
        {"name": "P2", "mtbf": 12000, "mttr": 48, "planned_downtime": "96 h", "cost": 7},
    ]
    trip = {"name": "Trip", "test_interval": 4380, "diagnostic_coverage": 0.9}
    trip["components"] = [{"name": "T1", "mtbf": 900000, "mttr": 8, "cost": 2}]
    assert same_keys(
        problem_from_dict(plant.problem), inline(REPAIR, {"name": "Pump", "crews": 1, "components": pumps}, trip)
    )


def test_behind_a_problem_file_those_keys_need_mapping(tmp_path):
    problem = read(tmp_path, lines(PLANT), **REPAIR, columns={"subsystem": "Function"})
    assert len(problem.warnings) == 4 and not any(subsystem.crews for subsystem in problem.subsystems)


def test_without_repair_they_raise_no_warning(tmp_path):
    quiet(tmp_path, lines(PLANT), columns={"subsystem": "Function"})


def test_error_factors_may_differ_by_row(tmp_path):
    text = "Function,Model,FPMH,Error factor,Cost\nPump,P1,20,3,5\nPump,P2,9,10,7\nFan,F1,5,2,1\nFan,F2,4,,2"
    problem = problem_from_dict(drafted(tmp_path, text, mission_time="1 year").problem)
    assert [part.error_factor for part in parts(problem)] == [3, 10, 2, 2]


def test_a_load_curve_asks_for_the_capacities(tmp_path):
    text = "Function,Model,Availability,Rating (MW),Cost\nBoiler,B1,0.98,60,5\nBoiler,B2,0.99,100,7"
    goal = {"maximize": "availability", "set": ["demand.levels=[100, 40]", "demand.durations=[30, 70]"]}
    (question,) = drafted(tmp_path, text, **goal).questions
    goal["set"] += question.answers[0].set
    problem = problem_from_dict(drafted(tmp_path, text, **goal).problem)
    assert [part.capacity for part in parts(problem)] == [60, 100] and problem.load_curve.levels == (100, 40)


def test_a_catalogs_own_mttf_column_can_be_minimised(tmp_path):
    rows = lines("subsystem,mtbf,mttr,cost,mttf\ns,1000,10,2,3")
    problem = quiet(tmp_path, rows, mission_time=None, maximize=None, minimize="mttf", limits={"availability": 0.99})
    assert problem.repaired and "mttf" in problem.resources


def test_a_life_is_shown_in_the_unit_of_its_limit():
    part = {"mtbf": "50000 h", "cost": 1}
    problem = problem_from_dict(
        {"minimize": "cost", "limits": {"mttf": "5 years"}, "subsystems": [{"components": [part]}]}
    )
    assert time_text(problem, 61320, "life_limit") == "7 years"


def test_a_part_keeps_its_cells_and_is_shown_with_its_make(tmp_path):
    rows = lines(
        "Subsystem,Part,Manufacturer,Model,MTBF (h),Cost\nPump,A,Ardel,CR 32,50000,$5\nPump,Kolm 7,Kolm,K7,60000,$6"
    )
    problem = quiet(tmp_path, rows)
    assert list(map(part_label, parts(problem))) == ["A (Ardel CR 32)", "Kolm 7"]
    assert problem.reading.cells["Pump", "A"] == {
        "Manufacturer": "Ardel",
        "Model": "CR 32",
        "MTBF (h)": "50000",
        "Cost": "$5",
    }


def test_a_cold_standby_that_overrules_the_files_dormancy_says_so(tmp_path):
    rows = lines("subsystem,mtbf (h),cost,redundancy\ns,50000,2,Cold")
    (warning,) = messages(tmp_path, rows, dormancy=0.1)
    assert "that of a cold standby is 0" in warning


def test_all_faults_come_in_one_run_by_kind(tmp_path):
    rows = lines("Subsystem,Part,MTBF (h),Cost,k\nPump,A,abc,1,1\nPump,A,-5,2,1\nValve,V,90000,,1\nFan,F,90000,5,9")
    with pytest.raises(InputError) as refusal:
        read(tmp_path, rows, mixing="maybe", limits={"cost": 5, "wieght": 3})
    report = str(refusal.value)
    places = ["row 2, column 'MTBF (h)'", "row 3, column 'MTBF (h)'", "row 3, column 'Part'", "row 4, column 'Cost'"]
    assert all(place in report for place in (*places, "row 5, column 'k'", "mixing", "wieght"))
    assert report.startswith("7 faults") and "Cells that cannot be read (2):" in report


@pytest.mark.parametrize(
    ("header", "figure"),
    [
        ("Hours run per day", 6),
        ("Daily running hours", 6),
        ("Annual hours", 2190),
        ("Days used per year", 91.25),
        ("Heures de marche par jour", 6),
        ("Laufzeit pro Tag (h)", 6),
    ],
)
def test_a_time_in_each_period_is_asked_about_wherever_its_units_stand(tmp_path, header, figure):
    path = tmp_path / "fans.csv"
    path.write_text(f"Equipment,MTBF (h),{header}\nFan,8760,{figure}\nPump,4380,{figure / 2}\n")
    keys = {"mission_time": "1 year", "n_max": 1}
    (question,) = draft(path, **keys).questions
    problem = load_problem(draft(path, set=question.answers[0].set, **keys).problem)
    assert solve(problem).best.reliability == pytest.approx(math.exp(-1 / 4 - 2 / 8))
