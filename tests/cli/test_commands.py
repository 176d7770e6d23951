import io
import json
import subprocess
import sys

import pandas as pd
import pytest

from tpc_core import predict
from tpc_core.paths import PARAMS, ROOT


def test_calc_in_three_formats(tpc):
    code, out, err = tpc("calc", "SOS")
    assert code == 0 and " 44.7 " in out and "1,3-distearoyl-2-oleoylglycerol" in err
    expected = predict("POP", "best").drop(columns="flags")
    as_csv = pd.read_csv(io.StringIO(tpc("calc", "POP", "--model", "best", "--format", "csv")[1]))
    as_json = pd.DataFrame(json.loads(tpc("calc", "POP", "--model", "best", "--format", "json")[1]))
    for table in (as_csv, as_json):
        pd.testing.assert_frame_equal(table.drop(columns="flags"), expected, atol=1e-4)


def test_calc_explains_a_clash_and_the_reconstruction(tpc):
    err = tpc("calc", "LLL", "--model", "configurational")[2]
    assert "trilinolein" in err and "--letters" in err and "is a reconstruction" in err
    assert "beta: Double chain length. Tuning fork. ΔH of chains" in err


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["calc", "PXP"], "no letter “X”"),
        (["calc", "POP", "PO"], "2 chain"),
        (["calc", "POP", "--model", "tpc-c"], "tpc-a, tpc-b"),
        (["calc", "POP", "--pairs", "x"], "counted"),
        (["batch", "missing.csv"], "Cannot open"),
        (["batch", PARAMS / "measurements.csv", "-o", "out.pdf"], ".csv or .xlsx"),
        (["fit", "wesdorp", "-o", "no/folder/x.json"], "folder that exists"),
        (["fat", "palm_oil", "--temperatures", "warm"], "10,20,30"),
        (["fat", "palm"], "palm_oil"),
        (["serve", "--port", "99999"], "1 to 65535"),
    ],
)
def test_refused_input_exits_2(tpc, arguments, cause):
    code, out, err = tpc(*arguments)
    assert (code, out) == (2, "") and cause in err


def test_batch_writes_the_good_rows_and_exits_1(tpc, tmp_path):
    (source := tmp_path / "list.csv").write_text("TAG,lot\nPOP,1\nPXP,2\n")
    code, out, err = tpc("batch", source)
    assert code == 1 and len(pd.read_csv(io.StringIO(out))) == 10 and "Row 3" in err
    assert (
        tpc("batch", source, "-o", tmp_path / "out.xlsx")[0] == tpc("batch", source, "-o", tmp_path / "out.csv")[0] == 1
    )
    assert (len(pd.read_excel(tmp_path / "out.xlsx", engine="openpyxl")), len(pd.read_csv(tmp_path / "out.csv"))) == (
        2,
        10,
    )


def test_a_fit_is_saved_and_then_used(tpc, tmp_path):
    flags = ["--start", "refit-2c", "--tm-only", "--test-fraction", "0.2", "--seed", "3", "--prior", "2", "--no-bounds"]
    code, out, err = tpc("fit", "wesdorp", *flags, "-o", saved := tmp_path / "lab.json")
    assert code == 0 and "phi_start" in out and "cannot determine" in err
    assert json.loads(saved.read_bytes())["record"]["settings"] == {
        **{"start": "refit-2c", "constrained": True, "bounds": False, "enthalpies": False, "curated": False},
        **{"test_fraction": 0.2, "seed": 3, "prior": 2},
    }
    code, out, _ = tpc("accuracy", "--model", saved)
    assert code == 0 and " lab " in out and "not defined" in out


def test_fat(tpc, tmp_path):
    (source := tmp_path / "two.csv").write_text("TAG,hard,oil\nPPP,100,0\nOOO,0,100")
    (curve := tmp_path / "curve.csv").write_text("20,30")
    common = ("fat", source, "--blend", "30,70", "--temperatures", "20,80", "--format", "csv")
    code, out, err = tpc(*common, "--measured", curve)
    table = pd.read_csv(io.StringIO(out))
    assert list(table.columns[:4]) == ["fat", "polymorph", "temperature_c", "sfc_percent"]
    assert code == 0 and list(table["sfc_percent"].round()) == [30, 0]
    assert f"by {abs(table['sfc_percent'][0] - 30):.1f} SFC" in err
    assert pd.read_csv(io.StringIO(tpc(*common, "--interesterify")[1]))["sfc_percent"][0] < 20
    assert pd.read_csv(io.StringIO(tpc(*common, "--hydrogenate")[1]))["sfc_percent"][0] == 100


def test_a_prediction_loads_no_heavy_library():
    script = "import sys, tpc_core.cli as cli; cli.main(['calc', 'POP']); "
    script += "print({'streamlit', 'scipy', 'plotly'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", script], cwd=ROOT).rstrip().endswith(b"set()")


def test_a_question_names_the_flags_that_settle_it(tpc, tmp_path):
    (source := tmp_path / "gc.csv").write_text("TAG,Area %,Amount %\nPPP,30,10\nOOO,70,90")
    common = ("fat", source, "--temperatures", "20", "--format", "csv")
    code, out, err = tpc(*common)
    assert (code, out) == (2, "") and "--column 3=amount" in err and "Python" not in err
    solids = [
        pd.read_csv(io.StringIO(tpc(*common, "--column", c)[1]))["sfc_percent"][0] for c in ("2=amount", "3=amount")
    ]
    assert solids == pytest.approx([30, 10], abs=1.5)


def test_a_second_table_has_its_flags_under_a_prefix(tpc, tmp_path):
    (curve := tmp_path / "curve.csv").write_text("T,SFC\n10,0.5\n20,0.25")
    common = ("fat", "palm_oil", "--temperatures", "20", "--measured", curve)
    assert "--measured-column 2=sfc:fraction" in tpc(*common)[2]
    code, _, err = tpc(*common, "--measured-column", "2=sfc:fraction")
    assert code == 0 and "off the measured curve by" in err


def test_batch_takes_corrections(tpc, tmp_path):
    (source := tmp_path / "list.csv").write_text("From;To\nPOP;SOS\nOOO;SSS\nPPP;PPP")
    code, out, _ = tpc("batch", source, "--column", "To=tag", "--skip-rows", "3", "--separator", "semicolon")
    assert code == 0 and list(pd.read_csv(io.StringIO(out))["input"].unique()) == ["SOS", "PPP"]
    assert "3=amount:mole" in tpc("batch", source, "--column", "To")[2]


def test_batch_keeps_its_columns_in_their_order_and_reads_the_originals_file(tpc, tmp_path):
    (source := tmp_path / "list.csv").write_text("refID\nalpha PPP\nbeta prime SOP\nbeta LLL")
    table = pd.read_csv(io.StringIO(tpc("batch", source, "--model", "best")[1]))
    assert list(table.columns[-5:]) == ["flags", "error", "dh_low_kj_mol", "dh_high_kj_mol", "stable"]
    assert list(table["polymorph"]) == ["alpha", "beta_prime", "beta"] and table["tag"][2] == "12:0/12:0/12:0"
    assert (table["dh_low_kj_mol"] < table["dh_kj_mol"]).all() and (table["dh_kj_mol"] < table["dh_high_kj_mol"]).all()
