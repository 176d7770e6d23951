"""A table of curves as one record for each point, whichever way it runs."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from statistics import fmean
from typing import NamedTuple

from tpc_core.chemistry.lexicon import is_word
from tpc_core.errors import InputError, quoted
from tpc_core.tables.cells.grid import Row
from tpc_core.tables.entries import fat_names
from tpc_core.tables.numbers import degrees_of, is_trace, read_amount, read_number, read_range
from tpc_core.tables.plan import Column, Table
from tpc_core.tables.sfc.guess import curve_name
from tpc_core.tables.vocabulary import degrees_in
from tpc_core.units import COLDEST, HOTTEST, Units

NOISE = 1  # SFC points below 0 or above 100 that an instrument may report
_RISE = 10  # SFC points: a curve that ends so much above its start is not one of solid


class Point(NamedTuple):
    row: int
    fat: str
    celsius: float = 0
    sfc: float = 0
    problem: str = ""  # why it cannot be read


def points_of(table: Table) -> Iterator[Point]:
    gaps = {(each.row, each.column) for each in table.plan.left_out}
    for row, fat, temperature, column in cells_of_curves(table):
        try:
            table.check_width(row)
            if (row.number, column.index) not in gaps and not is_gap(cell := row.cell(column.index)):
                yield Point(row.number, fat, celsius_of(table, temperature), _percent_solid(cell, column))
        except InputError as error:
            yield Point(row.number, fat, problem=str(error))


def curves_in(points: Iterable[Point]) -> dict[str, dict[float, float]]:
    """Return each fat's mean SFC at each of its temperatures, from cold to warm."""
    values: dict[str, dict[float, list[float]]] = defaultdict(lambda: defaultdict(list))
    for point in points:
        if not point.problem:
            values[point.fat][point.celsius].append(point.sfc)
    return {fat: {celsius: fmean(curve[celsius]) for celsius in sorted(curve)} for fat, curve in values.items()}


def rises(curve: Mapping[float, float]) -> bool:
    return curve[max(curve)] - curve[min(curve)] > _RISE


def cells_of_curves(table: Table) -> Iterator[tuple[Row, str, str, Column]]:
    """Yield for each value its row, its fat, its temperature as written, and its column."""
    plan, seen = table.plan, set()
    columns, down = plan.all("sfc"), plan.index("temperature")
    for row, fat in fat_names(table):
        if plan.direction == "across" and plan.kind == "curve":
            fat = curve_name(fat) if re.search("(?i)sfc|solid|%", fat) else fat
            if (fat in seen and not plan.repeats) or (not plan.all("fat") and len(table.rows) > 1):
                fat = f"{fat} (row {row.number})" if fat else f"row {row.number}"
            seen.add(fat)
        for column in columns:
            label = column.label if down is not None and (not fat or len(columns) > 1) else ""
            if (name := ": ".join(filter(None, (fat, label)))) in plan.chosen or not plan.fats:
                yield row, name, column.label if down is None else row.cell(down), column


def is_gap(cell: str) -> bool:
    """Return whether the cell says “not measured”, as against “none found”."""
    try:
        return not is_trace(cell) and read_number(cell, "%") is None
    except InputError:
        return False


def celsius_of(table: Table, text: str) -> float:
    if (degrees := degrees_of(text)) is None:
        read_number(text)  # raises with the cause, unless the cell is empty
        raise InputError("It has no temperature.")
    celsius = float(Units(degrees_in(text) or table.plan.degrees).to_celsius(degrees))
    if not COLDEST <= celsius <= HOTTEST:
        raise InputError(f"Its temperature must be from {COLDEST} to {HOTTEST} °C.")
    return celsius


def _percent_solid(cell: str, column: Column) -> float:
    if is_word(cell, "liquid"):
        return 0.0
    if read_range(cell) and not is_trace(cell):
        raise InputError(f"{quoted(cell)} is a range, and a measured point is one number.")
    return in_percent(-(read_amount(cell[1:]) or 0) if cell[:1] in "-−" else read_amount(cell) or 0, column)


def in_percent(value: float, column: Column) -> float:
    percent = 100 * value if column.unit.endswith("fraction") else value
    if not -NOISE <= percent <= 100:
        raise InputError(f"Its SFC is {percent:g}, but an SFC must be from 0 to 100 %.")
    return 100 - max(percent, 0) if column.unit.startswith("liquid") else max(percent, 0.0)
