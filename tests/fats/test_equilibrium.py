from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.synthetic import acids, gc_report
from tpc_core import InputError, predict, read_fats, solid_fat_content
from tpc_core.chemistry.triglyceride import all_species
from tpc_core.fats.melting import equilibrium, lumping
from tpc_core.fats.melting.corrected import CorrectedCurve
from tpc_core.fats.melting.melting_fat import MeltingFat
from tpc_core.fats.melting.solid_fat import curve
from tpc_core.fats.mixture import from_tags
from tpc_core.models.parameters import POLYMORPHS

SPECIES = all_species(acids("8:0 12:0 16:0 18:0 22:0 18:1 18:1t 18:2"))
mixtures = st.dictionaries(st.sampled_from(SPECIES), st.floats(1e-3, 1), min_size=1, max_size=12)


def fat(text, basis=None):
    return read_fats(f"TAG,percent\n{text}".encode(), basis, "tpc")["my fat"]


@pytest.mark.parametrize("tag", ["PPP", "POP", "OOO"])
@pytest.mark.parametrize("form", range(3))
def test_a_pure_tag_melts_at_its_own_melting_point(tag, form):
    tm, melting = predict(tag, "best")["tm_c"][form], MeltingFat(fat(f"{tag},100"), POLYMORPHS[form])
    assert (melting.sfc(tm - 0.01), melting.sfc(tm + 0.01)) == pytest.approx((100, 0))
    assert (melting.clear_point, melting.temperature_at(5)) == pytest.approx((tm, tm), abs=0.05)


@pytest.mark.parametrize("form", POLYMORPHS)
def test_a_pure_tag_is_solid_however_far_below_its_melting_point(form):
    assert MeltingFat(fat("22:0/22:0/22:0,100"), form).sfcs(range(-150, 50, 10)) == pytest.approx(100)


@pytest.mark.parametrize("form", [1, 2])
def test_a_hard_tag_in_oil_follows_the_ideal_solubility_law(form):
    pure = predict("SSS", "best").iloc[form]
    soluble = np.exp(-1000 * pure["dh_kj_mol"] / 8.314462618 * (1 / 328.15 - 1 / (pure["tm_c"] + 273.15)))
    liquid = MeltingFat(fat("SSS,40\nOOO,60"), POLYMORPHS[form]).equilibrium(55).compositions[0]
    assert liquid[0] == pytest.approx(soluble, rel=1e-3)


def test_tripalmitin_with_tristearin_has_a_eutectic_in_beta_only():
    ppp, mixture = predict("PPP", "best")["tm_c"], fat("PPP,80\n18:0/18:0/18:0,20")
    beta = MeltingFat(mixture, "beta")
    assert beta.clear_point < ppp[2] - 0.5 and len(beta.equilibrium(50).amounts) == 3
    assert MeltingFat(mixture, "alpha").clear_point > ppp[0]


@settings(max_examples=60)
@given(mixtures, st.sampled_from(POLYMORPHS))
def test_any_mixture_balances_and_melts_steadily(moles, form):
    melting = MeltingFat(from_tags("drawn", moles.items()), form)
    table = curve(CorrectedCurve(melting), range(-40, 100, 10))
    sfc = table["sfc_percent"]
    assert sfc.between(table["sfc_low"], table["sfc_high"]).all()
    assert sfc.between(0, 100).all() and sfc.diff().max() < 1e-3 and sfc.iloc[-1] == 0
    state = melting.equilibrium(10)
    np.testing.assert_allclose(state.amounts @ state.compositions, melting.fat.moles, atol=1e-9)
    assert MeltingFat(melting.fat, form).sfc(10) == pytest.approx(melting.sfc(10), abs=0.02)  # from a cold start


@pytest.mark.parametrize("form", ["beta_prime", "beta"])
def test_no_solid_lies_below_the_tangent_plane(form):
    melting = MeltingFat(read_fats()["palm_kernel_oil_hydrogenated"], form)
    activity = melting.equilibrium(15).compositions[0] * np.exp(melting._ln_k(15))
    trials = np.eye(len(activity))  # a start from every pure TAG, where the solver tries only a few
    for _ in range(200):
        weights = activity * np.exp(-melting._solver.ln_gamma(trials))
        trials = weights / weights.sum(axis=1, keepdims=True)
    assert weights.sum(axis=1).max() < 1 + 1e-4


def test_the_order_of_rows_and_mirror_images_change_nothing():
    first, second = fat("POS,30\nPPP,20\nOOO,50"), fat("OOO,50\nSOP,10\nPPP,20\nPOS,20")
    np.testing.assert_allclose(solid_fat_content(first)["sfc_percent"], solid_fat_content(second)["sfc_percent"])


def moved_by_lumping(monkeypatch, fat, polymorph, temperatures):
    lumped = MeltingFat(fat, polymorph).sfcs(temperatures)
    monkeypatch.setattr(lumping, "FEW_COMPONENTS", len(fat.tags))
    return np.abs(lumped - MeltingFat(fat, polymorph).sfcs(temperatures)).max()


def test_lumping_keeps_unlike_enthalpies_apart_in_alpha(monkeypatch):
    assert 0 < moved_by_lumping(monkeypatch, read_fats()["milk_fat"], "alpha", range(-10, 35, 5)) < 0.5


def test_lumping_moves_no_point_by_half_a_point(monkeypatch):
    (large,) = read_fats(gc_report("dairy-like").iloc[[0, 1, 2, 3, 5, 7, 9, 10, 11, 14, 15, 17, 18, 19]]).values()
    assert 0 < moved_by_lumping(monkeypatch, large, "beta_prime", range(0, 45, 10)) < 0.5


@pytest.mark.parametrize(("main", "trace"), [("POP", "POS"), ("SOS", "POS"), ("12:0/12:0/12:0", "12:0/12:0/14:0")])
@pytest.mark.parametrize("form", range(3))
def test_a_nearly_pure_tag_melts_where_the_calculator_says(main, trace, form):
    half_melted = MeltingFat(fat(f"{main},99\n{trace},1"), POLYMORPHS[form]).temperature_at(50)
    assert half_melted == pytest.approx(predict(main, "best")["tm_c"][form], abs=0.5)


def test_a_cis_tag_in_oil_follows_the_solubility_law_too():
    pure = predict("SOS", "best").iloc[2]
    soluble = np.exp(-1000 * pure["dh_kj_mol"] / 8.314462618 * (1 / 303.15 - 1 / (pure["tm_c"] + 273.15)))
    melting = MeltingFat(fat("SOS,40\nOOO,60"), "beta")
    assert melting.equilibrium(30).compositions[0][0] == pytest.approx(soluble, rel=0.02)


def test_a_point_that_does_not_converge_is_reported(monkeypatch):
    palm = read_fats()["palm_oil"]  # the built-in fractions need the solver too
    monkeypatch.setattr(equilibrium, "MAX_ITERATIONS", 1)
    table = solid_fat_content(palm, temperatures=[20, 60])
    assert list(table["flags"]) == ["not_converged", ""] and list(table["sfc_percent"].isna()) == [True, False]


def test_a_start_that_leads_nowhere_is_tried_again_from_the_melt(monkeypatch):
    melting, flash = MeltingFat(fat("SSS,30\nOOO,70"), "beta"), equilibrium.FlashSolver.flash
    melting.sfc(20)

    def only_from_the_melt(mixture, ln_k, start=None):
        return replace(flash(mixture, ln_k), converged=start is None)

    monkeypatch.setattr(equilibrium.FlashSolver, "flash", only_from_the_melt)
    assert melting.sfc(10) == pytest.approx(30, abs=0.1)


def test_a_temperature_as_text_is_one_temperature():
    assert solid_fat_content(fat("POP,1"), temperatures="20")["temperature_c"].tolist() == [20]


@pytest.mark.parametrize(
    "options", [{"polymorph": "gamma"}, {"temperatures": []}, {"temperatures": [np.nan]}, {"temperatures": ["warm"]}]
)
def test_refusals(options):
    with pytest.raises(InputError):
        solid_fat_content(fat("POP,1"), **options)
