"""The guess for a sheet of fats, and whether a table is a sheet or a composition."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from itertools import pairwise

from tpc_core.chemistry.lexicon import is_word
from tpc_core.errors import InputError, quoted
from tpc_core.tables.accounting import making_a_whole
from tpc_core.tables.cells.grid import Grid, Row
from tpc_core.tables.columns import cells_of, framed, is_numeric, naming_columns, not_found, open_columns, role_said
from tpc_core.tables.compositions.affixes import without_affix
from tpc_core.tables.compositions.guess import composition_layouts
from tpc_core.tables.corrections import Corrections
from tpc_core.tables.entries import fat_names
from tpc_core.tables.header import headings
from tpc_core.tables.notes import Answer
from tpc_core.tables.numbers import degrees_of, is_number, lenient
from tpc_core.tables.peak_names import is_carbon_number, strength
from tpc_core.tables.plan import Column, LeftOut, Plan, Table
from tpc_core.tables.sfc.guess import check_size, find_solids, settle_units
from tpc_core.tables.sfc.lots import TAKE_REPEATS, leave_out_earlier_lots
from tpc_core.tables.sfc.temperatures import (
    framed_down,
    leave_out_other_rows,
    row_of_temperatures,
    temperatures_in,
    values_of,
)
from tpc_core.tables.specifications.headings import FIELDS, role_of
from tpc_core.tables.vocabulary import ROLES, ROLES_OF, degrees_in, fat_in, is_about_the_analysis, meaning, read_form
from tpc_core.text import key, listed, words

_HEADER_WITHIN = 30  # rows


def layouts_of_fats(grid: Grid, corrections: Corrections) -> Sequence[Callable[[Grid, Corrections], Table]]:
    """Return those of a composition, unless the user's corrections or the table's own headings make it a sheet."""
    roles, sheet_roles = _roles_given(corrections), set(ROLES_OF["sheet"])
    if roles & sheet_roles - set(ROLES_OF["composition"]) or (roles <= sheet_roles and _is_sheet(grid, corrections)):
        return [lay_out_sheet]
    return composition_layouts(grid, corrections)


def _roles_given(corrections: Corrections) -> set[str]:
    return {role.partition(":")[0].strip() for role in (corrections.get("columns") or {}).values()}


def _is_sheet(grid: Grid, corrections: Corrections) -> bool:
    with suppress(InputError):  # what is wrong with a composition is told when it is read as one
        table = _framed(without_affix(Grid(grid.head)), corrections)
        return table.plan.is_recognised and _says_so(table) and not _holds_a_composition(table)
    return False


def _says_so(table: Table) -> bool:
    """Return whether the headings say that it is a curve.

    Any two columns of numbers would do for a curve, and C, K or T may head something else.
    """
    plan, labels = table.plan, _temperatures(table)
    has_words = any(role_said(column) == "sfc" for column in plan.columns)
    if plan.all(*FIELDS) or has_words or any(degrees_in(label) or label[:1] in "NS" for label in labels):
        return True
    is_headed = any(role_said(column) == "temperature" for column in plan.all("temperature"))
    are_round = all((degrees_of(label) or 0) % 5 == 0 for label in labels)
    return _falls(table) and (is_headed or (are_round and len(labels) > 2))


def _temperatures(table: Table) -> list[str]:
    columns = table.plan.all("temperature")
    return values_of(table, columns[0]) if columns else [column.label for column in table.plan.all("sfc")]


def _falls(table: Table) -> bool:
    """Return whether every curve falls, from its coldest point to its warmest."""
    degrees = [degrees_of(label) or 0 for label in _temperatures(table)]
    columns = [values_of(table, column, with_gaps=True) for column in table.plan.all("sfc")]
    curves = columns if table.plan.all("temperature") else zip(*columns, strict=True)
    points = (sorted((at, -lenient(cell)) for at, cell in zip(degrees, each, strict=True) if cell) for each in curves)
    return len(set(degrees)) > 1 and all(each[0][1] <= each[-1][1] for each in points if each)


def _holds_a_composition(table: Table) -> bool:
    """Return whether it is an analysis.

    One may have an iodine value or N-values too, and a sheet's fats may be called Olein, Lauric or POS.
    """
    plan = table.plan
    spare = [column for column in plan.all("ignore") if is_numeric(table, column)]
    if len(acids := [column for column in spare if _is_molecule(column.heading)]) > 1:
        most = max(sum(lenient(row.cell(column.index)) for column in acids) for row in table.rows)
        return not (len(plan.all("sfc")) > 1 and len(acids) < 4 and most < 90)  # a few acids beside the N-values
    if len(unknown := [column for column in spare if not role_said(column)]) > 2 and making_a_whole(table, [], unknown):
        return True  # of acids whose names are not understood
    named = [column.heading for column in plan.all("temperature", "sfc") if _is_molecule(fat_in(column.heading))]
    if plan.all("temperature") and len(named) > 1:
        return not _falls(table) or _is_molecule(plan.all("temperature")[0].heading) or ":" in "".join(named)
    rows = table.grid.rows
    if any(sum(":" in cell and _is_molecule(cell) for cell in set(row.cells)) > 2 for row in rows):
        return True
    for column in plan.columns:
        names = {cell: row for row in rows if _is_molecule(cell := row.cell(column.index))}
        is_sure = sum(":" in name or row.number < plan.first_row for name, row in names.items()) > 1
        is_listed = role_said(column) in ("tag", "acid", "sn1") or any(_are_amounts(table, c) for c in spare)
        if is_sure or (names and is_listed and column.role != "made_from"):
            return True
    return False


def _is_molecule(text: str) -> bool:
    return bool(strength(text) or is_carbon_number(text)) and not role_of(text)


def _are_amounts(table: Table, column: Column) -> bool:
    said = role_said(column)
    return said == "amount" or (not said and 95 <= sum(map(lenient, cells_of(table, column))) <= 102)


def lay_out_sheet(grid: Grid, corrections: Corrections) -> Table:
    table = _framed(grid, corrections)
    plan = table.plan
    if plan.is_recognised:
        check_size(table)
        if plan.all("temperature"):
            leave_out_other_rows(table)
        else:
            _leave_out_other_rows(table)
        _leave_out_unwanted(table)
        leave_out_earlier_lots(table)
        if not plan.all("temperature"):
            _ask_about_names(table)
        settle_units(table)
    return table


def _framed(grid: Grid, corrections: Corrections) -> Table:
    """Return the table with a row for each fat, turned if need be; or, where a column holds temperatures, with one for
    each point.
    """
    start, given = Grid(grid.head), _roles_given(corrections)
    rows, columns = start.rows[:_HEADER_WITHIN], start.turned().rows[:_HEADER_WITHIN]
    header, labels = (max(lines, key=_merit) for lines in (rows, columns))
    has_fields_down = _merit(labels) > _merit(header) and any(role_of(cell) in FIELDS for cell in labels.cells)
    has_fields = bool((given | set(map(role_of, header.cells))) & set(FIELDS)) and not any(map(_heads_points, rows))
    is_across = (has_fields or row_of_temperatures(rows) is not None) and not has_fields_down
    direction = corrections.get("direction") or ("across" if is_across else "down")
    has_row_of_points = direction == "down" and not has_fields_down
    if "temperature" in given or has_row_of_points:
        table = framed_down(grid, Plan("sheet", "down"), corrections)
        _find_fields(table)
        find_solids(table)
        return table
    grid = grid.turned() if direction == "down" else grid
    table = framed(grid, Plan("sheet", direction), _header(grid.head), corrections, direction == "down")
    _find_fields(table)
    _find_n_values(table)
    for column in [] if table.plan.all("fat") else naming_columns(table, open_columns(table)):
        column.role = "fat"
    return table


def _heads_points(row: Row) -> bool:
    roles = {meaning(cell).role for cell in row.cells}
    return {"temperature", "sfc"} <= roles and not temperatures_in(row.cells)


def _merit(row: Row) -> int:
    """Return how many of a sheet's headings a row has. Bare temperatures count if they are round and rise."""
    labelled = temperatures_in(row.cells, labelled=True)
    bare = [degrees for index, degrees in temperatures_in(row.cells).items() if index not in labelled]
    are_set = (
        len(bare) > 2
        and not role_of(row.cells[0])
        and all(a < b for a, b in pairwise(bare))
        and all(n % 5 == 0 for n in bare[:2])
    )
    return len({*labelled.values(), *(bare if are_set else ()), *(set(map(role_of, row.cells)) & set(FIELDS))})


def _header(rows: Sequence[Row]) -> list[Row]:
    """Return the row with most headings, with a row of groups above it, and one of temperatures or units below."""
    first = last = max(range(min(len(rows), _HEADER_WITHIN)), key=lambda index: _merit(rows[index]))
    main, above = rows[first], rows[first - 1]
    if main.number - above.number == 1 and any(above.cells[1:]) and not above.cell(0).endswith(":"):
        is_about = any(role_of(cell) or meaning(cell).role in ("sfc", "temperature") for cell in above.filled)
        first -= is_about and not any(map(is_number, above.cells))
    while last + 1 < min(len(rows), first + 3) and _is_lower_header(rows[last + 1], main):
        last += 1
    return list(rows[first : last + 1])


def _is_lower_header(row: Row, main: Row) -> bool:
    """Return whether it names no fat, and has no value under a heading that is whole."""
    names = [0, *(i for i, cell in enumerate(main.cells) if meaning(cell).role in ("fat", "name"))]
    is_nameless = all(row.cell(i) in ("", "-", main.cell(i)) or meaning(row.cell(i)).role == "unit" for i in names)
    return is_nameless and not any(is_number(cell) and role_of(main.cell(i)) for i, cell in enumerate(row.cells))


def _parts(table: Table) -> list[list[str]]:
    header = [row for row in table.grid.rows[: table.plan.first_row] if row.number in table.plan.header_rows]
    return headings(header, table.grid.width)


def _find_fields(table: Table) -> None:
    plan, parts = table.plan, _parts(table)
    for column in open_columns(table):  # “form” may also be that of the delivery, such as flakes
        if role_said(column) == "polymorph" and any(map(read_form, cells_of(table, column))):
            column.role = "polymorph"
    for role in FIELDS:
        found = plan.all(role) or [c for c in open_columns(table) if role in map(role_of, parts[c.index])]
        found = [column for column in found if cells_of(table, column)] or found[:1]
        if role == "made_from" and found and found[0].index == 0 and not found[0].is_corrected:
            has_names = any(role_said(column) in ("fat", "name") for column in plan.columns)
            found = found if has_names else found[1:]  # a first column such as Raw material names the fats
        if len(found) > 1:
            plan.ask(
                f"{listed(column.title for column in found)} could each give “{ROLES[role]}”. Which one counts?",
                *(
                    Answer(f"Use {c.title}", {"columns": {o.number: role if o is c else "ignore" for o in found}})
                    for c in found[:6]
                ),
            )
        for column in found:
            column.role = role


def _find_n_values(table: Table) -> None:
    plan = table.plan
    for column, parts in zip(plan.columns, _parts(table), strict=True):
        column.label = next((text for text in (column.heading, *parts[1:]) if _is_n_value(text, parts)), "")
        if column.label and column.role == "ignore" and not column.is_corrected:
            column.role = "sfc"
        elif column.role == "sfc" and not column.label:
            raise InputError(f"The heading {column.title} gives no temperature. Write it like N10 or 10 °C.")
    if not plan.all("sfc", *FIELDS):
        text = "A sheet of fats needs a heading such as made_from, iodine_value, price, N10 or N20."
        not_found(table, text, "made_from")


def _is_n_value(text: str, parts: list[str]) -> bool:
    """Return whether it heads an N-value. Under any group's name N10 is one, but 40 °C under Viscosity is not."""
    return degrees_of(text) is not None and (text == " ".join(parts) or text.startswith(("N", "SFC")))


def _leave_out_other_rows(table: Table) -> None:
    plan = table.plan
    header = {row.cells for row in table.grid.head if row.number in plan.header_rows}
    numbers, parent = [column.index for column in plan.all("sfc", "iodine_value", "price")], plan.index("made_from")
    empty, others = [], []
    for row in table.kept_rows():
        name = row.cell(plan.index("fat"))
        if not row.cell(parent) and not any(map(str.isdigit, "".join(map(row.cell, numbers)))):
            empty.append(row.number)
        elif (
            row.cells in header
            or is_about_the_analysis(name)
            or (is_word(name, "summary", "total") and len(table.rows) > 2)
        ):
            others.append(row.number)
    table.leave_out(empty, "a fat needs a parent, an iodine value, a price or an N-value")
    table.leave_out(others, "only fats count")


def _ask_about_names(table: Table) -> None:
    plan, seen = table.plan, dict[str, int]()
    named = list(fat_names(table))
    for row, name in named:
        if len(named) > 1 and not any(row.cell(column.index) for column in plan.all("fat")):
            text = f"The fat in {table.place(row.number)} has no name. Give it one."
            return plan.ask(text, Answer("Leave it out", {"skip_rows": [row.number]}))
        if seen.setdefault(name, row.number) != row.number and not plan.repeats:
            own = [each.number for each, same in named if same == name]
            return plan.ask(
                f"The name {quoted(name)} is given twice or more, in {table.place(*own)}. Give each fat a name of its "
                "own, or say what to take.",
                *TAKE_REPEATS,
                *(Answer(f"Use {table.place(n)}", {"skip_rows": [m for m in own if m != n]}) for n in own[-4:]),
            )
    return None


def _leave_out_unwanted(table: Table) -> None:
    """Leave out the fats that are not chosen, and that no chosen one is made from. Their faults do not count."""
    plan, named = table.plan, list(fat_names(table))
    if not plan.only or not plan.all("fat"):
        return
    wanted, parent = [words(text) or text for text in plan.only], plan.index("made_from")
    needed = {name for _, name in named if any(text in words(name) or text == name for text in wanted)}
    parents = [words(row.cell(parent)) for row, name in named if name in needed]
    for row, name in reversed(named):  # a parent stands above its child
        if name in needed or any(
            key(name) in key(text) or set(text.split()) <= set(words(name).split()) for text in parents if text
        ):
            needed.add(name)
            parents += [words(row.cell(parent))] * (words(row.cell(parent)) not in parents)
    plan.left_out += [
        LeftOut(row.number, "you did not choose it") for row, name in named if needed and name not in needed
    ]
