import json
import re
from urllib.parse import urlencode

import pytest
import streamlit as st

from tpc_core import fit, predict
from tpc_core.models.flags import FLAGS
from tpc_core.models.registry import MODELS
from tpc_core.paths import ROOT
from tpc_core.ui import comparison, worker


@pytest.mark.parametrize("name", ["Accuracy", "Refit", "Method"])
def test_each_opens_with_something_to_look_at(open_page, name):
    page = open_page(name)
    assert f"<h1>{name}</h1>" in page.text and not page.alerts and (page.app.dataframe or page.plots)


def test_accuracy_leads_with_two_sentences_and_one_plot_of_every_model(open_page):
    page = open_page("Accuracy")
    answer = re.search('class="answer">(.*?)</p>', page.text)[1]
    assert answer.startswith("Use the best estimate.") and len(re.findall(r"\.( |$)", answer)) == 2
    (plot,) = page.plots
    assert (
        list(plot) == ["α", "β′", "β"] and plot["β"]["y"][0] == "Best estimate" and len(plot["β"]["y"]) >= len(MODELS)
    )
    assert "fitted by their authors" in page.text and "trierucin" not in page.text
    assert not page.app.dataframe and "shipped" not in page.captions[0]
    page.set("Show", "scores")
    assert not page.table.isna().any(axis=None) and "not defined" not in page.table.to_string()


def test_accuracy_scores_the_users_table(open_page):
    page = open_page("Accuracy").set("Paste", "TAG;Form;Tm (K)\nPPS;β;335,7\nPSS;α;hot")
    table = page.table.set_index("Model")
    assert list(table["Values"]) == [1] * 8 and "Row 3" in page.alerts[0]
    assert list(table["Fitted on these TAGs?"][["Best estimate", "[a]"]]) == ["no", "probably"]
    assert "On your 1 value of the melting point" in page.text and "Use the best estimate" not in page.text
    assert len(page.set("Show", "plots").plots) == 2
    assert "no such measurement" in page.set("Quantity", "dh_kj_mol").alerts[-1]
    assert len(page.set("Show", "data").table) == 1


@pytest.mark.parametrize(("group", "reported"), [("all", 14), ("saturated", 7)])
def test_the_recorded_errors_stand_beside_the_papers(open_page, group, reported):
    page = open_page("Accuracy").set("Show", "recorded").set("TAGs", group)
    assert [len(table.value) for table in page.app.dataframe] == [10, reported]


def test_the_errors_of_solid_fat_content_have_a_view(open_page):
    page = open_page("Accuracy").set("Show", "fats")
    assert "solid fat content is off by about 4.3 points" in page.text and len(page.plots) == 1


def test_a_large_table_is_thinned_for_the_plots_and_says_so(open_page, monkeypatch):
    monkeypatch.setattr(comparison, "MOST_POINTS", 20)
    assert "one TAG in 3" in open_page("Refit").text


def press_fit(page):
    next(button for button in page.app.button if button.label == "Fit").click()
    return page.run()


def test_a_fit_joins_the_models_of_that_user_alone(open_page):
    page = press_fit(open_page("Refit").set("Name", "<b>ours</b>"))
    assert set(page.table["TAGs"]) == {"Test (not fitted)", "Training (fitted)"}
    assert "changed the data or the choices" in page.set("Seed", 1).alerts[0]
    assert (
        page.go("Accuracy", "view=scores").table.set_index("Model")["Fitted on these TAGs?"]["<b>ours</b>"] == "on some"
    )
    assert "&lt;b&gt;ours&lt;/b&gt;" in page.go("Calculator").set("More models", ["<b>ours</b>"]).text
    assert "<b>ours</b>" not in open_page().widget("More models").options


def test_a_fit_that_is_worse_than_its_start_says_so_and_is_kept_only_on_request(open_page):
    exact = predict(["PPP", "MMM", "SSS", "PSS", "PPS"], "tpc-a").query("polymorph == 'beta'")[
        ["tag", "polymorph", "tm_c"]
    ]
    (held,) = set(fit(data=exact, test_fraction=0.2).points.query("data == 'test'")["tag"])
    misleading = exact.assign(tm_c=exact["tm_c"] + 8 * (exact["tag"] != held))
    page = press_fit(open_page("Refit").set("Paste", misleading.to_csv(index=False)))
    assert "The fit is worse than its start" in page.text and not page.session.stores["models"].items
    assert page.set("Keep it among my models").session.stores["models"].items
    shifted = exact.assign(tm_c=exact["tm_c"] + 8)
    assert fit(data=shifted, test_fraction=0.2).verdict.startswith("The fit is better than its start")
    assert fit(data=shifted).verdict.startswith("No test TAG shows")


def test_a_table_of_enthalpies_alone_can_be_fitted(open_page):
    page = open_page("Refit").set("Paste", "TAG,polymorph,dh_kj_mol\nSSS,beta,190\nPPP,beta,170")
    assert page.plots[0]["β"]["x"] == [170, 190]
    assert set(press_fit(page).table["Quantity"]) == {"Enthalpy of fusion (kJ/mol)"}


LONG_WORK = {
    "scores": ("Accuracy", lambda page: page.set("Show", "scores")),
    "plots": ("Accuracy", lambda page: page.set("Show", "plots")),
    "start": ("Refit", lambda page: page.set("Start from", "tpc-b")),
    "fit": ("Refit", press_fit),
}


@pytest.mark.parametrize("work", LONG_WORK)
def test_long_work_waits_for_a_turn_and_stops_at_the_limit(open_page, busy_server, monkeypatch, work):
    name, start = LONG_WORK[work]
    waiting, late = open_page(name), open_page(name)
    with busy_server:
        assert "busy" in start(waiting).app.error[0].value
    monkeypatch.setattr(worker, "MOST_SECONDS", -1)
    assert "Stopped after" in start(late).app.error[0].value


def test_method_explains_other_programs_and_every_warning(open_page):
    page = open_page("Method")
    assert "`tpc2`" in page.text and "Table 4" in page.text and all(meaning in page.text for meaning in FLAGS.values())
    assert "**β is unlikely.**" in page.text
    for name in MODELS:
        assert "α" in page.set("Model", name).table


def names_of_models(page):
    return [json.loads(file)["name"] for file in page.session.stores["models"].items]


def test_refit_keeps_its_settings_and_takes_a_decimal_comma(open_page):
    page = open_page("Refit").set("Pull toward", "2,5").set("Fit enthalpies", False).set("Name", "ours, 2nd")
    name, content = press_fit(page.go("Method").go("Refit")).download("Download the parameter file")
    settings = json.loads(content)["record"]["settings"]
    assert (name, settings["prior"], settings["enthalpies"]) == ("ours_2nd.json", 2.5, False)
    page.go("Calculator").set("More models", ["ours, 2nd"])
    assert 'data-model="ours, 2nd"' in page.go("Batch").go("Calculator", urlencode(page.go("Calculator").link)).text
    link = page.go("Explore").set("Model", "ours, 2nd").table.iloc[0, 0]
    assert 'data-model="ours, 2nd"' in page.go("Calculator", link.removeprefix("./?")).text and not page.alerts
    assert "whole number" in page.go("Refit").set("Seed", "1,5").alerts[0]


def test_a_download_that_is_too_large_is_refused_and_the_page_goes_on(open_page, monkeypatch):
    page, option = press_fit(open_page("Refit")), st.get_option
    monkeypatch.setattr(st, "get_option", lambda name: 0.001 if name == "server.maxMessageSize" else option(name))
    assert "too large for a page" in page.set("Download the parameter file").alerts[0] and not page.run().app.error


def test_no_model_is_replaced_or_pushed_out_without_asking(open_page):
    page, saved = open_page("Refit"), json.loads((ROOT / "tests/data/format_1.json").read_bytes())

    def upload(name, source=""):
        return page.upload("uploaded model", json.dumps(saved | {"name": name, "source": source}).encode())

    upload("a")
    assert "called “a” already" in upload("a", "another").alerts[0] and names_of_models(page) == ["a"]
    assert names_of_models(page.set("Keep it as")) == ["a", "a (2)"]
    upload("c"), upload("d"), upload("e")
    assert "You have 5 models" in upload("f").alerts[0] and names_of_models(page) == ["a", "a (2)", "c", "d", "e"]
    assert names_of_models(page.set("Replace “c”")) == ["a", "a (2)", "d", "e", "f"] and not page.alerts
    assert names_of_models(page.set("Undo keeping")) == ["a", "a (2)", "c", "d", "e"]


def test_a_model_that_a_link_names_is_missed_only_until_it_is_there(open_page):
    page = open_page(link="models=my-fit")
    assert "“my-fit” is not one of" in page.alerts[0]
    press_fit(page.go("Refit")).go("Calculator")
    assert 'data-model="my-fit"' in page.text and not page.alerts


def test_a_model_that_was_fitted_on_the_users_table_is_not_called_the_closest(open_page):
    page = open_page("Refit").set("Paste", "TAG,polymorph,tm_c\nPPP,beta,75\nSSS,beta,82\nMMM,beta,66")
    page = press_fit(page.set("Test TAGs", 0)).go("Accuracy")
    answer = re.search('class="answer">(.*?)</p>', page.text)[1]
    assert page.table["Model"].iloc[0] == "my-fit" and "my-fit" not in answer and "do not count" in answer
