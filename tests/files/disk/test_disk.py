import sys
from pathlib import Path

import pytest

from redga.files.disk import reading
from redga.files.disk.escaping import file_name
from redga.files.disk.reading import read_text
from redga.files.disk.writing import write_text
from redga.model.errors import InputError


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_text_is_read_in_any_unicode_encoding(tmp_path, encoding):
    (tmp_path / "file").write_bytes("name: Kühler 泵".encode(encoding))
    assert read_text(tmp_path / "file") == "name: Kühler 泵"


def test_another_encoding_is_refused_with_its_line(tmp_path):
    (tmp_path / "file").write_bytes("a\nb\nKühler".encode("cp1252"))
    with pytest.raises(InputError, match="file, line 3: not UTF-8"):
        read_text(tmp_path / "file")


def test_a_file_is_read_up_to_the_limit(tmp_path, monkeypatch):
    monkeypatch.setattr(reading, "MAX_FILE_BYTES", 4)
    write_text(tmp_path / "file", "1234")
    assert read_text(tmp_path / "file") == "1234"
    write_text(tmp_path / "file", "12345")
    with pytest.raises(InputError, match="larger than the limit"):
        read_text(tmp_path / "file")


def test_long_names_stay_distinct_and_fit_a_file_system(tmp_path):
    for ending in "ab":
        (tmp_path / file_name("泵" * 200 + ending)).touch()
    assert len(list(tmp_path.iterdir())) == 2


@pytest.mark.skipif(sys.platform != "linux", reason="needs /dev/stderr")
def test_standard_error_is_written_through(capfd):
    write_text(Path("/dev/stderr"), "kept")
    assert capfd.readouterr().err == "kept"
