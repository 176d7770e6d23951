"""Reads measured solid fat curves."""

import re

import pandas as pd

from tpc_core.errors import InputError, quoted
from tpc_core.tables.numbers import read_amount, read_number
from tpc_core.tables.reader import Source, key, read_table
from tpc_core.units import COLDEST, HOTTEST, Units

_TEMPERATURE = r"(?:t|temp|temperature)(?:o|deg)?([ckf]?)"


def read_curve(source: Source) -> pd.DataFrame:
    """Columns `fat` (empty if the table names none), `temperature_c` and `measured`."""
    table = read_table(source, lambda keys: any(re.fullmatch(_TEMPERATURE, name) for name in keys))
    temperature = table.find(_TEMPERATURE) or 0
    sfc = table.find("(measured)?(sfc|solid).*")
    if sfc is None and table.width != 2:
        raise InputError("A measured curve needs two columns, headed temperature_c and sfc_percent.")
    stated = re.fullmatch(_TEMPERATURE, key(table.header[temperature])) if table.header else None
    units, fat, points = Units((stated and stated[1].upper()) or "C"), table.find("fat|oil|sample"), []
    for row in table.rows:
        try:
            table.check_width(row)
            degrees = read_number(row.cell(temperature), f"°? ?{units.temperature.lower()}$")
            cell = row.cell(1 - temperature if sfc is None else sfc)
            percent = read_amount(cell)
            if percent is None and re.match(r"<|tr|n\.? ?d", cell.lower()):  # none found, as against not measured
                percent = 0.0
            if degrees is None or percent is None or percent > 100:
                raise InputError(f"It needs a temperature, and an SFC from 0 to 100 where it has {quoted(cell)}.")
            if not COLDEST <= units.to_celsius(degrees) <= HOTTEST:
                raise InputError(f"Its temperature must be from {COLDEST} to {HOTTEST} °C.")
            points.append((row.cell(fat), units.to_celsius(degrees), percent))
        except InputError as error:
            raise InputError(f"Row {row.number} of the measured curve: {error}") from None
    return pd.DataFrame(points, columns=["fat", "temperature_c", "measured"])
