"""These tests drive Chromium against a wheel of this project, installed and served from another folder."""

import os
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect

from tests import harness
from tpc_core.paths import ROOT

PATIENCE = 60_000  # ms; other tests share the cores, and the first job waits for its worker to start
expect.set_options(timeout=PATIENCE)


@pytest.fixture(scope="session")
def installed(tmp_path_factory):
    """The folder, and its `tpc`. The dependencies are borrowed from this environment, so nothing is downloaded."""
    folder = tmp_path_factory.mktemp("installed")
    subprocess.run([sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", folder], cwd=ROOT, check=True)
    venv.create(folder / "env", symlinks=os.name != "nt")
    paths = sysconfig.get_paths("venv", {"base": str(folder / "env"), "platbase": str(folder / "env")})
    python = Path(paths["scripts"], Path(sys.executable).name)
    pip = [sys.executable, "-m", "pip", "--python", python, "install", "--no-deps", "--no-index", "--quiet"]
    subprocess.run([*pip, *folder.glob("*.whl")], check=True)
    Path(paths["purelib"], "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    return folder, Path(paths["scripts"], "tpc")


@pytest.fixture(scope="session")
def browser():
    """It can reach no other host. Its tabs share a process, where the app's scripts are then compiled only once."""
    harness.needs(harness.CHROMIUM, "Chromium")
    flags = ["--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1", "--process-per-site"]
    flags += ["--js-flags=--no-turbofan --no-maglev --min-semi-space-size=64"]  # no tab lives to gain from optimising
    with harness.chromium(*flags) as launched:
        yield launched


@pytest.fixture(scope="session")
def url(browser, installed):
    with harness.serving([installed[1]], cwd=installed[0]) as (address, _):
        yield address


@pytest.fixture(scope="session")
def first_tab(browser, url):
    """It stays open, and keeps that process alive."""
    page = browser.new_context(permissions=["clipboard-read", "clipboard-write"]).new_page()
    page.goto(f"{url}/_stcore/health")
    return page


@pytest.fixture
def visit(browser, first_tab):
    """Opens an address in a new tab of one user's browser, or with `stranger` or a login in another user's.

    Afterwards: no request to another host, and no exception on the page.
    """
    pages, outside = [], []
    first_tab.evaluate("localStorage.clear()")

    def watch(request):
        if urlsplit(request.url).hostname not in ("127.0.0.1", None):
            outside.append(request.url)

    def open_page(address, width=1366, color_scheme="light", first="", stranger=False, **login):
        page = browser.new_page(**login) if stranger or login else first_tab.context.new_page()
        pages.append(page)
        page.set_viewport_size({"width": width, "height": 768})
        page.emulate_media(color_scheme=color_scheme)
        page.set_default_timeout(PATIENCE)
        page.on("request", watch)
        page.add_init_script(first)
        page.goto(address)
        page.wait_for_selector(".tpc h1")
        harness.settle(page)
        return page

    yield open_page
    exceptions = sum(page.locator("[data-testid=stException]").count() for page in pages if not page.is_closed())
    for page in pages:
        page.close()
    assert (outside, exceptions) == ([], 0)
