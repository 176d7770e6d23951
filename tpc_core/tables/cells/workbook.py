"""Bytes to rows of cells, for Excel workbooks."""

import datetime
import io
import re
import warnings
import zipfile
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from html import unescape
from typing import Any

from tpc_core.errors import InputError
from tpc_core.tables.limits import LOOK_AHEAD, MAX_CELLS, MAX_COLUMNS, MAX_ROWS, MAX_UNPACKED_BYTES, at_most
from tpc_core.tables.numbers import is_number

_Formulas = dict[int, dict[int, str]]  # by row and column
_Merges = dict[int, list[tuple[int, int, int]]]  # by top row: the first and last column, and the bottom row
_DAMAGED = "This is not a readable Excel workbook. Open it in a spreadsheet program and save it as .xlsx or CSV."
# openpyxl's quick mode tells of neither merged cells nor formulas, so these are looked up in the sheet's XML.
_MERGED = re.compile(rb'mergeCell ref="([A-Z]{1,3}[0-9]{1,7}:[A-Z]{1,3}[0-9]{1,7})"')
_FORMULA = re.compile(
    rb'c r="(?P<cell>[A-Z]{1,3}[0-9]{1,7})"(?P<type>[^<>]*)><(?:\w+:)?f\b[^<>]*>(?:(?P<text>[^<]*)</(?:\w+:)?f>)?'
    rb"(?:<(?:\w+:)?v>(?P<value>[^<]*))?"
)


@contextmanager
def _refusing_damage() -> Iterator[None]:
    try:
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions, which are not read
            yield
    except InputError:
        raise
    except Exception as error:  # the zip, XML and workbook layers each fail in their own ways
        raise InputError(_DAMAGED) from error


class Workbook:
    """Its sheets are read only as far as they are asked for."""

    def __init__(self, content: bytes) -> None:
        from defusedxml.ElementTree import fromstring  # type: ignore[import-untyped]

        self.content = content
        self.typed: dict[str, tuple[Any, str]] = {}
        self.uncomputed: list[str] = []  # the cells, such as B2, whose formula has no value
        with _refusing_damage():
            self._archive = zipfile.ZipFile(io.BytesIO(content))
            unpacked = sum(entry.file_size for entry in self._archive.infolist())
            at_most(unpacked / 1e6, MAX_UNPACKED_BYTES // 10**6, "MB unpacked")
            index = next(name for name in self._archive.namelist() if re.fullmatch(r"xl/workbook\w*\.xml", name))
            links = fromstring(self._archive.read(f"xl/_rels/{index[3:]}.rels"))
            book = fromstring(self._archive.read(index))
            targets = {link.get("Id"): link.get("Target") for link in links if link.get("Type").endswith("/worksheet")}
            self._never_computed = book.find("{*}calcPr[@fullCalcOnLoad]") is not None
            self._parts = {
                sheet.get("name"): "xl/" + targets[link].removeprefix("/").removeprefix("xl/")
                for sheet in book.iterfind("{*}sheets/{*}sheet")
                for name, link in sheet.items()
                if name.endswith("}id") and link in targets and sheet.get("state", "visible") == "visible"
            }
        self.sheets: list[str] = list(self._parts)

    @cached_property
    def _book(self) -> Any:
        import openpyxl  # slow to import, and needed for workbooks alone

        with _refusing_damage():
            return openpyxl.load_workbook(io.BytesIO(self.content), read_only=True, data_only=True, keep_links=False)

    def head(self, sheet: str) -> Iterator[list[str]]:
        return self._plain_rows(sheet, 2 * LOOK_AHEAD)

    def rows(self, sheet: str) -> tuple[int, Iterator[list[str]]]:
        """How many rows have a value, and all the rows."""
        with _refusing_damage():
            xml = self._archive.read(self._parts[sheet])
            count, last_row = _filled_rows(xml)
            return count, self._rows(sheet, last_row, self._formulas_without_value(xml), _merges(xml))

    def _rows(self, sheet: str, last_row: int, formulas: _Formulas, merges: _Merges) -> Iterator[list[str]]:
        """A merged text stands in each of its cells, and a formula without a value stands as its own text."""
        carried: dict[int, tuple[int, str]] = {}  # a column → the last row of its merge, and the text
        for number, cells in enumerate(self._plain_rows(sheet, last_row), start=1):
            changes = formulas.get(number, {})
            for first, last, bottom in merges.get(number, ()):
                text = cells[first] if first < len(cells) else ""
                is_title = bottom == number and first == 0 and not any(cells[1:])
                is_label = first == last == 0 or not is_number(text)  # an amount must not count twice
                if text and is_label and not is_title:
                    carried |= dict.fromkeys(range(first, min(last + 1, MAX_COLUMNS)), (bottom, text))
            carried = {column: merge for column, merge in carried.items() if merge[0] >= number}
            for column, text in (changes | {column: text for column, (_, text) in carried.items()}).items():
                cells += [""] * (column + 1 - len(cells))
                cells[column] = text
            yield cells

    def _plain_rows(self, name: str, last_row: int) -> Iterator[list[str]]:
        seen = 0
        with _refusing_damage():
            sheet = self._book[name]
            sheet.reset_dimensions()  # some programs state them wrongly
            rows = sheet.iter_rows(max_row=last_row)
        while True:
            with _refusing_damage():
                if (row := next(rows, None)) is None:
                    return
                cells = [self._text(cell) for cell in row]
            at_most(seen := seen + max(len(cells), 1), 2 * MAX_CELLS, "cells, empty ones included")
            yield cells

    def _formulas_without_value(self, xml: bytes) -> _Formulas:
        from openpyxl.utils import coordinate_to_tuple

        formulas = list(_FORMULA.finditer(xml)) if b"f>" in xml or b"f t=" in xml else []
        # A program that writes a workbook without computing it may put 0 for every formula.
        if not (self._never_computed and all(formula["value"] in (None, b"", b"0") for formula in formulas)):
            formulas = [each for each in formulas if not each["value"] and b'"str"' not in each["type"]]
        found: _Formulas = defaultdict(dict)
        for formula in formulas:
            self.uncomputed.append(formula["cell"].decode())
            row, column = coordinate_to_tuple(self.uncomputed[-1])
            found[row][column - 1] = "=" + unescape((formula["text"] or b"formula").decode())
        return found

    def _text(self, cell: Any) -> str:
        value = cell.value
        if value is None or isinstance(value, str):
            return value or ""
        if isinstance(value, bool):
            return str(value).upper()
        if isinstance(value, datetime.timedelta):  # what Excel makes of 24:0
            text = "{}:{:02}".format(*divmod(round(value.total_seconds() / 60), 60))
        elif not isinstance(value, int | float):
            text = str(value).removesuffix(" 00:00:00")
        elif "%" in re.sub(r'"[^"]*"|\\.', "", cell.number_format):
            text = f"{100 * value:.13g}%"
        else:
            return f"{value:.15g}"
        self.typed[text] = (value, cell.number_format)
        return text


def _filled_rows(xml: bytes) -> tuple[int, int]:
    """Their count and the number of the last. Rows and cells that have only a border or a colour do not count."""
    prefix = found[1] if (found := re.search(rb"<(\w+:)sheetData", xml[:100_000])) else b""
    value, text, formula = (b"</%s%s>" % (prefix, name) for name in (b"v", b"is", b"f"))
    at_most(xml.count(value) + xml.count(text), MAX_CELLS, "cells")
    filled = [row for row in xml.split(b"<%srow" % prefix) if value in row or text in row or formula in row]
    at_most(len(filled) - LOOK_AHEAD, MAX_ROWS, "rows")
    number = re.match(rb'[^<>]*?\br="([0-9]+)"', filled[-1]) if filled else None
    empty_results = xml.count(b"<%sv></" % prefix)  # of formulas that were copied far below the table
    return max(len(filled) - empty_results, 0), int(number[1]) if number else 2**20


def _merges(xml: bytes) -> _Merges:
    from openpyxl.utils import range_boundaries

    merges = defaultdict(list)
    for cells in _MERGED.findall(xml):
        left, top, right, bottom = range_boundaries(cells.decode())
        merges[top].append((left - 1, right - 1, bottom))
    return merges
