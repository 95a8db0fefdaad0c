"""Write docs/api.md from the docstrings of the names in `redga.__all__`. Run it after changing one of them."""

import ast
import inspect
import re
import textwrap
from collections.abc import Iterator
from pathlib import Path

import redga

PAGE = Path(__file__).resolve().parent.parent / "docs" / "api.md"
OPENING = """\
<!-- Written by scripts/api_reference.py. Edit the docstrings, and run that again. -->

# Python reference

These names are the whole public interface, and every module below `redga` is internal. \
[The Python guide](python.md) shows them at work. `File` stands for a path, as text or as a `pathlib.Path`."""

# The sections of a docstring that list entries, with the headers of each one's table.
TABLES = {
    "Args": ("Argument", "Meaning"),
    "Attributes": ("Attribute", "Meaning"),
    "Raises": ("Raises", "When"),
    "Warns": ("Warns", "When"),
}
# Most methods of the public classes are internal, and those that are not are named here.
METHODS = {"Evaluation": ["to_dict"], "Task": ["remaining", "evaluate"]}
WIDEST_SIGNATURE = 100


def page() -> str:
    names = sorted(redga.__all__, key=lambda name: (inspect.isclass(getattr(redga, name)), name))
    contents = [f"| [`{name}`](#{name.lower()}) | {summary(getattr(redga, name))} |" for name in names]
    blocks = [OPENING, "\n".join(["| Name | What it is for |", "|---|---|", *contents])]
    for name in names:
        value = getattr(redga, name)
        blocks += [f"## {name}", *entry(value, f"redga.{name}")]
        for method in METHODS.get(name, []):
            blocks += [f"### {name}.{method}", *entry(getattr(value, method), f"{name.lower()}.{method}")]
    return "\n\n".join(blocks) + "\n"


def docstring(value: object) -> str:
    if not value.__doc__:
        raise ValueError(f"{value} is public, so it needs a docstring")
    return inspect.cleandoc(value.__doc__)


def summary(value: object) -> str:
    return cell(re.split(r"(?<=\.)\s", docstring(value))[0])


def cell(text: str) -> str:
    return " ".join(text.split()).replace("|", r"\|")


def entry(value: object, name: str) -> Iterator[str]:
    if inspect.isfunction(value):
        yield f"```text\n{signature(value, name)}\n```"
    # A blank line ends a block unless the text below it is indented.
    yield from map(block_markdown, re.split(r"\n\n(?=\S)", docstring(value)))


def signature(function: object, name: str) -> str:
    """As the source has it: `inspect.signature` spells types differently in each version of Python."""
    (definition,) = ast.parse(textwrap.dedent(inspect.getsource(function))).body
    given = definition.args
    arguments = with_defaults([*given.posonlyargs, *given.args], given.defaults)
    if given.vararg or given.kwonlyargs:
        arguments.append("*" + (ast.unparse(given.vararg) if given.vararg else ""))
    arguments += with_defaults(given.kwonlyargs, given.kw_defaults)
    if given.kwarg:
        arguments.append(f"**{ast.unparse(given.kwarg)}")
    result = ast.unparse(definition.returns).strip("'")
    line = f"{name}({', '.join(arguments)}) -> {result}"
    if len(line) <= WIDEST_SIGNATURE:
        return line
    return "\n".join([f"{name}(", *(f"    {argument}," for argument in arguments), f") -> {result}"])


def with_defaults(arguments: list[ast.arg], defaults: list[ast.expr | None]) -> list[str]:
    """The defaults are those of the last arguments."""
    padded = [None] * (len(arguments) - len(defaults)) + defaults
    return [
        ast.unparse(argument) + (f" = {ast.unparse(default)}" if default else "")
        for argument, default in zip(arguments, padded, strict=True)
        if argument.arg != "self"
    ]


def block_markdown(block: str) -> str:
    first, _, rest = block.partition("\n")
    section, body = first.removesuffix(":"), textwrap.dedent(rest).strip()
    if section in TABLES:
        entries = (text.partition(": ") for text in re.split(r"\n(?=\S)", body))
        rows = [f"| `{names.replace(', ', '`, `')}` | {cell(meaning)} |" for names, _, meaning in entries]
        return "\n".join([f"| {' | '.join(TABLES[section])} |", "|---|---|", *rows])
    if section == "Returns":
        return f"**Returns:** {' '.join(body.split())}"
    if section in ("Example", "Examples"):
        return f"```text\n{body}\n```"
    return " ".join(block.split())


if __name__ == "__main__":
    PAGE.write_text(page(), "utf-8", newline="\n")
