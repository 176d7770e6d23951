"""WCAG 2.2 AA, as far as axe-core can judge it. tests/plots/test_contrast.py has the colours that it cannot see."""

import re
from collections import Counter
from pathlib import Path

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from tests.harness import settle
from tpc_core.ui.frame import PAGES

RULES = {"runOnly": ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa"], "resultTypes": ["violations"]}
FIELD = re.compile(r'- \'?(?:textbox|combobox|spinbutton|checkbox|switch|slider|radiogroup) "(.+?)"')


def faults(page):
    """axe-core asks only that a field has a label, so labels that stand twice are looked for here."""
    page.mouse.move(0, 0)
    settle(page)
    page.wait_for_function("document.getAnimations().every(animation => animation.playState != 'running')")
    found = [
        f"{rule['id']}: {node['html'][:200]} {node['failureSummary']}"
        for rule in Axe().run(page, options=RULES).response["violations"]
        for node in rule["nodes"]
    ]
    labels = FIELD.findall(page.get_by_test_id("stMain").aria_snapshot())
    labels += [box.get_attribute("aria-label") for box in page.get_by_test_id("stFileUploaderDropzone").all()]
    return found + [f"{count} fields are labelled “{label}”" for label, count in Counter(labels).items() if count > 1]


def unfold(page):
    folded = page.locator("details:not([open]) > summary:visible")
    for _ in range(20):
        if not folded.count():
            return
        folded.first.click()
        settle(page)
    pytest.fail("A section does not stay open.")


def faults_in_both_schemes(page, light_width=1366, dark_width=390):
    found = []
    for scheme, width in (("light", light_width), ("dark", dark_width)):
        page.emulate_media(color_scheme=scheme)
        page.set_viewport_size({"width": width, "height": 768})
        expect(page.get_by_test_id("stApp")).to_have_css("color-scheme", scheme)
        found += faults(page)
    return found


@pytest.mark.parametrize("name", PAGES)
def test_every_page_by_a_cold_deep_link_on_a_phone_and_with_all_unfolded(visit, url, name):
    page = visit(f"{url}/{Path(PAGES[name]).stem.replace('app', '')}", width=390)
    expect(page).to_have_title(re.compile(f"^{name}"))
    expect(
        page.locator(".js-plotly-plot, .katex, [data-testid=stDataFrame], textarea").locator("visible=true").first
    ).to_be_visible()
    assert page.get_by_test_id("stMain").evaluate("main => main.scrollWidth <= main.clientWidth")
    unfold(page)
    assert faults_in_both_schemes(page) == []


@pytest.mark.parametrize("link", ["tag=PPO&form=all&plot=crystal&models=best,configurational", "tag=PXP&form=gamma"])
def test_warnings_and_refusals_on_a_phone(visit, url, link):
    page = visit(f"{url}/?{link}", width=390)
    unfold(page)
    assert faults_in_both_schemes(page, light_width=390) == []


@pytest.mark.parametrize(
    ("name", "role", "views"),
    [
        ("Explore", "radio", ["Side by side", "Melting range", "Wrong order"]),
        ("Accuracy", "radio", ["Plots", "Measurements", "Recorded errors"]),
        ("Method", "tab", ["Parameters", "Warnings"]),
        ("Refit", "button", ["Fit"]),
    ],
)
def test_what_a_click_brings(visit, url, name, role, views):
    page = visit(f"{url}/{name}")
    for view in views:
        page.get_by_role(role, name=view, exact=True).click()
        assert faults_in_both_schemes(page, dark_width=1366) == [], view


def test_faults_are_found(visit, url):
    page = visit(url)
    page.locator(".measured").evaluate(
        """note => note.innerHTML = '<p style="color: #999">Pale</p>' + '<p><input aria-label="Twin"></p>'.repeat(2)"""
    )
    pale, twins = faults(page)
    assert pale.startswith("color-contrast") and twins == "2 fields are labelled “Twin”"
