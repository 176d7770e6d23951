import re
from urllib.parse import urlencode

import numpy as np
import pytest

from tpc_core import predict
from tpc_core.models.best_terms import TERMS
from tpc_core.models.registry import MODELS, get_model
from tpc_core.paths import PARAMS, ROOT
from tpc_core.ui.calculator.view import PLOTS


def temperatures(page):
    return re.findall('class="big">(.*?)<', page.text)


def test_it_opens_on_pop_with_flags_and_measurements(open_page):
    page = open_page()
    assert temperatures(page) == ["36.5 °C", "37.9 °C", "37.7 °C"] and [button.label for button in page.app.button] == [
        "Download CSV"
    ]
    assert page.text.count("of β′ (40.4 °C) should be below that of β (37.9 °C)") == 1
    assert "β 36.7 °C</b> (Arishima)" in page.text
    assert "form not stated 37.2 °C" in page.text


def test_picks_and_choices_go_into_a_link_that_reproduces_them(open_page):
    page = open_page().set("sn-1", "18:0").set("sn-3", "18:0")
    assert temperatures(page)[1:] == ["44.7 °C", "44.9 °C"]
    page.set("Temperature", "K").set("Enthalpy", "j_g").set("Polymorph", "all").set("More models", ["refit-1l"])
    link = urlencode(page.link)
    assert temperatures(open_page(link=link)) == temperatures(page) and temperatures(page)[5] == "317.8 K"


@pytest.mark.parametrize("link", ["tag=PXP", "tag=", "tga=SOS", "tag=LLL&letters=commn", "tag=POP&tag=SOS"])
def test_a_bad_link_shows_no_molecule(open_page, link):
    page = open_page(link=link)
    assert page.app.error and temperatures(page) == [] and page.widget("sn-1").value is None
    assert temperatures(page.set("Or type", "SOS"))[1] == "44.7 °C" and not page.alerts


def test_a_bad_choice_in_a_link_is_reported_and_no_file_is_read(open_page):
    page = open_page(link="tag=SOS&form=gamma&models=params/best.json")
    assert "gamma" in page.alerts[0] and "best.json" in page.alerts[0] and len(temperatures(page)) == 3


def test_a_clash_is_explained_and_the_alphabet_settles_it(open_page):
    page = open_page().set("Or type", "LLL")
    assert "was read as trilaurin" in page.text and "trilinolein" in page.text
    page.set("Letters", "common")
    assert "LLL · trilinolein" in page.text and "was read as" not in page.text
    assert "Linoleic (L) 18:2" in page.widget("sn-1").options


@pytest.mark.parametrize(
    ("link", "heading"),
    [
        ("tag=trielaidin", "<b>trielaidin</b> · 18:1t/18:1t/18:1t"),
        ("tag=trierucin", "<b>trierucin</b> · 22:1/22:1/22:1"),
        ("tag=PLP", "<b>1,3-dipalmitoyl-2-lauroylglycerol</b> · 16:0/12:0/16:0"),
        ("tag=triolein", "<b>OOO · triolein</b>"),
        ("tag=trielaidin&letters=common", "<b>EEE · trielaidin</b>"),
    ],
)
def test_a_heading_has_a_code_only_where_it_cannot_mislead(open_page, link, heading):
    assert heading in open_page(link=link).text


def test_a_note_about_another_form_gives_its_number_in_the_chosen_units(open_page):
    beta_prime = temperatures(open_page(link="tag=PPO&form=beta_prime&temperature=F"))[0]
    assert f"Use the value for β′: {beta_prime}." in open_page(link="tag=PPO&form=beta&temperature=F").text
    _, beta_prime, beta = temperatures(open_page(link="form=all&temperature=K"))[3:6]
    assert f"β′ ({beta_prime}) should be below that of β ({beta})" in open_page(link="form=alpha&temperature=K").text


@pytest.mark.parametrize(
    ("tag", "said"),
    [("POP", "All results"), ("PPO&form=beta", "a warning"), ("LLL", "a warning"), ("PXP", "no result")],
)
def test_the_answer_on_a_phone_does_not_hide_a_warning(open_page, tag, said):
    assert said in re.search('class="phone">.*', open_page(link=f"tag={tag}").text)[0]


def test_unknown_positions_offer_each_isomer(open_page):
    page = open_page(link="tag=16:0_18:0_18:1").set("The positions are unknown", 1)
    assert page.widget("sn-2").value == "18:1" and "POS · " in page.text


def test_a_doubted_value_is_shown_with_its_doubt(open_page):
    assert "is doubtful: probably not the stable form" in open_page(link="tag=OOO").text


@pytest.mark.parametrize("plot", PLOTS)
@pytest.mark.parametrize("tag", ["UUU", "22:6/30:0/5:1"])
def test_every_model_and_plot_on_awkward_tags(open_page, plot, tag):
    page = open_page(link=f"tag={tag}&form=all&plot={plot}&models={','.join(MODELS)}")
    assert len(temperatures(page)) == 24 and "nan " not in " ".join(temperatures(page))
    assert "is a reconstruction" in page.text and "chain length" in page.text


@pytest.mark.parametrize(
    ("model", "term"),
    [("tpc-a", "nOJ (oleic-linoleic pairs)"), ("tpc-b", "fxy"), ("configurational", "ftf (1 for a tuning fork)")],
)
def test_the_working(open_page, model, term):
    assert term in dict(open_page(link="tag=OOO&models=configurational").working(model))


@pytest.mark.parametrize(("tag", "term"), [("PPO", "cis_outer"), ("POP", "cis_middle"), ("4-18-16", "mismatch")])
def test_the_named_terms_add_up_to_the_best_estimate(open_page, tag, term):
    rows = open_page(link=f"tag={tag}").working("best")
    names, values = zip(*rows, strict=True)
    end = names.index("Sum: the best estimate")
    assert TERMS[term] in names and TERMS["odd_chain"] not in names
    assert np.sum(values[:end], axis=0) == pytest.approx(values[end], abs=0.05)
    assert values[end] == pytest.approx(predict(tag, "best")["tm_c"], abs=0.01)


@pytest.mark.parametrize("file", [PARAMS / "best.json", ROOT / "tests/data/best_revision_2.json"])
def test_the_working_of_the_enthalpy_adds_up(open_page, file):
    page, saved = open_page(), get_model(file)
    names, values = zip(*page.keep_model(file).set("More models", [saved.name]).working(saved.name), strict=True)
    start = names.index("[b] for saturated chains of these lengths", 1)
    assert np.sum(values[start:-3], axis=0) == pytest.approx(predict("POP", saved)["dh_kj_mol"], abs=0.05)
    assert (TERMS["cis_middle"] in names[start:]) == (file.name == "best.json")


def test_a_best_file_of_revision_1_has_its_own_working(open_page):
    page, saved = open_page(), get_model(PARAMS / "best_revision_1.json")
    page.keep_model(PARAMS / "best_revision_1.json")
    assert "C (the fitted correction)" in dict(page.run().set("More models", [saved.name]).working(saved.name))
    assert page.text.count("90 %: ") == 3 and "nan" not in page.text


@pytest.mark.parametrize(("tag", "form"), [("POP", "β"), ("PPO", "β′"), ("PSP", "β′")])
def test_it_names_the_stable_form(open_page, tag, form):
    text = open_page(link=f"tag={tag}").text
    assert f"stable form is probably <b>{form}</b>" in text and "does not form β" not in text
    assert set(re.findall('class="form">(.*?)<', text)) == {form}


def test_the_best_estimate_has_both_intervals_in_the_chosen_units(open_page):
    text = open_page(link="temperature=K&enthalpy=j_g").text
    assert "90 %: 306.0 to 313.4 K" in text
    shown = re.search(r"ΔH ([\d.]+) J/g <[^>]+>\((\d+) to (\d+)\)", text).groups()
    assert [float(value) * 0.8334 for value in shown] == pytest.approx([140.8, 125.5, 156], abs=1)


def test_the_chain_length_plot_has_its_property_in_the_link(open_page):
    page = open_page(link="tag=SSS&plot=series")
    assert "for each carbon" not in page.text
    page.set("Property", "enthalpy")
    assert page.app.query_params["series"] in ("enthalpy", ["enthalpy"])
    assert re.search(r"ΔH for each carbon.*?\[a\]</th><td>3\.89<", page.text)
    assert "ΔS for each carbon" in open_page(link="tag=SSS&plot=series&series=entropy").text


def test_the_crystal_view_says_in_words_what_it_draws(open_page):
    text = open_page(link="tag=OPP&plot=crystal").text
    alpha, _, _, _, beta, beta_subcell = re.findall(r'class="(?:layer|subcell)"[^>]* alt="(.*?)"', text)
    assert "two chains deep" in alpha and "upright" in alpha and "gaps of 2 carbons" in alpha
    assert "three chains deep" in beta and "60°" in beta and "no gaps" in beta and "0.46, 0.39, 0.37" in beta_subcell
    assert "A schematic" in text and "chair: the sn-1 chain (18:1)" in text and "this is a guess" not in text
    assert "this is a guess" in open_page(link="tag=22:6/30:0/5:1&plot=crystal").text


def test_a_title_is_not_cut_inside_a_chemical_name(open_page):
    assert "(Polymorphism of…)" in open_page(link="tag=18:0/18:1/20:0").text


def test_the_formula_has_subscripts(open_page):
    assert "C<sub>53</sub>H<sub>100</sub>O<sub>6</sub>" in open_page().text


def test_choices_made_on_another_page_reach_the_calculator_and_its_link(open_page):
    page = open_page("Batch").set("Temperature", "K").go("Calculator")
    assert temperatures(page)[0].endswith(" K") and page.app.query_params["temperature"] in ("K", ["K"])


def test_a_link_holds_the_model_of_the_gibbs_plot_and_of_the_working(open_page):
    page = open_page(link="tag=SOS&plot=gibbs")
    page.app.radio[0].set_value("tpc-b")
    assert page.run().link["gibbs"] == "tpc-b" and page.plots != open_page(link="tag=SOS&plot=gibbs").plots
    page.working("best")
    again = open_page(link=urlencode(page.link))
    assert again.plots == page.plots and "Sum: the best estimate" in again.text


def test_the_download_has_the_units_of_the_screen_beside_the_released_columns(open_page):
    page = open_page(link="temperature=F&enthalpy=j_g").set("Or type", "SOS")
    row = page.downloaded_table().query("model == 'tpc-a' and polymorph == 'beta'").iloc[0]
    assert f"{row['tm_f']:.1f} °F" == temperatures(page)[1] == "112.4 °F" and round(row["tm_c"], 1) == 44.7
    assert f"ΔH {row['dh_j_g']:.1f} J/g" in page.text and "dh_low_j_g" in row


@pytest.mark.parametrize(
    ("tag", "shown", "in_2017", "cause"),
    [
        ("triolein", ["6.3 °C", "7.2 °C", "6.3 °C"], ["23.3 °C", "22.7 °C"], "counts pairs that are not there"),
        ("trierucin", ["29.5 °C", "–", "–"], ["79.4 °C", "81.1 °C"], "takes erucic acid as saturated"),
        ("SOS", ["43.0 °C", "44.7 °C", "44.9 °C"], [], ""),
    ],
)
def test_the_number_of_2017_stands_beneath_wherever_it_differs(open_page, tag, shown, in_2017, cause):
    page, mirror = open_page(link=f"tag={tag}"), open_page(link=f"tag={tag}&pairs=published")
    assert temperatures(page) == shown and page.text.count(f"It {cause}.") == len(in_2017)
    assert re.findall('2017 program: <span class="whole">(.*? °C)', page.text) == in_2017
    assert temperatures(mirror)[1:] == (in_2017 or shown[1:]) and "2017 program:" not in mirror.text


def test_a_link_keeps_the_warning_on_unclear_letters(open_page):
    link = urlencode(open_page().set("Or type", "PLP").link)
    assert "choose an alphabet" in open_page("Calculator", link).text


def test_the_download_has_the_chosen_isomer_alone(open_page):
    page = open_page().set("Or type", "TG 16:0_18:0_18:1").set("The positions are unknown", 1)
    assert set(page.downloaded_table()["tag"]) == {page.link["tag"]}
