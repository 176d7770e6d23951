"""Widgets for a user's tables: in, on screen and out."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from typing import Any
from urllib.parse import urlencode

import pandas as pd
import streamlit as st

from tpc_core.models.measurements import Measurements
from tpc_core.tables.measurements import read_measurements
from tpc_core.tables.on_file import about_measurements_on_file, measurements_on_file
from tpc_core.tables.tag_columns import UndecidedLetters
from tpc_core.tables.writer import csv_bytes, workbook_bytes
from tpc_core.ui import choices
from tpc_core.ui.frame import plain, refusals, remarks
from tpc_core.ui.jobs import remembered

QUICK_CELLS = 40_000  # a larger file takes long enough to need a progress bar
LISTED_PROBLEMS = 10


def table_input(key: str, what: str, placeholder: str) -> bytes | None:
    """An uploaded file, or else the pasted text."""
    state, (left, right) = st.session_state, st.columns(2)

    def hold() -> None:  # the uploader itself forgets its file when the user visits another page
        state[f"{key}_held"] = state[f"{key}_file"]

    upload = right.file_uploader("Or upload a CSV, TSV or xlsx file", key=f"{key}_file", on_change=hold)
    held = state.get(f"{key}_held")
    if held and not upload:
        right.button(f"Stop using {plain(held.name)}", key=f"{key}_drop", on_click=hold)
    text = left.text_area(
        f"Paste {what}",
        key=f"{key}_text",
        placeholder=placeholder,
        height=130,
        disabled=bool(held),
        persist_state="session",
    )
    return bytes(held.getvalue()) if held else text.encode(errors="replace") if text.strip() else None


@contextmanager
def asking_for_letters() -> Iterator[None]:
    """Like `refusals`, but a table that does not settle its alphabet brings up the question."""
    with refusals():
        try:
            yield
        except UndecidedLetters as question:
            st.warning(plain(str(question).replace(" (--letters).", ":")))
            with st.container(horizontal=True):
                for name, label in list(choices.OPTIONS["letters"].items())[1:]:
                    st.button(label, on_click=st.session_state.update, args=({"letters": name},))
            st.stop()


def show_problems(problems: Sequence[str], consequence: str) -> None:
    if problems:
        more = [f"And {len(problems) - LISTED_PROBLEMS:,} more."] * (len(problems) > LISTED_PROBLEMS)
        lines = [f"{len(problems):,} row(s) could not be read, and {consequence}.", *problems[:LISTED_PROBLEMS], *more]
        st.warning(plain("\n".join(lines)))


def measurements_input() -> Measurements:
    """The user's own measurements, or else the shipped ones."""
    with st.expander("Use your own measurements"):
        st.caption("Columns: TAG (or sn1, sn2, sn3), polymorph, and any of tm_c, tm_k, dh_kj_mol and dh_j_g.")
        content = table_input("measurements", "your measurements", "TAG,polymorph,tm_c,dh_kj_mol\nSOS,beta,43.0,")
    if content is None:
        remarks([about_measurements_on_file()])
        return measurements_on_file()
    with asking_for_letters():
        letters = choices.letters()
        measurements = remembered(
            "Reading the measurements", (content, letters), partial(read_measurements, content, letters)
        )
    remarks([" ".join([f"Using your measurements of {len(measurements.tags):,} TAGs.", *measurements.notes])])
    show_problems(measurements.problems, "are left out")
    return measurements


def show_table(table: pd.DataFrame, number_format: str = "%.1f", missing: str = "–", **more: Any) -> None:
    numbers = {name: st.column_config.NumberColumn(format=number_format) for name in table.select_dtypes("float")}
    config = numbers | more.pop("column_config", {})
    st.dataframe(table, hide_index=True, placeholder=missing, column_config=config, lazy=len(table) > 2000, **more)


def show_linked(table: pd.DataFrame, **view: str) -> None:
    """A table with a `tag` column, each row with a link to the calculator."""
    link = f"./?{urlencode(view)}&tag=" + table["tag"]
    column = st.column_config.LinkColumn("Calculator", display_text="open", width="small")
    show_table(
        pd.concat([link.where(table["tag"] != "").rename("\0link"), table], axis=1), column_config={"\0link": column}
    )


def downloads(table: pd.DataFrame, stem: str, notes: Sequence[str] = (), version: object = None) -> None:
    """`version` tells one large table from the next, so that a prepared file is never a stale one."""
    writers: dict[str, Any] = {"csv": partial(csv_bytes, table), "xlsx": partial(workbook_bytes, table, notes)}
    with st.container(horizontal=True):
        for (suffix, write), label in zip(writers.items(), ("CSV", "Excel"), strict=True):
            key, data = f"{stem}.{suffix}", write
            if version is not None and table.size > QUICK_CELLS:
                if st.session_state.get(f"wanted {key}") != version:
                    st.button(
                        f"Prepare {label} file", on_click=st.session_state.update, args=({f"wanted {key}": version},)
                    )
                    continue
                with refusals():
                    data = remembered(f"Writing the {label} file", version, write)
            st.download_button(f"Download {label}", data, key, key=key, on_click="ignore")
