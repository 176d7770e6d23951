"""The one reader of users' tables: CSV, TSV, pasted text and xlsx, however they were saved."""

import os
import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import chain, islice
from pathlib import Path
from typing import NamedTuple, TypeAlias

import pandas as pd

from tpc_core.errors import InputError, quoted
from tpc_core.progress import Progress, quietly
from tpc_core.tables import delimited, workbook
from tpc_core.tables.limits import MAX_BYTES, MAX_COLUMNS, MAX_ROWS, at_most

Source: TypeAlias = str | os.PathLike[str] | bytes | pd.DataFrame
HeaderTest: TypeAlias = Callable[[list[str]], bool]  # is handed a row's cells as `key` gives them

_LOOK_AHEAD = 60  # rows in which a header is looked for


class Row(NamedTuple):
    number: int  # as a spreadsheet shows it
    cells: list[str]

    def cell(self, column: int | None) -> str:
        return self.cells[column] if column is not None and column < len(self.cells) else ""


@dataclass
class Table:
    header: list[str]  # empty when none was recognised
    rows: list[Row]
    notes: list[str]  # how it was read, for the user
    separator: str  # empty for a workbook
    title: str = ""  # what stood above the header

    @property
    def width(self) -> int:
        return max([len(self.header), *(len(row.cells) for row in self.rows)])

    def find(self, pattern: str) -> int | None:
        """The first column whose header matches."""
        return next((index for index, name in enumerate(self.header) if re.fullmatch(pattern, key(name))), None)

    def promote(self, index: int) -> None:
        """Takes that row for the header, and the rows above it for a title."""
        if index:
            self.notes.append(f"Took the text above row {self.rows[index].number} for a title, and left it out.")
        self.title = " ".join(cell for row in self.rows[:index] for cell in row.cells)
        self.header, self.rows = self.rows[index].cells, self.rows[index + 1 :]

    def check_width(self, row: Row) -> None:
        if self.header and len(row.cells) > len(self.header):
            raise InputError(
                "It has more cells than the header. Give each column a name in one header row; in text with decimal "
                "commas, separate by semicolons or tabs."
            )

    def note_unused(self, used: Iterable[int | None]) -> None:
        header, others = Row(0, self.header), sorted(set(range(self.width)).difference(used))
        if unused := [quoted(header.cell(c) or c + 1) for c in others if any(row.cell(c) for row in self.rows)]:
            self.notes.append(f"Not used: column {', '.join(unused)}.")


def key(header: str) -> str:
    """A header without case, spaces and punctuation: sn-1, SN 1 and sn1 are one."""
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKC", header[:200]).casefold().replace("%", "percent"))


def read_table(source: Source, is_header: HeaderTest, progress: Progress = quietly) -> Table:
    content = _content(source)
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError("This is an old .xls workbook, or one with a password. Save it as a plain .xlsx or as CSV.")
    cells, note, separator = (_from_workbook if content.startswith(b"PK\x03\x04") else _from_text)(content, is_header)
    rows: list[Row] = []
    for row in _filled(cells):
        rows.append(row)
        if len(row.cells) > MAX_COLUMNS or len(rows) % 1000 == 0:
            at_most(len(row.cells), MAX_COLUMNS, "columns")
            at_most(len(rows) - _LOOK_AHEAD, MAX_ROWS, "rows")
            progress(len(rows) / (len(rows) + 20_000))  # a workbook's length is not known until it ends
    table = Table([], rows, [note], separator)
    if (index := _header_index(rows, is_header)) is not None:
        table.promote(index)
    at_most(len(table.rows), MAX_ROWS, "rows")
    if not table.rows:
        raise InputError("The table is empty: it has no rows of data.")
    if separator == ",":
        table.rows = [Row(n, delimited.rejoin_names(c) if len(c) > len(table.header) else c) for n, c in table.rows]
    return table


def _content(source: Source) -> bytes:
    if isinstance(source, pd.DataFrame):
        source = source.to_csv(index=False).encode()
    if not isinstance(source, bytes):
        try:
            with Path(source).open("rb") as file:
                source = file.read(MAX_BYTES + 1)
        except (OSError, TypeError, ValueError) as error:
            cause = getattr(error, "strerror", None) or "that is not a path"
            raise InputError(f"Cannot open {quoted(source, 200)}: {cause}. Give the path of a table.") from None
    at_most(len(source) / 1e6, MAX_BYTES // 10**6, "MB")
    return source


def _filled(rows: Iterable[list[str]]) -> Iterator[Row]:
    for number, raw in enumerate(rows, start=1):
        cells = [cell.strip() for cell in raw]
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            yield Row(number, cells)


def _header_index(rows: list[Row], is_header: HeaderTest) -> int | None:
    found = [
        index
        for index, row in enumerate(rows[:_LOOK_AHEAD])
        if is_header([key(cell) for cell in row.cells[:MAX_COLUMNS]])
    ]
    # A title of one cell, such as "Triglycerides", may itself look like a header.
    is_title = len(found) > 1 and found[1] == found[0] + 1 and sum(map(bool, rows[found[0]].cells)) == 1
    return found[is_title] if found else None


def _from_workbook(content: bytes, is_header: HeaderTest) -> tuple[Iterable[list[str]], str, str]:
    sheets = workbook.sheets(content)
    starts = {name: list(islice(rows, _LOOK_AHEAD)) for name, rows in sheets.items()}
    filled = {name: rows for name, start in starts.items() if (rows := list(_filled(start)))}
    if not filled:
        raise InputError("The workbook is empty.")
    name = max(filled, key=lambda name: _header_index(filled[name], is_header) is not None)
    others = f" Its {len(filled) - 1} other sheet(s) were not read." if len(filled) > 1 else ""
    return chain(starts[name], sheets[name]), f"Read the sheet {quoted(name)} of an Excel workbook.{others}", ""


def _from_text(content: bytes, is_header: HeaderTest) -> tuple[Iterable[list[str]], str, str]:
    text, encoding = delimited.decode(content)
    lines = delimited.split_lines(text)
    if lines and (declared := re.fullmatch(r'"?sep=([\t;,|])"?\s*', lines[0])):
        lines, separator = ["", *lines[1:]], declared[1]
    else:
        separator = _separator([line[:100_000] for line in lines[: 10 * _LOOK_AHEAD]], is_header)
    layout = f"separated by {delimited.SEPARATORS[separator]}" if separator in delimited.SEPARATORS else "in one column"
    return delimited.records(lines, separator), f"Read as {encoding} text, {layout}.", separator


def _separator(lines: list[str], is_header: HeaderTest) -> str:
    """The one that gives the widest header; without a header, the first that splits most rows."""
    header_widths, splitting = {}, []
    for separator in delimited.SEPARATORS:
        rows = list(islice(_filled(delimited.records(lines, separator)), _LOOK_AHEAD))
        if (index := _header_index(rows, is_header)) is not None:
            header_widths[separator] = (
                len(rows[index].cells),
                sum(separator in line for line in lines) > len(rows) / 2,
            )
        elif sum(separator in line for line in lines[: rows[-1].number if rows else 0]) >= len(rows) / 2:
            splitting.append(separator)
    if header_widths:
        widest = max(header_widths, key=header_widths.__getitem__)
        return widest if header_widths[widest] > (1, False) else delimited.NO_SEPARATOR
    return splitting[0] if splitting else ","
