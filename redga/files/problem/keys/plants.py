"""The keys of a plant that is maintained, or that already stands."""

from collections.abc import Container, Iterator, Sequence
from dataclasses import replace
from decimal import Decimal

from redga.files.document import Document, KeyPath
from redga.files.problem.schema import MAX_N, ProblemSection, SubsystemSection
from redga.files.quantities.times import Clock, TimeUse
from redga.files.quantities.units import HOUR, PERCENT
from redga.files.quantities.values import Measured
from redga.model.design import parse_design
from redga.model.errors import InputError, suggestion
from redga.model.filling import Split
from redga.model.laws.rules import ProofTest
from redga.model.measure import HOURS_PER_YEAR
from redga.model.parts.lifetimes import Aged, is_memoryless
from redga.model.problem import Problem
from redga.model.structures.blocks import subsystems_in
from redga.model.structures.decomposition import decomposed, series_members
from redga.model.subsystem import Subsystem

INSTALLED, PLANNED = "installed", "planned_downtime"
_USUALLY_PAID = "cost"


def interval_uses(document: Document, section: ProblemSection) -> Iterator[TimeUse]:
    """The times that no part gives, for choosing the problem's unit of time."""
    places: dict[KeyPath, ProblemSection | SubsystemSection] = {(): section}
    places |= {("subsystems", index): subsystem for index, subsystem in enumerate(section.subsystems)}
    for path, keys in places.items():
        if keys.test_interval is not None:
            yield TimeUse(document.where((*path, "test_interval")), "test_interval", keys.test_interval)
    if section.reliability_at:
        yield TimeUse(document.where(("reliability_at",)), "reliability_at", section.reliability_at)


def share_of_year(time: Measured) -> float:
    if time.unit == PERCENT:
        time = Measured(time.value / 100 * Decimal(HOURS_PER_YEAR), HOUR)
    if not Clock(HOUR).knows(time.unit):
        raise InputError(f"is the time in each year, so it cannot be in {time.unit.text}")
    hours = float(Clock(HOUR).converted(time))
    if hours > HOURS_PER_YEAR:
        raise InputError(f"is the time in each year, and {time} is more than a year")
    return hours / HOURS_PER_YEAR


def with_upkeep(
    document: Document,
    problem: ProblemSection,
    index: int,
    subsystem: Subsystem,
    clock: Clock,
    given: Sequence[Container[str]],
) -> Subsystem:
    """The subsystem under its own keys, or else the file's. `given` has the keys that each part gives itself."""
    section, path = problem.subsystems[index], ("subsystems", index)
    keys = problem.model_copy(update={key: value for key, value in section if value is not None})
    if keys.n_min and keys.n_min > subsystem.n_max:
        raise document.error((*path, "n_min"), f"n_min = {keys.n_min} is more than n_max = {subsystem.n_max}")
    test = None
    if keys.test_interval is not None:
        test = ProofTest(float(clock.converted(keys.test_interval)), keys.diagnostic_coverage or 0.0)
    parts = subsystem.components
    if keys.planned_downtime is not None:
        with document.at(*(path if section.planned_downtime else ()), PLANNED):
            share = share_of_year(keys.planned_downtime)
        pairs = zip(parts, given, strict=True)
        parts = tuple(part if PLANNED in own else replace(part, planned=share) for part, own in pairs)
    return replace(
        subsystem,
        components=parts,
        asked_n_min=keys.n_min or 0,
        crews=keys.crews,
        proof_test=test,
        repaired_in_mission=bool(problem.repair) and not subsystem.repaired,
    )


def with_installed(document: Document, section: ProblemSection, problem: Problem) -> Problem:
    """With the installed design, what is paid for, and what only running parts use."""
    subsystems = problem.subsystems
    if section.installed is not None:
        if problem.installed:
            raise document.error((INSTALLED,), "the parts already say how many are installed; keep one")
        with document.at(INSTALLED):
            design = parse_design(problem, section.installed, may_be_incomplete=True)
        subsystems = tuple(map(_with_counts, subsystems, design))
    running_only = _resource_indices(document, "running_only", section.running_only or [], problem)
    paid = _paid(document, section, problem) if any(any(sub.installed) for sub in subsystems) else ()
    for both in set(paid) & set(running_only):
        raise document.error(("running_only",), f"{problem.resources[both]!r} cannot be both paid and running_only")
    if not (paid or running_only or section.installed or problem.installed):
        return problem
    settled = []
    for index, subsystem in enumerate(subsystems):
        subsystem = replace(subsystem, running_only=running_only if subsystem.standby else ())
        with document.at(*((INSTALLED,) if section.installed else ("subsystems", index))):
            settled.append(_standing(subsystem, paid, bool(section.replace)) if any(subsystem.installed) else subsystem)
    return replace(problem, subsystems=tuple(settled))


def _with_counts(subsystem: Subsystem, counts: tuple[int, ...]) -> Subsystem:
    parts = tuple(replace(part, installed=count) for part, count in zip(subsystem.components, counts, strict=True))
    return replace(subsystem, components=parts, installed_spares=counts.spares if isinstance(counts, Split) else None)


def _standing(subsystem: Subsystem, paid: tuple[int, ...], may_remove: bool) -> Subsystem:
    installed = sum(subsystem.installed)
    if installed > subsystem.n_max and not may_remove:
        cause = f"subsystem {subsystem.name} has {installed} installed, more than n_max = {subsystem.n_max}"
        raise InputError(f"{cause}; raise n_max")
    parts = []
    for part in subsystem.components:
        if part.max_count is not None and part.installed > part.max_count and not may_remove:
            raise InputError(f"{part.installed} of {part.name} are installed, over max_count = {part.max_count}")
        if part.installed and isinstance(part.lifetime, Aged):  # no more can be bought at that age
            part = replace(part, max_count=min(part.installed, MAX_N if part.max_count is None else part.max_count))
        parts.append(part)
    standing = replace(subsystem, components=tuple(parts), paid=paid, may_remove=may_remove)
    _ = standing.law  # so that a combination without a law is refused with its place
    return standing


def _paid(document: Document, section: ProblemSection, problem: Problem) -> tuple[int, ...]:
    if section.paid is None and _USUALLY_PAID not in problem.resources:
        example = f"'paid: [{problem.resources[0]}]', or " if problem.resources else ""
        cause = f"there is no cost, so say what is already paid for in the installed parts: {example}'paid: []'"
        raise document.error((INSTALLED,), cause)
    return _resource_indices(document, "paid", [_USUALLY_PAID] if section.paid is None else section.paid, problem)


def _resource_indices(document: Document, key: str, names: list[str], problem: Problem) -> tuple[int, ...]:
    for place, name in enumerate(names):
        if name not in problem.resources:
            raise document.error((key, place), f"{name!r} is not a resource{suggestion(name, problem.resources)}")
    return tuple(sorted(set(map(problem.resources.index, names))))


def plant_warnings(section: ProblemSection, problem: Problem) -> Iterator[tuple[KeyPath, str]]:
    subsystems = problem.subsystems
    for key in ("paid", "replace"):
        if getattr(section, key) and not problem.installed:
            yield (key,), "has no effect, since nothing is installed"
    if section.running_only and not any(subsystem.standby for subsystem in subsystems):
        yield ("running_only",), "has no effect without spares; set 'redundancy' to standby, either or mixed"
    if section.diagnostic_coverage and not any(subsystem.proof_test for subsystem in subsystems):
        yield ("diagnostic_coverage",), "has no effect without a test_interval"
    for index, (keys, subsystem) in enumerate(zip(section.subsystems, subsystems, strict=True)):
        if keys.diagnostic_coverage and not subsystem.proof_test:
            yield ("subsystems", index, "diagnostic_coverage"), "has no effect without a test_interval"
    yield from _ages_without_wear(problem)
    if pair := _tested_backups(problem):
        cause = f"{pair[0]} and {pair[1]} back each other up, and are taken to be tested at unrelated times"
        yield (), f"{cause}; if they are tested together, the unavailability is higher than shown"


def _ages_without_wear(problem: Problem) -> Iterator[tuple[KeyPath, str]]:
    aged = [part for part in problem.parts_in() if isinstance(part.lifetime, Aged)]
    if aged and all(is_memoryless(part.lifetime) for part in aged) and not problem.installed:
        yield (), f"the age of {aged[0].name} has no effect, since its failure rate is constant; give it a weibull"


def _tested_backups(problem: Problem) -> tuple[str, str] | None:
    """Two subsystems with proof tests that are in one redundant block."""
    if not any(subsystem.proof_test for subsystem in problem.subsystems):
        return None
    for block in series_members(decomposed(problem.blocks)):
        members = [problem.subsystems[index] for index in subsystems_in(block)]
        tested = [subsystem.name for subsystem in members if subsystem.proof_test]
        if len(tested) > 1:
            return tested[0], tested[1]
    return None
