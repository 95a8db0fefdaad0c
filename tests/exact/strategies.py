"""Small problems, and their optima by brute force in exact fractions.

The *wide* ones are hard on a solver's arithmetic. They have parts that are free, perfect or alike, amounts of very
different sizes, formulas that cancel or that use the reliability, and limits that some design meets exactly.
"""

import math
import warnings
from fractions import Fraction

import pytest
from hypothesis import strategies as st

from redga.exact.solver import solve
from redga.files.problem.reader import problem_from_dict
from redga.model.errors import InputWarning
from tests import oracle


def _kinds(**fixed):
    names = [name for name in ("networks", "formulas", "laws", "nested", "losses") if name not in fixed]
    kinds = st.fixed_dictionaries({name: st.sampled_from([False, False, True]) for name in names})
    return kinds.flatmap(lambda kind: oracle.problems(**kind, **fixed))


any_problem = _kinds()
any_plant = st.one_of(_kinds(nested=True, formulas=False), _kinds(networks=True, nested=False, formulas=False))


def quietly_read(data):
    """Such problems earn warnings, of parts that never work for one."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", InputWarning)
        return problem_from_dict(data)


def close_to(expected):
    return pytest.approx(expected, rel=1e-11, abs=1e-14)


def assert_agrees_with_brute_force(data):
    expected, solution = oracle.optimum(data), solve(quietly_read(data))
    assert solution.status == ("infeasible" if expected is None else "optimal")
    if expected is not None:
        assert oracle.objective(data, solution.best) == close_to(expected)


def _root(value):
    return math.sqrt(value) if value >= 0 else None


# Each formula with its meaning, given the cost, the weight and the reliability.
CANCELLING = {
    "weight - 6": lambda c, w, r: w - 6,
    "cost - weight": lambda c, w, r: c - w,
    "3 * weight - cost / 2 + 0.1": lambda c, w, r: 3 * w - c / 2 + Fraction(1, 10),
    "sum(cost - 2 * weight)": lambda c, w, r: c - 2 * w,
    "cost + 1000000 - 1000000": lambda c, w, r: c,
    "0 * cost": lambda c, w, r: 0,
    "(weight - 6) ** 2": lambda c, w, r: (w - 6) ** 2,
    "sqrt(weight - 0.3)": lambda c, w, r: _root(w - Fraction(3, 10)),
}
LINEAR_IN_RELIABILITY = {
    "cost + 1e6 * unreliability": lambda c, w, r: c + 10**6 * (1 - r),
    "cost + 20 * unreliability": lambda c, w, r: c + 20 * (1 - r),
    "weight - 30 * reliability": lambda c, w, r: w - 30 * r,
    "500 * (1 - reliability)": lambda c, w, r: 500 * (1 - r),
    "cost - weight + 8 * unreliability": lambda c, w, r: c - w + 8 * (1 - r),
    "10 * reliability - cost": lambda c, w, r: 10 * r - c,
    "weight - 15 * unreliability": lambda c, w, r: w - 15 * (1 - r),
    "reliability": lambda c, w, r: r,
}
NOT_LINEAR_IN_RELIABILITY = {
    "cost / reliability": lambda c, w, r: c / r if r else None,
    "cost * (1 + 9 * unreliability)": lambda c, w, r: c * (1 + 9 * (1 - r)),
    "(weight - 2) * unreliability": lambda c, w, r: (w - 2) * (1 - r),
    "(reliability - 0.7) ** 2": lambda c, w, r: (r - Fraction(7, 10)) ** 2,
    "cost + sqrt(unreliability - 0.13)": lambda c, w, r: (
        None if 1 - r < Fraction(13, 100) else c + _root(1 - r - Fraction(13, 100))
    ),
}
FORMULAS = CANCELLING | LINEAR_IN_RELIABILITY | NOT_LINEAR_IN_RELIABILITY

_AMOUNTS = (
    [0],
    [0, 1],
    [1, 3],
    [0, 0.1, 0.2, 0.3, 1, 1.5, 3],
    [0, 0.000002, 0.000007, 0.000009, 3],
    [0.000007, 4000, 200_000_000],
    [1_000_000.005, 1_000_000.025, 0.1],
)
_RELIABILITIES = ([1], [0.92], [0, 1, 0.5], [0.63, 0.64, 0.9, 0.91], [0.999, 0.999999, 0.9995, 1], [0.001, 0.2, 0.8])
# Rounding noise, relative to the terms of a value. A design this near a limit may fall on either side.
_NOISE = Fraction(3, 10**12)


def designs(data):
    """`oracle.designs`, with the formulas above."""
    for counts, values in oracle.designs({**data, "formulas": {}}):
        totals = values["cost"], values["weight"], values["reliability"]
        yield counts, values | {name: FORMULAS[text](*totals) for name, text in data.get("formulas", {}).items()}


@st.composite
def wide_problems(draw, formulas=FORMULAS):
    """Series problems, with up to two of these formulas."""
    component = st.fixed_dictionaries(
        {
            "reliability": st.sampled_from(draw(st.sampled_from(_RELIABILITIES))),
            "cost": st.sampled_from(draw(st.sampled_from(_AMOUNTS))),
            "weight": st.sampled_from(draw(st.sampled_from(_AMOUNTS))),
        }
    )
    subsystem = st.fixed_dictionaries(
        {"k": st.integers(1, 2), "components": st.lists(component, min_size=1, max_size=2)}
    )
    subsystems = draw(st.lists(subsystem, min_size=1, max_size=3))
    data = {"n_max": draw(st.integers(2, 3)), "mixing": draw(st.booleans()), "subsystems": subsystems}
    texts = draw(st.lists(st.sampled_from(list(formulas)), max_size=2)) if formulas else []
    data["formulas"] = {f"f{number}": text for number, text in enumerate(texts)}

    # One design sets most limits, so that it lies on all of them at once.
    some_design = st.sampled_from([values for _, values in designs(data)])
    witness = draw(some_design)
    data["limits"] = {}
    for name in ["reliability", "cost", "weight", *data["formulas"]]:
        value = draw(st.one_of(st.just(witness), st.just(witness), some_design))[name]
        if value is not None and draw(st.booleans()):
            data["limits"][name] = float(value)
    objective = draw(st.sampled_from([*data["formulas"], "cost", "reliability"]))
    if objective == "reliability":
        return {**data, "maximize": objective}
    data["limits"].setdefault("reliability", 0)
    return {**data, "minimize": objective}


def _size(data, values, name):
    """Of the terms that make up a value."""
    if name not in data["formulas"]:
        return values[name]
    text = data["formulas"][name]
    totals = sum(3 * values[total] for total in ("cost", "weight") if total in text)
    return abs(values[name]) + totals + (500 if "reliability" in text else 6)


def _meets_limits(data, values, noise):
    if None in values.values():
        return False
    for name, limit in data["limits"].items():
        if name == "reliability":
            overrun, size = oracle.exact(limit) - values[name], min(values[name] * 50, 1 - values[name])
        else:
            overrun, size = values[name] - oracle.exact(limit), _size(data, values, name)
        if overrun > noise * size:
            return False
    return True


def optimum_range(data):
    """The least and the most that a right solver may give as `oracle.objective`; infinity stands for infeasible.

    A design exactly on a limit must be admitted, and one past it by no more than rounding noise may be.
    """
    least = most = math.inf
    for _, values in designs(data):
        if _meets_limits(data, values, _NOISE):
            name = data.get("minimize")
            score = values[name] if name else 1 - values["reliability"]
            noise = _NOISE * (_size(data, values, name) if name else score)
            least = min(least, score - noise)
            if _meets_limits(data, values, 0):
                most = min(most, score + noise)
    return float(least), float(most)
