"""Making the knapsack's proof use one method, however small the problem."""

import math
from contextlib import contextmanager

import pytest

from redga.exact.knapsack import core_search, meet_in_middle, proof

_NO_DYNAMIC_PROGRAM = [
    (proof, "_STATES_WITH_FEW_LIMITS", 0),
    (proof, "_STATES_WITH_MANY_LIMITS", 0),
    (proof, "_STATES_BEFORE_LONG_WALK", 0),
]
_NO_FIRST_DESIGN = (proof._Proof, "offer_first_designs", lambda self: None)
_MEETING = [*_NO_DYNAMIC_PROGRAM, _NO_FIRST_DESIGN, (meet_in_middle, "_FEW", 0)]
METHODS = {
    "as chosen": [],
    "dynamic program": [
        (core_search, "_FEW_STATES", 0),
        (proof, "_STATES_WITH_MANY_LIMITS", math.inf),
        _NO_FIRST_DESIGN,
    ],
    "meeting in the middle": _MEETING,
    "uncompiled, after the greedy design": [*_NO_DYNAMIC_PROGRAM, (meet_in_middle, "_FEW", math.inf)],
    "small table, often paused": [
        *_MEETING,
        (meet_in_middle, "_MOST_ENTRIES", 3),
        (meet_in_middle, "_STEPS_AT_ONCE", 20),
    ],
    "repriced": [*_MEETING, (proof, "_WORTH_REPRICING", 0), (proof, "_REPRICED_SIZE", math.inf)],
    "integer program": [*_NO_DYNAMIC_PROGRAM, _NO_FIRST_DESIGN, (proof, "_LONGEST_WALK", 0)],
}


@contextmanager
def using(method):
    with pytest.MonkeyPatch.context() as patch:
        for setting in METHODS[method]:
            patch.setattr(*setting)
        yield
