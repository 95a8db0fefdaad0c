"""The planes of a cell hold the model's own values at every point of it, whatever the formulas."""

import random

import numpy as np
import pytest

from redga.exact.budget import Deadline
from redga.exact.tuned.cells import HUGE, Cells
from redga.exact.tuned.fillings import Fillings
from redga.files.problem.reader import problem_from_dict
from redga.model.errors import InputError
from redga.model.ledger import HAZARD

NUMBERS = ["0", "0.5", "0.7", "0.93", "1", "2", "3", "40", "1e-3"]
EXPONENTS = ["2", "3", "0.5", "1.5", "-1", "-2", "-0.5", "0", "(1 / 3)", "30"]


def random_formula(rng, names, depth):
    if depth == 0 or rng.random() < 0.1:
        return rng.choice(names if rng.random() < 0.6 else NUMBERS)
    left, right = (random_formula(rng, names, depth - 1) for _ in range(2))
    kinds = [f"({left} {sign} {right})" for sign in "+--*/^"]
    kinds += [f"({left} ^ {rng.choice(EXPONENTS)})", *(f"{name}({left})" for name in ("exp", "log", "sqrt"))]
    return rng.choice(kinds)


def random_problem(rng):
    def part():
        ends = {"min": rng.choice([0.01, 0.3, 0.7]), "max": rng.choice([0.7, 0.99, 0.999999999, 1.0])}
        return {"reliability": ends, "price": random_formula(rng, ["r"], rng.randint(1, 4)), "mass": 2}

    k = rng.choice([1, 1, 2, 4])
    parts = [part(), rng.choice([part(), {"reliability": 0.8, "price": 3, "mass": 0.5}])]
    problem = {
        "maximize": "reliability",
        "limits": {"cost": 10},
        "formulas": {"cost": f"sum({random_formula(rng, ['price', 'price', 'mass', 'n'], rng.randint(0, 2))})"},
        "subsystems": [{"k": k, "n_max": k + 1, "components": parts}, {"n_max": 1, "components": [part()]}],
    }
    return problem | ({"paths": [[1], [2]]} if rng.random() < 0.3 else {})


def check_planes(seed):
    """Follows points down through ever smaller cells. Returns how often one was compared with its cell's planes."""
    rng = random.Random(seed)
    try:
        fillings = Fillings(problem_from_dict(random_problem(rng)), Deadline())
    except InputError:  # undefined throughout
        return 0
    store, compared = Cells(fillings, Deadline()), 0
    (lows, highs), roots = fillings.ranges(), store.count
    for _ in range(8):
        number = rng.randrange(len(lows))
        shares = [rng.choice([0.0, 1.0, rng.random(), rng.random(), 1 - rng.random() ** 9]) for _ in lows[number]]
        point = (lows[number] + np.array(shares) * (highs[number] - lows[number])).clip(max=highs[number])
        truth = fillings.columns_at(np.array([number]), point[None])[0]
        cells = np.flatnonzero(store.filling[:roots] == number)
        for _ in range(rng.choice([4, 9, 20])):
            cells = cells[((store.lows[cells] <= point) & (point <= store.highs[cells])).all(axis=1)][:1]
            if np.isnan(truth).any():
                assert store.is_doubtful[cells].all()
            else:
                assert len(cells), "a cell was dropped as undefined"
                check_point(store, cells[0], point, truth)
                compared += 1
            cells = store.refined(cells, ~store.is_point(cells))
    return compared


def check_point(store, cell, point, truth):
    truth = np.append(truth, -truth)
    if truth[HAZARD] < -680:  # a chance of 0, whose logarithm has a stand-in
        truth[HAZARD] = -680
    widths = store.highs[cell] - store.lows[cell]
    shares = (point - store.lows[cell]) / np.where(widths, widths, 1.0)
    blend = np.where(store.corners < 0, 1 - shares, shares).prod(axis=1)
    planes = store.planes[cell]
    # The search allows 1e-13 for the rounding of its sums.
    allowed = truth.clip(-HUGE) + 5e-14 * np.abs(truth) + 1e-290
    assert (store.spans[cell] <= allowed).all()
    assert (blend @ planes <= allowed + 1e-15 * np.abs(planes).max(axis=0)).all()


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_planes_hold_the_model():
    assert sum(map(check_planes, range(12))) > 200
