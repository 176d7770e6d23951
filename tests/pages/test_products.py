import io
from pathlib import Path

import pandas as pd
import pytest

from tpc_core.fats.shelf_file import file_bytes, whole_shelf

SAVED = (Path(__file__).parents[1] / "data/shelf_version_2.json").read_bytes()
TRIALS = "blend\tpalm stearin\tsunflower oil\tprocess\tN10\tN20\nA\t30\t70\tnone\t25,5\t18\nB\t30\t60\tnone\t25\t18"


def kept(page, noun):
    return page.session.stores[noun].items


@pytest.fixture
def with_shelf(open_page):
    page = open_page("My fats").upload("fats to add file", SAVED)
    return page.set("Add ")


def test_a_shelf_brings_its_trials_and_products_and_goes_out_whole(with_shelf):
    shelf = whole_shelf(SAVED)
    assert [len(each) for each in shelf] == [5, 1, 1] and whole_shelf(file_bytes(shelf)) == shelf
    assert whole_shelf(with_shelf.download("Download my fats")[1]) == shelf
    with_shelf.set("Yes, forget")
    assert not kept(with_shelf, "trials") and not kept(with_shelf, "products")


def test_a_price_changes_the_cost_and_a_new_lot_leaves_the_trials_as_they_were(with_shelf):
    page, trials = with_shelf.go("Products"), kept(with_shelf, "trials")
    assert page.table[["Product", "Cost", "Trials"]].to_numpy().tolist() == [["Spread", "1040", 1]]
    margin = page.table["Margin"][0]
    page.go("My fats").set("Paste your fats", "fat,price,N10,N20,N30,N40\nTank 1,1000,60,40,22,9").set("Update 1 fat")
    assert page.go("Products").table["Cost"][0] == "1070" and page.table["Margin"][0] != margin
    assert kept(page, "trials") == trials


def test_a_product_whose_fat_is_gone_says_so_and_stays(with_shelf):
    store = with_shelf.session.stores["fats"]
    store.keep([fat for fat in store.items if fat.name != "Tank 1"], "", "")
    assert "Its recipe has “Tank 1”, which is not in My fats" in with_shelf.go("Products").text
    assert len(kept(with_shelf, "products")) == 1


def test_the_plants_sheet_has_the_recipe_the_window_and_the_trials(with_shelf):
    sheet = pd.read_excel(
        io.BytesIO(with_shelf.go("Products").download("Download the sheet")[1]), engine="calamine"
    ).set_index("Item")
    assert sheet.loc["Tank 1 (% by mass)", "Value"] == 30 and sheet.loc["Name", "Value"] == "Spread"
    row = sheet.loc["SFC at 20 °C (%)"]
    assert row["Likely from"] < row["Value"] < row["Likely to"] and row["Highest allowed"] == 16
    assert sheet.loc["First try: measured SFC at 20 °C (%)", "Value"] == 14
    assert sheet.loc[["Date", "Program version"], "Value"].notna().all()


def test_a_product_opens_on_formulate_with_its_window_and_limits(with_shelf):
    page = with_shelf.go("Products").set("Open on Formulate")
    assert page.cells("windows") == [["10", "15", "30"], ["20", "10", "16"]]
    assert page.cells("terms") == [["10", "50", "900"], ["0", "100", "1100"]]


def test_old_records_come_in_once_and_can_be_removed(open_page):
    page = open_page("Products").set("What to show", "trials").set("Paste your trials", TRIALS)
    assert "Row 3: Its shares add up to 90 %" in page.text
    (trial,) = kept(page.set("Add 1 trial"), "trials")
    assert trial.curve.points == ((10, 25.5), (20, 18)) and "You have 1 of these trials already" in page.text
    assert not kept(page.choose("Trial to remove", "A").set("Remove this trial"), "trials")
    assert kept(page.set("Undo removing"), "trials") == (trial,)


def test_a_measurement_that_is_empty_or_rises_is_not_kept(open_page):
    page = open_page("Formulate").set("I made this")
    assert "no measured SFC" in page.set("Keep the trial").text
    assert "rises from 5 to 30 %" in page.fill(".points", [[10, 5], [20, 30]]).set("Keep the trial").text
    assert not kept(page, "trials")
