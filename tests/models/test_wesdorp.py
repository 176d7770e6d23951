from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.strategies import tags
from tests.synthetic import ALL_CODES
from tpc_core import InputError, predict
from tpc_core.chemistry.chains import Chains
from tpc_core.chemistry.notation import read_tag
from tpc_core.chemistry.triglyceride import Triglyceride
from tpc_core.models.estimate import estimate, rises
from tpc_core.models.registry import MODELS, get_model

EXPECTED = pd.read_csv(Path(__file__).parents[1] / "data/wesdorp_expected.csv")


@pytest.mark.parametrize(("model", "pairs"), list(EXPECTED.groupby(["model", "pairs"]).groups))
def test_matches_the_independent_implementation(model, pairs):
    expected = EXPECTED.query("model == @model and pairs == @pairs")
    expected = expected.assign(tag=expected["sn1"] + "/" + expected["sn2"] + "/" + expected["sn3"])
    whole = get_model(model, pairs)  # it keeps this pair rule, and naming a mirror then leaves no value empty
    ours = expected[["tag", "polymorph"]].merge(predict(expected["tag"].unique(), whole, "published"), how="left")
    np.testing.assert_allclose(ours[["tm_c", "dh_kj_mol"]], expected[["tm_c", "dh_kj_mol"]], atol=0.001, rtol=0)


def test_the_rule_tpc2_gives_the_results_of_that_program():
    expected = pd.read_csv(Path(__file__).parents[1] / "data/tpc2_results.csv")
    ours = expected[["tag", "polymorph"]].merge(predict(expected["tag"].unique(), "tpc-b", "tpc2"), how="left")
    np.testing.assert_allclose(ours["tm_c"], expected["tm_b_c"], atol=0.1, rtol=0)
    possible = expected["dh_kj_mol"] > 0
    np.testing.assert_allclose(ours["dh_kj_mol"][possible], expected["dh_kj_mol"][possible], atol=0.1, rtol=0)


def test_consistency_is_close_to_the_papers_table_6():
    chains = Chains([read_tag(code, "tpc").tags[0] for code in ALL_CODES])
    a, b = (estimate(chains, get_model(name, "published")).terms for name in ("tpc-a", "tpc-b"))
    shares = [
        rises(v)[kind].mean() for v in (a["dh"], a["tm"], b["tm"]) for kind in (chains.saturated, ~chains.saturated)
    ]
    assert shares == pytest.approx([0.989, 1, 0.760, 0.390, 0.540, 0.466], abs=0.001)
    assert shares == pytest.approx([0.986, 1, 0.686, 0.323, 0.525, 0.458], abs=0.08)  # Moorthy et al. 2017


@settings(max_examples=60)
@given(st.lists(tags, min_size=1, max_size=4))
def test_mirror_images_and_batches_agree_in_every_model(drawn):
    together = predict([tag.label for tag in drawn], list(MODELS)).drop(columns="tag")
    mirrored = pd.concat(
        [predict(Triglyceride(*reversed(tag)).label, list(MODELS)) for tag in drawn], ignore_index=True
    )
    pd.testing.assert_frame_equal(together, mirrored.drop(columns="tag"), rtol=1e-10)


def test_the_table_is_tidy_and_self_consistent():
    table = predict("POP")
    columns = "tag model polymorph tm_c dh_kj_mol dh_j_g ds_j_mol_k molar_mass_g_mol tm_low_c tm_high_c flags"
    columns += " dh_low_kj_mol dh_high_kj_mol stable"
    assert " ".join(table.columns) == columns
    assert list(table["model"] + " " + table["polymorph"])[2:7:2] == ["best beta", "tpc-a beta_prime", "tpc-b alpha"]
    np.testing.assert_allclose(table["ds_j_mol_k"] * (table["tm_c"] + 273.15), 1000 * table["dh_kj_mol"])
    np.testing.assert_allclose(table["dh_j_g"] * table["molar_mass_g_mol"], 1000 * table["dh_kj_mol"])
    assert list(predict([]).columns) == list(table.columns)


@pytest.mark.parametrize(
    ("tag", "model", "pairs", "flag", "forms"),
    [
        ("UUU", "tpc-b", "published", "unphysical", [1, 1, 0]),
        ("POP", "tpc-a", "published", "order", [1, 1, 1]),
        ("POP", "tpc-b", "published", "order", [0, 0, 0]),
        ("SNS", "tpc-a", "published", "no_parameters", [1, 1, 1]),
        ("18:1(11E)/18:0/18:0", "tpc-b", "published", "no_parameters", [1, 1, 1]),
        ("P17S", "refit-1l", "published", "no_parameters", [1, 1, 1]),
        ("P17S", "tpc-a", "published", "no_parameters", [0, 0, 0]),
        ("SDS", "tpc-a", "published", "guessed_parameter", [0, 1, 0]),
        ("SJS", "tpc-b", "published", "guessed_parameter", [1, 1, 0]),
        ("SJS", "refit-2c", "published", "guessed_parameter", [1, 1, 1]),
        ("SJS", "refit-2l", "published", "guessed_parameter", [0, 0, 0]),
        ("OOO", "tpc-a", "published", "phantom_pairs", [1, 1, 1]),
        ("OOO", "tpc-a", "counted", "phantom_pairs", [0, 0, 0]),
        ("OOO", "refit-1l", "counted", "phantom_pairs", [1, 1, 1]),
        ("POJ", "tpc-a", "published", "phantom_pairs", [0, 0, 0]),
        ("POJ", "tpc-a", "printed", "phantom_pairs", [1, 1, 1]),
        ("RSS", "tpc-a", "published", "extrapolated", [1, 1, 1]),
        ("CSS", "tpc-a", "published", "extrapolated", [0, 0, 0]),
        ("GGG", "tpc-a", "published", "extrapolated", [1, 1, 1]),
    ],
)
def test_flags(tag, model, pairs, flag, forms):
    assert [flag in flags.split(";") for flags in predict(tag, model, pairs)["flags"]] == forms


def test_only_the_impossible_quantity_is_left_empty():
    alpha = predict("tributyrin", "tpc-b").iloc[0]
    assert np.isnan(alpha[["tm_c", "ds_j_mol_k"]].astype(float)).all()
    trilinolein = predict("JJJ", "tpc-b", "counted").iloc[0]
    assert np.isnan(trilinolein["dh_kj_mol"]) and np.isfinite(trilinolein["tm_c"])


@pytest.mark.parametrize("wrong", [{"models": ["tpc-c"]}, {"models": []}, {"pairs": "all"}, {"letters": "greek"}])
def test_a_wrong_option_lists_the_choices(wrong):
    with pytest.raises(InputError, match="Choose from"):
        predict("POP", **wrong)


@pytest.mark.parametrize("model", [name for name in MODELS if name != "best"])
def test_a_model_gives_no_value_where_it_has_no_term_unless_a_mirror_is_named(model):
    table, mirror = (predict(["trierucin", "trilinolenin"], model, pairs) for pairs in ("counted", "published"))
    assert table["dh_kj_mol"].isna().all() and table["flags"].str.contains("no_parameters").all()
    assert table["tm_c"][:3].isna().all() and table["tm_c"][3:].isna().all() == (model == "configurational")
    assert mirror[["tm_c", "dh_kj_mol"]][:3].notna().all(axis=None)


def test_a_melting_point_under_minus_200_is_left_to_the_mirror():
    lowest = {pairs: predict(ALL_CODES, "refit-2c", pairs, "tpc")["tm_c"].min() for pairs in ("counted", "published")}
    assert lowest["published"] < -200 < lowest["counted"]
