"""The one way in for users' tables: CSV, TSV, pasted text, workbooks and DataFrames, however they were saved."""

import os
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import islice
from pathlib import Path
from typing import TypeAlias

import pandas as pd

from tpc_core.errors import InputError, quoted
from tpc_core.progress import report
from tpc_core.tables.accounting import account_for_columns, with_corner
from tpc_core.tables.cells import delimited, web_page
from tpc_core.tables.cells.encodings import ENCODINGS, decode
from tpc_core.tables.cells.grid import Grid, Row, filled_rows
from tpc_core.tables.cells.workbook import SIGNATURES, Workbook
from tpc_core.tables.corrections import Corrections, check
from tpc_core.tables.judge import best_of, raise_doubt, verdict
from tpc_core.tables.limits import LOOK_AHEAD, MAX_BYTES, MAX_CELLS, MAX_COLUMNS, MAX_ROWS, at_most
from tpc_core.tables.notes import Note
from tpc_core.tables.plan import Table
from tpc_core.text import listed, table_cache

Source: TypeAlias = str | os.PathLike[str] | bytes | pd.DataFrame
LayOut: TypeAlias = Callable[[Grid, Corrections], Table]

_SEPARATED = {"tab": "tabs", "semicolon": "semicolons", "comma": "commas", "bar": "bars", "spaces": "spaces"}


@table_cache()
def read_table(
    source: Source,
    propose: Callable[[Grid, Corrections], Sequence[LayOut]],
    corrections: Corrections,
    look_closer: Callable[[Table], object] = lambda table: None,
) -> Table:
    """Return the cells with the proposed layout that suits their start. It raises when a table is too large.

    `look_closer` then settles what needs every row, such as the alphabet or the subtotals.
    """
    check(corrections)
    report()

    def best_layout(grid: Grid, given: Corrections) -> LayOut:
        proposed = propose(replace(grid, rows=grid.head), given)
        short = replace(grid, rows=grid.head[: LOOK_AHEAD // 4])
        return proposed[best_of([partial(each, short, given) for each in proposed])]

    if (content := content_of(source)).startswith(SIGNATURES):
        sheet = _sheet(
            book := Workbook(content), corrections.get("sheet"), lambda grid: best_layout(grid, {})(grid, {})
        )
        grid = Grid(_rows(book.rows(sheet)), book.notes(sheet), sheet=sheet, sheets=list(book.sheets), typed=book.typed)
    else:
        grid = _text(content, corrections)
    grid, doubts = with_corner(grid, corrections.get("corner"))
    table = best_layout(grid, corrections)(grid, corrections)
    at_most(len(table.rows), MAX_ROWS, "rows")
    is_laid_out = not table.plan.questions
    if table.plan.is_recognised:
        look_closer(table)
        account_for_columns(table)
    raise_doubt(table, verdict(table).doubts if is_laid_out else [])
    table.plan.questions[:0] = doubts
    return table


def one_layout(lay_out: LayOut) -> Callable[[Grid, Corrections], Sequence[LayOut]]:
    return lambda grid, corrections: [lay_out]


def file_name(source: Source) -> Path | None:
    return Path(source) if isinstance(source, str | os.PathLike) else None


def content_of(source: Source) -> bytes:
    if isinstance(source, pd.DataFrame):
        at_most(len(source), MAX_ROWS, "rows")
        at_most(source.size, MAX_CELLS, "cells")
        has_labels = any(source.index.names) or not pd.api.types.is_numeric_dtype(source.index)
        source = source.to_csv(index=has_labels, header=not isinstance(source.columns, pd.RangeIndex)).encode()
    if not isinstance(source, bytes):
        try:
            with Path(source).open("rb") as file:
                source = file.read(MAX_BYTES + 1)
        except (OSError, TypeError, ValueError) as error:
            cause = getattr(error, "strerror", None) or "that is not a path"
            raise InputError(f"Cannot open {quoted(source, 200)}: {cause}. Give the path of a table.") from None
    at_most(len(source) / 1e6, MAX_BYTES // 10**6, "MB")
    return source


def _rows(lines: Iterator[list[str]]) -> tuple[Row, ...]:
    rows, cells = [], 0
    for row in filled_rows(lines):
        rows.append(row)
        cells += len(row.cells)
        if len(rows) % 1000 == 0 or len(row.cells) > MAX_COLUMNS:
            at_most(len(row.cells), MAX_COLUMNS, "columns")
            at_most(len(rows) - LOOK_AHEAD, MAX_ROWS, "rows")
            report(cells / (cells + 100_000))
    at_most(cells, MAX_CELLS, "cells")
    if not rows:
        raise InputError("The table is empty: it has no rows of data.")
    return tuple(rows)


def _text(content: bytes, corrections: Corrections) -> Grid:
    text, encoding, notes = decode(content, corrections.get("encoding"))
    if web_page.is_web_page(text):
        about = Note("file", "The table was read from the markup of a web page or a spreadsheet.")
        return Grid(_rows(web_page.rows_of_page(text)), [about, *notes], encoding=encoding)
    lines = delimited.split_lines(text)
    if declared := delimited.declared_separator(lines):
        lines[0] = ""
    separator = corrections.get("separator") or declared or delimited.guess_separator(lines)
    layout = f"separated by {_SEPARATED[separator]}" if separator in _SEPARATED else "in one column"
    about = Note("file", f"The table was read as {ENCODINGS.get(encoding, encoding.upper())} text, {layout}.")
    return Grid(_rows(delimited.records(lines, separator)), [about, *notes], "", encoding, separator)


def _sheet(book: Workbook, wanted: str | int | None, lay_out: Callable[[Grid], Table]) -> str:
    """Return the sheet that was asked for, or else the first whose reading makes sense, by preference with a header."""
    if wanted is not None:
        numbered = {str(number): name for number, name in enumerate(book.sheets, start=1)}
        named = {name.casefold(): name for name in book.sheets}
        if found := (numbered if isinstance(wanted, int) else numbered | named).get(str(wanted).casefold()):
            return found
        raise InputError(f"The workbook has no sheet {quoted(wanted)}. It has {listed(map(quoted, book.sheets))}.")
    if len(book.sheets) == 1:
        return next(iter(book.sheets))
    merits: dict[str, tuple[bool, ...]] = {}
    for name in book.sheets:
        report()
        try:
            head = (line[:MAX_COLUMNS] for line in islice(book.rows(name), 2 * LOOK_AHEAD))
        except InputError:  # it may be an instrument's raw data; if no other sheet will do, it is refused
            merits[name] = (True, True, False)
            continue
        if rows := tuple(islice(filled_rows(head), LOOK_AHEAD // 4)):
            merit = verdict(table := lay_out(Grid(rows))).merit
            merits[name] = (*merit[:2], table.plan.has_known_header, *merit[2:3])
            if all(merits[name]):
                break
    if not merits:
        raise InputError("The workbook is empty.")
    return max(merits, key=merits.__getitem__)
