"""What was read from a table, as tidy records. A user can edit them, and they are then read with no guess at all."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from tpc_core.tables.compositions.peaks import SCALES, analyses_of, spell_names
from tpc_core.tables.entries import entries_of
from tpc_core.tables.peak_names import shown, strength
from tpc_core.tables.plan import Column, Table
from tpc_core.tables.sfc.points import cells_of_curves, points_of
from tpc_core.tables.vocabulary import ROLES, form_in, read_form
from tpc_core.text import table_cache

# The columns that a user starts from when nothing could be read.
_BLANK = {
    "list": {"TAG": "tag"},
    "composition": {"Fat": "fat", "Fatty acid": "acid", "Position": "position", "Amount": "amount", "Basis": "unit"},
    "measurements": {"TAG": "tag", "Polymorph": "polymorph", "Tm (°C)": "tm:C", "ΔH (kJ/mol)": "dh:kj_mol"},
    "curve": {"Fat": "fat", "Temperature (°C)": "temperature:C", "SFC (%)": "sfc:percent"},
    "window": {"Temperature (°C)": "temperature:C", "From (%)": "min:percent", "To (%)": "max:percent"},
    "sheet": {"Fat": "fat", "Made from": "made_from", "Iodine value": "iodine_value", "Price": "price"},
    "trials": {"Trial": "fat", "palm oil": "amount", "Process": "process", "N20": "sfc"},
}
_OF_TAGS = {"Fat": "fat", "TAG": "tag", "Amount": "amount", "Basis": "unit"}


class Records(NamedTuple):
    text: str  # a line of headings and a line for each record, with tabs between the cells
    options: dict[str, Any]  # the corrections with which that text is read


@table_cache()
def records_of(table: Table) -> Records:
    plan = table.plan
    options: dict[str, Any] = {"separator": "tab", "encoding": "utf-8", "header_row": 1, "direction": "down"}
    headings, roles = list(_BLANK[plan.kind]), list(_BLANK[plan.kind].values())
    rows: Sequence[Sequence[str]] = []
    if plan.kind == "composition" and plan.is_recognised:
        columns = _OF_TAGS if plan.names == "tag" else _BLANK["composition"]
        headings, roles, rows = list(columns), list(columns.values()), list(_amounts(table))
        options |= {"decimal": "point", "keep_rows": f"2-{2 * len(rows) + 1000}"}
    elif plan.kind == "curve" and plan.is_recognised:
        rows = list(_points(table))
        options["repeats"] = plan.repeats
    elif plan.is_recognised:
        used = [column for column in plan.columns if column.role != "ignore" or plan.kind == "list"]
        headings, roles = [c.label or c.heading or ROLES[c.role] for c in used], list(map(_role, used))
        rows = [[row.cell(column.index) for column in used] for row in table.kept_rows()]
        if plan.implied and not plan.all("polymorph"):
            forms = (plan.implied.get(row.number, "") for row in table.kept_rows())
            headings, roles = [*headings, "Polymorph"], [*roles, "polymorph"]
            rows = [[*row, form] for row, form in zip(rows, forms, strict=True)]
        elif plan.implied:
            place, named = roles.index("polymorph"), zip(rows, table.kept_rows(), strict=True)
            rows = [
                [*new[:place], new[place] or plan.implied.get(old.number, ""), *new[place + 1 :]] for new, old in named
            ]
        names = {name: meaning for name, meaning in plan.meanings.items() if strength(meaning)}
        options |= {"decimal": plan.decimal, "degrees": plan.degrees, "repeats": plan.repeats, "names": names}
        options |= {"letters": plan.letters} if plan.letters else {}
    if plan.kind == "sheet" and "temperature" not in (role.partition(":")[0] for role in roles):
        options["direction"] = "across"
    options["columns"] = {str(number): role for number, role in enumerate(roles, start=1)}
    lines = ("\t".join(" ".join(cell.split()) for cell in line) for line in (headings, *rows))
    return Records("\n".join(lines), {name: value for name, value in options.items() if value})


def _role(column: Column) -> str:
    form = read_form(column.form) if column.form != form_in(column.heading) else None  # a heading may add a sub-form
    return ":".join(filter(None, (column.role, column.unit, form and form[0])))


def _amounts(table: Table) -> Iterator[list[str]]:
    """Yield a record for each molecule of each fat. What could not be read stands as it was written."""
    plan, entries = table.plan, entries_of(table)
    for peaks in analyses_of(table, entries, spell_names(entries, plan)):
        for peak in (peak for peak in peaks if peak.amount or peak.problem):
            entry, names = peak.entries[0], [each.label for each in peak.molecules] or [shown(peak.name)]
            amount = f"{peak.amount / len(names) / SCALES.get(entry.unit, 1):.10g}" if peak.amount else entry.text
            basis = plan.basis or entry.unit or "mass"
            yield from ([entry.fat, name, *[entry.position] * (plan.names == "acid"), amount, basis] for name in names)


def _points(table: Table) -> Iterator[list[str]]:
    """Yield a record for each point. Those of a row with a fault stand as they were written."""
    points = sorted(points_of(table), key=lambda point: bool(point.fat))  # an empty name would mean the one above
    faulty = {point.row for point in points if point.problem}
    yield from ([each.fat, f"{each.celsius:.10g}", f"{each.sfc:.10g}"] for each in points if each.row not in faulty)
    for row, fat, temperature, column in cells_of_curves(table) if faulty else ():
        if row.number in faulty:
            yield [fat, temperature, row.cell(column.index)]
