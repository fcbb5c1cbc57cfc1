"""A command never writes over its input, or writes CSV under another format's name."""

import sys

import pytest
from click.testing import CliRunner
from longwave._cli import denoise, fit, fit_many, forecast

CONTENT = "year,y\n" + "".join(f"{1950 + row},{row * 7 % 11}\n" for row in range(32))
COMMANDS = [fit.command, fit_many.command, forecast.command, denoise.command]


@pytest.fixture
def path(tmp_path):
    (path := tmp_path / "b.csv").write_text(CONTENT)
    return path


@pytest.mark.parametrize("command", COMMANDS)
def test_standard_input_is_not_overwritten(path, monkeypatch, command):
    with path.open() as stream, pytest.raises(ValueError, match="is the input"):
        monkeypatch.setattr(sys, "stdin", stream)
        command.main(["-", "--output", str(path)], standalone_mode=False)
    assert path.read_text() == CONTENT


@pytest.mark.parametrize("name", ["o.xlsx", "o.parquet", "o.csv.gz"])
@pytest.mark.parametrize("command", COMMANDS)
def test_csv_is_not_written_under_another_format_s_name(path, command, name):
    words = [str(path), "--output", str(path.with_name(name))]
    with pytest.raises(ValueError, match="are CSV"):
        CliRunner().invoke(command, words, catch_exceptions=False)
    assert not path.with_name(name).exists()
