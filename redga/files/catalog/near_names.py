"""Subsystem names that are so alike that they may be one: `Pump` and `Pumps`, `Valve 1` and `Valve-01`, `Vavle`."""

import re
import unicodedata
from collections.abc import Callable, Iterator, Sequence

# In a shorter word, one letter makes another name: `AC` and `DC`, `II` and `III`.
_SHORTEST_WORD = 4
# Short codes are meant letter for letter: `CRA` and `CDRA`.
_CODE = re.compile(r"\b[A-Z]{2,5}(?=s?\b)")
# Words that do not tell one subsystem from another.
_IDLE_WORDS = re.compile(r"\b(the|(sub ?)?system|alt(ernat(iv)?e)?( \w\b)?|option \w)\b|\(s\)")

_Words = tuple[str, ...]


def near_matches(names: Sequence[str]) -> Iterator[tuple[str, str]]:
    """Each name that nearly matches an earlier one, with that one."""
    whole: dict[str, str] = {}
    shortened: dict[str, str] = {}
    for name in names:
        words = _words(name)
        spelled = {_joined(words), _joined(_singular(words)), _joined(_in_order(words))}
        codes = {code.casefold() for code in _CODE.findall(name)}
        spelled |= set(_slips(words, codes, _blanked))
        lacking = set(_slips(words, codes, _dropped))
        slips = (*spelled, *lacking, *_slips(words, codes, _swapped))
        earlier = [whole[slip] for slip in slips if slip in whole]
        earlier += [shortened[spelling] for spelling in spelled if spelling in shortened]
        if earlier and words:
            yield name, min(earlier)
        else:
            whole |= dict.fromkeys(spelled, name)
            shortened |= dict.fromkeys(lacking, name)


def _words(name: str) -> _Words:
    """Without case, accents, separators, leading zeros and idle words."""
    plain = "".join(letter for letter in unicodedata.normalize("NFKD", name) if not unicodedata.combining(letter))
    plain = _IDLE_WORDS.sub(" ", re.sub(r"(?<=[a-z])\.(?=[a-z]\b)", "", plain.casefold())).replace("&", " and ")
    return tuple(re.sub(r"^0+(?=\d)", "", word) for word in re.findall(r"[^\W\d_]+|\d+(?:\.\d+)*|[+]", plain))


def _joined(words: _Words) -> str:
    """`Flow meter` is `Flowmeter`, but `1 2` is not `12`, nor `Pump S` `Pumps`."""
    return "".join(word if word.isalpha() and len(word) > 1 else f" {word} " for word in words)


def _singular(words: _Words) -> _Words:
    def singular(word: str) -> str:
        return re.sub(r"(?:(?<=[sxz])|(?<=[cs]h))es$|(?<!s)s$", "", re.sub("ies$", "y", word))

    return tuple(singular(word) if len(word) >= _SHORTEST_WORD else word for word in words)


def _in_order(words: _Words) -> _Words:
    """`Supply, power` is `Power supply`; but the order of tags, as in `AC DC` and `Bus 1 to 2`, means something."""
    return tuple(sorted(words)) if all(word.isalpha() and len(word) >= _SHORTEST_WORD for word in words) else words


def _slips(words: _Words, codes: set[str], mistype: Callable[[str], list[str]]) -> Iterator[str]:
    for index, word in enumerate(words):
        if word.isalpha() and len(word) >= _SHORTEST_WORD and word.strip("ivx") and word not in codes:
            for slip in mistype(word):
                yield _joined((*words[:index], slip, *words[index + 1 :]))


def _dropped(word: str) -> list[str]:
    """Not the first letter, as a slip is seldom there; nor a last that may be a tag, as in `pumpA`."""
    return [word[:place] + word[place + 1 :] for place in range(1, len(word) - (word[-1] in "abcd"))]


def _blanked(word: str) -> list[str]:
    """So that two names match if one letter of a longer word is mistyped. The same letters are spared."""
    places = range(1, len(word) - (word[-1] in "abdxyz")) if len(word) > _SHORTEST_WORD else ()
    return [f"{word[:place]}?{word[place + 1 :]}" for place in places]


def _swapped(word: str) -> list[str]:
    return [word[:place] + word[place + 1] + word[place] + word[place + 2 :] for place in range(1, len(word) - 1)]
