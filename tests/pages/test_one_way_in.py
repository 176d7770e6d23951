"""The same input gives the same numbers on a page, from the command and in Python."""

import io

import pandas as pd
import pytest

from tpc_core import blend, formulate, phase_diagram, predict, read_fats, solid_fat_content
from tpc_core.fats.making import processed

FATS = read_fats()
ANALYSIS = "Peak,Name,Area %\n1,C16:0,25.8\n2,C18:0,36.4\n3,C18:1n9c,33.6\n4,C18:2n6c,3.1\n5,C20:0,1.1"
SHEET = "fat,made_from,N10,N20,N30\nButter,cocoa butter,90,80,50\nTank,palm oil,50,24,9"
TARGET = "temperature_c,sfc_min,sfc_max\n10,50,60\n25,25,33"


@pytest.fixture
def command(tpc):
    def run(*arguments):
        code, out, err = tpc(*arguments, "--format", "csv")
        assert code == 0, err
        return pd.read_csv(io.StringIO(out))

    return run


def assert_same(on_page, from_command, in_python, keys, columns):
    assert len(on_page) > 1
    for table in (on_page, from_command):
        ours = table[keys].merge(in_python, how="left")
        assert table[columns].to_numpy(float) == pytest.approx(ours[columns].to_numpy(float), abs=0.02, nan_ok=True)


def assert_same_curves(page, from_command, fats):
    tables = page.downloaded_table().query("temperature_c <= 70"), from_command, solid_fat_content(fats)
    numbered = (table.assign(fat=pd.factorize(table["fat"])[0]) for table in tables)
    assert_same(*numbered, ["fat", "polymorph", "temperature_c"], ["sfc_percent", "sfc_low", "matched_percent"])


@pytest.mark.parametrize("tag", ["triolein", "trierucin", "PPO"])
def test_a_tag(open_page, command, tag):
    tables = open_page(link=f"tag={tag}").downloaded_table(), command("calc", tag), predict(tag)
    assert_same(*tables, ["model", "polymorph", "stable"], ["tm_c", "dh_kj_mol"])
    assert [table["model"][0] for table in tables] == ["best"] * 3


def test_built_in_fats(open_page, command):
    names = ["cocoa_butter", "coconut_oil", "milk_fat", "babassu_oil", "soybean_oil_fully_hydrogenated"]
    assert_same_curves(open_page("Fats", f"fats={','.join(names)}"), command("fat", *names), [FATS[n] for n in names])


@pytest.mark.parametrize("table", [ANALYSIS, SHEET])
def test_pasted_fats(open_page, command, tmp_path, table):
    (file := tmp_path / "fats.csv").write_text(table)
    page = open_page("My fats").set("Paste your fats", table).set("Add ").go("Fats")
    assert_same_curves(page, command("fat", file), read_fats(file))


@pytest.mark.parametrize("step", [None, "hydrogenate", "interesterify"])
def test_a_blend(open_page, command, step):
    names, shares = ["cocoa_butter", "palm_stearin"], [49, 51]
    on_page = open_page("Fats", "fats=cocoa_butter,palm_stearin&parts=49,51" + f"&{step}=1" * bool(step))
    made = processed(blend([FATS[name] for name in names], shares), [step] * bool(step))
    from_command = command("fat", *names, "--blend", "49,51", *[f"--{step}"] * bool(step))
    tables = on_page.downloaded_table().query("fat.str.startswith('blend')"), from_command, solid_fat_content(made)
    assert_same(*tables, ["polymorph", "temperature_c"], ["sfc_percent", "sfc_low"])


@pytest.mark.parametrize("pair", [("PPP", "POP"), ("POP", "OPO")])
def test_a_pair(open_page, command, pair):
    on_page = open_page("Pairs", "first={}&second={}".format(*pair)).downloaded_table()
    tables = (table.reset_index() for table in (on_page, command("pair", *pair), phase_diagram(*pair)))
    assert_same(*tables, ["index", "polymorph", "model"], ["liquidus_c", "solidus_c"])


def test_recipes(open_page, command, tmp_path):
    names = ["cocoa_butter", "palm_oil", "canola_oil"]
    (file := tmp_path / "target.csv").write_text(TARGET)
    page = open_page("Formulate").set("Choose fats", names).fill("windows", [(10, 50, 60), (25, 25, 33)])
    on_page = page.set("Find recipes").downloaded_table().replace({"fat": {n.replace("_", " "): n for n in names}})
    tables = on_page, command("formulate", *names, "--target", file), formulate([FATS[n] for n in names], file)
    assert_same(*tables, ["recipe", "fat", "polymorph"], ["percent", "slip_point_c"])
