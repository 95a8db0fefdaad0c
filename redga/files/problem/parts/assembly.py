"""Several rows as one component: a bill of materials, whose parts are all needed, or the failure modes of a part."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from redga.model.arithmetic import probabilities_of
from redga.model.errors import InputError
from redga.model.parts.component import Component, availabilities_of
from redga.model.parts.lifetimes import Assembly, Exponential, Lifetime, Weibull
from redga.model.reading import ASSEMBLY

_PARTS_DESCRIBED = 6


class Item(NamedTuple):
    part: Component
    quantity: float


def assembled(items: Sequence[Item]) -> Component:
    """With repair, each part is repaired on its own, so availabilities multiply as reliabilities do."""
    items = [item for item in items if item.quantity]
    if not items:
        raise InputError("every quantity is 0, so the assembly has no parts")
    if len(items) == 1 and items[0].quantity == 1:
        return items[0].part
    if any(part.tuning or part.error_factor > 1 for part, _ in items):
        raise InputError(
            "there is no law for an assembly of parts with a range of reliability or their own error_factor"
        )
    works, fails = probabilities_of(math.fsum(quantity * part.hazard for part, quantity in items))
    lifetime = _lifetime(items)
    amounts = [[quantity * amount for amount in part.amounts] for part, quantity in items]
    return Component(
        name=ASSEMBLY,
        reliability=works,
        unreliability=fails,
        amounts=tuple(map(math.fsum, zip(*amounts, strict=True))),
        max_count=_stock(items),
        lifetime=lifetime,
        mttr=_repair_time(items, lifetime, works, fails),
        capacity=_capacity(items),
        description=_description(items),
        installed=min(int(part.installed / quantity) for part, quantity in items),
        planned=max(part.planned for part, _ in items),  # its parts are serviced together
    )


def with_modes(modes: Sequence[Component], repaired: bool) -> Component:
    """Their rates add, and the part's amounts count once. While it is down for one, it cannot fail in another."""
    first, items = modes[0], [Item(mode, 1) for mode in modes]
    whole = replace(assembled(items), name=first.name, amounts=first.amounts, description="")
    if not repaired or not all(mode.reliability for mode in modes):
        return whole
    works, fails = availabilities_of(1.0, math.fsum(mode.unreliability / mode.reliability for mode in modes))
    return replace(
        whole, reliability=works, unreliability=fails, mttr=_repair_time(items, whole.lifetime, works, fails)
    )


def _stock(items: Sequence[Item]) -> int | None:
    """The most whole sets that can be had."""
    return min((int(part.max_count / quantity) for part, quantity in items if part.max_count is not None), default=None)


def _lifetime(items: Sequence[Item]) -> Lifetime | None:
    lives = [(part.lifetime, quantity) for part, quantity in items if part.lifetime]
    if len(lives) < len(items):
        return None
    rates = [quantity * life.rate for life, quantity in lives if isinstance(life, Exponential)]
    if len(rates) == len(lives):
        return Exponential(math.fsum(rates))
    weibulls = [(life, quantity) for life, quantity in lives if isinstance(life, Weibull)]
    if len(weibulls) == len(lives) and len({life.shape for life, _ in weibulls}) == 1:
        # Hazards of one shape add up to another of that shape.
        shortest = min((life for life, _ in weibulls), key=lambda life: life.scale)
        return shortest.with_rate_scaled(Assembly(tuple(lives)).hazard(shortest.scale))
    return Assembly(tuple(lives))


def _repair_time(items: Sequence[Item], lifetime: Lifetime | None, works: float, fails: float) -> float | None:
    """The mean time down that, with the assembly's failure rate, gives its availability."""
    if not isinstance(lifetime, Exponential) or any(part.mttr is None for part, _ in items):
        return None
    return fails / (works * lifetime.rate) if works * lifetime.rate else 0.0


def _capacity(items: Sequence[Item]) -> float | None:
    capacities = {part.capacity for part, _ in items if part.capacity}
    if len(capacities) > 1:
        raise InputError("the parts of an assembly give different capacities; give that of the whole, on one of them")
    return capacities.pop() if capacities else None


def _description(items: Sequence[Item]) -> str:
    names = [
        f"{'' if quantity == 1 else f'{quantity:g} x '}{part.description or part.name}"
        for part, quantity in items[:_PARTS_DESCRIBED]
    ]
    rest = len(items) - len(names)
    return ", ".join(names) + (f" and {rest} more" if rest else "")
