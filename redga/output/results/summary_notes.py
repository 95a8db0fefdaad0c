"""The notes under an experiment's first table."""

import math
from collections.abc import Iterator, Sequence

from redga.analysis.groups import ANY_LOSS, share_a_problem, shortfall_name
from redga.analysis.summary import NO_MIXING, CaseSummary
from redga.analysis.totals import Totals
from redga.output.results.case_cells import INCOMPLETE, count_text, refutation_text

BROKEN = "*"


def shows_baseline(cases: Sequence[CaseSummary]) -> bool:
    """Among many problems, only a published one is worth its columns."""
    sources = {case.baseline_source for case in cases if case.has_baseline} - {None}
    return bool(sources if share_a_problem(cases) else sources - {NO_MIXING})


def experiment_notes(cases: Sequence[CaseSummary], totals: Totals) -> list[str]:
    return [
        *_on_marks(cases, totals),
        *_on_baselines(cases),
        *_on_gaps(cases, totals),
        *_on_proofs(cases),
        *_on_effort(cases, totals),
    ]


def _on_marks(cases: Sequence[CaseSummary], totals: Totals) -> Iterator[str]:
    if refuted := [case.stored.name for case in cases if case.refutes_proof]:
        yield f"WARNING: {refutation_text(refuted)}."
    if share_a_problem(cases) and any(case.limits_broken_by_baseline for case in cases):
        yield f"{BROKEN} Infeasible: the published baseline breaks this limit."
    if totals.stored_share:
        stored, planned = totals.stored_share
        failed = f"; {totals.failed} failed" if totals.failed else ""
        yield f"{INCOMPLETE} Incomplete: {stored} of {planned} trials are stored{failed}."
    if len(cases) > 1:
        yield "Total: counts are summed, and other figures are means over the cases."


def _on_baselines(cases: Sequence[CaseSummary]) -> Iterator[str]:
    if shows_baseline(cases):
        loss, _, side = shortfall_name(cases).rpartition(" ")
        sources = dict.fromkeys(filter(None, (case.baseline_source for case in cases)))
        named = [f"the proven {source}" if source == NO_MIXING else f"{source}, as published" for source in sources]
        change = "adds" if side == "below" else "removes"
        yield f"Baseline: {', or else '.join(named)}. MPI: the share of its {loss} that our best {change}."


def _on_gaps(cases: Sequence[CaseSummary], totals: Totals) -> Iterator[str]:
    if totals.gap is None:
        return
    loss, _, side = shortfall_name(cases).rpartition(" ")
    meaning = f" {_meaning_of_loss(cases)}" if loss == ANY_LOSS else ""
    yield f"Gap: how far the mean {loss} of the feasible trials is {side} the optimum's.{meaning}"
    some_infeasible = any(case.optimum and case.feasible < case.trials for case in cases)
    if len(cases) > 1 and totals.gap == math.inf and some_infeasible:
        yield "The total gap is infinite, since it must also count the trials that found no feasible design."


def _on_proofs(cases: Sequence[CaseSummary]) -> Iterator[str]:
    if any(case.optimum is None and case.best for case in cases):
        was_tried = any(case.stored.proofs[0].status in ("time_limit", "too_large") for case in cases)
        advice = " A larger exact_time_limit tries the proof again." if was_tried else ""
        yield f"Where no optimum is proven, a design better than the best found may exist.{advice}"


def _meaning_of_loss(cases: Sequence[CaseSummary]) -> str:
    lives = " For a life, the gap is how far it is below." * any(case.problem.maximizes_life for case in cases)
    return f"A loss is the chance of failure, or the total that is minimised.{lives}"


def _on_effort(cases: Sequence[CaseSummary], totals: Totals) -> Iterator[str]:
    sentences = []
    if not any(case.problem.is_tuned for case in cases):
        bound = "" if share_a_problem(cases) else "up to "
        sentences.append(f"Search space: {bound}{totals.search_space:.1e} designs.")
    if totals.mean_evaluations is not None:
        sentences.append(f"Evaluations: {count_text(totals.mean_evaluations)} a trial.")
    if totals.effort_ratio is not None:
        sentences.append(f"Percent effort ratio: at most {totals.effort_ratio:.1e} %.")
    if sentences:
        yield " ".join(sentences)
