"""Bad configs and plugins, each of which gets one message and leaves no results."""

import shutil

import pytest

from tests.support import FYFFE, invoke

MANY = list(range(1, 400))


def refusal(folder, config, *flags):
    shutil.copy(FYFFE, folder / "p.yaml")
    (folder / "study.yaml").write_text(config)
    message = invoke("run", folder / "study.yaml", "--out", folder / "out", "--workers", 1, *flags, status=2).stderr
    assert not (folder / "out").exists()
    return message


@pytest.mark.parametrize(
    ("config", "cause"),
    [
        ("trials: 2", "'problem' is required"),
        ("problem: absent.yaml", "the path is relative to the config"),
        ("problems: [p.yaml, p.yml]", "differ only in their extension"),
        ("problem: p.yaml\nsweep: {weight: []}", "needs between 1 and"),
        ("problem: p.yaml\nsweep: {weight: {from: 1, to: 1.5}}", "needs a step"),
        (f"problem: p.yaml\nsweep: {{weight: {MANY}, cost: {MANY}}}", "more than the limit"),
        ("problem: p.yaml\nsweep: {redundancy: [active, null]}", "a value is empty"),
    ],
    ids=lambda text: text[:40],
)
def test_a_bad_config(tmp_path, config, cause):
    shutil.copy(FYFFE, tmp_path / "p.yml")
    message = refusal(tmp_path, config)
    assert cause in message and "study.yaml" in message


def test_a_plugin_that_is_not_text(tmp_path):
    (tmp_path / "plugin.py").write_bytes(b"\n\n\xff\xfe\x00")
    message = refusal(tmp_path, "problem: p.yaml", "--plugin", tmp_path / "plugin.py")
    assert "plugin.py: not Python source" in message


@pytest.mark.parametrize(
    ("entries", "name", "cause"),
    [
        (["mine = json:dumps", "mine = json:loads"], "mine", "several installed packages have an algorithm 'mine'"),
        (["mine = json:dumps"], "mine", "does not register 'mine'"),
        (["mine = no_such_module:search"], "mine", "no_such_module"),
        (["broken = no_such_module:search"], "other", "'other'"),
    ],
)
def test_an_installed_algorithm_that_is_at_fault(tmp_path, monkeypatch, entries, name, cause):
    for number, entry in enumerate(entries):
        package = tmp_path / f"package{number}-1.dist-info"
        package.mkdir()
        (package / "METADATA").write_text(f"Name: package{number}\nVersion: 1\n")
        (package / "entry_points.txt").write_text(f"[redga.algorithms]\n{entry}\n")
    monkeypatch.syspath_prepend(tmp_path)
    message = refusal(tmp_path, f"problem: p.yaml\nga: {{algorithm: {name}}}")
    assert cause in message and ("no_such_module" in message) == (cause == "no_such_module")
