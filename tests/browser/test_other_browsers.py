"""Storage and downloads in Firefox and in WebKit, which is Safari's engine."""

import pytest

from tests.browser.other_browsers import firefox, webkit
from tpc_core import read_fats
from tpc_core.paths import ROOT


@pytest.mark.parametrize("start", [firefox, webkit])
def test_a_released_shelf_opens_grows_outlasts_a_reload_and_is_downloaded(start, url, tmp_path):
    released = (ROOT / "tests/data/shelf_version_1.json").read_text("utf-8")
    with start(tmp_path) as browser:
        browser.open(f"{url}/_stcore/health")
        browser.run("localStorage.setItem('tpc.fats', arguments[0])", released)
        browser.open(f"{url}/My_fats")
        browser.find("p", "You have 5 fats.")
        browser.type("Paste your fats", "fat;made from;price\nNew;lard;7,5\t")
        browser.click("Add 1 fat")
        browser.find("p", "My fats now has “New”")
        browser.open(f"{url}/My_fats")
        browser.find("p", "You have 6 fats.")
        fats = read_fats(browser.download("Download my fats", "my_fats.json"))
        assert list(fats) == [*read_fats(released.encode()), "New"] and fats["New"].defined.price == 7.5

        browser.open(f"{url}/Batch")
        browser.find("button", "Download CSV")
        browser.type("Paste a list or a table", "TAG\nLaLaM")
        assert b"12:0/12:0/14:0" in browser.download("Download CSV", "triglycerides.csv")
