"""A lab's log names a fat again for each lot."""

import pandas as pd

from tpc_core.tables.columns import DATE, cells_of, mostly
from tpc_core.tables.entries import fat_names
from tpc_core.tables.notes import Answer, Note
from tpc_core.tables.numbers import is_amount
from tpc_core.tables.plan import Table
from tpc_core.text import words

TAKE_REPEATS = (Answer("Take the latest", {"repeats": "latest"}), Answer("Take the median", {"repeats": "median"}))


def leave_out_earlier_lots(table: Table) -> None:
    """Keep only the latest row of each fat and temperature, if that is asked for. Without dates, it is the last."""
    if table.plan.repeats != "latest":
        return
    down, values = table.plan.index("temperature"), [column.index for column in table.plan.all("sfc")]
    named = [(row, fat) for row, fat in fat_names(table) if any(is_amount(row.cell(index)) for index in values)]
    dates = _dates(table, [row.cells for row, _ in named])
    by_time = named if dates is None else [named[place] for place in dates.argsort(kind="stable")]
    latest = {(fat, row.cell(down)): row.number for row, fat in by_time}
    reason = "the same fat has a later " + ("row" if dates is None else "date")
    table.leave_out(sorted({row.number for row, _ in named} - set(latest.values())), reason)


def _dates(table: Table, rows: list[tuple[str, ...]]) -> "pd.Series[pd.Timestamp] | None":
    """Return the dates of the rows. Of day first and month first, it takes the one that puts the log in order."""
    for column in table.plan.all("ignore"):
        cells = pd.Series([row[column.index] if column.index < len(row) else "" for row in rows], dtype=str)
        if "date" in words(column.heading).split() and cells.str.fullmatch("[0-9]{5}([.,][0-9]+)?").all():
            return pd.to_datetime(cells.str.replace(",", ".").astype(float), unit="D", origin="1899-12-30")
        if mostly(DATE.match, cells_of(table, column)):
            orders = [False] if cells.str.match("[0-9]{4}").any() else [True, False]
            readings = [pd.to_datetime(cells, dayfirst=order, format="mixed", errors="coerce") for order in orders]
            dates = max(readings, key=lambda each: each.is_monotonic_increasing or each.is_monotonic_decreasing)
            if dates.notna().all():
                return dates
            table.plan.notes.append(
                Note("warning", f"A date in {column.title} cannot be read, so the last row counts.")
            )
    return None
