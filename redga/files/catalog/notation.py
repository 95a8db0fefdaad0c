"""How engineers write redundancy in a cell: `2oo3`, `N+1`, `3 x 50%`, `cold standby`, `yes`."""

import math
import re
from typing import NamedTuple

from redga.files.fields import plain_words
from redga.files.quantities.units import plain_text


class Voting(NamedTuple):
    """`N+1` leaves k open, and gives n only in terms of it."""

    k: int | None
    times: int = 1
    spares: int = 0

    def n(self, k: int) -> int:
        return self.times * k + self.spares


_OUT_OF = re.compile(r"(\d{1,3})(?:oo|o|of|outof|aus|von|sur|de|v|/|:)(\d{1,3})(?:d|:?g)?")
_PLUS = re.compile(r"([1-9]\d{0,2})(?:\+|(?:w|d|duty|running|working|active)[+/,])(\d{1,3})(?:s|standby|spares?)?")
_OPEN = re.compile(r"([2-9]?)n(?:\+(\d{1,3}))?")
_SHARES = re.compile(r"(\d{1,3})[x\u00d7](\d{1,3}(?:\.\d+)?)%")
_OPEN_WITH_K = re.compile(r"(.+?),?n=([1-9]\d{0,2})")
_NAMED = {
    **dict.fromkeys(("simplex", "single", "none"), Voting(1)),
    **dict.fromkeys(("duplex", "dual"), Voting(1, spares=1)),
    "tmr": Voting(2, spares=1),
}
_MENTION = re.compile(
    r"\b\d{1,3} ?-?(?:oo|out.of)-? ?\d{1,3}\b|\b\d{1,3} of \d{1,3}(?= (?:must|need|req))|\bTMR\b", re.I
)
_MENTIONED_COUNT = re.compile(r"\((?:[x\u00d7] ?([1-9]\d?)|([1-9]\d?) ?(?:[x\u00d7]|off|pcs))\)$", re.IGNORECASE)
_UNMISTAKABLE = re.compile(
    r"\d ?-?(oo|of|out.of|aus|sur)-? ?\d|\bN ?\+ ?\d|\dN\b|\d ?[x\u00d7] ?\d+ ?%|\d ?duty|TMR", re.IGNORECASE
)

# The first match wins, so that a hot standby is active.
_KINDS = {
    "either": r"either|any|active or (cold )?standby",
    "ordered": r"ordered|in order",
    "mixed": r"mixed|hybrid",
    "active": r"(active?|hot|parallel|active active|load sharing|continuous|duty|running|aktiv|heiss|chaude?"
    r"|activ[oa]|caliente)( (standby|spares?|parallel|redundancy|redundant))?",
    "warm": r"warm( (standby|spares?|redundancy))?",
    "cold": r"(cold|kalt|froide?|fri[oa])( (standby|spares?|redundancy))?",
    "standby": r"((duty|active) )?(stand ?by|passive?|pasiv[oa])( (spares?|redundancy))?",
    "none": r"none|no redundancy|non redundant|simplex|single|series|keine|aucune|ninguna",
}
_SWITCH_MODELS = {"per_demand": r"(per|on|each) (demand|takeover)", "once": r"once|per mission"}
_TRUTHS = {"true": r"true|yes|y|x|1|optional|ja|oui|si", "false": r"false|no|n|0|required|mandatory|nein|non"}


def read_voting(text: str) -> Voting | None:
    compact = re.sub(r"[\s()-]|voting|voted|logic|redundan(t|cy)", "", plain_text(text).lower())
    if (match := _OPEN_WITH_K.fullmatch(compact)) and (voting := read_voting(match[1])):
        return voting._replace(k=voting.k or int(match[2]))
    if match := _OUT_OF.fullmatch(compact):
        k, n = int(match[1]), int(match[2])
        return Voting(k, spares=n - k) if 1 <= k <= n else None
    if match := _PLUS.fullmatch(compact):
        return Voting(int(match[1]), spares=int(match[2]))
    if match := _OPEN.fullmatch(compact):
        return Voting(None, int(match[1] or 1), int(match[2] or 0))
    if (match := _SHARES.fullmatch(compact)) and float(match[2]):
        k = math.ceil(98 / float(match[2]))  # 33% stands for a third
        return Voting(k, spares=int(match[1]) - k) if k <= int(match[1]) else None
    return _NAMED.get(compact)


def is_unmistakable_voting(text: str) -> bool:
    """Under any header. `2/3` and `1+1` could be other things."""
    return bool(_UNMISTAKABLE.search(text)) and read_voting(text) is not None


def mentioned_voting(text: str) -> Voting | None:
    """Within other words, as in `Sensors (2oo3)`. `Fans (x4)` may mean that all four are needed."""
    if count := _MENTIONED_COUNT.search(text):
        return Voting(int(count[1] or count[2]))
    match = _MENTION.search(text)
    return match and read_voting(match[0])


def _word_among(text: str, patterns: dict[str, str]) -> str | None:
    phrase = " ".join(plain_words(text))
    return next((word for word, pattern in patterns.items() if re.fullmatch(pattern, phrase)), None)


def read_redundancy(text: str) -> str | None:
    """One of the problem file's words, or `warm`, `cold` or `none`."""
    return _word_among(text, _KINDS)


def read_switch_model(text: str) -> str | None:
    return _word_among(text, _SWITCH_MODELS)


def is_no_limit(text: str) -> bool:
    return bool(re.fullmatch(r"unlimited|no limit|any|none|inf(inite|inity)?|∞", text, re.IGNORECASE))


def read_truth(text: str) -> str | None:
    return _word_among(text, _TRUTHS)
