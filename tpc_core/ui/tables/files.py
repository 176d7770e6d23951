"""Widgets for a user's tables: in, on screen and out."""

from collections.abc import Sequence
from functools import partial
from typing import Any
from urllib.parse import urlencode

import pandas as pd
import streamlit as st

from tpc_core.chemistry.composition import Composition
from tpc_core.errors import quoted
from tpc_core.library.measurements import about_measurements_on_file, measurements_on_file
from tpc_core.models.measurements import Measurements
from tpc_core.tables.batch.apply import Batch, batch_of, guess_list
from tpc_core.tables.cells.grid import Typed
from tpc_core.tables.measurements.apply import guess_measurements, measurements_of
from tpc_core.tables.notes import Note
from tpc_core.tables.plan import Table
from tpc_core.tables.sfc.apply import curves_of, guess_curve, guess_window, window_of
from tpc_core.tables.sheet.apply import SheetRow, guess_fats, rows_or_compositions
from tpc_core.tables.writer import csv_bytes, workbook_bytes
from tpc_core.ui import choices
from tpc_core.ui.frame import plain, refusals, remarks
from tpc_core.ui.jobs import REMEMBERED, remembered
from tpc_core.ui.tables.steps import Steps, read_and_show
from tpc_core.ui.uploads import forget
from tpc_core.wording import counted

QUICK_CELLS = 40_000  # a larger file takes long enough to need a progress bar
LISTED_PROBLEMS, LISTED_FATS = 10, 6


def table_input(key: str, what: str, placeholder: str) -> bytes | None:
    """An uploaded file, or else the pasted text."""
    state, (left, right) = st.session_state, st.columns(2)

    def hold() -> None:  # the uploader itself forgets its file when the user visits another page
        if before := state.pop(f"{key}_held", None):
            forget(before)
        state[f"{key}_held"] = state.get(f"{key}_file")  # a page may have just cleared its inputs

    upload = right.file_uploader(f"Or upload {what} as a file", key=f"{key}_file", on_change=hold)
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


def read_list(key: str, content: bytes, folded: bool = False) -> Batch | None:
    """With `folded`, the preview waits in an expander unless there is a question."""
    steps = Steps("Reading the table", guess_list, batch_of, lambda table, batch: batch.notes[len(table.notes) :])
    return read_and_show(key, content, steps, folded, letters=choices.letters())


def measurements_input() -> Measurements:
    """The user's own measurements, or else the shipped ones. The page ends here while their table has a question."""
    with st.expander("Use your own measurements"):
        st.caption(
            "Give the TAG, its polymorph, and a melting point or an enthalpy. Put the unit in the heading, as in "
            "“Tm (°C)” or “ΔH (kJ/mol)”. A column for each polymorph works too."
        )
        content = table_input("measurements", "your measurements", "TAG,polymorph,tm_c,dh_kj_mol\nSOS,beta,43.0,")
    if content is None:
        remarks([about_measurements_on_file()])
        return measurements_on_file()
    steps = Steps("Reading the measurements", guess_measurements, measurements_of, _measurement_notes)
    measurements = read_and_show("measurements", content, steps, letters=choices.letters())
    if measurements is None:
        st.stop()
    remarks([f"This page uses your measurements of {counted(len(measurements.tags), 'TAG')}."])
    show_problems(measurements.problems, "Such rows are left out.")
    return measurements


def _measurement_notes(table: Table, measurements: Measurements) -> list[Note]:
    return [Note("assumed", text) for text in measurements.notes[len(table.notes) :]]


def read_fats(key: str, content: bytes) -> Sequence[Composition | SheetRow]:
    """Of an analysis or a formulator's sheet. Empty while the table has a question."""
    steps = Steps("Reading the fats", guess_fats, rows_or_compositions, _notes_of_each_fat)
    return read_and_show(key, content, steps, letters=choices.letters()) or []


def _notes_of_each_fat(table: Table, compositions: Sequence[Composition | SheetRow]) -> list[Note]:
    """What holds for all fats is said once. Of the rest, every warning is kept."""
    own = [[n for n in each.notes[len(table.notes) :] if isinstance(n, Note)] for each in compositions]
    common = [note for note in own[0] if all(note in notes for notes in own)]
    return common + [
        Note(note.kind, f"{quoted(composition.name)}: {note}")
        for place, (composition, notes) in enumerate(zip(compositions, own, strict=True))
        for note in notes
        if note not in common and (place < LISTED_FATS or note.kind == "warning")
    ]


def curves_input(key: str) -> pd.DataFrame | None:
    """As `read_curve` gives them. None when there is no table, and while it has a question."""
    content = table_input(key, "temperatures and SFC", "temperature_c,sfc_percent\n10,50\n20,24")
    return None if content is None else read_and_show(key, content, Steps("Reading the curve", guess_curve, curves_of))


def window_input(key: str) -> pd.DataFrame | None:
    """As `read_window` gives it. None when there is no table, and while it has a question."""
    content = table_input(key, "a target", "temperature_c,sfc_min,sfc_max\n10,30,40\n20,15,22\n35,,4")
    steps = Steps("Reading the target", guess_window, window_of)
    return None if content is None else read_and_show(key, content, steps)


def show_problems(problems: Sequence[str], consequence: str) -> None:
    """`consequence` is a sentence about such rows."""
    if problems:
        lines = [f"{counted(len(problems), 'row')} could not be read. {consequence}", *problems[:LISTED_PROBLEMS]]
        if len(problems) > LISTED_PROBLEMS:
            lines.append(f"Only the first {LISTED_PROBLEMS} are listed here.")
        st.warning(plain("\n".join(lines)))


def show_table(table: pd.DataFrame, number_format: str = "%.1f", missing: str = "–", **more: Any) -> None:
    numbers = {name: st.column_config.NumberColumn(format=number_format) for name in table.select_dtypes("float")}
    config = numbers | more.pop("column_config", {})
    st.dataframe(table, hide_index=True, placeholder=missing, column_config=config, lazy=len(table) > 2000, **more)


def show_linked(table: pd.DataFrame, **view: str) -> None:
    """A table with a `tag` column, each row with a link to the calculator."""
    link = f"./?{urlencode(view)}&tag=" + table["tag"]
    column = st.column_config.LinkColumn("Calculator", display_text="open", width="small")
    headings = {"code": "Code", "tag": "TAG", "name": "Name", "polymorph": "Polymorph", "cautions": "Cautions"}
    linked = pd.concat([link.where(table["tag"] != "").rename("\0link"), table], axis=1)
    show_table(linked, column_config={"\0link": column, **headings})


def downloads(
    table: pd.DataFrame, stem: str, notes: Sequence[object] = (), version: object = None, typed: Typed | None = None
) -> None:
    """`version` tells one large table from the next, so that a prepared file is never a stale one."""
    writers: dict[str, Any] = {
        "csv": partial(csv_bytes, table),
        "xlsx": partial(workbook_bytes, table, notes, typed=typed),
    }
    with st.container(horizontal=True):
        for (suffix, write), label in zip(writers.items(), ("CSV", "Excel"), strict=True):
            key, data = f"{stem}.{suffix}", write
            if version is not None and table.size > QUICK_CELLS:
                if st.session_state.get(f"{REMEMBERED}wanted {key}") != version:
                    st.button(
                        f"Prepare {label} file",
                        on_click=st.session_state.update,
                        args=({f"{REMEMBERED}wanted {key}": version},),
                    )
                    continue
                with refusals():
                    data = remembered(f"Writing the {label} file", version, write)
            st.download_button(f"Download {label}", data, key, key=key, on_click="ignore")
