"""Solid fat content against temperature, with its likely error."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from tpc_core.arguments import numbers
from tpc_core.errors import InputError
from tpc_core.fats.fat import Fat, several_fats
from tpc_core.fats.melting.heat import heat_to_melt
from tpc_core.fats.melting.melting_fat import MeltingFat
from tpc_core.fats.mixing import shipped_mixing
from tpc_core.progress import Progress, quietly, stage
from tpc_core.units import COLDEST, HOTTEST

PLANT_TEMPERATURES = tuple(range(10, 75, 5))
MAX_TEMPERATURES = 1000
MARGIN_K = 5  # K that a whole curve may lie too warm or too cold: one step of a plant's table
_NEAR_AND_FAR = (2.5, 10)  # K from a measured point
_UNLIKE = 0.3  # a measured curve says nothing of the error of a fat that differs from it in this share of its TAGs


def curve(melting: MeltingFat, temperatures: Iterable[float], progress: Progress = quietly) -> pd.DataFrame:
    celsius = np.array(checked(temperatures))
    colder, sfc, warmer = np.split(melting.sfcs([*(celsius - MARGIN_K), *celsius, *(celsius + MARGIN_K)], progress), 3)
    # The curve may be off in temperature, and by our mean error in height, unless it has long since melted.
    points = shipped_mixing()["record"]["mean_error"]
    below, above = sfc - np.fmin(warmer, sfc) + points, np.fmax(colder, sfc) - sfc + points * np.fmin(colder / 2, 1)
    match = melting.match
    for trim in match.trims if match else ():  # the range closes in on each measured point
        known = np.interp(np.abs(celsius[:, None] - trim.measured_c).min(axis=1), _NEAR_AND_FAR, [1, 0])
        known *= max(0, 1 - (1 - trim.overlap(melting.fat.masses)) / _UNLIKE)
        below, above = (known * trim.doubt + (1 - known) * side for side in (below, above))
    flags = [flag for flag, share in melting.doubtful.items() if share >= 0.01]
    flags += ["doubtful_match"] if any(caution.about == "match" for caution in melting.fat.warnings) else []
    flags += ["turns_to_beta"] if melting.polymorph == "beta_prime" and melting.fat.turns_to_beta else []
    return pd.DataFrame(
        {
            "fat": melting.fat.name,
            "polymorph": melting.polymorph,
            "temperature_c": celsius,
            "sfc_percent": sfc,
            "flags": [";".join([*flags, "not_converged"] if np.isnan(value) else flags) for value in sfc],
            "sfc_low": np.clip(sfc - below, 0, 100),
            "sfc_high": np.clip(sfc + above, 0, 100),
            "matched_percent": match.percent if match else 0.0,
            "heat_to_melt_j_g": [heat_to_melt(melting, at) for at in celsius.tolist()],
        }
    )


def checked(temperatures: Iterable[float]) -> list[float]:
    values = numbers(temperatures, "the temperatures")
    if not 0 < len(values) <= MAX_TEMPERATURES or not all(COLDEST <= celsius <= HOTTEST for celsius in values):
        raise InputError(f"Give 1 to {MAX_TEMPERATURES} temperatures, each from {COLDEST} to {HOTTEST} °C.")
    return values


def solid_fat_content(
    fats: Fat | Iterable[Fat],
    polymorph: str = "beta_prime",
    temperatures: Iterable[float] = PLANT_TEMPERATURES,
    progress: Progress = quietly,
) -> pd.DataFrame:
    """How much of a fat is solid at each temperature, at equilibrium.

    Parameters
    ----------
    fats : Fat or list of Fat
        As `read_fats`, `blend` or `match_curve` returns them.
    polymorph : {"beta_prime", "alpha", "beta"}
        The crystal form of the solid. Only β′ has been checked against measured curves.
    temperatures : list of float
        In °C. The default is every 5 °C from 10 to 70.
    progress : callable, optional
        Is called now and then with the share done, from 0 to 1.

    Returns
    -------
    DataFrame
        A row for each fat and temperature. `sfc_percent` is the solid, in % by mass, or NaN where the equilibrium was
        not found. `sfc_low` and `sfc_high` are its likely range. `matched_percent` is the share of the fat that was
        matched to a measured curve. `heat_to_melt_j_g` is the heat that its solid must still take up to melt.

    Examples
    --------
    >>> from tpc_core import read_fats
    >>> solid_fat_content(read_fats()["palm_oil"], temperatures=[20, 60])["sfc_percent"].round(-1).tolist()
    [20.0, 0.0]

    References
    ----------
    Wesdorp, Liquid-multiple solid phase equilibria in fats, TU Delft, 1990, with the changes in docs/method.md.
    """
    fats, temperatures = several_fats(fats), checked(temperatures)
    curves = [
        curve(MeltingFat(fat, polymorph), temperatures, stage(progress, done / len(fats), (done + 1) / len(fats)))
        for done, fat in enumerate(fats)
    ]
    return pd.concat(curves, ignore_index=True)
