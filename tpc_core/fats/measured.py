"""Measured solid fat curves, the shipped ones and a user's, beside the estimate."""

from collections.abc import Mapping
from functools import cache
from typing import Any

import pandas as pd

from tpc_core.errors import InputError, quoted
from tpc_core.fats.curves import MeltingFat
from tpc_core.fats.library import built_in_fats
from tpc_core.fats.mixing import shipped_mixing
from tpc_core.paths import PARAMS, shipped_rows
from tpc_core.progress import Progress, quietly
from tpc_core.tables.curves import read_curve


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
