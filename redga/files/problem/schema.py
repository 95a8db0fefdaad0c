"""The keys of a problem file, and the limits on their values."""

from collections.abc import Mapping
from functools import cached_property
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Discriminator, Field, PlainValidator, Tag

from redga.files.catalog.keys import Duration, ReadingSection, Rows
from redga.files.document import FORM_TAGS, KeyPath, Name, Number, Section, Text, Whole
from redga.files.quantities.values import Measured, to_downtime, to_share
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

Size = Annotated[Whole, Field(ge=1, le=MAX_N)]
Positive = Annotated[Number, Field(gt=0)]
Share = Annotated[float, BeforeValidator(lambda given: float(to_share(given)) + 0.0), Field(ge=0, le=1)]
Downtime = Annotated[Measured, PlainValidator(to_downtime)]
ErrorFactor = Annotated[Number, Field(ge=1, le=100)]


class LoadCurveSection(Section):
    levels: Annotated[list[Positive], Field(min_length=1, max_length=MAX_LOAD_LEVELS)]
    durations: Annotated[list[Positive], Field(min_length=1, max_length=MAX_LOAD_LEVELS)]


# A key that takes one value or a mapping. Messages leave these tags out of a place.
ONE, MANY = Tag(FORM_TAGS[0]), Tag(FORM_TAGS[1])
BY_FORM = Discriminator(lambda value: FORM_TAGS[isinstance(value, Mapping | Section)])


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
    components: Annotated[list[dict[str, Any]], Field(min_length=1, max_length=MAX_CHOICES)]  # see `records`


class ProblemSection(ReadingSection, LawSection, UpkeepSection):
    name: Name | None = None
    maximize: Literal["reliability", "availability", "mttf", "life"] | None = None
    minimize: Name | None = None
    limits: dict[Name, Any] | None = None
    n_max: Size = DEFAULT_N_MAX
    mixing: bool = True
    resources: list[Name] | None = None
    subsystems: Annotated[list[SubsystemSection], Field(min_length=1, max_length=MAX_SUBSYSTEMS)]
    paths: Annotated[list[Annotated[list[Name], Field(min_length=1)]], Field(min_length=1)] | None = None
    structure: Any = None
    shared: list[Name] | None = None
    repair: bool | None = None
    life_at: Annotated[Share, Field(gt=0, lt=1)] | None = None
    installed: Text | None = None
    paid: list[Name] | None = None
    replace: bool | None = None
    running_only: list[Name] | None = None
    formulas: Annotated[dict[Name, Text], Field(max_length=MAX_FORMULAS)] | None = None

    @cached_property
    def named_resources(self) -> list[str]:
        """The names that the file uses as resources, whether or not its parts have them."""
        formulas = self.formulas or {}
        in_formulas = sorted({name for text in formulas.values() for name in names_in(text)} - {*FUNCTIONS, COUNT})
        names = [*(self.limits or {}), self.minimize, *in_formulas, *(self.resources or [])]
        return [name for name in names if name and name not in (*formulas, *WITHOUT_REPAIR)]

    @cached_property
    def parts(self) -> dict[KeyPath, dict[str, Any]]:
        """By their places in the document."""
        return {
            ("subsystems", index, "components", position): part
            for index, subsystem in enumerate(self.subsystems)
            for position, part in enumerate(subsystem.components)
        }

    def rows_of(self, subsystem: SubsystemSection) -> Rows | None:
        return subsystem.rows or self.rows
