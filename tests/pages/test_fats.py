"""The Fats and Formulate pages."""

import pytest

from tpc_core.ui import jobs
from tpc_core.ui.fats import work
from tpc_core.ui.fats.warm_up import common_jobs
from tpc_core.ui.frame import PAGES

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
    assert "not a prediction" not in page.set("Interesterify", False).set("Polymorph", "beta").text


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


def test_cocoa_butter_opens_in_beta_until_a_form_is_chosen(open_page):
    page = open_page("Fats", "fats=cocoa_butter_tags,milk_fat&parts=85,15")
    assert page.widget("Polymorph").value == "beta" and next(iter(solid_at_20(page))) == "cocoa butter"
    assert page.set("Choose fats", ["lard"]).widget("Polymorph").value == "beta_prime" and "form" not in link(page)
    page.set("Polymorph", "alpha").set("Choose fats", ["shea_butter"])
    assert page.widget("Polymorph").value == "alpha" and link(page)["form"] == "alpha"
    assert open_page("Fats", "fats=cocoa_butter&form=beta_prime").widget("Polymorph").value == "beta_prime"


def test_an_interesterified_hardstock_is_kept_and_then_blended(open_page):
    page = open_page("Fats", "fats=palm_stearin,coconut_oil&parts=70,30&interesterify=1")
    name, solid = "70 % palm stearin and 30 % coconut oil, interesterified", solid_at_20(page)["blend, interesterified"]
    assert solid_at_20(page.set("Keep as a fat")) == {name: solid} and link(page) == {}
    page.set("Choose fats", [f"own: {name}", "canola_oil"]).set("Blend them")
    assert 0 < solid_at_20(page)["blend"] < solid / 2 and "“coconut oil”: It misses published" in page.text


def test_the_heat_of_melting(open_page):
    page = open_page("Fats", "fats=coconut_oil&view=heat")
    total = 2 * sum(page.plots[0]["coconut oil"]["y"])
    assert 94 < total < 125 and f"<td>{total:.0f}</td>" in page.text and "A real scan lags" in page.text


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


def test_the_ratios_start_from_the_chosen_fats(open_page):
    page = open_page("Fats", "fats=cocoa_butter,palm_oil").set("View", "ratios")
    assert link(page) == {"view": "ratios", "first": "cocoa_butter", "second": "palm_oil"}
    assert page.plots[0]["50 % solid"]["x"] == list(range(0, 101, 5))


def test_formulate_opens_on_its_example_and_waits_after_a_change(open_page):
    page = open_page("Formulate")
    assert "made up" in page.text and page.text.count("inside the window") == 3 and "<td>20 to 30</td>" in page.text
    page.set("Choose fats", ["palm_oil", "sunflower_oil"]).set("Target", "From my table or file")
    assert "Recipe 1" not in page.set("Paste a target", TARGET).text and "made" not in page.text
    assert "inside the window" in page.set("Find recipes").text
    assert "inside the window" in page.go("Fats").go("Formulate").text
    page.set("Keep recipe 1")
    page.app.switch_page(PAGES["Fats"]).query_params.update(fats="lard")
    assert list(solid_at_20(page.run())) == ["lard"]  # a link comes before the fat that was just kept
    page.go("My fats")
    assert "% palm oil and" in page.table["Name"][0]


def test_the_published_windows_come_with_their_source_and_form(open_page):
    page = open_page("Formulate").set("Target", "Shortening").set("Choose fats", ["palm_olein", "sunflower_oil"])
    assert "Makendi" in page.text and "too soft" in page.set("Find recipes").text and "no blend that" in page.alerts[0]
    page.set("Target", "Cocoa butter equivalent")
    assert "Baltex" in page.text and page.widget("Polymorph").value == "beta"


def test_every_common_job_is_one_that_a_page_asks_for(open_page, monkeypatch):
    warmed, asked, together = {key for key, _ in common_jobs()}, [], work.together
    monkeypatch.setattr(work, "together", lambda task, each: asked.extend(dict(each)) or together(task, each))
    open_page("Fats", "fats=palm_oil,lard").go("Formulate")
    open_page("Fats").set("View", "ratios")
    open_page("Fats", "fats=cocoa_butter,palm_oil")
    assert len(set(asked)) > 10 and set(asked) <= warmed


@pytest.mark.parametrize(
    ("name", "address", "steps"),
    [
        ("Fats", "fats=lard,palm_oil", [("Blend", True)]),
        ("Fats", "fats=olive_oil,lard", [("View", "ratios")]),
        ("Formulate", "", [("Interesterify", True), ("Find recipes", True)]),
    ],
)
def test_long_work_stops_at_the_limit(open_page, monkeypatch, name, address, steps):
    page = open_page(name, address)
    for label, value in steps[:-1]:
        page.set(label, value)
    monkeypatch.setattr(jobs, "MOST_SECONDS", -1)
    assert "the limit for work on a page" in page.set(*steps[-1]).alerts[0]
