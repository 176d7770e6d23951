import io
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from tpc_core import InputError, phase_diagram, predict, read_fats, solid_fat_content
from tpc_core.api.pairs import scored_pairs
from tpc_core.fats.melting.binary import Binary, fit_margules
from tpc_core.fats.melting.melting_fat import MeltingFat
from tpc_core.paths import ROOT

R = 8.314462618
SOME = ["PPP", "SSS", "POP", "POS", "SOS", "OOO", "trilaurin", "trimyristin", "POO", "OPO"]
FORMS = ["alpha", "beta_prime", "beta"]


def pure(tags, form, model="best"):
    rows = predict(tags, model).query("polymorph == @form")
    return rows["tm_c"].to_numpy() + 273.15, 1000 * rows["dh_kj_mol"].to_numpy() / R


def fat_of(**moles):
    return next(iter(read_fats(pd.DataFrame(moles.items(), columns=["TAG", "percent"]), "mole").values()))


@pytest.mark.parametrize("model", ["best", "tpc-b"])
def test_alpha_is_the_ideal_solid_solution(model):
    (tm, dh), table = pure(["PPP", "SSS"], "alpha", model), phase_diagram("PPP", "SSS", "alpha", model=model)
    shares = np.c_[1 - table["mole_fraction"], table["mole_fraction"]]
    for column, sign in (("liquidus_c", 1), ("solidus_c", -1)):
        k = np.exp(dh * (1 / (table[[column]].to_numpy() + 273.15) - 1 / tm))
        assert (shares * k**sign).sum(axis=1) == pytest.approx(1, abs=1e-4)


def test_a_hard_tag_in_an_oil_follows_hildebrands_line():
    (tm, dh), table = pure(["SSS"], "beta"), phase_diagram("OOO", "SSS", "beta")[1:]
    assert table["liquidus_c"].to_numpy() + 273.15 == pytest.approx(
        1 / (1 / tm - np.log(table["mole_fraction"]) / dh), abs=0.02
    )


@settings(max_examples=20)
@given(st.lists(st.sampled_from(SOME), min_size=2, max_size=2, unique=True), st.sampled_from(FORMS))
def test_the_ends_are_the_calculators_and_the_fats_solver_agrees_in_between(tags, form):
    table, tm = phase_diagram(*tags, form), pure(tags, form)[0] - 273.15
    assume("forms_compound" not in table["flags"][0])
    lines = table[["liquidus_c", "solidus_c"]].to_numpy()
    assert pytest.approx(np.array([tm, tm]), abs=1e-4) == lines[[0, 100]].T
    assert lines == pytest.approx(
        phase_diagram(*tags[::-1], form)[["liquidus_c", "solidus_c"]].to_numpy()[::-1], abs=1e-3
    )
    melting, (liquidus, solidus) = MeltingFat(fat_of(**dict(zip(tags, (70, 30), strict=True))), form), lines[30]
    assert melting.clear_point == pytest.approx(liquidus, abs=0.02)
    assert melting.sfc(solidus - 0.05) > 99.99 > melting.sfc(solidus + 0.05)


def test_three_tags_have_no_invented_eutectic_and_a_fourth_brings_no_jump():
    three = {"POP": 20, "POS": 45, "SOS": 35}
    assert (
        solid_fat_content(fat_of(**three), "alpha", [pure(list(three), "alpha")[0].min() - 273.2])["sfc_percent"][0]
        > 99.9
    )
    ends = [MeltingFat(fat_of(**three, SOO=share), "alpha").clear_point for share in np.linspace(0.01, 16, 33)]
    assert np.abs(np.diff(ends)).max() < 1 and ends[-1] < ends[0] - 8


def test_the_flags_of_both_tags_and_a_compound_are_carried():
    assert "forms_compound" in phase_diagram("OPO", "POP")["flags"][0]
    assert {"extrapolated", "ambiguous_letters"} <= set(phase_diagram("LLL", "tributyrin")["flags"][0].split(";"))


@pytest.mark.parametrize(
    ("tags", "cause"), [(("POS", "SOP"), "same TAG"), (("PPP", "16:0_18:1_18:0"), "where its acids sit")]
)
def test_what_is_no_pair_is_refused(tags, cause):
    with pytest.raises(InputError, match=cause):
        phase_diagram(*tags)


def test_a_fit_finds_the_parameter_or_says_that_it_cannot():
    start, errors = Binary(np.array([339.0, 346.0]), np.array([20_000.0, 23_000.0]), 4), np.array([2.0, 2.0])
    fractions = np.array([0, 0.05, 0.1, 0.2, 0.3, 0.4, 0.6, 0.8, 1])

    def fit(margules, count=9):
        measured = replace(start, tm=start.tm + 1, margules=margules).liquidus(fractions)
        measured += np.random.default_rng(1).normal(0, 0.15, 9)
        return fit_margules(start, errors, fractions[:count], measured[:count])

    found = fit(1)
    assert 0 < found.low < 1 < found.high < 2 and found.binary.tm == pytest.approx(start.tm + 1, abs=0.4)
    with pytest.raises(InputError, match="cannot fix"):
        fit(7)
    with pytest.raises(InputError, match="3 or more different mixtures, and you have 2"):
        fit(1, 3)


def test_the_manual_has_the_score_on_the_published_pairs():
    right = sum(scored_pairs()["Result"] == "right")
    assert f"{right} of 15" in (ROOT / "docs/pairs.md").read_text("utf-8")


def test_the_command(tpc):
    code, out, err = tpc("pair", "POP", "OPO", "--polymorph", "alpha", "--format", "csv")
    assert pd.read_csv(io.StringIO(out))["solidus_c"].to_numpy() == pytest.approx(
        phase_diagram("POP", "OPO", "alpha")["solidus_c"], abs=1e-3, nan_ok=True
    )
    assert code == 0 and "known to form a compound" in err
    version = tpc("--version")[1].split()[1]
    assert f"version: {version}\n" in (ROOT / "CITATION.cff").read_text("utf-8")


def test_a_pair_that_forms_a_compound_has_only_its_ends():
    table = phase_diagram("POP", "OPO")
    assert table.filter(regex="_c$")[1:100].isna().all(axis=None) and set(table["flags"]) == {"forms_compound"}
    assert table["liquidus_c"][[0, 100]].tolist() == pytest.approx(pure(["POP", "OPO"], "beta")[0] - 273.15, abs=1e-4)
