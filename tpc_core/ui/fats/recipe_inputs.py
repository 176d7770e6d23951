"""The Formulate page's questions: the target, and the table of fats with their limits and prices."""

from collections.abc import Mapping
from functools import partial

import pandas as pd
from streamlit.delta_generator import DeltaGenerator

from tpc_core.api.brief import with_slip_point
from tpc_core.errors import InputError
from tpc_core.fats.definition import Definition
from tpc_core.text import listed
from tpc_core.ui import widgets
from tpc_core.ui.fats.job import (
    FAT_COLUMNS,
    FROM_FILE,
    FROM_PRODUCT,
    JOB,
    SLIP_COLUMNS,
    TARGET_COLUMNS,
    TARGET_TABLE,
    TARGETS,
    Job,
    Target,
    slip_point_of,
    window_of,
)
from tpc_core.ui.state.values import Place
from tpc_core.ui.tables import files
from tpc_core.ui.text import remarks
from tpc_core.ui.typed import as_text

_ABOUT_PRODUCT = "Your product changes only when you keep a recipe under its name."


def ask_target(wide: DeltaGenerator) -> pd.DataFrame | None:
    """Return the window, or None while it is half typed or has a question. A file is asked for in the `wide` place."""
    rows_of_product = JOB.value.windows.get(FROM_PRODUCT)
    targets = TARGETS | ({} if rows_of_product is None else {FROM_PRODUCT: Target(rows_of_product, _ABOUT_PRODUCT)})
    name = widgets.menu("Target for the SFC", {name: name for name in (*targets, FROM_FILE)}, JOB.at("target"))
    start, slip = targets.get(name), JOB.at("slip_points").item(name, (("", ""),))
    rows = JOB.at("windows").item(name, start and start.rows)
    if start:
        widgets.grid("The target", TARGET_COLUMNS, rows)
    widgets.grid("The slip point", SLIP_COLUMNS, slip, ["Optional", "Slip point"])
    try:
        ends = slip_point_of(slip.value)
        window = window_of(rows.value, ends) if start else None
    except InputError as error:
        remarks([str(error)], "note")
        ends, window = None, None
    if not start:
        with wide:
            window = files.window_input(TARGET_TABLE)
        return None if window is None or ends is None else with_slip_point(window, ends)
    if rows.value == start.rows:
        remarks([start.about])
    else:
        widgets.button("Take back my changes to it", f"restore {name}", partial(rows.set, start.rows), type="tertiary")
    return window


def ask_limits_and_prices(fats: Mapping[str, Definition]) -> None:
    """Draw the rows of these fats, which are given by their keys."""
    rows = Place("terms", lambda: JOB.value.rows(fats), partial(JOB.edit, Job.with_rows, fats))
    widgets.grid("Limits and prices", FAT_COLUMNS, rows, ["Fat", *(fat.name for fat in fats.values())])
    typed = {fat: row[2].strip() for fat, row in zip(fats.values(), rows.value, strict=True)}
    if 0 < len(unpriced := [fat.name for fat, price in typed.items() if not price]) < len(fats):
        remarks([f"Prices count when every fat has one. None is given for {listed(unpriced)}."])
    saved = {fat.name: as_text(fat.price) for fat, price in typed.items() if as_text(fat.price) not in ("", price)}
    if others := [f"{name} ({price})" for name, price in saved.items()]:
        remarks([f"Your prices hold for this job only. The saved price stays for {listed(others)}."])
