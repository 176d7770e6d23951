"""From a table of melting points and enthalpies, with its plan, to measurements."""

from collections import defaultdict
from itertools import zip_longest

from tpc_core.chemistry.notation import Interpretation
from tpc_core.chemistry.triglyceride import Triglyceride
from tpc_core.errors import InputError, quoted
from tpc_core.models.measurements import MEASURED_FORMS, UNSTATED, Measurement, Measurements
from tpc_core.progress import report
from tpc_core.tables.batch.guess import tag_texts
from tpc_core.tables.cells.grid import Row
from tpc_core.tables.measurements.rows import MELTING_RANGE
from tpc_core.tables.numbers import read_number
from tpc_core.tables.plan import Column, Plan, Table
from tpc_core.tables.tag_rows import read_tags
from tpc_core.tables.vocabulary import read_form, split_form
from tpc_core.text import counted, key, table_cache
from tpc_core.units import COLDEST, HOTTEST, Units

_WIDEST_RANGE = 10  # degrees
# For each unit, how it may follow a number, and the factor to kJ/mol or J/g.
_ENERGIES = {
    "kj_mol": ("kj/mol$", 1),
    "j_g": ("j/g$|kj/kg$", 1),
    "j_mol": ("j/mol$", 0.001),
    "kcal_mol": ("kcal/mol$", 4.184),
    "cal_g": ("cal/g$", 4.184),
}


@table_cache()
def measurements_of(table: Table) -> Measurements:
    table.check_settled()
    rows, texts = table.kept_rows(), _named_once(table)
    outcomes = read_tags(texts, table.plan)
    measured, problems = [], []
    for done, (row, text, outcome) in enumerate(zip(rows, texts, outcomes, strict=True)):
        try:
            table.check_width(row)
            measured += _of_row(table.plan, row, _one_tag(outcome), split_form(text)[0])
        except InputError as error:
            problems.append(table.problem(row.number, error))
        if done % 500 == 0:
            report(done / len(rows))
    if all(each.doubt for each in measured):
        raise InputError(" ".join(["No row holds a usable measurement.", *(problems[:3] or ["Each has a doubt."])]))
    notes = [str(note) for note in table.notes]
    if doubted := sum(bool(each.doubt) for each in measured):
        notes.append(f"Fits and scores leave out {counted(doubted, 'measurement')} with a doubt.")
    if table.plan.is_original and any(each.polymorph == UNSTATED for each in measured):
        notes.append("Where an unsaturated TAG has only an α melting point, its form was taken as unstated.")
    return Measurements(measured, notes, problems, table.plan.default_name)


def _named_once(table: Table) -> list[str]:
    """Return the TAG of each kept row. A row that gives another form, and no TAG, is about the TAG above it."""
    kept, form = {row.number for row in table.kept_rows()}, table.plan.index("polymorph")
    texts, above = [], ""
    for row, text in zip(table.rows, tag_texts(table, table.rows), strict=True):
        above = above if text in ("", '"', "〃") and row.cell(form) else text
        if row.number in kept:
            texts.append(above)
    return texts


def _one_tag(outcome: Interpretation | str) -> Triglyceride:
    if isinstance(outcome, str):
        raise InputError(outcome)
    if len(outcome.tags) > 1:
        raise InputError("A measurement needs the positions of the chains. Write them with slashes.")
    return outcome.tags[0].species


def _of_row(plan: Plan, row: Row, tag: Triglyceride, named_form: str) -> list[Measurement]:
    values: dict[tuple[str, str], dict[str, list[tuple[Column, float]]]] = defaultdict(lambda: defaultdict(list))
    for column in plan.all("tm", "dh"):
        if (value := _value(row.cell(column.index), column, tag)) is not None:
            form = column.form or row.cell(plan.index("polymorph")) or named_form or plan.implied.get(row.number, "")
            found = values[_form(form)][column.role]
            if not found or found[0][0].unit == column.unit:  # in another unit, it is the same value again
                found.append((column, value))
    if plan.is_original:
        return _of_original(plan, row, tag, values)
    if not values:
        raise InputError("It has neither a melting point nor an enthalpy.")
    subform, source, note, doubt = (row.cell(plan.index(role)) for role in ("subform", "source", "note", "doubt"))
    doubt = "" if doubt.lower() in ("no", "none", "false", "0", "-") else doubt
    return [
        Measurement(tag, form, key(subform) or number, tm, dh, source, note, doubt)
        for (form, number), found in values.items()
        for tm, dh in zip_longest(*([value for _, value in found[role]] for role in ("tm", "dh")))
    ]


def _of_original(
    plan: Plan, row: Row, tag: Triglyceride, values: dict[tuple[str, str], dict[str, list[tuple[Column, float]]]]
) -> list[Measurement]:
    """Return a row's measurements.

    The table does not define FOM, which looks like a count. These doubts and this reading are model-labelled.
    """
    counts = {column.index - 1 for column in plan.all("count") if row.cell(column.index) in ("0", "0.0")}
    melted = [form for (form, _), found in values.items() if found["tm"]]
    is_misfiled = melted == ["alpha"] and any(acid.geometry for acid in tag)
    measured = []
    for (form, _), found in values.items():
        for column, value in [*found["tm"], *found["dh"]]:
            is_tm = column.role == "tm"
            doubt = "its FOM is 0" if column.index in counts and (form == "alpha" or not is_tm) else ""
            tm, dh = (value, None) if is_tm else (None, value)
            each = Measurement(tag, form, "", tm, dh, "tpc_database", "", doubt)
            if is_tm and is_misfiled:
                each = each._replace(polymorph=UNSTATED, note="filed under alpha; the TAG's only melting point")
            measured.append(each)
    return measured


def _value(text: str, column: Column, tag: Triglyceride) -> float | None:
    """Return the cell's value, in °C or kJ/mol."""
    if column.role == "tm":
        ends = [found[1], found[2] + (found[3] or "")] if (found := MELTING_RANGE.fullmatch(text)) else [text]
        values = [value for end in ends if (value := read_number(end, f"[°o]? ?{column.unit.lower()}$")) is not None]
        if not values:
            return None
        if max(values) - min(values) > _WIDEST_RANGE:
            raise InputError(f"The range {quoted(text)} is too wide for one melting point. Give one number.")
        value = sum(values) / len(values)
        if not COLDEST <= (celsius := float(Units(column.unit).to_celsius(value))) <= HOTTEST:
            raise InputError(f"No TAG melts at {value:g} {Units(column.unit).degrees}. Check the column's unit.")
        return celsius
    sign, factor = _ENERGIES[column.unit]
    if (value := read_number(text, sign, "point" if column.unit == "j_mol" else "")) is None:
        return None
    factor *= -1 if column.is_negative else 1
    if not 0 < value * factor < 1000:
        raise InputError(f"An enthalpy of fusion of {value:g} is not possible. Check its sign and unit.")
    value *= factor
    return value if column.unit.endswith("mol") else value * tag.molar_mass / 1000


def _form(text: str) -> tuple[str, str]:
    if (form := read_form(text)) is None:
        raise InputError(f"Unknown polymorph {quoted(text)}. Choose from: {', '.join(MEASURED_FORMS)}.")
    return form
