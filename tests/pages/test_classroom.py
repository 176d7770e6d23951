"""Works the exercises of docs/classroom.md, and checks that their printed answers still hold."""

import re

import numpy as np
import pytest

from tpc_core import phase_diagram, predict
from tpc_core.chemistry.notation import read_tag
from tpc_core.library.measurements import shipped_measurements
from tpc_core.paths import ROOT

TEXT = (ROOT / "docs/classroom.md").read_text("utf-8")
ANSWERS = dict(enumerate((" ".join(answer.split()) for answer in re.findall(r"\*Answers\.\*([^#]+)", TEXT)), start=1))
FORMS = ("alpha", "beta_prime", "beta")


def best(tags):
    """Shape (TAG, form)."""
    return predict(tags.split(), "best")["tm_c"].to_numpy().reshape(-1, 3)


def measured(tag, form):
    return shipped_measurements().value(read_tag(tag).tags[0], (form,), "tm_c")


def printed(exercise, pattern):
    """The numbers that stand in the answer where the pattern has a #. They are rounded to whole degrees."""
    numbers = re.search(re.escape(pattern).replace(r"\#", r"(\d+)"), ANSWERS[exercise]).groups()
    return pytest.approx([int(number) for number in numbers], abs=0.6)


def lowest_line(page, celsius):
    lines = {name: trace for name, trace in page.plots[0].items() if trace["mode"] == "lines"}
    return min(lines, key=lambda name: np.interp(celsius, lines[name]["x"], lines[name]["y"]))


@pytest.mark.parametrize("link", re.findall(r"8501/\?([^)]+)\)", TEXT))
def test_the_links(open_page, link):
    page = open_page(link=link)
    assert 'class="big"' in page.text and not page.alerts


def test_one_fat_three_melting_points(open_page):
    (tm,) = best("SSS")
    assert tm == printed(1, "About #, # and # °C, each within 2 K") and tm[:1] == printed(1, "melts near # °C")
    assert tm == pytest.approx([measured("SSS", form) for form in FORMS], abs=2) and tm[0] < 60 < tm[1]
    page = open_page(link="tag=tristearin&plot=gibbs")
    assert [lowest_line(page, 40), lowest_line(page, 80)] == ["β", "Liquid"] and "β, then the liquid" in ANSWERS[1]


def test_why_oil_is_liquid(open_page):
    beta = best("SSS SOS OOO trielaidin")[:, 2]
    assert beta == printed(2, "About #, #, # and # °C") and [beta[0] - beta[1]] == printed(2, "costs about # K")
    line = open_page(link="tag=POP&plot=series").plots[0]["Best estimate"]
    soft = [text.partition(",")[0] for text, tm in zip(line["text"], line["y"], strict=True) if 20 < tm < 37]
    assert soft == ["14:0/18:1/14:0", "16:0/18:1/16:0"] and "MOM, and POP only just" in ANSWERS[2]


def test_when_not_to_believe_a_model(open_page):
    def errors(pairs):
        return (predict("OOO", ["tpc-a", "tpc-b"], pairs)["tm_c"][2::3] - measured("OOO", "beta")).abs()

    assert [errors("published").mean()] == printed(3, "About # K")
    assert errors("counted").max() < 3 and "within 3 K" in ANSWERS[3]
    assert dict(open_page(link="tag=OOO&pairs=published").working("tpc-a"))["nOJ (oleic-linoleic pairs)"] == [2, 2, 2]
    assert "It takes erucic acid as saturated" in open_page(link="tag=trierucin").text


def test_why_chocolate_is_tempered(open_page):
    alpha, beta_prime, beta = best("POP POS SOS").T
    assert alpha == printed(4, "α melts at about #, # and # °C") and alpha.max() < 25
    assert beta_prime == printed(4, "β′ melts at about #, # and # °C")
    assert beta == printed(4, "β at about #, # and # °C")
    assert [beta_prime[1], beta[1]] == printed(4, "between about # and # °C")
    crystal = open_page(link="tag=POS&plot=crystal").text
    assert "α: two chains deep" in crystal and "β: three chains deep" in crystal and "(18:1) points away" in crystal
    assert lowest_line(open_page(link="tag=POS&plot=gibbs"), 20) == "β"


def test_a_eutectic_against_a_solid_solution():
    beta, alpha = (phase_diagram("PPP", "SSS", form) for form in ("beta", "alpha"))
    lowest = beta.loc[beta["liquidus_c"].idxmin()]
    assert beta["liquidus_c"][[0, 100]].tolist() == printed(5, "about # and # °C")
    assert [100 * lowest["mole_fraction"], lowest["liquidus_c"]] == printed(5, "# % tristearin, and melts at about #")
    assert alpha.loc[50, ["solidus_c", "liquidus_c"]].tolist() == printed(5, "from about # to # °C")


def test_why_alpha_is_the_more_soluble_form(open_page):
    page = open_page("Calculator", "tag=PPP&plot=solubility&held_at=35")
    lines = [page.plots[0][form] for form in ("α", "β′")]
    assert [np.interp(35, line["x"], line["y"]) for line in lines] == printed(6, "About # and # % dissolve")
    assert [np.interp(10, lines[0]["y"], lines[0]["x"])] == printed(6, "below about # °C")
