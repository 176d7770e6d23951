"""Workbooks and encodings. LibreOffice 7 saved the files in workbooks/."""

import datetime
import io
import pickle
import re
import tempfile
import zipfile
from pathlib import Path

import openpyxl
import pandas as pd
import pytest
import xlsxwriter
from openpyxl.styles import Border, Side

from tests.readers import read_compositions, read_curve
from tpc_core.errors import InputError
from tpc_core.models.registry import get_models
from tpc_core.tables.batch.apply import batch_of
from tpc_core.tables.batch.read import guess_list, read_batch
from tpc_core.tables.measurements.read import read_measurements
from tpc_core.tables.sfc.apply import curves_of
from tpc_core.tables.sfc.read import guess_curve
from tpc_core.tables.writer import workbook_bytes

WORKBOOKS = Path(__file__).with_name("workbooks")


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
    monkeypatch.setattr("tpc_core.tables.reader.MAX_ROWS", 10)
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
    cells = openpyxl.load_workbook(io.BytesIO(content := workbook_bytes(table, typed=batch.typed))).active[2]
    assert [cell.value for cell in cells[2:5]] == values[:3] and cells[3].number_format == "0.0%"
    assert pd.read_excel(io.BytesIO(content), engine="calamine").iloc[0, 5] == values[3]
    assert (cells[9].value, cells[9].number_format) == (pytest.approx(table.iloc[0, 9]), "0.0")


def test_a_workbook_is_written_without_temporary_files(monkeypatch):
    for name in ("mkstemp", "TemporaryFile", "NamedTemporaryFile"):
        monkeypatch.setattr(tempfile, name, lambda *_, **__: pytest.fail("made a temporary file"))
    table = pd.DataFrame({"row": range(2000), "text": "POP", "value": 0.25})
    content = workbook_bytes(table, ["<r>A note.</r>"])
    sheets = pd.read_excel(io.BytesIO(content), sheet_name=None, engine="openpyxl")
    pd.testing.assert_frame_equal(sheets["Results"], table)
    assert list(sheets["Notes"]) == ["<r>A note.</r>"]


@pytest.mark.parametrize("note", ["cœur", "bœuf séché à 20 °C et mélangé avec de l’huile", "Pará", "Größe"])
def test_western_words_stay_western(note):
    assert read_batch(f"TAG,note\nPOP,{note}".encode("cp1252")).given["note"][0] == note


@pytest.mark.parametrize(("encoding", "suffix"), [("cp932", ""), ("cp936", ""), ("cp932", "型")])
def test_alpha_and_beta_alone_tell_the_code_page(encoding, suffix):
    content = f"TAG,Form,tm_c\nPPP,α{suffix},44\nPPP,β{suffix},66".encode(encoding)
    assert [row.polymorph for row in read_measurements(content).rows] == ["alpha", "beta"]


def test_the_encoding_can_be_corrected():
    content = "TAG,Form,tm_c\nPPP,α,44".encode("cp1253")
    with pytest.raises(InputError, match="Unknown polymorph"):
        read_measurements(content)
    assert read_measurements(content, encoding="cp1253").rows[0].polymorph == "alpha"


def rewritten(content, old, new):
    with zipfile.ZipFile(io.BytesIO(content)) as given, zipfile.ZipFile(output := io.BytesIO(), "w") as archive:
        for name in given.namelist():
            archive.writestr(name, re.sub(old, new, given.read(name).decode()))
    return output.getvalue()


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("^", ""),
        (r' r="[A-Z]*[0-9]+"', ""),
        (r"<fill>.*?</fill>", "<fill/>"),
        (r"(?=<(c|v|f|row)\b)", "\n  "),
    ],
    ids=["plain", "no addresses", "empty fills", "indented"],
)
def test_percentages_errors_and_formulas_are_found_however_the_sheet_is_written(old, new):
    book = book_of(["TAG", "a", "b", "c"], ["POP", 0.125, "#DIV/0!", "=1+1"])
    book.active["B2"].number_format = "0%"
    assert list(read_batch(rewritten(saved(book), old, new)).given.iloc[0]) == [2, "POP", "12.5%", "#DIV/0!", "=1+1"]


def test_a_strict_workbook_is_refused_with_its_cure():
    strict = r"schemas.openxmlformats.org/(spreadsheetml|officeDocument)/2006", r"purl.oclc.org/ooxml/\1"
    with pytest.raises(InputError, match="not as a strict one"):
        read_batch(rewritten(saved(book_of(["TAG"], ["POP"])), *strict))


def test_a_huge_number_in_the_format_of_a_time_is_an_error_of_its_cell():
    book = book_of(["TAG", "at"], ["POP", 1e12])
    book.active["B2"].number_format = "[h]:mm"
    assert read_batch(saved(book)).given["at"][0].startswith("#")


def test_an_ods_keeps_merges_dates_percentages_and_errors():
    table = pickle.loads(pickle.dumps(guess_list(WORKBOOKS / "features.ods")))
    assert pickle.loads(pickle.dumps(batch_of(table))).given.to_numpy().tolist() == [
        [3, "POP", "A", "2024-03-14", "12.345%", "2"],
        [4, "SOS", "A", "09:30:00", "50%", "#DIV/0!"],
    ]


def test_an_xls_keeps_merges_dates_percentages_and_errors():
    batch = read_batch(WORKBOOKS / "features.xls")
    assert list(batch.given["lot"]) == ["A", "A"] and list(batch.given["made"]) == ["2024-03-14", "09:30:00"]
    assert batch.given[["purity", "cost"]].iloc[1].tolist() == ["50%", "#DIV/0!"]


def test_a_stray_cell_is_read_or_named_before_the_sheet_is_loaded():
    book = book_of(["TAG"], ["POP"])
    book.active["A200000"] = "SOS"
    assert list(read_batch(saved(book)).given["row"]) == [2, 200000]
    book.active["XFD1048576"] = "x"
    strays = {saved(book): "XFD1048576", WORKBOOKS / "stray.ods": "XFD1048576"}
    assert len(read_batch(WORKBOOKS / "stray.xls").readings) == 2
    for source, cell in strays.items():
        with pytest.raises(InputError, match=f"The cell {cell} is past"):
            read_batch(source)


@pytest.mark.parametrize(
    "page",
    [
        "<html><head><title>x</title><style>td{}</style></head><h1>Lab</h1><table><tr><th>Fat<th>T<br>(&deg;F)<th>SFC"
        '<tr><td rowspan="2"><b>a</b></td><td>50</td><td>52<sup>1</sup></td></tr><tr><td>68<td>&nbsp;25</table></html>',
        '<?xml version="1.0"?><Workbook><Table><Row><Cell><Data>Fat</Data></Cell><Cell><Data>T (°F)</Data></Cell>'
        '<Cell ss:Index="4"><Data>SFC</Data></Cell></Row><Row><Cell ss:MergeDown="1"><Data>a</Data></Cell>'
        "<Cell><Data>50</Data></Cell><Cell/><Cell><Data>52</Data></Cell></Row>"
        '<Row><Cell ss:Index="2"><Data>68</Data></Cell><Cell/><Cell><Data>25</Data></Cell></Row></Table></Workbook>',
    ],
)
def test_markup_under_the_name_of_a_workbook(page):
    assert read_curve(page.encode()).round(6).to_numpy().tolist() == [["a", 10, 52], ["a", 20, 25]]


@pytest.mark.parametrize("degrees", ["˚C", "⁰C", " °С", " ºс", " оС", "˚", "℃"])
def test_look_alike_degrees(degrees):
    assert list(read_curve(f"Fat,10{degrees},20{degrees}\na,52,25".encode())["temperature_c"]) == [10, 20]


def test_look_alikes_are_read_and_come_back_as_they_were_written():
    batch = read_batch("TAG,note\nРОР,10˚С\nС16∶0/С18：1/С16:0,СОРТ\nРOP,x".encode())
    assert [outcome.tags[0].code("tpc") for outcome in batch.outcomes] == ["POP"] * 3
    assert list(batch.given["note"]) == ["10˚С", "СОРТ", "x"]


@pytest.mark.parametrize(("encoding", "note"), [("cp936", "猪油"), ("cp1251", "свиной жир")])
def test_a_few_words_tell_the_code_page(encoding, note):
    assert read_batch(f"TAG,note\nPOP,{note}".encode(encoding)).given["note"][0] == note


@pytest.mark.parametrize("oxygens", ["O", "O2", "OOH", "2OH"])
@pytest.mark.parametrize("table", ["{}", "Lipid\nPOP\n{}", "Lipid;n\nPOP;1\n{};2", "Lipid,n\n{},2"])
def test_a_lipids_own_semicolon_does_not_part_it(table, oxygens):
    name = f"TG 16:0/18:1/18:2;{oxygens}"
    batch = read_batch(table.format(name).encode())
    assert batch.given["input"].iloc[-1] == name and len(batch.problems) == 1


def test_a_report_in_fixed_columns_with_the_name_last():
    report = """Peak#  R.Time     Area  Area%  Compound Name
    1   9.100     4000   40.0  Methyl palmitate
    2  10.100     5900   59.0  Methyl oleate
    3  11.100      100    1.0"""
    assert read_compositions(report.encode())[0].acids == read_compositions(b"16:0,4000\n18:1,5900")[0].acids


def test_one_bad_fat_does_not_spoil_a_long_log():
    log = "Sample,N10,N20\n" + "".join(f"lot {n},{'broken' if n == 7 else 50},20\n" for n in range(6000))
    table = guess_curve(log.encode())
    assert curves_of(table)["fat"].nunique() == 5999 and "“lot 7” were left out. Row 9" in table.notes[-1].text
    assert list(read_curve(log.encode(), only="lot 8")["measured"]) == [50, 20]
    with pytest.raises(InputError, match="Row 9"):
        read_curve(log.encode(), only="lot 7")


def test_a_workbook_shows_small_differences_and_truth_values():
    table = pd.DataFrame({"price": [0.96, 1.04, 1 / 30], "meets_target": [True, False, True]})
    rows = list(openpyxl.load_workbook(io.BytesIO(workbook_bytes(table))).active.iter_rows(min_row=2))
    assert [price.number_format for price, _ in rows] == ["0.0#######", "0.0#######", "0.0###"]
    assert [(meets.value, meets.data_type) for _, meets in rows] == [(True, "b"), (False, "b"), (True, "b")]


def test_a_workbook_whose_xml_defines_a_billion_letters_does_not_spell_them_out():
    book, plain, bomb = openpyxl.Workbook(), io.BytesIO(), io.BytesIO()
    book.active.append(["TAG", "note"])
    book.active.append(["POP", "HERE"])
    book.save(plain)
    entities = "".join(f'<!ENTITY e{level} "{f"&e{level - 1};" * 10 if level else "x"}">' for level in range(10))
    with zipfile.ZipFile(plain) as source, zipfile.ZipFile(bomb, "w") as target:
        for name in source.namelist():
            text = source.read(name).decode()
            target.writestr(
                name, f"<!DOCTYPE a [{entities}]>{text.replace('HERE', '&e9;')}" if "HERE" in text else text
            )
    with pytest.raises(InputError):
        read_batch(bomb.getvalue())
