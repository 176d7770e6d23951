"""What is worked out from any model's values: the checks, the units, the Gibbs energy and the solubility."""

from dataclasses import replace
from math import exp, log

import numpy as np
import pytest

from tpc_core import predict
from tpc_core.chemistry.chains import Chains
from tpc_core.chemistry.notation import read_tag
from tpc_core.models import solubility
from tpc_core.models.estimate import estimate
from tpc_core.models.provenance import with_values
from tpc_core.models.registry import get_model, own_model
from tpc_core.units import Units

R, TRILAURIN_G_MOL, TRIOLEIN_G_MOL = 8.314462618, 639.0, 885.4
# Made up: every form melts at 330 K, with 110 kJ/mol.
ROUND = replace(
    estimate(Chains(read_tag("trilaurin").tags), get_model("best")),
    tm_c=np.full((3, 1), 56.85),
    dh_kj_mol=np.full((3, 1), 110.0),
)


@pytest.mark.parametrize(
    ("changed", "empty"),
    [
        ({"A0": 1, "B0": 0}, "tm_c"),  # above the melting point of an endless chain
        ({"A0": -100, "B0": 0}, "tm_c"),  # below absolute zero
        ({"h0": -1000}, "dh_kj_mol"),
        ({"h": 1e308}, "dh_kj_mol"),  # infinite
    ],
)
def test_each_kind_of_impossible_value_is_left_empty_and_flagged(changed, empty):
    in_each_form = {name: [value] * 3 for name, value in changed.items()}
    table = predict("PPP", own_model(with_values(get_model("tpc-b").parameters, in_each_form)))
    assert table["flags"].str.contains("unphysical").all()
    assert table[["tm_c", "dh_kj_mol"]].isna().sum().to_dict() == {"tm_c": 0, "dh_kj_mol": 0} | {empty: 3}


def test_enthalpies_out_of_order_are_flagged_though_the_melting_points_are_in_order():
    table = predict("PPP", own_model(with_values(get_model("tpc-b").parameters, {"h0": [100, 0, -50]})))
    assert table["tm_c"].is_monotonic_increasing and list(table["flags"]) == ["order"] * 3


def test_the_gibbs_energy_is_zero_at_the_melting_point_and_falls_by_the_entropy():
    assert ROUND.gibbs_kj_mol(np.array([56.85, 26.85]))[2] == pytest.approx([0, -10])


def test_the_solubility_by_hand():
    saturated = exp(110_000 / R * (1 / 330 - 1 / 320))
    grams = saturated * TRILAURIN_G_MOL
    dissolved = solubility.dissolved_percent(ROUND, np.array([46.85, 60]))[2]
    assert dissolved == pytest.approx([100 * grams / (grams + (1 - saturated) * TRIOLEIN_G_MOL), 100], rel=1e-3)
    given = (40 / TRILAURIN_G_MOL) / (40 / TRILAURIN_G_MOL + 60 / TRIOLEIN_G_MOL)
    assert solubility.supersaturation(ROUND, 40, 46.85)[2] == pytest.approx(given / saturated, rel=1e-3)
    kelvin = 1 / (1 / 330 - R * log(given) / 110_000)
    assert solubility.saturation_c(ROUND, 40)[2] == pytest.approx(kelvin - 273.15, abs=0.01)


@pytest.mark.parametrize(("unit", "boiling"), [("C", 100), ("K", 373.15), ("F", 212)])
def test_temperatures_in_each_unit(unit, boiling):
    assert (Units(unit).from_celsius(100), Units(unit).to_celsius(boiling)) == pytest.approx((boiling, 100))


def test_enthalpies_in_each_unit():
    assert [Units(enthalpy=unit).from_kj_mol(160, 800) for unit in ("kj_mol", "j_g")] == [160, 200]
