import datetime
import io
import zipfile

import openpyxl
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tpc_core import InputError
from tpc_core.models.registry import get_models
from tpc_core.tables import limits
from tpc_core.tables.batch.read import read_batch
from tpc_core.tables.writer import csv_bytes, workbook_bytes

MODELS = get_models(["tpc-a", "best"])
CLEAN = "TAG,origin\nPOP,Côte d’Ivoire\n18:0/18:1/18:0,Perú\n"


def workbook(*rows, before=()):
    book, output = openpyxl.Workbook(), io.BytesIO()
    book.active.append(before)
    sheet = book.create_sheet("data")
    for row in rows:
        sheet.append(row)
    book.save(output)
    return output.getvalue()


def tags(content, letters=None):
    outcomes = read_batch(content.encode() if isinstance(content, str) else content, letters).outcomes
    return ["error" if isinstance(found, str) else found.tags[0].code("tpc") for found in outcomes]


SAVED = {
    **{encoding: CLEAN.encode(encoding) for encoding in ("utf-8-sig", "utf-16", "utf-16-be", "cp1252")},
    "semicolons": CLEAN.replace(",", ";").encode(),
    "tabs and CR": CLEAN.replace(",", "\t").replace("\n", "\r").encode(),
    "declared separator": ("sep=;\r\n" + CLEAN.replace(",", ";")).encode(),
    "spaces": CLEAN.replace(",", "\u00a0, ").replace("TAG", " tag").encode(),
    "empty rows and columns": CLEAN.replace(",", ",,").replace("\n", ",\n,,,\n\n").encode(),
    "title": ("Fats of 2026, batch 3\n\n" + CLEAN).encode(),
    "title like a header": ("Triglycerides\n" + CLEAN).encode(),
    "unknown header": CLEAN.replace("TAG", "what").encode(),
    "three columns": "SN 1,sn-2,sn3,origin\nP,oleic,16:0,Côte d’Ivoire\nS,O,18,Perú".encode(),
    "workbook": workbook(["My list"], [], *(line.split(",") for line in CLEAN.splitlines()), before=["Read me"]),
}


@pytest.mark.parametrize("way", SAVED)
def test_however_it_was_saved(way):
    clean, other = (read_batch(c).tidy(MODELS).drop(columns=["row", "input"]) for c in (CLEAN.encode(), SAVED[way]))
    pd.testing.assert_frame_equal(other, clean)


def test_another_script_in_its_code_page():
    note = "Масло какао из Ганы, первая партия"
    assert read_batch(f"TAG;note\nPOP;{note}".encode("cp1251")).given["note"][0] == note


@pytest.mark.parametrize(("header", "rest"), [("", ""), ("TAG\n", ""), ("TAG,note\n", ",x")])
def test_commas_inside_names(header, rest):
    assert tags(f"{header}1,3-dipalmitoyl-2-oleoylglycerol{rest}\nTG(16:0/18:2(9Z,12Z)/16:0){rest}") == ["POP", "PJP"]


def test_product_names_are_not_taken_for_codes_and_a_list_may_be_one_line():
    assert tags("Name,Chains\nMCT,8:0/8:0/8:0\nCBE,16:0/18:1/16:0") == ["RRR", "POP"]
    assert tags("POP, POS, SOS") == ["POP", "POS", "SOS"]


def test_excel_turned_chains_into_times():
    assert tags(workbook(["sn1", "sn2", "sn3"], [datetime.time(16), datetime.time(18, 1), datetime.timedelta(1)])) == [
        "POG"
    ]


def test_a_bad_row_stays_in_place_and_costs_no_other():
    assert tags("PXP\nPOP") == ["error", "POP"]
    table = read_batch(b'TAG,model\nPOP,007\n\nPXP,"open\n,b\n16:0_18:0_18:1,c\nTAG,model').wide(MODELS)
    assert list(table["row"]) == [2, 4, 5, 6, 6, 6, 7]
    assert list(table["error"] != "") == [False, True, True, False, False, False, True]
    assert list(table["Tm β [a] (°C)"].isna()) == list(table["error"] != "")
    assert list(read_batch(b"TAG,model\nPOP,007").tidy(MODELS)["input_model"].unique()) == ["007"]
    assert list(read_batch(b"TAG\nPXP").tidy(MODELS)["row"]) == [2]


def test_other_rows_decide_the_alphabet():
    assert tags("PLP\nPOSt") == ["PJP", "POS"]
    assert tags("PLP\nPJP") == ["PLP", "PJP"]
    assert tags("PLP\nPOP", "common") == ["PJP", "POP"]
    for undecided in ("PLP\nPOP", "PLP\nPOSt\nPJP", "PLP\nSUS", "TAG\nPLP\nTAG", "sn1,sn2,sn3\nP,L,P"):
        with pytest.raises(InputError, match="--letters"):
            tags(undecided)


def test_text_stays_text_and_numbers_stay_numbers():
    texts = ["=1+1", "@SUM(A1)", "-2+3", "+cmd", "<r>&</r>", "007"]
    table = read_batch("\n".join(["TAG,=note", *(f"OOO,{text}" for text in [*texts, "-5.2"])]).encode()).wide(MODELS)
    saved = pd.read_csv(io.BytesIO(csv_bytes(table)))
    assert list(saved["'=note"]) == ["'=1+1", "'@SUM(A1)", "'-2+3", "'+cmd", "<r>&</r>", "007", "-5.2"]
    assert saved["Tm α [a] (°C)"][0] < 0
    cells = openpyxl.load_workbook(io.BytesIO(workbook_bytes(table))).active["C"]
    assert [(cell.value, cell.data_type) for cell in cells] == [
        *((text, "s") for text in ["=note", *texts]),
        (-5.2, "n"),
    ]


def packed(name, content):
    output = io.BytesIO()
    with zipfile.ZipFile(output, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr(name, content)
    return output.getvalue()


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: b"", "empty"),
        (lambda: b"TAG,note\n", "empty"),
        (lambda: b"a,b\n1,2", "No column of triglycerides"),
        (lambda: b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + bytes(range(256)), "not a table"),
        (lambda: b"\xd0\xcf\x11\xe0old", "damaged, or has a password"),
        (lambda: workbook(["POP"])[:-100], "damaged, or has a password"),
        (lambda: b"POP\n" * (limits.MAX_ROWS + 1), "200,000 rows"),
        (lambda: b"x" * (limits.MAX_BYTES + 1), "50 MB"),
        (lambda: b"POP" + b",x" * limits.MAX_COLUMNS, "500 columns"),
        (lambda: packed("xl/sharedStrings.xml", bytes(limits.MAX_WORKBOOK_BYTES + 1)), "MB unpacked"),
        (lambda: workbook_bytes(pd.DataFrame({"TAG": ["POP"] * (limits.MAX_ROWS + 1)})), "the limit"),
        (lambda: "no/such/file.csv", "Cannot open"),
    ],
)
def test_refusals(make, cause):
    with pytest.raises(InputError, match=cause):
        read_batch(make())


@given(st.binary() | st.lists(st.sampled_from([*'",;\t\n\n x', "POP", "TAG", "sn1"])).map("".join).map(str.encode))
def test_any_bytes_give_a_table_or_our_error(content):
    try:
        batch = read_batch(content)
    except InputError as error:
        assert str(error).endswith(".")
    else:
        assert len(batch.wide(MODELS)) >= len(batch.outcomes) > 0


def test_a_stray_byte_spoils_only_itself_once_the_encoding_is_named():
    batch = read_batch(CLEAN.encode() + b"OOO,a\xff\0", encoding="utf-8")
    assert list(batch.given["origin"]) == ["Côte d’Ivoire", "Perú", "a\ufffd"]
