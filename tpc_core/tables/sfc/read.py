"""The way in for measured solid fat curves, and for a target."""

from typing import Unpack

from tpc_core.errors import quoted
from tpc_core.tables.choice import choose_fats
from tpc_core.tables.corrections import Corrections
from tpc_core.tables.limits import MAX_FATS, MAX_FATS_READ
from tpc_core.tables.notes import Note
from tpc_core.tables.numbers import degrees_of, lenient
from tpc_core.tables.plan import LeftOut, Table
from tpc_core.tables.reader import Source, one_layout, read_table
from tpc_core.tables.sfc.guess import lay_out_curve, lay_out_window
from tpc_core.tables.sfc.points import NOISE, cells_of_curves, curves_in, is_gap, points_of, rises
from tpc_core.text import key, listed


def guess_window(source: Source, **corrections: Unpack[Corrections]) -> Table:
    return read_table(source, one_layout(lay_out_window), corrections)


def guess_curve(source: Source, **corrections: Unpack[Corrections]) -> Table:
    return read_table(source, one_layout(lay_out_curve), corrections, _look_closer)


def _look_closer(table: Table) -> None:
    choose_fats(table.plan, [fat for _, fat, _, _ in cells_of_curves(table)], MAX_FATS_READ)
    leave_out_gaps(table)
    if len(table.plan.chosen) > MAX_FATS:
        _leave_out_bad_fats(table)


def _leave_out_bad_fats(table: Table) -> None:
    """Leave out the curves with a fault. In a long log, a slip in one fat does not spoil the others."""
    points = list(points_of(table))
    bad = {fat: "Its values rise with the temperature." for fat, curve in curves_in(points).items() if rises(curve)}
    for point in reversed(points):
        bad |= {point.fat: table.problem(point.row, point.problem)} if point.problem else {}
    if 0 < len(bad) < len(table.plan.chosen) / 4:
        table.plan.chosen -= set(bad)
        text = f"The curves of {listed(map(quoted, bad), most=6)} were left out. {next(iter(bad.values()))}"
        table.plan.notes.append(Note("warning", text))


def leave_out_gaps(table: Table) -> None:
    """Leave out the points that were not measured.

    As a rule n.d. is "not detected". Where the fat still has solid when warmer, it is "not determined".
    """
    cells = [(row, fat, degrees_of(text) or 0, column) for row, fat, text, column in cells_of_curves(table)]
    warmest_solid: dict[str, float] = {}
    for row, fat, degrees, column in cells:
        if lenient(row.cell(column.index)) > NOISE:
            warmest_solid[fat] = max(degrees, warmest_solid.get(fat, degrees))
    gaps = [
        LeftOut(row.number, "n.d. cannot mean zero there", column.index)
        for row, fat, degrees, column in cells
        if key(row.cell(column.index)) == "nd" and degrees < warmest_solid.get(fat, degrees)
    ]
    table.plan.left_out += gaps
    empty = {row.number for row, _, _, column in cells if is_gap(row.cell(column.index))}
    if rows := sorted({gap.row for gap in gaps} | (empty if table.plan.kind == "curve" else set())):
        text = f"A temperature without a reading was left out in {table.place(*rows)}."
        table.plan.notes.append(Note("left_out", text, tuple(rows)))
