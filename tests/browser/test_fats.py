import io

from PIL import Image, ImageChops
from playwright.sync_api import expect

from tests.harness import click, download, field, go, paste, pick, settle, table_of, type_in


def with_recipes(page):
    page.get_by_text("Keep recipe 1").wait_for(timeout=120_000)
    settle(page)
    return page


def test_a_recipe_opens_on_the_fats_page_and_back_returns(visit, url):
    page = with_recipes(visit(f"{url}/Formulate"))
    assert download(page, "Download CSV").decode("utf-8-sig").startswith("recipe,fat,percent")
    page.get_by_text("Open on the Fats page").first.click()
    page.get_by_text("(estimate)").first.wait_for()
    field(page, "Parts of sunflower oil").wait_for()
    settle(page)
    page.get_by_text("Interesterify", exact=True).click()
    page.get_by_text("At 20 °C, blend, interesterified is").wait_for()
    page.wait_for_url("**interesterify=1**")
    page.go_back()
    page.get_by_text("At 20 °C, blend, interesterified is").wait_for(state="detached")


def test_choices_survive_a_visit_to_another_page_even_in_the_middle_of_an_edit(visit, url):
    page = visit(f"{url}/Fats?fats=lard,canola_oil&parts=35,65")
    field(page, "Parts of lard").fill("37,5")
    go(page, "Method")
    go(page, "Fats")
    expect(field(page, "Parts of lard")).to_have_value("37,5")
    assert "parts=37.5%2C65" in page.url


def test_a_slip_in_the_target_gets_a_quiet_hint_and_prices_stay_with_their_fat(visit, url):
    page, hint = with_recipes(visit(f"{url}/Formulate")), "At 10 °C, the lowest SFC is above the highest."
    type_in(page, "To %, row 1", "12")
    type_in(page, "Price, palm oil", "0.96")
    page.get_by_text("None is given for palm stearin, palm kernel oil and sunflower oil").wait_for()
    go(page, "Method")
    go(page, "Formulate")
    expect(page.get_by_text(hint)).to_be_visible()
    assert not page.get_by_text("Recipe 1").count() and not page.get_by_role("alert").count()
    pick(page, "Choose fats", "lard")
    page.get_by_text("None is given for palm stearin, palm kernel oil, sunflower oil and lard").wait_for()


def is_drawn_as(cell, text):
    """Whether a cell looks just as it does with this text in it, and whether all of that text fits."""
    drawn = Image.open(io.BytesIO(cell.screenshot()))
    fits = cell.evaluate("(cell, text) => (cell.value = text, cell.scrollWidth <= cell.clientWidth)", text)
    return fits and not ImageChops.difference(drawn, Image.open(io.BytesIO(cell.screenshot()))).getbbox(
        alpha_only=False
    )


def test_pasted_decimal_commas_are_drawn_and_used_as_they_were_pasted_and_outlast_a_reload(visit, url):
    page = visit(f"{url}/Formulate")
    paste(page, "From %, palm stearin", "7,5\t95\t950\r\n0\t100\t1000\r\n0\t100\t1100,5\r\n0\t100\t0,95\r\n")
    paste(page, "At (°C), row 3", "30\t2,5\t7,5")
    type_in(page, "To %, Saturated acids", "45,5")
    click(page, "Find recipes")
    before = table_of(with_recipes(page))
    page.reload()
    first = table_of(with_recipes(page)).query("recipe == 1").set_index("fat")
    assert table_of(page).equals(before)
    assert first[["target_min_30c", "target_max_30c"]].iloc[0].tolist() == [2.5, 7.5]
    prices = {"palm stearin": 950, "palm oil": 1000, "palm kernel oil": 1100.5, "sunflower oil": 0.95}
    cost = sum(prices[fat] * percent / 100 for fat, percent in first["percent"].items())
    assert abs(first["price"].iloc[0] - cost) < 0.01 and first["percent"]["palm stearin"] >= 7.5
    for name, text in (("From %", "7,5"), ("To %", "95"), ("Price", "950")):
        assert is_drawn_as(field(page, f"{name}, palm stearin"), text)
    assert not is_drawn_as(field(page, "Price, palm oil"), "100")


def test_on_a_phone_a_tables_names_stay_in_view_and_no_button_covers_a_legend(visit, url):
    page = visit(f"{url}/Fats?fats=palm_oil,palm_kernel_stearin,lard", width=390)
    page.locator(".js-plotly-plot").hover()
    legend = page.locator(".legend").bounding_box()
    for button in page.locator(".js-plotly-plot .modebar-btn").all():
        box = button.bounding_box()
        assert box["y"] + box["height"] <= legend["y"] or box["y"] >= legend["y"] + legend["height"]
    grid = page.get_by_test_id("stDataFrame")
    grid.scroll_into_view_if_needed()
    page.mouse.move(0, 0)

    def parts():
        page.wait_for_timeout(500)
        picture = Image.open(io.BytesIO(grid.screenshot()))
        return picture.crop((5, 5, 120, 120)).tobytes(), picture.crop((200, 5, 320, 120)).tobytes()

    names, numbers = parts()
    grid.locator(".dvn-scroller").evaluate("box => box.scrollLeft = 400")
    assert parts()[0] == names and parts()[1] != numbers
