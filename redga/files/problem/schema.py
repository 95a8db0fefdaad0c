"""The keys of a problem file, and the limits on their values."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal

from pydantic import ConfigDict, Discriminator, Field, Tag

from redga.files.document import FORM_TAGS, Exact, Name, Number, Section, Text, Whole
from redga.files.quantities.times import Downtime, Duration, Measured, Rate, StagesRate
from redga.model.formula import COUNT, FUNCTIONS, names_in
from redga.model.laws.rules import Redundancy, SwitchModel
from redga.model.measure import WITHOUT_REPAIR

MAX_SUBSYSTEMS = 10_000
MAX_CHOICES = 1000
MAX_N = 200
MAX_RESOURCES = 100
MAX_FORMULAS = 50
MAX_STAGES = 100
MAX_LOAD_LEVELS = 100
DEFAULT_N_MAX = 8
ERLANG = "erlang"

Size = Annotated[Whole, Field(ge=1, le=MAX_N)]
Positive = Annotated[Number, Field(gt=0)]
Share = Annotated[Number, Field(ge=0, le=1)]
Probability = Annotated[Exact, Field(ge=0, le=1)]
Factor = Annotated[Exact, Field(gt=0)]
ErrorFactor = Annotated[Number, Field(ge=1, le=100)]
Rows = Literal["alternatives", "assembly"]


class WeibullSection(Section):
    scale: Duration
    shape: Positive


class ErlangSection(Section):
    rate: StagesRate
    shape: Annotated[Whole, Field(ge=1, le=MAX_STAGES)]


class RangeSection(Section):
    min: Probability
    max: Probability


class UncertainRateSection(Section):
    median: Rate
    error_factor: ErrorFactor


class UncertainLifeSection(Section):
    median: Duration
    error_factor: ErrorFactor


class LoadCurveSection(Section):
    levels: Annotated[list[Positive], Field(min_length=1, max_length=MAX_LOAD_LEVELS)]
    durations: Annotated[list[Positive], Field(min_length=1, max_length=MAX_LOAD_LEVELS)]


# A key that takes one value or a mapping. Messages leave these tags out of a place.
ONE, MANY = Tag(FORM_TAGS[0]), Tag(FORM_TAGS[1])
BY_FORM = Discriminator(lambda value: FORM_TAGS[isinstance(value, Mapping | Section)])


class ComponentSection(Section):
    # Every other key is a resource.
    model_config = ConfigDict(extra="allow")

    name: Name | None = None
    reliability: Annotated[Annotated[Probability, ONE] | Annotated[RangeSection, MANY], BY_FORM] | None = None
    unreliability: Probability | None = None
    failure_rate: Annotated[Annotated[Rate, ONE] | Annotated[UncertainRateSection, MANY], BY_FORM] | None = None
    mtbf: Annotated[Annotated[Duration, ONE] | Annotated[UncertainLifeSection, MANY], BY_FORM] | None = None
    weibull: WeibullSection | None = None
    max_count: Annotated[Whole, Field(ge=0)] | None = None

    @property
    def reliability_keys(self) -> tuple[str, ...]:
        """The keys by which it gives its reliability or lifetime. An `erlang` that is a plain number is a resource."""
        keys = [key for key in (*WITHOUT_REPAIR, "failure_rate", "mtbf", "weibull") if getattr(self, key) is not None]
        return (*keys, ERLANG) if isinstance((self.model_extra or {}).get(ERLANG), Mapping) else tuple(keys)

    @property
    def own_error_factor(self) -> float | None:
        given = self.failure_rate or self.mtbf
        return None if given is None or isinstance(given, Measured) else given.error_factor

    @property
    def gives_probability(self) -> bool:
        return self.reliability is not None or self.unreliability is not None


class LawSection(Section):
    """The keys that may stand on a subsystem or, as the default, at the top of the file."""

    redundancy: Redundancy | None = None
    switch: Share | None = None
    switch_model: SwitchModel | None = None
    dormancy: Share | None = None
    common_cause: Share | None = None
    demand: Annotated[Annotated[Positive, ONE] | Annotated[LoadCurveSection, MANY], BY_FORM] | None = None
    optional: bool | None = None


class UpkeepSection(Section):
    """More keys that may stand on a subsystem or at the top of the file."""

    n_min: Size | None = None
    crews: Size | None = None
    planned_downtime: Downtime | None = None
    test_interval: Duration | None = None
    diagnostic_coverage: Share | None = None
    error_factor: ErrorFactor | None = None


class SubsystemSection(LawSection, UpkeepSection):
    demand: Positive | None = None
    name: Name | None = None
    k: Size = 1
    n_max: Size | None = None
    rows: Rows | None = None
    components: Annotated[list[ComponentSection], Field(min_length=1, max_length=MAX_CHOICES)]


class CatalogSection(Section):
    """The keys that say where a catalog is and how to read it."""

    catalog: Text | None = None
    sheet: Name | None = None
    columns: dict[Name, Name] | None = None
    ignore_columns: list[Name] | None = None
    ignore_rows: list[Whole] | None = None
    keep_rows: list[Whole] | None = None
    hidden_rows: Literal["skip", "keep"] | None = None
    struck_rows: Literal["skip", "keep"] | None = None
    rename_subsystems: dict[Name, Name] | None = None
    factors: dict[Name, Factor] | None = None
    exchange_rates: dict[Name, Factor] | None = None
    reliability_at: Duration | None = None
    decimal: Literal[".", ","] | None = None
    encoding: Name | None = None


class ProblemSection(CatalogSection, LawSection, UpkeepSection):
    name: Name | None = None
    maximize: Literal["reliability", "availability", "mttf", "life"] | None = None
    minimize: Name | None = None
    limits: dict[Name, Any] | None = None
    n_max: Size = DEFAULT_N_MAX
    mixing: bool = True
    mission_time: Duration | None = None
    rows: Rows | None = None
    units: dict[Name, Text] | None = None
    resources: list[Name] | None = None
    subsystems: Annotated[list[SubsystemSection], Field(min_length=1, max_length=MAX_SUBSYSTEMS)]
    paths: Annotated[list[Annotated[list[Name], Field(min_length=1)]], Field(min_length=1)] | None = None
    structure: Any = None
    shared: list[Name] | None = None
    repair: bool | None = None
    life_at: Annotated[Number, Field(gt=0, lt=1)] | None = None
    installed: Text | None = None
    paid: list[Name] | None = None
    replace: bool | None = None
    running_only: list[Name] | None = None
    formulas: Annotated[dict[Name, Text], Field(max_length=MAX_FORMULAS)] | None = None

    @property
    def named_resources(self) -> list[str]:
        """The names that the file uses as resources, whether or not its parts have them."""
        formulas = self.formulas or {}
        in_formulas = sorted({name for text in formulas.values() for name in names_in(text)} - {*FUNCTIONS, COUNT})
        names = [*(self.limits or {}), self.minimize, *in_formulas, *(self.resources or [])]
        return [name for name in names if name and name not in (*formulas, *WITHOUT_REPAIR)]

    def is_assembly(self, subsystem: SubsystemSection) -> bool:
        return (subsystem.rows or self.rows) == "assembly"
