"""A part whose reliability the search chooses, within a range. Its amounts may be formulas in that reliability."""

import math
from dataclasses import dataclass
from functools import cached_property

from redga.model.arithmetic import run_steps
from redga.model.errors import InputError
from redga.model.formula import AGGREGATES, COUNT, Expression, names_in, parse_formula
from redga.model.ledger import FIRST_RESOURCE, Ledger
from redga.model.measure import WITHOUT_REPAIR

CHOSEN = "r"


def parse_amount(text: str) -> Expression:
    """The formula of one copy's amount."""
    if names := names_in(text) & {COUNT, *AGGREGATES}:
        cause = f"a part's amount is for one copy, and a formula in r alone, so it cannot use {min(names)!r}"
        raise InputError(f"{cause}; that belongs under 'formulas'")
    return parse_formula(text, [CHOSEN])


@dataclass(frozen=True)
class Tuning:
    low: float
    high: float
    formulas: tuple[str, ...]  # the amount of each resource, which may be a bare number

    @cached_property
    def ledger(self) -> Ledger:
        """Its only resource is the reliability, and its system steps work out the amounts."""
        trees = {str(index): parse_amount(text) for index, text in enumerate(self.formulas)}
        return Ledger([CHOSEN], trees, WITHOUT_REPAIR)

    @cached_property
    def amount_slots(self) -> list[int]:
        return [self.ledger.slot_of[str(index)] for index in range(len(self.formulas))]

    @cached_property
    def shape(self) -> object:
        """Equal for parts whose formulas differ only in their constants."""
        return tuple(self.ledger.system_steps), tuple(self.amount_slots)

    def amounts_at(self, reliability: float) -> tuple[float, ...]:
        """An amount that is undefined there, or below zero, is NaN, and makes a design infeasible."""
        slots = list(self.ledger.blank)
        slots[FIRST_RESOURCE] = reliability
        run_steps(self.ledger.system_steps, slots)
        return tuple(slots[slot] if slots[slot] >= 0 else math.nan for slot in self.amount_slots)
