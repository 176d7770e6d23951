"""The one writer of tables. Users' text stays text in a spreadsheet, and numbers stay numbers."""

import io
import math
import re
from collections.abc import Iterator, Sequence
from typing import Any

import pandas as pd

from tpc_core.progress import Progress, quietly
from tpc_core.tables.cells.grid import Typed

MOST_CELLS_IN_MEMORY = 1_000_000  # a larger workbook passes through temporary files, which are deleted at the end
_CHUNK = 5_000
_FORMULA = r"^(?:\s*[-=+@＝＋－＠]|[\t\r])"
_SIGNED_NUMBER = r"[-+]([0-9]+[.,]?[0-9]*|[.,][0-9]+)([eE][-+]?[0-9]+)? ?%?"
_PLAIN_NUMBER = re.compile(r"-?(0|[1-9][0-9]{0,10})(\.[0-9]{1,15})?")  # not 007, nor an id that would lose digits


def text_columns(table: pd.DataFrame) -> list[str]:
    """pandas 2 holds text as objects, and pandas 3 in a type of its own."""
    return [str(name) for name, dtype in table.dtypes.items() if pd.api.types.is_string_dtype(dtype)]


def _as_text(column: "pd.Series[str]") -> "pd.Series[str]":
    risky = column.str.contains(_FORMULA, na=False) & ~column.str.fullmatch(_SIGNED_NUMBER, na=False)
    return column.mask(risky, "'" + column) if risky.any() else column


def csv_chunks(table: pd.DataFrame, progress: Progress = quietly) -> Iterator[str]:
    header = _as_text(pd.Series(table.columns, dtype="str")).tolist()
    texts = text_columns(table)
    for start in range(0, max(len(table), 1), _CHUNK):
        chunk = table.iloc[start : start + _CHUNK].copy()
        for name in texts:
            chunk[name] = _as_text(chunk[name])
        yield chunk.to_csv(
            index=False, header=header if start == 0 else False, float_format="%.4f", lineterminator="\n"
        )
        progress(start / max(len(table), 1))


def csv_bytes(table: pd.DataFrame, progress: Progress = quietly) -> bytes:
    """With the byte-order mark by which Excel knows UTF-8."""
    return b"".join([b"\xef\xbb\xbf", *(chunk.encode() for chunk in csv_chunks(table, progress))])


def workbook_bytes(
    table: pd.DataFrame, notes: Sequence[object] = (), progress: Progress = quietly, typed: Typed | None = None
) -> bytes:
    """`typed` has the dates and percentages of the user's workbook, so that they go back as they came."""
    import xlsxwriter  # slow to import, and needed for workbooks alone

    output = io.BytesIO()
    storage = "in_memory" if table.size <= MOST_CELLS_IN_MEMORY else "constant_memory"
    with xlsxwriter.Workbook(output, {storage: True}) as book:
        typed = typed or {}
        styles = {style: book.add_format({"num_format": style}) for style in {style for _, style in typed.values()}}
        sheet = book.add_worksheet("Results")
        heading, decimal = book.add_format({"bold": True, "text_wrap": True}), book.add_format({"num_format": "0.0"})
        for index, name in enumerate(table.columns):
            is_float = table[name].dtype.kind == "f"
            longest = max([len(str(value)) for value in table[name].head(200)], default=0)
            sheet.set_column(
                index, index, 13 if is_float else min(max(longest + 2, 10), 42), decimal if is_float else None
            )
            sheet.write_string(0, index, name, heading)
        sheet.freeze_panes(1, 0)
        sheet.autofilter(0, 0, len(table), len(table.columns) - 1)
        for number, row in enumerate(table.itertuples(index=False), start=1):
            for index, value in enumerate(row):
                if value in typed:
                    sheet.write(number, index, typed[value][0], styles[typed[value][1]])
                else:
                    _write_cell(sheet, number, index, value)
            if number % 100 == 0:
                progress(number / len(table))
        if notes:
            about = book.add_worksheet("Notes")
            about.set_column(0, 0, 130, book.add_format({"text_wrap": True}))
            for number, note in enumerate(notes):
                about.write_string(number, 0, str(note))
    return output.getvalue()


def _write_cell(sheet: Any, row: int, column: int, value: Any) -> None:
    if not isinstance(value, str):
        if math.isfinite(value):
            sheet.write_number(row, column, value)
    elif _PLAIN_NUMBER.fullmatch(value):
        sheet.write_number(row, column, float(value))
    elif value.startswith("<r>") and value.endswith("</r>"):  # XlsxWriter would pass this on as markup
        sheet.write_rich_string(row, column, value[0], value[1], value[2:])
    elif value:
        sheet.write_string(row, column, value)
