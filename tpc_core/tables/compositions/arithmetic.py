"""Which columns of numbers are fats. Their sums and proportions tell, in any language."""

import re
from collections.abc import Sequence
from itertools import islice, pairwise

import numpy as np

from tpc_core.lexicon import has_word, without_words
from tpc_core.spelling import words
from tpc_core.tables.compositions.classes import as_class
from tpc_core.tables.entries import names_in, samples_of
from tpc_core.tables.limits import LOOK_AHEAD
from tpc_core.tables.names import is_a_peak, is_another_lipid, other_thing
from tpc_core.tables.notes import Note
from tpc_core.tables.numbers import lenient
from tpc_core.tables.plan import Column, Plan, Table
from tpc_core.tables.vocabulary import meaning, position_in
from tpc_core.units import Array
from tpc_core.wording import listed

SAME, ALIKE = 0.99995, 0.95  # cosines between columns: an area and its percentage, a height and its percentage


class Figures:
    """The numbers in each column, for the peaks of the table's first analysis."""

    def __init__(self, table: Table, columns: Sequence[Column]) -> None:
        samples = samples_of(table) if len(columns) > 1 else []  # a lone column needs no weighing
        first = (each.row for each in samples if (each.fat, each.position) == (samples[0].fat, samples[0].position))
        rows = list(islice(first, max(LOOK_AHEAD, 500 * LOOK_AHEAD // max(len(columns), 1)) // 4))
        rows = [row for row, name in zip(rows, names_in(table, rows), strict=True) if _adds(name, table.plan)]
        mark = table.plan.decimal
        self._values = {c.index: np.array([lenient(row.cell(c.index), mark) for row in rows]) for c in columns}

    def of(self, column: Column) -> Array:
        return self._values[column.index]

    def total(self, column: Column) -> float:
        return float(self.of(column).sum())

    def is_whole(self, column: Column, slack: float = 10) -> bool:
        return abs(self.total(column) - 100) <= slack or abs(100 * self.total(column) - 100) <= slack

    def likeness(self, first: Column, second: Column) -> float:
        sizes = float(np.linalg.norm(self.of(first)) * np.linalg.norm(self.of(second)))
        return float(self.of(first) @ self.of(second)) / sizes if sizes else 0


def _adds(name: str, plan: Plan) -> bool:
    is_unknown_peak = other_thing(name) in ("other", "unnamed") and name != "" and not is_another_lipid(name)
    return (is_a_peak(plan.meant(name), plan.names) or is_unknown_peak) and as_class(name) in (None, "SSS")


def fat_columns(table: Table, numeric: list[Column], figures: Figures) -> list[Column]:
    """Return the columns that are fats.

    A column is a fat by adding up like a composition, or by its heading. Being numeric is not enough.
    """
    columns = [column for column in numeric if not _counts_peaks(column, figures)] or numeric[-1:]
    largest = max(columns, key=figures.total, default=None)
    small = [column for column in columns if largest and _is_a_statistic(column, largest, columns, figures)]
    is_a_report = len(columns) < len(numeric) or any(has_word(c.heading, "time") for c in table.plan.columns)
    columns = [column for column in columns if column not in small]
    for low, high in ((90, 110), (0.9, 1.1), (50, 90)):
        if wholes := [column for column in columns if low <= figures.total(column) <= high]:
            break
    else:
        return columns  # peak areas, or mg/g: nothing tells one column from another
    unit = 1 if high < 2 else 100
    fats, others, unlike = [], list[Column](), 0
    for column in columns:
        near = sorted((each for each in wholes if each is not column), key=lambda c: abs(c.index - column.index))[:6]
        share, likeness = figures.total(column) / unit, max((figures.likeness(column, c) for c in near), default=0)
        is_percent = "%" in column.heading and meaning(column.heading).role == "amount"
        if abs(share - 1) <= (0.03 if is_a_report else 0.1) or is_percent or not near:
            fats.append(column)
        elif not _says_more_of_a_fat(table, column, near, figures, share):
            is_a_part = (0.5 if likeness < 0.7 else 0.2) <= share <= 1.5 and not (is_a_report and likeness > ALIKE)
            (fats if is_a_part or _is_named(column, near) else others).append(column)
            unlike += column in others and share > 0.2 and likeness < ALIKE
    if unlike > len(fats) or any(0 < figures.total(column) < 0.5 * unit for column in fats):
        return sorted(fats + others, key=lambda column: column.index)  # foods, or areas of which one sums to 100
    if others:
        sums = listed(f"{column.title} ({figures.total(column):.4g})" for column in others)
        text = f"These columns were not taken for fats, because they do not add up like a composition: {sums}."
        table.plan.notes.append(Note("warning", text))
    return fats


def _counts_peaks(column: Column, figures: Figures) -> bool:
    """Return whether it only tells the peaks apart.

    Peak numbers and retention times rise from row to row. Masses are large, and close to each other.
    """
    values = [value for value in figures.of(column).tolist() if value]
    if len(values) < 3 or figures.is_whole(column, 1) or "%" in column.heading or has_word(column.heading, "time"):
        return has_word(column.heading, "time") and not figures.is_whole(column, 1)
    rises = sum(low >= high for low, high in pairwise(values)) <= len(values) // 8
    is_count = rises and values[-1] - values[0] == len(values) - 1 and values[0].is_integer()
    is_time = rises and max(values) < (3 if len(values) < 5 or figures.is_whole(column) else 8) * min(values)
    return bool(is_count or is_time or (min(values) > 100 and max(values) < 2 * min(values)))


def _is_a_statistic(column: Column, largest: Column, columns: Sequence[Column], figures: Figures) -> bool:
    """Return whether it is a statistic.

    P values are at most 1, and may sum to 1 by chance. A heading such as s comes again after each fat.
    """
    if figures.total(column) >= 0.1 * figures.total(largest) or _is_named(column, [largest]):
        return False
    is_repeated = sum(other.heading == column.heading for other in columns) > 1
    return is_repeated or (figures.of(column).max() <= 1 and figures.likeness(column, largest) < SAME)


def _is_named(column: Column, wholes: Sequence[Column]) -> bool:
    """Return whether it is named as a fat or an amount, or as one of a series."""
    is_amount = meaning(column.heading).role == "amount" or any(position_in(c.heading)[0] for c in (column, *wholes))
    is_in_series = any(_stem(column) == _stem(whole) for whole in wholes)
    return bool(column.heading) and (is_amount or is_in_series or has_word(column.heading, "fat", "food"))


def _stem(column: Column) -> str:
    """Return what S1, S2 and S3 share."""
    return re.sub(r"[0-9]+|(?<= )[a-z]$", "", words(column.heading))


def _says_more_of_a_fat(table: Table, column: Column, wholes: list[Column], figures: Figures, share: float) -> bool:
    """Return whether it has the same sample in another unit, its standard deviation, or a property or a setting of each
    peak.
    """
    subject, values = without_words(column.heading, "amount", "area"), figures.of(column)
    is_named, before = _is_named(column, wholes), table.plan.columns[column.index - 1]
    for whole in wholes if not position_in(column.heading)[0] else ():
        is_same_name = subject == without_words(whole.heading, "amount", "area")
        may_be_another = subject and (is_named or 0.2 <= share <= 1.5)
        if (is_same_name or not may_be_another) and figures.likeness(column, whole) > (ALIKE if is_same_name else SAME):
            return True
    follows = words(before.heading).split()[:1] == words(column.heading).split()[:1] and _stem(before) != _stem(column)
    is_property = other_thing(column.heading) == "property" and not re.search("[0-9]", column.heading)
    spans = 2.5 if len(values) > 4 and table.plan.names == "acid" and not is_named else 1.3
    return (follows and share < 0.2) or is_property or (len(values) > 2 and values.max() < spans * values.min())
