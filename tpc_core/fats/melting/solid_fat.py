"""Solid fat content against temperature, with its likely error."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from tpc_core.arguments import numbers
from tpc_core.errors import InputError
from tpc_core.fats.melting.corrected import MARGIN_K, CorrectedCurve
from tpc_core.fats.melting.heat import heats_to_melt
from tpc_core.library.fats import published_misses, shipped_mixing
from tpc_core.units import COLDEST, HOTTEST

MAX_TEMPERATURES = 1000
_FLAGGED_SHARE = 1 / 3  # of a fat's TAGs; every seed oil has some with an acid that was never measured
_NEAR_AND_FAR = (2.5, 10)  # K from a measured point
_UNLIKE = 0.3  # a measured curve says nothing of the error of a fat that differs from it in this share of its TAGs


def curve(whole: CorrectedCurve, temperatures: Iterable[float]) -> pd.DataFrame:
    """Return the rows of `solid_fat_content` for one fat."""
    celsius, melting, learnt = np.array(checked(temperatures)), whole.estimate, whole.learnt
    colder, sfc, warmer = np.split(melting.sfcs([*(celsius - MARGIN_K), *celsius, *(celsius + MARGIN_K)]), 3)
    # The curve may be off in temperature, and by our mean error in height, unless it has long since melted.
    points = shipped_mixing()["record"]["mean_error"]
    below, above = sfc - np.fmin(warmer, sfc) + points, np.fmax(colder, sfc) - sfc + points * np.fmin(colder / 2, 1)
    below += melting.fat.enzymatic * (np.mean(published_misses("%", True)) - points)  # each of those was softer
    match = melting.match
    for trim in match.trims if match else ():  # the range closes in on each measured point
        known = np.interp(np.abs(celsius[:, None] - trim.measured_c).min(axis=1), _NEAR_AND_FAR, [1, 0])
        known *= max(0, 1 - (1 - trim.overlap(melting.fat.masses)) / _UNLIKE)
        below, above = (known * trim.doubt + (1 - known) * side for side in (below, above))
    flags = [flag for flag, share in melting.doubtful.items() if share >= _FLAGGED_SHARE]
    flags += ["doubtful_match"] if any(caution.about == "match" for caution in melting.fat.warnings) else []
    flags += ["turns_to_beta"] if melting.fat.turns_to_beta(melting.form) else []
    flags += ["far_from_trials"] if learnt and learnt.is_far else []
    below, above = whole.sides(celsius, np.minimum([below, above], [sfc, 100 - sfc]))
    sfc = whole.sfcs(celsius.tolist())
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
            "heat_to_melt_j_g": heats_to_melt(whole, celsius.tolist()),
        }
        | ({"trials": learnt.trials} if learnt else {})
    )


def checked(temperatures: Iterable[float]) -> list[float]:
    values = numbers(temperatures, "the temperatures")
    if not 0 < len(values) <= MAX_TEMPERATURES or not all(COLDEST <= celsius <= HOTTEST for celsius in values):
        raise InputError(f"Give 1 to {MAX_TEMPERATURES} temperatures, each from {COLDEST} to {HOTTEST} °C.")
    return values
