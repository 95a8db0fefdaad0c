"""What a problem calls the chances that its system works and fails."""

from typing import NamedTuple

HOURS_PER_YEAR = 8760


class Measure(NamedTuple):
    works: str
    fails: str


WITHOUT_REPAIR = Measure("reliability", "unreliability")
WITH_REPAIR = Measure("availability", "unavailability")
