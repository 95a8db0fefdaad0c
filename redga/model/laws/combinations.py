"""Which of a subsystem's keys have a law together. docs/laws.md has the same as a table."""

from collections.abc import Iterator
from itertools import combinations

from redga.model.errors import InputError
from redga.model.laws.rules import Rules
from redga.model.parts.lifetimes import Aged, Erlang, Exponential, Weibull, is_memoryless

_MISSION = "'repair: true' in a mission"
_RANGE = "a range of reliability"
_LOAD = "a load curve"
_ORDERED = "ordered"
_SPARES = ("standby", "either", "mixed", _ORDERED)

# Each feature, and those that it has no law with.
_CONFLICTS = {
    "test_interval": ("crews", *_SPARES),
    "error_factor": ("crews", "planned_downtime", "test_interval", _MISSION, _ORDERED),
    "common_cause": (_ORDERED,),
    _LOAD: _SPARES,
    _RANGE: ("common_cause", "demand", "error_factor", "installed", _MISSION, *_SPARES),
}


def require_law(rules: Rules) -> None:
    """Raises InputError, naming the keys, for a combination that has no law."""
    for one, other in combinations(_features(rules), 2):
        if other in _CONFLICTS.get(one, ()) or one in _CONFLICTS.get(other, ()):
            pair = f"{_named(one)} with {_named(other)}"
            raise InputError(f"there is no law for {pair}; set one of them aside in this subsystem")
    for cause in (*_faults_of_repair(rules), *_faults_of_parts(rules), *_faults_of_spares(rules)):
        raise InputError(f"there is no law for {cause}")


def _named(feature: str) -> str:
    return f"'redundancy: {feature}'" if feature in _SPARES else feature


def _features(rules: Rules) -> list[str]:
    parts = rules.components
    present = {
        "common_cause": rules.common_cause,
        "crews": rules.crews,
        "test_interval": rules.proof_test,
        "planned_downtime": any(part.planned for part in parts),
        "error_factor": any(part.error_factor > 1 for part in parts),
        "installed": any(rules.installed),
        "demand": rules.demand,
        _MISSION: rules.repaired_in_mission,
        _RANGE: rules.is_tuned,
        _LOAD: rules.follows_load,
        rules.redundancy: rules.standby,
    }
    return [feature for feature, is_present in present.items() if is_present]


def _faults_of_repair(rules: Rules) -> Iterator[str]:
    features = _features(rules)
    for key in ("planned_downtime", "test_interval"):
        if key in features and not rules.repaired:
            yield f"{key} in a mission; write 'maximize: availability'"
    if rules.crews and not (rules.repaired or rules.repaired_in_mission):
        yield "crews without repair; write 'maximize: availability', or 'repair: true' for a mission"


def _faults_of_parts(rules: Rules) -> Iterator[str]:
    needs_repair_rate = rules.repaired_in_mission or (rules.repaired and rules.redundancy == _ORDERED)
    for part in rules.components:
        has_rate = isinstance(part.lifetime, Exponential)
        if rules.proof_test and not has_rate:
            yield f"test_interval with component {part.name}, which has no mtbf or failure_rate"
        if needs_repair_rate and not (has_rate and part.mttr):
            feature = _MISSION if rules.repaired_in_mission else _named(_ORDERED)
            yield f"{feature} with component {part.name}: it needs an mtbf or a failure_rate, and an mttr above 0"


def _faults_of_spares(rules: Rules) -> Iterator[str]:
    standby = rules.standby
    if standby is None:
        return
    redundancy = _named(standby.redundancy)
    if rules.repaired and standby.switch != 1:
        yield "standby with both repair and a switch below 1 in the steady state; a mission with 'repair: true' has one"
    if (rules.repaired or rules.repaired_in_mission) and standby.redundancy == "mixed":
        yield f"{redundancy} with repair; use standby, which no split can beat"
    if rules.has_joint_law and standby.switch != 1 and standby.switch_model == "once":
        yield f"'switch_model: once' with {_MISSION if rules.repaired_in_mission else redundancy}"
    yield from _faults_of_ageing_spares(rules)


def _faults_of_ageing_spares(rules: Rules) -> Iterator[str]:
    assert rules.standby is not None
    redundancy = _named(rules.redundancy)
    for part in rules.components:
        if is_memoryless(part.lifetime):
            continue
        ageing = f"component {part.name}, whose failure rate is not constant"
        if isinstance(part.lifetime, Aged):
            yield f"{redundancy} with the age of {ageing}"
        if not isinstance(part.lifetime, Erlang | Weibull):
            yield f"{redundancy} with the assembly that is {ageing}"
        if rules.redundancy == _ORDERED:
            yield f"{redundancy} with {ageing}"
        if rules.common_cause:
            yield f"common_cause among spares of {ageing}"
        if rules.standby.dormancy:
            yield f"a dormancy above 0 with {ageing}"
        if rules.redundancy == "mixed" and 1 < rules.needed(part) < rules.n_max:
            yield f"{redundancy} with more than one needed of {ageing}"
