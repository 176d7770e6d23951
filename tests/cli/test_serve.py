"""What `tpc serve` checks and hands on. Real servers are in tests/browser."""

import os
from pathlib import Path

import pytest

from tpc_core import read_fats, save_fats
from tpc_core.api.hosting import FATS_VARIABLE, WORKERS_VARIABLE
from tpc_core.cli import serve
from tpc_core.paths import ROOT
from tpc_core.ui.frame import PAGES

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


@pytest.mark.parametrize(("host", "name"), [("127.0.0.1", "127.0.0.1"), ("0.0.0.0", "localhost")])
def test_it_prints_an_address_where_it_listens(tpc, monkeypatch, host, name):
    monkeypatch.setattr(serve, "_check_free", lambda host, port: None)
    assert f"http://{name}:8600/tpc " in tpc("serve", "--host", host, "--port", 8600, "--base-path", "/tpc")[1]


def test_on_windows_the_pages_and_settings_are_served_from_a_local_copy(monkeypatch):
    def call(command, env):
        folder = Path(command[-1]).parent
        return folder != ROOT and all((folder / name).is_file() for name in (*PAGES.values(), ".streamlit/config.toml"))

    monkeypatch.setattr(serve.subprocess, "call", call)
    assert serve._serve_a_copy([], {})
