"""The guess for a table of measured melting points and enthalpies."""

import re
from collections import defaultdict

from tpc_core.chemistry.lexicon import has_word, without_words
from tpc_core.tables.batch.guess import find_tag_columns, framed_by_tags
from tpc_core.tables.cells.grid import Grid
from tpc_core.tables.columns import (
    assign,
    cells_of,
    choose_one,
    is_numeric,
    not_found,
    note_unused,
    open_columns,
    role_said,
    sample,
    surrounding_text,
)
from tpc_core.tables.corrections import Corrections
from tpc_core.tables.limits import LOOK_AHEAD
from tpc_core.tables.measurements.forms import (
    check_every_column_has_a_form,
    find_polymorph,
    imply_forms,
)
from tpc_core.tables.measurements.rows import (
    check_repeats,
    leave_out_cooling,
    leave_out_summaries,
    tell_of_ranges_and_signs,
)
from tpc_core.tables.notes import Answer, Note
from tpc_core.tables.numbers import is_number
from tpc_core.tables.plan import Column, Table
from tpc_core.tables.vocabulary import (
    degrees_in,
    degrees_in_prose,
    energy_in,
    form_in,
    is_another_form,
    is_estimate,
    meaning,
    read_form,
    split_form,
    units_of,
)
from tpc_core.text import key, listed, words

_NUMBERED = re.compile(
    r"(?i)[ _#(-]*(?:(?:rep|replicate|run)\.? ?)?(?<![0-9-])[0-9]\)?(?=$|[ _(\[])"
)  # as in Tm 2 (°C)
_ORIGINAL_UNITS = {"tm": "C", "dh": "kj_mol"}


def lay_out_measurements(grid: Grid, corrections: Corrections) -> Table:
    table = framed_by_tags(grid, "measurements", corrections)
    plan = table.plan
    headings = {key(column.heading) for column in plan.columns}
    if "fom" in headings and headings & {"halpha", "tmalpha", "tmbeta", "tmbetap"}:
        plan.is_original, plan.letters = True, "tpc"
        plan.notes.append(Note("layout", "This is the original calculator's layout, in tpc letters, °C and kJ/mol."))
        for column in open_columns(table):
            column.role = "count" if role_said(column) == "count" else "ignore"
    find_tag_columns(table)
    find_polymorph(table)
    for role in ("subform", "source", "note", "doubt"):
        assign(table, role)
    _check_one_quantity_a_column(table)
    for quantity in ("tm", "dh"):
        _find_values(table, quantity)
    if not plan.all("tm", "dh"):
        text = "No measured values were found. Give a column the heading tm_c, tm_k, dh_kj_mol or dh_j_g."
        not_found(table, text, "tm:C")
    elif plan.is_recognised:
        leave_out_summaries(table)
        imply_forms(table)
        leave_out_cooling(table)
        tell_of_ranges_and_signs(table)
        check_every_column_has_a_form(table)
        check_repeats(table)
        _tell(table)
    return table


def _check_one_quantity_a_column(table: Table) -> None:
    for column in open_columns(table):
        said = {row.number: meaning(row.cell(column.index)) for row in table.kept_rows()[:LOOK_AHEAD]}
        if {("tm", True), ("dh", True)} <= set(said.values()):
            enthalpies = [number for number, found in said.items() if found.role == "dh"]
            table.plan.ask(
                "Melting points and enthalpies stand in the same columns. Give each of the two its own columns.",
                Answer("Use the melting points only", {"skip_rows": enthalpies}),
            )


def _find_values(table: Table, quantity: str) -> None:
    plan = table.plan
    candidates = [column for column in open_columns(table) if _quantity(table, column) == quantity]
    if not candidates and not plan.all(quantity):
        candidates = _of_a_calorimeter(table, quantity)
    for column in [*plan.all(quantity), *candidates]:
        column.form = column.form or form_in(column.heading)
        column.unit = column.unit or _unit(table, column, quantity)
    settled = {read_form(column.form) for column in plan.all(quantity)}
    by_form = defaultdict(list)
    for column in candidates:
        if read_form(column.form) not in settled:
            by_form[read_form(column.form)].append(column)
    for columns in by_form.values():
        exact = [column for column in columns if meaning(_NUMBERED.sub("", column.heading)).is_exact] or columns
        columns = _without_copies(table, [column for column in exact if column.unit] or exact)
        if len({column.unit for column in columns}) < len(columns):
            every = Answer("They are repeats: use all", {"columns": {column.number: quantity for column in columns}})
            what = "melting points" if quantity == "tm" else "enthalpies"
            text = f"The columns {listed(c.title for c in columns)} all hold {what}, and do not name different forms."
            choose_one(table, text, columns, quantity, every)
        for column in columns:
            column.role = quantity
    _ask_for_units(table, quantity)


def _without_copies(table: Table, columns: list[Column]) -> list[Column]:
    firsts: dict[object, Column] = {}
    for column in columns:
        firsts.setdefault((column.unit, *(row.cell(column.index) for row in table.rows)), column)
    return list(firsts.values())


def _quantity(table: Table, column: Column) -> str:
    """Return tm or dh.

    A heading that is only a form, such as "β′ (°C)", takes its quantity from the unit or the title.
    """
    heading, said = column.heading, role_said(column)
    if is_estimate(heading) or is_another_form(heading) or _is_of_another_transition(heading):
        return ""
    if said in ("tm", "dh"):
        return said if meaning(heading).is_exact or any(map(is_number, cells_of(table, column))) else ""
    if not form_in(heading) or said not in ("", "temperature", "amount") or not is_numeric(table, column):
        return ""
    if re.search(r"\b(d|δ|delta ?)?s\b|entropy|spacing|\bnm\b|\bå", words(heading)):
        return ""
    title = " ".join(surrounding_text(table))
    is_title_of_enthalpies = energy_in(title) and not degrees_in_prose(title)
    return "dh" if energy_in(heading) or (is_title_of_enthalpies and not degrees_in(heading)) else "tm"


def _is_of_another_transition(heading: str) -> bool:
    """Return whether the heading is not about melting. “Tm after slow cooling” is about melting."""
    is_cooled = has_word(heading, "cooling") and not has_word(heading, "heating")
    return is_cooled or has_word(words(heading).replace("crystal form", ""), "transition")


def _of_a_calorimeter(table: Table, quantity: str) -> list[Column]:
    """Return a calorimeter's columns.

    Where no heading says melting point or enthalpy, a DSC's peak, its onset or its area is that.
    """
    free = [column for column in open_columns(table) if not _is_of_another_transition(column.heading)]
    free = [c for c in free if is_numeric(table, c) and _unit(table, c, quantity) and not is_estimate(c.heading)]
    for role in ("peak", "onset") if quantity == "tm" else ("integral",):
        if found := [c for c in free if has_word(c.heading, role) and _is_only(c.heading, role)]:
            return found
    return []


def _is_only(heading: str, role: str) -> bool:
    rest = without_words(heading.replace(form_in(heading) or "\0", " "), role, "temperature", "heating", "scan", "max")
    return all(len(word) < 2 or word in ("kj", "mol", "temp", "oc", "extrapolated") for word in rest.split())


def _unit(table: Table, column: Column, quantity: str) -> str:
    if table.plan.is_original:
        return _ORIGINAL_UNITS[quantity]
    unit_in = degrees_in if quantity == "tm" else energy_in
    heading = column.heading.replace(form_in(column.heading) or "\0", " ").strip(" _")
    in_cells = {unit_in(cell) for cell in cells_of(table, column)} - {""}
    unit_in_title = degrees_in_prose if quantity == "tm" else energy_in
    in_title = {unit_in_title(line) for line in surrounding_text(table)} - {""}
    return unit_in(heading) or next((found.pop() for found in (in_cells, in_title) if len(found) == 1), "")


def _ask_for_units(table: Table, quantity: str) -> None:
    if columns := [column for column in table.plan.all(quantity) if not column.unit]:
        names = "tm_c or tm_k" if quantity == "tm" else "dh_kj_mol or dh_j_g"
        table.plan.ask(
            f"The column {columns[0].title} does not say its unit. Choose the unit, or give it the heading {names}.",
            *(
                Answer(label, {"columns": {column.number: f"{quantity}:{unit}" for column in columns}})
                for unit, label in units_of("measurements", quantity).items()
            ),
        )


def _tell(table: Table) -> None:
    plan, values = table.plan, table.plan.all("tm", "dh")
    has_forms = plan.all("polymorph") or plan.implied or any(column.form for column in values)
    if not has_forms and not any(split_form(row.cell(plan.index("tag")))[0] for row in sample(table)):
        plan.notes.append(Note("assumed", "There is no polymorph column, so every form is taken as unstated."))
    where = f"column {values[0].title}" if len(values) == 1 else f"columns {listed(c.title for c in values)}"
    plan.notes.append(Note("layout", f"The values are in the {where}."))
    note_unused(table)
