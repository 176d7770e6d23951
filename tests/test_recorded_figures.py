"""The shipped parameters and recorded errors, against the original calculator's table, which we may not ship.

The code that makes them is tested elsewhere, on the shipped table and on made-up ones.
"""

import io
import os

import numpy as np
import pandas as pd
import pytest

from tpc_core import accuracy
from tpc_core.api.hosting import LAB_VARIABLE
from tpc_core.api.lab import measurements_on_file
from tpc_core.chemistry.chains import Chains
from tpc_core.fitting.advice import UNSEEN_TEST
from tpc_core.fitting.calibrate_best import calibrate_best
from tpc_core.fitting.calibrate_configurational import calibrate_configurational, domain_tags
from tpc_core.fitting.recorded import record_errors, recorded_errors
from tpc_core.fitting.scores import compare
from tpc_core.models.estimate import estimate
from tpc_core.models.measurements import Measurements
from tpc_core.models.provenance import fingerprint, fitted_on
from tpc_core.models.registry import get_model, own_model
from tpc_core.paths import ROOT

BEST, DATA = get_model("best"), ROOT / "tests/data"
ORIGINAL_TABLE = os.environ.get("TPC_ORIGINAL_TABLE")  # conftest.py has moved it there
pytestmark = pytest.mark.skipif(not ORIGINAL_TABLE, reason=f"Set {LAB_VARIABLE} to the original calculator's table.")


@pytest.fixture
def with_original_table(monkeypatch):
    """The shipped measurements and the original calculator's, which we may not ship."""
    monkeypatch.setenv(LAB_VARIABLE, ORIGINAL_TABLE)
    return measurements_on_file()


@pytest.fixture
def with_calibration_table(with_original_table):
    """Of those, the TAGs that the shipped parameters were fitted on."""
    known = fitted_on(get_model("best").parameters)
    measurements = with_original_table.only(lambda tag: fingerprint(tag) in known)
    if len(measurements.tags) < len(known):
        pytest.skip(f"The table in {LAB_VARIABLE} lacks some of the TAGs that the shipped parameters were fitted on.")
    return measurements


def test_left_out_errors_on_the_calibration_table(with_calibration_table):
    scores = accuracy("best", with_calibration_table).query("quantity == 'tm_c'").set_index(["polymorph", "group"])
    assert set(scores["basis"]) == {"left out of its fit"}
    assert scores["rmse"]["all", "all"] <= 3.7 and scores["rmse"]["all", "saturated"] < 3
    assert all(86 <= scores["coverage"]["all", group] <= 95 for group in ("saturated", "unsaturated"))
    assert all(85 <= scores["coverage"][form, "all"] <= 95 for form in ("alpha", "beta_prime", "beta"))
    saturated = compare(with_calibration_table, [BEST]).query("quantity == 'tm_c' and saturated")
    assert ((saturated["high"] - saturated["low"]).groupby(saturated["polymorph"]).median() <= 10).all()


def test_left_out_errors_on_the_tags_that_revision_2_was_fitted_on(with_calibration_table):
    earlier = fitted_on(get_model(DATA / "best_revision_2.json").parameters)
    scores = accuracy("best", with_calibration_table.only(lambda tag: fingerprint(tag) in earlier))
    assert scores.query("quantity == 'tm_c' and polymorph == 'all' and group == 'all'")["rmse"].item() < 3.45


def test_the_figures_of_the_test_on_unseen_tags(with_calibration_table):
    earlier = get_model(DATA / "best_revision_2.json")
    unseen = with_calibration_table.only(lambda tag: fingerprint(tag) not in fitted_on(earlier.parameters))
    rmse = accuracy(earlier, unseen).query("quantity == 'tm_c' and polymorph == 'all'").set_index("group")["rmse"]
    assert f"on {len(unseen.tags)} triglycerides" in UNSEEN_TEST
    assert f"off by {rmse['all']:.1f} K, and by {rmse['unsaturated']:.0f} K" in UNSEEN_TEST


def test_left_out_enthalpies_beat_the_published_ones(with_calibration_table):
    models = [BEST, get_model(DATA / "best_revision_2.json")]  # whose enthalpies have no terms
    rows = compare(with_calibration_table, models).query("quantity == 'dh_kj_mol' and polymorph != 'highest'")
    ours, published = (rows[rows["model"] == model.name] for model in models)
    assert ours["error"].pow(2).mean() < published["error"].pow(2).mean()
    assert (
        ours["measured"].between(ours["low"], ours["high"]).groupby(ours["saturated"]).mean().between(0.86, 0.95).all()
    )
    cocoa = ours.query("polymorph == 'beta_prime' and tag in ('16:0/18:1/16:0', '16:0/18:1/18:0', '18:0/18:1/18:0')")
    assert len(cocoa) == 3 and cocoa["error"].abs().mean() <= 9


def test_the_calibration_rebuilds_the_best_estimate(with_calibration_table):
    rebuilt, shipped = calibrate_best(with_calibration_table), BEST.parameters
    assert (rebuilt.about, rebuilt.record["fitted_on"]) == (shipped.about, shipped.record["fitted_on"])
    for name, values in shipped.values.items():
        np.testing.assert_allclose(rebuilt.values[name], values, atol=0.05)


def test_the_calibration_rebuilds_the_configurational_model(with_calibration_table):
    domain = Chains(domain_tags())
    rebuilt = estimate(domain, own_model(calibrate_configurational(with_calibration_table)))
    np.testing.assert_allclose(rebuilt.tm_c, estimate(domain, get_model("configurational")).tm_c, atol=0.5)


def test_the_record_of_errors_is_that_of_the_shipped_models(with_calibration_table):
    fresh = pd.read_csv(io.StringIO(record_errors(with_calibration_table))).fillna({"pairs": ""})
    pd.testing.assert_frame_equal(fresh, recorded_errors(), atol=0.1)


@pytest.mark.parametrize(
    ("form", "over", "under", "within"), [("alpha", 21, 22, 29), ("beta_prime", 15, 9, 17), ("beta", 24, 16, 33)]
)
def test_the_enthalpies_agree_with_the_papers_table_4(with_original_table, form, over, under, within):
    """The counts behind its ratios and shares. Part of the table cannot exceed them, so the whole must equal them."""
    rows = [row._replace(doubt="") for row in with_original_table.rows if row.source == "tpc_database"]
    if not rows:
        pytest.skip("The table in TPC_MEASUREMENTS is not the original calculator's.")
    compared = compare(Measurements(rows, [], []), [get_model("tpc-a")])
    own = compared[compared["saturated"] & (compared["quantity"] == "dh_kj_mol") & (compared["polymorph"] == form)]
    close = own["error"].abs() <= 0.1 * own["measured"]
    assert (own["error"] > 0).sum() <= over and (own["error"] < 0).sum() <= under
    assert 0 < close.sum() <= within and (~close).sum() <= over + under - within
