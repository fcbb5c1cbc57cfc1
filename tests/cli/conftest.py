import json

import pytest
from longwave._cli import run


@pytest.fixture
def shell(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def call(line, *paths, status=0):
        command, *words = line.split()
        returned = run([command, *map(str, paths), *words])
        printed = capsys.readouterr()
        assert returned == status, printed.err
        return printed

    return call


@pytest.fixture
def as_json(shell):
    def refuse(constant):
        raise AssertionError(f"{constant} is not JSON")

    return lambda line, *paths: json.loads(
        shell(f"{line} --json", *paths).out, parse_constant=refuse
    )
