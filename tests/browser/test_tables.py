import pytest
from playwright.sync_api import expect

from tests.harness import download, expect_alert, pick, settle, upload


def test_a_question_is_answered_and_a_role_corrected(visit, url):
    page = visit(f"{url}/Batch")
    upload(page, "list.csv", b"From,To\nPLP,SLS\nPOP,SOS")
    page.get_by_role("button", name="Use column 1").click()
    expect_alert(page, "Choose the alphabet")
    page.get_by_role("button", name="L linoleic").click()
    settle(page)
    expect(page.locator(".preview")).to_contain_text("palmitic, linoleic, palmitic")
    page.get_by_text("Correct how it is read").click()
    settle(page)
    pick(page, "What column 1 holds", "Kept as is")
    pick(page, "Column to correct", "2. To")
    pick(page, "What column 2 holds", "TAG")
    expect(page.locator(".preview")).to_contain_text("stearic, linoleic, stearic")
    assert b"2,SLS,PLP,18:0/18:2/18:0" in download(page, "Download CSV")


def test_an_empty_upload_says_so(visit, url):
    page = visit(f"{url}/Batch")
    upload(page, "empty.csv", b"")
    expect_alert(page, "The table is empty")
    expect(page.get_by_text("Results for the example")).to_have_count(0)


@pytest.mark.parametrize("width", [1366, 390])
def test_a_wide_preview_scrolls_by_itself_and_shows_markup_as_text(visit, url, width):
    page, picture = visit(f"{url}/Batch", width=width), "<img src=x> ![a](x)"
    upload(page, "list.csv", f"TAG{',a long heading' * 20}\nPOP,{picture}".encode())
    expect(page.locator(".preview")).to_contain_text(picture)
    box = page.locator(".preview").bounding_box()
    assert box["x"] + box["width"] <= width and page.locator(".preview img").count() == 0
