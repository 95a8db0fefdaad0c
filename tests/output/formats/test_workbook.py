import pytest
from openpyxl import load_workbook

from redga.output.formats.workbook import write_workbook


@pytest.mark.parametrize(
    ("text", "is_cut"),
    [
        ("x" * 32_767, False),
        ("x" * 32_768, True),
        ("😀" * 16_383 + "x", False),
        ("😀" * 16_384, True),
        ("x" + "😀" * 16_384, True),
    ],
    ids=["letters", "a letter more", "emoji", "a unit more", "shifted by one"],
)
def test_a_cell_holds_32767_utf16_units(tmp_path, text, is_cut):
    write_workbook({"sheet": [["header"], [text]]}, tmp_path / "book.xlsx")
    stored = load_workbook(tmp_path / "book.xlsx")["sheet"]["A2"].value
    kept, note, _ = stored.partition(" ... (too long")
    assert 32_766 <= len(stored.encode("utf-16-le")) // 2 <= 32_767
    assert text.startswith(kept) and bool(note) == is_cut
