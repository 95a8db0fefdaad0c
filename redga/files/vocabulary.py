"""What engineers call the things that a problem is made of, in a column's header or a component's key."""

import re
from enum import IntEnum
from functools import cache
from typing import NamedTuple


class Certainty(IntEnum):
    HINTED = 0  # some of the words belong to the key: never used, but warned of
    LIKELY = 1  # the words could mean something else
    SURE = 2  # another name for the key
    STATED = 3  # the key's own name
    MAPPED = 4  # by `columns:`


class Meaning(NamedTuple):
    key: str
    certainty: Certainty


class _Names(NamedTuple):
    """Patterns for a key. `sure` and `likely` match all of the words, and `hinted` any run of them."""

    what: str
    sure: str = ""
    likely: str = ""
    hinted: str = ""


_SHORT_FORMS = {
    "qty": "quantity",
    "qnty": "quantity",
    "min": "minimum",
    "max": "maximum",
    "no": "number",
    "nr": "number",
    "num": "number",
    "req": "required",
    "reqd": "required",
    "need": "required",
    "needed": "required",
    "qté": "quantity",
    "nos": "number",
    "prob": "probability",
    "fail": "failure",
    "λ": "lambda",
    "β": "beta",
    "η": "eta",
}
# Words that say where a figure is from, or that it is for one part.
_QUALIFIER = re.compile(
    r"predicted|estimated?|est|calculated|calc|quoted|vendor|datasheet|field|demonstrated|typical|typ|nominal|average"
    r"|avg|manufacturer|supplier|constant|value|each|ea|the|d"
)
_LINE_TOTAL = re.compile(r"\b(total|subtotal|extended|ext|line (cost|price|amount)|(quantity|n) x?\s?(lambda|fit))\b")

_ITEMS = r"(units?|parts?|components?|items?|channels?|copies|pieces|pcs)"
_COUNT = rf"((number of |number |quantity of )?{_ITEMS}|number|quantity|count)"
_WORKING = (
    r"(working|operating|operational|running|active|online|duty|functioning|functional|surviving|healthy|good|ok|up"
    r"|in service)"
)
_TO_WORK = r" (to (work|operate|run|function)|for (success|operation|mission))"
_PURPOSE = rf"({_TO_WORK})?"
_OF_ONE = r"((per )?(unit|part|component|item|base|rated) )?"

_NAMES = {
    "reliability": _Names(
        "a reliability",
        sure=rf"{_OF_ONE}(mission )?reliability( r)?|(survival|success) probability"
        r"|probability( of)? (survival|success)|zuverlässigkeit|fiabilité",
        likely=r"r|r t|rel",
        hinted=r"reliability(?! (class|grade|rank|rating|level|score))|survival",
    ),
    "unreliability": _Names(
        "a chance of failure",
        sure=rf"{_OF_ONE}unreliability|failure probability|probability( of)? failure|pof|ausfallwahrscheinlichkeit",
        likely=r"q|q t|f t|pfd( avg)?|probability of failure on demand",
        hinted=r"unreliability|pfd",
    ),
    "availability": _Names("an availability", sure=rf"{_OF_ONE}(inherent |steady state )?availability"),
    "unavailability": _Names("an unavailability", sure=rf"{_OF_ONE}(steady state )?unavailability"),
    "mttr": _Names(
        "a repair time",
        sure=r"mttr|mean time to (repair|restore|restoration|recover|recovery)|(mean )?(repair|restoration) time"
        r"|time to (repair|restore)|mdt|mean down time|restore time|ttr|mrt",
        likely=r"repair|down time|outage( time| duration)?|mct",
        hinted=r"mttr[a-z]*|repair time|^replacement time$",
    ),
    "repair_rate": _Names("a repair rate", hinted=r"repair rate|^(mu|μ)$"),
    "mtbf": _Names(
        "a mean time between failures",
        sure=rf"{_OF_ONE}(mtbf|mttf|mtbf mttf|mttf mtbf)|mean time (between|to) failures?|mean life( time)?",
        likely=r"mtbcf|mttfd|mcbf|mctf",
        hinted=r"mtb[a-z]{1,2}|mttf[a-z]?|(between|to) failures?",
    ),
    "b10": _Names("a B10 life", hinted=r"[bl] ?10[dh]?"),
    "failure_rate": _Names(
        "a failure rate",
        sure=rf"{_OF_ONE}((failure|hazard|fault) rates?( lambda)?|lambda( failure rate| p)?)|ausfallrate"
        r"|rate of failures?|failure intensity|rocof"
        r"|taux de défaillance",
        likely=r"fr|rate|failures|failure frequency|pfh",
        hinted=r"(failure|hazard) rate|lambda|fits?|fpmh|afr",
    ),
    "weibull_scale": _Names(
        "a Weibull scale",
        sure=r"weibull (scale|eta|alpha|characteristic life)( parameter)?( eta)?"
        r"|(scale )?eta|characteristic life( eta)?",
        likely=r"scale( parameter)?",
    ),
    "weibull_shape": _Names(
        "a Weibull shape",
        sure=r"weibull (shape|beta|slope)( parameter)?( beta)?|shape beta|beta shape",
        likely=r"shape( parameter| factor)?",
        hinted=r"weibull|^shape( parameter| factor)?$",
    ),
    "erlang_rate": _Names("an Erlang rate", sure=r"(erlang|gamma) (rate|lambda)"),
    "erlang_shape": _Names("an Erlang shape", sure=r"(erlang|gamma) (shape|k|stages)", hinted=r"erlang"),
    "k": _Names(
        "the number of parts that must work (k)",
        sure=rf"k( (out )?of n| oo n| required| min(imum)?)?|(minimum )?((number( of)? )?({_ITEMS} )?)"
        rf"(required( {_WORKING})?|(that )?must (work|run|operate)){_PURPOSE}"
        rf"|(minimum|required|minimum required|at least) ({_COUNT} )?(of )?{_WORKING}( {_ITEMS})?( required)?"
        rf"|minimum( {_COUNT})?{_TO_WORK}|how many must work|mindestanzahl"
        rf"|(minimum )?required ((number of )?{_ITEMS}|number)|minimum (quantity required|required quantity)"
        r"|(required|minimum) k|n required|m (out )?of n|moon|voting( logic)?",
        likely=rf"(minimum|at least)( {_COUNT}| n)?|(quantity|count) (minimum|required){_PURPOSE}"
        rf"|required (quantity|count)|n minimum|{_COUNT} {_WORKING}|{_WORKING} {_COUNT}",
        hinted=rf"voting|quorum|success criteri(on|a)|must work|hft|fault tolerance|minimum {_ITEMS}",
    ),
    "n_max": _Names(
        "the most parts in a subsystem (n_max)",
        sure=rf"n maximum|maximum n|maximum( {_COUNT})? (per subsystem|(in )?parallel)( {_ITEMS})?",
        hinted=r"maximum redundancy|redundancy (level|limit)|^(number of )?spares$"
        r"|^maximum (slots|bays|positions|total|in subsystem)$",
    ),
    "max_count": _Names(
        "the most of one part (max_count)",
        sure=r"maximum (allowed )?(quantity|count|copies)( allowed| available)?|(quantity|count) (maximum|limit)",
        likely=rf"maximum( allowed)?( {_COUNT})?( allowed| installed| fitted)?|{_COUNT} maximum",
        hinted=rf"^(in )?stock( {_COUNT})?$|^({_COUNT} )?(available|on hand|in stock)$|^available {_COUNT}$"
        r"|maximum quantity|^(inventory|stock level|at most|up to|upper (bound|limit)|maximum per (type|model))$",
    ),
    "quantity": _Names(
        "a quantity",
        sure=rf"quantity( per( \w+)?| used| installed| fitted)?|qpa|count|number off|number of {_ITEMS}"
        rf"|{_COUNT} (used|installed|fitted)|(installed|part) (quantity|count)|q ty"
        r"|anzahl|menge|stückzahl|quantité|cantidad",
        likely=r"n|units|pcs|pieces|installed|multiplicity|instances|population|how many"
        r"|number (of|per \w+)|stk|ea",
        hinted=r"(?<!order )(?<!pack )(?<!maximum )(?<!stock )(?<!available )"
        r"quantity(?! (available|on hand|in stock))",
    ),
    "switch_model": _Names("a switch model", sure=r"switch(ing)? model"),
    "switch": _Names(
        "the chance that a takeover succeeds",
        sure=r"(switch(ing|over)?|changeover|takeover)( success)?( reliability| probability)?",
        hinted=r"switch(ing|over)? failure|failure to start|start (reliability|probability)|^coverage$",
    ),
    "dormancy": _Names("a dormancy factor", sure=r"(dormancy|dormant)( factor| ratio)?", hinted=r"dormancy|dormant"),
    "redundancy": _Names(
        "the kind of redundancy",
        sure=r"(redundancy|standby|spare|sparing)( (type|mode|strategy|scheme|kind))?|type of (redundancy|standby)",
        hinted=r"^(\w+ )?redundancy( (type|mode))?$|^redundant$|^active standby$|^(cold|warm) (standby|spares?)$",
    ),
    "common_cause": _Names(
        "a common-cause factor",
        sure=r"((common (cause|mode)( failure)?|ccf)( beta)?|beta( ccf| common cause)?)( factor| fraction)?",
        hinted=r"common (cause|mode)|ccf|beta|cc factor|dependent failures?",
    ),
    "demand": _Names("a demand", sure=r"demand|required (capacity|output)|capacity required"),
    "capacity": _Names("a capacity", sure=r"(unit |rated )?capacity"),
    "optional": _Names("whether a subsystem may be left out", sure=r"(is )?optional"),
    "duty_cycle": _Names(
        "a duty cycle",
        sure=r"duty( cycle| factor| ratio)?|utili[sz]ation( factor)?|(usage|use) factor",
        hinted=r"duty cycle|^usage$|^(operating|running|on) (fraction|share)$|^(time )?on$|^time operating$",
    ),
    "operating_time": _Names(
        "an operating time", hinted=r"^(operating|running|run|on) (time|hours)|^hours (per )?(day|week|year)$"
    ),
    "mission_time": _Names(
        "a mission time",
        sure=r"mission( time| duration| length)?",
        likely=r"((reference|test|quoted|for|at) )?(time|period|duration)( basis)?|t|at",
    ),
    "currency": _Names("a currency", sure=r"((cost|price) )?(currency|curr?|ccy)( code)?|währung|devise"),
}


def words_of(text: str) -> list[str]:
    """In lower case, with short forms written out, and without the words that change nothing."""
    words = re.findall(r"[^\W_]+", re.sub("(?<=[λβη])", " ", text.lower().replace("#", " number ")))
    return [_SHORT_FORMS.get(word, word) for word in words if not _QUALIFIER.fullmatch(word) or len(words) == 1]


def is_line_total(text: str) -> bool:
    """Whether it heads a figure for all of a row's parts together, as `Extended cost` does."""
    return bool(_LINE_TOTAL.search(" ".join(words_of(text))))


def named_key(words: list[str]) -> Meaning | None:
    """The key that these words are a name for."""
    phrase = " ".join(words)
    for certainty, field in ((Certainty.SURE, "sure"), (Certainty.LIKELY, "likely")):
        for key, names in _NAMES.items():
            if phrase and _name_pattern(getattr(names, field)).fullmatch(phrase):
                return Meaning(key, certainty)
    return None


def hinted_key(words: list[str]) -> Meaning | None:
    """The key that some of these words belong to. The most specific keys come last in the table, so they win."""
    phrase = " ".join(words)
    for key, names in reversed(_NAMES.items()):
        if names.hinted and re.search(rf"\b({names.hinted})\b", phrase):
            return Meaning(key, Certainty.HINTED)
    return None


def described(key: str) -> str:
    return _NAMES[key].what


@cache
def _name_pattern(pattern: str) -> re.Pattern[str]:
    """Words may be run together, as in `failurerate`."""
    return re.compile(pattern.replace(" ", " ?"))
