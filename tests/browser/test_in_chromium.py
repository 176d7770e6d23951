import io
import re
import subprocess

import openpyxl
import pytest
from playwright.sync_api import expect

from tests.harness import click, download, expect_alert, pick, serving, settle, type_in, upload
from tests.synthetic import tag_list
from tpc_core.paths import ROOT
from tpc_core.ui.frame import PAGES

STYLE_SHEET = ROOT / "tpc_core/ui/style.css"


def temperature(page, model):
    return page.locator(f".card[data-model='{model}'] .big")


@pytest.mark.quick
def test_the_installed_command_works_from_any_folder(installed):
    assert b" 44.7 " in subprocess.check_output([installed[1], "calc", "SOS"], cwd=installed[0])


@pytest.mark.quick
def test_picking_s_o_s_and_beta(visit, url):
    page = visit(f"{url}/?tag=LLL&form=alpha")
    for position, acid in (("sn-1", "Stearic"), ("sn-2", "Oleic (O)"), ("sn-3", "Stearic")):
        pick(page, position, acid)
    page.get_by_role("radio", name="β", exact=True).click()
    expect(temperature(page, "tpc-a")).to_have_text("44.7 °C")
    expect(temperature(page, "tpc-b")).to_have_text("44.9 °C")
    expect(page).to_have_url(f"{url}/?tag=18%3A0%2F18%3A1%2F18%3A0&form=beta")
    assert b"18:0/18:1/18:0,tpc-b,beta,44.8" in download(page, "Download CSV")
    expect(temperature(visit(page.url), "tpc-a")).to_have_text("44.7 °C")


def test_the_panes_stand_side_by_side_on_a_laptop_and_stack_on_a_phone(visit, url):
    laptop, phone = visit(url), visit(url, width=390)
    across, down = ([h.bounding_box() for h in page.locator(".tpc h2").all()] for page in (laptop, phone))
    assert len(across) == 3 and across[0]["x"] < across[1]["x"] < across[2]["x"]
    assert down[0]["y"] < down[1]["y"] < down[2]["y"]
    for model in ("tpc-a", "tpc-b"):
        expect(temperature(laptop, model)).to_be_in_viewport(ratio=1)
    expect(laptop.locator(".xtitle")).to_be_in_viewport(ratio=1)


def test_on_a_phone_the_answer_is_on_the_first_screen_and_follows_a_pick(visit, url):
    expect(visit(url).locator(".phone")).to_be_hidden()
    page = visit(url, width=390)
    pick(page, "sn-1", "Stearic")
    expect(page.locator("b", has_text="SOP")).to_be_attached()
    expect(page.locator(".phone > b")).to_have_text(temperature(page, "best").inner_text())
    expect(page.locator(".phone")).to_be_in_viewport(ratio=1)
    page.get_by_role("link", name="All results").click()
    expect(temperature(page, "tpc-a")).to_be_in_viewport()


@pytest.mark.parametrize("width", [1366, 390])
def test_a_parity_plot_is_drawn_square(visit, url, width):
    page = visit(f"{url}/Refit", width=width)
    page.wait_for_function(
        """() => {
          const box = document.querySelector('.nsewdrag')?.getBoundingClientRect();
          return box && box.width > 200 && Math.abs(box.width - box.height) < 2;
        }"""
    )


def test_a_labs_table_reaches_every_user(visit, installed, tmp_path):
    (tmp_path / "lab.csv").write_text("TAG,polymorph,tm_c,source\n20:0/18:1/20:0,beta,51.5,made up")
    with serving([installed[1]], flags=["--measurements", "lab.csv"], cwd=tmp_path) as (address, _):
        expect(visit(f"{address}/?tag=AOA").locator(".measured")).to_contain_text("β 51.5 °C (made up)")
        expect(visit(f"{address}/Accuracy?view=scores").get_by_text("own table and this server's")).to_be_visible()


def test_by_keyboard_alone(visit, url):
    page = visit(url)
    box = page.get_by_role("combobox", name="sn-1")
    for _ in range(15):
        if not box.evaluate("box => box === document.activeElement"):
            page.keyboard.press("Tab")
    page.keyboard.press("ControlOrMeta+a")
    page.keyboard.type("stearic")
    page.keyboard.press("ArrowDown")
    page.keyboard.press("Enter")
    expect(page.locator("b", has_text="SOP")).to_be_visible()


def test_back_undoes_a_pick(visit, url):
    page = visit(url)
    pick(page, "sn-1", "Stearic")
    expect(page).to_have_url(re.compile("tag=18"))
    page.go_back()
    expect(temperature(page, "tpc-a")).to_have_text("37.9 °C")
    expect(page).to_have_url(f"{url}/")


def test_a_new_alphabet_keeps_the_molecule(visit, url):
    page = visit(f"{url}/?tag=PJP")
    pick(page, "Letters", "common")
    expect(page.get_by_role("combobox", name="sn-2")).to_have_value("Linoleic (L) 18:2")
    pick(page, "sn-1", "Lauric")
    expect(page.locator("b", has_text="LaLP")).to_be_visible()


def test_the_view_survives_a_visit_to_another_page(visit, url):
    page = visit(f"{url}/?tag=SOS&temperature=K&form=alpha")
    page.get_by_role("link", name="Fats", exact=True).click()
    expect(page.locator(".xtitle")).to_have_text("Temperature (K)")
    page.get_by_role("link", name="Calculator").click()
    expect(temperature(page, "tpc-a")).to_have_text("300.5 K")
    expect(page.get_by_role("combobox", name="sn-1")).to_have_value("Stearic (S) 18:0")
    expect(page.get_by_role("radio", name="α", exact=True)).to_be_checked()


def test_users_text_stays_text(visit, url):
    picture = "![x](http://127.0.0.2/x.png)<img src=//127.0.0.2/y>"
    page = visit(f"{url}/?tag=POP&form={picture}")
    expect_alert(page, picture)


def test_a_batch_goes_up_and_comes_back(visit, url):
    page = visit(f"{url}/Batch")
    upload(page, "list.csv", (tag_list(1500) + "PXP,=1+1").encode("utf-16"))
    expect_alert(page, "Row 1502")
    sheet = openpyxl.load_workbook(io.BytesIO(download(page, "Download Excel"))).active
    assert (sheet.max_row, sheet["C1502"].value, sheet["C1502"].data_type) == (1502, "=1+1", "s")
    page.get_by_role("link", name="Method").click()
    expect(page.locator(".katex").first).to_be_visible()
    page.get_by_role("link", name="Batch").click()
    expect(page.get_by_text("Results for 1,501 rows")).to_be_visible()
    page.get_by_role("button", name="Stop using list.csv").click()
    expect(page.get_by_text("Results for the example")).to_be_visible()


def test_one_click_in_explore_opens_the_calculator(visit, url):
    page = visit(f"{url}/Explore?model=best&fixed=18%3A1")
    page.wait_for_selector(".heatmap-label")
    # Plotly redraws once it knows its width, so wait until one drawing has lasted a second.
    cell = page.wait_for_function(
        """() => {
          const label = [...document.querySelectorAll('.heatmap-label')].find(cell => cell.textContent === '43.0');
          if (!label) return false;
          label.firstSeen ??= Date.now();
          return Date.now() - label.firstSeen > 1000 && label.getBoundingClientRect().toJSON();
        }"""
    ).json_value()
    page.mouse.click(cell["x"] + 45, cell["y"] + 5, delay=100)
    expect(temperature(page, "best")).to_have_text("43.0 °C")
    page.go_back()
    expect(page.locator(".heatmap-label").first).to_be_visible()
    expect(page).to_have_url(f"{url}/Explore?model=best&fixed=18%3A1")


def test_a_fit_is_downloaded_and_used_by_a_colleague(visit, url):
    page = visit(f"{url}/Refit")
    page.get_by_role("button", name="Fit", exact=True).click()
    saved = download(page, "Download the parameter file")
    colleague = visit(f"{url}/Refit", stranger=True)
    colleague.get_by_text("Use a saved parameter file").click()
    upload(colleague, "fit.json", saved, place=1)
    expect(colleague.get_by_text("is now among the models")).to_be_visible()
    colleague.get_by_role("link", name="Calculator").click()
    settle(colleague)
    pick(colleague, "More models", "my-fit")
    expect(temperature(colleague, "my-fit")).to_contain_text("°C")
    colleague.reload()
    expect(temperature(colleague, "my-fit")).to_contain_text("°C")
    expect_alert(visit(colleague.url, stranger=True), "“my-fit” is not one of")


@pytest.mark.parametrize("width", [1366, 390])
def test_the_top_bar_stays_still(visit, url, width):
    page, places = visit(url, width=width), []
    for name in PAGES:
        page.locator(".st-key-navigation").get_by_role("link", name=name, exact=True).click()
        expect(page).to_have_title(re.compile(f"^{name}"))
        settle(page)
        parts = page.locator(".brand, .st-key-navigation a").all()
        places.append([edge for part in parts for edge in part.bounding_box().values()])
    assert len(places[0]) == 4 * (len(PAGES) + 1)
    assert places == [pytest.approx(places[0], abs=0.5)] * len(PAGES)


def test_every_hook_of_the_style_sheet_is_still_in_the_page(visit, url):
    """These names are Streamlit's own, and it may change them in any release."""
    hooks = set(re.findall(r"\[data-[^]]+]|\.st-key-[\w-]+", STYLE_SHEET.read_text("utf-8")))
    page = visit(f"{url}/Method")
    page.wait_for_selector(".katex")
    page.evaluate(  # some are there only while a page runs
        """hooks => {
          window.missing = new Set(hooks);
          const look = () => hooks.filter(hook => document.querySelector(hook)).forEach(hook => missing.delete(hook));
          look();
          new MutationObserver(look).observe(document.body, {subtree: true, childList: true, attributes: true});
        }""",
        sorted(hooks),
    )
    page.get_by_role("link", name="Batch").click()
    expect(page.get_by_text("Results for the example")).to_be_visible()
    upload(page, "list.csv", tag_list(30_000).encode())
    expect(page.get_by_text("Results for 30,000 rows")).to_be_visible()
    for name in ("Formulate", "Refit", "Calculator"):
        page.locator(".st-key-navigation").get_by_role("link", name=name, exact=True).click()
        expect(page).to_have_title(re.compile(f"^{name}"))
        settle(page)
    page.get_by_role("link", name="My fats").click()
    type_in(page, "Paste your fats", "fat,made from\none,lard")
    click(page, "Add 1 fat")
    expect(page.get_by_text("My fats now has")).to_be_visible()
    assert hooks and page.evaluate("[...missing]") == []


def test_the_configurational_card_does_not_stretch_the_others(visit, url):
    def rows(models):
        page = visit(f"{url}/?form=all&models={models}", width=1700)
        tops = [number.bounding_box()["y"] for number in temperature(page, "tpc-a").all()]
        return tops[2] - tops[0]

    assert rows("configurational") == pytest.approx(rows("refit-1l"), abs=1)


def test_a_linked_property_waits_for_its_plot_and_the_crystal_fits_a_phone(visit, url):
    page = visit(f"{url}/?tag=POS&series=entropy", width=390)
    page.get_by_role("radio", name="Chain length").click()
    expect(page.get_by_role("radio", name="Entropy")).to_be_checked()
    expect(page.locator(".ytitle")).to_have_text([re.compile("^Entropy")])  # a list waits for the old plot to go
    page.get_by_role("radio", name="Crystal").click()
    expect(page).to_have_url(re.compile("plot=crystal"))
    expect(page.locator(".crystal img")).to_have_count(6)
    page.wait_for_function("[...document.querySelectorAll('.crystal img')].every(img => img.naturalWidth > 0)")
    assert page.get_by_test_id("stMain").evaluate("main => main.scrollWidth <= main.clientWidth")
