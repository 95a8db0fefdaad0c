"""What users see as a message rather than a traceback."""

from collections.abc import Iterable
from difflib import get_close_matches


class InputError(ValueError):
    """Bad input or usage. The message names the place and the cause."""


class TooManyStates(InputError):
    """A subsystem's Markov chains are past their limits."""

    def __init__(self, subsystem: str) -> None:
        cause = f"subsystem {subsystem} has too many states of failed units"
        super().__init__(f"{cause}; lower its n_max, list fewer parts, or set 'mixing: false'")


class InputWarning(UserWarning):
    """Input was read in a way that the user may want to settle otherwise."""


def suggestion(word: str, known: Iterable[str]) -> str:
    """The end of a message about an unknown word: the nearest known one, or else the first few."""
    names = list(known)
    by_lowercase = {name.lower(): name for name in names}
    close = get_close_matches(word.lower(), by_lowercase, n=1)
    if close:
        return f"; did you mean {by_lowercase[close[0]]!r}?"
    if not names:
        return ""
    return f"; expected one of {', '.join(names[:14])}{', ...' if len(names) > 14 else ''}"
