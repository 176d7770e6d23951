from math import radians, sin, tanh

import pytest

from tests.synthetic import noisy_measurements
from tpc_core import accuracy, predict
from tpc_core.chemistry.chains import Chains
from tpc_core.chemistry.notation import read_tag
from tpc_core.fitting.calibrate_configurational import calibrate_configurational, domain_tags, in_domain
from tpc_core.fitting.refit import vector_of
from tpc_core.library.measurements import shipped_measurements
from tpc_core.models.configurational import odd_chain_out
from tpc_core.models.estimate import estimate
from tpc_core.models.registry import get_model, own_model
from tpc_core.tables.measurements.read import read_measurements

MODEL = get_model("configurational")
BETA = {name: values[-1, 0] for name, values in MODEL.parameters.values.items()}


def chains(code):
    return Chains(read_tag(code, "seilert").tags)


@pytest.mark.parametrize(
    ("code", "stacking", "tuning_fork", "middle"),
    [
        ("PSP", "DDD", True, 1),
        ("MMP", "DDD", False, 2),
        ("LMP", "TTT", False, 0),
        ("SOS", "DTT", True, 1),
        ("POS", "DTT", True, 1),
        ("SOO", "DDT", False, 0),
        ("SES", "DDD", True, 1),
        ("EOE", "DTT", True, 1),
        ("OOO", "DDD", True, 1),
    ],
)
def test_decision_trees(code, stacking, tuning_fork, middle):
    terms = estimate(chains(code), MODEL).terms
    assert "".join("DT"[int(triple)] for triple in terms["triple"][:, 0]) == stacking
    assert (terms["tuning_fork"][0], odd_chain_out(chains(code)).argmax()) == (tuning_fork, middle)


def test_equations_5_and_7_by_hand():
    p = BETA
    a = 4 / 9 * p["A_SS"] + (4 / 9 * p["A_SU"] + 1 / 9 * p["A_UU"]) * (1 + p["p_E"])
    dh = a / 0.463**6 * 18 + p["g"] + 2 * p["c"] * tanh((sin(radians(60)) * 2 / 18) ** p["a"])
    beta = predict("PPE", MODEL, letters="seilert").iloc[2]
    assert beta["dh_kj_mol"] == pytest.approx(dh)
    assert beta["tm_c"] + 273.15 == pytest.approx(dh / (p["x_unsaturated"] * dh + p["y_unsaturated"]))


def test_equations_6_and_8_by_hand():
    p = BETA
    layers = p["A_UU_middle"] * (1 + p["p_l_middle"]) * 18 / 3 + 2 / 3 * p["A_SS_outer"] * 18
    gap = p["c_tr"] * tanh((sin(radians(60)) * 2 / 18) ** p["a_tr"])
    assert predict("PlS", MODEL)["dh_kj_mol"][2] == pytest.approx(layers / 0.463**6 + p["g_tr"] * (1 + p["g_tf"]) + gap)


def test_it_has_39_parameters():
    assert len(vector_of(MODEL.parameters).initial) == 39


def test_inside_its_domain_it_is_consistent_and_within_the_papers_error():
    flags = estimate(chains := Chains(domain_tags()), get_model("configurational", "published")).flags
    assert (flags.pop("no_parameters") == (chains.count("18:3") > 0)).all()
    assert not any(raised.any() for raised in flags.values())
    scores = accuracy(MODEL, in_domain(shipped_measurements()))
    assert scores.query("quantity == 'tm_c' and polymorph == 'all' and group == 'all'")["rmse"].item() <= 8.9


def test_a_trans_chain_and_a_smaller_gap_melt_higher():
    ses, sos, pos, short = predict(["18:0/18:1t/18:0", "SOS", "POS", "18:0/18:1/8:0"], MODEL)["tm_c"][2::3]
    assert ses > sos > pos > short + 5
    assert min(MODEL.parameters.values[name].min() for name in ("a", "a_tr")) > 0


@pytest.mark.parametrize("tag", ["BBB", "KKK", "P17P", "PTP"])
def test_outside_it_is_flagged(tag):
    assert predict(tag, MODEL)["flags"].str.contains("extrapolated").all()


def test_the_calibration_recovers_known_values_from_noisy_data():
    made_up = noisy_measurements("configurational", tags=150, noise_k=1, noise_kj=2)
    rebuilt, tags = own_model(calibrate_configurational(read_measurements(made_up))), made_up["tag"].unique()
    errors = predict(tags, rebuilt)[["tm_c", "dh_kj_mol"]] - predict(tags, MODEL)[["tm_c", "dh_kj_mol"]]
    assert (errors.pow(2).mean() < [1**2, 2**2]).all()
