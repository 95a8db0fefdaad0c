"""Outputs and stored files, on systems that differ from a plain Linux disk."""

import os
import subprocess
import sys
import threading
from pathlib import Path, PureWindowsPath

import pytest

from redga.experiment.store.reader import find_cases
from redga.files.disk import paths, writing
from redga.files.disk.writing import replacing, write_text
from redga.model.errors import InputError
from tests.support import FYFFE, invoke, redga, short_config, stored_trials, summary_rows

posix_only = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX files")
GENERATE = "generate", "--subsystems", 2, "--choices", 2, "--seed", 1


def test_generate_writes_what_it_would_print(tmp_path):
    assert invoke(*GENERATE, "--out", tmp_path / "p.yaml").stdout == ""
    assert (tmp_path / "p.yaml").read_text("utf-8") == invoke(*GENERATE).stdout


@posix_only
@pytest.mark.parametrize("exists", [True, False])
def test_a_symlink_is_written_through(tmp_path, exists):
    target, link = tmp_path / "elsewhere" / "real.txt", tmp_path / "link.txt"
    if exists:
        write_text(target, "old")
        target.chmod(0o600)
    link.symlink_to("elsewhere/real.txt")
    write_text(link, "new")
    assert (link.is_symlink(), target.read_text()) == (True, "new")
    assert not exists or target.stat().st_mode & 0o777 == 0o600


@posix_only
def test_a_fifo_is_written_through(tmp_path):
    fifo, received = tmp_path / "fifo", []
    os.mkfifo(fifo)
    reader = threading.Thread(target=lambda: received.append(fifo.read_text("utf-8")), daemon=True)
    reader.start()
    write_text(fifo, "pompé\n")
    reader.join(30)
    assert (received, fifo.is_fifo()) == (["pompé\n"], True)


@posix_only
def test_standard_output_keeps_appending(tmp_path):
    log = tmp_path / "log"
    log.write_text("before\n")
    with log.open("a") as file:
        command = [sys.executable, "-m", "redga", *map(str, GENERATE), "--out", "/dev/stdout"]
        subprocess.run(command, stdout=file, check=True)
    assert log.read_text() == "before\n" + invoke(*GENERATE).stdout


def test_a_failed_write_leaves_the_old_file_and_no_litter(tmp_path):
    write_text(tmp_path / "out", "old")
    with pytest.raises(ZeroDivisionError), replacing(tmp_path / "out") as file:
        file.write("half")
        raise ZeroDivisionError
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("out", "old")]
    with pytest.raises(InputError, match="cannot be written"):
        write_text(tmp_path, "a folder")


@pytest.fixture
def held_open(monkeypatch):
    """How many more times each file, by name, refuses to be replaced or removed, as an open one does on Windows."""
    refusals = {}

    def guarded(change, position):
        def attempt(*arguments, **options):
            path = Path(arguments[position])
            if refusals.get(path.name, 0) > 0:
                refusals[path.name] -= 1
                raise PermissionError(13, "Access is denied")
            return change(*arguments, **options)

        return attempt

    monkeypatch.setattr(os, "replace", guarded(os.replace, 1))
    monkeypatch.setattr(os, "unlink", guarded(os.unlink, 0))
    monkeypatch.setattr(writing, "_RETRY_PAUSES", (0, 0, 0))
    return refusals


def test_a_file_held_for_a_moment_is_written_and_one_held_longer_is_named(tmp_path, held_open):
    held_open["out"] = 2
    write_text(tmp_path / "out", "first")
    held_open["out"] = 99
    with pytest.raises(InputError, match=r"out: cannot be written.*open in another program"):
        write_text(tmp_path / "out", "second")
    assert (tmp_path / "out").read_text() == "first"


@pytest.mark.slow
@pytest.mark.parametrize("name", ["trials.csv", "history.csv", "journal.jsonl", "exact.json"])
def test_a_run_goes_on_while_a_stored_file_is_open_elsewhere(tmp_path, batch, held_open, name):
    flags = "run", batch.config, "--out", tmp_path
    invoke(*flags, "--trials", 2, "--no-exact")
    held_open[name] = 10**9
    assert f"{name} is open in another program" in invoke(*flags, "--trials", 4).stderr
    assert [row["trials"] for row in summary_rows(tmp_path)] == ["4", "4"]
    held_open.clear()
    assert "another program" not in invoke(*flags, "--trials", 4).stderr
    assert [rows for rows, _ in stored_trials(tmp_path).values()] == [
        batch.expected[label][0][:4] for label in stored_trials(tmp_path)
    ]
    assert all(row["optimum"] for row in summary_rows(tmp_path))
    assert not list(tmp_path.rglob("journal.jsonl"))


@posix_only
def test_the_folder_is_synced_between_the_renames_and_the_journals_removal(tmp_path, monkeypatch):
    events = []

    def record(name, event):
        real = getattr(os, name)
        monkeypatch.setattr(os, name, lambda *arguments: (events.append(event(*arguments)), real(*arguments))[1])

    folder = tmp_path / "short" / "base"
    record("replace", lambda _, target: Path(target).name)
    record("unlink", lambda path: f"remove {Path(path).name}")
    record("fsync", lambda descriptor: os.path.samestat(os.fstat(descriptor), folder.stat()) and "sync")
    invoke("run", short_config(tmp_path, sweep=None, exact=False), "--out", tmp_path)
    wanted = ["history.csv", "trials.csv", "sync", "remove journal.jsonl"]
    assert [event for event in events if event in wanted][-4:] == wanted


@pytest.mark.parametrize(
    ("files", "damaged"),
    [
        ({"journal.jsonl": '\n[1, "base,1,7,false\\n", ""]\n'}, True),
        ({"manifest.json": '{\n  "format": "redga-results",\n  "form'}, True),
        ({"manifest.json": "{oops", "journal.jsonl": "[1, 2, 3]\n", ".lock": ""}, False),
    ],
)
def test_a_case_is_known_by_its_contents_and_not_by_a_lock_file(tmp_path, files, damaged):
    for name, content in files.items():
        write_text(tmp_path / "study" / "base" / name, content)
    cases, damage = find_cases(tmp_path)
    assert (cases, len(damage)) == ([], damaged)


@pytest.mark.parametrize(
    ("folder", "spelling"),
    [
        (r"C:\results\short", r"C:\results\short"),
        (rf"C:\results\..\{'a' * 120}\{'b' * 120}", rf"\\?\C:\{'a' * 120}\{'b' * 120}"),
        (rf"\\server\share\{'a' * 240}", rf"\\?\UNC\server\share\{'a' * 240}"),
        (rf"\\?\C:\{'a' * 240}", rf"\\?\C:\{'a' * 240}"),
    ],
    ids=["short", "long", "share", "already extended"],
)
def test_long_windows_paths_get_the_prefix_that_lifts_the_limit(monkeypatch, folder, spelling):
    with monkeypatch.context() as windows:
        windows.setattr(sys, "platform", "win32")
        found = paths.extended_if_long(PureWindowsPath(folder))
    assert str(found) == spelling


@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere, file names are Unicode under every locale")
def test_an_ascii_locale_stores_what_a_utf8_one_does(tmp_path):
    (tmp_path / "pompé.yaml").write_text(FYFFE.read_text().replace("name: fyffe\n", ""))
    (tmp_path / "étude.yaml").write_text("problem: pompé.yaml\nexact: false\ncases: [{name: café}]", "utf-8")
    ascii_only = {**os.environ, "LC_ALL": "C", "PYTHONCOERCECLOCALE": "0", "PYTHONUTF8": "0"}
    flags = "run", tmp_path / "étude.yaml", "--out", tmp_path, "--set", "ga={algorithm: paper, generations: 5}"
    assert "café" in redga(*flags, "--trials", 1, env=ascii_only).stdout
    assert "1 of 2 trials are already stored" in invoke(*flags, "--trials", 2).stderr
    redga(*flags, "--trials", 1, "--set", "name=Größe", env=ascii_only)
    assert sorted(stored_trials(tmp_path)) == ["Größe/café", "étude/café"]
    assert "Größe" in redga("summarize", tmp_path, env=ascii_only).stdout
