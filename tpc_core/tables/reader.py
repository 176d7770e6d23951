"""The one way in for users' tables: CSV, TSV, pasted text, workbooks and DataFrames, however they were saved."""

import os
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import islice
from pathlib import Path
from typing import Any, TypeAlias

import pandas as pd

from tpc_core.errors import InputError, quoted
from tpc_core.progress import report
from tpc_core.spelling import one_reading
from tpc_core.tables.cells import delimited, web_page
from tpc_core.tables.cells.encodings import ENCODINGS, decode
from tpc_core.tables.cells.grid import Grid, Row, filled_rows
from tpc_core.tables.cells.workbook import SIGNATURES, Workbook
from tpc_core.tables.corrections import Corrections, check
from tpc_core.tables.judge import best_of, raise_doubt, sensible, verdict
from tpc_core.tables.limits import LOOK_AHEAD, MAX_BYTES, MAX_CELLS, MAX_COLUMNS, MAX_ROWS, at_most
from tpc_core.tables.notes import Answer, Note
from tpc_core.tables.plan import Table
from tpc_core.wording import listed

Source: TypeAlias = str | os.PathLike[str] | bytes | pd.DataFrame
LayOut: TypeAlias = Callable[[Grid, Corrections], Table]
Lines: TypeAlias = Iterator[list[str]]

_FIRST_CHECK = 5_000  # cells, after which the start of a table is held against the limits of its kind
_SEPARATED = {"tab": "tabs", "semicolon": "semicolons", "comma": "commas", "bar": "bars", "spaces": "spaces"}


@one_reading()
def read_table(
    source: Source,
    propose: Callable[[Grid, Corrections], Sequence[LayOut]],
    corrections: Corrections,
    look_closer: Callable[[Table], object] = lambda table: None,
) -> Table:
    """Return the cells with the proposed layout that the judge finds best. It raises when a table is too large.

    `look_closer` then settles what needs every row, such as the alphabet or the subtotals.
    """
    check(corrections)
    report()
    content = content_of(source)
    book = Workbook(content) if content.startswith(SIGNATURES) else None

    def best_layout(start: Grid, given: Corrections) -> LayOut:
        proposed = propose(start, given)
        short = replace(start, rows=start.rows[: LOOK_AHEAD // 4])
        return proposed[best_of([partial(each, short, given) for each in proposed])]

    if book:
        sheet = _sheet(book, corrections.get("sheet"), lambda start: best_layout(start, {})(start, {}))
        count, lines = book.rows(sheet)
        grid = Grid((), sheet=sheet, sheets=book.sheets, typed=book.typed, unread_rows=count)
    else:
        grid, lines = _text(content, corrections)
    chosen: list[LayOut] = []

    def within_limits(rows: tuple[Row, ...], unread_rows: int) -> Table:
        whole = replace(grid, rows=rows, unread_rows=unread_rows)
        if not chosen or len(rows) < 4 * whole.look_ahead:  # after that, its start stays the same
            chosen[:] = [best_layout(replace(whole, rows=whole.head, unread_rows=0), corrections)]
        table = chosen[0](whole, corrections)
        at_most(table.row_count, MAX_ROWS, "rows")
        return table

    rows = _rows(lines, lambda start: within_limits(start, max(grid.unread_rows - len(start), 0)))
    if not rows:
        raise InputError("The table is empty: it has no rows of data.")
    if book:
        grid = replace(grid, notes=book.notes(grid.sheet))
    table = within_limits(rows, 0)
    is_laid_out = not table.plan.questions
    if table.plan.is_recognised:
        look_closer(table)
    raise_doubt(table, verdict(table).doubts if is_laid_out else [])

    def reread(answer: Answer) -> Table:
        given: Any = {**corrections, "columns": {**(corrections.get("columns") or {}), **answer.options["columns"]}}
        return chosen[0](replace(grid, rows=rows[:LOOK_AHEAD], unread_rows=0), given)

    table.plan.questions[:1] = [sensible(question, reread) for question in table.plan.questions[:1]]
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


def _rows(lines: Lines, check_start: Callable[[tuple[Row, ...]], object]) -> tuple[Row, ...]:
    rows, cells, next_report, next_check = [], 0, 0, _FIRST_CHECK
    for row in filled_rows(lines):
        rows.append(row)
        cells += len(row.cells)
        if cells > next_report or len(row.cells) > MAX_COLUMNS:
            at_most(len(row.cells), MAX_COLUMNS, "columns")
            at_most(len(rows) - LOOK_AHEAD, MAX_ROWS, "rows")
            at_most(cells, MAX_CELLS + MAX_ROWS, "cells")
            report(cells / (cells + 100_000))  # a workbook's length is not known until it ends
            next_report = cells + 5_000
        if cells > next_check and len(rows) > LOOK_AHEAD // 10:
            check_start(tuple(rows))
            next_check = 4 * cells if cells < 30 * _FIRST_CHECK else MAX_CELLS * 2
    return tuple(rows)


def _text(content: bytes, corrections: Corrections) -> tuple[Grid, Lines]:
    text, encoding, notes = decode(content, corrections.get("encoding"))
    if web_page.is_web_page(text):
        about = Note("file", "The table was read from the markup of a web page or a spreadsheet.")
        return Grid((), [about, *notes], encoding), web_page.rows_of_page(text)
    lines = delimited.split_lines(text)
    if declared := delimited.declared_separator(lines):
        lines[0] = ""
    separator = corrections.get("separator") or declared or delimited.guess_separator(lines)
    layout = f"separated by {_SEPARATED[separator]}" if separator in _SEPARATED else "in one column"
    about = Note("file", f"The table was read as {ENCODINGS.get(encoding, encoding.upper())} text, {layout}.")
    grid = Grid((), [about, *notes], encoding, separator, unread_rows=delimited.least_rows(lines, separator))
    return grid, delimited.records(lines, separator)


def _sheet(book: Workbook, wanted: str | int | None, lay_out: Callable[[Grid], Table]) -> str:
    """Return the sheet that was asked for, or else the first whose reading makes sense, by preference with a header."""
    if wanted is not None:
        numbered = {str(number): name for number, name in enumerate(book.sheets, start=1)}
        named = {name.casefold(): name for name in book.sheets}
        if found := (numbered if isinstance(wanted, int) else numbered | named).get(str(wanted).casefold()):
            return found
        raise InputError(f"The workbook has no sheet {quoted(wanted)}. It has {listed(map(quoted, book.sheets))}.")
    if len(book.sheets) == 1:
        return book.sheets[0]
    merits: dict[str, tuple[bool, ...]] = {}
    for name in book.sheets:
        report()
        try:
            head = (line[:MAX_COLUMNS] for line in islice(book.rows(name)[1], 2 * LOOK_AHEAD))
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
