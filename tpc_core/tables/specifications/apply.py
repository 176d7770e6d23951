"""From a formulator's sheet, with its plan, to a row for each fat."""

from collections import defaultdict
from statistics import median
from typing import Any, NamedTuple

from tpc_core.chemistry.composition import Composition
from tpc_core.errors import InputError, quoted
from tpc_core.tables.cells.grid import Row
from tpc_core.tables.compositions.apply import compositions_of
from tpc_core.tables.entries import fat_names
from tpc_core.tables.notes import Answer, Note, ask
from tpc_core.tables.numbers import is_amount, is_number, read_amount, read_range
from tpc_core.tables.plan import Table
from tpc_core.tables.sfc.apply import curves_of
from tpc_core.tables.sfc.points import cells_of_curves
from tpc_core.tables.specifications.headings import FIELDS
from tpc_core.tables.specifications.prices import read_price
from tpc_core.tables.vocabulary import ROLES, named_form
from tpc_core.text import table_cache
from tpc_core.units import HIGHEST_IODINE_VALUE


class SheetRow(NamedTuple):
    name: str
    made_from: str = ""  # as it is written
    iodine_value: float | None = None
    price: float | None = None
    polymorph: str = ""
    curve: tuple[tuple[float, float], ...] = ()  # °C and SFC in percent, from cold to warm
    notes: tuple[Note, ...] = ()  # the table's, and then its own


def rows_or_compositions(table: Table) -> list[SheetRow] | list[Composition]:
    return rows_of(table) if table.plan.kind == "sheet" else compositions_of(table)


@table_cache()
def rows_of(table: Table) -> list[SheetRow]:
    curves = defaultdict(list)
    for name, celsius, solid in curves_of(table).itertuples(index=False):
        curves[name].append((celsius, solid))
    rows: dict[str, dict[int, Row]] = defaultdict(dict)
    for row, name, *_ in cells_of_curves(table) if table.plan.all("sfc") else fat_names(table):
        rows[name][row.number] = row
    return [_fat(table, name, list(own.values()), curves[name]) for name, own in rows.items()]


def _fat(table: Table, name: str, rows: list[Row], curve: list[tuple[float, float]]) -> SheetRow:
    """Return one fat of a sheet.

    A table with a row for each point may repeat a fat's price in each, or give it once.
    """
    name, notes = name or table.plan.default_name, list(table.notes)
    found: dict[str, list[Any]] = defaultdict(list)
    for row in rows:
        try:
            table.check_width(row)
            for column in table.plan.all(*FIELDS, "polymorph"):
                if (value := _value(column.role, row.cell(column.index), table.plan.decimal, notes)) is not None:
                    found[column.role].append(value)
                    if value != found[column.role][0] and (isinstance(value, str) or not table.plan.repeats):
                        raise InputError(
                            f"“{ROLES[column.role]}” of {quoted(name)} differs from that in an earlier row."
                        )
        except InputError as error:
            raise ask(table.problem(row.number, error), Answer("Leave it out", {"skip_rows": [row.number]})) from None
    values: dict[str, Any] = {
        role: each[0] if isinstance(each[0], str) else median(each) for role, each in found.items()
    }
    return SheetRow(name, **values, curve=tuple(sorted(curve)), notes=tuple(dict.fromkeys(notes)))


def _value(role: str, cell: str, decimal: str, notes: list[Note]) -> str | float | None:
    if not cell or (is_amount(cell) and not is_number(cell)):
        return None
    if role == "made_from":
        return cell
    if role == "polymorph":
        return named_form(cell) or None
    if role == "iodine_value":
        return _iodine_value(cell, notes)
    if (price := read_price(cell, decimal)) is None:
        notes.append(Note("warning", f"{quoted(cell)} is no price, so this fat has none."))
    return price


def _iodine_value(cell: str, notes: list[Note]) -> float | None:
    if ends := read_range(cell):
        known = [end for end in ends if end is not None]
        value: float | None = sum(known) / len(known)
        notes.append(Note("warning", f"The iodine value is given as {quoted(cell)}, and {value:g} was used."))
    else:
        value = read_amount(cell.removeprefix("IV").strip())
    if value is not None and value > HIGHEST_IODINE_VALUE:
        raise InputError(f"No fat has an iodine value of {value:g}. Give it in g of iodine for 100 g of fat.")
    return value
