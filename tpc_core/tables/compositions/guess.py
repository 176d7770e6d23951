"""The guess for a composition: which way it runs, and where its names are."""

import re
from collections.abc import Callable, Sequence
from functools import partial
from math import isclose

from tpc_core.chemistry.lexicon import is_word
from tpc_core.tables.batch.guess import CHAIN_ROLES, tag_columns
from tpc_core.tables.cells.grid import Grid, Row
from tpc_core.tables.columns import (
    ask_if_side_by_side,
    assign,
    cells_of,
    framed,
    is_numeric,
    meanings_given,
    mostly,
    naming_columns,
    open_columns,
    role_said,
    sample,
)
from tpc_core.tables.compositions.affixes import without_affix
from tpc_core.tables.compositions.amounts import describe_amounts, find_amounts, find_fat_columns
from tpc_core.tables.compositions.blocks import find_blocks, head_blocks
from tpc_core.tables.compositions.brackets import without_brackets
from tpc_core.tables.compositions.isomers import find_isomers
from tpc_core.tables.corrections import Corrections
from tpc_core.tables.entries import VALUE_ROLES
from tpc_core.tables.header import Start, find_start, header_above, headings
from tpc_core.tables.limits import LOOK_AHEAD, MAX_FATS, MAX_FATS_READ, MAX_TAGS, at_most
from tpc_core.tables.notes import Answer, Note
from tpc_core.tables.numbers import is_amount, is_number, lenient
from tpc_core.tables.peak_names import (
    class_of,
    is_carbon_number,
    is_isomer_word,
    looks_like_a_name,
    meant,
    other_thing,
    sizes_of,
    strength,
)
from tpc_core.tables.plan import Column, Plan, Table
from tpc_core.tables.vocabulary import is_a_word, is_about_the_analysis, is_heading, meaning, position_in, read_position
from tpc_core.text import key, words

_UNIT = re.compile(r"(?i)m?g|(mol|wt) ?%")


def composition_layouts(grid: Grid, corrections: Corrections) -> list[Callable[[Grid, Corrections], Table]]:
    """Return a layout for each way that its names may run."""
    has_row_of_names = _row_of_names(_as_explained(without_affix(grid), corrections)) is not None
    directions = [given] if (given := corrections.get("direction")) else ["down", *["across"] * has_row_of_names]
    return [partial(lay_out_composition, direction=direction) for direction in directions]


def _as_explained(grid: Grid, corrections: Corrections) -> list[Row]:
    meanings = meanings_given(corrections)
    return [Row(row.number, tuple(_as_meant(cell, meanings) for cell in row.cells)) for row in grid.head]


def lay_out_composition(grid: Grid, corrections: Corrections, direction: str) -> Table:
    grid, plan = without_brackets(without_affix(grid)), Plan("composition", direction)
    rows = _as_explained(grid, corrections)
    header = header_above(rows, _start(rows)) if direction == "down" else _header_across(rows, _row_of_names(rows) or 0)
    table = framed(grid, plan, [grid.rows[rows.index(row)] for row in header], corrections)
    if plan.direction == "down":
        _find_names(table)
    if plan.direction == "across":
        _read_across(table)
    elif plan.is_recognised:
        _read_down(table)
    # Once the names are known, the columns that the user set aside are weighed too. So none takes the place of another.
    for column in plan.columns:
        column.role = "ignore" if column.is_set_aside else column.role
    describe_amounts(table)
    head_blocks(table)
    _check_size(table)
    return table


def _as_meant(cell: str, meanings: dict[str, str]) -> str:
    return meant(cell, meanings, "tag") if meanings and (len(cell) > 2 or not strength(cell)) else cell


def _read_down(table: Table) -> None:
    if table.plan.names == "acid":
        find_isomers(table)
    _find_labels(table)
    find_fat_columns(table)
    if not table.plan.all("fat"):
        find_blocks(table)
    find_amounts(table)


def _check_size(table: Table) -> None:
    plan, columns = table.plan, [column.index for column in table.plan.all("amount", "max")]
    if plan.direction == "across" and not plan.all("position"):
        at_most(len(table.rows) - LOOK_AHEAD, MAX_FATS_READ, "fats")
    is_all_read = not plan.only and (len(columns) if plan.direction == "down" else len(table.rows)) <= MAX_FATS
    if plan.names == "tag" and is_all_read and len(table.rows) * len(columns) > MAX_TAGS:
        filled = sum(row.cell(column) not in ("", "0") for row in table.rows for column in columns)
        at_most(filled, MAX_TAGS, "TAGs in all its fats")


def _weight(cell: str) -> int:
    return strength(cell) or is_carbon_number(cell)


def _start(rows: Sequence[Row]) -> Start | None:
    start = find_start(rows, _weight, needs_value=True)
    for index, row in enumerate(rows[: start.row if start else -1]):
        roles = [meaning(cell).role for cell in row.cells]
        if set(CHAIN_ROLES) <= set(roles) and not (start and is_heading(row.cell(start.column))):
            return Start(index + 1, roles.index("sn1"))
    return start


def _row_of_names(rows: Sequence[Row]) -> int | None:
    """Return the place of a row of names.

    Instruments often write a row for each sample, under a row with the acids or TAGs.
    """

    def merit(index: int) -> int:
        below = rows[index + 1 : index + 8]
        names = {
            cell: _weight(cell)
            for column, cell in enumerate(rows[index].cells)
            if not is_a_word(cell) and any(is_amount(row.cell(column)) for row in below) and _weight(cell)
        }
        return sum(names.values()) if len(names) > 1 else 0

    best = max(range(min(len(rows), LOOK_AHEAD // 4)), key=merit)
    names = set(filter(_weight, rows[best].cells))  # a long table repeats its header on each page
    return next(index for index, row in enumerate(rows) if names <= set(row.cells)) if merit(best) else None


def _find_names(table: Table) -> None:
    plan = table.plan
    if not plan.all("tag", "acid"):
        chains = [c for c in plan.columns if c.role in CHAIN_ROLES or role_said(c) in CHAIN_ROLES]
        if len(chains) == 3 and (plan.all(*CHAIN_ROLES) or not is_numeric(table, chains[0])):
            for role in CHAIN_ROLES:
                assign(table, role)
        else:
            _take_likeliest(table)
    plan.names = "acid" if plan.all("acid") else "tag"
    columns = plan.all("acid") or tag_columns(plan)
    if not columns or (not columns[0].is_corrected and _are_carbon_numbers(cells_of(table, columns[0]))):
        return _tell_no_names(table)
    if key(columns[0].heading) == "refid":
        plan.letters = "tpc"
    _check_for_a_second_table(table, columns[0])
    what = "fatty acids" if plan.names == "acid" else "TAGs"
    plan.notes.append(Note("layout", f"The {what} are in the column {columns[0].title}."))
    return None


def _take_likeliest(table: Table) -> None:
    """Take the likeliest column of names.

    A name that is repeated counts once: a column of g is a unit, and one of CPO a sample.
    """

    def merit(column: Column, role: str) -> tuple[bool, bool, int, bool]:
        names = {meant(cell, table.plan.meanings, role) for cell in cells_of(table, column)}
        weight = sum(strength(name, role) for name in names)
        said = role_said(column)
        is_likely = said not in ("fat", "group", "unit", "ignore")
        return weight > 0, is_likely, weight * (2 if said == role else 1), said == role

    candidates = [(column, role) for column in open_columns(table) for role in ("tag", "acid")]
    best = max(candidates, key=lambda candidate: merit(*candidate), default=None)
    if best and merit(*best)[0] and role_said(best[0]) != "unit":
        are_letters = all(len(cell) < 3 for cell in cells_of(table, best[0]))
        if merit(*best)[1] or not are_letters:  # the samples A, B and C are not acids
            best[0].role = best[1]


def _check_for_a_second_table(table: Table, names: Column) -> None:
    """Ask about a second table.

    A second column of names is harmless while it spells the same molecules in another way.
    """
    role, rows = table.plan.names, sample(table)
    for column in open_columns(table):
        cells = cells_of(table, column)
        least = 1 if key(column.heading)[-3:] == key(names.heading)[-3:] else 2  # CPO may be a sample's code
        if len(set(cells)) > 1 and mostly(bool, [strength(cell, role) >= least for cell in cells]):
            pairs = [(sizes_of(row.cell(names.index), role), sizes_of(row.cell(column.index), role)) for row in rows]
            if any(left and right and not dict(left).keys() & dict(right).keys() for left, right in pairs):
                first, second = sorted((names, column), key=lambda each: each.index)
                return ask_if_side_by_side(table, first, second, "names")
    return None


def _are_carbon_numbers(names: Sequence[str]) -> bool:
    """Return whether the names count a TAG's carbons. C28 and C30 could be acids, but not beside C32 to C54."""
    readable = {name for name in names if strength(name)}
    return sum(map(is_carbon_number, names)) > 1 and all(re.fullmatch(r"\D*[23][0-9]", name) for name in readable)


def _tell_no_names(table: Table) -> None:
    cells = [cell for row in table.grid.head for cell in row.cells]
    table.plan.is_recognised = False
    if any(is_carbon_number(cell) or re.match("carbon|e?cn$", key(cell)) for cell in cells):
        table.plan.ask(
            "This table gives carbon numbers or sum formulas. Each of those fits many TAGs, which melt differently. "
            "Give the single TAGs, such as POP, or the fatty acids, such as 16:0."
        )
    else:
        text = "No column of TAGs or fatty acids was found. Give one, such as POP or 16:0, and one of percentages."
        cure = Answer("", {"names": {"NAME": "MEANING"}})
        table.plan.ask(f"{text} If your names are not known here, say what each means.", cure)


def _find_labels(table: Table) -> None:
    free = table.plan.all("ignore")
    assign(table, "position", lambda c: not mostly(_is_no_position, cells_of(table, c)), free)
    assign(table, "unit", lambda column: not is_numeric(table, column), free)
    for column in table.plan.all("ignore"):
        cells = cells_of(table, column)
        is_position = any(position_in(cell)[0] for cell in cells) and all(map(read_position, cells))
        if is_position and table.plan.index("position") is None and not any(len(key(cell)) > 9 for cell in cells):
            column.role = "position"
        elif mostly(_UNIT.fullmatch, cells) and not table.plan.all("unit"):
            column.role = "unit"


def _is_no_position(cell: str) -> bool:
    """Return whether it is an amount. Palm stearin is often called POs."""
    return is_number(cell) and not read_position(cell)


def _header_across(rows: Sequence[Row], names_row: int) -> list[Row]:
    """Return the names, with any row of units or second names next to them."""
    first = last = names_row
    columns = [index for index, cell in enumerate(rows[names_row].cells) if _weight(cell)]
    above = [rows[first - 1].cell(column) for column in columns] if first else []
    if mostly(_weight, above) or any(key(cell) in ("trans", "tfa") for cell in above):
        first -= 1
    while last + 2 < len(rows) and last < names_row + 2:
        cells = [rows[last + 1].cell(column) for column in columns]
        if any(map(is_amount, cells)) or not any(cells):
            break
        last += 1
    return list(rows[first : last + 1])


def _read_across(table: Table) -> None:
    plan = table.plan
    header = [row for row in table.grid.rows[: plan.first_row] if row.number in plan.header_rows]
    for column, parts in zip(plan.columns, headings(header, table.grid.width), strict=True):
        names = [part for part in parts if _weight(_as_meant(part, plan.meanings)) or looks_like_a_name(part)]
        names += [part for part in parts if is_isomer_word(part)]
        column.label = f"{names[0]} ({names[1]})" if len(names) > 1 else (names or parts or [""])[0]
    named = [_as_meant(column.label, plan.meanings) for column in plan.columns if not is_a_word(column.label)]
    plan.names = max(("tag", "acid"), key=lambda role: sum(strength(name, role) for name in named))
    are_spelt_out = sum(strength(name, "acid") == 2 for name in named) > 2
    for column in plan.all("ignore"):
        is_an_element = are_spelt_out and len(plan.meant(column.label)) < 3  # P is phosphorus beside 16:0 and 18:1
        if _heads_a_peak(column, plan) and not is_an_element and any(map(is_amount, cells_of(table, column))):
            limit = re.search(r"\b(min|max)$", words(column.heading))
            column.role = limit[1] if limit else "amount"
    peaks = [plan.meant(column.label) for column in plan.all(*VALUE_ROLES)]
    if not any(strength(name, plan.names) for name in peaks) or _are_carbon_numbers(peaks):
        return _tell_no_names(table)
    _find_labels(table)
    if not plan.all("fat"):
        properties = [c for c in plan.columns if other_thing(c.heading) in ("property", "total")]
        labels = [c for c in plan.all("ignore") if c not in properties or not is_numeric(table, c)]
        for column in naming_columns(table, labels):
            column.role = "fat"
    _leave_out_other_rows(table)
    for column in plan.all("ignore") if plan.names == "acid" else ():
        if class_of(column.label) and is_numeric(table, column):  # to hold the acids against it
            column.role = "amount"
    plan.notes.append(Note("layout", "The names run across the table, so each row was read as a fat."))
    return None


def _heads_a_peak(column: Column, plan: Plan) -> bool:
    if is_a_word(column.label) or (is_about_the_analysis(column.heading) and len(column.heading) > 3):
        return False
    is_unknown_peak = other_thing(column.label) in ("unnamed", "other") and column.heading[1:].strip("0123456789")
    return bool(strength(plan.meant(column.label), plan.names) or looks_like_a_name(column.label) or is_unknown_peak)


def _leave_out_other_rows(table: Table) -> None:
    values = [column.index for column in table.plan.all(*VALUE_ROLES)]
    labels = [column.index for column in table.plan.columns if column.index < values[0] or column.role == "fat"]
    about, empty, totals = [], [], []
    for row in table.kept_rows():
        if not any(is_number(row.cell(column)) for column in values):
            empty.append(row.number)
            heads = [key(row.cell(c)) in key(table.plan.columns[c].heading) for c in values if strength(row.cell(c))]
            if heads.count(False) > 1:
                table.plan.ask(f"Row {row.number} starts another table, with other names. Give each name one column.")
        elif any(is_about_the_analysis(row.cell(column)) for column in labels):
            about.append(row.number)
        elif any(is_word(row.cell(column), "total") for column in labels) and _is_sum(table, row, values):
            totals.append(row.number)
    table.leave_out(totals, "a sum of several fats is not a fat")
    table.leave_out(empty, "there are no amounts in it" if len(empty) == 1 else "there are no amounts in them")
    table.leave_out(about, "a standard deviation, a retention time or a constant is not a fat")


def _is_sum(table: Table, row: Row, columns: list[int]) -> bool:
    """Return whether the row is a sum. Beside a row for sn-2, a row called Total is the whole fat."""
    own, every = (sum(lenient(r.cell(c)) for r in rows for c in columns) for rows in ([row], sample(table)))
    return len(table.rows) > 2 and isclose(2 * own, every, rel_tol=0.01)
