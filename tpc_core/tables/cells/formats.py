"""The sheets of each format of workbook, as a library reads them. Each library is loaded when a file needs it."""

import io
import warnings
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from decimal import Decimal
from itertools import product
from typing import Any

from tpc_core.tables.cells.grid import RAISED, Merge
from tpc_core.tables.limits import MAX_CELLS, at_most


@dataclass
class Sheet:
    """Rows and columns count from 0."""

    cells: dict[tuple[int, int], tuple[Any, str]] = field(default_factory=dict)  # a value, and its number format
    hidden_rows: set[int] = field(default_factory=set)
    merges: list[Merge] = field(default_factory=list)


def xlsx_sheets(content: bytes) -> Iterator[tuple[str, Sheet]]:
    from unittest.mock import patch

    from openpyxl import load_workbook
    from openpyxl.cell.rich_text import CellRichText
    from openpyxl.styles import PatternFill
    from openpyxl.styles.stylesheet import Stylesheet
    from openpyxl.utils.escape import unescape

    def cells_of(sheet: Any) -> dict[tuple[int, int], Any]:
        return {(row - 1, column - 1): cell for (row, column), cell in sheet._cells.items() if cell.value is not None}

    def shown(value: Any) -> Any:
        if not isinstance(value, CellRichText):
            return unescape(value) if isinstance(value, str) else value
        parts = ((str(part), not isinstance(part, str) and part.font.vertAlign == "superscript") for part in value)
        return "".join(text.translate(RAISED) if is_raised else text for text, is_raised in parts)

    no_colours = patch.object(Stylesheet.__dict__["fills"], "from_tree", lambda fills: [PatternFill() for _ in fills])
    with warnings.catch_warnings(action="ignore"), no_colours:  # openpyxl refuses the empty fills of some instruments
        book = load_workbook(io.BytesIO(content), rich_text=True, keep_links=False)
        sheets = {sheet: cells_of(sheet) for sheet in book.worksheets if sheet.sheet_state == "visible"}
        has_formulas = any(cell.data_type == "f" for cells in sheets.values() for cell in cells.values())
        computed = load_workbook(io.BytesIO(content), data_only=True, keep_links=False) if has_formulas else book
    for sheet, cells in sheets.items():
        values = {place: (shown(cell.value), cell.number_format) for place, cell in cells.items()}
        results = {at: computed[sheet.title].cell(c.row, c.column) for at, c in cells.items() if c.data_type == "f"}
        has_results = any(cell.value for cell in results.values()) or not getattr(book.calculation, "fullCalcOnLoad", 0)
        for place, cell in results.items():  # a program that does not compute formulas leaves nothing, or 0 for each
            is_computed = (has_results and cell.value is not None) or (cell.value is None and cell.data_type != "n")
            formula = values[place][0] if isinstance(values[place][0], str) else "=formula"
            values[place] = (cell.value if is_computed else formula, cell.number_format)
        merges = [((m.min_row - 1, m.min_col - 1), (m.max_row - 1, m.max_col - 1)) for m in sheet.merged_cells]
        yield sheet.title, Sheet(values, {at - 1 for at, row in sheet.row_dimensions.items() if row.hidden}, merges)


def xls_sheets(content: bytes) -> Iterator[tuple[str, Sheet]]:
    import xlrd

    book = xlrd.open_workbook(file_contents=content, formatting_info=True, ragged_rows=True, logfile=io.StringIO())

    def value_of(cell: Any) -> Any:
        if cell.ctype == xlrd.XL_CELL_DATE:
            moment = xlrd.xldate_as_datetime(cell.value, book.datemode)
            return moment if cell.value > 2 else moment.time() if cell.value < 1 else timedelta(cell.value)
        others = {xlrd.XL_CELL_ERROR: xlrd.error_text_from_code.get, xlrd.XL_CELL_BOOLEAN: bool}
        return others[cell.ctype](cell.value) if cell.ctype in others else cell.value

    for sheet in (each for each in book.sheets() if not each.visibility):
        cells = {
            (down, across): (value_of(cell), book.format_map[book.xf_list[cell.xf_index].format_key].format_str)
            for down, row in enumerate(sheet.get_rows())
            for across, cell in enumerate(row)
            if cell.value != ""
        }
        merges = [((top, left), (bottom - 1, right - 1)) for top, bottom, left, right in sheet.merged_cells]
        yield sheet.name, Sheet(cells, {at for at, row in sheet.rowinfo_map.items() if row.hidden}, merges)


def ods_sheets(content: bytes) -> Iterator[tuple[str, Sheet]]:
    from odfdo import Document

    book: Any = Document(io.BytesIO(content))
    for table in (each for each in book.body.tables if book.get_table_displayed(each.name)):
        sheet, top = Sheet(), 0
        for row in table.get_elements(".//table:table-row"):
            rows, left = range(top, top := top + (row.repeated or 1)), 0
            for cell in row.get_elements("table:table-cell|table:covered-table-cell"):
                columns, (value, kind) = range(left, left := left + (cell.repeated or 1)), cell.get_value(get_type=True)
                if value in (None, "") and not (value := cell.text_content or (cell.formula and "=formula")):
                    continue
                at_most(len(sheet.cells) + len(rows) * len(columns), MAX_CELLS, "cells")
                value = (datetime.min + value).time() if kind == "time" and not value.days else value
                value = float(value) if isinstance(value, Decimal) else value
                sheet.cells |= dict.fromkeys(product(rows, columns), (value, "0.0%" * (kind == "percentage")))
                sheet.hidden_rows.update(
                    rows if row.get_attribute("table:visibility") in ("collapse", "filter") else ()
                )
                if any(span := cell.span_area()):
                    sheet.merges.append(((rows[0], columns[0]), (rows[0] + span[1] - 1, columns[0] + span[0] - 1)))
        yield table.name, sheet
