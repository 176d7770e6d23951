"""The Batch and Explore pages, and the preview and corrections that every page with a table has."""

import io
import re
from urllib.parse import urlencode

import openpyxl
import pytest
from streamlit.testing.v1 import AppTest

from tpc_core.ui import worker


def hold(page, content):
    return page.upload("batch table file", content)


def test_batch_reports_a_bad_row_and_asks_for_the_alphabet(open_page):
    page = open_page("Batch").set("Paste", "PLP\nPXP")
    assert "Choose the alphabet" in page.alerts[0] and not page.app.dataframe
    page.set("common")
    assert list(page.table["tag"]) == ["16:0/18:2/16:0", ""] and "Row 2" in page.alerts[0]
    assert "palmitic, linoleic, palmitic" in page.text and "cannot be read" in page.text


def test_a_clean_table_needs_no_click_and_is_shown_as_text(open_page):
    page = open_page("Batch").set("Paste", "My list\nTAG,<b>lot</b>\nPOP,<img src=x>")
    assert not page.alerts and list(page.table["tag"]) == ["16:0/18:1/16:0"]
    assert "taken for a title" in page.text and "&lt;img src=x&gt;" in page.text and "<b>lot" not in page.text


def test_a_role_and_the_header_are_corrected_and_undone(open_page):
    page = open_page("Batch").set("Paste", "TAG,To\nPOP,SOS\nOOO,SSS").set("Correct how")
    assert list(page.table["input"]) == ["POP", "OOO"]
    page.set("Column to correct", 1).set("What column 2 holds", "tag")
    assert list(page.table["input"]) == ["SOS", "SSS"]
    assert list(page.set("Header", "2").table["input"]) == ["SSS"]
    assert list(page.set("Undo").table["input"]) == ["POP", "OOO"]
    assert "not a row number" in page.set("Rows to leave out", "two").alerts[0]
    assert list(page.set("Paste", "TAG\nPPP").table["input"]) == ["PPP"]


def test_an_empty_upload_is_refused_and_shows_no_example(open_page):
    page = hold(open_page("Batch"), b"")
    assert "empty" in page.alerts[0] and not page.app.dataframe


def test_the_encoding_is_corrected(open_page):
    page = hold(open_page("Batch"), "TAG,note\nPOP,č".encode("cp1250")).set("Correct how")
    assert page.set("Encoding", "cp1250").table["note"][0] == "č"


def test_another_sheet_can_be_chosen_even_when_the_first_is_refused(open_page):
    book, output = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["TAG", *["x"] * 600])
    book.active.append(["POP"])
    for name in ("SOS", "OOO"):
        book.create_sheet(f"with {name}").append([name])
    book.save(output)
    page = hold(open_page("Batch"), output.getvalue()).set("Correct how")
    assert "500 columns" in page.alerts[0]
    assert list(page.set("Sheet", "2").table["input"]) == ["SOS"]
    assert list(page.set("Sheet", "with OOO").table["input"]) == ["OOO"]


def test_the_originals_batch_gives_each_row_its_own_form(open_page):
    page = open_page("Batch").set("Paste", "refID\nalpha PPP\nbeta prime LLL")
    short, table = page.table, page.set("Show all forms").table
    assert list(short["Form"]) == ["α", "β′"]
    assert list(short["Tm, [b] (°C)"]) == [table["Tm α [b] (°C)"][0], table["Tm β′ [b] (°C)"][1]]
    assert table.filter(regex=r"Tm .* \[b\]").notna().to_numpy().tolist() == [
        [True, False, False],
        [False, True, False],
    ]


def test_units_follow_the_user(open_page):
    assert "Tm, [a] (°F)" in open_page().set("Temperature", "F").go("Batch").table


@pytest.mark.parametrize("question", ["map", "compare", "range", "order"])
def test_explore(open_page, question):
    table = open_page("Explore").set("Question", question).table
    assert table.iloc[0, 0].endswith(f"&tag={table['tag'].iloc[0]}")
    if question == "range":
        assert table["Melting point (°C)"].between(30, 37).all() and "16:0/18:1/16:0" in set(table["tag"])
    else:
        assert len(table) == {"map": 36, "compare": 15, "order": 84}[question]


def one_input(name):
    import streamlit as st

    from tpc_core.ui.state.session import begin_run
    from tpc_core.ui.state.values import kept
    from tpc_core.ui.tables import files
    from tpc_core.ui.tables.pasted import Pasted

    begin_run("one input")
    place = kept("table", Pasted)
    if name == "fats_input":
        content = files.table_input(place, "your fats", "")
        st.session_state["result"] = content and files.read_fats(place, content)
    else:
        st.session_state["result"] = getattr(files, name)(place)


@pytest.fixture
def paste_into(open_page):
    """A page that has nothing but one of the table inputs."""

    def paste(name, text):
        page = open_page("Batch")
        page.app = AppTest.from_function(one_input, args=(name,), default_timeout=60)
        return page.run().set("Paste", text)

    return paste


def result(page):
    return page.app.session_state["result"]


def test_a_composition_asks_for_its_column_and_shows_what_it_left_out(paste_into):
    page = paste_into("fats_input", "TAG,Area %,Amount %\nPOP,60,10\nSOS,40,90\nTotal,100,100")
    assert "Which one is the composition" in page.alerts[0] and result(page) == []
    page.set("Use column 3").set("Correct how").set("Column to correct", 2).set("Unit of column 3", "mole")
    assert list(result(page)[0].tags.values()) == pytest.approx([0.1, 0.9]) and not page.alerts
    assert "<s>100</s>" in page.text and "must not count twice" in page.text and "by mole" in page.text


def test_a_composition_is_turned(paste_into):
    page = paste_into("fats_input", "x,POP,SOS\nPPP,60,40\nOOO,40,60").set("Correct how")
    assert [fat.name for fat in result(page)] == ["POP", "SOS"]
    assert [fat.name for fat in result(page.set("The names or temperatures run", "across"))] == ["PPP", "OOO"]


def test_a_small_bad_row_is_left_out_with_one_click_and_a_large_one_is_explained(paste_into):
    page = paste_into("fats_input", "TAG,%\nPOP,96\nPXP,4")
    assert "Row 3" in page.alerts[0] and len(result(page.set("Leave it out"))[0].tags) == 1
    page = paste_into("fats_input", "TAG,%\nPOP,60\nPXP,40")
    assert not page.app.button and not re.search("--|Python|names=", page.text)
    assert len(result(page.set("What it means", "PSP"))[0].tags) == 2 and "palmitic, stearic, palmitic" in page.text


def test_fats_are_chosen_from_a_large_table(paste_into):
    rows = [f"lot {number},{number % 90 + 1},{99 - number % 90}" for number in range(3000)]
    page = paste_into("fats_input", "\n".join(["Sample,C16:0,C18:1", *rows]))
    assert "More than 50 fats" in page.alerts[0] and result(page) == []
    page.set("Search the 3,000 fats", ["lot 7", "lot 2999"])
    assert [fat.name for fat in result(page)] == ["lot 7", "lot 2999"] and not page.alerts
    assert "<td>lot 2999</td>" in page.text and "<td>lot 1</td>" not in page.text


def test_corrections_outlast_an_edit_and_move_with_their_rows(paste_into):
    def acids(page):
        return [acid.label for acid in result(page)[0].acids["all"]]

    text = "FA,%\n16:0,40\n17:0,3\n18:1,57"
    page = paste_into("fats_input", text).set("Correct how").set("Rows to leave out", "3")
    assert acids(page.set("Paste", text.replace("40", "41"))) == ["16:0", "18:1"]
    assert acids(page.set("Paste", text.replace("%\n16:0,40", "%\n14:0,1\n16:0,41"))) == ["14:0", "16:0", "18:1"]
    assert acids(page.set("Paste", "acid;share\n8:0;50\n10:0;50")) == ["8:0", "10:0"]


def test_a_second_column_of_amounts_leaves_the_first_in_use(paste_into):
    page = paste_into("fats_input", "FA,%,mg/g\n16:0,40,300\n18:1,60,650").set("Correct how")
    assert len(result(page.set("Column to correct", 2).set("What column 3 holds", "amount"))) == 2


def three_inputs():
    from tpc_core.ui.state.session import begin_run
    from tpc_core.ui.state.values import Place
    from tpc_core.ui.tables import files
    from tpc_core.ui.tables.pasted import Pasted

    begin_run("three inputs")
    texts = {"a": "FA,%\n16:0,100", "b": "T,SFC\n10,50\n20,30", "c": "T,min,max\n10,20,30"}
    a, b, c = (Place(key, lambda key=key: Pasted(texts[key], is_correcting=True), print) for key in texts)
    files.read_fats(a, files.table_input(a, "your fats", "")), files.curves_input(b), files.window_input(c)


def test_each_field_of_several_tables_has_its_own_label():
    app = AppTest.from_function(three_inputs, default_timeout=60)
    labels = [node.label for node in app.run().main if getattr(node, "label", "")]
    assert not app.exception and len(labels) == len(set(labels)) > 30


def test_a_curve_and_a_target_ask_and_take_units(paste_into):
    page = paste_into("curves_input", "T,SFC\n50,0.5\n68,0.25")
    assert result(page) is None and list(result(page.set("Fractions"))["measured"]) == [50, 25]
    page.set("Correct how").set("Unit of column 1", "F")
    assert list(result(page)["temperature_c"]) == pytest.approx([10, 20])
    page = paste_into("window_input", "N10,N20\n30-40,<4")
    assert result(page).iloc[:, :3].to_numpy().tolist() == [[10, 30, 40], [20, 0, 4]] and "shown turned" in page.text


@pytest.mark.parametrize("name", ["Batch", "Explore"])
def test_a_job_that_gets_no_turn_is_told(open_page, busy_server, name):
    with busy_server:
        page = open_page(name)
    assert "busy with other people's jobs" in page.alerts[0] and len(page.run().table)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "label", "value"),
    [
        ("Batch", "Paste", "POP"),
        ("Batch", "Models", ["tpc-a"]),
        ("Explore", "Acids", ["16:0"]),
        *(("Explore", "Question", question) for question in ("compare", "range", "order")),
    ],
)
def test_a_job_past_its_time_is_stopped_and_frees_its_turn(open_page, monkeypatch, name, label, value):
    page = open_page(name)
    monkeypatch.setattr(worker, "MOST_SECONDS", -1)
    assert "Stopped after" in page.set(label, value).alerts[0] and not page.app.dataframe
    monkeypatch.undo()
    assert len(page.run().table)


def test_explore_keeps_its_range_and_its_fixed_acid_through_other_views_units_and_pages(open_page):
    page = open_page("Explore").set("Acid at that position", "18:2").set("Question", "range")
    found = list(page.set("From", "20,5").set("To", "25").table["tag"])
    page.set("Temperature", "F").set("Question", "map").go("Batch").go("Explore")
    assert page.widget("Acid at that position").value == "18:2"
    assert [page.set("Question", "range").widget(end).value for end in ("From", "To")] == ["68.9", "77"]
    assert list(page.table["tag"]) == found == list(open_page("Explore", urlencode(page.link)).table["tag"]) != []
    assert page.downloaded_table()["tm_f"].between(68.9, 77).all()
    assert "“warm” is not a number" in page.set("To", "warm").alerts[0] and not page.app.dataframe


def test_explore_finds_each_tag_in_its_stable_form(open_page):
    hits = open_page("Explore", "question=range").table
    assert set(hits["polymorph"]) == {"β′", "β"} and not hits["cautions"].str.contains("unlikely").any()
    assert set(open_page("Explore", "question=range&form=beta").table["polymorph"]) == {"β"}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("text", "count"),
    [
        ("POS, SOS", 2),
        ("POS,SOS;POP\nOOO", 4),
        ("16:0/18:1/16:0,18:0/18:1/18:0", 2),
        ("1,3-dipalmitoyl-2-oleoylglycerol, triolein", 2),
        ("16:0/18:2(9Z,12Z)/16:0, SOS", 2),
        ("TAG\nPOP", 1),
    ],
)
def test_explore_reads_every_tag_of_a_line(open_page, text, count):
    page = open_page("Explore", "question=compare").set("Triglycerides", text)
    assert page.table["tag"].nunique() == count and not page.alerts


def test_explore_says_which_tag_of_a_line_it_could_not_read(open_page):
    page = open_page("Explore", "question=compare").set("Triglycerides", "tripalmitn, SOS")
    assert "tripalmitn" in page.alerts[0] and set(page.table["tag"]) == {"18:0/18:1/18:0"}


def test_the_records_are_shown_and_edited_even_when_nothing_could_be_read(open_page):
    page = open_page("My fats").set("Paste your fats", "Sample,C16:0,C18:1,Total\nTank,40,60,100").set("Show and edit")
    assert page.cells("add records") == [["Tank", "16:0", "", "40", "mass"], ["Tank", "18:1", "", "60", "mass"]]
    page.fill("add records", [["Tank", "16:0", "", "0", "mass"], ["Tank", "18:2", "", "7,5", "mass"]])
    assert "in place of your table" in page.text and page.set("Use my table again").cells("add records")[1][1] == "18:1"
    assert (
        "No column" in page.set("Paste your fats", "these;words\nmean;nothing").alerts[0]
        and page.cells("add records") == []
    )
    page.fill("add records", [["Mine", "oleic", "", "100", ""]]).set("Add 1 fat")
    assert page.fats["Mine"].origin.acids == (("all", "18:1", 1.0),)


def test_an_upload_works_on_a_streamlit_without_the_insides_that_we_read(open_page, monkeypatch):
    page = open_page("Batch")
    monkeypatch.delattr("streamlit.runtime.scriptrunner.get_script_run_ctx")
    assert "Results for 1 row" in page.upload("batch table file", b"TAG\nPOP").text


def test_batch_shows_a_few_columns_with_an_error_beside_its_name_and_no_formula(open_page):
    table = open_page("Batch").set("Paste", "TAG,lot\nPPO,=1+1\nPQ,b").table
    assert list(table)[:2] == ["input", "error"] and len(table.columns) <= 12 and table["error"][1]
    assert (table["Form"][0], table["lot"][0]) == ("β′", "'=1+1")
