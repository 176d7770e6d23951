"""The Fats and Formulate pages."""

import pytest

from tpc_core.ui import jobs

TOTALS = "acid,my butter\n16:0,26\n18:0,36\n18:1,35\n18:2,3"
TARGET = "temperature_c,sfc_min,sfc_max\n20,8,12"


def solid_at_20(page):
    table = next(frame.value for frame in page.app.dataframe if "20 °C" in frame.value)
    return dict(zip(table["Fat"], (float(cell.split()[0]) for cell in table["20 °C"]), strict=True))


def link(page):
    return {name: value if isinstance(value, str) else value[0] for name, value in page.app.query_params.items()}


def test_it_opens_on_a_matched_palm_oil(open_page):
    page = open_page("Fats")
    assert solid_at_20(page) == {"palm oil": 23.9} and "not a prediction" in page.text
    assert "not a prediction" not in page.set("Follow measured", False).text
    assert "was dropped" in page.set("Follow measured").set("Interesterify").text
    assert "from composition alone." in page.set("Interesterify", False).set("Polymorph", "beta").text


def test_a_link_opens_its_blend_and_choices_survive_another_page(open_page):
    page = open_page("Fats", "fats=coconut_oil,palm_olein&parts=30,70&match=0")
    assert list(solid_at_20(page)) == ["coconut oil", "palm olein", "blend"]
    assert "24 to 25 °C" in page.text and "known to be off" in page.text
    before = solid_at_20(page.set("Parts of coconut", 10))
    assert link(page) == {"fats": "coconut_oil,palm_olein", "parts": "10,70", "match": "0"}
    page.app.query_params.clear()
    assert solid_at_20(page.go("Method").go("Fats")) == before


@pytest.mark.parametrize("wrong", ["fats=palm", "fats=lard,lard", "fats=lard,palm_oil&parts=1", "fats=lard&parts=nan"])
def test_no_other_fat_stands_in_for_a_wrong_link(open_page, wrong):
    page = open_page("Fats", wrong)
    assert "link" in page.app.warning[0].value and not page.app.dataframe


def test_it_asks_what_kind_of_fat_it_is(open_page):
    page = open_page("Fats").set("Paste a composition", TOTALS)
    assert "Please say what kind" in page.text and link(page) == {}
    at_random = solid_at_20(page)["my butter"]
    assert solid_at_20(page.set("What kind of fat", "vegetable"))["my butter"] != at_random
    assert "Please say what kind" not in page.text


def test_an_own_fat_is_matched_or_compared(open_page):
    page = open_page("Fats").set("Paste a composition", TOTALS).set("Paste temperatures", "T,SFC\n20,60\n30,20")
    assert solid_at_20(page)["my butter"] == pytest.approx(60, abs=2)
    assert "off your curve by" in page.set("Follow measured", False).text


def test_before_and_after_with_a_curve_of_the_product(open_page):
    page = open_page("Fats").set("Paste a composition", "TAG,hard,oil\nPPP,90,0\nOOO,0,100")
    page.set("Blend").set("Interesterify").set("Paste temperatures", "20,30\n30,20")
    assert list(solid_at_20(page)) == ["hard", "oil", "blend, interesterified"] and "off your curve" not in page.text
    assert "off your curve by" in page.set("Your measured curve of blend", "").text
    assert "negative" in page.set("Paste a composition", "POP,-1").alerts[0]


def test_the_other_tables(open_page):
    page = open_page("Fats", "fats=palm_oil&form=all")
    assert page.set("Table", "indices").table["Iodine value (g/100 g)"][0] == pytest.approx(51, abs=1)
    assert page.set("Table", "tags").table["% of the solid"].sum() == pytest.approx(100)
    assert "Cyberlipid" in page.set("Table", "notes").text


def test_two_pure_tags_in_all_ratios(open_page):
    page = open_page("Fats", "view=ratios&first=POP&second=OPO&form=beta")
    assert page.app.get("plotly_chart") and "POP with OPO" in page.text
    page = open_page("Fats", "view=ratios&first=butter&second=PPP")
    assert "not a fat in the list" in page.alerts[0] and not page.app.get("plotly_chart")


def test_formulate_opens_on_its_example_and_waits_after_a_change(open_page):
    page = open_page("Formulate")
    assert "made up" in page.text and page.text.count("inside the window") == 3
    page.set("Choose fats", ["palm_oil", "sunflower_oil"]).set("Paste a target", TARGET)
    assert "Recipe 1" not in page.text and "made" not in page.text
    assert "inside the window" in page.set("Find recipes").text
    assert "inside the window" in page.go("Fats").go("Formulate").text
    assert "too soft" in page.set("To (%)", 20).set("Find recipes").text and "no blend that fits" in page.alerts[0]
    assert "no price for" in page.set("Price", 1).alerts[0]


def test_an_own_fat_goes_from_one_page_to_the_other(open_page):
    page = open_page("Fats").set("Paste a composition", TOTALS).set("What kind of fat", "vegetable").go("Formulate")
    assert page.widget("What kind of fat").value == "vegetable" and "own: my butter" in page.widget("Choose fats").value


@pytest.mark.parametrize(
    ("name", "address", "steps"),
    [
        ("Fats", "fats=lard,palm_oil", [("Blend", True)]),
        ("Fats", "", [("View", "ratios")]),
        ("Formulate", "", [("Interesterify", True), ("Find recipes", True)]),
    ],
)
def test_long_work_stops_at_the_limit(open_page, monkeypatch, name, address, steps):
    page = open_page(name, address)
    for label, value in steps[:-1]:
        page.set(label, value)
    monkeypatch.setattr(jobs, "MOST_SECONDS", -1)
    assert "the limit for work on a page" in page.set(*steps[-1]).alerts[0]
