import json
import subprocess
import sys

import pytest
import yaml
from hypothesis import given, settings
from hypothesis import strategies as st

import redga as package
from redga.cli import main
from tests.support import FYFFE, K_OUT_OF_N, ROOT, csv_rows, invoke, redga, write_yaml


@pytest.mark.parametrize("command", ["", *main.commands])
def test_help_has_an_example(command):
    assert f"redga {command}".strip() in invoke(*command.split(), "--help").stdout.partition("Example")[2]


def test_version():
    assert package.__version__ in redga("--version").stdout


def test_start_up_imports_nothing_heavy():
    code = "import sys, redga.cli; print(*{'numpy', 'numba', 'pandas', 'pydantic', 'yaml'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == ""


def test_solve_then_evaluate():
    solved = json.loads(invoke("solve", K_OUT_OF_N, "--limit", "weight=550", "--format", "json").stdout)
    assert (solved["status"], solved["feasible"], solved["resources"]) == (
        "optimal",
        True,
        {"cost": 747, "weight": 545},
    )
    evaluated = json.loads(invoke("evaluate", K_OUT_OF_N, "-", "--format", "json", input=solved["design"]).stdout)
    assert (evaluated["reliability"], evaluated["slack"]["weight"], evaluated["weakest"]) == (
        solved["reliability"],
        105,
        "2",
    )
    assert evaluated["subsystems"][0]["reliability"] == pytest.approx(0.981**5 + 5 * 0.981**4 * 0.019)
    assert (
        "weight is 45 over its limit of 500"
        in invoke("evaluate", K_OUT_OF_N, solved["design"], "--limit", "weight=500").stdout
    )


@pytest.mark.parametrize("command", ["solve", "front"])
def test_an_infeasible_problem_gets_the_nearest_limit(command):
    flags = "--limit", "reliability=0.95", "--limit", "weight=500", "--no-mixing", "--format", "json"
    result = invoke(command, K_OUT_OF_N, *flags, status=3)
    # Five of part 1 and three of part 1 weigh 260 + 249.
    assert (
        "the weight limit of 500 cannot be met; with the other limits kept, the nearest that can is 509"
        in result.stderr
    )
    data = json.loads(result.stdout)
    assert data == [] if command == "front" else (data["status"], data["nearest"]["weight"]) == ("infeasible", 509)


def test_front_as_csv_and_as_a_curve(tmp_path):
    rows = csv_rows(invoke("front", K_OUT_OF_N, "--format", "csv", "--plot", tmp_path / "front.svg").stdout)
    assert list(rows[0]) == ["reliability", "unreliability", "cost", "weight", "design"]
    assert min(float(row["cost"]) for row in rows) == 727
    assert f"{len(rows)} non-dominated designs" in (tmp_path / "front.svg").read_text()


def test_front_over_one_quantity_marks_the_optimum(tmp_path):
    flags = "--over", "weight", "--out", tmp_path / "front.csv", "--plot", tmp_path / "front.svg"
    assert invoke("front", K_OUT_OF_N, *flags).stdout == ""
    weights = [float(row["weight"]) for row in csv_rows((tmp_path / "front.csv").read_text())]
    assert weights == sorted(set(weights)) and weights[0] == 509
    assert "optimum: least cost" in (tmp_path / "front.svg").read_text()


def test_a_front_past_its_time_limit_prints_nothing():
    result = invoke("front", FYFFE, "--time-limit", 1e-9, status=2)
    assert "--over cost" in result.stderr and not result.stdout


@pytest.mark.parametrize("command", [["solve"], ["front"], ["evaluate", "1: 1 x 1"]])
def test_warnings_are_counted_and_strict_refuses_them(tmp_path, command):
    parts = [{"failure_rate": 500, "cost": 1}]
    path = write_yaml(
        tmp_path / "p.yaml", maximize="reliability", mission_time=8760, subsystems=[{"components": parts}]
    )
    arguments = command[0], path, *command[1:]
    assert "1 warning about the input" in invoke(*arguments).stdout.splitlines()[0]
    assert "--strict allows none" in invoke(*arguments, "--strict", status=2).stderr
    if command != ["front"]:
        assert "certain to fail" in json.loads(invoke(*arguments, "--format", "json").stdout)["warnings"][0]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["solve", "absent.yaml"], "absent.yaml: cannot be read"),
        (["solve", ROOT / "configs" / "compare.yaml"], "this is an experiment config"),
        (
            ["solve", FYFFE, "--limit", "wieght=1"],
            "--limit wieght=1: 'wieght' is not a resource or a formula; did you mean",
        ),
        (["solve", FYFFE, "--limit", "weight"], "expected NAME=VALUE"),
        (["solve", FYFFE, "--limit", "weight=nan"], "must be a number"),
        (["solve", FYFFE, "--diagram", "x.doc"], "must end in"),
        (["solve", FYFFE, "--report", "x.pdf"], "must end in .html"),
        (["front", FYFFE, "--over", "wieght"], "'wieght' is not a resource or a formula; did you mean 'weight'?"),
        (["summarize", "absent"], "no such folder"),
        (["generate", "--subsystems", 2, "--choices", 2, "--seed", 1, "--k", 9], "within n_max"),
    ],
)
def test_bad_usage(arguments, message):
    assert message in invoke(*arguments, status=2).stderr


@settings(max_examples=60)
@given(
    st.integers(0, 10**6),
    st.integers(1, 6),
    st.integers(1, 8),
    st.integers(1, 3),
    st.sampled_from(["reliability", "cost"]),
    st.floats(0, 1),
)
def test_generated_problems_are_feasible(seed, size, n_max, resources, objective, tightness):
    flags = "--subsystems", size, "--choices", 3, "--seed", seed, "--n-max", n_max, "--resources", resources
    text = invoke("generate", *flags, "--objective", objective, "--tightness", tightness).stdout
    assert package.solve(package.load_problem(yaml.safe_load(text))).status == "optimal"


@pytest.mark.parametrize("path", sorted((ROOT / "problems" / "generated").glob("*.yaml")), ids=lambda path: path.stem)
def test_shipped_problems_come_from_the_command_that_they_name(path):
    text = path.read_text()
    assert invoke(*text.splitlines()[0].split()[2:]).stdout == text


def test_init_keeps_a_users_changes(tmp_path):
    invoke("init", tmp_path)
    invoke("init", tmp_path)
    edited = tmp_path / "problems" / "fyffe.yaml"
    edited.write_text("mine")
    assert "--force" in invoke("init", tmp_path, status=2).stderr
    assert edited.read_text() == "mine"
    invoke("init", tmp_path, "--force")
    assert edited.read_bytes() == FYFFE.read_bytes()
