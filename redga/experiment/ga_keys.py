"""A case's algorithm and settings, from the `ga` keys of its config, of the case, of a variant and of flags."""

import inspect
import json
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from redga.experiment.config_schema import GaSection
from redga.experiment.plugins.registry import Registry, Search, UserAlgorithm
from redga.files.document import Document, KeyPath, to_decimal
from redga.files.yaml_reader import Quoted
from redga.ga.settings import ALGORITHM_VERSIONS, Settings, require_support
from redga.model.design import parse_design
from redga.model.errors import InputError, suggestion
from redga.model.evaluation import evaluate_design
from redga.model.filling import Design
from redga.model.problem import Problem

# The keys that every algorithm obeys. `options` is for users' algorithms, and the rest for the built-in ones.
COMMON_KEYS = ("algorithm", "max_evaluations", "time_limit", "spend_budget")
# A user's algorithm that is given no budget gets that of the paper's GA.
DEFAULT_EVALUATIONS = 48_040

_OPTIONS = "options"
_EARLY_STOPS = ("generations", "stagnation")
_TRUTH_VALUES = {"true": True, "false": False}


class Layer(NamedTuple):
    """A `ga` section, and where it stands in the config."""

    place: KeyPath
    section: GaSection | None


class Choice(NamedTuple):
    settings: Settings
    user_algorithm: UserAlgorithm | None
    options: dict[str, Any]


class _Given(NamedTuple):
    place: KeyPath
    value: Any


class _Idle(NamedTuple):
    """Why a key has no effect."""

    because_of: str  # another key
    reason: str


# By ("generations",) or ("options", "tenure").
_Keys = dict[KeyPath, _Given]


@dataclass
class GaKeys:
    """Resolves each case of one config, and notes which keys had an effect."""

    document: Document
    registry: Registry
    flagged: Sequence[KeyPath]  # the keys below `ga` that the command line set

    def __post_init__(self) -> None:
        self.ignored: dict[KeyPath, _Idle] = {}
        self.used: set[KeyPath] = set()

    def choose(self, problem: Problem, layers: Sequence[Layer]) -> Choice:
        """Later layers outrank the first, the config's own, except where a flag has set that."""
        keys = _keys_of(layers[0])
        flagged = {key: given for key, given in keys.items() if any(key[: len(flag)] == flag for flag in self.flagged)}
        for layer in layers[1:]:
            keys = _overlaid(keys, _keys_of(layer))
        keys = {key: given for key, given in (keys | flagged).items() if given.value is not None or len(key) > 1}
        name = keys[("algorithm",)].value if ("algorithm",) in keys else Settings.algorithm
        self._drop_idle(keys, name)
        return self._built_in(problem, keys) if name in ALGORITHM_VERSIONS else self._users(keys)

    def _drop_idle(self, keys: _Keys, name: str) -> None:
        """The keys that have no effect on this algorithm."""
        built_in = name in ALGORITHM_VERSIONS
        spends_budget = self._spends_budget(keys)
        for key, given in list(keys.items()):
            if key[0] not in COMMON_KEYS and built_in == (key[0] == _OPTIONS):
                advice = "" if built_in else ", which takes its own settings from ga.options"
                self.ignored[keys.pop(key).place] = _Idle("algorithm", f"on the algorithm {name!r}{advice}")
            elif spends_budget and key[0] in _EARLY_STOPS:
                self.ignored[keys.pop(key).place] = _Idle("spend_budget", "with spend_budget, which never stops early")
            else:
                self.used.add(given.place)

    def check_all_used(self) -> None:
        """A flag may swap the algorithm, or the way of stopping, of a config that was written for another."""
        for place, idle in self.ignored.items():
            if place not in self.used and (idle.because_of,) not in self.flagged:
                raise self.document.error(place, f"has no effect {idle.reason}")

    def _spends_budget(self, keys: _Keys) -> bool:
        place, spends = keys.get(("spend_budget",), _Given((), False))
        if spends and ("max_evaluations",) not in keys and ("time_limit",) not in keys:
            raise self.document.error(place, "needs a budget: give ga.max_evaluations or ga.time_limit")
        return bool(spends)

    def _built_in(self, problem: Problem, keys: _Keys) -> Choice:
        start = keys.pop(("start",), _Given((), ()))
        settings = replace(Settings(), **{str(key): given.value for (key,), given in keys.items()})
        with self.document.at(*keys.get(("algorithm",), _Given((), None)).place):
            require_support(problem, settings.algorithm)
        if settings.max_evaluations is not None and settings.max_evaluations < settings.population:
            place = keys["max_evaluations",].place
            raise self.document.error(place, f"must be at least the population, {settings.population}")
        if settings.spend_budget and settings.algorithm == "paper" and not settings.children + settings.mutations:
            raise self.document.error(keys["spend_budget",].place, "needs some children or mutations to spend it on")
        if len(start.value) > settings.population:
            raise self.document.error(start.place, f"has more designs than the population, {settings.population}")
        designs = []
        for index, text in enumerate(start.value):
            with self.document.at(*start.place, index):
                designs.append(_starting_design(problem, text))
        return Choice(replace(settings, start=tuple(designs)), None, {})

    def _users(self, keys: _Keys) -> Choice:
        place, name = keys["algorithm",]
        with self.document.at(*place):
            algorithm, function = self.registry.find(name)
        options = {}
        for key, given in keys.items():
            if key[0] == _OPTIONS:
                with self.document.at(*given.place):
                    _check_option(function, name, str(key[1]))
                    options[str(key[1])] = _typed(given.value)
        with self.document.at(*place):
            _check_call(function, name, options)
        settings = replace(Settings(), **{key: keys[key,].value for key in COMMON_KEYS if (key,) in keys})
        if settings.max_evaluations is None and settings.time_limit is None:
            settings = replace(settings, max_evaluations=DEFAULT_EVALUATIONS)
        return Choice(settings, algorithm, options)


def _keys_of(layer: Layer) -> _Keys:
    section = layer.section or GaSection()
    values: dict[KeyPath, Any] = {(key,): getattr(section, key) for key in sorted(section.model_fields_set)}
    values |= {(_OPTIONS, name): value for name, value in (values.pop((_OPTIONS,), None) or {}).items()}
    return {key: _Given((*layer.place, *key), value) for key, value in values.items()}


def _overlaid(earlier: _Keys, later: _Keys) -> _Keys:
    """Options belong to their algorithm, so a layer that names another one does not inherit them."""
    named = {keys["algorithm",].value for keys in (earlier, later) if ("algorithm",) in keys}
    return {key: given for key, given in earlier.items() if key[0] != _OPTIONS or len(named) < 2} | later


def _starting_design(problem: Problem, text: str) -> Design:
    """It may break the limits, as members of a population do."""
    design = parse_design(problem, text)
    if broken := evaluate_design(replace(problem, limits={}), design).violations:
        raise InputError(broken[0])
    return design


def _check_option(function: Search, name: str, option: str) -> None:
    parameters = list(inspect.signature(function).parameters.values())
    if any(parameter.kind is parameter.VAR_KEYWORD for parameter in parameters):
        return
    known = [parameter.name for parameter in parameters[2:]]
    if option not in known:
        raise InputError(f"{name!r} has no option {option!r}{suggestion(option, known)}")


def _check_call(function: Search, name: str, options: Mapping[str, Any]) -> None:
    try:
        inspect.signature(function).bind("task", "rng", **options)
    except TypeError as error:
        raise InputError(f"{name!r} cannot be called as function(task, rng, **options): {error}") from None


def _typed(value: Any) -> Any:
    """An option as the function gets it and as it is stored. The YAML reader leaves every scalar as text."""
    if isinstance(value, Mapping):
        return {str(key): _typed(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_typed(item) for item in value]
    if isinstance(value, Quoted):
        return str(value)
    if isinstance(value, str):
        with suppress(InputError):
            number = to_decimal(value)
            return float(number) if set(value) & set(".eE") else int(number)
        return _TRUTH_VALUES.get(value.lower(), value)
    try:
        return json.loads(json.dumps(value.item() if hasattr(value, "item") else value, allow_nan=False))
    except (TypeError, ValueError):
        raise InputError(f"must be a finite number, text, true, false, a list or a mapping, not {value!r}") from None
