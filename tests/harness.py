"""A real server and a real browser, for the browser tests and the benchmarks."""

import io
import os
import re
import shutil
import socket
import subprocess
import time
from contextlib import contextmanager, suppress
from urllib.request import ProxyHandler, build_opener

import pandas as pd
import psutil
import pytest
from streamlit.proto.BackMsg_pb2 import BackMsg
from websockets.sync.client import connect

_CHROMIUMS = ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome")  # the first is the quickest
CHROMIUM = os.environ.get("TPC_CHROMIUM") or next(filter(None, map(shutil.which, _CHROMIUMS)), None)
fetch = build_opener(ProxyHandler({})).open
NEVER = 120  # seconds; only something broken takes this long


def eventually(condition):
    """Waits until it gives something true, and gives that."""
    end = time.monotonic() + NEVER
    while not (found := condition()):
        assert time.monotonic() < end, "It never happened."
        time.sleep(0.02)
    return found


def has_ended(pid):
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def kill_own(pid):
    """A number that a test has read may be wrong or stale, so only a descendant of this process is ever killed."""
    (process,) = (child for child in psutil.Process().children(recursive=True) if child.pid == pid)
    process.kill()


def workers_of(server):
    """Its other children only clean up after the workers."""
    with suppress(psutil.NoSuchProcess):
        return [each for each in psutil.Process(server.pid).children() if "--process-name" in each.cmdline()]
    return []


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


@contextmanager
def running(command, health_url, variables=None, **options):
    environment = os.environ | {"STREAMLIT_SERVER_HEADLESS": "true"} | (variables or {})
    process = subprocess.Popen([str(part) for part in command], env=environment, stdout=subprocess.DEVNULL, **options)
    try:
        for _ in range(600):
            assert process.poll() is None, f"{command} ended before it answered"
            with suppress(OSError), fetch(health_url, timeout=2):
                break
            time.sleep(0.1)
        else:
            raise TimeoutError(f"{health_url} did not answer")
        yield process
    finally:
        process.terminate()
        process.wait(30)


@contextmanager
def serving(tpc, base_path="", flags=(), port=0, **options):
    """Runs `tpc serve` on a free loopback port; gives its address and its process."""
    port = port or free_port()
    url = f"http://127.0.0.1:{port}{base_path}"
    flags = [*flags, "--host", "127.0.0.1", "--port", port, *(["--base-path", base_path] if base_path else [])]
    with running([*tpc, "serve", *flags], f"{url}/_stcore/health", **options) as process:
        yield url, process


def stream(url, **options):
    return connect(f"{url.replace('http', 'ws')}/_stcore/stream", proxy=None, max_queue=None, **options)


def ask_for_page(socket, query="", page=""):
    socket.send(BackMsg(rerun_script={"query_string": query, "page_name": page}).SerializeToString())


def uploaded_bytes(url):
    metrics = fetch(f"{url}/_stcore/metrics").read().decode()
    return sum(map(int, re.findall(r'cache_type="UploadedFileManager".* (\d+)', metrics)))


@contextmanager
def chromium(*flags):
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=CHROMIUM, args=list(flags))
        yield browser
        browser.close()


def settle(page):
    page.wait_for_timeout(300)
    page.wait_for_selector("[data-test-script-state=notRunning]", timeout=1000 * NEVER)
    # Widgets and fonts load after the script has ended, and move the layout when they arrive.
    page.wait_for_function(
        "!document.querySelector('[data-testid=stSkeleton]') && document.fonts.status == 'loaded'", timeout=1000 * NEVER
    )


def expect_alert(page, text):
    """Wait until one alert is left, and it has this text. During a run, the last run's alert may still stand too."""
    from playwright.sync_api import expect

    expect(page.get_by_role("alert")).to_have_text([re.compile(re.escape(text))])


def find_option(page, label, text):
    box = page.get_by_role("combobox", name=label)
    box.click()
    box.fill(text)
    return page.get_by_role("option", name=text).first


def pick(page, label, text):
    find_option(page, label, text).click()
    settle(page)


def needs(found, what):
    if not found:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"This test needs {what}, and none was found.")


def upload(page, name, content, place=0):
    page.locator("input[type=file]").nth(place).set_input_files(
        {"name": name, "mimeType": "text/plain", "buffer": content}, timeout=1000 * NEVER
    )


def download(page, label):
    with page.expect_download() as started:
        page.get_by_role("button", name=label).first.click()
    return started.value.path().read_bytes()


def go(page, name):
    page.locator(".st-key-navigation").get_by_role("link", name=name, exact=True).click()
    page.wait_for_function("name => document.title.startsWith(name)", arg=name)
    settle(page)


def click(page, name):
    page.get_by_role("button", name=name).click()
    settle(page)


def field(page, name):
    return page.get_by_role("textbox", name=name)


def type_in(page, name, text):
    field(page, name).fill(text)
    field(page, name).blur()
    settle(page)


def paste(page, name, text):
    """Pastes from the browser's own clipboard, as from a spreadsheet."""
    page.bring_to_front()
    page.evaluate("text => navigator.clipboard.writeText(text)", text)
    field(page, name).click()
    page.keyboard.press("ControlOrMeta+v")
    settle(page)


def table_of(page):
    return pd.read_csv(io.BytesIO(download(page, "Download CSV")))
