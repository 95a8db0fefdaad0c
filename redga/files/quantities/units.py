"""The grammar of units: `khrs`, `failures per 10^6 h`, `%/1000 h`, `k€`.

A unit is a product, or one product per another. A product has any number of multipliers and at most one base unit.
"""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from fractions import Fraction
from functools import cached_property, lru_cache, reduce

TIME, MONEY = "time", "money"
# The kind of a time per time, such as `h/day`. Its multiple is a share of the whole time.
USAGE = "share of the time"
# What a part's life can be counted in.
CLOCKS = (TIME, "cycles", "distance")

# For each kind of quantity: each base unit's size, and its spellings. The first is its name. A plural needs no entry.
_BASE_UNITS = {
    TIME: {
        "h hr hour poh fh std stunde stunden heure hora": "1",
        "day d tag tage tagen jour día dia": "24",
        "week wk woche wochen semaine semana": "168",
        "month mo mth monat monate monaten mois mes meses": "730",
        "year y yr a annum jahr jahre jahren an année annee año ano": "8760",
        "min minute minuten minuto": "1/60",
        "s sec second": "1/3600",
    },
    "cycles": {"cycle cyc operation op actuation zyklen schaltspiele ciclo": "1"},
    "distance": {"km kilometre kilometer": "1", "mile mi": "1.609344"},
    "mass": {
        "kg kilogram kilo": "1",
        "g gram gr": "1e-3",
        "mg": "1e-6",
        "t tonne": "1000",
        "lb lbm pound": "0.45359237",
        "oz ounce": "0.028349523125",
    },
    "length": {"m metre meter": "1", "cm": "1e-2", "mm": "1e-3", "ft feet foot": "0.3048", "inch inches": "0.0254"},
    "area": {"m2": "1", "cm2": "1e-4", "mm2": "1e-6", "ft2 sqft": "0.09290304", "in2": "0.00064516"},
    "volume": {
        "l litre liter ltr dm3": "1",
        "ml cm3 cc": "1e-3",
        "m3": "1000",
        "ft3": "28.316846592",
        "in3": "0.016387064",
    },
    "power": {"W watt": "1", "mW": "1e-3", "kW kilowatt": "1e3", "MW megawatt": "1e6"},
    "apparent power": {"VA": "1", "kVA": "1e3", "MVA": "1e6"},
    "energy": {"Wh": "1", "kWh": "1e3", "MWh": "1e6"},
}
_MULTIPLIERS = {
    "k thousand thousands tsd tausend mille milliers 000 000s": "1e3",
    **{
        word: str(size)
        for size, word in enumerate(["two", "three", "four", "five", "six", "seven", "eight", "nine", "ten"], 2)
    },
    "hundred": "100",
    "M million millions mio mn mln millionen millón millon millones": "1e6",
    "billion billions bn mrd milliarde milliarden milliard milliards": "1e9",
    "% percent pct": "1e-2",
    "‰ permille": "1e-3",
    "ppm": "1e-6",
}
_ABBREVIATIONS = {
    r"fits?|failures? in time": "1e-9 per h",
    r"fp?mh|fpmhrs?": "1e-6 per h",
    r"fpbh": "1e-9 per h",
    r"fph": "per h",
    r"afr|fpy|annual|annually|annuali[sz]ed|yearly|p\.a\.?|jährliche?|annuel(?:le)?|anual": "per year",
    r"hourly": "per h",
    r"daily": "per day",
    r"weekly": "per week",
    r"monthly": "per month",
    r"kilo ?(?:hours?|hrs?)": "1e3 h",
    r"(?:mega|mm|mil) ?(?:hours?|hrs?)": "1e6 h",
    r"miles de|mil(?= horas)|mil(?:es)?(?= (?:€|eur|usd))|t(?=€|eur\b)": "k",
    r"betriebsstunden": "h",
    r"per ?cent": "%",
    r"in (?:a|one)": "per",
    r"of (?:operation|service|use)|power on|d(?=['\u2019]\w)": "",
}
_FILLER = re.compile(
    r"fail(ure)?s?|faults?|breakdowns?|events?|occ(urrences?)?|f|in|x|of|one|each|ea|(unit|pc|piece|item|part|component|device)s?"
    r"|operating|run(ning)?|service|flight|calendar|mission|de|en|ausf[aä]lle|störungen|stück|(unité|unidade?|panne|défaillance|fall[oa]|aver[ií]a)s?"
)
_CURRENCY_CODE = re.compile(r"USD|EUR|GBP|CHF|JPY|CNY|INR|CAD|AUD|NZD|SEK|NOK|DKK|PLN|CZK|HUF|BRL|ZAR|KRW|MXN|SGD|HKD")
# The currencies that a sign or a word can stand for.
_CURRENCY_SIGNS = {
    "$ dollar dollars": "USD CAD AUD NZD MXN SGD HKD",
    "us$": "USD",
    "c$ ca$": "CAD",
    "a$ au$": "AUD",
    "r$": "BRL",
    "€ euro euros": "EUR",
    "£": "GBP",
    "¥": "JPY CNY",
    "₹": "INR",
    "kr": "SEK NOK DKK",
    "fr": "CHF",
    "zł": "PLN",
    "kč": "CZK",
}
_CODES_OF = {sign: set(codes.split()) for signs, codes in _CURRENCY_SIGNS.items() for sign in signs.split()}
# Compiled on first use, as most problem files give no unit.
_TOKEN = (
    r"[\s*·\u00d7'\u2019.]*(?:"
    # "10E6" is meant as 10^6, and so is "106", which is what a superscript becomes when it is pasted.
    r"(?:10\s?(?:\^|\*\*|e|(?=-|[69](?![\d.,])))|(?<![a-z])e)\s?\(?(?P<power>[+-]?\d{1,2})\)?"
    r"|(?P<inverse>\^?\(?-1\)?(?!\d))"
    r"|(?P<number>[1-9]\d{0,2}(?:[, .']000)+|(?!000)\d{1,12}(?:\.\d+)?(?:e[+-]?\d{1,2})?)(?!\d)(?:(?<=000)s\b)?"
    r"|(?P<word>(?-i:(?![KM]\W)[A-Z]{1,2})[$£¥]|(?:us|ca?|au?|r)\$|000s?|(?:[cdm]?m|ft|in)\^?[23](?!\d)|[^\W\d_]+|[^\w\s])"
    r")[\s.]*"
)
_TIMES_SIGN = re.compile(r"(?:[x*·\u00d7%]|\b(?:in|of))\s*$", re.IGNORECASE)
_SUPERSCRIPTS = re.compile("[⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+")


@dataclass(frozen=True)
class Unit:
    """`multiple` times `base`, or per `base`. A pure number, such as a percentage, has no kind and no base."""

    kind: str = ""
    base: str = ""
    multiple: Fraction = Fraction(1)
    per: bool = False
    text: str = field(default="", compare=False)

    @cached_property
    def size(self) -> Fraction:
        """In the first base unit of its kind."""
        base_size = _SIZES.get(self.base, Fraction(1)) if self.kind in _BASE_UNITS else 1
        return self.multiple / base_size if self.per else self.multiple * base_size

    @property
    def base_unit(self) -> "Unit":
        """`h` for `khrs`, and for `FIT`."""
        return Unit(self.kind, self.base, text=self.base)

    def converts_to(self, other: "Unit") -> bool:
        if self.kind == other.kind == MONEY:
            return bool(_currencies(self.base) & _currencies(other.base))
        return (self.kind, self.per) == (other.kind, other.per)


_SIZES = {names.split()[0]: Fraction(size) for units in _BASE_UNITS.values() for names, size in units.items()}
_WORDS = {
    **{word: Unit(multiple=Fraction(size)) for words, size in _MULTIPLIERS.items() for word in words.split()},
    **{
        word: Unit(kind, names.split()[0])
        for kind, units in _BASE_UNITS.items()
        for names in units
        for word in names.split()
    },
}
_WORDS_IN_ANY_CASE = {word.lower(): unit for word, unit in _WORDS.items()}

NUMBER = Unit()
PERCENT = Unit(multiple=Fraction(1, 100), text="%")
HOUR = Unit(TIME, "h", text="h")


def scaled(value: Decimal, factor: Fraction) -> Decimal:
    return value if factor == 1 else value * factor.numerator / factor.denominator


def plain_text(text: str) -> str:
    """With powers and minus signs as they are typed on a keyboard."""
    raised = _SUPERSCRIPTS.sub(lambda match: f"^{match[0]}", text)
    return re.sub("[\u2212\u2013\u2010]", "-", unicodedata.normalize("NFKC", raised))


def opaque_unit(text: str) -> Unit:
    """A unit outside the grammar, such as dB. It converts only to itself."""
    return Unit(f"{text.casefold()!r}", text, text=text)


def is_known(unit: Unit) -> bool:
    return unit.kind in ("", MONEY, USAGE, *_BASE_UNITS)


@lru_cache(maxsize=2**12)
def parse_unit(text: str) -> Unit | None:
    """None if the text is not wholly a unit."""
    if not text.strip() or len(text) > 80:
        return None
    spelled = re.sub(r"(?<=[^\W\d_]{2})-(?=[^\W\d_])|(?<=\d)-(?=[^\W\d_])|[_()\[\]]", " ", plain_text(text))
    for pattern, meaning in _ABBREVIATIONS.items():
        if (short := re.match(rf"\s*({pattern})\s*[=:]?(.+)", spelled, re.IGNORECASE)) and (
            (explained := parse_unit(short[2])) and _same_rate(explained, parse_unit(meaning))
        ):
            return replace(explained, text=text.strip())  # "FIT per 1e9 h" says one thing twice
        spelled = re.sub(rf"(?<![^\W\d_])(?:{pattern})(?![^\W\d_])", f" {meaning} ", spelled, flags=re.IGNORECASE)
    above, *below = map(
        _product, re.split(r"/|(?<![^\W\d_])(?:per|pro|par|por|je|pour)(?![^\W\d_])", spelled, flags=re.IGNORECASE)
    )
    for divisor in below:
        if above is None or divisor is None:
            return None
        above = _divided(above, divisor)
    return above and replace(above, text=text.strip())


def _divided(unit: Unit, divisor: Unit) -> Unit | None:
    if unit.kind == divisor.kind == TIME and not unit.per and unit.size < divisor.size:
        return Unit(USAGE, multiple=unit.size / divisor.size)
    return _times(unit, replace(divisor, multiple=1 / divisor.multiple, per=bool(divisor.kind)))


def _same_rate(first: Unit, second: Unit | None) -> bool:
    return first.per and first == second


def _product(text: str) -> Unit | None:
    product: Unit | None = NUMBER
    text, position = text.strip(), 0
    while product is not None and position < len(text):
        token = re.compile(_TOKEN, re.IGNORECASE).match(text, position)
        if token is None:
            return None
        position = token.end()
        if token["inverse"]:
            product = replace(product, per=True) if product.kind else None
        elif token["number"] and token.start() and not _TIMES_SIGN.search(text[: token.start("number")]):
            return None  # "2 h 30" is no product
        else:
            product = _times(product, _factor(token))
    return product


def _factor(token: re.Match[str]) -> Unit | None:
    if token["power"]:
        return Unit(multiple=Fraction(10) ** int(token["power"]))
    if token["number"]:
        size = Fraction(re.sub(r"[, .'](?=000(?![\de]))", "", token["number"]))
        return Unit(multiple=size) if size else None
    word = token["word"].replace("^", "") or "^"
    if _FILLER.fullmatch(word.lower()):
        return NUMBER
    if unit := _named_unit(word):
        return unit
    prefix, rest = _WORDS.get(word[0].replace("K", "k")), _named_unit(word[1:])
    if word[0] in "kKM" and rest and rest.kind in (*CLOCKS, MONEY) and word[1:].lower() not in ("s", "a"):
        return _times(rest, prefix)
    return None


def _named_unit(word: str) -> Unit | None:
    if word in _WORDS and word != "Ft":
        return _WORDS[word]
    if _CURRENCY_CODE.fullmatch(word.upper()):
        return Unit(MONEY, word.upper())
    if word.lower() in _CODES_OF or word == "Ft" or unicodedata.category(word[-1:] or " ") == "Sc":
        return Unit(MONEY, word)
    singular = word.lower().removesuffix("s") if len(word) > 2 else word.lower()
    return _WORDS_IN_ANY_CASE.get(word.lower()) or _WORDS_IN_ANY_CASE.get(singular)


def _times(first: Unit, second: Unit | None) -> Unit | None:
    if second is None:
        return None
    if {first.kind, second.kind} == {MONEY, "length"} and "m" in (first.base, second.base):  # $2m
        money = first if first.kind == MONEY else second
        return replace(money, multiple=first.multiple * second.multiple * 10**6)
    if first.kind and second.kind and not (first.kind == MONEY and first.converts_to(second)):  # "USD $" is one
        return None
    return replace(first if first.kind else second, multiple=first.multiple * second.multiple)


def _currencies(name: str) -> set[str]:
    return _CODES_OF.get(name.lower(), {name})


def combined(units: Sequence[Unit]) -> Unit | None:
    """The one unit that several make together, as `AFR` and `%` do. None if they contradict each other."""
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


def as_rate(unit: Unit) -> Unit:
    """A failure rate's unit as it is meant: `10^6 h`, `10^-6 h` and `x 10^6 / h` are all written for `per 10^6 h`."""
    multiple = 1 / unit.multiple if unit.multiple > 1 else unit.multiple
    return replace(unit, multiple=multiple, per=bool(unit.kind))
