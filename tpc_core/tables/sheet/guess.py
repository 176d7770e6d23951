"""The guess for a sheet of fats, and whether a table is a sheet or a composition."""

from collections.abc import Sequence
from contextlib import suppress
from itertools import pairwise

from tpc_core.errors import InputError, quoted
from tpc_core.tables import frame
from tpc_core.tables.cells.grid import Grid, Row
from tpc_core.tables.compositions.guess import lay_out_composition
from tpc_core.tables.corrections import Corrections
from tpc_core.tables.entries import fat_names
from tpc_core.tables.names import strength
from tpc_core.tables.notes import Answer
from tpc_core.tables.numbers import degrees_of, is_number, lenient
from tpc_core.tables.plan import Column, Plan, Table
from tpc_core.tables.sfc.guess import check_size, find_solids, settle_solids
from tpc_core.tables.sfc.temperatures import framed_down, leave_out_other_rows, settle_degrees
from tpc_core.tables.sheet.headings import FIELDS, role_of, temperature_in
from tpc_core.tables.vocabulary import ROLES, ROLES_OF, degrees_in, is_about_the_analysis, meaning
from tpc_core.wording import listed

_HEADER_WITHIN = 30  # rows


def lay_out_fats(grid: Grid, corrections: Corrections) -> Table:
    """A composition, unless the user's corrections or the table's own headings make it a sheet."""
    roles = _roles_given(corrections)
    if roles & set(ROLES_OF["sheet"]) - set(ROLES_OF["composition"]):
        return lay_out_sheet(grid, corrections)
    if roles <= set(ROLES_OF["sheet"]) and _is_sheet(grid, corrections):
        return lay_out_sheet(grid, corrections)
    return lay_out_composition(grid, corrections)


def _roles_given(corrections: Corrections) -> set[str]:
    return {role.partition(":")[0].strip() for role in (corrections.get("columns") or {}).values()}


def _is_sheet(grid: Grid, corrections: Corrections) -> bool:
    start = Grid(grid.head)
    if any(sum(map(_is_surely_a_molecule, set(row.cells))) > 1 for row in (*start.rows, *start.turned().rows)):
        return False
    with suppress(InputError):  # what is wrong with a composition is told when it is read as one
        table = _framed(start, corrections)
        return table.plan.is_recognised and _says_so(table) and not _has_codes_with_amounts(table)
    return False


def _is_surely_a_molecule(cell: str) -> bool:
    """Fats too are called Olein, POS or "Blend 30:70"."""
    return strength(cell, "acid") == 2 or (":" in cell and strength(cell, "tag") == 2)


def _says_so(table: Table) -> bool:
    """Any two columns of numbers would do for a curve."""
    plan = table.plan
    if plan.all(*FIELDS) or any(frame.role_said(column) in ("temperature", "sfc") for column in plan.columns):
        return True
    if not (temperatures := plan.all("temperature")):
        return any(not column.label.isdecimal() for column in plan.all("sfc")) or _falls(table)
    cells = frame.cells_of(table, temperatures[0])
    return any(degrees_in(text) or text[:1] == "N" for text in (temperatures[0].heading, *cells)) or _falls(table)


def _falls(table: Table) -> bool:
    """From one round temperature to the next, in every curve."""
    columns, down = table.plan.all("sfc"), table.plan.index("temperature")
    rows = [row for row in table.rows if down is None or degrees_of(row.cell(down)) is not None]
    solids = [[lenient(row.cell(column.index)) for column in columns] for row in rows]
    labels = [column.label for column in columns] if down is None else [row.cell(down) for row in rows]
    curves = solids if down is None else list(map(list, zip(*solids, strict=True)))
    are_round = len(labels) > 2 and all((degrees_of(label) or 0) % 5 == 0 for label in labels)
    return are_round and all(curve == sorted(curve, reverse=True) for curve in curves)


def _has_codes_with_amounts(table: Table) -> bool:
    """A composition may have an iodine value or N-values too. It has amounts, which a sheet has no use for."""
    plan = table.plan
    spare = [column for column in plan.all("ignore") if frame.is_numeric(table, column)]
    if sum(bool(strength(column.heading)) for column in spare) > 1:
        return True
    if plan.all("temperature") and sum(bool(strength(column.label)) for column in plan.all("sfc")) > 1:
        return not _falls(table)
    return any(
        frame.role_said(column) in ("tag", "acid", "sn1") or any(_are_amounts(table, each) for each in spare)
        for column in plan.columns
        if any(map(strength, frame.cells_of(table, column))) and column.role != "made_from"
    )


def _are_amounts(table: Table, column: Column) -> bool:
    said = frame.role_said(column)
    return said == "amount" or (not said and 95 <= sum(map(lenient, frame.cells_of(table, column))) <= 102)


def lay_out_sheet(grid: Grid, corrections: Corrections) -> Table:
    table = _framed(grid, corrections)
    plan = table.plan
    if plan.is_recognised:
        check_size(table)
        if plan.all("temperature"):
            leave_out_other_rows(table)
        else:
            _leave_out_other_rows(table)
            _ask_about_names(table)
        settle_degrees(table)
        settle_solids(table, plan.all("sfc"))
        frame.note_unused(table)
    return table


def _framed(grid: Grid, corrections: Corrections) -> Table:
    """With a row for each fat, turned if need be; or, where a column holds temperatures, with one for each point."""
    start = Grid(grid.head)
    across, down = (max(map(_merit, each.rows[:_HEADER_WITHIN]), default=0) for each in (start, start.turned()))
    direction = corrections.get("direction") or ("across" if across >= max(down, 1) else "down")
    has_fields = any(role_of(cell) in FIELDS for row in grid.head for cell in row.cells[:3] if not _is_long(row))
    is_long = any(map(_is_long, grid.head[:_HEADER_WITHIN])) and not has_fields
    given = _roles_given(corrections)
    if given & set(FIELDS) and not corrections.get("direction") and not has_fields:
        direction = "across"
    says_long = "temperature" in given
    if says_long or (is_long and across < 4) or (direction == "down" and not (down and has_fields)):
        table = framed_down(grid, Plan("sheet", "down"), corrections)
        _find_fields(table)
        find_solids(table)
        return table
    if direction == "down":
        grid = grid.turned()
    table = frame.framed(grid, Plan("sheet", direction), _header(grid.head), corrections, direction == "down")
    _find_fields(table)
    _find_n_values(table)
    _find_names(table)
    return table


def _is_long(row: Row) -> bool:
    roles = [meaning(cell).role for cell in row.cells if not temperature_in(cell)]
    return "temperature" in roles and "sfc" in roles and not any(map(temperature_in, row.cells))


def _merit(row: Row) -> int:
    """As a header: how many of a sheet's headings it has. Bare temperatures count if they are round and rise."""
    bare = [degrees for cell in row.cells if cell[:1].isdigit() and is_number(cell) and (degrees := degrees_of(cell))]
    are_set = len(bare) > 2 and all(a < b for a, b in pairwise(bare)) and all(n % 5 == 0 for n in bare[:2])
    return len(
        {
            cell
            for cell in row.cells
            if role_of(cell) and (are_set or not cell.replace(".", "").replace(",", "").lstrip("-").isdecimal())
        }
    )


def _header(rows: Sequence[Row]) -> list[Row]:
    """The row with most headings, with a row of groups above it, and one of temperatures or units below."""
    first = last = max(range(min(len(rows), _HEADER_WITHIN)), key=lambda index: _merit(rows[index]))
    main = rows[first]
    if first and main.number - rows[first - 1].number == 1 and any(rows[first - 1].cells[1:]):
        above = rows[first - 1]
        is_about = any(role_of(cell) or meaning(cell).role in ("sfc", "temperature") for cell in above.filled)
        first -= is_about and not above.cell(0).endswith(":") and not any(map(is_number, above.cells))
    for row in rows[last + 1 : last + 3]:
        is_nameless = row.cell(0) in ("", main.cell(0)) or meaning(row.cell(0)).role == "unit"
        under = [cell for index, cell in enumerate(row.cells) if role_of(main.cell(index))]
        has_temperatures = any(
            meaning(cell).role in ("sfc", "temperature") and not role_of(cell) for cell in main.cells
        )
        has_words = any(
            strength(cell) or len(cell) > 3 for cell in row.cells[1:2] if meaning(main.cell(1)).role in ("fat", "name")
        )
        if (
            not is_nameless
            or has_words
            or any(map(is_number, under))
            or not (has_temperatures or not any(map(is_number, row.cells)))
        ):
            break
        last += 1
    return list(rows[first : last + 1])


def _parts(table: Table) -> list[list[str]]:
    header = [row for row in table.grid.rows[: table.plan.first_row] if row.number in table.plan.header_rows]
    return frame.headings(header, table.grid.width)


def _find_fields(table: Table) -> None:
    plan, parts = table.plan, _parts(table)
    for role in FIELDS:
        found = plan.all(role) or [c for c in frame.open_columns(table) if role in map(role_of, parts[c.index])]
        found = [column for column in found if frame.cells_of(table, column)] or found[:1]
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
        column.label = temperature_in(column.heading)
        if not column.label and len(parts) > 1 and not any(map(is_number, parts[:-1])) and parts[-1][:1] == "N":
            column.label = temperature_in(parts[-1])
        if column.label and column in frame.open_columns(table):
            column.role = "sfc"
        elif column.role == "sfc" and not column.label:
            raise InputError(f"The heading {column.title} gives no temperature. Write it like N10 or 10 °C.")
    if not plan.all("sfc", *FIELDS):
        text = "A sheet of fats needs a heading such as made_from, iodine_value, price, N10 or N20."
        frame.not_found(table, text, "made_from")


def _find_names(table: Table) -> None:
    if not table.plan.all("fat"):
        filled = [column for column in frame.open_columns(table) if frame.cells_of(table, column)]
        texts = [column for column in filled if not frame.is_numeric(table, column)]
        headed = [column for column in filled if frame.role_said(column) in ("fat", "name")]
        apart = [c for c in texts if len(set(cells := frame.cells_of(table, c))) == len(cells)]
        choices = [c for c in headed if c in apart] or [c for c in headed if c in texts] or apart or texts or headed
        for column in (choices or [column for column in filled if column.index == 0])[:1]:
            column.role = "fat"


def _leave_out_other_rows(table: Table) -> None:
    plan = table.plan
    header = {row.cells for row in table.grid.head if row.number in plan.header_rows}
    numbers, parent = [column.index for column in plan.all("sfc", "iodine_value", "price")], plan.index("made_from")
    empty, others = [], []
    for row in table.kept_rows():
        if not row.cell(parent) and not any(map(str.isdigit, "".join(map(row.cell, numbers)))):
            empty.append(row.number)
        elif row.cells in header or is_about_the_analysis(row.cell(plan.index("fat"))):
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
        if (first := seen.setdefault(name, row.number)) != row.number:
            return plan.ask(
                f"The name {quoted(name)} is given twice, in {table.place(first, row.number)}. Give each fat a name "
                "of its own, or use one of the two.",
                Answer(f"Use {table.place(first)}", {"skip_rows": [row.number]}),
                Answer(f"Use {table.place(row.number)}", {"skip_rows": [first]}),
            )
    return None
