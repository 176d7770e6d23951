"""What the search for recipes promises, over seeded cases: the window before the price, and limits before rounding."""

import gc
import pickle
import weakref

import numpy as np
import pandas as pd
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from tpc_core import blend, read_fats
from tpc_core.api.brief import brief_of, with_cap
from tpc_core.fats.melting.matching import Shift, with_shift
from tpc_core.fats.melting.melting_fat import MeltingFat
from tpc_core.fats.recipes.rounding import roundings
from tpc_core.fats.recipes.search import find_recipes
from tpc_core.models.window import window_table

FATS = read_fats()
OILS = ["cottonseed_oil", "canola_oil", "peanut_oil", "rice_bran_oil", "olive_oil"]
SPREAD = ["palm_stearin", "palm_oil", "sunflower_oil"]


def recipes(names, rows, prices=None, limits=None, cap=None, fats=FATS):
    window = window_table(rows)
    prices = None if prices is None else dict(zip(names, prices, strict=True))
    return find_recipes(brief_of([fats[name] for name in names], window, limits, with_cap(None, cap), prices, margin=0))


def sfc(names, shares, temperatures):
    return MeltingFat(blend([FATS[name] for name in names], shares)).sfcs(temperatures)


@pytest.mark.parametrize("most", [0, 0.05])
def test_a_cheap_oil_is_used_only_as_far_as_the_window_allows(most):
    recipe = recipes(OILS[:2], [(10, 0, most)], [1, 1.1])[0]
    # Even pure canola oil has a trace of solid there, so both limits mean what is shown as 0.0 %.
    assert recipe.meets_target and sfc(OILS[:2], recipe.percents, [10])[0] <= 0.05
    assert sfc(OILS[:2], recipe.percents + np.array([3, -3]), [10])[0] > 0.05


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(6))
def test_prices_never_hide_a_blend_that_fits(seed):
    """Oils have so little solid that a miss is cheap beside any price."""
    chance = np.random.default_rng(seed)
    names, temperatures = list(chance.choice(OILS + SPREAD[: seed % 2], 3, replace=False)), [5, 10 + 5 * (seed % 4)]
    known, width = sfc(names, chance.dirichlet(np.ones(3)), temperatures), chance.choice([0.02, 0.1])
    rows = np.c_[temperatures, (known - width).clip(0), known + width * (known > 0)]
    prices = chance.uniform(1, 2, 3) * [1, 1, 1000 ** (seed % 3 - 1)]
    plain, priced = recipes(names, rows)[0], recipes(names, rows, prices)[0]
    assert plain.meets_target and priced.meets_target
    assert priced.price <= 1.001 * prices @ plain.percents / 100


def test_prices_do_not_move_the_nearest_blend_further_away():
    rows = [(10, 0, 0), (5, 3, 4)]
    (plain,), (priced,) = recipes(OILS[:2], rows), recipes(OILS[:2], rows, [100, 1])
    assert not priced.meets_target and priced.worst_miss <= plain.worst_miss


@pytest.mark.parametrize(("least", "decimals"), [(33.33, 2), (0.04, 2), (12.3412, 4), (30, 1), (100 / 3, 6)])
def test_a_dear_fat_stays_at_its_minimum_to_the_last_decimal(least, decimals):
    recipe = recipes(SPREAD, [(20, 10, 30)], [0.9, 5, 1.2], {"palm_oil": (least, 100)})[0]
    assert recipe.meets_target and recipe.percents[1] == pytest.approx(least, abs=1e-9) and recipe.decimals == decimals


@given(st.lists(st.tuples(*[st.integers(0, 10**4)] * 3), min_size=1, max_size=8), st.sampled_from([1, 7, 300]))
def test_every_rounding_keeps_the_limits_and_the_sum(drawn, narrowing):
    weights, below, above = np.array(drawn).T
    assume(weights.any())
    shares = weights / weights.sum()
    lowest, highest = (shares - below / narrowing / 1e4).clip(0), (shares + above / narrowing / 1e4).clip(max=1)
    for percents in roundings(shares, lowest, highest):
        assert percents.sum() == pytest.approx(100, abs=1e-9)
        assert np.all((100 * lowest - 1e-9 <= percents) & (percents <= 100 * highest + 1e-9))


@pytest.mark.parametrize("percent", [0.34, 7.25])
def test_a_window_between_two_tenths_of_a_percent_is_met_with_more_decimals(percent):
    names = ["soybean_oil_fully_hydrogenated", "canola_oil"]
    low, high = (sfc(names, [share, 100 - share], [25])[0] for share in (percent - 0.025, percent + 0.025))
    (recipe,) = recipes(names, [(25, low, high)])
    assert recipe.meets_target and recipe.decimals > 1
    assert low <= sfc(names, recipe.percents.round(recipe.decimals), [25])[0] <= high


def test_a_measured_zero_meets_a_window_of_zero():
    curve = pd.DataFrame({"temperature_c": [10, 15, 20, 25], "measured": [50, 30, 0, 0]})
    fat = with_shift(MeltingFat(FATS["palm_oil"].unmatched()), Shift([0, 50], [0, 0]), curve)
    assert MeltingFat(fat).solid_shares(20).any()  # the estimate has crystals, and the trim takes them away
    assert recipes(["own"], [(20, 0, 0)], fats={"own": fat})[0].meets_target


def test_a_search_repeats_itself_travels_by_pickle_and_keeps_no_fat():
    fats = {name: pickle.loads(pickle.dumps(FATS[name])) for name in SPREAD}
    first = recipes(SPREAD, [(20, 10, 30)], [0.9, 1, 1.2], fats=fats)
    recipes(SPREAD, [(10, 20, 25)], fats=fats)
    again = pickle.loads(pickle.dumps(recipes(SPREAD, [(20, 10, 30)], [0.9, 1, 1.2], fats=fats)))
    assert [(*each.percents, *each.sfc) for each in first] == [(*each.percents, *each.sfc) for each in again]
    kept = weakref.ref(fats["palm_oil"])
    del fats, first
    gc.collect()
    assert kept() is None
