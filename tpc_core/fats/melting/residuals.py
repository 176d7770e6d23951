"""A measured solid fat curve beside the estimate."""

import pandas as pd

from tpc_core.fats.melting.melting_fat import MeltingFat


def beside_estimate(melting: MeltingFat, points: pd.DataFrame) -> pd.DataFrame:
    """Return the measured points of one fat, each with the estimate and its error."""
    estimated = melting.sfcs(points["temperature_c"].tolist())
    return points.assign(fat=melting.fat.name, sfc_percent=estimated, error=estimated - points["measured"])


def mean_errors(compared: pd.DataFrame) -> "pd.Series[float]":
    """Return mean absolute error of each fat, in SFC points."""
    return compared["error"].abs().groupby(compared["fat"], sort=False).agg(lambda errors: errors.mean(skipna=False))
