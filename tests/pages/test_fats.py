"""The Fats and Formulate pages."""

import io
import re
from urllib.parse import urlencode

import openpyxl
import pytest

from tpc_core.ui import jobs, worker
from tpc_core.ui.fats.warm_up import common_jobs

KEPT = "70 % palm stearin and 30 % palm kernel oil"
TARGET = "temperature_c,sfc_min,sfc_max\n20,8,12"


def solid_at_20(page):
    table = next(frame.value for frame in page.app.dataframe if "20 °C" in frame.value)
    return dict(zip(table["Fat"], (float(cell.split()[0]) for cell in table["20 °C"]), strict=True))


def test_it_opens_on_a_matched_palm_oil(open_page):
    page = open_page("Fats")
    assert solid_at_20(page) == {"palm oil": 23.9} and "not a prediction" in page.text
    assert "not a prediction" not in page.set("Follow measured", False).text
    assert "not measured itself" in page.set("Follow measured").set("Interesterify").text
    assert "not a prediction" not in page.set("Interesterify", False).set("Polymorph", "beta").text


def test_a_link_opens_its_blend_and_choices_survive_another_page(open_page):
    page = open_page("Fats", "fats=coconut_oil,palm_olein&parts=30,70&match=0")
    assert list(solid_at_20(page)) == ["coconut oil", "palm olein", "blend"]
    assert "from its composition alone" in page.text and "not a prediction" not in page.text
    before = solid_at_20(page.set("Parts of coconut", 10))
    assert page.link == {"fats": "coconut_oil,palm_olein", "parts": "10,70", "match": "0"}
    assert solid_at_20(page.go("Method").go("Fats")) == before


@pytest.mark.parametrize("wrong", ["fats=palm", "fats=lard,lard", "fats=lard,palm_oil&parts=1", "fats=lard&parts=nan"])
def test_no_other_fat_stands_in_for_a_wrong_link(open_page, wrong):
    page = open_page("Fats", wrong)
    assert "link" in page.app.warning[0].value and not page.app.dataframe


def test_cocoa_butter_opens_in_beta_until_a_form_is_chosen(open_page):
    page = open_page("Fats", "fats=cocoa_butter_tags,milk_fat&parts=85,15")
    assert list(page.table["Form"]) == ["β", "β′", "β"] and next(iter(solid_at_20(page))) == "cocoa butter"
    assert page.set("Choose fats", ["lard"]).table["Form"][0] == "β′" and "form" not in page.link
    page.set("Polymorph", "alpha").set("Choose fats", ["shea_butter"])
    assert page.widget("Polymorph").value == "alpha" and page.link["form"] == "alpha"
    assert open_page("Fats", "fats=cocoa_butter&form=beta_prime").widget("Polymorph").value == "beta_prime"


def test_an_interesterified_hardstock_is_kept_and_then_blended(open_page):
    page = open_page("Fats", "fats=palm_stearin,babassu_oil&parts=70,30&interesterify=1")
    name, solid = "70 % palm stearin and 30 % babassu oil, interesterified", solid_at_20(page)["blend, interesterified"]
    assert solid_at_20(page.set("Keep as a fat")) == {name: solid} and "has no link" in page.text
    assert "palm" not in str(page.link)
    page.choose("Choose fats", name, "canola oil").set("Blend them")
    assert 0 < solid_at_20(page)["blend"] < solid / 2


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
    assert not page.app.get("plotly_chart") and "form a compound" in page.alerts[0]
    assert open_page("Fats", "view=ratios&first=PPP&second=SSS").app.get("plotly_chart")
    page = open_page("Fats", "view=ratios&first=butter&second=PPP")
    assert "not a fat in the list" in page.alerts[0] and not page.app.get("plotly_chart")


def test_the_ratios_start_from_the_chosen_fats(open_page):
    page = open_page("Fats", "fats=cocoa_butter,palm_oil").set("View", "ratios")
    assert page.link == {"view": "ratios", "first": "cocoa_butter", "second": "palm_oil"}
    assert page.plots[0]["50 % solid"]["x"] == list(range(0, 101, 5))


def test_formulate_opens_on_its_example_and_waits_after_a_change(open_page):
    page = open_page("Formulate")
    assert "made up" in page.text and page.text.count("inside the window.") == 1 and "<td>20 to 30</td>" in page.text
    page.set("Choose fats", ["palm_oil", "sunflower_oil"]).set("Target", "From my table or file")
    assert "Recipe 1" not in page.set("Paste a target", TARGET).text and "made" not in page.text
    assert "inside the window" in page.set("Find recipes").text
    assert "inside the window" in page.go("Fats").go("Formulate").text
    page.set("Keep recipe 1")
    assert list(solid_at_20(page.go("Fats", "fats=lard"))) == ["lard"]  # a link comes before the fat that was just kept
    page.go("My fats")
    assert "% palm oil and" in page.table["Name"][0]


def test_the_published_windows_come_with_their_source_and_form(open_page):
    page = open_page("Formulate").set("Target", "Shortening").set("Choose fats", ["palm_olein", "sunflower_oil"])
    assert "Makendi" in page.text and "too soft" in page.set("Find recipes").text and "no blend that" in page.alerts[0]
    page.set("Target", "Cocoa butter equivalent")
    assert "Baltex" in page.text and page.widget("Polymorph").value == "beta"


@pytest.mark.slow
def test_every_common_job_is_one_that_a_page_asks_for(open_page, monkeypatch):
    warmed, asked, together = {key for key, _ in common_jobs()}, [], jobs.together
    monkeypatch.setattr(jobs, "together", lambda task, each: asked.extend(dict(each)) or together(task, each))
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
    monkeypatch.setattr(worker, "MOST_SECONDS", -1)
    assert "the limit for work on a page" in page.set(*steps[-1]).alerts[0]


@pytest.mark.slow
@pytest.mark.parametrize("view", ["form=beta", "match=0"])
def test_what_is_on_show_never_changes_what_is_saved(open_page, view):
    link = "fats=palm_stearin,palm_kernel_oil&parts=70,30"
    assert open_page("Fats", f"{link}&{view}").set("Keep as a fat").fats.keys() == {KEPT}
    kept, usual = (open_page("Fats", each).set("Keep as a fat").fats[KEPT] for each in (f"{link}&{view}", link))
    assert kept.changed(id="") == usual.changed(id="") and all(parent.origin.matched for parent in kept.parents)


def test_parts_take_a_decimal_comma_and_the_legend_gives_the_percentages(open_page):
    page = open_page("Fats", "fats=lard,olive_oil&parts=1,1").set("Parts of lard", "7,5").set("Parts of olive", "2.5")
    assert "blend of 75 % lard and 25 % olive oil<br>(estimate)" in page.plots[0] and page.link["parts"] == "7.5,2.5"
    assert "two meanings" in page.set("Parts of lard", "1,250").alerts[0] and not page.plots


def test_the_fats_of_a_diagram_stay_for_their_curves(open_page):
    page = open_page("Fats", "view=ratios&first=cocoa_butter&second=palm_kernel_stearin").set("View", "curves")
    assert list(solid_at_20(page)) == ["cocoa butter", "palm kernel stearin"]


def test_a_download_has_the_temperatures_of_the_screen(open_page):
    page = open_page("Fats", "temperature=F")
    row = page.downloaded_table().query("temperature_f == 68").iloc[0]
    assert page.table["68 °F"][0].startswith(f"{row['sfc_percent']:.1f} ") and row["temperature_c"] == 20
    assert page.table["Melted at (°F)"][0] == f"{row['melted_f']:.1f}"


def small_job(page):
    page.set("Choose fats", ["palm_oil", "sunflower_oil"]).fill("windows", [["20", "7,5", "12"]])
    return page.fill("terms", [["0", "95", "950"], ["2,5", "100", "0,95"]])


def with_cap(text):
    return [["", text], *[["", ""]] * 3]


def test_formulate_keeps_the_whole_job_and_its_download_states_each_price_once(open_page):
    page = open_page("My fats").set("Paste your fats", "fat,made from,price\nTank,palm oil,900").set("Add 1 fat")
    page.go("Formulate").choose("Choose fats", "Tank", "sunflower oil").fill("windows", [["20", "7,5", "12"]])
    assert page.cells("terms") == [["0", "100", "900"], ["0", "100", ""]]
    page.fill("terms", typed := [["0", "95", "950"], ["2,5", "100", "1000"]]).fill("composition", with_cap("40,5"))
    page.set("Find recipes").set("Temperature", "F").go("Fats").go("Formulate")
    assert page.cells("terms") == typed and page.cells("composition") == with_cap("40,5")
    table = page.downloaded_table().query("recipe == 1")
    assert table[["fat_price", "lowest_percent", "highest_percent"]].to_numpy().tolist() == [
        [950, 0, 95],
        [1000, 2.5, 100],
    ]
    assert set(table["max_saturated"]) == {40.5} and set(table["target_min_68f"]) == {7.5}
    notes = str(list(openpyxl.load_workbook(io.BytesIO(page.download("Download Excel")[1]))["Notes"].values))
    assert "Tank 950" in notes and "900" not in notes + " ".join(table["definition"])
    page.go("My fats").set("Paste your fats", "fat,price\nTank,910").set("Update 1 fat")
    assert page.go("Formulate").cells("terms")[0] == ["0", "95", "910"]


@pytest.mark.parametrize(
    ("rows", "cap", "cause"),
    [
        ([["0", "100", ""], ["0", "100", ""]], "15", r"%, where you ask for at most 15 % saturated acids"),
        ([["0", "5", ""], ["0", "100", ""]], "", r"% palm oil \(your limits are 0 to 5 %\)"),
    ],
)
def test_a_failed_search_names_what_blocked_it(open_page, rows, cap, cause):
    page = small_job(open_page("Formulate")).fill("terms", rows).fill("composition", with_cap(cap)).set("Find recipes")
    assert re.search(cause, page.alerts[0])


def test_a_rising_target_and_a_slip_in_a_price_are_refused_with_their_cause(open_page):
    page = small_job(open_page("Formulate")).fill("windows", [["10", "5", "10"], ["20", "30", "40"]])
    assert "impossible: it allows at most 10 % solid at 10 °C" in page.alerts[0]
    assert "The price of palm oil: “9o0”" in page.fill("terms", [["", "", "9o0"], ["", "", "1"]]).alerts[0]


def test_each_fat_keeps_its_usual_form_until_one_is_chosen(open_page):
    page = open_page("Fats", "fats=palm_oil")
    alone = page.table["20 °C"][0]
    page.choose("Choose fats", "palm oil", "cocoa butter")
    assert (
        list(page.table["Form"]) == ["β′", "β"]
        and page.table["20 °C"][0] == alone
        and "“cocoa butter”: It is in β." in page.text
    )
    assert list(page.set("Polymorph", "beta").table["Form"]) == ["β", "β"] and page.link["form"] == "beta"


def test_an_enzymatic_blend_has_a_link_and_is_kept_and_changed(open_page):
    page = open_page("Fats", "fats=lard,canola_oil&parts=60,40").set("Interesterify").set("Method", "sn13")
    link = page.set("Conversion", "62,5").link
    assert (link["method"], link["conversion"]) == ("sn13", "62,5") and "Slip point (°C)" in page.table
    assert open_page("Fats", urlencode(link)).table.equals(page.table)
    (name,) = page.set("Keep as a fat").fats
    page.go("My fats").set("What to do", "Change or remove").choose("Fat to change", name).set("Conversion", 100)
    assert list(page.set("Save the changes").fats) == ["60 % lard and 40 % canola oil, enzymatically interesterified"]


def test_formulate_keeps_a_slip_point_and_a_lipase(open_page):
    page = open_page("Formulate").fill("windows", [[10, 15, 45]]).fill("slip_points", [["30", "31,5"]])
    table = page.set("Interesterify the blend").set("Method", "sn13").set("Find recipes").downloaded_table()
    assert (
        table["slip_point_c"].between(30, 31.5).all() and set(table["method"]) == {"sn13"} and "30 to 31.5" in page.text
    )


def test_accuracy_shows_every_published_blend_with_its_misses(open_page):
    blends = open_page("Accuracy", "view=fats").app.dataframe[-1].value
    assert len(blends) == 15 and set(blends["Result"]) == {"close", "missed"}
