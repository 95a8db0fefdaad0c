"""The tables of a whole problem's laws, as the arrays that a kernel reads."""

from collections.abc import Sequence

import numpy as np

from redga.model.errors import InputError
from redga.model.laws.combine import LawTables
from redga.model.subsystem import Subsystem

MAX_CELLS = 100_000_000


def pack_laws(subsystems: Sequence[Subsystem]) -> LawTables:
    """Every subsystem's tables as arrays, padded with zeros. Their types are the same for every problem."""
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
        if subsystem.law.splits:
            unmixed_works[rows, :width] = np.array(single.unmixed_works)
            unmixed_fails[rows, :width] = np.array(single.unmixed_fails)
    all_parts = [part for subsystem in subsystems for part in subsystem.components]
    by_subsystem = [(single.k[0], single.optional[0], single.has_spares[0], single.enough[0]) for single in singles]
    k, optional, has_spares, enough = np.array(by_subsystem, np.int64).T.copy()
    return LawTables(
        k=k,
        optional=optional,
        has_spares=has_spares,
        enough=enough,
        first_part=first_parts,
        works=np.array([part.reliability for part in all_parts]),
        fails=np.array([part.unreliability for part in all_parts]),
        next_level=next_level,
        copies=copies,
        unmixed_works=unmixed_works,
        unmixed_fails=unmixed_fails,
    )
