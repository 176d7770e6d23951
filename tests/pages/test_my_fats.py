"""The page My fats. Its storage in the browser is tested in tests/browser."""

import json

import pytest

from tpc_core import read_fats, save_fats
from tpc_core.api.hosting import FATS_VARIABLE
from tpc_core.fats.built_in import built_in
from tpc_core.fats.definition import Curve, mixed
from tpc_core.fats.shelf_file import shelf_bytes
from tpc_core.ui.state.stores import MOST_FATS_KEPT as MOST_KEPT

TOTALS = "acid,my butter\n16:0,26\n18:0,36\n18:1,35\n18:2,3"
A = mixed("A", [built_in("lard")], [1])
SHEET = "fat,made from,price,N10,N20,N30\nTank,palm oil,900,52,25,9\nOil,canola,1100,,,"


def add(page, text):
    return page.set("Paste your fats", text).set("Add ")


def test_the_kind_is_asked_once(open_page):
    page = open_page("My fats").set("Paste your fats", TOTALS)
    assert "most like those of cocoa butter" in page.text
    assert (
        page.set("Add 1 fat").fats["my butter"].origin.placement == "vegetable"
        and not page.widget("Paste your fats").value
    )
    assert "my butter (estimate)" in page.go("Fats").plots[0] and "at random" not in page.text
    page.go("My fats").set("Paste your fats", TOTALS).set("My fats has", False).set("What kind", "random").set(
        "Add 1 fat"
    )
    assert list(page.table["Name"]) == ["my butter", "my butter (2)"] and "placed at random" in page.go("Fats").text


def test_a_curve_belongs_to_one_fat_and_never_to_the_next(open_page):
    page = open_page("My fats").set("Paste your fats", TOTALS).set("Paste temperatures", "T,SFC\n20,60\n30,20")
    add(page.set("Add 1 fat"), "acid,oil\n18:1,60\n18:2,40")
    assert list(page.table["Measured curve"]) == ["followed, in its usual form", "none"]
    assert {"my butter, β (matched)", "oil, β′ (estimate)"} <= page.set("See their curves").plots[0].keys()
    page.go("Fats").choose("Choose fats", "my butter")
    assert "my butter (matched)" in page.plots[0] and "off your curve by" in page.set("Follow measured", False).text


@pytest.mark.slow
def test_a_sheet_asks_for_the_parents_that_it_lacks(open_page):
    text = "fat,made from,price,N10,N20,N30\npalm oil,palm,1,,,\nOdd,plam oil,2,,,\nCargo,,3,66,45,0"
    page = open_page("My fats").set("Paste your fats", text)
    assert "Did you mean" in page.alerts[0] and "taken to be palm kernel oil" in page.text and page.widget("Add 2 fats")
    page.set("What is Odd", "lard").set("What is Cargo", "coconut_oil").set("Add 3 fats")
    assert list(page.table["Made from"]) == ["palm oil", "lard", "coconut oil"] and "To check" not in page.table
    assert [price for _, _, price in page.go("Formulate").cells("terms")] == ["1", "2", "3"]
    assert "palm oil (built-in)" in page.widget("Choose fats").options


def test_a_table_that_names_its_polymorph_opens_in_it(open_page):
    assert add(open_page("My fats"), "TAG,percent\nbeta POP,100").go("Fats").table["Form"][0] == "β"


def test_making_renaming_and_removing(open_page):
    page = open_page("My fats").set("What to do", "Fractionate").set("Keep both fractions")
    olein, stearin = page.fats
    assert page.table["Iodine value"].tolist() == pytest.approx([57, 34], abs=1.5)
    shown = json.loads(page.app.dataframe[0].proto.columns)["Iodine value"]
    assert (shown["label"], shown["type_config"]["format"]) == ("Iodine value, given or calculated", "%.1f")
    assert "all liquid" in page.set("Filter at", 60).alerts[0] and page.plots
    page.set("What to do", "Blend or process").choose("Make it from", stearin, "olive oil")
    page.set("Name of the new", "Spread").set("Keep as a fat").set("What to do", "Change or remove")
    assert "It is used by the fat “Spread”" in page.choose("Fat to change", stearin).text
    assert "Two of the fats are called" in page.set("Name", olein).set("Save the changes").alerts[0]
    page.set("Name", "Hard").set("Filter at", 28).set("Save the changes")
    assert page.fats["Spread"].parents[0] == page.fats["Hard"] and page.fats["Hard"].origin.temperature_c == 28
    assert "all liquid" in page.set("Filter at", 60).set("Save the changes").alerts[0]
    before = page.table["Iodine value"][2]
    assert list(page.set("Remove this fat").table["Iodine value"])[1:] == [before]
    assert set(page.set("Undo removing").fats) == {olein, "Hard", "Spread"}


def test_the_limit_refuses_and_changes_nothing(open_page):
    many = [A.changed(name=str(number)) for number in range(MOST_KEPT)]
    page = add(open_page("My fats"), shelf_bytes(many).decode())
    assert "up to 500" in add(page, TOTALS).alerts[0] and len(page.fats) == MOST_KEPT >= 200


def test_a_labs_fats_are_for_everyone_and_cannot_be_changed(open_page, tmp_path, monkeypatch):
    save_fats({"Lab lard": read_fats()["lard"].interesterified()}, tmp_path / "lab.json")
    monkeypatch.setenv(FATS_VARIABLE, str(tmp_path / "lab.json"))
    page = open_page("Fats", "fats=lab: Lab lard")
    assert "Lab lard (estimate)" in page.plots[0] and list(page.go("My fats").table["Name"]) == ["Lab lard"]
    assert "no fats to change" in page.set("What to do", "Change or remove").text


def changing(page, name):
    return page.set("What to do", "Change or remove").choose("Fat to change", name)


def with_blend(page):
    add(page, SHEET).set("What to do", "Blend or process").choose("Make it from", "Tank", "Oil")
    return page.set("Parts of Tank", 70).set("Parts of Oil", 30).set("Keep as a fat")


def test_a_blend_that_is_changed_and_changed_back_keeps_its_parts_name_and_price(open_page):
    page = changing(with_blend(open_page("My fats")), "70 % Tank and 30 % Oil")
    assert page.fats["70 % Tank and 30 % Oil"].price == 960
    page.set("Parts of Tank", 50).set("Parts of Oil", 50).set("Save the changes")
    assert page.fats["50 % Tank and 50 % Oil"].price == 1000
    page.set("Parts of Tank", 70).set("Parts of Oil", 30).set("Save the changes").set("Price", "99,5").set("Save the")
    blend = page.fats["70 % Tank and 30 % Oil"]
    assert (blend.origin.shares, blend.price) == ((70, 30), 99.5)
    assert page.set("Price", "").set("Save the changes").fats[blend.name].price is None


def test_the_form_stays_with_a_renamed_fat_and_its_blend_follows(open_page):
    page = changing(with_blend(open_page("My fats")), "Oil").set("Name", "Rape").set("Save the changes")
    page.set("Price", 1200).set("Save the changes")
    assert {name: fat.price for name, fat in page.fats.items()} == {
        "Tank": 900,
        "Rape": 1200,
        "70 % Tank and 30 % Rape": 990,
    }
    assert list(page.set("Undo").set("Undo").set("Undo").fats) == ["Tank", "Oil"]
    assert page.set("Redo").fats["70 % Tank and 30 % Oil"].price == 960


@pytest.mark.parametrize("step", ["Interesterify", "Fully hydrogenate"])
def test_a_step_drops_the_measured_curve_and_says_so(open_page, step):
    tank = mixed("Tank", [built_in("palm_oil")], [1]).changed(curve=Curve(((10, 52), (20, 25), (30, 9)), "usual"))
    page = changing(add(open_page("My fats"), shelf_bytes([tank]).decode()), "Tank").set(step)
    assert "the curve is dropped when you save" in page.text and page.cells("points") == []
    assert len(page.set(step, False).cells("points")) == 3
    assert page.set(step).set("Save the changes").fats["Tank"].curve is None and "not a prediction" not in page.text
    page.fill("points", [["10", "60"], ["20", "35,5"]]).set("Save the changes")
    assert page.fats["Tank"].curve.points == ((10, 60), (20, 35.5)) and "was dropped" not in page.text


def test_two_values_at_one_temperature_are_questioned(open_page):
    page = changing(add(open_page("My fats"), SHEET), "Tank").fill("points", [["20", "25"], ["20", "31"]])
    assert "two values at 20 °C" in page.set("Save the changes").alerts[0] and len(page.fats["Tank"].curve.points) == 3
    page.set("What to do", "Add fats").set("Paste your fats", TOTALS)
    assert "55 and 60 % at 20 °C" in page.set("Paste temperatures", "T,SFC\n20,60\n20,55\n30,20").text


def test_a_sheet_that_is_given_again_updates_its_fats_and_their_children(open_page):
    page = with_blend(open_page("My fats")).set("What to do", "Add fats")
    before = page.fats
    page.set("Paste your fats", SHEET.replace("900", "800") + "\nLard,lard,700,,,")
    assert "<td>Price</td><td>900</td><td>800</td>" in page.text
    page.set("Update 1 fat and add 1 fat")
    assert [fat.price for fat in page.fats.values()] == [800, 1100, 890, 700] and page.fats["Oil"] == before["Oil"]
    page.set("Paste your fats", "fat,N10,N20,N30\nTank,55,28,11").set("Update 1 fat")
    assert page.fats["Tank"] == before["Tank"].changed(price=800, curve=Curve(((10, 55), (20, 28), (30, 11)), "usual"))
    assert page.fats["70 % Tank and 30 % Oil"].parents[0] == page.fats["Tank"]


def test_an_analysis_is_corrected_or_replaced_and_its_children_follow(open_page):
    page = open_page("My fats").set("Paste your fats", TOTALS).set("What kind of fat", "vegetable").set("Add 1 fat")
    page.set("What to do", "Blend or process").choose("Make it from", "my butter", "lard").set("Keep as a fat")
    first = page.table["Iodine value"].tolist()
    table = changing(page, "my butter").widget("Paste the analysis").value
    assert table == "fatty acid\tmass %\n16:0\t26\n18:0\t36\n18:1\t35\n18:2\t3"
    page.set("Paste the analysis", table.replace("36", "26").replace("35", "45")).set("Save the changes")
    assert (page.table["Iodine value"] - first).tolist() == pytest.approx([8.6, 4.3], abs=0.1)
    page.set("What to do", "Add fats").set("Paste your fats", TOTALS).set("Update 1 fat")
    assert page.table["Iodine value"].tolist() == first and page.fats["my butter"].origin.placement == "vegetable"


def test_a_child_with_an_old_copy_says_so_and_is_brought_up_to_date(open_page, tmp_path, monkeypatch):
    for week, price in enumerate((1.0, 2.0)):
        (tmp_path / f"{week}.json").write_bytes(shelf_bytes([A.changed(price=price)]))
    monkeypatch.setenv(FATS_VARIABLE, str(tmp_path / "0.json"))
    page = add(open_page("My fats"), SHEET).set("What to do", "Blend or process").choose("Make it from", "A", "Oil")
    changing(page.set("Name of the new", "Mix").set("Keep as a fat"), "Oil").set("Remove this fat")
    assert "old copy" not in page.text
    add(page.set("What to do", "Add fats"), "fat,made from,price\nOil,olive oil,4")
    monkeypatch.setenv(FATS_VARIABLE, str(tmp_path / "1.json"))
    assert "old copy of your lab&#x27;s “A”" in page.run().text and "“Mix” holds an old copy of “Oil”" in page.text
    assert page.set("Bring “A”").set("Bring “Oil”").fats["Mix"].price == 3 and "old copy" not in page.text


def test_every_unknown_parent_is_asked_about(open_page):
    page = open_page("My fats").set("Paste your fats", "fat,made from\n" + "\n".join(f"Lot {n},xyz" for n in range(14)))
    assert sum(menu.label.startswith("What is Lot") for menu in page.app.selectbox) == 14


def test_many_analyses_are_added_at_once(open_page):
    rows = "\n".join(f"lot {number},{40 + number},{60 - number}" for number in range(8))
    page = open_page("My fats").set("Paste your fats", f"Sample,C16:0,C18:1\n{rows}")
    assert len(page.set("What kind of fat are all", "vegetable").set("Add 8 fats").fats) == 8


def test_an_empty_shelf_is_called_so(open_page):
    assert open_page("My fats").set("Paste your fats", shelf_bytes([]).decode()).alerts == ["This shelf has no fats."]
