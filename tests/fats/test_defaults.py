"""What a user gets who chooses nothing."""

import numpy as np
import pytest

from tpc_core import blend, formulate, fractionate, read_fats, save_fats, solid_fat_content
from tpc_core.errors import InputError
from tpc_core.fats.cautions import how_far_off
from tpc_core.fats.making import processed
from tpc_core.library.fats import LIBRARY, shipped_mixing

FATS, PLANT = read_fats(), range(10, 75, 5)
ACIDS = {
    "cocoa": "16:0 26, 18:0 36, 18:1 35, 18:2 3",
    "coconut": "8:0 8, 10:0 6, 12:0 47, 14:0 18, 16:0 9, 18:0 3, 18:1 7, 18:2 2",
    "milk": "4:0 4, 6:0 2, 8:0 1, 10:0 3, 12:0 4, 14:0 11, 16:0 32, 16:1 2, 18:0 11, 18:1 27, 18:2 3",
    "fish": "14:0 8, 16:0 19, 16:1 11, 18:0 3, 18:1 14, 20:1 3, 20:5 19, 22:1 10, 22:6 13",
}


def sfc(fat, celsius=PLANT, form=None):
    return solid_fat_content(fat, form, celsius)["sfc_percent"].to_numpy()


def analysed(kind, name="x", **options):
    return read_fats((f"acid,{name}\n" + ACIDS[kind].replace(", ", "\n").replace(" ", ",")).encode(), **options)[name]


@pytest.mark.parametrize(
    ("name", "celsius", "usual", "plain"),
    [("cocoa_butter", 25, 80.0, 2.8), ("coconut_oil", 25, 5.0, 26.3), ("milk_fat", 10, 54.7, 34.7)],
)
def test_a_fat_has_its_usual_form_and_its_measured_curve_and_the_others_can_be_asked_for(name, celsius, usual, plain):
    assert sfc(FATS[name], celsius) == pytest.approx([usual], abs=0.1)
    assert sfc(read_fats(matched=False)[name], celsius, "beta_prime") == pytest.approx([plain], abs=0.1)


@pytest.mark.parametrize(
    ("kind", "like", "points"), [("cocoa", "cocoa_butter", 6.5), ("coconut", "coconut_oil", 6), ("milk", "milk_fat", 6)]
)
def test_an_analysis_melts_much_as_its_kind_of_fat_does_also_from_a_shelf(kind, like, points, tmp_path):
    fat = analysed(kind)
    assert sfc(fat) == pytest.approx(sfc(FATS[like]), abs=points)
    save_fats(fat, tmp_path / "shelf.json")
    assert sfc(read_fats(tmp_path / "shelf.json")["x"]) == pytest.approx(sfc(fat))
    assert not analysed(kind, matched=False).match


@pytest.mark.parametrize("name", ["Interesterified butter", "CB (IE)", "EIE 7", "butter, randomised"])
def test_the_acids_stay_at_random_when_the_name_says_interesterified(name):
    fat = analysed("cocoa", name.replace(",", ""))
    assert sfc(fat) == pytest.approx(sfc(analysed("cocoa", placement="random"))) and not fat.warnings


def test_fish_oil_is_like_no_built_in_fat_and_only_it_is_by_analogy():
    fish = analysed("fish")
    assert sfc(fish) == pytest.approx(sfc(analysed("fish", placement="random"))) and "most like" not in str(fish.notes)
    assert solid_fat_content([fish, FATS["olive_oil"]], temperatures=10)["flags"].tolist() == ["by_analogy", ""]


def test_each_row_of_a_sheet_has_its_own_form():
    sheet = "fat,made_from,polymorph,N10,N20,N30\nA,cocoa butter,,90,80,50\nB,palm oil,,50,24,9\nCacao,,,90,80,50\n"
    own = read_fats(f"{sheet}C,cocoa butter,β′,70,40,0\nD,lard,beta,,,".encode())
    forms = solid_fat_content(own, temperatures=30)["polymorph"]
    assert list(forms) == ["beta", "beta_prime", "beta", "beta_prime", "beta"]
    assert 45 < sfc(blend([own["A"], FATS["cocoa_butter"]], [60, 40]), 30) < 58


@pytest.mark.parametrize("other", ["milk_fat", "palm_oil", "palm_kernel_stearin", "soybean_oil_fully_hydrogenated"])
@pytest.mark.parametrize(
    "process", [lambda fat: fat, lambda fat: fat.hydrogenated(), lambda fat: fat.interesterified()]
)
def test_a_curve_is_continuous_in_its_shares_and_ends_in_each_fats_own(other, process):
    pair = [FATS["cocoa_butter"], FATS[other]]
    curves = {share: sfc(process(blend(pair, [share, 100 - share]))) for share in (0.01, 49.9, 50.1, 99.99)}
    assert curves[49.9] == pytest.approx(curves[50.1], abs=1)
    assert np.r_[curves[99.99], curves[0.01]] == pytest.approx(sfc(list(map(process, pair))), abs=0.5)


def test_a_named_form_holds_throughout_and_a_search_sees_the_same_curve():
    pair = [FATS["cocoa_butter"], FATS["palm_oil"]]
    forms = [solid_fat_content(blend(pair, [1, 1]), form, 20)["polymorph"][0] for form in (None, "beta", "beta_prime")]
    recipe = formulate(pair, b"temperature_c,sfc_min,sfc_max\n25,39.5,40.5").query("recipe == 1")
    assert forms == ["mixed", "beta", "beta_prime"] and set(recipe["polymorph"]) == {"mixed"}
    assert recipe["meets_target"].all() and sfc(blend(pair, recipe["percent"]), 25) == pytest.approx([40], abs=0.5)


def test_the_fractions_of_a_blend_of_two_forms_can_be_saved(tmp_path):
    stearin = fractionate(blend([FATS["cocoa_butter"], FATS["palm_oil"]], [1, 1]), 28).stearin
    save_fats({"x": stearin}, tmp_path / "shelf.json")
    assert sfc(read_fats(tmp_path / "shelf.json")["x"]) == pytest.approx(sfc(stearin))


@pytest.mark.parametrize("name", [name for name, listing in LIBRARY.items() if listing.is_processed])
def test_two_routes_to_one_fat_give_one_curve(name):
    parent, step = FATS[LIBRARY[name].made_from], [LIBRARY[name].process]
    assert sfc(processed(parent, step)) == pytest.approx(sfc(FATS[name]), abs=0.01)
    assert sfc(processed(blend([parent, FATS["canola_oil"]], [9999, 1]), step)) == pytest.approx(
        sfc(FATS[name]), abs=0.5
    )


def test_it_does_not_matter_whether_fats_are_hydrogenated_before_or_after_blending():
    fats = [FATS[name] for name in ("palm_stearin", "palm_kernel_oil", "coconut_oil")]
    before, after = blend([fat.hydrogenated() for fat in fats], [1, 1, 1]), blend(fats, [1, 1, 1]).hydrogenated()
    assert sfc(before) == pytest.approx(sfc(after), abs=0.3)


@pytest.mark.parametrize("name", ["babassu_oil", "coconut_oil_hydrogenated"])
def test_the_kin_of_coconut_oil_inherit_its_miss(name):
    assert sfc(FATS[name], 25) < sfc(read_fats(matched=False)[name], 25) - 10


def test_an_enzymatic_blend_has_the_error_and_the_range_of_its_process():
    checks = [each for each in shipped_mixing()["blend_checks"] if (each["process"], each["unit"]) == ("sn13", "%")]
    for check in checks:
        plain = blend([FATS[name] for name in check["fats"].split(";")], check["parts"].split(";"))
        row = solid_fat_content(plain.interesterified("sn13"), temperatures=check["temperature_c"]).iloc[0]
        assert row["sfc_low"] <= check["low"] <= row["sfc_high"]
    assert "21.5" in how_far_off([plain.interesterified("sn13")], "usual")
    assert "4.3" in how_far_off([plain.interesterified()], "usual")


def test_trans_acids_that_nobody_measured_are_empty():
    butter = blend([FATS["milk_fat"], FATS["palm_oil"]], [1, 9])
    fats = [FATS["milk_fat"], analysed("milk"), butter.interesterified(), butter.hydrogenated(), FATS["palm_oil"]]
    assert [fat.indices()["trans_percent"] for fat in fats] == pytest.approx([np.nan] * 3 + [0, 0], nan_ok=True)


def test_the_name_of_a_blend_is_a_text():
    with pytest.raises(InputError, match="name of a blend"):
        blend([FATS["lard"], FATS["palm_oil"]], [1, 1], ["lard", "palm"])
