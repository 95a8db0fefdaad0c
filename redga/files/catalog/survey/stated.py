"""The columns that the problem file names, and whether the problem has repair."""

from redga.files.catalog.keys import Mode
from redga.files.catalog.survey.state import Profile, Survey, listed, names
from redga.files.catalog.table import is_same
from redga.files.fields import CHANCES, FIELDS, LIVES, OWN_KEYS, Match
from redga.files.messages import hint
from redga.files.quantities.values import COUNT
from redga.model.errors import InputError, suggestion
from redga.model.measure import GOALS, OUTAGES, WITH_REPAIR, WITHOUT_REPAIR


def take_stated_columns(survey: Survey) -> None:
    mapping = _mapping(survey)
    if survey.goal.mode == Mode.EXPLICIT:
        _require_listed_headers(survey, mapping)
    survey.ignored = set(map(survey.profile, survey.keys.ignore_columns or []))
    survey.mapped = set(mapping)
    survey.columns = {name: list(map(survey.profile, headers)) for name, headers in mapping.items()}
    for name, header in (survey.keys.unit_columns or {}).items():
        if not survey.columns.get(name):
            raise InputError(f"{survey.table.place()}: 'unit_columns:' names {name!r}; map it under 'columns:' too")
        survey.unit_columns[survey.columns[name][0]] = survey.profile(header)
    for name in dict.fromkeys((*OWN_KEYS, *survey.goal.resources)):
        _take_namesake(survey, name)
    survey.repaired = _has_repair(survey)
    for name in [name for name in survey.columns if not _is_key(survey, name)]:
        if len(columns := survey.columns.pop(name)) != 1:
            raise InputError(f"{survey.table.place()}: 'columns:' must give one header for {name!r}")
        survey.resources[name] = columns[0]


def _mapping(survey: Survey) -> dict[str, list[str]]:
    """An entry of `columns:` is as clear written the other way round."""
    mapping: dict[str, list[str]] = {}
    for name, headers in (survey.keys.columns or {}).items():
        is_reversed = len(headers) == 1 and not survey.table.matching(headers[0]) and survey.table.matching(name)
        mapping |= {headers[0]: [name]} if is_reversed and survey.is_behind_file else {name: headers}
        if len(headers) > 1 and name not in ("subsystem", "component", *LIVES):
            raise InputError(f"{survey.table.place()}: 'columns:' must give one header for {name!r}")
    return mapping


def _listed_headers(survey: Survey, mapping: dict[str, list[str]]) -> list[str]:
    keys = survey.keys
    mapped = [header for headers in mapping.values() for header in headers]
    return [*mapped, *(keys.ignore_columns or []), *(keys.unit_columns or {}).values(), *(keys.where or {})]


def _require_listed_headers(survey: Survey, mapping: dict[str, list[str]]) -> None:
    """A renamed column is reported under both its names."""
    headers = _listed_headers(survey, mapping)
    if missing := [header for header in headers if not survey.table.matching(header, exactly=True)]:
        new = unlisted_columns(survey)
        found = (
            f", and the file does not know {listed(new, 20)}" if new else suggestion(missing[0], names(survey.profiles))
        )
        cause = f"no column is headed {listed(missing, 20)}{found}"
        raise InputError(f"{survey.table.place(survey.table.header)}: {cause}; bring the problem file up to date")


def unlisted_columns(survey: Survey) -> list[str]:
    headers = {header.casefold() for header in _listed_headers(survey, survey.keys.columns or {})}
    return [column.name for column in survey.profiles if column.name.casefold() not in headers]


def require_explicit(survey: Survey) -> None:
    if new := unlisted_columns(survey):
        cause = f"with 'reading: explicit' each column is mapped or ignored by name, and {listed(new, 20)} is neither"
        settle = f"map it under 'columns:', or add it to {hint('ignore_columns', new)}"
        raise InputError(f"{survey.table.place(survey.table.header)}: {cause}; {settle}")


def _take_namesake(survey: Survey, name: str) -> None:
    """A column that is headed by a key, or by a name that the problem uses. Lives are weighed against each other."""
    found = [column for column in survey.free if is_same(column.header, name)]
    if name in survey.mapped:
        survey.ignored.update(found if survey.is_behind_file else ())  # another column has taken their place
    elif name in GOALS and not any(each.heading.key in LIVES for each in survey.profiles if each not in found):
        return  # it gives the parts' life, and so defines no name
    elif _is_left_to_the_survey(survey, name, found):
        return
    elif len(found) > 1 and survey.is_behind_file:
        cause = f"the columns {listed(names(found), 2)} both give {name}; rename one, or choose with 'columns:'"
        raise InputError(f"{survey.table.place(survey.table.header)}: {cause}")
    elif len(found) == 1:
        survey.columns[name] = found


def _is_left_to_the_survey(survey: Survey, name: str, columns: list[Profile]) -> bool:
    """In a sheet by itself, `K` may be a factor, and `Component` the subsystem; but `k` is redga's own word."""
    if name not in OWN_KEYS or name in LIVES:
        return name in LIVES and name in OWN_KEYS
    is_literal_count = FIELDS[name].dimension == COUNT and [column.header for column in columns] == [name]
    return not (survey.is_behind_file or is_literal_count)


def _has_repair(survey: Survey) -> bool:
    if survey.goal.repair is not None:
        return survey.goal.repair
    if set(survey.goal.resources) & set(GOALS) - {OUTAGES} - set(survey.columns):
        return False  # it limits a life
    named = set(survey.goal.resources) & {*WITH_REPAIR, OUTAGES}
    if named and not (survey.is_behind_file and named <= set(survey.columns)):
        return True
    keys = {*survey.columns, *(each.heading.key for each in survey.free if each.heading.match > Match.HINTED)}
    lifetimes = keys & set(LIVES) - set(CHANCES)
    if not lifetimes and not keys & set(WITHOUT_REPAIR):
        return bool(keys & set(WITH_REPAIR))
    is_steady = "mttr" in keys and survey.keys.mission_time is None
    return is_steady and bool(lifetimes) and (bool(named) or not keys & set(WITHOUT_REPAIR))


def is_switched_on(survey: Survey, key: str) -> bool:
    """Some keys act only where another key says so, and are resources elsewhere."""
    if key == "capacity":
        return "demand" in (*survey.goal.laws, *survey.columns) and "demand" not in survey.goal.resources
    if key == "quantity":
        return survey.has_rows("assembly")
    return not FIELDS[key].needs_repair or survey.repaired or (key == "mttr" and "repair" in survey.goal.laws)


def _is_key(survey: Survey, name: str) -> bool:
    """The user's own resource wins over a key of the same name, unless the problem switches that key on."""
    if name not in FIELDS or FIELDS[name].owner == "none":
        return False
    if name in ("capacity", "quantity", "mttr", *WITH_REPAIR):
        return is_switched_on(survey, name)
    return name in OWN_KEYS or name not in survey.goal.resources
