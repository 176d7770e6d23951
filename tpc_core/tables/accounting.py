"""Nothing that was not understood drops out in silence: a header's corner, or a column of numbers."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from difflib import get_close_matches
from itertools import combinations

import numpy as np

from tpc_core.tables.cells.grid import Grid, Row
from tpc_core.tables.columns import is_numeric, role_said, sample
from tpc_core.tables.notes import Answer, Note, Question
from tpc_core.tables.numbers import degrees_of, is_amount, is_number, lenient
from tpc_core.tables.peak_names import is_misspelt_acid, other_thing, strength
from tpc_core.tables.plan import Column, Table
from tpc_core.tables.vocabulary import ROLES, ROLES_OF, is_a_word, is_about_the_analysis, meaning
from tpc_core.text import key

_WHOLE, _MOST_TRIED = (98, 102), 8  # percent; and columns, of which each choice is tried
_HEADINGS = {"iodinevalue": "iodine_value", "price": "price", "madefrom": "made_from", "polymorph": "polymorph"}
_HEADINGS |= {"sfcmin": "min", "sfcmax": "max", "tolerance": "tolerance", "process": "process", "position": "position"}
_HEADINGS |= {"conversion": "conversion", "tmc": "tm:C", "dhkjmol": "dh:kj_mol", "dhjg": "dh:j_g"}
_OF_A_FIRST_COLUMN = ("tag", "acid", "name", "sn1", "fat", "temperature", "ignore")


def with_corner(grid: Grid, corner: str | None) -> tuple[Grid, list[Question]]:
    """Return the grid with the corner cell that its header lacks, or else the question whether it does."""
    rows = grid.head
    widths = Counter(len(row.cells) for row in rows if is_amount(row.cells[-1]))
    width = max(widths, key=lambda each: (widths[each], each), default=0)
    first = next((index for index, row in enumerate(rows) if len(row.cells) >= width), 0)
    if corner == "there" or not first or len((header := rows[first - 1]).filled) != width - 1 or width < 3:
        return grid, []
    start, below = header.cells[0], rows[first].cells[0]
    has_values = any(map(is_number, header.cells)) and any(degrees_of(cell) is None for cell in header.cells)
    if has_values or not start or start.endswith(":") or not is_amount(rows[first].cells[-1]):
        return grid, []
    is_value = (strength(start) and not is_a_word(start) and not strength(below)) or degrees_of(start) is not None
    is_headed = first > 1 and meaning(rows[first - 2].cells[0]) in [(role, True) for role in _OF_A_FIRST_COLUMN[:-1]]
    said = meaning(start)
    is_numbered = said.role in ("tag", "acid", "name") and below.isdecimal() and bool(strength(rows[first].cells[1]))
    if corner or (is_value and degrees_of(below) is None) or is_numbered or (is_headed and not said.role):
        moved = Row(header.number, ("", *header.cells), ("", *header.written) if header.written else ())
        note = Note("layout", f"Row {header.number} lacks its corner cell, so its headings were moved to the right.")
        rows = (*grid.rows[: first - 1], moved, *grid.rows[first:])
        return replace(grid, rows=rows, notes=[*grid.notes, note]), []
    if said.is_exact and said.role in _OF_A_FIRST_COLUMN:
        return grid, []
    text = f"Row {header.number} has fewer cells than the rows below it: one is missing. Which column has no heading?"
    return grid, [Question(text, (Answer("The first", {"corner": "missing"}), Answer("The last", {"corner": "there"})))]


def making_a_whole(table: Table, known: Sequence[Column], others: Sequence[Column]) -> Sequence[Column] | None:
    """Return the fewest of the other columns with which most rows make 100, or 1. None if there are no such."""
    rows, others = sample(table)[:20], others[-_MOST_TRIED:] if known else others
    values = {c.index: np.array([lenient(row.cell(c.index)) for row in rows]) for c in (*known, *others)}
    sizes = range(len(others) + 1) if len(others) <= _MOST_TRIED else range(len(others) - 1, len(others) + 1)
    for chosen in (each for size in sizes for each in combinations(others, size)):
        totals = sum((values[column.index] for column in (*known, *chosen)), np.zeros(len(rows)))
        if any(np.mean((_WHOLE[0] <= each) & (each <= _WHOLE[1])) > 0.5 for each in (totals, 100 * totals)):
            return chosen
    return None


def account_for_columns(table: Table) -> None:
    """Ask about a column that is not used, where the result may not be whole without it."""
    plan = table.plan
    unknown = [
        c
        for c in plan.all("ignore")
        if c.heading and not c.is_corrected and any(r.cell(c.index) for r in sample(table))
    ]
    lacking = {text: role for text, role in _HEADINGS.items() if not plan.all(role.partition(":")[0])}
    for column in (each for each in unknown if plan.kind != "list" and not meaning(each.heading).is_exact):
        for text in get_close_matches(key(column.heading), list(lacking), 1, 0.8):
            if (role := lacking[text].partition(":")[0]) in ROLES_OF[plan.kind] and text != key(column.heading):
                yes = Answer("Yes, it does", {"columns": {column.number: lacking[text]}})
                _ask(table, column, f"is not understood. Does it mean “{ROLES[role]}”?", yes)
    numeric = [column for column in unknown if is_numeric(table, column) and not _is_something_else(column)]
    if plan.kind == "composition" and plan.direction == "across" and (known := plan.all("amount")):
        peaks = [column for column in known if strength(plan.meant(column.label), plan.names)]
        among = [c for c in numeric if peaks and peaks[0].index < c.index < peaks[-1].index and plan.names == "acid"]
        among = [c for c in numeric if (c in among and c.heading.count(" ") < 2) or is_misspelt_acid(c.heading, 0.7)]
        found = making_a_whole(table, peaks, numeric)
        for column in among if found is None else found:
            what = "a fatty acid" if plan.names == "acid" else "a TAG"
            cause = f"is not {what} known here, and the other amounts do not make 100 without it."
            _ask(table, column, cause, Answer("", {"names": {column.heading: "MEANING"}}))
    elif not plan.all("temperature") and (places := [column.index for column in plan.all("sfc")]):
        for column in (each for each in numeric if places[0] - 2 < each.index < places[-1] + 2):
            if re.search("[0-9]", column.heading) and len(column.heading) < 8 and ":" not in column.heading:
                _ask(table, column, "stands among the N-values, but gives no temperature. Write it like N20 or 20 °C.")


def _is_something_else(column: Column) -> bool:
    text = column.heading
    return bool(
        role_said(column) or other_thing(text) in ("total", "property") or is_about_the_analysis(text) or not text[2:]
    )


def _ask(table: Table, column: Column, cause: str, *answers: Answer) -> None:
    unused = Answer("Leave it out", {"columns": {column.number: "ignore"}})
    table.plan.ask(
        f"The heading {column.title}, of {'row' if table.is_turned else 'column'} {column.number}, {cause}",
        *answers,
        unused,
    )
