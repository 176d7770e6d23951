"""Where the data of a table begin, and which rows above them are its header. All kinds of table share this."""

import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

from tpc_core.tables.cells.grid import Row
from tpc_core.tables.numbers import is_amount, is_number
from tpc_core.tables.vocabulary import (
    form_in,
    is_a_word,
    is_heading,
    meaning,
    position_in,
)
from tpc_core.text import key

_UNIT = re.compile(
    r"(?i)[(\[]?(?:[a-z. ]{0,8}%.{0,10}|°\s?[cf]|k|k?j ?/ ?\w+|m?g(?: ?/.*)?|min|-|n\.a\."
    r"|(?:pa|[mµμu]v|mau)(?: ?[*·.].*)?)[)\]]?"
)


class Start(NamedTuple):
    """Where the data begin."""

    row: int  # an index into the grid's rows
    column: int  # of the names or the temperatures


def find_start(rows: Sequence[Row], weigh: Callable[[str], int], needs_value: bool) -> Start | None:
    """Return the first name in the column that has most, by preference under a heading that says what it is."""
    found = []
    for column in range(max(len(row.cells) for row in rows)):
        weights = {
            index: weight
            for index, row in enumerate(rows)
            if (cell := row.cell(column)) and not _is_in_a_header(cell, row) and (weight := weigh(cell))
        }
        if not weights:
            continue
        best = max(weights.values())
        sure = [index for index in weights if not _is_title(rows, index, column, weights[index] < best, needs_value)]
        first = (sure or list(weights))[0]
        is_headed = any(_heads_names(row.cell(column)) for row in rows[:first])
        distinct = {rows[index].cell(column): weight for index, weight in weights.items()}
        found.append(((is_headed, sum(distinct.values())), Start(first, column)))
    return max(found, key=lambda each: each[0])[1] if found else None


def _is_in_a_header(cell: str, row: Row) -> bool:
    """Return whether the cell is a heading. Beside the heading TAG, lot is a word, and not a TAG in lower case."""
    return is_heading(cell) or (is_a_word(cell) and any(map(_heads_names, row.cells[:20])))


def _heads_names(cell: str) -> bool:
    return is_heading(cell) and meaning(cell).role != "fat"


def _is_title(rows: Sequence[Row], index: int, column: int, is_weak: bool, needs_value: bool) -> bool:
    """Return whether the row is a title. A sample code such as CPO, above the table, may read as a TAG."""
    row = rows[index]
    if (is_weak or index == 0) and any(_heads_names(below.cell(column)) for below in rows[index + 1 : index + 3]):
        return is_weak or len(row.filled) == 1
    return needs_value and is_weak and not any(is_amount(cell) for cell in row.cells)


def header_above(rows: Sequence[Row], start: Start | None) -> list[Row]:
    """Return the rows of the header. Rows between it and the first name are data with a wrong name, and stay."""
    above = rows[: start.row] if start else rows
    if start is None:
        main = next((index for index, row in enumerate(rows) if any(map(is_heading, row.cells))), None)
        if main is not None and main + 1 < len(rows) and len(rows[main].filled) == 1:
            main += any(map(is_heading, rows[main + 1].cells))  # a title such as "Triglycerides"
        if main is None and len(rows) > 1 and len(rows[0].filled) > 1 and not any(map(is_number, rows[0].cells)):
            main = 0
    else:
        main = _main_header(above, rows[start.row], start.column)
    if main is None:
        return []
    column = start.column if start else 0
    first = last = main
    while first > max(main - 2, 0) and _is_upper_header(rows[first - 1], rows[first], column):
        first -= 1
    while last + 1 < min(len(above), main + 3) and _is_lower_header(rows[last + 1], rows[main], column):
        last += 1
    return list(rows[first : last + 1])


def _main_header(above: Sequence[Row], first: Row, column: int) -> int | None:
    def is_wordy(row: Row) -> bool:
        others = [cell for index, cell in enumerate(row.cells) if cell and index != column]
        is_numbering = not row.cell(column) and all(cell.isdigit() for cell in others)
        has_values = any(is_number(cell) and not re.fullmatch("(19|20)[0-9]{2}", cell) for cell in others)  # not years
        return bool(others) and (is_numbering or not has_values or all(map(is_heading, row.cells[:1])))

    def heads_values(row: Row) -> bool:
        return any(cell and not is_amount(cell) and is_number(first.cell(i)) for i, cell in enumerate(row.cells))

    is_wide = [2 * len(row.cells) > len(first.cells) for row in above]
    headed = [index for index, row in enumerate(above) if is_heading(row.cell(column))]
    wordy = [i for i, row in enumerate(above) if is_wide[i] and (is_wordy(row) or heads_values(row))]
    known = [index for index in wordy if any(meaning(cell).is_exact for cell in above[index].filled)]
    if headed and (is_wide[headed[-1]] or not wordy or wordy[-1] < headed[-1]):
        return headed[-1]
    if not any(map(is_number, first.cells)):  # a list of words: a row with a wrong name looks like a header too
        return min(known or wordy, default=None)
    labelled = [index for index in wordy if above[index].cell(column)]
    if labelled and wordy[-1] - labelled[-1] <= 2:
        return labelled[-1]
    return wordy[-1] if wordy else None


def _is_upper_header(row: Row, below: Row, column: int) -> bool:
    """Return whether it is a row of groups, such as the forms above "Tm, ΔH, Tm, ΔH", or the fats above "Mean, SD,
    Mean, SD".
    """
    groups = [cell for index, cell in enumerate(row.cells) if cell and index > column]
    if not groups or below.number - row.number > 1 or row.cell(column).endswith(":"):
        return False
    lower = [key(cell) for cell in below.cells[column + 1 :] if cell]
    is_generic = all(form_in(c) or position_in(c)[0] or _UNIT.fullmatch(c) for c in below.cells[column + 1 :] if c)
    is_open = row.cell(column) in ("", below.cell(column)) or not below.cell(column)
    return is_open or len(set(lower)) < len(lower) or (is_generic and len(groups) > 1)


def _is_lower_header(row: Row, main: Row, column: int) -> bool:
    others = [cell for index, cell in enumerate(row.cells) if cell and index != column]
    own = row.cell(column)
    if any(map(is_number, others)) or not (others or _UNIT.fullmatch(own)):
        return False
    if not own:
        return all(_UNIT.fullmatch(c) or form_in(c) or position_in(c)[0] or _is_statistic(c) for c in others)
    return own == main.cell(column) or _UNIT.fullmatch(own) is not None or key(own) in ("unit", "units")


def _is_statistic(cell: str) -> bool:
    found = meaning(cell)
    return key(cell) in ("mean", "average", "total", "tag", "meansd") or (found.is_exact and found.role != "group")


def headings(header: Sequence[Row], width: int) -> list[list[str]]:
    """Return, for each column, what the rows of the header say of it.

    A group's name reaches to the right until the next.
    """
    parts: list[list[str]] = [[] for _ in range(width)]
    for depth, row in enumerate(header):
        lower, group = header[depth + 1 :], ""
        spreads = any(len(below.filled) > len(row.filled) or not below.cell(0) for below in lower)
        for column in range(width):
            has_lower = any(below.cell(column) for below in lower)
            cell = row.cell(column) or (group if spreads and has_lower else "")
            group = cell if has_lower and column > 0 else ""
            if cell and cell not in parts[column] and not (depth and cell == "-"):
                parts[column].append(cell)
    return parts
