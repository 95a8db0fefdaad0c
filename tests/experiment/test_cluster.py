"""Against a real Dask cluster of separate processes, all bound to loopback."""

import json
import os
import socket
import subprocess

import pytest

from tests.support import FYFFE, ROOT, invoke, redga, short_config, stored_trials, summary_rows, wait_until

pytest.importorskip("distributed")

LOOPBACK = "--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"


@pytest.fixture
def cluster(tmp_path, start):
    class Cluster:
        def __init__(self):
            file = tmp_path / "scheduler.json"
            flags = "--port", 0, "--scheduler-file", file, "--preload", "import sys\nsys.modules['redga'] = None"
            self.scheduler = start("-m", "distributed.cli.dask_scheduler", *LOOPBACK, *flags, stderr=subprocess.DEVNULL)
            wait_until(lambda: file.exists() and file.read_text().rstrip().endswith("}"))
            self.address = json.loads(file.read_text())["address"]

        def add_worker(self, *flags, nanny=False):
            # In a folder of its own, and told of no path, as on another machine.
            folder = tmp_path / f"worker{len(list(tmp_path.glob('worker*')))}"
            folder.mkdir()
            flags = self.address, *LOOPBACK, "--nanny" if nanny else "--no-nanny", "--nthreads", 2, *flags
            return start("-m", "distributed.cli.dask_worker", *flags, cwd=folder, stderr=subprocess.DEVNULL)

    return Cluster()


@pytest.mark.slow
def test_a_cluster_gives_the_local_results_even_if_a_worker_is_killed(tmp_path, batch, cluster, start_run):
    doomed, out = cluster.add_worker(), tmp_path / "out"
    process = start_run(batch.config, "--out", out, "--scheduler", cluster.address, "--scheduler-timeout", 100)
    wait_until(lambda: batch.progress(out))
    doomed.kill()
    cluster.add_worker()
    errors = process.communicate(timeout=200)[1]
    assert process.returncode == 0, errors
    assert stored_trials(out) == batch.expected
    assert len(list(out.rglob("exact.json"))) == 2


@pytest.mark.slow
@pytest.mark.parametrize(
    ("disguise", "found"),
    [
        ("import redga\nredga.__version__ = '0.0.1'", "has redga 0.0.1"),
        ("import sys\nsys.modules['redga'] = None", "has no redga installed"),
        ("import platform\nplatform.python_version = lambda: '3.99.0'", "has Python 3.99.0"),
        ("import distributed\ndistributed.__version__ = '2001.1.0'", "has Dask 2001.1.0"),
    ],
    ids=["redga", "no redga", "Python", "Dask"],
)
def test_a_worker_of_another_version_is_refused_before_any_work(tmp_path, batch, cluster, disguise, found):
    cluster.add_worker("--preload", disguise)
    errors = invoke("run", batch.config, "--out", tmp_path / "out", "--scheduler", cluster.address, status=2).stderr
    assert found in errors
    assert not stored_trials(tmp_path / "out")


KILLER = """
import os, pathlib
from redga.experiment import jobs
from redga.experiment.store.layout import trial_record as real_record
def record(case, trial, *results):
    if (case.name, trial) == ("weight=170", 2):
        with pathlib.Path("../attempts").open("a") as attempts:
            attempts.write("x")
        os._exit(1)
    return real_record(case, trial, *results)
jobs.trial_record = record
"""


@pytest.mark.slow
def test_a_trial_that_kills_its_worker_gets_three_attempts_and_harms_no_other(tmp_path, batch, cluster):
    (tmp_path / "killer.py").write_text(KILLER)
    cluster.add_worker("--preload", tmp_path / "killer.py", nanny=True)
    flags = "--out", tmp_path / "out", "--trials", 3, "--scheduler", cluster.address, "--scheduler-timeout", 100
    assert "trial 2" in invoke("run", batch.config, *flags, status=1).stderr
    assert (tmp_path / "attempts").read_text() == "xxx"
    assert [(row["trials"], row["failed"]) for row in summary_rows(tmp_path / "out")] == [("3", "0"), ("2", "1")]


@pytest.mark.slow
def test_a_cluster_without_workers_does_not_hang(tmp_path, batch, cluster):
    flags = "--scheduler", cluster.address, "--scheduler-timeout", 5
    assert "no workers for 5 s" in redga("run", batch.config, "--out", tmp_path, *flags, status=2).stderr


@pytest.mark.slow
def test_a_lost_scheduler_is_reported(tmp_path, batch, cluster, start_run):
    cluster.add_worker()
    process = start_run(batch.config, "--out", tmp_path / "out", "--scheduler", cluster.address, "--trials", 50_000)
    wait_until(lambda: batch.progress(tmp_path / "out"))
    cluster.scheduler.kill()
    errors = process.communicate(timeout=200)[1]
    assert (process.returncode, "Traceback" in errors, "the scheduler was lost" in errors) == (2, False, True), errors


@pytest.mark.slow
def test_an_unreachable_scheduler_is_reported(tmp_path, batch):
    with socket.socket() as unanswered:
        unanswered.bind(("127.0.0.1", 0))
        flags = "--scheduler", f"tcp://127.0.0.1:{unanswered.getsockname()[1]}", "--scheduler-timeout", 1
        assert "cannot be reached" in redga("run", batch.config, "--out", tmp_path, *flags, status=2).stderr


def test_a_missing_extra_is_reported(tmp_path, batch):
    (tmp_path / "distributed.py").write_text("raise ImportError")
    env = {**os.environ, "PYTHONPATH": os.pathsep.join([str(tmp_path), str(ROOT)])}
    errors = redga("run", batch.config, "--out", tmp_path, "--scheduler", "127.0.0.1:0", env=env, status=2).stderr
    assert 'pip install ".[cluster]"' in errors


@pytest.mark.slow
def test_a_plugin_reaches_workers_that_cannot_read_its_file(tmp_path, cluster):
    plugin = tmp_path / "tabu.py"
    source = (ROOT / "examples" / "tabu.py").read_text() + "\nimport pathlib\npathlib.Path(__file__).unlink(True)\n"
    command = "run", FYFFE, "--plugin", plugin, "--set", "ga.algorithm=tabu", "--set", "ga.max_evaluations=5000"
    cluster.add_worker()
    for out, flags in (("local", ()), ("cluster", ("--scheduler", cluster.address, "--scheduler-timeout", 100))):
        plugin.write_text(source)
        redga(*command, "--out", tmp_path / out, *flags)
    assert stored_trials(tmp_path / "cluster") == stored_trials(tmp_path / "local") != {}


@pytest.mark.slow
def test_a_job_that_the_cluster_cancels_is_tried_again(tmp_path, cluster, monkeypatch):
    from distributed import Client

    submit, cancelled = Client.submit, []

    def submit_and_cancel_the_first(client, *arguments, **options):
        future = submit(client, *arguments, **options)
        if not cancelled:
            future.cancel()
            cancelled.append(future)
        return future

    monkeypatch.setattr(Client, "submit", submit_and_cancel_the_first)
    cluster.add_worker()
    command = "run", short_config(tmp_path), "--no-exact", "--out"
    invoke(*command, tmp_path / "cluster", "--scheduler", cluster.address, "--scheduler-timeout", 100)
    redga(*command, tmp_path / "local")
    assert cancelled and stored_trials(tmp_path / "cluster") == stored_trials(tmp_path / "local") != {}


@pytest.mark.slow
def test_a_scheduler_of_another_version_is_refused(tmp_path, cluster, monkeypatch):
    monkeypatch.setattr("distributed.__version__", "2001.1.0")
    flags = "--out", tmp_path / "out", "--scheduler", cluster.address
    errors = invoke("run", short_config(tmp_path), *flags, status=2).stderr
    assert "the scheduler has Dask" in errors and "this run has Dask 2001.1.0" in errors
