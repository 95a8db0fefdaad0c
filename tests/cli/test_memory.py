"""Running out of memory ends in a message."""

import json

from redga.exact.methods import relaxations
from redga.exact.solver import Method
from tests.support import K_OUT_OF_N, invoke


def exhausted(*arguments, **options):
    raise MemoryError


def test_a_proof_without_memory_is_refused_with_the_best_design_found(monkeypatch):
    monkeypatch.setattr("redga.exact.solver.METHODS", [Method(lambda problem: True, exhausted, relaxations.bound)])
    result = invoke("solve", K_OUT_OF_N, "--format", "json", status=2)
    answer = json.loads(result.stdout)
    assert (answer["status"], answer["feasible"]) == ("too_large", True)
    assert "more memory than there is" in result.stderr


def test_reading_without_memory(monkeypatch):
    monkeypatch.setattr("redga.cli.common.read_problem", exhausted)
    assert "more memory than there is" in invoke("solve", K_OUT_OF_N, status=2).stderr
