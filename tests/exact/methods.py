"""Making a proof use one method, however small the problem."""

import math
from contextlib import contextmanager

import pytest
from hypothesis import strategies as st

from redga.exact.budget import TooLarge
from redga.exact.incumbent import Incumbent
from redga.exact.knapsack import core_search, meet_in_middle, proof
from redga.exact.methods import boxes, nonlinear
from redga.exact.plants import plant, series
from redga.exact.subsystems import fillings, generator

_NO_DYNAMIC_PROGRAM = [(proof, "_STATES_WITH_FEW_LIMITS", 0), (proof, "_STATES_WITH_FEW_GROUPS", 0)]
_NO_FIRST_DESIGN = (proof._Proof, "offer_first_designs", lambda self: None)
_MEETING = [*_NO_DYNAMIC_PROGRAM, _NO_FIRST_DESIGN, (meet_in_middle, "_FEW", 0)]
METHODS = {
    "as chosen": [],
    "dynamic program": [
        (core_search, "_FEW_STATES", 0),
        (proof, "_STATES_WITH_FEW_GROUPS", math.inf),
        _NO_FIRST_DESIGN,
    ],
    "meeting in the middle": _MEETING,
    "uncompiled, after the greedy design": [
        *_NO_DYNAMIC_PROGRAM,
        (proof, "_SHORT_WALK", 0),
        (meet_in_middle, "_FEW", math.inf),
    ],
    "small table, often paused": [
        *_MEETING,
        (meet_in_middle, "_MOST_ENTRIES", 3),
        (meet_in_middle, "_STEPS_AT_ONCE", 20),
    ],
    "repriced": [*_MEETING, (proof, "_SHORT_WALK", 0), (proof, "_REPRICED_SIZE", math.inf)],
    "integer program": [*_NO_DYNAMIC_PROGRAM, _NO_FIRST_DESIGN, (proof, "_LONGEST_WALK", 0)],
}


@contextmanager
def using(method):
    with pytest.MonkeyPatch.context() as patch:
        for setting in METHODS[method]:
            patch.setattr(*setting)
        yield


def _too_large(*arguments):
    raise TooLarge("for the test")


_NOT_ENUMERATED = (nonlinear, "_FEW_SUBSYSTEMS", 0)
_AS_IF_WIDE = (fillings, "_FEW", 0)
_GENERATED = [_NOT_ENUMERATED, _AS_IF_WIDE, (series, "is_quick_to_list", lambda *arguments: False)]
ROUTES = {
    "as chosen": [],
    "generated": _GENERATED,
    "generated, a few at a time": [*_GENERATED, (plant, "_FIRST_LISTING", 1), (generator, "_WORK_AT_ONCE", 200)],
    "boxes of listed options": [_NOT_ENUMERATED],
    "pruned by dominance": [_NOT_ENUMERATED, _AS_IF_WIDE, (series, "can_generate", lambda *arguments: False)],
    "small boxes": [*_GENERATED, (boxes, "_PATIENCE", 1)],
    "enumerated": [_NOT_ENUMERATED, (boxes.BoxSearch, "prove", _too_large)],
}
routes = st.sampled_from(list(ROUTES))


@contextmanager
def by_route(route):
    """How the options are found, and how formulas are met."""
    with pytest.MonkeyPatch.context() as patch:
        for setting in ROUTES[route]:
            patch.setattr(*setting)
        yield


class BoundRecorder(Incumbent):
    """Keeps the highest bound that a proof claimed on its way."""

    highest = -math.inf

    def raise_bound(self, bound):
        super().raise_bound(bound)
        self.highest = max(self.highest, min(bound, self.score))
