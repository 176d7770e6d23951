"""Olein and stearin, and the warnings that follow a fat into all that is made from it."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tpc_core import InputError, blend, formulate, fractionate, match_curve, read_fats, solid_fat_content

FATS, MATCHED = read_fats(matched=False), read_fats()
TEMPERATURES = [5, 15, 25, 35]


def sfc(fat, temperatures=TEMPERATURES):
    return solid_fat_content(fat, temperatures=temperatures)["sfc_percent"].to_numpy()


@settings(max_examples=12)
@given(st.sampled_from([FATS["palm_oil"], MATCHED["palm_oil"], FATS["lard"]]), st.floats(15, 32), st.floats(0, 55))
def test_the_fractions_blend_back_to_their_parent(parent, celsius, cake):
    olein, stearin, percent = fractionate(parent, celsius, cake)
    again = blend([olein, stearin], [100 - percent, percent])
    assert again.tags == parent.tags and again.moles == pytest.approx(parent.moles, rel=1e-6)
    assert sfc(again) == pytest.approx(sfc(parent), abs=0.05)
    assert percent * (1 - cake / 100) == pytest.approx(sfc(parent, [celsius])[0])
    assert olein.indices()["iodine_value"] > parent.indices()["iodine_value"] > stearin.indices()["iodine_value"]


def test_at_the_filter_the_olein_is_liquid_and_the_cake_is_as_wet_as_was_asked():
    olein, stearin, _ = fractionate(FATS["palm_oil"], 22, liquid_in_cake=35)
    assert [sfc(olein, [22])[0], sfc(stearin, [22])[0]] == pytest.approx([0, 65], abs=3)


def test_a_matched_fat_is_split_by_its_measured_curve():
    assert fractionate(MATCHED["palm_oil"], 25, 0).stearin_percent == pytest.approx(14.06, abs=0.1)
    assert fractionate(FATS["palm_oil"], 25, 0).stearin_percent < 12
    assert "not measured itself" in " ".join(fractionate(MATCHED["palm_oil"], 25).olein.notes)


@pytest.mark.parametrize(
    ("name", "arguments", "cause"),
    [
        ("canola_oil", [30], "all liquid"),
        ("palm_stearin_hydrogenated", [0], "all solid"),
        ("palm_stearin", [10], "would hold all the liquid"),
        ("palm_oil", [20, 100], "under 100"),
        ("palm_oil", [20, np.nan], "under 100"),
        ("palm_oil", [np.nan], "one temperature"),
        ("palm_oil", ["warm"], "the temperature"),
        ("palm_oil", [20, 40, "gamma"], "polymorph"),
    ],
)
def test_what_cannot_be_split_is_refused_with_its_cause(name, arguments, cause):
    with pytest.raises(InputError, match=cause):
        fractionate(FATS[name], *arguments)


def test_whatever_is_made_from_a_forced_fat_keeps_its_warning_with_its_name():
    forced = match_curve(FATS["sunflower_oil"], b"T,SFC\n10,80\n20,65\n30,40\n40,20")
    mixed = blend([forced, FATS["canola_oil"]], [1, 1])
    products = [
        mixed,
        mixed.interesterified(),
        forced.hydrogenated(),
        blend([forced], [1]),
        *fractionate(forced, 35)[:2],
    ]
    for fat in [*products, blend([mixed, FATS["lard"]], [1, 1])]:
        assert sum("“sunflower_oil”" in note and "do not trust its blends" in note for note in fat.notes) == 1
        assert "doubtful_match" in solid_fat_content(fat, temperatures=[20])["flags"][0]
    recipes = formulate([forced, FATS["canola_oil"]], b"temperature_c,sfc_min,sfc_max\n20,10,60")
    assert "do not trust" in recipes.query("fat == 'sunflower_oil'")["warnings"].iloc[0]


def test_a_warning_ends_only_with_its_cause():
    (unplaced,) = read_fats(b"acid,mine\n16:0,45\n18:1,55", placement="random").values()
    mixed = blend([unplaced, match_curve(FATS["canola_oil"], b"T,SFC\n10,80\n40,70")], [1, 1])
    assert [caution.ingredient for caution in mixed.warnings] == ["mine", "canola_oil"]
    assert [caution.ingredient for caution in mixed.interesterified().warnings] == ["canola_oil"]
    assert match_curve(unplaced, b"T,SFC\n10,55\n20,35\n30,17").warnings == ()
