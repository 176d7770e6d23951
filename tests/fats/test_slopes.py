"""The slopes that an equilibrium gives, against those from solving again, and the search that follows them."""

import numpy as np
import pytest

from tpc_core import read_fats
from tpc_core.fats.carried_match import Match
from tpc_core.fats.melting.crossing import crossing
from tpc_core.fats.melting.melting_fat import MeltingFat

FATS = read_fats()


@pytest.mark.parametrize("celsius", [-60, 1, 22, 70])  # all solid, several solids, one or two, and all liquid
@pytest.mark.parametrize(("name", "form"), [("palm_oil", "beta_prime"), ("coconut_oil", "beta"), ("lard", "alpha")])
def test_slopes_agree_with_solving_again(name, form, celsius):
    melting, chance = MeltingFat(FATS[name], form), np.random.default_rng(0)
    moles = melting.fat.moles * chance.uniform(1, 1.01, len(melting.fat.moles))
    shifted = Match(form, chance.uniform(0, 0.02, len(moles)))
    nudged = [melting.varied(moles / moles.sum(), melting.match), melting]
    if not melting.match:
        nudged.append(melting.varied(melting.fat.moles, shifted))
    for warmer in (0, 0.01):
        solved = [each.signed_sfc(celsius + warmer) - melting.signed_sfc(celsius) for each in nudged]
        assert melting.changes(celsius, nudged, warmer) == pytest.approx(solved, rel=0.05, abs=3e-4)


@pytest.mark.parametrize("name", ["palm_stearin", "milk_fat", "canola_oil"])
def test_the_curve_is_at_each_level_where_it_is_said_to_be(name):
    melting = MeltingFat(FATS[name])
    for level in (50, 0.5, 95, 10):
        celsius = melting.temperature_at(level)
        colder, warmer = MeltingFat(FATS[name]).sfcs([celsius - 0.05, celsius + 0.05])
        assert warmer - 0.2 < level < colder + 0.2
    assert melting.sfc(melting.clear_point + 0.01) == 0 < melting.solid_shares(melting.clear_point - 0.01).sum()


def test_a_crossing_is_found_at_a_jump_and_missed_where_there_is_none():
    def step(celsius):
        return 60.0 if celsius < -7.3 else 0.0

    assert crossing(50, {40: 0}, step, lambda _: 0) == pytest.approx(-7.3, abs=0.02)
    assert np.isnan(crossing(70, {40: 0}, step, lambda _: 0))
    assert np.isnan(crossing(50, {40: 0}, lambda _: np.nan, lambda _: 0))
