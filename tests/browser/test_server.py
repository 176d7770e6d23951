"""What tpc_core/ui/server.py changes in Streamlit, checked in the process that `tpc serve` really starts."""

import time

import pytest
from playwright.sync_api import expect
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.exceptions import InvalidStatus

from tests import harness
from tests.synthetic import tag_list

# Python runs this before the server. It stands in for the look-ups, and stops any connection before it is made.
WATCHER = """
import pathlib, sys, tempfile
from streamlit import net_util

def note(what):
    with pathlib.Path(__file__).with_name("seen.txt").open("a") as seen:
        print(what, file=seen)

def watch(event, arguments):
    if event == "socket.connect" or (event == "socket.getaddrinfo" and arguments[0] != "127.0.0.1"):
        note("look-up")
        raise OSError("This test allows no connection.")

def roll_over(file, original=tempfile.SpooledTemporaryFile.rollover):
    note("disk")
    original(file)

net_util.get_external_ip = net_util.get_internal_ip = lambda: note("look-up")
tempfile.SpooledTemporaryFile.rollover = roll_over
sys.addaudithook(watch)
note("watching")
"""


@pytest.fixture(scope="module")
def watched(installed, tmp_path_factory):
    """A server whose sessions last one second, and the file of what it was seen to do."""
    folder = tmp_path_factory.mktemp("watcher")
    (folder / "sitecustomize.py").write_text(WATCHER)
    variables = {"PYTHONPATH": str(folder), "STREAMLIT_SERVER_DISCONNECTED_SESSION_TTL": "1"}
    with harness.serving([installed[1]], cwd=installed[0], variables=variables) as (url, _):
        assert (folder / "seen.txt").read_text().count("watching") == 2  # `tpc serve`, and the server that it becomes
        yield url, folder / "seen.txt"


def run_page(socket):
    """Asks for the calculator as a browser does, and gives the id of the session that answers."""
    harness.ask_for_page(socket)
    messages = []
    while not (messages and messages[-1].HasField("script_finished")):
        messages.append(ForwardMsg.FromString(socket.recv(timeout=60)))
    return next(message.new_session.initialize.session_id for message in messages if message.HasField("new_session"))


def test_a_user_who_comes_back_keeps_the_session(watched):
    url, _ = watched
    with harness.stream(url, subprotocols=["streamlit"]) as lost:
        session = run_page(lost)
        with harness.stream(url, subprotocols=["streamlit", "no-token", session]) as resumed:
            time.sleep(3)  # past the time at which the session would have been dropped
            assert run_page(resumed) == session


def test_an_unknown_origin_is_refused_without_a_look_up(watched):
    url, seen = watched
    with pytest.raises(InvalidStatus, match="403"):
        harness.stream(url, origin="http://unknown.invalid")
    assert "look-up" not in seen.read_text()


def test_a_large_upload_never_reaches_the_disk_and_streamlit_keeps_no_copy(watched, browser):
    url, seen = watched
    content = tag_list(300).replace("lot", "x" * 5000).encode()
    page = browser.new_page()
    page.goto(f"{url}/Batch")
    harness.upload(page, "list.csv", content)
    expect(page.get_by_text("Results for 300 rows")).to_be_visible()
    harness.settle(page)
    assert len(content) > 2**20 and "disk" not in seen.read_text() and not harness.uploaded_bytes(url)
    page.close()
