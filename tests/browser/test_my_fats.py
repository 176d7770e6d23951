"""Three users' whole jobs, and the shelf in the browser's storage. The N-values and prices here are made up."""

import io
import json
import re

import pandas as pd
import pytest
from playwright.sync_api import expect

from tests.harness import click, download, field, go, paste, pick, settle, table_of, type_in, upload
from tpc_core import read_fats
from tpc_core.paths import ROOT

STORAGE_KEY = "tpc.fats"
SHEET = """Fat\tMade from\tIV\tPrice (EUR/t)\tN10\tN20\tN30\tN35\tN40
Stearin 35\tpalm oil\t35\t900\t80\t64\t40\t30\t23
Rapeseed\tcanola\t\t1100\t\t\t\t\t
Cargo 7\t\t\t1300\t68\t44\t0\t0\t0
CNO refined\tcoconut\t\t1500\t\t\t\t\t
Olein 58\tpalm oil\t58\t850\t\t\t\t\t"""


@pytest.fixture
def tab(visit, url):
    return lambda path="My_fats", first="": visit(f"{url}/{path}", first=first)


def add(page, name):
    type_in(page, "Paste your fats", f"fat,made from\n{name},lard")
    click(page, "Add 1 fat")


def stored(page):
    return page.evaluate("key => localStorage.getItem(key)", STORAGE_KEY)


def stored_names(page):
    return [fat["name"] for fat in json.loads(stored(page))["fats"]]


def is_on_the_first_screen(*elements):
    return all((box := element.bounding_box())["y"] + box["height"] <= 768 for element in elements)


def test_a_formulator_gets_recipes_from_a_sheet_and_finds_the_fats_again(tab):
    page = tab()
    paste(page, "Paste your fats", SHEET)
    field(page, "Paste your fats").blur()
    pick(page, "What is Cargo 7 made from", "palm kernel oil")
    click(page, "Add 5 fats")
    go(page, "Formulate")
    click(page, "Find recipes")
    page.get_by_text("Keep recipe 1").wait_for()
    settle(page)
    assert is_on_the_first_screen(page.locator(".js-plotly-plot"), field(page, "To %, Saturated acids"))
    first = table_of(page).query("recipe == 1")
    prices = pd.read_csv(io.StringIO(SHEET), sep="\t", index_col="Fat")["Price (EUR/t)"]
    assert first["price"][0] == pytest.approx(prices[first["fat"]].to_numpy() @ first["percent"] / 100)
    assert (
        first["target_min_20c"][0]
        <= first["sfc_percent_20c"][0]
        <= first["target_max_20c"][0]
        <= first["sfc_high_20c"][0]
    )
    assert first["definition"].str.contains("palm|canola|coconut").all() and first["program_version"].notna().all()
    page.close()

    page = tab("Formulate")
    page.get_by_text("Keep recipe 1").wait_for()
    assert table_of(page).query("recipe == 1").equals(first)
    go(page, "My fats")
    assert list(read_fats(download(page, "Download my fats"))) == list(prices.index)


def test_a_refiner_gets_olein_and_stearin_from_palm_oil(tab):
    page = tab()
    page.get_by_text("Fractionate", exact=True).click()
    type_in(page, "Filter at", "22")
    rows = [page.get_by_role("row", name=f"palm oil, {part} at 22 °C").first for part in ("olein", "stearin")]
    rows[1].wait_for()
    (olein, soft), (stearin, hard) = (map(float, row.locator("td").all_inner_texts()) for row in rows)
    assert olein + stearin == pytest.approx(100, abs=0.11) and 60 < olein < 80 and soft > 56 and hard < 38
    expect(page.locator(".js-plotly-plot")).to_have_count(2, timeout=120_000)
    click(page, "Keep both fractions")
    go(page, "Fats")
    at_20 = table_of(page).query("temperature_c == 20")["sfc_percent"].tolist()
    assert at_20[0] < 5 and at_20[1] > 50


def test_a_chocolate_technologist_sees_what_another_fat_does_to_cocoa_butter(tab):
    for other, form in (("milk fat", "beta"), ("palm kernel stearin", "mixed")):
        page = tab("Fats")
        page.get_by_role("button", name="Clear all").click()
        for name in ("cocoa butter", other):
            pick(page, "Choose fats", name)
        page.keyboard.press("Escape")
        page.get_by_text("Blend them").click()
        for name, parts in (("cocoa butter", "85"), (other, "15")):
            type_in(page, f"Parts of {name}", parts)
        assert is_on_the_first_screen(page.locator(".js-plotly-plot"), page.get_by_role("button", name="Keep as a fat"))
        table = table_of(page).query("temperature_c == 25").set_index("fat")
        assert table["polymorph"].to_dict() == {"cocoa butter": "beta", other: "beta_prime", "blend": form}
        assert f"85 % cocoa butter and 15 % {other}" in table_of(page).to_csv()
        assert 40 < table["sfc_percent"]["blend"] < table["sfc_percent"]["cocoa butter"] - 5


def test_two_tabs_share_one_shelf_and_forgetting_clears_both(tab, visit, url):
    first, second = tab(), tab()
    add(first, "one")
    second.get_by_text("You have 1 fat.").wait_for()
    add(second, "two")
    first.get_by_text("You have 2 fats.").wait_for()
    assert "You have no fats" in visit(f"{url}/My_fats", stranger=True).inner_text("body")
    click(first, "Forget my fats")
    click(first, "Yes, forget")
    second.get_by_text("You have no fats").wait_for()
    assert first.evaluate("JSON.stringify(localStorage)").count("lard") == 0


def test_a_tab_that_missed_a_change_overwrites_nothing(tab):
    asleep = tab(first="addEventListener('storage', event => event.stopImmediatePropagation())")
    type_in(asleep, "Paste your fats", "fat,made from\nmine,olive oil")
    add(tab(), "mine")
    click(asleep, "Add 1 fat")
    asleep.get_by_text("You have 2 fats.").wait_for()
    asleep.wait_for_function("key => localStorage.getItem(key).includes('mine (2)')", arg=STORAGE_KEY)
    assert stored_names(asleep) == ["mine", "mine (2)"]


def test_a_full_storage_is_said_and_keeps_what_it_had(tab):
    page = tab()
    add(page, "one")
    page.evaluate(
        """() => { for (let size = 1 << 22, n = 0; size; n++)
            try { localStorage.setItem(`filler ${n}`, "x".repeat(size)) } catch { size >>= 1 } }"""
    )
    add(page, "two")
    page.get_by_text("storage is full").wait_for()
    assert not page.get_by_text("now has “two”").count()
    assert stored_names(page) == ["one"] and list(read_fats(download(page, "Download my fats"))) == ["one", "two"]
    page.evaluate(
        "Object.keys(localStorage).filter(key => key.startsWith('filler')).forEach(key => delete localStorage[key])"
    )
    go(page, "Fats")
    page.get_by_text("storage is full").wait_for(state="detached")
    assert stored_names(page) == ["one", "two"]


def test_a_blocked_storage_is_said_and_the_fats_still_work(tab):
    page = tab(
        first="Object.defineProperty(window, 'localStorage', {get() { throw new DOMException('', 'SecurityError') }})"
    )
    page.get_by_text("does not let the page store anything").wait_for()
    add(page, "one")
    go(page, "Fats")
    page.get_by_text("will be gone when you close or reload this tab").wait_for()
    assert set(table_of(page)["fat"]) == {"one"}


@pytest.mark.parametrize(
    ("text", "cause"),
    [('{"format":"shelf of fats","format_version":9,"fats":[]}', "newer version"), ('{"form', "damaged")],
)
def test_a_shelf_that_cannot_be_read_is_left_as_it_is(tab, text, cause):
    tab().evaluate("([key, text]) => localStorage.setItem(key, text)", [STORAGE_KEY, text])
    page = tab()
    page.get_by_text(re.compile(f"cannot be opened.*{cause}")).wait_for()
    add(page, "one")
    assert stored(page) == text == download(page, "Download what is stored").decode()
    click(page, "Forget what is stored")
    page.wait_for_function("key => localStorage.getItem(key)?.includes('lard')", arg=STORAGE_KEY)
    assert stored_names(page) == ["one"]


def test_a_large_shelf_survives_a_reload_and_names_stay_text(tab):
    name = "![x](//example.org/x)<b>"
    origin = {"kind": "analysis", "acids": [["all", f"{carbons}:0", 0.1] for carbons in range(8, 26, 2)]}
    fats = [{"name": f"{name} {number}", "origin": origin} for number in range(500)]
    page = tab()
    upload(page, "fats.json", json.dumps({"format": "shelf of fats", "format_version": 1, "fats": fats}).encode())
    click(page, "Add 500 fats")
    page.get_by_text("You have 500 fats.").wait_for()
    go(page, "Fats")
    page.get_by_text(f"“{name} 0”").first.wait_for()
    go(page, "My fats")
    page.reload()
    page.get_by_text("You have 500 fats.").wait_for()


def test_a_shelf_that_the_last_release_left_opens_whole_and_is_not_sent_with_every_click(tab):
    text, sent = (ROOT / "tests/data/shelf_version_1.json").read_text("utf-8"), []
    tab().evaluate("([key, text]) => localStorage.setItem(key, text)", [STORAGE_KEY, text])
    page = tab()
    page.on("websocket", lambda socket: socket.on("framesent", lambda frame: sent.append(frame)))
    page.reload()
    page.get_by_text("You have 5 fats.").wait_for()
    settle(page)
    assert stored(page) == text and any(b"Hardstock" in frame for frame in sent)
    sent.clear()
    add(page, "one")
    for action in ("Blend or process", "Add fats"):
        page.get_by_text(action, exact=True).click()
        settle(page)
    assert len(sent) > 3 and sum(b"Hardstock" in frame for frame in sent) <= 1
    kept = read_fats(stored(page).encode())
    assert all(kept[name].composition().equals(fat.composition()) for name, fat in read_fats(text.encode()).items())


def test_a_double_click_removes_one_fat_and_an_unsaved_change_outlasts_a_reload(tab):
    page = tab()
    type_in(page, "Paste your fats", "fat,made from\none,lard\ntwo,lard\nthree,lard")
    page.get_by_role("button", name="Add 3 fats").dblclick()
    page.get_by_text("You have 3 fats.").wait_for()
    page.get_by_text("Change or remove").click()
    pick(page, "Fat to change", "two")
    page.get_by_role("button", name="Remove this fat").dblclick(delay=150)
    page.get_by_text("“two” was removed").wait_for()
    settle(page)
    assert stored_names(page) == ["one", "three"]
    click(page, "Undo removing")
    pick(page, "Fat to change", "three")
    type_in(page, "Price", "7,5")
    page.reload()
    expect(field(page, "Price")).to_have_value("7,5")
    settle(page)
    field(page, "Name").fill("third")
    page.get_by_role("button", name="Save the changes").click()
    page.get_by_text("The changes to “third” are saved").wait_for()
    prices = {fat["name"]: fat.get("price") for fat in json.loads(stored(page))["fats"]}
    assert prices == {"one": None, "two": None, "third": 7.5}
