"""How the design is likeliest to fail, and which subsystems matter most."""

from collections.abc import Iterator

from redga.analysis.design.cut_sets import CutSet, cut_sets_of
from redga.analysis.design.failure_modes import Cause, FailureMode
from redga.analysis.design.review import Review
from redga.model.filling import Split
from redga.model.measure import HOURS_PER_YEAR
from redga.model.problem import Problem
from redga.model.subsystem import Subsystem
from redga.output.design.page.phrases import counted, measure_name, title_of
from redga.output.design.tables import needs_text
from redga.output.design.wording import duration_text, odds_text, part_names, percent_text, quantity_text, share_text
from redga.output.formats.page import html_folded, html_paragraph, html_table
from redga.output.formats.table import Table
from redga.output.reading.units import time_text

_MOST_CUT_SETS = 10
_MOST_UNFOLDED = 20
_MOST_MODES_NAMED = 8


def failures(review: Review) -> Iterator[str]:
    problem, fails = review.problem, review.design.unreliability
    found = cut_sets_of(review.design, _MOST_CUT_SETS)
    if not (fails and found.likeliest):
        reason = "The search for its cut sets was cut short, and found none."
        yield html_paragraph("By its data, this design cannot fail." if found.is_settled else reason)
        return
    shares = [min(1.0, cut.chance / fails) for cut in found.likeliest]
    rows = [
        [_cut_set_text(problem, cut), *_load(problem, cut), _risk(problem, cut.chance), share_text(share)]
        for cut, share in zip(found.likeliest, shares, strict=True)
    ]
    within = f"\nwithin {time_text(problem, problem.mission_time)}" if problem.mission_time else ""
    load = ["at a\ndemand of"] * bool(problem.load_curve)
    headers = ["what fails", *load, "downtime\na year" if problem.repaired else f"chance{within}", "share"]
    whole = "downtime" if problem.repaired else "failures"
    notes = [
        "Each row is a minimal cut set: enough to stop the system, with nothing to spare. "
        f"Its share is that of the system's {whole} in which it has happened. "
        "Several can happen together, so the shares can add up to more than 100%."
    ]
    if not found.is_settled:
        notes.append(
            "Incomplete: the network is so tangled that the search was cut short. A likelier one may be missing."
        )
    elif found.has_more:
        notes.append(f"These are the {len(rows)} likeliest, and there are others.")
    yield html_table(Table("", headers, rows, notes), shares)


def _load(problem: Problem, cut: CutSet) -> list[str]:
    return [] if cut.load is None else [quantity_text(problem, "capacity", cut.load)]


def _risk(problem: Problem, chance: float) -> str:
    return duration_text(chance * HOURS_PER_YEAR) if problem.repaired else odds_text(chance)


def _cut_set_text(problem: Problem, cut: CutSet) -> str:
    texts = []
    for mode in sorted(cut.modes, key=lambda mode: mode.subsystem)[:_MOST_MODES_NAMED]:
        subsystem = problem.subsystems[mode.subsystem]
        texts.append(f"{title_of(subsystem)}: {_mode_text(subsystem, mode)}")
    if unnamed := len(cut.modes) - len(texts):
        texts.append(counted(unnamed, "more subsystem"))
    return "\nand ".join(texts)


def _mode_text(subsystem: Subsystem, mode: FailureMode) -> str:
    names = list(part_names(subsystem).values())
    if mode.serviced is not None:
        service = f"one unit ({names[mode.serviced]}) is out for service"
        return service if mode.cause is Cause.SHORTAGE else f"while {service}, {_cause_text(names, mode)}"
    if mode.cause is Cause.SHORTAGE:
        return "its units are not enough, even with no failure" if any(mode.units) else "it is not built"
    return _cause_text(names, mode)


def _cause_text(names: list[str], mode: FailureMode) -> str:
    kinds, size = [name for name, count in zip(names, mode.units, strict=True) if count], sum(mode.units)
    if mode.cause is Cause.TAKEOVER:
        return "a spare fails to take over"
    if mode.cause is Cause.COMMON_CAUSE:
        if len(kinds) > 1:
            return "a common cause fails like units together, and too few of the others work"
        return f"a common cause fails {_how_many(size, size)} units at once"
    if mode.lost is not None:
        return _losses_text(mode.lost, mode.units, names)
    if mode.any_of is None:
        return "so many units fail that the rest cannot meet the demand"
    if size == 1:
        return f"its only unit ({kinds[0]}) fails" if mode.serviced is None else "the other fails"
    spares = ", spares included" * bool(isinstance(mode.units, Split) and mode.units.spares and mode.any_of > 1)
    return f"{_how_many(mode.any_of, size)} units {'fail' if mode.any_of > 1 else 'fails'}{spares}"


def _losses_text(losses: tuple[int, ...], units: tuple[int, ...], names: list[str]) -> str:
    texts = [
        name if count == 1 else f"{_how_many(lost, count)} units of {name}"
        for lost, count, name in zip(losses, units, names, strict=True)
        if lost
    ]
    return f"{' and '.join(texts)} {'fail' if sum(losses) > 1 else 'fails'}"


def _how_many(some: int, size: int) -> str:
    if some < size:
        return f"any {some} of the {size}"
    return "both" if size == 2 else f"all {size}"


def importance(review: Review) -> Iterator[str]:
    problem, design, shares = review.problem, review.design, review.importance.shares
    order = sorted(range(len(shares)), key=lambda index: -shares[index])
    rows = []
    for index in order:
        subsystem, value = problem.subsystems[index], design.subsystems[index]
        rows.append(
            [
                subsystem.name,
                needs_text(problem, subsystem, design.counts[index]),
                percent_text(value.reliability, value.unreliability),
                "yes" if index in review.importance.single_points else "no",
                share_text(shares[index]),
            ]
        )
    notes = [
        f"Importance is the share of the system's {problem.measure.fails} that would go if the subsystem were perfect. "
        "A single point of failure is a subsystem in which one unit's failure fails the system."
    ]
    if not problem.is_series:
        notes.append("Blocks that back each other up share the same failures, so the shares need not add up to 100%.")
    headers = [
        "subsystem",
        "needs",
        measure_name(problem).replace(" over ", "\nover "),
        "single point\nof failure",
        "importance",
    ]
    bars = [shares[index] for index in order]
    first = len(rows) if len(rows) <= _MOST_UNFOLDED else _MOST_CUT_SETS
    yield html_table(Table("", headers, rows[:first], notes), bars[:first])
    if rest := rows[first:]:
        yield html_folded(
            f"The other {len(rest):,} subsystems",
            html_table(Table("", headers, rest), bars[first:], bars[0]),
            len(rest),
        )
