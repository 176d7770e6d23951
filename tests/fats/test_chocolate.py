"""Cocoa butter and its equivalents. The N-values are made up, though typical."""

import io
from collections import Counter

import numpy as np
import pandas as pd
import pytest

from tpc_core import InputError, blend, formulate, read_fats, save_fats, solid_fat_content
from tpc_core.paths import ROOT

FATS, DATA = read_fats(), ROOT / "tests/data"
SPREAD = b"temperature_c,sfc_min,sfc_max\n10,20,40\n30,0,9"
FOUR = [FATS[name] for name in ("palm_stearin", "palm_oil", "coconut_oil", "sunflower_oil")]


def sfc(fat, temperatures=(10, 20, 25, 30, 35)):
    return solid_fat_content(fat, temperatures=temperatures)["sfc_percent"].to_numpy()


def row(text):
    return read_fats(f"fat,made from,iodine value\n{text}".encode()).popitem()[1]


@pytest.fixture(scope="module")
def pair():
    return list(read_fats(DATA / "chocolate_fats.csv").values())


def test_mid_fraction_and_shea_stearin_make_an_equivalent(pair):
    assert min(sfc(blend(pair, [share, 100 - share]), [30])[0] for share in range(0, 101, 10)) >= 25
    recipes = formulate(pair, b"temperature_c,sfc_min,sfc_max\n30,43,47\n35,0,5", limits={"PMF": (0, 80)})
    assert recipes["meets_target"].all() and set(recipes["polymorph"]) == {"beta"}
    butter = FATS["cocoa_butter"]
    assert np.abs(sfc(blend([butter, *pair], [70, 12, 18])) - sfc(butter)).max() <= 10


@pytest.mark.parametrize(("parent", "values"), [("palm olein", range(30, 53, 2)), ("shea butter", range(30, 43, 2))])
def test_a_fraction_gets_harder_as_its_iodine_value_falls(parent, values):
    assert np.diff([sfc(row(f"x,{parent},{value}")) for value in values], axis=0).max() < 0.5


def test_palm_olein_at_56_meets_its_trading_specification():
    assert row("x,palm oil,56").slip_point() <= 24


@pytest.mark.parametrize(
    ("text", "meant"),
    [
        ("Fully hydrogenated palm oil,palm oil,", FATS["palm_oil"].hydrogenated()),
        ("PMF,palm oil,34", FATS["palm_mid_fraction"]),
        ("Palm stearin,palm oil,", FATS["palm_stearin"]),
        ("Interesterified palm oil,palm oil,52", FATS["palm_oil"].interesterified()),
        ("IE olein,palm oil,", FATS["palm_olein"].interesterified()),
        ("Non-hydrogenated palm,palm oil,", FATS["palm_oil"]),
        ("Hardened,hydrogenated palm oil,", FATS["palm_oil"].hydrogenated()),
    ],
)
def test_a_name_counts(text, meant):
    assert sfc(row(text)) == pytest.approx(sfc(meant), abs=0.1)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Hydrogenated palm olein,palm olein,45", "Give this fat's fatty acids"),
        ("Partly hydrogenated,soybean oil,", "Give this fat's fatty acids"),
        ("Soft stearin,palm oil,60", "Its name says stearin"),
        ("Lard stearin,lard,", "Give its iodine value"),
    ],
)
def test_a_name_that_disagrees_with_its_row_is_a_question(text, cause):
    with pytest.raises(InputError, match=cause):
        row(text)


def test_a_guessed_parent_that_cannot_be_matched_is_a_question():
    with pytest.raises(InputError, match="Say what it is made from"):
        read_fats(b"fat,N10,N20,N30,N40\nSunflower oil,90,80,60,40")


def test_a_list_with_merged_isomers_is_split_and_stays_so_on_a_shelf(tmp_path):
    merged = Counter()
    for tag, mass in zip(FATS["lard"].tags, FATS["lard"].masses, strict=True):
        merged["/".join(sorted(acid.label for acid in tag))] += 100 * mass
    table = pd.DataFrame({"TAG": list(merged), "x": list(merged.values())})
    save_fats(read_fats(table), tmp_path / "shelf.json")
    assert sfc(read_fats(tmp_path / "shelf.json")) == pytest.approx(sfc(FATS["lard"]), abs=4)
    assert np.abs(sfc(read_fats(table, placement="as-written")) - sfc(FATS["lard"])).max() > 4


@pytest.mark.parametrize("table", [b"POP,40\nPOS,30\nPOO,30", b"POP,30\nPPO,10\nPOS,20\nPOO,30\nOOO,10"])
def test_a_short_list_or_one_with_two_isomers_stays_as_written(table):
    assert len(read_fats(table)["my fat"].tags) == table.count(b",")


@pytest.mark.slow
@pytest.mark.parametrize("interesterify", [False, True])
@pytest.mark.parametrize(
    "limits",
    [{"lauric": (8, 12)}, {"saturated": (42, 45), "trans": (None, 0)}, {"symmetrical": (8, 11), "lauric": (None, 20)}],
)
def test_every_recipe_keeps_the_limits_on_its_composition(limits, interesterify):
    table = formulate(FOUR, SPREAD, composition=limits, interesterify=interesterify)
    assert table["meets_target"].all()
    for _, recipe in table.groupby("recipe"):
        made = blend([FATS[name] for name in recipe["fat"]], recipe["percent"])
        indices = (made.interesterified() if interesterify else made).indices()
        for name, (lowest, highest) in limits.items():
            assert (lowest or 0) <= indices.get(f"{name}_percent", indices["SUS"]) <= (highest or 0.05)


@pytest.mark.parametrize(
    ("limits", "cause"),
    [
        ({"lauric": (60, None)}, "at least 60 % lauric acid"),
        ({"lauric": (30, None), "saturated": (None, 40)}, "lauric acid and at most 40 % saturated acids at once"),
        ({"lauric": (9, 3)}, "the lowest and then the highest"),
        ({"oleic": (1, 3)}, "“symmetrical”"),
    ],
)
def test_an_impossible_limit_is_named(limits, cause):
    with pytest.raises(InputError, match=cause):
        formulate(FOUR, SPREAD, composition=limits)


def test_a_limit_on_trans_acids_needs_them_known():
    with pytest.raises(InputError, match="trans acids of “milk_fat” are not known"):
        formulate([FATS["milk_fat"], FATS["canola_oil"]], SPREAD, composition={"trans": (None, 2)})


def test_the_command_takes_the_same_limits(tpc, tmp_path):
    (target := tmp_path / "target.csv").write_bytes(SPREAD)
    flags = ["--target", target, "--composition", "lauric=8:12", "--max-saturated", "45", "--format", "csv"]
    table = pd.read_csv(io.StringIO(tpc("formulate", *(fat.name for fat in FOUR), *flags)[1]))
    expected = formulate(FOUR, SPREAD, composition={"lauric": (8, 12), "saturated": (None, 45)})
    assert table["percent"].tolist() == expected["percent"].tolist()
