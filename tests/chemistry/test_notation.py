import csv
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.strategies import tags
from tpc_core import InputError, predict
from tpc_core.chemistry.acids import LETTERS, NAMED_ACIDS, PUBLISHED_ACIDS, fatty_acid
from tpc_core.chemistry.notation import read_tag, spell_acid

ROWS = list(csv.DictReader((Path(__file__).parents[1] / "data/notations.csv").read_text("utf-8").splitlines()))
CAUSES = {
    "the chains are not given": "does not give the three chains",
    "a diglyceride": "diglyceride",
    "an ether": "ether",
    "branched chains": "branched",
    "two chains": "2 chain",
    "no such letter": "no letter “X”",
    "too many double bonds": "Too many double bonds",
    "empty": "empty",
}


@pytest.mark.parametrize("row", ROWS, ids=lambda row: row["spelling"])
def test_listed_spellings(row):
    if row["reading"].startswith("refused: "):
        with pytest.raises(InputError, match=CAUSES[row["reading"].removeprefix("refused: ")]):
            predict(row["spelling"])
        return
    table = predict(row["spelling"], "tpc-a", "published", letters=row["letters"] or None)
    found = list(table["tag"].unique())
    assert len(found) == 3 if row["reading"] == "3 isomers" else found == [row["reading"]]
    assert set(row["flags_include"].split(";")) - {""} <= set(table["flags"][0].split(";"))


@pytest.mark.parametrize(
    ("text", "label"),
    [
        ("TAG(16:0/18:1 ω9/18:0)", "16:0/18:1/18:0"),
        ("C 16:0 C 18:1 C 18:0", "16:0/18:1/18:0"),
        ("16:0-18:1n-9-18:0", "16:0/18:1/18:0"),
        ("16:0, 18:2(9Z,12Z), 18:0", "16:0/18:2/18:0"),
        ("P–O–St", "16:0/18:1/18:0"),
        ("\u00a0p-o-p\u200b", "16:0/18:1/16:0"),
        ("C18:1 trans/18:1(11E)/18:1n-7", "18:1t/18:1(11E)/18:1(11Z)"),
        ("18:3n-6/18:3n-3/C18:2n6t", "18:3(6Z,9Z,12Z)/18:3/18:2tt"),
        ("palmitic-oleic-stearic", "16:0/18:1/18:0"),
        ("Oleic acid (C18:1n-9)/C16:0 palmitic/18:01:00", "18:1/16:0/18:1"),
        ("2-oleodipalmitin", "16:0/18:1/16:0"),
        ("glycerol 1,2-dipalmitate 3-oleate", "16:0/16:0/18:1"),
        ("1,2,3-tri-(9Z-octadecenoyl)-glycerol", "18:1/18:1/18:1"),
        ("tricaprin", "10:0/10:0/10:0"),
        ("tricaproin", "6:0/6:0/6:0"),
        ("tricaprylin", "8:0/8:0/8:0"),
        ("1,2,3-tridecanoylglycerol", "10:0/10:0/10:0"),
        ("tritridecanoin", "13:0/13:0/13:0"),
        ("stearic acid triglyceride", "18:0/18:0/18:0"),
    ],
)
def test_other_spellings(text, label):
    reading = read_tag(text)
    assert [tag.label for tag in reading.tags] == [label]
    assert reading.flags == ()


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("PLaJ", "different alphabets"),
        ("Pop", "Did you mean POP"),
        ("POPS", "4 chain"),
        ("1,3-dipalmitin", "diglyceride"),
        ("16:0/0:0/16:0", "diglyceride"),
        ("16:0/18:1;O/18:0", "oxidised"),
        ("LMGL03010006", "database id"),
        ("555-44-2", "database id"),
        ("32:0/16:0/16:0", "4 to 30"),
        ("18:0(9Z)/16:0/16:0", "has none"),
        ("18:1(9Z)n-7/16:0/16:0", "disagree"),
        ("18:1-t-18:1-16:0", "Cannot read"),
        ("stearic (18:1)/16:0/16:0", "name means"),
        ("1,1-dioleoyl-2-palmitoylglycerol", "do not add up"),
        ("1,2-dipalmitoyl-3-caproylglycerol", "several chains"),
        ("P" * 301, "longer than"),
        (None, "text"),
    ],
)
def test_refusals_name_the_cause(text, cause):
    with pytest.raises(InputError, match=cause):
        read_tag(text)


def test_a_clash_gives_both_readings():
    assert "trilaurin" in read_tag("LLL").caution and "trilinolein" in read_tag("LLL").caution
    assert read_tag("lll").tags[0].name == "trilinolein" and read_tag("lll").flags == ("ambiguous_letters",)
    assert "U is butyric" in read_tag("SUS").caution and not read_tag("SSS").caution
    assert read_tag("lll", "tpc").tags[0].name == "trilaurin"
    with pytest.raises(InputError, match="cannot spell"):
        read_tag("POSt", "tpc")


def test_a_name_without_positions_gives_its_isomers():
    reading = read_tag("oleodipalmitin")
    assert {tag.code("tpc") for tag in reading.tags} == {"PPO", "POP"}
    assert reading.flags == ("positions_unknown",)


def test_the_table_of_acids():
    assert len(PUBLISHED_ACIDS) == 19
    for acid in NAMED_ACIDS.values():
        assert fatty_acid(acid.carbons, acid.geometry, acid.positions) == acid == spell_acid(acid.name)["tpc"]
    triolein = read_tag("OOO").tags[0]
    assert (triolein.formula, round(triolein.molar_mass, 1)) == ("C57H104O6", 885.4)


@given(tags, st.sampled_from(LETTERS))
def test_what_we_print_reads_back(tag, letters):
    assert read_tag(tag.label).tags == read_tag(tag.name).tags == read_tag(tag.code(letters), letters).tags == (tag,)


PIECES = "P O St l le La 17 16:0 18:1 : / _ - , ( ) 9Z t n- TG C tri di oleoyl 1, 2- glycerol ² ٣"


@given(st.text(max_size=400) | st.lists(st.sampled_from([*PIECES.split(), " "]), max_size=12).map("".join))
def test_any_text_gives_a_tag_or_our_error(text):
    try:
        reading = read_tag(text)
    except InputError as error:
        assert len(str(error)) < 600
    else:
        assert all(4 <= acid.carbons <= 30 for tag in reading.tags for acid in tag)
