import io

import pandas as pd
import pytest

from tpc_core import read_fats
from tpc_core.api.fats import save_fats
from tpc_core.fats.shelf_file import whole_shelf
from tpc_core.paths import ROOT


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


def test_results_follow_the_measured_curve_unless_they_are_told_not_to(table_of, file):
    common = ("fat", "palm_stearin_hydrogenated", "--temperatures", "55")
    (alone, told), (matched, said) = table_of(*common, "--no-match"), table_of(*common)
    assert alone["sfc_percent"][0] > 90 and "from its composition alone" in told
    assert matched["sfc_percent"][0] == pytest.approx(77.43, abs=2) and "not a prediction" in said
    assert table_of(*common, "--match", "built-in")[0].equals(matched)
    own = file("acid,palm oil\n16:0,44\n18:0,5\n18:1,41\n18:2,10")
    assert table_of("fat", own, "--match", "built-in")[0]["matched_percent"][0] == 100


def test_a_lipase_and_the_slip_point(table_of, file):
    table, _ = table_of("fat", "lard", "--method", "sn13", "--conversion", "50", "--indices")
    assert table["slip_point_c"][0] == pytest.approx(
        read_fats()["lard"].interesterified("sn13", 50).slip_point(), abs=0.01
    )
    target = file("temperature_c,sfc_min,sfc_max\n10,5,60")
    recipes, _ = table_of("formulate", "palm_oil", "canola_oil", "--target", target, "--slip-point", "28:30")
    assert recipes["slip_point_c"].between(28, 30).all()


def test_curves_go_to_fats_by_name(table_of, file, tpc):
    fats = file("acid,Hard,soft\n16:0,60,10\n18:1,40,90", "fats.csv")
    curves = file("fat,temperature_c,sfc_percent\nhard,10,70\nhard,30,25\nother,10,5")
    table, said = table_of("fat", fats, "--placement", "vegetable", "--match", curves, "--temperatures", "30")
    assert list(table["matched_percent"]) == [100, 0] and table["sfc_percent"][0] == pytest.approx(25, abs=2)
    assert "vegetable rule" in said and "“soft”: It is in β′. Its curve is an estimate" in said
    assert "The measured points of “other” are not used" in said
    code, _, said = tpc("fat", fats, "--match", file("T,SFC\n10,50\n20,30"))
    assert code == 2 and "does not say which fat" in said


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


def test_the_answer_is_not_buried(tpc):
    command = ("fat", "palm_oil", "canola_oil", "--blend", "50,50", "--temperatures", "20")
    quiet, verbose = tpc(*command)[2], tpc(*command, "--verbose")[2]
    assert "USDA" in verbose and "USDA" not in quiet and "SFC points on average" in quiet and quiet.count("\n") <= 3


def test_fractions_are_saved_and_open_with_the_same_numbers(table_of, tmp_path):
    common, shelf = ("--temperatures", "10,20"), tmp_path / "fats.json"
    split, said = table_of("fat", "palm_oil", "--fractionate", "21", "--liquid-in-cake", "35", "--save", shelf, *common)
    assert split["yield_percent"].unique().sum() == pytest.approx(100) and "35 % liquid" in said
    assert table_of("fat", shelf, *common)[0].equals(split.drop(columns="yield_percent"))
    assert list(table_of("fat", shelf, "--only", "stearin", *common)[0]["fat"].unique()) == ["palm_oil, stearin"]


def test_a_save_never_costs_an_input_its_fats(tpc, file, tmp_path):
    shelf, analysis = tmp_path / "fats.json", file("TAG,mine\nPOP,100")
    assert tpc("fat", "lard", "--interesterify", "--name", "shuffled", "--indices", "--save", shelf)[0] == 0
    assert tpc("fat", shelf, analysis, "--indices", "--save", shelf)[0] == 0
    assert tpc("fat", shelf, "--only", "mine", "--indices", "--save", shelf)[0] == 0
    code, _, said = tpc("fat", analysis, "--indices", "--save", analysis)
    assert code == 2 and "would be overwritten" in said
    assert list(read_fats(shelf)) == ["shuffled", "mine"]


def test_a_shelf_keeps_its_records_and_is_never_replaced(tpc, file, tmp_path, monkeypatch):
    stored = (ROOT / "tests/data/shelf_version_2.json").read_bytes()
    mine, copy, before = tmp_path / "my.json", tmp_path / "copy.json", whole_shelf(stored)
    mine.write_bytes(stored)
    assert tpc("fat", mine, "--indices", "--save", copy)[0] == 0
    save_fats(read_fats(mine), saved := tmp_path / "saved.json")
    for each in (copy, saved):
        assert whole_shelf(each.read_bytes()) == before
    for _ in range(2):
        assert tpc("fat", "palm_oil", "--indices", "--save", mine)[0] == 0
    after = whole_shelf(mine.read_bytes())
    assert after._replace(fats=after.fats[:-1]) == before and after.fats[-1].name == "palm_oil"

    start = tmp_path / "start.json"
    start.write_bytes((ROOT / "tests/data/format_1.json").read_bytes())
    table = file("TAG\nPOP", "tags.csv")
    (link := tmp_path / "link.csv").hardlink_to(table)
    for target, command in [
        (mine, ["fit", "wesdorp"]),
        (start, ["fit", "wesdorp", "--start", start]),
        (link, ["batch", table]),
    ]:
        content, (code, _, said) = target.read_bytes(), tpc(*command, "-o", target)
        assert code == 2 and "would be overwritten" in said and target.read_bytes() == content


def test_a_sheets_prices_reach_the_recipes(table_of, file):
    sheet = file("fat,made_from,price\nHard,palm stearin,0.96\nOil,rapeseed,1.04", "sheet.csv")
    table, _ = table_of("formulate", sheet, "--target", file("temperature_c,sfc_min,sfc_max\n20,10,20"))
    first = table[table["recipe"] == 1]
    assert list(first["fat"]) == ["Hard", "Oil"]
    assert first["price"][0] == pytest.approx(first["percent"] @ [0.0096, 0.0104], abs=1e-4)
