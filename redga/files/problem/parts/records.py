"""A part's values, each read and checked by its field, whether they come from a catalog's row or from the file."""

from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from typing import Any

from redga.files.document import Document, KeyPath, is_number, to_decimal, to_name
from redga.files.fields import FIELDS, dimension_of
from redga.files.messages import Messages, hint
from redga.files.problem.schema import MAX_STAGES, ProblemSection
from redga.files.quantities.units import MONEY, NUMBER, Unit, scaled
from redga.files.quantities.values import AMOUNT, COUNT, SHARE, Measured, converted, read_scalar
from redga.model.errors import InputError, suggestion

_VALUES = "Values that cannot be used"
_UNITS = "Units that do not fit"
# The keys that hold a mapping, with the field of each of its entries.
_NESTED = {
    "weibull": {"scale": "weibull_scale", "shape": "weibull_shape"},
    "erlang": {"rate": "erlang_rate", "shape": "erlang_shape"},
    "failure_rate": {"median": "failure_rate", "error_factor": "error_factor"},
    "mtbf": {"median": "mtbf", "error_factor": "error_factor"},
    "reliability": {"min": "reliability", "max": "highest_reliability"},
}
_ABOVE_ZERO = ("mtbf", "weibull_scale", "weibull_shape", "erlang_rate", "reliability_at")
_RANGES = {"erlang_shape": (1, MAX_STAGES), "error_factor": (1, 100)}


@dataclass
class Record:
    path: KeyPath
    name: str | None = None
    description: str = ""
    figures: dict[str, Measured] = field(default_factory=dict)  # by field
    amounts: dict[str, Measured] = field(default_factory=dict)  # by resource, and the capacity
    formulas: dict[str, str] = field(default_factory=dict)  # for amounts that depend on a reliability to be chosen
    nested: dict[str, KeyPath] = field(default_factory=dict)  # where a field stands in a mapping
    is_sound: bool = True

    def place(self, key: str) -> KeyPath:
        return (*self.path, *self.nested.get(key, (key,)))


def read_record(
    document: Document,
    path: KeyPath,
    part: Mapping[str, Any],
    resources: Collection[str],
    units: Mapping[str, Unit],
    messages: Messages,
) -> Record:
    """`units` are those of bare numbers. A key that is neither a field nor a resource has been reported already."""
    record, is_tuned = Record(path), isinstance(part.get("reliability"), Mapping)
    for key, given in part.items():
        try:
            if given is Ellipsis:  # a faulty cell, which the catalog has reported
                record.is_sound = False
            elif key in resources and is_tuned and isinstance(given, str) and not is_number(given):
                record.formulas[key] = given.strip()
            elif key in resources or key == "capacity":
                record.amounts[key] = _checked(key, AMOUNT, read_scalar(AMOUNT, given, units.get(key, NUMBER)))
            elif given is not None:
                _read_key(record, key, given, units)
        except InputError as error:
            messages.fault(_VALUES, f"{document.where((*path, key))}: {error}")
            record.is_sound = False
    return record


def _read_key(record: Record, key: str, given: Any, units: Mapping[str, Unit]) -> None:
    if key == "name":
        record.name = to_name(given)
    elif key == "description":
        record.description = " ".join(str(given).split())
    elif key in ("weibull", "erlang") or (key in _NESTED and isinstance(given, Mapping)):
        for inner, name in _entries(key, given):
            record.nested[name] = (key, inner)
            try:
                record.figures[name] = _figure(name, given[inner], units)
            except InputError as error:
                raise InputError(f"its {inner} {error}") from None
    elif key == "error_factor" or (key in FIELDS and FIELDS[key].owner == "part"):
        record.figures[key] = _figure(key, given, units)
    else:
        record.is_sound = False


def _entries(key: str, given: Any) -> Iterator[tuple[str, str]]:
    fields = _NESTED[key]
    if not isinstance(given, Mapping):
        raise InputError(f"must be a mapping with {' and '.join(fields)}")
    for inner in given.keys() - fields.keys():
        raise InputError(f"unknown key {inner!r}{suggestion(str(inner), fields)}")
    for inner in fields.keys() - given.keys():
        raise InputError(f"{inner!r} is required")
    return iter(fields.items())


def _figure(key: str, given: Any, units: Mapping[str, Unit]) -> Measured:
    dimension = SHARE if key == "highest_reliability" else dimension_of(key)
    return _checked(key, dimension, read_scalar(dimension, given, units.get(key, NUMBER)))


def _checked(key: str, dimension: str, figure: Measured) -> Measured:
    value = to_decimal(figure.value) if figure.value.adjusted() > 50 else figure.value
    if dimension == SHARE and value > 1:
        percent = f"; for a percentage, put % after it or (%) in the header, or write {hint('units', {key: '%'})}"
        raise InputError(f"must be less than or equal to 1, not {value}{percent * (value <= 100)}")
    if key in _ABOVE_ZERO and dimension != AMOUNT and float(value) <= 0:
        raise InputError(f"must be greater than 0, not {value}")
    if value < 0:
        raise InputError(f"must be 0 or more, not {value}")
    if dimension == COUNT and key != "quantity" and value != int(value):
        raise InputError(f"must be a whole number, not {value}")
    if key in _RANGES and dimension != AMOUNT and not _RANGES[key][0] <= value <= _RANGES[key][1]:
        raise InputError(f"must be from {_RANGES[key][0]} to {_RANGES[key][1]}, not {value}")
    return figure


def in_one_unit(
    document: Document, section: ProblemSection, records: Sequence[Record], name: str, unit: Unit, messages: Messages
) -> Unit:
    """Convert every part's amount of this name. If `unit` has no kind, it is at most a multiplier, and they choose."""
    records = [record for record in records if name in record.amounts]
    if not unit.kind:
        unit = _unit_of_amounts(document, section, records, name, unit, messages)
    for record in records:
        try:
            record.amounts[name] = Measured(converted(record.amounts[name], unit, section.exchange_rates or {}), unit)
        except InputError as error:
            messages.fault(_UNITS, f"{document.where(record.place(name))}: {error}")
    return unit


def _unit_of_amounts(
    document: Document, section: ProblemSection, records: Sequence[Record], name: str, plain: Unit, messages: Messages
) -> Unit:
    """The largest that they use; for money, the commonest currency."""
    units = Counter(unit for record in records if (unit := record.amounts[name].unit).kind)
    if not units:
        return plain
    commonest = units.most_common(1)[0][0]
    if commonest.kind == MONEY:
        currency = next((code for code, rate in (section.exchange_rates or {}).items() if rate == 1), commonest.base)
        return replace(plain, kind=MONEY, base=currency, text=f"{plain.text} {currency}".strip())
    largest = max((unit for unit in units if unit.converts_to(commonest)), key=lambda unit: unit.size)
    if name in (*section.named_resources, "capacity"):
        _report_mixed_units(document, section, records, name, largest, messages)
    return largest


def _report_mixed_units(
    document: Document, section: ProblemSection, records: Sequence[Record], name: str, unit: Unit, messages: Messages
) -> None:
    amounts, settle = [record.amounts[name] for record in records], hint("units", {name: unit.text})
    used = [each.text for each in dict.fromkeys(amount.unit for amount in amounts) if each.kind]
    bare = [record for record, amount in zip(records, amounts, strict=True) if amount.value and not amount.unit.kind]
    if bare:
        cause = f"no unit, where other parts have {used[0]!r}; give the unit of such numbers, as in {settle}"
        messages.fault(_UNITS, f"{document.where(bare[0].place(name))}: {cause}")
    elif len(used) > 1 and _could_be_meant_otherwise(section, name, amounts, unit):
        cause = f"the amounts are in {' and '.join(used)}, so they and any limit are taken in {unit.text}"
        messages.warn(document.where(records[0].place(name)), f"{cause}; give the unit that you mean, as in {settle}")


def _could_be_meant_otherwise(section: ProblemSection, name: str, amounts: Sequence[Measured], unit: Unit) -> bool:
    """A bare limit of 5 is not in grams if no part is that light. A formula or a demand gives no such clue."""
    limit = (section.limits or {}).get(name)
    if not is_number(limit) or section.formulas:
        return name == "capacity" or bool(section.formulas)
    sizes = [(amount.value, amount.unit.size) for amount in amounts if amount.unit.kind and amount.value]
    least = min((scaled(value, size) for value, size in sizes), default=Decimal(0))
    return any(size < unit.size and scaled(to_decimal(limit), size) >= least for _, size in sizes)
