"""Reads the window that a curve should lie in."""

import re
from collections.abc import Iterator

import pandas as pd

from tpc_core.errors import InputError
from tpc_core.models.window import Ends, window_table
from tpc_core.tables.cells.grid import Row
from tpc_core.tables.numbers import read_amount, read_range
from tpc_core.tables.plan import Column, Table
from tpc_core.tables.sfc.points import celsius_of, in_percent, is_gap
from tpc_core.tables.sfc.temperatures import is_slip_point
from tpc_core.tables.vocabulary import degrees_in
from tpc_core.text import table_cache
from tpc_core.units import COLDEST, HOTTEST, Units


@table_cache()
def window_of(table: Table) -> pd.DataFrame:
    table.check_settled()
    limits: dict[float, tuple[float, float]] = {}
    slip_point: Ends = (None, None)
    for row in table.kept_rows():
        try:
            table.check_width(row)
            if is_slip_point(row):
                slip_point = _slip_point(table, row)
                continue
            celsius, (low, high) = celsius_of(table, row.cell(table.plan.index("temperature"))), _limits(table, row)
            if limits.setdefault(celsius, (low, high)) != (low, high):
                raise InputError("Its temperature is in the table twice, with different limits. Keep one.")
        except InputError as error:
            raise table.refusal(row.number, "target", error) from None
    if set(limits.values()) <= {(0, 100)} and slip_point == (None, None):
        raise InputError("The target has no limits. Give a lowest or a highest SFC for at least one temperature.")
    return window_table(((celsius, *ends) for celsius, ends in limits.items()), slip_point)


def _limits(table: Table, row: Row) -> tuple[float, float]:
    low, high = 0.0, 100.0
    for column, ends in _written_ends(table, row):
        solid = [None if end is None else in_percent(end, column) for end in ends]
        lower, upper = reversed(solid) if column.unit.startswith("liquid") else solid
        low, high = low if lower is None else lower, high if upper is None else upper
    _check_order(low, high)
    return low, high


def _slip_point(table: Table, row: Row) -> Ends:
    units = Units(degrees_in(" ".join(row.cells)) or table.plan.degrees)
    bare = row._replace(cells=tuple(re.sub("[°º] ?[CF]", "", cell).strip() for cell in row.cells))
    written = [ends for _, ends in _written_ends(table, bare)]
    given = ([ends[side] for ends in written if ends[side] is not None] for side in (0, 1))
    low, high = (float(units.to_celsius(each[0])) if each else None for each in given)
    if not all(end is None or COLDEST <= end <= HOTTEST for end in (low, high)):
        raise InputError(f"A slip point must be from {COLDEST} to {HOTTEST} °C.")
    _check_order(low, high)
    return low, high


def _check_order(low: float | None, high: float | None) -> None:
    if low is not None and high is not None and low > high:
        raise InputError(f"Its lower limit, {low:g}, is above its upper limit, {high:g}. Swap or correct them.")


def _written_ends(table: Table, row: Row) -> Iterator[tuple[Column, Ends]]:
    for column in table.plan.all("min", "max", "range"):
        if not is_gap(cell := row.cell(column.index)):
            ends = _ends(cell, row.cell(table.plan.index("tolerance")) if column.role == "range" else "")
            only = ends[0] if ends[1] is None else ends[1]
            yield column, {"range": ends, "min": (only, None), "max": (None, only)}[column.role]


def _ends(cell: str, tolerance: str) -> tuple[float | None, float | None]:
    """Return the ends of a range, also of 25 ± 5, 25 (+/-5) and 25 +3/-2."""
    if ends := read_range(cell):
        return ends
    middle, *margins = re.split(r"±|\+ ?/? ?[-−]|(?<=[0-9% (])\+|/ ?[-−]", re.sub(r"\((?=[±+])(.*)\)", r" \1", cell))
    margins = margins or re.split(r"/ ?[-−]", re.sub(r"^(?:±|\+ ?/? ?[-−]|\+)", "", tolerance))
    value, above, below = (read_amount(text.strip()) or 0 for text in (middle, margins[0], margins[-1]))
    return (max(value - below, 0), min(value + above, 100)) if above or below else (value, value)
