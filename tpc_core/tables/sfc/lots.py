"""A lab's log names a fat again for each lot."""

import pandas as pd

from tpc_core.tables import frame
from tpc_core.tables.entries import fat_names
from tpc_core.tables.notes import Answer
from tpc_core.tables.plan import Table

TAKE_REPEATS = (Answer("Take the latest", {"repeats": "latest"}), Answer("Take the median", {"repeats": "median"}))


def leave_out_earlier_lots(table: Table) -> None:
    """Keep only the latest row of each fat and temperature, if that is asked for. Without dates, it is the last."""
    if table.plan.repeats != "latest":
        return
    named, down = list(fat_names(table)), table.plan.index("temperature")
    dates = _dates(table, [row.cells for row, _ in named])
    by_time = named if dates is None else [named[place] for place in dates.argsort(kind="stable")]
    latest = {(fat, row.cell(down)): row.number for row, fat in by_time}
    reason = "the same fat has a later " + ("row" if dates is None else "date")
    table.leave_out(sorted({row.number for row, _ in named} - set(latest.values())), reason)


def _dates(table: Table, rows: list[tuple[str, ...]]) -> "pd.Series[pd.Timestamp] | None":
    """Return the dates of the rows. Of day first and month first, it takes the one that puts the log in order."""
    for column in table.plan.all("ignore"):
        if frame.mostly(frame.DATE.match, frame.cells_of(table, column)):
            cells = pd.Series([row[column.index] if column.index < len(row) else "" for row in rows])
            orders = [False] if cells.str.match("[0-9]{4}").any() else [True, False]
            readings = [pd.to_datetime(cells, dayfirst=order, format="mixed", errors="coerce") for order in orders]
            dates = max(readings, key=lambda each: each.is_monotonic_increasing or each.is_monotonic_decreasing)
            if dates.notna().all():
                return dates
    return None
