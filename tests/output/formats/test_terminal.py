import os
import subprocess
import sys

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from redga.output.formats.render import render_tables
from redga.output.formats.table import Table
from redga.output.formats.terminal import display_width
from tests.support import FYFFE

CELLS = st.text("ab; 泵", min_size=1, max_size=130).map(lambda text: f"x{text}x")


@settings(max_examples=60, deadline=None, derandomize=True)
@given(st.lists(st.tuples(CELLS, CELLS), min_size=1, max_size=6), st.integers(80, 140), st.booleans(), st.data())
def test_any_table_fits_and_loses_nothing(columns, width, one_line_rows, data):
    first, second = map(list, zip(*columns, strict=True))
    words = tuple(data.draw(st.sets(st.integers(0, len(columns) - 1))))
    table = Table("t" * 200, first, [second], ["n " * 200], words, one_line_rows=one_line_rows)
    text = render_tables([table], "table", width)
    assert max(map(display_width, text.splitlines())) <= width
    blocks = sum(line.startswith("-") for line in text.splitlines())
    for letter in "ab泵":
        assert text.count(letter) == "".join(first + second).count(letter) + (blocks - 1) * "".join(columns[0]).count(
            letter
        )


def test_totals_close_a_table_in_every_format():
    table = Table("t", ["name", "count"], [["泵", "1"], ["b", "20"]], totals=[["all", "21"]])
    assert render_tables([table], "table").splitlines()[2:] == [
        "name  count",
        "----  -----",
        "泵        1",
        "b        20",
        "----  -----",
        "all      21",
    ]
    assert render_tables([table], "markdown").endswith("| all    |      21 |")
    assert "\\hline\nall  &    21 \\\\\n\\hline" in render_tables([table], "latex")


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
def test_tables_take_the_width_of_the_real_terminal():
    import pty
    import termios

    command = [sys.executable, "-m", "redga", "front", FYFFE, "--limit", "weight=70"]
    environment = {name: value for name, value in os.environ.items() if name != "COLUMNS"}
    reader, terminal = pty.openpty()
    termios.tcsetwinsize(terminal, (24, 80))
    with subprocess.Popen(command, stdout=terminal, env=environment), open(reader, "rb", buffering=0) as screen:
        os.close(terminal)
        shown = b"".join(iter(lambda: read_or_end(screen), b""))
    piped = subprocess.run(command, capture_output=True, env=environment).stdout
    assert 70 < max(map(len, shown.splitlines())) <= 80 < max(map(len, piped.splitlines())) <= 120
    asked = subprocess.run(command, capture_output=True, env={**environment, "COLUMNS": "80"}).stdout
    assert asked.splitlines() == shown.splitlines()


def read_or_end(screen):
    try:
        return screen.read(4096)
    except OSError:  # how Linux says that the other end has closed
        return b""
