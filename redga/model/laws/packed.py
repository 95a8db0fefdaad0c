"""The tables of one law or of a whole problem's, in the flat form that `combine` reads."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

from redga.model.arithmetic import Floats, FloatTable, Indexed, Integers
from redga.model.errors import InputError
from redga.model.subsystem import Subsystem

if TYPE_CHECKING:
    from redga.model.laws.tables import Law

MAX_CELLS = 100_000_000


class LawTables(NamedTuple):
    """Lists in the evaluator, and arrays in a kernel."""

    # By subsystem.
    k: Integers
    optional: Integers
    has_spares: Integers
    enough: Integers
    first_part: Integers
    # By component, counting on from one subsystem to the next.
    works: Floats
    fails: Floats
    next_level: Indexed[Integers]
    copies: Indexed[FloatTable]
    unmixed_works: FloatTable  # by count, with the best split
    unmixed_fails: FloatTable


def single_law(law: "Law") -> LawTables:
    subsystem = law.subsystem
    unmixed = [
        [splits[spares] for splits, spares in zip(by_count, best, strict=True)]
        for by_count, best in zip(law.splits, law.best_spares, strict=True)
    ]
    return LawTables(
        k=[subsystem.k],
        optional=[int(subsystem.optional)],
        has_spares=[int(subsystem.standby is not None)],
        enough=[law.enough],
        first_part=[0],
        works=[component.reliability for component in subsystem.components],
        fails=[component.unreliability for component in subsystem.components],
        next_level=law.next_level,
        copies=law.copies,
        unmixed_works=[[works for works, _ in by_count] for by_count in unmixed],
        unmixed_fails=[[fails for _, fails in by_count] for by_count in unmixed],
    )


def scratch_width(subsystem: Subsystem) -> int:
    return max(subsystem.n_max, subsystem.k, subsystem.law.enough + 1)


def pack_laws(subsystems: Sequence[Subsystem]) -> LawTables:
    """Every subsystem's tables as arrays, padded with zeros. Their types are the same for every problem."""
    import numpy as np

    singles = [subsystem.law.tables for subsystem in subsystems]
    first_parts = np.cumsum([0, *(len(single.works) for single in singles)], dtype=np.int64)
    parts = int(first_parts[-1])
    levels = 1 + max(subsystem.law.enough for subsystem in subsystems)
    counts = 1 + max((subsystem.n_max for subsystem in subsystems if not subsystem.is_plain), default=0)
    if parts * (levels + counts * counts) > MAX_CELLS:
        raise InputError(f"the subsystems' laws would need tables of over {MAX_CELLS:,} numbers; lower n_max")
    next_level = np.zeros((parts, levels), np.int64)
    copies = np.zeros((parts, counts, counts))
    unmixed_works = np.zeros((parts, counts))
    unmixed_fails = np.zeros((parts, counts))
    for subsystem, single, first in zip(subsystems, singles, first_parts.tolist(), strict=False):
        rows = slice(first, first + len(subsystem.components))
        width = subsystem.n_max + 1
        if not subsystem.is_plain:
            next_level[rows, : subsystem.law.enough + 1] = subsystem.law.next_level
            copies[rows, :width, :width] = subsystem.law.copies
        if subsystem.standby:
            unmixed_works[rows, :width] = np.array(single.unmixed_works)
            unmixed_fails[rows, :width] = np.array(single.unmixed_fails)
    return LawTables(
        k=np.array([single.k[0] for single in singles], np.int64),
        optional=np.array([single.optional[0] for single in singles], np.int64),
        has_spares=np.array([single.has_spares[0] for single in singles], np.int64),
        enough=np.array([single.enough[0] for single in singles], np.int64),
        first_part=first_parts,
        works=np.array([part.reliability for subsystem in subsystems for part in subsystem.components]),
        fails=np.array([part.unreliability for subsystem in subsystems for part in subsystem.components]),
        next_level=next_level,
        copies=copies,
        unmixed_works=unmixed_works,
        unmixed_fails=unmixed_fails,
    )
