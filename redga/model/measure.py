"""What a problem calls the chances that its system works and fails."""

from typing import NamedTuple

HOURS_PER_YEAR = 8760


class Measure(NamedTuple):
    works: str
    fails: str


WITHOUT_REPAIR = Measure("reliability", "unreliability")
WITH_REPAIR = Measure("availability", "unavailability")

# Quantities of the whole system that a problem may limit or optimise, unless its parts or formulas use the name.
OUTAGES, MTTF, LIFE = "outages_per_year", "mttf", "life"
GOALS = (OUTAGES, MTTF, LIFE)
LIVES = (MTTF, LIFE)
