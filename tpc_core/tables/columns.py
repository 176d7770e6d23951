"""A table's columns with the user's corrections, and what every kind of guess asks about a column."""

import re
from collections.abc import Callable, Iterable, Sequence
from typing import Any

from tpc_core.chemistry.lexicon import has_word
from tpc_core.errors import InputError, quoted, require_choice
from tpc_core.tables.cells.grid import Grid, Row
from tpc_core.tables.corrections import Corrections, as_runs, row_numbers
from tpc_core.tables.header import headings
from tpc_core.tables.limits import LOOK_AHEAD
from tpc_core.tables.notes import Answer, Note
from tpc_core.tables.numbers import is_amount
from tpc_core.tables.peak_names import strength
from tpc_core.tables.plan import Column, Plan, Table
from tpc_core.tables.vocabulary import (
    ROLES_OF,
    is_heading,
    meaning,
    places_of,
    units_of,
)
from tpc_core.text import key, listed

_CODE = re.compile(r"[A-Z]{0,4}[-_ /.]?[0-9][-\w./]*")  # of an article or a lot
DATE = re.compile(
    r"[0-9]{1,4}([-/.])(?:[0-9]{1,2}|[A-Z][a-z]{2})\1[0-9]{1,4}\b|[0-9]{1,2}:[0-9]{2}\b|[0-9]{4}年"
    r"|(?:[0-9]{1,2}\.? [A-Z][a-z]{2,8}\.?|[A-Z][a-z]{2,8}\.? [0-9]{1,2},) [0-9]{4}$"
)


def framed(grid: Grid, plan: Plan, header: Sequence[Row], corrections: Corrections, is_turned: bool = False) -> Table:
    """Return a table with its header, where only the columns that the user corrected have a role yet."""
    if (given := corrections.get("header_row")) is not None:
        numbers = row_numbers(given) - {0}
        header = [row for row in grid.rows[: max(numbers, default=0)] if row.number in numbers]
        if len(header) < len(numbers) or len(numbers) > 5:
            raise InputError(f"Row {as_runs(numbers)} cannot be the header. Choose up to 5 rows that have text.")
    plan.header_rows = tuple(row.number for row in header)
    plan.first_row = max(plan.header_rows, default=0) + 1
    plan.has_known_header = any(is_heading(cell) for row in header for cell in row.cells)
    plan.repeats = corrections.get("repeats") or ""
    plan.decimal, plan.degrees = corrections.get("decimal") or "", corrections.get("degrees") or ""
    plan.columns = [Column(index, " ".join(parts)) for index, parts in enumerate(headings(header, grid.width))]
    table = Table(grid, plan, is_turned)
    if header and grid.rows[0].number < header[0].number:
        plan.notes.append(Note("left_out", f"The text above {table.place(header[0].number)} was taken for a title."))
    for name, role in (corrections.get("columns") or {}).items():
        _correct(plan, _column_called(plan, name), role)
    skipped = row_numbers(corrections.get("skip_rows"))
    table.leave_out((row.number for row in table.rows if row.number in skipped), "you asked for that")
    plan.must_count = row_numbers(corrections.get("keep_rows"))
    only = corrections.get("only")
    only = only if isinstance(only, Iterable) and not isinstance(only, str) else [] if only is None else [only]
    plan.only = tuple(map(str, only))
    plan.meanings = meanings_given(corrections)
    if said := [f"{quoted(name)} is {meaning}" for name, meaning in (corrections.get("names") or {}).items()]:
        plan.notes.append(Note("letters", f"You said that {listed(said, most=40)}."))
    return table


def meanings_given(corrections: Corrections) -> dict[str, str]:
    """Return what the user says that names mean.

    In a name, case and spaces do not count. In a letter or a code they do.
    """
    meanings = {}
    for name, text in (corrections.get("names") or {}).items():
        if not strength(text.strip()):
            raise InputError(
                f"{quoted(name)} cannot mean {quoted(text)}. Give an acid such as 18:1, or a TAG such as POP."
            )
        name = " ".join(str(name).split())
        meanings[name.casefold() if len(name) > 3 else name] = text.strip()
    return meanings


def _column_called(plan: Plan, name: object) -> Column:
    """Return the column that the user names. A whole number is a place, from 1. Anything else is a heading."""
    if str(name).isdecimal() and 1 <= int(str(name)[:9]) <= len(plan.columns):
        return plan.columns[int(str(name)) - 1]
    found = [column for column in plan.columns if column.heading == name]
    found = found or [column for column in plan.columns if key(column.heading) == key(str(name)) != ""]
    if len(found) != 1:
        choices = listed(f"{column.number} {quoted(column.heading)}" for column in plan.columns)
        how_many = "More than one column is" if found else "No column is"
        raise InputError(f"{how_many} called {quoted(name)}. Give the number of one of these: {choices}.")
    return found[0]


def _correct(plan: Plan, column: Column, text: str) -> None:
    role, *details = (part.strip() for part in text.split(":"))
    require_choice("role", role, ROLES_OF[plan.kind])
    column.role, column.is_corrected, column.is_set_aside = role, True, role == "ignore"
    units, places = units_of(plan.kind, role), places_of(plan.kind, role)
    for detail in details:
        if not units:
            raise InputError(f"A column with the role {role} has no unit. Leave out {quoted(detail)}.")
        require_choice("unit", detail, (*units, *places))
        if detail in units:
            column.unit = detail
        elif plan.kind == "composition":
            column.position = detail
        else:
            column.form = detail


def sample(table: Table) -> list[Row]:
    """Return the rows by which columns are judged."""
    return table.rows[: table.grid.look_ahead]


def cells_of(table: Table, column: Column) -> list[str]:
    return [cell for row in sample(table) if (cell := row.cell(column.index))]


def open_columns(table: Table) -> list[Column]:
    """Return the columns that have no role yet, and that the user has left to the guess."""
    return [column for column in table.plan.columns if column.role == "ignore" and not column.is_corrected]


def mostly(test: Callable[[Any], object], cells: Sequence[Any]) -> bool:
    return 2 * sum(bool(test(cell)) for cell in cells) >= len(cells) > 0


def is_numeric(table: Table, column: Column) -> bool:
    return mostly(is_amount, cells_of(table, column))


def role_said(column: Column) -> str:
    return meaning(column.heading).role


def assign(
    table: Table, role: str, test: Callable[[Column], object] = lambda column: True, among: Sequence[Column] = ()
) -> None:
    """Give a role that one column has at most to the first whose heading says so. By default it is an open column."""
    if table.plan.index(role) is None:
        for column in [c for c in among or open_columns(table) if role_said(c) == role and test(c)][:1]:
            column.role = role


def naming_columns(table: Table, candidates: Sequence[Column]) -> list[Column]:
    """Return the columns that name the rows, where each row is a fat: the text that tells them apart, and one whose
    heading says so.
    """
    cells = {column.index: cells_of(table, column) for column in candidates}
    first_value = min(
        (c.index for c in table.plan.all("amount", "min", "max", "sfc", "price", "iodine_value")), default=0
    )
    headed = [c for c in candidates if role_said(c) == "fat" and not has_word(c.heading, "article")]
    has_names = any(table.plan.kind != "sheet" or not mostly(_CODE.fullmatch, cells[c.index]) for c in headed)

    def merit(column: Column) -> tuple[bool, bool, bool, bool, float]:
        found = cells[column.index]
        is_text = not mostly(lambda cell: is_amount(cell) or DATE.match(cell), found)
        is_headed, is_leading = role_said(column) in ("fat", "name"), column.index < first_value
        is_worded = has_word(column.heading, "description") or mostly(lambda cell: has_word(cell, "food", "fat"), found)
        is_name = is_worded and spread(column) > 0.9 and role_said(column) in ("", "fat", "name", "group")
        is_name = is_name and (is_leading or is_headed) and not mostly(_CODE.fullmatch, found)
        return (
            is_text and (is_headed or is_leading),
            is_name and not has_names,
            is_headed,
            is_leading,
            min(spread(column), 0.9),
        )

    def spread(column: Column) -> float:
        return len(set(cells[column.index])) / len(sample(table))

    filled = [c for c in candidates if cells[c.index] and (any(merit(c)[:4]) or not is_numeric(table, c))]
    ranked = sorted(filled, key=merit, reverse=True)
    if ranked and spread(ranked[0]) < 0.9 and len(cells[ranked[0].index]) == len(sample(table)):
        telling = [column for column in ranked if merit(column)[0] and spread(column) > 0.95]
        return ranked[:1] + ([] if table.plan.all("position") else telling[:1])
    return ranked[:1]


def surrounding_text(table: Table) -> list[str]:
    """Return the title, and lines of one cell below the table: they may state a unit."""
    first = min(table.plan.header_rows, default=0)
    title = [" ".join(row.filled) for row in table.grid.head if row.number < first]
    return title + [row.filled[0] for row in [*table.rows[:3], *table.rows[-5:]] if len(row.filled) == 1]


def choose_one(table: Table, text: str, columns: Sequence[Column], role: str, *more: Answer) -> None:
    """Ask which of these columns has the role."""
    answers = [Answer(f"Use column {c.number}, {c.title}", {"columns": {c.number: role}}) for c in columns[:6]]
    table.plan.ask(text, *answers, *more)


def ask_if_side_by_side(table: Table, first: Column, second: Column, what: str) -> None:
    """Ask which table to use.

    Two tables next to each other, each with its own names or temperatures, cannot be read as one.
    """
    plan = table.plan
    has_values_between = any(is_numeric(table, column) for column in plan.columns[first.index + 1 : second.index])
    outer = [column.index for column in plan.columns if not first.index <= column.index <= second.index]
    if has_values_between and (outer := [index for index in outer if is_numeric(table, plan.columns[index])]):
        start = second.index if outer[-1] > second.index else second.index - first.index + outer[0]
        left, right = plan.columns[:start], plan.columns[start:]
        plan.ask(
            f"The columns {first.number} and {second.number} hold different {what}, as if two tables stood side by "
            f"side. Put all the {what} in one column, or use one of the two tables.",
            Answer("Use the left table only", {"columns": {column.number: "ignore" for column in right}}),
            Answer("Use the right table only", {"columns": {column.number: "ignore" for column in left}}),
        )


def not_found(table: Table, text: str, role: str) -> None:
    table.plan.is_recognised = False
    table.plan.ask(text, Answer("", {"columns": {"NUMBER": role}}))


def note_unused(table: Table) -> None:
    rows = table.kept_rows()[: 10 * LOOK_AHEAD]
    filled = [column for column in table.plan.all("ignore") if any(row.cell(column.index) for row in rows)]
    if unused := [column.title if column.heading else str(column.number) for column in filled]:
        noun = "row" if table.is_turned else "column"
        text = f"The {noun} {unused[0]} was" if len(unused) == 1 else f"The {noun}s {listed(unused)} were"
        table.plan.notes.append(Note("left_out", f"{text} not used."))
