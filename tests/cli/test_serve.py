"""What `tpc serve` checks and hands on. Real servers are in tests/browser."""

import os

import pytest

from tpc_core import read_fats, save_fats
from tpc_core.api.hosting import FATS_VARIABLE, WORKERS_VARIABLE

pytestmark = pytest.mark.skipif(os.name == "nt", reason="There the server is a child process.")


@pytest.fixture(autouse=True)
def started(monkeypatch, tmp_path):
    """The environment of each server that would have started."""
    environments = []

    def start(program, command, environment):
        environments.append(environment)
        raise SystemExit(0)

    monkeypatch.setattr(os, "execve", start)
    monkeypatch.chdir(tmp_path)
    for name in (FATS_VARIABLE, WORKERS_VARIABLE):  # so that they are put back
        monkeypatch.setenv(name, "")
    return environments


def test_the_server_gets_its_workers_and_the_labs_fats(tpc, started, tmp_path):
    save_fats({"Lab lard": read_fats()["lard"].interesterified()}, "lab.json")
    assert "has 1 fat." in tpc("serve", "--fats", "lab.json", "--workers", 3)[2]
    assert [(each[FATS_VARIABLE], each[WORKERS_VARIABLE]) for each in started] == [(str(tmp_path / "lab.json"), "3")]


@pytest.mark.parametrize("content", [None, "", "{", "acid,fat\n16:0,100"])
@pytest.mark.parametrize("by_flag", [True, False])
def test_a_bad_shelf_stops_the_start(tpc, started, tmp_path, monkeypatch, content, by_flag):
    path = tmp_path / "lab.json"
    if content is not None:
        path.write_text(content)
    monkeypatch.setenv(FATS_VARIABLE, "" if by_flag else str(path))
    code, _, message = tpc("serve", *(["--fats", path] if by_flag else []))
    assert code == 2 and "lab.json" in message and "cannot be used" in message and not started


@pytest.mark.parametrize("number", ["0", "-1", "65", "many"])
def test_a_bad_number_of_workers_stops_the_start(tpc, started, monkeypatch, number):
    assert tpc("serve", "--workers", number)[0] == 2
    monkeypatch.setenv(WORKERS_VARIABLE, number)
    assert "from 1 to 64" in tpc("serve")[2] and not started
