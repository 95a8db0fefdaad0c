"""What is needed to repeat an experiment: its seed, settings and versions."""

import json
from collections.abc import Mapping, Sequence

from redga.analysis.summary import CaseSummary
from redga.output.formats.render import listed
from redga.output.formats.table import Table

_NOT_SET = "-"
_VERSIONS = "versions"


def settings_table(groups: Mapping[str, Sequence[CaseSummary]]) -> Table:
    """A column for each group of cases, such as each variant of a comparison."""
    columns = [{case.stored.name: _settings(case) for case in cases} for cases in groups.values()]
    keys = dict.fromkeys(key for column in columns for settings in column.values() for key in settings)
    ordered = sorted(keys, key=lambda key: key == _VERSIONS)
    return Table(
        title="Seeds, settings and versions",
        headers=["setting", *groups],
        rows=[[key, *(_cell(key, column) for column in columns)] for key in ordered],
        notes=[
            "A trial's own seed comes from this seed, the name of its case and its number; trials.csv lists them. "
            "The versions are those of the run that began each case."
        ],
        text_columns=tuple(range(len(groups) + 1)),
    )


def _settings(case: CaseSummary) -> dict[str, str]:
    stored = case.stored
    values = {
        "seed": stored.seed,
        "trials a case": case.planned,
        **stored.settings,
        "algorithm": f"{stored.algorithm}, version {stored.algorithm_version}",
        _VERSIONS: ", ".join(f"{name} {version}" for name, version in stored.versions.items()),
    }
    return {
        key: value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)
        for key, value in values.items()
        if value not in (None, "", [], {})
    }


def _cell(key: str, by_case: Mapping[str, Mapping[str, str]]) -> str:
    """The value, or where the cases differ, each value with its cases."""
    cases: dict[str, list[str]] = {}
    for name, settings in by_case.items():
        cases.setdefault(settings.get(key, _NOT_SET), []).append(name)
    if len(cases) == 1:
        return next(iter(cases))
    return "; ".join(f"{value} ({listed(names, most=3)})" for value, names in cases.items())
