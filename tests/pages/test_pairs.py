import json
import re

import numpy as np
import pytest

from tpc_core import phase_diagram, predict


def test_a_link_gives_its_diagram_by_mass_and_in_its_units(open_page):
    page = open_page("Pairs", "first=trilaurin&second=SSS&basis=mass&temperature=K")
    liquidus, table = page.plots[0]["Liquidus"], phase_diagram("trilaurin", "SSS")
    half = 891.5 / (891.5 + 639.0)  # their molar masses
    assert np.interp(half, liquidus["x"], liquidus["y"]) == pytest.approx(table["liquidus_c"][50] + 273.15, abs=0.01)
    assert page.set("Second TAG", "PPP").link["second"] == "PPP"
    assert not page.set("Second TAG", "PQ").plots and page.alerts


def test_no_line_is_drawn_for_a_pair_that_forms_a_compound(open_page):
    assert not any(
        trace["mode"] != "markers" for trace in open_page("Pairs", "first=POP&second=OPO&form=all").plots[0].values()
    )
    page = open_page("Pairs", "first=POP&second=OPO&form=beta").fill("rows", [(0.2, 33), (0.5, 32), (0.8, 27)])
    assert "melts at 31.9 °C" in page.text and "Margules" not in page.text
    assert "Your points" in page.plots[0] and all(trace["mode"] == "markers" for trace in page.plots[0].values())


@pytest.mark.parametrize("pair", ["first=SSS&second=SOS", "first=PPP&second=POP"])
def test_one_cis_bond_keeps_two_tags_apart(open_page, pair):
    assert "they form separate crystals" in open_page("Pairs", pair).text


def test_own_points_are_drawn_fitted_and_stay_with_their_pair(open_page):
    rows = phase_diagram("PPP", "SSS", "alpha")[["mole_fraction", "liquidus_c"]][::10].to_numpy()
    rows = [[f"{value:.2f}".replace(".", ",") for value in row] for row in rows]
    page = open_page("Pairs", "form=alpha").fill(".rows", rows[:3])
    assert "3 or more" in page.text and page.plots[0]["Your points"]["x"] == [0, 0.1, 0.2]
    assert "Margules parameter of 0.0 RT" in page.fill(".rows", rows).text and "Fitted liquidus" in page.plots[0]
    assert "Your points" not in page.set("First TAG", "POP").plots[0]
    assert "Your points" in page.set("First TAG", "tripalmitin").plots[0]


def test_own_points_belong_to_their_form_and_outlast_a_swap_and_a_half_filled_row(open_page):
    page = open_page("Pairs", "first=PPP&second=SSS&form=beta").fill(".rows", [(0.2, 64), (0.9, 71), (0.5, "")])
    assert page.plots[0]["Your points"]["x"] == [0.2, 0.9] and "that row is left out" in page.text
    assert "Your points" not in page.go("Pairs", "first=PPP&second=SSS&form=alpha").plots[0]
    page.fill("alpha].rows", [(0.3, 47)]).go("Pairs", "first=SSS&second=PPP&form=beta")
    assert page.plots[0]["Your points"]["x"] == pytest.approx([0.8, 0.1])


def test_the_solubility_follows_hildebrands_law(open_page):
    page = open_page("Calculator", "tag=SSS&plot=solubility&held_at=50").set("Share in the oil", "2,5")
    tm, dh = predict("SSS", "best")[["tm_c", "dh_kj_mol"]].to_numpy().T
    moles = 2.5 / 891.5 / (2.5 / 891.5 + 97.5 / 885.4)

    def row(name):
        return [
            float(cell.replace("−", "-"))
            for cell in re.findall("<td>(.*?)</td>", re.search(f"{name}.*?</tr>", page.text)[0])
        ]

    clear = 1 / (1 / (tm + 273.15) - 8.3145e-3 * np.log(moles) / dh)
    assert row("Supercooling") == pytest.approx(clear - 323.15, abs=0.06)
    assert row("Supersaturation") == pytest.approx(
        moles * np.exp(dh / 8.3145e-3 * (1 / 323.15 - 1 / (tm + 273.15))), rel=0.05
    )
    assert np.interp(clear[2] - 273.15, page.plots[0]["β"]["x"], page.plots[0]["β"]["y"]) == pytest.approx(
        2.5, rel=0.01
    )


def test_only_the_models_on_show_are_cited(open_page):
    assert "aocs.12515" not in open_page().text and "aocs.12515" in open_page("Calculator", "models=refit-1l").text


def test_the_figure_and_the_file_have_the_users_points_and_their_fit(open_page):
    rows = phase_diagram("PPP", "SSS", "alpha")[["mole_fraction", "liquidus_c"]][::20].round(2).to_numpy()
    page = open_page("Pairs", "form=alpha").fill(".rows", rows)
    assert all(part in page.captions[0] for part in ("grey bar", "Margules parameter of", "no measured liquidus"))
    table = page.downloaded_table()
    assert table[["mole_fraction", "measured_liquidus_c"]].dropna().to_numpy() == pytest.approx(rows)
    assert table["fitted_liquidus_c"][40] == pytest.approx(rows[2, 1], abs=0.1)


def test_the_answer_has_the_pure_melting_points_and_follows_the_axis(open_page):
    page = open_page("Pairs", "basis=mass")
    assert "23 mass % of tristearin" in page.text and "pure tripalmitin melts at 65.9 °C" in page.text


def test_a_small_solubility_is_printed_and_lies_inside_its_plot(open_page):
    page = open_page("Calculator", "tag=SSS&plot=solubility&held_at=20")
    least = float(re.findall("<td>(.*?)</td>", re.search("Solubility at 20.*?</tr>", page.text)[0])[2])
    axis = json.loads(page.app.get("plotly_chart")[0].proto.spec)["layout"]["yaxis"]
    assert 10 ** axis["range"][0] < least < 0.01
