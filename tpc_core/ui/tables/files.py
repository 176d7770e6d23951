"""Widgets for a user's tables: in, on screen and out."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any
from urllib.parse import urlencode

import pandas as pd
import streamlit as st

from tpc_core.api.lab import about_measurements_on_file, measurements_on_file
from tpc_core.chemistry.composition import Composition
from tpc_core.errors import quoted
from tpc_core.models.measurements import Measurements
from tpc_core.tables.batch.apply import Batch, batch_of
from tpc_core.tables.batch.read import guess_list
from tpc_core.tables.cells.grid import Typed
from tpc_core.tables.measurements.apply import measurements_of
from tpc_core.tables.measurements.read import guess_measurements
from tpc_core.tables.notes import Note
from tpc_core.tables.plan import Table
from tpc_core.tables.sfc.apply import curves_of
from tpc_core.tables.sfc.read import guess_curve, guess_window
from tpc_core.tables.sfc.window import window_of
from tpc_core.tables.specifications.apply import SheetRow, rows_or_compositions
from tpc_core.tables.specifications.read import guess_fats
from tpc_core.tables.writer import csv_bytes, text_columns, without_formulas, workbook_bytes
from tpc_core.text import counted
from tpc_core.ui import settings, widgets
from tpc_core.ui.jobs import Work, run_job
from tpc_core.ui.state import browser, session
from tpc_core.ui.state.values import Place, kept
from tpc_core.ui.tables.pasted import Pasted
from tpc_core.ui.tables.steps import Steps, read_and_show
from tpc_core.ui.text import plain, remarks

QUICK_CELLS = 40_000  # a larger file takes long enough to need a worker and a progress bar
LISTED_PROBLEMS, LISTED_FATS = 10, 6
NOT_IN_LINK = "Your table lasts as long as this tab. This view has no link, because a link never holds your data."
MEASUREMENTS = kept("measurements", Pasted)


def table_input(place: Place[Pasted], what: str, placeholder: str, start: str = "") -> bytes | None:
    """Return an uploaded file, or else the pasted text. The box shows `start` until the user changes that."""
    pasted, (left, right) = place.value, st.columns(2)

    def take(file_name: str, content: bytes) -> None:
        if place.value.file_name:  # any result may have come from the last file
            session.drop_results()
        place.edit(Pasted.with_file, file_name, content)

    with left:
        shown = place.at("text", Pasted.with_text).showing(pasted.shown(start))
        widgets.text_area(f"Paste {what}", shown, placeholder=placeholder, height=130, disabled=bool(pasted.file_name))
    with right:
        widgets.uploader(f"Or upload {what} as a file", f"{place.name} file", take)
        if pasted.file_name:
            widgets.button(f"Stop using {plain(pasted.file_name)}", f"drop {place.name}", lambda: take("", b""))
        if pasted.lost:
            remarks([f"The browser could not keep {pasted.lost}, which is too large. Please give it again."], "note")
    return pasted.content


def read_list(place: Place[Pasted], content: bytes, folded: bool = False, **options: Any) -> Batch | None:
    """Return the list of TAGs. With `folded`, the preview waits in an expander unless there is a question."""
    steps = Steps("Reading the table", guess_list, batch_of, lambda table, batch: batch.notes[len(table.notes) :])
    return read_and_show(place, content, steps, folded, letters=settings.letters(), **options)


def measurements_input(is_quiet: bool = False) -> Measurements:
    """Return the user's own measurements, or else the shipped ones.

    The page ends here while their table has a question.
    """
    with st.expander("Use your own measurements", bool(MEASUREMENTS.value.lost)):
        st.caption(
            "Give the TAG, its polymorph, and a melting point or an enthalpy. Put the unit in the heading, as in "
            "“Tm (°C)” or “ΔH (kJ/mol)”. A column for each polymorph works too."
        )
        content = table_input(MEASUREMENTS, "your measurements", "TAG,polymorph,tm_c,dh_kj_mol\nSOS,beta,43.0,")
    if content is None:
        remarks([] if is_quiet else [about_measurements_on_file()])
        return measurements_on_file()
    steps = Steps("Reading the measurements", guess_measurements, measurements_of, _measurement_notes)
    measurements = read_and_show(MEASUREMENTS, content, steps, letters=settings.letters())
    if measurements is None:
        st.stop()
    remarks([f"This page uses your measurements of {counted(len(measurements.tags), 'TAG')}. {NOT_IN_LINK}"])
    show_problems(measurements.problems, "Such rows are left out.")
    return measurements


def _measurement_notes(table: Table, measurements: Measurements) -> list[Note]:
    return [Note("assumed", text) for text in measurements.notes[len(table.notes) :]]


def read_fats(place: Place[Pasted], content: bytes) -> Sequence[Composition | SheetRow]:
    """Return the fats of an analysis or a formulator's sheet. Empty while the table has a question."""
    steps = Steps("Reading the fats", guess_fats, rows_or_compositions, _notes_of_each_fat)
    return read_and_show(place, content, steps, letters=settings.letters()) or []


def _notes_of_each_fat(table: Table, compositions: Sequence[Composition | SheetRow]) -> list[Note]:
    """Return the notes. What holds for all fats is said once. Of the rest, every warning is kept."""
    own = [[n for n in each.notes[len(table.notes) :] if isinstance(n, Note)] for each in compositions]
    common = [note for note in own[0] if all(note in notes for notes in own)]
    return common + [
        Note(note.kind, f"{quoted(composition.name)}: {note}")
        for place, (composition, notes) in enumerate(zip(compositions, own, strict=True))
        for note in notes
        if note not in common and (place < LISTED_FATS or note.kind == "warning")
    ]


def curves_input(place: Place[Pasted]) -> pd.DataFrame | None:
    """Return the measured curves, or None when there is no table and while it has a question."""
    content = table_input(place, "temperatures and SFC", "temperature_c,sfc_percent\n10,50\n20,24")
    return (
        None if content is None else read_and_show(place, content, Steps("Reading the curve", guess_curve, curves_of))
    )


def window_input(place: Place[Pasted]) -> pd.DataFrame | None:
    """Return the target, or None when there is no table and while it has a question."""
    content = table_input(place, "a target", "temperature_c,sfc_min,sfc_max\n10,30,40\n20,15,22\n35,,4")
    steps = Steps("Reading the target", guess_window, window_of)
    return None if content is None else read_and_show(place, content, steps)


def show_problems(problems: Sequence[str], consequence: str) -> None:
    """List the rows that could not be read. `consequence` is a sentence about such rows."""
    if problems:
        lines = [f"{counted(len(problems), 'row')} could not be read. {consequence}", *problems[:LISTED_PROBLEMS]]
        if len(problems) > LISTED_PROBLEMS:
            lines.append(f"Only the first {LISTED_PROBLEMS} are listed here.")
        st.warning(plain("\n".join(lines)))


def show_table(
    table: pd.DataFrame, number_format: str = "%.1f", missing: str = "–", name_column: str = "", **more: Any
) -> None:
    """Draw a table whose column of names, by default the first, stays in view while the others scroll."""
    config, names = dict(more.pop("column_config", {})), name_column or table.columns[0]
    for name in table.select_dtypes("float"):
        if isinstance(heading := config.get(name, name), str):  # a heading alone would bring four decimals
            config[name] = st.column_config.NumberColumn(heading, format=number_format)
    longest = max([len(str(name)) for name in (names, *table[names].head(200))])
    width = min(30 + 7 * longest, 150 if browser.is_narrow() else 400)  # Streamlit lets go of a wider column
    label = config[names] if isinstance(config.get(names), str) else None
    config[names] = st.column_config.Column(label, width=width, pinned=True)
    texts = (name for name in text_columns(table) if pd.api.types.is_string_dtype(table[name].dropna()))
    table = table.assign(**{name: without_formulas(table[name]) for name in texts})  # a user may copy its cells
    st.dataframe(table, hide_index=True, placeholder=missing, column_config=config, lazy=len(table) > 2000, **more)


def show_short_table(table: pd.DataFrame, most_rows: float, **more: Any) -> None:
    """Draw a table with low rows, which scrolls when it has more than `most_rows`."""
    show_table(table, height=38 + int(30 * min(len(table), most_rows)), row_height=30, **more)


def show_linked(table: pd.DataFrame, **view: str) -> None:
    """Draw a table with a `tag` column, each row with a link to the calculator."""
    link = f"./?{urlencode(view)}&tag=" + table["tag"]
    column = st.column_config.LinkColumn("Calculator", display_text="open", width="small")
    headings = {"code": "Code", "tag": "TAG", "name": "Name", "polymorph": "Polymorph", "cautions": "Cautions"}
    linked = pd.concat([link.where(table["tag"] != "").rename("\0link"), table], axis=1)
    show_table(linked, name_column="tag", column_config={"\0link": column, **headings})


def downloads(
    table: pd.DataFrame | Callable[[], pd.DataFrame],
    stem: str,
    notes: Sequence[object] = (),
    typed: Typed | None = None,
) -> None:
    """Draw the buttons for a table. One that takes time to lay out is given as a function."""

    def file(label: str) -> bytes:
        rows = table if isinstance(table, pd.DataFrame) else table()
        write: Work[bytes] = (
            partial(csv_bytes, rows) if label == "CSV" else partial(workbook_bytes, rows, notes, typed=typed)
        )
        return write() if rows.size <= QUICK_CELLS else run_job(f"Writing the {label} file", write)

    with st.container(horizontal=True):
        for label, suffix in (("CSV", "csv"), ("Excel", "xlsx")):
            widgets.download(f"Download {label}", f"{stem}.{suffix}", partial(file, label))
