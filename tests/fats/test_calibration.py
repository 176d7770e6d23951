"""The shipped constants against the measured curves and landmarks."""

import json

import numpy as np
import pytest

from tpc_core import read_fats, solid_fat_content
from tpc_core.fats.cautions import likely_error
from tpc_core.fitting.calibrate_mixing import CANDIDATES, calibrate_mixing, record
from tpc_core.library.fats import shipped_curve, shipped_mixing

MIXING = shipped_mixing()


def test_the_record_is_what_the_left_out_constants_give():
    again, shipped = record(MIXING["left_out"]), MIXING["record"]
    assert again["errors"] == pytest.approx(shipped["errors"], abs=0.11)
    for fat, values in shipped["curves"].items():
        assert again["curves"][fat] == pytest.approx(values, abs=0.21)
    assert len(again["errors"]) == 12 and again["errors"]["palm_oil"] <= 4 and again["mean_error"] <= 4.5


@pytest.mark.slow
def test_the_calibration_prefers_the_shipped_constants_to_their_neighbours():
    shipped = MIXING["fitted"]
    nearby = {name: [shipped[name]] for name in CANDIDATES} | {"cis_middle": [10, 11, 12], "kink_mismatch": [5, 7, 9]}
    rebuilt = json.loads(calibrate_mixing(candidates=nearby))
    assert rebuilt["fitted"] == shipped and len(shipped) <= 6
    for again, mark in zip(*(each["landmarks"] + each["blend_checks"] for each in (rebuilt, MIXING)), strict=True):
        assert again["estimate"] == pytest.approx(mark["estimate"], abs=0.21)


def test_cocoa_butter_snaps_at_30_and_melts_in_the_mouth():
    beta, beta_prime = (
        solid_fat_content(read_fats()["cocoa_butter"], form, [30, 35]) for form in ("beta", "beta_prime")
    )
    assert beta["sfc_percent"][0] >= 40 and beta["sfc_percent"][1] <= 3 and beta_prime["sfc_percent"][0] <= 6


@pytest.mark.parametrize("name", ["palm_olein", "palm_stearin"])
def test_the_palm_fractions_lie_near_their_curves(name):
    """The constants were fitted to these curves, so this guards the fit and is no check of accuracy."""
    points = shipped_curve(name)
    estimated = solid_fat_content(read_fats()[name], temperatures=points["temperature_c"])["sfc_percent"]
    assert np.abs(estimated.to_numpy() - points["measured"]).mean() <= 5


def test_liquid_oils_are_liquid_at_room_temperature():
    oils = [read_fats()[f"{name}_oil"] for name in ("soybean", "canola", "sunflower", "olive", "corn", "linseed")]
    assert np.all(solid_fat_content(oils, temperatures=[20])["sfc_percent"] < 0.5)


def test_what_users_are_told_comes_from_the_record(monkeypatch):
    monkeypatch.setitem(MIXING["record"], "mean_error", 1.23)
    assert "1.2 SFC points" in likely_error()
