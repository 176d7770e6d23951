"""The part of the guess that all kinds of table share: the header, and the columns with the user's corrections."""

import re
from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple

from tpc_core.errors import InputError, quoted, require_choice
from tpc_core.lexicon import has_word
from tpc_core.spelling import key
from tpc_core.tables.cells.grid import Grid, Row
from tpc_core.tables.corrections import Corrections, as_runs, row_numbers
from tpc_core.tables.limits import LOOK_AHEAD
from tpc_core.tables.names import strength
from tpc_core.tables.notes import Answer, Note
from tpc_core.tables.numbers import is_amount, is_number
from tpc_core.tables.plan import Column, Plan, Table
from tpc_core.tables.vocabulary import (
    ROLES_OF,
    form_in,
    is_a_word,
    is_heading,
    meaning,
    places_of,
    position_in,
    units_of,
)
from tpc_core.wording import listed

_UNIT = re.compile(
    r"(?i)[(\[]?(?:[a-z. ]{0,8}%.{0,10}|°\s?[cf]|k|k?j ?/ ?\w+|m?g(?: ?/.*)?|min|-|n\.a\."
    r"|(?:pa|[mµμu]v|mau)(?: ?[*·.].*)?)[)\]]?"
)
_CODE = re.compile(r"[A-Z]{0,4}[-_ /.]?[0-9][-\w./]*")  # of an article or a lot
DATE = re.compile(
    r"[0-9]{1,4}([-/.])(?:[0-9]{1,2}|[A-Z][a-z]{2})\1[0-9]{1,4}\b|[0-9]{1,2}:[0-9]{2}\b|[0-9]{4}年"
    r"|(?:[0-9]{1,2}\.? [A-Z][a-z]{2,8}\.?|[A-Z][a-z]{2,8}\.? [0-9]{1,2},) [0-9]{4}$"
)


class Start(NamedTuple):
    """Where the data begin."""

    row: int  # an index into the grid's rows
    column: int  # of the names or the temperatures


def find_start(rows: Sequence[Row], weigh: Callable[[str], int], needs_value: bool) -> Start | None:
    """Return the first name in the column that has most, by preference under a heading that says what it is."""
    found = []
    for column in range(max(len(row.cells) for row in rows)):
        weights = {
            index: weight
            for index, row in enumerate(rows)
            if (cell := row.cell(column)) and not _is_in_a_header(cell, row) and (weight := weigh(cell))
        }
        if not weights:
            continue
        best = max(weights.values())
        sure = [index for index in weights if not _is_title(rows, index, column, weights[index] < best, needs_value)]
        first = (sure or list(weights))[0]
        is_headed = any(_heads_names(row.cell(column)) for row in rows[:first])
        distinct = {rows[index].cell(column): weight for index, weight in weights.items()}
        found.append(((is_headed, sum(distinct.values())), Start(first, column)))
    return max(found, key=lambda each: each[0])[1] if found else None


def _is_in_a_header(cell: str, row: Row) -> bool:
    """Return whether the cell is a heading. Beside the heading TAG, lot is a word, and not a TAG in lower case."""
    return is_heading(cell) or (is_a_word(cell) and any(map(_heads_names, row.cells[:20])))


def _heads_names(cell: str) -> bool:
    return is_heading(cell) and meaning(cell).role != "fat"


def _is_title(rows: Sequence[Row], index: int, column: int, is_weak: bool, needs_value: bool) -> bool:
    """Return whether the row is a title. A sample code such as CPO, above the table, may read as a TAG."""
    row = rows[index]
    if (is_weak or index == 0) and any(_heads_names(below.cell(column)) for below in rows[index + 1 : index + 3]):
        return is_weak or len(row.filled) == 1
    return needs_value and is_weak and not any(is_amount(cell) for cell in row.cells)


def header_above(rows: Sequence[Row], start: Start | None) -> list[Row]:
    """Return the rows of the header. Rows between it and the first name are data with a wrong name, and stay."""
    above = rows[: start.row] if start else rows
    if start is None:
        main = next((index for index, row in enumerate(rows) if any(map(is_heading, row.cells))), None)
        if main is not None and main + 1 < len(rows) and len(rows[main].filled) == 1:
            main += any(map(is_heading, rows[main + 1].cells))  # a title such as "Triglycerides"
        if main is None and len(rows) > 1 and len(rows[0].filled) > 1 and not any(map(is_number, rows[0].cells)):
            main = 0
    else:
        main = _main_header(above, rows[start.row], start.column)
    if main is None:
        return []
    column = start.column if start else 0
    first = last = main
    while first > max(main - 2, 0) and _is_upper_header(rows[first - 1], rows[first], column):
        first -= 1
    while last + 1 < min(len(above), main + 3) and _is_lower_header(rows[last + 1], rows[main], column):
        last += 1
    return list(rows[first : last + 1])


def _main_header(above: Sequence[Row], first: Row, column: int) -> int | None:
    def is_wordy(row: Row) -> bool:
        others = [cell for index, cell in enumerate(row.cells) if cell and index != column]
        is_numbering = not row.cell(column) and all(cell.isdigit() for cell in others)
        has_values = any(is_number(cell) and not re.fullmatch("(19|20)[0-9]{2}", cell) for cell in others)  # not years
        return bool(others) and (is_numbering or not has_values or all(map(is_heading, row.cells[:1])))

    def heads_values(row: Row) -> bool:
        return any(cell and not is_amount(cell) and is_number(first.cell(i)) for i, cell in enumerate(row.cells))

    is_wide = [2 * len(row.cells) > len(first.cells) for row in above]
    headed = [index for index, row in enumerate(above) if is_heading(row.cell(column))]
    wordy = [i for i, row in enumerate(above) if is_wide[i] and (is_wordy(row) or heads_values(row))]
    known = [index for index in wordy if any(meaning(cell).is_exact for cell in above[index].filled)]
    if headed and (is_wide[headed[-1]] or not wordy or wordy[-1] < headed[-1]):
        return headed[-1]
    if not any(map(is_number, first.cells)):  # a list of words: a row with a wrong name looks like a header too
        return min(known or wordy, default=None)
    labelled = [index for index in wordy if above[index].cell(column)]
    if labelled and wordy[-1] - labelled[-1] <= 2:
        return labelled[-1]
    return wordy[-1] if wordy else None


def _is_upper_header(row: Row, below: Row, column: int) -> bool:
    """Return whether it is a row of groups, such as the forms above "Tm, ΔH, Tm, ΔH", or the fats above "Mean, SD,
    Mean, SD".
    """
    groups = [cell for index, cell in enumerate(row.cells) if cell and index > column]
    if not groups or below.number - row.number > 1 or row.cell(column).endswith(":"):
        return False
    lower = [key(cell) for cell in below.cells[column + 1 :] if cell]
    is_generic = all(form_in(c) or position_in(c)[0] or _UNIT.fullmatch(c) for c in below.cells[column + 1 :] if c)
    is_open = row.cell(column) in ("", below.cell(column)) or not below.cell(column)
    return is_open or len(set(lower)) < len(lower) or (is_generic and len(groups) > 1)


def _is_lower_header(row: Row, main: Row, column: int) -> bool:
    others = [cell for index, cell in enumerate(row.cells) if cell and index != column]
    own = row.cell(column)
    if any(map(is_number, others)) or not (others or _UNIT.fullmatch(own)):
        return False
    if not own:
        return all(_UNIT.fullmatch(c) or form_in(c) or position_in(c)[0] or _is_statistic(c) for c in others)
    return own == main.cell(column) or _UNIT.fullmatch(own) is not None or key(own) in ("unit", "units")


def _is_statistic(cell: str) -> bool:
    found = meaning(cell)
    return key(cell) in ("mean", "average", "total", "tag", "meansd") or (found.is_exact and found.role != "group")


def headings(header: Sequence[Row], width: int) -> list[list[str]]:
    """Return, for each column, what the rows of the header say of it.

    A group's name reaches to the right until the next.
    """
    parts: list[list[str]] = [[] for _ in range(width)]
    for depth, row in enumerate(header):
        lower, group = header[depth + 1 :], ""
        spreads = any(len(below.filled) > len(row.filled) or not below.cell(0) for below in lower)
        for column in range(width):
            has_lower = any(below.cell(column) for below in lower)
            cell = row.cell(column) or (group if spreads and has_lower else "")
            group = cell if has_lower and column > 0 else ""
            if cell and cell not in parts[column] and not (depth and cell == "-"):
                parts[column].append(cell)
    return parts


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
    column.role, column.is_corrected = role, True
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


def assign(table: Table, role: str, test: Callable[[Column], object] = lambda column: True) -> None:
    """Give a role that one column has at most to the first whose heading says so."""
    if table.plan.index(role) is None:
        for column in [column for column in open_columns(table) if role_said(column) == role and test(column)][:1]:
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
