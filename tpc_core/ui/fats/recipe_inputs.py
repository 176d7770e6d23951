"""The Formulate page's questions: the target, and each fat's limits and price."""

from collections.abc import Mapping

import pandas as pd
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from tpc_core.errors import InputError
from tpc_core.tables.sfc.apply import read_window
from tpc_core.ui.frame import plain, refusals
from tpc_core.ui.tables import files

EXAMPLE_FATS = ("palm_stearin", "palm_oil", "palm_kernel_oil", "sunflower_oil")
EXAMPLE_TARGET = pd.DataFrame(
    {"temperature_c": [10, 20, 30, 35], "sfc_min": [20, 10, 3, 0], "sfc_max": [30, 16, 7, 4]}, dtype=float
)


def ask_target(arrived: bool, messages: DeltaGenerator) -> pd.DataFrame | None:
    """None while it is refused, or has a question."""
    state, editor = st.session_state, st.container()
    with messages.expander("Take the target from a file"):
        if (window := files.window_input("target")) is not None:
            editor.caption("The target comes from your table.")
    if state.get("target_held") or state.get("target_text", "").strip():
        state.pop("target_start", None)
        return window
    if arrived or "target_start" not in state:  # the editor forgets its edits whenever it is off the screen
        state["target_start"] = state.get("target_edited", EXAMPLE_TARGET)
    headings = {"temperature_c": "At (°C)", "sfc_min": "SFC from (%)", "sfc_max": "SFC to (%)"}
    editor.caption("Your target. Double-click a cell to change it, or fill the empty row to add a temperature.")
    edited = editor.data_editor(
        state["target_start"],
        key="target_editor",
        num_rows="dynamic",
        hide_index=True,
        column_config={name: st.column_config.NumberColumn(text, format="%g") for name, text in headings.items()},
    )
    state["target_edited"] = edited = edited.dropna(how="all").reset_index(drop=True)
    with messages, refusals(stop=False):
        if edited.empty:
            raise InputError("The target is empty. Add a row with a temperature and the SFC that you want there.")
        return read_window(edited)
    return None


def ask_limits_and_prices(labels: Mapping[str, str]) -> tuple[dict[str, tuple[float, float]], dict[str, float]]:
    """Both by the fats' labels."""
    limits, prices = {}, {}
    for key, label in labels.items():
        st.markdown(f"**{plain(label)}**")
        with st.container(horizontal=True, wrap=False):
            lowest, highest = _number("From (%)", key, 100), _number("To (%)", key, 100)
            if (price := _number("Price", key, 1e9)) is not None:
                prices[label] = price
        limits[label] = (lowest or 0, 100 if highest is None else highest)
    return limits, prices


def _number(label: str, fat: str, most: float) -> float | None:
    key = f"recipe {label} of {fat}"
    return st.number_input(label, 0.0, float(most), None, format="%g", key=key, persist_state="session")
