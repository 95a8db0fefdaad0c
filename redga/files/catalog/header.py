"""A header or a part's key, taken apart: `Failure rate 2023, FIT (at 40 °C)` is a name, a unit and a leftover.

A number multiplies only in a form that `_MULTIPLIER` names. A leftover is never a multiplier.
"""

import re
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import lru_cache

from redga.files.fields import CHANCES, FIELDS, Match, hinted_key, named_key, words_of
from redga.files.quantities.units import CLOCKS, PERCENT, USAGE, Unit, combined, parse_unit, plain_text, scaled
from redga.files.quantities.values import AMOUNT, COUNT, RATE, SHARE, TIME, WORD, Measured

_LONGEST_HEADER = 200
_CAMEL_CASE = re.compile(r"(?<=[a-z]{2})(?=[A-Z])|(?<=[A-Z]{3})(?=[A-Z][a-z]{2})")
_BRACKETS = re.compile(r"[(\[]((?:[^()\[\]]|\([^()]*\))*)[)\]]")
_CLAUSES = re.compile(r"[,;:](?!\d{3})|@|\b(?:at|after|over|for(?= \d))\b|\bt ?=| - ", re.IGNORECASE)
_WORD_START = re.compile(r"(?<![^\W\d_])(?=[^\W\d_])|(?<![\d^.,eE-])(?=\d)|(?<=[a-z]{2})(?=\d)|(?=[^\w\s.,^-])")

_THOUSANDS = r"1(?:[, .']?000)+(?![.,]?\d)"
_PER = r"(?:\b(?:per|pro|par|por|pour|je)|(?<!\d)/) ?"
_MULTIPLIER = (
    r"10 ?(?:\^|\*\*|e|(?=-))\s?\(?[+-]?\d{1,2}(?!\d)|(?<![a-df-wyz])(?:1(?:\.0+)?)?e[+-]?\d{1,2}(?!\d)"  # 10^-6, 1e6
    rf"|(?:{_PER}|\b(?:x|in) ?|[*\u00d7] ?)(?:10[69]|{_THOUSANDS}|10*)(?![\d^e]|[.,-]\d| \^)"  # x 1000, per 100
    rf"|{_PER}\d+(?= ?(?:h|d|w|mo|y|a|j)[a-z]*\b)"  # per 5 years
    rf"|1(?:[, .']?00+)+(?= ?(?!units?|pcs?|pieces?|parts?|items?)[a-z$€£])(?<=000)|(?<=[(\[]){_THOUSANDS}(?=s?[)\]])"
    r"|(?<![\d.,])000|1(?= ?/ ?(?:\D|10))|(?<=[a-z])\^?\(?-1(?!\d)"  # $000, 1/h, h^-1
    r"|(?:(?<=m)|(?<=ft)|(?<=in))\^?[23](?!\d)|\b[bl] ?10(?!\d)"  # m3 and B10 are words
)
_CONDITION = r"(?:@|\b(?:at|bei|à|a)\b) ?[+-]?\d[\d.,]*(?![\d^e]) ?(?:°? ?[^\W\d]+|%)?"
_CODE = r"(?!x|[a-z]?m[23]\b|(?:ft|in)[23]\b)[a-z]{1,2}(?=\d)"  # Q3, but not m3
_STANDARD = rf"\b(?:mil|hdbk|iec|iso|sn|sr|din|en|tr|nprd|oreda|fides|rev|{_CODE})[ .-]*"
_OTHER_NUMBER = rf"(?:{_STANDARD})*(?P<digits>\d+)(?:[.,/:-]\d+)*(?:[a-z]+|(?: ?°| deg)? ?[CF]\b| ?%)?"
_NUMBERS = re.compile(rf"{_CONDITION}|(?P<multiplier>{_MULTIPLIER})|{_OTHER_NUMBER}", re.IGNORECASE)
_PERIOD = re.compile(r"(?<![\w.])(\d[\d,.]*(?: 000)*|one|two|three|four|five|ten)[ -]?([^\W\d]+)", re.IGNORECASE)
_BARE_PERIOD = re.compile(r"(?:\bt ?= ?|\((?!19\d\d|20[0-4][1-9]|20[1-4]0))(\d\d+)(?=\)|$)")
_LIFE_UNDER_RELIABILITY = re.compile(r"(?i)^reliability ?[(:,-] ?((?:mt[bt]f|fit|failure rate)\b[^()]*)\)?$")
_YEAR = re.compile(r"(19|20)\d\d")

# Words that give a rate's unit wherever they stand. The first kind also says that it is a failure rate.
_RATE_NOUN = r"\b(?:fits?|fpmh|fpbh|afr)\b"
_RATE_WORD = re.compile(rf"{_RATE_NOUN}|\b(?:ann?ual|annuali[sz]ed|annuel|jährliche|yearly|hourly)\b", re.IGNORECASE)
_FAILURES = re.compile(
    rf"{_RATE_NOUN}|\b(?:fail(?:ure)?|fault|breakdown|störungen|ausf[aä]lle|panne|d[ée]faillance|fall[oa]|aver[ií]a)s?\b",
    re.IGNORECASE,
)
_FOR_ONE_PART = re.compile(r"(?:\bper |/ ?)(?:unit|part|item|piece|device|component)\s*$", re.IGNORECASE)
_LINE_TOTAL = re.compile(
    r"\b(total|subtotal|extended|ext|gesamt\w*|line (cost|price|amount)|(quantity|n) x?\s?(lambda|fit))\b"
)
# Remarks that cannot be a unit: the conditions and the source of a figure.
_HARMLESS = re.compile(
    r".*(telcordia|bellcore|siemens|mil-|iec|oreda|nprd|ground|confidence|\bCL\b|optional|fraction|decimal|probability"
    r"|mission).*|G[BFM]|t|to|[\W\d]*",
    re.IGNORECASE,
)
_MAY_MULTIPLY = re.compile(r"illion|thousand|lakh|\^|\de|\be-?\d|000|\bx ?\d|\bper \d", re.IGNORECASE)


@dataclass(frozen=True)
class Heading:
    words: tuple[str, ...]  # of its name
    key: str = ""  # that they name or hint at
    match: Match = Match.NONE
    unit: Unit | None = None
    unclear: str = ""  # a leftover that may be a unit or a multiplier
    period: Measured | None = None  # for which a chance is quoted, as in `R (1000 h)`
    is_line_total: bool = False  # a figure for all of a row's units together, as `Extended cost` is


@lru_cache(maxsize=1024)
def read_heading(header: str, unit_row: str = "") -> Heading:
    """`unit_row` is the text below the header, if the sheet has a row of units."""
    text = _CAMEL_CASE.sub(" ", plain_text(header[:_LONGEST_HEADER].replace("º", "°"))).replace("_", " ")
    text += f" ({plain_text(unit_row[:_LONGEST_HEADER]).strip('()[]')})" if unit_row else ""
    text = re.sub(r"(?i)^reliability at(?= ?(\(|$))", "mission time", text)  # the key, which is no clause
    text = _LIFE_UNDER_RELIABILITY.sub(r"\1", text)
    period, rest = _cut_period(text)
    if period and (chance := _heading(rest)).key in CHANCES:
        return replace(chance, period=period, unclear="")
    heading = _heading(text)
    return replace(heading, period=period or _period_of(heading.unit))


def _heading(text: str) -> Heading:
    text, numbers = _cut_numbers(text)
    main, remarks = _name_and_remarks(text)
    words, units = _name_and_units(_FOR_ONE_PART.sub("", main))
    key, match, more_units, leftovers = _read_remarks(words, remarks)
    units = [unit for unit in (*units, *more_units) if _is_telling(unit, key)]
    key, match = _as_failure_rate(text, words, units) or ((key, match) if key else _hinted(words, text))
    if match == Match.QUALIFIED and _MAY_MULTIPLY.search(" ".join(words)):
        leftovers.append(main.strip() + " ")
    if key in ("", "age", "operating_time"):
        units = _with_times_in_name(words, units)
    if not _suits(key, match, units, leftovers):
        key, match = "", Match.NONE
    is_total = bool(_LINE_TOTAL.search(" ".join(words_of(text))))
    return Heading(tuple(words), key, match, combined(units), _unclear(numbers, leftovers, units), None, is_total)


def _with_times_in_name(words: list[str], units: list[Unit]) -> list[Unit]:
    """A name may begin with what it counts: `Years in service` is a time, and `Hours run per day` a share of it."""
    if any(unit.kind != "time" for unit in units):
        return units
    times = [*units, *_times_among(words)]
    length = next((unit for unit in times if not unit.per), None)
    period = next((unit for unit in times if unit.per), None)
    if length and period and length.multiple == period.multiple:
        return [parse_unit(f"{length.base} per {period.base}") or length]
    return [length] if length and not units else units


def _times_among(words: list[str]) -> list[Unit]:
    """Plurals and adverbs, such as `hours` and `daily`; but not the `Year` of `Year built`."""
    spelled = [word for word in words if len(word) > 3 and word.endswith(("s", "en", "e", "ly"))]
    return [unit for unit in map(parse_unit, spelled) if unit and unit.kind == "time"]


def _name_and_remarks(text: str) -> tuple[str, list[str]]:
    """Remarks stand in brackets, or after a comma or a word such as `at`."""
    main, *remarks = _CLAUSES.split(_BRACKETS.sub(" ", text))
    remarks += [clause for bracket in _BRACKETS.findall(text) for clause in _CLAUSES.split(bracket)]
    return main, [remark for remark in map(str.strip, remarks) if remark]


def _read_remarks(words: list[str], remarks: list[str]) -> tuple[str, Match, list[Unit], list[str]]:
    """The key that the name has with these remarks, the units among them, and those that are left over."""
    (key, match), units, leftovers = named_key(words), [], []
    for remark in remarks:
        if settled := _with_symbol(words, key, remark):
            key, match = settled
        elif (unit := parse_unit(remark)) and not (remark == "t" and key):  # R(t), not tonnes
            units.append(unit)
        elif _MAY_MULTIPLY.search(remark) or not (_HARMLESS.fullmatch(remark) or _is_qualifier(remark)):
            leftovers.append(remark)
    return key, match, units, leftovers


def _unclear(numbers: list[str], leftovers: list[str], units: list[Unit]) -> str:
    """Beside a unit, a leftover is in doubt only if it could multiply. Units are if they contradict each other."""
    texts = numbers + [text for text in leftovers if not units or _MAY_MULTIPLY.search(text)]
    if combined(units) is None:
        texts += [unit.text for unit in units]
    return ", ".join(map(str.strip, texts))


def _hinted(words: list[str], text: str) -> tuple[str, Match]:
    """By its name, or else with its remarks too."""
    return max(hinted_key(words), hinted_key(words_of(text)), key=lambda found: found[1])


def _cut_numbers(text: str) -> tuple[str, list[str]]:
    """The text without its years, standards and conditions; and those that could have been meant to multiply."""
    unclear = []

    def cut(number: re.Match[str]) -> str:
        if number["multiplier"]:
            return number[0]
        if digits := number["digits"]:
            follower = re.match(r" ?([^\W\d]+)", text[number.end("digits") :])
            unit = parse_unit(follower[1]) if follower else None
            counts_time = unit is not None and unit.kind in CLOCKS and not _YEAR.fullmatch(digits)
            is_signed = re.search(rf"(?:\bx ?|[*\u00d7] ?|{_PER})$", text[: number.start()], re.IGNORECASE)
            if counts_time or (is_signed and number[0][0].isdigit()) or re.fullmatch(_THOUSANDS, number[0]):
                unclear.append(number[0])
        return " "

    return _NUMBERS.sub(cut, text), unclear


def quoted_time(text: str) -> Measured | None:
    """The first length of time that a text mentions."""
    period, _ = _cut_period(plain_text(text))
    return period if period and period.unit.kind else None


def _cut_period(text: str) -> tuple[Measured | None, str]:
    for found in _PERIOD.finditer(text):
        unit = parse_unit(found[0].lower().removeprefix("one"))
        if unit and unit.kind in CLOCKS and not unit.per:
            return _period_of(unit), text.replace(found[0], " ")
    bare = _BARE_PERIOD.search(text)
    return (Measured(Decimal(bare[1])), text.replace(bare[1], " ")) if bare and int(bare[1]) else (None, text)


def _period_of(unit: Unit | None) -> Measured | None:
    """`1000 h` and `%/1000 h` both speak of 1000 hours."""
    if unit is None or unit.kind not in CLOCKS:
        return None
    multiple = unit.multiple / PERCENT.multiple if "%" in unit.text else unit.multiple
    return Measured(scaled(Decimal(1), 1 / multiple if unit.per else multiple), unit.base_unit)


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
        if (unit := parse_unit(rest)) and _is_telling(unit, named_key(words_of(name))[0]):
            return words_of(name), [*units, unit]
    return words_of(text), units


def _is_known_name(text: str) -> bool:
    """A name holds no part of a unit, which `words_of` would drop without a trace."""
    return not re.search(r"[%‰]|/\s*$|(?<![\w'])d\s*$", text) and bool(named_key(words_of(text))[0])


def _is_telling(unit: Unit, key: str) -> bool:
    """`each` and `units` say nothing. `Current (A)` and `Option D` are in no years or days."""
    if unit.kind in CLOCKS and unit.text in ("A", "D", "S", "Y"):
        return bool(key) and FIELDS[key].dimension in (TIME, RATE)
    return bool(unit.kind) or unit.multiple != 1


def _is_qualifier(remark: str) -> bool:
    return not words_of(f"the {remark}") or bool(named_key(words_of(remark))[0])


def _with_symbol(words: list[str], key: str, remark: str) -> tuple[str, Match] | None:
    """The meaning, if a remark settles it, as in `Units (k)`, `Qty (max)` and `Shape (β)`."""
    counts = key in ("k", "quantity")
    if remark == "k" or (remark == "K" and counts):  # otherwise, thousands
        return ("k", Match.SURE) if counts or words[:1] in (["minimum"], ["required"]) else None
    if counts and words_of(remark) and (longer := named_key(words + words_of(remark)))[0]:
        return longer
    symbol, match = named_key(words_of(remark))
    if match < Match.SURE or words_of(remark) == ["k"]:  # `k$`, or kelvin
        return None
    return key or symbol, Match.SURE


def _as_failure_rate(text: str, words: list[str], units: list[Unit]) -> tuple[str, Match] | None:
    """A header may be little more than the unit, as `FIT` and `Failures per year` are, or be a row's total."""
    rest = [word for word in words if word not in ("total", "subtotal", "extended", "ext")]
    if any(unit.per for unit in units) and _FAILURES.search(text):
        idle = {"rate", "failures", "base", "unit", "part", "value", "each", "predicted", "wert"}
        if all(word in idle or _FAILURES.fullmatch(word) for word in rest):
            return "failure_rate", Match.SURE if rest == words else Match.LIKELY
        if not named_key(rest)[0] and hinted_key(rest)[0] in ("", "failure_rate"):
            return "failure_rate", Match.QUALIFIED
    return ("failure_rate", Match.LIKELY) if rest != words and named_key(rest) == ("failure_rate", Match.SURE) else None


def _suits(key: str, match: Match, units: list[Unit], others: list[str]) -> bool:
    """Whether the unit bears out the name, as it does not in `Standby (W)`, `Repair (EUR)` or `Max (bar)`."""
    dimension = FIELDS[key].dimension if key else AMOUNT
    kinds = {unit.kind for unit in units} - {""}
    if dimension == AMOUNT or key == "currency":
        return True
    if key in ("mttr", "reliability_at") and match == Match.LIKELY:
        return "time" in kinds
    if dimension in (COUNT, WORD):
        return not kinds and (match >= Match.SURE or not any(len(other) < 5 for other in others))
    if key == "age":
        return kinds <= set(CLOCKS)
    may_have_time = dimension != SHARE or key in (*CHANCES, "duty_cycle") or match == Match.HINTED
    return kinds <= set((*CLOCKS, USAGE) if may_have_time else ())
