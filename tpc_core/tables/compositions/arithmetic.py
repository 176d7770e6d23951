"""Which columns of numbers are fats. Their sums and proportions tell, in any language."""

import re
from collections.abc import Sequence
from itertools import islice, pairwise
from typing import Literal, TypeAlias

import numpy as np

from tpc_core.chemistry.lexicon import has_word, without_words
from tpc_core.tables.compositions.classes import as_class
from tpc_core.tables.entries import names_in, samples_of
from tpc_core.tables.limits import LOOK_AHEAD
from tpc_core.tables.notes import Note
from tpc_core.tables.numbers import lenient
from tpc_core.tables.peak_names import is_a_peak, is_another_lipid, other_thing
from tpc_core.tables.plan import Column, Plan, Table
from tpc_core.tables.vocabulary import meaning, position_in
from tpc_core.text import listed, words
from tpc_core.units import Array

SAME, ALIKE = 0.99995, 0.95  # cosines between columns: an area and its percentage, a height and its percentage
EXACTLY, NEARLY, ROUGHLY = 1, 2, 10  # points by which a column may miss 100
_WHOLES = ((90, 110, 100), (0.9, 1.1, 1), (50, 90, 100))  # the sums of a composition, by preference, and their unit
_SLACK, _SLACK_IN_A_REPORT = 0.1, 0.03  # share of a whole; an instrument's own percentages add up closely
_SMALL_PART, _LARGE_PART, _MOST = 0.2, 0.5, 1.5  # shares of a whole that the amounts of an incomplete fat may make
_NEIGHBOURS = 6  # the wholes that a column is compared with
_STATISTIC = 0.1  # the most that a column of statistics sums to, as a share of the largest column
_MANY_PEAKS, _PEAKS_FOR_ONE_SLIP = 5, 8  # enough to show a pattern; of so many rising times, one may be out of order
_NARROW_TIMES, _WIDE_TIMES, _SPAN_OF_MASSES = 3, 8, 2  # the largest value of a column over its smallest
_SPAN_OF_A_SETTING, _LEAST_SPAN_OF_ACIDS = 1.3, 2.5  # the same
_LEAST_MASS = 100  # g/mol

# "about a fat" is its deviation or another unit. "unlike" is no fat either, but many such may be foods.
_Kind: TypeAlias = Literal["fat", "about a fat", "unlike", "no fat"]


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

    def is_whole(self, column: Column, slack: float = ROUGHLY) -> bool:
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
    is_a_report = len(columns) < len(numeric) or any(has_word(c.heading, "time") for c in table.plan.columns)
    columns = _without_statistics(columns, figures)
    wholes, unit = _wholes(columns, figures)
    if not wholes:
        return columns  # peak areas, or mg/g: nothing tells one column from another
    weighed = [_weigh(table, column, wholes, unit, figures, is_a_report) for column in columns]

    def taken_for(*kinds: _Kind) -> list[Column]:
        return [column for column, kind in zip(columns, weighed, strict=True) if kind in kinds]

    fats = taken_for("fat")
    if len(taken_for("unlike")) > len(fats) or any(0 < figures.total(fat) < _LARGE_PART * unit for fat in fats):
        return taken_for("fat", "unlike", "no fat")  # foods, or areas of which one sums to 100
    if others := taken_for("unlike", "no fat"):
        sums = listed(f"{column.title} ({figures.total(column):.4g})" for column in others)
        text = f"These columns were not taken for fats, because they do not add up like a composition: {sums}."
        table.plan.notes.append(Note("warning", text))
    return fats


def _without_statistics(columns: list[Column], figures: Figures) -> list[Column]:
    largest = max(columns, key=figures.total, default=None)
    return [column for column in columns if not (largest and _is_a_statistic(column, largest, columns, figures))]


def _wholes(columns: Sequence[Column], figures: Figures) -> tuple[list[Column], float]:
    """Return the columns that add up like a composition, and what a whole is in them: 100 or 1."""
    for low, high, unit in _WHOLES:
        if wholes := [column for column in columns if low <= figures.total(column) <= high]:
            return wholes, unit
    return [], 0


def _weigh(
    table: Table, column: Column, wholes: Sequence[Column], unit: float, figures: Figures, is_a_report: bool
) -> _Kind:
    """Return what a column is, beside the nearest columns that add up."""
    others = (whole for whole in wholes if whole is not column)
    near = sorted(others, key=lambda whole: abs(whole.index - column.index))[:_NEIGHBOURS]
    share, is_percent = figures.total(column) / unit, "%" in column.heading and meaning(column.heading).role == "amount"
    if abs(share - 1) <= (_SLACK_IN_A_REPORT if is_a_report else _SLACK) or is_percent or not near:
        return "fat"
    if _says_more_of_a_fat(table, column, near, figures, share):
        return "about a fat"
    likeness = max(figures.likeness(column, whole) for whole in near)
    is_a_part = _LARGE_PART <= share <= _MOST
    if (is_a_part and not (is_a_report and likeness > ALIKE)) or _is_named(column, near):
        return "fat"
    return "unlike" if share > _SMALL_PART and likeness < ALIKE else "no fat"


def _counts_peaks(column: Column, figures: Figures) -> bool:
    """Return whether it only tells the peaks apart.

    Peak numbers and retention times rise from row to row. Masses are large, and close to each other.
    """
    values = [value for value in figures.of(column).tolist() if value]
    if figures.is_whole(column, EXACTLY):
        return False
    if (is_headed := has_word(column.heading, "time")) or len(values) < 3 or "%" in column.heading:
        return is_headed
    rises = sum(low >= high for low, high in pairwise(values)) <= len(values) // _PEAKS_FOR_ONE_SLIP
    is_count = rises and values[-1] - values[0] == len(values) - 1 and values[0].is_integer()
    may_be_amounts = len(values) < _MANY_PEAKS or figures.is_whole(column)
    is_time = rises and max(values) < (_NARROW_TIMES if may_be_amounts else _WIDE_TIMES) * min(values)
    is_mass = min(values) > _LEAST_MASS and max(values) < _SPAN_OF_MASSES * min(values)
    return bool(is_count or is_time or is_mass)


def _is_a_statistic(column: Column, largest: Column, columns: Sequence[Column], figures: Figures) -> bool:
    """Return whether it is a statistic.

    P values are at most 1, and may sum to 1 by chance. A heading such as s comes again after each fat.
    """
    if figures.total(column) >= _STATISTIC * figures.total(largest) or _is_named(column, [largest]):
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
        may_be_another = subject and (is_named or _SMALL_PART <= share <= _MOST)
        if (is_same_name or not may_be_another) and figures.likeness(column, whole) > (ALIKE if is_same_name else SAME):
            return True
    follows = words(before.heading).split()[:1] == words(column.heading).split()[:1] and _stem(before) != _stem(column)
    is_property = other_thing(column.heading) == "property" and not re.search("[0-9]", column.heading)
    are_many_acids = len(values) >= _MANY_PEAKS and table.plan.names == "acid" and not is_named
    span = _LEAST_SPAN_OF_ACIDS if are_many_acids else _SPAN_OF_A_SETTING
    is_a_setting = len(values) > 2 and values.max() < span * values.min()
    return (follows and share < _SMALL_PART) or is_property or is_a_setting
