import pandas as pd
import streamlit as st

from tpc_core.chemistry.acids import LETTERS, PUBLISHED_ACIDS, symbol
from tpc_core.models.flags import FLAGS
from tpc_core.models.parameters import FORM_SYMBOLS
from tpc_core.paths import ROOT, citations
from tpc_core.ui import choices, widgets
from tpc_core.ui.frame import start_page
from tpc_core.ui.tables import files
from tpc_core.ui.tables.flag_words import in_words
from tpc_core.ui.text import remarks
from tpc_core.ui.views import METHOD, METHOD_TABS

MARKS = {"guessed": "Guessed in", "untouched": "Not fitted in", "order_only": "Set by the order in"}


def show_models() -> None:
    without_title = (ROOT / "docs" / "method.md").read_text(encoding="utf-8").partition("\n")[2]
    st.markdown(without_title)


def in_symbols(mark: object) -> str:
    """Return a mark as text. A mark is a list of forms, or a note."""
    parts = map(str, mark if isinstance(mark, list) else [mark])
    return ", ".join(FORM_SYMBOLS.get(part, part) for part in parts)


def show_parameters() -> None:
    chosen = choices.pick_model(METHOD.at("model")).parameters
    remarks([chosen.source])
    if rules := ", ".join(f"{rule} = {value}" for rule, value in chosen.rules.items()):
        remarks([f"Its file sets these rules: {rules}."])
    table = pd.DataFrame([{"parameter": name} | chosen.entry(name) for name in chosen.values])
    for mark in table.filter([*MARKS, "note"]):
        table[mark] = table[mark].map(in_symbols, na_action="ignore")
    headings = {"parameter": "Parameter", "unit": "Unit", **FORM_SYMBOLS, "value": "All forms", **MARKS, "note": "Note"}
    table = table.filter(list(headings)).rename(columns=headings)
    files.show_table(table, "%g", "", height="content", column_config={"Note": st.column_config.Column(width=650)})


def show_letters() -> None:
    remarks(
        [
            "Authors use three alphabets for the fatty acids. In the tpc alphabet, an odd chain is written as its "
            "number, as in P17S. In the equations, E is always elaidic acid."
        ]
    )
    rows = [
        {"Acid": acid.name, "Chain": acid.label} | {name: symbol(acid, name) for name in LETTERS}
        for acid in PUBLISHED_ACIDS
    ]
    files.show_table(pd.DataFrame(rows), missing="", width="content", height="content")


def show_warnings() -> None:
    remarks(["A result can carry these warnings. A downloaded file has their short names, in the column “flags”."])
    labels = in_words(pd.Series(list(FLAGS)))
    titles = (label.capitalize() if label.isascii() else label for label in labels)  # a capital β looks like a B
    lines = (f"- **{title}.** {FLAGS[flag]} (`{flag}`)" for title, flag in zip(titles, FLAGS, strict=True))
    st.markdown("\n".join(lines))


def show_sources() -> None:
    remarks(["Our measurements and compositions name their source by the short name that starts each line."])
    remarks((f"{name}: {citation}" for name, citation in citations().items()), "")


start_page("Method", "How the numbers are made, where we differ from the papers, and whom to cite.", METHOD)
models, parameters, letters, warnings, sources = widgets.tabs(METHOD_TABS, METHOD.at("tab"))
with models, st.container(width=900, key="method"):
    show_models()
with letters:
    show_letters()
with warnings:
    show_warnings()
with sources:
    show_sources()
with parameters:
    show_parameters()
