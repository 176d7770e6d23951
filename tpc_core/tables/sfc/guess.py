"""The guess for measured solid fat curves, and for a target window."""

import re
from collections.abc import Sequence
from itertools import islice, pairwise

from tpc_core.spelling import words
from tpc_core.tables import frame
from tpc_core.tables.cells.grid import Grid, Row
from tpc_core.tables.corrections import Corrections
from tpc_core.tables.entries import fat_names
from tpc_core.tables.limits import LOOK_AHEAD, MAX_FATS, MAX_POINTS, at_most
from tpc_core.tables.names import other_thing
from tpc_core.tables.notes import Answer, Note
from tpc_core.tables.numbers import degrees_of, is_amount, is_number, lenient, read_range
from tpc_core.tables.plan import Column, Plan, Table
from tpc_core.tables.vocabulary import (
    DEGREES,
    degrees_in,
    degrees_in_prose,
    fat_in,
    is_about_the_analysis,
    is_estimate,
    meaning,
)
from tpc_core.wording import listed

_SFC_WORDS = re.compile(
    r"(?i)(?<![a-z])(?:measured|sfc|sfi|solid fat(?: content| index)?|solids?(?! fraction .)|liquid$|percent|pct|"
    r"fraction$|content)(?![a-z])|\((?:-|0-1)\)"
)
_REPLICATE = re.compile(r"(?:rep\w*|run|injection|tube|trial|date|time|operator|analyst|notes?|comments?|r?sd|std?)\b")
_LIQUID = re.compile(r"(?:percent )?(?:liquid|melted|molten)(?: (?:fat|oil|phase))?(?: (?:content|fraction|percent))*")
_ALL_MELTED = 76  # °C: no natural fat is solid here


def lay_out_curve(grid: Grid, corrections: Corrections) -> Table:
    rows = grid.head
    top = _row_of_temperatures(rows)
    plan = Plan("curve", corrections.get("direction") or ("down" if top is None else "across"))
    if plan.direction == "down":
        table = framed_down(grid, plan, corrections)
        find_solids(table)
    else:
        table = frame.framed(grid, plan, [rows[top or 0]], corrections)
        _read_across(table)
    if plan.is_recognised:
        _check_size(table)
        leave_out_other_rows(table)
        settle_degrees(table)
        settle_solids(table, plan.all("sfc"))
        frame.note_unused(table)
    return table


def lay_out_window(grid: Grid, corrections: Corrections) -> Table:
    top = _row_of_temperatures(grid.head)
    plan = Plan("window", corrections.get("direction") or ("down" if top is None else "across"))
    table = framed_down(grid.turned() if plan.direction == "across" else grid, plan, corrections)
    at_most(table.row_count, MAX_POINTS, "points")
    _find_limits(table)
    if plan.is_recognised:
        leave_out_other_rows(table)
        settle_degrees(table)
        settle_solids(table, plan.all("min", "max", "range"))
        frame.note_unused(table)
    return table


def _row_of_temperatures(rows: Sequence[Row]) -> int | None:
    """The trade writes a row for each sample, under N10, N20 and so on, or under bare temperatures."""
    for index, row in enumerate(rows[:-1]):
        found = {column: degrees for column, cell in enumerate(row.cells) if (degrees := degrees_of(cell)) is not None}
        labelled = [column for column in found if not re.fullmatch("[-0-9.,]+", row.cells[column])]
        below = rows[index + 1]
        if labelled and (len(found) == len(labelled) > 1 or is_amount(below.cell(labelled[0]))):
            return (
                index
                if all(degrees_of(below.cell(c)) is None or is_amount(below.cell(c)) for c in labelled)
                and (len(labelled) > 1 or re.match("(?i)[nts]", row.cells[labelled[0]]))
                else None
            )
        if found:
            return index if _are_headings(row, list(found.values()), below, is_first=index == 0) else None
    return None


def _are_headings(row: Row, numbers: list[float], below: Row, is_first: bool) -> bool:
    if len(numbers) < 2 or not all(low < high for low, high in pairwise(numbers)):
        return False
    if is_number(row.cells[0]):
        solids = [lenient(cell) for cell in below.cells]
        return is_first and len(numbers) > 2 and all(n % 5 == 0 for n in numbers) and solids == sorted(solids)[::-1]
    said = meaning(row.cells[0])
    if said.role == "temperature":
        return not is_number(below.cell(0))
    if not row.cells[0] or said.role in ("fat", "name", "sfc", "ignore"):
        are_round = all(n % 2.5 == 0 for n in numbers[:2]) or (len(numbers) > 2 and below.cell(0) != row.cells[0])
        return are_round and (is_first or len(numbers) > 2)
    return is_first and len(numbers) > 2 and all(n % 5 == 0 for n in numbers)


def framed_down(grid: Grid, plan: Plan, corrections: Corrections) -> Table:
    rows = grid.head
    table = frame.framed(grid, plan, frame.header_above(rows, _start(rows)), corrections, plan.direction == "across")
    if not plan.all("temperature"):
        free = [c for c in frame.open_columns(table) if frame.mostly(_is_degrees, frame.cells_of(table, c))]
        headed = [c for c in free if frame.role_said(c) == "temperature" and "temperi" not in words(c.heading)]
        exact = [column for column in headed if meaning(column.heading).is_exact]
        with_unit = [column for column in free if degrees_in(column.heading) and not frame.role_said(column)]
        unknown = [column for column in free if frame.role_said(column) in ("", "name", "fat")]
        for column in (exact or headed or with_unit or unknown)[:1]:
            column.role = "temperature"
            if column in unknown and column not in with_unit:
                _check_not_swapped(table, column, unknown)
            for other in [other for other in exact[1:] if _are_other_temperatures(table, column, other)][:1]:
                frame.ask_if_side_by_side(table, column, other, "temperatures")
    if not plan.all("temperature"):
        text = "No column of temperatures was found. Give that column the heading temperature_c."
        frame.not_found(table, text, "temperature")
    return table


def _are_other_temperatures(table: Table, first: Column, second: Column) -> bool:
    differs = any(row.cell(second.index) not in ("", row.cell(first.index)) for row in frame.sample(table))
    return differs and degrees_in(first.heading) == degrees_in(second.heading)


def _check_not_swapped(table: Table, first: Column, unknown: list[Column]) -> None:
    """Without a heading, the temperatures are taken to stand first. But round numbers are as a rule the set ones."""

    def are_round(column: Column) -> bool:
        return all((degrees_of(cell) or 0) % 5 == 0 for cell in frame.cells_of(table, column))

    numbers = [degrees_of(cell) or 0 for cell in frame.cells_of(table, first)]
    falls = len(numbers) > 2 and numbers == sorted(numbers, reverse=True)
    if len(unknown) == 2 and falls and are_round(unknown[1]) and not are_round(first):
        frame.choose_one(table, "Which column holds the temperatures?", unknown[::-1], "temperature")


def _is_degrees(cell: str) -> bool:
    return degrees_of(cell) is not None or cell.startswith("=")


def _start(rows: Sequence[Row]) -> frame.Start | None:
    for index, row in enumerate(rows):
        for column, cell in enumerate(row.cells):
            if meaning(cell) == ("temperature", True):
                below = [n for n in range(index + 1, len(rows)) if _is_degrees(rows[n].cell(column))]
                if below and below[0] - index < 5 and len(row.filled) > 1:
                    return frame.Start(below[0], column)
    for index, row in enumerate(rows):
        columns = [column for column, cell in enumerate(row.cells) if _is_degrees(cell)]
        if columns and any(is_amount(cell) for cell in row.cells[columns[0] + 1 :]):
            return frame.Start(index, columns[0])
    return None


def find_solids(table: Table) -> None:
    plan = table.plan
    frame.assign(table, "fat", lambda column: not frame.is_numeric(table, column) or _has_repeats(table, column))
    numeric = [c for c in frame.open_columns(table) if frame.is_numeric(table, c) or frame.role_said(c) == "sfc"]
    _find_more_labels(table, numeric)
    if not plan.all("sfc"):
        numeric = [column for column in numeric if column.role == "ignore" and frame.cells_of(table, column)]
        measured = [c for c in numeric if frame.role_said(c) not in ("ignore", "temperature", "group", "min", "max")]
        measured = [column for column in measured if not is_estimate(column.heading)] or measured
        headed = [column for column in measured if re.search(r"sf[ci]|solid", words(column.heading))]
        chosen = headed if any(not _fat(column) for column in headed) else measured
        if not plan.header_rows and len(chosen) > 1:
            frame.choose_one(table, "Without a header it is not clear which column holds the SFC.", chosen, "sfc")
        for column in chosen:
            column.role = "sfc"
    taken = set()
    for column in plan.all("sfc"):
        column.label = _fat(column) if _fat(column) not in taken else f"{_fat(column)} (column {column.number})".strip()
        taken.add(column.label)
    if not plan.all("sfc"):
        frame.not_found(
            table, "No column of solid fat contents was found. Give that column the heading sfc_percent.", "sfc"
        )


def _find_more_labels(table: Table, numeric: list[Column]) -> None:
    """Where a temperature comes twice for one fat, another column may tell two curves apart. Replicates are one."""
    plan = table.plan
    if not plan.all("temperature") or any(column.is_corrected for column in plan.all("fat")):
        return
    free = [c for c in frame.open_columns(table) if not _REPLICATE.match(words(c.heading))]
    free = [column for column in free if 1 < len(set(frame.cells_of(table, column))) <= len(frame.sample(table)) / 2]
    texts = [column for column in free if column not in numeric]
    for column in [*texts, *(c for c in free if c in numeric and frame.role_said(c) in ("group", "ignore"))]:
        before = _distinct_points(table)
        column.role = "fat"
        is_the_name = frame.role_said(column) == "name" and plan.all("fat") == [column]
        if _distinct_points(table) <= before and not is_the_name:
            column.role = "ignore"


def _distinct_points(table: Table) -> int:
    temperatures = table.plan.index("temperature")
    return len({(fat, row.cell(temperatures)) for row, fat in islice(fat_names(table), LOOK_AHEAD)})


def _fat(column: Column) -> str:
    return curve_name(column.heading)


def curve_name(heading: str) -> str:
    """The fat in "SFC palm oil (%)"; empty for a bare "SFC"."""
    name = fat_in(heading.replace("_", " "))
    for _ in range(2):  # "solid fraction" goes in two steps
        name = fat_in(_SFC_WORDS.sub(" ", name).strip())
    return re.sub(r"^(of|in) |^\((.*)\)$", r"\2", name)


def _has_repeats(table: Table, column: Column) -> bool:
    """A sample's number stands beside each of its points, or only beside the first."""
    cells = frame.cells_of(table, column)
    return len(set(cells)) < len(frame.sample(table)) and all(map(str.isdecimal, cells))


def _read_across(table: Table) -> None:
    plan = table.plan
    for column in plan.columns:
        column.label = column.heading
        if column in frame.open_columns(table) and degrees_of(column.heading) is not None:
            column.role = "sfc"
    if not plan.all("sfc"):
        return frame.not_found(table, "No temperatures were found in the header. Write them like N10 or 10 °C.", "sfc")
    if not plan.all("fat"):
        filled = [column for column in frame.open_columns(table) if frame.cells_of(table, column)]
        texts = [column for column in filled if not frame.is_numeric(table, column)]
        headed = [column for column in filled if frame.role_said(column) in ("fat", "name")]
        leading = [column for column in filled if column.index == 0]
        for column in ([column for column in headed if column in texts] or texts or headed or leading)[:1]:
            column.role = "fat"
    plan.notes.append(Note("layout", "The temperatures run across the table, so each row was read as a fat."))
    return None


def _find_limits(table: Table) -> None:
    plan = table.plan
    for role in ("min", "max"):
        headed = [column for column in frame.open_columns(table) if frame.role_said(column) == role]
        if len(headed) > 1 and not plan.all(role):
            what = "lower" if role == "min" else "upper"
            frame.choose_one(
                table, f"The columns {listed(c.title for c in headed)} all hold {what} limits.", headed, role
            )
        frame.assign(table, role)
    numeric = [c for c in frame.open_columns(table) if frame.is_numeric(table, c) and frame.role_said(c) != "ignore"]
    if not plan.all("min", "max", "range"):
        ranges = [c for c in numeric if any(read_range(cell) or "±" in cell for cell in frame.cells_of(table, c))]
        if len(ranges) > 1:
            frame.choose_one(table, f"The columns {listed(c.title for c in ranges)} all hold ranges.", ranges, "range")
        if ranges:
            ranges[0].role = "range"
        elif len(numeric) == 2 and not plan.header_rows:
            numeric[0].role, numeric[1].role = "min", "max"
    if not plan.all("min", "max", "range"):
        text = "A target needs the columns temperature_c, sfc_min and sfc_max, or a column of ranges such as 20-30."
        frame.not_found(table, text, "min")


def _check_size(table: Table) -> None:
    columns = table.plan.all("sfc")
    fats = {fat for _, fat in fat_names(table)}
    if table.plan.direction == "down":
        at_most(len(fats) * len(columns), MAX_FATS, "fats")
    else:
        at_most(len(fats) if table.plan.all("fat") else len(table.rows), MAX_FATS, "fats")
    at_most(table.row_count * len(columns), MAX_POINTS, "points")


def leave_out_other_rows(table: Table) -> None:
    plan = table.plan
    values = [column.index for column in plan.all("sfc", "min", "max", "range")]
    label = plan.index("temperature") if plan.all("temperature") else plan.index("fat")
    others = []
    for row in table.kept_rows():
        text = row.cell(label)
        if not plan.all("temperature") or not _is_degrees(text):
            is_property = bool(plan.all("temperature")) and other_thing(text) == "property"
            if is_about_the_analysis(text) or is_property or not any(is_amount(row.cell(c)) for c in values):
                others.append(row.number)
    table.leave_out(others, "only measured points count" if plan.kind != "window" else "only limits count")


def settle_degrees(table: Table) -> None:
    """°C, unless the table says otherwise or its numbers are unlikely in °C."""
    plan = table.plan
    if columns := plan.all("temperature"):
        cells, stated = frame.cells_of(table, columns[0]), [columns[0].heading]
    else:
        cells, stated = [c.label for c in plan.all("sfc")], [c.heading for c in plan.all("fat", "ignore")[:1]]
        stated += [column.heading for column in plan.all("sfc")]
    units = [degrees_in(text) for text in (*stated, *cells)]
    units += [degrees_in_prose(text) for text in frame.surrounding_text(table)]
    plan.degrees = (columns[0].unit if columns else "") or plan.degrees or next(filter(None, units), "")
    numbers = [degrees for cell in cells if (degrees := degrees_of(cell)) is not None]
    if not plan.degrees and numbers and min(numbers) > 200:
        plan.degrees = "K"
        plan.notes.append(Note("assumed", "The temperatures are all above 200, so they were taken to be in kelvin."))
    elif not plan.degrees and numbers and min(numbers) >= 32 and (max(numbers) > 85 or _is_solid_when_hot(table)):
        answers = [Answer(DEGREES[unit], {"degrees": unit}) for unit in "FC"]
        plan.ask(f"The temperatures go up to {max(numbers):g}, and have no unit. Are they in °F or in °C?", *answers)
    plan.degrees = plan.degrees or "C"
    for column in columns:
        column.unit = plan.degrees


def _is_solid_when_hot(table: Table) -> bool:
    temperatures = table.plan.index("temperature")
    return any(
        (degrees_of(column.label if temperatures is None else row.cell(temperatures)) or 0) > _ALL_MELTED
        and lenient(row.cell(column.index)) > 2
        for row in frame.sample(table)
        for column in table.plan.all("sfc", "min")
    )


def settle_solids(table: Table, columns: list[Column]) -> None:
    """Percent or a fraction, of solid or of liquid."""
    plan, columns = table.plan, [column for column in columns if not column.unit]
    cells = [cell for column in columns for cell in frame.cells_of(table, column)]
    labels = [cell for column in plan.all("fat") for cell in frame.cells_of(table, column)[:1]]
    said = words(" ".join([*(c.heading for c in columns[:3]), *labels, *frame.surrounding_text(table), *cells[:3]]))
    are_small = 0 < max((lenient(cell) for cell in cells), default=0) <= 1
    is_fraction = are_small and "percent" not in said and bool(re.search(r"frac|\b0 1\b|ratio|\bg g\b", said))
    for column in columns:
        if _LIQUID.fullmatch(words(column.heading)):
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
