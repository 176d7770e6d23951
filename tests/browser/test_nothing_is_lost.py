"""A user who clicks too fast, reloads, goes Back and changes the units, and a server that restarts."""

from playwright.sync_api import expect

from tests import harness
from tests.harness import click, download, field, go, paste, pick, settle, table_of, type_in


def test_a_download_straight_after_an_edit_holds_that_edit(visit, url):
    page = visit(f"{url}/?temperature=K")
    field(page, "Or type a triglyceride").fill("POS")
    table = table_of(page)
    assert set(table["tag"]) == {"16:0/18:1/18:0"} and table["tm_k"].between(280, 320).all()
    go(page, "Batch")
    type_in(page, "Paste a list", "TAG\nPOP")
    field(page, "Paste a list").fill("TAG\nPOS")
    assert b"POS" in (content := download(page, "Download CSV")) and b"POP" not in content
    page.reload()
    expect(field(page, "Paste a list")).to_have_value("TAG\nPOS")


def test_explore_keeps_its_range_through_other_units_back_and_a_reload(visit, url):
    page = visit(f"{url}/Explore?question=range")
    low = page.get_by_role("textbox").first
    low.fill("32,5")
    low.press("Enter")
    settle(page)
    click(page, "Units")
    page.get_by_role("radio", name="K", exact=True).click()
    expect(low).to_have_value("305.65")
    settle(page)
    page.reload()
    expect(low).to_have_value("305.65")
    settle(page)
    page.go_back()
    expect(low).to_have_value("32,5")


def test_the_job_outlasts_a_restart_of_the_server(visit, installed):
    options = {"cwd": installed[0], "port": harness.free_port()}
    with harness.serving([installed[1]], **options) as (address, _):
        page = visit(f"{address}/Formulate")
        type_in(page, "To %, Saturated acids", "41,5")
        type_in(page, "To %, palm oil", "12")
    with harness.serving([installed[1]], **options):
        page.wait_for_selector("[data-test-connection-state=CONNECTED]")
        page.wait_for_timeout(1000)
        settle(page)
        click(page, "Find recipes")
        table = table_of(page)
        expect(field(page, "To %, Saturated acids")).to_have_value("41,5")
        assert table.query("fat == 'palm oil'")["percent"].le(12).all() and table["saturated_percent"].le(41.5).all()


def test_two_copies_under_different_base_paths_keep_their_own_shelves(visit, installed):
    port = harness.free_port()
    for path, name, count in (("/one", "first", "1 fat"), ("/two", "second", "1 fat"), ("/one", "third", "2 fats")):
        with harness.serving([installed[1]], path, cwd=installed[0], port=port) as (address, _):
            page = visit(f"{address}/My_fats")
            type_in(page, "Paste your fats", f"fat,made from\n{name},lard")
            click(page, "Add 1 fat")
            page.get_by_text(f"My fats now has “{name}”").wait_for()
            expect(page.get_by_text(f"You have {count}.")).to_be_visible()
            page.close()


def test_a_price_typed_straight_after_the_parts_is_the_one_that_is_kept(visit, url):
    page = visit(f"{url}/My_fats")
    paste(page, "Paste your fats", "fat,made from,price\none,lard,6\ntwo,lard,1100")
    click(page, "Add 2 fats")
    page.get_by_text("Blend or process").click()
    for name in ("one", "two"):
        pick(page, "Make it from", name)
    page.keyboard.press("Escape")
    field(page, "Parts of one").fill("23")
    field(page, "Price").click()
    expect(field(page, "Price")).to_have_attribute("placeholder", "755.315, from its parents")
    page.keyboard.type("700")
    click(page, "Keep as a fat")
    page.wait_for_function("localStorage['tpc.fats'].includes('\"price\":700')")


def test_a_fits_report_and_its_pair_rule_outlast_a_reload_and_reach_a_new_tab(visit, url):
    page = visit(f"{url}/Refit?pairs=published")
    page.get_by_role("button", name="Fit", exact=True).click()
    expect(page.get_by_role("button", name="Download the parameter file")).to_be_visible()
    settle(page)
    page.reload()
    for tab in (page, visit(f"{url}/Refit")):
        expect(tab.get_by_role("button", name="Download the parameter file")).to_be_visible()
        expect(tab.get_by_text("You have changed the data or the choices")).to_have_count(0)


def test_what_one_tab_forgets_no_other_brings_back(visit, url):
    first, second = visit(f"{url}/My_fats"), visit(f"{url}/My_fats")
    paste(second, "Paste your fats", "fat,made from,price\nSecret,lard,6")
    click(second, "Add 1 fat")
    click(first, "Forget my fats")
    click(first, "Yes, forget them all")
    expect(second.get_by_text("You have no fats yet")).to_be_visible()
    expect(second.get_by_role("button", name="Undo")).to_have_count(0)


def test_full_storage_is_told_and_keeps_the_older_job(visit, url):
    page = visit(f"{url}/Formulate")
    type_in(page, "To %, palm oil", "12")
    page.evaluate(
        "for (let size = 2 ** 23, n = 0; size >= 1; n++) "
        "try { localStorage.setItem(`x${n}`, 'x'.repeat(size)) } catch { size /= 2 }"
    )
    type_in(page, "To %, palm oil", "12,3456789012345678901234567890")
    expect(page.get_by_text("storage is full")).to_be_visible()
    expect(field(visit(f"{url}/Formulate"), "To %, palm oil")).to_have_value("12")
