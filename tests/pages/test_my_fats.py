"""The page My fats. Its storage in the browser is tested in tests/browser."""

import pytest

from tpc_core import read_fats, save_fats
from tpc_core.fats.definition import mixed
from tpc_core.fats.shelf import shelf_bytes
from tpc_core.library.lab_shelf import FATS_VARIABLE
from tpc_core.library.names import built_in
from tpc_core.ui.fats.storage import MOST_KEPT, Store

TOTALS = "acid,my butter\n16:0,26\n18:0,36\n18:1,35\n18:2,3"
A, B, C = (mixed(name, [built_in("lard")], [1]) for name in "ABC")


def own(page):
    return {fat.name: fat for fat in page.app.session_state["my_fats"].fats}


def add(page, text):
    return page.set("Paste your fats", text).set("Add ")


def test_the_kind_is_asked_once(open_page):
    page = open_page("My fats").set("Paste your fats", TOTALS).set("What kind of fat", "vegetable").set("Add 1 fat")
    assert own(page)["my butter"].origin.placement == "vegetable" and not page.widget("Paste your fats").value
    assert "my butter" in page.go("Fats").plots[0] and "what kind" not in page.text
    add(page.go("My fats"), TOTALS)
    assert list(page.table["Name"]) == ["my butter", "my butter (2)"] and "say what kind" in page.go("Fats").text


def test_a_curve_belongs_to_one_fat_and_never_to_the_next(open_page):
    page = open_page("My fats").set("Paste your fats", TOTALS).set("Paste temperatures", "T,SFC\n20,60\n30,20")
    add(page.set("Add 1 fat"), "acid,oil\n18:1,60\n18:2,40")
    assert list(page.table["Measured curve"]) == ["followed, in β′", "none"]
    assert page.set("See their curves").widget("Choose fats").value == ["own: my butter", "own: oil"]
    page.go("Fats").set("Choose fats", ["own: my butter"])
    assert "my butter (matched)" in page.plots[0] and "off your curve by" in page.set("Follow measured", False).text


def test_a_sheet_asks_for_the_parents_that_it_lacks(open_page):
    text = "fat,made from,price,N10,N20,N30\npalm oil,palm,1,,,\nOdd,plam oil,2,,,\nCargo,,3,66,45,0"
    page = open_page("My fats").set("Paste your fats", text)
    assert "Did you mean" in page.alerts[0] and "taken to be palm kernel oil" in page.text and page.widget("Add 2 fats")
    page.set("What is Odd", "lard").set("What is Cargo", "coconut_oil").set("Add 3 fats")
    assert list(page.table["Origin"]) == ["palm oil", "lard", "coconut oil"] and "To check" not in page.table
    assert list(page.go("Formulate").table["price"]) == [1, 2, 3]
    assert "palm oil (built-in)" in page.widget("Choose fats").options


def test_a_table_that_names_its_polymorph_opens_in_it(open_page):
    assert add(open_page("My fats"), "TAG,percent\nbeta POP,100").go("Fats").widget("Polymorph").value == "beta"


def test_making_renaming_and_removing(open_page):
    page = open_page("My fats").set("What to do", "Fractionate").set("Keep both fractions")
    olein, stearin = own(page)
    assert page.table["Iodine value"].tolist() == pytest.approx([57, 34], abs=1.5)
    assert "all liquid" in page.set("Filter at", 60).alerts[0] and page.plots
    page.set("What to do", "Blend or process").set("Make it from", [f"own: {stearin}", "olive_oil"])
    page.set("Name of the new", "Spread").set("Keep as a fat").set("What to do", "Change or remove")
    assert "“Spread” is made from this fat" in page.set("Fat to change", stearin).text
    assert "Two of the fats are called" in page.set("Name", olein).set("Save the changes").alerts[0]
    page.set("Name", "Hard").set("Filter at", 28).set("Save the changes")
    assert own(page)["Spread"].parents[0] == own(page)["Hard"] and own(page)["Hard"].origin.temperature_c == 28
    assert "all liquid" in page.set("Filter at", 60).set("Save the changes").alerts[0]
    before = page.table["Iodine value"][2]
    assert list(page.set("Remove this fat").table["Iodine value"])[1:] == [before]
    assert set(own(page.set("Bring back"))) == {olein, "Hard", "Spread"}


def test_the_limit_refuses_and_changes_nothing(open_page):
    many = [A.changed(name=str(number)) for number in range(MOST_KEPT)]
    page = add(open_page("My fats"), shelf_bytes(many).decode())
    assert "up to 500" in add(page, TOTALS).alerts[0] and len(own(page)) == MOST_KEPT >= 200


def test_a_labs_fats_are_for_everyone_and_cannot_be_changed(open_page, tmp_path, monkeypatch):
    save_fats({"Lab lard": read_fats()["lard"].interesterified()}, tmp_path / "lab.json")
    monkeypatch.setenv(FATS_VARIABLE, str(tmp_path / "lab.json"))
    page = open_page("Fats", "fats=lab: Lab lard")
    assert "Lab lard" in page.plots[0] and list(page.go("My fats").table["Name"]) == ["Lab lard"]
    assert "no fats to change" in page.set("What to do", "Change or remove").text


def test_changes_of_two_tabs_are_both_kept():
    tab = Store()
    tab.hear(shelf_bytes([A, B]).decode())
    tab.keep([B.changed(price=1.0), C])
    tab.hear(shelf_bytes([A, B.changed(price=2.0)]).decode())
    assert [(fat.name, fat.price) for fat in tab.fats] == [("B", 2), ("B (2)", 1), ("C", None)]


def test_an_own_write_that_arrives_late_undoes_nothing():
    tab = Store()
    tab.keep([A])
    first = tab.text
    tab.keep([B])
    tab.hear(first)
    assert tab.fats == [B] and tab.known == first
