"""The keys of an experiment config, and the limits on their values."""

from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator, Field

from redga.files.document import Exact, Name, Number, Section, Text, Whole, to_decimal

MAX_CASES = 10_000
MAX_TRIALS = 1_000_000
MAX_TRIALS_IN_ALL = 10_000_000

Seconds = Annotated[Number, Field(gt=0, le=10**6)]
Brood = Annotated[Whole, Field(ge=0, le=10_000)]
Count = Annotated[Whole, Field(ge=1, le=10**15)]


def _numeric(text: str) -> str:
    to_decimal(text)
    return text


# A number that keeps the digits it was printed with.
Printed = Annotated[Text, AfterValidator(_numeric)]
# A list, in which a lone entry needs no brackets.
Texts = Annotated[list[Text], BeforeValidator(lambda value: [value] if isinstance(value, str) else value)]


class GaSection(Section):
    algorithm: Name | None = None
    population: Annotated[Brood, Field(ge=3)] | None = None
    children: Brood | None = None
    mutations: Brood | None = None
    mutation_rate: Annotated[Number, Field(ge=0, le=1)] | None = None
    generations: Annotated[Whole, Field(ge=0, le=10**12)] | None = None
    severity: Annotated[Number, Field(ge=1e-9, le=1e9)] | None = None
    max_evaluations: Count | None = None
    stagnation: Count | None = None
    time_limit: Seconds | None = None
    spend_budget: bool | None = None
    start: Texts | None = None
    options: dict[Name, Any] | None = None


class RangeSection(Section):
    start: Exact = Field(alias="from")
    to: Exact
    step: Exact | None = None


class CaseSection(Section):
    name: Name | None = None
    limits: dict[Name, Any] | None = None
    ga: GaSection | None = None


class VariantSection(Section):
    name: Name
    ga: GaSection | None = None


class PublishedCase(Section):
    baseline: Printed | None = None
    baseline_totals: dict[Name, Printed] | None = None
    optimum: Printed | None = None
    max: Printed | None = None
    mean: Printed | None = None
    min: Printed | None = None
    std: Printed | None = None
    mpi: Printed | None = None
    mean_generation: Printed | None = None
    optimal: Name | None = None
    feasible: Name | None = None


class PublishedSection(Section):
    source: Name
    baseline_source: Name | None = None
    cases: dict[Name, PublishedCase]


class ConfigSection(Section):
    name: Name | None = None
    problem: Text | None = None
    problems: Annotated[Texts, Field(min_length=1)] | None = None
    trials: Annotated[Whole, Field(ge=1, le=MAX_TRIALS)] = 10
    seed: Annotated[Whole, Field(ge=0)] = 0
    limits: dict[Name, Any] | None = None
    sweep: dict[Name, Any] | None = None
    cases: Annotated[list[CaseSection], Field(min_length=1, max_length=MAX_CASES)] | None = None
    ga: GaSection | None = None
    compare: Annotated[list[VariantSection], Field(min_length=2, max_length=50)] | None = None
    exact: bool = True
    exact_time_limit: Seconds = 10.0
    published: PublishedSection | None = None
