"""Where a table of measurements says which polymorph a row is about."""

import re
from itertools import pairwise

from tpc_core.tables.batch.guess import tag_columns, tag_texts
from tpc_core.tables.columns import cells_of, mostly, open_columns, role_said
from tpc_core.tables.notes import Answer, Note
from tpc_core.tables.plan import Column, Table
from tpc_core.tables.vocabulary import FORMS, form_in, read_form


def find_polymorph(table: Table) -> None:
    """Find the column of forms, by its contents if the heading is not a known one.

    A column headed Phase may say only "solid".
    """
    if table.plan.all("polymorph"):
        return
    free = [column for column in open_columns(table) if role_said(column) not in ("subform", "tm", "dh")]
    of_forms = [column for column in free if _holds_forms(table, column)]
    headed = [column for column in free if role_said(column) == "polymorph"]
    for column in ([column for column in headed if column in of_forms] or of_forms or headed)[:1]:
        column.role = "polymorph"


def _holds_forms(table: Table, column: Column) -> bool:
    cells = cells_of(table, column)
    is_spelt_out = any(form_in(cell) or (len(cell) > 1 and _named(cell)) for cell in cells)
    is_remark = role_said(column) in ("note", "source", "doubt")
    return (is_spelt_out or role_said(column) == "polymorph") and (
        all(map(read_form, cells)) if is_remark else mostly(lambda cell: read_form(cell) or form_in(cell), cells)
    )


def _named(text: str) -> str:
    """Return the polymorph that the whole text names, or ""."""
    form = read_form(text)
    return form[0] if form and form[0] != "unstated" else ""


def imply_forms(table: Table) -> None:
    """Give each row its form.

    A form may be named once: in the title, on a line of its own, or in the first of its rows.
    """
    plan = table.plan
    if any(column.form for column in plan.all("tm", "dh")):
        return
    if not plan.all("polymorph"):
        _from_lines_above(table)
    elif _is_named_once(table, column := plan.all("polymorph")[0]):
        _from_cells_above(table, column)
    for form in dict.fromkeys(plan.implied.values()):
        rows = tuple(row for row, implied in plan.implied.items() if implied == form)
        text = f"The form in {table.place(*rows)} was taken to be {FORMS[_named(form)]}, which is named above."
        plan.notes.append(Note("assumed", text, rows))


def _from_lines_above(table: Table) -> None:
    title = " ".join(cell for row in table.grid.head if row.number < table.plan.first_row for cell in row.cells)
    is_about_a_form = re.search(r"(?i)\b(?:forms?|polymorphs?|phases?|modifications?)\b|[αβ]", title)
    words = re.findall(r"(?i)beta[ -]prime|[^\s,;/()]+", title) if is_about_a_form else []
    in_title = {_named(form_in(word)) for word in words} - {""}
    form, headings = in_title.pop() if len(in_title) == 1 else "", []
    for row in table.kept_rows():
        if len(set(row.filled)) == 1 and _named(row.filled[0]):
            form = row.filled[0]
            headings.append(row.number)
        elif form:
            table.plan.implied[row.number] = form
    table.leave_out(headings, "only a polymorph is named there")


def _is_named_once(table: Table, column: Column) -> bool:
    """Return whether each form is named once, as merged cells look in a CSV file: the forms lead the rows, or the list
    of TAGs starts again for each.

    In other tables, an empty cell means that the form is not known.
    """
    cells = [row.cell(column.index) for row in table.kept_rows()]
    named = list(filter(None, cells))
    if not cells or not cells[0] or len(set(named)) < len(named) or not all(map(_named, named)):
        return False
    stands_first = column.index < tag_columns(table.plan)[0].index
    texts = tag_texts(table, table.kept_rows())
    starts = {text for text, cell in zip(texts, cells, strict=True) if cell}
    each_leads_a_block = not any(cell and below for cell, below in pairwise(cells))
    return len(named) > 1 and each_leads_a_block and (stands_first or len(starts) == 1 < len(set(texts)))


def _from_cells_above(table: Table, column: Column) -> None:
    form = ""
    for row in table.kept_rows():
        form = row.cell(column.index) or form
        if not row.cell(column.index):
            table.plan.implied[row.number] = form


def check_every_column_has_a_form(table: Table) -> None:
    """Ask about a column without a form.

    A form that is centred over its columns does not stand above the first of them.
    """
    plan, columns = table.plan, table.plan.all("tm", "dh")
    if len(plan.header_rows) > 1 and not plan.all("polymorph") and any(column.form for column in columns):
        for column in [column for column in columns if not column.form][:1]:
            plan.ask(
                f"No polymorph is named above column {column.number}, {column.title}. In the header, write each form "
                "above the first of its columns.",
                Answer("Its form is not known", {"columns": {column.number: f"{column.role}:unstated"}}),
            )
