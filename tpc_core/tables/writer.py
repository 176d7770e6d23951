"""The one writer of tables. Users' text stays text in a spreadsheet, and numbers stay numbers."""

import io
import math
import re
from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from typing import Any

import pandas as pd

from tpc_core.errors import InputError
from tpc_core.progress import report, tracked
from tpc_core.tables.cells.grid import Typed

_CHUNK = 5_000
_LONGEST_TEXT, _MOST_CELLS = 32_767, 2_500_000  # a workbook is built in memory
_ESTIMATE, _SMALL, _EXACT = "0.0", "0.0###", "0.0#######"
_FORMULA = r"^(?:\s*[-=+@＝＋－＠]|[\t\r])"
_SIGNED_NUMBER = r"[-+]([0-9]+[.,]?[0-9]*|[.,][0-9]+)([eE][-+]?[0-9]+)? ?%?"
_PLAIN_NUMBER = re.compile(r"-?(0|[1-9][0-9]{0,10})(\.[0-9]{1,15})?")  # not 007, nor an id that would lose digits


def text_columns(table: pd.DataFrame) -> list[str]:
    """Return the columns of text. pandas 2 holds text as objects, and pandas 3 in a type of its own."""
    return [str(name) for name, dtype in table.dtypes.items() if pd.api.types.is_string_dtype(dtype)]


def without_formulas(column: "pd.Series[str]") -> "pd.Series[str]":
    """Return the texts, with an apostrophe before each that a spreadsheet would run as a formula."""
    risky = column.str.contains(_FORMULA, na=False) & ~column.str.fullmatch(_SIGNED_NUMBER, na=False)
    return column.mask(risky, "'" + column) if risky.any() else column


def csv_chunks(table: pd.DataFrame) -> Iterator[str]:
    header = without_formulas(pd.Series(table.columns, dtype="str")).tolist()
    texts = text_columns(table)
    for start in range(0, max(len(table), 1), _CHUNK):
        chunk = table.iloc[start : start + _CHUNK].copy()
        for name in texts:
            chunk[name] = without_formulas(chunk[name])
        yield chunk.to_csv(
            index=False, header=header if start == 0 else False, float_format="%.4f", lineterminator="\n"
        )
        report(start / max(len(table), 1))


def csv_bytes(table: pd.DataFrame) -> bytes:
    """Return the CSV file, with the byte-order mark by which Excel knows UTF-8."""
    return b"".join([b"\xef\xbb\xbf", *(chunk.encode() for chunk in csv_chunks(table))])


def workbook_bytes(
    tables: pd.DataFrame | Mapping[str, pd.DataFrame], notes: Sequence[object] = (), typed: Typed | None = None
) -> bytes:
    """Return the workbook of a table, or of several by their sheets' names.

    `typed` has the dates and percentages of the user's workbook, so that they go back as they came.
    """
    import xlsxwriter  # slow to import, and needed for workbooks alone

    sheets, output = {"Results": tables} if isinstance(tables, pd.DataFrame) else tables, io.BytesIO()
    if sum(table.size for table in sheets.values()) > _MOST_CELLS:
        raise InputError(f"A workbook can hold {_MOST_CELLS:,} cells here, and this result has more. Save it as CSV.")
    with xlsxwriter.Workbook(output, {"in_memory": True, "remove_timezone": True}) as book:
        style = cache(lambda **look: book.add_format(look))
        for title, table in sheets.items():
            sheet = book.add_worksheet(title)
            for across, (name, column) in enumerate(tracked(list(table.items()))):
                longest = max([len(str(value)) for value in column.head(200)], default=0)
                sheet.set_column(across, across, 13 if column.dtype.kind == "f" else min(max(longest + 2, 10), 42))
                _write(sheet, 0, across, str(name), style(bold=True, text_wrap=True))
                is_text = column.dtype.kind == "O" and column.map(_would_change).any()  # such as the sample 1.10
                for down, value in enumerate(column.tolist(), start=1):
                    value, number_format = _as_cell(value, bool(is_text), typed or {})
                    _write(sheet, down, across, value, style(num_format=number_format))
            sheet.freeze_panes(1, 0)
            sheet.autofilter(0, 0, len(table), len(table.columns) - 1)
        if notes:
            (sheet := book.add_worksheet("Notes")).set_column(0, 0, 130)
            for down, note in enumerate(notes):
                _write(sheet, down, 0, str(note), style(text_wrap=True))
    return output.getvalue()


def _as_cell(value: Any, is_text: bool, typed: Typed) -> tuple[Any, str]:
    """Return a cell's value, and its number format."""
    if not isinstance(value, str):
        return (
            (value if math.isfinite(value) else "", _number_format(value)) if isinstance(value, float) else (value, "")
        )
    own, number_format = typed.get(value, (None, ""))
    if number_format not in ("", "@"):
        return own, number_format
    return float(value) if _PLAIN_NUMBER.fullmatch(value) and not (is_text or number_format) else value, ""


def _write(sheet: Any, down: int, across: int, value: Any, style: Any) -> None:
    if not isinstance(value, str):
        sheet.write(down, across, value, style)
    elif value.startswith("<r>") and value.endswith("</r>"):  # XlsxWriter would pass this on as markup
        sheet.write_rich_string(down, across, value[0], value[1], value[2:], style)
    elif value:
        sheet.write_string(down, across, value[:_LONGEST_TEXT].encode(errors="replace").decode(), style)


def _number_format(value: float) -> str:
    """Return a number's format.

    One decimal is enough for an estimate, but it would show the prices 0.96 and 1.04 alike.
    """
    if round(value, 8) == value:  # someone typed or rounded it
        return _EXACT
    return _SMALL if abs(value) < 1 else _ESTIMATE


def _would_change(value: object) -> bool:
    return isinstance(value, str) and bool(_PLAIN_NUMBER.fullmatch(value)) and f"{float(value):.15g}" != value
