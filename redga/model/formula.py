"""The formula grammar, parsed to a tree.

sum     = product {("+" | "-") product}
product = signed {("*" | "/") signed}
signed  = ("+" | "-") signed | atom [("**" | "^") signed]
atom    = number | name | `any name` | function "(" sum ")" | "(" sum ")"
"""

import math
import re
from collections.abc import Collection
from dataclasses import dataclass
from typing import NamedTuple

from redga.model.errors import InputError, suggestion

MAX_LENGTH = 800
MAX_DEPTH = 40
COUNT = "n"
AGGREGATES = ("sum", "max")
FUNCTIONS = ("exp", "log", "sqrt", *AGGREGATES)

_TOKEN = re.compile(
    r"(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?)"
    r"|(?P<name>[^\W\d]\w*|`[^`]+`)|(?P<symbol>\*\*|\S)"
)


@dataclass(frozen=True)
class Call:
    """An operator (+ - * / **) or one of FUNCTIONS, with its operands."""

    function: str
    operands: tuple["Expression", ...]


# A constant, a name, or a call.
Expression = float | str | Call


class _Token(NamedTuple):
    kind: str
    text: str
    start: int


def parse_formula(text: str, resources: Collection[str], earlier: Collection[str] = ()) -> Expression:
    """Parse `text`, which may name the resources and, outside sum() and max(), the `earlier` system totals."""
    if len(text) > MAX_LENGTH:
        raise InputError(f"the formula has {len(text):,} characters; the limit is {MAX_LENGTH:,}")
    return _Parser(text, resources, earlier).formula()


def names_in(text: str) -> set[str]:
    """Every name in a formula, whether or not it parses."""
    return {match.group().strip("`") for match in _TOKEN.finditer(text) if match.lastgroup == "name"}


class _Parser:
    def __init__(self, text: str, resources: Collection[str], earlier: Collection[str]) -> None:
        self.text = re.sub(r"\s", " ", text).rstrip()
        self.resources = resources
        self.earlier = earlier
        found = (_Token(m.lastgroup or "", m.group(), m.start()) for m in _TOKEN.finditer(self.text))
        self.tokens = [*found, _Token("end", "", len(self.text))][::-1]
        self.depth = 0
        self.in_aggregate = False

    def error(self, token: _Token, cause: str) -> InputError:
        pointer = " " * token.start + "^"
        return InputError(f"at character {token.start + 1}: {cause}\n  {self.text}\n  {pointer}")

    def unexpected(self, expected: str) -> InputError:
        token = self.tokens[-1]
        return self.error(token, f"expected {expected}, found {repr(token.text) if token.text else 'the end'}")

    def take(self, *symbols: str) -> str | None:
        return self.tokens.pop().text if self.tokens[-1].text in symbols else None

    def formula(self) -> Expression:
        tree = self.sum()
        if self.tokens[-1].kind != "end":
            raise self.unexpected("an operator")
        return tree

    def sum(self) -> Expression:
        tree = self.product()
        while operator := self.take("+", "-"):
            tree = Call(operator, (tree, self.product()))
        return tree

    def product(self) -> Expression:
        tree = self.signed()
        while operator := self.take("*", "/"):
            tree = Call(operator, (tree, self.signed()))
        return tree

    def signed(self) -> Expression:
        self.depth += 1
        if self.depth > MAX_DEPTH:
            raise self.error(self.tokens[-1], f"nested more than {MAX_DEPTH} deep")
        tree: Expression
        if sign := self.take("+", "-"):
            tree = Call(sign, (0.0, self.signed()))
        else:
            tree = self.atom()
            if self.take("**", "^"):
                tree = Call("**", (tree, self.signed()))
        self.depth -= 1
        return tree

    def atom(self) -> Expression:
        if self.take("("):
            return self.bracketed()
        if self.tokens[-1].kind not in ("number", "name"):
            raise self.unexpected("a number, a name or '('")
        token = self.tokens.pop()
        if token.kind == "name":
            return self.call(token) if self.take("(") else self.name(token)
        if math.isinf(float(token.text)):
            raise self.error(token, "the number is too large")
        return float(token.text)

    def bracketed(self) -> Expression:
        tree = self.sum()
        if not self.take(")"):
            raise self.unexpected("an operator or ')'")
        return tree

    def call(self, token: _Token) -> Expression:
        if token.text not in FUNCTIONS:
            raise self.error(token, f"unknown function {token.text!r}{suggestion(token.text, FUNCTIONS)}")
        if token.text not in AGGREGATES:
            return Call(token.text, (self.bracketed(),))
        if self.in_aggregate:
            raise self.error(token, "sum() and max() cannot be nested")
        self.in_aggregate = True
        tree = Call(token.text, (self.bracketed(),))
        self.in_aggregate = False
        return tree

    def name(self, token: _Token) -> str:
        name = token.text.strip("`")
        known = [*self.resources, *([COUNT] if self.in_aggregate else self.earlier)]
        if known.count(name) == 1:
            return name
        if name in known:
            raise self.error(token, "'n' is both a resource and the subsystem's count; rename the resource")
        if name == COUNT:
            raise self.error(token, "'n' is one subsystem's count, so it belongs inside sum() or max()")
        if name in self.earlier:
            raise self.error(token, f"{name!r} is a system total, so it belongs outside sum() and max()")
        raise self.error(token, f"{name!r} is not a resource or an earlier formula{suggestion(name, known)}")
