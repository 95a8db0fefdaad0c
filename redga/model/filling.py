"""A *filling* is the parts of one subsystem: a count for each of its components, in the problem's order."""

from collections.abc import Iterable, Sequence

# A filling for each subsystem. Where spares are allowed, plain counts stand for their most reliable split.
Design = tuple[tuple[int, ...], ...]


class Split(tuple[int, ...]):
    """Counts, with the number of those parts that wait as spares."""

    spares: int

    def __new__(cls, counts: Iterable[int], spares: int = 0) -> "Split":
        split = super().__new__(cls, counts)
        split.spares = spares
        return split


class Tuned(tuple[int, ...]):
    """Counts, with each component's reliability. Only those of the components that have a range are read."""

    reliabilities: tuple[float, ...]

    def __new__(cls, counts: Iterable[int], reliabilities: Iterable[float] = ()) -> "Tuned":
        tuned = super().__new__(cls, counts)
        tuned.reliabilities = tuple(reliabilities)
        return tuned


def identity_of(counts: tuple[int, ...]) -> tuple[object, ...]:
    """What tells one filling from another. As tuples, two with the same counts are equal."""
    if isinstance(counts, Tuned):
        return counts, counts.reliabilities
    return counts, counts.spares if isinstance(counts, Split) else None


def places_of(counts: Sequence[int]) -> list[int]:
    """The component in each place, with like ones side by side."""
    parts: list[int] = []
    for index, count in enumerate(counts):
        parts += [index] * count
    return parts
