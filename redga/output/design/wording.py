"""A design's figures and parts as an engineer writes them: in the user's own units, and by make and model."""

from collections import Counter

from redga.model.design import format_parts, format_subsystem, join_subsystems, other_names, written_part
from redga.model.evaluation import Evaluation
from redga.model.measure import HOURS_PER_YEAR, LIVES, OUTAGES
from redga.model.problem import Problem
from redga.model.subsystem import Subsystem
from redga.output.formats.render import grouped_text, nines_text
from redga.output.reading.units import part_label, time_scale, time_text

_LIFE_UNIT = "life_limit"
_SIGNS_THAT_LEAD = ("$", "€", "£", "¥", "₹")
_MOST_DECIMALS = 10


def _is_life(problem: Problem, name: str) -> bool:
    return name in LIVES and name not in (*problem.resources, *problem.formulas)


def unit_of(problem: Problem, name: str) -> str:
    return time_scale(problem, _LIFE_UNIT)[1] if _is_life(problem, name) else problem.reading.units.get(name, "")


def in_own_unit(problem: Problem, name: str, value: float) -> float:
    """The model counts all times in one unit, which need not be the one in which the user thinks of a life."""
    return value / time_scale(problem, _LIFE_UNIT)[0] if _is_life(problem, name) else value


def label(problem: Problem, name: str) -> str:
    """A quantity's name with its unit, as in `weight (kg)`."""
    unit = unit_of(problem, name)
    return f"{name} ({unit})" if unit else name


def heading(problem: Problem, name: str) -> str:
    """The same with the unit on a line of its own."""
    return label(problem, name).replace(f"{name} (", f"{name}\n(", 1)


def figure_text(problem: Problem, name: str, value: float | None, digits: int = 12) -> str:
    """A bare figure, to stand under the quantity's label."""
    if value is None:
        return ""
    is_estimate = _is_life(problem, name) or (name == OUTAGES and name in problem.goals)
    is_continuous = problem.is_tuned and name not in problem.measure
    return grouped_text(in_own_unit(problem, name, value), min(digits, 7) if is_estimate or is_continuous else digits)


def quantity_text(problem: Problem, name: str, value: float, digits: int = 9) -> str:
    """A figure with its unit, for a sentence: `$14,200`, `89,100 EUR` or `4.7 years`."""
    if _is_life(problem, name):
        return life_text(problem, value)
    return in_words(problem, name, figure_text(problem, name, value, digits))


def in_words(problem: Problem, name: str, figure: str) -> str:
    """A figure that is already text, with the quantity's unit."""
    unit = unit_of(problem, name)
    if _is_life(problem, name) and len(unit) > 3 and figure != "1":
        unit = unit.removesuffix("s") + "s"
    if unit in _SIGNS_THAT_LEAD:
        return f"-{unit}{figure[1:]}" if figure.startswith("-") else f"{unit}{figure}"
    return f"{figure} {unit}".strip()


def life_text(problem: Problem, life: float) -> str:
    size, _ = time_scale(problem, _LIFE_UNIT)
    return time_text(problem, size * float(f"{life / size:.5g}"), _LIFE_UNIT)


def percent_text(works: float, fails: float) -> str:
    """With three digits of what is missing, as in `99.9872%`. Past ten decimals, the nines are counted."""
    if not fails or works < 0.5:
        return f"{100 * works:.3g}%"
    decimals = -int(f"{fails:.2e}".partition("e")[2])
    return f"{100 * works:.{max(1, decimals)}f}%" if decimals <= _MOST_DECIMALS else nines_text(fails, 1)


def odds_text(chance: float) -> str:
    """As in `1 in 3,200,000`. A large chance is a percentage."""
    if chance >= 0.1 or not chance:
        return f"{100 * chance:.3g}%"
    return f"1 in {grouped_text(float(f'{1 / chance:.3g}'))}"


def share_text(share: float) -> str:
    return "<0.1%" if 0 < share < 0.0005 else f"{share:.1%}"


def duration_text(hours: float) -> str:
    """In the largest of hours, minutes and seconds of which there is at least one."""
    if hours >= 1 or not hours:
        return f"{grouped_text(float(f'{hours:.4g}'))} hours"
    return f"{hours * 60:.3g} minutes" if hours * 60 >= 1 else f"{hours * 3600:.3g} seconds"


def risk_text(problem: Problem, unreliability: float) -> str:
    """What an unreliability means: `a chance of failure of 1 in 30`, or `2.3 hours of downtime a year`."""
    if problem.repaired:
        return f"{duration_text(unreliability * HOURS_PER_YEAR)} of downtime a year"
    return f"a chance of failure of {odds_text(unreliability)}"


def part_names(subsystem: Subsystem) -> dict[str, str]:
    """What to call each part, by its name: never a bare number, and never the same for two."""
    labels = {part.name: part_label(part) for part in subsystem.components}
    uses = Counter(labels.values())
    return {name: text if uses[text] == 1 else f"{text} (part {name})" for name, text in labels.items()}


def parts_text(subsystem: Subsystem, counts: tuple[int, ...]) -> str:
    """One subsystem's parts for people to read, as in `2 x Ardel BS-40 + 1 x part 3`."""
    return format_parts(subsystem, counts, part_names(subsystem))


def counts_text(subsystem: Subsystem, counts: tuple[int, ...]) -> str:
    """The same without any chosen reliabilities."""
    if not subsystem.is_tuned:
        return parts_text(subsystem, counts)
    return (
        " + ".join(
            f"{count} x {name}" for name, count in zip(part_names(subsystem).values(), counts, strict=True) if count
        )
        or "0"
    )


def design_line(design: Evaluation) -> str:
    """The line that `evaluate` reads, with its make and model for a part that has only a number for a name."""
    texts = []
    for subsystem, counts in zip(design.problem.subsystems, design.counts, strict=True):
        names = {name: written_part(subsystem, other) for name, other in other_names(subsystem).items()}
        texts.append(format_subsystem(subsystem, counts, names))
    return join_subsystems(texts)
