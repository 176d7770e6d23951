"""The widgets by which a user corrects how a table is read. Each shows what the plan says now."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import takewhile
from operator import eq
from typing import Any

import streamlit as st

from tpc_core.errors import InputError
from tpc_core.tables.cells.encodings import ENCODINGS
from tpc_core.tables.corrections import as_runs, row_numbers
from tpc_core.tables.limits import MAX_FATS
from tpc_core.tables.numbers import is_amount
from tpc_core.tables.plan import Column, Table
from tpc_core.tables.vocabulary import DEGREES, ROLES_OF, places_of, read_form, units_of
from tpc_core.ui.tables.preview import role_name
from tpc_core.wording import counted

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
_KEPT = ("sheet", "encoding", "separator", "names")
_HEADER_CHOICES, _NAME_CHOICES, _WIDTH = 30, 300, 170
_FEW_FATS = 6  # need no search


@dataclass
class Corrected:
    """One user's corrections to one table."""

    key: str
    lines: list[int]  # a hash of each line of the table
    options: dict[str, Any] = field(default_factory=dict)  # replaced on each change, so that it can key a cache
    revision: int = 0
    what: str = "table"  # or curve, target and so on

    def change(self, options: Mapping[str, Any]) -> None:
        changed = dict(self.options)
        if any(name in _NEW_CELLS for name in options):
            changed = {name: value for name, value in changed.items() if name in _KEPT}
        for name, value in options.items():
            if name == "letters":  # the alphabet follows the user from page to page
                st.session_state["letters"] = value
            elif name in ("columns", "names"):
                changed[name] = {**changed.get(name, {}), **value}
            elif name.endswith("_rows") and isinstance(value, list):
                changed[name] = as_runs([*row_numbers(changed.get(name)), *value])
            else:
                changed[name] = value
        self.options = {name: value for name, value in changed.items() if value not in ("", [])}
        self.revision += 1

    def follow(self, lines: list[int]) -> None:
        """An edit keeps the corrections, and their rows move with the lines. Another table starts without any."""
        old, self.lines = self.lines, lines
        if 2 * len(set(old) & set(lines)) < min(len(set(old)), len(set(lines))):
            return self.undo()
        top, bottom = (sum(takewhile(bool, map(eq, old[::step], lines[::step]))) for step in (1, -1))  # unchanged
        shift, moved = len(lines) - len(old), {}
        for name in {"header_row", "skip_rows", "keep_rows"} & set(self.options) if shift else ():
            with suppress(InputError):
                rows = [n for n in row_numbers(self.options[name]) if not top < n <= len(old) - bottom]
                moved[name] = as_runs(number if number <= top else number + shift for number in rows)
        return self.change(moved)

    def undo(self) -> None:
        self.options = {}
        self.revision += 1

    def label(self, text: str) -> str:
        """A page's second table must not have the labels of its first."""
        return text if self.what in ("table", "fats") else f"{text} ({self.what})"

    def widget_key(self, name: str) -> str:
        """A new key after each change makes the widget show the new plan."""
        return f"{self.key}_{name}_{self.revision}"


def corrections_for(key: str, content: bytes, what: str) -> Corrected:
    is_text = len(content) < 1_000_000 and b"\0" not in content
    lines = list(map(hash, content.splitlines() if is_text else [content]))
    held: Corrected = st.session_state.setdefault(f"{key}_corrected", Corrected(key, lines, what=what))
    if held.lines != lines:
        held.follow(lines)
    return held


def show_fat_search(table: Table, corrected: Corrected) -> None:
    """The menu narrows as the user types."""
    fats, only, key = table.plan.fats, corrected.options.get("only", []), corrected.widget_key("only")
    if only or len(fats) > (1 if table.plan.questions else _FEW_FATS):
        st.multiselect(
            corrected.label(f"Search the {counted(len(fats), 'fat')} and choose"),
            list(dict.fromkeys([*fats, *only])),
            only,
            key=key,
            max_selections=MAX_FATS,
            placeholder="Type a part of a name, and choose the fats that you want",
            on_change=lambda: corrected.change({"only": st.session_state[key]}),
        )


def show_name_fields(table: Table, corrected: Corrected) -> None:
    """Says what a name or a letter means. The names that could not be read come first."""
    plan, name_key, key = table.plan, corrected.widget_key("name"), corrected.widget_key("meaning")
    cells = (cell for row in table.grid.head for cell in row.filled if not is_amount(cell))
    names = list(dict.fromkeys(filter(None, [*plan.unknown_names, *cells])))[:_NAME_CHOICES]

    def change() -> None:
        if (name := st.session_state[name_key]) and (meaning := st.session_state[key].strip()):
            corrected.change({"names": {name: meaning}})

    with st.container(horizontal=True):
        st.selectbox(
            corrected.label("A name or a letter"),
            names,
            0 if any(plan.unknown_names) else None,
            key=name_key,
            placeholder="Choose or type it",
            accept_new_options=True,
            on_change=change,
            width=2 * _WIDTH,
        )
        label = corrected.label("What it means")
        st.text_input(label, key=key, placeholder="such as 18:1, oleic or POP", on_change=change, width=2 * _WIDTH)


def needs_names(table: Table) -> bool:
    answers = (answer for question in table.plan.questions[:1] for answer in question.answers)
    return any(table.plan.unknown_names) or any("names" in answer.options for answer in answers)


def show_corrections(table: Table | None, corrected: Corrected) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        is_open = st.toggle(corrected.label("Correct how it is read"), key=f"{corrected.key}_correcting")
        if corrected.options:
            st.button("Undo my corrections", key=f"{corrected.key}_undo", on_click=corrected.undo, type="tertiary")
    if table and is_open:
        with st.container(horizontal=True):
            _column_widgets(table, corrected)
        with st.container(horizontal=True):
            _layout_widgets(table, corrected)
            _row_widgets(table, corrected)
            _file_widgets(table, corrected)
        if table.plan.kind in ("list", "composition", "measurements") and not needs_names(table):
            show_name_fields(table, corrected)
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

    index, label = values.index(current) if current in values else None, corrected.label(label)
    st.selectbox(
        label, values, index, choices.__getitem__, key, on_change=change, placeholder="Not stated", width=_WIDTH
    )


def _column_widgets(table: Table, corrected: Corrected) -> None:
    plan, line = table.plan, "row" if table.is_turned else "column"
    titles = {column.index: f"{column.number}. {column.heading[:40]}" for column in plan.columns}
    picked_key = f"{corrected.key}_column_{hash(tuple(titles.values()))}"
    label = corrected.label(f"{line.capitalize()} to correct")
    picked = st.selectbox(label, list(titles), 0, titles.__getitem__, picked_key, width=_WIDTH)
    column = plan.columns[picked]
    units, places = units_of(plan.kind, column.role), places_of(plan.kind, column.role)
    unit, place = column.unit if column.unit in units else "", _place(column) if places else ""

    def corrected_to(*details: str) -> dict[str, Any]:
        is_a_new_fat = details[0] == "amount" and column.role != "amount" and plan.direction == "down"
        others = {c.number: "amount" for c in plan.all("amount") if is_a_new_fat and not c.is_corrected}  # they stay
        return {"columns": {**others, column.number: ":".join(filter(None, details))}}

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
    st.text_input(corrected.label(label), current, key=key, placeholder=placeholder, on_change=change, width=_WIDTH)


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
