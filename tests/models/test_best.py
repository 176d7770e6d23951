import numpy as np
import pytest
from hypothesis import given

from tests.strategies import tags
from tpc_core import accuracy, predict
from tpc_core.chemistry.acids import fatty_acid
from tpc_core.chemistry.chains import Chains
from tpc_core.chemistry.triglyceride import all_species
from tpc_core.fitting.calibrate_best import calibrate_best
from tpc_core.fitting.scores import compare
from tpc_core.models.estimate import estimate
from tpc_core.models.registry import get_model
from tpc_core.tables.on_file import shipped_measurements

BEST = get_model("best")
KINDS = ("", "E", "EE", "Z", "ZE", "ZZ", "ZZZ", "ZZZZZ")
MANY = all_species(
    [fatty_acid(carbons) for carbons in range(4, 29)]
    + [fatty_acid(carbons, kind) for carbons in (6, 12, 18, 27) for kind in KINDS[1:] if 3 * len(kind) <= carbons]
)


def tm(some):
    return estimate(Chains(some), BEST).tm_c


def test_every_value_is_possible_and_in_order():
    result = estimate(Chains(MANY), BEST)
    assert not result.flags["unphysical"].any() and not result.flags["order"].any()
    assert result.tm_c.min() > -200 and (result.half_width > 0).all()


@given(tags)
def test_that_holds_for_any_tag(tag):
    table = predict(tag.label, "best")
    assert (table[["tm_c", "dh_kj_mol"]].diff().iloc[1:] > 0).all(axis=None)
    assert (table["dh_kj_mol"] > 0).all() and table["tm_c"].between(table["tm_low_c"], table["tm_high_c"]).all()


def test_longer_chains_melt_higher():
    longer = [[fatty_acid(acid.carbons + 2, acid.geometry) for acid in tag] for tag in MANY]
    assert (tm(longer) > tm(MANY)).all()


@pytest.mark.parametrize("place", range(3))
def test_one_more_cis_bond_never_melts_higher(place):
    roomy = [tag for tag in MANY if 3 * len(tag[place].geometry) + 3 <= tag[place].carbons]
    kinked = [
        [fatty_acid(a.carbons, a.geometry + "Z") if n == place else a for n, a in enumerate(tag)] for tag in roomy
    ]
    assert (tm(kinked) <= tm(roomy) + 1e-9).all()


def test_left_out_errors_meet_the_targets():
    scores = accuracy("best").query("quantity == 'tm_c' and polymorph == 'highest' and group == 'known_acids'").iloc[0]
    assert (scores["n"], scores["basis"]) == (34, "left out of its fit")
    assert scores["rmse"] <= 4.5 and scores["median_error"] <= 1.5 and 85 <= scores["coverage"] <= 95


def test_scores_use_the_fit_made_without_the_tag():
    scored = compare(shipped_measurements(), [BEST]).query("tag == '11:0/11:0/11:0'")["predicted"].iloc[0]
    assert 0.01 < abs(scored - predict("11-11-11", "best")["tm_c"][2]) < 1


def test_intervals_widen_where_data_are_thin():
    table = predict(["PPP", "POP", "trierucin", "triarachidonin"], "best")
    width = (table["tm_high_c"] - table["tm_low_c"]).to_numpy().reshape(-1, 3)
    assert width[1, 2] < 10 and (np.diff(width[:, 2]) > 0).all() and (np.diff(width) < 0).all()
    assert list(table["flags"].str.contains("by_analogy")[2::3]) == [False, False, True, True]


def test_linolenic_acid_has_an_enthalpy_term():
    assert predict("NNN", "best")["dh_kj_mol"][2] < predict("JJJ", "best")["dh_kj_mol"][2]


def test_the_command_rebuilds_the_shipped_file():
    rebuilt, shipped = calibrate_best(), BEST.parameters
    assert (rebuilt.about, rebuilt.record["left_out"].keys()) == (shipped.about, shipped.record["left_out"].keys())
    for name, values in shipped.values.items():
        np.testing.assert_allclose(rebuilt.values[name], values, rtol=2e-3)
    for tag, constants in shipped.record["left_out"].items():
        assert rebuilt.record["left_out"][tag] == pytest.approx(constants, rel=2e-3)
