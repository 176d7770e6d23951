"""Where the temperatures of a curve or a target stand, and their unit."""

import re
from collections.abc import Sequence
from itertools import pairwise, zip_longest

from tpc_core.chemistry.lexicon import has_word, is_word, without_words
from tpc_core.tables.cells.grid import Grid, Row
from tpc_core.tables.columns import (
    ask_if_side_by_side,
    cells_of,
    choose_one,
    framed,
    is_numeric,
    mostly,
    not_found,
    open_columns,
    role_said,
    sample,
    surrounding_text,
)
from tpc_core.tables.corrections import Corrections
from tpc_core.tables.header import Start, header_above
from tpc_core.tables.notes import Answer, Note
from tpc_core.tables.numbers import degrees_of, is_amount, is_number, lenient
from tpc_core.tables.peak_names import other_thing
from tpc_core.tables.plan import Column, Plan, Table
from tpc_core.tables.vocabulary import DEGREES, degrees_in, degrees_in_prose, is_about_the_analysis, meaning
from tpc_core.text import words

_ALL_MELTED = 76  # °C: no natural fat is solid here


def temperatures_in(cells: Sequence[str], labelled: bool = False) -> dict[int, float]:
    """Return the temperatures by their place.

    A labelled one, such as N10 or 10 °C, is more than a number. SFC 1 and SFC 2 are duplicates.
    """
    found = {index: degrees for index, cell in enumerate(cells) if (degrees := degrees_of(cell)) is not None}
    named = {index: found[index] for index in found if not re.fullmatch("[-−+0-9.,eE± ]+", cells[index])}
    if sorted(set(named.values())) == list(range(1, len(set(named.values())) + 1)):
        found = {index: found[index] for index in found if index not in named or degrees_in(cells[index])}
    return {index: found[index] for index in found if index in named or not labelled}


def counts_rows(cells: Sequence[str]) -> bool:
    """Return whether the cells count up, as the numbers of tubes or of a certificate's lines do."""
    is_enough = len(cells) > 2 or list(cells) == ["1", "2"]
    return is_enough and all(a.isdecimal() and b == str(int(a[:9]) + 1) for a, b in pairwise(cells))


def _below_preamble(rows: Sequence[Row]) -> Sequence[Row]:
    """Return the rows without lines such as "Lot, 45" above a wider table."""
    wider = next((index for index, row in enumerate(rows) if len(row.cells) > 2), 0)
    pairs = [index for index, row in enumerate(rows[:wider]) if row.cell(0) and is_number(row.cell(1))]
    return rows[pairs[-1] + 1 :] if pairs and not any(_is_degrees(row.cell(0)) for row in rows[:wider]) else rows


def row_of_temperatures(rows: Sequence[Row]) -> Row | None:
    """Return the row that heads the N-values.

    The trade writes a row for each sample, under N10, N20 and so on, or under bare temperatures.
    """
    rows = _below_preamble(rows)
    labelled = [temperatures_in(row.cells, labelled=True) for row in rows]
    for index, (row, below) in enumerate(pairwise(rows)):
        if meaning(row.cells[0]) == ("temperature", True) and _is_degrees(below.cell(0)) and below.cell(0) != "1":
            return None
        goes_on = any(degrees_of(cell := below.cell(c)) is not None and not is_amount(cell) for c in labelled[index])
        if len(labelled[index]) > 1 and not goes_on and not any(map(degrees_in, map(below.cell, labelled[index]))):
            return row
        if len(labelled[index]) == 1 and is_amount(cell := below.cell(column := min(labelled[index]))):
            is_alone = not any(labelled[index + 1 :]) and not degrees_in(cell)
            if is_alone and re.match("(?i)[nts]", row.cells[column]):
                return row
        if numbers := list(temperatures_in(row.cells).values()):
            if _are_headings(row, numbers, below, is_first=index == 0):
                return row
            if not any(len(each) > 1 for each in labelled[index + 1 : index + 12]):
                return None
    return None


def _are_headings(row: Row, numbers: list[float], below: Row, is_first: bool) -> bool:
    if len(numbers) < 2 or not all(low < high for low, high in pairwise(numbers)):
        return False
    are_set = is_first and len(numbers) > 2 and all(n % 5 == 0 for n in numbers)
    if _is_degrees(row.cells[0]):
        solids = [lenient(cell) for cell in below.cells]
        return are_set and solids == sorted(solids, reverse=True)
    said = meaning(row.cells[0])
    if said.role == "temperature":
        return not is_number(below.cell(0))
    if not row.cells[0] or said.role in ("fat", "name", "sfc", "ignore"):
        are_round = all(n % 2.5 == 0 for n in numbers[:2]) or (len(numbers) > 2 and below.cell(0) != row.cells[0])
        return are_round and (is_first or len(numbers) > 2)
    return are_set


def framed_down(grid: Grid, plan: Plan, corrections: Corrections) -> Table:
    rows = _below_preamble(grid.head)
    named = [temperatures_in(column, labelled=True) for column in zip_longest(*(r.cells for r in rows), fillvalue="")]
    table = framed(grid, plan, _header(rows, named), corrections, plan.direction == "across")
    if not plan.all("temperature"):
        labelled = [c for c in open_columns(table) if c.index < len(named) and len({*named[c.index].values()}) > 1]
        free = [c for c in open_columns(table) if mostly(_is_degrees, cells_of(table, c))]
        headed = [c for c in free if role_said(c) == "temperature" and "temperi" not in words(c.heading)]
        exact = [column for column in headed if meaning(column.heading).is_exact]
        with_unit = [column for column in free if degrees_in(column.heading) and not role_said(column)]
        with_unit = [c for c in with_unit if c is free[0] or not re.fullmatch(r"(\w+ )?[CFK]", c.heading)]  # Blend C
        labelled = sorted((c for c in labelled if role_said(c) != "fat"), key=lambda c: -len(named[c.index]))
        for column in (exact or headed or with_unit or labelled or _likely(table, free))[:1]:
            column.role = "temperature"
            for other in [other for other in exact[1:] if _are_other_temperatures(table, column, other)][:1]:
                ask_if_side_by_side(table, column, other, "temperatures")
    if not plan.all("temperature"):
        text = "No column of temperatures was found. Give that column the heading temperature_c."
        not_found(table, text, "temperature")
    return table


def _header(rows: Sequence[Row], named: list[dict[int, float]]) -> list[Row]:
    for index, row in enumerate(rows):
        for column, cell in enumerate(row.cells):
            if meaning(cell) == ("temperature", True):
                below = [n for n in range(index + 1, len(rows)) if _is_degrees(rows[n].cell(column))]
                if below and below[0] - index < 5 and len(row.filled) > 1:
                    return header_above(rows, Start(below[0], column))
    if len(most := max(named, key=len, default={})) > 1:  # a certificate has other lines between header and SFC
        column, above = (
            named.index(most),
            [row for row in rows[: min(most)] if row.cells[1:] and not any(map(is_number, row.cells))],
        )
        merits = {
            row: (sum(bool(meaning(c).role) for c in row.cells[1:] if len(c) > 1), len(row.filled)) for row in above
        }
        top = rows.index(max(above, key=merits.__getitem__)) if above else min(most)
        others = [index for index in range(top + 1, min(most)) if rows[index].cell(column)]
        start = Start(others[0] - top if others else min(most), column)
        return header_above(rows[top:] if others else rows, start)
    for index, row in enumerate(rows):
        columns = [column for column, cell in enumerate(row.cells) if _is_degrees(cell)]
        if columns and any(is_amount(cell) for cell in row.cells[columns[0] + 1 :]):
            return header_above(rows, Start(index, columns[0]))
    return header_above(rows, None)


def _likely(table: Table, free: list[Column]) -> list[Column]:
    """Return the likely columns of temperatures.

    Without a known heading, the temperatures stand first. But round numbers are as a rule the set ones.
    """

    def are_set(column: Column) -> bool:
        return all((degrees_of(cell) or 0) % 5 == 0 for cell in cells_of(table, column))

    unknown = [column for column in free if role_said(column) in ("", "name", "fat")]
    unknown.sort(key=lambda column: role_said(column) == "fat" and not is_numeric(table, column))
    counters = [column for column in unknown if counts_rows(cells_of(table, column))]
    others = [column for column in unknown if column not in counters]
    has_better = any(map(are_set, others)) or (others and any(role_said(column) == "sfc" for column in free))
    if has_better or any(cells_of(table, column)[0] == "1" for column in counters):
        unknown = others
    for other in unknown[1:]:
        numbers = [degrees_of(cell) or 0 for cell in cells_of(table, other)]
        if len(numbers) > 2 and numbers != sorted(numbers, reverse=True) and are_set(other) and not are_set(unknown[0]):
            choose_one(table, "Which column holds the temperatures?", [other, unknown[0]], "temperature")
    return unknown


def _are_other_temperatures(table: Table, first: Column, second: Column) -> bool:
    differs = any(row.cell(second.index) not in ("", row.cell(first.index)) for row in sample(table))
    return differs and degrees_in(first.heading) == degrees_in(second.heading)


def _is_degrees(cell: str) -> bool:
    return degrees_of(cell) is not None or cell.startswith("=")


def values_of(table: Table, column: Column, with_gaps: bool = False) -> list[str]:
    """Return a column's cells in the rows that have a temperature."""
    down = table.plan.index("temperature")
    cells = [row.cell(column.index) for row in sample(table) if down is None or _is_degrees(row.cell(down))]
    return cells if with_gaps else list(filter(None, cells))


def leave_out_other_rows(table: Table) -> None:
    plan, down = table.plan, table.plan.index("temperature")
    values = [column.index for column in plan.all("sfc", "min", "max", "range")]
    labels = [] if down is None else plan.all("fat", "ignore")  # one may say which rows are the test for solid fat
    tests = [column.index for column in labels if any(map(says_solid, cells_of(table, column)))]
    is_plain = down is not None and mostly(is_number, cells_of(table, plan.columns[down]))
    others, names = [], [""] * len(tests)
    for row in (row for row in table.kept_rows() if not (plan.kind == "window" and is_slip_point(row))):
        text = row.cell(plan.index("fat") if down is None else down)
        names = [row.cell(test) or above for test, above in zip(tests, names, strict=True)]  # it may be written once
        is_other = any(_names_something_else(name) and not has_word(name, "sfc", "solid") for name in names)
        if is_other or down is None or not _is_degrees(text):
            is_other = (
                is_other
                or is_about_the_analysis(text)
                or (down is not None and _names_something_else(text) and not (is_plain and _is_a_slip(text)))
            )
            if is_other or not any(is_amount(cell) or is_word(cell, "liquid") for cell in map(row.cell, values)):
                others.append(row.number)
    table.leave_out(others, "only measured points count" if plan.kind != "window" else "only limits of SFC count")


def is_slip_point(row: Row) -> bool:
    return any(has_word(cell, "slip_point") for cell in row.cells[:3])


def says_solid(text: str) -> bool:
    return meaning(text).role == "sfc" and not without_words(text, "sfc", "solid", "content")


def _is_a_slip(text: str) -> bool:
    """Return whether it is no name of a test either, such as #DIV/0! or “about 10”."""
    return not other_thing(text) and bool(re.search(r"^#|[0-9]$|^(?i:nan|n/?a|inf)$", text))


def _names_something_else(text: str) -> bool:
    """Return whether the text names another test. A line about solid fat does not, nor does a mistyped temperature."""
    is_worded = re.match(r"\W*[^\W\d]\D|.*[0-9]:[0-9]", text) or other_thing(text) == "property"
    return bool(is_worded) and not (has_word(text, "sfc", "solid") and re.search("[0-9]", text))


def settle_degrees(table: Table) -> None:
    """Settle the unit: °C, unless the table says otherwise or its numbers are unlikely in °C."""
    plan = table.plan
    if columns := plan.all("temperature"):
        cells, stated = values_of(table, columns[0]), [columns[0].heading]
    else:
        cells, stated = [c.label for c in plan.all("sfc")], [c.heading for c in plan.all("fat", "ignore")[:1]]
        stated += [column.heading for column in plan.all("sfc")]
    units = [degrees_in(text) for text in (*stated, *cells)]
    units += [degrees_in_prose(text) for text in surrounding_text(table)]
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
        for row in sample(table)
        for column in table.plan.all("sfc", "min")
    )
