"""A catalog's rows as components, each value with the place that it came from."""

from collections.abc import Sequence
from decimal import Decimal

from redga.files.catalog.amounts import MONEY_WORDS, read_amounts
from redga.files.catalog.columns import COMPONENT, DESCRIPTION, Column
from redga.files.catalog.lives import Lives
from redga.files.catalog.notation import is_no_limit
from redga.files.catalog.roles import is_only_numbered
from redga.files.catalog.table import CatalogTable, Value
from redga.files.findings import hint
from redga.files.problem.components import Description
from redga.files.problem.law_keys import CAPACITY, QUANTITY
from redga.files.sheets.cells import Row
from redga.model.errors import InputError, suggestion

_OTHER_NAMES = {"cost": MONEY_WORDS, "price": MONEY_WORDS, "weight": {"weight", "mass"}, "mass": {"weight", "mass"}}


class Parts:
    def __init__(self, table: CatalogTable, repaired: bool) -> None:
        self.table, self.rows = table, table.parts()
        self._require_known_names()
        self._require_named_parts()
        self.lives = Lives(table, self.rows, repaired)
        self.amounts = {
            column: read_amounts(table, column, self.rows).values for column in table.columns if column.resource
        }
        self.demands: dict[int, Decimal] = {}
        if capacity := table.column(CAPACITY):
            self._read_capacities(capacity)
        elif demand := table.column("demand"):
            raise InputError(
                f"{table.place(column=demand)}: a demand needs a capacity column; name it under 'columns:'"
            )
        named = [column for column in self.amounts if column.unit_read]
        table.findings.units |= {column.resource or column.key: column.unit_read for column in named}

    def values(self, row: Row, is_assembly: bool) -> dict[str, Value]:
        table = self.table
        values = self._names(row) | self.lives.values(row)
        most = table.column("max_count")
        if most and not table.is_blank(row, most) and not is_no_limit(table.text(row, most)):
            values["max_count"] = self._count(row, most)
        for column, amounts in self.amounts.items():
            if row.number in amounts:
                values[column.resource or column.key] = Value(amounts[row.number], table.place(row, column))
        quantity = table.column(QUANTITY)
        if quantity and (is_assembly or not table.is_blank(row, quantity)):
            values[QUANTITY] = self._count(row, quantity)
        return self._for_one_piece(row, values) if quantity and is_assembly else values

    def _names(self, row: Row) -> dict[str, Value]:
        table, values = self.table, {}
        component, description = table.column(COMPONENT), table.column(DESCRIPTION)
        if component:
            values["name"] = Value(table.text(row, component), table.place(row, component))
        is_wanted = description and (description.is_stated or is_only_numbered(table.text(row, component)))
        if description and is_wanted and not table.is_blank(row, description):
            values[DESCRIPTION] = Value(Description(table.text(row, description)), table.place(row, description))
        return values

    def _count(self, row: Row, column: Column) -> Value:
        factor = (self.table.section.factors or {}).get(column.key, 1)
        return Value(self.table.count(row, column) * factor, self.table.place(row, column))

    def _for_one_piece(self, row: Row, values: dict[str, Value]) -> dict[str, Value]:
        """A column such as `Extended cost` has the quantity in it already."""
        quantity = Decimal(values[QUANTITY].value)
        for column in self.table.columns:
            key = column.resource or column.key
            is_its_value = key in values and values[key].place == self.table.place(row, column)
            if (
                column.heading.is_line_total
                and (column.resource or key == "failure_rate")
                and is_its_value
                and quantity
            ):
                values[key] = Value(Decimal(values[key].value) / quantity, values[key].place)
        return values

    def _read_capacities(self, capacity: Column) -> None:
        table = self.table
        self.amounts[capacity], unit = read_amounts(table, capacity, self._filled(self.rows, capacity))
        if demand := table.column("demand"):
            rows = self._filled([*table.rows, *table.spare_rows], demand)
            self.demands = read_amounts(table, demand, rows, unit).values

    def _filled(self, rows: Sequence[Row], column: Column) -> list[Row]:
        return [row for row in rows if not self.table.is_blank(row, column)]

    def _require_named_parts(self) -> None:
        table, component = self.table, self.table.column(COMPONENT)
        for row in self.rows:
            if component and not table.text(row, component):
                settle = f"give the part a name, or leave the row out with {hint('ignore_rows', [row.number])}"
                raise InputError(f"{table.place(row, component)}: the cell is empty; {settle}")
            if not table.subsystem_of(row):
                raise InputError(f"{table.place(row)}: the subsystem is missing; name it on its first row")

    def _require_known_names(self) -> None:
        table = self.table
        names = [name for column in table.columns if (name := column.resource or column.key)]
        for key, entries in (("factors", table.section.factors), ("units", table.units)):
            for name in entries or {}:
                if name not in names:
                    cause = f"'{key}:' names {name!r}, which is not a column{suggestion(name, names)}"
                    raise InputError(f"{table.source}: {cause}")
        for name in set(table.section.named_resources) - set(names):
            for column in table.columns:
                if column.resource and not column.is_named and _OTHER_NAMES.get(name, set()) & {*column.heading.name}:
                    settle = f"if it is this one, write {hint('columns', {name: column.header})}"
                    raise InputError(f"{table.place(column=column)}: no column is headed {name!r}; {settle}")
