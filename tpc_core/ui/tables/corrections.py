"""The widgets by which a user corrects how a table is read. Each shows what the plan says now."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

import streamlit as st

from tpc_core.tables.cells.encodings import ENCODINGS
from tpc_core.tables.corrections import as_runs, row_numbers
from tpc_core.tables.plan import Column, Table
from tpc_core.tables.vocabulary import DEGREES, ROLES_OF, places_of, read_form, units_of
from tpc_core.ui.tables.preview import role_name

_SEPARATORS = {
    "tab": "Tabs",
    "semicolon": "Semicolons",
    "comma": "Commas",
    "bar": "Bars",
    "spaces": "Spaces",
    "none": "None: one column",
}
_DIRECTIONS = {"down": "Down a column", "across": "Across a row"}
_DECIMALS = {"": "Point or comma", "point": "Point: 1,234.5", "comma": "Comma: 1.234,5"}
_BASES = {"": "As the table says", "mass": "By mass", "mole": "By mole"}
_NEW_CELLS = ("sheet", "separator", "direction")  # after these, rows and columns are no longer the same ones
_HEADER_CHOICES, _WIDTH = 30, 170


@dataclass
class Corrected:
    """One user's corrections to one table."""

    key: str
    content: int  # the table's hash: another table starts without corrections
    options: dict[str, Any] = field(default_factory=dict)  # replaced on each change, so that it can key a cache
    revision: int = 0

    def change(self, options: Mapping[str, Any]) -> None:
        changed = dict(self.options)
        if any(name in _NEW_CELLS for name in options):
            changed = {name: value for name, value in changed.items() if name in ("sheet", "encoding", "separator")}
        for name, value in options.items():
            if name == "letters":  # the alphabet follows the user from page to page
                st.session_state["letters"] = value
            elif name == "columns":
                changed[name] = {**changed.get(name, {}), **value}
            elif name.endswith("_rows") and isinstance(value, list):
                changed[name] = as_runs([*row_numbers(changed.get(name)), *value])
            else:
                changed[name] = value
        self.options = {name: value for name, value in changed.items() if value != ""}
        self.revision += 1

    def undo(self) -> None:
        self.options = {}
        self.revision += 1

    def widget_key(self, name: str) -> str:
        """A new key after each change makes the widget show the new plan."""
        return f"{self.key}_{name}_{self.content}_{self.revision}"


def corrections_for(key: str, content: bytes) -> Corrected:
    held: Corrected | None = st.session_state.get(f"{key}_corrected")
    if held is None or held.content != hash(content):
        held = st.session_state[f"{key}_corrected"] = Corrected(key, hash(content))
    return held


def show_corrections(table: Table | None, corrected: Corrected) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        is_open = st.toggle("Correct how it is read", key=f"{corrected.key}_correcting")
        if corrected.options:
            st.button("Undo my corrections", key=f"{corrected.key}_undo", on_click=corrected.undo, type="tertiary")
    if table and is_open:
        with st.container(horizontal=True):
            _column_widgets(table, corrected)
        with st.container(horizontal=True):
            _layout_widgets(table, corrected)
            _row_widgets(table, corrected)
            _file_widgets(table, corrected)
    elif is_open:
        with st.container(horizontal=True):
            _widgets_without_a_plan(corrected)


def _menu(
    corrected: Corrected,
    label: str,
    choices: Mapping[Any, str],
    current: Any,
    option: str | Callable[[Any], Mapping[str, Any]],
) -> None:
    """`option` is the correction that the choice sets, or a function that makes corrections of the choice."""
    key, values = corrected.widget_key(label), list(choices)

    def change() -> None:
        chosen = st.session_state[key]
        corrected.change({option: chosen} if isinstance(option, str) else option(chosen))

    index = values.index(current) if current in values else None
    st.selectbox(
        label, values, index, choices.__getitem__, key, on_change=change, placeholder="Not stated", width=_WIDTH
    )


def _column_widgets(table: Table, corrected: Corrected) -> None:
    plan, line = table.plan, "row" if table.is_turned else "column"
    titles = {column.index: f"{column.number}. {column.heading[:40]}" for column in plan.columns}
    picked_key = f"{corrected.key}_column_{corrected.content}_{hash(tuple(titles.values()))}"
    picked = st.selectbox(
        f"{line.capitalize()} to correct", list(titles), 0, titles.__getitem__, picked_key, width=_WIDTH
    )
    column = plan.columns[picked]
    units, places = units_of(plan.kind, column.role), places_of(plan.kind, column.role)
    unit, place = column.unit if column.unit in units else "", _place(column) if places else ""

    def corrected_to(*details: str) -> dict[str, Any]:
        return {"columns": {column.number: ":".join(filter(None, details))}}

    roles = {role: role_name(plan, role) for role in ROLES_OF[plan.kind]}
    _menu(corrected, f"What {line} {column.number} holds", roles, column.role, corrected_to)
    if units:
        _menu(
            corrected, f"Unit of {line} {column.number}", units, unit, lambda new: corrected_to(column.role, new, place)
        )
    if places:
        label = f"{'Position' if plan.kind == 'composition' else 'Polymorph'} of {line} {column.number}"
        _menu(corrected, label, places, place, lambda new: corrected_to(column.role, unit, new))


def _place(column: Column) -> str:
    form = read_form(column.form) if column.form else None
    return form[0] if form else column.position


def _layout_widgets(table: Table, corrected: Corrected) -> None:
    plan = table.plan
    headers = {"0": "No header"}
    if plan.header_rows:
        headers[as_runs(plan.header_rows)] = table.place(*plan.header_rows).capitalize()
    for row in table.grid.rows[: max(_HEADER_CHOICES, plan.first_row + 10)]:
        headers[str(row.number)] = f"{table.place(row.number).capitalize()}: {', '.join(row.filled)[:40]}"
    _menu(corrected, "Header", headers, as_runs(plan.header_rows) or "0", "header_row")
    what = "temperatures" if plan.kind in ("curve", "window") else "names"
    _menu(corrected, f"The {what} run", _DIRECTIONS, plan.direction, "direction")
    if plan.kind == "curve" and plan.direction == "across":
        _menu(corrected, "Unit of the temperatures", DEGREES, plan.degrees, "degrees")
    if plan.kind == "composition":
        _menu(corrected, "All amounts are", _BASES, plan.basis, "basis")
        _menu(corrected, "Decimal mark", _DECIMALS, plan.decimal, "decimal")


def _row_widgets(table: Table, corrected: Corrected) -> None:
    _field(corrected, f"{'Columns' if table.is_turned else 'Rows'} to leave out", "skip_rows", "such as 3, 7-9")
    if table.plan.kind == "composition":
        _field(corrected, "Rows that must count", "keep_rows", "such as 3, 7-9")


def _field(corrected: Corrected, label: str, option: str, placeholder: str) -> None:
    key = corrected.widget_key(option)

    def change() -> None:
        corrected.change({option: st.session_state[key].strip()})

    current = corrected.options.get(option, "")
    st.text_input(label, current, key=key, placeholder=placeholder, on_change=change, width=_WIDTH)


def _file_widgets(table: Table, corrected: Corrected) -> None:
    grid = table.grid
    if grid.sheet:
        _menu(corrected, "Sheet", {name: name for name in grid.sheets}, grid.sheet, "sheet")
    else:
        _menu(corrected, "Cells are separated by", _SEPARATORS, grid.separator, "separator")
        _menu(corrected, "Encoding", {grid.encoding: grid.encoding.upper()} | ENCODINGS, grid.encoding, "encoding")


def _widgets_without_a_plan(corrected: Corrected) -> None:
    """A table that was refused as a whole may be in order on another sheet, or when it is read another way."""
    options = corrected.options
    _field(corrected, "Sheet of a workbook", "sheet", "its name or number")
    _field(corrected, "Header row", "header_row", "0 for none")
    _menu(corrected, "The table runs", _DIRECTIONS, options.get("direction"), "direction")
    _menu(corrected, "Cells are separated by", _SEPARATORS, options.get("separator"), "separator")
    _menu(corrected, "Encoding", ENCODINGS, options.get("encoding"), "encoding")
