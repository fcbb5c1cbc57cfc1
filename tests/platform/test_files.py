from pathlib import Path

import pytest
from longwave._support.files import replacing


def test_a_file_that_another_program_holds_open_is_named_and_kept(tmp_path, monkeypatch):
    def refuse_as_windows_does(source, target):
        raise PermissionError(13, "Access is denied", str(source))

    target = tmp_path / "trend.csv"
    target.write_bytes(b"old")
    monkeypatch.setattr(Path, "replace", refuse_as_windows_does)
    with pytest.raises(ValueError, match=r"trend\.csv.*close it"), replacing(target) as stream:
        stream.write(b"new")
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [b"old"]
