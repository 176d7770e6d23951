from playwright.sync_api import expect

from tests.harness import click, field, go, paste, settle, table_of

FATS = "fat\tmade from\tprice\tN10\tN20\tN30\tN40\nHard\tpalm stearin\t900\t80\t64\t40\t23\nOil\tsunflower oil\t1100"
NEW_LOT = "fat\tN10\tN20\tN30\tN40\nHard\t62\t40\t18\t6"
TARGET = "10\t20\t45\n20\t14\t24\n30\t2\t16\n35\t0\t14"


def add(page, sheet, button):
    go(page, "My fats")
    paste(page, "Paste your fats", sheet)
    click(page, button)


def test_a_miss_corrects_the_recipe_and_a_new_lot_shows_which_product_must_change(visit, url):
    page = visit(f"{url}/Products")
    add(page, FATS, "Add 2 fats")
    go(page, "Formulate")
    paste(page, "At (°C), row 1", TARGET)
    click(page, "Find recipes")
    page.get_by_role("button", name="I made this").first.click()
    first = table_of(page).query("recipe == 1").set_index("fat")
    softer = [max(first[f"sfc_percent_{celsius}c"]["Hard"] - 6, 0) for celsius in (10, 20, 30, 35)]
    paste(page, "Measured %, row 1", "\n".join(f"{sfc:.1f}".replace(".", ",") for sfc in softer))
    page.get_by_role("button", name="Keep the trial").dblclick()
    page.get_by_text("It rests on 1 trial of yours").first.wait_for()
    settle(page)
    second = table_of(page).query("recipe == 1").set_index("fat")
    assert second["meets_target"].all() and second["percent"]["Hard"] > first["percent"]["Hard"] + 3
    page.get_by_role("button", name="Keep as a product").first.click()
    field(page, "Name of the product").fill("Tub <b>1</b>")
    click(page, "Keep the product")
    page.get_by_text("is kept on Products").wait_for()

    page.reload()
    settle(page)
    go(page, "Products")
    page.get_by_text("Every product's estimate is inside its window.").wait_for()
    add(page, NEW_LOT, "Update 1 fat")
    go(page, "Products")
    expect(page.get_by_text("Must change: “Tub <b>1</b>”.")).to_be_visible(timeout=60_000)
    page.get_by_role("heading", name="Smallest change").wait_for()
    page.get_by_role("button", name="Run this recipe").first.click()
    page.get_by_text("Every product's estimate is inside its window.").wait_for()
