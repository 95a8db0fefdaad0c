"""A parts list in a spreadsheet, as the `subsystems` of a problem file.

The reading goes from headers (`columns`) to the rows that count (`rows`, `totals`), to each column's role (`roles`),
and only then to values (`parts`, `settings`). Whatever is doubtful on the way becomes a warning.
"""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from redga.files.catalog.columns import (
    SUBSYSTEM,
    Column,
    missing_header,
    read_columns,
    subsystem_headers,
    subsystem_position,
)
from redga.files.catalog.law_columns import may_have_demand
from redga.files.catalog.mentions import warn_of_mentioned_units
from redga.files.catalog.parts import Parts
from redga.files.catalog.roles import propose_lives, settle_roles
from redga.files.catalog.rows import narrow_rows, require_readable_names, units_row
from redga.files.catalog.subsystems import fill_subsystems
from redga.files.catalog.table import CatalogTable
from redga.files.catalog.totals import skip_totals
from redga.files.catalog.unit_columns import UNIT, find_unit_columns
from redga.files.catalog.unused import warn_of_columns
from redga.files.disk.paths import for_system
from redga.files.document import Document
from redga.files.findings import Findings
from redga.files.problem.law_keys import CAPACITY, MTTR, has_repair, law_keys_of_components
from redga.files.problem.schema import CatalogSection, ComponentSection, ProblemSection
from redga.files.quantities.times import Clock, stated_units
from redga.files.sheets import Sheet, read_sheet
from redga.files.sheets.cells import Fault
from redga.model import reading
from redga.model.errors import InputError
from redga.model.measure import WITH_REPAIR, WITHOUT_REPAIR


def with_catalog(document: Document, folder: Path, findings: Findings) -> tuple[Document, Clock]:
    """The document with its catalog's parts inline, and the clock in which their times are given."""
    section = _section(document)
    if section.catalog is None:
        key = next(key for key in CatalogSection.model_fields if key in document.data)
        raise document.error((key,), "needs a catalog file, as in 'catalog: parts.csv'")
    path = folder / for_system(section.catalog)
    if not path.is_file():
        raise document.error(("catalog",), f"there is no file {path}; the path is relative to the problem file")
    names = subsystem_headers(section)
    sheet = read_sheet(
        path, lambda cells: subsystem_position(cells, names) is not None, section.sheet, section.encoding, findings
    )
    table = _table(sheet, document, section, findings)
    find_unit_columns(table)
    propose_lives(table)
    skip_totals(table)
    require_readable_names(table)
    repaired = _has_repair(table)
    law_keys = law_keys_of_components(section, repaired) | ({CAPACITY} if may_have_demand(table, repaired) else set())
    settle_roles(table, law_keys)
    parts = Parts(table, repaired)
    warn_of_columns(table, parts.lives.clock)
    inline = replace(document, data=dict(document.data), places=dict(document.places))
    fill_subsystems(inline, table, parts)
    warn_of_mentioned_units(table, parts.lives.clock)
    for key in (*CatalogSection.model_fields, "units"):  # they have done their work
        inline.data.pop(key, None)
    findings.columns = [
        reading.Column(each.header, _role(table, each), each.unit_read, each.resource)
        for each in table.columns
        if each.header
    ]
    findings.skipped_rows.sort()
    return inline, parts.lives.clock


def _section(document: Document) -> ProblemSection:
    """The problem file's own keys, checked with a blank part in place of the catalog's."""
    listed = document.data.get("subsystems") or [{}]
    subsystems: list[dict[str, Any]] = []
    for index, given in enumerate(listed if isinstance(listed, list) else [listed]):
        if not isinstance(given, Mapping) or "components" in given:
            cause = "beside a catalog, a subsystem gives its name and keys such as k, but no components"
            raise document.error(("subsystems", index), cause)
        subsystems.append({**given, "components": [{}]})
    return replace(document, data={**document.data, "subsystems": subsystems}).validate(ProblemSection)


def _table(sheet: Sheet, document: Document, section: ProblemSection, findings: Findings) -> CatalogTable:
    if sheet.header is None:
        raise missing_header(sheet)
    header, *body = sheet.rows[sheet.header :]
    place = f"{sheet.source}, row {header.number}"
    for cell in header.cells:
        if isinstance(cell, Fault):
            raise InputError(f"{place}: {cell.cause}")
    position = subsystem_position(header.cells, subsystem_headers(section))
    units = units_row(header, body[0], position or 0) if body else None
    columns = read_columns(place, list(map(str, header.cells)), units or {}, section)
    stated = stated_units(document, section.units or {})
    table = CatalogTable(sheet.source, place, sheet.delimiter, columns, body, section, stated, findings)
    if table.column(SUBSYSTEM) is None:
        raise InputError(f"{place}: no column gives the subsystem; name it under 'columns:'")
    table.notes = sheet.rows[: sheet.header]
    table.skip(table.notes, "above the header")
    table.skip(body[:1] if units is not None else [], "the units")
    narrow_rows(table, header)
    return table


def _has_repair(table: CatalogTable) -> bool:
    """By the rule for inline parts, applied to one that has the catalog's columns as its keys."""
    names = {column.key or column.resource for column in table.columns}
    lives = [key for key in (*WITHOUT_REPAIR, "mtbf", "failure_rate") if key in names]
    if table.section.mission_time is None and MTTR in names and set(lives) - set(WITHOUT_REPAIR):
        is_measured = any(key in (*(table.section.limits or {}), table.section.maximize) for key in WITH_REPAIR)
        lives = lives[-1:] if is_measured else lives
    part = ComponentSection.model_validate(dict.fromkeys([*lives, *(names & {MTTR, *WITH_REPAIR})], 1))
    subsystem = table.section.subsystems[0].model_copy(update={"components": [part]})
    return has_repair(table.section.model_copy(update={"subsystems": [subsystem]}))


def _role(table: CatalogTable, column: Column) -> str:
    if column.key == UNIT:
        return next(f"unit of {owner.header}" for owner in table.columns if owner.unit_column is column)
    if column.resource:
        return reading.RESOURCE if column.is_named else reading.SUMMED
    return column.key or reading.IGNORED
