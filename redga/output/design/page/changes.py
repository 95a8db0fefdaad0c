"""How one design differs from another, in few words."""

from redga.model.evaluation import Evaluation
from redga.model.filling import identity_of
from redga.model.subsystem import Subsystem
from redga.output.design.page.phrases import counted, title_of
from redga.output.design.wording import part_names


def changes_text(before: Evaluation, after: Evaluation, most: int) -> str:
    """A line for each subsystem, as in `Pumps: +1 Sealed pump`. More than `most` are only counted."""
    problem = after.problem
    fillings = zip(problem.subsystems, before.counts, after.counts, strict=True)
    changed = [(subsystem, old, new) for subsystem, old, new in fillings if identity_of(old) != identity_of(new)]
    if problem.is_tuned:  # then every reliability moves
        changed = [(subsystem, old, new) for subsystem, old, new in changed if old != new]
    lines = [f"{title_of(subsystem)}: {_change_text(subsystem, old, new)}" for subsystem, old, new in changed]
    if len(lines) > most:
        lines = [f"other parts in {counted(len(changed), 'subsystem')}"]
    return "\n".join([*lines, *["other reliabilities"] * problem.is_tuned])


def _change_text(subsystem: Subsystem, old: tuple[int, ...], new: tuple[int, ...]) -> str:
    changes = []
    for name, then, now in zip(part_names(subsystem).values(), old, new, strict=True):
        if now != then:
            sign = "+" if now > then else "\u2212"
            changes.append(f"{sign}{abs(now - then)}\u00a0{name}")
    return ", ".join(changes) or "another number on standby"
