"""A sheet that is given again changes only what it fills, and records follow their fats."""

import pytest

from tpc_core.fats.shelf_file import whole_shelf
from tpc_core.paths import ROOT

HEAD = "fat,made from,iodine value,price,N10,N20,N30,N35,N40\n"
SHEET = HEAD + "Stearin,palm oil,34.8,900,80,64,40,30,23\nOlein,palm oil,57,950,35,6,0,0,0\nRBD Palm,palm oil,,850,,,,,"
ANALYSIS = "acid,{}\n16:0,44\n18:0,5\n18:1,41\n18:2,10"
STORED = (ROOT / "tests/data/shelf_version_2.json").read_text("utf-8")


def given(page, text):
    return page.set("What to do", "Add fats").set("Paste your fats", text)


def changing(page, name):
    return page.set("What to do", "Change or remove").choose("Fat to change", name)


@pytest.fixture
def page(open_page):
    return given(open_page("My fats"), SHEET).set("Add 3")


def test_a_parent_means_what_it_meant_and_a_price_changes_alone(page):
    given(page, ANALYSIS.format("Palm oil")).set("Add 1")
    before = page.fats
    assert "Nothing changes" in given(page, SHEET).text
    given(page, HEAD + "stearin ,palm oil,34.8,905,,,,,\nOLEIN,palm oil,,955,,,,,\nRBD  palm,,,855,,,,,").set(
        "Update 3"
    )
    assert page.fats == {name: fat.changed(price=fat.price and fat.price + 5) for name, fat in before.items()}


def test_points_join_the_curve_and_an_empty_cell_changes_nothing(page):
    before = page.fats["Stearin"]
    assert "<td>SFC at 20 °C</td><td>64</td><td>62</td>" in given(page, "fat,iodine value,N20,N25\nStearin,,62,52").text
    after = page.set("Update 1").fats["Stearin"]
    assert dict(after.curve.points) == dict(before.curve.points) | {20: 62, 25: 52}
    assert after.changed(curve=before.curve) == before
    newer = given(page, "fat,iodine value\nStearin,34.9").set("Update 1").fats["Stearin"]
    assert (newer.iodine_value, newer.curve) == (34.9, after.curve)


@pytest.mark.parametrize("is_ticked", [False, True])
def test_a_curve_is_dropped_only_if_it_is_ticked(page, is_ticked):
    before = page.fats["Stearin"]
    assert "would be lost" in given(page, "fat,made from,iodine value\nStearin,beef tallow,42").alerts[0]
    after = page.set("“Stearin”: drop", is_ticked).set("Update 1").fats["Stearin"]
    assert (after.iodine_value, after.curve) == (42, None if is_ticked else before.curve)


def test_a_row_with_a_parent_leaves_an_analysis(page):
    before = given(page, ANALYSIS.format("Cargo")).set("Add 1").fats["Cargo"]
    assert "would be lost" in given(page, "fat,made from,price\nCargo,palm oil,7").alerts[0]
    assert page.set("Update 1").fats["Cargo"] == before.changed(price=7)


def test_a_near_name_is_asked_about(page):
    assert not any(button.label.startswith("Add 1") for button in given(page, "fat,price\nStearine,1").app.button)
    assert page.set("Is “Stearine” your fat", True).set("Update 1").fats["Stearin"].price == 1


def test_a_second_unnamed_analysis_is_a_second_fat_of_its_own_kind(open_page):
    page = given(open_page("My fats"), ANALYSIS.format("%")).set("Add 1")
    given(page, "acid,%\n8:0,7\n10:0,6\n12:0,48\n14:0,18\n16:0,9\n18:0,3\n18:1,7\n18:2,2").set("Add 1")
    assert {name: fat.origin.placement for name, fat in page.fats.items()} == {"my fat": "palm", "my fat (2)": "lauric"}


def test_the_user_edits_what_they_typed(page):
    assert changing(page, "Stearin").widget("Iodine value").value == "34.8"
    fat = page.set("Iodine value", "33").set("Save the changes").fats["Stearin"]
    assert (fat.description, len(fat.curve.points)) == ("palm oil at an iodine value of 33", 5)


def test_an_abandoned_price_is_not_saved_with_a_later_rename(page):
    given(changing(page, "Olein").set("Price", 1), "fat,price\nOlein,960").set("Update 1")
    assert changing(page, "Olein").set("Name", "Soft").set("Save the changes").fats["Soft"].price == 960


def test_records_follow_a_rename_into_a_browser_that_has_the_fats_under_other_ids(open_page):
    page = changing(given(open_page("My fats"), STORED).set("Add 5"), "Oil").set("Name", "Rape").set("Save the changes")
    content = page.download("Download my fats")[1]
    other = given(open_page("My fats"), "fat,made from\nRape,canola oil").set("Add 1")
    given(other, content.decode()).set("Update 1")
    shelf = whole_shelf(other.download("Download my fats")[1])
    rape = next(fat for fat in shelf.fats if fat.name == "Rape")
    assert shelf.products[0].has(rape) and shelf.trials[0].parents[1].id == rape.id
    assert "rests on 1 trial" in other.go("Products").text and "cannot be checked" not in other.text


def test_a_product_stays_whole_without_its_fat_and_an_old_download_adds_nothing(open_page):
    page = given(open_page("My fats"), STORED).set("Add 5")
    assert "Nothing changes" in given(page, STORED).text
    assert "It is used by the product “Spread”, the fat “Base” and 1 trial" in changing(page, "Oil").text
    assert "Oil (removed)" in page.set("Remove this fat").go("Products").text and "cannot be checked" not in page.text


def test_a_shelf_of_version_2_survives_the_sheet_that_made_it(open_page):
    page = given(open_page("My fats"), (ROOT / "tests/data/shelf_version_2_from_a_sheet.json").read_text("utf-8"))
    assert page.set("Add 3").fats["Stearin"].iodine_value == 34.8 and "Nothing changes" in given(page, SHEET).text
