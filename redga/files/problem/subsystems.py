"""A problem file's subsystems: their parts, what those are to each other, and their laws."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from redga.files.document import Document, KeyPath
from redga.files.fields import LIVES, dimension_of
from redga.files.messages import Messages
from redga.files.problem.keys.goals import with_uncertainty
from redga.files.problem.keys.laws import with_law
from redga.files.problem.keys.plants import interval_uses, with_upkeep
from redga.files.problem.parts.assembly import Item, assembled, with_modes
from redga.files.problem.parts.builder import Context, build_part, time_uses, warn_of_hopeless_parts, written_life
from redga.files.problem.parts.inline import asks_for_life
from redga.files.problem.parts.records import Record, in_one_unit, read_record
from redga.files.problem.schema import ProblemSection
from redga.files.quantities.times import TimeUse, choose_clock
from redga.files.quantities.units import NUMBER, Unit
from redga.files.quantities.values import AMOUNT, Measured, unit_for
from redga.model.measure import WITHOUT_REPAIR
from redga.model.parts.component import Component
from redga.model.parts.lifetimes import Lifetime
from redga.model.subsystem import Subsystem

_PARTS = "Parts that cannot be built"
_SUBSYSTEMS = "Faults of subsystems"
# What the failure modes of one part have in common, so that any of its rows may give it.
_OF_THE_WHOLE_PART = ("max_count", "installed", "age", "planned_downtime")


class Built(NamedTuple):
    subsystems: list[Subsystem]  # where there is a fault, a stand-in, so that the rest of the file can be checked
    context: Context
    units: dict[str, Unit]  # of the amounts
    lacks_mission: bool  # the goal is a life, which needs none
    time_units: dict[str, str]  # these two as in `Reading`
    lives: dict[tuple[str, Lifetime | None], str]


def build_subsystems(
    document: Document,
    section: ProblemSection,
    repaired: bool,
    resources: Sequence[str],
    column_units: Mapping[str, Unit],
    messages: Messages,
) -> Built:
    units = {**_stated_units(document, section, resources, messages), **column_units}
    records = {
        path: read_record(document, path, part, resources, units, messages) for path, part in section.parts.items()
    }
    everything = list(records.values())
    units = {
        name: in_one_unit(document, section, everything, name, units.get(name, NUMBER), messages)
        for name in dict.fromkeys((*resources, "capacity"))
    }
    uses = [*time_uses(document, everything), *interval_uses(document, section)]
    clock = choose_clock(None if repaired else section.mission_time, uses, messages)
    lacks_mission = clock.mission_time is None and not repaired and asks_for_life(section)
    if lacks_mission or (clock.mission_time is None and "mission_time" in document.dropped):
        clock = replace(clock, mission_time=1.0)  # any will do until the parts are known
    context = Context(document, tuple(resources), clock, repaired, section.reliability_at)
    subsystems, parts = [], list[tuple[Record, Component]]()
    for index, keys in enumerate(section.subsystems):
        own = [records["subsystems", index, "components", position] for position in range(len(keys.components))]
        subsystems.append(_subsystem(context, section, index, own, parts, messages))
    _require_distinct(document, ("subsystems",), [subsystem.name for subsystem in subsystems], messages)
    if not (lacks_mission or section.repair):
        warn_of_hopeless_parts(parts, subsystems, context, messages)
    _warn_of_idle_period(context, everything, messages)
    time_units = _time_units(uses, None if repaired else section.mission_time)
    return Built(subsystems, context, units, lacks_mission, time_units, _written_lives(parts, context))


def _warn_of_idle_period(context: Context, records: Sequence[Record], messages: Messages) -> None:
    if context.reliability_at and not any(record.figures.keys() & set(WITHOUT_REPAIR) for record in records):
        messages.warn(context.document.where(("reliability_at",)), "has no effect, since no part gives a reliability")


def _time_units(uses: Sequence[TimeUse], mission: Measured | None) -> dict[str, str]:
    units = {"life" if use.key in LIVES else use.key: use.example.unit.base for use in reversed(uses)}
    return units | {"mission_time": mission.unit.base if mission else ""}


def _written_lives(
    parts: Sequence[tuple[Record, Component]], context: Context
) -> dict[tuple[str, Lifetime | None], str]:
    return {(part.name, part.lifetime): written_life(record, context) for record, part in parts if part.lifetime}


def _stated_units(
    document: Document, section: ProblemSection, resources: Sequence[str], messages: Messages
) -> dict[str, Unit]:
    units = {}
    for key, text in (section.units or {}).items():
        with messages.catching("Units that do not fit", document.where(("units", key))):
            units[key] = unit_for(AMOUNT if key in resources else dimension_of(key), text)
    return units


def _subsystem(
    context: Context,
    problem: ProblemSection,
    index: int,
    records: list[Record],
    built: list[tuple[Record, Component]],
    messages: Messages,
) -> Subsystem:
    document, section, path = context.document, problem.subsystems[index], ("subsystems", index)
    name, n_max, rows = section.name or str(index + 1), section.n_max or problem.n_max, problem.rows_of(section)
    if rows == "modes":
        _share_among_modes(document, records, name, messages)
    elif rows != "assembly":
        names = [record.name or str(position) for position, record in enumerate(records, 1)]
        _require_distinct(document, (*path, "components"), names, messages)
    pairs = _sound_parts(context, records, bool(section.test_interval or problem.test_interval), messages)
    built += pairs
    stand_in = Component("", 1.0, 0.0, (0.0,) * len(context.resources))
    subsystem = Subsystem(
        name, section.k, n_max, (stand_in,), mission_time=context.clock.mission_time, repaired=context.repaired
    )
    if section.k > n_max:
        messages.fault(
            _SUBSYSTEMS, f"{document.where((*path, 'k'))}: k = {section.k} is more than n_max = {n_max}; raise n_max"
        )
    elif len(pairs) == len(records):
        with messages.catching(_SUBSYSTEMS):
            pairs = _components(context, path, rows, pairs)
            subsystem = replace(subsystem, components=tuple(part for _, part in pairs))
            own = [record.figures for record, _ in pairs]
            subsystem = with_upkeep(document, problem, index, subsystem, context.clock, own)
            subsystem = with_law(document, problem, index, with_uncertainty(problem, index, subsystem, own))
    return subsystem


def _sound_parts(
    context: Context, records: list[Record], may_lack_mttr: bool, messages: Messages
) -> list[tuple[Record, Component]]:
    pairs = []
    for record in filter(lambda record: record.is_sound, records):
        with messages.catching(_PARTS):
            pairs.append((record, build_part(context, record, may_lack_mttr)))
    return pairs


def _components(
    context: Context, path: KeyPath, rows: str | None, pairs: list[tuple[Record, Component]]
) -> list[tuple[Record, Component]]:
    """Each with the first of its records."""
    if rows == "assembly":
        items = [
            Item(part, float(record.figures["quantity"].value) if "quantity" in record.figures else 1.0)
            for record, part in pairs
        ]
        with context.document.at(*path):
            return [(pairs[0][0], assembled(items))]
    if rows == "modes":
        by_name: dict[str, list[tuple[Record, Component]]] = {}
        for record, part in pairs:
            by_name.setdefault(part.name, []).append((record, part))
        with context.document.at(*path):
            return [
                (modes[0][0], with_modes([part for _, part in modes], context.repaired)) for modes in by_name.values()
            ]
    return pairs


def _share_among_modes(document: Document, records: list[Record], subsystem: str, messages: Messages) -> None:
    """A row without a name is a mode of the part above. A part's amounts stand on one of its rows, or alike on all."""
    name, wholes = subsystem, dict[str, Record]()
    for record in records:
        record.name = name = record.name or name
        whole = wholes.setdefault(name, Record(record.path))
        figures = {key: record.figures[key] for key in _OF_THE_WHOLE_PART if key in record.figures}
        for shared, own in ((whole.amounts, record.amounts), (whole.figures, figures)):
            for key, figure in own.items():
                if shared.setdefault(key, figure) != figure:
                    cause = (
                        f"{figure} here, but {shared[key]} on another failure mode of {name!r}; a part has one {key}"
                    )
                    messages.fault(_PARTS, f"{document.where(record.place(key))}: {cause}")
    for record in records:
        record.amounts = wholes[record.name or ""].amounts
        record.figures |= wholes[record.name or ""].figures


def _require_distinct(document: Document, path: KeyPath, names: Sequence[str], messages: Messages) -> None:
    seen = set()
    for index, name in enumerate(names):
        if name in seen:
            cause = f"two {path[-1]} have the name {name!r}; rename one"
            messages.fault("Names that are given twice", f"{document.where((*path, index, 'name'))}: {cause}")
        seen.add(name)
