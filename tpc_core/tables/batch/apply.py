"""A user's list of TAGs, with the results beside it."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice

import numpy as np
import pandas as pd

from tpc_core.chemistry.notation import Interpretation
from tpc_core.chemistry.triglyceride import Triglyceride
from tpc_core.models.parameters import FORM_SYMBOLS
from tpc_core.models.prediction import result_table
from tpc_core.models.registry import Model
from tpc_core.models.wide import one_row_a_tag
from tpc_core.progress import report
from tpc_core.tables.batch.guess import tag_columns, tag_texts
from tpc_core.tables.cells.grid import Typed
from tpc_core.tables.notes import Note
from tpc_core.tables.peak_names import shown
from tpc_core.tables.plan import Table
from tpc_core.tables.tag_rows import read_tags
from tpc_core.tables.vocabulary import split_form
from tpc_core.tables.writer import text_columns
from tpc_core.text import table_cache
from tpc_core.units import DEFAULT_UNITS, Array, Units

_CHUNK = 5_000


@dataclass(frozen=True, eq=False)
class Batch:
    given: pd.DataFrame  # `row`, `input` and the user's other columns
    outcomes: list[Interpretation | str]  # for each row its reading, or why there is none
    forms: list[str]  # for each row the one polymorph that it asks for, or ""
    notes: list[Note]
    problems: list[str]
    typed: Typed

    @property
    def readings(self) -> list[Interpretation]:
        return [outcome for outcome in self.outcomes if isinstance(outcome, Interpretation)]

    @cached_property
    def distinct_tags(self) -> list[Triglyceride]:
        return list(dict.fromkeys(tag for reading in self.readings for tag in reading.tags))

    def tidy(self, models: Sequence[Model]) -> pd.DataFrame:
        table, asked = self._beside(result_table(self.readings, models), rows_a_tag=3 * len(models))
        for name in ("dh_low_kj_mol", "dh_high_kj_mol", "stable"):  # last, so that `error` keeps its place
            table[name] = table.pop(name)
        if not any(self.forms):
            return table
        is_wanted = (table["polymorph"] == asked) | (table["error"] != "")
        return pd.DataFrame(table[is_wanted | (asked == "")]).reset_index(drop=True)

    def wide(self, models: Sequence[Model], units: Units = DEFAULT_UNITS) -> pd.DataFrame:
        readings, parts = self.readings, []
        for start in range(0, max(len(readings), 1), _CHUNK):
            parts.append(one_row_a_tag(readings[start : start + _CHUNK], models, units))
            report(start / max(len(readings), 1))
        table, asked = self._beside(pd.concat(parts), rows_a_tag=1)
        for form, symbol in FORM_SYMBOLS.items() if any(self.forms) else ():
            of_form = [name for name in parts[0].select_dtypes("float") if f" {symbol} " in str(name)]
            table.loc[(asked != "") & (asked != form), of_form] = np.nan
        return table

    def _beside(self, results: pd.DataFrame, rows_a_tag: int) -> tuple[pd.DataFrame, Array]:
        """Return the results beside the user's columns, and the form that each of their rows asks for."""
        errors = [outcome if isinstance(outcome, str) else "" for outcome in self.outcomes]
        counts = [1 if isinstance(outcome, str) else rows_a_tag * len(outcome.tags) for outcome in self.outcomes]
        source_row = np.repeat(np.arange(len(counts)), counts)
        results.index = pd.Index(np.flatnonzero(np.array([not error for error in errors])[source_row]))
        results = results.reindex(range(len(source_row)))
        for name in text_columns(results):
            results[name] = results[name].where(results[name].notna(), "")
        results["error"] = pd.Series(errors).array.take(source_row)
        given = self.given.take(source_row).reset_index(drop=True)
        given.columns = pd.Index(_unused(list(given.columns), taken=set(results.columns)))
        return pd.concat([given, results], axis=1), np.array(self.forms, dtype=object)[source_row]


@table_cache()
def batch_of(table: Table) -> Batch:
    table.check_settled()
    rows = table.kept_rows()
    texts = tag_texts(table, rows)
    outcomes = read_tags(texts, table.plan)
    given = [("row", [row.number for row in rows]), ("input", [shown(text) for text in texts])]
    for column in table.plan.columns:
        report()
        cells = [row.as_written(column.index) for row in rows]
        if column not in tag_columns(table.plan) and (column.heading or any(cells)):
            given.append((column.heading or f"column {column.number}", cells))
    names = _unused([name for name, _ in given], taken=set())
    distinct = dict(zip(texts, outcomes, strict=True)).values()
    cautions = filter(None, (outcome.caution for outcome in distinct if isinstance(outcome, Interpretation)))
    return Batch(
        given=pd.DataFrame(dict(zip(names, (cells for _, cells in given), strict=True))),
        outcomes=outcomes,
        forms=[split_form(text)[0] for text in texts],
        notes=[*table.notes, *(Note("warning", caution) for caution in islice(cautions, 1))],
        problems=[table.problem(row.number, o) for row, o in zip(rows, outcomes, strict=True) if isinstance(o, str)],
        typed=table.grid.typed,
    )


def _unused(names: list[str], taken: set[str]) -> list[str]:
    """Return names that no result has. A user's column called `model` comes back as `input_model`."""
    free = []
    for name in names:
        while name in taken:
            name = f"input_{name}"
        taken.add(name)
        free.append(name)
    return free
