"""What a fat's tables show beside its SFC, on cases that can be worked out without the solver."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from tpc_core import predict, read_fats, solid_fat_content
from tpc_core.api.brief import brief_of
from tpc_core.fats.blending import Parts
from tpc_core.fats.carried_match import Match, Trim
from tpc_core.fats.definition import Reaction
from tpc_core.fats.melting.binary import ThreePhases
from tpc_core.fats.melting.heat import heat_curve
from tpc_core.fats.melting.melting_fat import MeltingFat
from tpc_core.fats.processing import pools
from tpc_core.fats.recipes.recipe import Recipe
from tpc_core.library.fats import shipped_mixing
from tpc_core.models.window import window_table


def fat(name="fat", basis="mass", **percents):
    return replace(read_fats(pd.DataFrame(percents.items(), columns=["TAG", "%"]), basis)["my fat"], name=name)


# At 10 °C next to no tristearin dissolves, and triolein is liquid. So the SFC is the share of tristearin.
HARD, OIL, HARD_IN_OIL = fat("hard", SSS=100), fat("oil", OOO=100), fat(SSS=30, OOO=70)


def test_the_solid_of_a_hard_tag_in_oil_is_that_tag_and_takes_its_heat():
    table = MeltingFat(HARD_IN_OIL, "beta").with_solid(10)
    shares = table[["percent_of_solid", "percent_of_it_solid"]].to_numpy()
    assert table["tag"][0] == "18:0/18:0/18:0" and shares == pytest.approx(np.array([[100, 100], [0, 0]]), abs=0.2)
    heat = heat_curve(HARD_IN_OIL, "beta").query("temperature_c == 10").iloc[0]
    assert heat["heat_to_melt_j_g"] == pytest.approx(0.3 * predict("SSS", "best")["dh_j_g"][2], rel=0.01)
    assert list(heat[["fat", "polymorph"]]) == ["fat", "beta"]


def test_a_match_moves_the_melting_point_by_its_shift_and_the_sfc_by_its_trim():
    warmer = MeltingFat(HARD.with_match(Match("beta", np.array([3.0]))), "beta")
    assert warmer.clear_point == pytest.approx(predict("SSS", "best")["tm_c"][2] + 3, abs=0.01)
    masses, flat = HARD_IN_OIL.masses, np.ones(1)
    trim = Trim(masses, masses, np.array([0, 30, 100]), np.array([0, 36, 100]), flat, flat)
    trimmed = MeltingFat(HARD_IN_OIL.with_match(Match("beta", np.zeros(2), (trim,))), "beta")
    assert trimmed.sfc(10) == pytest.approx(36, abs=0.1)


def test_the_likely_range_is_5_k_and_the_mean_error_and_closes_once_all_has_melted():
    points, temperatures = shipped_mixing()["record"]["mean_error"], [55, 60, 65, 90]
    table = solid_fat_content(HARD_IN_OIL, "beta", temperatures).set_index("temperature_c")
    sfc, ends = table["sfc_percent"], table[["sfc_low", "sfc_high"]]
    assert list(ends.loc[60]) == pytest.approx([sfc[65] - points, sfc[55] + points]) and list(ends.loc[90]) == [0, 0]
    trace = solid_fat_content(fat(SSS=1, OOO=99), "beta", [15]).iloc[0]  # half of the 2 % from which it is whole
    assert trace["sfc_high"] == pytest.approx(1 + points / 2, abs=0.05)


def recipe(low, high, cap=None, polymorph="beta"):
    brief = brief_of([HARD, OIL], window_table([(10, low, high)]), None, cap, None, None, polymorph)
    return Recipe(brief, np.array([30.0, 70.0]))


@pytest.mark.parametrize(("low", "high", "margin"), [(26, 40, 4), (20, 33, 3), (0, 90, 60), (35, 40, -5), (0, 28, -2)])
def test_a_recipes_margin_is_its_distance_from_the_nearest_limit(low, high, margin):
    assert recipe(low, high).margin == pytest.approx(margin, abs=0.1)
    assert recipe(low, high).meets_target == (margin > 0)


def test_a_recipe_over_the_cap_does_not_meet_its_target():
    assert [recipe(20, 40, {"saturated": (None, cap)}).meets_target for cap in (29, 31)] == [False, True]


def test_only_beta_prime_turns_to_beta():
    assert [recipe(20, 40, polymorph=form).turns_to_beta for form in ("beta_prime", "beta")] == [True, False]


def test_a_search_blends_by_mass_whatever_the_scale_of_the_moles():
    moles = Parts([HARD, OIL]).with_last(np.array([7.0])).moles(np.array([0.3, 0.7]))
    assert moles[0] / moles[1] == pytest.approx((30 / 891.5) / (70 / 885.4), rel=1e-3)


def test_an_enzyme_pools_the_outer_acids_and_a_chemical_reaction_all():
    pos = fat(POS=100)
    by_acid = np.argsort([acid.label for acid in pos.chains.acids])  # 16:0, 18:0, 18:1
    assert pools(pos, Reaction("sn13"))[:, by_acid].tolist() == [[0.5, 0.5, 0], [0, 0, 1]]
    assert pools(pos, Reaction("random")) == pytest.approx(np.full((2, 3), 1 / 3))


def test_a_eutectic_lies_between_its_solids_and_a_peritectic_outside():
    assert [ThreePhases(50, liquid, 0.1).is_eutectic for liquid in (0.05, 0.5, 0.95)] == [False, True, False]
