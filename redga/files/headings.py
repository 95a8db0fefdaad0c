"""A header or a component's key, taken apart: `Failure rate, FIT (at 40 °C)` is a name, a unit and a remark."""

import re
from dataclasses import dataclass, replace
from functools import reduce

from redga.files.quantities.units import CLOCKS, Unit, parse_unit, plain_text
from redga.files.vocabulary import Certainty, Meaning, hinted_key, is_line_total, named_key, words_of
from redga.model.measure import WITHOUT_REPAIR

_BRACKETS = re.compile(r"[(\[]((?:[^()\[\]]|\([^()]*\))*)[)\]]")
_CLAUSES = re.compile(r"[,;:](?!\d{3})|@|\b(?:at|after|over|for(?= \d))\b|\bt ?=| - ", re.IGNORECASE)
_CAMEL_CASE = re.compile(r"(?<=[a-z]{2})(?=[A-Z])|(?<=[A-Z]{3})(?=[A-Z][a-z]{2})")
_WORD_START = re.compile(r"(?<![^\W\d_])(?=[^\W\d_])|(?<![\d^.,eE-])(?=\d)|(?<=[a-z]{2})(?=\d)|(?=[^\w\s.,^-])")
# Words that give a rate's unit wherever they stand. The first kind also says that it is a failure rate.
_RATE_NOUN = re.compile(r"\b(?:fits?|fpmh|fpbh|afr)\b", re.IGNORECASE)
_RATE_WORD = re.compile(rf"{_RATE_NOUN.pattern}|\b(?:annual|annuali[sz]ed|yearly|hourly)\b", re.IGNORECASE)
_FAILURES = re.compile(rf"{_RATE_NOUN.pattern}|\b(?:fail(?:ure)?s?|faults?)\b", re.IGNORECASE)
# Remarks that cannot be a unit: the conditions and the source of a figure.
_CONDITION = re.compile(
    r".*(\d ?(°|deg)? ?[CF]\b|mil-|telcordia|bellcore|sr-?332|iec|sn ?29500|oreda|nprd|ground|confidence|\bCL\b"
    r"|optional|0 ?(-|to|\.\.) ?1\b|fraction|decimal|probability|mission).*|G[BFM]|t|-|\d",
    re.IGNORECASE,
)
_MULTIPLIER = re.compile(r"illion|thousand|\^|\de|\be-?\d|000|\bx ?\d", re.IGNORECASE)
_FOR_ONE_PART = re.compile(r"(?:\bper |/ ?)(?:unit|part|item|piece|device|component)\s*$", re.IGNORECASE)
_LENGTH_OF_TIME = re.compile(r"\d[\d,.]*[ -]?[^\W\d]+")
_COUNTS = ("k", "n_max", "max_count", "quantity")
_LONGEST_HEADER = 200


@dataclass(frozen=True)
class Heading:
    name: tuple[str, ...]  # its words, without the unit
    meaning: Meaning | None
    units: tuple[Unit, ...] = ()  # each that it mentions
    unknown: str = ""  # a remark that may be a unit, and is not understood
    is_line_total: bool = False

    @property
    def key(self) -> str:
        return self.meaning.key if self.meaning else ""


def read_heading(header: str, unit_row: str = "") -> Heading:
    """`unit_row` is the text below the header, if the sheet has a row of units."""
    text = _CAMEL_CASE.sub(" ", plain_text(header[:_LONGEST_HEADER])).replace("_", " ")
    main, *remarks = _CLAUSES.split(_BRACKETS.sub(" ", text))
    for bracket in (*_BRACKETS.findall(text), plain_text(unit_row).strip("()[]")):
        remarks += _CLAUSES.split(bracket)
    words, units = _name_and_units(_FOR_ONE_PART.sub("", main))
    meaning, others = named_key(words), []
    for remark in filter(None, map(str.strip, remarks)):
        symbol, unit = named_key(words_of(remark)), parse_unit(remark)
        if meaning and meaning.key in WITHOUT_REPAIR:
            unit = unit or _time_within(remark)
        if settled := _with_symbol(words, meaning, remark, symbol):
            meaning = settled
        elif unit and not (remark == "t" and meaning):  # R(t), not tonnes
            units.append(unit)
        elif not _is_harmless(remark, symbol):
            others.append(remark)
    units = list(filter(_is_telling, units))
    meaning = _as_failure_rate(text, words, units) or meaning or hinted_key(words_of(text))
    if meaning and meaning.certainty == Certainty.HINTED and not units:
        units = [unit for word in words if (unit := parse_unit(word)) and unit.kind in CLOCKS and len(word) > 1]
    unknown = [remark for remark in others if not units or _MULTIPLIER.search(remark)]
    if meaning and meaning.key in _COUNTS and meaning.certainty == Certainty.LIKELY and _may_be_measured(remarks):
        meaning = None
    return Heading(tuple(words), meaning, tuple(units), ", ".join(unknown), is_line_total(text))


def _time_within(remark: str) -> Unit | None:
    """As in `probability of surviving 1000 h`."""
    units = map(parse_unit, _LENGTH_OF_TIME.findall(remark))
    return next((unit for unit in units if unit and unit.kind in CLOCKS), None)


def _may_be_measured(remarks: list[str]) -> bool:
    """Whether a remark is short enough for a unit that redga does not know, as in `Max (bar)`: then it is no count."""
    return any(
        0 < len(remark.strip()) < 5 and not parse_unit(remark) and not named_key(words_of(remark)) for remark in remarks
    )


def combined(units: tuple[Unit, ...]) -> Unit | None:
    """The one unit that a heading's units make together, as `AFR` and `%` do. None if they contradict each other."""
    return reduce(lambda first, second: first and _together(first, second), units[1:], units[0] if units else None)


def _together(first: Unit, second: Unit) -> Unit | None:
    plain, other = sorted((first, second), key=lambda unit: bool(unit.kind))
    if not plain.kind:
        if other.multiple in (plain.multiple, 1 / plain.multiple):  # "FPMH (x 10^-6)" says one thing twice
            return other
        return replace(other, multiple=other.multiple * plain.multiple, text=f"{plain.text} {other.text}")
    if (first.kind, first.base) != (second.kind, second.base):
        return None
    if first.multiple in (1, second.multiple, 1 / second.multiple):
        return second
    return first if second.multiple == 1 else None


def _is_telling(unit: Unit) -> bool:
    """Words such as `each` and `units` parse as a unit of one, which says nothing."""
    return bool(unit.kind) or unit.multiple != 1


def _is_harmless(remark: str, symbol: Meaning | None) -> bool:
    is_qualifier = not words_of(f"the {remark}")
    return is_qualifier or (bool(symbol or _CONDITION.fullmatch(remark)) and not _MULTIPLIER.search(remark))


def _with_symbol(words: list[str], meaning: Meaning | None, remark: str, symbol: Meaning | None) -> Meaning | None:
    """The meaning, if a remark settles it, as in `Units (k)`, `Qty (max)` and `Shape (β)`."""
    counts = meaning is not None and meaning.key in ("k", "quantity")
    if remark == "k" or (remark == "K" and counts):  # otherwise, thousands
        return Meaning("k", Certainty.SURE) if counts or words[:1] in (["minimum"], ["required"]) else None
    if counts and (longer := named_key(words + words_of(remark))):
        return longer
    if symbol is None or symbol.certainty < Certainty.SURE or words_of(remark) == ["k"]:  # `k$`, or kelvin
        return None
    return meaning._replace(certainty=Certainty.SURE) if meaning else symbol


def _as_failure_rate(text: str, words: list[str], units: list[Unit]) -> Meaning | None:
    """A header may be little more than the unit, as `FIT` and `Failures per year` are, or be a row's total."""
    rest = [word for word in words if word not in ("total", "subtotal", "extended", "ext")]
    is_nameless = set(rest) <= {"rate", "failures", "base", "unit", "part", "value", "each", "predicted"}
    is_only_unit = is_nameless and any(unit.per for unit in units) and _FAILURES.search(text)
    if is_only_unit or (rest != words and named_key(rest) == ("failure_rate", Certainty.SURE)):
        return Meaning("failure_rate", Certainty.SURE if rest == words else Certainty.LIKELY)
    return None


def _name_and_units(text: str) -> tuple[list[str], list[Unit]]:
    """Outside brackets, a unit may follow any name, or go before a name that redga knows."""
    units = list(filter(None, map(parse_unit, _RATE_WORD.findall(text))))
    text = _RATE_WORD.sub(" ", text).strip()
    if _is_known_name(text):
        return words_of(text), units
    starts = sorted({0, *(match.start() for match in _WORD_START.finditer(text))})
    trailing = [(text[:start], text[start:]) for start in starts]
    leading = [(text[start:], text[:start]) for start in starts if text[:start].lower().strip(" .") != "min"]
    known = [(name, rest) for name, rest in (*reversed(trailing), *leading) if _is_known_name(name)]
    others = [(name, rest) for name, rest in trailing if name or units or len(rest) > 1]
    for name, rest in (*known, *others):
        if (unit := parse_unit(rest)) and _is_telling(unit):
            return words_of(name), [*units, unit]
    return words_of(text), units


def _is_known_name(text: str) -> bool:
    """A name holds no part of a unit, which `words_of` would drop without a trace."""
    return not re.search(r"[%‰]|/\s*$|(?<![\w'])d\s*$", text) and named_key(words_of(text)) is not None
