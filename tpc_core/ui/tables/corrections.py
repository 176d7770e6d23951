"""The widgets by which a user corrects how a table is read. Each shows what the plan says now."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any, NamedTuple

import streamlit as st

from tpc_core.tables.cells.encodings import ENCODINGS
from tpc_core.tables.corrections import OPTIONS, as_runs
from tpc_core.tables.limits import MAX_FATS
from tpc_core.tables.numbers import is_amount
from tpc_core.tables.plan import Column, Table
from tpc_core.tables.vocabulary import ROLES_OF, places_of, read_form, units_of
from tpc_core.text import counted
from tpc_core.ui import widgets
from tpc_core.ui.settings import SETTINGS
from tpc_core.ui.state.values import Place
from tpc_core.ui.tables.pasted import Pasted
from tpc_core.ui.tables.preview import role_name

_BASES = {"": "As the table says", "mass": "By mass", "mole": "By mole"}
_HEADER_CHOICES, _NAME_CHOICES, _WIDTH = 30, 300, 170
_FEW_FATS = 6  # need no search


class Corrected(NamedTuple):
    """The place of one table, as its widgets of correction use it."""

    place: Place[Pasted]
    what: str = "table"  # or curve, target and so on

    @property
    def options(self) -> dict[str, Any]:
        return self.place.value.corrections

    def change(self, options: Mapping[str, Any]) -> None:
        if "letters" in options:  # the alphabet follows the user from page to page
            SETTINGS.change(letters=options["letters"])
        self.place.edit(Pasted.corrected, {name: value for name, value in options.items() if name != "letters"})

    def label(self, text: str) -> str:
        """Return a label of its own: a page's second table must not have the labels of its first."""
        return text if self.what in ("table", "fats") else f"{text} ({self.what})"

    def field(self, name: str, value: Any, report: Callable[[Any], None]) -> Place[Any]:
        return Place(f"{self.place.name}: {name}", lambda: value, report)


def show_fat_search(table: Table, corrected: Corrected) -> None:
    """Draw a menu that narrows as the user types."""
    fats, only = table.plan.fats, corrected.options.get("only", [])
    if only or len(fats) > (1 if table.plan.questions else _FEW_FATS):
        widgets.several(
            corrected.label(f"Search the {counted(len(fats), 'fat')} and choose"),
            {name: name for name in (*fats, *only)},
            corrected.field("only", only, lambda chosen: corrected.change({"only": chosen})),
            max_selections=MAX_FATS,
            placeholder="Type a part of a name, and choose the fats that you want",
        )


def show_name_fields(table: Table, corrected: Corrected) -> None:
    """Ask what a name or a letter means. The names that could not be read come first."""
    place, unknown = corrected.place, [name for name in table.plan.unknown_names if name]
    name = place.value.name or next(iter(unknown), None)
    cells = (cell for row in table.grid.head for cell in row.filled if not is_amount(cell))
    names = list(dict.fromkeys(filter(None, [name, *unknown, *cells])))[:_NAME_CHOICES]
    with st.container(horizontal=True):
        widgets.menu(
            corrected.label("A name or a letter"),
            {each: each for each in names},
            place.at("name", lambda pasted, new: pasted.explained(new, pasted.meaning)).showing(name),
            placeholder="Choose or type it",
            accept_new_options=True,
            width=2 * _WIDTH,
        )
        widgets.text(
            corrected.label("What it means"),
            place.at("meaning", lambda pasted, new: pasted.explained(pasted.name or name, new)),
            placeholder="such as 18:1, oleic or POP",
            width=2 * _WIDTH,
        )


def needs_names(table: Table) -> bool:
    answers = (answer for question in table.plan.questions[:1] for answer in question.answers)
    return any(table.plan.unknown_names) or any("names" in answer.options for answer in answers)


def show_corrections(table: Table | None, corrected: Corrected) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        is_open = widgets.toggle(corrected.label("Correct how it is read"), corrected.place.at("is_correcting"))
        if corrected.options:
            undo = partial(corrected.place.edit, Pasted.uncorrected)
            widgets.button("Undo my corrections", f"uncorrect {corrected.place.name}", undo, type="tertiary")
    if not is_open:
        return
    if table:
        with st.container(horizontal=True):
            _column_widgets(table, corrected)
    with st.container(horizontal=True):
        if table:
            _table_widgets(table, corrected)
        else:  # a table that was refused as a whole may be in order when it is read another way
            _field(corrected, "Sheet of a workbook", "sheet", "its name or number")
            _field(corrected, "Header row", "header_row", "0 for none")
            _menu(corrected, "Encoding", ENCODINGS, corrected.options.get("encoding"), "encoding")
        _option_widgets(table, corrected)
    if table and table.plan.kind in ("list", "composition", "measurements") and not needs_names(table):
        show_name_fields(table, corrected)


def _menu(
    corrected: Corrected,
    label: str,
    choices: Mapping[Any, str],
    current: Any,
    option: str | Callable[[Any], Mapping[str, Any]],
) -> None:
    """Draw a menu.

    `option` is the correction that the choice sets, or a function that makes corrections of the choice.
    """

    def change(chosen: Any) -> None:
        if chosen is not None:
            corrected.change({option: chosen} if isinstance(option, str) else option(chosen))

    field = corrected.field(label, current, change)
    widgets.menu(corrected.label(label), choices, field, placeholder="Not stated", width=_WIDTH)


def _column_widgets(table: Table, corrected: Corrected) -> None:
    plan, line = table.plan, "row" if table.is_turned else "column"
    titles = {column.index: f"{column.number}. {column.heading[:40]}" for column in plan.columns}
    picked = corrected.place.at("column")
    shown = picked.showing(picked.value if picked.value in titles else 0)
    column = plan.columns[widgets.menu(corrected.label(f"{line.capitalize()} to correct"), titles, shown, width=_WIDTH)]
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


def _table_widgets(table: Table, corrected: Corrected) -> None:
    plan = table.plan
    headers = {"0": "No header"}
    if plan.header_rows:
        headers[as_runs(plan.header_rows)] = table.place(*plan.header_rows).capitalize()
    for row in table.grid.rows[: max(_HEADER_CHOICES, plan.first_row + 10)]:
        headers[str(row.number)] = f"{table.place(row.number).capitalize()}: {', '.join(row.filled)[:40]}"
    _menu(corrected, "Header", headers, as_runs(plan.header_rows) or "0", "header_row")
    if plan.kind == "composition":
        _menu(corrected, "All amounts are", _BASES, plan.basis, "basis")
    if (grid := table.grid).sheet:
        _menu(corrected, "Sheet", {name: name for name in grid.sheets}, grid.sheet, "sheet")
    else:
        _menu(corrected, "Encoding", {grid.encoding: grid.encoding.upper()} | ENCODINGS, grid.encoding, "encoding")


def _option_widgets(table: Table | None, corrected: Corrected) -> None:
    """Draw a field for each correction that needs no knowledge of the table, and that can have an effect on it."""
    now = vars(table.plan) | {"separator": table.grid.separator} if table else corrected.options
    for name, option in OPTIONS.items():
        is_idle = table and (
            table.plan.kind not in (option.kinds or [table.plan.kind]) or (name == "separator" and table.grid.sheet)
        )
        if option.label and not is_idle:
            if option.choices:
                _menu(corrected, option.label, option.choices, now.get(name), name)
            else:
                label = option.label.replace("Rows", "Columns") if table and table.is_turned else option.label
                _field(corrected, label, name, f"such as {option.example}")


def _field(corrected: Corrected, label: str, option: str, placeholder: str) -> None:
    current = str(corrected.options.get(option, ""))
    field = corrected.field(f"typed {option}", current, lambda typed: corrected.change({option: typed.strip()}))
    widgets.text(corrected.label(label), field, placeholder=placeholder, width=_WIDTH)
