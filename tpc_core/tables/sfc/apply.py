"""Reads measured solid fat curves, and the window that a curve should lie in."""

import re
from collections.abc import Iterator
from typing import Unpack

import pandas as pd

from tpc_core.errors import InputError, quoted
from tpc_core.progress import Progress, quietly
from tpc_core.spelling import key, matching_name, one_reading
from tpc_core.tables.cells.grid import Row
from tpc_core.tables.choice import choose_fats
from tpc_core.tables.corrections import Corrections
from tpc_core.tables.entries import fat_names
from tpc_core.tables.limits import MAX_FATS, MAX_FATS_READ
from tpc_core.tables.notes import Answer, Note, ask
from tpc_core.tables.numbers import degrees_of, is_trace, lenient, read_amount, read_number, read_range
from tpc_core.tables.plan import Column, LeftOut, Table
from tpc_core.tables.reader import Source, read_table
from tpc_core.tables.sfc.guess import curve_name, lay_out_curve, lay_out_window
from tpc_core.tables.sfc.temperatures import is_slip_point
from tpc_core.tables.vocabulary import degrees_in, meaning
from tpc_core.units import COLDEST, HOTTEST, Units
from tpc_core.window import Ends, window_table
from tpc_core.wording import listed

_NOISE = 1  # SFC points below 0 or above 100 that an instrument may report
_RISE = 10  # SFC points: a curve that ends so much above its start is not one of solid


def read_curve(source: Source, progress: Progress = quietly, **corrections: Unpack[Corrections]) -> pd.DataFrame:
    """Columns `fat` (empty if the table names none), `temperature_c` and `measured`, for one fat or several."""
    return curves_of(guess_curve(source, progress, **corrections))


def read_window(source: Source, progress: Progress = quietly, **corrections: Unpack[Corrections]) -> pd.DataFrame:
    """Return the target, as `window.window_table` gives it."""
    return window_of(guess_window(source, progress, **corrections))


@one_reading()
def guess_curve(source: Source, progress: Progress = quietly, **corrections: Unpack[Corrections]) -> Table:
    table = read_table(source, lay_out_curve, corrections, progress)
    choose_fats(table.plan, [fat for _, fat, _, _ in cells_of_curves(table)], MAX_FATS_READ)
    leave_out_gaps(table)
    if len(table.plan.chosen) > MAX_FATS:
        _leave_out_bad_fats(table)
    return table


def _leave_out_bad_fats(table: Table) -> None:
    """In a long log, a slip in one fat does not spoil the others."""
    curves, problems = _points(table)
    bad = dict.fromkeys(_rising(curves), "Its values rise with the temperature.")
    bad |= {fat: table.problem(row, error) for fat, (row, error) in problems.items()}
    if 0 < len(bad) < len(table.plan.chosen) / 4:
        table.plan.chosen -= set(bad)
        text = f"The curves of {listed(map(quoted, bad), most=6)} were left out. {next(iter(bad.values()))}"
        table.plan.notes.append(Note("warning", text))


def leave_out_gaps(table: Table) -> None:
    """As a rule n.d. is "not detected". Where the fat still has solid when warmer, it is "not determined"."""
    cells = [(row, fat, degrees_of(text) or 0, column) for row, fat, text, column in cells_of_curves(table)]
    warmest_solid: dict[str, float] = {}
    for row, fat, degrees, column in cells:
        if lenient(row.cell(column.index)) > _NOISE:
            warmest_solid[fat] = max(degrees, warmest_solid.get(fat, degrees))
    gaps = [
        LeftOut(row.number, "n.d. cannot mean zero there", column.index)
        for row, fat, degrees, column in cells
        if key(row.cell(column.index)) == "nd" and degrees < warmest_solid.get(fat, degrees)
    ]
    table.plan.left_out += gaps
    empty = {row.number for row, _, _, column in cells if _is_gap(row.cell(column.index))}
    if rows := sorted({gap.row for gap in gaps} | (empty if table.plan.kind == "curve" else set())):
        text = f"A temperature without a reading was left out in {table.place(*rows)}."
        table.plan.notes.append(Note("left_out", text, tuple(rows)))


@one_reading()
def guess_window(source: Source, progress: Progress = quietly, **corrections: Unpack[Corrections]) -> Table:
    return read_table(source, lay_out_window, corrections, progress)


@one_reading()
def curves_of(table: Table, progress: Progress = quietly) -> pd.DataFrame:
    table.check_settled()
    curves, problems = _points(table)
    progress(1)
    for row, error in problems.values():
        raise _refusal(table, row, "measured curve", error)
    if curves.empty and table.plan.kind == "curve":
        first = table.rows[0].number
        raise InputError(f"Row {first} and those below it have no SFC value. Give numbers from 0 to 100.")
    _check_falling(table, curves)
    return curves


def _points(table: Table) -> tuple[pd.DataFrame, dict[str, tuple[int, InputError]]]:
    """With the first bad row of each fat that has one."""
    points, problems = [], dict[str, tuple[int, InputError]]()
    gaps = {(each.row, each.column) for each in table.plan.left_out}
    for row, fat, temperature, column in cells_of_curves(table):
        try:
            table.check_width(row)
            if (row.number, column.index) not in gaps and not _is_gap(row.cell(column.index)):
                points.append((fat, _celsius(table, temperature), _percent_solid(row.cell(column.index), column)))
        except InputError as error:
            problems.setdefault(fat, (row.number, error))
    return pd.DataFrame(points, columns=["fat", "temperature_c", "measured"]), problems


@one_reading()
def window_of(table: Table, progress: Progress = quietly) -> pd.DataFrame:
    table.check_settled()
    limits: dict[float, tuple[float, float]] = {}
    slip_point: Ends = (None, None)
    for row in table.kept_rows():
        try:
            table.check_width(row)
            if is_slip_point(row):
                slip_point = _slip_point(table, row)
                continue
            celsius, (low, high) = _celsius(table, row.cell(table.plan.index("temperature"))), _limits(table, row)
            if limits.setdefault(celsius, (low, high)) != (low, high):
                raise InputError("Its temperature is in the table twice, with different limits. Keep one.")
        except InputError as error:
            raise _refusal(table, row.number, "target", error) from None
    progress(1)
    if set(limits.values()) <= {(0, 100)} and slip_point == (None, None):
        raise InputError("The target has no limits. Give a lowest or a highest SFC for at least one temperature.")
    return window_table(((celsius, *ends) for celsius, ends in limits.items()), slip_point)


def curve_for(curves: pd.DataFrame, name: str, chosen: str | None = None) -> pd.DataFrame:
    """The table's only curve, or the one of the fat called `name`, or the one that the user has `chosen`."""
    names = list(curves["fat"].unique())
    if len(names) == 1 and chosen is None:
        return curves
    if (found := matching_name(name if chosen is None else chosen, names)) is None:
        raise ask(
            f"The table has curves for {listed(map(quoted, names))}, and none is called "
            f"{quoted(name if chosen is None else chosen)}. Choose the column or row to use.",
            *(Answer(f"Use {quoted(each)}", {"fat": each}) for each in names[:6]),
        )
    return curves[curves["fat"] == found]


def cells_of_curves(table: Table) -> Iterator[tuple[Row, str, str, Column]]:
    """For each value its row, its fat, its temperature as written, and its column."""
    plan, seen = table.plan, set()
    columns, down = plan.all("sfc"), plan.index("temperature")
    for row, fat in fat_names(table):
        if plan.direction == "across" and plan.kind == "curve":
            fat = curve_name(fat) if re.search("(?i)sfc|solid|%", fat) else fat
            if fat in seen or (not plan.all("fat") and len(table.rows) > 1):
                fat = f"{fat} (row {row.number})" if fat else f"row {row.number}"
            seen.add(fat)
        for column in columns:
            label = column.label if down is not None and (not fat or len(columns) > 1) else ""
            if (name := ": ".join(filter(None, (fat, label)))) in plan.chosen or not plan.fats:
                yield row, name, column.label if down is None else row.cell(down), column


def _is_gap(cell: str) -> bool:
    """Not measured, as against none found."""
    try:
        return not is_trace(cell) and read_number(cell, "%") is None
    except InputError:
        return False


def _celsius(table: Table, text: str) -> float:
    if (degrees := degrees_of(text)) is None:
        read_number(text)  # raises with the cause, unless the cell is empty
        raise InputError("It has no temperature.")
    celsius = float(Units(degrees_in(text) or table.plan.degrees).to_celsius(degrees))
    if not COLDEST <= celsius <= HOTTEST:
        raise InputError(f"Its temperature must be from {COLDEST} to {HOTTEST} °C.")
    return celsius


def _percent_solid(cell: str, column: Column) -> float:
    if read_range(cell) and not is_trace(cell):
        raise InputError(f"{quoted(cell)} is a range, and a measured point is one number.")
    return _in_percent(-(read_amount(cell[1:]) or 0) if cell[:1] in "-−" else read_amount(cell) or 0, column)


def _in_percent(value: float, column: Column) -> float:
    percent = 100 * value if column.unit.endswith("fraction") else value
    if not -_NOISE <= percent <= 100:
        raise InputError(f"Its SFC is {percent:g}, but an SFC must be from 0 to 100 %.")
    return 100 - max(percent, 0) if column.unit.startswith("liquid") else max(percent, 0.0)


def _limits(table: Table, row: Row) -> tuple[float, float]:
    low, high = 0.0, 100.0
    for column, ends in _written_ends(table, row):
        solid = [None if end is None else _in_percent(end, column) for end in ends]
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
        if not _is_gap(cell := row.cell(column.index)):
            ends = _ends(cell, row.cell(table.plan.index("tolerance")) if column.role == "range" else "")
            only = ends[0] if ends[1] is None else ends[1]
            yield column, {"range": ends, "min": (only, None), "max": (None, only)}[column.role]


def _ends(cell: str, tolerance: str) -> tuple[float | None, float | None]:
    """Also of 25 ± 5, 25 (+/-5) and 25 +3/-2."""
    if ends := read_range(cell):
        return ends
    middle, *margins = re.split(r"±|\+ ?/? ?[-−]|(?<=[0-9% (])\+|/ ?[-−]", re.sub(r"\((?=[±+])(.*)\)", r" \1", cell))
    margins = margins or re.split(r"/ ?[-−]", re.sub(r"^(?:±|\+ ?/? ?[-−]|\+)", "", tolerance))
    value, above, below = (read_amount(text.strip()) or 0 for text in (middle, margins[0], margins[-1]))
    return (max(value - below, 0), min(value + above, 100)) if above or below else (value, value)


def _rising(curves: pd.DataFrame) -> list[str]:
    by_fat = curves.sort_values("temperature_c", kind="stable").groupby("fat")
    rise = by_fat[["temperature_c", "measured"]].last() - by_fat[["temperature_c", "measured"]].first()
    return list(rise.index[(rise["temperature_c"] > 0) & (rise["measured"] > _RISE)])


def _check_falling(table: Table, curves: pd.DataFrame) -> None:
    """Under a heading that does not say SFC, a peak is more likely a calorimeter's."""
    corrected = {fat for _, fat, _, column in cells_of_curves(table) if column.is_corrected}
    curves, columns = curves[~curves["fat"].isin(corrected)], table.plan.all("sfc")
    scale = "fraction" if columns and columns[0].unit.endswith("fraction") else "percent"
    solid = Answer("They are the solid", {"columns": {column.number: f"sfc:{scale}" for column in columns}})
    if _rising(curves):
        liquid = "liquid_fraction" if scale == "fraction" else "liquid"
        raise ask(
            "The values rise with the temperature, but solid fat falls. Are they the share of liquid?",
            Answer("They are the liquid", {"columns": {column.number: f"sfc:{liquid}" for column in columns}}),
            solid,
        )
    if table.plan.all("temperature") and not any(meaning(column.heading).role == "sfc" for column in columns):
        means = curves.groupby(["fat", "temperature_c"])["measured"].mean()
        if (means - means.groupby("fat").cummin()).max() > means.max() / 3:
            raise ask("The values rise to a peak, as a DSC trace does, but solid fat falls. Are they SFC?", solid)


def _refusal(table: Table, row: int, what: str, error: InputError) -> InputError:
    text = f"{table.place(row).capitalize()} of the {what}: {error}"
    return ask(text, Answer("Leave it out", {"skip_rows": [row]}))
