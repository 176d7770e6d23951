"""A slip in a sound table gives that table's result, or a question that names the place. All numbers are made up."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.readers import read_curve, read_window
from tpc_core import InputError
from tpc_core.api.trials import guess_trials, trials_in
from tpc_core.tables.specifications.apply import SheetRow, rows_or_compositions
from tpc_core.tables.specifications.read import guess_fats


def fats(content):
    found = rows_or_compositions(guess_fats(content))
    return [fat[1:-1] if isinstance(fat, SheetRow) else (fat.acids, fat.tags) for fat in found]


def curves(content):
    return read_curve(content)[["temperature_c", "measured"]].to_numpy().tolist()


def target(content):
    return read_window(content).to_numpy().tolist()


def trials(content):
    found, problems = trials_in([], "usual", guess_trials(content, []))
    if problems:
        raise InputError(" ".join(problems))
    return [(each.description, each.curve) for each in found]


SOUND = [
    (fats, "Sample,Myristic,Palmitic,Stearic,Oleic,Linoleic\nTank,3.3,58.2,5.0,27.1,6.4\nCargo,3.4,66.5,5.2,20.3,4.6"),
    (fats, "Sample,Palmitic,Stearic,Oleic,Linoleic\nTank,60200,5000,27100,6400\nCargo,68500,5200,20300,4600"),
    (fats, "Fatty acid,Frying oil,Tallow\nC16:0,40.6,29.6\nC18:0,4.3,22.7\nC18:1,43.5,44.3\nC18:2,11.6,3.4"),
    (fats, "fat,made from,iodine value,price,N10,N20,N30\nHard,palm oil,35,900,80,64,40\nSoft,palm oil,57,950,35,6,0"),
    (curves, "Sample,N10,N20,N30,N35\nBase,53.4,25.0,9.3,5.1"),
    (curves, "Sample,10 °C,20 °C,30 °C,35 °C\nBase,53.4,25.0,9.3,5.1\nTop,61.0,33.0,14.2,8.8"),
    (target, "temperature_c,sfc_min,sfc_max\n10,45,55\n20,25,33\n30,12,18"),
    (trials, "blend,palm stearin,canola oil,process,N10,N20,N30\nA,60,40,random,50,32,14\nB,50,50,random,41,25,9"),
]


def is_the_same_or_asks(read, sound, rows, separator, *places):
    try:
        assert read("\n".join(map(separator.join, rows)).encode()) == read(sound.encode())
    except InputError as error:
        assert any(place.lower() in str(error).lower() for place in places), error


def cells(table):
    return [line.split(",") for line in table.splitlines()]


@settings(max_examples=300)
@given(st.sampled_from(SOUND), st.sampled_from(",;\t"), st.data())
def test_a_misspelt_heading(table, separator, data):
    read, sound = table
    rows = cells(sound)
    at = data.draw(st.integers(0, len(rows[0]) - 1))
    heading = rows[0][at]
    place = data.draw(st.sampled_from([place for place, letter in enumerate(heading) if letter.isalpha()]))
    rows[0][at] = heading[:place] + data.draw(st.sampled_from(["x", "q" + heading[place]])) + heading[place + 1 :]
    is_the_same_or_asks(read, sound, rows, separator, rows[0][at])


@pytest.mark.parametrize("separator", ",;\t")
@pytest.mark.parametrize(("read", "sound"), SOUND)
def test_a_header_without_its_corner(read, sound, separator):
    header, *rows = cells(sound)
    is_the_same_or_asks(read, sound, [header[1:], *rows], separator, "Row 1")


@pytest.mark.slow
@settings(max_examples=300)
@given(st.sampled_from(SOUND), st.sampled_from(["Week", "Tank no", "Zeta", "Moisture"]), st.data())
def test_one_more_column(table, heading, data):
    read, sound = table
    rows = cells(sound)
    at, numbers = data.draw(st.integers(1, len(rows[0]))), st.sampled_from(["0.2", "3", "7", "12"])
    for row in rows:
        row.insert(at, heading if row is rows[0] else data.draw(numbers))
    is_the_same_or_asks(read, sound, rows, ",", heading)
