"""Write the table of fields in docs/catalogs.md from redga/files/fields.py. Run it after changing that file."""

import re
from pathlib import Path

from redga.files.fields import FIELDS, Field

PAGE = Path(__file__).resolve().parents[1] / "docs" / "catalogs.md"
HEADER = "| Key | Gives | Belongs to | Holds | Headers such as |\n|---|---|---|---|---|\n"
_HOLDS = {
    "name": "a name",
    "word": "a word",
    "count": "a count",
    "plain": "a number",
    "share": "a fraction or a percentage",
    "time": "a time",
    "rate": "a rate",
    "amount": "an amount",
}


def field_table() -> str:
    return HEADER + "".join(_row(key, field) for key, field in FIELDS.items() if field.owner != "none")


def _row(key: str, field: Field) -> str:
    cells = [
        f"`{key}`{' †' * field.if_mapped}",
        field.what,
        f"a {field.owner}",
        _HOLDS[field.dimension],
        field.examples,
    ]
    return f"| {' | '.join(cells)} |\n"


def with_current_table(page: str) -> str:
    return re.sub(rf"{re.escape(HEADER)}(\|.*\n)*", lambda _: field_table(), page)


if __name__ == "__main__":
    PAGE.write_text(with_current_table(PAGE.read_text("utf-8")), "utf-8")
