import pandas as pd
import streamlit as st

from tpc_core.chemistry.acids import LETTERS, PUBLISHED_ACIDS, symbol
from tpc_core.models.flags import FLAGS
from tpc_core.models.parameters import FORM_SYMBOLS
from tpc_core.paths import ROOT
from tpc_core.tables.on_file import citations
from tpc_core.ui import choices, files
from tpc_core.ui.frame import remarks, start_page

start_page("Method", "How the numbers are made, where we depart from the papers, and whom to cite.")
text, parameters, letters, flags, sources = st.tabs(["The models", "Parameters", "Letters", "Flags", "Sources"])

with text, st.container(width=900):
    st.markdown((ROOT / "docs" / "method.md").read_text(encoding="utf-8").partition("\n")[2].replace("\n#", "\n###"))

with parameters:
    chosen = choices.pick_model("method_model", "tpc-a").parameters
    remarks([chosen.source, *(f"Rule {rule}: {value}" for rule, value in chosen.rules.items())])
    table = pd.DataFrame([{"parameter": name} | chosen.entry(name) for name in chosen.values])
    marks = table.filter(["guessed", "untouched", "order_only", "note"]).map(str, na_action="ignore")
    files.show_table(table.assign(**marks).rename(columns=FORM_SYMBOLS), "%g", missing="", height="content")

with letters:
    remarks(["In the tpc alphabet an odd chain is its number, as in P17S. In the equations, E is elaidic acid."])
    rows = [
        {"acid": acid.name, "chain": acid.label} | {name: symbol(acid, name) for name in LETTERS}
        for acid in PUBLISHED_ACIDS
    ]
    files.show_table(pd.DataFrame(rows), missing="", width="content", height="content")

with flags:
    st.markdown("\n".join(f"- `{flag}`: {meaning}" for flag, meaning in FLAGS.items()))

with sources:
    remarks((f"{name}: {citation}" for name, citation in citations().items()), "")
