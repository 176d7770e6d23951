"""Definitions of fats, saved and opened again."""

import json
import os

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from tpc_core import InputError, blend, fractionate, match_curve, read_fats, save_fats, solid_fat_content
from tpc_core.chemistry.acids import fatty_acid
from tpc_core.chemistry.shorthand import read_shorthand
from tpc_core.fats.built_in import built_in
from tpc_core.fats.definition import Definition, mixed
from tpc_core.fats.patching import up_to_date
from tpc_core.fats.shelf import added, made_from_it, replaced
from tpc_core.fats.shelf_file import file_bytes, shelf_bytes, shelf_of, whole_shelf
from tpc_core.paths import ROOT

FATS = read_fats()
STORED = ROOT / "tests/data/shelf_version_1.json"
PALM, LARD = built_in("palm_oil"), built_in("lard")
HARD = mixed("hard", [PALM, LARD], [1, 1], ["interesterify"])
SPREAD = mixed("spread", [HARD, built_in("olive_oil")], [1, 3])


def test_fats_of_every_origin_open_with_the_same_numbers_and_notes(tmp_path):
    (tags,) = read_fats("TAG,=β<b>\nPOP,60\n16:0/18:1t/18:1(11Z),40".encode()).values()
    (acids,) = read_fats(b"acid,mine\n16:0,45\n18:0,5\n18:1,50", placement="vegetable").values()
    measured = match_curve(acids, b"T,SFC\n10,55\n20,30\n30,8")
    hardstock = blend([measured, read_fats(matched=True)["palm_stearin"]], [1, 2], "hardstock").interesterified()
    fats = [
        tags,
        measured,
        hardstock,
        fractionate(measured, 22).stearin,
        blend([hardstock, acids.hydrogenated()], [9, 1]),
    ]
    fats += read_fats(b"fat,made_from,iodine_value,price\nSoft,palm oil,62,0.96").values()
    save_fats(fats, tmp_path / "fats.json")
    again = read_fats(tmp_path / "fats.json")
    assert solid_fat_content(again, temperatures=[15, 30]).equals(solid_fat_content(fats, temperatures=[15, 30]))
    assert [(fat.notes, fat.defined) for fat in again.values()] == [(fat.notes, fat.defined) for fat in fats]


def test_the_first_format_still_opens_whole():
    fats = read_fats(STORED)
    assert list(fats) == ["Stearin 35", "Mine", "TAGs", "Hardstock", "Olein"]
    assert (
        json.loads(shelf_bytes([fat.defined for fat in fats.values()]))["fats"]
        == json.loads(STORED.read_bytes())["fats"]
    )
    assert solid_fat_content(fats["Stearin 35"], temperatures=[20])["sfc_percent"][0] == pytest.approx(64, abs=1)
    assert fats["Stearin 35"].defined.price == 900 and fats["Mine"].indices()["SUS"] > 30


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_shelf_that_an_editor_has_saved_again_opens(encoding):
    assert shelf_of(shelf_bytes([HARD]).decode().replace("\n", "\r\n").encode(encoding)) == [HARD]


@settings(max_examples=150)
@given(st.integers(4, 30), st.lists(st.tuples(st.integers(2, 29), st.sampled_from("ZE")), max_size=6), st.booleans())
def test_every_acid_is_read_back_from_its_label(carbons, bonds, has_positions):
    try:
        acid = fatty_acid(carbons, "".join(shape for _, shape in bonds), tuple(at for at, _ in bonds) * has_positions)
    except InputError:
        assume(False)
    assert read_shorthand(acid.label) == acid


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("\n]}", "", "damaged"),
        ('"format_version":3', '"format_version":4', "version 4.*newer"),
        ('"format_version":3', '"format_version":"3"', "not a shelf"),
        ('["hard",', '["soft",', "“spread” is made from “soft”, which is not on this shelf"),
        ('[{"name":"palm oil"', '["spread",{"name":"palm oil"', "circle: “hard”, which is made from “spread”"),
        ('"name":"spread"', '"name":"hard"', "Two of the fats are called “hard”"),
        ("[1.0,3.0]", "[1.0]", "“spread” is damaged"),
        ("[1.0,3.0]", "[1.0,-3.0]", r"damaged.*shares\[1\]"),
        (
            '"then"',
            '"than"',
            "^This shelf has a field “than”, which this version of the program does not know(?!.*damaged)",
        ),
        ('"fat":"lard"', '"fat":"whale_oil"', "no built-in fat “whale_oil”"),
    ],
)
def test_a_bad_shelf_is_refused_with_its_cause(old, new, cause):
    text = shelf_bytes([HARD, SPREAD]).decode()
    assert old in text
    with pytest.raises(InputError, match=cause):
        read_fats(text.replace(old, new).encode())


@settings(max_examples=60)
@given(st.data())
def test_damage_anywhere_gives_a_message_and_no_crash(data):
    content = STORED.read_bytes()
    at, cut = data.draw(st.integers(1, len(content))), data.draw(st.integers(1, 8))
    try:
        assert shelf_of(
            content[:at] + data.draw(st.sampled_from([b"", b"0", b'"', b"null", b"\xff"])) + content[at + cut :]
        )
    except InputError as error:
        assert "shelf" in str(error) or "“" in str(error)


def test_a_shelf_that_doubles_at_each_step_is_refused_at_once():
    fats = [{"name": "0", "origin": {"kind": "built_in", "fat": "lard"}}]
    origin = {"kind": "blend", "shares": [1, 1]}
    fats += [{"name": str(n), "origin": origin, "made_from": [str(n - 1)] * 2} for n in range(1, 200)]
    with pytest.raises(InputError, match="fewer steps"):
        shelf_of(json.dumps({"format": "shelf of fats", "format_version": 1, "fats": fats[::-1]}).encode())


def test_a_failed_save_leaves_the_old_file_whole(tmp_path, monkeypatch):
    save_fats(FATS["lard"], path := tmp_path / "fats.json")
    before = path.read_bytes()
    with pytest.raises(InputError, match="called “lard”"):
        save_fats([FATS["lard"], FATS["lard"]], path)

    def full_disk(_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(InputError, match="No space left"):
        save_fats(FATS["palm_oil"], path)
    assert path.read_bytes() == before and list(tmp_path.iterdir()) == [path]


def test_adding_replaces_nothing_and_keeps_each_child_with_its_parent():
    other = mixed("hard", [LARD], [1], ["hydrogenate"])
    shelf = added([other], [SPREAD, HARD])
    assert [fat.name for fat in shelf] == ["hard", "spread", "hard (2)"] and shelf[0] == other
    assert made_from_it(shelf, shelf[2]) == [shelf[1]] and added(shelf, [SPREAD, HARD]) == shelf


def test_a_change_reaches_what_is_made_from_the_fat_and_a_circle_is_refused():
    _, spread = replaced([HARD, SPREAD], {HARD: HARD.changed(name="base")})
    assert spread.description == "25 % base and 75 % olive oil"
    with pytest.raises(InputError, match="circle"):
        replaced([HARD, SPREAD], {HARD: mixed("hard", [SPREAD], [1])})


@pytest.mark.parametrize("saved", [slice(None), slice(-1, None)], ids=["every rung", "the top alone"])
def test_a_ladder_of_shared_ancestors_is_not_walked_path_by_path(saved, tmp_path, monkeypatch):
    """It has over a million paths from its top to its foot."""
    rungs = [read_fats(matched=True)["palm_oil"], FATS["lard"]]
    for number in range(29):
        rungs.append(blend(rungs[-2:], [1, 1], f"rung {number}"))
    steps, parents = [], Definition.parents.fget
    monkeypatch.setattr(Definition, "parents", property(lambda fat: steps.append(1) or parents(fat)))
    save_fats(rungs[saved], path := tmp_path / "ladder.json")
    top = read_fats(path)["rung 28"]
    assert top.defined == rungs[-1].defined and len(top.defined.without_curves().lineage) == 31
    assert len(steps) < 3000 and path.stat().st_size < 5000
    assert len(top.match.trims) == 1 and top.match.percent == pytest.approx(100 / 3)


def test_a_shelf_of_version_3_opens_whole_and_its_trial_is_compared_with_the_better_description():
    shelf = whole_shelf((ROOT / "tests/data/shelf_version_3.json").read_bytes())
    assert whole_shelf(file_bytes(shelf)) == shelf and shelf.products[0].limits == {"saturated": (None, 40)}
    assert not shelf.trials[0].parents[0].curve and up_to_date(shelf).trials[0].parents[0].curve == shelf.fats[0].curve
