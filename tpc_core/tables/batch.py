"""A user's list of TAGs, with the results beside it."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from tpc_core.chemistry.notation import Reading
from tpc_core.chemistry.triglyceride import Triglyceride
from tpc_core.models.prediction import result_table
from tpc_core.models.registry import Model
from tpc_core.models.wide import one_row_a_tag
from tpc_core.progress import Progress, quietly, stage
from tpc_core.tables.reader import Row, Source, read_table
from tpc_core.tables.tag_columns import is_tag_header, tag_columns, tag_text
from tpc_core.tables.tag_rows import read_tag_rows
from tpc_core.units import DEFAULT_UNITS, Units

_CHUNK = 5_000


@dataclass(frozen=True)
class Batch:
    given: pd.DataFrame  # `row`, `input` and the user's other columns
    outcomes: list[Reading | str]  # for each row its reading, or why there is none
    notes: list[str]

    @property
    def readings(self) -> list[Reading]:
        return [outcome for outcome in self.outcomes if isinstance(outcome, Reading)]

    @cached_property
    def distinct_tags(self) -> list[Triglyceride]:
        return list(dict.fromkeys(tag for reading in self.readings for tag in reading.tags))

    @cached_property
    def problems(self) -> list[str]:
        rows = zip(self.given["row"], self.outcomes, strict=True)
        return [f"Row {number}: {outcome}" for number, outcome in rows if isinstance(outcome, str)]

    def tidy(self, models: Sequence[Model]) -> pd.DataFrame:
        return self._beside(result_table(self.readings, models), rows_a_tag=3 * len(models))

    def wide(self, models: Sequence[Model], units: Units = DEFAULT_UNITS, progress: Progress = quietly) -> pd.DataFrame:
        readings, parts = self.readings, []
        for start in range(0, max(len(readings), 1), _CHUNK):
            parts.append(one_row_a_tag(readings[start : start + _CHUNK], models, units))
            progress(start / max(len(readings), 1))
        return self._beside(pd.concat(parts), rows_a_tag=1)

    def _beside(self, results: pd.DataFrame, rows_a_tag: int) -> pd.DataFrame:
        errors = [outcome if isinstance(outcome, str) else "" for outcome in self.outcomes]
        counts = [1 if isinstance(outcome, str) else rows_a_tag * len(outcome.tags) for outcome in self.outcomes]
        source_row = np.repeat(np.arange(len(counts)), counts)
        results.index = pd.Index(np.flatnonzero(np.array([not error for error in errors])[source_row]))
        results = results.reindex(range(len(source_row)))
        results = results.fillna(dict.fromkeys(results.select_dtypes("str").columns, ""))
        results["error"] = pd.array(errors, dtype="str").take(source_row)
        given = self.given.take(source_row).reset_index(drop=True)
        given.columns = pd.Index(_unused(list(given.columns), taken=set(results.columns)))
        return pd.concat([given, results], axis=1)


def read_batch(source: Source, letters: str | None = None, progress: Progress = quietly) -> Batch:
    table = read_table(source, is_tag_header, stage(progress, 0, 0.5))
    columns = tag_columns(table)
    outcomes = read_tag_rows(table, columns, letters, stage(progress, 0.5, 1))
    header = Row(0, table.header)
    given = [("row", [row.number for row in table.rows]), ("input", [tag_text(row, columns) for row in table.rows])]
    for column in range(table.width):
        cells = [row.cell(column) for row in table.rows]
        if column not in columns and (header.cell(column) or any(cells)):
            given.append((header.cell(column) or f"column {column + 1}", cells))
    names = _unused([name for name, _ in given], taken=set())
    return Batch(pd.DataFrame(dict(zip(names, (cells for _, cells in given), strict=True))), outcomes, table.notes)


def _unused(names: list[str], taken: set[str]) -> list[str]:
    """A user's column called `model` comes back as `input_model`."""
    free = []
    for name in names:
        while name in taken:
            name = f"input_{name}"
        taken.add(name)
        free.append(name)
    return free
