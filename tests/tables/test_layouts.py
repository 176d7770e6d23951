"""Tables in labs' layouts, from the files in layouts/. The tables and what they must give are model-written.

Their numbers are made up. A block has a line "## name", the table, and a line "→ result". The result is what is read,
or "asks" and some words of the question.
"""

import re
from pathlib import Path

import pytest

from tests.readers import guess_compositions, read_compositions, read_curve, read_window
from tpc_core.errors import InputError
from tpc_core.models.window import sfc_points
from tpc_core.tables.batch.read import guess_list, read_batch
from tpc_core.tables.measurements.read import guess_measurements, read_measurements
from tpc_core.tables.notes import OpenQuestion
from tpc_core.tables.records import records_of
from tpc_core.tables.sfc.read import guess_curve, guess_window


def compositions(content, **options):
    """In percent, on the table's own basis."""
    for fat in read_compositions(content, **options):
        by_mole = any("are by mole" in note.text for note in fat.notes)
        for place, moles in (fat.acids or {"all": fat.tags}).items():
            shares = {each: share if by_mole else share * each.molar_mass for each, share in moles.items()}
            yield f"[{fat.name}{'' if place == 'all' else ', ' + place}{', by mole' if by_mole else ''}]"
            for each, share in shares.items():
                yield f"{each.code('tpc') if fat.tags else each.label} {100 * share / sum(shares.values()):.2f}"


def lists(content, **options):
    for outcome in read_batch(content, **options).outcomes:
        yield "error" if isinstance(outcome, str) else outcome.tags[0].code("tpc")


def measurements(content, **options):
    found = read_measurements(content, **options)
    for row in found.rows:
        values = ("-" if value is None else f"{value:.2f}" for value in (row.tm_c, row.dh_kj_mol))
        yield " ".join([row.tag.code("tpc"), row.polymorph + row.subform, *values])
    yield from ["error"] * len(found.problems)


def curves(content, **options):
    for fat, curve in read_curve(content, **options).groupby("fat", sort=False):
        yield f"[{fat}]"
        yield from (f"{point.temperature_c:.2f} {point.measured:.2f}" for point in curve.itertuples())


def windows(content, **options):
    for row in sfc_points(read_window(content, **options)):
        yield " ".join(f"{value:.2f}" for value in row)


def as_words(text):
    return [float(word) if re.fullmatch(r"-?[0-9.]+", word) else word for word in re.findall(r"[^ ;]+", text)]


READERS = {read.__name__: read for read in (compositions, lists, measurements, curves, windows)}
TABLES = [
    pytest.param(READERS[file.stem], table.encode(), result, id=f"{file.stem}: {name}")
    for file in sorted(Path(__file__).with_name("layouts").glob("*.txt"))
    for name, table, result in re.findall(r"(?ms)^## (.*?)\n(.*?)^→ (.*?)$", file.read_text("utf-8"))
]
QUESTIONS = [table for table in TABLES if table.values[2].startswith("asks")]


@pytest.mark.parametrize(("read", "content", "result"), [table for table in TABLES if table not in QUESTIONS])
def test_what_is_read(read, content, result):
    assert as_words("; ".join(read(content))) == pytest.approx(as_words(result), abs=0.011)


@pytest.mark.parametrize(("read", "content", "result"), QUESTIONS)
def test_a_doubt_is_a_question_that_each_answer_settles(read, content, result):
    with pytest.raises(InputError, match=re.escape(result.removeprefix("asks "))) as refusal:
        list(read(content))
    answers = refusal.value.question.answers if isinstance(refusal.value, OpenQuestion) else ()
    for answer in (answer for answer in answers if answer.label):
        try:
            assert list(read(content, **answer.options))
        except InputError as error:
            assert refusal.value.question.text not in str(error)


GUESSES = {compositions: guess_compositions, curves: guess_curve, windows: guess_window}
GUESSES |= {lists: guess_list, measurements: guess_measurements}


@pytest.mark.slow
@pytest.mark.parametrize("read", GUESSES)
def test_the_records_of_each_table_read_back_as_that_table(read):
    def numbers_and_names(content, **options):
        return as_words("; ".join(re.sub(r"^\[.*\]$", "fat", line) for line in read(content, **options)))

    wrong = []
    for table in (table for table in TABLES if table.values[0] is read and table not in QUESTIONS):
        text, options = records_of(GUESSES[read](content := table.values[1]))
        try:
            if numbers_and_names(text.encode(), **options) != pytest.approx(numbers_and_names(content), abs=0.011):
                wrong.append(table.id)
        except InputError as error:
            wrong.append(f"{table.id}: {error}")
    assert wrong == []
