"""What a sheet does not settle, with the keys that would settle it."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from redga.files.messages import flow, hint

_ANSWERS_IN_A_WARNING = 5


@dataclass(frozen=True)
class Answer:
    """One way to settle a question.

    Attributes:
        label: What it means, as in "they are candidates".
        keys: The keys of a problem file that say so.
    """

    label: str
    keys: Mapping[str, Any]

    @property
    def set(self) -> list[str]:
        """The same keys, as texts for `--set`."""
        return [f"{key}={flow(value)}" for key, value in _dotted(self.keys)]


def _dotted(keys: Mapping[str, Any]) -> Iterator[tuple[str, Any]]:
    for key, value in keys.items():
        if isinstance(value, Mapping) and all(name.isidentifier() for name in value):
            yield from ((f"{key}.{name}", entry) for name, entry in value.items())
        else:
            yield key, value


@dataclass(frozen=True)
class Question:
    """Something that a sheet does not settle.

    Attributes:
        text: What was seen, with example rows, and the question.
        columns: The headers of the columns that it is about.
        answers: Each has a `label`, and in `set` the texts that give it.
    """

    code: str
    place: str
    seen: str
    asked: str
    columns: tuple[str, ...]
    answers: tuple[Answer, ...]
    assumed: str = ""  # what is done behind a problem file. If nothing can be assumed, the file is refused

    @property
    def text(self) -> str:
        return f"{self.seen[0].upper()}{self.seen[1:]}. {self.asked}"

    def as_warning(self) -> str:
        """Without its place."""
        answers = [
            f"if {answer.label}, write {' and '.join(hint(*pair) for pair in answer.keys.items())}"
            for answer in (*self.answers[:-1][: _ANSWERS_IN_A_WARNING - 1], *self.answers[-1:])
        ]
        seen = re.sub(r"^row \d+ is ", "", self.seen.removeprefix(f"{''.join(self.columns[:1])!r} "))  # as is the place
        return "; ".join([f"{seen}, and for now {self.assumed}" if self.assumed else seen, *answers])

    def to_dict(self) -> dict[str, Any]:
        answers = [{"label": answer.label, "set": answer.set} for answer in self.answers]
        return {
            "code": self.code,
            "place": self.place,
            "text": self.text,
            "columns": list(self.columns),
            "answers": answers,
        }


def questions_text(questions: Sequence[Question]) -> str:
    """The questions, each answer with the flags that give it."""
    count = "1 question" if len(questions) == 1 else f"{len(questions)} questions"
    lines = [f"the sheet leaves {count} open, so there is no answer yet"]
    for number, question in enumerate(questions, 1):
        lines += ["", f"{number}. {question.place}", f"   {question.text}"]
        for answer in question.answers:
            flags = " ".join(f"--set {_for_shell(text)}" for text in answer.set)
            lines += [f"   - {answer.label[0].upper()}{answer.label[1:]}:", f"       {flags}"]
    return "\n".join(
        [*lines, "", "Add the flags of each right answer, or run 'redga draft' at a terminal to be asked."]
    )


def _for_shell(text: str) -> str:
    """Double quotes where they are safe, since Windows knows no others."""
    if all(letter.isalnum() or letter in "=._/-" for letter in text):
        return text
    return "'" + text.replace("'", "'\\''") + "'" if set(text) & set('"$`\\!') else f'"{text}"'
