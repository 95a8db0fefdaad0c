"""What becomes of jobs that fail, with executors that run in this process."""

import pytest

from redga.experiment import jobs, progress
from redga.experiment.config import read_cases
from redga.experiment.jobs import Job, Report, execute
from redga.experiment.local_pool import LocalPool
from redga.experiment.progress import Progress
from redga.experiment.runner import run_cases
from redga.model.errors import InputError
from tests.support import short_config, summary_rows


class Executor:
    slots = 1

    def __init__(self, work):
        self.work, self.jobs, self.attempts = work, [], 0

    def submit(self, job):
        self.jobs.append(job)
        self.attempts += 1

    def wait(self):
        job = self.jobs.pop()
        return [(job, self.work(job))]


@pytest.fixture
def cases(tmp_path):
    return read_cases(short_config(tmp_path, trials=20, ga={"algorithm": "paper", "generations": 5}))


def raising(error):
    def fail(*_):
        raise error

    return fail


def test_a_run_gives_up_when_no_job_can_run(tmp_path, cases, capsys):
    executor = Executor(lambda _: Report(crash="no memory"))
    assert run_cases(cases, tmp_path / "out", executor, False, Progress()) == 40
    assert executor.attempts < 20
    assert "giving up: 10 jobs in a row failed; no memory" in capsys.readouterr().err


def test_a_proof_that_crashes_costs_no_trial(tmp_path, cases, capsys, monkeypatch):
    monkeypatch.setattr(jobs, "prove", raising(MemoryError("planted\nand a second line")))
    assert run_cases(cases, tmp_path / "out", Executor(execute), False, Progress()) == 0
    assert capsys.readouterr().err.count("no optimum was proven: MemoryError: planted\n") == 2
    assert [(row["trials"], row["optimum"]) for row in summary_rows(tmp_path / "out")] == [("20", "")] * 2


def test_bad_input_that_only_a_worker_finds_ends_the_run_and_keeps_its_trials(tmp_path, cases, monkeypatch):
    def refuse_the_second_case(job):
        if job.index:
            monkeypatch.setattr(jobs, "prove", raising(InputError("planted")))
        return execute(job)

    with pytest.raises(InputError, match="short/weight=170: planted"):
        run_cases(cases, tmp_path / "out", Executor(refuse_the_second_case), False, Progress())
    assert summary_rows(tmp_path / "out")[0]["trials"] == "20"


def test_a_trial_that_calls_exit_fails_alone(cases, monkeypatch):
    record = jobs.trial_record

    def exit_in_the_second(case, trial, *results):
        return raising(SystemExit(4))() if trial == 2 else record(case, trial, *results)

    monkeypatch.setattr(jobs, "trial_record", exit_in_the_second)
    monkeypatch.setattr(jobs, "_REPORT_SECONDS", 600)
    report = execute(Job(0, cases[0], (1, 2, 3)))
    assert ([done.trial for done in report.finished], report.failed) == ([1, 3], {2: "SystemExit: 4"})


def test_a_worker_that_dies_as_it_starts_fails_the_waiting_job(cases):
    pool, job = LocalPool(1), Job(0, cases[0], (1,))
    try:
        pool.submit(job)
        (worker,) = pool.processes.values()
        worker.kill()
        while not (ended := pool.wait()):
            pass
    finally:
        pool.close()
    assert [(failed is job, "its worker died" in report.crash) for failed, report in ended] == [(True, True)]


def test_a_log_gets_a_line_of_progress_now_and_then(capsys, monkeypatch):
    log = Progress()
    log.start(5, 5)
    log.advance(1)
    monkeypatch.setattr(progress, "_LOG_SECONDS", -1)
    log.advance(2)
    assert capsys.readouterr().err == "3 of 5 trials done\n"
