"""A table as cells of text, before anything is made of them."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple

from tpc_core.tables.limits import LOOK_AHEAD, MAX_COLUMNS, at_most
from tpc_core.tables.notes import Note

_JUDGED_CELLS = 10_000
Typed = Mapping[str, tuple[Any, str]]  # the text of a workbook's date or percentage → its value and number format


class Row(NamedTuple):
    number: int  # as a spreadsheet shows it
    cells: tuple[str, ...]  # up to the last one that is filled

    def cell(self, column: int | None) -> str:
        return self.cells[column] if column is not None and column < len(self.cells) else ""

    @property
    def filled(self) -> list[str]:
        return [cell for cell in self.cells if cell]


@dataclass(frozen=True, eq=False)
class Grid:
    rows: Sequence[Row]  # without the empty ones
    notes: Sequence[Note] = ()
    encoding: str = ""  # these two for text
    separator: str = ""
    sheet: str = ""  # these three for a workbook
    sheets: Sequence[str] = ()
    typed: Typed = field(default_factory=dict)
    unread_rows: int = 0  # while only the start of a table is held against the limits

    @cached_property
    def width(self) -> int:
        return max((len(row.cells) for row in self.rows), default=0)

    @property
    def look_ahead(self) -> int:
        """By how many rows a column is judged: fewer in a wide table."""
        return min(max(_JUDGED_CELLS // max(self.width, 1), LOOK_AHEAD // 10), LOOK_AHEAD)

    @property
    def head(self) -> Sequence[Row]:
        return self.rows[: self.look_ahead]

    def turned(self) -> "Grid":
        """With columns for rows. Lines of one cell at the top are a title, and stay behind."""
        start = next((index for index, row in enumerate(self.rows) if len(row.cells) > 1), 0)
        at_most(len(self.rows) + self.unread_rows - start, MAX_COLUMNS, "rows while it runs across")
        columns = ([row.cell(column) for row in self.rows[start:]] for column in range(self.width))
        return replace(self, rows=tuple(filled_rows(columns)), unread_rows=0)


def filled_rows(lines: Iterable[Sequence[str]]) -> Iterator[Row]:
    for number, line in enumerate(lines, start=1):
        cells = list(map(str.strip, line))
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            yield Row(number, tuple(cells))
