"""Tables whose first reading would be absurd, and the answers that the reader offers. All numbers are made up."""

import io
import re
import shlex

import openpyxl
import pytest

from tests.readers import read_compositions, read_curve
from tests.tables.test_layouts import QUESTIONS
from tpc_core import InputError, match_curve, read_fats
from tpc_core.library.measurements import shipped_measurements
from tpc_core.paths import PARAMS
from tpc_core.tables.batch.read import read_batch
from tpc_core.tables.corrections import OPTIONS, Corrections
from tpc_core.tables.measurements.read import read_measurements
from tpc_core.tables.notes import OpenQuestion

LOG = b"""Date,Sample,N10,N20,N30
03/02/2025,palm oil,54,27,10
20/01/2025,palm oil,50,22,7
20/01/2025,lard,40,25,5
06/01/2025,palm oil,51,24,8"""


@pytest.mark.parametrize(
    ("read", "table", "cause"),
    [
        (read_compositions, "Name,x\n12:0,5.2\n14:0,7.9\n16:0,10.3\n18:0,12.8\n18:1,13.1", "retention times"),
        (read_compositions, "Name,x\n14:0,1.03\n16:0,1.01\n18:0,1\n18:1,0.99", "nearly alike"),
        (read_compositions, "Sample,Acid,x\na,16:0,5.2\nb,18:0,7.9\nc,18:1,10.3", "one fatty acid alone"),
        (read_compositions, "Group,first,second\nG,61,55\nA,30,35\nP,9,10", "rare acids"),
        (
            read_compositions,
            "Element,a,b\nP,12,14\nCa,0.3,0.2\nMg,0.1,0.2\nFe,0.1,0.1\nZn,0.02,0.01",
            "one fatty|rests",
        ),
        (read_compositions, "TAG,Tm\nPPP,66\nSSS,73\nPOP,37\nSOS,43", "does not seem to hold amounts"),
        (read_compositions, ",16:0,18:0,18:1\n16:0,1,0.3,0.5\n18:0,0.3,1,0.1\n18:1,0.5,0.1,1", "correlations"),
        (read_curve, "Temperature (C),Hardness (N)\n5,44\n10,30\n20,8", "does not seem to hold"),
        (read_curve, "T,Flow\n10,50\n20,50\n30,50", "stay at 50"),
        (read_curve, "Temperature,Heat flow (mW),Mass\n10,-1,9.8\n20,-2,9.6\n30,-1,8.1", "DSC"),
        (read_curve, "T,SFC\n10,60\n15,12\n20,70\n25,3", "peak"),
    ],
)
def test_an_absurd_reading_is_stopped_and_the_user_has_the_last_word(read, table, cause):
    with pytest.raises(OpenQuestion, match=cause) as stop:
        read(table.encode())
    assert len(read(table.encode(), **stop.value.question.answers[-1].options))


def test_whole_parts_that_rise_are_a_recipe_and_not_retention_times():
    (fat,) = read_compositions(b"Name,x\n12:0,5\n14:0,8\n16:0,10\n18:0,12\n18:1,13")
    assert len(fat.acids["all"]) == 5


def test_only_answers_that_make_sense_are_offered():
    with pytest.raises(OpenQuestion) as falling:
        read_curve(b"T,x\n10,20\n20,60\n30,95")
    assert [answer.label for answer in falling.value.question.answers if answer.label] == ["They are the liquid"]
    with pytest.raises(OpenQuestion) as amounts:
        read_compositions(b"Acid,Area,Amount,Conc\n14:0,9,5.1,2\n16:0,300,7.3,60\n18:0,50,9.9,25\n18:1,400,10.2,3")
    assert "Amount" not in str([answer.label for answer in amounts.value.question.answers])


def test_the_options_have_one_description():
    assert list(OPTIONS) == list(Corrections.__annotations__)


COMMANDS = {
    "compositions": "fat --indices",
    "lists": "batch",
    "measurements": "accuracy --model tpc-b --data",
    "curves": "fat lard --temperatures 20 --measured",
    "windows": "formulate canola_oil --target",
}
MORE = [
    ("measurements", "TAG,Tm (C),scan\nPPP,66,heating\nPPP,42,on cooling\nSSS,73,heating\nSSS,52,on cooling"),
    ("compositions", "fat,made from,40,60,80,100\nA,lard,50,30,10,2"),
    ("curves", "fat,T,SFC\none,10,50\ntwo,10,40"),
    ("curves", LOG.decode().replace("palm oil", "lard")),
]


def test_the_command_takes_every_answer_that_it_offers(tpc, tmp_path):
    asked, offers = [(each.values[0].__name__, each.values[1].decode()) for each in QUESTIONS], set()
    for kind, table in asked + MORE:
        (path := tmp_path / "table.csv").write_text(table, "utf-8")
        said = tpc(*COMMANDS[kind].split(), path)[2]
        for flag, value in re.findall(
            r"(?<= )(--[a-z-]+) ('[^']*'|\S+?)(?=[ ,.]|$)", said.partition("To settle it")[2]
        ):
            if (kind, flag) not in offers:
                offers.add((kind, flag))
                assert "usage:" not in tpc(*COMMANDS[kind].split(), path, flag, *shlex.split(value))[2], flag
    assert {("compositions", "--degrees"), ("curves", "--measured-only"), ("curves", "--measured-repeats")} <= offers
    assert ("measurements", "--keep-rows") in offers


@pytest.mark.parametrize(("answer", "at_20"), [(0, 27), (1, 24), (-1, 24)])
def test_of_a_log_the_user_takes_the_latest_the_median_or_one_row(answer, at_20):
    with pytest.raises(OpenQuestion, match="3 curves of") as asked:
        match_curve(palm := read_fats()["palm_oil"], LOG)
    options = asked.value.question.answers[answer].options
    assert dict(match_curve(palm, LOG, **options).defined.curve.points)[20] == at_20
    with pytest.raises(OpenQuestion, match="twice or more") as asked:
        read_fats(LOG)
    assert (
        dict(read_fats(LOG, **asked.value.question.answers[answer].options)["palm oil"].defined.curve.points)[20]
        == at_20
    )


def test_a_fat_may_be_headed_by_a_roman_number():
    fats = read_compositions(b"Acid,I,II,III,IV\n16:0,40,42,44,46\n18:1,50,48,46,44\n18:2,10,10,10,10")
    assert [fat.name for fat in fats] == ["I", "II", "III", "IV"]


def test_a_slip_in_the_first_row_of_a_bare_list_is_a_row_with_a_cause():
    batch = read_batch(b"hard\ttripalmitn\nharder\ttristearin\nsoft\ttriolein")
    assert len(batch.outcomes) == 3 and batch.problems[0].startswith("Row 1")


def test_two_columns_that_read_as_tags_are_a_question():
    with pytest.raises(OpenQuestion, match="all read as TAGs") as asked:
        read_batch(table := b"CBE\tPOP\nCBS\tPOS")
    assert [tag.code("tpc") for tag in read_batch(table, **asked.value.question.answers[1].options).distinct_tags] == [
        "POP",
        "POS",
    ]


def test_numbered_melting_points_are_offered_as_repeats():
    with pytest.raises(OpenQuestion, match="repeats") as asked:
        read_measurements(table := b"TAG,Tm 1 (C),Tm 2 (C),Tm 3 (C)\nPPP,65,66,67")
    assert [row.tm_c for row in read_measurements(table, **asked.value.question.answers[-1].options).rows] == [
        65,
        66,
        67,
    ]


@pytest.mark.parametrize("fault", ["Bad,plam oil,,,", "Bad,lard,x y,,", "Bad,lard,,5,60", "Bad,lard,,,\nBad,lard,,,"])
def test_a_fault_in_a_row_that_was_not_chosen_does_not_count(fault):
    sheet = f"fat,made from,iodine value,N10,N30\nBase,lard,,,\n{fault}\nHard,hardened Base,,,".encode()
    assert list(read_fats(sheet, only="Hard")) == ["Hard"]
    with pytest.raises(InputError):
        read_fats(sheet)


def test_a_price_list_may_rise_in_round_numbers():
    fats = read_fats(b"fat,made from,price\nA,lard,900\nB,lard,950\nC,lard,1100")
    assert [fat.defined.price for fat in fats.values()] == [900, 950, 1100]


def test_a_workbook_is_read_as_the_user_sees_it_and_its_texts_stay_texts(tpc, tmp_path):
    book = openpyxl.Workbook()
    for row in (["sample", "lot", "TAG", "share"], ["1.10", "7", "POP", 46], ["1.2", "8", "SOS", 54]):
        book.active.append(row)
    book.active["D2"].number_format = "0.0_%"
    book.save(path := tmp_path / "list.xlsx")
    (tmp_path / "list.csv").write_text("sample,lot,TAG,share\n1.10,7,POP,46\n1.2,8,SOS,54")
    for source, lot in ((path, "7"), (tmp_path / "list.csv", 7)):
        out = tmp_path / "out.xlsx"
        assert tpc("batch", source, "-o", out)[0] == 0
        rows = list(openpyxl.load_workbook(io.BytesIO(out.read_bytes())).active.values)
        assert rows[1][2:5] == ("1.10", lot, 46) and rows[2][2] == "1.2"


def test_the_strict_reading_of_the_shipped_measurements_agrees_with_the_guess():
    assert shipped_measurements().rows == read_measurements(PARAMS / "measurements.csv").rows


@pytest.mark.parametrize("dates", [("3 Feb 2025", "1 Mar 2025", "9 Jan 2025"), ("45691", "45717", "45666")])
def test_the_latest_lot_is_found_by_any_kind_of_date(dates):
    rows = [f"Palm;{date};{50 + lot};{20 + lot}" for lot, date in enumerate(dates)]
    curve = read_curve("\n".join(["Fat;Date;N10;N20", *rows]).encode(), repeats="latest")
    assert curve[["fat", "measured"]].to_numpy().tolist() == [["Palm", 51], ["Palm", 21]]
