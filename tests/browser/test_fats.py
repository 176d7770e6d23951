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


def test_a_users_text_stays_text_and_follows_them_to_formulate(visit, url):
    page, name = visit(f"{url}/Fats"), "![x](//example.org/x)<b>"
    page.get_by_text("Use your own fats").click()
    page.get_by_role("textbox", name="Paste a composition").fill(f"acid,{name}\n16:0,45\n18:1,55")
    page.keyboard.press("Control+Enter")
    page.get_by_text(f"{name}: The acids are placed at random").wait_for()
    pick(page, "What kind of fat", "Natural vegetable")
    page.get_by_role("link", name="Formulate").click()
    page.get_by_role("button", name="Find recipes").click()
    page.get_by_role("rowheader", name=name).wait_for()
    assert "Please say what kind" not in page.inner_text("body")


def test_the_target_can_be_edited(visit, url):
    page = visit(f"{url}/Formulate")
    page.get_by_text("Recipe 3").first.wait_for(timeout=120_000)
    settle(page)
    grid = page.locator("[data-testid=stDataFrame] .dvn-scroller").first
    grid.dblclick(position={"x": grid.bounding_box()["width"] - 30, "y": 52})
    page.locator("#portal input").fill("12")
    page.keyboard.press("Enter")
    page.get_by_text("is above its upper limit, 12").wait_for()
    for name, proof in (("Method", "How to cite"), ("Formulate", "is above its upper limit, 12")):
        page.get_by_role("link", name=name, exact=True).click()
        page.get_by_text(proof).first.wait_for()
    assert not page.get_by_text("Recipe 1").count()
