"""Shows the first rows of a table as they were read: each column's role and unit, and what was left out."""

from collections.abc import Sequence
from html import escape
from pathlib import Path

import streamlit as st

from tpc_core.errors import InputError
from tpc_core.tables.cells.grid import Row
from tpc_core.tables.entries import acid_name
from tpc_core.tables.letters import alphabet_for
from tpc_core.tables.notes import Note
from tpc_core.tables.numbers import degrees_of
from tpc_core.tables.peak_names import is_standard, meant, other_thing, spell_peak
from tpc_core.tables.plan import Column, Plan, Table
from tpc_core.tables.vocabulary import DEGREES, FORMS, POSITIONS, ROLES, read_form, units_of
from tpc_core.text import counted
from tpc_core.ui.text import html

FIRST_ROWS, MORE_LEFT_OUT, MOST_COLUMNS, MOST_CHARACTERS = 5, 3, 40, 40
_GAP = '<td class="number">⋮</td>'
_STYLE = Path(__file__).with_suffix(".css").read_text(encoding="utf-8")


def show_preview(table: Table, notes: Sequence[Note]) -> None:
    columns = table.plan.columns
    if len(columns) > MOST_COLUMNS:
        columns = (used if len(used := [c for c in columns if c.role != "ignore"]) > 1 else columns)[:MOST_COLUMNS]
    reasons = {(each.row, each.column): each.reason for each in table.plan.left_out}
    rows = _rows_to_show(table)
    corner = "Column" if table.is_turned else "Row"
    numbers = ", ".join(map(str, table.plan.header_rows)) or "–"
    lines = [
        f'<th class="number">{corner}</th>' + "".join(_role(table.plan, column) for column in columns),
        f'<th class="number">{numbers}</th>' + "".join(_heading(table.plan, column) for column in columns),
    ]
    for row, expected in zip(rows, table.rows, strict=False):
        if row != expected and _GAP not in lines:
            lines.append(_GAP)
        lines.append(_row(table.plan, row, columns, reasons))
    if not table.plan.header_rows:
        del lines[1]
    size = f"{counted(len(table.rows), 'row')} and {counted(len(table.plan.columns), 'column')}"
    turned = " It runs across, so it is shown turned." if table.is_turned else ""
    is_whole = len(rows) == len(table.rows) and len(columns) == len(table.plan.columns)
    shortened = "" if is_whole else " Only a part is shown here."
    st.html(f"<style>{_STYLE}</style>")
    html(
        f"<p><b>How your table was read.</b> It has {size}.{turned}{shortened}</p>"
        f'<div class="preview" tabindex="0"><table>{"".join(f"<tr>{line}</tr>" for line in lines)}</table></div>'
        + _note_list(notes)
    )


def role_name(plan: Plan, role: str) -> str:
    own = {("list", "ignore"): "Kept as is", ("trials", "fat"): "Name of the trial", ("trials", "amount"): "Share"}
    return own.get((plan.kind, role), ROLES[role])


def _rows_to_show(table: Table) -> list[Row]:
    rows = [row for row in table.rows if row.number in table.plan.chosen_rows] or table.rows
    if len(rows) <= FIRST_ROWS + MORE_LEFT_OUT:
        return rows
    later = sorted({each.row for each in table.plan.left_out} - {row.number for row in rows[:FIRST_ROWS]})
    wanted = set(later[:MORE_LEFT_OUT]) if table.plan.direction == "down" else set()
    return [*rows[:FIRST_ROWS], *(row for row in rows if row.number in wanted)]


def _role(plan: Plan, column: Column) -> str:
    details = [units_of(plan.kind, column.role).get(_unit(plan, column), ""), POSITIONS.get(column.position, "")]
    if column.form and (form := read_form(column.form)):
        details.append(FORMS[form[0]] + form[1])
    look = "unused" if column.role == "ignore" else "role"
    return f'<th class="{look}">{role_name(plan, column.role)}<small>{", ".join(filter(None, details))}</small></th>'


def _unit(plan: Plan, column: Column) -> str:
    if plan.kind != "composition":
        return column.unit
    return plan.basis or column.unit or ("" if plan.all("unit") else "mass")


def _heading(plan: Plan, column: Column) -> str:
    meaning = ""
    if plan.direction == "across" and column.role == "amount" and plan.kind != "trials":
        meaning = _spelled_out(column.label, plan.names, plan)
    elif plan.direction == "across" and column.role == "sfc" and (degrees := degrees_of(column.heading)) is not None:
        meaning = f"at {degrees:g} {DEGREES.get(plan.degrees, '')}"
    return f"<th>{_short(column.heading)}<small>{escape(meaning)}</small></th>"


def _row(plan: Plan, row: Row, columns: Sequence[Column], reasons: dict[tuple[int, int | None], str]) -> str:
    cells, said = [f'<td class="number">{row.number}</td>'], {}
    for column in columns:
        text = _short(row.cell(column.index))
        if reason := reasons.get((row.number, None)) or reasons.get((row.number, column.index)):
            text, said[reason] = f"<s>{text}</s>", True
        elif column.role in ("tag", "acid", "sn1", "sn2", "sn3"):
            meaning = _spelled_out(_name(plan, row, column), "tag" if column.role == "tag" else "acid", plan)
            text += f'<small class="quiet">{escape(meaning)}</small>'
        cells.append(f"<td>{text}</td>")
    if said:
        cells.append(f'<td class="reason">Left out, because {escape(" and ".join(said))}.</td>')
    return "".join(cells)


def _name(plan: Plan, row: Row, column: Column) -> str:
    return acid_name(plan, row) if column.role == "acid" else row.cell(column.index)


def _spelled_out(name: str, role: str, plan: Plan) -> str:
    """Return a code in words, such as POP as "palmitic, oleic, palmitic"; nothing while its alphabet is open."""
    try:
        parts = spell_peak(meant(name, plan.meanings, role), role, plan.letters)
    except InputError:
        return "cannot be read" if name and not other_thing(name) and not is_standard(name) else ""
    meanings = []
    for part in parts:
        alphabet = alphabet_for(part, plan)
        molecules = {part.meanings.get(alphabet)} if alphabet else set(part.meanings.values())
        if len(molecules) != 1 or (molecule := molecules.pop()) is None:
            return ""
        meanings.append(", ".join(acid.name for acid in molecule) if part.spelling else f"{molecule.name} acid")
    return " + ".join(meanings)


def _short(text: str) -> str:
    return escape(text if len(text) <= MOST_CHARACTERS else text[: MOST_CHARACTERS - 1] + "…")


def _note_list(notes: Sequence[Note]) -> str:
    """Return the list of notes. The roles are in the preview already, and warnings are shown apart."""
    items = "".join(f"<li>{escape(note.text)}</li>" for note in notes if note.kind not in ("warning", "layout"))
    return f'<ul class="preview-notes quiet">{items}</ul>' if items else ""
