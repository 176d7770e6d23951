from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given

from tests.strategies import tags
from tests.synthetic import noisy_measurements
from tpc_core import accuracy, predict
from tpc_core.chemistry.acids import fatty_acid
from tpc_core.chemistry.chains import Chains
from tpc_core.chemistry.triglyceride import all_species
from tpc_core.fitting.calibrate_best import calibrate_best
from tpc_core.fitting.scores import compare
from tpc_core.library.measurements import shipped_measurements
from tpc_core.models import best_terms
from tpc_core.models.estimate import estimate, rises
from tpc_core.models.provenance import fold_of, with_values
from tpc_core.models.registry import get_model, own_model
from tpc_core.tables.measurements.read import read_measurements

BEST = get_model("best")
DATA = Path(__file__).parents[1] / "data"
KINDS = ("", "E", "EE", "Z", "ZE", "ZZ", "ZZZ", "ZZZZZ")
MANY = all_species(
    [fatty_acid(carbons) for carbons in range(4, 29)]
    + [fatty_acid(carbons, kind) for carbons in (6, 12, 18, 27) for kind in KINDS[1:] if 3 * len(kind) <= carbons]
)


def test_every_value_is_possible_and_in_order():
    result = estimate(Chains(MANY), BEST)
    assert not result.flags["unphysical"].any() and not result.flags["order"].any()
    assert result.tm_c.min() > -200


@pytest.mark.parametrize(("value", "interval"), [("tm_c", "interval_c"), ("dh_kj_mol", "interval_kj_mol")])
def test_intervals_hold_their_value_and_their_upper_ends_keep_the_order(value, interval):
    result = estimate(Chains(MANY), BEST)
    low, high = getattr(result, interval)
    assert (low < getattr(result, value)).all() and (getattr(result, value) < high).all() and rises(high).all()


@given(tags)
def test_that_holds_for_any_tag(tag):
    table = predict(tag.label, "best")
    assert (table[["tm_c", "dh_kj_mol"]].diff().iloc[1:] > 0).all(axis=None)
    assert (table["dh_kj_mol"] > 0).all() and table["tm_c"].between(table["tm_low_c"], table["tm_high_c"]).all()


def drops(higher, lower):
    """How far each TAG of `lower` melts below its partner, and whether neither is flagged as far from the data."""
    first, second = estimate(Chains(higher), BEST), estimate(Chains(lower), BEST)
    far = [result.flags[flag][0] for result in (first, second) for flag in ("extrapolated", "by_analogy")]
    return first.tm_c - second.tm_c, ~np.any(far, axis=0)


def test_longer_chains_melt_higher():
    drop, near = drops([[fatty_acid(acid.carbons + 2, acid.geometry) for acid in tag] for tag in MANY], MANY)
    assert (drop[1:] > 0).all() and (drop[0, near] > 0).all()
    assert drop[0].min() > -4  # the exceptions that docs/accuracy.md admits


@pytest.mark.parametrize("place", range(3))
def test_one_more_cis_bond_melts_no_higher(place):
    roomy = [tag for tag in MANY if 3 * len(tag[place].geometry) + 3 <= tag[place].carbons]
    kinked = [
        [fatty_acid(a.carbons, a.geometry + "Z") if n == place else a for n, a in enumerate(tag)] for tag in roomy
    ]
    drop, near = drops(roomy, kinked)
    assert (drop[:, near] > -1e-9).all()
    assert drop[:, Chains(roomy).carbons.min(axis=0) >= 8].min() > -4  # the exceptions that docs/accuracy.md admits


@pytest.mark.parametrize(
    "rising",
    [
        "4:0/4:0/4:0 6:0/6:0/6:0 4:0/16:0/16:0 16:0/16:0/16:0",
        "18:1/18:1/18:1 22:1/22:1/22:1 22:0/22:1/22:0 22:0/22:0/22:0",
        "22:6/22:6/22:6 18:1/18:1/18:1 16:0/18:1/16:0",
        "16:0/22:6/16:0 16:0/22:1/16:0 16:0/22:0/16:0",
        "18:0/18:1/18:0 18:0/18:1t/18:0 18:0/18:0/18:0",
    ],
)
def test_trends_far_from_the_data(rising):
    assert (np.diff(predict(rising.split(), "best")["tm_c"].to_numpy().reshape(-1, 3), axis=0) > 0).all()


@pytest.mark.parametrize(
    ("tag", "flag"),
    [("tributyrin", "extrapolated"), ("trierucin", "by_analogy"), ("22:6/20:5/22:6", "by_analogy")],
)
def test_such_tags_are_flagged(tag, flag):
    assert predict(tag, "best")["flags"].str.contains(flag).all()


@pytest.mark.parametrize("tag", ["PSP", "LaMLa", "PPO", "SSO", "OSS"])
def test_some_shapes_stop_at_beta_prime(tag):
    table = predict(tag, "best")
    assert list(table["flags"].str.contains("form_unlikely")) == [False, False, True]
    assert table["tm_c"][2] - table["tm_c"][1] < 1


def test_the_amounts_of_the_terms_by_hand():
    amounts = best_terms.amounts(Chains([[fatty_acid(carbons) for carbons in (14, 8, 14)]]))
    ends = 54 / 36
    expected = {"straight": 1, "short_middle": ends, "mismatch": 2 / 4 * ends, "small_molecule": ends - 1}
    expected |= {"short_beside_long": 2 / 4 * 6 / 4 / 3}
    assert {name: amount[0] for name, amount in amounts.items() if amount[0]} == pytest.approx(expected)


def test_no_term_takes_the_enthalpy_of_beta_below_its_floor():
    lowered = own_model(with_values(BEST.parameters, {"dh_straight": [-1000] * 3}))
    floor = BEST.parameters.values["dh_ratio_min"][2, 0] * predict("PPP", "tpc-b")["dh_kj_mol"][2]
    assert predict("PPP", lowered)["dh_kj_mol"][2] == pytest.approx(floor)


def test_the_others_reach_beta():
    table = predict(["PPP", "SPS", "POP", "SOS", "POO", "18:0/18:1t/18:1t"], "best")
    assert not table["flags"].str.contains("form_unlikely").any()
    assert predict("POP", "best")["tm_c"][1] < predict("PPO", "best")["tm_c"][1]


def test_left_out_errors_on_the_shipped_table():
    scores = accuracy(["best", "tpc-a", "tpc-b"], shipped_measurements()).query("polymorph == 'all' and group == 'all'")
    for _, of_quantity in scores.groupby("quantity"):
        assert of_quantity.set_index("model")["rmse"].idxmin() == "best"
    ours = scores.query("model == 'best' and quantity == 'tm_c'").iloc[0]
    assert ours["basis"] == "left out of its fit" and ours["rmse"] <= 3.7 and ours["coverage"] >= 86


@pytest.mark.parametrize(("label", "quantity"), [("16:0/18:1/16:0", "tm_c"), ("18:0/18:1/18:0", "dh_kj_mol")])
def test_scores_use_the_fit_made_without_the_tag(label, quantity):
    (tag,) = [tag for tag in shipped_measurements().tags if tag.label == label]
    without = own_model(with_values(BEST.parameters, BEST.parameters.record["folds"][str(fold_of(tag))]))
    point = compare(shipped_measurements(), [BEST]).query("tag == @label and quantity == @quantity").iloc[0]
    left_out, fitted = (predict(label, model).set_index("polymorph")[quantity] for model in (without, BEST))
    assert point["predicted"] == pytest.approx(left_out[point["polymorph"]])
    assert abs(point["predicted"] - fitted[point["polymorph"]]) > 0.01


def test_intervals_widen_where_data_are_thin():
    table = predict(["PPP", "POP", "trierucin", "triarachidonin"], "best")
    width = (table["tm_high_c"] - table["tm_low_c"]).to_numpy().reshape(-1, 3)
    assert width[1].max() < 12 and (np.diff(width, axis=0) > 0).all()


def test_linolenic_acid_has_an_enthalpy_term():
    assert predict("NNN", "best")["dh_kj_mol"][2] < predict("JJJ", "best")["dh_kj_mol"][2]


@pytest.mark.slow
def test_the_calibration_recovers_known_terms_from_noisy_data():
    made_up = noisy_measurements("best", tags=150, noise_k=1)
    rebuilt = own_model(calibrate_best(read_measurements(made_up)))
    tags = made_up["tag"].unique()
    assert (predict(tags, rebuilt)["tm_c"] - predict(tags, BEST)["tm_c"]).pow(2).mean() < 0.5**2
    assert (predict(tags, rebuilt)["dh_kj_mol"] - predict(tags, BEST)["dh_kj_mol"]).pow(2).mean() < 1.5**2
    assert accuracy(rebuilt, made_up).query("polymorph == 'all' and group == 'all'")["coverage"].min() >= 85


@pytest.mark.parametrize("revision", [1, 2])
def test_a_file_saved_by_an_earlier_release_gives_the_numbers_that_it_gave(revision):
    expected = pd.read_csv(DATA / f"best_revision_{revision}.csv").fillna({"flags": ""})
    found = predict(expected["tag"].unique(), DATA / f"best_revision_{revision}.json")[expected.columns]
    pd.testing.assert_frame_equal(found, expected, check_dtype=False, atol=1e-5, rtol=0)
