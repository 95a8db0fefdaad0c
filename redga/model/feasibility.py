"""The rules that a subsystem's filling must keep, whatever the limits."""

from collections.abc import Iterator, Sequence

from redga.model.filling import Tuned
from redga.model.subsystem import Subsystem


def broken_rules(subsystem: Subsystem, counts: Sequence[int], is_short: bool, mixing: bool) -> Iterator[str]:
    size = sum(counts)
    if is_short and subsystem.demand is not None:
        capacity = sum(count * (part.capacity or 0) for part, count in zip(subsystem.components, counts, strict=True))
        yield f"subsystem {subsystem.name} has a capacity of {capacity:g}, below its demand of {subsystem.demand:g}"
    elif is_short:
        yield f"subsystem {subsystem.name} has {size} components, fewer than k = {subsystem.k}"
    elif 0 < size < subsystem.asked_n_min:
        yield f"subsystem {subsystem.name} has {size} components, fewer than n_min = {subsystem.asked_n_min}"
    if size > subsystem.n_max:
        yield f"subsystem {subsystem.name} has {size} components, more than n_max = {subsystem.n_max}"
    if not mixing and size != max(counts):
        yield f"subsystem {subsystem.name} mixes components, and mixing is off"
    elif not subsystem.may_mix(mixing) and size != max(counts):
        yield f"subsystem {subsystem.name} mixes components, and standby takes one type"
    if subsystem.has_joint_law and subsystem.is_overbooked(counts):
        yield f"subsystem {subsystem.name} has more planned downtime than a year holds, with one unit out at a time"
    yield from _broken_by_parts(subsystem, counts)


def _broken_by_parts(subsystem: Subsystem, counts: Sequence[int]) -> Iterator[str]:
    for index, (part, count) in enumerate(zip(subsystem.components, counts, strict=True)):
        if count < subsystem.kept[index]:
            kept = f"{part.installed} are installed; 'replace: true' lets them go"
            yield f"subsystem {subsystem.name} has {count} of {part.name}, where {kept}"
        if count and part.tuning and isinstance(counts, Tuned):
            low, high = part.tuning.low, part.tuning.high
            if not low <= counts.reliabilities[index] <= high:
                yield f"subsystem {subsystem.name} has {part.name} at a reliability outside {low!r} to {high!r}"
        if part.max_count is not None and count > part.max_count:
            yield f"subsystem {subsystem.name} has {count} of {part.name}, over max_count = {part.max_count}"
