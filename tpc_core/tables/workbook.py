"""Bytes to rows of cells, for Excel workbooks."""

import datetime
import io
import warnings
import zipfile
from collections.abc import Iterator
from typing import Any

from tpc_core.errors import InputError
from tpc_core.tables.limits import MAX_CELLS, MAX_ROWS, MAX_UNPACKED_BYTES, at_most

_DAMAGED = "This is not a readable Excel workbook. Open it in a spreadsheet program and save it as .xlsx or CSV."


def sheets(content: bytes) -> dict[str, Iterator[list[str]]]:
    """The visible sheets, each read only as far as it is asked for."""
    import openpyxl  # slow to import, and needed for workbooks alone

    try:
        _check_size(zipfile.ZipFile(io.BytesIO(content)))
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions, which are not read
            book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True, keep_links=False)
        return {sheet.title: _rows(sheet) for sheet in book.worksheets if sheet.sheet_state == "visible"}
    except InputError:
        raise
    except Exception as error:  # the zip, XML and workbook layers each fail in their own ways
        raise InputError(_DAMAGED) from error


def _check_size(archive: zipfile.ZipFile) -> None:
    at_most(sum(entry.file_size for entry in archive.infolist()) / 1e6, MAX_UNPACKED_BYTES // 10**6, "MB unpacked")
    for name in archive.namelist():
        rows = cells = 0
        with archive.open(name) as part:
            while "worksheets/" in name and (chunk := part.read(1 << 20)):
                rows, cells = rows + chunk.count(b"row>"), cells + chunk.count(b"c>")
                at_most(rows - 1, MAX_ROWS, "rows")
                at_most(cells, MAX_CELLS, "cells")


def _rows(sheet: Any) -> Iterator[list[str]]:
    sheet.reset_dimensions()  # some programs state them wrongly
    seen = 0
    try:
        for row in sheet.iter_rows():
            at_most(seen := seen + max(len(row), 1), 2 * MAX_CELLS, "cells, empty ones included")
            yield [_text(cell) for cell in row]
    except InputError:
        raise
    except Exception as error:
        raise InputError(_DAMAGED) from error


def _text(cell: Any) -> str:
    value = cell.value
    if value is None or isinstance(value, str):
        return value or ""
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int | float):
        is_percent = "%" in cell.number_format and not {'"', "\\"} & set(cell.number_format)
        return f"{100 * value:.13g}%" if is_percent else f"{value:.15g}"
    if isinstance(value, datetime.timedelta):  # what Excel makes of 24:0
        return "{}:{:02}".format(*divmod(round(value.total_seconds() / 60), 60))
    return str(value).removesuffix(" 00:00:00")
