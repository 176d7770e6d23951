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
    harness.needs(harness.CHROMIUM, "Chromium")
    with harness.chromium() as launched:
        yield launched


@pytest.fixture(scope="session")
def url(browser, installed):
    with harness.serving([installed[1]], cwd=installed[0]) as (address, _):
        yield address


@pytest.fixture
def visit(browser):
    """Opens an address as a new user. Afterwards: no request to another host, and no exception on the page."""
    pages, outside = [], []

    def stop_outside(route):
        outside.append(route.request.url)
        route.abort()

    def open_page(address, width=1366, **options):
        page = browser.new_page(viewport={"width": width, "height": 768}, **options)
        page.set_default_timeout(PATIENCE)
        page.route(lambda wanted: urlsplit(wanted).hostname != "127.0.0.1", stop_outside)
        page.goto(address)
        page.wait_for_selector(".tpc h1")
        harness.settle(page)
        pages.append(page)
        return page

    yield open_page
    exceptions = sum(page.locator("[data-testid=stException]").count() for page in pages)
    for page in pages:
        page.close()
    assert (outside, exceptions) == ([], 0)
