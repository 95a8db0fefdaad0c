"""The keys of a problem file, and the limits on their values."""

from typing import Annotated, Any, Literal

from pydantic import ConfigDict, Field

from redga.files.document import Exact, Name, Number, Section, Text, Whole

MAX_SUBSYSTEMS = 10_000
MAX_CHOICES = 1000
MAX_N = 200
MAX_RESOURCES = 100
MAX_FORMULAS = 50
DEFAULT_N_MAX = 8

Size = Annotated[Whole, Field(ge=1, le=MAX_N)]
Positive = Annotated[Number, Field(gt=0)]
Probability = Annotated[Exact, Field(ge=0, le=1)]


class WeibullSection(Section):
    scale: Positive
    shape: Positive


class ComponentSection(Section):
    # Every other key is a resource.
    model_config = ConfigDict(extra="allow")

    name: Name | None = None
    reliability: Probability | None = None
    unreliability: Probability | None = None
    failure_rate: Annotated[Number, Field(ge=0)] | None = None
    mtbf: Positive | None = None
    weibull: WeibullSection | None = None
    max_count: Annotated[Whole, Field(ge=0)] | None = None


class SubsystemSection(Section):
    name: Name | None = None
    k: Size = 1
    n_max: Size | None = None
    components: Annotated[list[ComponentSection], Field(min_length=1, max_length=MAX_CHOICES)]


class CatalogSection(Section):
    """The keys that say where a catalog is and how to read it."""

    catalog: Text | None = None
    sheet: Name | None = None
    columns: dict[Name, Name] | None = None
    ignore_columns: list[Name] | None = None
    factors: dict[Name, Annotated[Exact, Field(gt=0)]] | None = None
    decimal: Literal[".", ","] | None = None
    encoding: Name | None = None


class ProblemSection(CatalogSection):
    name: Name | None = None
    maximize: Literal["reliability"] | None = None
    minimize: Name | None = None
    limits: dict[Name, Any] | None = None
    n_max: Size = DEFAULT_N_MAX
    mixing: bool = True
    mission_time: Positive | None = None
    subsystems: Annotated[list[SubsystemSection], Field(min_length=1, max_length=MAX_SUBSYSTEMS)]
    paths: Annotated[list[Annotated[list[Name], Field(min_length=1)]], Field(min_length=1)] | None = None
    formulas: Annotated[dict[Name, Text], Field(max_length=MAX_FORMULAS)] | None = None
