import multiprocessing
import subprocess
import sys
from contextlib import closing

import pytest

from redga.experiment import local_pool
from redga.experiment.config import Override, read_cases
from redga.experiment.cores import available_cores
from redga.experiment.jobs import Job
from redga.experiment.local_pool import LocalPool
from redga.files.disk.writing import write_text
from tests.support import FYFFE

CALLER = """
import multiprocessing, signal, sys, time
import redga

def wait(ready):
    ready.set()
    time.sleep(100)

if __name__ == "__main__":
    if sys.argv[1] == "forkserver":
        multiprocessing.set_start_method("forkserver")
    else:  # as on macOS, and under Python 3.14
        multiprocessing.get_all_start_methods = lambda: ["forkserver", "spawn"]
    signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])

    def state():
        mask = signal.pthread_sigmask(signal.SIG_BLOCK, [])
        return mask, signal.getsignal(signal.SIGTERM), multiprocessing.get_start_method(allow_none=True)

    before = state()
    changes = {"exact": False, "ga.algorithm": "paper", "ga.generations": 5}
    assert len(redga.run(sys.argv[2], trials=2, workers=1, overrides=changes)) == 2
    assert state() == before and not multiprocessing.active_children()
    context = multiprocessing.get_context("forkserver")
    ready = context.Event()
    own = context.Process(target=wait, args=(ready,))
    own.start()
    ready.wait()
    own.terminate()
    own.join(20)
    status = own.exitcode
    own.kill()
    assert status == -signal.SIGTERM, status
"""


@pytest.mark.skipif("forkserver" not in multiprocessing.get_all_start_methods(), reason="needs a fork server")
@pytest.mark.parametrize("method", ["forkserver", "unset"])
def test_the_callers_process_is_left_as_it_was_found(tmp_path, method):
    (tmp_path / "caller.py").write_text(CALLER)
    done = subprocess.run([sys.executable, tmp_path / "caller.py", method, FYFFE], capture_output=True, timeout=200)
    assert done.returncode == 0, done.stderr.decode()


@pytest.mark.parametrize(
    ("groups", "files", "cores"),
    [
        ("", {}, 64),
        ("0::/", {"cpu.max": "max 100000"}, 64),
        ("0::/", {"cpu.max": "150000 100000"}, 2),
        ("0::/a/b", {"a/cpu.max": "300000 100000", "a/b/cpu.max": "max 100000", "c/cpu.max": "1 100000"}, 3),
        ("1:cpu,cpuacct:/docker/x", {"cpu/cpu.cfs_quota_us": "50000\n", "cpu/cpu.cfs_period_us": "100000\n"}, 1),
        ("1:cpu:/", {"cpu/cpu.cfs_quota_us": "-1\n", "cpu/cpu.cfs_period_us": "100000\n"}, 64),
        ("0::/", {"cpu.max": "9900000 100000"}, 64),
    ],
)
def test_a_containers_quota_limits_the_cores(tmp_path, monkeypatch, groups, files, cores):
    monkeypatch.setattr("os.sched_getaffinity", lambda _: range(64), raising=False)
    write_text(tmp_path / "proc/self/cgroup", groups)
    for name, content in files.items():
        write_text(tmp_path / "sys/fs/cgroup" / name, content)
    assert available_cores(tmp_path) == cores


def test_windows_gets_no_more_workers_than_it_can_wait_on(monkeypatch):
    with monkeypatch.context() as windows:
        windows.setattr(sys, "platform", "win32")
        slots = LocalPool(200).slots
    assert slots == 61


def test_a_pool_that_is_held_back_starts_its_other_workers_later(monkeypatch):
    (case,) = read_cases(FYFFE, [Override("ga.algorithm", "paper", "")])
    with closing(LocalPool(2)) as pool:
        monkeypatch.setattr(local_pool, "_START_SECONDS", 600)
        pool.hold_back()
        monkeypatch.undo()
        for trial in (1, 2, 3):
            pool.submit(Job(0, case, (trial,)))
        assert len(pool.processes) == 1
        pool.held_until, ended = 0, []
        while len(ended) < 3:
            ended += pool.wait()
        assert len(pool.processes) == 2
    assert sorted(report.finished[0].trial for _, report in ended) == [1, 2, 3]
