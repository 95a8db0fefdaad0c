"""Against a real Dask cluster of separate processes, all bound to loopback."""

import json
import os
import socket
import subprocess

import pytest

from tests.support import redga, stored_trials, wait_until

pytest.importorskip("distributed")

LOOPBACK = "--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"


@pytest.fixture
def cluster(tmp_path, start):
    class Cluster:
        def __init__(self):
            file = tmp_path / "scheduler.json"
            flags = "--port", 0, "--scheduler-file", file
            self.scheduler = start("-m", "distributed.cli.dask_scheduler", *LOOPBACK, *flags, stderr=subprocess.DEVNULL)
            wait_until(lambda: file.exists() and file.read_text().rstrip().endswith("}"))
            self.address = json.loads(file.read_text())["address"]

        def add_worker(self, *flags):
            # In a folder of its own, and told of no path, as on another machine.
            folder = tmp_path / f"worker{len(list(tmp_path.glob('worker*')))}"
            folder.mkdir()
            flags = self.address, *LOOPBACK, "--no-nanny", "--nthreads", 2, *flags
            return start("-m", "distributed.cli.dask_worker", *flags, cwd=folder, stderr=subprocess.DEVNULL)

    return Cluster()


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


def test_a_worker_of_another_version_is_refused(tmp_path, batch, cluster):
    cluster.add_worker("--preload", "import redga\nredga.__version__ = '0.0.1'")
    errors = redga("run", batch.config, "--out", tmp_path / "out", "--scheduler", cluster.address, status=2).stderr
    assert "has redga 0.0.1" in errors
    assert not stored_trials(tmp_path / "out")


def test_a_cluster_without_workers_does_not_hang(tmp_path, batch, cluster):
    flags = "--scheduler", cluster.address, "--scheduler-timeout", 5
    assert "no workers for 5 s" in redga("run", batch.config, "--out", tmp_path, *flags, status=2).stderr


def test_a_lost_scheduler_is_reported(tmp_path, batch, cluster, start_run):
    cluster.add_worker()
    process = start_run(batch.config, "--out", tmp_path / "out", "--scheduler", cluster.address, "--trials", 50_000)
    wait_until(lambda: batch.progress(tmp_path / "out"))
    cluster.scheduler.kill()
    errors = process.communicate(timeout=200)[1]
    assert (process.returncode, "Traceback" in errors, "the scheduler was lost" in errors) == (2, False, True), errors


def test_an_unreachable_scheduler_is_reported(tmp_path, batch):
    with socket.socket() as unanswered:
        unanswered.bind(("127.0.0.1", 0))
        flags = "--scheduler", f"tcp://127.0.0.1:{unanswered.getsockname()[1]}", "--scheduler-timeout", 1
        assert "cannot be reached" in redga("run", batch.config, "--out", tmp_path, *flags, status=2).stderr


def test_a_missing_extra_is_reported(tmp_path, batch):
    (tmp_path / "distributed.py").write_text("raise ImportError")
    env = {**os.environ, "PYTHONPATH": str(tmp_path)}
    errors = redga("run", batch.config, "--out", tmp_path, "--scheduler", "127.0.0.1:0", env=env, status=2).stderr
    assert 'pip install ".[cluster]"' in errors
