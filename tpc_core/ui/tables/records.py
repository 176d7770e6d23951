"""The last resort: the records that were read, for the user to edit."""

from functools import partial

import streamlit as st

from tpc_core.tables.plan import Table
from tpc_core.tables.records import Records, records_of
from tpc_core.ui import widgets
from tpc_core.ui.jobs import remembered
from tpc_core.ui.state.values import Place
from tpc_core.ui.tables.corrections import Corrected
from tpc_core.ui.tables.pasted import Pasted
from tpc_core.ui.text import remarks
from tpc_core.ui.typed import Rows

_MOST_IN_A_GRID = 400  # rows; more are edited as text


def show_records(table: Table | None, corrected: Corrected) -> None:
    place = corrected.place
    if place.value.records:
        records = Records(place.value.records, place.value.records_options)
        remarks(["These records are used in place of your table."], "note")
        widgets.button("Use my table again", f"table of {place.name}", partial(place.edit, Pasted.without_records))
    elif table and widgets.toggle(corrected.label("Show and edit what was read"), place.at("shows_records")):
        records = remembered("Listing the records", table, lambda: records_of(table), f"{place.name} records")
        remarks(["Change, add or empty any cell. These records are then used exactly as they stand."])
        if table.plan.questions:
            use = partial(place.edit, Pasted.with_records, *records)
            widgets.button("Use these records as they are", f"records of {place.name}", use)
    else:
        return
    with st.container(key=f"records_{place.name}", height=380 if records.text.count("\n") > 9 else "content"):
        _show_fields(place, records, corrected.label("The records"))


def _show_fields(place: Place[Pasted], records: Records, label: str) -> None:
    def change(text: str) -> None:
        place.edit(Pasted.with_records, text, records.options)

    first, *lines = records.text.split("\n")
    if len(lines) > _MOST_IN_A_GRID:
        widgets.text_area(label, Place(f"{place.name} records as text", lambda: records.text, change), height=320)
        return
    headings = first.split("\t")
    headings = [f"{text} ({at + 1})" if text in headings[:at] else text for at, text in enumerate(headings)]
    rows: Rows = tuple((*line.split("\t"), *[""] * len(headings))[: len(headings)] for line in lines)
    cells = Place(f"{place.name} records", lambda: rows, lambda new: change("\n".join([first, *map("\t".join, new)])))
    widgets.grid(label, dict.fromkeys(headings), cells)
