"""Bytes to rows of cells, for workbooks: xlsx, xls and ods."""

import datetime
import io
import re
from collections import defaultdict
from collections.abc import Iterator
from typing import Any
from zipfile import ZipFile

from tpc_core.errors import InputError, quoted
from tpc_core.tables.cells.formats import ods_sheets, xls_sheets, xlsx_sheets
from tpc_core.tables.cells.grid import with_merges
from tpc_core.tables.limits import MAX_COLUMNS, MAX_WORKBOOK_BYTES
from tpc_core.tables.notes import Note
from tpc_core.text import listed

SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_DAMAGED = "This workbook is damaged, or has a password. Open it in a spreadsheet program and save it as .xlsx or CSV."
_FORMATS = {datetime.date: "yyyy-mm-dd", datetime.datetime: "yyyy-mm-dd h:mm", datetime.time: "h:mm"}


class Workbook:
    def __init__(self, content: bytes) -> None:
        self.typed: dict[str, tuple[Any, str]] = {}
        try:
            parts = ZipFile(io.BytesIO(content)).infolist() if content.startswith(b"PK") else []
            sizes = {part.filename: part.file_size for part in parts if "media/" not in part.filename}
            if (sum(sizes.values()) or len(content)) > MAX_WORKBOOK_BYTES:
                limit = f"{MAX_WORKBOOK_BYTES // 10**6} MB unpacked"
                raise InputError(f"The workbook has more than {limit}, which is the limit. Save the table as CSV.")
            self.sheets = dict(
                (ods_sheets if "content.xml" in sizes else xlsx_sheets if parts else xls_sheets)(content)
            )
        except InputError:
            raise
        except Exception as error:  # each library fails in its own ways
            raise InputError(_DAMAGED) from error
        if not self.sheets:
            raise InputError("No sheet of this workbook can be read. Save it as a plain .xlsx, not as a strict one.")

    def rows(self, name: str) -> Iterator[list[str]]:
        sheet, rows = self.sheets[name], defaultdict[int, dict[int, str]](dict)
        for (down, across), (value, number_format) in sheet.cells.items():
            if down not in sheet.hidden_rows and (text := self._text(value, number_format)):
                if across >= MAX_COLUMNS:
                    raise InputError(
                        f"The cell {_address(down, across)} is past the limit of {MAX_COLUMNS} columns. Delete it."
                    )
                rows[down][across] = text
        lines = (rows.get(down, {}) for down in range(max(rows, default=-1) + 1))
        return with_merges(
            ([line.get(at, "") for at in range(max(line, default=-1) + 1)] for line in lines), sheet.merges
        )

    def _text(self, value: Any, number_format: str) -> str:
        if value is None or isinstance(value, bool):
            return "" if value is None else str(value).upper()
        if isinstance(value, str):
            self.typed |= {value: (value, "@")} if value[:1].isdigit() else {}  # it must stay text
            return value
        if isinstance(value, datetime.timedelta):  # what Excel makes of 24:0
            text = "{}:{:02}".format(*divmod(round(value.total_seconds() / 60), 60))
        elif not isinstance(value, int | float):
            text = str(value).removesuffix(" 00:00:00")
        elif "%" in number_format and "%" in re.sub(r'"[^"]*"|[\\_*].', "", number_format):
            text = f"{100 * value:.13g}%"
        else:
            return f"{value:.15g}"
        self.typed[text] = (value, number_format or _FORMATS.get(type(value), "[h]:mm"))
        return text

    def notes(self, name: str) -> list[Note]:
        notes, sheet = (
            [Note("file", f"The table was read from the sheet {quoted(name)} of a workbook.")],
            self.sheets[name],
        )
        if others := [quoted(each) for each in self.sheets if each != name]:
            notes.append(Note("left_out", f"The other sheets were not read: {listed(others)}."))
        if bare := [_address(*place) for place, (value, _) in sheet.cells.items() if str(value).startswith("=")]:
            cure = "Open the workbook in a spreadsheet program and save it again."
            notes.append(Note("warning", f"A formula has no computed value in {listed(bare, most=6)}. {cure}"))
        if hidden := sorted({row + 1 for row, _ in sheet.cells if row in sheet.hidden_rows}):
            text = f"Rows that are hidden or filtered out in the workbook were not read: {listed(hidden, most=6)}."
            notes.append(Note("warning", f"{text} To use them, show them and save the workbook."))
        return notes


def _address(row: int, column: int) -> str:
    from xlsxwriter.utility import xl_rowcol_to_cell  # slow to import

    return str(xl_rowcol_to_cell(row, column))
