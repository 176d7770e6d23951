"""Tables of measured melting points and enthalpies: the shipped one, and a user's."""

import os
import re
import warnings
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path
from statistics import mean
from typing import NamedTuple

import pandas as pd

from tpc_core.chemistry.triglyceride import Triglyceride
from tpc_core.errors import InputError, quoted
from tpc_core.models.parameters import POLYMORPHS
from tpc_core.paths import PARAMS, shipped_rows
from tpc_core.progress import Progress, quietly
from tpc_core.tables.numbers import read_number
from tpc_core.tables.reader import Row, Source, Table, key, read_table
from tpc_core.tables.tag_columns import is_tag_header, tag_columns
from tpc_core.tables.tag_rows import read_tag_rows
from tpc_core.units import Units

UNSTATED = "unstated"
MEASURED_FORMS = (*POLYMORPHS, UNSTATED)
QUANTITIES = ("tm_c", "dh_kj_mol")
SMALL_TABLE = "The shipped table is small, with few α, β′ or enthalpy values."

_TM_HEADER = r"(?:tm|tf|mp|meltingpoint|meltingtemperature)(?:peak)?(?:in)?(?:o|deg|degrees)?(c|k|f|celsius|kelvin|)"
_DH_HEADER = r"(?:(?:d|δ|delta|)h[fm]?(?:us)?|(?:melting)?enthalpy(?:offusion)?|heatoffusion)(?:in)?(kjmol|jg|kjkg|)1?"
_FORMS = {
    "alpha": "alpha|α|a",
    "beta_prime": "(?:beta|β|ß|b)([0-9]?)(?:prime|p|['′’´`])([0-9]?)",
    "beta": "(?:beta|β|ß|b)([0-9]?)",
    UNSTATED: r"|unstated|unknown|notstated|stable|n/?a|\?",
}


class Measurement(NamedTuple):
    tag: Triglyceride  # as a species: mirror images are one
    polymorph: str
    subform: str
    tm_c: float | None
    dh_kj_mol: float | None
    source: str
    note: str
    doubt: str


@dataclass(frozen=True)
class Measurements:
    rows: list[Measurement]
    notes: list[str]
    problems: list[str]  # the rows that could not be read
    name: str = "a table"

    @cached_property
    def by_tag(self) -> dict[Triglyceride, list[Measurement]]:
        found = defaultdict(list)
        for row in self.rows:
            found[row.tag].append(row)
        return dict(found)

    @cached_property
    def tags(self) -> list[Triglyceride]:
        """Those with a value beyond doubt, in an order that does not depend on the table's."""
        return sorted({row.tag for row in self.rows if not row.doubt}, key=lambda tag: tag.label)

    def value(self, tag: Triglyceride, forms: tuple[str, ...], quantity: str) -> float | None:
        """Repeats count once, as their mean. Of sub-forms, the highest counts. Doubted rows do not."""
        subforms = defaultdict(list)
        for row in self.by_tag.get(tag.species, []):
            if row.polymorph in forms and not row.doubt and (found := getattr(row, quantity)) is not None:
                subforms[row.subform].append(found)
        unnamed = subforms.pop("", [])
        values = unnamed + max(subforms.values(), key=mean, default=[])
        return mean(values) if values else None

    @cached_property
    def points(self) -> pd.DataFrame:
        """A row for each TAG (its place in `tags`), form and quantity. `highest` pools β with unstated."""
        pools = {form: (form,) for form in MEASURED_FORMS} | {"highest": ("beta", UNSTATED)}
        points = [
            (index, name, quantity, value)
            for index, tag in enumerate(self.tags)
            for name, forms in pools.items()
            for quantity in QUANTITIES
            if (value := self.value(tag, forms, quantity)) is not None
        ]
        return pd.DataFrame(points, columns=["tag_index", "polymorph", "quantity", "measured"])

    def table(self) -> pd.DataFrame:
        """In the columns that `read_measurements` reads."""
        table = pd.DataFrame(self.rows).astype(dict.fromkeys(QUANTITIES, float))
        return table.assign(tag=[row.tag.label for row in self.rows])

    def only(self, keep: Callable[[Triglyceride], bool]) -> "Measurements":
        return Measurements([row for row in self.rows if keep(row.tag)], self.notes, self.problems, self.name)


@cache
def shipped_measurements() -> Measurements:
    return read_measurements(PARAMS / "measurements.csv")


@cache
def citations() -> dict[str, str]:
    rows = shipped_rows("sources.csv")
    return {row["source"]: f"{row['citation']} (read: {row['read_as']})" for row in rows}


def get_measurements(data: Source | Measurements | None, letters: str | None = None) -> Measurements:
    """For the Python interface, which has only a warning to tell of bad rows."""
    if data is None:
        return shipped_measurements()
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
