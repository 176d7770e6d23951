"""The one writer of tables. Users' text stays text in a spreadsheet, and numbers stay numbers."""

import io
import math
import re
from collections.abc import Iterator, Mapping, Sequence
from datetime import date, datetime, time, timedelta
from html import escape
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile

import numpy as np
import pandas as pd

from tpc_core.progress import report
from tpc_core.tables.cells.grid import Typed

_CHUNK = 5_000
_DAY_ZERO = datetime(1899, 12, 30)
_SHEET, _LONGEST_TEXT = "xl/worksheets/sheet1.xml", 32_767
_ESTIMATE, _SMALL, _EXACT = "0.0", "0.0###", "0.0#######"
_NOT_FOR_XML = re.compile(r"[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")
_FORMULA = r"^(?:\s*[-=+@＝＋－＠]|[\t\r])"
_SIGNED_NUMBER = r"[-+]([0-9]+[.,]?[0-9]*|[.,][0-9]+)([eE][-+]?[0-9]+)? ?%?"
_PLAIN_NUMBER = re.compile(r"-?(0|[1-9][0-9]{0,10})(\.[0-9]{1,15})?")  # not 007, nor an id that would lose digits


def text_columns(table: pd.DataFrame) -> list[str]:
    """Return the columns of text. pandas 2 holds text as objects, and pandas 3 in a type of its own."""
    return [str(name) for name, dtype in table.dtypes.items() if pd.api.types.is_string_dtype(dtype)]


def _as_text(column: "pd.Series[str]") -> "pd.Series[str]":
    risky = column.str.contains(_FORMULA, na=False) & ~column.str.fullmatch(_SIGNED_NUMBER, na=False)
    return column.mask(risky, "'" + column) if risky.any() else column


def csv_chunks(table: pd.DataFrame) -> Iterator[str]:
    header = _as_text(pd.Series(table.columns, dtype="str")).tolist()
    texts = text_columns(table)
    for start in range(0, max(len(table), 1), _CHUNK):
        chunk = table.iloc[start : start + _CHUNK].copy()
        for name in texts:
            chunk[name] = _as_text(chunk[name])
        yield chunk.to_csv(
            index=False, header=header if start == 0 else False, float_format="%.4f", lineterminator="\n"
        )
        report(start / max(len(table), 1))


def csv_bytes(table: pd.DataFrame) -> bytes:
    """Return the CSV file, with the byte-order mark by which Excel knows UTF-8."""
    return b"".join([b"\xef\xbb\xbf", *(chunk.encode() for chunk in csv_chunks(table))])


def workbook_bytes(table: pd.DataFrame, notes: Sequence[object] = (), typed: Typed | None = None) -> bytes:
    """Return the workbook.

    `typed` has the dates and percentages of the user's workbook, so that they go back as they came.

    For many rows XlsxWriter needs either temporary files or much memory. So it writes all but the rows, and these go
    straight into the archive.
    """
    typed = typed or {}
    formats = list(dict.fromkeys([_ESTIMATE, _SMALL, _EXACT, *(number_format for _, number_format in typed.values())]))
    output = io.BytesIO()
    with ZipFile(_without_rows(table, notes, formats)) as frame, ZipFile(output, "w", ZIP_DEFLATED) as archive:
        for name in frame.namelist():
            if name != _SHEET:
                archive.writestr(name, frame.read(name))
        head, samples, tail = re.split(r'(<row r="2".*?</row>)', frame.read(_SHEET).decode())
        styles = dict(zip(formats, re.findall(r'<c r="\w+"( s="[0-9]+"|)', samples), strict=True))
        with io.TextIOWrapper(archive.open(_SHEET, "w"), "utf-8", newline="") as sheet:
            corner = f"{_column_letters(len(table.columns))[-1]}{len(table) + 1}"
            sheet.write(re.sub('<dimension ref="[^"]*"', f'<dimension ref="A1:{corner}"', head))
            sheet.writelines(_row_markup(table, typed, styles))
            sheet.write(tail)
    return output.getvalue()


def _without_rows(table: pd.DataFrame, notes: Sequence[object], formats: Sequence[str]) -> io.BytesIO:
    """Return a workbook with the header and the notes. Its second row has one sample of each number format."""
    import xlsxwriter  # slow to import, and needed for workbooks alone

    output = io.BytesIO()
    with xlsxwriter.Workbook(output, {"in_memory": True}) as book:
        sheet, heading = book.add_worksheet("Results"), book.add_format({"bold": True, "text_wrap": True})
        for index, name in enumerate(table.columns):
            longest = max([len(str(value)) for value in table[name].head(200)], default=0)
            sheet.set_column(index, index, 13 if table[name].dtype.kind == "f" else min(max(longest + 2, 10), 42))
            _write_text(sheet, 0, index, name, heading)
        for index, number_format in enumerate(formats):
            sheet.write_number(1, index, 0, book.add_format({"num_format": number_format}))
        sheet.freeze_panes(1, 0)
        sheet.autofilter(0, 0, len(table), len(table.columns) - 1)
        if notes:
            about, wrapped = book.add_worksheet("Notes"), book.add_format({"text_wrap": True})
            about.set_column(0, 0, 130)
            for number, note in enumerate(notes):
                _write_text(about, number, 0, str(note), wrapped)
    return output


def _write_text(sheet: Any, row: int, column: int, text: str, style: Any) -> None:
    if text.startswith("<r>") and text.endswith("</r>"):  # XlsxWriter would pass this on as markup
        sheet.write_rich_string(row, column, text[0], text[1], text[2:], style)
    else:
        sheet.write_string(row, column, text, style)


def _column_letters(count: int) -> list[str]:
    from xlsxwriter.utility import xl_col_to_name

    return [xl_col_to_name(index) for index in range(count)]


def _row_markup(table: pd.DataFrame, typed: Typed, styles: Mapping[str, str]) -> Iterator[str]:
    letters = _column_letters(len(table.columns))
    texts = [name for name in text_columns(table) if table[name].map(_would_change).any()]  # such as the sample 1.10
    are_texts = [name in texts for name in table.columns]
    for number, row in enumerate(table.itertuples(index=False), start=2):
        cells = (
            (letter, _cell_markup(value, is_text, typed, styles))
            for letter, value, is_text in zip(letters, row, are_texts, strict=True)
        )
        markup = "".join(f'<c r="{letter}{number}"{cell}</c>' for letter, cell in cells if cell)
        yield f'<row r="{number}">{markup}</row>'
        if number % 100 == 0:
            report(number / (len(table) + 1))


def _number_format(value: float) -> str:
    """Return a number's format.

    One decimal is enough for an estimate, but it would show the prices 0.96 and 1.04 alike.
    """
    if round(value, 8) == value:  # someone typed or rounded it
        return _EXACT
    return _SMALL if abs(value) < 1 else _ESTIMATE


def _would_change(value: object) -> bool:
    return isinstance(value, str) and bool(_PLAIN_NUMBER.fullmatch(value)) and f"{float(value):.15g}" != value


def _cell_markup(value: Any, is_text: bool, typed: Typed, styles: Mapping[str, str]) -> str:
    """Return what follows the cell's address; nothing for an empty cell."""
    if isinstance(value, bool | np.bool_):
        return f' t="b"><v>{int(value)}</v>'
    if not isinstance(value, str):
        style = styles[_number_format(value)] if isinstance(value, float) else ""
        return f"{style}><v>{value:.16g}</v>" if math.isfinite(value) else ""
    own, number_format = typed.get(value, (None, ""))
    if number_format not in ("", "@"):
        return f"{styles[number_format]}><v>{own if isinstance(own, int | float) else _days(own)}</v>"
    if _PLAIN_NUMBER.fullmatch(value) and not (is_text or number_format):
        return f"><v>{value}</v>"
    text = _NOT_FOR_XML.sub(lambda match: f"_x{ord(match[0]):04X}_", escape(value[:_LONGEST_TEXT]))
    return f' t="inlineStr"><is><t xml:space="preserve">{text}</t></is>' if text else ""


def _days(moment: date | time | timedelta) -> float:
    """Return a date, a time or a duration as a spreadsheet holds it."""
    if isinstance(moment, time):
        moment = datetime.combine(_DAY_ZERO, moment)
    span = moment if isinstance(moment, timedelta) else pd.Timestamp(moment).to_pydatetime() - _DAY_ZERO
    return span / timedelta(days=1)
