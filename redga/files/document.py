"""Nested data that remembers where each part was written, so that errors can point there."""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from decimal import Decimal
from difflib import get_close_matches
from functools import reduce
from operator import getitem
from typing import Annotated, Any, TypeVar, get_args

from pydantic import BaseModel, BeforeValidator, ConfigDict, ValidationError
from pydantic_core import ErrorDetails

from redga.model.design import canonical_name
from redga.model.errors import InputError, suggestion
from redga.model.reading import Source

MAX_NAME_LENGTH = 200
MAX_MAGNITUDE = 1e100

# The keys and list positions that lead to a value.
KeyPath = tuple[str | int, ...]
Schema = TypeVar("Schema", bound=BaseModel)

# They mark the two forms of a key that takes one value or a mapping, and are no part of a place.
FORM_TAGS = ("[one]", "[many]")

_NUMBER = re.compile(r"[+-]?([0-9]+(_[0-9]{3})*\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]{1,4})?")
_CAUSES = {
    "model_type": "must be a mapping of keys to values",
    "dict_type": "must be a mapping of keys to values",
    "list_type": "must be a list",
    "bool_parsing": "must be true or false",
    "bool_type": "must be true or false",
    "too_short": "must not be empty",
}


@dataclass
class Document:
    source: str
    data: Any
    lines: dict[KeyPath, int] = field(default_factory=dict)
    # Whole descriptions, for parts that came from elsewhere: a catalog's cell, a command-line flag.
    places: dict[KeyPath, str] = field(default_factory=dict)
    file: Source | None = None
    dropped: frozenset[str] = frozenset()  # the top keys that were at fault, so that their absence is no further one

    def where(self, path: KeyPath) -> str:
        keys = "".join(f"[{key + 1}]" if isinstance(key, int) else f".{key}" for key in path)
        suffix = f": {keys.removeprefix('.')}" if path else ""
        for length in range(len(path), -1, -1):
            if path[:length] in self.places:
                return self.places[path[:length]]
            if path[:length] in self.lines:
                return f"{self.source}, line {self.lines[path[:length]]}{suffix}"
        return self.source + suffix

    def error(self, path: KeyPath, cause: str) -> InputError:
        return InputError(f"{self.where(path)}: {cause}")

    @contextmanager
    def at(self, *path: str | int) -> Iterator[None]:
        """Give a place to any InputError raised inside."""
        try:
            yield
        except InputError as error:
            raise self.error(path, str(error)) from None

    def value_at(self, path: KeyPath) -> Any:
        return reduce(getitem, path, self.data)

    def check(self, schema: type[Schema], part: KeyPath = ()) -> tuple[Schema | None, list[tuple[KeyPath, str]]]:
        """The value, or else each fault's place and cause."""
        try:
            return schema.model_validate(self.value_at(part)), []
        except ValidationError as failure:
            # A misspelt key is often the reason for a missing one, so it goes first.
            errors = sorted(failure.errors(), key=lambda details: details["type"] != "extra_forbidden")
        paths = (tuple(key for key in details["loc"] if key not in ("[key]", *FORM_TAGS)) for details in errors)
        return None, [((*part, *path), _cause(schema, details)) for path, details in zip(paths, errors, strict=True)]

    def validate(self, schema: type[Schema], part: KeyPath = ()) -> Schema:
        value, faults = self.check(schema, part)
        if value is None:
            raise self.error(*faults[0])
        return value

    def without(self, paths: Sequence[KeyPath]) -> "Document":
        """Without these keys, or those that a misspelt one stands for. Of a list, the whole key goes."""
        keys = {
            path[: max((end for end, key in enumerate(path, 1) if isinstance(key, str)), default=0)] for path in paths
        }
        parents = {path[:length] for path in keys for length in range(len(path))}

        def pruned(value: Any, path: KeyPath) -> Any:
            if path in parents and isinstance(value, Mapping):
                return {key: pruned(each, (*path, key)) for key, each in value.items() if (*path, key) not in keys}
            if path in parents and isinstance(value, list):
                return [pruned(each, (*path, index)) for index, each in enumerate(value)]
            return value

        dropped = {str(path[0]) for path in keys if len(path) == 1}
        dropped |= {
            near for key in dropped for near in get_close_matches(key, ("mission_time", "maximize", "minimize"))
        }
        return replace(self, data=pruned(self.data, ()), dropped=self.dropped | dropped)


def _cause(schema: type[BaseModel], details: ErrorDetails) -> str:
    if details["type"] == "extra_forbidden":
        *parents, key = details["loc"]
        return f"unknown key {key!r}{suggestion(str(key), _keys_at(schema, parents))}"
    if details["type"] == "missing":
        return f"{details['loc'][-1]!r} is required"
    if details["type"] == "value_error":
        return str(details["ctx"]["error"])
    if details["type"] == "too_long":
        return f"has more than the limit of {details['ctx']['max_length']:,} entries"
    found = f", not {details['input']}" if isinstance(details["input"], str | int | float | Decimal) else ""
    return _CAUSES.get(details["type"]) or details["msg"].replace("Input should", "must") + found


def _keys_at(schema: type[BaseModel], path: list[str | int]) -> list[str]:
    for key in path:
        if isinstance(key, str) and key in schema.model_fields:
            schema = _model_in(schema.model_fields[key].annotation) or schema
    return [info.alias or name for name, info in schema.model_fields.items()]


def _model_in(annotation: Any) -> type[BaseModel] | None:
    if arguments := get_args(annotation):
        return next(filter(None, map(_model_in, arguments)), None)
    return annotation if isinstance(annotation, type) and issubclass(annotation, BaseModel) else None


def _described(value: object) -> str:
    if isinstance(value, Mapping | list):
        return "a list" if isinstance(value, list) else "a mapping"
    return "an empty value" if value is None else repr(value)[:60]


def is_number(value: object) -> bool:
    return isinstance(value, str | int | float | Decimal) and bool(_NUMBER.fullmatch(str(value).strip()))


def to_decimal(value: object) -> Decimal:
    """A number exactly as written. NaN, infinities and booleans are not numbers."""
    if not is_number(value):
        raise InputError(f"must be a number, not {_described(value)}")
    number = Decimal(str(value).strip())
    if abs(number) > MAX_MAGNITUDE:
        raise InputError(f"must be at most {MAX_MAGNITUDE:g} in size, not {number:.3e}")
    return number


def to_number(value: object) -> float:
    return float(to_decimal(value)) + 0.0  # adding zero turns -0 into 0


def to_whole(value: object) -> int:
    number = to_decimal(value)
    if number != math.floor(number):
        raise InputError(f"must be a whole number, not {value}")
    return int(number)


def to_text(value: object) -> str:
    if isinstance(value, bool) or not isinstance(value, str | int | float) or not str(value).strip():
        raise InputError(f"must be text, not {_described(value)}")
    return str(value).strip()


def to_name(value: object) -> str:
    name = canonical_name(to_text(value))
    if len(name) > MAX_NAME_LENGTH:
        raise InputError(f"a name may have at most {MAX_NAME_LENGTH} characters")
    if re.search(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]", name):
        raise InputError(f"a name must be one line without control characters, not {_described(name)}")
    return name


Exact = Annotated[Decimal, BeforeValidator(to_decimal)]
Number = Annotated[float, BeforeValidator(to_number)]
Whole = Annotated[int, BeforeValidator(to_whole)]
Text = Annotated[str, BeforeValidator(to_text)]
Name = Annotated[str, BeforeValidator(to_name)]


class Section(BaseModel):
    """A mapping with fixed keys."""

    model_config = ConfigDict(extra="forbid", defer_build=True)
