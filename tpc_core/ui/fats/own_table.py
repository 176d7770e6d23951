"""The table of a user's fats, with its download and the way to forget it."""

from collections.abc import Sequence
from functools import partial

import pandas as pd
import streamlit as st

from tpc_core.errors import InputError
from tpc_core.fats.definition import Definition
from tpc_core.fats.shelf import shelf_bytes
from tpc_core.library.fats import iodine_values
from tpc_core.models.parameters import FORM_SYMBOLS
from tpc_core.progress import Progress
from tpc_core.ui.fats.adding import clear_inputs
from tpc_core.ui.fats.shelf import Shelf
from tpc_core.ui.fats.storage import MOST_KEPT, store
from tpc_core.ui.frame import PAGES, remarks
from tpc_core.ui.jobs import run_job
from tpc_core.ui.tables import files
from tpc_core.wording import counted

_MOST_ROWS_SHOWN = 6
_USES = {"See their curves →": ("Fats", "fat_names"), "Formulate with them →": ("Formulate", "recipe_fats")}


def show_own(shelf: Shelf) -> None:
    own = store()
    if shelf.own:
        _show_table(shelf.own)
    with st.container(horizontal=True, vertical_alignment="center"):
        if own.unreadable:
            st.download_button("Download what is stored", own.known.encode(errors="replace"), "stored_fats.json")
            st.button("Forget what is stored", on_click=own.forget, args=(own.fats,))
        if shelf.own:
            st.download_button("Download my fats", partial(shelf_bytes, shelf.own), "my_fats.json", on_click="ignore")
            with st.popover("Forget my fats"):
                remarks(
                    ["This removes all your fats from this browser. Download them first if you need them again."], ""
                )
                st.button("Yes, forget them all", type="primary", on_click=_forget)
            for label, (page, picker) in _USES.items():
                if st.button(label, type="tertiary"):
                    st.session_state[f"choose next: {picker}"] = shelf.newest
                    st.switch_page(PAGES[page])
    has = f"You have {counted(len(shelf.own), 'fat')}." if shelf.own else "You have no fats yet. Add some below."
    if own.problem == "blocked" and not shelf.own:
        remarks(["This browser does not let the page store anything. Download your fats before you leave."], "note")
    remarks([f"{has} Up to {MOST_KEPT} are kept in this browser, and not on the server. A download is a safe copy."])
    if shelf.lab:
        with st.expander(f"Your lab's {counted(len(shelf.lab), 'fat')}, which you can use but not change"):
            _show_table(shelf.lab)


def _forget() -> None:
    """Also all that this visit has made of them, and the tables that they came from."""
    store().forget([])
    clear_inputs(key for key in map(str, st.session_state) if key not in ("my_fats", "address", "browser_storage"))


def _show_table(fats: Sequence[Definition]) -> None:
    known = st.session_state.setdefault("iodine_values", {})
    if missing := [fat for fat in fats if fat not in known]:
        known |= zip(missing, run_job("Finding the iodine values", partial(_iodine_values, missing)), strict=True)
    table = pd.DataFrame(
        {
            "Name": [fat.name for fat in fats],
            "Origin": [fat.description for fat in fats],
            "Iodine value": [known[fat] for fat in fats],
            "Measured curve": [
                f"followed, in {FORM_SYMBOLS.get(fat.curve.polymorph)}" if fat.curve else "none" for fat in fats
            ],
            "Price": pd.Series([fat.price for fat in fats], dtype=float),
            "To check": [" ".join(fat.warnings) for fat in fats],
        }
    )
    files.show_table(
        table if table["To check"].any() else table.drop(columns="To check"),
        column_config={"Price": st.column_config.NumberColumn(format="plain")},
        height=38 + 30 * min(len(fats), _MOST_ROWS_SHOWN),
        row_height=30,
    )


def _iodine_values(fats: Sequence[Definition], progress: Progress) -> list[float]:
    """A fat that cannot be made must not hide the others. It says why when it is chosen."""
    values: list[float] = []
    for fat in fats:
        progress(len(values) / len(fats))
        try:
            values += iodine_values([fat])
        except InputError:
            values.append(float("nan"))
    return values
