import io

import numpy as np
import pandas as pd
import pytest

from tests.synthetic import noisy_measurements
from tpc_core import InputError, accuracy, fit, predict
from tpc_core.chemistry.notation import read_tag
from tpc_core.fitting import scores as scoring
from tpc_core.fitting.recorded import record_errors, recorded_errors
from tpc_core.library.measurements import shipped_measurements
from tpc_core.models.provenance import fold_of
from tpc_core.models.registry import get_models
from tpc_core.paths import PARAMS, citations
from tpc_core.progress import watched
from tpc_core.tables.measurements.read import read_measurements
from tpc_core.tables.writer import csv_bytes


def row(scores, polymorph="all", quantity="tm_c"):
    return scores.query("quantity == @quantity and polymorph == @polymorph and group == 'all'").iloc[0]


def test_the_shipped_table_is_read_whole_with_its_sources():
    shipped = shipped_measurements()
    assert (len(shipped.rows), shipped.problems) == (87, [])
    assert {measured.source for measured in shipped.rows} <= citations().keys()
    assert read_measurements(csv_bytes(shipped.table())).points.equals(shipped.points)


@pytest.mark.parametrize(
    ("model", "tags", "expected"),
    [
        ("best", ["SSS"], "left out of its fit"),
        ("tpc-b", ["SSS"], "probably fitted by its authors"),
        ("tpc-b", ["SSS", "8-9-10"], "probably fitted in part"),
        ("tpc-b", ["8-9-10"], "perhaps fitted by its authors"),
        ("configurational", ["SSS"], "fitted"),
        ("configurational", ["SSS", "8-9-10"], "fitted in part"),
        ("configurational", ["8-9-10"], "left out of its fit"),
        (PARAMS / "best.json", ["SSS"], "fitted"),
        (PARAMS / "best_revision_1.json", ["SSS"], "perhaps fitted: its file does not say"),
    ],
)
def test_a_score_says_whether_the_model_was_fitted_on_the_tags(model, tags, expected):
    table = pd.DataFrame({"TAG": tags, "polymorph": "beta", "tm_c": 50})
    assert row(accuracy(model, table))["basis"] == expected and expected in scoring.WAS_FITTED


def test_polyunsaturated_tags_are_scored_on_their_own():
    table = pd.DataFrame({"TAG": ["SSS", "OOO", "18:0/18:2/18:0"], "polymorph": "beta", "tm_c": 30})
    counts = accuracy("best", table).query("polymorph == 'all'").set_index("group")["n"]
    assert list(counts[["saturated", "unsaturated", "polyunsaturated"]]) == [1, 2, 1]


def test_scoring_in_parts_changes_nothing_and_reports_each_part(monkeypatch):
    models, shares = get_models(["best", "tpc-a"]), []
    whole = scoring.score(scoring.compare(shipped_measurements(), models), models)
    monkeypatch.setattr(scoring, "TAGS_AT_A_TIME", 20)
    with watched(shares.append):
        compared = scoring.compare(shipped_measurements(), models)
    pd.testing.assert_frame_equal(scoring.score(compared, models), whole)
    assert [share / shares[-1] for share in shares] == pytest.approx([20 / 55, 40 / 55, 1])


@pytest.mark.slow
def test_a_record_of_errors_finds_the_noise_of_made_up_data_and_leaves_each_tag_out():
    made_up = read_measurements(noisy_measurements("configurational", tags=300, noise_k=2))
    fresh = pd.read_csv(io.StringIO(record_errors(made_up.only(lambda tag: fold_of(tag) < 3)))).fillna({"pairs": ""})
    ours = row(fresh.query("model == 'configurational'"))
    assert ours["basis"] == "left out of its fit" and 1.8 < ours["rmse"] < 3
    assert list(fresh) == list(recorded_errors())
    assert set(fresh["model"] + fresh["pairs"]) == set(recorded_errors()["model"] + recorded_errors()["pairs"])


def test_a_correction_reaches_the_reader():
    table = b"TAG,Tm\nSSS,73"
    assert row(accuracy("best", table, columns={"Tm": "tm:C"}))["n"] == 1
    assert list(fit(data=table, columns={"Tm": "tm:C"}).points["measured"]) == [73, 73]


def test_repeats_count_once_doubts_not_at_all_and_unstated_meets_the_highest_form():
    table = b"TAG,polymorph,tm_c,doubt\nPPO,,30,\nOPP,unstated,32,no\nPPO,,90,wrong\nSSS,alpha,60,"
    estimated = predict(["PPO", "SSS"], "tpc-a")["tm_c"]
    assert estimated[1] > estimated[2]
    scores = row(accuracy("tpc-a", table))
    assert scores["rmse"] == pytest.approx(np.sqrt(((estimated[1] - 31) ** 2 + (estimated[3] - 60) ** 2) / 2))
    assert list(scores[["n", "under", "over", "under_over", "consistency"]]) == [2, 1, 1, 1, 50]


def test_coverage_and_the_ratio_of_misses_by_hand():
    estimated = predict(["8-9-10", "9-10-11", "27-27-27", "8-11-10", "8-11-8"], "best").query("polymorph == 'beta'")
    low, middle, high = estimated[["tm_low_c", "tm_c", "tm_high_c"]].to_numpy().T
    table = estimated[["tag", "polymorph"]].assign(
        tm_c=[low[0] - 1, high[1] + 1, *(middle[2:4] + 0.1), middle[4] - 0.1]
    )
    scores = accuracy("best", table)
    assert list(row(scores)[["coverage", "under", "over", "under_over"]]) == [60, 3, 2, 1.5]
    assert scores.query("polymorph == 'all' and group == 'single_acid'")["n"].item() == 1
    compared = scoring.compare(read_measurements(table), get_models(["best"])).query("polymorph == 'beta'")
    assert sorted(2 * compared["half_width"]) == pytest.approx(sorted(high - low))


def test_the_corrected_rmse():
    table = predict([f"{a}-{b}-{a}" for a in (10, 12, 14, 16) for b in (10, 12, 14, 16)], "configurational")
    scores = row(accuracy("configurational", table.assign(tm_c=table["tm_c"] + 2)[["tag", "polymorph", "tm_c"]]))
    assert (scores["rmse"], scores["rmse_corrected"]) == pytest.approx((2, np.sqrt(4 * 48 / (48 - 39))))


@pytest.mark.parametrize(
    "table",
    [
        "sn1,sn2,sn3,polymorph,tm_k,dh_j_g\n18:0,18:0,18:0,beta_prime,337.15,168.26",
        "Triglyceride;Form;Melting point (°C);ΔH (kJ/mol)\ntristearin;β′;64,0 °C;150 ± 2",
        "TAG\tpolymorph\tTm [°F]\tEnthalpy kJ/mol\nSSS\tBeta'\t147.2\t150",
    ],
)
def test_headers_and_units(table):
    (measured,) = read_measurements(table.encode()).rows
    assert measured[:2] == (read_tag("SSS").tags[0], "beta_prime")
    assert (measured.tm_c, measured.dh_kj_mol) == pytest.approx((64, 150), abs=0.01)


def test_a_column_that_is_not_read_is_named():
    assert (
        "The column “Tm onset (°C)” was not used."
        in read_measurements("TAG,Tm onset (°C),Tm peak (°C)\nSSS,70,73".encode()).notes
    )


def test_bad_rows_are_reported_and_the_rest_is_kept():
    read = read_measurements(
        b"TAG,polymorph,tm_c\nSSS,beta,73\nSSS,gamma,1\nSSS,beta,346\nSSS,beta,hot\nSSS,beta,7,3\nPX,,1"
    )
    assert len(read.rows) == 1
    for problem, cause in zip(
        read.problems, ("3: Unknown polymorph", "unit", "not a number", "more cells", "chain"), strict=True
    ):
        assert cause in problem


@pytest.mark.parametrize(
    ("table", "cause"), [(b"TAG,Tm\nSSS,73", "does not say its unit"), (b"TAG,x\nSSS,1", "No measured")]
)
def test_refusals(table, cause):
    with pytest.raises(InputError, match=cause):
        accuracy(data=table)
