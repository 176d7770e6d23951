"""Real servers, started and ended in each way, and what becomes of their workers."""

import signal
import socket
import sys
from contextlib import suppress
from urllib.error import HTTPError
from urllib.parse import urlsplit
from urllib.request import Request

import psutil
import pytest
from websockets.exceptions import InvalidStatus

from tests import harness
from tpc_core.api.hosting import WARM_UP_VARIABLE
from tpc_core.paths import ROOT

LONG_JOB = """
import pathlib, re, streamlit as st
from tpc_core.ui.jobs import run_job

def never_ends(started=pathlib.Path(__file__).with_suffix(".started")):
    started.touch()
    re.fullmatch("(a+)+b", "a" * 99)  # no other thread gets the interpreter meanwhile

if "long" in st.query_params:
    run_job("Working", never_ends)
st.text(run_job("Working", lambda: "a quick answer"))
"""


def wait_for_text(socket, text):
    harness.eventually(lambda: text.encode() in socket.recv(harness.NEVER))


@pytest.fixture
def at_work(tmp_path):
    """Under plain `streamlit run`: the server, its user's connection, and its worker, which is deep in a job."""
    (page := tmp_path / "page.py").write_text(LONG_JOB)
    url = f"http://127.0.0.1:{(port := harness.free_port())}"
    command = [sys.executable, "-m", "streamlit", "run", page, f"--server.port={port}", "--server.address=127.0.0.1"]
    with harness.running(command, f"{url}/_stcore/health", cwd=ROOT) as server, harness.stream(url) as socket:
        harness.ask_for_page(socket, "long=1")
        harness.eventually(page.with_suffix(".started").exists)
        (worker,) = harness.workers_of(server)
        yield server, socket, worker


def test_a_silent_job_ends_when_its_user_moves_on(at_work):
    _, socket, worker = at_work
    harness.ask_for_page(socket)
    wait_for_text(socket, "a quick answer")
    harness.eventually(lambda: harness.has_ended(worker.pid))


@pytest.mark.skipif(sys.platform != "linux", reason="Elsewhere such a job ends only when it frees the interpreter.")
@pytest.mark.parametrize("ending", ["SIGTERM", "SIGKILL"])
def test_no_process_outlives_the_server(at_work, ending):
    server, _, _ = at_work
    children = psutil.Process(server.pid).children(recursive=True)
    server.send_signal(getattr(signal, ending))
    harness.eventually(lambda: all(harness.has_ended(each.pid) for each in [server, *children]))


def test_it_serves_from_a_folder_of_a_users_scripts_and_the_calculator_needs_no_worker(installed, tmp_path):
    for name in ("streamlit", "numpy", "cloudpickle"):
        (tmp_path / f"{name}.py").write_text("raise SystemExit('This is a script of the user.')")
    with harness.serving([installed[1]], cwd=tmp_path) as (url, server), harness.stream(url) as socket:
        harness.ask_for_page(socket)
        wait_for_text(socket, "Show the working")
        assert not psutil.Process(server.pid).children()
        harness.ask_for_page(socket, page="Batch")
        wait_for_text(socket, "Download CSV")


def test_warming_starts_as_many_workers_as_were_asked_for_without_a_visitor(installed):
    options = {"flags": ["--workers", 3], "variables": {WARM_UP_VARIABLE: "1"}}
    with harness.serving([installed[1]], cwd=installed[0], **options) as (_, server):
        harness.eventually(lambda: len(harness.workers_of(server)) == 3)


@pytest.mark.parametrize("flags", [[], ["--allowed-host", "TPC.test:8443"]])
def test_it_answers_only_to_its_own_names_and_its_log_says_why(installed, tmp_path, flags):
    log = tmp_path / "log.txt"
    with log.open("w") as said, harness.serving([installed[1]], flags=flags, cwd=installed[0], stderr=said) as (url, _):

        def answers_to(host):
            line = socket.create_connection(("127.0.0.1", urlsplit(url).port))  # the name is only in the header
            with suppress(InvalidStatus), harness.stream(f"http://{host}", sock=line):
                return True
            return False

        assert all(map(answers_to, ["localhost:8501", "127.0.0.1", "[::1]:8501", socket.gethostname()]))
        assert not any(map(answers_to, ["other.test", "localhost.other.test"])) and answers_to("tpc.test") == bool(
            flags
        )
        with pytest.raises(HTTPError, match="403") as refusal:
            harness.fetch(Request(url, headers={"Host": "other.test"}))
        assert b"--allowed-host" in refusal.value.read()
    assert "“other.test”. To allow it, start it with --allowed-host" in log.read_text("utf-8")
