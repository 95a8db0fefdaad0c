"""Solving within a time limit: the proof, with the default GA's help when the proof is slow or out of reach.

The work always comes in the same order, and the limit only cuts it short. So more time never gives less.
"""

import math
import time
from contextlib import suppress

from redga.exact.budget import Deadline, OutOfTime, TooLarge
from redga.exact.criteria import linear_formulas
from redga.exact.incumbent import Incumbent
from redga.exact.solver import method_for, prove, solution_of
from redga.exact.subsystems.fillings import is_vast
from redga.model.errors import InputError

# How long past the limit the work may go on for a first bound, and then for a first design.
GRACE_SECONDS = 3.0
_SECONDS_AFTER_REFUSAL = 2.0
# The GA interrupts a proof that is still this far from its end after a second, and ever more seldom from then on.
_WIDE_GAP = 0.01
_FIRST_HELP = 1.0
_SHORTEST_TRIAL, _LONGEST_TRIAL = 0.3, 4.0
# Where there can be no proof, the search ends after this many whole trials in a row bring nothing.
_FRUITLESS_TRIALS = 20


def search(incumbent: Incumbent, time_limit: float | None) -> str:
    """Bring the incumbent as far as the time allows. Returns why there can be no proof, if that is so.

    Without a time limit it raises TooLarge instead, once the incumbent has a bound and the GA's design.
    """
    if time_limit is not None:
        return _TimedSearch(incumbent, time_limit).run()
    # A search that has stalled on a vast catalog seldom ends, so there it takes a time limit to ask for minutes.
    problem = incumbent.problem
    is_patient = not any(is_vast(subsystem, problem.mixing) for subsystem in problem.subsystems)
    try:
        prove(incumbent, Deadline(patient=is_patient))
    except TooLarge:
        _TimedSearch(incumbent, _SECONDS_AFTER_REFUSAL).go_on_without_proof(was_refused=True)
        if not incumbent.is_proven:
            raise
    return ""


class _TimedSearch:
    def __init__(self, incumbent: Incumbent, time_limit: float) -> None:
        self.incumbent = incumbent
        self.time_limit = time_limit
        self.started = time.monotonic()
        self.next_help = _FIRST_HELP
        self.trials = 0
        self.fruitless = 0
        self.was_cut_short = False
        self.has_relaxed = False

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self.started

    def run(self) -> str:
        incumbent, obstacle = self.incumbent, ""
        try:
            prove(incumbent, Deadline(watcher=self._during_proof))
        except OutOfTime:
            pass
        except TooLarge as error:
            obstacle = error.cause
        self.go_on_without_proof(was_refused=bool(obstacle))
        return "" if incumbent.is_proven else obstacle

    def go_on_without_proof(self, was_refused: bool) -> None:
        incumbent = self.incumbent
        if was_refused or not incumbent.has_bound:  # a refused proof may have left a very weak bound
            self._relax_once()
        end_of_grace = max(self.time_limit, self.elapsed) + GRACE_SECONDS
        while not incumbent.is_proven and self.fruitless < _FRUITLESS_TRIALS:
            end = self.time_limit if incumbent.best else end_of_grace
            if self.trials and self.elapsed >= end:
                break
            self._trial(end - self.elapsed)
        if not (incumbent.best or incumbent.is_proven) and incumbent.problem.mixing:
            self._offer_unmixed()

    def _during_proof(self) -> None:
        elapsed = self.elapsed
        problem = self.incumbent.problem
        # Enumeration gives no bound on its way.
        needs_bound = elapsed >= min(self.time_limit, self.next_help) and not self.incumbent.has_bound
        if needs_bound and problem.formulas.keys() - linear_formulas(problem):
            self._relax_once()
        if self.incumbent.is_proven:
            raise OutOfTime
        if elapsed >= self.time_limit:
            if self.incumbent.has_bound or elapsed >= self.time_limit + GRACE_SECONDS:
                raise OutOfTime
        elif elapsed >= self.next_help:
            gap = solution_of(self.incumbent).gap
            if gap is None or gap > _WIDE_GAP:
                self._trial(self.time_limit - elapsed)
            self.next_help = 2 * self.elapsed

    def _relax_once(self) -> None:
        if not (self.has_relaxed or self.incumbent.is_proven):
            self.has_relaxed = True
            with suppress(MemoryError):
                method_for(self.incumbent.problem).bound(self.incumbent, GRACE_SECONDS)

    def _offer_unmixed(self) -> None:
        """For a problem that the GA cannot take. Its designs without mixing are far fewer."""
        unmixed = Incumbent(self.incumbent.problem.without_mixing())
        with suppress(OutOfTime, InputError):
            prove(unmixed, Deadline(GRACE_SECONDS, patient=False))
        if unmixed.best:
            self.incumbent.offer(unmixed.best.counts)

    def _trial(self, time_left: float) -> None:
        """One that follows a trial that was cut short goes on from the best design."""
        from redga.ga.settings import Settings
        from redga.ga.trial import Searcher

        incumbent = self.incumbent
        seconds = min(
            _SHORTEST_TRIAL * 2 ** min(self.trials, 10), _LONGEST_TRIAL, time_left if self.trials else math.inf
        )
        start = (incumbent.best.counts,) if self.was_cut_short and incumbent.best else ()
        before = incumbent.score
        self.trials += 1
        self.fruitless += 1
        with suppress(InputError, MemoryError):  # too large for the GA too
            preparing = time.monotonic()
            searcher = Searcher(incumbent.problem, Settings(time_limit=seconds, start=start))
            if self.trials == 1:  # it may have been compiled, which is no part of the search
                self.started += time.monotonic() - preparing
            outcome = searcher.run(self.trials)
            self.was_cut_short = outcome.seconds >= seconds
            if outcome.design is not None:
                incumbent.offer(outcome.design)
            if incumbent.score < before:
                self.fruitless = 0
