"""Choosing fats, explaining names, and corrections that change only what they name."""

import gc
import pickle

import pytest

from tests.readers import guess_compositions, read_compositions
from tpc_core import InputError, read_fats
from tpc_core.tables.batch.read import read_batch
from tpc_core.tables.compositions.apply import compositions_of
from tpc_core.tables.limits import MAX_FATS_READ
from tpc_core.tables.notes import OpenQuestion

OILS = b"Oil,16:0,18:1\nPalm,45,55\nPalm olein,40,60\nHuile raffin\xc3\xa9e,10,90\nPalm,44,56\nBad,x,50"


def acids(content, **corrections):
    (fat,) = read_compositions(content, basis="mole", **corrections)
    return {acid.label: round(100 * share) for acid, share in fat.acids["all"].items()}


@pytest.mark.parametrize(
    ("only", "names"),
    [
        ("Palm", ["Palm"]),
        ("PALM OLEIN", ["Palm olein"]),
        ("pal", ["Palm", "Palm olein", "Palm (row 5)"]),
        (["row 5", "raffinee"], ["Huile raffinée", "Palm (row 5)"]),
    ],
)
def test_only_takes_a_name_or_else_searches(only, names):
    assert list(read_fats(OILS, only=only)) == names


@pytest.mark.parametrize(("only", "cause"), [("lard", "No fat has “lard”.*“Palm”"), ("Bad", "Row 6, column 2")])
def test_a_choice_that_gives_no_fat_is_refused(only, cause):
    with pytest.raises(InputError, match=cause):
        read_fats(OILS, only=only)


def test_a_name_that_several_fats_have_is_pointed_out():
    assert any("Others are “Palm (row 5)”" in note for note in read_fats(OILS, only="Palm")["Palm"].notes)


def test_a_bad_fat_is_left_out_with_a_warning():
    fats = read_compositions(OILS)
    assert len(fats) == 4 and any(n.kind == "warning" and "“Bad” was left out" in n.text for n in fats[0].notes)


@pytest.mark.slow
@pytest.mark.parametrize("rows", ["Sample,16:0,18:1|lot {0},40,60", "Sample,FA,%|lot {0},16:0,40\nlot {0},18:1,60"])
def test_a_fat_is_chosen_from_the_largest_table(rows):
    header, row = rows.split("|")
    content = "\n".join([header, *map(row.format, range(MAX_FATS_READ))]).encode()
    assert acids(content, only="lot 9999") == {"16:0": 40, "18:1": 60}
    with pytest.raises(InputError, match="10,000 fats"):
        acids(content + f"\n{row.format('x')}".encode(), only="lot 1")


def test_the_command_takes_only_and_means(tpc, tmp_path):
    (file := tmp_path / "fats.csv").write_text("Kwas,Smalec,Olej\npalmitynowy,30,10\noleinowy,70,90")
    code, _, err = tpc("fat", file)
    assert code == 2 and "--means" in err
    meanings = ("--means", "palmitynowy=16:0", "--means", "Oleinowy=oleic")
    code, out, _ = tpc("fat", file, *meanings, "--only", "smalec", "--format", "csv")
    assert code == 0 and "Smalec" in out and "Olej" not in out


@pytest.mark.parametrize("content", [b"Kwas,%\nfoo,30\nbar,70", b"foo,30\nbar,70", b"Nr,foo,bar\n7,30,70"])
def test_names_make_a_table_readable_that_has_no_known_name(content):
    assert acids(content, names={"foo": "16:0", "bar": "oleic"}) == {"16:0": 30, "18:1": 70}


def test_a_letter_is_explained_inside_codes_and_overrules_a_legend():
    batch = read_batch(b"TAG\nPXP\nPPB\nP-O-D\nB = butyric; D = DHA", names={"X": "18:1t", "B": "behenic"})
    assert [each.tags[0].label for each in batch.readings] == ["16:0/18:1t/16:0", "16:0/16:0/22:0", "16:0/18:1/22:6"]
    assert list(batch.given["input"]) == ["PXP", "PPB", "P-O-D"]


def test_a_class_total_that_is_explained_adds_only_what_is_missing():
    content = b"FA,%\n16:0,45\n16:1,5\nMUFA,55"
    assert acids(content, names={"MUFA": "18:1"}) == {"16:0": 45, "16:1": 5, "18:1": 50}


@pytest.mark.parametrize("names", [{"x": "lots"}, {"x": 16}, ["x"]])
def test_a_wrong_meaning_is_refused(names):
    with pytest.raises(InputError, match=r"cannot mean|dictionary"):
        read_fats(OILS, names=names)


@pytest.mark.parametrize("rows", ["16:0,44\n18:1,lots\n18:2,10", "16:0,44\nOlic,46\n18:2,10", "16:0,44\nMUFA,56"])
def test_no_answer_drops_a_main_acid(rows):
    with pytest.raises(OpenQuestion) as refusal:
        read_fats(f"FA,%\n{rows}".encode())
    assert all(set(answer.options) == {"names"} for answer in refusal.value.question.answers)


@pytest.mark.parametrize(
    "content",
    [
        b"FA,RT,Area,%,mg/g,SD\n16:0,10,4400,44,410,1\n18:0,12,500,5,48,0.2\n18:1,13,5100,51,490,1",
        b"FA,Palm,Palm mg/g,Lard,Czas\n16:0,44,410,26,10\n18:0,5,48,15,12\n18:1,51,490,59,13",
        b"Group,Sample,Lot,16:0,18:1,IV\nx,Palm,a,45,55,50\nx,Lard,b,30,70,60",
    ],
)
def test_setting_a_column_aside_changes_no_other(content):
    roles = [column.role for column in guess_compositions(content).plan.columns]
    for place in (place for place, role in enumerate(roles) if role != "acid"):
        columns = guess_compositions(content, columns={place + 1: "ignore"}).plan.columns
        assert [column.role for column in columns] == [*roles[:place], "ignore", *roles[place + 1 :]]


def test_a_plan_and_a_question_can_be_sent_to_another_process():
    table = pickle.loads(pickle.dumps(guess_compositions(b"Lard\n16:0,30\n18:1,70\nPalm\n16:0,45\n18:1,55")))
    assert [fat.name for fat in pickle.loads(pickle.dumps(compositions_of(table)))] == ["Lard", "Palm"]
    with pytest.raises(OpenQuestion) as refusal:
        read_fats(OILS, only="Bad")
    assert pickle.loads(pickle.dumps(refusal.value)).question == refusal.value.question


def test_no_cell_outlasts_its_reading():
    mark = "jxqz"[::-1]
    read_fats(f"FA,{mark} oil,note {mark}\n16:0 {mark},40,{mark}\n18:1,60,x".encode())
    read_batch(f"TAG,{mark} lot\nPOP,{mark} 1\nP/O/{mark},2".encode())
    gc.collect()
    held = (part for each in gc.get_objects() for part in gc.get_referents(each))
    texts = (text for part in held for text in (part if type(part) is tuple else [part]) if type(text) is str)
    assert [text for text in texts if mark in text and text is not mark] == []
