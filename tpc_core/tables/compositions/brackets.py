"""Food tables put an estimated amount in brackets. So do papers a standard deviation, which is no amount."""

import re
from collections import defaultdict
from dataclasses import replace

from tpc_core.tables.cells.grid import Grid, Row
from tpc_core.tables.notes import Note
from tpc_core.tables.numbers import is_number, lenient

_IN_BRACKETS = re.compile(r"[(\[] ?([0-9]+(?:[.,][0-9]+)?) ?[)\]]")


def without_brackets(grid: Grid) -> Grid:
    """Return the grid with those brackets taken off that stand in a named row and in a column of amounts."""
    marked = [row for row in grid.rows if re.search(r"\t[(\[] ?[0-9]", "\t".join(row.cells))]
    if not (named := {row.number for row in marked if row.cells[0] and not is_number(row.cells[0].strip("()[]"))}):
        return grid
    plain, bracketed = defaultdict[int, float](float), defaultdict[int, float](float)
    for row in grid.head:
        for index, cell in enumerate(row.cells):
            found = _IN_BRACKETS.fullmatch(cell)
            (bracketed if found else plain)[index] += min(lenient(found[1] if found else cell), 100)
    largest = max(plain.values())
    columns = {index for index in range(grid.width) if plain[index] or 2 * bracketed[index] >= largest}

    def opened(row: Row) -> Row:
        found = (index in columns and _IN_BRACKETS.fullmatch(cell) for index, cell in enumerate(row.cells))
        return row._replace(cells=tuple(each[1] if each else cell for each, cell in zip(found, row.cells, strict=True)))

    rows = tuple(opened(row) if row.number in named else row for row in grid.rows)
    note = Note(
        "warning", "Some amounts are in brackets, which often marks an estimate. They were used like the others."
    )
    return grid if rows == tuple(grid.rows) else replace(grid, rows=rows, notes=[*grid.notes, note])
