import json

import numpy as np
import pytest

from tests.synthetic import noisy_measurements
from tpc_core import InputError, accuracy, fit, predict
from tpc_core.fitting import least_squares

SATURATED = b"TAG,polymorph,tm_c\nPPP,beta,68\nSSS,beta,75\nMMM,beta,60\nPSP,beta,70"


def after(result, data="training"):
    return result.scores.query("stage == 'after' and data == @data").set_index("quantity")


@pytest.mark.slow
@pytest.mark.parametrize("prior", [0, 1])
def test_it_recovers_another_published_set_from_noisy_data(prior):
    result = fit(
        "wesdorp", noisy_measurements(noise_k=2, noise_kj=4), pairs="published", prior=prior, test_fraction=0.2
    )
    assert result.converged and result.scores.query("stage == 'before'")["rmse"].min() > 5
    for data, slack in (("training", 1.05), ("test", 1.25)):
        scores = after(result, data)
        assert scores["rmse"]["tm_c"] < 2 * slack and scores["rmse"]["dh_kj_mol"] < 4 * slack
        assert (scores["consistency"] == 100).all()


def test_problem_ii_orders_every_tag_and_problem_i_does_not():
    assert after(fit())["consistency"].min() == 100
    assert after(fit(constrained=False))["consistency"].max() < 100


def test_untouched_parameters_stay_put_and_are_marked(tmp_path):
    result = fit(data=SATURATED, prior=0, name="lab")
    idle = result.parameters.query("polymorph != 'beta' or parameter == 'A_O'")
    assert (idle["status"] == "untouched").all() and idle["result"].equals(idle["start"])
    assert "cannot determine" in result.warnings[0]
    result.save(tmp_path / "lab.json")
    saved = json.loads((tmp_path / "lab.json").read_bytes())
    assert saved["parameters"]["h"]["untouched"] == ["alpha", "beta_prime"]
    assert (saved["format_version"], saved["record"]["settings"]["prior"], saved["record"]["data"]["tags"]) == (1, 0, 4)
    assert predict("PPP", tmp_path / "lab.json").equals(predict("PPP", result.model))


def test_the_prior_pulls_toward_the_start():
    weak, strong = (predict("PPP", fit(data=SATURATED, prior=prior).model)["tm_c"][2] for prior in (0.01, 1e6))
    assert (weak, strong) == pytest.approx((68, predict("PPP", "tpc-a")["tm_c"][2]), abs=0.3)


def test_the_bounds_hold_until_they_are_switched_off():
    steep = b"TAG,polymorph,dh_kj_mol\nMMM,alpha,70\nPPP,alpha,90\nSSS,alpha,110"
    found = (fit(data=steep, prior=0, constrained=False, bounds=bounds) for bounds in (True, False))
    assert [result.model.parameters.values["h"][0, 0] for result in found] == pytest.approx([2.75, 20 / 6], abs=0.01)


def test_melting_points_alone_leave_the_enthalpy_terms_untouched():
    assert set(fit(enthalpies=False).parameters.query("parameter == 'h_O'")["status"]) != {"fitted"}
    assert "fitted" in set(fit().parameters.query("parameter == 'h_O'")["status"])


def test_an_unstated_form_is_fitted_to_the_highest():
    result = fit(data=b"TAG,tm_c\nPOP,45", constrained=False, prior=0)  # in [a], POP's highest form is β′
    assert predict("POP", result.model)["tm_c"][1] == pytest.approx(45, abs=0.01)


def test_the_curated_subset():
    table = b"TAG,polymorph,tm_c\nSSS,alpha,55\nSSS,beta,73\nPPP,alpha,70\nPPP,beta,66\nMMM,beta,57"
    assert set(fit(data=table, curated=True).points["name"]) == {"tristearin"}


def test_the_split_is_by_tag_and_seeded():
    first, again, other = (
        fit(test_fraction=0.3, seed=seed).points.groupby("data")["tag"].agg(set) for seed in (1, 1, 2)
    )
    assert first["test"] == again["test"] != other["test"] and not first["test"] & first["training"]


def test_sensitivity_vanishes_at_a_free_optimum():
    parameters = fit(data=noisy_measurements(), constrained=False, bounds=False, prior=0).parameters
    assert parameters["phi_result"].abs().max() < 0.01 < 1 < parameters["phi_start"].abs().max()
    assert parameters["parameter"][parameters["phi_start"].abs().idxmax()] in ("h", "s", "T_inf")


def test_the_configurational_model_can_be_refitted():
    scores = fit("configurational").scores.query("quantity == 'tm_c'")
    assert np.diff(scores["rmse"]).item() < 0 and scores["consistency"].iloc[-1] == 100


def test_it_says_when_it_did_not_converge(monkeypatch):
    monkeypatch.setattr(least_squares, "MAX_STEPS", 2)
    result = fit()
    assert not result.converged and "did not converge" in result.warnings[0]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"family": "best"}, "Choose from"),
        ({"start": "configurational"}, "cannot start from"),
        ({"prior": -1}, "prior"),
        ({"prior": np.nan}, "prior"),
        ({"test_fraction": 0.999}, "test fraction"),
        ({"data": SATURATED, "curated": True}, "two forms"),
        ({"data": b"TAG,dh_kj_mol\nSSS,190", "enthalpies": False}, "no melting point"),
    ],
)
def test_refusals(options, cause):
    with pytest.raises(InputError, match=cause):
        fit(**options)


def test_a_fit_that_starts_from_another_counts_as_fitted_on_that_ones_tags_too():
    first, second = (f"TAG,polymorph,tm_c\n{rows}".encode() for rows in ("SSS,beta,73\nPPP,beta,66", "MMM,beta,57"))
    model = fit("wesdorp", second, start=fit("wesdorp", first).model).model
    assert set(accuracy(model, first)["basis"]) == {"fitted"}
    assert "fitted on 1 of the 1 test TAGs" in " ".join(fit("wesdorp", first, start=model, test_fraction=0.5).warnings)
