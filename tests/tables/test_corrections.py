"""Overruling the guess, the limits, and odd arguments."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from tests.readers import guess_compositions, read_compositions, read_curve, read_window
from tpc_core import InputError, predict, read_fats
from tpc_core.arguments import numbers
from tpc_core.tables import limits
from tpc_core.tables.batch.read import read_batch
from tpc_core.tables.measurements.read import read_measurements


def moles(text, **corrections):
    return {
        fat.name: {tag.code("tpc"): round(100 * share) for tag, share in fat.tags.items()}
        for fat in read_compositions(text.encode(), basis="mole", **corrections)
    }


@pytest.mark.parametrize(
    ("text", "corrections"),
    [
        ("TAG,RT\nPOP,60\nSOS,40", {"columns": {"RT": "amount"}, "header_row": 1}),
        ("TAG,RT,other\nPOP,60,1\nSOS,40,99", {"columns": {2: "amount", "other": "ignore"}}),
        ("OOO,5\nTAG,RT\nPOP,60\nSOS,40", {"header_row": 2, "columns": {2: "amount"}}),
        ("TAG,RT\nPOP,60\nOOO,7\nPPP,3\nSOS,40", {"skip_rows": "3-4", "columns": {2: "amount"}}),
        ('TAG,RT\nPOP,"1,200"\nSOS,800', {"decimal": "point", "columns": {2: "amount"}}),
        ("sample,POP,SOS\nRT,60,40", {"keep_rows": [2], "direction": "across"}),
    ],
)
def test_a_correction_overrules_the_guess(text, corrections):
    assert moles(text, **corrections) == {"RT": {"POP": 60, "SOS": 40}}


def test_a_row_that_looks_like_a_subtotal_can_be_kept():
    text = "PPP,8\nSSS,8\nPOP,92"
    assert "SSS" not in moles(text)["my fat"] and moles(text, keep_rows=2)["my fat"]["SSS"] == 7


def test_the_plan_says_what_was_left_out_and_the_cells_stay_as_they_were():
    table = guess_compositions(b"Title\nName,RT,%\nC16:0,9,40\nC17:0 (IS),10,9\nC18:1,12,60\nTotal,,109")
    assert [column.role for column in table.plan.columns] == ["acid", "ignore", "amount"]
    assert (table.plan.header_rows, sorted(each.row for each in table.plan.left_out)) == ((2,), [4, 6])
    assert [len(row.cells) for row in table.grid.rows] == [1, 3, 3, 3, 3, 3]


def test_units_and_forms_can_be_given():
    (row,) = read_measurements(b"TAG,x\nPPP,339.15", columns={"x": "tm:K:alpha"}).rows
    assert (row.polymorph, row.tm_c) == ("alpha", pytest.approx(66))
    assert read_curve(b"T,SFC\n50,20", degrees="F")["temperature_c"][0] == pytest.approx(10)


@pytest.mark.parametrize(
    ("corrections", "cause"),
    [
        ({"sep": ","}, "Unknown option “sep”"),
        ({"separator": ","}, "comma"),
        ({"encoding": "hex"}, "Unknown encoding"),
        ({"header_row": 9}, "cannot be the header"),
        ({"header_row": True}, "not a row number"),
        ({"skip_rows": "two"}, "not a row number"),
        ({"columns": ["TAG"]}, "dictionary"),
        ({"columns": {0: "tag"}}, "No column is called “0”"),
        ({"columns": {1: "tm"}}, "Unknown role"),
        ({"columns": {2: "amount:K"}}, "Unknown unit"),
    ],
)
def test_a_wrong_correction_is_refused(corrections, cause):
    with pytest.raises(InputError, match=cause):
        read_compositions(b"TAG,%\nPOP,100", **corrections)


def test_the_originals_composition_names_its_polymorph():
    assert read_fats(b"refID,percent (%)\nbeta POP,60\nbeta LLL,40")["my fat"].form == "beta"
    with pytest.raises(InputError, match=r"name α and β.*Choose the polymorph"):
        read_fats(both := b"refID,percent (%)\nalpha POP,60\nbeta LLL,40")
    assert read_fats(both, polymorph="alpha")["my fat"].form == "alpha"


def test_the_originals_measurements_in_made_up_numbers():
    header = "TAG,H-alpha,FOM,H-betaP,FOM,H-beta,FOM,Tm-alpha,FOM,Tm-betaP,FOM,Tm-beta,FOM,,\n"
    rows = read_measurements(f"{header}111111,50,0,,,,,1,0,20,0,30,2,,111111,1\nSJS,,,,,,,25,1,,,,\n".encode()).rows
    assert [(row.tag.label, row.polymorph, row.tm_c) for row in rows if not row.doubt] == [
        ("11:0/11:0/11:0", "beta_prime", 20),
        ("11:0/11:0/11:0", "beta", 30),
        ("18:0/18:2/18:0", "unstated", 25),
    ]


def lines(header, row, count):
    return "\n".join([header, *(row.format(number) for number in range(count))]).encode()


@pytest.mark.slow
@pytest.mark.parametrize(
    ("read", "header", "row", "count", "limit"),
    [
        (read_batch, "TAG,lot", "POP,{}", limits.MAX_ROWS + 1, "200,000 rows"),
        (read_measurements, "TAG,tm_c,lot", "POP,37,{}", limits.MAX_ROWS + 1, "200,000 rows"),
        (read_compositions, "Sample,C16:0,C18:1", "lot {},40,60", 5_000, "50 fats"),
        (read_compositions, "Sample,FA,%", "lot {},C16:0,100", 5_000, "50 fats"),
        (read_compositions, "TAG" + ",x" * 51, "POP" + ",1" * 51, 5_000, "50 fats"),
        (read_compositions, "TAG" + ",x" * 50, "POP" + ",1" * 50, 10_001, "500,000 TAGs"),
        (read_curve, "Sample,N10,N20", "lot {},50,20", 50_000, "10,000 fats"),
        (read_curve, "T,SFC", "20,50", 50_000, "10,000 points"),
        (read_window, "T,min,max", "20,10,30", 50_000, "10,000 points"),
    ],
)
def test_a_table_past_a_limit_is_refused(read, header, row, count, limit):
    with pytest.raises(InputError, match=limit):
        read(lines(header, row, count))


def test_a_table_at_a_limit_is_read():
    assert len(read_compositions(lines("Sample,C16:0,C18:1", "lot {},40,60", limits.MAX_FATS))) == limits.MAX_FATS
    assert len(read_curve(lines("T,SFC", "20,50", limits.MAX_POINTS) + b"\n,\n \n" * 9)) == limits.MAX_POINTS


TABLE = pd.DataFrame({"TAG": ["POP", "SOS"], "share": [60, 40]})


@pytest.mark.parametrize(
    "tags", [TABLE, TABLE["TAG"], TABLE["TAG"].to_numpy(), TABLE.to_dict("list"), {"POP": np.int64(6), "SOS": 4.0}]
)
def test_predict_finds_the_tags(tags):
    assert list(predict(tags)["tag"].unique()) == ["16:0/18:1/16:0", "18:0/18:1/18:0"]


@pytest.mark.parametrize(
    "tags",
    [TABLE.T, TABLE.set_index("TAG"), pd.DataFrame({"POP": ["SOS"]}), b"POP", None, [np.nan], 181618, Path("POP")],
)
def test_predict_refuses_what_it_could_misread(tags):
    with pytest.raises(InputError):
        predict(tags)


def test_numbers():
    assert [numbers(value, "x") for value in ("20", 20, np.array(20), pd.Series([20]))] == [[20]] * 4
    for value in ("10,20", b"20", {20: 1}, True, [[10, 20]], pd.DataFrame({20: [1]})):
        with pytest.raises(InputError, match="Give x as a list"):
            numbers(value, "x")
