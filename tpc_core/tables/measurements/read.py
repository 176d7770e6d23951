"""The way in for a table of measured melting points and enthalpies."""

import warnings
from functools import partial
from typing import Unpack

from tpc_core.chemistry.notation import check_letters
from tpc_core.errors import InputError, quoted
from tpc_core.models.measurements import Measurements
from tpc_core.tables.batch.guess import settle_letters
from tpc_core.tables.corrections import Corrections
from tpc_core.tables.measurements.apply import measurements_of
from tpc_core.tables.measurements.guess import lay_out_measurements
from tpc_core.tables.plan import Table
from tpc_core.tables.reader import Source, file_name, one_layout, read_table
from tpc_core.text import counted, table_cache


def get_measurements(
    data: Source | Measurements, letters: str | None = None, **corrections: Unpack[Corrections]
) -> Measurements:
    """Return the measurements for the Python interface, which has only a warning to tell of bad rows."""
    if isinstance(data, Measurements):
        if corrections:
            raise InputError(f"Unknown option {quoted(next(iter(corrections)))}: there is no table for it to correct.")
        return data
    measurements = read_measurements(data, letters, **corrections)
    if problems := measurements.problems:
        warnings.warn(f"Left out {counted(len(problems), 'row')}. {' '.join(problems[:10])}", stacklevel=3)
    return measurements


def read_measurements(source: Source, letters: str | None = None, **corrections: Unpack[Corrections]) -> Measurements:
    table = guess_measurements(source, letters, **corrections)
    return measurements_of(table)


@table_cache()
def guess_measurements(source: Source, letters: str | None = None, **corrections: Unpack[Corrections]) -> Table:
    check_letters(letters)
    look_closer = partial(settle_letters, letters=letters)
    table = read_table(source, one_layout(lay_out_measurements), corrections, look_closer)
    table.plan.default_name = path.name if (path := file_name(source)) else "a table"
    return table
