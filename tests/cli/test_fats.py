import io

import pandas as pd
import pytest


@pytest.fixture
def file(tmp_path):
    def write(text, name="table.csv"):
        (tmp_path / name).write_text(text, "utf-8")
        return tmp_path / name

    return write


@pytest.fixture
def table_of(tpc):
    def run(*arguments, code=0):
        found, out, said = tpc(*arguments, "--format", "csv")
        assert found == code, said
        return pd.read_csv(io.StringIO(out.lstrip("\ufeff"))), said

    return run


def test_results_are_from_composition_alone_unless_matched(table_of):
    common = ("fat", "palm_olein", "--temperatures", "15")
    (alone, warned), (matched, said) = table_of(*common), table_of(*common, "--match", "built-in")
    assert alone["sfc_percent"][0] > 17 and "known to be off" in warned
    assert matched["sfc_percent"][0] == pytest.approx(12.87, abs=2) and "not a prediction" in said
    processed, said = table_of(*common, "--match", "built-in", "--interesterify")
    assert processed["matched_percent"][0] == 0 and "was dropped" in said


def test_curves_go_to_fats_by_name(table_of, file, tpc):
    fats = file("acid,Hard,soft\n16:0,60,10\n18:1,40,90", "fats.csv")
    curves = file("fat,temperature_c,sfc_percent\nhard,10,70\nhard,30,25\nother,10,5")
    table, said = table_of("fat", fats, "--placement", "vegetable", "--match", curves, "--temperatures", "30")
    assert list(table["matched_percent"]) == [100, 0] and table["sfc_percent"][0] == pytest.approx(25, abs=2)
    assert "vegetable rule" in said and "“soft”: It has no measured curve" in said
    assert "The measured points of “other” are not used" in said
    code, _, said = tpc("fat", fats, "--match", file("T,SFC\n10,50\n20,30"))
    assert code == 2 and "does not say which fat" in said
    assert tpc("fat", "palm_oil", "--match", "built-in", "--polymorph", "beta")[0] == 2


def test_indices(table_of):
    table, _ = table_of("fat", "palm_oil", "olive_oil", "--blend", "1,1", "--hydrogenate", "--indices")
    assert table.loc[0, ["iodine_value", "saturated_percent", "SSS"]].tolist() == pytest.approx([0, 100, 100])


def test_formulate(table_of, file, tpc):
    common = (
        "formulate",
        "palm_oil",
        "sunflower_oil",
        "--target",
        file("temperature_c,sfc_min,sfc_max\n20,8,12\n35,,6"),
    )
    table, said = table_of(*common, "--price", "palm_oil=1", "--price", "sunflower_oil=2")
    assert list(table.columns[:3]) == ["recipe", "fat", "percent"] and "inside the window" in said
    table, said = table_of(*common, "--limit", "palm_oil=:20", code=1)
    assert list(table["percent"]) == [20, 80] and "at 20 °C it is" in said and "too soft" in said
    for flags, cause in [(("--limit", "palm_oil=20"), "10:40"), (("--price", "3"), "palm_oil=0.95")]:
        code, _, said = tpc(*common, *flags)
        assert code == 2 and cause in said
