"""What anyone in the trade checks by eye. Where a constant was chosen for one of these, it guards that choice."""

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from tests.readers import read_compositions
from tpc_core import InputError, blend, fractionate, match_curve, read_fats, save_fats, solid_fat_content
from tpc_core.fats.melting.melting_fat import MeltingFat
from tpc_core.fats.nearest_fat import most_like
from tpc_core.library.fats import LIBRARY, shipped_compositions

FATS, MATCHED = read_fats(matched=False), read_fats()
COCOA_ACIDS = b"acid,x\n16:0,26\n18:0,35\n18:1,35\n18:2,3\n20:0,1"
ANY_FAT, MEASURED = st.sampled_from(list(LIBRARY)), st.sampled_from([name for name in LIBRARY if MATCHED[name].match])


def sfc(fat, *celsius, form="beta_prime"):
    return solid_fat_content(fat, form, celsius)["sfc_percent"].tolist()


def from_sheet(row):
    return read_fats(f"fat;made_from;iodine_value\nA;{row}".encode())["A"]


def test_the_coating_fats_are_in_their_measured_order_and_interesterifying_takes_the_waxy_tail():
    olein, stearin = sfc([FATS["palm_kernel_olein_hydrogenated"], FATS["palm_kernel_stearin_hydrogenated"]], 35)
    hardened = FATS["palm_kernel_oil_hydrogenated"]
    before, after = sfc([hardened, hardened.interesterified()], 40)
    assert olein > stearin + 10 and before > after + 2


def test_the_lauric_rule_keeps_the_acids_and_says_that_it_is_fitted():
    table = b"acid,x\n8:0,5\n12:0,50\n14:0,17\n16:0,9\n18:1,18\n24:0,1"
    lauric, at_random = (read_fats(table, placement=kind)["x"] for kind in ("lauric", "random"))
    assert lauric.acid_moles == pytest.approx(at_random.acid_moles) and "constants are fitted" in " ".join(lauric.notes)
    assert lauric.indices()["UUU"] > 2 * at_random.indices()["UUU"]


def test_cocoa_butter_from_its_acids_and_a_sheets_shea_stearin_snap_and_melt():
    hard, melted = sfc(read_fats(COCOA_ACIDS, placement="vegetable")["x"], 30, 35, form="beta")
    assert hard >= 40 and melted <= 10
    hard, melted = sfc(stearin := from_sheet("shea;36"), 30, 46, form="beta")
    assert hard >= 65 and melted <= 5 and stearin.indices()["iodine_value"] == pytest.approx(36, abs=0.1)


def test_coconut_oil_and_milk_fat_follow_their_published_figures_and_say_so():
    cold, warm = sfc(MATCHED["coconut_oil"], 10, 26)
    milk = solid_fat_content(MATCHED["milk_fat"], temperatures=[10]).iloc[0]
    assert cold >= 75 and warm <= 5 and milk["sfc_low"] < 49.6 < milk["sfc_percent"] < 59.8 < milk["sfc_high"]
    assert (
        "published curve and" in MATCHED["coconut_oil"].notes[-1]
        and "published ranges" in MATCHED["milk_fat"].notes[-1]
    )


@pytest.mark.parametrize(
    ("acids", "placement"),
    [
        ("16:0 40, 18:0 4, 18:1 44, 18:2 12", "palm"),
        ("14:0 1, 16:0 62, 18:0 5, 18:1 26, 18:2 6", "palm"),
        ("16:0 27, 18:0 34, 18:1 35, 18:2 4", "vegetable"),
        ("10:0 3, 12:0 56, 14:0 23, 16:0 9, 18:0 9", "lauric"),
        ("4:0 4, 6:0 2, 10:0 3, 12:0 3, 14:0 11, 16:0 32, 18:0 11, 18:1 24", "milk"),
    ],
)
def test_the_acids_suggest_the_placement(acids, placement):
    table = "acid,x\n" + acids.replace(", ", "\n").replace(" ", ",")
    assert most_like(read_compositions(table.encode())[0].acid_moles).placement == placement
    assert most_like(shipped_compositions()["lard"].acid_moles).fat == "lard"


def test_hardened_soybean_oil_in_a_liquid_oil_is_in_beta_and_hardened_palm_is_not():
    hard = ("soybean_oil_fully_hydrogenated", "cottonseed_oil_fully_hydrogenated", "palm_stearin_hydrogenated")
    blends = [blend([MATCHED[name], MATCHED["soybean_oil"]], [5, 95]) for name in hard]
    usual, named = (
        solid_fat_content([*blends, blends[0].interesterified()], form, [20]) for form in (None, "beta_prime")
    )
    assert list(usual["polymorph"]) == ["beta", *["beta_prime"] * 3] and not any(usual["flags"])
    assert ["turns_to_beta" in each for each in named["flags"]] == [True, False, False, False]


def test_a_lipase_pools_the_outer_acids_and_leaves_the_middle():
    (fat,) = read_fats(b"TAG,mol %\nPOP,50\nSSS,50").values()
    found = fat.interesterified("sn13").composition().set_index("tag")["mole_percent"]
    outer = {"16:0/{}/16:0": 12.5, "16:0/{}/18:0": 25, "18:0/{}/18:0": 12.5}
    assert found.to_dict() == pytest.approx(
        {tag.format(at): share for tag, share in outer.items() for at in ("18:1", "18:0")}
    )


@pytest.mark.parametrize("method", ["random", "sn13"])
def test_a_part_conversion_is_a_blend_whose_rest_keeps_its_match_and_it_is_saved(method, tmp_path):
    start = blend([MATCHED["palm_stearin"], MATCHED["palm_kernel_olein"]], [70, 30])
    partly = start.interesterified(method=method, conversion=30)
    assert sfc(partly, 20, 35) == pytest.approx(sfc(blend([start, start.interesterified(method)], [70, 30]), 20, 35))
    assert partly.match.percent == pytest.approx(70) and sfc(start.interesterified(method, 0), 20) == sfc(start, 20)
    save_fats(partly, tmp_path / "fats.json")
    assert sfc(read_fats(tmp_path / "fats.json"), 20) == sfc(partly, 20)


@pytest.mark.parametrize("options", [{"method": "sn2"}, {"conversion": 101}, {"conversion": "half"}])
def test_a_bad_reaction_is_refused(options):
    with pytest.raises(InputError, match=next(iter(options))):
        FATS["lard"].interesterified(**options)


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        ("EIE lard", "lard, enzymatically interesterified"),
        ("lard, enzymatically interesterified to 62,5 %", "lard, enzymatically interesterified to 62.5 %"),
        ("interesterified hardened lard", "hardened lard, interesterified"),
        ("cocoa butter tags", "built-in cocoa butter"),
    ],
)
def test_a_sheet_names_parents_and_their_processes(written, meant):
    assert from_sheet(f"{written};").defined.parents[0].description == meant


@pytest.mark.parametrize("row", ["soybean oil hydrogenated;70", "partially hydrogenated lard;", "lard hardened;30"])
def test_partial_hydrogenation_is_said_not_to_be_modelled(row):
    with pytest.raises(InputError, match="Partial hydrogenation is not modelled"):
        from_sheet(row)


@settings(max_examples=25)
@given(ANY_FAT, st.sampled_from(["", " hydrogenated"]), st.integers(0, 200))
def test_any_iodine_value_on_a_sheet_gives_a_fat_or_a_message(name, step, iodine_value):
    try:
        assert from_sheet(f"{name}{step};{iodine_value}").tags
    except InputError as error:
        assert "iodine value" in str(error)


@pytest.mark.parametrize(("name", "form"), [("palm_oil", "beta_prime"), ("cocoa_butter", "beta")])
def test_five_percent_is_solid_at_the_slip_point(name, form):
    assert sfc(MATCHED[name], MATCHED[name].slip_point(), form=form) == pytest.approx([5], abs=0.3)


def test_the_likely_range_grows_smoothly_from_a_measured_fat():
    blends = [blend([MATCHED["palm_oil"], FATS["canola_oil"]], [100 - oil, oil]) for oil in (0, 0.1, 1, 10, 30)]
    table = solid_fat_content(blends, temperatures=[20])
    widths = (table["sfc_high"] - table["sfc_low"]).to_numpy()
    assert np.all(np.diff(widths) > 0) and widths[2] < widths[0] + 1.5 and widths[-1] > 15


@settings(max_examples=20)
@given(MEASURED, st.floats(10, 50), st.sampled_from(["olein", "stearin"]))
@example("palm_olein", 2.3, "stearin")
def test_the_curve_of_a_matched_fats_fraction_never_rises(name, solid, part):
    fraction = getattr(fractionate(MATCHED[name], MeltingFat(MATCHED[name]).temperature_at(solid)), part)
    assert np.diff(MeltingFat(fraction).sfcs(range(0, 66, 5))).max() < 0.01


@settings(max_examples=30)
@given(ANY_FAT, ANY_FAT, st.integers(1, 99), st.sampled_from(["beta_prime", "beta"]))
@example("soybean_oil_fully_hydrogenated", "linseed_oil", 20, "beta_prime")
@example("soybean_oil_fully_hydrogenated", "linseed_oil", 800 / 15, "beta_prime")
def test_every_point_of_a_blend_converges_and_its_curve_never_rises(first, second, percent, form):
    curve = MeltingFat(blend([MATCHED[first], MATCHED[second]], [percent, 100 - percent]), form).sfcs(range(0, 71, 5))
    assert np.diff(curve).max() < 0.01  # which a NaN fails


@settings(max_examples=8)
@given(st.sampled_from(["lard", "palm_oil", "coconut_oil"]), st.sampled_from(["random", "sn13"]))
def test_interesterifying_again_changes_nothing_and_keeps_the_measured_curve(name, method):
    measured = match_curve(FATS[name].interesterified(method), b"T,SFC\n10,50\n20,25\n30,6")
    assert sfc(again := measured.interesterified(method), 10, 20) == sfc(measured, 10, 20)
    assert "dropped" not in " ".join(again.notes)


def test_no_option_and_no_doubt_of_a_reading_is_dropped_in_silence(tmp_path):
    save_fats(FATS["lard"], shelf := tmp_path / "fats.json")
    for source in (shelf, b"fat,made_from\nA,lard", b"TAG,x\nPOP,60\nSOS,40"):
        with pytest.warns(UserWarning, match="placement is not used"):
            read_fats(source, placement="vegetable")
        with pytest.raises(InputError, match="placment"):
            read_fats(source, placment="vegetable")
    save_fats(match_curve(FATS["olive_oil"], b"T,SFC (%)\n0,0.9\n5,0.4\n10,0"), shelf)
    assert "No value is above 1" in " ".join(read_fats(shelf)["olive_oil"].notes)
