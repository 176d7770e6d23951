from itertools import combinations

import numpy as np
import pandas as pd
import pytest

from tpc_core import InputError, blend, formulate, read_fats, solid_fat_content
from tpc_core.fats.making import processed
from tpc_core.fats.melting.ratios import equal_sfc_lines

ALL = read_fats(matched=True)
FATS = [ALL[name] for name in ("palm_stearin", "palm_oil", "cocoa_butter", "sunflower_oil")]
PRICES = {"palm_stearin": 0.8, "palm_oil": 1, "cocoa_butter": 6, "sunflower_oil": 1.2}


def window(*rows):
    return pd.DataFrame(rows, columns=["temperature_c", "sfc_min", "sfc_max"])


SPREAD = window((10, 20, 32), (20, 8, 18), (35, 0, 6))


def checked_shares(table, target, interesterify=False):
    """Each recipe's percentages, once its claim has been held against the ordinary curve of that blend."""
    for _, rows in table.groupby("recipe"):
        fat = processed(blend([ALL[name] for name in rows["fat"]], rows["percent"]), ["interesterify"] * interesterify)
        sfc = solid_fat_content(fat, temperatures=target["temperature_c"])["sfc_percent"]
        assert sfc.between(target["sfc_min"] - 1e-3, target["sfc_max"] + 1e-3).all() == rows["meets_target"].iloc[0]
        assert rows["percent"].sum() == pytest.approx(100)
    return table.pivot(index="recipe", columns="fat", values="percent").fillna(0)


def test_three_different_recipes_the_cheapest_first():
    table = formulate(FATS, SPREAD, prices=PRICES)
    shares, prices = checked_shares(table, SPREAD), table.groupby("recipe")["price"].first()
    assert list(shares.index) == [1, 2, 3] and table["meets_target"].all() and prices.is_monotonic_increasing
    assert all(np.abs(first - second).sum() / 2 >= 20 for first, second in combinations(shares.to_numpy(), 2))
    assert prices[1] == pytest.approx(shares.loc[1] @ shares.columns.map(PRICES) / 100) and prices[1] < 1.1


@pytest.mark.parametrize("interesterify", [False, True])
@pytest.mark.parametrize("seed", range(2))
def test_the_curve_of_a_known_blend_is_found_again(seed, interesterify):
    known = processed(blend(FATS, np.random.default_rng(seed).dirichlet(np.ones(4))), ["interesterify"] * interesterify)
    sfc = solid_fat_content(known, temperatures=[10, 25, 35])["sfc_percent"]
    target = window(*zip([10, 25, 35], (sfc - 1).clip(0).round(1), (sfc + 1).round(1), strict=True))
    table = formulate(FATS, target, interesterify=interesterify)
    assert table["meets_target"].all() and len(checked_shares(table, target, interesterify))


def test_limits_and_the_cap_on_saturates_hold():
    table = formulate(FATS, SPREAD, limits={"palm oil": (0, 20), "cocoa_butter": (5, 5)}, max_saturated=33)
    shares = checked_shares(table, SPREAD)
    assert table["meets_target"].all() and table["saturated_percent"].max() <= 33
    assert np.max(shares.get("palm_oil", 0)) <= 20 and set(shares["cocoa_butter"]) == {5}


def test_when_nothing_fits_the_nearest_is_given_as_a_miss():
    target = window((40, 60, 70))
    table = formulate(FATS, target)
    assert checked_shares(table, target).to_dict() == {"palm_stearin": {1: 100}} and not table["meets_target"].any()
    assert table["worst_miss"][0] == pytest.approx(60 - 23.61, abs=0.5)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"fats": list(ALL.values())[:9]}, "limit is 8"),
        ({"fats": [FATS[0]] * 2}, "Two of the fats"),
        ({"fats": ["palm_oil"]}, "read_fats"),
        ({"limits": {"lard": (0, 5)}}, "lard"),
        ({"limits": {"palm_oil": 30}}, "two percentages"),
        ({"limits": {"palm_oil": (60, 100), "palm_stearin": (60, 100)}}, "120 %"),
        ({"limits": dict.fromkeys(PRICES, (0, 20))}, "only 80 %"),
        ({"prices": {"palm_oil": 1}}, "no price for"),
        ({"prices": PRICES | {"palm_oil": -1}}, "price of"),
        ({"prices": [1, 2, 3, 4]}, "dictionary"),
        ({"max_saturated": 2}, "at most 2 % saturated acids"),
        ({"target": window((10, 30, 20))}, "above its upper limit"),
        ({"target": window(*((celsius, 0, 50) for celsius in range(16)))}, "limit is 15"),
    ],
)
def test_refusals_name_their_cause(options, cause):
    with pytest.raises(InputError, match=cause):
        formulate(**{"fats": FATS, "target": SPREAD} | options)


def test_the_ratio_lines_show_the_eutectic_of_tripalmitin_with_tristearin():
    pure = read_fats(b"TAG,a,b\nPPP,100,0\nSSS,0,100").values()
    lines = equal_sfc_lines(*pure, "beta").pivot(index="second_percent", columns="sfc_percent", values="temperature_c")
    melted = lines.iloc[:, 0]
    assert 5 < melted.idxmin() < 40 and melted.min() < melted[0] - 0.5 and melted[100] > melted[0]
    assert lines.diff(axis=1).max().max() < 0.1  # more solid is never warmer


def test_a_diagram_in_parts_is_the_same_diagram():
    pair = ALL["palm_stearin"], ALL["cocoa_butter"]
    parts = [equal_sfc_lines(*pair, "beta_prime", percents=some) for some in ([0, 40], [45])]
    whole = equal_sfc_lines(*pair, "beta_prime", percents=[0, 40, 45])
    pd.testing.assert_frame_equal(pd.concat(parts, ignore_index=True), whole, check_exact=True)


@pytest.mark.slow
@pytest.mark.parametrize(("method", "conversion"), [("sn13", None), ("sn13", 60), ("random", 40)])
def test_a_known_blend_is_found_again_with_its_reaction_and_its_slip_point(method, conversion):
    fats = [ALL[name] for name in ("palm_stearin", "palm_kernel_oil", "sunflower_oil")]

    def reacted(percents):
        return blend(fats, percents).interesterified(method, conversion or 100)

    known = reacted([45, 25, 30])
    points = solid_fat_content(known, temperatures=[10, 20])[["temperature_c", "sfc_percent"]]
    target = points.assign(sfc_min=points["sfc_percent"] - 1, sfc_max=points.pop("sfc_percent") + 1)
    ends = (known.slip_point() - 0.5, known.slip_point() + 0.5)
    first = formulate(fats, target, method=method, conversion=conversion, slip_point=ends).query("recipe == 1")
    again = reacted(first.set_index("fat")["percent"].reindex([fat.name for fat in fats], fill_value=0))
    assert first["meets_target"].all() and ends[0] <= again.slip_point() <= ends[1]
    assert first["slip_point_c"].iloc[0] == pytest.approx(again.slip_point(), abs=0.1)


@pytest.mark.parametrize(
    "target", [b"temperature_c,sfc_min,sfc_max\n10,5,60\nSlip point,28,30", "T;SFC\n10;5-60\nSMP (°F);82,4-86".encode()]
)
def test_a_targets_row_for_the_slip_point_is_kept(target):
    recipes = formulate([ALL["palm_oil"], ALL["canola_oil"]], target)
    assert recipes["meets_target"].all() and recipes["slip_point_c"].between(28, 30).all()


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(3))
def test_a_cap_that_the_best_recipe_keeps_does_not_lose_it(seed):
    prices = dict(zip((fat.name for fat in FATS), np.random.default_rng(seed).uniform(1, 2, 4), strict=True))
    target = b"temperature_c,sfc_min,sfc_max\n10,20,30\n20,10,16\n35,0,4"
    free = formulate(FATS, target, prices=prices).query("recipe == 1")
    capped = formulate(FATS, target, prices=prices, max_saturated=free["saturated_percent"][0] + 0.001)
    assert capped["meets_target"].all() and capped["price"][0] <= free["price"][0]


def test_a_trace_that_is_shown_as_zero_meets_a_limit_of_zero():
    oil = read_fats(b"TAG,x\nOOO,99.98\nSSS,0.02")["x"]
    assert 0 < solid_fat_content(oil, temperatures=[10])["sfc_percent"][0] < 0.05
    assert formulate([oil], b"temperature_c,sfc_max\n10,0")["meets_target"].all()
