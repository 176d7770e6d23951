"""The one judge of a reading: do its records make sense? It chooses between layouts, and stops an absurd one.

Of a composition it looks at the start, so it is quick. A user who has named the columns of values has the last word.
"""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import accumulate, islice, pairwise
from typing import NamedTuple

from tpc_core.chemistry.lexicon import has_word, is_word
from tpc_core.errors import InputError, quoted
from tpc_core.tables.columns import mostly, role_said
from tpc_core.tables.entries import VALUE_ROLES, entries_of, fats_in
from tpc_core.tables.notes import Answer, Question
from tpc_core.tables.numbers import is_number, lenient
from tpc_core.tables.peak_names import is_another_lipid, other_thing, sizes_of, strength
from tpc_core.tables.plan import Table
from tpc_core.tables.sfc.points import curves_in, points_of, rises
from tpc_core.tables.vocabulary import meaning
from tpc_core.text import listed

_FATS_JUDGED = 12
_WHOLE = 0.1  # a fat adds up when it is within this share of 100, or of 1
_FAMILIAR = {(carbons, 0) for carbons in range(4, 20, 2)} | {(16, 1), (18, 1), (18, 2), (18, 3), (22, 1)}
_SERIES = range(4, 45)  # peaks: fewer show no pattern, and more may go on below the start of the table
_ALIKE_SPAN = 1.5  # no fat has such even amounts
_TIMES_SPAN = {False: 8, True: 2.5}  # of the last retention time over the first; less, under a heading for amounts
_PEAK_OF_SFC = 30  # SFC points that a curve may gain on its way; a sample can set again in another form
_FLAT, _SPAN_K, _PARTLY_SOLID = 0.5, 10, (1, 85)  # a fat that is partly solid changes by more than that over this span
Fats = dict[str, list[tuple[str, float]]]  # for each fat, the name and the amount of each of its molecules


class Verdict(NamedTuple):
    doubts: list[Question]
    merit: tuple[bool, ...]  # whether it found its columns, makes sense, and so on; of two readings, the greater wins


def verdict(table: Table) -> Verdict:
    plan = table.plan
    if not plan.is_recognised:
        return Verdict([], (False, plan.direction == "across"))  # a row of names has the more telling message
    if plan.kind == "composition":
        return _of_composition(Table(replace(table.grid, rows=table.grid.head), replace(plan), table.is_turned))
    doubts = list(_doubts_of_curves(table)) if plan.all("sfc") and plan.kind != "trials" else []  # row by row
    return Verdict(doubts, (True, not doubts))


def best_of(layouts: Sequence[Callable[[], Table]]) -> int:
    """Return the place of the layout whose reading makes most sense. Of two that are as good, the first wins."""

    def merit(place: int) -> tuple[bool, ...]:
        try:
            return verdict(layouts[place]()).merit
        except InputError:  # if no other is better, its cause is told when the table is read
            return (True, False)

    return max(range(len(layouts)), key=merit) if len(layouts) > 1 else 0


def raise_doubt(table: Table, doubts: Sequence[Question]) -> None:
    """Make the first doubt the table's first question, unless the user has named its columns of values."""
    values = table.plan.all(*VALUE_ROLES, "sfc")
    if doubts and not any(column.is_corrected for column in values):
        insist = Answer("", {"columns": {column.number: column.role for column in values[:1]}})
        text = f"{doubts[0].text} If it is read rightly, name the role of a column of values."
        table.plan.questions.insert(0, Question(text, (*doubts[0].answers, insist)))


def _of_composition(table: Table) -> Verdict:
    plan = table.plan
    plan.chosen = set(islice(dict.fromkeys(fats_in(table)), _FATS_JUDGED))
    fats: Fats = defaultdict(list)
    for entry in entries_of(table):
        name, amount = plan.meant(entry.name), entry.weight * lenient(entry.text, plan.decimal)
        if amount and strength(name, plan.names) and not is_another_lipid(name):
            fats[f"{entry.fat} {entry.position}".strip()].append((name, amount))
    doubts = [Question(text) for text in _doubts_of_fats(table, fats)] if fats else []
    names = list({name for peaks in fats.values() for name, _ in peaks})
    are_sure = mostly(lambda name: strength(name, plan.names) == 2, names)
    is_headed = any(role_said(column) in ("tag", "acid", "sn1") for column in plan.all("tag", "acid", "sn1"))
    are_samples = plan.direction == "across" and any(role_said(c) in ("fat", "group") for c in plan.all("fat"))
    adds_up = bool(fats) and all(map(_adds_up, fats.values()))
    are_codes = any(len(name) > 1 for name in names)
    return Verdict(
        doubts, (bool(fats), bool(fats) and not doubts, are_sure, is_headed or are_samples, adds_up, are_codes)
    )


def _adds_up(peaks: Sequence[tuple[str, float]]) -> bool:
    total = sum(amount for _, amount in peaks)
    return abs(total / 100 - 1) <= _WHOLE or abs(total - 1) <= _WHOLE


def _doubts_of_fats(table: Table, fats: Fats) -> Iterator[str]:
    role, (fat, peaks) = table.plan.names, next(iter(fats.items()))
    names = list(dict.fromkeys(name for each in fats.values() for name, _ in each))
    kind, shown = "TAG" if role == "tag" else "fatty acid", listed(map(quoted, names), most=4)
    are_letters = all(strength(name, role) == 1 for name in names)
    passed_over, is_mostly_unread = _passed_over(table, names), _share_read(table) < 0.5
    if len(passed_over) > (1 if are_letters else max(len(names), 2)):
        others = listed(map(quoted, passed_over), most=4)
        yield f"This reading takes {shown} for the {kind}s, and passes over {others}. Check the header."
    if mostly(lambda each: len(each) == 1 and not _adds_up(each), list(fats.values())) and (
        len(fats) > 2 or is_mostly_unread
    ):
        yield f"As the table is read, {quoted(fat or 'the fat')} is made of one {kind} alone, {quoted(peaks[0][0])}."
    if are_letters and len(names) < 3 and is_mostly_unread and not _adds_up(peaks):
        yield f"This reading rests on {shown} alone, and leaves most of the table's numbers unexplained."
    if are_letters and role == "acid":
        familiar = sum(amount for name, amount in peaks if sizes_of(name, role) & _FAMILIAR)
        if 2 * familiar < sum(amount for _, amount in peaks):
            yield f"As letters for fatty acids, {shown} give mostly rare acids. They may be other names."
    if len(fats) > 1 and {each.strip() for each in fats} <= set(names) and not _adds_up(peaks):
        yield f"The same names, such as {quoted(fat)}, head the rows and the columns, as in a table of correlations."
    columns = table.plan.all(*VALUE_ROLES) if table.plan.direction == "down" else []
    is_said = all(role_said(column) == "amount" for column in columns[:1])
    if not any(map(_adds_up, fats.values())):
        if columns and all(_says_something_else(column.heading) for column in columns):
            yield f"The column {columns[0].title} does not seem to hold amounts, and does not add up to 100."
        if all(_is_a_series([amount for _, amount in each], bool(columns) and is_said) for each in fats.values()):
            yield "The amounts are nearly alike, or rise from peak to peak as retention times do. They do not make 100."


def _says_something_else(heading: str) -> bool:
    bare = re.sub(r"\(.*\)", "", heading)
    is_a_property = other_thing(bare) == "property" and not re.search("[0-9]", bare)
    return (
        meaning(heading) in [(role, True) for role in ("tm", "dh", "temperature")]
        or is_a_property
        or is_word(bare, "statistic")
    )


def _is_a_series(amounts: Sequence[float], are_called_amounts: bool) -> bool:
    span, is_rising = max(amounts) / min(amounts), all(low < high for low, high in pairwise(amounts))
    is_alike = 1 < span < _ALIKE_SPAN and not are_called_amounts  # equal parts may be meant
    are_measured = len(amounts) in _SERIES and not all(amount.is_integer() for amount in amounts)
    return are_measured and (is_alike or (is_rising and span < _TIMES_SPAN[are_called_amounts]))


def _passed_over(table: Table, names: Sequence[str]) -> list[str]:
    """Return the cells beside numbers that surely name a molecule of a size which the reading does not have."""
    plan, kept = table.plan, table.kept_rows()
    labels = plan.all("ignore", "fat") if plan.direction == "across" else plan.all("fat")
    cells = [row.cell(column.index) for row in kept for column in labels]
    cells += [column.heading for column in plan.all(*VALUE_ROLES) if plan.direction == "down"]
    sure = [cell for cell in dict.fromkeys(cells) if ":" in cell or not has_word(cell, "food", "fat")]
    sure = [cell for cell in sure if strength(cell) == 2 and not is_another_lipid(cell)]
    read = {size for name in names for size in sizes_of(name, plan.names)} if sure else set()
    is_another_kind = all(strength(name, plan.names) == 1 for name in names)
    return [cell for cell in sure if is_another_kind or not sizes_of(cell, plan.names) & read]


def _share_read(table: Table) -> float:
    """Return the share of the table's numbers that are amounts of this reading."""
    values = {column.index for column in table.plan.all(*VALUE_ROLES)}
    names = [column.index for column in table.plan.all("tag", "acid", "sn1")]
    is_read = [
        index in values and all(strength(table.plan.meant(row.cell(name))) for name in names)
        for row in table.rows[: 2 * _FATS_JUDGED]
        for index, cell in enumerate(row.cells)
        if is_number(cell)
    ]
    return sum(is_read) / max(len(is_read), 1)


def _doubts_of_curves(table: Table) -> Iterator[Question]:
    columns = table.plan.all("sfc")
    is_said = any(role_said(column) == "sfc" for column in columns) or not table.plan.all("temperature")
    curves = curves_in(points_of(table))
    if any(map(rises, curves.values())):
        unit = "liquid_fraction" if columns[0].unit.endswith("fraction") else "liquid"
        liquid = Answer("They are the liquid", {"columns": {column.number: f"sfc:{unit}" for column in columns}})
        yield Question(
            "The values rise with the temperature, but solid fat falls. Are they the share of liquid?", (liquid,)
        )
    for fat, curve in curves.items():
        (cold, *_), (*_, warm), values = curve, curve, list(curve.values())
        if max(value - least for value, least in zip(values, accumulate(values, min), strict=True)) > (
            _PEAK_OF_SFC if is_said else max(values) / 3
        ):
            yield Question("The values rise to a peak, as a DSC trace does, but solid fat falls.")
        is_flat = max(values) - min(values) < _FLAT and _PARTLY_SOLID[0] < values[0] < _PARTLY_SOLID[1]
        if is_flat and len(values) > 2 and warm - cold >= _SPAN_K:
            whose = f" of {quoted(fat)}" if fat else ""
            yield Question(f"The values{whose} stay at {values[0]:g}, as a setting of a DSC does, but solid fat falls.")
    if not is_said and all(_says_something_else(column.heading) for column in columns):
        yield Question(f"The column {columns[0].title} does not seem to hold solid fat contents.")
    if not is_said and any(has_word(column.heading, "signal") for column in table.plan.all("ignore")):
        yield Question(f"This looks like a DSC trace, and the column {columns[0].title} does not say that it is SFC.")
