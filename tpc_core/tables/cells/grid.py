"""A table as cells of text, before anything is made of them."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple

from tpc_core.tables.limits import LOOK_AHEAD, MAX_COLUMNS, at_most
from tpc_core.tables.notes import Note
from tpc_core.tables.numbers import is_number

_JUDGED_CELLS = 10_000
_LATIN = str.maketrans("АВСЕНКМОРТХсо", "ABCEHKMOPTXco")
_LOOK_ALIKES = {
    r"(?<=[0-9]) ?[∶：꞉︰ː] ?(?=[0-9])": ":",
    r"[¡∞ˇ˚⁰ºᵒ∘◦̊](?= ?[CcСсF](?![^\W\d]))|(?<=[0-9]) ?[˚ᵒ]|(?<![^\W\d])о(?=[CС]\b)": "°",
    # Cyrillic capitals: alone as a symbol, as in С16:0 and °С, or in a code that has Latin letters too.
    r"(?<![^\W\d_])(?:[СТК]|(?<=°)с|[РО]{3}|(?=[АВСЕНКМОРТХ]*[A-Z])[A-ZАВСЕНКМОРТХ]+)(?![^\W\d_])": "",
}
RAISED = str.maketrans("0123456789o", "⁰¹²³⁴⁵⁶⁷⁸⁹ᵒ")  # so that a footnote does not join the number before it
Merge = tuple[tuple[int, int], tuple[int, int]]  # its first and its last cell, as row and column from 0
Typed = Mapping[str, tuple[Any, str]]  # the text of a workbook's date or percentage → its value and number format


class Row(NamedTuple):
    number: int  # as a spreadsheet shows it
    cells: tuple[str, ...]  # up to the last one that is filled
    written: tuple[str, ...] = ()  # the same, if they had look-alike characters

    def cell(self, column: int | None) -> str:
        return self.cells[column] if column is not None and column < len(self.cells) else ""

    def as_written(self, column: int) -> str:
        return (self.written or self.cells)[column] if column < len(self.cells) else ""

    @property
    def filled(self) -> list[str]:
        return [cell for cell in self.cells if cell]


@dataclass(frozen=True, eq=False)
class Grid:
    rows: Sequence[Row]  # without the empty ones
    notes: Sequence[Note] = ()
    basis: str = ""  # of its amounts, where an affix of the names has said it
    encoding: str = ""  # these two for text
    separator: str = ""
    sheet: str = ""  # these three for a workbook
    sheets: Sequence[str] = ()
    typed: Typed = field(default_factory=dict)

    @cached_property
    def width(self) -> int:
        return max((len(row.cells) for row in self.rows), default=0)

    @property
    def look_ahead(self) -> int:
        """Return by how many rows a column is judged: fewer in a wide table."""
        return min(max(_JUDGED_CELLS // max(self.width, 1), LOOK_AHEAD // 10), LOOK_AHEAD)

    @property
    def head(self) -> Sequence[Row]:
        return self.rows[: self.look_ahead]

    def turned(self) -> "Grid":
        """Return the grid with columns for rows. Lines of one cell at the top are a title, and stay behind."""
        start = next((index for index, row in enumerate(self.rows) if len(row.cells) > 1), 0)
        at_most(len(self.rows) - start, MAX_COLUMNS, "rows while it runs across")
        columns = ([row.cell(column) for row in self.rows[start:]] for column in range(self.width))
        return replace(self, rows=tuple(filled_rows(columns)))


def filled_rows(lines: Iterable[Sequence[str]]) -> Iterator[Row]:
    for number, line in enumerate(lines, start=1):
        if text := "".join(line).strip():
            cells = list(map(str.strip, line))
            while not cells[-1]:
                cells.pop()
            yield Row(number, tuple(cells)) if text.isascii() else Row(number, (*map(_settled, cells),), tuple(cells))


def _settled(cell: str) -> str:
    for pattern, sign in () if cell.isascii() else _LOOK_ALIKES.items():
        cell = re.sub(pattern, sign or (lambda found: found[0].translate(_LATIN)), cell)
    return cell


def with_merges(lines: Iterable[list[str]], merges: Iterable[Merge]) -> Iterator[list[str]]:
    """Yield the rows, where a merged text stands in each of its cells."""
    starts, carried = defaultdict(list), dict[int, tuple[int, str]]()  # a column → its merge's last row, and the text
    for (top, first), (bottom, last) in merges:
        starts[top].append((first, last, bottom))
    for number, cells in enumerate(lines):
        for first, last, bottom in starts.get(number, ()):
            text = cells[first] if first < len(cells) else ""
            is_title = bottom == number and first == 0 and not any(cells[1:])
            is_label = first == last == 0 or not is_number(text)  # an amount must not count twice
            if text and is_label and not is_title:
                carried |= dict.fromkeys(range(first, min(last + 1, MAX_COLUMNS)), (bottom, text))
        carried = carried and {column: merge for column, merge in carried.items() if merge[0] >= number}
        for column, (_, text) in carried.items():
            cells += [""] * (column + 1 - len(cells))
            cells[column] = text
        yield cells
