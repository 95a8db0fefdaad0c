import math

import pytest
from hypothesis import given

from redga.files.problem.reader import problem_from_dict, read_problem
from redga.files.problem.writer import problem_to_dict, problem_yaml
from redga.model.errors import InputError
from tests import oracle

CLEAN = """\
name: no
maximize: reliability
limits: {cost: 1e2}
subsystems:
  - name: 007
    components:
      - {name: pompe à eau, reliability: 0.9, cost: 1e-5}
      - {reliability: 0.8, cost: 010}
      - {reliability: 0.7, cost: 3}
"""


def read(tmp_path, content):
    path = tmp_path / "p.yaml"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return read_problem(path)


def test_scalars_mean_what_the_key_needs(tmp_path):
    problem = read(tmp_path, CLEAN)
    (subsystem,) = problem.subsystems
    assert (problem.name, problem.limits, subsystem.name, subsystem.k, subsystem.n_max) == (
        "no",
        {"cost": 100},
        "007",
        1,
        8,
    )
    assert [(part.name, *part.amounts) for part in subsystem.components] == [("pompe à eau", 1e-5), ("2", 10), ("3", 3)]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_encodings_and_line_ends_change_nothing(tmp_path, encoding, newline):
    assert read(tmp_path, CLEAN.replace("\n", newline).encode(encoding)) == read(tmp_path, CLEAN)


def test_anchors_and_merges(tmp_path):
    text = "maximize: reliability\nsubsystems:\n- components: [&a {reliability: 0.9, cost: 1}, {<<: *a, cost: 2}]"
    assert [(part.reliability, *part.amounts) for part in read(tmp_path, text).subsystems[0].components] == [
        (0.9, 1),
        (0.9, 2),
    ]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("limits", "limts", "line 3: limts: unknown key 'limts'; did you mean 'limits'"),
        ("components", "component", "line 6: .* did you mean 'components'"),
        ("cost: 3", "cots: 3", r"line 9: subsystems\[1\].components\[3\].cots: .* did you mean 'cost'"),
        ("cost: 3", "cost: 3, max_cont: 1", "line 9: .* did you mean 'max_count'"),
        (", cost: 3", "", "line 9: .* 'cost' is missing"),
        ("reliability: 0.", "reliabilty: 0.", "line 7: .* did you mean 'reliability'"),
        ("cost: 3", "cost: 3, cost: 4", "line 9: duplicate key 'cost'"),
        ("cost: 3", "cost: .nan", "line 9: .* must be a number"),
        ("cost: 3", "cost: true", "line 9: .* must be a number"),
        ("cost: 3", "cost: -3", "line 9: .* 0 or more"),
        ("cost: 3", "cost: 1e999", "line 9: .* at most 1e"),
        ("0.7", "70", "line 9: .* less than or equal to 1"),
        ("0.7", "0.7, mtbf: 5", "line 9: .* both reliability and mtbf"),
        ("reliability: 0.7", "failure_rate: 1e-5", "line 9: .* needs a mission_time"),
        ("name: 007", "k: 9", "line 5: .* more than n_max = 8"),
        ("name: 007", "k: 1.5", "line 5: .* whole number"),
        ("name: 007", "n_max: 1e6", "line 5: .* less than or equal to 200"),
        ("pompe à eau", "2", "line 8: .* two components have the name '2'"),
        ("{cost: 1e2}", "{cots: 1}", "line 3: .* did you mean 'cost'"),
        ("{cost: 1e2}", "{reliability: 0.99999999999999999999}", "line 3: .* 'unreliability: 1e-20'"),
        ("name: no", "minimize: cost", "line 1: .* exactly one"),
        ("name: no", "paths: [[070]]", r"line 1: paths\[1\]\[1\]: unknown subsystem '070'; did you mean '007'"),
        ("name: no", "formulas: {f: cost +}", "line 1: formulas.f: at character 7"),
        ("name: no", "name: !!python/name:os.system", "line 1: .* tag"),
        ("  - name", "\t- name", "line 5: .* not tabs"),
        ("name: no", "name: " + "[" * 50, "nested more than"),
        (CLEAN, "", "empty"),
        (CLEAN, "- 1", "must be a mapping"),
    ],
    ids=lambda text: text[:25],
)
def test_bad_files_name_the_place_and_the_cause(tmp_path, old, new, message):
    with pytest.raises(InputError, match=rf"p\.yaml.*{message}"):
        read(tmp_path, CLEAN.replace(old, new))


def test_alias_expansion_is_bounded(tmp_path):
    text = "a0: &a0 [x, x]\n" + "".join(f"a{n + 1}: &a{n + 1} [*a{n}, *a{n}]\n" for n in range(60))
    with pytest.raises(InputError, match="1,000,000 values"):
        read(tmp_path, text)


@pytest.mark.parametrize(
    ("life", "unreliability"),
    [
        ({"failure_rate": 1e-5}, 1 - math.exp(-0.01)),
        ({"failure_rate": 1e-23}, 1e-20),
        ({"mtbf": 50_000}, 1 - math.exp(-0.02)),
        ({"weibull": {"scale": 8000, "shape": 2}}, 1 - math.exp(-1 / 64)),
        ({"weibull": {"scale": 1e-90, "shape": 90}}, 1),
        ({"reliability": "0.99999999999999999999"}, 1e-20),
    ],
)
def test_each_form_of_reliability_keeps_its_precision_through_a_manifest(life, unreliability):
    problem = problem_from_dict(
        {"maximize": "reliability", "mission_time": 1000, "subsystems": [{"components": [life]}]}
    )
    assert problem.subsystems[0].components[0].unreliability == pytest.approx(unreliability, rel=1e-13, abs=0)
    assert problem_to_dict(problem_from_dict(problem_to_dict(problem))) == problem_to_dict(problem)


@given(oracle.problems(networks=True, formulas=True))
def test_a_written_problem_reads_back_the_same(tmp_path_factory, data):
    problem = problem_from_dict(data)
    assert read(tmp_path_factory.getbasetemp(), problem_yaml(problem_to_dict(problem))) == problem
