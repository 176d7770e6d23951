"""The guess for a list of TAGs, and for the TAGs of any other table."""

import re
from collections.abc import Sequence
from contextlib import suppress

from tpc_core.errors import InputError
from tpc_core.progress import report
from tpc_core.tables.cells.grid import Grid, Row
from tpc_core.tables.columns import (
    assign,
    choose_one,
    framed,
    meanings_given,
    mostly,
    not_found,
    open_columns,
    role_said,
    sample,
)
from tpc_core.tables.corrections import Corrections
from tpc_core.tables.header import Start, find_start, header_above
from tpc_core.tables.letters import decide_letters, read_legend
from tpc_core.tables.notes import Note
from tpc_core.tables.peak_names import CHAINS_APART, Part, free_acids, meant, sizes_of, spell_cell, strength
from tpc_core.tables.plan import Column, Plan, Table
from tpc_core.tables.vocabulary import is_a_word, is_heading, meaning
from tpc_core.text import key, listed

CHAIN_ROLES = ("sn1", "sn2", "sn3")
_LIKE_A_TAG = re.compile(r"^(?i:tri(?!als?\b|gl|ac|p\b|pl)[a-z]{4,})$|[0-9]:[0-9].*[/_-]|^[A-Z]{2,4}$|(?i:oyl)")


def lay_out_list(grid: Grid, corrections: Corrections) -> Table:
    table = framed_by_tags(grid, "list", corrections)
    find_tag_columns(table)
    return table


def framed_by_tags(grid: Grid, kind: str, corrections: Corrections) -> Table:
    direction = corrections.get("direction") or ("across" if _runs_across(grid.head) else "down")
    if direction == "across":
        grid = grid.turned()
    rows = grid.head
    by_position = [row for row in rows if set(CHAIN_ROLES) <= {meaning(cell).role for cell in row.cells}]
    meanings = meanings_given(corrections)
    start = find_start(rows, lambda cell: strength(meant(cell, meanings, "tag"), "tag"), needs_value=False)
    if by_position or (start and _is_original(rows[0])):
        top = rows.index(by_position[0]) if by_position else 0
        column = next((index for index, cell in enumerate(rows[top].cells) if is_heading(cell)), 0)
        below = [index for index in range(top + 1, len(rows)) if rows[index].cell(column)]
        start = Start(below[0], column) if below else None
    header = header_above(rows, start)
    if header and not any(meaning(cell).role for cell in header[-1].cells):  # then it may be a row with a slip
        first = header[-1].cell(start.column) if start else ""
        header = [] if _LIKE_A_TAG.search(first) or (not start and _is_tag(_joined(header[0], (0, 1, 2)))) else header
    return framed(grid, Plan(kind, direction), header, corrections, is_turned=direction == "across")


def _is_original(header: Row) -> bool:
    return "FOM" in header.cells


def _runs_across(rows: Sequence[Row]) -> bool:
    """Return whether all the TAGs are in one row, and fill it, or most of a long one."""
    if any(sum(strength(cell, "tag") == 2 for cell in row.cells) > max(10, len(row.cells) / 2) for row in rows[:3]):
        return sum(strength(cell, "tag") == 2 for row in rows[3:6] for cell in row.cells) < 10  # or it is a matrix
    with_tags = [row for row in rows if any(strength(cell, "tag") and not is_heading(cell) for cell in row.cells[:9])]
    if len(with_tags) != 1 or _is_original(with_tags[0]):
        return False
    first, *others = with_tags[0].cells
    if not others or not all(strength(cell, "tag") and not is_a_word(cell) for cell in others if cell):
        return False
    return len(rows) == 1 if strength(first, "tag") else len(set(others)) > 1


def find_tag_columns(table: Table) -> None:
    """Find the TAGs, in one column or in three.

    A heading that says TAG beats a column whose cells happen to read as TAGs.
    """
    plan = table.plan
    if not plan.all("tag"):
        if not plan.all(*CHAIN_ROLES):
            _take_likeliest(table)
        elif len(plan.all(*CHAIN_ROLES)) < 3:
            for role in CHAIN_ROLES:
                assign(table, role)
    if not (columns := tag_columns(plan)):
        text = "No column of triglycerides was found. Use the heading TAG, or three columns called sn1, sn2 and sn3."
        return not_found(table, text, "tag")
    if key(columns[0].heading) == "refid":
        plan.letters = "tpc"
    noun = "row" if table.is_turned else "column"
    where = f"{noun} {columns[0].title}" if len(columns) == 1 else f"{noun}s {listed(c.title for c in columns)}"
    plan.notes.append(Note("layout", f"The TAGs are in the {where}."))
    return None


def _take_likeliest(table: Table) -> None:
    free, rows = open_columns(table), sample(table)
    chains = [next((c for c in free if role_said(c) == role), None) for role in CHAIN_ROLES]
    candidates = [[column] for column in free]
    if all(chains):
        candidates.append([column for column in chains if column])
    elif len(free) == 3 and not table.plan.header_rows:
        candidates.append(free)

    def merit(columns: list[Column]) -> tuple[bool, bool, bool, int, bool]:
        names = {table.plan.meant(_joined(row, [column.index for column in columns])) for row in rows}
        weight = sum(2 * _is_tag(name) if len(columns) == 3 else strength(name, "tag") for name in names)
        said = role_said(columns[0])
        is_named = said == "tag" or (said == "sn1" and len(columns) == 3)
        is_likely = is_named and (weight > 0 or _is_original(table.grid.rows[0]))
        is_full = len(names) > 10 and weight > len(names)  # of names in numbers or words
        return (
            is_likely,
            weight > 0,
            is_full or said not in ("fat", "group", "ignore", "count", "unit"),
            weight,
            is_named,
        )

    if not candidates:
        return
    best = max(candidates, key=merit)
    if not merit(best)[1]:  # no cell reads as a TAG: under a heading that says so, each row is told why
        named = [columns for columns in candidates if merit(columns)[4]]
        best = named[0] if named else free if len(table.plan.columns) == 1 else []
    elif len(best) == 1 and not merit(best)[0]:
        _ask_between(
            table,
            best[0],
            [each[0] for each in candidates if len(each) == 1 and each != best and merit(each)[2] == merit(best)[2]],
        )
    for column, role in zip(best, CHAIN_ROLES if len(best) == 3 else ["tag"], strict=False):
        column.role = role


def _ask_between(table: Table, best: Column, others: Sequence[Column]) -> None:
    """Ask where another column reads as TAGs just as surely, and as other ones. Samples are often called CBE or CBS."""
    pairs = [(row, name) for row in sample(table) if strength(name := row.cell(best.index), "tag")]

    def is_a_rival(column: Column) -> bool:
        cells = [(row.cell(column.index), name) for row, name in pairs]
        is_as_sure = mostly(lambda pair: strength(pair[0], "tag") >= strength(pair[1], "tag"), cells)
        return is_as_sure and any(sizes_of(cell, "tag") - sizes_of(name, "tag") for cell, name in cells)

    if rivals := list(filter(is_a_rival, others)):
        both = sorted([best, *rivals], key=lambda column: column.index)
        choose_one(
            table, f"The columns {listed(c.title for c in both)} all read as TAGs. Which one is meant?", both, "tag"
        )


def _is_tag(name: str) -> bool:
    with suppress(InputError):
        return bool(spell_cell(name))
    return False


def _joined(row: Row, indices: Sequence[int]) -> str:
    cells = [row.cell(index) for index in indices]
    return CHAINS_APART.join(cells) if any(cells) else ""


def tag_columns(plan: Plan) -> list[Column]:
    chains = [column for role in CHAIN_ROLES for column in plan.all(role)[:1]]
    return plan.all("tag")[:1] or (chains if len(chains) == 3 else [])


def tag_texts(table: Table, rows: Sequence[Row]) -> list[str]:
    indices = [column.index for column in tag_columns(table.plan)]
    if len(indices) == 1:
        return [row.cell(indices[0]) for row in rows]
    return [_joined(row, indices) for row in rows]


def settle_letters(table: Table, letters: str | None) -> None:
    plan = table.plan
    plan.letters = letters or plan.letters
    read_legend(table)
    parts = []
    distinct = dict.fromkeys(tag_texts(table, table.kept_rows()))
    free = free_acids(distinct)
    texts = [text for text in distinct if text.count(":") != 3 and text not in free]
    for done, text in enumerate(texts):
        with suppress(InputError):
            spelling = spell_cell(plan.meant(text), plan.letters)
            parts.append(Part(spelling.text, spelling.meanings, spelling))
        if done % 500 == 0:
            report(done / len(texts))
    decide_letters(plan, parts, {part.text: 1 for part in parts})
