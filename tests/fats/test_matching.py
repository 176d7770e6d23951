import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tpc_core import blend, match_curve, read_fats, solid_fat_content
from tpc_core.library.fats import shipped_curve, shipped_curves

FATS, MATCHED = read_fats(matched=False), read_fats()


def sfc(fat, temperatures, form="beta_prime"):
    return solid_fat_content(fat, form, temperatures)["sfc_percent"].to_numpy()


def made_up(values):
    return pd.DataFrame({"temperature_c": 10 + 5 * np.arange(len(values)), "sfc_percent": values})


@pytest.mark.parametrize("name", shipped_curves()["fat"].unique())
def test_a_built_in_fat_follows_its_curve(name):
    points = shipped_curve(name)
    table = solid_fat_content(MATCHED[name], temperatures=points["temperature_c"])
    assert table["sfc_percent"].to_numpy() == pytest.approx(points["measured"].to_numpy(), abs=2)
    assert set(table["matched_percent"]) == {100} and "not a prediction" in MATCHED[name].notes[-1]


def test_a_search_finds_the_shipped_match():
    again = match_curve(FATS["palm_stearin"], shipped_curves().rename(columns={"measured": "sfc_percent"}))
    first, second = (blend([fat, FATS["sunflower_oil"]], [1, 1]) for fat in (again, MATCHED["palm_stearin"]))
    assert sfc(first, [10, 25, 40]) == pytest.approx(sfc(second, [10, 25, 40]), abs=0.5)


@pytest.mark.parametrize(
    ("name", "form", "values"),
    [
        ("cocoa_butter", "beta", [86, 82, 77, 70, 45, 1, 0]),
        ("coconut_oil", "beta_prime", [80, 65, 36, 1, 0]),
        ("palm_stearin_hydrogenated", "beta_prime", [98, 98, 97, 97, 96, 95, 94, 92, 88, 60, 5, 0]),
        ("palm_oil", "beta_prime", [50, 36, 37, 14, 8, 9, 3]),
        ("palm_oil", "alpha", [30]),
    ],
)
def test_other_curves_are_followed_and_melting_stays_steady(name, form, values):
    fat = match_curve(FATS[name], curve := made_up(values), form)
    assert sfc(fat, curve["temperature_c"], form) == pytest.approx(values, abs=2)
    assert np.diff(sfc(fat, range(-10, 80), form)).max() < 0.01


@settings(max_examples=15)
@given(st.lists(st.integers(0, 100), min_size=1, max_size=6))
def test_any_falling_curve_is_followed_or_the_user_is_told(values):
    curve = made_up(sorted(values, reverse=True))
    fat = match_curve(FATS["palm_oil"], curve)
    worst = np.abs(sfc(fat, curve["temperature_c"]) - curve["sfc_percent"]).max()
    assert worst <= 2.01 or "could not be fully matched" in fat.notes[-1]


def test_a_curve_of_another_fat_is_doubted():
    assert "Check that the curve" in match_curve(FATS["sunflower_oil"], made_up([60, 50, 30, 10, 0])).notes[-1]


def test_olein_and_stearin_blend_back_into_palm_oil():
    palm = shipped_curve("palm_oil")
    again = blend([MATCHED["palm_olein"], MATCHED["palm_stearin"]], [75, 25])
    assert np.abs(sfc(again, palm["temperature_c"]) - palm["measured"]).mean() < 3.5


def test_a_blend_carries_the_match_smoothly_and_in_any_order():
    olein, oil, lard = MATCHED["palm_olein"], FATS["sunflower_oil"], FATS["lard"]
    assert sfc(blend([olein, oil], [999, 1]), [10, 15]) == pytest.approx(sfc(olein, [10, 15]), abs=0.5)
    at_once, in_steps = blend([olein, oil, lard], [2, 1, 1]), blend([lard, blend([oil, olein], [1, 2])], [1, 3])
    assert sfc(at_once, [5, 20]) == pytest.approx(sfc(in_steps, [5, 20]), abs=0.2)
    assert solid_fat_content(in_steps, temperatures=[5])["matched_percent"][0] == pytest.approx(50)


@pytest.mark.parametrize("process", ["interesterified", "hydrogenated"])
def test_a_process_that_leads_to_no_measured_fat_drops_the_match(process):
    after, plain = (getattr(fats["milk_fat"], process)() for fats in (MATCHED, FATS))
    assert sfc(after, [30, 55]) == pytest.approx(sfc(plain, [30, 55]))
    assert "from its composition alone" in after.notes[-1] and "not a prediction" not in " ".join(after.notes)


def test_a_match_holds_in_its_own_polymorph_only():
    table = solid_fat_content(MATCHED["palm_oil"], "beta", [20])
    assert table["matched_percent"][0] == 0 and table["sfc_percent"][0] == pytest.approx(
        sfc(FATS["palm_oil"], [20], "beta")
    )


def test_fats_that_were_measured_in_different_forms_keep_their_curves_unless_one_form_is_named():
    mix = blend([MATCHED["palm_oil"], match_curve(FATS["cocoa_butter"], made_up([80]), "beta")], [1, 3])
    percents = [solid_fat_content(mix, form, [20])["matched_percent"][0] for form in (None, "beta_prime", "beta")]
    assert percents == [100, 25, 75]


def test_the_band_is_narrow_only_near_measured_points():
    table = solid_fat_content(match_curve(FATS["palm_oil"], b"T,SFC\n10,50\n40,3"), temperatures=[10, 25])
    width = table["sfc_high"] - table["sfc_low"]
    assert width[0] == pytest.approx(4) and width[1] > 12
