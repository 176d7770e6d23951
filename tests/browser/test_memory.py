"""The hosting page's promise: nothing of a user's stays in the server or in a worker."""

import shutil
import time
from pathlib import Path

import pytest
from playwright.sync_api import expect

from tests import harness
from tests.harness import go
from tests.synthetic import noisy_measurements

LIST = b"TAG,Secretum heading\nPOP,Secretum cell\nSecretum acid,2\n16:0/18:1/Secretum,3\nPPP,12 Secretum\n"
FATS = b"fat,made from,iodine value\nSecretum stearin,palm oil,35\nSecretum oil,rapeseed,\n"
MEASUREMENTS = noisy_measurements().head(40).assign(source="Secretum lab").to_csv(index=False).encode()


@pytest.fixture(scope="module")
def probed(installed, tmp_path_factory):
    """A server whose sessions last one second, and a function that lists what holds the secret there."""
    folder = tmp_path_factory.mktemp("probe")
    shutil.copy(Path(__file__).with_name("memory_probe.py"), folder / "sitecustomize.py")
    variables = {"PYTHONPATH": str(folder), "STREAMLIT_SERVER_DISCONNECTED_SESSION_TTL": "1"}
    with harness.serving([installed[1]], cwd=installed[0], variables=variables) as (url, server):

        def holders():
            workers = harness.workers_of(server)
            assert workers
            found = []
            for role, pid in [("server", server.pid), *(("worker", worker.pid) for worker in workers)]:
                (folder / f"{pid}.question").touch()
                harness.eventually((answer := folder / f"{pid}.answer").exists)
                found += [f"{role}: {line}" for line in answer.read_text().splitlines()]
                answer.unlink()
            return found

        yield url, holders


def with_list(browser, url):
    page = browser.new_page()
    page.set_default_timeout(1000 * harness.NEVER)
    page.goto(f"{url}/Batch")
    harness.upload(page, "Secretum.csv", LIST)
    expect(page.get_by_text("Results for 4 rows")).to_be_visible()
    harness.settle(page)
    return page


def test_nothing_stays_after_the_session(probed, browser):
    url, holders = probed
    page = with_list(browser, url)
    assert b"Secretum" in harness.download(page, "Download CSV")
    go(page, "Refit")
    harness.upload(page, "measured.csv", MEASUREMENTS)
    expect(page.get_by_text("This page uses your measurements")).to_be_visible()
    harness.settle(page)
    page.get_by_role("button", name="Fit", exact=True).click()
    expect(page.get_by_text("is now among the models")).to_be_visible()
    harness.settle(page)
    go(page, "My fats")
    harness.upload(page, "fats.csv", FATS)
    page.get_by_role("button", name="Add 2 fats").click()
    expect(page.get_by_role("button", name="Download my fats")).to_be_visible()
    harness.settle(page)
    go(page, "Fats")
    expect(page.locator(".legendtext", has_text="Secretum").first).to_be_visible()
    go(page, "My fats")
    page.get_by_label("Paste your fats").fill(FATS.decode())
    page.get_by_label("Paste your fats").blur()
    expect(page.get_by_text("Nothing changes")).to_be_visible()
    harness.settle(page)
    assert holders()  # the search can find it
    page.close()
    time.sleep(5)  # a search holds every object, so the server could free nothing while one is under way
    harness.eventually(lambda: not holders())


def test_nothing_stays_of_an_upload_that_the_user_stops_using(probed, browser):
    url, holders = probed
    page = with_list(browser, url)
    go(page, "Method")
    go(page, "Batch")
    page.get_by_role("button", name="Stop using").click()
    expect(page.get_by_text("Results for the example")).to_be_visible()
    harness.settle(page)
    assert holders() == []
    page.close()
