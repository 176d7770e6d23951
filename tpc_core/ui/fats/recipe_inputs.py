"""The Formulate page's questions: the target, and the table of fats with their limits and prices."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import pandas as pd
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from tpc_core.fats.definition import HIGHEST_PRICE, Definition
from tpc_core.library.measurements import citation
from tpc_core.paths import PARAMS
from tpc_core.ui.frame import remarks
from tpc_core.ui.tables import files
from tpc_core.units import COLDEST, HOTTEST
from tpc_core.wording import listed

EXAMPLE_FATS = ("palm_stearin", "palm_oil", "palm_kernel_oil", "sunflower_oil")
EXAMPLE_TARGET = pd.DataFrame(
    {"temperature_c": [10, 20, 30, 35], "sfc_min": [20, 10, 3, 0], "sfc_max": [30, 16, 7, 4]}, dtype=float
)
EDITOR: dict[str, Any] = {"hide_index": True, "row_height": 30, "placeholder": ""}
_FILE = "From my table or file"


class Target(NamedTuple):
    window: pd.DataFrame
    about: str
    polymorph: str = ""  # where the product calls for one


def _published(product: str, polymorph: str = "") -> Target:
    rows = pd.read_csv(PARAMS / "product_windows.csv").query("product == @product").reset_index(drop=True)
    window = rows[list(EXAMPLE_TARGET)].astype(float).fillna({"sfc_min": 0})
    return Target(
        window, f"It is one trader's window, not a standard. Source: {citation(rows['source'][0])}.", polymorph
    )


TARGETS = {
    "Soft spread (an example)": Target(EXAMPLE_TARGET, "This target is made up. Change it to your own."),
    "Shortening": _published("shortening"),
    "Cocoa butter equivalent": _published("cocoa butter equivalent", "beta"),
}


def ask_target(arrived: bool, wide: DeltaGenerator) -> Target | None:
    """None while it is half typed, refused, or has a question. A file is asked for in the `wide` place."""
    name = st.selectbox("Target for the SFC", [*TARGETS, _FILE], key="recipe_target", persist_state="session")
    if name == _FILE:
        with wide:
            window = files.window_input("target")
        return None if window is None else Target(window, "")
    start = TARGETS[name]
    headings = {
        "temperature_c": _numbers("At (°C)", COLDEST, HOTTEST),
        "sfc_min": _numbers("From %", 0, 100),
        "sfc_max": _numbers("To %", 0, 100),
    }
    rows = _edited(f"target {name}", start.window, arrived, column_config=headings, num_rows="dynamic").dropna(
        how="all"
    )
    if hint := _unfinished(rows):
        remarks([hint])
        return None
    window = rows.fillna({"sfc_min": 0, "sfc_max": 100}).astype(float).sort_values("temperature_c", ignore_index=True)
    about = start.about if window.equals(start.window) else ""
    remarks([about or "Double-click a cell to change it. The empty row adds a temperature."])
    return Target(window, about, start.polymorph)


def _unfinished(rows: pd.DataFrame) -> str:
    celsius, limits = rows["temperature_c"], rows[["sfc_min", "sfc_max"]]
    if rows.empty:
        return "Add a row with a temperature and the SFC that you want there, in percent."
    if celsius.isna().any():
        return "One row still needs its temperature."
    wrong = {
        "The row for {:g} °C still needs a lowest or a highest SFC.": limits.isna().all(axis=1),
        "At {:g} °C, the lowest SFC is above the highest.": rows["sfc_min"] > rows["sfc_max"],
        "There are two rows for {:g} °C. Keep one.": celsius.duplicated(),
    }
    return next((text.format(celsius[found].iloc[0]) for text, found in wrong.items() if found.any()), "")


def ask_limits_and_prices(
    fats: Mapping[str, Definition], arrived: bool
) -> tuple[dict[str, tuple[float, float]], dict[str, float]]:
    """`fats` are by their keys, and the answers by their names. A price that is changed here holds for this visit."""
    typed = st.session_state.setdefault("recipe_rows", {})  # a fat keeps its row when others are chosen
    places = [(key, fat.price) for key, fat in fats.items()]
    rows = [typed.get(place, (0.0, 100.0, place[1])) for place in places]
    start = pd.DataFrame(rows, columns=["lowest", "highest", "price"], dtype=float)
    start.insert(0, "fat", [fat.name for fat in fats.values()])
    headings = {
        "fat": st.column_config.TextColumn("Fat", disabled=True),
        "lowest": _numbers("From %", 0, 100),
        "highest": _numbers("To %", 0, 100),
        "price": _numbers("Price", 0, HIGHEST_PRICE),
    }
    is_new = st.session_state.get("recipe_places") != places
    st.session_state["recipe_places"] = places
    if is_new:
        st.session_state["editor fats"] = start
    edited = _edited("fats", start, arrived or is_new, str(places), column_config=headings)
    edited = edited.fillna({"lowest": 0, "highest": 100})
    typed.update(zip(places, edited[["lowest", "highest", "price"]].itertuples(index=False, name=None), strict=True))
    if 0 < len(unpriced := edited["fat"][edited["price"].isna()]) < len(edited):
        remarks([f"Prices count when every fat has one. None is given for {listed(unpriced)}."])
    limits = {name: (lowest, highest) for name, lowest, highest, _ in edited.itertuples(index=False)}
    return limits, {} if len(unpriced) else dict(zip(edited["fat"], edited["price"], strict=True))


def _numbers(heading: str, lowest: float, highest: float) -> Any:
    return st.column_config.NumberColumn(heading, format="plain", min_value=lowest, max_value=highest, width=64)


def _edited(name: str, first: pd.DataFrame, restart: bool, version: str = "", **options: Any) -> pd.DataFrame:
    """An editor forgets its edits whenever it is off the screen, so it then restarts from the last result."""
    state, key = st.session_state, f"editor {name}"
    if restart or f"{key} widget{version}" not in state:
        state[f"{key} start"] = state.get(key, first)
    edited: pd.DataFrame = st.data_editor(state[f"{key} start"], key=f"{key} widget{version}", **EDITOR, **options)
    state[key] = edited.reset_index(drop=True)
    return edited
