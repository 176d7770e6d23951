"""The formulator's sheet. The tables in sheets.txt are model-written, and their numbers are made up.

A result gives each fat's name, parent, iodine value, price and curve, or "asks" and some words of the question.
"""

import re
from pathlib import Path

import pytest

from tests.readers import guess_compositions
from tpc_core.errors import InputError
from tpc_core.tables.compositions.apply import compositions_of
from tpc_core.tables.notes import OpenQuestion
from tpc_core.tables.specifications.apply import rows_or_compositions
from tpc_core.tables.specifications.read import guess_fats

HERE = Path(__file__).parent


def blocks(name):
    found = re.findall(r"(?ms)^## (.*?)\n(.*?)^→ (.*?)$", (HERE / name).read_text("utf-8"))
    return [pytest.param(table.encode(), result, id=title) for title, table, result in found]


def read(content, **corrections):
    return "; ".join(
        "|".join([row.name, row.made_from, *("" if n is None else f"{n:g}" for n in (row.iodine_value, row.price)), ""])
        + " ".join(f"{celsius:.4g}:{solid:g}" for celsius, solid in row.curve)
        for row in rows_or_compositions(guess_fats(content, **corrections))
    )


@pytest.mark.parametrize(("content", "result"), blocks("sheets.txt"))
def test_a_sheet_is_read_or_asks_what_each_answer_settles(content, result):
    if not result.startswith("asks"):
        assert read(content) == result
        return
    with pytest.raises(OpenQuestion, match=re.escape(result.removeprefix("asks "))) as refusal:
        read(content)
    for answer in refusal.value.question.answers:
        assert read(content, **answer.options)


def outcome(guess, apply, content):
    try:
        return [(fat.name, fat.acids, fat.tags, fat.notes) for fat in apply(guess(content))]
    except InputError as error:
        return str(error)


@pytest.mark.slow
@pytest.mark.parametrize(("content", "result"), blocks("layouts/compositions.txt"))
def test_a_composition_stays_one(content, result):
    assert outcome(guess_fats, rows_or_compositions, content) == outcome(guess_compositions, compositions_of, content)


def test_a_correction_gives_a_column_its_role():
    content = b"fat,X,Y\nolein,palm oil,900\n"
    assert read(content, columns={"X": "made_from", "Y": "price"}) == "olein|palm oil||900|"


def test_a_fat_without_n_values_is_not_said_to_be_left_out():
    table = guess_fats(b"fat,made_from,N10,N20\na,palm oil,52,\nb,canola oil,,\n")
    assert not table.plan.left_out and "left out" not in str(table.notes)


@pytest.mark.parametrize(("price", "is_odd"), [("6.5", True), ("1.2k", True), ("6500", False)])
def test_prices_that_are_far_apart_get_a_warning(price, is_odd):
    table = guess_fats(f"fat,made_from,price\na,palm oil,900\nb,milk fat,{price}".encode())
    assert ("far apart" in str(table.notes)) == is_odd
