import threading

import pytest

from tpc_core.ui import jobs
from tpc_core.ui.frame import PAGES


@pytest.mark.parametrize("name", [name for name in PAGES if name != "Calculator"])
def test_every_page_opens_with_something_to_look_at(open_page, name):
    page = open_page(name)
    assert f"<h1>{name}</h1>" in page.text and not page.alerts
    assert page.app.dataframe or page.app.get("plotly_chart")


def test_batch_reports_a_bad_row_and_asks_for_the_alphabet(open_page):
    page = open_page("Batch").set("Paste", "PLP\nPXP")
    assert "Choose the alphabet" in page.alerts[0] and not page.app.dataframe
    page.set("common")
    assert list(page.table["tag"]) == ["16:0/18:2/16:0", ""] and "Row 2" in page.alerts[0]


def test_units_follow_the_user(open_page):
    assert "Tm β [a] (°F)" in open_page().set("Temperature", "F").go("Batch").table


@pytest.mark.parametrize(("question", "rows"), [("map", 36), ("compare", 15), ("range", 8), ("order", 72)])
def test_explore(open_page, question, rows):
    table = open_page("Explore").set("Question", question).table
    assert len(table) == rows and table.iloc[0, 0].endswith(f"&tag={table['tag'].iloc[0]}")


def test_accuracy_answers_first_and_scores_the_users_table(open_page):
    page = open_page("Accuracy")
    assert page.text.index("Use the best estimate") < page.text.index("papers&#x27; own figures")
    page.set("Paste", "TAG;Form;Tm (K)\nPPS;β;335,7\nPSS;α;hot")
    assert list(page.table["n"]) == [1] * 8 and "Row 3" in page.alerts[0]
    assert len(page.set("Show", "plots").app.get("plotly_chart")) == 3
    assert "no such measurement" in page.set("Quantity", "dh_kj_mol").alerts[-1]
    assert "SFC points" in page.set("Show", "fats").text
    assert len(page.set("Show", "data").table) == 1


def test_a_fit_joins_the_models_of_that_user_alone(open_page):
    page = open_page("Refit").set("Name", "<b>ours</b>")
    page.app.button[0].click()
    assert set(page.run().table["data"]) == {"training", "test"}
    assert "&lt;b&gt;ours&lt;/b&gt;" in page.go("Calculator").set("Models", ["<b>ours</b>"]).text
    assert "<b>ours</b>" not in open_page().widget("Models").options


def test_fats_before_and_after_with_a_measured_curve(open_page):
    page = open_page("Fats").set("Paste a composition", "TAG,hard,oil\nPPP,90,0\nOOO,0,100")
    assert "summed to 90 before" in page.text and "equilibrium estimate" in page.text
    page.set("Blend").set("Interesterify").set("Paste temperatures", "20,30\n30,20")
    assert list(page.table["fat"]) == ["hard", "oil", "blend, interesterified"] and "off your curve by" in page.text
    assert "negative" in page.set("Paste a composition", "POP,-1").alerts[0]


@pytest.fixture
def no_job_is_quick(monkeypatch):
    monkeypatch.setattr(jobs, "QUICK_SECONDS", -1)
    monkeypatch.setattr(jobs, "_TURNS", threading.BoundedSemaphore(1))


def test_a_job_that_gets_no_turn_is_told(open_page, no_job_is_quick, monkeypatch):
    monkeypatch.setattr(jobs, "MOST_WAITING_SECONDS", 0.3)
    with jobs._TURNS:
        page = open_page("Batch")
    assert "busy with other people's jobs" in page.alerts[0] and len(page.run().table) == 6


def test_a_job_past_its_time_is_stopped_and_frees_its_turn(open_page, no_job_is_quick, monkeypatch):
    monkeypatch.setattr(jobs, "MOST_SECONDS", -1)
    assert "Stopped after" in open_page("Batch").alerts[0] and jobs._TURNS.acquire(blocking=False)


def test_the_server_looks_up_no_address_for_a_strange_origin(monkeypatch):
    from streamlit import net_util
    from streamlit.web.server.server_util import is_url_from_allowed_origins

    from tpc_core.ui.server import stay_offline

    for lookup in ("get_external_ip", "get_internal_ip"):
        monkeypatch.setattr(net_util, lookup, lambda: pytest.fail("looked up an address"))
    stay_offline()
    assert not is_url_from_allowed_origins("https://strange.invalid")
