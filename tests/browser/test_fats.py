from tests.harness import download, pick, settle


def test_a_recipe_opens_on_the_fats_page_and_back_returns(visit, url):
    page = visit(f"{url}/Formulate")
    page.get_by_text("Open on the Fats page").first.wait_for(timeout=120_000)
    settle(page)
    assert download(page, "Download CSV").decode("utf-8-sig").startswith("recipe,fat,percent")
    page.get_by_text("Open on the Fats page").first.click()
    page.get_by_text("% matched)").first.wait_for()
    page.get_by_role("spinbutton", name="Parts of sunflower oil").wait_for()
    settle(page)
    page.get_by_text("Interesterify", exact=True).click()
    page.get_by_text("the match to the measured curve was dropped").wait_for()
    page.wait_for_url("**interesterify=1**")
    page.go_back()
    page.get_by_text("the match to the measured curve was dropped").wait_for(state="detached")


def test_choices_survive_a_visit_to_another_page(visit, url):
    page = visit(f"{url}/Fats?fats=lard,canola_oil&parts=35,65")
    for name, proof in (("Method", "How to cite"), ("Fats", "The shaded band")):
        page.get_by_role("link", name=name, exact=True).click()
        page.get_by_text(proof).first.wait_for()
        settle(page)
    assert page.get_by_role("spinbutton", name="Parts of lard").input_value() == "35"
    assert "fats=lard" in page.url


def test_the_target_can_be_edited_and_a_slip_gets_a_quiet_hint(visit, url):
    page, hint = visit(f"{url}/Formulate"), "At 10 °C, the lowest SFC is above the highest."
    page.get_by_text("Keep recipe 3").wait_for(timeout=120_000)
    type_in_last_column(page, table=1, row=0, text="12")
    page.get_by_text(hint).wait_for()
    for name, proof in (("Method", "How to cite"), ("Formulate", hint)):
        page.get_by_role("link", name=name, exact=True).click()
        page.get_by_text(proof).first.wait_for()
    settle(page)
    assert not page.get_by_text("Recipe 1").count() and not page.get_by_role("alert").count()


def test_prices_are_typed_in_the_table_of_fats_and_stay_with_their_fat(visit, url):
    page = visit(f"{url}/Formulate")
    page.get_by_text("Keep recipe 3").wait_for(timeout=120_000)
    type_in_last_column(page, table=0, row=1, text="0.96")
    page.get_by_text("None is given for palm stearin, palm kernel oil and sunflower oil").wait_for()
    pick(page, "Choose fats", "lard")
    page.get_by_text("None is given for palm stearin, palm kernel oil, sunflower oil and lard").wait_for()


def type_in_last_column(page, table, row, text):
    settle(page)
    grid = page.locator("[data-testid=stDataFrame] .dvn-scroller").nth(table)
    grid.dblclick(position={"x": grid.bounding_box()["width"] - 30, "y": 50 + 30 * row})
    page.locator("#portal input").fill(text)
    page.keyboard.press("Enter")
