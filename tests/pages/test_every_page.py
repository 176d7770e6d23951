import re
from html import unescape

import pytest

from tpc_core.ui.frame import PAGES
from tpc_core.ui.safeguards import change_streamlit


@pytest.mark.parametrize("name", [name for name in PAGES if name != "Calculator"])
def test_every_page_opens_with_something_to_look_at(open_page, name):
    page = open_page(name)
    assert f"<h1>{name}</h1>" in page.text and not page.alerts
    assert (
        page.app.dataframe
        or page.app.get("plotly_chart")
        or (name in ("My fats", "Products") and page.widget("Paste your"))
    )


def test_the_server_looks_up_no_address_for_a_strange_origin(monkeypatch):
    from streamlit import net_util
    from streamlit.web.server.server_util import is_url_from_allowed_origins

    for lookup in ("get_external_ip", "get_internal_ip"):
        monkeypatch.setattr(net_util, lookup, lambda: pytest.fail("looked up an address"))
    change_streamlit.__wrapped__()
    assert not is_url_from_allowed_origins("https://strange.invalid")


@pytest.mark.parametrize(
    ("name", "link"),
    [
        ("Calculator", "tag=22:6/4:0/18:3&form=all&models=configurational,refit-1c"),
        ("Fats", "fats=soybean_oil_fully_hydrogenated,milk_fat,linseed_oil&parts=6,2,2&form=beta_prime&match=0"),
        ("Pairs", "first=LLL&second=22:1/22:1/4:0"),
        ("Explore", "acids=4:0,18:2,22:1&model=tpc-a"),
    ],
)
def test_two_cautions_are_on_show_and_the_saved_figure_has_the_others_too(open_page, name, link):
    page = open_page(name, link)
    every = [unescape(text) for text in re.findall('<p class="note">(.*?)</p>', page.text)]
    assert len(page.cautions_on_show) == 2 < len(every)
    assert [text for text in every if text.replace(" ", "") not in unescape(page.captions[0]).replace(" ", "")] == []
