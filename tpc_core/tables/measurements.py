"""Reads a table of measured melting points and enthalpies."""

import os
import re
import warnings
from pathlib import Path

from tpc_core.chemistry.triglyceride import Triglyceride
from tpc_core.errors import InputError, quoted
from tpc_core.models.measurements import MEASURED_FORMS, UNSTATED, Measurement, Measurements
from tpc_core.progress import Progress, quietly
from tpc_core.tables.numbers import read_number
from tpc_core.tables.reader import Row, Source, Table, key, read_table
from tpc_core.tables.tag_columns import is_tag_header, tag_columns
from tpc_core.tables.tag_rows import read_tag_rows
from tpc_core.units import Units

_TM_HEADER = r"(?:tm|tf|mp|meltingpoint|meltingtemperature)(?:peak)?(?:in)?(?:o|deg|degrees)?(c|k|f|celsius|kelvin|)"
_DH_HEADER = r"(?:(?:d|δ|delta|)h[fm]?(?:us)?|(?:melting)?enthalpy(?:offusion)?|heatoffusion)(?:in)?(kjmol|jg|kjkg|)1?"
_FORMS = {
    "alpha": "alpha|α|a",
    "beta_prime": "(?:beta|β|ß|b)([0-9]?)(?:prime|p|['′’´`])([0-9]?)",
    "beta": "(?:beta|β|ß|b)([0-9]?)",
    UNSTATED: r"|unstated|unknown|notstated|stable|n/?a|\?",
}


def get_measurements(data: Source | Measurements, letters: str | None = None) -> Measurements:
    """For the Python interface, which has only a warning to tell of bad rows."""
    if isinstance(data, Measurements):
        return data
    measurements = read_measurements(data, letters)
    if problems := measurements.problems:
        warnings.warn(f"{len(problems)} row(s) were left out. {' '.join(problems[:10])}", stacklevel=3)
    return measurements


def read_measurements(source: Source, letters: str | None = None, progress: Progress = quietly) -> Measurements:
    table = read_table(
        source, lambda keys: is_tag_header(keys) or any(re.fullmatch(_TM_HEADER, k) for k in keys if len(k) > 2)
    )
    columns = tag_columns(table)
    outcomes = read_tag_rows(table, columns, letters, progress)
    tm = _quantity_columns(table, _TM_HEADER, "tm_c or tm_k")
    dh = _quantity_columns(table, _DH_HEADER, "dh_kj_mol or dh_j_g")
    if not tm and not dh:
        raise InputError(
            "No measured values were found. Head a column tm_c, tm_k, dh_kj_mol or dh_j_g, with a row for each form."
        )
    form = table.find("polymorphs?|polymorphicform|(crystal)?form|modification|phase")
    if form is None:
        table.notes.append("There is no polymorph column, so every form is taken as unstated.")
    table.notes.append(f"The values are in column {', '.join(quoted(table.header[column]) for column in tm | dh)}.")
    subform, *remarks, doubts = (table.find(name) for name in ("subform", "source|reference", "notes?", "doubts?"))
    table.note_unused([*columns, *tm, *dh, form, subform, *remarks, doubts])
    rows, problems = [], []
    for row, outcome in zip(table.rows, outcomes, strict=True):
        try:
            table.check_width(row)
            if isinstance(outcome, str):
                raise InputError(outcome)
            if len(outcome.tags) > 1:
                raise InputError("A measurement needs the positions of the chains. Write them with slashes.")
            tag, values = outcome.tags[0].species, (_melting_point(row, tm), _enthalpy(row, dh, outcome.tags[0]))
            if values == (None, None):
                raise InputError("It has neither a melting point nor an enthalpy.")
            polymorph, number = _form(row.cell(form))
            origin, note = map(row.cell, remarks)
            doubt = "" if row.cell(doubts).lower() in ("no", "none", "false", "0", "-") else row.cell(doubts)
            rows.append(Measurement(tag, polymorph, key(row.cell(subform)) or number, *values, origin, note, doubt))
        except InputError as error:
            problems.append(f"Row {row.number}: {error}")
    if not any(not row.doubt for row in rows):
        raise InputError(" ".join(["No row holds a usable measurement.", *(problems[:3] or ["Each has a doubt."])]))
    if doubted := sum(bool(row.doubt) for row in rows):
        table.notes.append(f"{doubted} row(s) with a doubt are left out of fits and scores.")
    name = Path(source).name if isinstance(source, str | os.PathLike) else "a table"
    return Measurements(rows, table.notes, problems, name)


def _quantity_columns(table: Table, pattern: str, names: str) -> dict[int, str]:
    """Each column of that quantity, with its unit."""
    matches = {column: re.fullmatch(pattern, key(name)) for column, name in enumerate(table.header)}
    columns = {column: match[1] for column, match in matches.items() if match}
    if columns and not any(columns.values()):
        raise InputError(f"The column {quoted(table.header[min(columns)])} does not say its unit. Head it {names}.")
    return {column: unit for column, unit in columns.items() if unit}


def _melting_point(row: Row, columns: dict[int, str]) -> float | None:
    for column, unit in columns.items():
        if (value := read_number(row.cell(column), f"[°o]? ?{unit[0]}$")) is not None:
            celsius = float(Units(unit[0].upper()).to_celsius(value))
            if not -150 <= celsius <= 150:
                raise InputError(
                    f"No TAG melts at {value:g} {Units(unit[0].upper()).degrees}. Check the column's unit."
                )
            return celsius
    return None


def _enthalpy(row: Row, columns: dict[int, str], tag: Triglyceride) -> float | None:
    for column, unit in columns.items():
        if (value := read_number(row.cell(column), "kj/mol$" if unit == "kjmol" else "j/g$|kj/kg$")) is not None:
            if not 0 < value < 1000:
                raise InputError(f"An enthalpy of fusion of {value:g} is not possible. Check its sign and unit.")
            return value if unit == "kjmol" else value * tag.molar_mass / 1000
    return None


def _form(text: str) -> tuple[str, str]:
    """The polymorph, and the number of any sub-form."""
    for form, pattern in _FORMS.items():
        if match := re.fullmatch(pattern, re.sub(r"[\s_–-]", "", text.lower())):
            return form, "".join(match.groups())
    raise InputError(f"Unknown polymorph {quoted(text)}. Choose from: {', '.join(MEASURED_FORMS)}.")
