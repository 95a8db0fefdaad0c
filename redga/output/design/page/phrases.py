"""What the page calls a problem's quantities and limits, where they stand in a sentence."""

from redga.model.arithmetic import complement
from redga.model.evaluation import Evaluation
from redga.model.measure import LIFE, MTTF, OUTAGES
from redga.model.problem import Problem
from redga.model.subsystem import Subsystem
from redga.output.design.wording import percent_text, quantity_text
from redga.output.reading.units import time_text

_LEAST_IN_PERCENT = 1e-10


def capitalized(text: str) -> str:
    """Unlike `str.capitalize`, it leaves the other letters as they are."""
    return text[:1].upper() + text[1:]


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def title_of(subsystem: Subsystem) -> str:
    """For a sentence, in which a bare number would be taken for a count."""
    return f"subsystem {subsystem.name}" if subsystem.name.isdecimal() else subsystem.name


def name_of(problem: Problem, quantity: str) -> str:
    """The user's own names stay as they are."""
    if quantity not in problem.goals:
        return quantity
    if quantity == LIFE:
        return f"life at {100 * (problem.life_at or 0):.10g}% reliability"
    return "mean time to failure" if quantity == MTTF else "outages a year"


def measure_name(problem: Problem) -> str:
    """As in `reliability over 1 year`."""
    is_uncertain = any(part.error_factor > 1 for part in problem.parts_in())
    name = "expected " * is_uncertain + problem.measure.works
    return f"{name} over {time_text(problem, problem.mission_time)}" if problem.mission_time else name


def value_text(design: Evaluation, quantity: str) -> str:
    """Of the reliability, or of any other quantity."""
    if quantity in design.measure:
        return percent_text(design.reliability, design.unreliability)
    digits = 3 if quantity in design.problem.goals else 6 if design.problem.is_tuned else 9
    return quantity_text(design.problem, quantity, design.resources[quantity], digits)


def limit_text(problem: Problem, quantity: str) -> str:
    """As in `at most 180 kg`. A limit on the unreliability is put as one on the reliability."""
    is_floor = quantity in problem.measure or problem.is_floor(quantity)
    return f"at {'least' if is_floor else 'most'} {level_text(problem, quantity, problem.limits[quantity])}"


def level_text(problem: Problem, quantity: str, limit: float) -> str:
    if quantity not in problem.measure:
        return quantity_text(problem, quantity, limit, 15)
    fails = complement(limit) if quantity == problem.measure.works else limit
    return f"{100 * (1 - fails):.14g}%" if fails >= _LEAST_IN_PERCENT else percent_text(1 - fails, fails)


def lives_of(problem: Problem) -> list[str]:
    return [name for name in problem.goals if name != OUTAGES]


def shows_chance(problem: Problem) -> bool:
    """Not where the goal is a life, and the user gave no time for which to ask."""
    return problem.reading.mission_is_given or not problem.goals
