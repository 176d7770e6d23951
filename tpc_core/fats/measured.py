"""Measured solid fat curves, the shipped ones and a user's, beside the estimate."""

import re
from collections.abc import Mapping
from functools import cache
from typing import Any

import pandas as pd

from tpc_core.errors import InputError, quoted
from tpc_core.fats.curves import MeltingFat, checked
from tpc_core.fats.mixing import shipped_mixing
from tpc_core.fats.reading import built_in_fats
from tpc_core.paths import PARAMS, shipped_rows
from tpc_core.progress import Progress, quietly
from tpc_core.tables.numbers import read_amount, read_number
from tpc_core.tables.reader import Source, key, read_table
from tpc_core.units import Units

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
            points.append((row.cell(fat), *checked([units.to_celsius(degrees)]), percent))
        except InputError as error:
            raise InputError(f"Row {row.number} of the measured curve: {error}") from None
    return pd.DataFrame(points, columns=["fat", "temperature_c", "measured"])


def beside_estimate(melting: MeltingFat, curve: pd.DataFrame, name: str, progress: Progress = quietly) -> pd.DataFrame:
    """The measured points, each with the estimate and its error. `name` picks a fat where the table has several."""
    if curve["fat"].nunique() > 1:
        curve = curve[curve["fat"] == name]
        if curve.empty:
            raise InputError(f"The measured table has several fats, and none is called {quoted(name)}.")
    estimated = melting.curve(curve["temperature_c"], progress)["sfc_percent"].to_numpy()
    return curve.assign(fat=melting.fat.name, sfc_percent=estimated, error=estimated - curve["measured"])


@cache
def shipped_curves() -> pd.DataFrame:
    return read_curve(PARAMS / "fat_sfc.csv")


def compare_shipped(name: str, constants: Mapping[str, Any]) -> pd.DataFrame:
    melting = MeltingFat(built_in_fats()[name], mixing={**shipped_mixing(), "fitted": constants})
    return beside_estimate(melting, shipped_curves(), name)


@cache
def left_out_curves() -> pd.DataFrame:
    """Each shipped curve beside the estimate whose mixing constant was fitted without it."""
    left_out = shipped_mixing()["left_out"]
    return pd.concat([compare_shipped(name, constants) for name, constants in left_out.items()], ignore_index=True)


def mean_errors(compared: pd.DataFrame) -> "pd.Series[float]":
    """Mean absolute error of each fat, in SFC points."""
    return compared["error"].abs().groupby(compared["fat"], sort=False).mean(skipna=False)


@cache
def built_in_sources() -> dict[str, str]:
    """For each built-in fat, its key in params/sources.csv."""
    rows = shipped_rows("fat_compositions.csv")
    return {row["fat"]: row["source"] for row in rows} | {"cocoa_butter_tags": "cocoa_fractions"}
