"""What the regression gate finds: each check's outcome, and the figures behind it."""

from typing import NamedTuple

from redga.analysis.statistics import Share


class Unreadable(NamedTuple):
    message: str  # starts with the file


class NoResults(NamedTuple):
    pass


class Completeness(NamedTuple):
    trials: int
    incomplete: dict[str, Share]  # by case: the trials stored, of those planned


class ShareThreshold(NamedTuple):
    share: Share
    least: float
    cases_below: list[str]


class Unproven(NamedTuple):
    cases: list[str]


class RefutedProof(NamedTuple):
    cases: list[str]


class GapThreshold(NamedTuple):
    mean: float
    most: float
    widest_case: str


class Presence(NamedTuple):
    cases: int
    missing: list[str]


class ChangedProblem(NamedTuple):
    cases: list[str]


class ShareTest(NamedTuple):
    old: Share
    new: Share
    p_value: float


class Rise(NamedTuple):
    """Of one case's mean loss."""

    case: str
    loss_name: str
    old: float
    new: float


class MeanTest(NamedTuple):
    worse_cases: int
    cases: int
    p_value: float
    steepest: Rise | None


Evidence = (
    Unreadable
    | NoResults
    | Completeness
    | ShareThreshold
    | Unproven
    | RefutedProof
    | GapThreshold
    | Presence
    | ChangedProblem
    | ShareTest
    | MeanTest
)


class Finding(NamedTuple):
    subject: str  # an experiment, or `experiment/case`
    check: str
    passed: bool
    evidence: Evidence
