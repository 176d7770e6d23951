"""Bytes to rows of cells, for workbooks: xlsx, xls and ods."""

import datetime
import io
import re
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import chain, repeat
from typing import Any
from zipfile import ZipFile

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from tpc_core.errors import InputError, quoted
from tpc_core.tables.cells.grid import with_merges
from tpc_core.tables.cells.markup import XLS_ERROR, XLS_HIDDEN_ROW, Marks, ods_marks, xls_marks, xlsx_marks
from tpc_core.tables.limits import LOOK_AHEAD, MAX_CELLS, MAX_ROWS, MAX_UNPACKED_BYTES, at_most
from tpc_core.tables.notes import Note
from tpc_core.wording import listed

SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_DAMAGED = "This workbook is damaged, or has a password. Open it in a spreadsheet program and save it as .xlsx or CSV."
_FORMATS = {datetime.date: "yyyy-mm-dd", datetime.datetime: "yyyy-mm-dd h:mm", datetime.time: "h:mm"}


@contextmanager
def _refusing_damage() -> Iterator[None]:
    try:
        yield
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # the zip and XML layers fail in their own ways, and calamine may panic
        raise InputError(_DAMAGED) from error


class Workbook:
    def __init__(self, content: bytes) -> None:
        self.typed: dict[str, tuple[Any, str]] = {}
        with _refusing_damage():
            self._archive = archive = ZipFile(io.BytesIO(content)) if content.startswith(b"PK") else None
            self._hides_errors = not archive and bool(XLS_ERROR.search(content))
            self._hides_rows = not archive and bool(XLS_HIDDEN_ROW.search(content))
            sizes = {entry.filename: entry.file_size for entry in archive.infolist()} if archive else {}
            at_most(sum(sizes.values()) / 1e6, MAX_UNPACKED_BYTES // 10**6, "MB unpacked")
            self._marks = ods_marks(archive) if archive and "content.xml" in sizes else {}
            for marks in self._marks.values() if archive else xls_marks(content):  # these load all sheets at once
                _check_size(marks)
            self._book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        shown = (each for each in self._book.sheets_metadata if each.visible == SheetVisibleEnum.Visible)
        self.sheets = [each.name for each in shown if each.typ == SheetTypeEnum.WorkSheet]

    def rows(self, name: str) -> tuple[int, Iterator[list[str]]]:
        """Return at least how many rows have a value, and all the rows."""
        with _refusing_damage():
            if name not in self._marks:
                self._marks[name] = xlsx_marks(self._archive, name) if self._archive else Marks()
            _check_size(marks := self._marks[name])
            sheet = self._book.get_sheet_by_name(name)
            merges = sheet.merged_cell_ranges or marks.merges
        lines = self._lines(sheet.iter_rows(), sheet.start[1] if sheet.start else 0, marks)
        return marks.filled_rows, with_merges(lines, merges) if merges else lines

    def _lines(self, rows: Iterator[list[Any]], left: int, marks: Marks) -> Iterator[list[str]]:
        texts, formats = defaultdict(list), marks.formats.get
        for (number, column), text in marks.texts.items():
            texts[number].append((column, text))
        for number, row in enumerate(chain(rows, repeat([], max(texts, default=-1) + 1))):
            cells = [""] * left
            if row.count("") < len(row) and number not in marks.hidden_rows:
                cells += [v if type(v) is str else self._text(v, formats((number, c))) for c, v in enumerate(row, left)]
                self.typed |= {v: (v, "@") for v in row if type(v) is str and v[:1].isdigit()}  # it must stay text
            for column, text in texts.get(number, ()) if number not in marks.hidden_rows else ():
                cells += [""] * (column + 1 - len(cells))
                cells[column] = text
            yield cells

    def _text(self, value: Any, number_format: str | None) -> str:
        if isinstance(value, bool):
            return str(value).upper()
        if isinstance(value, datetime.timedelta):  # what Excel makes of 24:0
            text = "{}:{:02}".format(*divmod(round(value.total_seconds() / 60), 60))
        elif not isinstance(value, int | float):
            text = str(value).removesuffix(" 00:00:00")
        elif number_format and "%" in re.sub(r'"[^"]*"|[\\_*].', "", number_format):
            text = f"{100 * value:.13g}%"
        else:
            return f"{value:.15g}"
        self.typed[text] = (value, number_format or _FORMATS.get(type(value), "[h]:mm"))
        return text

    def notes(self, sheet: str) -> list[Note]:
        notes = [Note("file", f"The table was read from the sheet {quoted(sheet)} of a workbook.")]
        if others := [quoted(name) for name in self.sheets if name != sheet]:
            notes.append(Note("left_out", f"The other sheets were not read: {listed(others)}."))
        if bare := [_address(*place) for place, text in self._marks[sheet].texts.items() if text.startswith("=")]:
            cure = "Open the workbook in a spreadsheet program and save it again."
            notes.append(Note("warning", f"A formula has no computed value in {listed(bare, most=6)}. {cure}"))
        if hidden := sorted(row + 1 for row in self._marks[sheet].hidden_rows):
            text = f"Rows that are hidden or filtered out in the workbook were not read: {listed(hidden, most=6)}."
            notes.append(Note("warning", f"{text} To use them, show them and save the workbook."))
        if self._hides_rows:
            notes.append(Note("warning", "This .xls workbook has hidden rows, and they were read like the others."))
        if self._hides_errors:
            text = "This .xls workbook has errors such as #DIV/0!, and they read as empty cells. Save it as .xlsx."
            notes.append(Note("warning", text))
        return notes


def _check_size(marks: Marks) -> None:
    """Refuse a sheet that reaches too far. Calamine takes memory for every cell up to the farthest one."""
    at_most(marks.filled_rows - LOOK_AHEAD, MAX_ROWS, "rows")
    if marks.height * marks.width > 2 * MAX_CELLS:
        raise InputError(
            f"A sheet reaches as far as the cell {_address(marks.height - 1, marks.width - 1)}, which is too far to "
            "read. Delete any stray cells, or copy the table into a new workbook."
        )


def _address(row: int, column: int) -> str:
    from xlsxwriter.utility import xl_rowcol_to_cell  # slow to import

    return str(xl_rowcol_to_cell(row, column))
