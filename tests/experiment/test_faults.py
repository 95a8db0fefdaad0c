import os
import signal
import sys

import psutil
import pytest

from tests.support import invoke, redga, short_config, stored_trials, summary_rows, wait_until

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="sends POSIX signals")
both_methods = pytest.mark.parametrize("method", ["fork", "spawn"])


def workers_of(process):
    return [child for child in process.children() if "resource_tracker" not in " ".join(child.cmdline())]


def is_gone(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def finish(process, status):
    errors = process.communicate(timeout=120)[1]
    assert process.returncode == status, errors
    assert "Traceback" not in errors
    return errors


@pytest.mark.slow
@both_methods
def test_a_batch_survives_each_way_of_stopping_it(tmp_path, batch, start_run, method):
    stored = 0
    for number, status in [(signal.SIGKILL, -9), (signal.SIGINT, 130), (signal.SIGTERM, 130)]:
        before = batch.progress(tmp_path)
        process = start_run(batch.config, "--out", tmp_path, "--workers", 2, method=method)
        wait_until(lambda before=before: batch.progress(tmp_path) > before)
        children = process.children()
        os.killpg(process.pid, number) if number == signal.SIGINT else process.send_signal(number)
        finish(process, status)
        wait_until(lambda children=children: all(map(is_gone, children)), 20)
        now = sum(int(row["trials"]) for row in summary_rows(tmp_path))
        assert 0 < now < 600 and stored <= now
        stored = now
    assert "Incomplete" in invoke("summarize", tmp_path).stdout
    assert f"{stored} of 600 trials are already stored" in redga("run", batch.config, "--out", tmp_path).stderr
    assert stored_trials(tmp_path) == batch.expected


@pytest.mark.slow
@both_methods
@pytest.mark.parametrize(("number", "status"), [(signal.SIGINT, 130), (9, -9)])  # Windows has no name for 9
def test_an_endless_compiled_trial_leaves_no_worker(tmp_path, batch, start_run, method, number, status):
    process = start_run(batch.config, "--out", tmp_path, "--workers", 1, "--set", "ga.generations=1e12", method=method)
    wait_until(lambda: any(worker.cpu_times().user > 2 for worker in workers_of(process)))
    children = process.children()
    process.send_signal(number)
    finish(process, status)
    wait_until(lambda: all(map(is_gone, children)), 20)


@pytest.mark.slow
@both_methods
def test_a_killed_worker_costs_nothing(tmp_path, batch, start_run, method):
    process = start_run(batch.config, "--out", tmp_path, "--workers", 2, method=method)
    wait_until(lambda: batch.progress(tmp_path))
    workers_of(process)[0].kill()
    finish(process, 0)
    assert stored_trials(tmp_path) == batch.expected


@pytest.mark.parametrize(("fault", "cause"), [("raise", "ZeroDivisionError: planted"), ("die", "its worker died")])
def test_a_failed_trial_is_reported_and_the_others_go_on(tmp_path, batch, start_run, fault, cause):
    flags = batch.config, "--out", tmp_path, "--trials", 4
    errors = finish(start_run(*flags, env={**os.environ, "FAULT": fault}), 1)
    seed = batch.expected["short/weight=170"][0][1]["seed"]
    assert f"short/weight=170: trial 2 (seed {seed}) failed: {cause}" in errors
    assert [(row["trials"], row["failed"]) for row in summary_rows(tmp_path)] == [("4", "0"), ("3", "1")]
    redga("run", *flags)
    assert stored_trials(tmp_path)["short/weight=170"][0] == batch.expected["short/weight=170"][0][:4]
    assert not list(tmp_path.rglob("failures.json"))


@pytest.mark.slow
def test_runs_share_a_folder_and_can_be_summarized_meanwhile(tmp_path, batch, start_run):
    limits = [[], ["--limit", "weight=170"], ["--limit", "weight=170"]]
    processes = [start_run(batch.config, "--out", tmp_path, "--workers", 1, *limit) for limit in limits]
    wait_until(lambda: batch.progress(tmp_path))
    while any(process.poll() is None for process in processes):
        assert "damaged" not in redga("summarize", tmp_path).stderr
    for process in processes:
        finish(process, 0)
    assert stored_trials(tmp_path) == batch.expected


@pytest.mark.slow
def test_a_run_stops_when_another_replaces_its_case(tmp_path, batch, start_run):
    flags = batch.config, "--out", tmp_path, "--limit", "weight=170", "--workers", 1
    process = start_run(*flags, "--trials", 100_000)
    wait_until(lambda: batch.progress(tmp_path))
    redga("run", *flags, "--trials", 2, "--seed", 6, "--force")
    assert "another run has replaced this case" in finish(process, 2)
    assert summary_rows(tmp_path)[0]["trials"] == "2"


@pytest.mark.slow
def test_a_full_disk_is_reported_and_loses_nothing(tmp_path, batch, monkeypatch):
    import resource

    monkeypatch.delenv("COVERAGE_PROCESS_CONFIG", raising=False)  # its own file would not fit either

    def small_disk():
        resource.setrlimit(resource.RLIMIT_FSIZE, (150_000, 150_000))

    errors = redga("run", batch.config, "--out", tmp_path, status=2, preexec_fn=small_disk).stderr
    assert "cannot be written" in errors and "weight=191" in errors
    assert int(summary_rows(tmp_path)[0]["trials"]) > 0
    redga("run", batch.config, "--out", tmp_path)
    assert stored_trials(tmp_path) == batch.expected


def test_an_unwritable_folder_is_reported(tmp_path):
    (tmp_path / "file").touch()
    assert "cannot be written" in redga("run", short_config(tmp_path), "--out", tmp_path / "file", status=2).stderr
