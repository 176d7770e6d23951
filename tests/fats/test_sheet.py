"""Fats that are known only from a formulator's sheet. The N-values and prices here are made up."""

import pytest

from tpc_core import InputError, formulate, read_fats, solid_fat_content
from tpc_core.api.fat_names import fat_called
from tpc_core.library.fats import LIBRARY, shipped_curve

TARGET = b"temperature_c,sfc_min,sfc_max\n20,10,20"


def sheet(*rows, heading="fat,made_from,iodine_value,price,N10,N20,N30,N40"):
    return read_fats("\n".join([heading, *(row + "," * (7 - row.count(",")) for row in rows)]).encode())


@pytest.mark.parametrize(
    ("text", "meant"),
    [
        ("PALM OIL", "palm oil"),
        ("RBD palm", "palm oil"),
        ("Palm-Stearine", "palm stearin"),
        ("PKO", "palm kernel oil"),
        ("refined rapeseed oil", "canola oil"),
        ("High-oleic sunflower", "sunflower oil high oleic"),
        ("fully hydrogenated soybean oil", "soybean oil fully hydrogenated"),
        ("interesterified hardened olive oil", "olive oil"),
        ("palm mid-fraction", "palm mid fraction"),
        ("oil", None),
    ],
)
def test_a_parent_in_any_reasonable_spelling(text, meant):
    found = fat_called(text, [])
    assert (found and found.lineage[0].name) == meant


def test_no_spelling_hides_a_built_in_fat():
    assert all(fat_called(each.label.title(), []).origin.fat == name for name, each in LIBRARY.items())


@pytest.mark.parametrize(
    ("parent", "values"), [("palm oil", [14, 25, 32, 35, 44, 56, 60, 65]), ("palm kernel oil", [5, 8, 22, 25])]
)
def test_an_iodine_value_gives_the_fraction_that_has_it(parent, values):
    fats = sheet(*(f"IV {value},{parent},{value}" for value in values))
    assert [fat.indices()["iodine_value"] for fat in fats.values()] == pytest.approx(values, abs=0.1)
    assert solid_fat_content(fats, temperatures=[10])["sfc_percent"].is_monotonic_decreasing


def test_a_row_may_be_made_from_an_earlier_one_and_follows_its_own_curve():
    fats = sheet("Our palm,palm oil,52,,45,20,6,2", "Shuffled,interesterified our palm", "Cut,OUR PALM,60")
    assert solid_fat_content(fats["Our palm"], temperatures=[20])["sfc_percent"][0] == pytest.approx(20, abs=1)
    assert all(fats["Our palm"].defined in fats[name].defined.lineage for name in ("Shuffled", "Cut"))


@pytest.mark.parametrize("name", ["palm_oil", "palm_kernel_oil", "palm_stearin", "palm_kernel_oil_hydrogenated"])
def test_without_a_parent_the_nearest_fat_is_taken_and_named_in_a_warning(name):
    points = shipped_curve(name).set_index("temperature_c")["measured"]
    (fat,) = sheet("Cargo 7,,,," + ",".join(f"{0.95 * points[at]:.0f}" for at in (10, 20, 30, 40))).values()
    assert f"it was taken to be {LIBRARY[name].label}." in str(fat.warnings[0])


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("A,palm oil,120", "“A”.*No fraction"),
        ("A,soybean oil,70", "No fraction"),
        ("A,plam oil", "Did you mean “palm oil”"),
        ("A,A", "not a built-in fat or an earlier row"),
        ("A,,,900", "Say what it is made from"),
    ],
)
def test_a_row_that_gives_no_fat_is_refused_with_its_name(row, cause):
    with pytest.raises(InputError, match=cause):
        sheet("Fine,lard", row)


def test_prices_come_with_the_fats_unless_others_are_given():
    fats = sheet("Hard,palm stearin,,2", "Oil,sunflower,,2")
    prices = [formulate(fats, TARGET, prices=given)["price"][0] for given in (None, {"Hard": 3, "Oil": 3}, {})]
    assert prices == pytest.approx([2, 3, float("nan")], nan_ok=True)
    with pytest.raises(InputError, match="no price for “lard”"):
        formulate([*fats.values(), read_fats()["lard"]], TARGET)


def test_one_analysis_that_gives_no_fat_does_not_spoil_the_others():
    rows = "good,all,16:0,40\ngood,all,18:1,60\nbad,sn1,16:0,40\nbad,sn1,18:1,60"
    fats = read_fats(f"fat,position,fatty_acid,percent\n{rows}".encode())
    assert list(fats) == ["good"] and "left out. “bad” has amounts for sn1" in " ".join(fats["good"].notes)
