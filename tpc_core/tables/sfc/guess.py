"""The guess for measured solid fat curves, and for a target window."""

import re
from itertools import islice

from tpc_core.chemistry.lexicon import has_word, is_word, without_words
from tpc_core.tables.cells.grid import Grid
from tpc_core.tables.columns import (
    assign,
    cells_of,
    choose_one,
    framed,
    is_numeric,
    mostly,
    naming_columns,
    not_found,
    note_unused,
    open_columns,
    role_said,
    sample,
    surrounding_text,
)
from tpc_core.tables.corrections import Corrections
from tpc_core.tables.entries import fat_names
from tpc_core.tables.limits import LOOK_AHEAD, MAX_FATS_READ, MAX_POINTS, at_most
from tpc_core.tables.notes import Answer, Note
from tpc_core.tables.numbers import degrees_of, is_amount, lenient, read_range
from tpc_core.tables.plan import Column, Plan, Table
from tpc_core.tables.sfc.lots import leave_out_earlier_lots
from tpc_core.tables.sfc.temperatures import (
    counts_rows,
    framed_down,
    leave_out_other_rows,
    row_of_temperatures,
    says_solid,
    settle_degrees,
    temperatures_in,
    values_of,
)
from tpc_core.tables.vocabulary import fat_in, is_estimate
from tpc_core.text import listed, words

_SFC_WORDS = re.compile(
    r"(?i)(?<![a-z])(?:measured|sfc|sfi|solid fat(?: content| index)?|solids?(?! fraction .)|liquid$|percent|pct|"
    r"fraction$|content)(?![a-z])|\((?:-|0-1)\)"
)
_POINTS_A_FAT = 20  # that a log of many fats may have beyond the limit


def lay_out_curve(grid: Grid, corrections: Corrections) -> Table:
    top = row_of_temperatures(grid.head)
    plan = Plan("curve", corrections.get("direction") or ("down" if top is None else "across"))
    if plan.direction == "down":
        table = framed_down(grid, plan, corrections)
        find_solids(table)
    else:
        table = framed(grid, plan, [top or grid.head[0]], corrections)
        _read_across(table)
    if plan.is_recognised:
        check_size(table)
        leave_out_other_rows(table)
        leave_out_earlier_lots(table)
        settle_units(table)
    return table


def lay_out_window(grid: Grid, corrections: Corrections) -> Table:
    top = row_of_temperatures(grid.head)
    plan = Plan("window", corrections.get("direction") or ("down" if top is None else "across"))
    table = framed_down(grid.turned() if plan.direction == "across" else grid, plan, corrections)
    at_most(len(table.rows), MAX_POINTS, "points")
    _find_limits(table)
    if plan.is_recognised:
        leave_out_other_rows(table)
        settle_units(table)
    return table


def find_solids(table: Table) -> None:
    plan = table.plan
    assign(table, "fat", lambda column: not is_numeric(table, column) or _has_repeats(table, column))
    numeric = [c for c in open_columns(table) if _has_values(table, c) or role_said(c) == "sfc"]
    _find_more_labels(table, numeric)
    if not plan.all("sfc"):
        measured = [column for column in numeric if column.role == "ignore" and _may_be_measured(table, column)]
        measured = [column for column in measured if not is_estimate(column.heading)] or measured
        headed = [c for c in measured if re.search(r"sf[ci]|solid", words(c.heading)) or has_word(c.heading, "sfc")]
        is_plain = any(not curve_name(column.heading) or says_solid(column.heading) for column in headed)
        results = [column for column in measured if role_said(column) == "amount"]
        chosen = headed if is_plain else results if len(results) == 1 and _is_certificate(table) else measured
        if not plan.header_rows and len(chosen) > 1:
            choose_one(table, "Without a header it is not clear which column holds the SFC.", chosen, "sfc")
        for column in chosen:
            column.role = "sfc"
    taken = set()
    for column in plan.all("sfc"):
        name = curve_name(column.heading)
        column.label = name if name not in taken else f"{name} (column {column.number})".strip()
        taken.add(column.label)
    if not plan.all("sfc"):
        text = "No column of solid fat contents was found. Give that column the heading sfc_percent."
        not_found(table, text, "sfc")


def _has_values(table: Table, column: Column) -> bool:
    return mostly(is_amount, values_of(table, column))


def _is_certificate(table: Table) -> bool:
    return any(cell[:1].isalpha() for column in table.plan.all("temperature") for cell in values_of(table, column))


def _may_be_measured(table: Table, column: Column) -> bool:
    """Return whether it may hold measured SFC.

    A certificate has limits beside its results, and a calorimeter's trace has a heat flow.
    """
    cells, said = values_of(table, column), role_said(column)
    are_limits = _is_certificate(table) and mostly(lambda cell: read_range(cell) and lenient(cell) > 1, cells)
    is_other = said != "sfc" and (has_word(column.heading, "signal") or counts_rows(cells) or are_limits)
    return (
        bool(cells) and not is_other and said not in ("ignore", "temperature", "group", "unit", "min", "max", "range")
    )


def _find_more_labels(table: Table, numeric: list[Column]) -> None:
    """Find more columns that name a curve.

    Where a temperature comes twice for one fat, another column may tell two curves apart. Replicates are one.
    """
    plan = table.plan
    if plan.repeats or not plan.all("temperature") or any(column.is_corrected for column in plan.all("fat")):
        return
    free = [c for c in open_columns(table) if not is_word(words(c.heading).partition(" ")[0], "replicate")]
    free = [column for column in free if 1 < len(set(cells_of(table, column))) <= len(sample(table)) / 2]
    texts = [column for column in free if column not in numeric]
    for column in [*texts, *(c for c in free if c in numeric and role_said(c) in ("group", "ignore", "name"))]:
        before = _distinct_points(table)
        column.role = "fat"
        is_the_name = role_said(column) == "name" and plan.all("fat") == [column]
        if _distinct_points(table) <= before and not is_the_name:
            column.role = "ignore"


def _distinct_points(table: Table) -> int:
    down, named = table.plan.index("temperature"), islice(fat_names(table), LOOK_AHEAD)
    return len({(fat, row.cell(down)) for row, fat in named if degrees_of(row.cell(down)) is not None})


def curve_name(heading: str) -> str:
    """Return the fat in "SFC palm oil (%)"; empty for a bare "SFC". The first of two duplicates stays "SFC 1"."""
    name = whole = fat_in(heading.replace("_", " "))
    for _ in range(2):  # "solid fraction" goes in two steps
        name = fat_in(_SFC_WORDS.sub(" ", name).strip())
    return whole if re.fullmatch("[0-9]", name) else re.sub(r"^(of|in) |^\((.*)\)$", r"\2", name)


def _has_repeats(table: Table, column: Column) -> bool:
    """Return whether it numbers the samples.

    A sample's number stands beside each of its points, or only beside the first.
    """
    cells = cells_of(table, column)
    return len(set(cells)) < len(sample(table)) and all(map(str.isdecimal, cells))


def _read_across(table: Table) -> None:
    plan, free = table.plan, open_columns(table)
    for column in plan.columns:
        column.label = column.heading
    for index in temperatures_in([column.heading for column in free]):
        free[index].role = "sfc"
    if not plan.all("sfc"):
        return not_found(table, "No temperatures were found in the header. Write them like N10 or 10 °C.", "sfc")
    for column in [] if plan.all("fat") else naming_columns(table, open_columns(table)):
        column.role = "fat"
    plan.notes.append(Note("layout", "The temperatures run across the table, so each row was read as a fat."))
    return None


def _find_limits(table: Table) -> None:
    """Find the limits by their headings; or else a column of ranges, a value with its tolerance, or two columns in
    order.
    """
    plan = table.plan
    for role, sides in {"min": ("from",), "max": ("up_to", "below")}.items():
        headed = [c for c in open_columns(table) if role_said(c) == role or is_word(c.heading, *sides)]
        _take(table, [] if plan.all(role) else headed, role)
    numeric = [column for column in open_columns(table) if _has_values(table, column)]
    margins = [c for c in numeric if has_word(c.heading, "tolerance") or re.search(r"±|\+/?-", c.heading)]
    margins += [c for c in numeric if c not in margins and all(cell[0] in "±+" for cell in values_of(table, c))]
    free = [c for c in numeric if c not in margins and role_said(c) not in ("ignore", "unit")]
    free = [column for column in free if not counts_rows(values_of(table, column))]
    if not plan.all("min", "max", "range"):
        ranges = [c for c in free if any(read_range(v) or re.search(r"±|\d ?\+", v) for v in values_of(table, c))]
        _take(table, ranges or (free if margins else []), "range")
    if plan.all("range") and not plan.all("tolerance"):
        _take(table, margins, "tolerance")
    if not plan.all("min", "max", "range") and len(free) == 2:
        low, high = ([lenient(cell) for cell in values_of(table, column, with_gaps=True)] for column in free)
        is_unknown = not any(role_said(c) or has_word(c.heading, "target") for c in free)
        if not plan.header_rows or (is_unknown and all(a <= b or not b for a, b in zip(low, high, strict=True))):
            free[0].role, free[1].role = "min", "max"
            text = f"The columns {free[0].title} and {free[1].title} were taken for the lower and the upper limit."
            plan.notes.append(Note("assumed", text))
    if not plan.all("min", "max", "range"):
        text = "A target needs the columns temperature_c, sfc_min and sfc_max, or a column of ranges such as 20-30."
        not_found(table, text, "min")


def _take(table: Table, columns: list[Column], role: str) -> None:
    if len(columns) > 1:
        what = {"min": "lower limits", "max": "upper limits"}.get(role, f"{role}s")
        choose_one(table, f"The columns {listed(c.title for c in columns)} all hold {what}.", columns, role)
    for column in columns[:1]:
        column.role = role


def check_size(table: Table) -> None:
    plan, columns = table.plan, len(table.plan.all("sfc"))
    fats = len({fat for _, fat in fat_names(table)}) * columns if plan.all("temperature") else len(table.rows)
    at_most(fats, MAX_FATS_READ, "fats")
    at_most(len(table.rows) * columns, max(MAX_POINTS, _POINTS_A_FAT * fats), "points")


def settle_units(table: Table) -> None:
    """Settle the degrees, and whether the values are percent or a fraction, of solid or of liquid."""
    settle_degrees(table)
    note_unused(table)
    plan, columns = table.plan, [c for c in table.plan.all("sfc", "min", "max", "range") if not c.unit]
    cells = [cell for column in columns for cell in values_of(table, column)]
    labels = [cell for column in plan.all("fat") for cell in cells_of(table, column)[:1]]
    said = words(" ".join([*(c.heading for c in columns[:3]), *labels, *surrounding_text(table)]))
    said += " percent" * any("%" in cell for cell in cells)
    are_small = 0 < max((lenient(cell) for cell in cells), default=0) <= 1
    is_fraction = are_small and "percent" not in said and bool(re.search(r"frac|\b0 1\b|\bratio|\bg g\b", said))
    for column in columns:
        rest = without_words(column.heading, "liquid", "content")
        if has_word(column.heading, "liquid") and set(rest.split()) <= {"oil", "phase", "fraction"}:
            column.unit = "liquid_fraction" if is_fraction else "liquid"
        else:
            column.unit = "fraction" if is_fraction else "percent"
    if are_small and "percent" in said:
        plan.notes.append(Note("warning", "No value is above 1. They were read as percentages, as the table says."))
    elif are_small and not is_fraction:
        plan.ask(
            "No value is above 1. Are these fractions from 0 to 1, or percentages?",
            *(
                Answer(label, {"columns": {column.number: f"{column.role}:{unit}" for column in columns}})
                for unit, label in (("fraction", "Fractions: 0.5 is half solid"), ("percent", "Percentages"))
            ),
        )
