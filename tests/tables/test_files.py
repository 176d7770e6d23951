"""Workbooks and encodings."""

import datetime
import io
import tempfile

import openpyxl
import pandas as pd
import pytest
import xlsxwriter
from openpyxl.styles import Border, Side

from tpc_core.errors import InputError
from tpc_core.models.registry import get_models
from tpc_core.tables.batch.apply import read_batch
from tpc_core.tables.compositions.apply import read_compositions
from tpc_core.tables.measurements.apply import read_measurements
from tpc_core.tables.sfc.apply import read_curve
from tpc_core.tables.writer import workbook_bytes


def book_of(*rows, merged=()):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    for cells in merged:
        book.active.merge_cells(cells)
    return book


def saved(book):
    book.save(output := io.BytesIO())
    return output.getvalue()


def with_zero_for_formulas(*rows):
    with xlsxwriter.Workbook(output := io.BytesIO(), {"in_memory": True}) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate(rows):
            sheet.write_row(number, 0, row)
    return output.getvalue()


@pytest.mark.parametrize("write", [lambda *rows: saved(book_of(*rows)), with_zero_for_formulas])
def test_a_formula_without_a_value_is_neither_zero_nor_empty(write):
    with pytest.raises(InputError, match=r"Row 3.*no computed value"):
        read_compositions(write(["FA", "%"], ["16:0", 40], ["18:1", "=100-B2"]))
    with pytest.raises(InputError, match=r"Row 3.*no computed value"):
        read_curve(write(["T", "SFC"], [10, 50], [20, "=B2/2"]))
    assert "no computed value" in read_measurements(write(["TAG", "tm_c"], ["PPP", 66], ["SSS", "=B2+7"])).problems[0]
    assert "no computed value in B2" in str(read_batch(write(["TAG", "cost"], ["POP", "=1+1"])).notes)


def test_a_hidden_sheet_and_borders_do_not_count_against_the_limits(monkeypatch):
    book = book_of(["TAG"], ["POP"])
    book.active["A300000"].border = book.active["XFD1"].border = Border(top=Side(style="thin"))
    hidden = book.create_sheet("raw", 0)
    hidden.sheet_state, book.active = "hidden", 1
    for _ in range(300):
        hidden.append(["SOS"])
    monkeypatch.setattr("tpc_core.tables.cells.workbook.MAX_ROWS", 10)
    assert list(read_batch(saved(book)).given["input"]) == ["POP"]


def test_a_sheet_is_chosen_by_name_or_number():
    book = book_of(["TAG"], ["POP"])
    book.create_sheet("Second").append(["SOS"])
    assert "“Second”" in " ".join(map(str, read_batch(saved(book)).notes))
    assert [read_batch(saved(book), sheet=sheet).given["input"][0] for sheet in ("second", 2, "2")] == ["SOS"] * 3
    with pytest.raises(InputError, match="no sheet “3”"):
        read_batch(saved(book), sheet=3)


def test_a_merged_label_counts_in_each_row_and_a_merged_amount_once():
    rows = ["T", "Fat", "SFC"], [10, "a", 50], [None, "b", 30]
    assert list(read_curve(saved(book_of(*rows, merged=["A2:A3"])))["temperature_c"]) == [10, 10]
    rows = ["FA", "mol %"], ["16:0", "40 ± 1"], ["18:1n9", "60 ± 2"], ["18:1n7"]
    (fat,) = read_compositions(saved(book_of(*rows, merged=["B3:B4"])))
    assert list(fat.acids["all"].values()) == pytest.approx([0.4, 0.6])


def test_dates_and_percentages_come_back_as_they_went_in():
    values = [datetime.datetime(2024, 3, 14), 0.125, datetime.time(9, 30), "a\x0bb <&> _x0041_"]
    book = book_of(["TAG", "made", "purity", "at", "note"], ["POP", *values[:3], "plain"])
    book.active["C2"].number_format = "0.0%"
    batch = read_batch(saved(book))
    table = batch.wide(get_models(["best"])).assign(note=values[3])
    cells = openpyxl.load_workbook(io.BytesIO(workbook_bytes(table, typed=batch.typed))).active[2]
    assert [cell.value for cell in cells[2:5]] == values[:3] and cells[3].number_format == "0.0%"
    assert openpyxl.utils.escape.unescape(cells[5].value) == values[3]
    assert (cells[8].value, cells[8].number_format) == (pytest.approx(table.iloc[0, 8]), "0.0")


def test_a_workbook_is_written_without_temporary_files(monkeypatch):
    for name in ("mkstemp", "TemporaryFile", "NamedTemporaryFile"):
        monkeypatch.setattr(tempfile, name, lambda *_, **__: pytest.fail("made a temporary file"))
    table = pd.DataFrame({"row": range(2000), "text": "POP", "value": 0.25})
    content = workbook_bytes(table, ["<r>A note.</r>"])
    sheets = pd.read_excel(io.BytesIO(content), sheet_name=None, engine="openpyxl")
    pd.testing.assert_frame_equal(sheets["Results"], table)
    assert list(sheets["Notes"]) == ["<r>A note.</r>"]


@pytest.mark.parametrize("note", ["cœur", "bœuf séché à 20 °C", "Pará", "Größe"])
def test_western_words_stay_western(note):
    assert read_batch(f"TAG,note\nPOP,{note}".encode("cp1252")).given["note"][0] == note


@pytest.mark.parametrize(("encoding", "suffix"), [("cp1253", ""), ("cp932", ""), ("cp936", ""), ("cp932", "型")])
def test_alpha_and_beta_alone_tell_the_code_page(encoding, suffix):
    content = f"TAG,Form,tm_c\nPPP,α{suffix},44\nPPP,β{suffix},66".encode(encoding)
    assert [row.polymorph for row in read_measurements(content).rows] == ["alpha", "beta"]


def test_the_encoding_can_be_corrected():
    content = "TAG,note\nPOP,č".encode("cp1250")
    assert [read_batch(content, encoding=name).given["note"][0] for name in (None, "cp1250")] == ["è", "č"]
