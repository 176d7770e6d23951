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
    name, content = with_shelf.go("Products").set("Batch", "2500").download("Download the sheet")
    sheet, trials = pd.read_excel(io.BytesIO(content), None, engine="calamine").values()
    sheet = sheet.set_index("Item")
    assert name == "Spread.xlsx" and sheet.loc["Tank 1 (kg)", "Value"] == 750
    assert sheet.loc["Tank 1 (% by mass)", "Value"] == 30 and sheet.loc["Name", "Value"] == "Spread"
    row = sheet.loc["SFC at 20 °C (%)"]
    assert row["Likely from"] < row["Value"] < row["Likely to"] and row["Highest allowed"] == 16
    assert trials[["Trial", "20 °C"]].to_numpy().tolist() == [["First try", 14]]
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
    assert not kept(page.choose("Trial to change", "A").set("Remove this trial"), "trials")
    assert kept(page.set("Undo removing"), "trials") == (trial,)


def test_a_measurement_that_is_empty_or_rises_is_not_kept(open_page):
    page = open_page("Formulate").set("I made this")
    assert "no measured SFC" in page.set("Keep the trial").text
    assert "rises from 5 to 30 %" in page.fill(".points", [[10, 5], [20, 30]]).set("Keep the trial").text
    assert not kept(page, "trials")


@pytest.fixture
def bakery(open_page):
    data = Path(__file__).parents[1] / "data"
    page = open_page("My fats").set("Paste your fats", (data / "plant_fats.csv").read_text()).set("Add 4")
    records = (data / "plant_trials.csv").read_text().replace("26.2,10.9", "26.2,19.0")
    assert "“T09” has 19 % at 30 °C" in page.go("Products").set("Paste your trials", records).text
    return page.set("Add 12")


def test_a_doubted_point_is_corrected_in_the_users_units_or_confirmed(bakery):
    page = bakery.go("Calculator", "temperature=F").go("Products")
    assert "“T09” has 19 % at 86 °F" in page.alerts[0]
    assert not page.set("I have checked it").alerts and "“T09”" in page.set("Undo").alerts[0]
    assert page.set("Correct it").cells("points]") == [["50", "47"], ["68", "26.2"], ["86", "19"], ["95", "7.4"]]
    page.fill("points]", [[50, 47], [68, 26.2], [86, "10,9"], [104, 4]]).set("Save the trial")
    assert kept(page, "trials")[8].curve.points == ((10, 47), (20, 26.2), (30, 10.9), (40, 4)) and not page.alerts


@pytest.mark.slow
def test_a_recipe_has_the_same_curve_on_fats_and_products_says_what_changed(bakery):
    page = bakery.go("Formulate").fill("windows", [[10, 45, 55], [20, 25, 33], [30, 12, 18]]).set("Find recipes")
    table = page.downloaded_table().query("recipe == 1")
    assert table["warnings"].str.contains("“T09”").all()
    page.set("Keep as a product").set("Name of the product", "Bakery").set("Keep the product")
    link = next(node for node in page.app.get("page_link") if "Fats page" in node.proto.label).proto.query_string
    on_fats = page.go("Fats", link).downloaded_table().query("temperature_c == 20").iloc[-1]
    assert on_fats[["sfc_percent", "sfc_low", "slip_point_c"]].tolist() == pytest.approx(
        table[["sfc_percent_20c", "sfc_low_20c", "slip_point_c"]].iloc[0].tolist(), abs=0.02
    )
    page.go("My fats").set("Paste your fats", "fat,price\nPalm RBD,870").set("Update 1")
    assert "<td>Price</td><td>850</td><td>870</td>" in page.go("Products").set("What to show", "products").text
    assert {"Running now (estimate)", "target"} <= page.plots[0].keys()


@pytest.mark.slow
@pytest.mark.parametrize("is_same_lot", [True, False])
def test_the_user_says_whether_new_values_are_of_a_new_lot(bakery, is_same_lot):
    def tried():
        shelf = whole_shelf(page.go("My fats").download("Download my fats")[1])
        return next(fat for fat in shelf.trials[0].parents if fat.name == "Palm RBD").curve

    page = bakery.go("My fats").set("Paste your fats", "fat,N10,N20,N30\nPalm RBD,48,22,8")
    assert page.widget("You have trials with").value is True
    first = page.set("You have trials with", is_same_lot).set("Update 1").fats["Palm RBD"].curve
    assert tried() == (first if is_same_lot else None)
    page.set("What to do", "Change or remove").choose("Fat to change", "Palm RBD")
    page.set("You have trials with", not is_same_lot).set("Save the changes")
    assert tried() == (None if is_same_lot else first)
    page.set("What to do", "Add fats").set("Paste your fats", "fat,N20\nPalm RBD,25")
    assert page.widget("You have trials with").value is False and page.set("Update 1")
    assert tried() == (None if is_same_lot else first)


@pytest.mark.slow
def test_the_nearest_recipe_can_be_run(with_shelf):
    store = with_shelf.session.stores["products"]
    store.keep([store.items[0].changed(window=((10, 90, 95),), max_saturated=None)], "", "")
    assert "Nearest to the window" in with_shelf.go("Products").text
    assert "Nearest to the window" not in with_shelf.set("Run this recipe").text


@pytest.mark.slow
def test_a_product_keeps_its_limits_on_composition(open_page):
    limits = [["", "45"], ["", ""], ["2", "9"], ["", ""]]
    page = open_page("Formulate").fill("composition", limits).set("Find recipes")
    assert "% lauric acid" in page.text
    page.set("Keep as a product").set("Name of the product", "Spread").set("Keep the product")
    page.fill("composition", [["", ""]] * 4).go("Products").set("Open on Formulate")
    assert page.go("Formulate").cells("composition") == limits
